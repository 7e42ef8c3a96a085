//! Making keys and passphrases, and describing keys.

use js_sys::Object;
use saltpack::keys::{KeyFile, SecretKey, Spelling};
use saltpack::{PublicKey, SigningSecretKey, XWingSecretKey};
use wasm_bindgen::prelude::wasm_bindgen;

use crate::failure::{Failure, Result, key_failure};
use crate::js::{self, or_null};
use crate::options::Options;

/// The text of a new key file, and its public key.
#[wasm_bindgen(js_name = generateKey)]
pub fn generate_key(options: &Object) -> Result<Object> {
    let options = Options(options);
    let key: SecretKey = if options.flag("postQuantum") {
        XWingSecretKey::generate().into()
    } else {
        SigningSecretKey::generate().into()
    };
    let mut file = KeyFile::of(&key);
    if let Some(passphrase) = options.passphrase("passphrase")? {
        file = file.protect(&passphrase).map_err(|error| key_failure("passphrase", &error))?;
    }
    Ok(js::object([
        ("secretKey", file.expose_secret().into()),
        ("publicKey", key.public().to_bech32().into()),
    ]))
}

/// Describes the key in the option `secretKey`.
#[wasm_bindgen(js_name = describeKey)]
pub fn describe_key(options: &Object) -> Result<Object> {
    let key = Options(options).secret_key("secretKey")?;
    let key = key.ok_or_else(|| Failure::invalid("secretKey", "a secret key is needed"))?;
    Ok(describe(&key))
}

/// A paper key is two keys, which Keybase lists by their IDs.
pub fn describe(key: &SecretKey) -> Object {
    let paper_ids = key.box_key().ok().filter(|_| key.is_paper_key()).map(|box_key| {
        js::object([
            ("signing", keybase_id(key.public())),
            ("encryption", keybase_id(box_key.public().into())),
        ])
    });
    js::object([("key", key.public().to_bech32().into()), ("paperIds", or_null(paper_ids))])
}

fn keybase_id(key: PublicKey) -> wasm_bindgen::JsValue {
    or_null(Spelling::Keybase.spell(&key).ok())
}

/// Seven words of the BIP-39 list, which are 77 bits.
#[cfg(feature = "page")]
#[wasm_bindgen(js_name = generatePassphrase)]
pub fn generate_passphrase() -> js_sys::JsString {
    // The list has 2,048 words, so the remainder has no bias.
    let list = bip39::Language::English.word_list();
    let words = [(); 7].map(|()| {
        let number = u16::from_le_bytes(saltpack::crypto::random_bytes());
        list[usize::from(number) % list.len()]
    });
    // A `String` that is returned would be freed without being wiped.
    let passphrase = zeroize::Zeroizing::new(words.join(" "));
    passphrase.as_str().into()
}

/// The distinct keys in the option `recipients`. An X25519 key also comes as Keybase's ID, as it may have been given.
#[cfg(feature = "page")]
#[wasm_bindgen(js_name = listRecipients)]
pub fn list_recipients(options: &Object) -> Result<Vec<Object>> {
    let mut all = Vec::new();
    let mut seen = std::collections::HashSet::new();
    for list in
        Options(options).parse("recipients", |file| file.clone().skip_unusable().recipients())?
    {
        for key in list.keys {
            if !seen.insert(key.to_box_key().map_or(key.clone(), PublicKey::from)) {
                continue;
            }
            let is_box_key = matches!(key, PublicKey::Box(_));
            let id = Spelling::Keybase.spell(&key).ok().filter(|_| is_box_key);
            all.push(js::object([("key", key.to_bech32().into()), ("keybaseId", or_null(id))]));
        }
    }
    Ok(all)
}
