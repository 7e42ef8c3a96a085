use crate::{Error, ErrorKind};

/// Keeps the first error, so that no chunk is repeated or left out after it.
#[derive(Default)]
pub(crate) enum Latch {
    #[default]
    Ready,
    /// A step has begun and not ended. A later call sees this only if that step panicked.
    Poisoned,
    Failed(Error),
}

impl Latch {
    pub fn begin(&mut self) -> Result<(), Error> {
        match self {
            Self::Ready => *self = Self::Poisoned,
            Self::Poisoned => Err(Error::new(ErrorKind::KeyHolder, "an earlier call panicked"))?,
            Self::Failed(error) => Err(error.clone())?,
        }
        Ok(())
    }

    pub fn end<T>(&mut self, outcome: Result<T, Error>) -> Result<T, Error> {
        *self = outcome.as_ref().map_or_else(|error| Self::Failed(error.clone()), |_| Self::Ready);
        outcome
    }
}
