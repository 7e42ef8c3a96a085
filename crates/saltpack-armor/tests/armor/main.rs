//! Writing and reading armor.

mod pasting;
mod writing;
