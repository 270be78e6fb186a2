//! The signal chain.
//!
//! ```text
//! input ─┬─ gate ─ pre-delay ─ convolve and damp ─ cuts ─ EQ ─ motion ─ width ─ levels ─ duck ─┐
//!        └──────────────────────────────── dry ──────────────────────────────────────────────── mixer ─ output
//! ```
//!
//! After [`Reverb::with_map`] nothing here allocates, frees, locks or waits. A neutral control is
//! skipped. Once the tail has ended the whole chain sleeps, and controls jump instead of gliding,
//! so that a sound after silence meets its settings from its first frame.

mod band;
mod damper;
mod duck;
mod eq;
mod filter;
mod gate;
mod levels;
mod mixer;
mod motion;
mod predelay;
mod prediction;
mod ramp;
mod svf;
mod width;

use apse_ir::{Audio, ChannelMap, MAX_CHANNELS};
use arrayvec::ArrayVec;
use fearless_simd::{Level, Simd, dispatch};

use self::{
    damper::Damper, duck::Duck, eq::Eq, filter::Filters, gate::Gate, levels::Levels, mixer::Mixer,
    motion::Motion, predelay::Predelay, width::Width,
};
use crate::{
    Changer, Param, Settings, Setup,
    convolution::Convolution,
    piece::{PIECE_FRAMES, Piece},
};

const SMOOTHING_SECONDS: f64 = 0.02;
/// −400 dB. Anything smaller would turn into slow denormal numbers on its way through.
const QUIETEST: f32 = 1e-20;
/// +120 dB. With the limit on an IR's peak, no sum can then overflow.
const LOUDEST: f32 = 1e6;

/// The whole reverb, for an audio thread.
pub struct Reverb {
    level: Level,
    inputs: usize,
    outputs: usize,
    /// What the controls were last aimed at: the settings and the tempo.
    aimed: Option<(Settings, Option<f64>)>,
    /// Frames since the last sound came in. `None` while asleep.
    silent_frames: Option<usize>,
    gate: Gate,
    predelay: Predelay,
    damper: Damper,
    convolution: Convolution,
    filters: Filters,
    eq: Eq,
    motion: Motion,
    width: Width,
    levels: Levels,
    duck: Duck,
    mixer: Mixer,
    dry: Piece,
    /// After the gate, the pre-delay and the damper, for those that are at work.
    sends: [Piece; 3],
    wet: Piece,
    peaks: Option<[[f32; MAX_CHANNELS]; 2]>,
}

impl Reverb {
    /// `response` is at the rate of `setup`, and `map` is for its track: the two fields of a
    /// [`Shaped`](apse_ir::Shaped). A response with no frames is silent.
    pub fn with_map(setup: Setup, response: &Audio, map: &ChannelMap) -> (Self, Changer) {
        let (convolution, changer) = Convolution::new(setup, response, map);
        let reverb = Self {
            level: simd_level(),
            inputs: setup.inputs(),
            outputs: setup.outputs(),
            aimed: None,
            silent_frames: None,
            gate: Gate::new(setup),
            predelay: Predelay::new(setup),
            damper: Damper::new(setup),
            eq: Eq::new(setup),
            convolution,
            filters: Filters::new(setup),
            motion: Motion::new(setup),
            width: Width::new(setup),
            levels: Levels::new(setup),
            duck: Duck::new(setup),
            mixer: Mixer::new(setup),
            dry: Piece::new(setup.outputs()),
            sends: [(); 3].map(|()| Piece::new(setup.inputs())),
            wet: Piece::new(setup.outputs()),
            peaks: None,
        };
        (reverb, changer)
    }

    /// Forgets all input, so that what follows is the same as from a new reverb.
    pub fn reset(&mut self) {
        self.silent_frames = None;
        self.convolution.reset();
        self.motion.rewind();
        self.duck.restart();
    }

    /// For how long the output goes on after the input, with the settings last processed.
    pub fn tail_frames(&self) -> usize {
        self.predelay.tail_frames()
            + self.convolution.tail_frames()
            + self.filters.tail_frames()
            + self.eq.tail_frames()
            + self.motion.tail_frames()
    }

    /// Whether the tail has ended, so that silence costs nothing.
    pub fn is_at_rest(&self) -> bool {
        self.silent_frames.is_none()
    }

    /// The peaks of the input and of the reverb since the last call. Measuring them costs a little,
    /// so it goes on only while `keep_measuring`.
    pub fn take_peaks(&mut self, keep_measuring: bool) -> [f32; 2] {
        let peaks = self.take_channel_peaks(keep_measuring).unwrap_or_default();
        peaks.map(|channels| channels.into_iter().fold(0.0, f32::max))
    }

    /// The same for each channel, or `None` if they have not been measured.
    #[inline]
    pub fn take_channel_peaks(&mut self, keep_measuring: bool) -> Option<[[f32; MAX_CHANNELS]; 2]> {
        if keep_measuring { self.peaks.replace(Default::default()) } else { self.peaks.take() }
    }

