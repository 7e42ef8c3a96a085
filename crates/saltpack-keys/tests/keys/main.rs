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
