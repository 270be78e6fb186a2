//! What the browser lists: the spaces, then the IR files folder by folder.

use std::{
    collections::{BTreeMap, BTreeSet, HashSet},
    path::{Path, PathBuf},
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering::Relaxed},
    },
};

use apse_ir::{FileSets, Space};
use walkdir::WalkDir;

use crate::loading::choice::Choice;

/// A list goes by extension, to be quick. Loading goes by content.
pub const EXTENSIONS: [&str; 19] = [
    "wav", "wave", "w64", "rf64", "bw64", "aif", "aiff", "aifc", "caf", "flac", "ogg", "oga",
    "sdir", "irs", "amb", "wir", "mp3", "m4a", "aac",
];
/// Bounds the work if someone adds a whole disk.
const MOST_VISITED: usize = 200_000;

#[derive(Default)]
pub struct Catalogue {
    pub sections: Arc<[Section]>,
    /// Keys of entries.
    pub favourites: BTreeSet<String>,
    /// Why the preferences cannot be read or saved.
    pub problem: Option<String>,
}

pub struct Section {
    pub title: String,
    /// Set on the first section of a folder that the user added.
    pub added_folder: Option<PathBuf>,
    pub entries: Vec<Entry>,
}

pub struct Entry {
    pub choice: Choice,
    /// The other files of its set.
    pub partners: Vec<Choice>,
    pub name: String,
    /// A space's id or a file's path.
    pub key: String,
    /// What a search looks in, in lower case.
    pub keywords: String,
}

impl Entry {
    pub fn is(&self, choice: Option<&Choice>) -> bool {
        choice.is_some_and(|choice| *choice == self.choice || self.partners.contains(choice))
    }
}

/// `added` folders are listed with all below them, and `nearby` alone.
pub fn list(added: &[PathBuf], nearby: Option<&Path>, should_stop: &AtomicBool) -> Arc<[Section]> {
    let space = |space: &'static Space| Entry {
        choice: Choice::Space(space),
        partners: Vec::new(),
        name: space.name.to_owned(),
        key: space.id.to_owned(),
        keywords: format!("{} {}", space.name, space.description).to_lowercase(),
    };
    let entries = Space::ALL.iter().map(space).collect();
    let mut sections = vec![Section { title: "Spaces".to_owned(), added_folder: None, entries }];
    let mut seen = HashSet::new();
    for (root, is_added) in
        added.iter().map(|root| (&**root, true)).chain(nearby.map(|n| (n, false)))
    {
        let mut folders = files_by_folder(root, if is_added { usize::MAX } else { 1 }, should_stop);
        if is_added {
            folders.entry(root.to_owned()).or_default();
        }
        for (folder, mut files) in folders {
            let within = folder.strip_prefix(root.parent().unwrap_or(root)).unwrap_or(&folder);
            let mut title = within.to_string_lossy().into_owned();
            if !folder.is_dir() {
                title.push_str(" (not found)");
            }
            // Added folders may lie inside each other.
            files.retain(|file| seen.insert(file.clone()));
            let entries = entries_of(&files, &title, should_stop);
            let added_folder = (is_added && folder == root).then_some(folder);
            if added_folder.is_some() || !entries.is_empty() {
                sections.push(Section { title, added_folder, entries });
            }
        }
    }
    sections.into()
}

pub fn has_ir_extension(path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default();
    EXTENSIONS.iter().any(|known| extension.eq_ignore_ascii_case(known))
}

fn files_by_folder(
    root: &Path,
    depth: usize,
    should_stop: &AtomicBool,
) -> BTreeMap<PathBuf, Vec<PathBuf>> {
    let is_visible = |item: &walkdir::DirEntry| {
        item.depth() == 0 || !item.file_name().as_encoded_bytes().starts_with(b".")
    };
    let walk = WalkDir::new(root).max_depth(depth).follow_links(true).into_iter();
    let walk = walk.filter_entry(is_visible).take(MOST_VISITED);
    let mut folders = BTreeMap::<_, Vec<_>>::new();
    for item in walk.take_while(|_| !should_stop.load(Relaxed)).flatten() {
        if item.file_type().is_file()
            && has_ir_extension(item.path())
            && let Some(folder) = item.path().parent()
        {
            folders.entry(folder.to_owned()).or_default().push(item.into_path());
        }
    }
    folders
}

/// One for each file or set in a folder.
fn entries_of(files: &[PathBuf], title: &str, should_stop: &AtomicBool) -> Vec<Entry> {
    let sets = FileSets::among(files.iter().cloned());
    let set_of = |file: &Path| sets.of(file).ok().flatten().filter(|set| set.is_sure);
    let entry = |file: &PathBuf| {
        // A file is left out only if the set's entry really loads it.
        let (name, partners) = match set_of(file) {
            Some(set) if set.files[0] == *file => (set.name, set.files[1..].to_vec()),
            Some(set) if set_of(&set.files[0]).is_some_and(|first| first.files == set.files) => {
                return None;
            }
            _ => (file.file_stem().unwrap_or_default().to_string_lossy().into_owned(), Vec::new()),
        };
        Some(Entry {
            choice: Choice::File(file.clone()),
            partners: partners.into_iter().map(Choice::File).collect(),
            key: file.to_string_lossy().into_owned(),
            keywords: format!("{title} {name}").to_lowercase(),
            name,
        })
    };
    let mut entries: Vec<_> =
        files.iter().take_while(|_| !should_stop.load(Relaxed)).filter_map(entry).collect();
    entries.sort_by_cached_key(|entry| (natural_order(&entry.name), entry.key.clone()));
    entries
}

/// Pads numbers, so that "Hall 2" comes before "Hall 10".
fn natural_order(name: &str) -> String {
    let characters: Vec<_> = name.to_lowercase().chars().collect();
    let runs = characters.chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
    let pad = |run: &[char]| {
        let width = if run[0].is_ascii_digit() { 12 } else { 0 };
        format!("{:0>width$}", String::from_iter(run))
    };
    runs.map(pad).collect()
}
