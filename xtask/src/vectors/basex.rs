//! basex.jsonl: one alphabet a line.

use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use integration::data::{Alphabet, Codec};
use saltpack::basex::{ErrorKind, WideEncoding};

use super::Verdicts;

pub fn check(file: &Path) -> Result<Verdicts> {
    let verdict = |line| {
        let alphabet: Alphabet = serde_json::from_str(line)?;
        Ok((alphabet.name.clone(), check_alphabet(&alphabet)))
    };
    std::fs::read_to_string(file)?.lines().map(verdict).collect()
}

pub fn encoding_of(codec: &Codec) -> Result<WideEncoding> {
    if let Some(alphabet) = &codec.alphabet {
        return Ok(WideEncoding::new(alphabet, codec.block_bytes)?);
    }
    let range = |[first, last]: &[u32; 2]| Some(char::from_u32(*first)?..=char::from_u32(*last)?);
    let ranges: Option<Vec<_>> = codec.code_point_ranges.iter().map(range).collect();
    Ok(WideEncoding::from_ranges(
        ranges.context("a range ends on no character")?,
        codec.block_bytes,
    )?)
}

fn check_alphabet(entry: &Alphabet) -> Result<()> {
    let encoding = encoding_of(&entry.codec)?;
    ensure!(
        encoding.block_size().chars() == entry.codec.block_chars,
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
        let decoded = hex::decode(longer.first().unwrap_or(bytes))?;
        let bytes = hex::decode(bytes)?;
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
