//! What a project saves besides the parameters.

use apse_ir::Edition;
use apse_reverb::{
    Source,
    state::{self, Fields},
};

const STORE_KEY: &str = "store";
const MIX_LOCK_KEY: &str = "mix_lock";
const WINDOW_KEY: &str = "window";

#[derive(Clone)]
pub enum Ir {
    Ready(Source),
    /// The saved IR cannot be played. The reverb is silent rather than another room, and the
    /// fields go into every later save as they came, so that nothing is lost.
    Lost(std::sync::Arc<(Fields, state::Error)>),
}

impl PartialEq for Ir {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Ready(a), Self::Ready(b)) => a == b,
            (Self::Lost(a), Self::Lost(b)) => std::sync::Arc::ptr_eq(a, b),
            _ => false,
        }
    }
}

/// The part of a document that undo and A/B bring back.
#[derive(Clone, PartialEq)]
pub struct ChosenIr {
    pub ir: Ir,
    pub edition: Edition,
    pub stores_samples: bool,
}

#[derive(Clone)]
pub struct Document {
    pub ir: Ir,
    /// A project keeps the sound that it was made with until the user chooses another IR.
    pub edition: Edition,
    /// Whether a file's samples go into the project, or only its path and hash.
    pub stores_samples: bool,
    /// Whether a preset that is chosen in the window leaves Mix alone.
    pub locks_mix: bool,
    /// In points, once the user has resized the window.
    pub window_size: Option<[u32; 2]>,
}

impl Default for Document {
    fn default() -> Self {
        Self {
            ir: Ir::Ready(Source::default()),
            edition: Edition::Current,
            stores_samples: true,
            locks_mix: false,
            window_size: None,
        }
    }
}

impl Document {
    pub fn source(&self) -> Option<&Source> {
        match &self.ir {
            Ir::Ready(source) => Some(source),
            Ir::Lost(_) => None,
        }
    }

    pub fn chosen_ir(&self) -> ChosenIr {
        ChosenIr { ir: self.ir.clone(), edition: self.edition, stores_samples: self.stores_samples }
    }

    pub fn set_chosen_ir(&mut self, ChosenIr { ir, edition, stores_samples }: ChosenIr) {
        (self.ir, self.edition, self.stores_samples) = (ir, edition, stores_samples);
    }

    /// For fields that have caused a panic.
    pub fn unreadable(fields: &Fields) -> Self {
        let error = state::Error::Damaged("reading it led to an internal error".to_owned());
        Self { ir: Ir::Lost((fields.clone(), error).into()), ..Self::default() }
    }

    /// Without `may_store`, a file is saved as its path and hash whatever the user has chosen.
    pub fn save(&self, may_store: bool) -> Fields {
        let mut fields = match &self.ir {
            Ir::Ready(source) => state::save(source, may_store && self.stores_samples),
            Ir::Lost(lost) => return lost.0.clone(),
        };
        if !self.stores_samples {
            fields.insert(STORE_KEY.to_owned(), "off".to_owned());
        }
        if self.locks_mix {
            fields.insert(MIX_LOCK_KEY.to_owned(), "on".to_owned());
        }
        if let Some([width, height]) = self.window_size {
            fields.insert(WINDOW_KEY.to_owned(), format!("{width}x{height}"));
        }
        fields
    }

    /// `current` is reused if the fields hold the same IR, as they do on most undo steps.
    pub fn restore(fields: &Fields, current: Option<Source>) -> Self {
        let is_same = |source: &Source| {
            state::save(source, true).iter().all(|(key, value)| fields.get(key) == Some(value))
        };
        let size = |text: &String| {
            let (width, height) = text.split_once('x')?;
            Some([width.parse().ok()?, height.parse().ok()?])
        };
        Self {
            ir: match current.filter(is_same).map_or_else(|| state::restore(fields), Ok) {
                Ok(source) => Ir::Ready(source),
                Err(error) => Ir::Lost((fields.clone(), error).into()),
            },
            stores_samples: fields.get(STORE_KEY).is_none_or(|store| store != "off"),
            locks_mix: fields.get(MIX_LOCK_KEY).is_some_and(|lock| lock == "on"),
            window_size: fields.get(WINDOW_KEY).and_then(size),
            ..Self::default()
        }
    }
}
