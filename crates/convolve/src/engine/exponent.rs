//! A stream whose samples stand for their value times a power of two, which may rise.
//!
//! Rescaling all state at once would make one callback slow. So the long arrays note the exponent
//! of what they hold, and are brought up to date when they are next read. That is exact.

/// What takes values from exponent `then` to the later `now`.
#[inline(always)]
pub(super) fn factor(then: i64, now: i64) -> f32 {
    // A fall is possible only for what a reset has left behind, which nothing reads.
    let rise = now.saturating_sub(then).clamp(0, 127) as u32;
    f32::from_bits((127 - rise) << 23)
}

#[inline(always)]
pub(super) fn scale(values: &mut [f32], factor: f32) {
    values.iter_mut().for_each(|value| *value *= factor);
}
