//! What a user should know about an IR before judging it by ear.

use std::fmt;

use crate::{Audio, Response, analysis::first_sound, shape::pink_power};

/// A room's own delay is shorter than this, with the microphone within seven metres.
const LATE_SECONDS: f64 = 0.02;
/// After these times from its start, a cabinet has less than this share of its energy left.
const FILTER_REMAINS: [(f64, f64); 2] = [(0.02, 0.025), (0.05, 0.006)];
/// Over the level that pink noise comes out with. A tail of plain noise can reach 6 dB by chance.
const LARGE_DC_DB: f64 = 7.5;
/// So many equal samples in a row at the peak are no accident.
const CLIPPED_RUN: usize = 3;
/// The last twentieth of an IR that has died away is this far below the loudest: 30 dB.
const ENDED_SHARE: f64 = 1e-3;

/// Something about an IR that is likely to be unwanted. It displays as a sentence.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Advice {
    /// Silence comes before its first sound.
    StartsLate {
        /// How much.
        seconds: f64,
    },
    /// It is a cabinet or a filter, and not a room.
    IsFilter,
    /// It amplifies a constant offset.
    PassesDc {
        /// Against the audible band.
        gain_db: f64,
    },
    /// Its peaks are flat.
    Clipped,
    /// It ends before it has died away.
    CutOff,
}

impl fmt::Display for Advice {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::StartsLate { seconds } => {
                write!(f, "This IR starts {:.0} ms late. Align cuts that off.", seconds * 1e3)
            }
            Self::IsFilter => {
                f.write_str("This IR is a cabinet or a filter, so a Mix below 100 % will comb.")
            }
            Self::PassesDc { gain_db } => write!(
                f,
                "This IR is {gain_db:.0} dB louder at 0 Hz than in the audible band. Low Cut removes that."
            ),
            Self::Clipped => f.write_str("This IR is clipped, which has changed its tone."),
            Self::CutOff => f.write_str("This IR stops before it has died away. End fades it out."),
        }
    }
}

impl Response {
    /// About the IR as it is before shaping, most important first.
    pub fn advice(&self) -> Vec<Advice> {
        let audio = self.audio();
        let (start, frames, energy) =
            (first_sound(audio), audio.frames(), audio.energy(0..audio.frames()));
        if energy == 0.0 {
            return Vec::new();
        }
        let seconds = start as f64 / f64::from(audio.sample_rate);
        let is_filter = FILTER_REMAINS.iter().all(|&(after, share)| {
            audio.energy(start + audio.frames_in(after)..frames) < share * energy
        });
        let gain_db = dc_gain_db(audio);
        [
            is_filter.then_some(Advice::IsFilter),
            (seconds > LATE_SECONDS && !self.is_synthesised)
                .then_some(Advice::StartsLate { seconds }),
            (gain_db > LARGE_DC_DB).then_some(Advice::PassesDc { gain_db }),
            (!is_filter && is_cut_off(audio)).then_some(Advice::CutOff),
            is_clipped(audio).then_some(Advice::Clipped),
        ]
        .into_iter()
        .flatten()
        .collect()
    }
}

fn dc_gain_db(audio: &Audio) -> f64 {
    let power = |taps: &Vec<f32>| taps.iter().map(|&tap| f64::from(tap)).sum::<f64>().powi(2);
    let outputs = match audio.channels.len() {
        4 => 2.0,
        count => count as f64,
    };
    10.0 * (audio.channels.iter().map(power).sum::<f64>() / outputs / pink_power(audio)).log10()
}

fn is_cut_off(audio: &Audio) -> bool {
    let (frames, part) = (audio.frames(), audio.frames().div_ceil(20));
    let loudest = (0..frames)
        .step_by(part)
        .map(|start| audio.energy(start..start + part))
        .fold(0.0, f64::max);
    audio.energy(frames - part..frames) > ENDED_SHARE * loudest
}

fn is_clipped(audio: &Audio) -> bool {
    let top = 0.9999 * audio.peak();
    let is_flat = |run: &[f32]| run[0].abs() >= top && run.iter().all(|&sample| sample == run[0]);
    audio.channels.iter().any(|channel| channel.windows(CLIPPED_RUN).any(is_flat))
}
