//! Between blocks of samples and their spectra.
//!
//! Overlap-save needs the spectrum of a window of two blocks, `old` then `new`. We take the
//! odd-frequency one: the complex FFT of `(old[k] + i·new[k]) · e^(iπk/2B)`. Its product wraps
//! around with a minus sign, which does no harm, as overlap-save discards the wrapped half. Unlike
//! a real FFT it has exactly B bins, none of them special, and no untangling pass.
//!
//! By linearity a window's spectrum is `forward(old) + i·forward(new)`, so each block is
//! transformed once, alone.

use std::{f64::consts::PI, sync::Arc};

use fearless_simd::{Level, dispatch, f32x16, prelude::*};
use rustfft::{Fft, FftPlanner, num_complex::Complex32};

use super::bins::{Bins, Vector};
use crate::simd::LANES;

pub(super) struct BlockFft {
    level: Level,
    forward: Arc<dyn Fft<f32>>,
    inverse: Arc<dyn Fft<f32>>,
    twist: Vec<Bins>,
    /// What goes into an FFT, and what comes out.
    source: Vec<Interleaved>,
    result: Vec<Interleaved>,
    scratch: Vec<Complex32>,
    #[cfg(test)]
    pub inverse_count: usize,
}

impl BlockFft {
    pub fn new(level: Level, block_frames: usize) -> Self {
        let mut planner = FftPlanner::new();
        let forward = planner.plan_fft_forward(block_frames);
        let inverse = planner.plan_fft_inverse(block_frames);
        let scratch =
            forward.get_outofplace_scratch_len().max(inverse.get_outofplace_scratch_len());
        let columns = block_frames / LANES;
        let twist = |k: usize| super::unit(PI * k as f64 / (2 * block_frames) as f64);
        Self {
            level,
            forward,
            inverse,
            twist: (0..columns).map(|c| Bins::from_fn(|lane| twist(c * LANES + lane))).collect(),
            source: vec![Interleaved::default(); columns],
            result: vec![Interleaved::default(); columns],
            scratch: vec![Complex32::ZERO; scratch],
            #[cfg(test)]
            inverse_count: 0,
        }
    }

    /// The spectrum of the window `block`, silence.
    pub fn forward(&mut self, block: &[f32], spectrum: &mut [Bins]) {
        dispatch!(self.level, simd => {
            let twisted = self.source.iter_mut().zip(&self.twist);
            for ((slot, twist), samples) in twisted.zip(block.as_chunks().0) {
                let (twist, samples) = (twist.load(simd), f32x16::load_array_ref(simd, samples));
                slot.store(Vector { re: twist.re * samples, im: twist.im * samples });
            }
            self.forward.process_outofplace_with_scratch(
                bytemuck::cast_slice_mut(&mut self.source),
                bytemuck::cast_slice_mut(&mut self.result),
                &mut self.scratch,
            );
            for (bins, slot) in spectrum.iter_mut().zip(&self.result) {
                bins.store(slot.load(simd));
            }
        });
    }

    /// The newer block of the window with this spectrum, times B.
    pub fn inverse(&mut self, spectrum: &[Bins], block: &mut [f32]) {
        #[cfg(test)]
        (self.inverse_count += 1);
        dispatch!(self.level, simd => {
            for (slot, bins) in self.source.iter_mut().zip(spectrum) {
                slot.store(bins.load(simd));
            }
            self.inverse.process_outofplace_with_scratch(
                bytemuck::cast_slice_mut(&mut self.source),
                bytemuck::cast_slice_mut(&mut self.result),
                &mut self.scratch,
            );
            let twisted = self.result.iter().zip(&self.twist);
            for ((slot, twist), samples) in twisted.zip(block.as_chunks_mut().0) {
                slot.load(simd).times_conjugate(twist.load(simd)).im.store_array(samples);
            }
        });
    }
}

/// Sixteen complex numbers as the FFT library lays them out.
#[derive(Clone, Copy, Default, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C, align(64))]
struct Interleaved([[f32; LANES]; 2]);

impl Interleaved {
    #[inline(always)]
    fn load<S: Simd>(&self, simd: S) -> Vector<S> {
        let [low, high] = &self.0;
        let (re, im) =
            f32x16::load_array_ref(simd, low).deinterleave(f32x16::load_array_ref(simd, high));
        Vector { re, im }
    }

    #[inline(always)]
    fn store<S: Simd>(&mut self, value: Vector<S>) {
        let (low, high) = value.re.interleave(value.im);
        self.0 = [low.to_array(), high.to_array()];
    }
}
