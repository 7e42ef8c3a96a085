//! What a message says about itself without a key. None of it is authenticated.

use std::io::Read;

use saltpack_crypto::{BoxPublicKey, SigningPublicKey};

use super::blocking::{NO_CHECK, read_batch, read_header};
use crate::info::Form;
use crate::no_key::shown_recipients;
use crate::open::framer::{Framer, ReadAhead};
use crate::{Error, ErrorKind, Mode, Options, Version};

/// What the armor and the header of a message claim. None of it is authenticated.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Classification {
    form: Form,
    format_name: String,
    minor_version: u64,
    recipients: usize,
    shown_recipients: Vec<BoxPublicKey>,
    identifiers: Vec<Vec<u8>>,
    claimed_signer: Option<SigningPublicKey>,
}

impl Classification {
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
        self.recipients
    }

    /// The number of recipients that are post-quantum keys.
    pub fn post_quantum_recipients(&self) -> usize {
        self.form.post_quantum_recipients
    }

    /// Whether there are recipients, and all are post-quantum keys. A passphrase or a shared key does not
    /// count as one, since a header cannot show how strong it is, or how it was shared.
    pub fn is_post_quantum(&self) -> bool {
        self.recipients > 0 && self.post_quantum_recipients() == self.recipients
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
}

/// A [`Classification`], and a count of the packets. None of it is authenticated.
#[derive(Debug, Clone)]
pub struct Inspection {
    classification: Classification,
    packets: u64,
    plaintext_len: u64,
    fault: Option<Error>,
}

impl Inspection {
    /// What the armor and the header claim.
    pub fn classification(&self) -> &Classification {
        &self.classification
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

/// Reads the header of a message. It may read some bytes past the header.
///
/// # Errors
/// If there is no header of a known mode and version.
pub fn classify(mut source: impl Read, options: &Options) -> Result<Classification, Error> {
    read_classification(&mut Framer::new(options), &mut source)
}

/// Reads a message to its end, in constant memory.
///
/// # Errors
/// As for [`classify`], or if `source` fails. An error after the header is returned in the
/// [`Inspection`].
pub fn inspect(mut source: impl Read, options: &Options) -> Result<Inspection, Error> {
    let mut framer = Framer::new(options);
    let classification = read_classification(&mut framer, &mut source)?;
    let mut packets = 0;
    let mut plaintext_len = 0;
    let fault = loop {
        match read_batch(&mut framer, &mut source, ReadAhead::ONE_PACKET, NO_CHECK) {
            Ok(Some(batch)) => {
                for packet in &batch.packets {
                    packets += 1;
                    plaintext_len += packet.chunk.len() as u64;
                }
            }
            Ok(None) => break None,
            Err(error) if error.kind() == ErrorKind::Io => return Err(error),
            Err(error) => break Some(framer.explain(error)),
        }
    };
    Ok(Inspection { classification, packets, plaintext_len, fault })
}

fn read_classification(
    framer: &mut Framer,
    source: &mut impl Read,
) -> Result<Classification, Error> {
    read_header(framer, source, |packet, form| {
        let header = packet.header();
        let entries = header.recipients().iter().filter(|_| form.mode == Mode::Signcryption);
        Ok(Classification {
            identifiers: entries.filter_map(|entry| Some(entry.identifier()?.to_vec())).collect(),
            claimed_signer: (!form.mode.is_encrypted())
                .then(|| SigningPublicKey::from_bytes(header.key())),
            form,
            format_name: header.format_name().to_owned(),
            minor_version: header.minor_version(),
            recipients: header.recipients().len(),
            shown_recipients: shown_recipients(header),
        })
    })
}
