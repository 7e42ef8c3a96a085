//! The traits that a mode implements. Only a crate that adds one needs this module.
//!
//! `saltpack-drafts` is a complete example: Sillybox is a mode, and the 2016 draft is a [`Dialect`].

mod context;
mod dialect;
pub(crate) mod mode;

pub use context::Context;
#[cfg(feature = "engine")]
pub use context::SealedHeader;
pub use dialect::{Dialect, MacKeyInputs};
pub use mode::{Chunk, Open, OpenMode, Opened, Outline, Scheme, Seal, SealMode, Start};
