//! Duck: the reverb gives way while the input is loud.

use super::{flush, ramp::Ramp};
use crate::{Config, Piece};

/// At 100 %, input peaks at −12 dB lower the reverb by 19 dB.
const DEPTH: f32 = 32.0;
const ATTACK_SECONDS: f64 = 0.01;
const RELEASE_SECONDS: f64 = 0.12;
/// A fault upstream must not mute the reverb for seconds.
const LOUDEST_PEAK: f32 = 4.0;

pub(super) struct Duck {
    amount: Ramp,
    attack: f32,
    release: f32,
    /// Jumps up with the input and falls slowly.
    peak: f32,
    /// Follows `peak`, without its corners.
    level: f32,
}

impl Duck {
    pub fn new(config: Config) -> Self {
        let pole = |seconds: f64| (-1.0 / (seconds * f64::from(config.sample_rate))).exp() as f32;
        Self {
            amount: Ramp::new(config.frames_in(RELEASE_SECONDS)),
            attack: pole(ATTACK_SECONDS),
            release: pole(RELEASE_SECONDS),
            peak: 0.0,
            level: 0.0,
        }
    }

    pub fn aim(&mut self, amount: f32) {
        if self.amount.rests_at(0.0) {
            self.restart();
        }
        self.amount.aim(amount);
    }

    pub fn restart(&mut self) {
        self.amount.snap();
        (self.peak, self.level) = (0.0, 0.0);
    }

    /// Fades the detector's memory as `frames` of silence would.
    pub fn skip(&mut self, frames: usize) {
        if self.peak > 0.0 {
            let fall = self.release.powi(frames as i32);
            (self.peak, self.level) = (flush(self.peak * fall), flush(self.level * fall));
        }
        self.amount.snap();
    }

    pub fn process(&mut self, input: [&[f32]; 2], [left, right]: &mut Piece) {
        if self.amount.rests_at(0.0) {
            return;
        }
        let (mut peak, mut level) = (self.peak, self.level);
        // Unlike `f32::max`, this is one instruction.
        let larger = |a: f32, b: f32| if a > b { a } else { b };
        let keys = input[0].iter().zip(input[1]).map(|(a, b)| larger(a.abs(), b.abs()));
        for ((left, right), key) in left.iter_mut().zip(right.iter_mut()).zip(keys) {
            peak = larger(key.min(LOUDEST_PEAK), peak * self.release);
            level = level * self.attack + peak * (1.0 - self.attack);
            // Squared, to spread the audible change over the knob's travel.
            let gain = 1.0 / (1.0 + DEPTH * self.amount.advance().powi(2) * level);
            (*left, *right) = (*left * gain, *right * gain);
        }
        (self.peak, self.level) = (flush(peak), flush(level));
    }
}
