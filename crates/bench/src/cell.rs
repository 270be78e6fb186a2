//! One IR length at one buffer size, and what each contestant costs there.

use crate::timing::Cost;

pub const SECONDS: [f64; 5] = [0.1, 1.0, 3.0, 10.0, 30.0];
pub const BUFFERS: [usize; 3] = [64, 256, 1024];
pub const PEERS: [&str; 4] =
    ["fft-convolver, uniform", "fft-convolver, two-stage", "zita-convolver", "JUCE"];

pub struct Cell {
    pub seconds: f64,
    pub buffer: usize,
    pub apse: Cost,
    pub avx2: Cost,
    /// `None` for one that is not installed.
    pub peers: [Option<Cost>; 4],
}

impl Cell {
    pub fn best_peer(&self) -> Cost {
        let peers = self.peers.into_iter().flatten();
        peers.min_by(|a, b| a.load.total_cmp(&b.load)).expect("two peers are built in")
    }
}
