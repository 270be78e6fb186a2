//! Where the IR comes from.

use std::{path::Path, sync::Arc};

use apse_ir::{IrFile, IrOptions, Response, Space};

use crate::FileSource;

/// A built-in space or a loaded file. Clones are cheap, and equal to their original.
#[derive(Debug, Clone)]
pub enum Source {
    /// Synthesised on demand.
    Space(&'static Space),
    /// Held in memory, so the file itself is no longer needed.
    File(Arc<FileSource>),
}

impl Default for Source {
    fn default() -> Self {
        Self::Space(Space::DEFAULT)
    }
}

impl PartialEq for Source {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Space(a), Self::Space(b)) => a.id == b.id,
            (Self::File(a), Self::File(b)) => Arc::ptr_eq(a, b),
            _ => false,
        }
    }
}

impl Source {
    /// Reads an IR file, with the rest of its set if it surely has one.
    pub fn load(path: &Path) -> Result<Self, apse_ir::Error> {
        Ok(Self::of_file(path, IrFile::load(path)?))
    }

    /// For `contents` that have been read from `path`.
    pub fn of_file(path: &Path, contents: IrFile) -> Self {
        let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
        Self::File(Arc::new(FileSource::new(path, contents)))
    }

    /// Its name on screen.
    pub fn name(&self) -> &str {
        match self {
            Self::Space(space) => space.name,
            Self::File(file) => &file.description.name,
        }
    }

    /// A file's own rate. A space has none.
    pub fn sample_rate(&self) -> Option<u32> {
        match self {
            Self::Space(_) => None,
            Self::File(file) => Some(file.description.audio.sample_rate),
        }
    }

    /// The unshaped IR. A space is made at `sample_rate`, and a file keeps its own.
    pub fn response_with(&self, options: &IrOptions, sample_rate: u32) -> Response {
        match self {
            Self::Space(space) => space.response(options, sample_rate),
            Self::File(file) => file.contents().response(options),
        }
    }

    /// What was wrong with the file, though it loaded.
    pub fn warnings(&self) -> &[String] {
        match self {
            Self::Space(_) => &[],
            Self::File(file) => &file.description.warnings,
        }
    }
}
