//! Why a case has the result that it has.

use serde::{Deserialize, Serialize};

use super::Format;

/// At a fixed commit, so that the sections stay where they are.
const SALTPACK: &str = "https://github.com/keybase/saltpack/blob/5bef7952e563/specs";
const BOX_STREAM: &str = "https://github.com/dominictarr/pull-box-stream";

/// From the most binding to the least.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Level {
    #[default]
    Required,
    Recommended,
    Policy,
}

impl Level {
    pub const ALL: [Self; 3] = [Self::Required, Self::Recommended, Self::Policy];

    pub fn name(self) -> &'static str {
        match self {
            Self::Required => "required",
            Self::Recommended => "recommended",
            Self::Policy => "policy",
        }
    }
}

/// An index may lack these fields, and then all of it is required.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Grounds {
    pub level: Level,
    pub reason: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub spec: Option<String>,
}

impl Grounds {
    pub fn required(spec: Option<String>, reason: &str) -> Self {
        Self { level: Level::Required, reason: reason.into(), spec }
    }

    pub fn recommended(reason: &str) -> Self {
        Self { level: Level::Recommended, reason: reason.into(), spec: None }
    }

    pub fn policy(reason: &str) -> Self {
        Self { level: Level::Policy, reason: reason.into(), spec: None }
    }

    /// For whatever depends on how an empty text is signed in version 2.
    pub fn of_empty_signed_message() -> Self {
        Self::recommended(
            "The specification asks both for non-empty packets and for a final flag, so an empty signed \
             message is best one empty packet that has the flag.",
        )
    }
}

/// A part of a specification.
#[derive(Debug, Clone, Copy)]
pub enum Section {
    Implementation,
    /// The rule of the shortest encoding.
    Encoding,
    Header,
    /// The steps that a reader takes on a header. Only encryption and signcryption list them.
    Parsing,
    Payload,
    Framing,
    Basex,
    IllegalBlocks,
}

impl Section {
    /// The drafts have none, since they were replaced before any release.
    pub fn link(self, format: Format, version: Option<u64>) -> Option<String> {
        let (document, anchor) = match (format, self) {
            (Format::Draft2016 | Format::Sillybox, _) => return None,
            (Format::BoxStream, Self::Payload) => return Some(format!("{BOX_STREAM}#claims")),
            // Its description leaves the byte order of lengths and nonces to the code.
            (Format::BoxStream, _) => return None,
            (_, Self::Framing | Self::Basex | Self::IllegalBlocks) => return self.armor_link(),
            (Format::Sign | Format::Detached, Self::Parsing) => return None,
            (Format::Sign, _) | (Format::Detached, Self::Header | Self::Encoding) => {
                ("signing", "attached-implementation")
            }
            (Format::Detached, _) => ("signing", "detached-implementation"),
            (Format::Encrypt, _) => ("encryption", self.anchor()),
            (Format::Signcrypt, _) => ("signcryption", self.anchor()),
        };
        Some(format!("{SALTPACK}/saltpack_{document}_v{}.md#{anchor}", version?))
    }

    pub fn armor_link(self) -> Option<String> {
        Some(format!("{SALTPACK}/saltpack_armor.md#{}", self.anchor()))
    }

    fn anchor(self) -> &'static str {
        match self {
            Self::Implementation | Self::Encoding => "implementation",
            Self::Header => "header-packet",
            Self::Parsing => "parsing-a-header-packet",
            Self::Payload => "payload-packets",
            Self::Framing => "framing-the-basex-payload",
            Self::Basex => "basex-encoding",
            Self::IllegalBlocks => "illegal-blocks",
        }
    }
}
