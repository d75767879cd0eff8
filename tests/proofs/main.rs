//! No proof is false: bounds, guarantees and proofs of infeasibility, against brute force.

#[path = "../common/mod.rs"]
mod common;

mod scales;
mod tours;
