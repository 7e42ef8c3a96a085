use js_sys::Object;
use saltpack::SigningSecretKey;
use saltpack::keys::KeyFile;
use wasm_bindgen::prelude::wasm_bindgen;

use crate::failure::{Result, key_failure};
use crate::js;
use crate::options::Options;

/// The text of a new key file, and its public key.
#[wasm_bindgen(js_name = generateKey)]
pub fn generate_key(options: &Object) -> Result<Object> {
    let key = SigningSecretKey::generate();
    let file = match Options(options).passphrase("passphrase")? {
        Some(passphrase) => KeyFile::protected(&key, &passphrase)
            .map_err(|error| key_failure("passphrase", &error))?,
        None => KeyFile::of(&key),
    };
    Ok(js::object([
        ("secretKey", file.expose_secret().into()),
        ("publicKey", key.public().to_bech32().into()),
    ]))
}
