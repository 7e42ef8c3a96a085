//! The level and the reason of each vector.
//!
//! A vector is required if a reader that follows the specification's text has no other choice, or if the Go
//! reference writes its like. That text does not tell "must" from "should", so both count.

use integration::Format;
use integration::data::Section::{Framing, IllegalBlocks, Implementation, Parsing, Payload};
use integration::data::{Grounds, Section};

enum Basis {
    /// `Parsing` is only recommended in the formats that have no such section.
    Required(Section),
    /// The format's first implementation writes it.
    Reference,
    Recommended,
    Policy,
}

use Basis::{Policy, Recommended, Reference, Required};

const SANITY_CHECK: &str = "A reader checks the format name, the version and the mode.";
const EXTRA_FIELDS: &str = "A reader ignores the fields that follow the known ones in a list.";
const TRUNCATED: &str = "A message that stops before its authenticated end is truncated.";
const TRAILING: &str =
    "Bytes after the end of a message are not authenticated, and to ignore them hides that.";
const OUT_OF_ORDER: &str =
    "A packet is authenticated with its number, so it fails in any other place.";
const CHANGED: &str = "A changed chunk is not authentic, and none of it may be released.";
const NOT_A_PACKET: &str = "A packet that lacks its specified fields cannot be authenticated.";
const NOT_A_RECIPIENT: &str =
    "A reader whose keys open no payload key box cannot read the message.";
const FORGED_SENDER: &str =
    "A reader opens the sender secretbox, and fails if it is not authentic.";
const DEPTH: &str = "We skip unknown fields to a depth of 32, and refuse deeper ones.";
const WRONG_SIGNATURE: &str = "A reader verifies each signature before it accepts what is signed.";
const WRONG_AUTHENTICATOR: &str =
    "A recipient verifies all 32 bytes of its own authenticator before it opens a chunk.";
const WRONG_SIZE: &str =
    "The field has a fixed size, so a reader should not cut a longer one to fit.";
const GAPS: &str = "White space and `>` may stand anywhere in the payload.";
const FOOTER: &str = "The footer repeats the header, with END in place of BEGIN.";
const MAC_GROUP: &str =
    "The message keys are a payload key, the index of a MAC in each packet, and a MAC key.";
const LOW_ORDER: &str = "A key of low order gives a shared secret that everyone knows.";
const APPLICATION_ID: &str =
    "An application chooses the identifiers of shared keys, so a library should take any length.";

