//! The library's bindings for JavaScript. They are private to `web/src`, which has the public interface.
#![cfg(target_family = "wasm")]
#![allow(missing_debug_implementations, reason = "only JavaScript uses these types")]

mod armor;
#[cfg(feature = "page")]
mod document;
mod failure;
mod inspect;
mod js;
mod keys;
mod open;
mod options;
mod raw_key;
mod reading;
mod seal;
