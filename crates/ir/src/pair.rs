//! Two files whose names differ only in L and R.

use std::path::{Path, PathBuf};

use crate::{Reader, Side};

const SEPARATORS: [char; 4] = [' ', '_', '-', '.'];

/// A file name with a leading or trailing side.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct PairName {
    /// The same for both files of a pair, and for no other file.
    pub key: String,
    /// The name without its side and extension.
    pub name: String,
    /// The side that the name states.
    pub side: Side,
}

impl PairName {
    /// The ways to read a side from a file's name: trailing first, then leading.
    pub fn readings(path: &Path) -> Vec<Self> {
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        let trailing = stem.rsplit_once(SEPARATORS).map(|(name, word)| (name, word, "trailing"));
        let leading = stem.split_once(SEPARATORS).map(|(word, name)| (name, word, "leading"));
        let read = |(name, word, place): (&str, &str, &str)| {
            let side = match word.to_ascii_lowercase().as_str() {
                "l" | "left" => Side::Left,
                "r" | "right" => Side::Right,
                _ => return None,
            };
            let key = format!("{place}/{name}/{extension}");
            Some(Self { key, name: name.trim_matches(SEPARATORS).to_owned(), side })
        };
        [trailing, leading].into_iter().flatten().filter_map(read).collect()
    }
}

/// Whether two files' headers allow a pair: both mono or both stereo, at one rate.
pub fn can_pair(a: &Reader, b: &Reader) -> bool {
    let (a, b) = (a.format(), b.format());
    a.channels <= 2 && a.channels == b.channels && a.sample_rate == b.sample_rate
}

/// The folder that a file is in, which for a bare name is `.`.
pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."))
}

/// The file beside `path` that is named as its other side.
pub(crate) fn partner(path: &Path) -> Option<(PairName, PathBuf)> {
    PairName::readings(path).into_iter().find_map(|own| {
        let is_partner = |other: &PathBuf| {
            PairName::readings(other)
                .iter()
                .any(|name| name.key == own.key && name.side != own.side)
        };
        let files = folder_of(path).read_dir().ok()?.flatten().map(|entry| entry.path());
        let partner = files.filter(is_partner).min()?;
        Some((own, partner))
    })
}
