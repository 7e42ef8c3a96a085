//! What a mode or an envelope implements. Only a crate that adds one needs this module.

mod context;
mod dialect;
pub(crate) mod mode;

pub use context::{Context, SealedHeader};
pub use dialect::{Dialect, MacKeyInputs};
pub use mode::{Chunk, Open, OpenMode, Opened, Scheme, Seal, SealMode, Start};

pub use crate::envelope::{Envelope, Unwrap};
