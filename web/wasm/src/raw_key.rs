//! Keys as bare bytes, which the caller has labelled `{ x25519: bytes }` or `{ ed25519: bytes }`.

use js_sys::{Reflect, Uint8Array};
use saltpack::keys::{KeyFile, SecretKey};
use saltpack::{BoxPublicKey, BoxSecretKey, SigningPublicKey, SigningSecretKey};
use wasm_bindgen::{JsCast, JsValue};
use zeroize::Zeroizing;

use crate::failure::{Failure, Result};

pub const ADVICE: &str =
    "raw bytes do not say what kind of key they are: give { x25519: bytes } or { ed25519: bytes }";

/// Whether `bytes`, which are not a key file, may be a key without its label.
pub fn lacks_label(bytes: &Uint8Array) -> bool {
    matches!(bytes.length(), 32 | 64)
        && !(0..bytes.length()).all(|index| is_text(bytes.get_index(index)))
}

fn is_text(byte: u8) -> bool {
    byte.is_ascii_graphic() || byte.is_ascii_whitespace()
}

fn field(object: &JsValue, name: &str) -> Option<Uint8Array> {
    Reflect::get(object, &name.into()).ok()?.dyn_into().ok()
}

/// The same key as a file, so that it takes the route of every other key. The `option` says whether it
/// is secret.
pub fn to_file(labelled: &JsValue, option: &'static str) -> Result<KeyFile> {
    let ed25519 = field(labelled, "ed25519");
    let is_signing = ed25519.is_some();
    let bytes = Zeroizing::new(ed25519.or(field(labelled, "x25519")).unwrap_or_default().to_vec());
    let invalid = |error| Failure::invalid(option, error);
    if matches!(option, "recipients" | "senders" | "signers") {
        let text = if is_signing {
            SigningPublicKey::try_from(&bytes[..]).map_err(invalid)?.to_bech32()
        } else {
            BoxPublicKey::try_from(&bytes[..]).map_err(invalid)?.to_bech32()
        };
        return Ok(KeyFile::read(text.as_bytes()).expect("a key is short"));
    }
    let key: SecretKey = if is_signing {
        SigningSecretKey::try_from(&bytes[..]).map_err(invalid)?.into()
    } else {
        BoxSecretKey::try_from(&bytes[..]).map_err(invalid)?.into()
    };
    Ok(KeyFile::of(&key))
}
