//! Low Cut and High Cut: second-order Butterworth state-variable filters, which stay quiet while
//! their cutoff moves.

use std::f32::consts::{PI, SQRT_2};

use fearless_simd::{f32x4, prelude::*};

use super::ramp::Ramp;
use crate::{
    Setup,
    piece::{PIECE_FRAMES, Piece},
};

const GLIDE_SECONDS: f64 = 0.05;
/// The lowest cutoff rings for this long before it is 100 dB down.
pub(super) const RING_SECONDS: f64 = 0.3;

#[derive(Clone, Copy, PartialEq)]
enum Cut {
    Low,
    High,
}

/// Both cuts, on every channel. Two channels go through at once, in the lanes of one vector.
pub(super) struct Filters {
    /// Low Cut and High Cut for each two channels.
    pairs: Vec<[Filter; 2]>,
    /// Silence, as the partner of an odd channel.
    spare: Vec<f32>,
}

type Pair<'a> = [&'a mut [f32]; 2];

impl Filters {
    pub fn new(setup: Setup) -> Self {
        let pair = |_| [Cut::Low, Cut::High].map(|cut| Filter::new(cut, setup));
        Self {
            pairs: (0..setup.outputs().div_ceil(2)).map(pair).collect(),
            spare: vec![0.0; PIECE_FRAMES],
        }
    }

    pub fn aim(&mut self, low_cut_hertz: Option<f32>, high_cut_hertz: Option<f32>) {
        for [low_cut, high_cut] in &mut self.pairs {
            low_cut.aim(low_cut_hertz);
            high_cut.aim(high_cut_hertz);
        }
    }

    pub fn restart(&mut self) {
        self.pairs.iter_mut().flatten().for_each(Filter::restart);
    }

    pub fn tail_frames(&self) -> usize {
        self.pairs[0].iter().map(Filter::tail_frames).max().unwrap_or(0)
    }

    #[inline(always)]
    pub fn process<S: Simd>(&mut self, simd: S, piece: &mut Piece) {
        if self.tail_frames() == 0 {
            return;
        }
        let mut channels = piece.channels_mut();
        for filters in &mut self.pairs {
            let Some(first) = channels.next() else { break };
            process_pair(simd, filters, &mut [first, channels.next().unwrap_or(&mut self.spare)]);
        }
    }
}

struct Filter {
    cut: Cut,
    sample_rate: f32,
    ring_frames: usize,
    /// Fades between off and on.
    amount: Ramp,
    /// The logarithm of the warped cutoff, so that it glides evenly in pitch.
    pitch: Ramp,
    /// The band-pass and the low-pass integrator. The first two lanes are the two channels.
    state: [[f32; 4]; 2],
}

impl Filter {
    fn new(cut: Cut, setup: Setup) -> Self {
        let ramp = || Ramp::new(setup.frames_in(GLIDE_SECONDS));
        Self {
            cut,
            sample_rate: setup.sample_rate as f32,
            ring_frames: setup.frames_in(RING_SECONDS),
            amount: ramp(),
            pitch: ramp(),
            state: [[0.0; 4]; 2],
        }
    }

    fn aim(&mut self, hertz: Option<f32>) {
        if let Some(hertz) = hertz {
            self.pitch.aim((PI * (hertz / self.sample_rate).min(0.49)).tan().ln());
            if self.amount.rests_at(0.0) {
                self.restart();
            }
        }
        self.amount.aim(f32::from(hertz.is_some()));
    }

    fn restart(&mut self) {
        self.amount.snap();
        self.pitch.snap();
        self.state = [[0.0; 4]; 2];
    }

    fn tail_frames(&self) -> usize {
        if self.amount.rests_at(0.0) { 0 } else { self.ring_frames }
    }

    fn is_gliding(&self) -> bool {
        self.amount.is_moving() || self.pitch.is_moving()
    }

    #[inline(always)]
    fn start<S: Simd>(&self, simd: S) -> Running<S> {
        let [band, low] = self.state.map(|sides| f32x4::load_array(simd, sides));
        let design = Design::new(simd, self.cut, self.pitch.value(), self.amount.value());
        Running { design, band, low }
    }

    #[inline(always)]
    fn stop<S: Simd>(&mut self, Running { band, low, .. }: Running<S>) {
        self.state = [band, low].map(|sides| sides.to_array().map(super::flush));
    }

    #[inline(always)]
    fn process<S: Simd>(&mut self, simd: S, [left, right]: &mut Pair) {
        if self.amount.rests_at(0.0) {
            return;
        }
        let mut running = self.start(simd);
        let mut frames = left.iter_mut().zip(right.iter_mut());
        while self.is_gliding()
            && let Some(frame) = frames.next()
        {
            running.design =
                Design::new(simd, self.cut, self.pitch.advance(), self.amount.advance());
            write(running.tick(read(simd, &frame)), frame);
        }
        for frame in frames {
            write(running.tick(read(simd, &frame)), frame);
        }
        self.stop(running);
    }
}

/// Runs one filter after the other.
#[inline(always)]
fn process_pair<S: Simd>(simd: S, filters: &mut [Filter; 2], piece: &mut Pair) {
    if filters.iter().any(|filter| filter.is_gliding() || filter.amount.rests_at(0.0)) {
        for filter in filters {
            filter.process(simd, piece);
        }
        return;
    }
    // Each frame waits for the state from the one before, and in one loop the two waits overlap.
    let (mut first, mut second) = (filters[0].start(simd), filters[1].start(simd));
    let [left, right] = piece;
    for frame in left.iter_mut().zip(right.iter_mut()) {
        write(second.tick(first.tick(read(simd, &frame))), frame);
    }
    filters[0].stop(first);
    filters[1].stop(second);
}

#[inline(always)]
fn read<S: Simd>(simd: S, (left, right): &(&mut f32, &mut f32)) -> f32x4<S> {
    f32x4::splat(simd, **left).zip_low(f32x4::splat(simd, **right))
}

#[inline(always)]
fn write<S: Simd>(sides: f32x4<S>, (left, right): (&mut f32, &mut f32)) {
    (*left, *right) = (sides[0], sides[1]);
}

/// Arranged so that each new state is two operations from the old one.
struct Design<S: Simd> {
    band_decay: f32x4<S>,
    cross_gain: f32x4<S>,
    low_gain: f32x4<S>,
    /// Of the input, and of the sum of the old and new state of each integrator.
    output: [f32x4<S>; 3],
}

impl<S: Simd> Design<S> {
    #[inline(always)]
    fn new(simd: S, cut: Cut, pitch: f32, amount: f32) -> Self {
        let cutoff = pitch.exp();
        let scale = 2.0 / (1.0 + cutoff * (cutoff + SQRT_2));
        let output = match cut {
            Cut::Low => [1.0, -amount * SQRT_2 / 2.0, -amount / 2.0],
            Cut::High => [1.0 - amount, 0.0, amount / 2.0],
        };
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
struct Running<S: Simd> {
    design: Design<S>,
    band: f32x4<S>,
    low: f32x4<S>,
}

impl<S: Simd> Running<S> {
    #[inline(always)]
    fn tick(&mut self, input: f32x4<S>) -> f32x4<S> {
        let Design { band_decay, cross_gain, low_gain, output } = self.design;
        let (old_band, old_low) = (self.band, self.low);
        let excess = input - old_low;
        self.band = cross_gain.mul_add(excess, band_decay * old_band);
        self.low = low_gain.mul_add(excess, cross_gain.mul_add(old_band, old_low));
        let without_low = output[1].mul_add(old_band + self.band, output[0] * input);
        output[2].mul_add(old_low + self.low, without_low)
    }
}
