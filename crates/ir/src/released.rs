//! Items that have been superseded and stay for the programs that use them. Nothing here is used
//! by the rest of Apse.

use std::path::Path;

use serde::{Deserialize, Serialize};

use crate::{
    Audio, Cause, Error, IrFile, IrOptions, Layout, Reader, Response, Roles, Shape, Shaped, Side,
    Space,
};

/// What a file's header or name says its channels are. [`Roles`] knows more.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Arrangement {
    /// Nothing; the file had this many channels.
    Unmarked(usize),
    /// LL, LR, RL, RR.
    TrueStereo,
    /// W, X, Y, Z, with W lowered by 3 dB.
    BFormat,
    /// W, Y, Z, X.
    Ambix,
    /// The left file's channels, then the right file's. The user chose the file on this side.
    Pair(Side),
}

impl Arrangement {
    fn roles(self) -> Roles {
        match self {
            Self::Unmarked(count) => Roles::Unmarked(count),
            Self::TrueStereo => Roles::TrueStereo,
            Self::BFormat => Roles::BFormat,
            Self::Ambix => Roles::Ambix,
            Self::Pair(side) => Roles::Pair(side),
        }
    }
}

/// An [`IrFile`] with no more than four channels.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Recording {
    /// The file's name without its extension or side.
    pub name: String,
    /// Up to four channels, finite and not silent.
    pub audio: Audio,
    /// What the channels are.
    pub arrangement: Arrangement,
    /// What the user should be told about the file.
    pub warnings: Vec<String>,
}

impl Recording {
    /// As [`IrFile::load`].
    pub fn load(path: &Path) -> Result<Self, Error> {
        IrFile::load(path).map(Self::of)
    }

    /// As [`IrFile::read`].
    pub fn read(reader: &mut Reader) -> Result<Self, Error> {
        IrFile::read(reader).map(Self::of)
    }

    /// As [`IrFile::new`].
    pub fn new(name: String, audio: Audio, arrangement: Arrangement) -> Result<Self, Cause> {
        IrFile::new(name, audio, arrangement.roles()).map(Self::of)
    }

    /// As [`IrFile::response`], for a stereo track.
    pub fn lay_out(&self, layout: Layout) -> Response {
        let options = IrOptions { layout, ..IrOptions::default() };
        crate::file::response_of(&self.audio, self.arrangement.roles(), &options)
    }

    fn of(IrFile { name, mut audio, roles, warnings, .. }: IrFile) -> Self {
        audio.channels.truncate(4);
        let arrangement = match roles {
            Roles::Unmarked(count) => Arrangement::Unmarked(count),
            Roles::TrueStereo => Arrangement::TrueStereo,
            Roles::BFormat => Arrangement::BFormat,
            Roles::Ambix => Arrangement::Ambix,
            Roles::Pair(side) => Arrangement::Pair(side),
        };
        Self { name, audio, arrangement, warnings }
    }
}

impl Response {
    /// As [`Self::shaped_with`].
    pub fn shaped(&self, shape: &Shape, sample_rate: u32) -> Shaped {
        self.shaped_with(&IrOptions { shape: *shape, ..IrOptions::default() }, sample_rate)
    }
}

impl Space {
    /// As [`Self::response`], for a stereo track.
    pub fn synthesise(&self, sample_rate: u32) -> Response {
        self.response(&IrOptions::default(), sample_rate)
    }
}
