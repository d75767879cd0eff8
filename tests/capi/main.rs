//! The C API, called from Rust and from real programs in other languages.
//!
//! The tests that need more than a C and a C++ compiler are marked `ignore`, and `make test` runs them.
#![allow(unsafe_code, clippy::undocumented_unsafe_blocks, reason = "these tests call the C API on their own arrays")]

mod allocator;
mod bad_input;
mod bytes;
mod calls;
mod generated;
mod handle;
mod memory;
mod one_shot;
mod plans;
mod programs;
mod rich;
mod solver;

/// Numbers from 0 to 1, the same for each seed.
fn uniform(seed: u64, count: usize) -> Vec<f64> {
    let mut state = seed.wrapping_mul(0x9E37_79B9_7F4A_7C15);
    let mut next = || {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (state >> 11) as f64 / (1u64 << 53) as f64
    };
    (0..count).map(|_| next()).collect()
}

#[test]
fn random_sequences_of_calls_keep_every_promise() {
    let (mut solved, mut failed) = (0, Vec::new());
    for seed in 0..600 {
        let bytes: Vec<u8> = uniform(seed, 600).iter().map(|x| (x * 256.0) as u8).collect();
        match std::panic::catch_unwind(|| calls::run(&bytes)) {
            Ok(count) => solved += count,
            Err(_) => failed.push(seed),
        }
    }
    assert!(failed.is_empty(), "these seeds fail: {failed:?}");
    assert!(solved > 300, "only {solved} solves succeeded, so little was checked");
}
