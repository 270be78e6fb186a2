//! The whole state, as the plugin framework writes it, and the `.vstpreset` file around it.

use std::collections::BTreeMap;

use apse_ir::Audio;
use serde::{Deserialize, Serialize};

use super::{Error, Fields, VST3_CLASS_ID};
use crate::{Kind, Param, Settings, Source};

/// A mark, a version, the class id in hexadecimal, and the offset of the list of chunks.
const HEADER_BYTES: u64 = 48;
/// An id, an offset and a size.
const LIST_ENTRY_BYTES: usize = 20;

/// An IR and the settings for it.
#[derive(Debug, Clone, Default)]
pub struct Preset {
    /// The IR.
    pub source: Source,
    /// The parameters.
    pub settings: Settings,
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

impl Preset {
    /// The shaped IR at a host's rate.
    pub fn impulse_response(&self, sample_rate: u32) -> Audio {
        let response = self.source.response(self.settings.layout(), sample_rate);
        response.shaped(&self.settings.shape(), sample_rate).audio
    }

    /// The plugin's VST3 state, with the IR inside.
    pub fn to_state(&self) -> Vec<u8> {
        let entry = |param: Param| {
            let value = match (&param.spec().kind, self.settings.get(param)) {
                (Kind::Number(_), number) => Value::F32(number),
                (Kind::Switch, switch) => Value::Bool(switch != 0.0),
                (Kind::Choice(_), index) => Value::I32(index as i32),
            };
            (param.spec().id.to_owned(), value)
        };
        let document = Document {
            version: env!("CARGO_PKG_VERSION").to_owned(),
            params: Param::all().map(entry).collect(),
            fields: super::save(&self.source, true),
        };
        serde_json::to_vec(&document).expect("every key is a string")
    }

    /// Reads the plugin's VST3 state. Missing values are defaults, and others are clamped.
    pub fn from_state(state: &[u8]) -> Result<Self, Error> {
        let document: Document =
            serde_json::from_slice(state).map_err(|error| Error::Damaged(error.to_string()))?;
        let mut settings = Settings::default();
        for param in Param::all() {
            match document.params.get(param.spec().id) {
                Some(&Value::F32(number)) => settings.set(param, number),
                Some(&Value::I32(index)) => settings.set(param, index as f32),
                Some(&Value::Bool(switch)) => settings.set(param, f32::from(switch)),
                Some(Value::String(_)) | None => {}
            }
        }
        Ok(Self { source: super::restore(&document.fields)?, settings })
    }

    /// A standard VST3 preset whose component chunk is [`Self::to_state`].
    pub fn to_vstpreset(&self) -> Vec<u8> {
        let state = self.to_state();
        let size = state.len() as u64;
        let parts: [&[u8]; 10] = [
            b"VST3",
            &1u32.to_le_bytes(),
            &class_id(),
            &(HEADER_BYTES + size).to_le_bytes(),
            &state,
            b"List",
            &1u32.to_le_bytes(),
            b"Comp",
            &HEADER_BYTES.to_le_bytes(),
            &size.to_le_bytes(),
        ];
        parts.concat()
    }

    /// Reads a VST3 preset, whether Apse or a host wrote it.
    pub fn from_vstpreset(file: &[u8]) -> Result<Self, Error> {
        let is_ours = file.get(8..40).is_some_and(|id| id.eq_ignore_ascii_case(&class_id()));
        if !file.starts_with(b"VST3") || !is_ours {
            return Err(Error::Damaged("it is not a VST3 preset for Apse".to_owned()));
        }
        Self::from_state(component(file).ok_or(Error::Damaged("it is cut short".to_owned()))?)
    }
}

fn class_id() -> Vec<u8> {
    format!("{:032X}", u128::from_be_bytes(VST3_CLASS_ID)).into_bytes()
}

fn component(file: &[u8]) -> Option<&[u8]> {
    let number = |bytes: &[u8]| usize::try_from(u64::from_le_bytes(*bytes.first_chunk()?)).ok();
    let entries = file.get(number(file.get(40..)?)?..)?.strip_prefix(b"List")?.get(4..)?;
    let entry = entries.chunks_exact(LIST_ENTRY_BYTES).find(|entry| entry.starts_with(b"Comp"))?;
    file.get(number(&entry[4..])?..)?.get(..number(&entry[12..])?)
}
