//! `cargo xtask cross`: what can be checked for other platforms from Debian alone.
//!
//! Debian's compiler comes with the standard library's source, which is built for each target.

use std::{path::Path, process::Command};

use anyhow::{Result, ensure};

use crate::project::{self, Project, is_installed};

const PACKAGES: &str =
    "rustc-web cargo-web rust-web-src qemu-user gcc-aarch64-linux-gnu libc6-dev-arm64-cross";
const LINKER: &str = "aarch64-linux-gnu-gcc";

pub fn run(project: &Project) -> Result<()> {
    ensure!(
        Path::new("/usr/bin/cargo").exists()
            && is_installed("qemu-aarch64")
            && is_installed(LINKER),
        "this needs, on Debian 12: sudo apt-get install {PACKAGES}"
    );
    let debian_cargo = |task: &str, target: &str| {
        let mut cargo = Command::new("/usr/bin/cargo");
        cargo.args([task, "-Zbuild-std", "--locked", "--target", target]);
        cargo.envs([("RUSTC", "/usr/bin/rustc"), ("RUSTC_BOOTSTRAP", "1")]);
        cargo.env("CARGO_TARGET_DIR", project.target.join("cross"));
        cargo
    };
    for target in ["x86_64-pc-windows-msvc", "aarch64-apple-darwin"] {
        project::run(debian_cargo("check", target).args([
            "-p",
            "apse-plugin",
            "-p",
            "apse-cli",
            "-p",
            "xtask",
        ]))?;
    }
    let mut test = debian_cargo("test", "aarch64-unknown-linux-gnu");
    test.env("CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER", LINKER);
    test.env(
        "CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUNNER",
        "qemu-aarch64 -L /usr/aarch64-linux-gnu",
    );
    // Emulation is slow, so it is a few cases of the tests that reach every kernel.
    test.env("PROPTEST_CASES", "10");
    let tests = ["any_plan_is_exact", "at_every_simd_level", "after_a_reset", "general_operator"];
    project::run(test.args(["-p", "apse-convolve", "--tests", "--"]).args(tests))
}
