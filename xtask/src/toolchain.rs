//! Building for other systems from Debian alone.
//!
//! Debian's compiler comes with the standard library's source, which is built for each target.

use std::{
    path::{Path, PathBuf},
    process::Command,
};

use crate::project::Project;

pub const PACKAGES: [&str; 3] = ["rustc-web", "cargo-web", "rust-web-src"];

pub fn target_folder(project: &Project) -> PathBuf {
    project.target.join("cross")
}

/// `words` begin with Cargo's task, and are separated by spaces.
pub fn cross_cargo(project: &Project, target: &str, words: &str) -> Command {
    let (mut cargo, mut words) =
        (Command::new(Path::new("/usr/bin/cargo")), words.split_whitespace());
    cargo.args(words.next()).args(["-Zbuild-std", "--locked", "--target", target]).args(words);
    cargo.envs([("RUSTC", "/usr/bin/rustc"), ("RUSTC_BOOTSTRAP", "1")]);
    cargo.env("CARGO_TARGET_DIR", target_folder(project));
    cargo
}
