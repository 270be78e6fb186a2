//! Sixteen neighbouring bins of a spectrum: the unit of storage and of arithmetic.
//!
//! Real and imaginary parts lie apart, so complex arithmetic needs no shuffles.

use std::ops::{Add, Sub};

use fearless_simd::{f32x16, prelude::*};
use rustfft::num_complex::Complex32;

use crate::simd::LANES;

/// In memory. A spectrum is a row of these, and the same place in every row is a *column*.
#[derive(Clone, Copy)]
#[repr(C, align(64))]
pub(super) struct Bins {
    re: [f32; LANES],
    im: [f32; LANES],
}

impl Bins {
    pub const ZERO: Self = Self { re: [0.0; LANES], im: [0.0; LANES] };

    pub fn from_fn(bin: impl Fn(usize) -> Complex32) -> Self {
        let bins: [_; LANES] = std::array::from_fn(bin);
        Self { re: bins.map(|bin| bin.re), im: bins.map(|bin| bin.im) }
    }

    #[inline(always)]
    pub fn load<S: Simd>(&self, simd: S) -> Vector<S> {
        Vector {
            re: f32x16::load_array_ref(simd, &self.re),
            im: f32x16::load_array_ref(simd, &self.im),
        }
    }

    #[inline(always)]
    pub fn store<S: Simd>(&mut self, value: Vector<S>) {
        value.re.store_array(&mut self.re);
        value.im.store_array(&mut self.im);
    }
}

/// In registers.
#[derive(Clone, Copy)]
pub(super) struct Vector<S: Simd> {
    pub re: f32x16<S>,
    pub im: f32x16<S>,
}

impl<S: Simd> Vector<S> {
    #[inline(always)]
    pub fn splat(simd: S, value: Complex32) -> Self {
        Self { re: f32x16::splat(simd, value.re), im: f32x16::splat(simd, value.im) }
    }

    #[inline(always)]
    pub fn zero(simd: S) -> Self {
        Self::splat(simd, Complex32::ZERO)
    }

    #[inline(always)]
    pub fn times(self, other: Self) -> Self {
        Self {
            re: self.re.mul_sub(other.re, self.im * other.im),
            im: self.re.mul_add(other.im, self.im * other.re),
        }
    }

    #[inline(always)]
    pub fn times_conjugate(self, other: Self) -> Self {
        Self {
            re: self.re.mul_add(other.re, self.im * other.im),
            im: self.im.mul_sub(other.re, self.re * other.im),
        }
    }

    /// `self + a·b`
    #[inline(always)]
    pub fn plus_product(self, a: Self, b: Self) -> Self {
        Self {
            re: (-a.im).mul_add(b.im, a.re.mul_add(b.re, self.re)),
            im: a.im.mul_add(b.re, a.re.mul_add(b.im, self.im)),
        }
    }

    /// `self + i·other`
    #[inline(always)]
    pub fn plus_i(self, other: Self) -> Self {
        Self { re: self.re - other.im, im: self.im + other.re }
    }

    /// `self − i·other`
    #[inline(always)]
    pub fn minus_i(self, other: Self) -> Self {
        Self { re: self.re + other.im, im: self.im - other.re }
    }
}

impl<S: Simd> Add for Vector<S> {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self { re: self.re + other.re, im: self.im + other.im }
    }
}

impl<S: Simd> Sub for Vector<S> {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self { re: self.re - other.re, im: self.im - other.im }
    }
}

/// Starts loading these into the second-level cache, so that they arrive while other work goes on.
/// A long response does not fit in the cache, and waiting for memory is most of its cost.
#[inline(always)]
pub(super) fn prefetch(values: &[Bins]) {
    for bins in values {
        for offset in [0, size_of::<Bins>() / 2] {
            let line = std::ptr::from_ref(bins).cast::<i8>().wrapping_add(offset);
            #[cfg(target_arch = "x86_64")]
            // SAFETY: every x86-64 has the instruction, and it never faults.
            unsafe {
                std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T1 }>(line);
            }
            #[cfg(target_arch = "aarch64")]
            // SAFETY: the instruction never faults, and changes no register or memory.
            unsafe {
                std::arch::asm!("prfm pldl2keep, [{}]", in(reg) line, options(nostack, readonly, preserves_flags));
            }
        }
    }
}
