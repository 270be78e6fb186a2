//! The channels that a reverb is put on.

use crate::Surround;

/// The most channels of a track or of an IR file.
pub const MAX_CHANNELS: usize = 16;

/// The inputs and outputs of a track.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Track {
    /// What `Stereo` would give for the input on both sides, summed and halved.
    Mono,
    /// One input for both sides.
    MonoToStereo,
    /// Two in, two out.
    #[default]
    Stereo,
    /// This many in and out, each on its own. A reverb takes up to [`MAX_CHANNELS`].
    Discrete(usize),
    /// Loudspeakers all around, or Ambisonics.
    Surround(Surround),
}

impl Track {
    /// How many channels come in.
    pub fn inputs(self) -> usize {
        if self == Self::MonoToStereo { 1 } else { self.outputs() }
    }

    /// How many go out.
    pub fn outputs(self) -> usize {
        match self {
            Self::Mono => 1,
            Self::MonoToStereo | Self::Stereo => 2,
            Self::Discrete(count) => count.max(1),
            Self::Surround(surround) => surround.channels(),
        }
    }

    /// Its layout, if it is a surround track.
    pub fn surround(self) -> Option<Surround> {
        if let Self::Surround(surround) = self { Some(surround) } else { None }
    }
}
