//! The command, as people run it.
#![cfg(unix)]

mod documents;
mod finding;
mod keys;
mod messages;
mod output;
mod passphrases;
mod pasting;
mod promises;
mod pty;
mod replacing;
mod room;
mod secrets;
mod terminal;
