//! The messages in whatever the page is given: a mail, a web page, a thread, or one message alone.

use std::io::{self, Write};

use js_sys::{Array, Function, Object, Uint8Array};
use saltpack::Inspector;
use saltpack::document::{Document, Entry, Input, Report};
use wasm_bindgen::prelude::wasm_bindgen;

use crate::failure::Result;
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

/// Opens the message with this `number`, or else the one that a key fits.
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
    let report = document(source, number).decrypt(&decryptor, &mut pieces)?;
    Ok(opened(&report, pieces, &context))
}

/// Checks a signed message.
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
    let report = document(source, number).verify(&verifier, &mut pieces)?;
    Ok(opened(&report, pieces, &context))
}

/// Checks `data` against one detached signature, and gives its signer.
#[wasm_bindgen(js_name = verifyData)]
pub fn verify_data(
    input: &Uint8Array,
    number: Option<usize>,
    data: &Uint8Array,
    options: &Object,
    progress: &Function,
) -> Result<Object> {
    let (verifier, context) = reading::verifier(Options(options))?;
    let data = Input::file(ArrayReader::new(data).with_progress(progress));
    let report = document(ArrayReader::new(input), number).verify_detached(&verifier, data)?;
    Ok(context.describe(&report.verified()[0]))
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
