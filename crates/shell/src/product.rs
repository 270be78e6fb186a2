//! All that the two plugins differ in.

use apse_ir::{Surround, Track};
use apse_reverb::state::{SURROUND_VST3_CLASS_ID, VST3_CLASS_ID};

use crate::parameters::HostParam;

/// Which plugin a library is.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Product {
    /// Apse.
    Stereo,
    /// Apse Surround.
    Surround,
}

impl Product {
    pub(crate) fn name(self) -> &'static str {
        ["Apse", "Apse Surround"][self as usize]
    }

    pub(crate) fn clap_id(self) -> &'static str {
        ["apse.reverb", "apse.surround"][self as usize]
    }

    pub(crate) fn vst3_class_id(self) -> [u8; 16] {
        [VST3_CLASS_ID, SURROUND_VST3_CLASS_ID][self as usize]
    }

    /// The tracks that it can be put on, with their names. It starts on the first, and a CLAP host
    /// stores the index.
    pub(crate) fn tracks(self) -> &'static [(Track, &'static str)] {
        match self {
            Self::Stereo => &[
                (Track::Stereo, "Stereo"),
                (Track::Mono, "Mono"),
                (Track::MonoToStereo, "Mono to stereo"),
            ],
            Self::Surround => &[
                (Track::Surround(Surround::FiveOne), "5.1"),
                (Track::Surround(Surround::Quad), "Quad"),
                (Track::Surround(Surround::SevenOne), "7.1"),
                (Track::Surround(Surround::SevenOneFour), "7.1.4"),
                (Track::Surround(Surround::Ambix1), "AmbiX, first order"),
                (Track::Surround(Surround::Ambix2), "AmbiX, second order"),
                (Track::Surround(Surround::Ambix3), "AmbiX, third order"),
            ],
        }
    }

    pub(crate) fn first_track(self) -> Track {
        self.tracks()[0].0
    }

    /// Whether its hosts know of a parameter. Its state holds them all.
    pub(crate) fn has(self, param: HostParam) -> bool {
        self == Self::Surround || !param.sound().is_some_and(|param| param.is_for_surround())
    }

    /// In the order of their indices in a host.
    pub(crate) fn params(self) -> impl Iterator<Item = HostParam> {
        HostParam::all().filter(move |&param| self.has(param))
    }
}
