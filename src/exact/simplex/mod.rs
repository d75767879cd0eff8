//! A small linear program: minimise `c·x` over `x ≥ 0`, with rows and columns that come and go.
//!
//! It keeps a dense inverse of the basis, which suits a few hundred rows. Nothing is proven here: whoever reads the
//! duals must check them.

mod pivots;
mod program;

pub(super) use program::{Basis, Lp, OPTIMALITY, SLACK, Sense};

#[cfg(test)]
mod tests;
