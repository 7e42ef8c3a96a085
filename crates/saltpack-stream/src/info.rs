use std::cell::LazyCell;
use std::fmt;

use saltpack_crypto::{BoxPublicKey, PublicKey, SigningPublicKey};
use saltpack_format::Header;

use crate::envelope::Unwrap;
use crate::{Error, Mode, Version, xwing_identifier};

/// Who wrote a message, and how that is authenticated.
///
/// Compare it with [`is`](Self::is). An encrypted message names only the X25519 form of its sender's
/// Ed25519 key, so `==` would be false for the true sender, and does not compile:
///
/// ```compile_fail,E0369
/// # use saltpack_crypto::SigningPublicKey;
/// # use saltpack_stream::Sender;
/// fn is_from(sender: Sender, alice: SigningPublicKey) -> bool {
///     sender == Sender::Signed(alice)
/// }
/// ```
///
/// Nor does it hand out a [`PublicKey`] to compare:
///
/// ```compile_fail,E0624
/// # use saltpack_crypto::PublicKey;
/// # use saltpack_stream::Sender;
/// fn is_from(sender: Sender, alice: PublicKey) -> bool {
///     sender.proved_key() == Some(alice)
/// }
/// ```
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum Sender {
    /// The message does not identify its sender.
    Anonymous,
    /// The recipient can be sure of this sender, but cannot prove it to anyone else.
    Deniable(BoxPublicKey),
    /// This key signed the message, and anyone who can read it can check that.
    Signed(SigningPublicKey),
    /// This key wrote the header, but another recipient may have replaced the plaintext. Only Sillybox
    /// has this.
    Unproved(BoxPublicKey),
}

impl Sender {
    /// Whether the message is authenticated as coming from `key`. An Ed25519 key and its X25519 form are
    /// one sender.
    pub fn is(&self, key: impl Into<PublicKey>) -> bool {
        self.proved_key().is_some_and(|proved| proved.is_same_identity(&key.into()))
    }

    /// The first of `keys` that the sender [is](Self::is).
    ///
    /// For the sender of an encrypted message, this converts each Ed25519 key until one matches. For a
    /// long list, or for many messages, use a [`SenderList`](crate::SenderList), which converts it once.
    ///
    /// ```
    /// # use std::collections::BTreeMap;
    /// # use saltpack_crypto::SigningSecretKey;
    /// # use saltpack_stream::Sender;
    /// let alice = SigningSecretKey::generate();
    /// let contacts = BTreeMap::from([(alice.public(), "Alice")]);
    /// // The sender of a message that Alice has encrypted:
    /// let sender = Sender::Deniable(alice.box_key().public());
    ///
    /// assert!(sender.is(alice.public()));
    /// assert_eq!(sender.find_in(contacts.keys()).map(|key| contacts[key]), Some("Alice"));
    /// ```
    pub fn find_in<K: Into<PublicKey> + Clone>(
        &self,
        keys: impl IntoIterator<Item = K>,
    ) -> Option<K> {
        let proved = self.proved_key()?;
        let converted = LazyCell::new(|| proved.to_box_key().ok());
        keys.into_iter().find(|key| match key.clone().into() {
            PublicKey::Box(key) => *converted == Some(key),
            other => proved.is_same_identity(&other),
        })
    }

    /// The sender's key, if the plaintext is authenticated as coming from it.
    pub(crate) fn proved_key(&self) -> Option<PublicKey> {
        match self {
            Self::Deniable(key) => Some(key.into()),
            Self::Signed(key) => Some(key.into()),
            Self::Anonymous | Self::Unproved(_) => None,
        }
    }
}

/// Shows `anonymous`, or the key and how it is authenticated: `kex1… (signed)`.
impl fmt::Display for Sender {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Anonymous => f.write_str("anonymous"),
            Self::Deniable(key) => write!(f, "{key} (deniable)"),
            Self::Signed(key) => write!(f, "{key} (signed)"),
            Self::Unproved(key) => write!(f, "{key} (not proved)"),
        }
    }
}

/// What is known of a message once its first packet has been authenticated.
#[derive(Debug, Clone)]
pub struct MessageInfo {
    pub(crate) form: Form,
    pub(crate) sender: Sender,
    pub(crate) has_other_content: bool,
}

/// What can be read without a key.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Form {
    pub mode: Mode,
    pub version: Version,
    pub is_armored: bool,
    pub brand: Option<String>,
    pub recipients: usize,
    pub post_quantum_recipients: usize,
}

impl Form {
    pub fn binary(header: &Header<'_>) -> Self {
        Self {
            mode: header.mode(),
            version: header.version(),
            is_armored: false,
            brand: None,
            recipients: header.recipients().len(),
            post_quantum_recipients: xwing_identifier::count_in(header),
        }
    }

    /// Fails if the text around the message has announced another mode.
    pub fn of(header: &Header<'_>, text: Option<&dyn Unwrap>) -> Result<Self, Error> {
        let mut form = Self::binary(header);
        if let Some(text) = text {
            form.is_armored = true;
            form.brand = text.announced(form.mode)?;
        }
        Ok(form)
    }
}

impl MessageInfo {
    pub(crate) fn new(form: Form, sender: Sender) -> Self {
        Self { form, sender, has_other_content: false }
    }

    /// Records that the caller took the message out of armor with this `brand`.
    #[must_use]
    pub fn with_armor(mut self, brand: Option<&str>) -> Self {
        self.form.is_armored = true;
        self.form.brand = brand.map(str::to_owned);
        self
    }

    /// Whether the input has anything that the reader has skipped, and that anyone could have added: text
    /// besides the armor, fields that a later version may define, or more authenticators than recipients.
    /// The answer is final only at the end of the message, and the seekable reader does not look.
    pub fn has_other_content(&self) -> bool {
        self.has_other_content
    }

    /// The mode.
    pub fn mode(&self) -> Mode {
        self.form.mode
    }

    /// The major version.
    pub fn version(&self) -> Version {
        self.form.version
    }

    /// Whether the message came in armor.
    pub fn is_armored(&self) -> bool {
        self.form.is_armored
    }

    /// The brand in the armor's header, such as `KEYBASE`. It is not authenticated.
    pub fn brand(&self) -> Option<&str> {
        self.form.brand.as_deref()
    }

    /// The number of recipients. A signature has none.
    pub fn recipients(&self) -> usize {
        self.form.recipients
    }

    /// The number of recipients that are post-quantum keys.
    pub fn post_quantum_recipients(&self) -> usize {
        self.form.post_quantum_recipients
    }

    /// The sender or signer.
    pub fn sender(&self) -> &Sender {
        &self.sender
    }
}

pub(crate) fn shown_recipients(header: &Header<'_>) -> Vec<BoxPublicKey> {
    if header.mode() == Mode::Signcryption {
        return Vec::new();
    }
    let keys = header.recipients().iter().filter_map(|entry| entry.identifier()?.try_into().ok());
    keys.map(BoxPublicKey::from_bytes).collect()
}
