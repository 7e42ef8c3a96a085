//! The command, as people run it.
#![cfg(unix)]

mod agent;
mod causes;
mod checking;
mod detached;
mod documents;
mod each;
mod edit;
mod finding;
mod gpg_agent;
mod habits;
mod hex;
mod key_files;
mod key_sources;
mod keys;
mod lists;
mod messages;
mod names;
mod output;
mod overwriting;
mod paper_keys;
mod passphrases;
mod passwd;
mod pasting;
mod post_quantum;
mod promises;
mod pty;
mod reencrypt;
mod replacing;
mod room;
mod scripts;
mod secrets;
mod slips;
mod surroundings;
mod terminal;
mod wine;
