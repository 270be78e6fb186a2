//! What the host fixes before it plays.

/// The channels of the track that the reverb is on.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Channels {
    /// What `Stereo` would give for the input on both sides, summed and halved.
    Mono,
    /// The first channel is the input for both sides.
    MonoToStereo,
    /// Two in, two out.
    Stereo,
}

impl Channels {
    pub(crate) fn inputs(self) -> usize {
        if self == Self::Stereo { 2 } else { 1 }
    }

    pub(crate) fn outputs(self) -> usize {
        if self == Self::Mono { 1 } else { 2 }
    }
}

/// Everything that a [`Reverb`](crate::Reverb) is built for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Config {
    /// In hertz.
    pub sample_rate: u32,
    /// Only a hint for speed: buffers of any size work.
    pub max_buffer_frames: usize,
    /// The track's channels.
    pub channels: Channels,
}

impl Config {
    pub(crate) fn frames_in(self, seconds: f64) -> usize {
        (seconds * f64::from(self.sample_rate)).round() as usize
    }
}
