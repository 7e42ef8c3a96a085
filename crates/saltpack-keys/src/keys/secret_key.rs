use saltpack_crypto::{BoxSecretKey, PublicKey, SigningSecretKey};
use saltpack_stream::{self as stream, KeySource, KeyTrial};

use super::paper_key::{self, Phrase};
use crate::Error;
#[cfg(feature = "post-quantum")]
use crate::XWingSecretKey;

#[cfg(feature = "post-quantum")]
const ONLY_DECRYPTS: &str = "this is a post-quantum key, which can decrypt but cannot sign or send";

/// A secret key of any kind, parsed from text.
///
/// Every kind decrypts, so a decryptor takes it as it is. To sign or to send, take its
/// [`signing_key`](Self::signing_key) or its [`box_key`](Self::box_key), which not every kind has.
#[derive(Debug, Clone)]
pub struct SecretKey(pub(crate) Kind);

#[derive(Debug, Clone)]
pub enum Kind {
    Identity(SigningSecretKey),
    Box(BoxSecretKey),
    /// Bare hex: the same bytes as either kind.
    Raw(SigningSecretKey, BoxSecretKey),
    /// Two independent keys.
    Paper(SigningSecretKey, BoxSecretKey, Phrase),
    #[cfg(feature = "post-quantum")]
    PostQuantum(XWingSecretKey),
}

impl SecretKey {
    pub(crate) fn from_raw(bytes: &[u8; 32]) -> Self {
        Self(Kind::Raw(SigningSecretKey::from_seed(bytes), BoxSecretKey::from_bytes(bytes)))
    }

    /// The keys of a Keybase paper key. Its words may be on several lines, numbered, and separated by commas.
    ///
    /// # Errors
    /// If it has too few words, or its last word cannot end a paper key.
    pub fn from_paper_key(words: &str) -> Result<Self, Error> {
        let phrase = Phrase::new(words)?;
        let (signing, box_key) = paper_key::derive(&phrase)?;
        Ok(Self(Kind::Paper(signing, box_key, phrase)))
    }

    /// The signing key.
    ///
    /// # Errors
    /// If this is an X25519 key, or one that only decrypts.
    pub fn signing_key(&self) -> Result<&SigningSecretKey, Error> {
        self.check_is_certain()?;
        match &self.0 {
            Kind::Identity(key) | Kind::Raw(key, _) | Kind::Paper(key, ..) => Ok(key),
            Kind::Box(_) => {
                Err(Error::wrong_use("this is an X25519 key, which can decrypt but cannot sign"))
            }
            #[cfg(feature = "post-quantum")]
            Kind::PostQuantum(_) => Err(Error::wrong_use(ONLY_DECRYPTS)),
        }
    }

    /// The key to encrypt with as a sender.
    ///
    /// # Errors
    /// If this key only decrypts.
    pub fn box_key(&self) -> Result<&BoxSecretKey, Error> {
        self.check_is_certain()?;
        match &self.0 {
            Kind::Identity(key) => Ok(key.box_key()),
            Kind::Box(key) | Kind::Raw(_, key) | Kind::Paper(_, key, _) => Ok(key),
            #[cfg(feature = "post-quantum")]
            Kind::PostQuantum(_) => Err(Error::wrong_use(ONLY_DECRYPTS)),
        }
    }

    /// Fails if this may be another key than its owner means. That does no harm in decrypting, but others
    /// must never learn or rely on its public key.
    pub(crate) fn check_is_certain(&self) -> Result<(), Error> {
        match &self.0 {
            Kind::Raw(..) => Err(Error::bare_hex()),
            Kind::Paper(.., phrase) => phrase.check_words(),
            _ => Ok(()),
        }
    }

    /// The public key: Ed25519 if the secret key's format is for signing, and otherwise X25519 or
    /// post-quantum.
    pub fn public(&self) -> PublicKey {
        match &self.0 {
            Kind::Identity(key) | Kind::Paper(key, ..) => key.public().into(),
            Kind::Box(key) | Kind::Raw(_, key) => key.public().into(),
            #[cfg(feature = "post-quantum")]
            Kind::PostQuantum(key) => key.public().into(),
        }
    }

    /// Whether this is a Keybase paper key.
    pub fn is_paper_key(&self) -> bool {
        matches!(self.0, Kind::Paper(..))
    }
}

impl From<SigningSecretKey> for SecretKey {
    fn from(key: SigningSecretKey) -> Self {
        Self(Kind::Identity(key))
    }
}

impl From<BoxSecretKey> for SecretKey {
    fn from(key: BoxSecretKey) -> Self {
        Self(Kind::Box(key))
    }
}

#[cfg(feature = "post-quantum")]
impl From<XWingSecretKey> for SecretKey {
    fn from(key: XWingSecretKey) -> Self {
        Self(Kind::PostQuantum(key))
    }
}

impl KeySource for SecretKey {
    fn find_key(&self, trial: &mut KeyTrial<'_>) -> Result<(), stream::Error> {
        match &self.0 {
            Kind::Identity(key) => key.find_key(trial),
            Kind::Box(key) => key.find_key(trial),
            Kind::Raw(signing_key, box_key) | Kind::Paper(signing_key, box_key, _) => {
                box_key.find_key(trial)?;
                // Someone may have encrypted to its `kex1…`.
                signing_key.find_key(trial)
            }
            #[cfg(feature = "post-quantum")]
            Kind::PostQuantum(key) => key.find_key(trial),
        }
    }
}
