//! Writing audio files of any length.

mod flac;
mod pending;
mod protected;
mod wav;

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use apse_ir::{Audio, Track};

use self::{flac::Flac, wav::Wav};
pub use self::{
    pending::{PendingFile, clean_up_on_signals},
    protected::Protected,
};
use crate::report;

#[derive(clap::Args)]
pub struct Format {
    /// The kind of file [default: flac if the output's name ends in .flac, else wav]
    #[arg(long)]
    format: Option<Container>,
    /// The kind of sample; 16 is dithered [default: float for WAV, 24 for FLAC]
    #[arg(long)]
    bits: Option<Bits>,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Container {
    Wav,
    Flac,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Bits {
    #[value(name = "16")]
    Sixteen = 16,
    #[value(name = "24")]
    TwentyFour = 24,
    #[value(alias = "32")]
    Float = 32,
}

impl Format {
    pub fn extension(&self) -> &'static str {
        if self.format == Some(Container::Flac) { "flac" } else { "wav" }
    }
}

enum Encoder {
    Wav(Wav),
    Flac(Box<Flac>),
}

/// The file appears under its name only once [`Writer::finish`] succeeds.
pub struct Writer {
    path: PathBuf,
    encoder: Encoder,
    bits: Bits,
    dither: fastrand::Rng,
    peak: f32,
    /// Interleaved. For float output these are the bits of the floats.
    words: Vec<i32>,
}

impl Writer {
    /// For the outputs of `track`.
    pub fn create(path: &Path, format: &Format, sample_rate: u32, track: Track) -> Result<Self> {
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        let container = match (format.format, extension.as_str()) {
            (Some(container), _) => container,
            (None, "flac") => Container::Flac,
            (None, "aif" | "aiff" | "caf" | "m4a" | "mp3" | "ogg" | "opus") => {
                bail!("{}: only WAV and FLAC files can be written", path.display())
            }
            (None, _) => Container::Wav,
        };
        let default = if container == Container::Wav { Bits::Float } else { Bits::TwentyFour };
        let bits = format.bits.unwrap_or(default);
        let file = PendingFile::create(path)?;
        let encoder = match container {
            Container::Wav => Encoder::Wav(Wav::new(file, sample_rate, track, bits)?),
            Container::Flac => {
                let flac = Flac::new(file, sample_rate, track.outputs(), bits);
                Encoder::Flac(Box::new(flac.with_context(|| path.display().to_string())?))
            }
        };
        // Seeded, so that the same command writes the same file.
        let dither = fastrand::Rng::with_seed(1);
        Ok(Self { path: path.to_owned(), encoder, bits, dither, peak: 0.0, words: Vec::new() })
    }

    pub fn write(&mut self, audio: &Audio) -> Result<()> {
        self.peak = self.peak.max(audio.peak());
        self.words.resize(audio.frames() * audio.channels.len(), 0);
        let full_scale = 2f32.powi(self.bits as i32 - 1);
        let round = |steps: f32| steps.round().clamp(-full_scale, full_scale - 1.0) as i32;
        for (index, channel) in audio.channels.iter().enumerate() {
            let frames = self.words.chunks_exact_mut(audio.channels.len());
            let pairs = frames.map(|frame| &mut frame[index]).zip(channel);
            match self.bits {
                Bits::Float => pairs.for_each(|(word, x)| *word = x.to_bits() as i32),
                Bits::TwentyFour => pairs.for_each(|(word, x)| *word = round(x * full_scale)),
                Bits::Sixteen => pairs.for_each(|(word, x)| {
                    *word = round(x * full_scale + self.dither.f32() - self.dither.f32());
                }),
            }
        }
        match &mut self.encoder {
            Encoder::Wav(wav) => wav.write(&self.words),
            Encoder::Flac(flac) => flac.write(&self.words),
        }
    }

    pub fn finish(self) -> Result<()> {
        let path = self.path.display();
        anyhow::ensure!(self.peak.is_finite(), "{path}: the result is too loud to represent");
        match self.encoder {
            Encoder::Wav(wav) => wav.finish()?.commit()?,
            Encoder::Flac(flac) => flac.finish()?.commit()?,
        }
        // Scaling to a peak of exactly 1 may round a hair above it.
        if self.peak > 1.000_001 {
            let fate =
                if self.bits == Bits::Float { "will clip when played" } else { "is clipped" };
            let over = 20.0 * self.peak.log10();
            report::warning(format!("{path} peaks at +{over:.1} dB and {fate}"));
        }
        Ok(())
    }
}

/// Writes audio that is all in memory.
pub fn write_all(path: &Path, format: &Format, audio: &Audio) -> Result<()> {
    write_all_for(Track::Discrete(audio.channels.len()), path, format, audio)
}

/// The same for channels that are the outputs of `track`.
pub fn write_all_for(track: Track, path: &Path, format: &Format, audio: &Audio) -> Result<()> {
    let mut writer = Writer::create(path, format, audio.sample_rate, track)?;
    writer.write(audio)?;
    writer.finish()
}
