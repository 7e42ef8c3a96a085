//! basex.jsonl: one alphabet a line.

use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use saltpack::basex::{Encoding, ErrorKind};
use serde::{Deserialize, Serialize};

use super::Verdicts;

#[derive(Serialize, Deserialize)]
pub struct Alphabet {
    pub name: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub alphabet: Option<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub code_point_ranges: Vec<[u32; 2]>,
    pub block_bytes: usize,
    pub block_chars: usize,
    /// Bytes in hex, their text, and perhaps the longer bytes that the text decodes to.
    pub valid: Vec<Vec<String>>,
    /// A text, and the reason.
    pub invalid: Vec<[String; 2]>,
}

pub fn check(file: &Path) -> Result<Verdicts> {
    let verdict = |line| {
        let alphabet: Alphabet = serde_json::from_str(line)?;
        Ok((alphabet.name.clone(), check_alphabet(&alphabet)))
    };
    std::fs::read_to_string(file)?.lines().map(verdict).collect()
}

fn check_alphabet(entry: &Alphabet) -> Result<()> {
    let range = |[first, last]: &[u32; 2]| Some(char::from_u32(*first)?..=char::from_u32(*last)?);
    let ranges = entry
        .code_point_ranges
        .iter()
        .map(range)
        .collect::<Option<Vec<_>>>()
        .context("a range ends on no character")?;
    let encoding = match &entry.alphabet {
        Some(alphabet) => Encoding::new(alphabet, entry.block_bytes)?,
        None => Encoding::from_ranges(ranges, entry.block_bytes)?,
    };
    ensure!(
        encoding.block_size().chars() == entry.block_chars,
        "a block has another number of characters"
    );
    ensure!(
        entry.name != "twitter" || encoding == saltpack::basex::TWITTER,
        "the ready-made alphabet differs"
    );
    ensure!(!entry.valid.is_empty(), "there is nothing to check");

    for case in &entry.valid {
        let [bytes, text, longer @ ..] = &case[..] else {
            bail!("a valid case has bytes and text")
        };
        let (decoded, bytes) = (hex::decode(longer.first().unwrap_or(bytes))?, hex::decode(bytes)?);
        ensure!(encoding.encode_exact(&bytes) == *text, "{text:?} is not what its bytes encode to");
        ensure!(encoding.decode(text)? == decoded, "{text:?} decodes to other bytes");
        ensure!(
            encoding.decode_exact(text, bytes.len())? == bytes,
            "{text:?} decodes to other bytes of that length"
        );
        ensure!(
            encoding.encode(&bytes).is_ok() == longer.is_empty(),
            "{text:?} is wrongly taken or refused as ambiguous"
        );
    }
    for [text, reason] in &entry.invalid {
        let found = match encoding.decode(text).map_err(|error| error.kind()) {
            Err(ErrorKind::Length) => "length",
            Err(ErrorKind::Overflow) => "overflow",
            Err(ErrorKind::Symbol) => "symbol",
            _ => "no such error",
        };
        ensure!(found == reason, "{text:?} gives {found}, but should give {reason}");
    }
    Ok(())
}
