//! Which release's results are wanted.

/// Saved projects sound as they did, so a correction that changes a result gets a new edition.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Edition {
    /// That of state format 1. Normalize measures both sides even on a mono track, and the start of
    /// a resampled IR is matched up to 80 % of the lower Nyquist frequency.
    First,
    /// With every correction.
    #[default]
    Current,
}
