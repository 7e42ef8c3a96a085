//! The reader that the options of a call describe, and the sender that it finds.

use std::sync::Arc;

use js_sys::Object;
use saltpack::keys::{KeyFile, Keychain, Notice, Passphrases, Spelling, TrustedKey};
use saltpack::{Decryptor, MessageInfo, Sender, SenderList, Verifier};

use crate::failure::{Failure, KEY_PASSPHRASE, Result};
use crate::js::{self, or_null};
use crate::options::Options;

/// What is needed to describe the sender of a message, once it has opened.
#[derive(Default)]
pub struct Context {
    expected: Vec<TrustedKey>,
    /// The same keys.
    list: SenderList,
    keychain: Arc<Keychain<'static>>,
}

/// Reads the keys, and unlocks none yet.
pub fn decryptor(options: Options) -> Result<(Decryptor<'static>, Context)> {
    let senders = expected_senders(options)?;
    let passphrases = Passphrases::default()
        .for_keys(options.passphrase(KEY_PASSPHRASE)?)
        .for_messages(options.passphrase("passphrase")?);
    let mut keychain = Keychain::new(passphrases);
    options.parse("keys", |file| {
        let Err(error) = keychain.add_file("keys", file) else { return Ok(()) };
        let shared_keys = file.shared_keys().map_err(|_| error)?;
        for (identifier, key) in shared_keys {
            keychain.add_shared_key(identifier, key);
        }
        Ok(())
    })?;
    let keychain = Arc::new(keychain);

    let mut decryptor = Decryptor::default().key_source(keychain.clone());
    let list = SenderList::new(senders.iter().flatten());
    if senders.is_some() {
        decryptor = decryptor.require_sender_list(&list);
    }
    Ok((decryptor, Context { expected: senders.unwrap_or_default(), list, keychain }))
}

/// `None` accepts any sender, and an empty list accepts none.
fn expected_senders(options: Options) -> Result<Option<Vec<TrustedKey>>> {
    let senders = options.trusted("senders", KeyFile::trusted_senders)?;
    Ok(options.has("senders").then_some(senders))
}

pub fn verifier(options: Options) -> Result<(Verifier, Context)> {
    let expected = options.trusted("signers", KeyFile::trusted_signers)?;
    let verifier = match (options.has("signers"), options.flag("anySigner")) {
        (true, false) => Ok(Verifier::new(&expected)),
        (false, true) => Ok(Verifier::any_signer()),
        (true, true) => Err(Failure::invalid("anySigner", "it cannot be combined with signers")),
        (false, false) => Err(Failure::invalid(
            "signers",
            "anyone can make a valid signature, so give the keys that you expect, or set anySigner",
        )),
    };
    Ok((verifier?, Context { list: SenderList::new(&expected), expected, ..Context::default() }))
}

impl Context {
    /// The sender, with the words of a paper key that had to be corrected since the last call.
    pub fn describe(&self, info: &MessageInfo) -> Object {
        let listed = self.list.position(info.sender()).map(|position| &self.expected[position]);
        let sender = describe_sender(info.sender(), listed);
        let corrected = self.keychain.take_notices().into_iter().find_map(|notice| match notice {
            Notice::Corrected { words, .. } => Some(words),
            _ => None,
        });
        js::set(&sender, "corrected", or_null(corrected));
        sender
    }
}

/// An expected key is reported as it was given, so that the caller can compare the two.
fn describe_sender(sender: &Sender, listed: Option<&TrustedKey>) -> Object {
    let (kind, key) = match sender {
        Sender::Signed(key) => ("signed", Some(key.into())),
        Sender::Deniable(key) => ("deniable", Some(key.into())),
        Sender::Unproved(key) => ("unproved", Some(key.into())),
        _ => ("anonymous", None),
    };
    let keybase_id = key.as_ref().and_then(|key| Spelling::Keybase.spell(key).ok());
    let key = listed.map(|listed| &listed.key).or(key.as_ref());
    js::object([
        ("kind", kind.into()),
        ("key", or_null(key.map(ToString::to_string))),
        ("keybaseId", or_null(keybase_id)),
        ("isExpected", listed.is_some().into()),
        ("name", or_null(listed.and_then(|listed| listed.name.as_deref()))),
    ])
}
