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

impl Tail {
    pub fn new(instance: Arc<Instance>) -> Self {
        let (sample_rate, tempo, has_sounded) = Default::default();
        Self { instance, sample_rate, tempo, has_sounded }
    }

    pub fn frames(&self) -> u32 {
        self.frames_with(&self.instance.values.heard())
    }

    /// Whether sound has passed through the reverb since the last call.
    pub fn take_has_sounded(&self) -> bool {
        self.has_sounded.swap(false, Relaxed)
    }

    pub(super) fn frames_with(&self, settings: &Settings) -> u32 {
        match self.sample_rate.load(Relaxed) {
            rate if rate == 0 || self.instance.fault.message().is_some() => 0,
            rate => settings.tail_frames(self.instance.ir_frames(), rate, self.tempo()) as u32,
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
