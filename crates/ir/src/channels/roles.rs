//! What the channels of an IR file are. Saved projects hold these names.

use serde::{Deserialize, Serialize};

/// Which file of a pair.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Side {
    /// `L` or `Left`.
    Left,
    /// `R` or `Right`.
    Right,
}

/// What a file's header or name says its channels are.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Roles {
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

impl Roles {
    /// Whether so many channels can have these roles.
    pub(crate) fn fit(self, channels: usize) -> bool {
        match self {
            // A project may hold only the first four.
            Self::Unmarked(count) => channels == count || channels == count.min(4),
            Self::Pair(_) => channels == 2 || channels == 4,
            Self::TrueStereo | Self::BFormat | Self::Ambix => channels == 4,
        }
    }
}
