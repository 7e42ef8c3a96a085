use saltpack_crypto::{BoxSecretKey, KeyAgreement, PublicKey, SigningSecretKey};

use crate::token::{self, Token};
use crate::{Error, paper_key, text};

/// A secret key from text. What it can do depends on its spelling.
#[derive(Debug, Clone)]
pub struct SecretKey(Kind);

#[derive(Debug, Clone)]
enum Kind {
    Identity(SigningSecretKey),
    Box(BoxSecretKey),
    /// The same bytes as either kind.
    Raw(SigningSecretKey, BoxSecretKey),
    /// Two keys that have nothing to do with each other.
    Paper(SigningSecretKey, BoxSecretKey),
}

impl SecretKey {
    /// Reads a secret key of one line, in any spelling. A paper key takes about a tenth of a second.
    ///
    /// # Errors
    /// If `text` is no secret key.
    pub fn parse(text: &str) -> Result<Self, Error> {
        let line = text::tidy(text);
        match token::parse(&line)? {
            Token::SigningSecret(key) => Ok(key.into()),
            Token::BoxSecret(key) => Ok(Self(Kind::Box(key))),
            Token::Raw(bytes) => Ok(Self(Kind::Raw(
                SigningSecretKey::from_seed(&bytes),
                BoxSecretKey::from_bytes(&bytes),
            ))),
            Token::PaperKey => Self::from_paper_key(&line),
            Token::Signing(_) | Token::KeybaseSigning(_) | Token::Box(_) => {
                Err(Error::wrong_use("this is a public key, where a secret one is needed"))
            }
        }
    }

    /// The keys of a Keybase paper key.
    ///
    /// # Errors
    /// If it has too few words, or its last word cannot end a paper key.
    pub fn from_paper_key(words: &str) -> Result<Self, Error> {
        paper_key::derive(&text::tidy(words))
            .map(|(signing, box_key)| Self(Kind::Paper(signing, box_key)))
    }

    /// The key that signs.
    ///
    /// # Errors
    /// If this is an X25519 key.
    pub fn signing_key(&self) -> Result<&SigningSecretKey, Error> {
        match &self.0 {
            Kind::Identity(key) | Kind::Raw(key, _) | Kind::Paper(key, _) => Ok(key),
            Kind::Box(_) => {
                Err(Error::wrong_use("this is an X25519 key, which can decrypt but cannot sign"))
            }
        }
    }

    /// The key to encrypt with as a sender.
    ///
    /// # Errors
    /// None with the kinds of key that there are now.
    pub fn box_key(&self) -> Result<&BoxSecretKey, Error> {
        Ok(match &self.0 {
            Kind::Identity(key) => key.box_key(),
            Kind::Box(key) | Kind::Raw(_, key) | Kind::Paper(_, key) => key,
        })
    }

    /// The keys to try on a message: [`box_key`](Self::box_key), and if there is another signing key,
    /// its X25519 form, since someone may have encrypted to its `kex1…`.
    pub fn decryption_keys(&self) -> Vec<&dyn KeyAgreement> {
        match &self.0 {
            Kind::Identity(key) => vec![key],
            Kind::Box(key) => vec![key],
            Kind::Raw(signing, key) | Kind::Paper(signing, key) => vec![key, signing],
        }
    }

    /// The public key: Ed25519 where the spelling says so, and else X25519.
    pub fn public(&self) -> PublicKey {
        match &self.0 {
            Kind::Identity(key) | Kind::Paper(key, _) => key.public().into(),
            Kind::Box(key) | Kind::Raw(_, key) => key.public().into(),
        }
    }

    /// Whether this is a Keybase paper key.
    pub fn is_paper_key(&self) -> bool {
        matches!(self.0, Kind::Paper(..))
    }

    /// Whether this is 64 hex digits, which are an Ed25519 seed or an X25519 key by their use.
    pub fn is_raw(&self) -> bool {
        matches!(self.0, Kind::Raw(..))
    }
}

impl From<SigningSecretKey> for SecretKey {
    fn from(key: SigningSecretKey) -> Self {
        Self(Kind::Identity(key))
    }
}
