//! The C API, called from Rust and from real programs in other languages.
//!
//! The tests that need more than a C and a C++ compiler are marked `ignore`, and `make test` runs them.
#![allow(unsafe_code, clippy::undocumented_unsafe_blocks, reason = "these tests call the C API on their own arrays")]

mod allocator;
mod bad_input;
mod calls;
mod generated;
mod handle;
mod memory;
mod one_shot;
mod programs;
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
    let mut solved = 0;
    for seed in 0..600 {
        println!("seed {seed}");
        solved += calls::run(&uniform(seed, 600).iter().map(|x| (x * 256.0) as u8).collect::<Vec<_>>());
    }
    assert!(solved > 300, "only {solved} solves succeeded, so little was checked");
}
