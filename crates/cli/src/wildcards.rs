//! `*` and `?` in a file's name, which the shells of Windows leave to the program.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use apse_ir::folder_of;
use glob::{MatchOptions, Pattern};

/// A name that a file really has stands for itself, and brackets are never special.
pub fn expand(paths: &[PathBuf]) -> Result<Vec<PathBuf>> {
    Ok(paths.iter().map(|path| matches(path)).collect::<Result<Vec<_>>>()?.concat())
}

fn is_pattern(path: &Path) -> bool {
    path.file_name().is_some_and(|name| name.to_string_lossy().contains(['*', '?']))
        && !path.exists()
}

fn matches(path: &Path) -> Result<Vec<PathBuf>> {
    if !is_pattern(path) {
        return Ok(vec![path.to_owned()]);
    }
    let name = path.file_name().unwrap_or_default().to_string_lossy().replace('[', "[[]");
    let pattern = Pattern::new(&name).with_context(|| path.display().to_string())?;
    let options = MatchOptions {
        case_sensitive: !cfg!(windows),
        require_literal_leading_dot: true,
        ..MatchOptions::new()
    };
    let names =
        folder_of(path).read_dir().into_iter().flatten().flatten().map(|entry| entry.file_name());
    let names = names.filter(|name| pattern.matches_with(&name.to_string_lossy(), options));
    let mut files: Vec<_> =
        names.map(|name| path.with_file_name(name)).filter(|file| file.is_file()).collect();
    ensure!(!files.is_empty(), "{}: no file has such a name", path.display());
    files.sort();
    Ok(files)
}
