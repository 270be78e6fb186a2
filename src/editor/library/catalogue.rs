//! What the browser lists: the spaces, then the IR files folder by folder.

use std::{
    collections::{BTreeMap, BTreeSet, HashMap, HashSet},
    path::{Path, PathBuf},
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering::Relaxed},
    },
};

use apse_ir::{PairName, Reader, Side, Space, can_pair};
use walkdir::WalkDir;

use crate::loading::choice::Choice;

/// A list goes by extension, to be quick. Loading goes by content.
pub const EXTENSIONS: [&str; 16] = [
    "wav", "wave", "w64", "rf64", "bw64", "aif", "aiff", "aifc", "caf", "flac", "ogg", "oga",
    "sdir", "irs", "amb", "wir",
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
    /// The right file of an L/R pair.
    pub partner: Option<Choice>,
    pub name: String,
    /// A space's id or a file's path.
    pub key: String,
    /// What a search looks in, in lower case.
    pub keywords: String,
}

impl Entry {
    pub fn is(&self, choice: Option<&Choice>) -> bool {
        choice.is_some_and(|choice| *choice == self.choice || Some(choice) == self.partner.as_ref())
    }
}

/// `added` folders are listed with all below them, and `nearby` alone.
pub fn list(added: &[PathBuf], nearby: Option<&Path>, should_stop: &AtomicBool) -> Arc<[Section]> {
    let space = |space: &'static Space| Entry {
        choice: Choice::Space(space),
        partner: None,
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

/// One for each file or pair in a folder.
fn entries_of(files: &[PathBuf], title: &str, should_stop: &AtomicBool) -> Vec<Entry> {
    let sides = |side| {
        let named = files
            .iter()
            .flat_map(|file| PairName::readings(file).into_iter().map(move |n| (n, file)));
        named.filter(move |(name, _)| name.side == side)
    };
    let rights: HashMap<_, _> = sides(Side::Right).map(|(name, file)| (name.key, file)).collect();
    let headers_agree = |left: &Path, right: &Path| matches!((Reader::open(left), Reader::open(right)), (Ok(a), Ok(b)) if can_pair(&a, &b));
    let pairs: HashMap<_, _> = sides(Side::Left)
        .take_while(|_| !should_stop.load(Relaxed))
        .filter_map(|(name, left)| Some((left, (*rights.get(&name.key)?, name.name))))
        .filter(|(left, (right, _))| headers_agree(left, right))
        .collect();
    let paired_rights: HashSet<_> = pairs.values().map(|pair| pair.0).collect();

    let entry = |file: &PathBuf| {
        let stem = || file.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        let name = pairs.get(file).map_or_else(stem, |pair| pair.1.clone());
        Entry {
            choice: Choice::File(file.clone()),
            partner: pairs.get(file).map(|pair| Choice::File(pair.0.clone())),
            key: file.to_string_lossy().into_owned(),
            keywords: format!("{title} {name}").to_lowercase(),
            name,
        }
    };
    let mut entries: Vec<_> =
        files.iter().filter(|f| !paired_rights.contains(f)).map(entry).collect();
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
