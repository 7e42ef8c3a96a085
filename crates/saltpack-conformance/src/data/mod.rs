//! The data of the vectors and of the adapter protocol.
//!
//! The project's own tests include this folder by its path, so that it need not be a public library. It
//! must not use the rest of this crate.

mod alphabet;
mod entry;
mod grounds;
mod index;
mod inputs;
pub mod nacl;
mod parameters;
mod sample;

pub use alphabet::{Alphabet, Codec};
pub use entry::{Entry, pattern};
pub use grounds::{Grounds, Level, Section};
pub use index::{Vector, parse_index, read_index, write_index};
pub use inputs::{Format, Hex, Inputs, Keys, SymmetricKey};
pub use parameters::{Action, Parameters};
pub use sample::{Sample, derived};

/// The most plaintext in one packet.
pub const MIB: usize = 1 << 20;
