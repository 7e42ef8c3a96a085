//! One line of an index.

use std::collections::BTreeMap;

use anyhow::{Context, Result, bail, ensure};
use serde::{Deserialize, Deserializer, Serialize};

use super::{Format, Grounds, Hex, Inputs, Keys, Sample};

const CLASSES: [&str; 7] =
    ["malformed", "unsupported", "no-key", "forged", "truncated", "trailing-data", "limit"];

const MAX_PLAINTEXT_LEN: usize = 16 << 20;

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Entry {
    pub file: String,
    pub format: Format,
    pub expect: Vec<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub length: Option<usize>,
    /// Absent, or null for an anonymous sender.
    #[serde(default, deserialize_with = "present", skip_serializing_if = "Option::is_none")]
    pub sender: Option<Option<Hex>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub release_at_most: Option<usize>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub signed_length: Option<usize>,
    #[serde(flatten)]
    pub keys: Keys,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub writer: Option<Inputs>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub version: Option<u64>,
    #[serde(flatten)]
    pub grounds: Grounds,
    /// Fields that are only for information.
    #[serde(flatten)]
    pub remarks: BTreeMap<String, serde_json::Value>,
}

fn present<'de, D: Deserializer<'de>>(json: D) -> Result<Option<Option<Hex>>, D::Error> {
    Option::deserialize(json).map(Some)
}

impl Entry {
    /// An entry for a message of `sample` that opens to `length` bytes.
    pub fn ok(file: String, sample: &Sample, length: usize) -> Self {
        Self {
            file,
            format: sample.format,
            expect: vec!["ok".into()],
            length: Some(length),
            sender: (sample.format != Format::BoxStream).then(|| sample.sender()),
            release_at_most: None,
            signed_length: (sample.format == Format::Detached).then_some(length),
            keys: sample.keys.clone(),
            writer: None,
            version: sample.inputs.version,
            grounds: Grounds::default(),
            remarks: BTreeMap::new(),
        }
    }

    pub fn is_ok(&self) -> bool {
        self.expect == ["ok"]
    }

    /// Whether a reader may take it for a format or a version that it lacks.
    pub fn may_be_unsupported(&self) -> bool {
        self.expect.iter().any(|class| class == "unsupported") || self.file.contains("-relabelled-")
    }

    pub fn is_from_the_reference(&self) -> bool {
        let producer = self.remarks.get("producer").and_then(serde_json::Value::as_str);
        producer.is_some_and(|producer| producer.contains("github.com/keybase/saltpack"))
    }

    pub fn is_armored(&self) -> bool {
        self.file.ends_with(".txt")
    }

    /// An index may have the version only in the names of its files.
    pub fn version(&self) -> Option<u64> {
        if self.version.is_some() {
            return self.version;
        }
        (1..=2).find(|version| self.file.contains(&self.format.name_in(Some(*version))))
    }

    /// The length of the plaintext, if the message opens.
    pub fn plaintext_len(&self) -> Option<usize> {
        self.length.or(self.signed_length)
    }

    /// The data for a detached signature.
    pub fn signed_data(&self) -> Vec<u8> {
        pattern(self.signed_length.unwrap_or(0))
    }

    /// Checks what a reader gave out, and if it says so, whom it named.
    pub fn check_success(&self, text: &[u8], sender: Option<&Option<Hex>>) -> Result<()> {
        ensure!(self.is_ok(), "it opened, but should be {}", self.expect.join(" or "));
        let length = self.plaintext_len().context("the entry has no length")?;
        ensure!(
            text.len() == length,
            "the text differs: it has {} bytes, and should have {length}",
            text.len()
        );
        if let Some(offset) =
            text.iter().zip(pattern(length)).position(|(found, byte)| *found != byte)
        {
            bail!("the text differs, from byte {offset}");
        }
        if let (Some(stated), Some(found)) = (&self.sender, sender) {
            ensure!(
                found == stated,
                "the sender differs: it is {}, not {}",
                show(found),
                show(stated)
            );
        }
        Ok(())
    }

    /// Checks what a reader gave out before it failed.
    pub fn check_release(&self, released: &[u8]) -> Result<()> {
        let most = self.release_at_most.unwrap_or(0);
        ensure!(
            released.len() <= most,
            "{} bytes were released before the refusal, but only {most} are authenticated",
            released.len()
        );
        ensure!(
            released == pattern(released.len()),
            "wrong bytes were released before the refusal"
        );
        Ok(())
    }

    /// A field that is misspelt or out of place would otherwise be checked by nothing.
    pub(super) fn validate(&self) -> Result<()> {
        let unknown =
            self.remarks.keys().find(|key| !["producer", "note", "go"].contains(&key.as_str()));
        ensure!(unknown.is_none(), "the field {unknown:?} is unknown");
        ensure!(self.is_armored() || self.file.ends_with(".bin"), "a file ends with .txt or .bin");
        let are_classes = !self.expect.is_empty()
            && self.expect.iter().all(|class| CLASSES.contains(&class.as_str()));
        ensure!(self.is_ok() || are_classes, "{:?} is neither ok nor known classes", self.expect);
        ensure!(
            self.is_ok() || (self.writer.is_none() && self.length.is_none()),
            "an error has no length and no writer"
        );
        let len = self.plaintext_len().unwrap_or(0);
        ensure!(len <= MAX_PLAINTEXT_LEN, "a plaintext has at most {MAX_PLAINTEXT_LEN} bytes");
        let shared_keys = self.keys.symmetric_keys.iter().map(|shared| &shared.key);
        for key in
            self.keys.secret_keys.iter().chain(shared_keys).chain(&self.keys.post_quantum_keys)
        {
            ensure!(key.0.len() == 32, "a key has {} bytes, not 32", key.0.len());
        }
        let stream_key_len = self.keys.stream_key.as_ref().map_or(56, |key| key.0.len());
        ensure!(stream_key_len == 56, "the stream key has {stream_key_len} bytes, not 56");
        Ok(())
    }
}

/// The plaintext of every vector: byte `i` is `i mod 251`.
pub fn pattern(len: usize) -> Vec<u8> {
    (0..len).map(|index| (index % 251) as u8).collect()
}

fn show(sender: &Option<Hex>) -> String {
    sender.clone().map_or("anonymous".into(), String::from)
}
