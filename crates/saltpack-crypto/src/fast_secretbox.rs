//! Secretbox from `dryoc`, which has vector code where libsodium has none.

// With a precomputed key, a box is a secretbox. Only these work in place with a detached tag.
use dryoc::classic::crypto_box::{
    crypto_box_detached_afternm_inplace, crypto_box_open_detached_afternm_inplace,
};

use crate::stack::{SYMMETRIC, wipe_after};
use crate::{Nonce, Tag};

/// The keys of a message are derived and wrapped in shorter secretboxes, which stay with the back end.
pub const MIN_LEN: usize = 128;

pub fn seal(key: &[u8; 32], nonce: &Nonce, data: &mut [u8]) -> Tag {
    let mut tag = Tag::default();
    wipe_after::<SYMMETRIC, _>(|| crypto_box_detached_afternm_inplace(data, &mut tag, nonce, key));
    tag
}

/// Checks the tag first, and leaves `data` as it was if that fails.
#[must_use]
pub fn open(key: &[u8; 32], nonce: &Nonce, tag: &Tag, data: &mut [u8]) -> bool {
    wipe_after::<SYMMETRIC, _>(|| {
        crypto_box_open_detached_afternm_inplace(data, tag, nonce, key).is_ok()
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::backend;

    fn compare(key: &[u8; 32], nonce: &Nonce, text: &[u8]) {
        let mut expected = text.to_vec();
        let mut data = text.to_vec();
        let tag = backend::secretbox_seal(key, nonce, &mut expected);
        let len = text.len();
        assert!(seal(key, nonce, &mut data) == tag && data == expected, "{len} bytes");

        let mut wrong_tag = tag;
        wrong_tag[len % 16] ^= 1;
        assert!(!open(key, nonce, &wrong_tag, &mut data) && data == expected, "{len} bytes");
        if let Some(last) = len.checked_sub(1) {
            data[last] ^= 0x80;
            assert!(!open(key, nonce, &tag, &mut data), "{len} bytes");
            data[last] ^= 0x80;
        }
        assert!(open(key, nonce, &tag, &mut data) && data == text, "{len} bytes");
    }

    fn lengths() -> impl Iterator<Item = usize> {
        let long = [16 << 10, 100_000, 1 << 20, 5 << 20];
        (0..=4096).chain(long.into_iter().flat_map(|len| [len - 1, len, len + 1, len + 64]))
    }

    #[test]
    fn it_agrees_with_libsodium_at_every_length() {
        let random = testkit::pattern(6 << 20);
        for len in lengths() {
            let bytes = &random[len % 5000..];
            compare(
                bytes.first_chunk().unwrap(),
                bytes[32..].first_chunk().unwrap(),
                &bytes[56..][..len],
            );
        }
    }

    /// Poly1305 sees the ciphertext, whose limbs carry furthest when it is all ones.
    #[test]
    fn it_agrees_with_libsodium_on_all_ones() {
        for len in lengths() {
            let key = [0xff; 32];
            let nonce = [0xff; 24];
            let mut text = vec![0xff; len];
            compare(&key, &nonce, &text);
            let key = [len as u8; 32];
            _ = backend::secretbox_seal(&key, &nonce, &mut text);
            compare(&key, &nonce, &text);
        }
    }
}
