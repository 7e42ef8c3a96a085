//! What a message claims to be. The fields are those of `saltpack inspect --json`, in camel case.

use js_sys::{Array, Object, Uint8Array};
use saltpack::keys::Passphrase;
use saltpack::{Inspection, Inspector, Mode};
use wasm_bindgen::JsValue;
use wasm_bindgen::prelude::wasm_bindgen;

use crate::failure::Result;
use crate::js::{self, ArrayReader, or_null};

/// Reads one message, binary or in armor, without a key.
#[wasm_bindgen]
pub fn inspect(message: &Uint8Array) -> Result<Object> {
    Ok(describe(&Inspector::new().inspect(ArrayReader::new(message))?))
}

pub fn describe(header: &Inspection) -> Object {
    let shown = header.shown_recipients().iter().map(|key| JsValue::from(key.to_string()));
    let recipients = header.recipients();
    let has_text = header.mode() != Mode::DetachedSignature;
    js::object([
        ("mode", header.mode().to_string().into()),
        ("version", (header.version().major() as f64).into()),
        ("armored", header.is_armored().into()),
        ("brand", or_null(header.brand())),
        ("recipients", recipients.into()),
        ("shownRecipients", shown.collect::<Array>().into()),
        ("passphrase", header.identifiers().any(Passphrase::is_identifier).into()),
        ("postQuantum", (recipients > 0 && header.post_quantum_recipients() == recipients).into()),
        ("claimedSigner", or_null(header.claimed_signer().map(|key| key.to_string()))),
        ("plaintextBytes", or_null(has_text.then(|| header.plaintext_len() as f64))),
        ("complete", header.fault().is_none().into()),
        ("fault", or_null(header.fault().map(ToString::to_string))),
    ])
}
