//! The folders and favourites that all instances share, in the user's configuration folder.

use std::{
    collections::BTreeSet,
    fs, io,
    path::{Path, PathBuf},
};

use serde::{Deserialize, Serialize};

use super::writing::write_whole;

#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Preferences {
    pub folders: Vec<PathBuf>,
    pub favourites: BTreeSet<String>,
    /// What a later version has added, which must survive our writing.
    #[serde(flatten)]
    unknown: serde_json::Map<String, serde_json::Value>,
}

impl Preferences {
    pub fn read(file: Option<&Path>) -> Result<Self, String> {
        let Some(file) = file else { return Ok(Self::default()) };
        let parse = |text: String| match text.trim_start_matches('\u{FEFF}').trim() {
            "" => Ok(Self::default()),
            json => Ok(serde_json::from_str(json)?),
        };
        match fs::read_to_string(file).and_then(parse) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(Self::default()),
            read => read.map_err(|error| format!("{} cannot be read: {error}.", file.display())),
        }
    }

    /// Changes the file as it is now, so that other instances' changes stay. A file that cannot be
    /// read is left for the user to mend.
    pub fn edit(file: Option<&Path>, change: impl FnOnce(&mut Self)) -> Result<(), String> {
        let mut preferences = Self::read(file)?;
        change(&mut preferences);
        let file =
            file.ok_or("Folders and favourites cannot be saved: there is no home folder.")?;
        preferences
            .write(file)
            .map_err(|error| format!("{} cannot be saved: {error}.", file.display()))
    }

    fn write(&self, file: &Path) -> io::Result<()> {
        write_whole(file, &serde_json::to_vec_pretty(self)?, true)
    }
}
