//! What the plugin and the command share: the parameters, the signal chain and the saved state.
//!
//! ```
//! use apse_reverb::{Channels, Config, Param, Preset, Reverb};
//!
//! let mut preset = Preset::default();
//! preset.settings.set(Param::Mix, 100.0);
//! let config = Config { sample_rate: 48_000, max_buffer_frames: 256, channels: Channels::Stereo };
//! let (mut reverb, _changer) = Reverb::new(config, &preset.impulse_response(48_000));
//!
//! let (mut left, mut right) = (vec![0.0; 4800], vec![0.0; 4800]);
//! left[0] = 1.0;
//! reverb.process(&mut [&mut left, &mut right], &preset.settings, None);
//! assert!(right.iter().any(|sample| sample.abs() > 0.001));
//! ```

mod chain;
mod config;
mod params;
mod settings;
mod source;
mod stage;
pub mod state;

pub use chain::Reverb;
pub use config::{Channels, Config};
pub use params::{Kind, Number, Param, Spec};
pub use settings::Settings;
pub use source::{FileSource, Source};
pub use stage::Changer;
pub use state::preset::Preset;

/// Longer buffers are processed in pieces of this size. Every engine block size divides it.
const PIECE_FRAMES: usize = 1024;

/// A piece of stereo audio. A mono signal leaves the second channel silent.
type Piece<'a> = [&'a mut [f32]; 2];

/// Room for one [`Piece`].
struct Scratch(Box<Aligned>);

#[repr(align(64))]
struct Aligned([[f32; PIECE_FRAMES]; 2]);

impl Scratch {
    fn new() -> Self {
        Self(Box::new(Aligned([[0.0; PIECE_FRAMES]; 2])))
    }

    fn piece(&mut self, frames: usize) -> Piece<'_> {
        self.0.0.each_mut().map(|channel| &mut channel[..frames])
    }
}
