//! Low Cut and High Cut: second-order Butterworth state-variable filters, which stay quiet while
//! their cutoff moves.

use std::f32::consts::{PI, SQRT_2};

use super::ramp::Ramp;
use crate::{Config, Piece};

const GLIDE_SECONDS: f64 = 0.05;
/// The lowest cutoff rings for this long before it is 100 dB down.
const RING_SECONDS: f64 = 0.3;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Cut {
    Low,
    High,
}

pub(super) struct Filter {
    cut: Cut,
    sample_rate: f32,
    ring_frames: usize,
    /// Fades between off and on.
    amount: Ramp,
    /// The logarithm of the warped cutoff, so that it glides evenly in pitch.
    pitch: Ramp,
    /// The band-pass and the low-pass integrator, for each channel.
    state: [[f32; 2]; 2],
}

impl Filter {
    pub fn new(cut: Cut, config: Config) -> Self {
        let ramp = || Ramp::new(config.frames_in(GLIDE_SECONDS));
        Self {
            cut,
            sample_rate: config.sample_rate as f32,
            ring_frames: config.frames_in(RING_SECONDS),
            amount: ramp(),
            pitch: ramp(),
            state: [[0.0; 2]; 2],
        }
    }

    pub fn aim(&mut self, hertz: Option<f32>) {
        if let Some(hertz) = hertz {
            self.pitch.aim((PI * (hertz / self.sample_rate).min(0.49)).tan().ln());
            if self.amount.rests_at(0.0) {
                self.restart();
            }
        }
        self.amount.aim(f32::from(hertz.is_some()));
    }

    pub fn restart(&mut self) {
        self.amount.snap();
        self.pitch.snap();
        self.state = [[0.0; 2]; 2];
    }

    pub fn tail_frames(&self) -> usize {
        if self.amount.rests_at(0.0) { 0 } else { self.ring_frames }
    }

    pub fn process(&mut self, [left, right]: &mut Piece) {
        if self.amount.rests_at(0.0) {
            return;
        }
        let mut state = self.state;
        let mut frames = left.iter_mut().zip(right.iter_mut());
        while (self.amount.is_moving() || self.pitch.is_moving())
            && let Some((left, right)) = frames.next()
        {
            let design = Design::new(self.cut, self.pitch.advance(), self.amount.advance());
            [*left, *right] = design.tick(&mut state, [*left, *right]);
        }
        let design = Design::new(self.cut, self.pitch.value(), self.amount.value());
        for (left, right) in frames {
            [*left, *right] = design.tick(&mut state, [*left, *right]);
        }
        self.state = state.map(|integrator| integrator.map(super::flush));
    }
}

/// Arranged so that each new state is three operations from the old one.
struct Design {
    band_decay: f32,
    cross_gain: f32,
    low_gain: f32,
    /// Of the input, and of the sum of the old and new state of each integrator.
    output: [f32; 3],
}

impl Design {
    fn new(cut: Cut, pitch: f32, amount: f32) -> Self {
        let cutoff = pitch.exp();
        let scale = 2.0 / (1.0 + cutoff * (cutoff + SQRT_2));
        Self {
            band_decay: scale - 1.0,
            cross_gain: scale * cutoff,
            low_gain: scale * cutoff * cutoff,
            output: match cut {
                Cut::Low => [1.0, -amount * SQRT_2 / 2.0, -amount / 2.0],
                Cut::High => [1.0 - amount, 0.0, amount / 2.0],
            },
        }
    }

    #[inline(always)]
    fn tick(&self, [band, low]: &mut [[f32; 2]; 2], input: [f32; 2]) -> [f32; 2] {
        std::array::from_fn(|side| {
            let (old_band, old_low) = (band[side], low[side]);
            let excess = input[side] - old_low;
            band[side] = self.band_decay * old_band + self.cross_gain * excess;
            low[side] = (old_low + self.cross_gain * old_band) + self.low_gain * excess;
            self.output[0] * input[side]
                + self.output[1] * (old_band + band[side])
                + self.output[2] * (old_low + low[side])
        })
    }
}
