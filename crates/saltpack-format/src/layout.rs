use alloc::vec::Vec;

use crate::msgpack::{put_array, put_bin, put_bin_len, put_bool};
use crate::{Mode, Version};

pub(crate) const AUTHENTICATOR_LEN: usize = 32;
pub(crate) const SIGNATURE_LEN: usize = 64;
const SECRETBOX_TAG_LEN: usize = 16;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Field {
    FinalFlag,
    Authenticators,
    Signature,
    Body,
}

/// The structure of a payload packet in one mode and version.
///
/// A packet has a *body*, which is its secretbox or its signed chunk, and may have a *proof*, which
/// is its authenticators or its signature.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Layout {
    pub(crate) fields: &'static [Field],
    overhead: usize,
}

impl Layout {
    /// The layout of this mode and version.
    pub fn of(mode: Mode, version: Version) -> Self {
        use Field::{Authenticators, Body, FinalFlag, Signature};
        let (fields, overhead): (&[Field], _) = match (mode, version) {
            (Mode::Encryption, Version::V2) => {
                (&[FinalFlag, Authenticators, Body], SECRETBOX_TAG_LEN)
            }
            (Mode::Encryption, Version::V1) | (Mode::Draft2016 | Mode::Sillybox, _) => {
                (&[Authenticators, Body], SECRETBOX_TAG_LEN)
            }
            (Mode::AttachedSignature, Version::V2) => (&[FinalFlag, Signature, Body], 0),
            (Mode::AttachedSignature, Version::V1) => (&[Signature, Body], 0),
            (Mode::DetachedSignature, _) => (&[Signature], 0),
            (Mode::Signcryption, _) => (&[Body, FinalFlag], SECRETBOX_TAG_LEN + SIGNATURE_LEN),
        };
        Self { fields, overhead }
    }

    /// Whether a flag marks the final packet. If not, an empty chunk does.
    pub fn has_final_flag(&self) -> bool {
        self.fields.contains(&Field::FinalFlag)
    }

    /// The number of bytes in a body before its chunk.
    pub fn overhead(&self) -> usize {
        self.overhead
    }

    /// The length of a proof, in a message whose packets have this many `authenticators`. A length that
    /// does not fit is `usize::MAX`.
    pub fn proof_len(&self, authenticators: usize) -> usize {
        let mut len = 0;
        for field in self.fields {
            len += match field {
                Field::Authenticators => authenticators.saturating_mul(AUTHENTICATOR_LEN),
                Field::Signature => SIGNATURE_LEN,
                Field::FinalFlag | Field::Body => 0,
            };
        }
        len
    }

    /// Appends a packet to `out` without its body, and returns the offset in `out` at which to insert
    /// the body. `proof` is the signature, or the concatenated authenticators.
    ///
    /// # Panics
    /// If the body has 4 GiB or more.
    pub fn write_frame(
        &self,
        is_final: bool,
        proof: &[u8],
        body_len: usize,
        out: &mut Vec<u8>,
    ) -> usize {
        if self.is_list() {
            put_array(out, self.fields.len());
        }
        let mut body_offset = None;
        for field in self.fields {
            match field {
                Field::FinalFlag => put_bool(out, is_final),
                Field::Signature => put_bin(out, proof),
                Field::Authenticators => {
                    put_array(out, proof.len() / AUTHENTICATOR_LEN);
                    for authenticator in proof.chunks(AUTHENTICATOR_LEN) {
                        put_bin(out, authenticator);
                    }
                }
                Field::Body => {
                    put_bin_len(out, body_len);
                    body_offset = Some(out.len());
                }
            }
        }
        body_offset.unwrap_or(out.len())
    }

    /// A detached signature stands alone.
    pub(crate) fn is_list(&self) -> bool {
        self.fields.len() > 1
    }
}
