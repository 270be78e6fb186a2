//! Convolution of signals that have different sample rates:
//!
//! ```text
//! dst[j] = Σ_k src[k] · kernel((shift + src_step·k − dst_step·j) / denominator)
//! ```
//!
//! The kernel is interpolated linearly between its samples and is zero outside them. With a
//! windowed sinc as the kernel this is a band-limited resampler.
//!
//! ```
//! use apse_convolve::general::Operator;
//!
//! // A triangle one source frame wide on each side doubles the rate by linear interpolation.
//! let kernel = [0.0, 1.0, 0.0];
//! let double = Operator { kernel: &kernel, shift: 2, src_step: 2, dst_step: 1, denominator: 2 };
//! let mut dst = [0.0; 3];
//! double.write(&[2.0, 4.0], &mut dst);
//! assert_eq!(dst, [2.0, 3.0, 4.0]);
//! ```

use fearless_simd::dispatch;

use crate::simd::{dot, level};

/// The kernel and the positions at which it is read.
#[derive(Debug, Clone, Copy)]
pub struct Operator<'a> {
    /// The kernel's values at 0, 1, 2 and so on.
    pub kernel: &'a [f32],
    /// Where `src[0]` meets the kernel for `dst[0]`.
    pub shift: i64,
    /// How far one source frame moves the position. Positive.
    pub src_step: i64,
    /// How far one destination frame moves it back. Positive.
    pub dst_step: i64,
    /// Steps per kernel sample. Positive.
    pub denominator: i64,
}

impl Operator<'_> {
    /// Replaces `dst` with the result. Panics like [`Self::accumulate`].
    pub fn write(&self, src: &[f32], dst: &mut [f32]) {
        dst.fill(0.0);
        self.accumulate(src, dst);
    }

    /// Adds the result to `dst`.
    ///
    /// # Panics
    /// If a step or the denominator is not positive.
    pub fn accumulate(&self, src: &[f32], dst: &mut [f32]) {
        assert!(self.src_step > 0 && self.dst_step > 0 && self.denominator > 0);
        // Frames of `dst` this far apart read the same kernel values, against `src` this far apart.
        let common = gcd(self.src_step, self.dst_step);
        let (dst_period, src_period) = ((self.src_step / common) as usize, self.dst_step / common);
        let mut weights = Vec::new();
        dispatch!(level(), simd => {
            for phase in 0..dst_period.min(dst.len()) {
                let mut first = self.weigh(phase as i64, &mut weights);
                for sample in dst[phase..].iter_mut().step_by(dst_period) {
                    let start = first.max(0);
                    let end = (first + weights.len() as i64).min(src.len() as i64);
                    if start < end {
                        let weights = &weights[(start - first) as usize..(end - first) as usize];
                        *sample += dot(simd, &src[start as usize..end as usize], weights);
                    }
                    first += src_period;
                }
            }
        });
    }

    /// Lists the kernel's values for every k inside its support at `dst[j]`. Returns the first k.
    fn weigh(&self, j: i64, weights: &mut Vec<f32>) -> i64 {
        let at_zero = self.shift - self.dst_step * j;
        let first = -at_zero.div_euclid(self.src_step);
        let position = at_zero + first * self.src_step;
        let (mut index, mut rest) = (position / self.denominator, position % self.denominator);
        let (whole, part) = (self.src_step / self.denominator, self.src_step % self.denominator);
        let per_step = 1.0 / self.denominator as f32;
        weights.clear();
        loop {
            match self.kernel.get(index as usize..) {
                Some(&[here, next, ..]) => {
                    weights.push(here + (next - here) * rest as f32 * per_step)
                }
                Some(&[last]) if rest == 0 => weights.push(last),
                _ => return first,
            }
            let carry = i64::from(rest + part >= self.denominator);
            (index, rest) = (index + whole + carry, rest + part - carry * self.denominator);
        }
    }
}

fn gcd(a: i64, b: i64) -> i64 {
    if b == 0 { a } else { gcd(b, a % b) }
}
