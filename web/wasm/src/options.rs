//! The keys, passphrases and flags of a call. `web/src/core/options.ts` has checked their types, and
//! has made each text a list of byte arrays.

use js_sys::{Array, Function, Object, Reflect, Uint8Array};
use saltpack::keys::{self, KeyFile, KeyList, Passphrase, SecretKey};
use wasm_bindgen::{JsCast, JsValue};
use zeroize::Zeroizing;

use crate::failure::{Failure, KEY_PASSPHRASE, Result, key_failure};
use crate::js::{self, ArrayReader};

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

    fn texts(self, name: &str) -> Vec<Uint8Array> {
        let list = self.get(name).dyn_into::<Array>().unwrap_or_default();
        list.iter().map(JsCast::unchecked_into).collect()
    }

    /// Applies `parse` to each text of the option, as if it were a file.
    pub fn parse<T>(
        self,
        name: &'static str,
        mut parse: impl FnMut(&KeyFile) -> std::result::Result<T, keys::Error>,
    ) -> Result<Vec<T>> {
        let texts = self.texts(name);
        let parse_one = |(text, number): (&Uint8Array, usize)| {
            let file = KeyFile::read(ArrayReader::new(text)).map(|file| file.at(js::now()));
            let is_one_line =
                file.as_ref().is_ok_and(|file| !file.expose_secret().trim().contains('\n'));
            file.and_then(|file| parse(&file)).map_err(|error| {
                let mut failure = key_failure(name, &error);
                if is_one_line && failure.option == Some(name) {
                    failure.cause = error.cause().to_owned();
                }
                if texts.len() > 1 && failure.option == Some(name) {
                    failure.cause = format!("item {number}: {}", failure.cause);
                }
                failure
            })
        };
        texts.iter().zip(1..).map(parse_one).collect()
    }

    /// The usable keys in the lists of the option. Each line that is left out gets a warning.
    pub fn list<K>(
        self,
        name: &'static str,
        parse: fn(&KeyFile) -> std::result::Result<KeyList<K>, keys::Error>,
    ) -> Result<Vec<K>> {
        let mut keys = Vec::new();
        for list in self.parse(name, parse)? {
            keys.extend(list.keys);
            for error in list.skipped {
                self.warn(name, &format!("{error}; it is left out"));
            }
        }
        Ok(keys)
    }

    fn warn(self, name: &str, cause: &str) {
        let warn: Function = self.get("warn").unchecked_into();
        _ = warn.call2(&JsValue::NULL, &name.into(), &cause.into());
    }

    pub fn passphrase(self, name: &'static str) -> Result<Option<Passphrase>> {
        let Some(text) = self.texts(name).pop() else { return Ok(None) };
        let bytes = Zeroizing::new(text.to_vec());
        let text = str::from_utf8(&bytes).expect("it was encoded from a string");
        Passphrase::new(text).map(Some).map_err(|error| Failure::invalid(name, error))
    }

    /// The key of a sender or a signer, who can be only one.
    pub fn secret_key(self, name: &'static str) -> Result<Option<SecretKey>> {
        let passphrase = self.passphrase(KEY_PASSPHRASE)?;
        let key = self.parse(name, |file| file.secret_key(passphrase.as_ref()))?.pop();
        if let Some(typos) = key.as_ref().and_then(SecretKey::typos) {
            let cause = format!(
                "the paper key may be mistyped, and would then be another key than yours: \
                 check {typos}, which Keybase's word list lacks"
            );
            self.warn(name, &cause);
        }
        Ok(key)
    }

    pub fn signing_key(self, name: &'static str) -> Result<Option<SecretKey>> {
        let key = self.secret_key(name)?;
        if let Some(key) = &key {
            key.signing_key().map_err(|error| key_failure(name, &error))?;
        }
        Ok(key)
    }
}
