//! Keys as text, key files and ssh-agent.

#[cfg(unix)]
mod agent;
mod allowed_signers;
#[cfg(all(feature = "bip39", feature = "pem", feature = "ssh"))]
mod foreign;
mod key_files;
#[cfg(feature = "keys-pub")]
mod keys_pub;
#[cfg(feature = "post-quantum")]
mod post_quantum;
mod restrictions;
mod saved_text;
mod slips;

use saltpack_stream::{Decryption, ErrorKind, KeySource, Opener, Options, Sealer, Signcryption};

/// Whether `key` opens a message of this `mode`.
fn opens(key: impl KeySource, mode: &Signcryption<'_>) -> Result<(), ErrorKind> {
    let options = Options::default();
    let mut message = Vec::new();
    Sealer::new(mode, &options).unwrap().copy(&b""[..], &mut message).unwrap();
    let outcome = Opener::new(Decryption::new([key]), &options).copy(&message[..], Vec::new());
    outcome.map(drop).map_err(|error| error.kind())
}
