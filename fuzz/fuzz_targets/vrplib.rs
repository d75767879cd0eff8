//! VRPLIB and TSPLIB files.

#![no_main]

#[path = "../../cli/tests/cli/exercise.rs"]
#[allow(dead_code, reason = "each target uses a part")]
mod exercise;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if bytes.windows(8).any(|word| word.eq_ignore_ascii_case(b"_SECTION")) {
        exercise::problem(bytes);
    }
});
