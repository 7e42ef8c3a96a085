//! The keys, passphrases and flags of a call. `web/src/core/options.ts` has checked their types, and
//! has made each text a list of byte arrays, among which there may be raw keys with their labels.

use js_sys::{Array, Function, Object, Reflect, Uint8Array};
use saltpack::keys::{self, KeyFile, KeyList, Passphrase, SecretKey};
use saltpack::{PublicKey, Signcryptor};
use wasm_bindgen::{JsCast, JsValue};
use zeroize::Zeroizing;

use crate::failure::{Failure, KEY_PASSPHRASE, Result, key_failure};
use crate::js::{self, ArrayReader};
use crate::raw_key;

#[derive(Clone, Copy)]
pub struct Options<'a>(pub &'a Object);

impl Options<'_> {
    fn get(self, name: &str) -> JsValue {
        Reflect::get(self.0, &name.into()).unwrap_or_default()
    }

    pub fn has(self, name: &str) -> bool {
        !self.get(name).is_undefined()
    }

    pub fn flag(self, name: &str) -> bool {
        self.get(name).is_truthy()
    }

    fn items(self, name: &str) -> Array {
        self.get(name).dyn_into().unwrap_or_default()
    }

    /// Applies `parse` to each item of the option, as if it were a file.
    pub fn parse<T>(
        self,
        name: &'static str,
        mut parse: impl FnMut(&KeyFile) -> std::result::Result<T, keys::Error>,
    ) -> Result<Vec<T>> {
        let items = self.items(name);
        let mut all = Vec::new();
        for (item, number) in items.iter().zip(1..) {
            match parse_item(&item, name, &mut parse) {
                Ok(parsed) => all.push(parsed),
                Err(mut failure) => {
                    if items.length() > 1 && failure.option == Some(name) {
                        failure.item = Some(number);
                    }
                    return Err(failure);
                }
            }
        }
        Ok(all)
    }

    /// The keys in the option `recipients`, of which none is left out unasked.
    pub fn recipients(self) -> Result<Vec<PublicKey>> {
        const NAME: &str = "recipients";
        /// The page has no such option.
        const REMEDY: &str = if cfg!(feature = "page") { "remove it" } else { "set skipUnusable" };

        let lists = self.parse(NAME, |file| file.clone().skip_unusable().recipients())?;
        if !self.flag("skipUnusable")
            && lists.iter().any(|list| !list.skipped.is_empty())
            && let Err(failure) = self.parse(NAME, KeyFile::recipients)
        {
            let cause = format!("{}; to leave it out, {REMEDY}", failure.cause);
            return Err(Failure { cause, ..failure });
        }
        let keys = self.note_skipped(NAME, lists);
        if keys.iter().any(PublicKey::is_post_quantum) {
            // The library refuses a mix of kinds, which is the fault of this option.
            let trial = Signcryptor::new(&keys).whole_chunks().message_len(0);
            trial.map_err(|error| Failure::new(error.kind(), NAME, error))?;
        }
        Ok(keys)
    }

    /// The keys to trust in the lists of the option. A line that is left out only gives less trust.
    pub fn trusted<K>(
        self,
        name: &'static str,
        parse: fn(&KeyFile) -> std::result::Result<KeyList<K>, keys::Error>,
    ) -> Result<Vec<K>> {
        Ok(self.note_skipped(name, self.parse(name, parse)?))
    }

    fn note_skipped<K>(self, name: &str, lists: Vec<KeyList<K>>) -> Vec<K> {
        let note: Function = self.get("note").unchecked_into();
        let mut keys = Vec::new();
        for list in lists {
            keys.extend(list.keys);
            for error in list.skipped {
                let cause = format!("{error}; it is left out");
                _ = note.call2(&JsValue::NULL, &name.into(), &cause.into());
            }
        }
        keys
    }

    pub fn passphrase(self, name: &'static str) -> Result<Option<Passphrase>> {
        if !self.has(name) {
            return Ok(None);
        }
        let Ok(text) = self.items(name).get(0).dyn_into::<Uint8Array>() else {
            return Err(Failure::invalid(name, "a string is needed"));
        };
        let bytes = Zeroizing::new(text.to_vec());
        let text = str::from_utf8(&bytes).expect("it was encoded from a string");
        Passphrase::new(text).map(Some).map_err(|error| Failure::invalid(name, error))
    }

    /// The key of a sender or a signer, who can be only one.
    pub fn secret_key(self, name: &'static str) -> Result<Option<SecretKey>> {
        let passphrase = self.passphrase(KEY_PASSPHRASE)?;
        Ok(self.parse(name, |file| file.secret_key(passphrase.as_ref()))?.pop())
    }
}

fn parse_item<T>(
    item: &JsValue,
    name: &'static str,
    parse: impl FnOnce(&KeyFile) -> std::result::Result<T, keys::Error>,
) -> Result<T> {
    parse_as_file(item, name, parse).map_err(|mut failure| {
        if item.dyn_ref().is_some_and(raw_key::lacks_label) {
            failure.cause = raw_key::ADVICE.into();
        }
        failure
    })
}

fn parse_as_file<T>(
    item: &JsValue,
    name: &'static str,
    parse: impl FnOnce(&KeyFile) -> std::result::Result<T, keys::Error>,
) -> Result<T> {
    let bytes = item.dyn_ref::<Uint8Array>();
    let file = match bytes {
        Some(bytes) => {
            KeyFile::read(ArrayReader::new(bytes)).map_err(|error| key_failure(name, &error))?
        }
        None => raw_key::to_file(item, name)?,
    };
    let is_one_line = bytes.is_none() || !file.expose_secret().trim().contains('\n');
    parse(&file.at(js::now())).map_err(|error| {
        let mut failure = key_failure(name, &error);
        if is_one_line && failure.option == Some(name) {
            failure.cause = error.cause().to_owned();
        }
        failure
    })
}
