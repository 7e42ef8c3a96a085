//! What a message claims to be. The fields are those of `saltpack inspect --json`, in camel case.

use js_sys::{Array, Object, Uint8Array};
use saltpack::keys::{Passphrase, Spelling};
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

pub fn describe(inspection: &Inspection) -> Object {
    let header = inspection.classification();
    let mode = match header.mode() {
        Mode::Encryption => "encryption",
        Mode::AttachedSignature => "attached-signature",
        Mode::DetachedSignature => "detached-signature",
        Mode::Signcryption => "signcryption",
        Mode::Draft2016 => "draft-2016",
        Mode::Sillybox => "sillybox",
        _ => "unknown",
    };
    let shown = header.shown_recipients().iter().map(|key| JsValue::from(Spelling::usual(key)));
    let has_text = header.mode() != Mode::DetachedSignature;
    js::object([
        ("mode", mode.into()),
        ("version", (header.version().major() as f64).into()),
        ("armored", header.is_armored().into()),
        ("brand", or_null(header.brand())),
        ("recipients", header.recipients().into()),
        ("shownRecipients", shown.collect::<Array>().into()),
        ("passphrase", header.identifiers().any(Passphrase::is_identifier).into()),
        ("postQuantum", header.is_post_quantum().into()),
        ("claimedSigner", or_null(header.claimed_signer().map(Spelling::usual))),
        ("plaintextBytes", or_null(has_text.then(|| inspection.plaintext_len() as f64))),
        ("complete", inspection.fault().is_none().into()),
        ("fault", or_null(inspection.fault().map(ToString::to_string))),
    ])
}
