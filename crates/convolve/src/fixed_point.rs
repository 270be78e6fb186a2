//! Uniform partitions, multiplied and accumulated as integers, for processors with weak floating
//! point. US patent 9,431,987 describes this method.
//!
//! Spectra are 32-bit integers. Each 64-bit product is scaled by a rounding shift and added to a
//! 64-bit sum. Both factors are at most 2³⁰ in magnitude, so a product is at most 2⁶⁰, and the
//! shift is at least log₂ of the number of partitions: the sum cannot overflow.

use std::{collections::VecDeque, sync::Arc};

use realfft::{
    ComplexToReal, RealFftPlanner, RealToComplex,
    num_complex::{Complex, Complex32},
};

use crate::Error;

const FULL_SCALE: f64 = (1u32 << 30) as f64;
const BLOCK_FRAMES: usize = 8192;

/// Convolves one channel, block by block.
///
/// ```
/// use apse_convolve::FixedPoint;
///
/// let mut convolver = FixedPoint::new(&[1.0, 0.5], 1.0)?;
/// let mut block = [0.0; FixedPoint::BLOCK_FRAMES];
/// block[0] = 1.0;
/// convolver.process(&mut block);
/// assert!((block[1] - 0.5).abs() < 1e-4);
/// # Ok::<(), apse_convolve::Error>(())
/// ```
pub struct FixedPoint {
    forward: Arc<dyn RealToComplex<f32>>,
    inverse: Arc<dyn ComplexToReal<f32>>,
    partitions: Vec<Vec<Complex<i32>>>,
    /// Newest first, and no longer than `partitions`.
    delay_line: VecDeque<Vec<Complex<i32>>>,
    previous_block: Vec<f32>,
    input_peak: f32,
    input_scale: f64,
    output_scale: f64,
    shift: u32,
}

impl FixedPoint {
    /// The frames in one block.
    pub const BLOCK_FRAMES: usize = BLOCK_FRAMES;

    /// Prepares the response for input within ±`input_peak`. Louder input is clipped.
    pub fn new(taps: &[f32], input_peak: f32) -> Result<Self, Error> {
        if taps.is_empty() {
            return Err(Error::EmptyResponse);
        }
        let size = 2 * BLOCK_FRAMES;
        let mut planner = RealFftPlanner::new();
        let (forward, inverse) = (planner.plan_fft_forward(size), planner.plan_fft_inverse(size));
        let spectra: Vec<_> =
            taps.chunks(BLOCK_FRAMES).map(|taps| spectrum(&*forward, taps.to_vec())).collect();
        let largest_bin = spectra.iter().flatten().map(|bin| bin.norm()).fold(1e-30, f32::max);
        let response_scale = FULL_SCALE / f64::from(largest_bin);
        let input_peak = input_peak.max(1e-30);
        let input_scale = FULL_SCALE / (f64::from(input_peak) * size as f64);
        let shift = spectra.len().ilog2() + 1;
        Ok(Self {
            forward,
            inverse,
            partitions: spectra.iter().map(|bins| quantise(bins, response_scale)).collect(),
            delay_line: VecDeque::new(),
            previous_block: vec![0.0; BLOCK_FRAMES],
            input_peak,
            input_scale,
            output_scale: f64::from(shift).exp2() / (response_scale * input_scale * size as f64),
            shift,
        })
    }

    /// Replaces the next block of input with the next block of output.
    pub fn process(&mut self, block: &mut [f32; BLOCK_FRAMES]) {
        let clipped = block.iter().map(|sample| sample.clamp(-self.input_peak, self.input_peak));
        let mut window = std::mem::replace(&mut self.previous_block, clipped.collect());
        window.extend_from_slice(&self.previous_block);
        self.delay_line.truncate(self.partitions.len() - 1);
        self.delay_line.push_front(quantise(&spectrum(&*self.forward, window), self.input_scale));

        let half = 1 << (self.shift - 1);
        let widen = |bin: &Complex<i32>| Complex::new(i64::from(bin.re), i64::from(bin.im));
        let mut sums = vec![Complex::<i64>::ZERO; BLOCK_FRAMES + 1];
        for (input, partition) in self.delay_line.iter().zip(&self.partitions) {
            for ((sum, x), h) in sums.iter_mut().zip(input).zip(partition) {
                let product = widen(x) * widen(h);
                sum.re += (product.re + half) >> self.shift;
                sum.im += (product.im + half) >> self.shift;
            }
        }

        let to_float = |value: i64| (value as f64 * self.output_scale) as f32;
        let mut bins: Vec<_> =
            sums.iter().map(|sum| Complex32::new(to_float(sum.re), to_float(sum.im))).collect();
        let mut window = self.inverse.make_output_vec();
        self.inverse.process(&mut bins, &mut window).expect("the outer bins stay real");
        block.copy_from_slice(&window[BLOCK_FRAMES..]);
    }
}

fn spectrum(fft: &dyn RealToComplex<f32>, mut samples: Vec<f32>) -> Vec<Complex32> {
    samples.resize(fft.len(), 0.0);
    let mut bins = fft.make_output_vec();
    fft.process(&mut samples, &mut bins).expect("the lengths come from the plan");
    bins
}

fn quantise(bins: &[Complex32], scale: f64) -> Vec<Complex<i32>> {
    let round = |value: f32| (f64::from(value) * scale).round() as i32;
    bins.iter().map(|bin| Complex::new(round(bin.re), round(bin.im))).collect()
}
