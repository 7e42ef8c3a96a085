//! The traits that a mode or an envelope implements. Only a crate that adds one needs this module.
//!
//! `saltpack-drafts` is a complete example: Sillybox is a mode, and the 2016 draft is a [`Dialect`].
//! The armor in `saltpack` is an [`Envelope`].

mod context;
mod dialect;
pub(crate) mod mode;

pub use context::{Context, SealedHeader};
pub use dialect::{Dialect, MacKeyInputs};
pub use mode::{Chunk, Open, OpenMode, Opened, Outline, Scheme, Seal, SealMode, Start};

pub use crate::envelope::{Envelope, Unwrap};
