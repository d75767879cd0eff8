//! The tour's moves on the long routes of a rich plan, where ruin and recreate is slow and ends 4% too long.
//!
//! They know only distances, so a new order stays only if the route is still valid, and cheaper.

use crate::budget::Budget;
use crate::error::Result;
use crate::model::rich::Rich;
use crate::model::{Brief, Feature};
use crate::rng::Rng;
use crate::search::objective::Objective;
use crate::search::plan::FlatPlan;
use crate::tour::path::Path;

const LONG_ROUTE: usize = 100;

/// On a route of this many stops, a step takes as long as a kick.
const STOPS_PER_KICK: f64 = 1500.0;

/// It gives up on a problem once it has broken this many more routes than it has kept whole.
const PATIENCE: i32 = 3;

pub(super) struct LongRoutes {
    credit: i32,
    rng: Rng,
}

impl LongRoutes {
    /// `None` where the order of the stops has rules that a route's price does not check, or that the moves would break;
    /// or where a shorter route may be worse for the balance.
    pub fn new(rich: &Rich<'_>, seed: u64) -> Option<Self> {
        use Feature::*;
        let is_free = ![Shipments, Backhauls, Reloads, Underway, Balance].iter().any(|&feature| rich.has(feature));
        is_free.then(|| Self { credit: PATIENCE, rng: Rng::new(!seed) })
    }

    /// Spends about the time of `steps` steps on the plan's long routes. Returns whether any got cheaper.
    pub fn shorten(
        &mut self,
        job: Brief<'_>,
        objective: &mut Objective<'_>,
        plan: &mut FlatPlan<'_>,
        steps: u64,
        budget: Budget<'_>,
    ) -> Result<bool> {
        let (instance, mut first, mut has_gained) = (job.instance, 0, false);
        while first < plan.routed && self.credit > 0 && !budget.expired() {
            let (place, head) = (first, plan.heads[first]);
            first += head.len as usize;
            let Some(start) = head.start().filter(|_| head.is_served() && head.len as usize >= LONG_ROUTE) else {
                continue;
            };
            let end = head.end_depot.filter(|&end| end != start).map(|end| instance.depot_node(end));
            let clients = plan.clients[place..first].iter().copied();
            let nodes = job.workspace.collect([instance.depot_node(start)].into_iter().chain(clients).chain(end))?;
            let stops = f64::from(head.len);
            let kicks = steps as f64 * (stops / instance.clients as f64) * (stops / STOPS_PER_KICK);
            let path =
                Path { distances: instance.distances(), nodes: &nodes, is_closed: head.end_depot == Some(start) };
            let order = path.shorten(kicks as u64, &mut self.rng, job.workspace, budget)?;

            let before = objective.route(plan, place);
            plan.clients[place..first]
                .iter_mut()
                .zip(&order[1..])
                .for_each(|(client, &at)| *client = nodes[at as usize]);
            let after = objective.route(plan, place);
            self.credit += if after.is_some() { 1 } else { -1 };
            if after < before {
                has_gained = true;
            } else {
                plan.clients[place..first].copy_from_slice(&nodes[1..=head.len as usize]);
            }
        }
        Ok(has_gained)
    }
}
