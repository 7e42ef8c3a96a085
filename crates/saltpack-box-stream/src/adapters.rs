//! Readers and writers of one direction of a stream.

use std::io::{Read, Write};

use crate::{Boxer, Reader, StreamKey, Unboxer, Writer};

impl StreamKey {
    /// A writer of the stream to `sink`.
    pub fn writer<W: Write>(self, sink: W) -> Writer<Boxer, W> {
        Writer::new(Boxer::new(self), sink)
    }

    /// A reader of the stream in `source`.
    pub fn reader<R: Read>(self, source: R) -> Reader<Unboxer, R> {
        Reader::new(Unboxer::new(self), source)
    }

    /// Like [`StreamKey::writer`], for tokio.
    #[cfg(feature = "tokio")]
    pub fn async_writer<W: tokio::io::AsyncWrite + Unpin>(
        self,
        sink: W,
    ) -> crate::AsyncWriter<Boxer, W> {
        crate::AsyncWriter::new(Boxer::new(self), sink)
    }

    /// Like [`StreamKey::reader`], for tokio.
    #[cfg(feature = "tokio")]
    pub fn async_reader<R: tokio::io::AsyncRead + Unpin>(
        self,
        source: R,
    ) -> crate::AsyncReader<Unboxer, R> {
        crate::AsyncReader::new(Unboxer::new(self), source)
    }
}
