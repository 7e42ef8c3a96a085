//! Keys in Bech32, as age and keys.pub write them.

use bech32::primitives::checksum::Engine;
use bech32::primitives::decode::{CheckedHrpstring, UncheckedHrpstring};
use bech32::{Bech32, Bech32m, Checksum, Fe32};

use super::hex::Bytes;
use crate::Error;

/// The characters of 32 bytes and a checksum.
pub const DATA_LEN: usize = 58;

/// The 32 bytes of `text`, which begins with `start`: a prefix and its `1`.
pub fn decode(text: &str, start: &str) -> Result<Bytes, Error> {
    let expected_len = start.len() + DATA_LEN;
    if text.len() != expected_len {
        let len = text.chars().count();
        let hint = if text.len() > expected_len { "; a comment needs a #" } else { "" };
        return Err(Error::malformed(format!(
            "the key is mistyped: it has {len} characters, not {expected_len}{hint}"
        )));
    }
    let checked = CheckedHrpstring::new::<Bech32>(text)
        .ok()
        .filter(|text| text.hrp().len() + 1 == start.len())
        .filter(|text| text.validate_segwit_padding().is_ok())
        .ok_or_else(|| Error::malformed("the key is mistyped: its checksum is wrong"))?;
    let mut key = Bytes::default();
    for (place, byte) in key.iter_mut().zip(checked.byte_iter()) {
        *place = byte;
    }
    Ok(key)
}

/// The prefix of `text`, if its checksum is valid. Any length is allowed, as in age.
pub fn valid_prefix(text: &str) -> Option<&str> {
    let parsed = UncheckedHrpstring::new(text).ok()?;
    let mut engine = Engine::<Bech32>::new();
    engine.input_hrp(parsed.hrp());
    for character in parsed.data_part_ascii() {
        engine.input_fe(Fe32::from_char_unchecked(*character));
    }
    let is_valid = [Bech32::TARGET_RESIDUE, Bech32m::TARGET_RESIDUE].contains(engine.residue());
    is_valid.then(|| &text[..parsed.hrp().len()])
}
