//! A value that moves to its target in a straight line.

/// It depends only on the frames that have passed, so it is the same at any buffer size, and it
/// ends exactly on its target.
#[derive(Clone, Copy)]
pub(super) struct Ramp {
    target: f32,
    step: f32,
    remaining: u32,
    frames: u32,
}

impl Ramp {
    pub fn new(frames: usize) -> Self {
        Self { target: 0.0, step: 0.0, remaining: 0, frames: frames.max(1) as u32 }
    }

    pub fn aim(&mut self, target: f32) {
        if target != self.target {
            self.step = (target - self.value()) / self.frames as f32;
            (self.target, self.remaining) = (target, self.frames);
        }
    }

    pub fn snap(&mut self) {
        self.remaining = 0;
    }

    pub fn is_moving(&self) -> bool {
        self.remaining > 0
    }

    pub fn rests_at(&self, value: f32) -> bool {
        !self.is_moving() && self.target == value
    }

    pub fn value(&self) -> f32 {
        self.target - self.step * self.remaining as f32
    }

    /// Multiplies the next frames.
    #[inline(always)]
    pub fn scale(&mut self, samples: &mut [f32]) {
        if self.is_moving() {
            samples.iter_mut().for_each(|sample| *sample *= self.advance());
        } else if self.target != 1.0 {
            samples.iter_mut().for_each(|sample| *sample *= self.target);
        }
    }

    /// The value for the next frame.
    pub fn advance(&mut self) -> f32 {
        self.remaining = self.remaining.saturating_sub(1);
        self.value()
    }
}
