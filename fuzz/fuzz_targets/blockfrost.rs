#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    reparo_fuzz::bridges::blockfrost(bytes);
});
