//! The choice of instruction set, and the one kernel that several algorithms share.

use fearless_simd::{Level, f32x16, prelude::*};

/// Floats in the widest vector, and bins in a column of the engine.
pub(crate) const LANES: usize = 16;

/// The best level that the CPU has, unless `APSE_SIMD` holds it to `avx2` or `baseline`.
pub(crate) fn level() -> Level {
    let best = Level::new();
    match std::env::var("APSE_SIMD").as_deref() {
        #[cfg(target_arch = "x86_64")]
        Ok("avx2") => best.as_avx2().map_or(best, Level::Avx2),
        Ok("baseline") => Level::baseline(),
        _ => best,
    }
}

/// Every level that this CPU can run.
#[cfg(test)]
pub(crate) fn available_levels() -> Vec<Level> {
    let best = Level::new();
    #[cfg(target_arch = "x86_64")]
    let native = [
        best.as_sse2().map(Level::Sse2),
        best.as_sse4_2().map(Level::Sse4_2),
        best.as_avx2().map(Level::Avx2),
        best.as_avx512().map(Level::Avx512),
    ];
    #[cfg(not(target_arch = "x86_64"))]
    let native = [Some(best)];
    native.into_iter().flatten().chain([Level::fallback()]).collect()
}

/// The inner product of two slices of equal length.
#[inline(always)]
pub(crate) fn dot<S: Simd>(simd: S, a: &[f32], b: &[f32]) -> f32 {
    let ((a_vectors, a_rest), (b_vectors, b_rest)) = (a.as_chunks(), b.as_chunks());
    let mut sum = f32x16::splat(simd, 0.0);
    for (a, b) in a_vectors.iter().zip(b_vectors) {
        sum = f32x16::load_array_ref(simd, a).mul_add(f32x16::load_array_ref(simd, b), sum);
    }
    a_rest.iter().zip(b_rest).fold(sum.reduce_sum(), |sum, (a, b)| sum + a * b)
}
