//! Runs every mode through every driver, and forges messages: for tests, vectors and fuzzing.
#![forbid(unsafe_code)]
#![allow(missing_docs, clippy::exhaustive_enums, reason = "it is not published")]

/// The example in the project's README runs as a test.
#[cfg(doctest)]
#[doc = include_str!("../../../README.md")]
struct Readme;

pub mod drive;
pub mod forge;
pub mod fuzz;
mod inputs;
mod read;
mod wire;
mod write;

pub use drive::Driver;
pub use inputs::{Format, Hex, Inputs, Keys, Sample, SymmetricKey, derived};
pub use read::{Reading, class_of, decryptor, read};
pub use wire::{Fault, Wire};
pub use write::{Writing, write};
