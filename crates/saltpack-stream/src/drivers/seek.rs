//! Reads a binary message at any offset of its plaintext.

use std::io::{self, BufRead, Read, Seek, SeekFrom};
use std::{fmt, slice};

use saltpack_format::Layout;

use super::blocking::{NO_CHECK, fill, read_batch};
use super::seek_index::{Checkpoint, Index};
use crate::engine::{Open, OpenMode, Opened};
use crate::open::batch::{self, PacketBatch};
use crate::open::framer::{Framer, ReadAhead};
use crate::options::MAX_BATCH;
use crate::sequence::ReleaseSequence;
use crate::{Error, MessageInfo, Options};

/// After this many sequential reads, packets are read in batches.
const READS_BEFORE_BATCHES: u64 = 3;

/// Reads and seeks in the authenticated plaintext of a binary message.
///
/// A packet authenticates its number but not its offset, and chunks may have any size. So the first
/// read at a new offset authenticates every packet before it, once. Later reads cost one packet.
/// [`SeekFrom::End`] reads to the final packet. [`Options::assume_chunk_size`] avoids that work.
///
/// Reading past the end returns no bytes, as in a file. A read that needs a damaged packet fails every
/// time, and the plaintext before that packet stays readable.
pub struct SeekableReader<R> {
    source: R,
    /// Where the first packet is in `source`.
    source_start: u64,
    keys: Box<dyn Open>,
    info: MessageInfo,
    framer: Framer,
    batch_len: usize,
    batch: PacketBatch,
    release_order: ReleaseSequence,
    index: Index,
    /// The offset in the plaintext of the batch's output.
    output_start: u64,
    /// The first packet that is not yet authenticated.
    next: Checkpoint,
    /// The packet at which `framer` started. `None` if it must start again before it is used.
    run_start: Option<u64>,
    position: u64,
    len: Option<u64>,
}

impl<R: Read + Seek> SeekableReader<R> {
    /// Opens the message from the present position of `source` to its end, and authenticates the
    /// first packet.
    ///
    /// # Errors
    /// If the header or the first packet is invalid, the message is in armor, or `source` fails.
    pub fn new(mode: &impl OpenMode, mut source: R, options: &Options) -> Result<Self, Error> {
        if options.assumed_chunk_size == Some(0) {
            return Err(Error::invalid("the assumed chunk size is 0"));
        }
        let message_start = source.stream_position()?;
        let options = options.clone().read_to_end();
        let mut framer = Framer::new(&options);
        let (keys, info, header_len) = loop {
            let opened = framer.header(|header, form| {
                if form.is_armored {
                    return Err(Error::invalid("a reader cannot seek in armor: dearmor it first"));
                }
                let Opened { keys, sender, own_authenticator } = mode.open_header(header)?;
                let info = MessageInfo::new(form, sender);
                Ok(((keys, info, header.end()), own_authenticator))
            });
            match opened? {
                Some(opened) => break opened,
                None => fill(&mut framer, &mut source, ReadAhead::ONE_PACKET, NO_CHECK)?,
            }
        };
        let source_start = message_start + header_len as u64;
        let index = match options.assumed_chunk_size {
            None => Index::measured(),
            Some(size) => {
                let source_len = source.seek(SeekFrom::End(0))?.saturating_sub(source_start);
                Index::Assumed { chunk_size: size as u64, packet_len: 0, source_len }
            }
        };
        let mut reader = Self {
            source,
            source_start,
            keys,
            info,
            framer,
            batch_len: options.batch,
            batch: PacketBatch::default(),
            release_order: ReleaseSequence::default(),
            index,
            output_start: 0,
            next: Checkpoint::default(),
            run_start: None,
            position: 0,
            len: None,
        };
        reader.load(0)?;
        Ok(reader)
    }

    /// Information about the message, which its first packet has authenticated.
    pub fn info(&self) -> &MessageInfo {
        &self.info
    }

    /// The source.
    pub fn get_ref(&self) -> &R {
        &self.source
    }

    /// Returns the source, whose position is unspecified.
    pub fn into_inner(self) -> R {
        self.source
    }

