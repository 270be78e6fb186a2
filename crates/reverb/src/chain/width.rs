//! Width: scales the difference between the sides and leaves their sum alone.

use super::ramp::Ramp;
use crate::{Config, Piece};

pub(super) struct Width(Ramp);

impl Width {
    pub fn new(config: Config) -> Self {
        Self(Ramp::new(config.frames_in(super::SMOOTHING_SECONDS)))
    }

    pub fn aim(&mut self, width: f32) {
        self.0.aim(width);
    }

    pub fn restart(&mut self) {
        self.0.snap();
    }

    #[inline(always)]
    pub fn process(&mut self, piece: &mut Piece) {
        if self.0.is_moving() {
            widen(piece, || self.0.advance());
        } else if !self.0.rests_at(1.0) {
            let width = self.0.value();
            widen(piece, || width);
        }
    }
}

#[inline(always)]
fn widen([left, right]: &mut Piece, mut width: impl FnMut() -> f32) {
    for (left, right) in left.iter_mut().zip(right.iter_mut()) {
        let (middle, side) = (0.5 * (*left + *right), 0.5 * width() * (*left - *right));
        (*left, *right) = (middle + side, middle - side);
    }
}
