//! The primitives. Both back ends have the same functions, and accept the same inputs.

#[cfg(any(test, saltpack_backend = "rust", target_family = "wasm", feature = "argon2-lanes"))]
mod argon2_lanes;
#[cfg(all(test, not(any(saltpack_backend = "rust", target_family = "wasm"))))]
mod comparison;
#[cfg(any(test, saltpack_backend = "rust", target_family = "wasm"))]
mod pure_rust;
#[cfg(not(any(saltpack_backend = "rust", target_family = "wasm")))]
mod sodium;

#[cfg(feature = "argon2-lanes")]
pub use argon2_lanes::argon2id_on_lanes;
#[cfg(any(saltpack_backend = "rust", target_family = "wasm"))]
pub use pure_rust::*;
#[cfg(not(any(saltpack_backend = "rust", target_family = "wasm")))]
pub use sodium::*;
