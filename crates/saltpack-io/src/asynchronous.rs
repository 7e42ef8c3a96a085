use std::future::poll_fn;
use std::io;
use std::pin::Pin;
use std::task::{Context, Poll, ready};

use tokio::io::{AsyncBufRead, AsyncRead, AsyncWrite, ReadBuf};

use crate::pump::{Inbound, Outbound, Polled, Sink};
use crate::{Decode, Encode};

/// The work that a reader or writer does before it yields, in bytes.
const BUDGET: usize = 512 << 10;
/// Each call on the transport is charged as this many bytes, since it may carry a whole packet.
const CALL_COST: usize = 16 << 10;

/// A transport that is always ready never yields, so a long `write_all` or `read_to_end` would
/// starve the other tasks and the timers. A tokio worker looks at its timers only after 61 turns,
/// unless its `event_interval` is lower.
#[derive(Debug, Default)]
struct Budget {
    spent: usize,
}

impl Budget {
    fn poll_proceed(&mut self, context: &mut Context<'_>) -> Poll<()> {
        if self.spent < BUDGET {
            return Poll::Ready(());
        }
        self.spent = 0;
        // tokio's `yield_now` leaves this to its scheduler, which another executor may be blocking.
        context.waker().wake_by_ref();
        Poll::Pending
    }
}

/// A transport, for the length of one poll.
struct Turn<'a, 'w, T> {
    transport: &'a mut T,
    context: &'a mut Context<'w>,
    budget: &'a mut Budget,
}

impl<'a, 'w, T: Unpin> Turn<'a, 'w, T> {
    fn new(transport: &'a mut T, context: &'a mut Context<'w>, budget: &'a mut Budget) -> Self {
        Self { transport, context, budget }
    }

    fn call<V>(&mut self, call: impl FnOnce(Pin<&mut T>, &mut Context<'_>) -> Poll<V>) -> Poll<V> {
        ready!(self.budget.poll_proceed(self.context));
        let polled = call(Pin::new(self.transport), self.context);
        self.budget.spent = if polled.is_ready() { self.budget.spent + CALL_COST } else { 0 };
        polled
    }
}

impl<W: AsyncWrite + Unpin> Sink for Turn<'_, '_, W> {
    fn write(&mut self, bytes: &[u8]) -> Polled<usize> {
        self.call(|sink, context| sink.poll_write(context, bytes))
    }

    fn flush(&mut self) -> Polled<()> {
        self.call(W::poll_flush)
    }
}

/// Encodes what is written to it. End it with [`AsyncWriter::finish`], or with `shutdown`, which also
/// shuts the sink down. If it is dropped instead, readers reject the stream as truncated.
///
/// It is cancel-safe: a cancelled `write`, `flush` or `finish` can be retried.
#[derive(Debug)]
#[must_use = "the stream is complete only after `finish` or `shutdown`"]
pub struct AsyncWriter<E, W> {
    pump: Outbound<E>,
    sink: W,
    budget: Budget,
    is_finished: bool,
}

impl<E: Encode, W: AsyncWrite + Unpin> AsyncWriter<E, W> {
    /// A writer that sends the output of `encoder` to `sink`.
    pub fn new(encoder: E, sink: W) -> Self {
        Self { pump: Outbound::new(encoder), sink, budget: Budget::default(), is_finished: false }
    }

    /// Ends the stream and flushes. The sink stays open.
    ///
    /// # Errors
    /// If the sink or the encoder fails.
    pub async fn finish(&mut self) -> io::Result<()> {
        poll_fn(|context| self.poll_finish(context)).await
    }

    /// The sink.
    pub fn get_ref(&self) -> &W {
        &self.sink
    }

    /// Returns the sink, without ending the stream.
    pub fn into_inner(self) -> W {
        self.sink
    }

