//! The curve of every crossfade.

/// Rises from 0 to 1 as `position` does, without a corner at either end.
pub(crate) fn smoothstep(position: f32) -> f32 {
    position * position * (3.0 - 2.0 * position)
}
