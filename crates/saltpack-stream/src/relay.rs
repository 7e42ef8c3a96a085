//! A plain copy whose reading and writing overlap.

use std::io::{self, Read, Write};

use crate::buffer::{Buffer, allowance};
use crate::pipeline::Pipeline;
use crate::{Error, Options};

const PIECE: usize = 256 << 10;
/// A copy that is shorter than this starts no thread.
pub(crate) const SHORT: u64 = 1 << 20;

/// Reads once. On `Interrupted` it tries again, unless `check` fails: that is how a source that
/// waits for input can learn that the copy has failed meanwhile.
pub(crate) fn read(
    source: &mut impl Read,
    space: &mut [u8],
    check: impl Fn() -> Result<(), Error>,
) -> Result<usize, Error> {
    loop {
        check()?;
        match source.read(space) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            other => return Ok(other?),
        }
    }
}

pub(crate) fn flush(sink: &mut impl Write) -> Result<(), Error> {
    loop {
        match sink.flush() {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            other => return Ok(other?),
        }
    }
}

/// Like `std::io::copy`, but unless `options` allow only one thread, a second one does the writing.
/// That pays where either end computes, as a hash or armor does.
///
/// # Errors
/// Those of `source` and `sink`.
pub fn relay(
    mut source: impl Read,
    mut sink: impl Write + Send,
    options: &Options,
) -> Result<u64, Error> {
    let mut total = 0;
    let mut next = |buffer: &mut Buffer, check: &dyn Fn() -> Result<(), Error>| {
        buffer.grow(allowance(total).min(PIECE));
        let count = read(&mut source, buffer, check)?;
        total += count as u64;
        Ok::<_, Error>((count, total))
    };
    let mut buffer = Buffer::default();
    let mut is_alone = None;
    loop {
        let (count, total) = next(&mut buffer, &|| Ok(()))?;
        sink.write_all(&buffer[..count])?;
        flush(&mut sink)?;
        if count == 0 {
            return Ok(total);
        }
        if total > SHORT && !*is_alone.get_or_insert_with(|| options.thread_count() == 1) {
            break;
        }
    }

    let pipeline = Pipeline::<(Buffer, usize)>::new(1, 4);
    let produce = || loop {
        let (count @ 1.., _) = next(&mut buffer, &|| pipeline.check())? else { return Ok(()) };
        buffer = pipeline.submit((std::mem::take(&mut buffer), count))?.unwrap_or_default().0;
    };
    pipeline.run(
        produce,
        |_, (): &mut ()| Ok(()),
        |pieces, ()| {
            pieces.iter().try_for_each(|(buffer, count)| sink.write_all(&buffer[..*count]))?;
            flush(&mut sink)
        },
    )?;
    Ok(total)
}
