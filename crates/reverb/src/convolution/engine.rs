//! One IR at work: its convolver, and a record of what that has heard.

use std::sync::Arc;

use apse_convolve::{Convolver, Path};
use apse_ir::{Audio, ChannelMap, MAX_CHANNELS};
use arrayvec::ArrayVec;

use super::history::History;
use crate::{
    Setup,
    piece::{PIECE_FRAMES, Piece},
};

/// History beyond the IR's length: the head start of a reader over the audio thread.
const SPARE_SECONDS: f64 = 0.5;
/// Under Damper the input grows within a block, and the block's rounding errors with it.
const LONGEST_BLOCK_SECONDS: f64 = 0.025;

pub(super) struct Engine {
    convolver: Convolver,
    /// The outputs after these have no path.
    fed_outputs: usize,
    pub history: Arc<History>,
    pub response_frames: usize,
    input: Piece,
    output: Piece,
}

impl Engine {
    pub fn new(setup: Setup, response: &Audio, map: &ChannelMap) -> Self {
        let paths = map.paths(response);
        let paths = paths.iter().map(|&(input, output, ref taps)| Path { input, output, taps });
        let paths: Vec<_> = paths
            .filter(|path| path.input < setup.inputs() && path.output < setup.outputs())
            .collect();
        let response_frames = response.frames().max(1);
        Self {
            convolver: Convolver::new(
                &paths,
                setup.max_buffer_frames.min(setup.frames_in(LONGEST_BLOCK_SECONDS)),
            )
            .expect("every map joins the first input and output"),
            fed_outputs: paths.iter().map(|path| path.output + 1).max().unwrap_or(0),
            history: Arc::new(History::new(
                setup.inputs(),
                response_frames + setup.frames_in(SPARE_SECONDS),
            )),
            response_frames,
            input: Piece::new(setup.inputs()),
            output: Piece::new(setup.outputs()),
        }
    }

    pub fn process(&mut self, input: &Piece, exponent: i64, output: &mut Piece) {
        self.history.record(input, exponent);
        self.convolver.set_exponent(exponent);
        convolve(&mut self.convolver, input, output);
        output.channels_mut().skip(self.fed_outputs).for_each(|channel| channel.fill(0.0));
    }

    /// Forgets its input and goes on from `position`, in step with the blocks.
    pub fn restart(&mut self, position: u64, epoch: u64) {
        self.history.restart(position, epoch);
        self.convolver.reset();
        let into_block = (position % self.convolver.block_frames() as u64) as usize;
        self.input.with_frames(into_block).channels_mut().for_each(|channel| channel.fill(0.0));
        convolve(&mut self.convolver, &self.input, &mut self.output);
    }

    /// Hears up to `budget` frames of what another engine has heard since this one's position.
    /// `their_frames` is the length of that one's IR. Returns how many frames it is still behind.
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
            let exponent = theirs.exponent_at(position);
            if frames == 0 || !theirs.read(position, self.input.with_frames(frames)) {
                return behind;
            }
            self.history.record(&self.input, exponent);
            self.convolver.set_exponent(exponent);
            convolve(&mut self.convolver, &self.input, &mut self.output);
            budget -= frames;
        }
    }
}

#[inline(always)]
fn convolve(convolver: &mut Convolver, input: &Piece, output: &mut Piece) {
    // Filled in place: collecting would copy each list whole.
    let (mut inputs, mut outputs) =
        (ArrayVec::<_, MAX_CHANNELS>::new(), ArrayVec::<_, MAX_CHANNELS>::new());
    input.channels().for_each(|channel| inputs.push(channel));
    output.with_frames(input.frames()).channels_mut().for_each(|channel| outputs.push(channel));
    convolver.process(&inputs, &mut outputs);
}
