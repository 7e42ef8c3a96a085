//! Parses the values of flags into the library's types.

use clap::builder::{PossibleValuesParser, TypedValueParser};
use saltpack::Version;
use saltpack::armor::{Armor, MessageType};
use saltpack::keys::Spelling;

type Invalid = Box<dyn std::error::Error + Send + Sync>;

pub const VERSIONS: &[(&str, Version)] = &[("1", Version::V1), ("2", Version::V2)];

pub const MESSAGE_TYPES: &[(&str, MessageType)] = &[
    ("encrypted", MessageType::Encrypted),
    ("signed", MessageType::Signed),
    ("detached", MessageType::Detached),
];

pub const SPELLINGS: &[(&str, Spelling)] = &[
    ("kex", Spelling::Kex),
    ("kbx", Spelling::Kbx),
    ("hex", Spelling::Hex),
    ("keybase", Spelling::Keybase),
    ("age", Spelling::Age),
    ("ssh", Spelling::Ssh),
];

pub fn one_of<T: Copy + Send + Sync>(
    values: &'static [(&str, T)],
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(values.iter().map(|(name, _)| *name))
        .map(|given| values.iter().find(|(name, _)| *name == given).expect("it is possible").1)
}

pub fn brand(text: &str) -> Result<String, Invalid> {
    if text.bytes().all(|byte| byte.is_ascii_hexdigit()) && matches!(text.len(), 64 | 128) {
        return Err("this looks like a key, and anyone can read a brand".into());
    }
    _ = Armor::new(MessageType::Encrypted).brand(text)?;
    Ok(text.to_owned())
}

pub fn columns(text: &str) -> Result<usize, Invalid> {
    let columns = text.parse()?;
    _ = Armor::new(MessageType::Encrypted).wrap(columns)?;
    Ok(columns)
}
