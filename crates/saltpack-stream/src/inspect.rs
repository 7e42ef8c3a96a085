//! What a message says about itself without a key. None of it is authenticated.

use std::io::Read;

use saltpack_crypto::{BoxPublicKey, SigningPublicKey};

use crate::info::Form;
use crate::no_key::shown_recipients;
use crate::open::Splitter;
use crate::{Error, ErrorKind, Mode, Options, Version};

/// What the armor and the header of a message claim. Anyone could have written any of it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Classification {
    form: Form,
    format_name: String,
    minor_version: u64,
    recipients: usize,
    shown_recipients: Vec<BoxPublicKey>,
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

    /// The format name, which only in the drafts can be another than "saltpack".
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

    /// The recipients that are not hidden.
    pub fn shown_recipients(&self) -> &[BoxPublicKey] {
        &self.shown_recipients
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

    /// Why the input is not one complete message. `None` if it has that shape.
    pub fn fault(&self) -> Option<&Error> {
        self.fault.as_ref()
    }
}

/// Reads the header of a message, and perhaps some bytes past it.
///
/// # Errors
/// If there is no header of a known mode and version.
pub fn classify(mut source: impl Read, options: &Options) -> Result<Classification, Error> {
    read_header(&mut Splitter::new(options), &mut source)
}

/// Reads a message to its end, in constant memory.
///
/// # Errors
/// As for [`classify`], and those of `source`. A later fault is in the result.
pub fn inspect(mut source: impl Read, options: &Options) -> Result<Inspection, Error> {
    let mut splitter = Splitter::new(options);
    splitter.batch = 1;
    let classification = read_header(&mut splitter, &mut source)?;
    let (mut packets, mut plaintext_len) = (0, 0);
    let fault = loop {
        match splitter.read_next(&mut source, || Ok(())) {
            Ok(Some(parcel)) => {
                packets += parcel.chunk_lens().count() as u64;
                plaintext_len += parcel.chunk_lens().sum::<usize>() as u64;
                splitter.recycle(parcel);
            }
            Ok(None) => break None,
            Err(error) if error.kind() == ErrorKind::Io => return Err(error),
            Err(error) => break Some(splitter.explain(error)),
        }
    };
    Ok(Inspection { classification, packets, plaintext_len, fault })
}

fn read_header(splitter: &mut Splitter, source: &mut impl Read) -> Result<Classification, Error> {
    splitter.read_header(source, |packet, form| {
        let header = packet.header();
        Ok(Classification {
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
