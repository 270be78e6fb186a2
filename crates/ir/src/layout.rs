//! From a recording's channels to the paths of a stereo reverb.

use std::{f32::consts::SQRT_2, sync::OnceLock};

use crate::{Analysis, Arrangement, Audio, Recording, Side};

/// How far to each side the two virtual cardioids point when B-format is decoded.
const MICROPHONE_DEGREES: f32 = 60.0;

/// How the user wants a file's channels used.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Layout {
    /// As the header, the name and the number of channels suggest.
    #[default]
    Auto,
    /// The first two channels of the chosen file.
    Stereo,
    /// Four channels as LL, LR, RL, RR.
    TrueStereo,
    /// Four channels as first-order Ambisonics.
    BFormat,
}

/// An IR whose channels have a meaning, at its own rate and not yet shaped.
#[derive(Debug)]
pub struct Response {
    audio: Audio,
    layout: &'static str,
    note: Option<String>,
    analysis: OnceLock<Analysis>,
}

impl Response {
    pub(crate) fn new(audio: Audio) -> Self {
        let layout = match audio.channels.len() {
            1 => "mono",
            2 => "stereo",
            _ => "true-stereo",
        };
        Self { audio, layout, note: None, analysis: OnceLock::new() }
    }

    /// One channel (mono), two (left, right) or four (LL, LR, RL, RR: input, then output).
    pub fn audio(&self) -> &Audio {
        &self.audio
    }

    /// What was chosen: `mono`, `stereo`, `true-stereo` or `b-format`.
    pub fn layout(&self) -> &'static str {
        self.layout
    }

    /// What the user should know about that choice.
    pub fn note(&self) -> Option<&str> {
        self.note.as_deref()
    }

    /// The room measures, computed on first use.
    pub fn analysis(&self) -> &Analysis {
        self.analysis.get_or_init(|| Analysis::of(&self.audio))
    }
}

impl Recording {
    /// Chooses the paths. A layout that the file cannot have falls back to `Auto`, with a note.
    pub fn lay_out(&self, layout: Layout) -> Response {
        use Arrangement::{Ambix, BFormat, Pair, TrueStereo, Unmarked};

        let count = self.audio.channels.len();
        let noted = |response, note: &str| Response { note: Some(note.to_owned()), ..response };
        match (layout, self.arrangement) {
            (Layout::Stereo, Pair(Side::Left)) => self.pick(0..count / 2),
            (Layout::Stereo, Pair(Side::Right)) => self.pick(count / 2..count),
            (Layout::Stereo, _) => self.pick(0..count.min(2)),
            (Layout::TrueStereo, _) if count == 4 => self.pick(0..4),
            (Layout::BFormat | Layout::Auto, Ambix) => self.decode_b_format(1.0, 3, 1),
            (Layout::BFormat, Unmarked(4..)) | (Layout::BFormat | Layout::Auto, BFormat) => {
                self.decode_b_format(SQRT_2, 1, 2)
            }
            (Layout::TrueStereo | Layout::BFormat, _) => {
                let automatic = self.lay_out(Layout::Auto);
                let note = format!("The chosen layout does not fit; read as {}.", automatic.layout);
                noted(automatic, &note)
            }
            (Layout::Auto, Unmarked(..=2) | TrueStereo) => self.pick(0..count),
            (Layout::Auto, Unmarked(4)) => noted(
                self.pick(0..4),
                "Four channels, read as true stereo (LL, LR, RL, RR). If the file is Ambisonic, \
                 set the layout to b-format.",
            ),
            (Layout::Auto, Unmarked(channels)) => {
                noted(self.pick(0..2), &format!("{channels} channels; the front pair is used."))
            }
            (Layout::Auto, Pair(_)) => noted(
                self.pick(0..count),
                "Both files of an L/R pair are loaded. For one alone, set the layout to stereo.",
            ),
        }
    }

    fn pick(&self, channels: std::ops::Range<usize>) -> Response {
        Response::new(Audio { channels: self.audio.channels[channels].to_vec(), ..self.audio })
    }

    fn decode_b_format(&self, w_gain: f32, x: usize, y: usize) -> Response {
        let [w, x, y] = [0, x, y].map(|channel| &self.audio.channels[channel]);
        let cardioid = |degrees: f32| {
            let (left, front) = degrees.to_radians().sin_cos();
            let frames = w.iter().zip(x).zip(y);
            frames.map(|((w, x), y)| 0.5 * (w_gain * w + front * x + left * y)).collect()
        };
        let channels = vec![cardioid(MICROPHONE_DEGREES), cardioid(-MICROPHONE_DEGREES)];
        Response { layout: "b-format", ..Response::new(Audio { channels, ..self.audio }) }
    }
}
