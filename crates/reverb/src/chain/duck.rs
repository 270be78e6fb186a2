//! Duck: the reverb gives way while the input is loud.

use super::{flush, ramp::Ramp};
use crate::{Config, PIECE_FRAMES, Piece};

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
    /// For each frame of the current piece.
    levels: Vec<f32>,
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
            levels: vec![0.0; PIECE_FRAMES],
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

    /// Only the middle loop has to go frame by frame; the others vectorise.
    #[inline(always)]
    pub fn process(&mut self, input: [&[f32]; 2], [left, right]: &mut Piece) {
        if self.amount.rests_at(0.0) {
            return;
        }
        // Unlike `f32::max`, this is one instruction.
        let larger = |a: f32, b: f32| if a > b { a } else { b };
        let levels = &mut self.levels[..left.len()];
        for (key, (a, b)) in levels.iter_mut().zip(input[0].iter().zip(input[1])) {
            *key = larger(a.abs(), b.abs()).min(LOUDEST_PEAK);
        }

        let (mut peak, mut level) = (self.peak, self.level);
        for key in &mut *levels {
            peak = larger(*key, peak * self.release);
            level = level * self.attack + peak * (1.0 - self.attack);
            *key = level;
        }
        (self.peak, self.level) = (flush(peak), flush(level));

        let frames = left.iter_mut().zip(right.iter_mut()).zip(&*levels);
        if self.amount.is_moving() {
            frames.for_each(|(frame, &level)| lower(frame, level, self.amount.advance()));
        } else {
            let amount = self.amount.value();
            frames.for_each(|(frame, &level)| lower(frame, level, amount));
        }
    }
}

fn lower((left, right): (&mut f32, &mut f32), level: f32, amount: f32) {
    // Squared, to spread the audible change over the knob's travel.
    let gain = 1.0 / (1.0 + DEPTH * amount.powi(2) * level);
    (*left, *right) = (*left * gain, *right * gain);
}
