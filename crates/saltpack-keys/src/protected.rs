//! A protected key file is a plain one inside an armored message to a passphrase.

use std::fmt::{self, Write};
use std::sync::atomic::{AtomicBool, Ordering};

use saltpack_armor::{Armor, Dearmor, MessageType};
use saltpack_crypto::SigningSecretKey;
use saltpack_stream::{self as stream, Decryption, Opener, Options, Sealer, Signcryption};
use zeroize::Zeroizing;

use crate::entries::{Form, MAX_BLOCK_LINES, entries};
use crate::key_file::PUBLIC_KEY_COMMENT;
use crate::text::{self, SecretText};
use crate::token::{self, Token};
use crate::{Error, ErrorKind, KeyFile, Passphrase};

impl KeyFile {
    /// A new file with `key` inside an armored message to `passphrase`.
    ///
    /// # Errors
    /// If the passphrase's cost is invalid.
    pub fn protected(key: &SigningSecretKey, passphrase: &Passphrase) -> Result<Self, Error> {
        Self::of(key).protect(passphrase)
    }

    /// Encrypts this file of secret keys with `passphrase`. The result lists their public keys in
    /// comments.
    ///
    /// # Errors
    /// If this is not a file of unprotected secret keys, or the passphrase's cost is invalid.
    pub fn protect(&self, passphrase: &Passphrase) -> Result<Self, Error> {
        let mut text = String::new();
        for key in self.secret_keys(None)? {
            _ = writeln!(text, "{PUBLIC_KEY_COMMENT}{}", key.public().to_bech32());
        }
        let (identifier, shared_key) = passphrase.to_shared_key()?;
        let (mode, mut message) =
            (Signcryption::default().shared_key(identifier, shared_key), Vec::new());
        let seal = |sealer: Sealer<'_>| sealer.copy(self.0.as_bytes(), &mut message);
        Sealer::new(&mode, &Options::default()).and_then(seal).map_err(Error::malformed)?;
        let armor = Armor::new(MessageType::Encrypted).wrap(80).expect("a valid width");
        text += &armor.encode(&message);
        if text.lines().count() > MAX_BLOCK_LINES {
            return Err(Error::new(ErrorKind::Limit, "the file is too long to be protected"));
        }
        Ok(Self(text.into()))
    }

    /// Decrypts a protected key file. All of its comments are kept.
    ///
    /// # Errors
    /// If the file is in another program's format, since that program could not read the result, and as
    /// for [`secret_keys`](Self::secret_keys).
    pub fn unprotect(&self, passphrase: Option<&Passphrase>) -> Result<Self, Error> {
        let Self(saved) = self.for_secret_keys()?;
        let (mut lines, mut plain) =
            ((1..).zip(text::lines(&saved)).peekable(), Vec::<SecretText>::new());
        let has_age_comment = saved.contains("# public key: age1");
        for entry in entries(&saved) {
            let is_from_age =
                matches!(token::parse(&entry.text), Ok(Token::BoxSecret(_))) && has_age_comment;
            if is_from_age || !matches!(entry.form, Form::Line | Form::Protected) {
                let cause = "this is another program's key file, so change its passphrase with that program";
                return Err(Error::wrong_use(cause).on_line(entry.line));
            }
            if entry.form == Form::Protected {
                let inner = unprotect(&entry.text, passphrase)
                    .map_err(|error| error.on_line(entry.line))?;
                while let Some((number, line)) =
                    lines.next_if(|(number, _)| *number <= entry.last_line)
                {
                    let is_repeated =
                        line.starts_with(PUBLIC_KEY_COMMENT) && inner.0.contains(line);
                    plain.extend(
                        (number < entry.line && !is_repeated).then(|| line.to_owned().into()),
                    );
                }
                plain.extend(text::lines(&inner.0).map(|line| line.to_owned().into()));
            }
        }
        let file =
            Self::of_lines(plain.into_iter().chain(lines.map(|(_, line)| line.to_owned().into())));
        file.secret_keys(None).map(|_| file)
    }
}

/// Whether `armor` has the layout that [`KeyFile::protected`] writes. Without the passphrase, nothing
/// else tells it from any message to a passphrase.
#[cfg(feature = "bip39")]
pub(crate) fn is_protected_key(armor: &str) -> bool {
    let Ok((_, message)) = Dearmor::forgiving().decode(armor) else { return false };
    let Ok(inspection) = stream::inspect(&message[..], &Options::default()) else { return false };
    let plain_len = KeyFile::of(&SigningSecretKey::from_seed(&[0; 32])).0.len();
    armor.contains('\n')
        && inspection.classification().mode() == stream::Mode::Signcryption
        && inspection.classification().recipients() == 1
        && inspection.plaintext_len() == plain_len as u64
}

pub(crate) fn unprotect(armor: &str, passphrase: Option<&Passphrase>) -> Result<KeyFile, Error> {
    let damaged = |cause: &dyn fmt::Display| {
        Error::malformed(format!("the protected key is damaged: {cause}"))
    };
    // The armor's own error may quote a word of the file.
    let (_, message) = Dearmor::forgiving()
        .decode(armor)
        .map_err(|_| damaged(&"its armor is cut short or changed"))?;
    let is_wanted = AtomicBool::new(false);
    let resolver = |identifiers: &[&[u8]]| {
        is_wanted
            .store(identifiers.iter().any(|id| Passphrase::is_identifier(id)), Ordering::Relaxed);
        passphrase.map_or(Ok(Vec::new()), |passphrase| {
            stream::SharedKeyResolver::resolve(passphrase, identifiers)
        })
    };
    let mut plain = Zeroizing::new(Vec::with_capacity(message.len()));
    let opened = Opener::new(Decryption::default().resolver(resolver), &Options::default())
        .copy(&message[..], &mut *plain);
    let Err(error) = opened else { return KeyFile::read(&plain[..]) };
    Err(match (error.kind(), is_wanted.into_inner()) {
        (stream::ErrorKind::NoKey, true) if passphrase.is_none() => Error::passphrase_needed(),
        (stream::ErrorKind::NoKey, true) => Error::wrong_passphrase(),
        (stream::ErrorKind::NoKey | stream::ErrorKind::WrongMode, _) => {
            Error::wrong_use("this is a saltpack message, not a key")
        }
        (stream::ErrorKind::Limit, _) => Error::new(ErrorKind::Limit, error),
        _ => damaged(&"the message in it is cut short or changed"),
    })
}
