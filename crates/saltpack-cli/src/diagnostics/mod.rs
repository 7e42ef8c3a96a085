//! What the command tells its user on standard error.

pub mod errors;
mod failure;
pub mod listing;
pub mod notes;
pub mod redact;

pub use failure::{Failure, Outcome, while_doing};
