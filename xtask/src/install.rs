//! `cargo xtask install`

use anyhow::{Context, Result};

use crate::project::{Project, copy_into};

pub fn run(project: &Project) -> Result<()> {
    let (bundles, _) = project.build()?;
    let home = dirs::home_dir().context("there is no home folder")?;
    let folders = match std::env::consts::OS {
        "windows" => {
            let local = dirs::data_local_dir().context("there is no local AppData folder")?;
            ["CLAP", "VST3"].map(|format| local.join("Programs").join("Common").join(format))
        }
        "macos" => ["CLAP", "VST3"].map(|format| home.join("Library/Audio/Plug-Ins").join(format)),
        _ => [".clap", ".vst3"].map(|folder| home.join(folder)),
    };
    for (format, folder) in ["clap", "vst3"].into_iter().zip(&folders) {
        for bundle in bundles.of_format(format) {
            println!("Installed {}", copy_into(&bundle, folder)?.display());
        }
    }
    Ok(())
}
