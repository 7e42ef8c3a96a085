#![no_main]
libfuzzer_sys::fuzz_target!(|data: &[u8]| integration::fuzz::run("pasted_armor", data));