    fn poll_finish(&mut self, context: &mut Context<'_>) -> Polled<()> {
        // A sink that has begun to shut down may refuse another flush.
        if !self.is_finished {
            let mut turn = Turn::new(&mut self.sink, context, &mut self.budget);
            ready!(self.pump.complete(&mut turn, E::finish))?;
            self.is_finished = true;
        }
        self.pump.call(|| Poll::Ready(Ok(())))
    }
}

impl<E: Encode + Unpin, W: AsyncWrite + Unpin> AsyncWrite for AsyncWriter<E, W> {
    fn poll_write(self: Pin<&mut Self>, context: &mut Context<'_>, input: &[u8]) -> Polled<usize> {
        let this = self.get_mut();
        ready!(this.budget.poll_proceed(context));
        let mut turn = Turn::new(&mut this.sink, context, &mut this.budget);
        let count = ready!(this.pump.write(&mut turn, input))?;
        this.budget.spent += count;
        Poll::Ready(Ok(count))
    }

    fn poll_flush(self: Pin<&mut Self>, context: &mut Context<'_>) -> Polled<()> {
        let this = self.get_mut();
        this.pump.complete(&mut Turn::new(&mut this.sink, context, &mut this.budget), E::flush)
    }

    fn poll_shutdown(self: Pin<&mut Self>, context: &mut Context<'_>) -> Polled<()> {
        let this = self.get_mut();
        ready!(this.poll_finish(context))?;
        this.pump.call(|| Pin::new(&mut this.sink).poll_shutdown(context))
    }
}

/// Decodes what it reads. Invalid input gives the decoder's error inside an `io::Error`.
///
/// It is cancel-safe: a cancelled `read` loses nothing.
#[derive(Debug)]
pub struct AsyncReader<D, R> {
    pump: Inbound<D>,
    source: R,
    budget: Budget,
}

impl<D: Decode, R: AsyncRead + Unpin> AsyncReader<D, R> {
    /// A reader that feeds `source` to `decoder`. It reads nothing yet.
    pub fn new(decoder: D, source: R) -> Self {
        Self { pump: Inbound::new(decoder), source, budget: Budget::default() }
    }

    /// Information about the stream, such as its sender. It is available after a read or `fill_buf` has
    /// succeeded.
    pub fn info(&self) -> Option<&D::Info> {
        self.pump.decoder.info()
    }

    /// The source.
    pub fn get_ref(&self) -> &R {
        &self.source
    }

    /// Returns the source. Any buffered input is lost.
    pub fn into_inner(self) -> R {
        self.source
    }
}

impl<D: Decode + Unpin, R: AsyncRead + Unpin> AsyncBufRead for AsyncReader<D, R> {
    fn poll_fill_buf(self: Pin<&mut Self>, context: &mut Context<'_>) -> Polled<&[u8]> {
        let this = self.get_mut();
        if this.pump.decoder.output().is_empty() {
            ready!(this.budget.poll_proceed(context));
            this.budget.spent += CALL_COST;
        }
        let mut turn = Turn::new(&mut this.source, context, &mut this.budget);
        this.pump.fill(|space| {
            let mut space = ReadBuf::new(space);
            ready!(turn.call(|source, context| source.poll_read(context, &mut space)))?;
            turn.budget.spent += space.filled().len();
            Poll::Ready(Ok(space.filled().len()))
        })
    }

    fn consume(self: Pin<&mut Self>, count: usize) {
        self.get_mut().pump.decoder.consume(count);
    }
}

impl<D: Decode + Unpin, R: AsyncRead + Unpin> AsyncRead for AsyncReader<D, R> {
    fn poll_read(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
        buffer: &mut ReadBuf<'_>,
    ) -> Polled<()> {
        let output = ready!(self.as_mut().poll_fill_buf(context))?;
        let count = output.len().min(buffer.remaining());
        buffer.put_slice(&output[..count]);
        self.consume(count);
        Poll::Ready(Ok(()))
    }
}
