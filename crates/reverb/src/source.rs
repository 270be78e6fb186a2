//! Where the IR comes from.

use std::{
    path::{Path, PathBuf},
    sync::{Arc, OnceLock},
};

use apse_ir::{IrFile, IrOptions, Response, Space};

use crate::samples;

/// A built-in space or a loaded file. Clones are cheap, and equal to their original.
#[derive(Debug, Clone)]
pub enum Source {
    /// Synthesised on demand.
    Space(&'static Space),
    /// Held in memory, so the file itself is no longer needed.
    File(Arc<FileSource>),
}

/// An IR file's contents and origin.
#[derive(Debug)]
pub struct FileSource {
    pub(crate) path: PathBuf,
    pub(crate) contents: IrFile,
    pub(crate) hash: OnceLock<String>,
    /// Kept, because hosts ask for the state on every undo step. `None` if too large to store.
    pub(crate) encoded: OnceLock<Option<String>>,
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
        let (hash, encoded) = Default::default();
        Self::File(Arc::new(FileSource { path, contents, hash, encoded }))
    }

    /// Its name on screen.
    pub fn name(&self) -> &str {
        match self {
            Self::Space(space) => space.name,
            Self::File(file) => &file.contents.name,
        }
    }

    /// The unshaped IR. A space is made at `sample_rate`, and a file keeps its own.
    pub fn response_with(&self, options: &IrOptions, sample_rate: u32) -> Response {
        match self {
            Self::Space(space) => space.response(options, sample_rate),
            Self::File(file) => file.contents.response(options),
        }
    }

    /// What was wrong with the file, though it loaded.
    pub fn warnings(&self) -> &[String] {
        match self {
            Self::Space(_) => &[],
            Self::File(file) => &file.contents.warnings,
        }
    }
}

impl FileSource {
    /// Where it was loaded from.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// What the file holds.
    pub fn contents(&self) -> &IrFile {
        &self.contents
    }

    /// What storing it adds to a project, or `None` if it is too large to store. The first call
    /// does the work of encoding it, so that saving is quick.
    pub fn stored_bytes(&self) -> Option<usize> {
        self.hash();
        self.encoded().map(str::len)
    }

    pub(crate) fn hash(&self) -> &str {
        self.hash.get_or_init(|| samples::hash(&self.contents.audio))
    }

    pub(crate) fn encoded(&self) -> Option<&str> {
        self.encoded.get_or_init(|| samples::encode(&self.contents.audio)).as_deref()
    }
}
