//! The shaped IR, for another convolver.

use apse_ir::{Audio, Track};

use crate::{Param, Preset};

/// An IR as it is convolved, in the channels of a file.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Export {
    /// Mono, stereo, or LL, LR, RL and RR.
    pub audio: Audio,
    /// What the file cannot hold, in sentences.
    pub notes: Vec<String>,
}

impl Preset {
    /// The IR with the shape controls applied. The live controls are no part of it.
    pub fn export(&self, track: Track, sample_rate: u32) -> Export {
        let is_left_out = |&param: &Param| {
            param.is_live()
                && self.settings.get(param) != param.spec().default
                && ![Param::Mix, Param::Bypass, Param::Trails].contains(&param)
        };
        let left_out =
            Vec::from_iter(Param::all().filter(is_left_out).map(|param| param.spec().name));
        let note = format!("Live controls are not part of the IR: {}.", left_out.join(", "));
        let notes = Vec::from_iter((!left_out.is_empty()).then_some(note));
        Export { audio: self.shaped(track, sample_rate).audio, notes }
    }
}
