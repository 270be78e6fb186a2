//! Convolution: samples in, samples out. This crate knows no files, hosts or threads.
//!
//! - [`Convolver`] is the real-time engine: zero latency, any buffer size, a flat load.
//! - [`single_fft`] and [`OverlapAdd`] convolve signals that are known in advance.
//! - [`general`] convolves signals of different rates.
//!
//! Building may allocate and fail. The engine's processing does neither.

mod engine;
#[cfg(feature = "fixed-point")]
mod fixed_point;
pub mod general;
mod overlap_add;
mod simd;
mod single_fft;

pub use engine::{Convolver, Path};
#[cfg(feature = "fixed-point")]
pub use fixed_point::FixedPoint;
pub use overlap_add::OverlapAdd;
pub use single_fft::{SINGLE_FFT_MAX_FRAMES, single_fft};

/// Why a convolution cannot be set up.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// There is nothing to convolve with.
    #[error("the impulse response is empty")]
    EmptyResponse,
    /// The result exceeds [`SINGLE_FFT_MAX_FRAMES`].
    #[error("a single FFT holds at most {SINGLE_FFT_MAX_FRAMES} frames, and the result has {0}")]
    TooLong(usize),
}