/// The start of a name, after its format and version. The first that matches counts.
#[rustfmt::skip]
const MESSAGES: &[(&str, Basis, &str)] = &[
    ("known-shared-key-id-of-0", Recommended, APPLICATION_ID),
    ("known-shared-key-id-of-300", Recommended, APPLICATION_ID),
    ("known-shared-key-alone", Recommended, APPLICATION_ID),
    ("known-", Required(Implementation), "This message is written by the specification's steps, so it opens."),
    ("third-key-fits", Recommended, "A reader with several keys should try each on hidden recipients."),
    ("one-byte-chunks", Required(Payload), "A chunk has a maximum size, and may be as short as one byte."),
    ("doubling-chunks", Required(Payload), "A chunk has a maximum size, and chunks need not be of one size."),
    ("widest-", Recommended, "A writer must pick the shortest encoding, but any other is valid MessagePack."),
    ("empty-chunk-after-data", Policy, "We read an empty final chunk after data, which the Go reference refuses."),
    ("nil-chunk", Reference, "Keybase's Go library writes nil for an empty signed chunk, and a reader opens what that reference writes."),
    ("str-for-bin", Recommended, "Some libraries write str where bin is specified, and the Go reference reads it."),

    ("minor-version-7", Recommended, "A later minor version is meant to stay readable."),
    ("header-ends-with-a-map", Required(Parsing), EXTRA_FIELDS),
    ("recipient-has-a-third-item", Required(Parsing), EXTRA_FIELDS),
    ("packet-has-an-extra-field", Required(Parsing), EXTRA_FIELDS),
    ("major-version-", Required(Parsing), SANITY_CHECK),
    ("mode-", Required(Parsing), SANITY_CHECK),
    ("format-name-", Required(Parsing), SANITY_CHECK),
    ("version-1", Recommended, "Signcryption has no version 1, although the specification's example shows one."),
    ("key-of-33-bytes", Recommended, WRONG_SIZE),
    ("last-header-field-missing", Required(Parsing), "A header has all of its specified fields."),
    ("header-nested-40-deep", Policy, DEPTH),
    ("header-declares-over-8-mib", Policy, "We refuse a header of more than 8 MiB before we read it."),
    ("recipients-declare-65537", Policy, "We refuse more than 65,536 recipients before we read them."),
    ("field-added-to-header", Required(Payload), "The header hash is of the header's bytes as they were sent, so any change fails."),
    ("last-header-byte-missing", Required(Payload), TRUNCATED),
    ("nonce-of-16-bytes", Reference, "Keybase's Go library writes a nonce of 16 bytes where 32 are specified, and a reader opens what that reference writes."),
    ("nonce-of-15-bytes", Policy, "We refuse a nonce that is shorter than any real writer's."),
    ("other-signer-claimed", Required(Payload), WRONG_SIGNATURE),
    ("signer-is-the-identity-point", Recommended, "A key of low order is nobody's, and anyone can sign for it."),
    ("with-v", Required(Payload), "Each version has its own packets, and the header says which."),
    ("relabelled-as-v", Required(Payload), "The version is part of the header hash, so it cannot be changed."),
    ("stranger-among-", Required(Parsing), NOT_A_RECIPIENT),
    ("recipient-lacks-its-box", Required(Parsing), NOT_A_RECIPIENT),
    ("recipients-list-empty", Required(Parsing), NOT_A_RECIPIENT),
    ("own-key-box-changed", Required(Parsing), NOT_A_RECIPIENT),
    ("shared-key-is-wrong", Required(Parsing), NOT_A_RECIPIENT),
    ("ephemeral-key-of-order-8", Recommended, LOW_ORDER),
    ("sender-key-of-order-8", Recommended, LOW_ORDER),
    ("sender-secretbox-changed", Required(Parsing), FORGED_SENDER),
    ("sender-is-impersonated", Required(Payload), "Only the packets prove the sender whom the header names."),
    ("shares-mac-group-0", Recommended, "Recipients may share a MAC group."),
    ("mac-group-", Recommended, MAC_GROUP),
    ("message-keys-", Recommended, MAC_GROUP),

    ("no-packet", Required(Payload), TRUNCATED),
    ("final-packet-missing", Required(Payload), TRUNCATED),
    ("last-byte-missing", Required(Payload), TRUNCATED),
    ("cut-after-a-list-marker", Required(Payload), TRUNCATED),
    ("nil-after-the-end", Recommended, TRAILING),
    ("message-twice", Recommended, TRAILING),
    ("first-packet-", Required(Payload), OUT_OF_ORDER),
    ("later-packets-exchanged", Required(Payload), OUT_OF_ORDER),
    ("empty-chunk-moved-up", Required(Payload), OUT_OF_ORDER),
    ("packet-spliced-in", Required(Payload), "A packet is authenticated with its header, so it fails in any other message."),
    ("first-body-byte-changed", Required(Payload), CHANGED),
    ("last-body-byte-changed", Required(Payload), CHANGED),
    ("body-lengthened", Required(Payload), CHANGED),
    ("anonymous-body-changed", Required(Payload), CHANGED),
    ("body-is-a-number", Required(Payload), NOT_A_PACKET),
    ("packet-is-a-string", Required(Payload), NOT_A_PACKET),
    ("packet-lacks-a-field", Required(Payload), NOT_A_PACKET),
    ("secretbox-of-", Required(Payload), "A secretbox that is too short for its tag and contents does not open."),
    ("secretbox-under-another-key", Required(Payload), "A recipient opens the secretbox as well as verifying the authenticator."),
    ("extra-field-32-deep", Policy, DEPTH),
    ("extra-field-33-deep", Policy, DEPTH),
    ("extra-field-declares-2-mib", Policy, "We limit the size of the unknown fields that we skip."),
    ("extra-field-is-no-value", Recommended, "The byte 0xc1 is never valid MessagePack."),
    ("chunk-declares-a-byte-too-many", Required(Payload), "A chunk has at most 1 MiB, and this longer one does not even arrive."),
    ("chunk-of-a-byte-too-many", Recommended, "No writer may make a chunk of more than 1 MiB, and to refuse one bounds a reader's memory."),
    ("final-flag-is-a-number", Recommended, "The final flag is a boolean, so a reader should take no number for it."),
    ("final-flag-", Required(Payload), "The final flag is authenticated, so it cannot be changed."),
    ("empty-chunk-not-final", Recommended, "The Go reference refuses an empty chunk that is not final, and no writer needs one."),
    ("signature-changed", Required(Payload), WRONG_SIGNATURE),
    ("data-a-byte-", Required(Payload), "A detached signature covers exactly the data that was signed."),
    ("signature-of-65-bytes", Recommended, WRONG_SIZE),
    ("signature-in-a-list", Recommended, "A detached signature is a bare bin, so a reader should take no list for it."),
    ("recipient-", Required(Payload), "Every recipient has the payload key, so only the sender's signature proves a chunk."),
    ("authenticators-rotated", Required(Payload), WRONG_AUTHENTICATOR),
    ("own-authenticator-", Required(Payload), WRONG_AUTHENTICATOR),
    ("others-authenticators-zeroed", Required(Payload), "A recipient has only its own MAC key, and so checks only its own authenticator."),

    ("armored-", Required(Framing), "This armor is written by the specification's steps, so it opens."),
    ("armor-with-brand", Required(Framing), "A frame may name an application."),
    ("armor-brand-of-", Required(Framing), "The name of an application has at most 128 characters."),
    ("armor-frame-of-512", Required(Framing), "A header may have 512 characters."),
    ("armor-frame-of-513", Policy, "The specification allows a header only 512 characters, but we read a longer one, since quoting adds to it."),
    ("armor-quoted-word-by-word", Recommended, "Mail wraps and quotes a header too, which the specification's pattern allows only in part."),
    ("armor-payload-quoted", Required(Framing), GAPS),
    ("armor-space-before-period", Required(Framing), GAPS),
    ("armor-without-spaces", Required(Framing), "Spaces in the payload are optional."),
    ("armor-block-overflows", Required(IllegalBlocks), "A block whose number does not fit its bytes is an error."),
    ("armor-foreign-symbol", Recommended, "Only white space and `>` are stripped from the payload, and the rest must be base62."),
    ("armor-footer-", Required(Framing), FOOTER),
    ("armor-around-a-cut-message", Required(Payload), TRUNCATED),
    ("armor-around-trailing-data", Recommended, TRAILING),
];

