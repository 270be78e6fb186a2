//! The part of the saved state that is not a parameter: which IR, and the IR itself.
//! `docs/state.md` specifies the format.

pub(crate) mod preset;
mod snapshot;

use std::{
    collections::BTreeMap,
    path::{Path, PathBuf},
    sync::{Arc, Mutex, PoisonError, Weak},
};

use apse_ir::{Audio, IrFile, Roles, Space};
use base64_simd::STANDARD;
use serde::{Deserialize, Serialize};

pub use self::snapshot::{REVISION_ID, Snapshot};
use crate::{FileSource, Source, samples};

/// The id by which VST3 hosts and presets know the plugin.
pub const VST3_CLASS_ID: [u8; 16] = *b"ApseConvolution1";
/// The same for Apse Surround.
pub const SURROUND_VST3_CLASS_ID: [u8; 16] = *b"ApseSurround0001";

const FORMAT: u32 = 2;
const FORMAT_KEY: &str = "format";
const SOURCE_KEY: &str = "source";
const SAMPLES_KEY: &str = "samples";

/// Named texts, stored beside the parameters.
pub type Fields = BTreeMap<String, String>;

/// Why a state's IR cannot be played.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The state has this format version, which is after ours.
    #[error("this was saved by a newer Apse (format {0}); update Apse to open it")]
    Newer(u32),
    /// What is wrong with the state.
    #[error("the saved state is damaged: {0}")]
    Damaged(String),
    /// The state only refers to a file, which no longer gives that IR.
    #[error("the project's IR is not available: {reason}")]
    Unavailable {
        /// The IR's name.
        name: String,
        /// Names the file and the cause.
        reason: String,
    },
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Reference {
    Space(String),
    File(FileReference),
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
struct FileReference {
    name: String,
    path: String,
    sha256: String,
    sample_rate: u32,
    channels: usize,
    frames: usize,
    arrangement: Roles,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    joined: Vec<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    channel_mask: Option<u32>,
}

/// Describes `source`. With `store`, a file's samples are included unless they are too large.
pub fn save(source: &Source, store: bool) -> Fields {
    let mut fields = Fields::from([(FORMAT_KEY.to_owned(), FORMAT.to_string())]);
    let reference = match source {
        Source::Space(space) => Reference::Space(space.id.to_owned()),
        Source::File(file) => {
            if store && let Some(samples) = file.packed() {
                fields.insert(SAMPLES_KEY.to_owned(), STANDARD.encode_to_string(samples));
            }
            let IrFile { name, audio, roles, joined, channel_mask, .. } = &file.description;
            Reference::File(FileReference {
                name: name.clone(),
                path: file.path().to_string_lossy().into_owned(),
                sha256: file.hash().to_owned(),
                sample_rate: audio.sample_rate,
                channels: audio.channels.len(),
                frames: file.frames,
                arrangement: *roles,
                joined: joined.clone(),
                channel_mask: *channel_mask,
            })
        }
    };
    let reference = serde_json::to_string(&reference).expect("it holds only strings and integers");
    fields.insert(SOURCE_KEY.to_owned(), reference);
    fields
}

/// The very IR that was saved, or an error: never another IR.
pub fn restore(fields: &Fields) -> Result<Source, Error> {
    let damaged = |what: &str| Error::Damaged(what.to_owned());
    match fields.get(FORMAT_KEY).and_then(|format| format.parse().ok()) {
        // Format 2 only adds to format 1, and `Snapshot` sees to the sound of that.
        Some(1..=FORMAT) => {}
        Some(0) | None => return Err(damaged("it has no format version")),
        Some(newer) => return Err(Error::Newer(newer)),
    }
    let reference = fields.get(SOURCE_KEY).and_then(|source| serde_json::from_str(source).ok());
    match reference.ok_or_else(|| damaged("it does not say which IR to play"))? {
        Reference::Space(id) => Space::find(&id).map(Source::Space).ok_or(Error::Unavailable {
            reason: format!("this version of Apse has no built-in space '{id}'"),
            name: id,
        }),
        Reference::File(file) => match fields.get(SAMPLES_KEY) {
            Some(samples) => file
                .unpack(samples)
                .or_else(|| file.reload().ok())
                .ok_or_else(|| damaged(&format!("the stored copy of {} is unreadable", file.path))),
            None => file.reload(),
        },
    }
}

impl FileReference {
    fn unpack(&self, encoded: &str) -> Option<Source> {
        // A song may hold one IR many times over, and its instances then share the samples.
        static UNPACKED: Mutex<Vec<(FileReference, Weak<FileSource>)>> = Mutex::new(Vec::new());
        let packed = STANDARD.decode_to_vec(encoded).ok()?;
        let unpacked = || UNPACKED.lock().unwrap_or_else(PoisonError::into_inner);
        let known =
            unpacked().iter().find_map(|(other, file)| file.upgrade().filter(|_| other == self));
        if let Some(file) = known.filter(|file| file.packed() == Some(&packed)) {
            return Some(Source::File(file));
        }
        let channels = samples::unpack(&packed, self.channels, self.frames)?;
        let file =
            self.verified(Audio { sample_rate: self.sample_rate, channels }, Some(packed.into()))?;
        let mut unpacked = unpacked();
        unpacked.retain(|(_, file)| file.strong_count() > 0);
        unpacked.push((self.clone(), Arc::downgrade(&file)));
        Some(Source::File(file))
    }

    fn reload(&self) -> Result<Source, Error> {
        let mut reason = None;
        let path = Path::new(&self.path);
        for reading in IrFile::readings(path, self.arrangement, &self.joined, self.channels) {
            match reading.map(|audio| self.verified(audio, None)) {
                Ok(Some(file)) => return Ok(Source::File(file)),
                Ok(None) => reason.get_or_insert(format!(
                    "{}: the file has changed since the project was saved",
                    self.path
                )),
                Err(error) => reason.get_or_insert(error.to_string()),
            };
        }
        Err(Error::Unavailable { name: self.name.clone(), reason: reason.unwrap_or_default() })
    }

    fn verified(&self, audio: Audio, packed: Option<Box<[u8]>>) -> Option<Arc<FileSource>> {
        let hash = Some(samples::hash(&audio)).filter(|hash| *hash == self.sha256)?;
        let mut contents = IrFile::new(self.name.clone(), audio, self.arrangement).ok()?;
        contents.joined.clone_from(&self.joined);
        contents.channel_mask = self.channel_mask;
        Some(Arc::new(FileSource::new(PathBuf::from(&self.path), contents).knowing(hash, packed)))
    }
}
