//! A plain copy whose reading and writing overlap.

use std::io::{Read, Write};

use super::blocking::{MAX_SERIAL_LEN, flush, read};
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
    let (pool, mut total) = (Pool::<Buffer>::default(), 0);
    let mut copy_until = |limit, workers| {
        // No batch is ever full, so the reading thread leaves the writing to the worker.
        let schedule = Schedule { workers, batch_len: 8 * workers + 1, capacity: 8 * workers };
        let pipeline = Pipeline::new(schedule, Ok, |pieces: Vec<(Pooled<Buffer>, usize)>| {
            pieces.iter().try_for_each(|(buffer, count)| sink.write_all(&buffer[..*count]))?;
            flush(&mut sink)
        });
        let read_pieces = || loop {
            let mut buffer = pool.take();
            buffer.grow(max_buffer_len(total).min(PIECE_LEN));
            let count = read(&mut source, &mut buffer, &|| pipeline.check())?;
            total += count as u64;
            pipeline.submit((buffer, count))?;
            if count == 0 || total > limit {
                return Ok(());
            }
        };
        pipeline.run(read_pieces).map(|()| total)
    };
    let len = copy_until(MAX_SERIAL_LEN, 0)?;
    if len <= MAX_SERIAL_LEN {
        Ok(len)
    } else {
        copy_until(u64::MAX, usize::from(options.thread_count() > 1))
    }
}
