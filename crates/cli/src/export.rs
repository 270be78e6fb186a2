//! `apse export`: the shaped IR as a file.

use std::path::PathBuf;

use anyhow::Result;

use crate::{
    channels::ChannelsArg,
    output, report,
    sound::{SPACE_RATE, Sound},
};

/// Write the shaped IR, for another convolver or a pedal
#[derive(clap::Args)]
#[command(after_help = "Examples:
  apse export -o spring.wav --space spring --set decay=70
  apse export -o pedal.wav -r cabinet.wav --set end=50 --rate 44100 --bits 24
  apse export -o hall-5.1.wav --channels 5.1")]
pub struct Args {
    /// The file to write. Four paths are in the order LL, LR, RL, RR
    #[arg(short, long)]
    output: PathBuf,
    #[command(flatten)]
    sound: Sound,
    #[command(flatten)]
    channels: ChannelsArg,
    /// The sample rate [default: that of the IR file, or 48000]
    #[arg(long, value_name = "HZ", value_parser = clap::value_parser!(u32).range(1000..=768_000))]
    rate: Option<u32>,
    #[command(flatten)]
    format: output::Format,
}

pub fn run(args: &Args) -> Result<()> {
    args.sound.files().check(&args.output)?;
    let track = args.channels.track();
    let preset = args.sound.load(track)?;
    let export =
        preset.export(track, args.rate.or(preset.source.sample_rate()).unwrap_or(SPACE_RATE));
    export.notes.iter().for_each(|note| report::remarks(&[], Some(note)));
    match track.surround() {
        Some(_) => output::write_all_for(track, &args.output, &args.format, &export.audio),
        None => output::write_all(&args.output, &args.format, &export.audio),
    }
}
