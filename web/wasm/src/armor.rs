//! Converting between a binary message and its armor.

use js_sys::Uint8Array;
use saltpack::armor::Armor;
use saltpack::{Error, ErrorKind, Inspector};
use wasm_bindgen::prelude::wasm_bindgen;

use crate::failure::{Failure, Result};

/// The type comes from the message's header. The rest is not checked.
#[wasm_bindgen]
pub fn armor(message: &[u8], brand: Option<String>) -> Result<String> {
    let header = Inspector::new().inspect(message)?;
    if header.is_armored() {
        return Err(Error::new(ErrorKind::InvalidInput, "the message already has armor").into());
    }
    let mut armor = Armor::new(saltpack::message_type(header.mode()));
    if let Some(brand) = brand {
        armor = armor.brand(&brand).map_err(|error| Failure::invalid("brand", error))?;
    }
    Ok(armor.encode(message))
}

/// The bytes are not checked.
#[wasm_bindgen]
pub fn dearmor(text: &[u8]) -> Result<Uint8Array> {
    Ok(saltpack::dearmor(text)?[..].into())
}
