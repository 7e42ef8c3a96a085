//! Calls on blocking sources and sinks.

use std::io::{ErrorKind, Read, Write};
use std::task::Poll;

use saltpack_format::HeaderPacket;

use crate::Error;
use crate::info::Form;
use crate::open::batch::PacketBatch;
use crate::open::framer::{Framer, ReadAhead};

/// A copy of at most this length starts no thread.
pub const MAX_SERIAL_LEN: u64 = 1 << 20;

pub type Source<'a> = &'a mut dyn Read;
pub type Sink<'a> = &'a mut (dyn Write + Send);
/// Fails once another thread of the copy has failed.
pub type Check<'a> = &'a dyn Fn() -> Result<(), Error>;
pub const NO_CHECK: Check<'static> = &|| Ok(());

/// Reads once. On `Interrupted` it tries again, unless `check` fails: that is how a source that
/// waits for input can let a failed copy end.
pub fn read(source: Source, space: &mut [u8], check: Check) -> Result<usize, Error> {
    loop {
        check()?;
        match source.read(space) {
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            other => return other.map_err(Error::from_outside),
        }
    }
}

pub fn flush(sink: Sink) -> Result<(), Error> {
    loop {
        match sink.flush() {
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            other => return other.map_err(Error::from_outside),
        }
    }
}

pub fn fill(
    framer: &mut Framer,
    source: Source,
    ahead: ReadAhead,
    check: Check,
) -> Result<(), Error> {
    let count = read(source, framer.space(ahead), check)?;
    framer.filled(count);
    Ok(())
}

/// For a reader that has no authenticator of its own.
pub fn read_header<T>(
    framer: &mut Framer,
    source: Source,
    open: impl Fn(&HeaderPacket<'_>, Form) -> Result<T, Error>,
) -> Result<T, Error> {
    loop {
        let header = framer.header(|packet, form| Ok((open(packet, form)?, None)));
        match header.map_err(|error| framer.explain(error))? {
            Some(opened) => return Ok(opened),
            None => fill(framer, source, ReadAhead::ONE_PACKET, NO_CHECK)?,
        }
    }
}

/// `None` is the end of the message.
pub fn read_batch(
    framer: &mut Framer,
    source: Source,
    ahead: ReadAhead,
    check: Check,
) -> Result<Option<PacketBatch>, Error> {
    loop {
        match framer.next(ahead)? {
            Poll::Pending => fill(framer, source, ahead, check)?,
            Poll::Ready(batch) => return Ok(batch),
        }
    }
}
