//! Every nonce and context string of the four modes.

use saltpack_crypto::{Digest, Nonce};

pub const SENDER_BOX_NONCE: &Nonce = b"saltpack_sender_key_sbox";
pub const V1_PAYLOAD_KEY_BOX_NONCE: &Nonce = b"saltpack_payload_key_box";
pub const DERIVED_KEY_NONCE: &Nonce = b"saltpack_derived_sboxkey";

pub const ATTACHED_SIGNATURE: &[u8] = b"saltpack attached signature\0";
pub const DETACHED_SIGNATURE: &[u8] = b"saltpack detached signature\0";
pub const ENCRYPTED_SIGNATURE: &[u8] = b"saltpack encrypted signature\0";

pub const BOX_KEY_IDENTIFIER: &[u8] = b"saltpack signcryption box key identifier";
pub const DERIVED_SYMMETRIC_KEY: &[u8] = b"saltpack signcryption derived symmetric key";

pub fn recipient_nonce(index: usize) -> Nonce {
    counted(b"saltpack_recipsb", index as u64)
}

pub fn payload_nonce(number: u64) -> Nonce {
    counted(b"saltpack_ploadsb", number)
}

/// The start of the header hash, with the low bit of byte 15 set to `bit`, and then `count`.
pub fn marked_nonce(header_hash: &Digest, bit: bool, count: u64) -> Nonce {
    let mut nonce = counted(header_hash.first_chunk().expect("64 bytes hold 16"), count);
    nonce[15] = nonce[15] & 0xfe | u8::from(bit);
    nonce
}

fn counted(prefix: &[u8; 16], count: u64) -> Nonce {
    let mut nonce = [0; 24];
    nonce[..16].copy_from_slice(prefix);
    nonce[16..].copy_from_slice(&count.to_be_bytes());
    nonce
}
