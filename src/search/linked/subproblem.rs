//! One part of the problem, loaded for a thread to work on: some routes, their clients, and those clients' neighbours.

use super::arcs::Arcs;
use super::best_routes::BestRoutes;
use super::linked_routes::LinkedRoutes;
use super::node::OPEN;
use super::ruined_arcs::RuinedArcs;
use super::runs::Runs;
use super::sparse::MissingArcs;
use super::totals::Totals;
use crate::error::Result;
use crate::model::Brief;
use crate::search::part::Part;

pub(super) struct Subproblem<'w> {
    pub part: Part<'w>,
    pub links: LinkedRoutes<'w>,
    pub totals: Totals<'w>,
    pub best: BestRoutes<'w>,
    pub missing: MissingArcs<'w>,
    pub runs: Runs<'w>,
    /// Routes that cost this much use a forbidden arc.
    pub forbidden: f64,
    pub ruined_arcs: RuinedArcs,
}

impl<'w> Subproblem<'w> {
    pub fn new(job: Brief<'w>) -> Result<Self> {
        let workspace = job.workspace;
        Ok(Self {
            part: Part::new(job)?,
            links: LinkedRoutes::new(job.instance, workspace)?,
            totals: Totals::new(workspace)?,
            best: BestRoutes::new(workspace)?,
            missing: MissingArcs::new(workspace)?,
            runs: Runs::new(workspace)?,
            forbidden: job.instance.distances().forbidden(),
            ruined_arcs: RuinedArcs::new(),
        })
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
        let instance = self.part.job.instance;
        [instance.depot_node(depot), self.part.job.end_depot(depot, last).map_or(OPEN, |end| instance.depot_node(end))]
    }
}
