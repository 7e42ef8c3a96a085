//! What the tests of every crate share. It depends on none of them.

use std::collections::BTreeSet;
use std::io::Write;
use std::sync::Mutex;

use proptest::test_runner::{Config, RngSeed};

pub mod basex_model;
#[cfg(target_os = "linux")]
pub mod stack;
pub mod wiping;

/// Property tests run the same cases every time.
pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(62), failure_persistence: None, ..Config::default() }
}

/// The plaintext of every vector: byte `i` is `i mod 251`.
pub fn pattern(len: usize) -> Vec<u8> {
    (0..len).map(|index| (index % 251) as u8).collect()
}

/// Bytes that look random, and depend only on `seed`.
pub fn noise(len: usize, seed: usize) -> Vec<u8> {
    let mut state = seed as u64;
    let mut next = move || {
        state =
            state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (state >> 56) as u8
    };
    (0..len).map(|_| next()).collect()
}

/// Says, once and past the test runner's capture, that a check did not run.
pub fn skip(what: &str) {
    static SAID: Mutex<BTreeSet<String>> = Mutex::new(BTreeSet::new());
    if SAID.lock().unwrap().insert(what.to_owned()) {
        std::io::stderr().write_all(format!("\n*** SKIPPED: {what} ***\n").as_bytes()).unwrap();
    }
}

/// Whether `program` is on the path. If not, that is said loudly, and with `SALTPACK_TEST_NO_SKIP` it is a failure.
pub fn has_program(program: &str) -> bool {
    let path = std::env::var_os("PATH").unwrap_or_default();
    let is_present = std::env::split_paths(&path).any(|folder| folder.join(program).is_file());
    if !is_present {
        assert!(std::env::var_os("SALTPACK_TEST_NO_SKIP").is_none(), "install {program}");
        skip(&format!("the tests that need `{program}`, which is not installed"));
    }
    is_present
}
