//! One line of basex.jsonl.

use serde::{Deserialize, Serialize};

use super::Grounds;

/// The symbols and the block size.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Codec {
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub alphabet: Option<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub code_point_ranges: Vec<[u32; 2]>,
    pub block_bytes: usize,
    pub block_chars: usize,
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Alphabet {
    pub name: String,
    #[serde(flatten)]
    pub codec: Codec,
    /// Bytes in hex, their text, and perhaps the longer bytes that the text decodes to.
    pub valid: Vec<Vec<String>>,
    /// A text, and the reason.
    pub invalid: Vec<[String; 2]>,
    #[serde(flatten)]
    pub grounds: Grounds,
}
