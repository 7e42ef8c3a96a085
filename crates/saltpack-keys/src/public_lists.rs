//! Files of public keys, some of which may be of no use to saltpack.

use saltpack_crypto::PublicKey;

use crate::entries::{Entry, Form, entries};
use crate::keyring::check_slow_keys;
use crate::ssh_options::SshLine;
use crate::text::{self, SecretText};
use crate::token::{self, Token};
use crate::{
    Error, ErrorKind, KeyFile, parse_recipient, parse_sender, parse_signer, public, second_key,
};

const MAX_NAME_LEN: usize = 100;

/// The usable keys of a list. There is at least one. Warn the user about the `skipped` lines.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct KeyList<K> {
    /// The keys, in order.
    pub keys: Vec<K>,
    /// An error for each line that was skipped.
    pub skipped: Vec<Error>,
}

/// A key from a list of trusted keys.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct TrustedKey {
    /// The key.
    pub key: PublicKey,
    /// Its principals or its comment, truncated to 100 characters. Control and invisible characters are
    /// replaced.
    pub name: Option<String>,
}

impl From<TrustedKey> for PublicKey {
    fn from(trusted: TrustedKey) -> Self {
        trusted.key
    }
}

impl KeyFile {
    /// The public keys to encrypt to, in any supported format.
    ///
    /// # Errors
    /// If there are none, or any line is not a usable public key.
    pub fn recipients(&self) -> Result<Vec<PublicKey>, Error> {
        check_slow_keys(&self.0, |entry| entry.form == Form::KeysPub)?;
        self.parse_all("recipient", |entry| parse_recipient(&public_text(entry)?))
    }

    /// Like [`recipients`](Self::recipients), for a list such as GitHub's `.keys`. It skips certificate
    /// authorities and the key types that saltpack cannot use.
    ///
    /// # Errors
    /// If no key is left, or a line is mistyped.
    pub fn usable_recipients(&self) -> Result<KeyList<PublicKey>, Error> {
        self.list("recipient", |entry| Ok(vec![parse_recipient(&public_text(entry)?)?]))
    }

    /// The usable public keys of a file. Raw hex is rejected, since it does not say its type.
    ///
    /// # Errors
    /// If there is none, or a line is mistyped or secret.
    pub fn public_keys(&self) -> Result<KeyList<PublicKey>, Error> {
        self.list("public key", |entry| match public::parse(&public_text(entry)?)? {
            Token::Signing(key) | Token::KeybaseSigning(key) => Ok(vec![key.into()]),
            Token::Box(key) => Ok(vec![key.into()]),
            _ => Err(Error::wrong_use("hex does not say which kind of key it is")),
        })
    }

    /// The signers to trust, from a list of public keys, an `authorized_keys` file or an
    /// `allowed_signers` file.
    ///
    /// It skips unusable keys, and each line with a restriction that saltpack cannot enforce: a date, a
    /// command, a host, or namespaces other than `saltpack` and `*`.
    ///
    /// ```
    /// use saltpack_keys::KeyFile;
    ///
    /// let text = "kex10kvmp7gfl3jy23sp32nyywcsjfgnyzmcc6ywgag7qzsqep84v5gs873rh9 # Bob\nssh-rsa AAAA";
    /// let list = KeyFile::read(text.as_bytes())?.trusted_signers()?;
    /// assert_eq!((list.keys[0].name.as_deref(), list.skipped[0].line()), (Some("Bob"), Some(2)));
    /// # Ok::<(), saltpack_keys::Error>(())
    /// ```
    ///
    /// # Errors
    /// If no key is left, or a line is mistyped.
    pub fn trusted_signers(&self) -> Result<KeyList<TrustedKey>, Error> {
        check_line_ends(&self.0)?;
        self.list("signer", |entry| {
            trusted(entry, |text| match parse_signer(text) {
                Err(error) if error.kind() == ErrorKind::WrongUse && parse_sender(text).is_ok() => {
                    Err(Error::new(ErrorKind::Unsupported, error))
                }
                outcome => Ok(vec![outcome?.into()]),
            })
        })
    }

    /// Like [`trusted_signers`](Self::trusted_signers), for the senders of encrypted messages.
    ///
    /// # Errors
    /// If no key is left, or a line is mistyped.
    pub fn trusted_senders(&self) -> Result<KeyList<TrustedKey>, Error> {
        check_line_ends(&self.0)?;
        self.list("sender", |entry| trusted(entry, parse_sender))
    }

