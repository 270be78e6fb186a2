//! The peers that run as programs of their own, from the drivers in `peers/`.
//!
//! A driver takes a folder, the buffer size, the frames of a timed pass, the number of passes, a
//! setting, which is 0 to have it find its fastest, and the number of paths. The folder holds
//! `response` and `input` as raw floats, left then right. The driver writes `output` likewise. It
//! prints the CPU seconds of its fastest pass, the seconds of its slowest callback, its bytes and its
//! setting.
//!
//! More than two paths are a matrix: for each output, the path from the left and that from the
//! right. `output` is then the first output and the last.

use std::{
    ffi::OsString,
    fs,
    path::{Path, PathBuf},
    process::Command,
};

use anyhow::{Context, Result, bail, ensure};
use tempfile::TempDir;

use crate::{
    RATE,
    timing::{Cost, PASS_FRAMES, PASSES, PEER_BOUND_DB, Trial},
};

pub struct Driver {
    pub name: String,
    folder: TempDir,
    program: PathBuf,
}

pub fn script(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("peers").join(name)
}

pub fn python() -> Result<OsString> {
    std::env::var_os("APSE_PYTHON").context("there is no Python environment")
}

impl Driver {
    /// Those of `--peer`, and those that are installed.
    pub fn all(more: &[String]) -> Result<Vec<Self>> {
        let installed = [Self::zita(), Self::afir()].into_iter();
        let installed =
            installed.filter_map(|peer| peer.inspect_err(|why| println!("Left out: {why}")).ok());
        more.iter().map(|text| Self::named(text)).chain(installed.map(Ok)).collect()
    }

    fn zita() -> Result<Self> {
        Self::build("zita-convolver", "zita.cpp", "-lzita-convolver", "libzita-convolver-dev")
    }

    fn afir() -> Result<Self> {
        Self::build("FFmpeg afir", "afir.cpp", "-lavfilter -lavutil", "libavfilter-dev")
    }

    /// From `NAME=PROGRAM`.
    fn named(text: &str) -> Result<Self> {
        let (name, program) = text.split_once('=').context("write a peer as NAME=PROGRAM")?;
        Ok(Self { name: name.to_owned(), folder: tempfile::tempdir()?, program: program.into() })
    }

    fn build(name: &str, source: &str, libraries: &str, package: &str) -> Result<Self> {
        let folder = tempfile::tempdir()?;
        let program = folder.path().join("driver");
        let mut compiler = Command::new("c++");
        compiler.args(["-O2", "-pthread", "-o"]).arg(&program).arg(script(source));
        let built = compiler.args(libraries.split(' ')).output();
        ensure!(built.is_ok_and(|built| built.status.success()), "{name} needs g++ and {package}");
        Ok(Self { name: name.to_owned(), folder, program })
    }

    pub fn measure(
        &self,
        response: &[Vec<f32>],
        trial: &Trial,
        buffer: usize,
        setting: Option<usize>,
    ) -> Result<Cost> {
        let folder = self.folder.path();
        for (name, channels) in [("response", response), ("input", &trial.input[..])] {
            fs::write(
                folder.join(name),
                Vec::from_iter(channels.iter().flatten().flat_map(|x| x.to_ne_bytes())),
            )?;
        }
        let mut driver = Command::new(&self.program);
        let numbers = [buffer, PASS_FRAMES, PASSES, setting.unwrap_or(0), response.len()];
        driver.arg(folder).args(numbers.map(|number| number.to_string()));
        let result = driver.output()?;
        ensure!(result.status.success(), "{}", String::from_utf8_lossy(&result.stderr));

        let output = fs::read(folder.join("output"))?;
        let mut output: Vec<_> =
            output.as_chunks().0.iter().map(|&x| f32::from_ne_bytes(x)).collect();
        // A peer may have a gain of its own.
        let gain = trial.gain_for(&output);
        output.iter_mut().for_each(|sample| *sample *= gain);
        trial.check_output(&output, PEER_BOUND_DB)?;

        let printed = String::from_utf8(result.stdout)?;
        let figures: Vec<f64> =
            printed.split_whitespace().map(str::parse).collect::<Result<_, _>>()?;
        let [seconds, slowest_seconds, bytes, setting] = figures[..] else {
            bail!("it printed {printed}")
        };
        let load = seconds * RATE as f64 / PASS_FRAMES as f64;
        Ok(Cost { load, slowest_seconds, bytes, setting: Some(setting as usize) })
    }
}
