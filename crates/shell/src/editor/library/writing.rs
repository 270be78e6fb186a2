//! Files that appear whole or not at all.

use std::{
    fs,
    io::{self, Write},
    path::Path,
};

/// Without `may_replace`, an existing file is an error of the kind `AlreadyExists`. Missing folders
/// are made.
pub fn write_whole(file: &Path, bytes: &[u8], may_replace: bool) -> io::Result<()> {
    let folder = file.with_file_name("");
    // A file in the folder's place must not be taken for the one that is to be written.
    fs::create_dir_all(&folder).map_err(|error| match error.kind() {
        io::ErrorKind::AlreadyExists => io::ErrorKind::NotADirectory.into(),
        _ => error,
    })?;
    // Opened here, so that it gets the usual permissions and an error names no temporary file.
    let mut temporary = tempfile::Builder::new()
        .prefix(".apse-")
        .make_in(folder, |path| fs::File::create_new(path))?;
    temporary.as_file_mut().write_all(bytes)?;
    temporary.as_file().sync_all()?;
    if may_replace { temporary.persist(file) } else { temporary.persist_noclobber(file) }?;
    Ok(())
}
