//! Branch, cut and price on some of the clients, for CITP's outer ones.
//!
//! There is no search to find routes near the optimum, and arc fixing and enumeration need such a cost. So it guesses
//! one just above the bound, and guesses higher each time that it proves there are no routes below the guess.

use super::bcp::{Best, Paths, Prover, Tuning};
use super::encoding::{Encoding, Plain};
use crate::budget::Budget;
use crate::error::{Result, unless_interrupted};
use crate::meter::Meter;
use crate::model::{Instance, Job, Routes};

/// Work for the first bound, for each pair of clients.
const FIRST_WORK: f64 = 3e4;
const FIRST_MARGIN: f64 = 0.005;

/// What is known of the cheapest routes for some clients.
#[allow(clippy::large_enum_variant, reason = "a box would not come from the workspace")]
pub(crate) enum Exact<'w> {
    /// These are the cheapest that meet every constraint.
    Optimal(Routes<'w>),
    /// None cost less than the ceiling. With no ceiling, none exist.
    NoneBelowCeiling,
    /// The budget or the work ran out. None cost less than this.
    AtLeast(f64),
}

/// Whether the routes need more vehicles than there are, in all or at a depot.
pub(super) fn is_crowded(instance: &Instance<'_>, routes: &Routes<'_>) -> bool {
    let leaving = |depot| routes.iter().filter(|route| route.start_depot == depot).count();
    routes.len() > instance.vehicles
        || routes.iter().any(|route| leaving(route.start_depot) > instance.vehicles_at(route.start_depot))
}

struct Guessing<'a, 'w> {
    instance: &'a Instance<'a>,
    encoding: &'a Plain<'a, 'w>,
    routes: Option<Routes<'w>>,
    /// Of those routes, or else the ceiling.
    cost: f64,
    guess: f64,
    bound: f64,
}

impl Best for Guessing<'_, '_> {
    fn cost(&self) -> f64 {
        self.cost.min(self.guess)
    }

    fn routes(&self, paths: &mut Paths<'_>) -> Result<()> {
        self.routes.as_ref().map_or(Ok(()), |routes| self.encoding.encode(routes, paths))
    }

    fn offer(&mut self, paths: &Paths<'_>) -> Result<()> {
        let (instance, Some(routes)) = (self.instance, self.encoding.decode(paths)?) else { return Ok(()) };
        // The paths never repeat a client.
        let valid = routes.order().len() == self.encoding.network().depot()
            && routes.iter().all(|route| instance.feasible_price(route).is_some())
            && !is_crowded(instance, &routes);
        if valid && instance.cost(&routes) < self.cost {
            (self.cost, self.routes) = (instance.cost(&routes), Some(routes));
        }
        Ok(())
    }

    fn note_bound(&mut self, bound: f64) {
        self.bound = self.bound.max(bound);
    }
}

/// Routes `clients` as if there were no others. Only routes below `ceiling` are of interest.
pub(super) fn solve<'w>(
    job: &Job<'w>,
    clients: &[u32],
    ceiling: f64,
    tuning: Tuning,
    budget: Budget<'_>,
) -> Result<Exact<'w>> {
    let mut meter = Meter::capped(budget, u64::MAX);
    let Some(Some(encoding)) = unless_interrupted(Plain::new(job, clients, &mut meter))? else {
        return Ok(Exact::AtLeast(0.0));
    };
    let (instance, guess) = (job.instance, f64::INFINITY);
    let mut best = Guessing { instance, encoding: &encoding, routes: None, cost: ceiling, guess, bound: 0.0 };
    let (mut work, mut margin) = (FIRST_WORK * (clients.len() * clients.len()) as f64, FIRST_MARGIN);
    while best.bound < best.cost {
        let mut prover = Prover::new(encoding.network(), None, 0.0, tuning, job.workspace);
        let done = unless_interrupted(prover.advance(work, &mut best, &mut meter))?;
        if done.is_none() || done == Some(true) && best.bound < best.cost() {
            return Ok(Exact::AtLeast(best.bound));
        }
        best.guess = if best.bound > 0.0 && margin < 1.0 { best.bound * (1.0 + margin) } else { f64::INFINITY };
        (work, margin) = (f64::INFINITY, 1.5 * margin);
    }
    Ok(best.routes.map_or(Exact::NoneBelowCeiling, Exact::Optimal))
}
