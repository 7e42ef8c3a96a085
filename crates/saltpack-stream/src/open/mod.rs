use std::{fmt, mem, slice};

use saltpack_io::{Decode, Step};

use crate::engine::{Open, OpenMode, Opened};
use crate::{Error, ErrorKind, MAX_BATCH, MessageInfo, Options};

mod copy;
mod inbox;
mod parcel;
mod splitter;

use parcel::Parcel;
use splitter::Next;
pub(crate) use splitter::Splitter;

/// Reads one message of any chunked mode, without I/O. Drive it with a [`Reader`](crate::Reader), or
/// with [`Opener::copy`].
///
/// It releases only chunks that are authenticated, each as soon as it has arrived. The message is
/// known to be whole only at its end: one that is cut gives a true prefix, and then an error.
#[must_use]
pub struct Opener<'k> {
    splitter: Splitter,
    stage: Stage<'k>,
    parcel: Parcel,
    options: Options,
    /// It stays set if a mode panics, when a chunk may be half opened.
    is_at_work: bool,
    failure: Option<Error>,
}

enum Stage<'k> {
    Header(Box<dyn OpenMode + 'k>),
    Packets { keys: Box<dyn Open>, info: MessageInfo, is_proved: bool },
}

impl<'k> Opener<'k> {
    /// An opener for one message.
    pub fn new(mode: impl OpenMode + 'k, options: &Options) -> Self {
        Self {
            splitter: Splitter::new(options),
            stage: Stage::Header(Box::new(mode)),
            parcel: Parcel::default(),
            options: options.clone(),
            is_at_work: false,
            failure: None,
        }
    }

    /// Opens the header or one batch, unless the driver has something to do first.
    fn work(&mut self) -> Result<Option<Step>, Error> {
        match &mut self.stage {
            Stage::Header(mode) => {
                let stage = self.splitter.header(|header, form| {
                    let Opened { keys, sender, fitted_key, own_authenticator } =
                        mode.open_header(header)?;
                    let info = MessageInfo { form, sender, fitted_key };
                    Ok((Stage::Packets { keys, info, is_proved: false }, own_authenticator))
                })?;
                let Some(stage) = stage else { return Ok(Some(Step::Input)) };
                self.stage = stage;
            }
            Stage::Packets { keys, is_proved, .. } if self.parcel.has_unopened() => {
                let outcome = parcel::open(slice::from_mut(&mut self.parcel), &**keys, MAX_BATCH);
                *is_proved = self.parcel.next_number() > 0;
                outcome?;
            }
            Stage::Packets { .. } => {
                self.splitter.recycle(mem::take(&mut self.parcel));
                match self.splitter.next()? {
                    Next::Input => return Ok(Some(Step::Input)),
                    Next::End => return Ok(Some(Step::End)),
                    Next::Packets(parcel) => self.parcel = parcel,
                }
            }
        }
        Ok(None)
    }
}

impl Decode for Opener<'_> {
    type Error = Error;
    type Info = MessageInfo;

    fn advance(&mut self) -> Result<Step, Error> {
        while self.output().is_empty() {
            if let Some(failure) = &self.failure {
                return Err(failure.clone());
            }
            if mem::replace(&mut self.is_at_work, true) {
                return Err(Error::new(ErrorKind::KeyHolder, "an earlier call panicked"));
            }
            let outcome = self.work();
            self.is_at_work = false;
            match outcome {
                Ok(Some(step)) => return Ok(step),
                Ok(None) => {}
                Err(error) => self.failure = Some(self.splitter.explain(error)),
            }
        }
        Ok(Step::Output)
    }

    fn input_space(&mut self) -> &mut [u8] {
        self.splitter.space()
    }

    fn input_filled(&mut self, count: usize) {
        self.splitter.filled(count);
    }

    fn output(&self) -> &[u8] {
        self.parcel.output()
    }

    fn consume(&mut self, count: usize) {
        self.parcel.consume(count);
    }

    fn info(&self) -> Option<&MessageInfo> {
        match &self.stage {
            Stage::Packets { info, is_proved: true, .. } => Some(info),
            _ => None,
        }
    }
}

impl fmt::Debug for Opener<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Opener").field("info", &self.info()).finish_non_exhaustive()
    }
}
