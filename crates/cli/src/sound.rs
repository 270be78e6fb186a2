//! The options that choose an IR and its settings, and `apse preset`, which saves that choice.

use std::{fmt::Write as _, io::Write, path::PathBuf};

use anyhow::{Context, Result, ensure};
use apse_ir::{Space, Track};
use apse_reverb::{Param, Preset, Source};
use clap::builder::{PossibleValuesParser, TypedValueParser};

use crate::{
    ir_args::JoinArg,
    output::{PendingFile, Protected},
    report,
};

#[derive(clap::Args)]
pub struct Sound {
    /// An impulse response file
    #[arg(short = 'r', long = "ir", value_name = "IR_FILE", group = "source")]
    ir: Option<PathBuf>,
    #[command(flatten)]
    join: JoinArg,
    /// A built-in space [default: concert-hall]
    #[arg(long, value_name = "NAME", group = "source", ignore_case = true, hide_possible_values = true, value_parser = space_parser())]
    space: Option<&'static Space>,
    /// A .vstpreset file
    #[arg(long, value_name = "FILE", group = "source")]
    preset: Option<PathBuf>,
    /// Set a parameter; may repeat
    #[arg(long, value_name = "ID=VALUE", value_parser = parse_setting, long_help = settings_help())]
    set: Vec<(Param, f32)>,
}

impl Sound {
    /// Loads the IR, and tells the user what they should know about it.
    pub fn load(&self) -> Result<Preset> {
        let mut preset = Preset::default();
        if let Some(path) = &self.ir {
            preset.source = Source::of_file(path, self.join.load(path)?);
        } else if let Some(space) = self.space {
            preset.source = Source::Space(space);
        } else if let Some(path) = &self.preset {
            let read = || anyhow::Ok(Preset::from_vstpreset(&std::fs::read(path)?)?);
            preset = read().with_context(|| path.display().to_string())?;
        }
        self.set.iter().for_each(|&(param, value)| preset.settings.set(param, value));
        if let Source::File(_) = preset.source {
            let response =
                preset.source.response_with(&preset.settings.ir_options(Track::Stereo), 0);
            report::remarks(preset.source.warnings(), response.note());
        }
        Ok(preset)
    }

    pub fn files(&self) -> Protected {
        Protected::new(self.preset.clone(), self.ir.as_deref())
    }
}

fn space_parser() -> impl TypedValueParser<Value = &'static Space> {
    let value = |space: &Space| clap::builder::PossibleValue::new(space.id).alias(space.name);
    PossibleValuesParser::new(Space::ALL.iter().map(value))
        .try_map(|name| Space::find(&name).context("no such space"))
}

fn parse_setting(text: &str) -> Result<(Param, f32)> {
    let (id, value) = text.split_once('=').context("write it as id=value, such as mix=40")?;
    let param = Param::from_id(id.trim()).with_context(|| {
        let ids: Vec<_> = Param::all().map(|param| param.spec().id).collect();
        format!("there is no parameter '{id}'; there are {}", ids.join(", "))
    })?;
    let spec = param.spec();
    let value = spec.parse(value).filter(|value| spec.range().contains(value));
    Ok((param, value.with_context(|| format!("{id} takes {}", spec.values()))?))
}

fn settings_help() -> String {
    let mut help = "Set a parameter; may repeat\n".to_owned();
    for spec in Param::all().map(Param::spec) {
        let _ =
            write!(help, "\n{:<14} {} [{}]", spec.id, spec.values(), spec.display(spec.default));
    }
    help
}

/// Write a VST3 preset with the IR inside, for any host
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  apse preset -o hall.vstpreset -r hall.wav --set mix=100 --set predelay=20"
)]
pub struct PresetArgs {
    /// The .vstpreset file to write
    #[arg(short, long)]
    output: PathBuf,
    #[command(flatten)]
    sound: Sound,
}

pub fn write_preset(args: &PresetArgs) -> Result<()> {
    args.sound.files().check(&args.output)?;
    let preset = args.sound.load()?;
    if let Source::File(file) = &preset.source {
        let path = file.path().display();
        ensure!(file.stored_bytes().is_some(), "{path}: it is too large to store in a preset");
    }
    let mut file = PendingFile::create(&args.output)?;
    file.write_all(&preset.to_vstpreset())?;
    file.commit()
}
