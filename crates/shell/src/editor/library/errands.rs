//! What the user can ask to have done with files, and what they are told of it.
//!
//! Nothing is replaced or deleted without a question.

use std::{
    fs, io,
    path::{Path, PathBuf},
    sync::atomic::AtomicBool,
};

use apse_ir::Surround;
use apse_reverb::{Param, Preset, Source};
use apse_wav::{FLOAT_BITS, Header};

use super::{catalogue, places::Places, writing::write_whole};
use crate::{
    instance::Instance,
    loading::{
        choice::{Choice, PRESET_EXTENSION},
        document::Ir,
    },
};

const LONGEST_NAME_BYTES: usize = 200;
/// Some system forbids each of these, and presets travel between systems.
const FORBIDDEN: &str = "\\/:*?\"<>|";

#[derive(Clone)]
pub enum Errand {
    SavePreset { name: String },
    RenamePreset { file: PathBuf, name: String },
    DeletePreset(PathBuf),
    Export(PathBuf),
    FindOtherProducts,
    AddFolders(Vec<PathBuf>),
}

#[derive(Clone)]
pub enum Report {
    Done(String),
    Failed(String),
    /// With the word for yes, and what is then to be done.
    Question(String, &'static str, Errand),
}

pub struct Runner<'a> {
    pub instance: &'a Instance,
    pub places: &'a Places,
    pub should_stop: &'a AtomicBool,
    /// Whether the user has already said yes.
    pub is_confirmed: bool,
}

type Outcome = Result<Report, String>;

impl Runner<'_> {
    pub fn save_preset(&self, name: &str) -> Outcome {
        let folder = self
            .places
            .presets
            .as_deref()
            .ok_or("Presets cannot be saved: there is no home folder.")?;
        let (file, preset) = (preset_file(folder, name)?, self.playing()?);
        if matches!(&preset.source, Source::File(source) if source.stored_bytes().is_none()) {
            return Err(format!("{} is too large to store in a preset.", preset.source.name()));
        }
        match write_whole(
            &file,
            &preset.to_vstpreset_for(self.instance.product.vst3_class_id()),
            self.is_confirmed,
        ) {
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {
                Ok(replace(&file, Errand::SavePreset { name: name.to_owned() }))
            }
            Err(error) => Err(failure(&file, "saved", &error)),
            Ok(()) => {
                self.instance.status.lock().preset = Some(Choice::File(file.clone()));
                Ok(Report::Done(format!("Saved as {}.", file.display())))
            }
        }
    }

    pub fn rename_preset(&self, file: &Path, name: &str) -> Outcome {
        let renamed = preset_file(&file.with_file_name(""), name)?;
        if renamed != file && renamed.exists() && !self.is_confirmed {
            return Ok(replace(
                &renamed,
                Errand::RenamePreset { file: file.to_owned(), name: name.to_owned() },
            ));
        }
        fs::rename(file, &renamed).map_err(|error| failure(file, "renamed", &error))?;
        Ok(Report::Done(format!("{} is now {}.", name_of(file), name_of(&renamed))))
    }

    pub fn delete_preset(&self, file: &Path) -> Outcome {
        if !self.is_confirmed {
            let question = format!("Delete {}? That cannot be undone.", name_of(file));
            return Ok(Report::Question(question, "Delete", Errand::DeletePreset(file.to_owned())));
        }
        fs::remove_file(file).map_err(|error| failure(file, "deleted", &error))?;
        Ok(Report::Done(format!("{} is deleted.", name_of(file))))
    }

    /// Not every system's dialog asks before it names an existing file, so this asks in any case.
    pub fn export(&self, chosen: &Path) -> Outcome {
        let is_wav =
            chosen.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("wav"));
        let file = if is_wav { chosen.to_owned() } else { chosen.with_added_extension("wav") };
        if file.exists() && !self.is_confirmed {
            return Ok(replace(&file, Errand::Export(file.clone())));
        }
        let (track, sample_rate) = self.instance.track_and_rate();
        let export = self.playing()?.export(track, sample_rate);
        let channels = &export.audio.channels;
        let data_bytes = (channels.len() * export.audio.frames() * size_of::<f32>()) as u64;
        let mut bytes = Header {
            sample_rate,
            channels: channels.len() as u16,
            channel_mask: track.surround().map_or(0, Surround::channel_mask),
            bits: FLOAT_BITS,
            data_bytes,
        }
        .bytes();
        for frame in 0..export.audio.frames() {
            bytes.extend(channels.iter().flat_map(|channel| channel[frame].to_le_bytes()));
        }
        write_whole(&file, &bytes, self.is_confirmed)
            .map_err(|error| failure(&file, "written", &error))?;
        Ok(Report::Done(
            [vec![format!("Exported as {}.", file.display())], export.notes].concat().join(" "),
        ))
    }

    pub fn find_other_products(&self, listed: &[PathBuf]) -> Report {
        let (mut found, mut folders) = (Vec::new(), Vec::new());
        for (product, folder) in &self.places.other_products {
            if folders.contains(folder) || listed.iter().any(|listed| folder.starts_with(listed)) {
                continue;
            }
            let count = catalogue::count_files(folder, self.should_stop);
            if count > 0 {
                found.push(format!("{count} of {product}"));
                folders.push(folder.clone());
            }
        }
        if found.is_empty() {
            return Report::Done(
                "The usual folders of other products hold no IRs that are not listed yet."
                    .to_owned(),
            );
        }
        Report::Question(
            format!("Found IR files: {}.", found.join(", ")),
            "List them",
            Errand::AddFolders(folders),
        )
    }

    fn playing(&self) -> Result<Preset, String> {
        let mut sound = self.instance.sound();
        sound.settings.set(Param::Bypass, 0.0);
        match sound.ir.ir {
            Ir::Ready(source) => Ok(Preset { source, settings: sound.settings }),
            Ir::Lost(_) => Err("No IR is loaded, so there is nothing to write.".to_owned()),
        }
    }
}

