//! One part of the problem, loaded for a thread to work on: some routes, their clients, and those clients' neighbours.

use super::arcs::Arcs;
use super::best_routes::BestRoutes;
use super::linked_routes::LinkedRoutes;
use super::node::{Neighbour, OPEN};
use super::ruined_arcs::RuinedArcs;
use super::runs::Runs;
use super::sparse::MissingArcs;
use super::totals::Totals;
use crate::error::Result;
use crate::model::Brief;
use crate::rng::Rng;
use crate::search::slab::Slab;
use crate::search::tuning::Tuning;
use crate::workspace::Buf;

/// The most clients that one step removes.
pub const MOST_REMOVED: usize = 48;

/// The most clients on a route that a step walks or relinks whole.
pub const LONGEST_RELINKED: usize = 2048;

/// The neighbours that an insertion tries first, where it takes them one by one.
pub const FIRST_TRIED: usize = 8;

/// What the search knows of a client beside its node.
#[derive(Clone, Copy)]
pub struct ClientData {
    /// The cost of a route to it alone, from its nearest depot.
    pub round_trip_cost: f64,
    /// The cost of reaching the last of its neighbours that are tried first, and the last of all.
    pub reach: [f64; 2],
    /// Scales the temperature to the distances around it.
    pub heat: f64,
}

pub(super) struct Subproblem<'w> {
    pub job: Brief<'w>,
    pub tuning: Tuning,
    pub links: LinkedRoutes<'w>,
    pub totals: Totals<'w>,
    pub best: BestRoutes<'w>,
    pub missing: MissingArcs<'w>,
    pub runs: Runs<'w>,
    pub rng: Rng,
    /// Routes that cost this much use a forbidden arc.
    pub forbidden: f64,
    /// [`Tuning::width`] for each client, nearest first, padded with a node that is on no route.
    pub near: Slab<'w, Neighbour>,
    pub client_data: Slab<'w, ClientData>,
    /// The clients that the present step has taken off their routes.
    pub removed: Buf<'w, u32>,
    /// The nodes after which it took them.
    pub gaps: Buf<'w, u32>,
    pub ruined_arcs: RuinedArcs,
    /// Clients in order, while routes are relinked.
    pub sequence: Buf<'w, u32>,
}

impl<'w> Subproblem<'w> {
    #[allow(unsafe_code, reason = "a step indexes these arrays hundreds of times")]
    pub fn new(job: Brief<'w>) -> Result<Self> {
        let workspace = job.workspace;
        // SAFETY: `load` fills both arrays for every client of the linked routes, and only those index them.
        Ok(unsafe {
            Self {
                job,
                tuning: Tuning::default(),
                links: LinkedRoutes::new(job.instance, workspace)?,
                totals: Totals::new(workspace)?,
                best: BestRoutes::new(workspace)?,
                missing: MissingArcs::new(workspace)?,
                runs: Runs::new(workspace)?,
                rng: Rng::new(0),
                forbidden: job.instance.distances().forbidden(),
                near: Slab::new(workspace)?,
                client_data: Slab::new(workspace)?,
                removed: workspace.with_capacity(MOST_REMOVED)?,
                gaps: workspace.with_capacity(MOST_REMOVED)?,
                ruined_arcs: RuinedArcs::new(),
                sequence: workspace.with_capacity(2 * LONGEST_RELINKED.min(job.instance.clients))?,
            }
        })
    }

    #[inline(always)]
    pub fn near(&self, client: u32) -> &[Neighbour] {
        &(**self.near)[client as usize * self.tuning.width..][..self.tuning.width]
    }

    /// Keeps the present step.
    #[inline(always)]
    pub fn commit<A: Arcs>(&mut self, arcs: A) {
        let links = &self.links;
        self.totals.add_step(links);
        self.best.note_step(links);
        if A::SPARSE {
            links.saved_nodes.iter().for_each(|saved| self.missing.note(arcs, links, saved.node));
        }
        self.links.commit();
    }

    /// Keeps the present routes if they are within the limits and the cheapest so far.
    #[inline(always)]
    pub fn keep_if_best(&mut self) {
        if self.totals.cost < self.best.cost && self.totals.violating.is_empty() {
            let cost = self.totals.cost + self.missing.surcharge(self.best.cost - self.totals.cost);
            if cost < self.best.cost {
                self.best.keep(&self.links, cost);
            }
        }
    }

    /// The sum of the routes' penalties.
    pub fn penalty<A: Arcs>(&self) -> f64 {
        let penalty = |route: u32| self.links.penalty::<A>(route, self.links.slots[route].usage);
        match self.links.is_smooth() {
            true => (1..self.links.slots.len() as u32).map(penalty).sum(),
            false => self.totals.violating.iter().copied().map(penalty).sum(),
        }
    }

    /// The cheapest ends of a route that leaves `depot` and visits `last` last.
    pub fn ends_from(&self, depot: u32, last: u32) -> [u32; 2] {
        let instance = self.job.instance;
        [instance.depot_node(depot), self.job.end_depot(depot, last).map_or(OPEN, |end| instance.depot_node(end))]
    }
}
