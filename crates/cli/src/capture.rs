//! `apse sweep` and `apse capture`: measuring a room or a device.

use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow, ensure};
use apse_ir::{Audio, CaptureError};

use crate::{
    input::Input,
    output::{self, Protected},
    report,
};

/// Deconvolution holds the whole recording, several times over.
const LONGEST_RECORDING_SECONDS: usize = 600;

/// Write an exponential sine sweep, to play in a room and record
#[derive(clap::Args)]
#[command(after_help = "Example:\n  apse sweep -o sweep.wav --seconds 20 --silence 8")]
pub struct SweepArgs {
    /// The file to write
    #[arg(short, long)]
    output: PathBuf,
    /// The length of the sweep. Twice as long gives 3 dB less noise
    #[arg(long, default_value_t = 10.0, value_parser = between(1.0, 120.0))]
    seconds: f64,
    /// Seconds of silence after it, for the room to ring out
    #[arg(long, default_value_t = 5.0, value_parser = between(0.0, 60.0))]
    silence: f64,
    /// The sample rate in hertz
    #[arg(long, default_value_t = 48_000, value_parser = clap::value_parser!(u32).range(8000..=384_000))]
    rate: u32,
    #[command(flatten)]
    format: output::Format,
}

/// Turn a recording of the sweep into an IR
#[derive(clap::Args)]
#[command(after_help = "Example:\n  apse capture --sweep sweep.wav -i recording.wav -o room.wav")]
pub struct Args {
    /// The sweep that was played
    #[arg(long)]
    sweep: PathBuf,
    /// The recording, with any number of channels and any delay before the sweep
    #[arg(short, long)]
    input: PathBuf,
    /// The IR file to write
    #[arg(short, long)]
    output: PathBuf,
    #[command(flatten)]
    format: output::Format,
}

/// A parser for a number within limits.
pub fn between(min: f64, max: f64) -> impl Fn(&str) -> Result<f64> + Clone {
    move |text| {
        let number = text.parse().ok().filter(|number| (min..=max).contains(number));
        number.ok_or_else(|| anyhow!("use a number from {min} to {max}"))
    }
}

pub fn write_sweep(args: &SweepArgs) -> Result<()> {
    let sweep = apse_ir::sweep(args.rate, args.seconds, args.silence);
    output::write_all(&args.output, &args.format, &sweep)
}

pub fn run(args: &Args) -> Result<()> {
    Protected::new([args.sweep.clone(), args.input.clone()], None).check(&args.output)?;
    let capture = apse_ir::capture(&read(&args.sweep)?, &read(&args.input)?).map_err(|error| {
        let culprit = if error == CaptureError::UnusableSweep { &args.sweep } else { &args.input };
        anyhow!("{}: {error}", culprit.display())
    })?;
    for warning in &capture.warnings {
        report::warning(format!("{}: {warning}", args.input.display()));
    }
    output::write_all(&args.output, &args.format, &capture.audio)
}

fn read(path: &Path) -> Result<Audio> {
    let mut input = Input::open(path)?;
    let limit = LONGEST_RECORDING_SECONDS * input.format().sample_rate as usize;
    let audio = input.read(limit + 1)?;
    ensure!(
        audio.frames() <= limit,
        "{}: it is longer than {LONGEST_RECORDING_SECONDS} s; cut it down to the sweep and its tail",
        path.display()
    );
    Ok(audio)
}
