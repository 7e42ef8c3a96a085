//! The senders that a caller expects, and the one that a message has.

use js_sys::Object;
use saltpack::keys::{KeyFile, Spelling, TrustedKey};
use saltpack::{Sender, Verifier};

use crate::failure::{Failure, Result};
use crate::js::{self, or_null};
use crate::options::Options;

/// `None` accepts any sender, and an empty list accepts none.
pub fn expected_senders(options: Options) -> Result<Option<Vec<TrustedKey>>> {
    let lists = options.parse("senders", |file| Ok(file.trusted_senders()?.keys))?;
    Ok(options.has("senders").then(|| lists.concat()))
}

pub fn verifier(options: Options) -> Result<(Verifier, Vec<TrustedKey>)> {
    let signers =
        options.parse("signers", |file| Ok(KeyFile::trusted_signers(file)?.keys))?.concat();
    match (options.has("signers"), options.flag("anySigner")) {
        (true, false) => Ok((Verifier::new(&signers), signers)),
        (false, true) => Ok((Verifier::any_signer(), signers)),
        (true, true) => Err(Failure::invalid("anySigner", "it cannot be combined with signers")),
        (false, false) => Err(Failure::invalid(
            "signers",
            "anyone can make a valid signature, so give the keys that you expect, or set anySigner",
        )),
    }
}

/// An expected key is reported as it was given, so that the caller can compare the two.
pub fn describe(sender: &Sender, expected: &[TrustedKey]) -> Object {
    let (kind, key) = match sender {
        Sender::Signed(key) => ("signed", Some(key.into())),
        Sender::Deniable(key) => ("deniable", Some(key.into())),
        Sender::Unproved(key) => ("unproved", Some(key.into())),
        _ => ("anonymous", None),
    };
    let listed = sender.find_in(expected);
    let keybase_id = key.as_ref().and_then(|key| Spelling::Keybase.spell(key).ok());
    let key = listed.map(|listed| &listed.key).or(key.as_ref());
    js::object([
        ("kind", kind.into()),
        ("key", or_null(key.map(Spelling::usual))),
        ("keybaseId", or_null(keybase_id)),
        ("isExpected", listed.is_some().into()),
        ("name", or_null(listed.and_then(|listed| listed.name.as_deref()))),
    ])
}