    fn list<K>(
        &self,
        what: &str,
        parse: impl Fn(&Entry<'_>) -> Result<Vec<K>, Error>,
    ) -> Result<KeyList<K>, Error> {
        check_slow_keys(&self.0, |entry| entry.form == Form::KeysPub)?;
        let mut list = KeyList { keys: Vec::new(), skipped: Vec::new() };
        for entry in entries(&self.0) {
            match parse(&entry) {
                Ok(keys) => list.keys.extend(keys),
                Err(error) if error.kind() != ErrorKind::Unsupported => {
                    return Err(error.on_line(entry.line));
                }
                // A usable key that a missing line end has joined to it would be left out too.
                Err(_)
                    if entry.form == Form::Line
                        && second_key::is_beside_unusable(entry.untidied) =>
                {
                    return Err(second_key::error().on_line(entry.line));
                }
                Err(error) => list.skipped.push(error.on_line(entry.line)),
            }
        }
        match (&list.keys[..], &list.skipped[..]) {
            ([], []) => Err(Error::malformed(format!("the file has no {what}"))),
            ([], [first, rest @ ..]) => Err(match rest {
                [] => first.clone(),
                _ => Error::new(
                    ErrorKind::Unsupported,
                    format!("the file has no usable {what}; {first}"),
                ),
            }),
            _ => Ok(list),
        }
    }
}

/// OpenSSH ends a line only at a line feed. Whoever wrote a key's comment could otherwise hide a line in
/// it that only we would trust.
fn check_line_ends(file: &str) -> Result<(), Error> {
    let has_two = |line| text::lines(line).filter(|part| !part.trim().is_empty()).nth(1).is_some();
    let Some(index) = file.lines().position(has_two).filter(|_| file.contains('\n')) else {
        return Ok(());
    };
    let cause = "this line has a carriage return or a Unicode line separator in the middle: use one kind of line ending";
    Err(Error::malformed(cause).on_line(index + 1))
}

/// The text of one public key.
fn public_text(entry: &Entry<'_>) -> Result<SecretText, Error> {
    match entry.form {
        Form::Line if entry.line == entry.last_line => Ok(entry.untidied.to_owned().into()),
        Form::Pem(_) | Form::Foreign
            if second_key::is_in_block(entry.untidied, &entry.continued) =>
        {
            Err(Error::malformed(
                "another key is inside this block, or on its last line: give it a line of its own",
            ))
        }
        Form::Line | Form::Pem(_) => Ok(entry.text.clone()),
        Form::Foreign if entry.untidied.contains("PRIVATE KEY") => Err(Error::not_public()),
        Form::Foreign => Err(token::foreign(&entry.text)),
        #[cfg(feature = "keys-pub")]
        Form::KeysPub => Ok(crate::keys_pub::public_key(&entry.text)?.to_bech32().into()),
        #[cfg(not(feature = "keys-pub"))]
        Form::KeysPub => Err(Error::needs_feature("keys.pub exports", "keys-pub")),
        Form::Protected => Err(Error::not_public()),
    }
}

fn trusted(
    entry: &Entry<'_>,
    parse: fn(&str) -> Result<Vec<PublicKey>, Error>,
) -> Result<Vec<TrustedKey>, Error> {
    let line = public_text(entry)?;
    let keys = parse(&line)?;
    let name = match SshLine::parse(&line) {
        Some(ssh) => match ssh.restriction() {
            Some(option) => {
                let cause =
                    format!("the key has a restriction ({option}) that saltpack does not honour");
                return Err(Error::new(ErrorKind::Unsupported, cause));
            }
            None => ssh.name(),
        },
        // Its options could not be told from the rest, so they may hold a restriction.
        None if text::squeeze(&entry.text).contains("ssh-ed25519")
            && !entry.text.starts_with("ssh-ed25519") =>
        {
            return Err(Error::malformed("the options of the SSH key cannot be read"));
        }
        None => line.split_once('#').map_or("", |(_, comment)| comment.trim()),
    };
    let is_harmful =
        |c: char| c.is_control() || text::is_invisible(c) || matches!(c, '\u{2028}' | '\u{2029}');
    let harmless = name
        .chars()
        .take(MAX_NAME_LEN)
        .map(|c| if is_harmful(c) { char::REPLACEMENT_CHARACTER } else { c });
    let name = (!name.is_empty()).then(|| harmless.collect::<String>());
    Ok(keys.into_iter().map(|key| TrustedKey { key, name: name.clone() }).collect())
}
