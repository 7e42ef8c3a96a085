use alloc::{format, string::String, vec::Vec};

use super::{Header, Recipient, SALTPACK, field_count};
use crate::framing::Framing;
use crate::msgpack::{Skipper, Token};
use crate::{Error, Limits, Mode, Version};

/// A key of 32 bytes in a box.
const KEY_BOX_LEN: usize = 48;
/// The specification says 32, but the reference implementation writes 16.
const MIN_NONCE_LEN: usize = 16;

impl<'a> Header<'a> {
    pub(crate) fn parse(bytes: &'a [u8], framing: Framing, limits: &Limits) -> Result<Self, Error> {
        let mut fields = Fields { rest: bytes, limits };
        let count = fields.list("the header", 3)?;
        let format_name = fields.format_name(framing)?;
        let (version, minor_version) = fields.version(framing)?;
        let mode = fields.mode(framing, version)?;
        let extra = count.checked_sub(field_count(mode) as u64).ok_or_else(too_few_fields)?;
        let name = if mode.is_encrypted() { "the ephemeral key" } else { "the signer's key" };
        let key = fields.sized(name, 32)?.try_into().expect("the length was checked");

        let mut header =
            Self { format_name, minor_version, ..Self::signature(mode, version, key, &[]) };
        if mode.is_encrypted() {
            if mode != Mode::Sillybox {
                header.sender_box = fields.sized("the sender secretbox", KEY_BOX_LEN)?;
            }
            header.recipients = fields.recipients(mode)?;
        } else {
            header.nonce = fields.bin("the nonce")?;
            if header.nonce.len() < MIN_NONCE_LEN {
                return Err(Error::expected("the nonce", "16 bytes or longer"));
            }
        }
        fields.skip(extra)?;
        if !fields.rest.is_empty() {
            return Err(Error::malformed("the header packet has bytes after its list"));
        }
        Ok(header)
    }
}

fn too_few_fields() -> Error {
    Error::malformed("the header has too few fields")
}

/// The part of a complete header that is not yet read.
struct Fields<'a, 'l> {
    rest: &'a [u8],
    limits: &'l Limits,
}

impl<'a> Fields<'a, '_> {
    fn format_name(&mut self, framing: Framing) -> Result<&'a str, Error> {
        let Token::Str(len) = self.token()? else {
            return Err(Error::expected("the format name", "a string"));
        };
        let bytes = self.take(len)?;
        let name = str::from_utf8(bytes).ok();
        // In the drafts an application may choose the name, so their readers check it.
        name.filter(|name| framing != Framing::Bin || *name == SALTPACK).ok_or_else(|| {
            let shown: String = String::from_utf8_lossy(bytes).chars().take(40).collect();
            Error::unsupported(format!("the format name is {shown:?}, not {SALTPACK:?}"))
        })
    }

    fn version(&mut self, framing: Framing) -> Result<(Version, u64), Error> {
        let count = if framing == Framing::Bare { 2 } else { self.list("the version", 2)? };
        let major = self.unsigned("the major version")?;
        if framing == Framing::Bin && self.lacks_zeros() {
            return Err(Error::malformed(
                "this binary message has lost its NUL bytes, as it does in a shell variable: \
                 write it in armor (with -a) to keep it as text",
            ));
        }
        let minor = self.unsigned("the minor version")?;
        self.skip(count - 2)?;
        let version = Version::from_major(major).ok_or_else(|| {
            Error::unsupported(format!("version {major}.{minor} is unknown: 1 and 2 can be read"))
        })?;
        Ok((version, minor))
    }

    /// Whether the header's key comes where the minor version, which is a zero, and the mode should be.
    fn lacks_zeros(&self) -> bool {
        matches!(self.rest, [0xc4, 32, ..] | [1..=3, 0xc4, 32, ..])
    }

    fn mode(&mut self, framing: Framing, version: Version) -> Result<Mode, Error> {
        use Mode::{AttachedSignature, DetachedSignature, Encryption, Signcryption};
        let modes: &[Mode] = match framing {
            Framing::Bin => &[Encryption, AttachedSignature, DetachedSignature, Signcryption],
            Framing::Length => &[Mode::Draft2016],
            Framing::Bare => &[Mode::Sillybox],
        };
        let number = self.unsigned("the mode")?;
        match modes.iter().find(|mode| mode.number() == number) {
            Some(mode) if mode.has_version(version) => Ok(*mode),
            Some(mode) => Err(Error::unsupported(format!(
                "{} cannot have version {version}",
                mode.description()
            ))),
            None => Err(Error::unsupported(format!("mode {number} is unknown"))),
        }
    }

    fn recipients(&mut self, mode: Mode) -> Result<Vec<Recipient<'a>>, Error> {
        let count = self.list("the recipients list", 1)?;
        let count = Error::within(count, self.limits.recipients, "the message", "recipients")?;
        (0..count).map(|_| self.recipient(mode)).collect()
    }

    fn recipient(&mut self, mode: Mode) -> Result<Recipient<'a>, Error> {
        let known = if mode == Mode::Sillybox { 3 } else { 2 };
        let count = self.list("a recipient", known)?;
        let identifier = match self.token()?.str_as_bin() {
            Token::Nil => None,
            Token::Bin(len) if mode == Mode::Signcryption || len == 32 => Some(self.take(len)?),
            Token::Bin(0) => None,
            _ => return Err(Error::expected("a recipient's key", "32 bytes or nil")),
        };
        let recipient = if mode == Mode::Sillybox {
            let sender_box = self.sized("a sender key box", KEY_BOX_LEN)?;
            Recipient { identifier, sender_box, key_box: self.bin("a message keys box")? }
        } else {
            Recipient::new(identifier, self.sized("a payload key box", KEY_BOX_LEN)?)
        };
        self.skip(count - known)?;
        Ok(recipient)
    }

    fn list(&mut self, field: &str, at_least: u64) -> Result<u64, Error> {
        match self.token()? {
            Token::Array(count) if count >= at_least => Ok(count),
            Token::Array(_) => Err(Error::malformed(format!("{field} has too few items"))),
            _ => Err(Error::expected(field, "a list")),
        }
    }

    fn unsigned(&mut self, field: &str) -> Result<u64, Error> {
        match self.token()? {
            Token::Unsigned(number) => Ok(number),
            _ => Err(Error::expected(field, "a whole number")),
        }
    }

    fn bin(&mut self, field: &str) -> Result<&'a [u8], Error> {
        match self.token()?.str_as_bin() {
            Token::Bin(len) => self.take(len),
            _ => Err(Error::expected(field, "bytes")),
        }
    }

    fn sized(&mut self, field: &str, len: usize) -> Result<&'a [u8], Error> {
        let bytes = Some(self.bin(field)?).filter(|bytes| bytes.len() == len);
        bytes.ok_or_else(|| Error::expected(field, &format!("{len} bytes long")))
    }

    fn skip(&mut self, count: u64) -> Result<(), Error> {
        let depth = self.limits.extra_depth;
        let len = Skipper::new(count, usize::MAX, depth, "an unknown field").skip(self.rest)?;
        self.take(len.ok_or_else(too_few_fields)? as u64).map(drop)
    }

    fn token(&mut self) -> Result<Token, Error> {
        let (token, len) = Token::read(self.rest).ok_or_else(too_few_fields)?;
        self.rest = &self.rest[len..];
        Ok(token)
    }

    fn take(&mut self, len: u64) -> Result<&'a [u8], Error> {
        let taken = usize::try_from(len).ok().and_then(|len| self.rest.split_off(..len));
        taken.ok_or_else(|| Error::malformed("a field runs past the end of the header"))
    }
}
