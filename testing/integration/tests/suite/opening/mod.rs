//! Opening whatever a user gives: `Document` and `Keychain`.

mod key_files;
mod keys;
mod signatures;
mod sources;
mod ways;

use saltpack::SigningSecretKey;

fn key(seed: u8) -> SigningSecretKey {
    SigningSecretKey::from_seed(&[seed; 32])
}
