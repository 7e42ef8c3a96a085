//! What a message says about itself without a key. None of it is authenticated.

use std::io::Read;

use saltpack_crypto::{BoxPublicKey, SigningPublicKey};
use saltpack_format::Header;

use super::blocking::{NO_CHECK, read_batch, read_header};
use crate::info::{Form, shown_recipients};
use crate::open::framer::{Framer, ReadAhead};
use crate::{Error, ErrorKind, Mode, Options, Version};

/// What the armor and the header of a message claim, and a count of its packets. None of it is
/// authenticated.
#[derive(Debug, Clone)]
pub struct Inspection {
    form: Form,
    format_name: String,
    minor_version: u64,
    shown_recipients: Vec<BoxPublicKey>,
    identifiers: Vec<Vec<u8>>,
    claimed_signer: Option<SigningPublicKey>,
    packets: u64,
    plaintext_len: u64,
    fault: Option<Error>,
}

impl Inspection {
    /// Reads a message to its end, in constant memory. To look at only its header, give only its start.
    ///
    /// # Errors
    /// If there is no header of a known mode and version, or `source` fails. An error after the header is
    /// the [`fault`](Self::fault).
    pub fn read(mut source: impl Read, options: &Options) -> Result<Self, Error> {
        let mut framer = Framer::new(options);
        let mut inspection = read_header(&mut framer, &mut source, |packet, form| {
            Ok(Self::of(packet.header(), form))
        })?;
        inspection.fault = loop {
            match read_batch(&mut framer, &mut source, ReadAhead::ONE_PACKET, NO_CHECK) {
                Ok(Some(batch)) => {
                    for packet in &batch.packets {
                        inspection.packets += 1;
                        inspection.plaintext_len += packet.chunk.len() as u64;
                    }
                }
                Ok(None) => break None,
                Err(error) if error.kind() == ErrorKind::Io => return Err(error),
                Err(error) => break Some(framer.explain(error)),
            }
        };
        Ok(inspection)
    }

    fn of(header: &Header<'_>, form: Form) -> Self {
        let entries = header.recipients().iter().filter(|_| form.mode == Mode::Signcryption);
        Self {
            identifiers: entries.filter_map(|entry| Some(entry.identifier()?.to_vec())).collect(),
            claimed_signer: (!form.mode.is_encrypted())
                .then(|| SigningPublicKey::from_bytes(header.key())),
            form,
            format_name: header.format_name().to_owned(),
            minor_version: header.minor_version(),
            shown_recipients: shown_recipients(header),
            packets: 0,
            plaintext_len: 0,
            fault: None,
        }
    }

    /// The mode.
    pub fn mode(&self) -> Mode {
        self.form.mode
    }

    /// The major version.
    pub fn version(&self) -> Version {
        self.form.version
    }

    /// The minor version.
    pub fn minor_version(&self) -> u64 {
        self.minor_version
    }

    /// The format name. It is "saltpack", except in the drafts.
    pub fn format_name(&self) -> &str {
        &self.format_name
    }

    /// Whether the message is in armor.
    pub fn is_armored(&self) -> bool {
        self.form.is_armored
    }

    /// The brand in the armor's header, such as `KEYBASE`.
    pub fn brand(&self) -> Option<&str> {
        self.form.brand.as_deref()
    }

    /// The number of recipients. A signature has none.
    pub fn recipients(&self) -> usize {
        self.form.recipients
    }

    /// The number of recipients that are post-quantum keys. A passphrase or a shared key does not count
    /// as one, since a header cannot show how strong it is, or how it was shared.
    pub fn post_quantum_recipients(&self) -> usize {
        self.form.post_quantum_recipients
    }

    /// The recipients that are not hidden.
    pub fn shown_recipients(&self) -> &[BoxPublicKey] {
        &self.shown_recipients
    }

    /// The recipients' identifiers in a signcrypted message, including those of shared keys.
    pub fn identifiers(&self) -> impl Iterator<Item = &[u8]> {
        self.identifiers.iter().map(Vec::as_slice)
    }

    /// The key in the header of a signature.
    pub fn claimed_signer(&self) -> Option<SigningPublicKey> {
        self.claimed_signer
    }

    /// The number of whole packets after the header.
    pub fn packets(&self) -> u64 {
        self.packets
    }

    /// The bytes of plaintext in those packets.
    pub fn plaintext_len(&self) -> u64 {
        self.plaintext_len
    }

    /// Why the input is not one complete message, or `None` if its structure is valid.
    pub fn fault(&self) -> Option<&Error> {
        self.fault.as_ref()
    }
}
