//! Connects armor to the engine. Neither crate depends on the other.

use basex::BASE62;
use saltpack_armor::{self as armor, Armor, Dearmor, Frame, MessageType, Parser};
use saltpack_stream::envelope::{Envelope, Unwrap};

use crate::{Error, ErrorKind, Mode};

pub(crate) const COPY_AGAIN: &str =
    "some of the armor may have been lost or changed, so copy it again";

/// The type that the armor's header names for a message of `mode`.
pub fn message_type(mode: Mode) -> MessageType {
    match mode {
        Mode::AttachedSignature => MessageType::Signed,
        Mode::DetachedSignature => MessageType::Detached,
        _ => MessageType::Encrypted,
    }
}

/// The bytes of the one message in pasted `text`. They are not checked.
///
/// # Errors
/// If there is not exactly one piece of intact armor.
pub fn dearmor(text: &[u8]) -> Result<Vec<u8>, Error> {
    let (_, bytes) = Dearmor::forgiving().decode(text).map_err(convert)?;
    Ok(bytes)
}

pub(crate) struct ArmorEnvelope {
    pub armor: Armor,
    pub dearmor: Dearmor,
}

impl Default for ArmorEnvelope {
    fn default() -> Self {
        Self { armor: Armor::new(MessageType::Encrypted), dearmor: Dearmor::forgiving() }
    }
}

impl ArmorEnvelope {
    pub fn reading(dearmor: Dearmor) -> Self {
        Self { dearmor, ..Self::default() }
    }
}

impl Envelope for ArmorEnvelope {
    fn block_len(&self) -> usize {
        Armor::BLOCK_LEN
    }

    fn begin(&self, mode: Mode, text: &mut Vec<u8>) {
        self.armor.clone().message_type(message_type(mode)).append_header(text);
    }

    fn encode(&self, offset: u64, blocks: &[u8], text: &mut Vec<u8>) {
        self.armor.append_body(offset, blocks, text);
    }

    fn end(&self, mode: Mode, offset: u64, rest: &[u8], text: &mut Vec<u8>) {
        self.armor.append_body(offset, rest, text);
        self.armor.clone().message_type(message_type(mode)).append_footer(text);
    }

    fn text_len(&self, mode: Mode, len: u64) -> Result<u64, Error> {
        let text_len = self.armor.clone().message_type(message_type(mode)).encoded_len(len);
        text_len
            .ok_or_else(|| Error::new(ErrorKind::Limit, "the armor would have 2^64 bytes or more"))
    }

    fn unwrap(&self) -> Box<dyn Unwrap> {
        Box::new(ArmorUnwrap { parser: self.dearmor.digit_parser(), first_digits: Vec::new() })
    }

    fn decode(&self, digits: &[u8], bytes: &mut [u8]) {
        BASE62.decode_into(digits, bytes).expect("the parser has checked each block");
    }

    fn decoded_len(&self, digits: usize) -> usize {
        BASE62.decoded_len(digits).expect("the parser has checked the last block")
    }
}

/// It keeps the first digits, to judge whether an error came from copying.
struct ArmorUnwrap {
    parser: Parser,
    first_digits: Vec<u8>,
}

/// 96 blocks: all of a message whose footer can come with the first read.
const KEPT_DIGITS: usize = 96 * 43;

impl ArmorUnwrap {
    fn keep(&mut self, digits: &[u8]) {
        self.first_digits.extend(digits.iter().take(KEPT_DIGITS - self.first_digits.len()));
    }

    /// Armor has no checksum, so a lost line shows only in the message. But it would not leave the
    /// format name intact with an unknown version after it, nor all the lengths right.
    fn is_evidently_whole(&self, error: &Error) -> bool {
        let bytes = BASE62.decode(&self.first_digits).unwrap_or_default();
        let has_name = bytes.windows(8).take(16).any(|name| name == b"saltpack");
        (error.kind() == ErrorKind::Unsupported && has_name)
            || (self.parser.has_footer() && saltpack_format::is_well_formed(&bytes))
    }
}

impl Unwrap for ArmorUnwrap {
    fn push(&mut self, text: &[u8], bytes: &mut Vec<u8>) -> Result<(), Error> {
        let start = bytes.len();
        let outcome = self.parser.push(text, bytes);
        self.keep(&bytes[start..]);
        outcome.map_err(convert)
    }

    fn finish(&mut self, bytes: &mut Vec<u8>) -> Result<(), Error> {
        self.parser.finish(bytes).map_err(convert)
    }

    fn announced(&self, mode: Mode) -> Result<Option<String>, Error> {
        let frame = self.parser.frame().expect("bytes come after a header");
        check_type(frame, mode)
            .map_err(|error| placed(error, self.parser.header_line_and_column()))?;
        Ok(frame.brand().map(str::to_owned))
    }

    fn is_complete(&self) -> bool {
        self.parser.has_footer()
    }

    fn has_other_content(&self) -> bool {
        self.parser.has_other_content()
    }

    fn explain(&self, error: Error) -> Error {
        let is_garbled = matches!(
            error.kind(),
            ErrorKind::Malformed | ErrorKind::Unsupported | ErrorKind::Truncated | ErrorKind::Limit
        );
        if !is_garbled {
            return error;
        }
        if let Some(cause) = self.parser.suspicion() {
            return convert(cause);
        }
        let is_in_body = error.line_and_column().is_none() && self.parser.frame().is_some();
        if is_in_body && !self.is_evidently_whole(&error) {
            return error.with_remark(COPY_AGAIN);
        }
        error
    }
}

pub(crate) fn check_type(frame: &Frame, mode: Mode) -> Result<(), Error> {
    if frame.has_type() && frame.message_type() != message_type(mode) {
        let cause =
            format!("the armor says {}, but holds {}", frame.message_type(), mode.description());
        return Err(Error::wrong_mode(mode, cause));
    }
    Ok(())
}

pub(crate) fn convert(error: armor::Error) -> Error {
    let kind = match error.kind() {
        armor::ErrorKind::Truncated => ErrorKind::Truncated,
        armor::ErrorKind::TrailingData => ErrorKind::TrailingData,
        armor::ErrorKind::OtherContent => ErrorKind::OtherContent,
        armor::ErrorKind::Limit => ErrorKind::Limit,
        armor::ErrorKind::InvalidInput => ErrorKind::InvalidInput,
        _ => ErrorKind::Malformed,
    };
    placed(Error::new(kind, error.cause()), error.line_and_column())
}

fn placed(error: Error, place: Option<(u64, u64)>) -> Error {
    match place {
        Some((line, column)) => error.at_line_and_column(line, column),
        None => error,
    }
}
