//! One line of an index.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use conformance::{Format, Hex, Inputs, Keys, Sample};
use serde::{Deserialize, Deserializer, Serialize};

const CLASSES: [&str; 7] =
    ["malformed", "unsupported", "no-key", "forged", "truncated", "trailing-data", "limit"];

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
            remarks: BTreeMap::new(),
        }
    }

    pub fn is_ok(&self) -> bool {
        self.expect == ["ok"]
    }

    pub fn is_armored(&self) -> bool {
        self.file.ends_with(".txt")
    }

    /// The data for a detached signature.
    pub fn signed_data(&self) -> Vec<u8> {
        testkit::pattern(self.signed_length.unwrap_or(0))
    }

    /// Checks what a reader gave out, and if it says so, whom it named.
    pub fn check_success(&self, text: &[u8], sender: Option<&Option<Hex>>) -> Result<()> {
        ensure!(self.is_ok(), "it opened, but should be {}", self.expect.join(" or "));
        let length = self.length.or(self.signed_length).context("the entry has no length")?;
        ensure!(
            text == testkit::pattern(length),
            "the text differs: it has {} bytes, and should have {length}",
            text.len()
        );
        let differs =
            self.sender.as_ref().zip(sender).is_some_and(|(stated, found)| stated != found);
        ensure!(!differs, "the sender differs");
        Ok(())
    }

    /// Checks what a reader gave out before it failed.
    pub fn check_release(&self, released: &[u8]) -> Result<()> {
        let most = self.release_at_most.unwrap_or(0);
        ensure!(
            released.len() <= most,
            "{} bytes were released, but at most {most} may be",
            released.len()
        );
        ensure!(released == testkit::pattern(released.len()), "wrong bytes were released");
        Ok(())
    }

    /// A field that is misspelt or out of place would otherwise be checked by nothing.
    fn validate(&self) -> Result<()> {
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
        Ok(())
    }
}

pub struct Vector {
    pub entry: Entry,
    pub bytes: Vec<u8>,
}

pub fn read_index(index: &Path) -> Result<Vec<Vector>> {
    let read = |line: &str| -> Result<Vector> {
        let entry: Entry = serde_json::from_str(line)?;
        entry.validate()?;
        let bytes = fs::read(index.with_file_name(&entry.file))
            .with_context(|| format!("cannot read {}", entry.file))?;
        Ok(Vector { entry, bytes })
    };
    let text = fs::read_to_string(index)?;
    let lines = text
        .trim_start_matches('\u{feff}')
        .lines()
        .zip(1..)
        .filter(|(line, _)| !line.trim().is_empty());
    lines.map(|(line, number)| read(line).with_context(|| format!("line {number}"))).collect()
}

/// Makes `folder` hold `vectors`, their index, and nothing else.
pub fn write_folder(folder: &Path, vectors: &[Vector]) -> Result<()> {
    if folder.exists() {
        fs::remove_dir_all(folder)?;
    }
    fs::create_dir_all(folder)?;
    let mut index = String::new();
    for Vector { entry, bytes } in vectors {
        ensure!(!folder.join(&entry.file).exists(), "two vectors are called {}", entry.file);
        fs::write(folder.join(&entry.file), bytes)?;
        let mut line = serde_json::to_value(entry)?;
        if entry.format == Format::BoxStream && entry.writer.is_some() {
            line["writer"] = serde_json::json!({});
        }
        index += &format!("{line}\n");
    }
    Ok(fs::write(folder.join("index.jsonl"), index)?)
}
