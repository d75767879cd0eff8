//! Sequences of C calls on one solver.

#![no_main]

#[path = "../../tests/capi/bytes.rs"]
mod bytes;
#[path = "../../tests/capi/calls.rs"]
mod calls;
#[path = "../../tests/capi/handle.rs"]
#[allow(dead_code, reason = "the tests use the rest")]
mod handle;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    calls::run(data);
});
