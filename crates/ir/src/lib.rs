//! Impulse responses (IRs), from a file or a built-in space to samples ready to convolve with.
//!
//! [`Recording::load`] reads a file, [`Recording::lay_out`] decides what its channels mean, and
//! [`Response::shaped`] applies the controls and brings the result to the host's rate.
//!
//! ```
//! use apse_ir::{Analysis, Shape, Space};
//!
//! let hall = Space::DEFAULT.synthesise(48_000);
//! let shorter = hall.shaped(&Shape { decay: 0.5, ..Shape::default() }, 48_000);
//! let [before, after] = [hall.analysis(), &Analysis::of(&shorter.audio)]
//!     .map(|analysis| analysis.broadband.t30_seconds.unwrap());
//! assert!((after / before - 0.5).abs() < 0.05);
//! ```
//!
//! Everything here may allocate and take time, so none of it belongs on an audio thread.

mod analysis;
mod audio;
mod capture;
mod decode;
mod error;
mod layout;
mod pair;
mod picture;
mod random;
mod recording;
mod resample;
mod shape;
mod spaces;
mod stft;

pub use analysis::{Analysis, Measures, Octave};
pub use audio::Audio;
pub use capture::{Capture, CaptureError, capture, sweep};
pub use decode::{Format, Reader};
pub use error::{Cause, Error};
pub use layout::{Layout, Response};
pub use pair::{PairName, Side, can_pair, folder_of};
pub use picture::{Spectrogram, peak_envelope_db};
pub use random::Random;
pub use recording::{Arrangement, Recording};
pub use resample::resample;
pub use shape::{Shape, Shaped};
pub use spaces::Space;

/// The longest IR, in a file or after shaping.
const MAX_SECONDS: u32 = 60;
