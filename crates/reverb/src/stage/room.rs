//! One IR at work: its convolver, and a record of what that has heard.

use std::sync::Arc;

use apse_convolve::{Convolver, Path};
use apse_ir::Audio;

use super::history::History;
use crate::{Channels, Config, PIECE_FRAMES, Piece, Scratch};

/// History beyond the IR's length: the head start of a reader over the audio thread.
const SPARE_SECONDS: f64 = 0.5;

pub(super) struct Room {
    convolver: Convolver,
    pub history: Arc<History>,
    pub response_frames: usize,
    input: Scratch,
    output: Scratch,
}

impl Room {
    pub fn new(config: Config, response: &Audio) -> Self {
        let silence = [vec![0.0]];
        let channels = if response.frames() == 0 { &silence } else { &response.channels[..] };
        let stereo = stereo_paths(channels);
        let folded = fold(&stereo, config.channels);
        let from_mono = |(output, taps)| Path { input: 0, output, taps };
        let mono: Vec<_> = folded.iter().map(Vec::as_slice).enumerate().map(from_mono).collect();
        let paths = if config.channels == Channels::Stereo { stereo } else { mono };
        let response_frames = channels[0].len();
        Self {
            convolver: Convolver::new(&paths, config.max_buffer_frames).expect("it has a frame"),
            history: Arc::new(History::new(response_frames + config.frames_in(SPARE_SECONDS))),
            response_frames,
            input: Scratch::new(),
            output: Scratch::new(),
        }
    }

    pub fn process(&mut self, input: [&[f32]; 2], output: &mut Piece) {
        self.history.record(input);
        self.convolver.process(&input, output);
    }

    /// Empties the room and goes on from `position`, in step with the blocks.
    pub fn restart(&mut self, position: u64, epoch: u64) {
        self.history.restart(position, epoch);
        self.convolver.reset();
        let into_block = (position % self.convolver.block_frames() as u64) as usize;
        let silence = &[0.0; PIECE_FRAMES][..into_block];
        self.convolver.process(&[silence; 2], &mut self.output.piece(into_block));
    }

    /// Hears up to `budget` frames of what another room has heard since this one's position.
    /// `their_frames` is the length of that room's IR. Returns how many frames it is still behind.
    pub fn catch_up(&mut self, theirs: &History, their_frames: usize, mut budget: usize) -> u64 {
        let epoch = theirs.epoch();
        if self.history.epoch() != epoch || !theirs.holds(self.history.end()) {
            let audible = self.response_frames.min(their_frames) as u64;
            self.restart(theirs.end().saturating_sub(audible).max(theirs.start()), epoch);
        }
        loop {
            let position = self.history.end();
            let behind = theirs.end().saturating_sub(position);
            let to_boundary = PIECE_FRAMES - (position % PIECE_FRAMES as u64) as usize;
            let frames = behind.min(budget.min(to_boundary) as u64) as usize;
            let mut input = self.input.piece(frames);
            if frames == 0 || !theirs.read(position, &mut input) {
                return behind;
            }
            let input = input.map(|channel| &*channel);
            self.history.record(input);
            self.convolver.process(&input, &mut self.output.piece(frames));
            budget -= frames;
        }
    }
}

fn stereo_paths(channels: &[Vec<f32>]) -> Vec<Path<'_>> {
    let routes: &[_] = match channels.len() {
        1 => &[(0, 0, 0), (1, 1, 0)],
        2 | 3 => &[(0, 0, 0), (1, 1, 1)],
        _ => &[(0, 0, 0), (0, 1, 1), (1, 0, 2), (1, 1, 3)],
    };
    routes.iter().map(|&(input, output, c)| Path { input, output, taps: &channels[c] }).collect()
}

/// For a mono input, one response for each output. For a stereo input, none.
fn fold(stereo: &[Path], channels: Channels) -> Vec<Vec<f32>> {
    if channels == Channels::Stereo {
        return Vec::new();
    }
    let gain = if channels == Channels::Mono { 0.5 } else { 1.0 };
    let mut sums = vec![vec![0.0; stereo[0].taps.len()]; channels.outputs()];
    for path in stereo {
        let sum = &mut sums[path.output % channels.outputs()];
        sum.iter_mut().zip(path.taps).for_each(|(sum, tap)| *sum += gain * tap);
    }
    sums
}
