//! Runs every mode through every driver, and forges messages: for tests, vectors and fuzzing.
#![forbid(unsafe_code)]
#![allow(missing_docs, clippy::exhaustive_enums, reason = "it is not published")]

/// The examples in the project's manual run as tests.
#[cfg(doctest)]
#[doc = include_str!("../../../README.md")]
struct Readme;

#[cfg(doctest)]
#[doc = include_str!("../../../docs/library.md")]
struct LibraryGuide;

mod cheap_key;
#[path = "../../../crates/saltpack-conformance/src/data/mod.rs"]
pub mod data;
pub mod drive;
pub mod forge;
pub mod fuzz;
mod read;
mod wire;
mod write;

pub use data::{Format, Hex, Inputs, Keys, Sample, SymmetricKey, derived};
pub use drive::Driver;
pub use read::{Reading, class_of, decryptor, read};
pub use wire::{Fault, Wire};
pub use write::{Writing, write};

impl Hex {
    /// # Panics
    /// If it has another length.
    pub fn array<const N: usize>(&self) -> &[u8; N] {
        self.0.as_array().unwrap_or_else(|| panic!("a key has {} bytes, not {N}", self.0.len()))
    }
}
