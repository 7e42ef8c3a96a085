use alloc::vec::Vec;

use crate::msgpack::{put_array, put_bin, put_nil, put_str, put_unsigned};
use crate::{Mode, Version};

mod parse;

const SALTPACK: &str = "saltpack";

/// The header of a message of any mode. A field that the mode lacks is empty.
#[derive(Debug, Clone, PartialEq, Eq)]
#[must_use]
pub struct Header<'a> {
    format_name: &'a str,
    mode: Mode,
    version: Version,
    minor_version: u64,
    key: &'a [u8; 32],
    sender_box: &'a [u8],
    nonce: &'a [u8],
    recipients: Vec<Recipient<'a>>,
}

impl<'a> Header<'a> {
    /// The header of a mode that [is encrypted](Mode::is_encrypted).
    pub fn encrypted(
        mode: Mode,
        version: Version,
        ephemeral_key: &'a [u8; 32],
        sender_box: &'a [u8],
        recipients: Vec<Recipient<'a>>,
    ) -> Self {
        Self { sender_box, recipients, ..Self::signature(mode, version, ephemeral_key, &[]) }
    }

    /// The header of an attached or detached signature.
    pub fn signature(mode: Mode, version: Version, signer: &'a [u8; 32], nonce: &'a [u8]) -> Self {
        Self {
            format_name: SALTPACK,
            mode,
            version,
            minor_version: 0,
            key: signer,
            sender_box: &[],
            nonce,
            recipients: Vec::new(),
        }
    }

    /// Sets a format name other than "saltpack", as the drafts allow.
    pub fn with_format_name(self, format_name: &'a str) -> Self {
        Self { format_name, ..self }
    }

    /// The format name. Outside the drafts it is always "saltpack".
    pub fn format_name(&self) -> &'a str {
        self.format_name
    }

    /// The mode.
    pub fn mode(&self) -> Mode {
        self.mode
    }

    /// The major version.
    pub fn version(&self) -> Version {
        self.version
    }

    /// The minor version.
    pub fn minor_version(&self) -> u64 {
        self.minor_version
    }

    /// The ephemeral X25519 key of an encrypted message, or the Ed25519 key of a signer.
    pub fn key(&self) -> &'a [u8; 32] {
        self.key
    }

    /// The sender secretbox.
    pub fn sender_box(&self) -> &'a [u8] {
        self.sender_box
    }

    /// The recipients list.
    pub fn recipients(&self) -> &[Recipient<'a>] {
        &self.recipients
    }

    /// Serialises the header in the shortest encoding. [`Mode::frame_header`] turns the result into a
    /// packet.
    ///
    /// # Panics
    /// If a field has 4 GiB or more.
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut out = Vec::with_capacity(128 + 96 * self.recipients.len());
        let is_sillybox = self.mode == Mode::Sillybox;
        put_array(&mut out, field_count(self.mode));
        put_str(&mut out, self.format_name);
        if !is_sillybox {
            put_array(&mut out, 2);
        }
        put_unsigned(&mut out, self.version.major());
        put_unsigned(&mut out, self.minor_version);
        put_unsigned(&mut out, self.mode.number());
        put_bin(&mut out, self.key);
        if !self.mode.is_encrypted() {
            put_bin(&mut out, self.nonce);
            return out;
        }
        if !is_sillybox {
            put_bin(&mut out, self.sender_box);
        }
        put_array(&mut out, self.recipients.len());
        for recipient in &self.recipients {
            put_array(&mut out, if is_sillybox { 3 } else { 2 });
            match recipient.identifier {
                Some(identifier) => put_bin(&mut out, identifier),
                None => put_nil(&mut out),
            }
            if is_sillybox {
                put_bin(&mut out, recipient.sender_box);
            }
            put_bin(&mut out, recipient.key_box);
        }
        out
    }
}

fn field_count(mode: Mode) -> usize {
    if mode.is_encrypted() { 6 } else { 5 }
}

/// One entry of the recipients list.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[must_use]
pub struct Recipient<'a> {
    identifier: Option<&'a [u8]>,
    sender_box: &'a [u8],
    key_box: &'a [u8],
}

impl<'a> Recipient<'a> {
    /// An entry. A hidden recipient has no identifier.
    pub fn new(identifier: Option<&'a [u8]>, key_box: &'a [u8]) -> Self {
        Self { identifier, sender_box: &[], key_box }
    }

    /// Adds the sender key box that each recipient has in Sillybox.
    pub fn with_sender_box(self, sender_box: &'a [u8]) -> Self {
        Self { sender_box, ..self }
    }

    /// The recipient's public key if it is shown, or in signcryption an identifier of any length.
    pub fn identifier(&self) -> Option<&'a [u8]> {
        self.identifier
    }

    /// Sillybox's sender key box.
    pub fn sender_box(&self) -> &'a [u8] {
        self.sender_box
    }

    /// The payload key box, or Sillybox's message keys box.
    pub fn key_box(&self) -> &'a [u8] {
        self.key_box
    }
}
