//! Overlap-add with the whole response in one spectrum: the fastest way when latency is free.

use std::sync::Arc;

use realfft::{ComplexToReal, RealFftPlanner, RealToComplex, num_complex::Complex32};

use crate::Error;

/// Convolves blocks of L frames, each padded by K − 1, and adds up the results.
///
/// ```
/// let echo = apse_convolve::OverlapAdd::new(&[1.0, 0.0, 0.5])?;
/// let mut buffer = [1.0, 2.0, 0.0, 0.0]; // two frames, and room for the tail
/// echo.convolve_in_place(&mut buffer);
/// assert!(buffer.iter().zip([1.0, 2.0, 0.5, 1.0]).all(|(a, b)| (a - b).abs() < 1e-6));
/// # Ok::<(), apse_convolve::Error>(())
/// ```
pub struct OverlapAdd {
    filter: Filter,
    tail_frames: usize,
}

impl OverlapAdd {
    /// Prepares the response.
    pub fn new(taps: &[f32]) -> Result<Self, Error> {
        let tail_frames = taps.len().checked_sub(1).ok_or(Error::EmptyResponse)?;
        // Longer transforms waste less on padding, but only pay while they fit in the cache.
        let in_cache = (8 * taps.len()).clamp(1 << 12, 1 << 17);
        let size = in_cache.max(2 * taps.len()).next_power_of_two();
        Ok(Self { filter: Filter::new(taps, size), tail_frames })
    }

    /// L: the most frames in one block. It is more than K − 1.
    pub fn block_frames(&self) -> usize {
        self.filter.forward.len() - self.tail_frames
    }

    /// Replaces a block with its convolution, K − 1 frames longer. Blocks are independent, so
    /// threads may share `self`, each with its own `scratch`.
    ///
    /// # Panics
    /// If the block is longer than [`Self::block_frames`].
    pub fn convolve_block(&self, block: &mut Vec<f32>, scratch: &mut Vec<Complex32>) {
        assert!(block.len() <= self.block_frames());
        let frames = block.len() + self.tail_frames;
        block.resize(self.filter.forward.len(), 0.0);
        self.filter.apply(block, scratch);
        block.truncate(frames);
    }

    /// Convolves `buffer` with one block of scratch. The result is cut to the buffer's length, so
    /// end it with K − 1 zeros to keep the tail.
    pub fn convolve_in_place(&self, buffer: &mut [f32]) {
        let (mut block, mut scratch) = (Vec::with_capacity(self.filter.forward.len()), Vec::new());
        // Last block first, so that a tail only ever lands on input that has been read.
        for start in (0..buffer.len()).step_by(self.block_frames()).rev() {
            let end = buffer.len().min(start + self.block_frames());
            block.clear();
            block.extend_from_slice(&buffer[start..end]);
            self.convolve_block(&mut block, &mut scratch);
            buffer[start..end].fill(0.0);
            buffer[start..].iter_mut().zip(&block).for_each(|(sum, sample)| *sum += sample);
        }
    }
}

/// Circular convolution with a fixed response.
pub(crate) struct Filter {
    forward: Arc<dyn RealToComplex<f32>>,
    inverse: Arc<dyn ComplexToReal<f32>>,
    response: Vec<Complex32>,
}

impl Filter {
    pub fn new(taps: &[f32], size: usize) -> Self {
        let mut planner = RealFftPlanner::new();
        let (forward, inverse) = (planner.plan_fft_forward(size), planner.plan_fft_inverse(size));
        let mut padded: Vec<_> = taps.iter().map(|tap| tap / size as f32).collect();
        padded.resize(size, 0.0);
        let mut response = forward.make_output_vec();
        forward.process(&mut padded, &mut response).expect("the lengths come from the plan");
        Self { forward, inverse, response }
    }

    pub fn apply(&self, samples: &mut [f32], scratch: &mut Vec<Complex32>) {
        let fft_scratch = self.forward.get_scratch_len().max(self.inverse.get_scratch_len());
        scratch.resize(self.response.len() + fft_scratch, Complex32::ZERO);
        let (spectrum, scratch) = scratch.split_at_mut(self.response.len());
        self.forward
            .process_with_scratch(samples, spectrum, scratch)
            .expect("the lengths come from the plan");
        spectrum.iter_mut().zip(&self.response).for_each(|(bin, response)| *bin *= response);
        // It objects only to non-finite input, which it has then passed on to the output.
        let _ = self.inverse.process_with_scratch(spectrum, samples, scratch);
    }
}
