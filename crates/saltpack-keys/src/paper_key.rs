//! Keybase's paper keys.

use saltpack_crypto::{BoxSecretKey, SigningSecretKey, scrypt};
use sha2::{Digest, Sha256};
use zeroize::Zeroizing;

use crate::{Error, ErrorKind, text};

pub(crate) const MIN_WORDS: usize = 13;

/// The place of `word`, in any letter case, on the list that Keybase draws from.
#[cfg(feature = "bip39")]
pub(crate) fn index_of(word: &str) -> Option<u16> {
    bip39::Language::English.find_word(&text::squeeze(word))
}

/// Checks `words`, which are joined by single spaces, and puts them in lower case.
pub(crate) fn phrase(words: &str) -> Result<text::SecretText, Error> {
    let phrase = text::collect(3 * words.len(), words.chars().flat_map(char::to_lowercase));
    let count = phrase.split_whitespace().count();
    if count < MIN_WORDS {
        return Err(Error::malformed(format!(
            "a paper key has {MIN_WORDS} words or more on one line, and this has {count}"
        )));
    }
    // The last word gives the version of the derivation, of which there is one.
    if Sha256::digest(phrase.rsplit(' ').next().unwrap_or_default())[31] & 0x0f != 0 {
        return Err(Error::malformed(
            "the paper key is mistyped: its last word cannot end a paper key",
        ));
    }
    Ok(phrase)
}

/// A checked [`phrase`], which is kept so that the key can be saved.
#[derive(Clone)]
pub(crate) struct Phrase(pub text::SecretText);

impl std::fmt::Debug for Phrase {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("<secret>")
    }
}

pub(crate) fn derive(Phrase(phrase): &Phrase) -> Result<(SigningSecretKey, BoxSecretKey), Error> {
    let mut keys = Zeroizing::new([[0; 32]; 4]);
    scrypt(phrase.as_bytes(), b"", 32_768, 8, 1, keys.as_flattened_mut()).map_err(|_| {
        Error::new(ErrorKind::Limit, "there is not enough memory: a paper key needs 32 MiB")
    })?;
    Ok((SigningSecretKey::from_seed(&keys[1]), BoxSecretKey::from_bytes(&keys[2])))
}
