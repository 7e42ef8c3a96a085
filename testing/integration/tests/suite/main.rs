//! The tests that span the layers. The two that need an allocator of their own are beside this folder.

mod armored;
mod batches;
mod codecs;
mod faults;
mod fuzz_targets;
mod key_holders;
mod keys_and_senders;
mod lengths;
mod library;
mod limits;
mod opening;
mod post_quantum;
mod properties;
#[cfg(all(target_os = "linux", target_arch = "x86_64"))]
mod schedules;
mod seeking;
mod sender_lists;
mod stopping;
mod streaming;
mod threads;

// `schedules` compiles a file of saltpack-stream, which looks for these here.
#[cfg(all(target_os = "linux", target_arch = "x86_64"))]
use saltpack::{Error, ErrorKind};
