//! Well-known alphabets, for [`Encoding::from_ascii`](crate::Encoding::from_ascii).
//!
//! An alphabet is only part of a format. Each one here says when BaseX gives the same text as the format that
//! it comes from.

/// `0-9A-Za-z`, as in saltpack. It is in ASCII order, so texts of one length sort as their numbers do.
pub const BASE62: &str = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz";

/// Bitcoin's alphabet. Bitcoin's texts have no fixed length, so some of them differ from BaseX's at any
/// block size. To read or write those, use the `bs58` crate.
pub const BASE58: &str = "123456789ABCDEFGHJKLMNPQRSTUVWXYZabcdefghijkmnopqrstuvwxyz";

/// RFC 4648's alphabet. With blocks of 3 bytes, only whole blocks agree with it.
pub const BASE64: &str = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

/// `!` to `u`. With blocks of 4 bytes, only whole blocks agree with Ascii85, and its `z` is not read.
pub const BASE85: &str =
    r##"!"#$%&'()*+,-./0123456789:;<=>?@ABCDEFGHIJKLMNOPQRSTUVWXYZ[\]^_`abcdefghijklmnopqrstu"##;

/// ZeroMQ's alphabet. With blocks of 4 bytes this is Z85, which has only whole blocks.
pub const Z85: &str =
    "0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ.-:+=^!/*?&<>()[]{}@%$#";

/// Crockford's base 32. A `u128` in it is a ULID.
pub const CROCKFORD: &str = "0123456789ABCDEFGHJKMNPQRSTVWXYZ";
