//! The macOS build: one binary for Intel and Apple Silicon, signed ad hoc. It runs only on a Mac.

use std::{path::PathBuf, process::Command};

use anyhow::Result;

use crate::project::{self, Bundles, PRODUCTS, Project, cargo};

const TARGETS: [&str; 2] = ["x86_64-apple-darwin", "aarch64-apple-darwin"];

/// Returns the bundles and the command.
pub fn build(project: &Project) -> Result<(Bundles, PathBuf)> {
    project::run(Command::new("rustup").args(["target", "add"]).args(TARGETS))?;
    for target in TARGETS {
        project::run(cargo(&format!("build --release --locked {PRODUCTS} --target")).arg(target))?;
    }
    let (bundles, command) =
        (project::bundle(&project.target, &[], true)?, project.target.join("bundled/apse"));
    let halves = TARGETS.map(|target| project.target.join(target).join("release/apse"));
    project::run(Command::new("lipo").arg("-create").args(halves).arg("-output").arg(&command))?;
    // The bundler signs too, but only warns if that fails.
    for item in ["clap", "vst3"]
        .map(|format| bundles.of_format(format))
        .as_flattened()
        .iter()
        .chain([&command])
    {
        project::run(Command::new("codesign").args(["--force", "--sign", "-"]).arg(item))?;
        project::run(Command::new("codesign").args(["--verify", "--strict"]).arg(item))?;
    }
    Ok((bundles, command))
}
