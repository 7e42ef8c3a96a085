//! The messages in whatever the page is given: a mail, a web page, a thread, or one message alone.

use js_sys::{Object, Uint8Array};
use saltpack::extract::{self, MAX_DOCUMENT_LEN, Message};
use saltpack::format::is_binary;
use saltpack::{Decryptor, Error, ErrorKind, Inspector};
use wasm_bindgen::prelude::wasm_bindgen;

use crate::failure::{Failure, Result};
use crate::inspect::{describe, inspect};
use crate::js::{self, or_null};
use crate::keyring::Keyring;

/// An input and its messages.
#[wasm_bindgen]
pub struct Document {
    input: Uint8Array,
    /// Empty if the input is read as one message, without a search.
    messages: Vec<Message>,
    was_searched: bool,
}

#[wasm_bindgen]
impl Document {
    /// Searches `input`, unless it is binary or too long for that.
    #[wasm_bindgen(constructor)]
    pub fn new(input: Uint8Array) -> Result<Self> {
        let start = input.subarray(0, 64 << 10).to_vec();
        let is_long = input.length() as usize > MAX_DOCUMENT_LEN;
        if is_long && extract::has_markup(&start) {
            return Err(extract::Error::TooLong.into());
        }
        let was_searched = !is_long && is_binary(&start) != Some(true);
        let mut messages = if was_searched { extract::find(&input.to_vec())? } else { Vec::new() };
        // For damaged armor, the streaming reader names the line and column.
        if matches!(&messages[..], [only] if only.is_verbatim() && only.fault().is_some()) {
            messages.clear();
        }
        Ok(Self { input, messages, was_searched })
    }

    /// For each message, its place, what it claims to be, and any reason why it cannot be opened.
    pub fn survey(&self) -> Result<Vec<Object>> {
        if self.messages.is_empty() {
            let claims = inspect(&self.input).map_err(|failure| self.explain(failure))?;
            let fault = js_sys::Reflect::get(&claims, &"fault".into()).unwrap_or_default();
            let fields = [("place", "".into()), ("claims", claims.into()), ("fault", fault)];
            return Ok(vec![js::object(fields)]);
        }
        let report = |message: &Message| {
            let claims = Inspector::new().inspect(message.bytes()).ok().as_ref().map(describe);
            if let (Some(claims), Some(frame)) = (&claims, message.frame()) {
                js::set(claims, "armored", true);
                js::set(claims, "brand", or_null(frame.brand()));
            }
            let fault = Inspector::new().check(message).err().map(|error| error.to_string());
            let place = message.place().into();
            js::object([("place", place), ("claims", or_null(claims)), ("fault", or_null(fault))])
        };
        Ok(self.messages.iter().map(report).collect())
    }

    /// The bytes of a message of the survey, to give to an opener.
    pub fn message(&self, index: usize) -> Result<Uint8Array> {
        let Some(message) = self.messages.get(index) else { return Ok(self.input.clone()) };
        Inspector::new().check(message)?;
        Ok(message.bytes().into())
    }

    /// The indices of the whole messages that a key fits. Passphrases are not tried.
    pub fn fitting(&self, keyring: &mut Keyring) -> Result<Vec<usize>> {
        let fits = |decryptor: &Decryptor| {
            self.messages.iter().any(|message| decryptor.considers(message).is_ok())
        };
        if !fits(&keyring.decryptor) && !keyring.find_key(&fits) {
            let none = || Failure::new(ErrorKind::NoKey, "keys", "no key fits any of the messages");
            return Err(keyring.unusable_key().unwrap_or_else(none));
        }
        let is_fitting =
            |index: &usize| keyring.decryptor.considers(&self.messages[*index]).is_ok();
        Ok((0..self.messages.len()).filter(is_fitting).collect())
    }
}

impl Document {
    /// The streaming reader would blame the markup or the length of a document that has no message.
    fn explain(&self, failure: Failure) -> Failure {
        let is_misleading = failure.kind == ErrorKind::Limit || failure.cause.contains("is HTML");
        if self.was_searched && is_misleading {
            return Error::new(ErrorKind::Malformed, "there is no saltpack message here").into();
        }
        failure
    }
}
