//! CSV files of nodes and matrices. A form feed starts a matrix beside the first file.

#![no_main]

#[path = "../../cli/tests/cli/exercise.rs"]
#[allow(dead_code, reason = "each target uses a part")]
mod exercise;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    exercise::problem(bytes);
});
