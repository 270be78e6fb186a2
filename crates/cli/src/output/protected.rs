//! The files that a command reads, and so must not write.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use apse_ir::FileSets;
use same_file::is_same_file;

pub struct Protected(Vec<PathBuf>);

impl Protected {
    /// The other files of the IR's set are read too.
    pub fn new(files: impl IntoIterator<Item = PathBuf>, ir: Option<&Path>) -> Self {
        let set = ir.and_then(|ir| FileSets::beside(ir).of(ir).ok()?).map(|set| set.files);
        Self(
            files
                .into_iter()
                .chain(ir.map(Path::to_owned))
                .chain(set.unwrap_or_default())
                .collect(),
        )
    }

    pub fn and(mut self, files: &[PathBuf]) -> Self {
        self.0.extend_from_slice(files);
        self
    }

    pub fn check(&self, output: &Path) -> Result<()> {
        let is_output =
            |file: &PathBuf| file.is_file() && is_same_file(file, output).unwrap_or(false);
        let is_input = output.is_file() && self.0.iter().any(is_output);
        ensure!(!is_input, "{}: it is also an input; choose another output", output.display());
        Ok(())
    }
}
