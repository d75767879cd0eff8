//! A problem as the network of the proofs, and routes as paths through it.

mod plain;
mod rich;

pub(super) use plain::{Plain, arc};
pub(crate) use rich::{Aim, COST, Losses};
pub(super) use rich::{Relaxed, Size};

use super::bcp::{Network, Paths};
use crate::error::Result;
use crate::meter::Meter;
use crate::model::Routes;

pub(super) trait Encoding<'w> {
    fn network(&self) -> &Network<'w>;

    /// Whether a path may cost less than its route, or stand for none.
    fn is_relaxed(&self) -> bool {
        false
    }

    /// What a [`Referee`](super::bcp::Referee) answers, where the network is relaxed.
    fn price(&self, _class: usize, _nodes: &[u32], _meter: &mut Meter<'_>) -> Result<Option<f64>> {
        Ok(None)
    }

    /// Appends the paths of valid routes.
    fn encode(&self, routes: &Routes<'_>, paths: &mut Paths<'_>) -> Result<()>;

    /// The routes of these paths, unchecked; `None` if one of them is known not to be valid.
    fn decode(&self, paths: &Paths<'_>) -> Result<Option<Routes<'w>>>;
}
