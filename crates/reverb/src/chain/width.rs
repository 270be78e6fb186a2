//! Width: scales the difference between the sides and leaves their sum alone.

use super::ramp::Ramp;
use crate::{Setup, piece::Piece};

pub(super) struct Width(Ramp);

impl Width {
    pub fn new(setup: Setup) -> Self {
        Self(Ramp::new(setup.frames_in(super::SMOOTHING_SECONDS)))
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
fn widen(piece: &mut Piece, mut width: impl FnMut() -> f32) {
    let mut sides = piece.channels_mut();
    let (Some(left), Some(right)) = (sides.next(), sides.next()) else { return };
    for (left, right) in left.iter_mut().zip(right) {
        let (middle, side) = (0.5 * (*left + *right), 0.5 * width() * (*left - *right));
        (*left, *right) = (middle + side, middle - side);
    }
}
