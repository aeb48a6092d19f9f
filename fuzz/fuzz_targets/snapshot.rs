//! The checksum is made valid first, or no change would reach the checks behind it.
#![no_main]

#[path = "../../tests/rust/resealed.rs"]
mod resealed;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    resealed::exercise(bytes);
});
