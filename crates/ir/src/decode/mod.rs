//! Reads audio files of any length, block by block.
//!
//! A file is recognised by its first bytes. Compressed audio goes to symphonia. For uncompressed
//! audio we find the samples ourselves, because symphonia refuses RF64, W64, RIFX, odd bit depths
//! and the slightly wrong sizes that real writers leave, and does not show Logic's `SDIR` chunk.
//! No size in a header is trusted for an allocation.

mod aiff;
mod caf;
mod chunks;
mod codec;
mod compressed;
mod flac;
mod header;
mod mp4;
mod pcm;
mod recognise;
mod sdir;
mod stream;
mod tags;
mod wav;
mod wir;

use std::{
    fs::File,
    io::Cursor,
    panic::{AssertUnwindSafe, catch_unwind},
    path::{Path, PathBuf},
};

use symphonia::core::io::MediaSource;

use self::{
    compressed::Compressed,
    header::{Header, Marking, Payload},
    pcm::Pcm,
    stream::Stream,
};
use crate::{Audio, Cause, Edition, Error, Roles};

/// What a file's header says.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Format {
    /// Such as "WAV".
    pub container: &'static str,
    /// Such as "24-bit integer".
    pub encoding: String,
    /// In hertz, rounded to a whole number.
    pub sample_rate: u32,
    /// At least 1.
    pub channels: usize,
    /// Compressed files may not state it.
    pub frames: Option<u64>,
}

enum Samples {
    Pcm(Pcm),
    Compressed(Compressed),
}

/// An open audio file.
pub struct Reader {
    path: PathBuf,
    format: Format,
    pub(crate) marking: Marking,
    samples: Samples,
}

impl Reader {
    /// Reads the header.
    pub fn open(path: &Path) -> Result<Self, Error> {
        Self::open_as(path, Edition::Current)
    }

    /// The same for a file in memory. `name` stands for it in messages.
    pub fn from_bytes(name: &Path, bytes: Vec<u8>) -> Result<Self, Error> {
        guarded(name, || Self::start(name, Box::new(Cursor::new(bytes)), Edition::Current))
    }

    /// The speakers that a WAV's header names, a bit for each.
    pub fn channel_mask(&self) -> Option<u32> {
        if let Marking::Speakers(mask) = self.marking { Some(mask) } else { None }
    }

    /// What the header, the name and the number of channels say that those are.
    pub fn roles(&self) -> Roles {
        let name = self.path.file_stem().unwrap_or_default().to_string_lossy();
        Roles::of(self.marking, self.format.channels, &name)
    }

    /// An earlier edition repeats that release's misreadings, which its projects hold the hash of.
    pub(crate) fn open_as(path: &Path, edition: Edition) -> Result<Self, Error> {
        // Checked before opening, since opening a pipe would wait for a writer.
        let open = || {
            if path.metadata()?.is_file() { Ok(File::open(path)?) } else { Err(Cause::NotAFile) }
        };
        guarded(path, || Self::start(path, Box::new(open()?), edition))
    }

    fn start(path: &Path, source: Box<dyn MediaSource>, edition: Edition) -> Result<Self, Cause> {
        let mut stream = Stream::new(source)?;
        let Header { container, payload, marking } = recognise::header(&mut stream, edition)?;
        let is_sized = matches!(&payload, Payload::Pcm(layout) if layout.declared_bytes.is_some());
        if edition == Edition::Current && !is_sized {
            tags::drop_trailing(&mut stream)?;
        }
        let (samples, format) = match payload {
            Payload::Pcm(layout) => {
                let (pcm, format) = Pcm::open(stream, layout, container)?;
                (Samples::Pcm(pcm), format)
            }
            Payload::Packets(packets) => {
                let (decoder, format) = Compressed::open(stream, packets, container, edition)?;
                (Samples::Compressed(decoder), format)
            }
        };
        if format.sample_rate == 0 {
            return Err(Cause::damaged("its sample rate is zero"));
        }
        Ok(Self { path: path.to_owned(), format, marking, samples })
    }

    /// The file's path.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The file's format.
    pub fn format(&self) -> &Format {
        &self.format
    }

    /// The next `frames`, or fewer at the end of the file.
    pub fn read(&mut self, frames: usize) -> Result<Audio, Error> {
        let mut channels = vec![Vec::new(); self.format.channels];
        guarded(&self.path, || match &mut self.samples {
            Samples::Pcm(pcm) => pcm.read(frames, &mut channels),
            Samples::Compressed(decoder) => decoder.read(frames, &mut channels),
        })?;
        Ok(Audio { sample_rate: self.format.sample_rate, channels })
    }

    /// Once the end has been read: a warning if the file held less than its header promised.
    pub fn warning(&self) -> Option<String> {
        let cut_short = match &self.samples {
            Samples::Pcm(pcm) => pcm.is_cut_short(),
            Samples::Compressed(decoder) => decoder.is_cut_short(),
        };
        let name = self.path.file_name().unwrap_or_default().display();
        cut_short
            .then(|| format!("{name} is cut short or damaged; the part that is there is used."))
    }
}

/// A panic in a decoder would otherwise end the user's DAW.
fn guarded<T>(path: &Path, work: impl FnOnce() -> Result<T, Cause>) -> Result<T, Error> {
    catch_unwind(AssertUnwindSafe(work))
        .unwrap_or_else(|_| Err(Cause::damaged("its decoder failed")))
        .map_err(|cause| cause.at(path))
}
