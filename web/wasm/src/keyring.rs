//! The keys for decrypting. One that costs a password hash is tried only if no other fits.

use js_sys::Object;
use saltpack::drafts::{Draft2016, Sillybox};
use saltpack::keys::{self, KeyFile, Passphrase, SecretKey, TrustedKey, Typos};
use saltpack::{Classification, Decryptor, ErrorKind, NoKey, SharedKey};
use wasm_bindgen::prelude::wasm_bindgen;

use crate::failure::{Failure, Result};
use crate::inspect::{takes_only_passphrase, takes_passphrase};
use crate::options::{KEY_PASSPHRASE, Options, key_failure};
use crate::sender::expected_senders;

/// The keys, passphrases and expected senders of one call.
#[wasm_bindgen]
pub struct Keyring {
    /// It has every key that is known so far.
    pub(crate) decryptor: Decryptor<'static>,
    pub(crate) senders: Vec<TrustedKey>,
    /// The words of a paper key that had to be corrected, such as "word 5".
    pub(crate) corrected: Option<String>,
    keys: Vec<SecretKey>,
    locked: Vec<KeyFile>,
    typos: Vec<Typos>,
    key_passphrase: Option<Passphrase>,
    passphrase: Option<Passphrase>,
    /// Why a key could not be used. It matters only if no other fits.
    failure: Option<Failure>,
}

enum Keys {
    Secret(keys::Keyring),
    Shared(Vec<(Vec<u8>, SharedKey)>),
}

#[wasm_bindgen]
impl Keyring {
    /// Reads the keys, and unlocks none yet.
    #[wasm_bindgen(constructor)]
    pub fn new(options: &Object) -> Result<Self> {
        let options = Options(options);
        let (mut decryptor, senders) = (Decryptor::default(), expected_senders(options)?);
        if let Some(senders) = &senders {
            decryptor = decryptor.require_senders(senders);
        }
        if options.flag("drafts") {
            decryptor = decryptor.accept(Draft2016::default()).accept(Sillybox::default());
        }
        let mut keyring = Self {
            decryptor,
            senders: senders.unwrap_or_default(),
            corrected: None,
            keys: Vec::new(),
            locked: Vec::new(),
            typos: Vec::new(),
            key_passphrase: options.passphrase(KEY_PASSPHRASE)?,
            passphrase: options.passphrase("passphrase")?,
            failure: None,
        };
        let parse = |file: &KeyFile| {
            file.shared_keys().map(Keys::Shared).or_else(|_| file.keyring().map(Keys::Secret))
        };
        options.parse("keys", parse)?.into_iter().for_each(|keys| keyring.add(keys));
        Ok(keyring)
    }
}

impl Keyring {
    fn add(&mut self, keys: Keys) {
        match keys {
            Keys::Secret(file) => {
                if let ([], [error, ..]) = (&file.keys[..], &file.skipped[..]) {
                    self.failure.get_or_insert(key_failure("keys", error));
                }
                self.add_secret_keys(file.keys);
                self.locked.extend(file.locked);
                self.typos.extend(file.typos);
            }
            Keys::Shared(keys) => {
                for (identifier, key) in keys {
                    self.decryptor =
                        std::mem::take(&mut self.decryptor).shared_key(identifier, key);
                }
            }
        }
    }

    fn add_secret_keys(&mut self, keys: Vec<SecretKey>) {
        for key in keys {
            self.decryptor = std::mem::take(&mut self.decryptor).key(key.clone());
            self.keys.push(key);
        }
    }

    /// Unlocks keys, and then corrects paper keys, until the decryptor `fits`. Each is tried once.
    pub(crate) fn find_key(&mut self, fits: &dyn Fn(&Decryptor) -> bool) -> bool {
        while !self.locked.is_empty() {
            match self.locked.remove(0).secret_keys(self.key_passphrase.as_ref()) {
                Ok(keys) => self.add_secret_keys(keys),
                Err(error) => self.failure = Some(key_failure("keys", &error)),
            }
            if fits(&self.decryptor) {
                return true;
            }
        }
        for typos in std::mem::take(&mut self.typos) {
            let is_right = |key: &SecretKey| fits(&self.decryptor.clone().key(key.clone()));
            if let Some(key) = typos.corrections().flatten().find(is_right) {
                self.add_secret_keys(vec![key]);
                self.corrected = Some(typos.to_string());
                return true;
            }
            let cause = format!(
                "no key fits: check {typos} of the paper key, which Keybase's word list lacks"
            );
            self.failure.get_or_insert(Failure::new(ErrorKind::NoKey, "keys", cause));
        }
        false
    }

    /// Adds the passphrase to the decryptor, unless there is none or that has been done.
    pub(crate) fn use_passphrase(&mut self) -> bool {
        let Some(passphrase) = self.passphrase.take() else { return false };
        self.decryptor = std::mem::take(&mut self.decryptor).resolver(passphrase);
        true
    }

    pub(crate) fn unusable_key(&self) -> Option<Failure> {
        self.failure.clone().map(|failure| Failure { kind: ErrorKind::NoKey, ..failure })
    }

    pub(crate) fn explain(&self, no_key: &NoKey, header: Option<&Classification>) -> Failure {
        let refusal = |option, cause: &str| Failure::new(ErrorKind::NoKey, option, cause);
        if header.is_some_and(takes_passphrase) && no_key.shared_keys_tried() > 0 {
            return refusal("passphrase", "the passphrase is wrong");
        }
        if header.is_some_and(takes_only_passphrase) {
            return refusal("passphrase", "the message needs a passphrase");
        }
        if let Some(failure) = self.unusable_key() {
            return failure;
        }
        // People know an identity by its `kex1…`, and not by the X25519 key that was tried.
        let cause = no_key.describe(|tried| {
            let mut identities = self.keys.iter().filter_map(|key| key.signing_key().ok());
            let identity = identities.find(|key| key.box_key().public() == *tried);
            identity.map_or_else(|| tried.to_bech32(), |key| key.public().to_bech32())
        });
        refusal("keys", &cause)
    }
}
