use std::fmt;

use saltpack_io::Encode;

use crate::{Error, ErrorKind, HEADER_LEN, MAX_BODY_LEN, StreamKey, TAG_LEN};

/// The maximum number of packets in one write to the transport.
const PACKETS_AT_A_TIME: usize = 16;
const CAPACITY: usize = PACKETS_AT_A_TIME * (HEADER_LEN + MAX_BODY_LEN) + HEADER_LEN;

/// The encoder behind [`StreamKey::writer`]. It does no I/O.
#[must_use = "the stream is complete only after `finish`"]
pub struct Boxer {
    key: StreamKey,
    /// Sealed packets, followed by space for a header and any pending plaintext. It never reallocates,
    /// so it leaves no copy.
    buffer: Vec<u8>,
    sent: usize,
    sealed: usize,
    packets: u64,
    is_finished: bool,
}

impl Boxer {
    /// An encoder for one stream.
    pub fn new(key: StreamKey) -> Self {
        Self {
            key,
            buffer: Vec::with_capacity(CAPACITY),
            sent: 0,
            sealed: 0,
            packets: 0,
            is_finished: false,
        }
    }

    /// Seals any pending plaintext. An empty body would be read as the goodbye.
    fn seal(&mut self) {
        let Some((header, body)) = self.buffer[self.sealed..].split_first_chunk_mut::<HEADER_LEN>()
        else {
            return;
        };
        // The body is sealed first, since the header holds its tag, but takes the second nonce.
        let body_tag = self.key.key.seal(self.key.following_nonce(), body);
        header[TAG_LEN..][..2].copy_from_slice(&(body.len() as u16).to_be_bytes());
        header[TAG_LEN + 2..].copy_from_slice(&body_tag);
        self.key.key.seal_combined(self.key.nonce(), header);
        self.key.advance();
        self.key.advance();
        self.sealed = self.buffer.len();
        self.packets += 1;
    }
}

impl Encode for Boxer {
    type Error = Error;

    fn push(&mut self, input: &[u8]) -> Result<usize, Error> {
        if self.is_finished {
            return Err(Error { kind: ErrorKind::Finished, packet: self.packets });
        }
        let mut rest = input;
        while !rest.is_empty() && self.sealed + MAX_BODY_LEN + 2 * HEADER_LEN <= CAPACITY {
            self.buffer.resize(self.buffer.len().max(self.sealed + HEADER_LEN), 0);
            let room = self.sealed + HEADER_LEN + MAX_BODY_LEN - self.buffer.len();
            let (taken, later) = rest.split_at(room.min(rest.len()));
            self.buffer.extend_from_slice(taken);
            rest = later;
            if taken.len() == room {
                self.seal();
            }
        }
        Ok(input.len() - rest.len())
    }

    fn flush(&mut self) -> Result<(), Error> {
        self.seal();
        Ok(())
    }

    fn finish(&mut self) -> Result<(), Error> {
        if !self.is_finished {
            self.is_finished = true;
            self.seal();
            let mut goodbye = [0; HEADER_LEN];
            self.key.key.seal_combined(self.key.nonce(), &mut goodbye);
            self.buffer.extend(goodbye);
            self.sealed = self.buffer.len();
        }
        Ok(())
    }

    fn output(&self) -> &[u8] {
        &self.buffer[self.sent..self.sealed]
    }

    fn consume(&mut self, count: usize) {
        self.sent += count.min(self.output().len());
        if self.sent == self.sealed && self.sealed > 0 {
            let waiting = self.buffer.len() - self.sealed;
            self.buffer.copy_within(self.sealed.., 0);
            saltpack_crypto::wipe(&mut self.buffer[self.sealed.max(waiting)..]);
            self.buffer.truncate(waiting);
            self.sent = 0;
            self.sealed = 0;
        }
    }
}

impl Drop for Boxer {
    fn drop(&mut self) {
        saltpack_crypto::wipe(&mut self.buffer);
    }
}

impl fmt::Debug for Boxer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Boxer").field("packets", &self.packets).finish_non_exhaustive()
    }
}
