//! Armor, exactly as the specification has it.

use anyhow::{Context, Result, bail, ensure};

use super::{Rule, Trace};
use crate::data::Format;

const GAPS: [char; 5] = ['>', '\n', '\r', '\t', ' '];
const MAX_HEADER_LEN: usize = 512;
const MAX_BRAND_LEN: usize = 128;

pub fn decode(trace: &mut Trace, message: &[u8], format: Format) -> Result<Vec<u8>> {
    let text = str::from_utf8(message).ok().context("the message is binary, not in armor")?;
    let [header, payload, footer, after] = text.splitn(4, '.').collect::<Vec<_>>()[..] else {
        bail!("the armor lacks one of its three periods");
    };
    ensure!(
        header.len() <= MAX_HEADER_LEN,
        "the armor's header has over {MAX_HEADER_LEN} characters"
    );
    let header = words(header);
    trace.log.heading("armor");
    trace.log.text("header", header.join(" ").escape_debug());

    let (brand, message_type) = match header[..] {
        ["BEGIN", "SALTPACK", first, second] => ("", [first, second]),
        ["BEGIN", brand, "SALTPACK", first, second] => (brand, [first, second]),
        _ => bail!("the armor does not start with BEGIN [BRAND] SALTPACK and a type"),
    };
    ensure!(
        brand.len() <= MAX_BRAND_LEN && brand.bytes().all(|byte| byte.is_ascii_alphanumeric()),
        "the armor's brand is not 1 to {MAX_BRAND_LEN} letters and digits"
    );
    let expected = match format {
        Format::Sign => ["SIGNED", "MESSAGE"],
        Format::Detached => ["DETACHED", "SIGNATURE"],
        _ => ["ENCRYPTED", "MESSAGE"],
    };
    ensure!(message_type == expected, "the armor's type is not {}", expected.join(" "));
    ensure!(
        words(footer).strip_prefix(&["END"]) == Some(&header[1..]),
        "the armor's footer does not match its header"
    );
    if !words(after).is_empty() {
        trace.departures.push((Rule::NothingFollows, "text follows the armor".into()));
    }

    let bytes =
        basex::BASE62.decode(payload.replace(GAPS, "")).context("the armor is not base62")?;
    trace.log.text("decoded length", bytes.len());
    Ok(bytes)
}

fn words(text: &str) -> Vec<&str> {
    text.split(GAPS).filter(|word| !word.is_empty()).collect()
}
