//! Shortens one route with the tour's moves.

use super::length;
use super::local_search::LocalSearch;
use crate::budget::Budget;
use crate::error::Result;
use crate::geometry::{Distances, Survey};
use crate::rng::Rng;
use crate::workspace::{Buf, Workspace};

/// Nodes in the order of a visit: at least eight, all different.
pub(crate) struct Path<'a> {
    pub distances: Distances<'a>,
    pub nodes: &'a [u32],
    /// Whether it returns to its first node. Otherwise its last node stays last.
    pub is_closed: bool,
}

impl Path<'_> {
    /// The places in `nodes` in an order that costs no more, after a descent and up to `kicks` kicks. It begins with 0.
    pub fn shorten<'w>(
        &self,
        kicks: u64,
        rng: &mut Rng,
        workspace: &'w Workspace,
        budget: Budget<'_>,
    ) -> Result<Buf<'w, u32>> {
        let survey = Survey::new(self.distances, workspace.copied(self.nodes)?, Survey::WIDTH, workspace);
        let sites = survey.sites(budget)?;
        let mut order = sites.sites_of(self.nodes, workspace, budget)?;
        let mut place_of = workspace.filled(order.len(), 0)?;
        order.iter().zip(0..).for_each(|(&site, place)| place_of[site as usize] = place);
        let (first, last) = (order[0], order[order.len() - 1]);

        let mut search = LocalSearch::deep(&survey, &order, budget)?;
        search.fixed = (!self.is_closed).then(|| ([last, first], -length(sites.distances(), &order)));
        search.descend(&mut order, budget)?;
        search.kick(&mut order, kicks, rng, budget, &|_, _| true)?;

        let start = order.iter().position(|&site| site == first).unwrap_or(0);
        order.rotate_left(start);
        if !self.is_closed && order[1] == last {
            order[1..].reverse();
        }
        order.iter_mut().for_each(|site| *site = place_of[*site as usize]);
        Ok(order)
    }
}
