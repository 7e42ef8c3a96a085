//! A plain copy whose reading and writing overlap.

use std::io::{Read, Write};

use super::blocking::{MAX_SERIAL_LEN, Sink, Source, flush, read};
use super::pipeline::{Pipeline, Schedule};
use crate::buffer::{Buffer, Pool, Pooled, max_buffer_len};
use crate::{Error, Options};

const PIECE_LEN: usize = 256 << 10;

/// Like `std::io::copy`, but writes on a second thread unless `options` allow only one. This helps when
/// either end does work, such as hashing or armoring.
///
/// # Errors
/// If `source` or `sink` fails.
pub fn relay(
    mut source: impl Read,
    mut sink: impl Write + Send,
    options: &Options,
) -> Result<u64, Error> {
    let mut relay = Relay { source: &mut source, sink: &mut sink, pool: Pool::default(), total: 0 };
    relay.copy_until(MAX_SERIAL_LEN, 0)?;
    if relay.total > MAX_SERIAL_LEN {
        relay.copy_until(u64::MAX, usize::from(options.thread_count() > 1))?;
    }
    Ok(relay.total)
}

struct Relay<'a> {
    source: Source<'a>,
    sink: Sink<'a>,
    pool: Pool<Buffer>,
    total: u64,
}

/// A buffer, and the number of bytes that were read into it.
type Piece = (Pooled<Buffer>, usize);

impl Relay<'_> {
    /// Copies to the end, or until the total is past `limit`.
    fn copy_until(&mut self, limit: u64, workers: usize) -> Result<(), Error> {
        // No batch is ever full, so the reading thread leaves the writing to the worker.
        let schedule = Schedule { workers, batch_len: 8 * workers + 1, capacity: 8 * workers };
        let pipeline = Pipeline::new(schedule, Ok, |pieces| send(pieces, self.sink));
        pipeline.run(|| {
            loop {
                let mut buffer = self.pool.take();
                buffer.grow(max_buffer_len(self.total).min(PIECE_LEN));
                let count = read(self.source, &mut buffer, &|| pipeline.check())?;
                self.total += count as u64;
                pipeline.submit((buffer, count))?;
                if count == 0 || self.total > limit {
                    return Ok(());
                }
            }
        })
    }
}

fn send(pieces: Vec<Piece>, sink: Sink) -> Result<(), Error> {
    for (buffer, count) in &pieces {
        sink.write_all(&buffer[..*count])?;
    }
    flush(sink)
}
