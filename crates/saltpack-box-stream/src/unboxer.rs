use std::fmt;
use std::ops::Range;

use saltpack_crypto::Tag;
use saltpack_io::{Decode, Step};

use crate::{Error, ErrorKind, HEADER_LEN, MAX_BODY_LEN, StreamKey};

/// The decoder behind [`StreamKey::reader`]. It does no I/O.
///
/// It reads no further than a body and the next header, since that header may end the stream.
pub struct Unboxer {
    key: StreamKey,
    /// The current body, and then the next header.
    buffer: Box<[u8; MAX_BODY_LEN + HEADER_LEN]>,
    filled: usize,
    body_len: usize,
    /// The tag of a body that is not yet opened.
    body_tag: Option<Tag>,
    output: Range<usize>,
    packets: u64,
    is_input_ended: bool,
    end: Option<Result<Step, ErrorKind>>,
}

impl Unboxer {
    /// A decoder for one stream.
    pub fn new(key: StreamKey) -> Self {
        let buffer = Box::new([0; MAX_BODY_LEN + HEADER_LEN]);
        Self {
            key,
            buffer,
            filled: 0,
            body_len: 0,
            body_tag: None,
            output: 0..0,
            packets: 0,
            is_input_ended: false,
            end: None,
        }
    }

    /// Opens the body and the header, as far as they have arrived.
    fn open(&mut self) -> Result<Step, ErrorKind> {
        if self.filled >= self.body_len
            && let Some(tag) = self.body_tag.take()
        {
            self.open_body(&tag)?;
            if self.body_len > 0 {
                return Ok(Step::Output);
            }
        }
        if self.filled == self.body_len + HEADER_LEN {
            let (len, tag) = self.open_header()?;
            let is_goodbye = len == 0 && tag == Tag::default();
            if is_goodbye {
                return Ok(Step::End);
            }
            if len > MAX_BODY_LEN {
                return Err(ErrorKind::Limit);
            }
            self.filled = 0;
            self.body_len = len;
            self.body_tag = Some(tag);
        }
        if self.is_input_ended { Err(ErrorKind::HungUp) } else { Ok(Step::Input) }
    }

    /// The body becomes the output only once its tag has been checked.
    fn open_body(&mut self, tag: &Tag) -> Result<(), ErrorKind> {
        let body = &mut self.buffer[..self.body_len];
        self.key.key.open(self.key.nonce(), tag, body).map_err(|_| ErrorKind::Forged)?;
        self.key.advance();
        self.output = 0..self.body_len;
        self.packets += 1;
        Ok(())
    }

    /// The length and the tag of the next body.
    fn open_header(&mut self) -> Result<(usize, Tag), ErrorKind> {
        let secretbox = &mut self.buffer[self.body_len..self.filled];
        let header = self
            .key
            .key
            .open_combined(self.key.nonce(), secretbox)
            .map_err(|_| ErrorKind::Forged)?;
        self.key.advance();
        let len = u16::from_be_bytes([header[0], header[1]]);
        let tag = Tag::try_from(&header[2..]).expect("16 bytes follow the length");
        Ok((len.into(), tag))
    }
}

impl Decode for Unboxer {
    type Error = Error;
    type Info = ();

    fn advance(&mut self) -> Result<Step, Error> {
        if !self.output.is_empty() {
            return Ok(Step::Output);
        }
        let step = match self.end {
            Some(end) => end,
            None => self.open(),
        };
        // The end or an error repeats, and nothing after it is opened.
        if matches!(step, Ok(Step::End) | Err(_)) {
            self.end = Some(step);
        }
        step.map_err(|kind| Error { kind, packet: self.packets })
    }

    fn input_space(&mut self) -> &mut [u8] {
        &mut self.buffer[self.filled..self.body_len + HEADER_LEN]
    }

    fn input_filled(&mut self, count: usize) {
        assert!(
            count <= self.input_space().len(),
            "more bytes were filled than there was space for"
        );
        self.filled += count;
        self.is_input_ended = count == 0;
    }

    fn output(&self) -> &[u8] {
        &self.buffer[self.output.clone()]
    }

    fn consume(&mut self, count: usize) {
        self.output.start += count.min(self.output.len());
    }

    fn info(&self) -> Option<&()> {
        Some(&())
    }
}

impl Drop for Unboxer {
    fn drop(&mut self) {
        saltpack_crypto::wipe(&mut *self.buffer);
    }
}

impl fmt::Debug for Unboxer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Unboxer").field("packets", &self.packets).finish_non_exhaustive()
    }
}
