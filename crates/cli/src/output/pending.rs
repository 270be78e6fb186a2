//! A file that appears whole or not at all.

use std::{
    fs,
    io::{self, Seek, SeekFrom, Write},
    path::{Path, PathBuf},
    sync::{Mutex, MutexGuard, PoisonError},
};

use anyhow::{Context, Result, ensure};
use apse_ir::folder_of;
use tempfile::NamedTempFile;

/// Every temporary file made so far, for a signal to remove.
static TEMPORARY: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn temporary_files() -> MutexGuard<'static, Vec<PathBuf>> {
    TEMPORARY.lock().unwrap_or_else(PoisonError::into_inner)
}

pub fn clean_up_on_signals() -> Result<()> {
    #[cfg(unix)]
    // SAFETY: ignoring a signal runs no code of ours. A write past the limit on file size then
    // fails as it does on a full disk, instead of ending the process.
    unsafe {
        libc::signal(libc::SIGXFSZ, libc::SIG_IGN);
    }
    Ok(ctrlc::set_handler(|| {
        // The lock is kept to the end, so that no other thread starts a new file.
        let files = temporary_files();
        files.iter().for_each(|path| drop(fs::remove_file(path)));
        std::process::exit(130);
    })?)
}

/// Written beside its destination and renamed by [`PendingFile::commit`]. Dropping it removes it.
/// Its errors name the destination.
pub struct PendingFile {
    file: NamedTempFile,
    destination: PathBuf,
}

impl PendingFile {
    pub fn create(path: &Path) -> Result<Self> {
        // Following a link replaces the file that it points to, and keeps the link.
        let destination = if path.is_symlink() { path.canonicalize().ok() } else { None };
        let destination = destination.unwrap_or_else(|| path.to_owned());
        let existing = destination.metadata().ok();
        let is_file = existing.as_ref().is_none_or(fs::Metadata::is_file);
        ensure!(is_file, "{}: this is a folder or a device, not a file", path.display());

        let mut options = fs::File::options();
        options.read(true).write(true).create_new(true);
        #[cfg(unix)]
        if let Some(file) = existing {
            use std::os::unix::fs::{MetadataExt, OpenOptionsExt};
            options.mode(file.mode());
        }
        let mut builder = tempfile::Builder::new();
        let mut files = temporary_files();
        let file = builder
            .prefix(".apse-")
            .suffix(".part")
            .make_in(folder_of(&destination), |path| options.open(path));
        let file = file.map_err(|error| unwritable(path, &error.kind().into()))?;
        files.push(file.path().to_owned());
        Ok(Self { file, destination })
    }

    pub fn commit(self) -> Result<()> {
        // Not `persist`, which on Windows fails for a path of more than 260 characters.
        fs::rename(self.file.path(), &self.destination)
            .with_context(|| format!("{}: cannot be replaced", self.destination.display()))
    }
}

fn unwritable(path: &Path, error: &io::Error) -> io::Error {
    let cause = match error.kind() {
        io::ErrorKind::NotFound => "its folder does not exist".to_owned(),
        _ => error.to_string(),
    };
    io::Error::new(error.kind(), format!("{}: cannot be written: {cause}", path.display()))
}

impl Write for PendingFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.as_file_mut().write(bytes).map_err(|error| unwritable(&self.destination, &error))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

impl Seek for PendingFile {
    fn seek(&mut self, position: SeekFrom) -> io::Result<u64> {
        self.file.seek(position)
    }
}
