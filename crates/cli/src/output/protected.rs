//! The files that a command reads, and so must not write.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use apse_ir::{PairName, folder_of};
use same_file::is_same_file;

pub struct Protected {
    files: Vec<PathBuf>,
    /// Its L/R partner is read too.
    ir: Option<PathBuf>,
}

impl Protected {
    pub fn new(files: impl IntoIterator<Item = PathBuf>, ir: Option<&Path>) -> Self {
        let ir = ir.map(Path::to_owned);
        Self { files: files.into_iter().chain(ir.clone()).collect(), ir }
    }

    pub fn and(mut self, files: &[PathBuf]) -> Self {
        self.files.extend_from_slice(files);
        self
    }

    pub fn check(&self, output: &Path) -> Result<()> {
        let same = |a: &Path, b: &Path| is_same_file(a, b).unwrap_or(false);
        let is_partner = |ir: &PathBuf| {
            let keys = |path| PairName::readings(path).into_iter().map(|name| name.key);
            same(folder_of(ir), folder_of(output))
                && keys(ir).any(|key| keys(output).any(|k| k == key))
        };
        let is_input = output.is_file()
            && (self.files.iter().any(|file| file.is_file() && same(file, output))
                || self.ir.iter().any(is_partner));
        ensure!(!is_input, "{}: it is also an input; choose another output", output.display());
        Ok(())
    }
}