fn preset_file(folder: &Path, name: &str) -> Result<PathBuf, String> {
    let name = name.trim();
    let device = name.split('.').next().unwrap_or_default().trim_end().to_uppercase();
    let is_device = ["CON", "PRN", "AUX", "NUL"].contains(&&*device)
        || matches!(
            device.as_bytes(),
            [b'C', b'O', b'M', b'0'..=b'9'] | [b'L', b'P', b'T', b'0'..=b'9']
        );
    let fault = match name {
        _ if name.contains(|c: char| c.is_control() || FORBIDDEN.contains(c)) => {
            format!("hold any of {FORBIDDEN}")
        }
        _ if name.is_empty() || name.starts_with('.') => {
            "be empty or begin with a point".to_owned()
        }
        _ if name.len() > LONGEST_NAME_BYTES => "be that long".to_owned(),
        _ if is_device => format!("be {name}, which Windows keeps for a device"),
        _ => return Ok(folder.join(format!("{name}.{PRESET_EXTENSION}"))),
    };
    Err(format!("The name of a preset cannot {fault}."))
}

fn name_of(file: &Path) -> impl std::fmt::Display {
    file.file_name().unwrap_or_default().display()
}

fn replace(file: &Path, errand: Errand) -> Report {
    Report::Question(format!("There is already a {}.", name_of(file)), "Replace", errand)
}

fn failure(file: &Path, done: &str, error: &io::Error) -> String {
    let cause = match error.kind() {
        io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded | io::ErrorKind::FileTooLarge => {
            "there is no room on the disk".to_owned()
        }
        io::ErrorKind::PermissionDenied | io::ErrorKind::ReadOnlyFilesystem => {
            "the folder is read-only".to_owned()
        }
        kind => kind.to_string(),
    };
    format!(
        "{} cannot be {done} in {}: {cause}. Nothing has changed.",
        name_of(file),
        file.parent().unwrap_or(file).display()
    )
}
