//! The FFT along a column of the delay line: sixteen independent transforms, one in each lane.
//!
//! It decimates in frequency going in and in time coming back, so the spectrum stays in scrambled
//! order and nothing is ever permuted. Every pass can be run in pieces, which is what lets a tier
//! spread one transform over many callbacks; no FFT library offers that.
//!
//! A transform of 2M points is one radix-2 pass over the window's halves ([`ColumnFft::split`]),
//! then radix-4 passes down to *leaves*, which are small enough to finish in registers.

use std::{f64::consts::PI, ops::Range};

use fearless_simd::Simd;
use rustfft::num_complex::Complex32;

use super::bins::{Bins, Vector};

/// The size of the leaves of a transform with halves of `half` points.
pub(super) fn leaf_points(half: usize) -> usize {
    if half <= 16 { half } else { 16 >> (half.ilog2() % 2) }
}

pub(super) struct ColumnFft {
    /// `e^(−2πik/2M)` for k in 0..2M.
    twiddles: Vec<Complex32>,
    leaf_points: usize,
    /// The same for one leaf.
    leaf_twiddles: [Complex32; 16],
}

impl ColumnFft {
    /// For windows of two halves of `half` points: a power of two, at least 2.
    pub fn new(half: usize) -> Self {
        let root = |k: usize, points: usize| super::unit(-2.0 * PI * k as f64 / points as f64);
        let leaf_points = leaf_points(half);
        Self {
            twiddles: (0..2 * half).map(|k| root(k, 2 * half)).collect(),
            leaf_points,
            leaf_twiddles: std::array::from_fn(|k| root(k, leaf_points)),
        }
    }

    /// The first pass, for point `index` of the window's older and newer half.
    #[inline(always)]
    pub fn split<S: Simd>(
        &self,
        simd: S,
        index: usize,
        [old, new]: [&Bins; 2],
        points: &mut [Bins],
    ) {
        let (old, new) = (old.load(simd), new.load(simd));
        points[index].store(old + new);
        points[index + points.len() / 2]
            .store((old - new).times(Vector::splat(simd, self.twiddles[index])));
    }

    /// The last inverse pass, for point `index` of the newer half: overlap-save drops the older.
    #[inline(always)]
    pub fn join<S: Simd>(&self, simd: S, index: usize, points: &[Bins]) -> Vector<S> {
        let odd = points[index + points.len() / 2].load(simd);
        points[index].load(simd) - odd.times_conjugate(Vector::splat(simd, self.twiddles[index]))
    }

    /// Some of the radix-4 butterflies across `span`.
    #[inline(always)]
    pub fn pass<const INVERSE: bool, S: Simd>(
        &self,
        simd: S,
        span: &mut [Bins],
        butterflies: Range<usize>,
    ) {
        let stride = self.twiddles.len() >> span.len().ilog2();
        radix_4::<INVERSE, S>(simd, span, butterflies, &self.twiddles, stride);
    }

    /// Transforms each leaf in `points`.
    #[inline(always)]
    pub fn leaves<const INVERSE: bool, S: Simd>(&self, simd: S, points: &mut [Bins]) {
        match self.leaf_points {
            2 => self.leaves_of::<2, INVERSE, S>(simd, points),
            4 => self.leaves_of::<4, INVERSE, S>(simd, points),
            8 => self.leaves_of::<8, INVERSE, S>(simd, points),
            _ => self.leaves_of::<16, INVERSE, S>(simd, points),
        }
    }

    #[inline(always)]
    fn leaves_of<const POINTS: usize, const INVERSE: bool, S: Simd>(
        &self,
        simd: S,
        points: &mut [Bins],
    ) {
        for leaf in points.as_chunks_mut::<POINTS>().0 {
            if POINTS >= 4 && !INVERSE {
                radix_4::<INVERSE, S>(simd, leaf, 0..POINTS / 4, &self.leaf_twiddles, 1);
            }
            if POINTS == 16 {
                for quarter in leaf.as_chunks_mut::<4>().0 {
                    radix_4::<INVERSE, S>(simd, quarter, 0..1, &[], 0);
                }
            } else if POINTS != 4 {
                for [a, b] in leaf.as_chunks_mut().0 {
                    let (x, y) = (a.load(simd), b.load(simd));
                    a.store(x + y);
                    b.store(x - y);
                }
            }
            if POINTS >= 4 && INVERSE {
                radix_4::<INVERSE, S>(simd, leaf, 0..POINTS / 4, &self.leaf_twiddles, 1);
            }
        }
    }

    /// The whole forward transform of `older_half` followed by silence.
    #[inline(always)]
    pub fn forward_padded<S: Simd>(&self, simd: S, older_half: &[Bins], points: &mut [Bins]) {
        for (index, old) in older_half.iter().enumerate() {
            self.split(simd, index, [old, &Bins::ZERO], points);
        }
        let mut span_points = older_half.len();
        while span_points > self.leaf_points {
            for span in points.chunks_exact_mut(span_points) {
                self.pass::<false, S>(simd, span, 0..span_points / 4);
            }
            span_points /= 4;
        }
        self.leaves::<false, S>(simd, points);
    }
}

#[inline(always)]
fn radix_4<const INVERSE: bool, S: Simd>(
    simd: S,
    span: &mut [Bins],
    butterflies: Range<usize>,
    twiddles: &[Complex32],
    stride: usize,
) {
    let quarter = span.len() / 4;
    for k in butterflies {
        let a = span[k].load(simd);
        let mut b = span[k + quarter].load(simd);
        let mut c = span[k + 2 * quarter].load(simd);
        let mut d = span[k + 3 * quarter].load(simd);
        if INVERSE && k != 0 {
            b = b.times_conjugate(Vector::splat(simd, twiddles[k * stride]));
            c = c.times_conjugate(Vector::splat(simd, twiddles[2 * k * stride]));
            d = d.times_conjugate(Vector::splat(simd, twiddles[3 * k * stride]));
        }
        let (even_sum, even_difference, odd_sum, odd_difference) = (a + c, a - c, b + d, b - d);
        b = even_difference.minus_i(odd_difference);
        c = even_sum - odd_sum;
        d = even_difference.plus_i(odd_difference);
        if INVERSE {
            (b, d) = (d, b);
        } else if k != 0 {
            b = b.times(Vector::splat(simd, twiddles[k * stride]));
            c = c.times(Vector::splat(simd, twiddles[2 * k * stride]));
            d = d.times(Vector::splat(simd, twiddles[3 * k * stride]));
        }
        span[k].store(even_sum + odd_sum);
        span[k + quarter].store(b);
        span[k + 2 * quarter].store(c);
        span[k + 3 * quarter].store(d);
    }
}
