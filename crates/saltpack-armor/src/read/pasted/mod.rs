//! The forgiving reader.

mod charset;
mod diagnosis;
mod find_all;
mod grammar;
mod margins;
mod search;

pub use find_all::{Occurrence, find_all};
pub(super) use grammar::Pasted;
