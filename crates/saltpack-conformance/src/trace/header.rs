//! What the headers of all modes share.

use anyhow::{Context, Result, bail, ensure};
use rmpv::Value;

use super::Trace;
use super::fields::items;
use crate::data::Format;
use crate::data::nacl::{box_beforenm, hash, secretbox, secretbox_open};

const MODES: [&str; 4] = ["encryption", "attached signing", "detached signing", "signcryption"];
/// Each is tried with each key.
const MAX_RECIPIENTS: usize = 1 << 12;

pub struct Header {
    pub hash: Vec<u8>,
    /// Those after the mode.
    pub fields: Vec<Value>,
}

/// The fields that encryption and signcryption share.
pub struct EncryptionHeader {
    pub hash: Vec<u8>,
    pub ephemeral: Vec<u8>,
    pub sender_secretbox: Vec<u8>,
    pub boxes: Vec<Vec<Vec<u8>>>,
}

impl Trace {
    pub(super) fn encryption_header(
        &mut self,
        input: &mut &[u8],
        format: Format,
    ) -> Result<EncryptionHeader> {
        let Header { hash, fields } = self.header(input, format)?;
        Ok(EncryptionHeader {
            hash,
            ephemeral: self.ephemeral_key(&fields[0])?,
            sender_secretbox: self.bytes(&fields[1], "sender secretbox")?,
            boxes: self.recipient_boxes(&fields[2], &["payload key box"])?,
        })
    }

    pub(super) fn header(&mut self, input: &mut &[u8], format: Format) -> Result<Header> {
        ensure!(!input.is_empty(), "the message is empty");
        ensure!(
            !input.trim_ascii_start().starts_with(b"BEGIN"),
            "the message is in armor, not binary"
        );
        self.log.heading("header");
        let start = &input[..input.len().min(16)];
        ensure!(
            matches!(start[0], 0xc4..=0xc6 | 0xd9..=0xdb) || format == Format::Draft2016,
            "the message starts with \"{}\", and not with a bin",
            start.escape_ascii()
        );
        let packet = self.value(input, "the header packet")?;
        let bytes = if format == Format::Draft2016 {
            let len = packet.as_u64().and_then(|len| usize::try_from(len).ok());
            let bytes =
                input.split_off(..len.context("the header does not start with its length")?);
            self.log.keep("header bytes", bytes.context("the message is truncated")?.to_vec())
        } else {
            self.bytes(&packet, "header bytes")?
        };
        let hash = self.log.keep("header hash", hash(&[&bytes]));

        let mut rest = &bytes[..];
        let list = self.value(&mut rest, "the header")?;
        if !rest.is_empty() {
            self.depart(format!("{} bytes follow the header's list", rest.len()));
        }
        let start = items(&list, "the header")?.first_chunk().context("the header lacks fields")?;
        self.check_start(start, format)?;
        let fields = self.list(&list, "the header", if format.has_recipients() { 6 } else { 5 })?;
        Ok(Header { hash, fields: fields[3..].to_vec() })
    }

    fn check_start(&mut self, [name, version, mode]: &[Value; 3], format: Format) -> Result<()> {
        ensure!(name.as_str() == Some("saltpack"), "the format name is not \"saltpack\"");
        self.log.text("format name", "saltpack");

        let version = self.list(version, "the version", 2)?;
        let (Some(major), Some(minor)) = (version[0].as_u64(), version[1].as_u64()) else {
            bail!("the version is not two numbers");
        };
        self.log.text("version", format!("[{major}, {minor}]"));
        if minor != 0 {
            self.depart(format!("the minor version is {minor}, not 0"));
        }

        let mode = mode.as_u64().context("the mode is not a number")?;
        let expected = match format {
            Format::Sign => 1,
            Format::Detached => 2,
            Format::Signcrypt => 3,
            _ => 0,
        };
        let name = MODES[expected as usize];
        ensure!(mode == expected, "the mode is {mode}, not {expected} for {name}");
        self.log.text("mode", format!("{mode}, {name}"));

        let is_draft = format == Format::Draft2016 && major == 1;
        let is_known = is_draft || Format::ALL.contains(&(format, Some(major)));
        ensure!(is_known, "{} has no version {major}", format.name());
        self.version = if is_draft { None } else { Some(major) };
        Ok(())
    }

    pub(super) fn ephemeral_key(&mut self, field: &Value) -> Result<Vec<u8>> {
        let key = self.key(field, "ephemeral public key")?;
        self.random_values.push(("ephemeral key", key.clone()));
        Ok(key)
    }

    /// Each recipient's boxes, which have these `names`.
    pub(super) fn recipient_boxes(
        &mut self,
        list: &Value,
        names: &[&str],
    ) -> Result<Vec<Vec<Vec<u8>>>> {
        let entries = items(list, "the recipients list")?;
        ensure!(entries.len() <= MAX_RECIPIENTS, "there are more than {MAX_RECIPIENTS} recipients");
        let mut all = Vec::new();
        for (index, entry) in entries.iter().enumerate() {
            let place = format!("recipient {index}");
            let fields = self.list(entry, &place, 1 + names.len())?;
            if fields[0].is_nil() {
                self.log.text(&place, "nil (hidden)");
                self.recipients.push(None);
            } else {
                let identifier = self.bytes(&fields[0], &place)?;
                self.recipients.push(Some(identifier));
            }
            let mut boxes = Vec::new();
            for (field, name) in fields[1..].iter().zip(names) {
                boxes.push(self.bytes(field, &format!("{name} {index}"))?);
            }
            all.push(boxes);
        }
        Ok(all)
    }

    /// The result of `crypto_box_beforenm` for the reader's `secret` and the key of `whom`.
    pub(super) fn shared_key(
        &mut self,
        whom: &str,
        public: &[u8],
        secret: &[u8],
    ) -> Result<Vec<u8>> {
        let key = box_beforenm(public, secret)
            .with_context(|| format!("the {whom} key has a low order"))?;
        Ok(self.log.keep(&format!("beforenm with the {whom} key"), key))
    }

    /// The last 32 bytes of a box of 32 zeros.
    pub(super) fn derive(&mut self, name: &str, shared_key: &[u8], nonce: &[u8]) -> Vec<u8> {
        self.log.bytes(&format!("nonce for {name}"), nonce);
        self.log.keep(name, secretbox(shared_key, nonce, &[0; 32])[16..].to_vec())
    }

    pub(super) fn found_payload_key(&mut self, index: usize, key: Vec<u8>) -> Result<Vec<u8>> {
        ensure!(key.len() == 32, "the payload key has {} bytes, not 32", key.len());
        self.recipient_index = index;
        self.log.text("recipient index", index);
        self.random_values.push(("payload key", key.clone()));
        Ok(self.log.keep("payload key", key))
    }

    pub(super) fn open_sender_secretbox(
        &mut self,
        payload_key: &[u8],
        nonce: &[u8],
        secretbox: &[u8],
    ) -> Result<Vec<u8>> {
        self.log.bytes("nonce for sender secretbox", nonce);
        let key = secretbox_open(payload_key, nonce, secretbox)
            .context("the sender secretbox does not open")?;
        ensure!(key.len() == 32, "the sender's key has {} bytes, not 32", key.len());
        Ok(self.log.keep("sender public key", key))
    }
}
