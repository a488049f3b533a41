#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| vfdd::internals::fuzz::stream(data));
