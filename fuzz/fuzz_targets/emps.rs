#![no_main]

#[path = "../../tests/rust/emps/encoder.rs"]
mod encoder;
mod shared;

// Hardly any change would get past the checksums, so most inputs are given right ones.
libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let sealed = encoder::sealed(bytes);
    shared::exercise(if bytes.len() % 8 == 0 { bytes } else { &sealed }, optread::Format::Emps);
});
