//! What a writer and a reader are given, under the names that the vector index has for it.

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

    /// Such as `encrypt-v2`.
    pub fn name_in(self, version: Option<u64>) -> String {
        match version {
            Some(version) => format!("{}-v{version}", self.name()),
            None => self.name().into(),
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
    /// X-Wing seeds.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub post_quantum_keys: Vec<Hex>,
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
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub post_quantum_recipients: Vec<Hex>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ephemeral_secret: Option<Hex>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub payload_key: Option<Hex>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub nonce: Option<Hex>,
}
