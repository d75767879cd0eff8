//! Solomon's files, and Li and Lim's.

#![no_main]

#[path = "../../cli/tests/cli/exercise.rs"]
#[allow(dead_code, reason = "each target uses a part")]
mod exercise;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if !bytes.contains(&b',') {
        exercise::problem(bytes);
    }
});
