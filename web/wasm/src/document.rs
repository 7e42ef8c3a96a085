//! The messages in whatever the page is given: a mail, a web page, a thread, or one message alone.

use std::io::{self, Write};

use js_sys::{Array, Function, Object, Uint8Array};
use saltpack::document::{Document, DocumentError, Entry, Input, Report};
use saltpack::drafts::{Draft2016, Sillybox};
use saltpack::keys::{KeychainError, Passphrase};
use saltpack::{Error, ErrorKind, Inspector};
use wasm_bindgen::JsValue;
use wasm_bindgen::prelude::wasm_bindgen;

use crate::failure::{Failure, Result};
use crate::inspect::describe;
use crate::js::{self, ArrayReader, or_null};
use crate::options::Options;
use crate::reading::{self, Context};

/// For each message, its place, what it claims to be, and any reason why it cannot be opened.
#[wasm_bindgen]
pub fn survey(input: &Uint8Array) -> Result<Vec<Object>> {
    let entries = document(ArrayReader::new(input), None).inspect(&Inspector::new())?;
    Ok(entries.iter().map(describe_entry).collect())
}

/// Opens the message with this `number`, or else the one that a key fits. If keys fit several, it gives their
/// numbers as `choices`.
#[wasm_bindgen(js_name = decryptDocument)]
pub fn decrypt(
    input: &Uint8Array,
    number: Option<usize>,
    options: &Object,
    progress: &Function,
) -> Result<Object> {
    let (decryptor, context) = reading::decryptor(Options(options))?;
    let mut pieces = Pieces(Array::new());
    let source = ArrayReader::new(input).with_progress(progress);
    let decryptor = decryptor.accept(Draft2016::default()).accept(Sillybox::default());
    match document(source, number).decrypt(&decryptor, &mut pieces) {
        Ok(report) => Ok(opened(&report, pieces, &context)),
        Err(DocumentError::Several(entries)) => {
            let fitting = entries.iter().filter(|entry| entry.skipped().is_none());
            let numbers: Array = fitting.map(|entry| JsValue::from(entry.number())).collect();
            Ok(js::object([("choices", numbers.into())]))
        }
        Err(error) => Err(error.into()),
    }
}

/// Checks a signed message. If it does not stand alone and was not picked, it gives `notSigned`.
#[wasm_bindgen(js_name = verifyDocument)]
pub fn verify(
    input: &Uint8Array,
    number: Option<usize>,
    options: &Object,
    progress: &Function,
) -> Result<Object> {
    let (verifier, context) = reading::verifier(Options(options))?;
    let mut pieces = Pieces(Array::new());
    let source = ArrayReader::new(input).with_progress(progress);
    match document(source, number).verify(&verifier, &mut pieces) {
        Ok(report) => Ok(opened(&report, pieces, &context)),
        Err(DocumentError::NotSigned(_)) => Ok(js::object([("notSigned", true.into())])),
        Err(error) => Err(error.into()),
    }
}

/// Checks `data` against the detached signatures in `input`.
#[wasm_bindgen(js_name = verifyData)]
pub fn verify_data(
    input: &Uint8Array,
    data: &Uint8Array,
    options: &Object,
    progress: &Function,
) -> Result<Object> {
    let (verifier, context) = reading::verifier(Options(options))?;
    let data = Input::file(ArrayReader::new(data).with_progress(progress));
    match document(ArrayReader::new(input), None).verify_detached(&verifier, data) {
        Ok(report) => Ok(opened(&report, Pieces(Array::new()), &context)),
        Err(DocumentError::Swapped) => Err(Failure::invalid(
            "signature",
            "this is no signature, and the signed file is one: swap the two",
        )),
        Err(DocumentError::NoCandidate(_)) => {
            Err(Failure::invalid("signature", "none of the messages here is a whole signature"))
        }
        Err(error @ (DocumentError::NoMessage(_) | DocumentError::NotOnlySignatures)) => {
            Err(Failure::invalid("signature", error))
        }
        Err(error) => Err(error.into()),
    }
}

fn document(source: ArrayReader<'_>, number: Option<usize>) -> Document<'_> {
    let document = Document::new(Input::file(source)).refuse_key_file();
    match number {
        Some(number) => document.message(number),
        None => document,
    }
}

fn describe_entry(entry: &Entry) -> Object {
    let claims = entry.inspection().map(describe);
    if let Some(claims) = &claims {
        js::set(claims, "armored", entry.is_armored());
        js::set(claims, "brand", or_null(entry.brand()));
    }
    js::object([
        ("place", entry.place().into()),
        ("claims", or_null(claims)),
        ("fault", or_null(entry.fault().map(ToString::to_string))),
    ])
}

fn opened(report: &Report, pieces: Pieces, context: &Context) -> Object {
    js::object([
        ("pieces", pieces.0.into()),
        ("sender", context.describe(report.info()).into()),
        ("number", report.number().into()),
        ("mode", report.info().mode().to_string().into()),
        ("brand", or_null(report.info().brand())),
        ("hasOtherContent", report.surroundings().has_other_content().into()),
    ])
}

/// Collects plaintext outside the module, whose memory never shrinks.
struct Pieces(Array);

impl Write for Pieces {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.push(&Uint8Array::from(bytes));
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn takes_passphrase(entry: &Entry) -> bool {
    entry.inspection().is_some_and(|header| header.identifiers().any(Passphrase::is_identifier))
}

impl From<DocumentError> for Failure {
    fn from(error: DocumentError) -> Self {
        match &error {
            DocumentError::NoCandidate(entries) => {
                let reasons = entries.iter().filter_map(Entry::skipped);
                for reason in reasons.clone() {
                    if let Some(KeychainError::Key { .. }) = KeychainError::of(reason) {
                        return reason.clone().into();
                    }
                }
                let mut message = String::from("no key fits");
                if let Some(entry) = entries.iter().find(|entry| takes_passphrase(entry)) {
                    let number = entry.number();
                    message +=
                        &format!("; message {number} takes a passphrase, so choose it in the list");
                }
                if let Some(entry) = entries.iter().find(|entry| entry.fault().is_some()) {
                    message += &format!("; message {} is damaged", entry.number());
                }
                if let Some(advice) =
                    reasons.filter_map(KeychainError::of).find_map(KeychainError::advice)
                {
                    message += &format!("; {advice}");
                }
                Self::new(ErrorKind::NoKey, "keys", message)
            }
            // These words are for users, unlike those about a damaged message.
            DocumentError::NoMessage(_) => Self::of_input(ErrorKind::InvalidInput, error),
            _ => Error::from(error).into(),
        }
    }
}
