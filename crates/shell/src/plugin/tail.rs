//! For how long the sound goes on after its input. Any thread may ask, at any time.

use std::sync::{
    Arc,
    atomic::{AtomicBool, AtomicU32, AtomicU64, Ordering::Relaxed},
};

use apse_reverb::Settings;

use crate::instance::Instance;

pub struct Tail {
    instance: Arc<Instance>,
    /// Zero while only the dry signal plays.
    sample_rate: AtomicU32,
    /// The bits of the host's tempo, and zero if it is unknown.
    tempo: AtomicU64,
    has_sounded: AtomicBool,
}

/// What the tail depends on besides the settings.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct TailBasis {
    sample_rate: u32,
    ir_frames: usize,
    tempo: Option<f64>,
}

impl TailBasis {
    pub fn frames_with(self, settings: &Settings) -> u32 {
        match self.sample_rate {
            0 => 0,
            rate => settings.tail_frames(self.ir_frames, rate, self.tempo) as u32,
        }
    }
}

impl Tail {
    pub fn new(instance: Arc<Instance>) -> Self {
        let (sample_rate, tempo, has_sounded) = Default::default();
        Self { instance, sample_rate, tempo, has_sounded }
    }

    pub fn frames(&self) -> u32 {
        self.basis().frames_with(&self.instance.values.heard())
    }

    /// Whether sound has passed through the reverb since the last call.
    pub fn take_has_sounded(&self) -> bool {
        self.has_sounded.swap(false, Relaxed)
    }

    pub(super) fn basis(&self) -> TailBasis {
        let is_dry = self.instance.fault.message().is_some();
        TailBasis {
            sample_rate: if is_dry { 0 } else { self.sample_rate.load(Relaxed) },
            ir_frames: self.instance.ir_frames(),
            tempo: self.tempo(),
        }
    }

    pub(super) fn tempo(&self) -> Option<f64> {
        Some(self.tempo.load(Relaxed)).filter(|&bits| bits != 0).map(f64::from_bits)
    }

    pub(super) fn set_tempo(&self, tempo: Option<f64>) {
        self.tempo.store(tempo.filter(|tempo| tempo.is_finite()).map_or(0, f64::to_bits), Relaxed);
    }

    pub(super) fn set_sample_rate(&self, sample_rate: Option<u32>) {
        self.sample_rate.store(sample_rate.unwrap_or(0), Relaxed);
    }

    pub(super) fn note_sound(&self) {
        self.has_sounded.store(true, Relaxed);
    }
}
