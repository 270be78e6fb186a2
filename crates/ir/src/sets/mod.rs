//! Files that together hold one IR, known by their names and checked by their headers.

mod marks;

use std::{
    collections::HashMap,
    path::{Path, PathBuf},
};

use self::marks::{Kind, Reading, readings};
use crate::{Reader, Roles, Side};

/// The folder that a file is in, which for a bare name is `.`.
pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."))
}

/// The files of one IR.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct FileSet {
    /// What their names have in common.
    pub name: String,
    /// In the order of their channels.
    pub files: Vec<PathBuf>,
    /// False if the names only suggest it, so that the user has to ask for the join.
    pub is_sure: bool,
    pub(crate) roles: Roles,
}

/// The files of a folder, arranged by the marks in their names.
#[derive(Debug, Default)]
pub struct FileSets(HashMap<(Kind, String), Vec<(Reading, PathBuf)>>);

impl FileSets {
    /// `files` are in one folder.
    pub fn among(files: impl IntoIterator<Item = PathBuf>) -> Self {
        let (mut sets, mut files) = (Self::default(), Vec::from_iter(files));
        files.sort();
        for file in files {
            for reading in readings(&file) {
                sets.0.entry(reading.key()).or_default().push((reading, file.clone()));
            }
        }
        sets
    }

    /// Enough of the folder of `path` to answer for that file.
    pub fn beside(path: &Path) -> Self {
        if readings(path).is_empty() {
            return Self::default();
        }
        let entries = folder_of(path).read_dir().into_iter().flatten().flatten();
        Self::among(entries.map(|entry| path.with_file_name(entry.file_name())))
    }

    /// The set that `path` is in. An error tells the user why the set that its name promises cannot
    /// be joined.
    pub fn of(&self, path: &Path) -> Result<Option<FileSet>, String> {
        let (readings, mut problem) = (readings(path), None);
        for is_sure in [true, false] {
            for own in readings.iter().filter(|own| own.is_set_off || !is_sure) {
                match self.complete(path, own, is_sure) {
                    Ok(Some(set)) => return Ok(Some(set)),
                    Err(reason) if is_sure => problem = problem.or(Some(reason)),
                    _ => {}
                }
            }
            if let Some(problem) = problem {
                return Err(problem);
            }
        }
        Ok(None)
    }

    /// Every file whose name could make it the other side of `path`.
    pub(crate) fn other_sides(&self, path: &Path) -> Vec<PathBuf> {
        let sides = readings(path).into_iter().filter(|own| own.kind == Kind::Sides);
        let others = |own: Reading| {
            Vec::from_iter(self.named(&own, 1 - own.place).map(|(_, file)| file.clone()))
        };
        sides.flat_map(others).collect()
    }

    fn named(&self, own: &Reading, place: usize) -> impl Iterator<Item = &(Reading, PathBuf)> {
        let alike = self.0.get(&own.key()).into_iter().flatten();
        alike.filter(move |(other, _)| other.place == place)
    }

    fn complete(
        &self,
        path: &Path,
        own: &Reading,
        is_sure: bool,
    ) -> Result<Option<FileSet>, String> {
        let member = |place| {
            if place == own.place {
                return Some(path.to_owned());
            }
            // A loose match may be anything, such as a DAW's file of peaks.
            let fits = |(other, file): &&(Reading, PathBuf)| match is_sure {
                true => own.surely_joins(other),
                false => Reader::open(file).is_ok(),
            };
            self.named(own, place).find(fits).map(|(_, file)| file.clone())
        };
        let marks = own.kind.marks();
        let members: Vec<_> = (0..marks.len()).map(member).collect();
        let files: Vec<_> = members.iter().flatten().cloned().collect();
        // Two letters of the alphabet's end are too little to speak of a set, and so are two of the
        // paths of "L to R", which are a pair.
        let fewest = if own.kind == Kind::Components || own.around.len() > 2 { 3 } else { 2 };
        if files.len() < fewest || (own.kind == Kind::Components && members[0].is_none()) {
            return Ok(None);
        }
        let header = |file: &Path| {
            Reader::open(file).map(|reader| (reader.format().channels, reader.format().sample_rate))
        };
        let most_channels = if own.kind == Kind::Sides { 2 } else { 1 };
        let Some(own_header) = header(path).ok().filter(|own| own.0 <= most_channels) else {
            return Ok(None);
        };
        if let Some(missing) = members.iter().position(Option::is_none) {
            return Err(format!("This file plays alone: its set has no {} file.", marks[missing]));
        }
        for file in &files {
            if header(file).map_err(|error| format!("Not joined with {error}."))? != own_header {
                let file = file.display();
                return Err(format!(
                    "Not joined with {file}: their rates or numbers of channels differ."
                ));
            }
        }
        let name = Some(own.name()).filter(|name| !name.is_empty()).or_else(|| {
            Some(std::path::absolute(path).ok()?.parent()?.file_name()?.to_string_lossy().into())
        });
        let name = name.unwrap_or_default();
        let roles = match own.kind {
            Kind::Sides => Roles::Pair([Side::Left, Side::Right][own.place]),
            Kind::Paths => Roles::Paths(own.place),
            Kind::Components => Roles::components(own.place, &name),
        };
        Ok(Some(FileSet { name, files, is_sure, roles }))
    }
}

/// Such as "a.wav, b.wav and c.wav".
pub(crate) fn in_words(names: &[String]) -> String {
    match names {
        [others @ .., last] if !others.is_empty() => format!("{} and {last}", others.join(", ")),
        _ => names.concat(),
    }
}
