#![no_main]
libfuzzer_sys::fuzz_target!(|data: &[u8]| conformance::fuzz::run("documents", data));
