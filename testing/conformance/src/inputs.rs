//! What a writer and a reader are given, under the names that the vector index has for it.

use saltpack::{BoxSecretKey, SigningSecretKey};
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Format {
    Encrypt,
    Signcrypt,
    Sign,
    Detached,
    #[serde(rename = "draft-2016")]
    Draft2016,
    Sillybox,
    BoxStream,
}

impl Format {
    /// Every format, in each version that it has.
    pub const ALL: [(Self, Option<u64>); 10] = [
        (Self::Encrypt, Some(1)),
        (Self::Encrypt, Some(2)),
        (Self::Sign, Some(1)),
        (Self::Sign, Some(2)),
        (Self::Detached, Some(1)),
        (Self::Detached, Some(2)),
        (Self::Signcrypt, Some(2)),
        (Self::Draft2016, None),
        (Self::Sillybox, None),
        (Self::BoxStream, None),
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Encrypt => "encrypt",
            Self::Signcrypt => "signcrypt",
            Self::Sign => "sign",
            Self::Detached => "detached",
            Self::Draft2016 => "draft-2016",
            Self::Sillybox => "sillybox",
            Self::BoxStream => "box-stream",
        }
    }

    pub fn has_recipients(self) -> bool {
        self == Self::Signcrypt || self.has_authenticators()
    }

    pub fn has_authenticators(self) -> bool {
        matches!(self, Self::Encrypt | Self::Draft2016 | Self::Sillybox)
    }

    /// Whether it has a header and then chunks.
    pub fn is_chunked(self) -> bool {
        !matches!(self, Self::Detached | Self::BoxStream)
    }
}

/// Bytes, which JSON has in hex.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Hex(pub Vec<u8>);

impl Hex {
    /// # Panics
    /// If it has another length.
    pub fn array<const N: usize>(&self) -> &[u8; N] {
        self.0.as_array().unwrap_or_else(|| panic!("a key has {} bytes, not {N}", self.0.len()))
    }
}

impl TryFrom<String> for Hex {
    type Error = hex::FromHexError;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        hex::decode(text).map(Self)
    }
}

impl From<Hex> for String {
    fn from(bytes: Hex) -> Self {
        hex::encode(bytes.0)
    }
}

/// Up to 64 bytes that look random, and depend only on `label`.
pub fn derived(label: &str, len: usize) -> Hex {
    Hex(saltpack::crypto::sha512(&[label.as_bytes()])[..len].to_vec())
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct SymmetricKey {
    pub id: Hex,
    pub key: Hex,
}

/// A reader's keys.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Keys {
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub secret_keys: Vec<Hex>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub symmetric_keys: Vec<SymmetricKey>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stream_key: Option<Hex>,
}

/// A writer's inputs. With any of the last three, it uses no randomness.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Inputs {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub version: Option<u64>,
    pub sender_secret: Option<Hex>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub recipients: Vec<Hex>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub hidden: Vec<usize>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub symmetric_keys: Vec<SymmetricKey>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ephemeral_secret: Option<Hex>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub payload_key: Option<Hex>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub nonce: Option<Hex>,
}

/// All that it takes to write a message and to read it again.
#[derive(Debug, Clone)]
pub struct Sample {
    pub format: Format,
    pub inputs: Inputs,
    pub keys: Keys,
}

impl Sample {
    /// From a named sender to three shown recipients, of whom the last reads. All follows from `seed`.
    pub fn new(format: Format, version: Option<u64>, seed: &str) -> Self {
        let secret =
            |what: &str, is_used: bool| is_used.then(|| derived(&format!("{seed}: {what}"), 32));
        let inputs = Inputs {
            version,
            sender_secret: (format != Format::BoxStream).then(|| derived("sender", 32)),
            ephemeral_secret: secret("ephemeral key", format.has_recipients()),
            payload_key: secret("payload key", format.has_recipients()),
            nonce: secret(
                "nonce",
                matches!(format, Format::Sign | Format::Detached | Format::Sillybox),
            ),
            ..Inputs::default()
        };
        let stream_key = (format == Format::BoxStream).then(|| derived(seed, 56));
        Self { format, inputs, keys: Keys { stream_key, ..Keys::default() } }.with_recipients(3)
    }

    /// One of each format and version.
    pub fn all(seed: &str) -> Vec<Self> {
        Format::ALL.into_iter().map(|(format, version)| Self::new(format, version, seed)).collect()
    }

    pub fn with_recipients(mut self, count: usize) -> Self {
        if self.format.has_recipients() {
            let secrets: Vec<_> =
                (0..count).map(|index| derived(&format!("recipient {index}"), 32)).collect();
            self.inputs.recipients = secrets.iter().map(box_public_key).collect();
            self.keys.secret_keys = secrets.last().into_iter().cloned().collect();
        }
        self
    }

    pub fn with_all_hidden(mut self) -> Self {
        self.inputs.hidden = (0..self.inputs.recipients.len()).collect();
        self
    }

    pub fn anonymous(mut self) -> Self {
        self.inputs.sender_secret = None;
        self
    }

    /// Adds a shared key, which is then the only key that the reader has.
    pub fn with_shared_key(mut self, identifier: &[u8]) -> Self {
        let key = SymmetricKey { id: Hex(identifier.to_vec()), key: derived("shared key", 32) };
        self.inputs.symmetric_keys.push(key.clone());
        self.keys = Keys { symmetric_keys: vec![key], ..Keys::default() };
        self
    }

    /// Lets the writer draw its own randomness.
    pub fn randomised(mut self) -> Self {
        (self.inputs.ephemeral_secret, self.inputs.payload_key, self.inputs.nonce) =
            (None, None, None);
        self
    }

    /// The public key that a reader should report.
    pub fn sender(&self) -> Option<Hex> {
        let secret = self.inputs.sender_secret.as_ref()?;
        Some(match self.format.has_authenticators() {
            true => box_public_key(secret),
            false => Hex(SigningSecretKey::from_seed(secret.array()).public().as_bytes().to_vec()),
        })
    }

    /// Whether a flag ends the message, and not an empty chunk.
    pub fn has_final_flag(&self) -> bool {
        self.inputs.version == Some(2)
    }

    /// Such as `encrypt-v2`.
    pub fn name(&self) -> String {
        let version = self.inputs.version.map(|version| format!("-v{version}"));
        format!("{}{}", self.format.name(), version.unwrap_or_default())
    }
}

fn box_public_key(secret: &Hex) -> Hex {
    Hex(BoxSecretKey::from_bytes(secret.array()).public().as_bytes().to_vec())
}
