use std::fmt;
use std::io::Write;

use saltpack_io::Encode;

use crate::{Armor, Error, ErrorKind, Writer};

/// The most that one call takes, so that its text is still in the cache when it is written.
const MAX_PUSH: usize = 128 << 10;

impl Armor {
    /// A writer that sends armor to `sink`. Its `flush` holds back any bytes that do not fill a block.
    pub fn writer<W: Write>(&self, sink: W) -> Writer<Encoder, W> {
        Writer::new(Encoder::new(self.clone()), sink)
    }

    /// Like [`Armor::writer`], for tokio.
    #[cfg(feature = "tokio")]
    pub fn async_writer<W: tokio::io::AsyncWrite + Unpin>(
        &self,
        sink: W,
    ) -> crate::AsyncWriter<Encoder, W> {
        crate::AsyncWriter::new(Encoder::new(self.clone()), sink)
    }
}

/// The encoder behind [`Armor::writer`]. It does no I/O.
pub struct Encoder {
    armor: Armor,
    offset: u64,
    partial_block: Vec<u8>,
    text: Vec<u8>,
    sent: usize,
    is_finished: bool,
}

impl Encoder {
    /// An encoder for one message.
    pub fn new(armor: Armor) -> Self {
        let mut text = Vec::new();
        armor.append_header(&mut text);
        Self { armor, offset: 0, partial_block: Vec::new(), text, sent: 0, is_finished: false }
    }

    fn append_partial_block(&mut self) {
        self.armor.append_body(self.offset, &self.partial_block, &mut self.text);
        self.offset += self.partial_block.len() as u64;
        self.partial_block.clear();
    }
}

impl Encode for Encoder {
    type Error = Error;

    fn push(&mut self, input: &[u8]) -> Result<usize, Error> {
        if self.is_finished {
            return Err(Error::new(ErrorKind::InvalidInput, "the armor is already finished", None));
        }
        let taken = &input[..input.len().min(MAX_PUSH)];
        let missing = (Armor::BLOCK_LEN - self.partial_block.len()).min(taken.len());
        self.partial_block.extend_from_slice(&taken[..missing]);
        if self.partial_block.len() == Armor::BLOCK_LEN {
            self.append_partial_block();
            let (blocks, rest) = taken[missing..].as_chunks::<{ Armor::BLOCK_LEN }>();
            self.armor.append_body(self.offset, blocks.as_flattened(), &mut self.text);
            self.offset += size_of_val(blocks) as u64;
            self.partial_block.extend_from_slice(rest);
        }
        Ok(taken.len())
    }

    fn flush(&mut self) -> Result<(), Error> {
        Ok(())
    }

    fn finish(&mut self) -> Result<(), Error> {
        if !std::mem::replace(&mut self.is_finished, true) {
            self.append_partial_block();
            self.armor.append_footer(&mut self.text);
        }
        Ok(())
    }

    fn output(&self) -> &[u8] {
        &self.text[self.sent..]
    }

    fn consume(&mut self, count: usize) {
        self.sent += count;
        if self.sent >= self.text.len() {
            self.text.clear();
            self.sent = 0;
        }
    }
}

impl fmt::Debug for Encoder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Encoder").field("armor", &self.armor).finish_non_exhaustive()
    }
}
