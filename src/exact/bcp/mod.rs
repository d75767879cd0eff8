//! Branch, cut and price, for any number of clients. See `docs/exact.md`.
//!
//! It reads only a [`Network`]. `prover.rs` is the place to begin.

mod branching;
mod capacity_cuts;
mod duals;
mod flows;
mod master;
mod network;
mod open_nodes;
mod paths;
mod pricing;
mod prover;
mod relaxation;
mod rows;
mod subset_cuts;
mod tree;

pub(super) use network::{ALWAYS, Class, Client, Network};
pub(super) use paths::{Path, Paths};
pub(super) use prover::{Best, Prover};
pub(crate) use tree::Tuning;
