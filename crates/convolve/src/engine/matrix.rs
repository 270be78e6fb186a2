//! The inputs × outputs matrix of impulse responses, and its cutting into segments.

use super::{bins::Bins, block_fft::BlockFft};
use crate::simd::LANES;

/// One impulse response, from an input channel to an output channel.
#[derive(Debug, Clone, Copy)]
pub struct Path<'a> {
    /// The input channel, from 0.
    pub input: usize,
    /// The output channel, from 0. Paths to the same output add up.
    pub output: usize,
    /// The impulse response.
    pub taps: &'a [f32],
}

/// A path, as seen from its output.
#[derive(Clone, Copy)]
pub(super) struct Feed {
    pub path: usize,
    pub input: usize,
}

/// Which paths join which channels.
#[derive(Clone)]
pub(super) struct Routing {
    pub inputs: usize,
    pub paths: usize,
    /// Whether every path joins an input to the output of the same number.
    pub is_diagonal: bool,
    /// One list for each output.
    pub feeds: Vec<Vec<Feed>>,
}

impl Routing {
    pub fn new(paths: &[Path]) -> Self {
        let inputs = paths.iter().map(|path| path.input + 1).max().unwrap_or(0);
        let outputs = paths.iter().map(|path| path.output + 1).max().unwrap_or(0);
        let mut feeds = vec![Vec::new(); outputs];
        for (index, path) in paths.iter().enumerate() {
            feeds[path.output].push(Feed { path: index, input: path.input });
        }
        let is_diagonal = paths.iter().all(|path| path.input == path.output);
        Self { inputs, paths: paths.len(), is_diagonal, feeds }
    }

    pub fn outputs(&self) -> usize {
        self.feeds.len()
    }

    /// Enough for either side.
    pub fn channels(&self) -> usize {
        self.inputs.max(self.outputs())
    }
}

/// Turns segments of the impulse responses into spectra while an engine is built.
pub(super) struct Partitioner<'a> {
    paths: &'a [Path<'a>],
    fft: &'a BlockFft,
    block: Vec<f32>,
    spectrum: Vec<Bins>,
}

impl<'a> Partitioner<'a> {
    pub fn new(paths: &'a [Path<'a>], fft: &'a BlockFft, block_frames: usize) -> Self {
        let spectrum = vec![Bins::ZERO; block_frames / LANES];
        Self { paths, fft, block: vec![0.0; block_frames], spectrum }
    }

    /// The segment's spectrum times `gain`, scaled to cancel the gain of the inverse FFT.
    pub fn spectrum(&mut self, path: usize, segment: usize, gain: f32) -> &[Bins] {
        let frames = self.block.len();
        let taps = self.paths[path].taps.get(segment * frames..).unwrap_or_default();
        let gain = gain / frames as f32;
        self.block.fill(0.0);
        for (sample, tap) in self.block.iter_mut().zip(taps) {
            *sample = tap * gain;
        }
        self.fft.forward_padded(&self.block, &mut self.spectrum);
        &self.spectrum
    }
}
