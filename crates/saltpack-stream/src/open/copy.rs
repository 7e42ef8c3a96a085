//! Opens from a source to a sink.

use std::io::{Read, Write};

use saltpack_io::{Decode, Step};

use super::parcel::{self, Parcel};
use super::{Opener, Stage};
use crate::pipeline::Pipeline;
use crate::relay::{SHORT, flush};
use crate::{Error, MessageInfo};

impl Opener<'_> {
    /// Writes the plaintext of the message in `source` to `sink`, and says what the message was. A
    /// long message is opened on several threads.
    ///
    /// A failure ends the copy when the read in progress returns. A source that may wait long can
    /// return `Interrupted` now and then, to let it end sooner.
    ///
    /// # Errors
    /// A fault in the message, after all the chunks before it. Those of `source` and `sink`.
    pub fn copy(
        mut self,
        mut source: impl Read,
        mut sink: impl Write + Send,
    ) -> Result<MessageInfo, Error> {
        let mut released = 0;
        let mut is_alone = None;
        self.splitter.batch = 1;
        loop {
            match self.advance()? {
                Step::Output => {
                    released += send(&mut self.parcel, &mut sink)?;
                    flush(&mut sink)?;
                }
                Step::Input if released < SHORT || !self.splitter.is_under_way() => {
                    self.splitter.fill(&mut source, || Ok(()))?;
                }
                Step::Input
                    if *is_alone.get_or_insert_with(|| self.options.thread_count() == 1) =>
                {
                    self.splitter.batch = self.options.batch;
                    self.splitter.fill(&mut source, || Ok(()))?;
                }
                Step::Input => {
                    let outcome = self.copy_on_threads(&mut source, &mut sink);
                    outcome.map_err(|error| self.splitter.explain(error))?;
                }
                Step::End => return Ok(self.info().expect("a message has a packet").clone()),
            }
        }
    }

    fn copy_on_threads(
        &mut self,
        source: &mut impl Read,
        sink: &mut (impl Write + Send),
    ) -> Result<(), Error> {
        let Stage::Packets { keys, .. } = &self.stage else { unreachable!("a chunk was released") };
        let pipeline = Pipeline::new(self.options.thread_count(), self.options.batch);
        let produce = || {
            while let Some(parcel) = self.splitter.read_next(source, || pipeline.check())? {
                self.splitter.recycle(pipeline.submit(parcel)?.unwrap_or_default());
            }
            Ok(())
        };
        let work = |parcels: &mut [Parcel], (): &mut ()| parcel::open(parcels, &**keys, usize::MAX);
        pipeline.run(produce, work, |parcels, ()| {
            parcels.iter_mut().try_for_each(|parcel| send(parcel, sink).map(drop))?;
            flush(sink)
        })
    }
}

fn send(parcel: &mut Parcel, sink: &mut impl Write) -> Result<u64, Error> {
    let mut sent = 0;
    while let count @ 1.. = parcel.output().len() {
        sink.write_all(parcel.output())?;
        parcel.consume(count);
        sent += count as u64;
    }
    Ok(sent)
}
