//! Keeps `--report` from replacing a file that was meant as an input.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use saltpack::Inspector;
use saltpack::document::{Diagnosis, Document, DocumentError, Input};
use saltpack::extract::MAX_DOCUMENT_LEN;
use serde_json::Value;
use zeroize::Zeroizing;

use crate::links;

/// A longer line is not taken for one of a report.
const MAX_LINE_LEN: usize = 65_536;

/// With its own name forgotten, the flag takes the first input. `batch` has the others, with `--each`.
pub fn sign_of_input(path: &Path, batch: &[&Path]) -> Option<&'static str> {
    if !links::is_file(path) {
        return None;
    }
    if path.with_added_extension("sig").exists() {
        return Some("it is a signed file");
    }
    let Ok(content) = read_start(path) else { return Some("it cannot be read") };
    if is_report(&content) {
        return None;
    }
    if let Some(sign) = sign_of_message(&content) {
        return Some(sign);
    }
    let extension = path.extension()?;
    if batch.iter().any(|input| input.extension() == Some(extension)) {
        return Some("it is named like the inputs, and is not an earlier report");
    }
    None
}

/// A blank file counts, since a script may have made it for the purpose.
fn is_report(content: &[u8]) -> bool {
    let start = &content[..content.len().min(MAX_LINE_LEN)];
    if start.trim_ascii().is_empty() {
        return start.len() < MAX_LINE_LEN;
    }
    let line = start.split(|byte| *byte == b'\n').next().unwrap_or_default();
    serde_json::from_slice::<Value>(line).is_ok_and(|line| {
        ["input", "ok", "signers", "other_content"].iter().all(|key| line.get(key).is_some())
    })
}

/// A damaged message counts too, since it may be mended, and so does whatever cannot be searched.
fn sign_of_message(content: &[u8]) -> Option<&'static str> {
    if content.len() == MAX_DOCUMENT_LEN {
        return Some("it is too long to search for a message");
    }
    // The search passes over some damage, and takes any data with an HTML tag for text.
    let has_name = content.windows(8).any(|word| word == b"SALTPACK");
    match Document::new(Input::bytes(content)).inspect(&Inspector::new()) {
        Ok(_) => Some("it is a message"),
        Err(DocumentError::NoMessage(Diagnosis::PlainText))
            if !has_name && !content.contains(&0) =>
        {
            None
        }
        Err(_) => Some("it may be a key, a message or a document"),
    }
}

/// As much as can be searched. The file may be a key.
fn read_start(path: &Path) -> io::Result<Zeroizing<Vec<u8>>> {
    let file = File::open(path)?;
    // A `Vec` that grows leaves a copy behind.
    let len = file.metadata()?.len().min(MAX_DOCUMENT_LEN as u64);
    let mut start = Zeroizing::new(Vec::with_capacity(len as usize));
    file.take(MAX_DOCUMENT_LEN as u64).read_to_end(&mut start)?;
    Ok(start)
}
