use std::io::{self, Read, Write};

use crate::{Boxer, Error, ErrorKind, Reader, StreamKey, Unboxer, Writer};

/// A stream in each direction, each with its own key.
#[derive(Debug)]
#[must_use = "the outgoing stream is complete only after its goodbye"]
pub struct Duplex<R, W> {
    reader: R,
    writer: W,
}

impl<R, W> Duplex<R, W> {
    /// The two halves, which can go to different threads or tasks.
    pub fn split(self) -> (R, W) {
        (self.reader, self.writer)
    }
}

fn check_keys(incoming: &StreamKey, outgoing: &StreamKey) -> Result<(), Error> {
    if incoming.key == outgoing.key {
        Err(Error { kind: ErrorKind::KeyReused, packet: 0 })
    } else {
        Ok(())
    }
}

impl<R: Read, W: Write> Duplex<Reader<Unboxer, R>, Writer<Boxer, W>> {
    /// Reads from `source` with the key `incoming`, and writes to `sink` with `outgoing`. For a
    /// `TcpStream`, pass a reference or a clone as each.
    ///
    /// # Errors
    /// If the two keys are equal. Their nonces could then collide, even if they start apart.
    pub fn new(
        source: R,
        incoming: StreamKey,
        sink: W,
        outgoing: StreamKey,
    ) -> Result<Self, Error> {
        check_keys(&incoming, &outgoing)?;
        Ok(Self { reader: incoming.reader(source), writer: outgoing.writer(sink) })
    }

    /// Sends the goodbye packet, which ends this direction. Reading can continue until the other side
    /// sends its own.
    ///
    /// # Errors
    /// If the sink fails.
    pub fn finish(&mut self) -> io::Result<()> {
        self.writer.try_finish()
    }
}

impl<R: Read, W> Read for Duplex<R, W> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.reader.read(buffer)
    }
}

impl<R, W: Write> Write for Duplex<R, W> {
    fn write(&mut self, data: &[u8]) -> io::Result<usize> {
        self.writer.write(data)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }
}

#[cfg(feature = "tokio")]
mod asynchronous {
    use std::io::Result;
    use std::pin::Pin;
    use std::task::{Context, Poll};

    use tokio::io::{AsyncRead, AsyncWrite, ReadBuf};

    use super::{Duplex, check_keys};
    use crate::{AsyncReader, AsyncWriter, Boxer, Error, StreamKey, Unboxer};

    impl<R: AsyncRead + Unpin, W: AsyncWrite + Unpin>
        Duplex<AsyncReader<Unboxer, R>, AsyncWriter<Boxer, W>>
    {
        /// Like [`Duplex::new`], for tokio. `shutdown` sends the goodbye packet.
        ///
        /// # Errors
        /// If the two keys are equal. Their nonces could then collide, even if they start apart.
        pub fn new_async(
            source: R,
            incoming: StreamKey,
            sink: W,
            outgoing: StreamKey,
        ) -> std::result::Result<Self, Error> {
            check_keys(&incoming, &outgoing)?;
            Ok(Self { reader: incoming.async_reader(source), writer: outgoing.async_writer(sink) })
        }
    }

    impl<R: AsyncRead + Unpin, W: Unpin> AsyncRead for Duplex<R, W> {
        fn poll_read(
            mut self: Pin<&mut Self>,
            context: &mut Context<'_>,
            buffer: &mut ReadBuf<'_>,
        ) -> Poll<Result<()>> {
            Pin::new(&mut self.reader).poll_read(context, buffer)
        }
    }

    impl<R: Unpin, W: AsyncWrite + Unpin> AsyncWrite for Duplex<R, W> {
        fn poll_write(
            mut self: Pin<&mut Self>,
            context: &mut Context<'_>,
            data: &[u8],
        ) -> Poll<Result<usize>> {
            Pin::new(&mut self.writer).poll_write(context, data)
        }

        fn poll_flush(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Result<()>> {
            Pin::new(&mut self.writer).poll_flush(context)
        }

        fn poll_shutdown(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Result<()>> {
            Pin::new(&mut self.writer).poll_shutdown(context)
        }
    }
}
