//! A folder of messages, with its index.jsonl.

use std::fs::{self, File};
use std::io::Write;
use std::path::Path;

use anyhow::{Context, Result};

use super::{Entry, Format};

#[derive(Debug, Clone)]
pub struct Vector {
    pub entry: Entry,
    pub bytes: Vec<u8>,
}

/// `load` gives the contents of a file beside the index.
pub fn parse_index(text: &str, load: impl Fn(&str) -> Result<Vec<u8>>) -> Result<Vec<Vector>> {
    let mut vectors = Vec::new();
    for (index, line) in text.trim_start_matches('\u{feff}').lines().enumerate() {
        if !line.trim().is_empty() {
            vectors.push(parse_line(line, &load).with_context(|| format!("line {}", index + 1))?);
        }
    }
    Ok(vectors)
}

fn parse_line(line: &str, load: impl Fn(&str) -> Result<Vec<u8>>) -> Result<Vector> {
    let entry: Entry = serde_json::from_str(line)?;
    entry.validate()?;
    let bytes = load(&entry.file).with_context(|| format!("cannot read {}", entry.file))?;
    Ok(Vector { entry, bytes })
}

pub fn read_index(index: &Path) -> Result<Vec<Vector>> {
    parse_index(&fs::read_to_string(index)?, |file| Ok(fs::read(index.with_file_name(file))?))
}

/// Writes `vectors` and their index into `folder`. It replaces no file.
pub fn write_index(folder: &Path, vectors: &[Vector]) -> Result<()> {
    fs::create_dir_all(folder)?;
    let mut index = String::new();
    for Vector { entry, bytes } in vectors {
        create(&folder.join(&entry.file), bytes)?;
        let mut line = serde_json::to_value(entry)?;
        if entry.format == Format::BoxStream && entry.writer.is_some() {
            line["writer"] = serde_json::json!({});
        }
        index += &format!("{line}\n");
    }
    create(&folder.join("index.jsonl"), index.as_bytes())
}

fn create(path: &Path, bytes: &[u8]) -> Result<()> {
    let written = File::create_new(path).and_then(|mut file| file.write_all(bytes));
    written.with_context(|| format!("cannot write {}", path.display()))
}
