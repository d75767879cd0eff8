//! Cordeau files. The type is given, which keeps most inputs with that reader.

#![no_main]

#[path = "../../cli/tests/cli/exercise.rs"]
#[allow(dead_code, reason = "each target uses a part")]
mod exercise;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    exercise::problem(&[b"2 ", bytes.strip_prefix(b"2 ").unwrap_or(bytes)].concat());
});
