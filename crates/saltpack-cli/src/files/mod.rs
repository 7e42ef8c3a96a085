//! The files and streams that a command reads and writes.

mod atomic_file;
mod batch;
mod destination;
mod input;
pub mod links;
mod names;
mod opened;
mod output;
mod replacing;
mod report;
mod temporary;

pub use batch::Batch;
pub use destination::{Content, Destination, Existing};
pub use input::Input;
pub use names::{message_path, plaintext_path, signature_path};
pub use opened::{Files, name_of, real_path};
pub use output::Output;
pub use report::Report;
pub use temporary::Temporary;
