//! The whole state as JSON: the parameters, and the fields that hold the IR.

use std::collections::BTreeMap;

use apse_ir::Edition;
use serde::{Deserialize, Serialize};

use super::{Error, FORMAT_KEY, Fields};
use crate::{Kind, Param, Settings};

/// The plugin's one parameter that has no effect on the sound.
pub const REVISION_ID: &str = "ir_revision";
/// Marks a later format that has the sound of format 1.
const SOUND_KEY: &str = "sound";

/// A state whose IR has not been read, so that it can be kept even if that fails.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Snapshot {
    /// The parameters.
    pub settings: Settings,
    /// The value of [`REVISION_ID`], which only the plugin writes.
    pub revision: Option<i32>,
    /// For [`restore`](super::restore).
    pub fields: Fields,
}

#[derive(Serialize, Deserialize)]
struct Document {
    #[serde(default)]
    version: String,
    params: BTreeMap<String, Value>,
    fields: Fields,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Value {
    F32(f32),
    I32(i32),
    Bool(bool),
    String(String),
}

impl Snapshot {
    /// With no revision.
    pub fn new(settings: Settings, fields: Fields) -> Self {
        Self { settings, revision: None, fields }
    }

    /// The plugin's VST3 state.
    pub fn to_bytes(mut self) -> Vec<u8> {
        if self.settings.edition() == Edition::First && !is_1(&self.fields, FORMAT_KEY) {
            self.fields.insert(SOUND_KEY.to_owned(), "1".to_owned());
        }
        let entry = |param: Param| {
            let value = match (&param.spec().kind, self.settings.get(param)) {
                (Kind::Number(_), number) => Value::F32(number),
                (Kind::Switch, switch) => Value::Bool(switch != 0.0),
                (Kind::Choice(_), index) => Value::I32(index as i32),
            };
            (param.spec().id.to_owned(), value)
        };
        let revision = self.revision.map(|revision| (REVISION_ID.to_owned(), Value::I32(revision)));
        let document = Document {
            version: env!("CARGO_PKG_VERSION").to_owned(),
            params: Param::all().map(entry).chain(revision).collect(),
            fields: self.fields,
        };
        serde_json::to_vec(&document).expect("every key is a string")
    }

    /// Reads the plugin's VST3 state. Missing values are defaults, and others are clamped.
    pub fn from_bytes(state: &[u8]) -> Result<Self, Error> {
        let Document { params, fields, .. } =
            serde_json::from_slice(state).map_err(|error| Error::Damaged(error.to_string()))?;
        let saved = |id: &str| match *params.get(id)? {
            Value::F32(number) => Some(number),
            Value::I32(index) => Some(index as f32),
            Value::Bool(switch) => Some(f32::from(switch)),
            Value::String(_) => None,
        };
        let is_first = is_1(&fields, FORMAT_KEY) || is_1(&fields, SOUND_KEY);
        let edition = if is_first { Edition::First } else { Edition::Current };
        let mut settings = Settings::default().with_edition(edition);
        for param in Param::all() {
            settings.set(param, saved(param.spec().id).unwrap_or(param.spec().default));
        }
        Ok(Self { settings, revision: saved(REVISION_ID).map(|number| number as i32), fields })
    }
}

fn is_1(fields: &Fields, key: &str) -> bool {
    fields.get(key).is_some_and(|value| value == "1")
}
