//! Where a peer is known to differ from the specifications. Any other difference is a failure, and
//! so is a gap that no longer shows.

use super::{GO, NPM, PYPI};

pub struct Gap {
    pub peer: &'static str,
    /// Whether the fault is in what the peer writes, and not in how it reads.
    is_writer: bool,
    /// A part of the name of each file that shows it.
    files: &'static [&'static str],
    /// A part of the description of what goes wrong.
    symptom: &'static str,
    pub reason: &'static str,
}

impl Gap {
    pub fn covers(&self, writer: &str, reader: &str, file: &str, why: &str) -> bool {
        self.peer == if self.is_writer { writer } else { reader }
            && self.files.iter().any(|part| file.contains(part))
            && why.contains(self.symptom)
    }
}

const fn reader(
    peer: &'static str,
    files: &'static [&'static str],
    symptom: &'static str,
    reason: &'static str,
) -> Gap {
    Gap { peer, is_writer: false, files, symptom, reason }
}

const OPENED: &str = "it opened";
const TOO_DEEP: &[&str] = &["-40-deep", "-33-deep"];
const TRAILING: &[&str] = &["after-the-end", "message-twice", "around-trailing-data"];
const DETACHED_TRAILING: &[&str] = &[
    "detached-v1-nil-after",
    "detached-v2-nil-after",
    "detached-v1-message-twice",
    "detached-v2-message-twice",
    "detached-v2-armor-around-trailing",
];
const NO_DEPTH_LIMIT: &str = "has no limit on the depth of unknown fields";
const REFUSES_STR: &str = "refuses `str` in place of `bin`, which Go reads";
const IGNORES_AFTER_SIGNATURE: &str = "ignores data after a detached signature";

#[rustfmt::skip]
pub static GAPS: &[Gap] = &[
    reader(GO, &["empty-chunk-after-data"], "empty block", "refuses an empty final chunk after data, which we therefore never write"),
    reader(GO, &["format-name-in-capitals"], OPENED, "ignores the format name"),
    reader(GO, DETACHED_TRAILING, OPENED, IGNORES_AFTER_SIGNATURE),
    reader(GO, &["key-of-33", "nonce-of-15", "header-field-missing", "flag-is-a-number", "signcrypt-v2-packet-lacks"], OPENED, "takes a long key, a short or missing nonce, and a final flag that is a number or missing"),
    reader(GO, TOO_DEEP, OPENED, NO_DEPTH_LIMIT),

    reader(NPM, &["-v1-"], "Unsupported version", "speaks version 2 only"),
    reader(NPM, &["minor-version-7"], "Unsupported version", "refuses a later minor version"),
    Gap { is_writer: true, ..reader(NPM, &["-v2-0-bytes"], "refused", "writes no packet for an empty message, so all others find it cut short") },
    reader(NPM, &["go-sign-v2", "go-detached-v2", "nonce-of-16"], "nonce must be", "refuses the 16-byte nonce of every signature from Go and Keybase"),
    reader(NPM, &["nil-chunk"], "refused", "refuses the `nil` chunk with which Go signs an empty message"),
    reader(NPM, &["header-ends-with-a-map", "widest-header", "has-a-third-item", "field-added-to-header"], "", "hashes the header as it would write it: it refuses unknown fields, and does not notice ones added later"),
    reader(NPM, &["shared-key-id-of", "shared-key-alone"], "recipient_identifier", "takes only identifiers of 32 bytes"),
    reader(NPM, &["encrypt-v2-300-bytes-anonymous", "encrypt-v2-known-anonymous"], "sender differs", "reports the ephemeral key of an anonymous sender as the sender"),
    reader(NPM, DETACHED_TRAILING, OPENED, IGNORES_AFTER_SIGNATURE),
    reader(NPM, &["flag-is-a-number", "empty-chunk-not-final", "body-of-4097"], OPENED, "takes a number for the final flag, an empty chunk that is not final, and a box-stream body over 4,096 bytes"),
    reader(NPM, TOO_DEEP, OPENED, NO_DEPTH_LIMIT),
    reader(NPM, &["str-for-bin"], "Extra", REFUSES_STR),

    reader(PYPI, &["-v2-"], "BadVersionError", "speaks version 1 only"),
    reader(PYPI, &["go-sign-v1-0-bytes", "nil-chunk"], "NoneType", "refuses the `nil` chunk with which Go signs an empty message"),
    reader(PYPI, &["armor-quoted"], "Could not find '>'", "refuses `>` in armor"),
    reader(PYPI, TRAILING, OPENED, "ignores data after the end of a message"),
    reader(PYPI, &["mode-4", "mode-is-a-string", "key-of-33", "nonce-of-15"], OPENED, "ignores the mode, and takes a long key and a short nonce"),
    reader(PYPI, TOO_DEEP, OPENED, NO_DEPTH_LIMIT),
    reader(PYPI, &["str-for-bin"], "InvalidString", REFUSES_STR),
];
