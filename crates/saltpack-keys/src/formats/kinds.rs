//! The table of the kinds of key that are known by how they start.
//!
//! Other tools keep adding kinds, so nothing depends on its being complete. An SSH line, a Bech32 string
//! or a PEM block that is missing here is still recognised, by its structure.

use Curve::{Ed25519, X25519};
use Extent::{Armor, Line, Until};
use Format::*;
use Secrecy::{Public, Secret};

/// The prefixes of Bech32 strings.
pub const AGE: &str = "age";
pub const AGE_SECRET: &str = "age-secret-key-";
#[cfg(feature = "post-quantum")]
pub const AGE_POST_QUANTUM_SECRET: &str = "age-secret-key-pq-";
pub const SALTPACK_SECRET: &str = "saltpack-secret-key-";

/// Where a key ends.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Extent {
    Line,
    /// At the line that has this text.
    Until(&'static str),
    /// At its third period.
    Armor,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Secrecy {
    Public,
    Secret,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Curve {
    Ed25519,
    X25519,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Ed25519Public,
    X25519Public,
    Ed25519Seed,
    X25519Secret,
    XWingPublic,
    XWingSeed,
    /// 64 hex digits after a label.
    Hex(Curve, Secrecy),
    Spki,
    Pkcs8,
    EncryptedPkcs8,
    OpenSsh,
    KeysPub,
    /// A key file inside an armored message to a passphrase.
    Protected,
    /// One that saltpack cannot use, and what to call it.
    Foreign(&'static str),
}

pub struct Kind {
    pub start: &'static str,
    pub extent: Extent,
    pub format: Format,
}

const PEM: Extent = Until("----end");
pub const AGE_PLUGIN: &str = "a key of an age plugin";
pub const MINISIGN: &str = "a key for minisign or signify alone";

/// Each start is in lower case, without spaces. The first that matches counts.
#[rustfmt::skip]
const KINDS: &[(&str, Extent, Secrecy, Format)] = &[
    ("kex1", Line, Public, Ed25519Public),
    ("kbx1", Line, Public, X25519Public),
    ("saltpack-secret-key-1", Line, Secret, Ed25519Seed),
    ("ed25519-public:", Line, Public, Hex(Ed25519, Public)),
    ("ed25519-secret:", Line, Secret, Hex(Ed25519, Secret)),
    ("x25519-public:", Line, Public, Hex(X25519, Public)),
    ("x25519-secret:", Line, Secret, Hex(X25519, Secret)),
    ("age1pq1", Line, Public, XWingPublic),
    ("age1", Line, Public, X25519Public),
    ("age-secret-key-1", Line, Secret, X25519Secret),
    ("age-secret-key-pq-1", Line, Secret, XWingSeed),
    ("age-secret-key-", Line, Secret, Foreign("an age key of another algorithm")),
    ("age-plugin-", Line, Secret, Foreign(AGE_PLUGIN)),
    ("ssh-rsa", Line, Public, Foreign("an RSA key")),
    ("ssh-dss", Line, Public, Foreign("a DSA key")),
    ("ecdsa-sha2-", Line, Public, Foreign("an ECDSA key")),
    ("sk-", Line, Public, Foreign("an SSH key that lives in a security token")),
    ("ssh-ed25519-cert", Line, Public, Foreign("an SSH certificate")),
    // The base64 of the names of their algorithms: minisign with and without a password, and signify.
    ("rwrty0iy", Line, Secret, Foreign(MINISIGN)),
    ("rwqaaeiy", Line, Secret, Foreign(MINISIGN)),
    ("rwrcswaaa", Line, Secret, Foreign(MINISIGN)),
    ("-----beginpublickey-----", PEM, Public, Spki),
    ("-----beginprivatekey-----", PEM, Secret, Pkcs8),
    ("-----beginencryptedprivatekey-----", PEM, Secret, EncryptedPkcs8),
    ("-----beginopensshprivatekey-----", PEM, Secret, OpenSsh),
    ("-----beginrsa", PEM, Public, Foreign("an RSA key")),
    ("-----begindsa", PEM, Public, Foreign("a DSA key")),
    ("-----beginec", PEM, Public, Foreign("an ECDSA key")),
    ("-----beginpgp", PEM, Public, Foreign("a PGP key")),
    ("-----begin", PEM, Public, Foreign("a PEM file of another kind, such as a certificate")),
    ("----begin", PEM, Public, Foreign("a key in SSH2 format (convert it with `ssh-keygen -i`)")),
    ("putty-user-key-file", Until("private-mac:"), Secret, Foreign("a PuTTY key (export it in OpenSSH's format)")),
    ("beginedx25519key", Armor, Secret, KeysPub),
    ("beginx25519key", Armor, Secret, KeysPub),
    ("beginkeymessage.", Armor, Secret, KeysPub),
];

/// A label that ends so names a secret, whatever the table says of its start.
const SECRET_ENDINGS: [&str; 4] =
    ["secret-key-1", "secretkey--", "privatekey-", "privatekeyblock-"];

/// The kind of the key that starts `squeezed`, which is in lower case and has no spaces.
pub fn of(squeezed: &str) -> Option<Kind> {
    let (start, extent, _, format) =
        *KINDS.iter().find(|(start, ..)| squeezed.starts_with(start))?;
    Some(Kind { start, extent, format })
}

/// Whether `squeezed` starts as a secret key does. It may be damaged after that.
pub fn starts_secret(squeezed: &str) -> bool {
    let is_label = squeezed.trim_start_matches('-').starts_with("begin")
        || squeezed.starts_with("untrustedcomment:");
    secret_starts().any(|start| squeezed.starts_with(start))
        || (is_label && has_secret_mark(squeezed))
}

/// Whether a secret key starts anywhere in `squeezed`.
pub fn has_secret_mark(squeezed: &str) -> bool {
    secret_starts().chain(SECRET_ENDINGS).any(|mark| squeezed.contains(mark))
}

fn secret_starts() -> impl Iterator<Item = &'static str> {
    KINDS.iter().filter(|(_, _, secrecy, _)| *secrecy == Secret).map(|(start, ..)| *start)
}
