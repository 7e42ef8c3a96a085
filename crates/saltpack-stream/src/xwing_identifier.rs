//! The identifier of a post-quantum recipient. Recognising one takes no cryptography, and so no feature.
#![cfg_attr(not(feature = "post-quantum"), expect(dead_code))]

use saltpack_format::Header;

use crate::{Error, ErrorKind, Mode};

/// Its last byte is the version of the layout.
pub const LABEL: &[u8] = b"saltpack-xwing\x01";
/// A reader spends a decapsulation on each, for each of its keys, so this counts for all the messages of
/// an input. Writers obey it too.
const MAX_RECIPIENTS: usize = 1024;

/// What follows the label.
pub struct Identifier<'a> {
    pub ciphertext: &'a [u8; 1120],
    pub tag: &'a [u8; 16],
}

impl<'a> Identifier<'a> {
    /// `None` unless `bytes` have exactly the label and the length.
    pub fn parse(bytes: &'a [u8]) -> Option<Self> {
        let (ciphertext, tag) = bytes.strip_prefix(LABEL)?.split_first_chunk()?;
        Some(Self { ciphertext, tag: tag.try_into().ok()? })
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        [LABEL, self.ciphertext, self.tag].concat()
    }
}

/// The number of post-quantum recipients.
pub fn count_in(header: &Header<'_>) -> usize {
    if header.mode() != Mode::Signcryption {
        return 0;
    }
    header.recipients().iter().filter_map(|entry| Identifier::parse(entry.identifier()?)).count()
}

pub fn check_count(count: usize) -> Result<(), Error> {
    if count > MAX_RECIPIENTS {
        let message = format!(
            "there are {count} post-quantum recipients, past the limit of {MAX_RECIPIENTS}"
        );
        return Err(Error::new(ErrorKind::Limit, message));
    }
    Ok(())
}
