/// The nonce of a box or secretbox. It must never be used twice with one key.
pub type Nonce = [u8; 24];
/// The Poly1305 tag at the start of a box or secretbox.
pub type Tag = [u8; 16];
/// An Ed25519 signature.
pub type Signature = [u8; 64];
/// A SHA-512 hash.
pub type Digest = [u8; 64];
