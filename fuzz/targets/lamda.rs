#![no_main]
libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let _ = photism_io::fuzzing::lamda(bytes);
});