    /// Processes a buffer in place, with one slice for each output channel. Only the live
    /// parameters of `settings` are read. `tempo` is in beats per minute, and 120 if unknown.
    pub fn process(&mut self, buffer: &mut [&mut [f32]], settings: &Settings, tempo: Option<f64>) {
        if self.aimed.as_ref().is_none_or(|aimed| (&aimed.0, aimed.1) != (settings, tempo)) {
            self.aim(settings, tempo);
        }
        let Some(buffer @ [_, ..]) = buffer.get_mut(..self.outputs) else { return };
        let frames = buffer[0].len();
        if buffer.iter().any(|channel| channel.len() != frames) {
            return;
        }
        // The first input is also the dry signal of outputs that have none of their own.
        let (inputs, others) = buffer.split_at_mut(self.inputs);
        others.iter_mut().for_each(|channel| channel.copy_from_slice(inputs[0]));
        for start in (0..frames).step_by(PIECE_FRAMES) {
            let (mut piece, span) =
                (ArrayVec::<_, MAX_CHANNELS>::new(), start..frames.min(start + PIECE_FRAMES));
            buffer.iter_mut().for_each(|channel| piece.push(&mut channel[span.clone()]));
            self.process_piece(&mut piece);
        }
    }

    fn aim(&mut self, settings: &Settings, tempo: Option<f64>) {
        let note = |settings: &Settings| settings.get(Param::PredelaySync);
        let keeps_note =
            |(before, _): (Settings, _)| note(&before) == note(settings) && note(settings) != 0.0;
        let follows_tempo = self.aimed.replace((*settings, tempo)).is_some_and(keeps_note);
        self.predelay.aim(settings.predelay_seconds(tempo), follows_tempo);
        self.gate.aim(!(settings.is_on(Param::Bypass) && settings.is_on(Param::Trails)));
        self.damper.aim(settings.damper_db_per_second());
        self.eq.aim(settings);
        self.filters.aim(settings.unless_off(Param::LowCut), settings.unless_off(Param::HighCut));
        self.motion.aim(settings.share(Param::Motion));
        self.width.aim(settings.share(Param::Width));
        self.levels.aim(settings);
        self.duck.aim(settings.share(Param::Duck));
        self.mixer.aim(settings);
        if self.silent_frames.is_none() {
            self.restart_controls();
        }
    }

    fn restart_controls(&mut self) {
        self.gate.restart();
        self.predelay.restart();
        self.damper.restart();
        self.eq.restart();
        self.filters.restart();
        self.motion.restart();
        self.width.restart();
        self.levels.restart();
        self.duck.skip(0);
        self.mixer.restart();
    }

    fn process_piece(&mut self, buffer: &mut [&mut [f32]]) {
        let frames = buffer[0].len();
        let has_sound = buffer[..self.inputs].iter().any(|channel| has_sound(channel));
        self.silent_frames = match self.silent_frames {
            Some(_) if has_sound => Some(0),
            None if has_sound => {
                self.restart_controls();
                self.convolution.wake();
                Some(0)
            }
            Some(silent) if silent < self.tail_frames() => Some(silent + frames),
            _ => {
                self.convolution.sleep(frames);
                self.motion.skip(frames);
                self.duck.skip(frames);
                None
            }
        };
        if self.silent_frames.is_some() {
            dispatch!(self.level, simd => self.reverberate(simd, buffer));
        }
    }

    /// Inlines the stages, so that their loops are compiled for `simd`.
    #[inline(always)]
    fn reverberate<S: Simd>(&mut self, simd: S, buffer: &mut [&mut [f32]]) {
        let Self { dry, sends: [gated, delayed, weighed], wet, .. } = self;
        for (dry, input) in dry.with_frames(buffer[0].len()).channels_mut().zip(&*buffer) {
            dry.iter_mut().zip(&**input).for_each(|(dry, &input)| *dry = clean(input));
        }
        let mut send = &*dry;
        if !self.gate.is_open() {
            self.gate.process(send, gated);
            send = gated;
        }
        if self.predelay.tail_frames() > 0 {
            self.predelay.process(send, delayed);
            send = delayed;
        }
        if self.damper.is_neutral() {
            self.convolution.process(send, 0, wet);
        } else {
            let exponent = self.damper.weigh(send, weighed);
            self.convolution.process(weighed, exponent, wet);
            self.damper.unweigh(wet);
        }
        self.filters.process(simd, wet);
        self.eq.process(simd, wet);
        self.motion.process(wet);
        self.width.process(wet);
        self.levels.process(wet);
        self.duck.process(dry, wet);
        self.mixer.process(dry, wet, buffer);
        for (peaks, signal) in self.peaks.iter_mut().flatten().zip([dry, wet]) {
            for (peak, samples) in peaks.iter_mut().zip(signal.channels()) {
                *peak = samples.iter().fold(*peak, |peak, x| peak.max(x.abs()));
            }
        }
    }
}

/// The best up to AVX2, so that `APSE_SIMD=avx2` leaves nothing wider in the chain.
fn simd_level() -> Level {
    let best = Level::new();
    #[cfg(target_arch = "x86_64")]
    let best = best.as_avx2().map_or(best, Level::Avx2);
    best
}

/// Whether any sample is more than zero or a denormal number. NaN is: it has to be cleaned.
fn has_sound(samples: &[f32]) -> bool {
    const EXPONENT: u32 = 0x7F80_0000;
    let sounds =
        |samples: &[f32]| samples.iter().fold(0, |bits, x| bits | x.to_bits()) & EXPONENT != 0;
    sounds(&samples[..1]) || sounds(samples)
}

/// NaN, infinity and the vanishingly small become silence.
fn clean(sample: f32) -> f32 {
    let is_usable = (QUIETEST..f32::INFINITY).contains(&sample.abs());
    if is_usable { sample.clamp(-LOUDEST, LOUDEST) } else { 0.0 }
}

/// Ends a recursion's fall towards denormal numbers.
fn flush(state: f32) -> f32 {
    if state.abs() < QUIETEST { 0.0 } else { state }
}
