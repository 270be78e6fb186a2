//! Convolution as one product of two spectra.

use crate::{Error, overlap_add::Filter};

/// The longest result of [`single_fft`]: 5.8 minutes at 48 kHz, for about 400 MB of memory.
pub const SINGLE_FFT_MAX_FRAMES: usize = 1 << 24;

/// Pads both signals to a power of two and multiplies their spectra. Returns N + K − 1 frames.
///
/// ```
/// let result = apse_convolve::single_fft(&[1.0, 2.0], &[1.0, 1.0])?;
/// assert_eq!(result, [1.0, 3.0, 2.0]);
/// # Ok::<(), apse_convolve::Error>(())
/// ```
pub fn single_fft(signal: &[f32], taps: &[f32]) -> Result<Vec<f32>, Error> {
    let frames = signal.len() + taps.len().checked_sub(1).ok_or(Error::EmptyResponse)?;
    if frames > SINGLE_FFT_MAX_FRAMES {
        return Err(Error::TooLong(frames));
    }
    let mut result = signal.to_vec();
    result.resize(frames.max(taps.len()).next_power_of_two().max(2), 0.0);
    let filter = Filter::new(taps, result.len());
    filter.apply(&mut result, &mut Vec::new());
    result.truncate(frames);
    Ok(result)
}
