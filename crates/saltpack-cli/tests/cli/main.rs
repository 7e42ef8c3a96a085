//! The command, as people run it.
#![cfg(unix)]

mod documents;
mod keys;
mod messages;
mod output;
mod promises;
mod room;
mod terminal;