const CUT_STREAM: &str = "A stream that ends without its goodbye has been cut off.";
const CHANGED_STREAM: &str = "Every header and body is authenticated under its own nonce, so nothing can be changed or moved.";

#[rustfmt::skip]
const BOX_STREAMS: &[(&str, Basis, &str)] = &[
    ("known-nonce-wraps", Recommended, "pull-box-stream lets the nonce wrap to zero."),
    ("known-", Reference, "This stream is what pull-box-stream writes, whose description leaves the byte order to its code."),
    ("one-byte-bodies", Reference, "A body has a maximum size, and may be as short as one byte."),
    ("transport-goes-on", Recommended, "The goodbye ends the stream, and the transport may carry other data after it."),
    ("nothing-at-all", Required(Payload), CUT_STREAM),
    ("goodbye-missing", Required(Payload), CUT_STREAM),
    ("goodbye-lacks-a-byte", Required(Payload), CUT_STREAM),
    ("header-without-body", Required(Payload), CUT_STREAM),
    ("body-of-4097-bytes", Recommended, "No writer makes a body of more than 4,096 bytes."),
    ("length-changed", Required(Payload), CHANGED_STREAM),
    ("body-changed", Required(Payload), CHANGED_STREAM),
    ("goodbye-changed", Required(Payload), CHANGED_STREAM),
    ("packet-twice", Required(Payload), CHANGED_STREAM),
    ("last-packet-dropped", Required(Payload), CHANGED_STREAM),
    ("other-key", Required(Payload), "A stream opens only with its own key and nonce."),
];

/// # Panics
/// If the tables lack `name`.
pub fn of(format: Format, version: Option<u64>, name: &str) -> Grounds {
    let is_empty = matches!(name, "known-0-bytes" | "armored-0-bytes.txt");
    if (format, version) == (Format::Sign, Some(2)) && is_empty {
        return Grounds::of_empty_signed_message();
    }
    if format == Format::Signcrypt && name == "packet-lacks-a-field" {
        // Taken as false, the missing flag is still authenticated.
        return Grounds::recommended(
            "A packet has a final flag, so a reader should not guess a missing one.",
        );
    }
    if format == Format::Signcrypt && name == "third-key-fits" {
        return Grounds::required(
            Parsing.link(format, version),
            "A reader tries each of its keys on each recipient.",
        );
    }
    let table = if format == Format::BoxStream { BOX_STREAMS } else { MESSAGES };
    let row = table.iter().find(|(start, ..)| name.starts_with(start));
    // In the drafts, the steps that open the header's boxes are what finds a forgery.
    let opens_a_box =
        |reason| format.has_recipients() && [NOT_A_RECIPIENT, FORGED_SENDER].contains(reason);
    match row.unwrap_or_else(|| panic!("{name} has no reason")) {
        (_, Required(Parsing), reason)
            if Parsing.link(format, version).is_none() && !opens_a_box(reason) =>
        {
            Grounds::recommended(reason)
        }
        (_, Reference, reason) => Grounds::required(None, reason),
        (_, Required(section), reason) => Grounds::required(section.link(format, version), reason),
        (_, Recommended, reason) => Grounds::recommended(reason),
        (_, Policy, reason) => Grounds::policy(reason),
    }
}
