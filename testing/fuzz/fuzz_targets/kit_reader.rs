//! The conformance kit's own reader, which parses what any adapter writes. With the keys of the published
//! vectors, it never panics, and gives out only their plaintext.
#![no_main]

#[allow(dead_code, reason = "the kit uses the rest")]
#[path = "../../../crates/saltpack-conformance/src/trace/mod.rs"]
mod trace;

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::LazyLock;

use integration::data::{self, Entry, pattern, read_index};

/// One for each format, binary and armored, with the keys of its damaged messages.
static ENTRIES: LazyLock<Vec<Entry>> = LazyLock::new(|| {
    let index = concat!(env!("CARGO_MANIFEST_DIR"), "/../../test-vectors/generated/index.jsonl");
    let mut entries = BTreeMap::new();
    for vector in read_index(Path::new(index)).expect("the vectors are there") {
        let entry = vector.entry;
        if !entry.is_ok() {
            entries.insert((entry.format.name(), entry.version(), entry.is_armored()), entry);
        }
    }
    entries.into_values().collect()
});

libfuzzer_sys::fuzz_target!(|message: &[u8]| {
    for entry in ENTRIES.iter() {
        let trace = trace::Trace::of(entry, message);
        assert_eq!(trace.plaintext, pattern(trace.plaintext.len()));
    }
});