    /// Makes the batch's output hold the offset `target`, or else learns that the plaintext is shorter.
    fn load(&mut self, target: u64) -> Result<(), Error> {
        while self.len.is_none_or(|len| target < len) {
            let output_len = self.batch.output().len();
            let output = self.output_start..self.output_start + output_len as u64;
            let known = self.index.find(target);
            if output.contains(&target) {
                break;
            } else if target < output.start || known.number > self.next.number {
                self.restart(known)?;
            } else if output_len > 0 {
                self.batch.consume(output_len);
                self.output_start = output.end;
            } else if let Some(run_start) = self.run_start {
                self.authenticate_more(run_start)?;
            } else {
                self.restart(self.next)?;
            }
        }
        Ok(())
    }

    fn restart(&mut self, at: Checkpoint) -> Result<(), Error> {
        self.batch = PacketBatch::default();
        self.next = at;
        self.output_start = at.plaintext;
        // If the seek fails, the next read starts again.
        self.run_start = None;
        self.source.seek(SeekFrom::Start(self.source_start + at.source))?;
        self.framer.restart(Layout::of(self.info.mode(), self.info.version()), at.number);
        self.release_order = ReleaseSequence::starting_at(at.number);
        self.run_start = Some(at.number);
        Ok(())
    }

    /// Opens a few packets. It fails only if the first of them does.
    fn authenticate_more(&mut self, run_start: u64) -> Result<(), Error> {
        if self.batch.packets.is_empty() {
            let is_long_run = self.next.number - run_start >= READS_BEFORE_BATCHES;
            let ahead = ReadAhead { packets: if is_long_run { self.batch_len } else { 1 } };
            self.batch = PacketBatch::default();
            let Some(batch) = read_batch(&mut self.framer, &mut self.source, ahead, NO_CHECK)?
            else {
                self.release_order.assert_complete();
                self.len = Some(self.next.plaintext);
                return Ok(());
            };
            self.batch = batch;
        }
        let packets = self.batch.packets.iter().take(MAX_BATCH);
        let lens: Vec<_> = packets.map(|packet| (packet.parts.end(), packet.chunk.len())).collect();

        // After an error or a panic from here on, the packets are read again.
        self.run_start = None;
        batch::open(slice::from_mut(&mut self.batch), &*self.keys, MAX_BATCH);
        let first = self.next.number;
        let mut outcome = self.batch.release(&mut self.release_order);
        // Only the packets before the first bad one have lengths that can be trusted.
        let authentic = match &outcome {
            Ok(()) => lens.len(),
            Err(error) => (error.packet().expect("a bad packet has a number") - first) as usize,
        };
        for lens in lens.into_iter().take(authentic) {
            match self.index.record(self.next, lens, self.next.number == run_start) {
                Ok(next) => self.next = next,
                Err(error) => {
                    // Its plaintext is authentic, but is not at the assumed offset.
                    self.batch.truncate_output(self.next.plaintext - self.output_start);
                    outcome = Err(error);
                    break;
                }
            }
        }
        if outcome.is_ok() {
            self.run_start = Some(run_start);
        }
        // A later error is met again by the read that needs that packet.
        if self.next.number == first { outcome } else { Ok(()) }
    }
}

impl<R: Read + Seek> BufRead for SeekableReader<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.load(self.position)?;
        if self.len.is_some_and(|len| self.position >= len) {
            return Ok(&[]);
        }
        Ok(&self.batch.output()[(self.position - self.output_start) as usize..])
    }

    fn consume(&mut self, count: usize) {
        self.position = self.position.saturating_add(count as u64);
    }
}

impl<R: Read + Seek> Read for SeekableReader<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(buffer)?;
        self.consume(count);
        Ok(count)
    }
}

/// Only `SeekFrom::End` reads anything.
impl<R: Read + Seek> Seek for SeekableReader<R> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let (base, offset) = match to {
            SeekFrom::Start(position) => (position, 0),
            SeekFrom::Current(offset) => (self.position, offset),
            SeekFrom::End(offset) => {
                self.load(u64::MAX)?;
                (self.len.expect("no plaintext reaches that far"), offset)
            }
        };
        let Some(position) = base.checked_add_signed(offset) else {
            return Err(Error::invalid("cannot seek to a negative or overflowing position").into());
        };
        self.position = position;
        Ok(self.position)
    }
}

impl<R> fmt::Debug for SeekableReader<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("SeekableReader");
        fields.field("info", &self.info).field("position", &self.position).finish_non_exhaustive()
    }
}
