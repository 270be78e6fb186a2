//! The state-variable filter of the cuts and the EQ, which stays quiet while its design moves. Two
//! channels go through at once, in the lanes of one vector.

use fearless_simd::{f32x4, prelude::*};

pub(super) type Pair<'a> = [&'a mut [f32]; 2];
/// The band-pass and the low-pass integrator. The first two lanes are the two channels.
pub(super) type State = [[f32; 4]; 2];

#[inline(always)]
pub(super) fn read<S: Simd>(simd: S, (left, right): &(&mut f32, &mut f32)) -> f32x4<S> {
    f32x4::splat(simd, **left).zip_low(f32x4::splat(simd, **right))
}

#[inline(always)]
pub(super) fn write<S: Simd>(sides: f32x4<S>, (left, right): (&mut f32, &mut f32)) {
    (*left, *right) = (sides[0], sides[1]);
}

/// Arranged so that each new state is two operations from the old one.
#[derive(Clone, Copy)]
pub(super) struct Design<S: Simd> {
    band_decay: f32x4<S>,
    cross_gain: f32x4<S>,
    low_gain: f32x4<S>,
    /// Of the input, and of the sum of the old and new state of each integrator.
    output: [f32x4<S>; 3],
}

impl<S: Simd> Design<S> {
    /// `cutoff` is warped. The output is the high-pass, band-pass and low-pass times `gains`.
    #[inline(always)]
    pub fn new(simd: S, cutoff: f32, damping: f32, [high, band, low]: [f32; 3]) -> Self {
        let scale = 2.0 / (1.0 + cutoff * (cutoff + damping));
        let output = [high, (band - high * damping) / 2.0, (low - high) / 2.0];
        let splat = |value| f32x4::splat(simd, value);
        Self {
            band_decay: splat(scale - 1.0),
            cross_gain: splat(scale * cutoff),
            low_gain: splat(scale * cutoff * cutoff),
            output: output.map(splat),
        }
    }
}

/// A filter in registers.
pub(super) struct Running<S: Simd> {
    pub design: Design<S>,
    band: f32x4<S>,
    low: f32x4<S>,
}

impl<S: Simd> Running<S> {
    #[inline(always)]
    pub fn start(simd: S, design: Design<S>, state: State) -> Self {
        let [band, low] = state.map(|sides| f32x4::load_array(simd, sides));
        Self { design, band, low }
    }

    #[inline(always)]
    pub fn stop(self) -> State {
        [self.band, self.low].map(|sides| sides.to_array().map(super::flush))
    }

    #[inline(always)]
    pub fn tick(&mut self, input: f32x4<S>) -> f32x4<S> {
        let Design { band_decay, cross_gain, low_gain, output } = self.design;
        let (old_band, old_low) = (self.band, self.low);
        let excess = input - old_low;
        self.band = cross_gain.mul_add(excess, band_decay * old_band);
        self.low = low_gain.mul_add(excess, cross_gain.mul_add(old_band, old_low));
        let without_low = output[1].mul_add(old_band + self.band, output[0] * input);
        output[2].mul_add(old_low + self.low, without_low)
    }
}
