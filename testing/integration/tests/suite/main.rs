//! The tests that span the layers. The two that need an allocator of their own are beside this folder.

mod armored;
mod batches;
mod choosing;
mod codecs;
mod faults;
mod fuzz_targets;
mod keys_and_senders;
mod lengths;
mod library;
mod limits;
mod post_quantum;
mod properties;
mod seeking;
mod sender_lists;
mod stopping;
mod streaming;
mod threads;
