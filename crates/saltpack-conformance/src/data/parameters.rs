//! What an adapter is told about one message.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::{Entry, Format, Inputs, Keys, Sample};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Action {
    Capabilities,
    Read,
    Write,
}

impl Action {
    pub fn name(self) -> &'static str {
        match self {
            Self::Capabilities => "capabilities",
            Self::Read => "read",
            Self::Write => "write",
        }
    }
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Parameters {
    pub format: Format,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub version: Option<u64>,
    pub armor: bool,
    #[serde(flatten)]
    pub keys: Keys,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub writer: Option<Inputs>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub signed_file: Option<PathBuf>,
}

impl Parameters {
    pub fn to_write(sample: &Sample, armor: bool) -> Self {
        Self {
            format: sample.format,
            version: sample.inputs.version,
            armor,
            keys: Keys { stream_key: sample.keys.stream_key.clone(), ..Keys::default() },
            writer: Some(sample.inputs.clone()),
            signed_file: None,
        }
    }

    pub fn to_read(entry: &Entry, signed_file: Option<&Path>) -> Self {
        Self {
            format: entry.format,
            version: entry.version(),
            armor: entry.is_armored(),
            keys: entry.keys.clone(),
            writer: None,
            signed_file: signed_file.map(Path::to_owned),
        }
    }
}
