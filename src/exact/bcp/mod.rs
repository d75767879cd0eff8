//! Branch, cut and price, for any number of clients. See `docs/exact.md`.
//!
//! It reads only a [`Network`]. `prover.rs` is the place to begin.

mod ascent;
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
mod shipments;
mod subset_cuts;
mod tree;

pub(super) use ascent::{MOST_CLASSES, Outcome, ascend};
pub(super) use network::{
    ALWAYS, Amounts, Class, Client, DIMENSIONS, Fleet, LOSSES, Leg, Links, NONE, Network, PaidBreak, Quota, Referee,
    Stop,
};
pub(super) use paths::{Path, Paths};
pub(super) use prover::{Best, Prover};
pub(super) use shipments::Shipment;
pub(crate) use tree::Tuning;
