//! The peers that run as programs of their own, from the drivers in `peers/`.
//!
//! A driver takes a folder, the buffer size, the frames of a timed pass and the number of passes.
//! The folder holds `response` and `input` as raw floats, left then right. The driver writes
//! `output` likewise, and prints the CPU seconds of its fastest pass and, if it can tell, the
//! seconds of its slowest callback and its bytes.

use std::{
    ffi::OsString,
    fs,
    path::{Path, PathBuf},
    process::Command,
};

use anyhow::{Context, Result, ensure};
use tempfile::TempDir;

use crate::{
    RATE,
    timing::{Cost, PASSES, PEER_BOUND_DB, Trial},
};

pub struct Driver {
    folder: TempDir,
    words: Vec<OsString>,
}

pub fn script(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("peers").join(name)
}

pub fn python() -> Result<OsString> {
    std::env::var_os("APSE_PYTHON").context("there is no Python environment")
}

impl Driver {
    pub fn zita() -> Result<Self> {
        let folder = tempfile::tempdir()?;
        let program = folder.path().join("zita");
        let mut compiler = Command::new("c++");
        compiler.arg("-O2").arg(script("zita.cpp")).arg("-o").arg(&program);
        let built = compiler.args(["-lzita-convolver", "-lpthread"]).output();
        ensure!(
            built.is_ok_and(|built| built.status.success()),
            "it needs g++ and libzita-convolver-dev"
        );
        Ok(Self { folder, words: vec![program.into()] })
    }

    pub fn juce() -> Result<Self> {
        Ok(Self { folder: tempfile::tempdir()?, words: vec![python()?, script("juce.py").into()] })
    }

    pub fn measure(
        &self,
        response: &[Vec<f32>],
        trial: &Trial,
        buffer: usize,
        frames: usize,
    ) -> Result<Cost> {
        let folder = self.folder.path();
        for (name, channels) in [("response", response), ("input", &trial.input[..])] {
            fs::write(
                folder.join(name),
                Vec::from_iter(channels.iter().flatten().flat_map(|x| x.to_ne_bytes())),
            )?;
        }
        let mut driver = Command::new(&self.words[0]);
        driver
            .args(&self.words[1..])
            .arg(folder)
            .args([buffer, frames, PASSES].map(|n| n.to_string()));
        let result = driver.output()?;
        ensure!(result.status.success(), "{}", String::from_utf8_lossy(&result.stderr));

        let output = fs::read(folder.join("output"))?;
        let mut output: Vec<_> =
            output.as_chunks().0.iter().map(|&x| f32::from_ne_bytes(x)).collect();
        // JUCE normalises the IR.
        let gain = trial.gain_for(&output);
        output.iter_mut().for_each(|sample| *sample *= gain);
        trial.check_output(&output, PEER_BOUND_DB)?;

        let printed = String::from_utf8(result.stdout)?;
        let mut figures = printed.split_whitespace().filter_map(|word| word.parse::<f64>().ok());
        let load = figures.next().context("it printed no time")? * RATE as f64 / frames as f64;
        Ok(Cost { load, slowest_seconds: figures.next(), bytes: figures.next() })
    }
}
