//! Branch, cut and price on the whole problem, in turns with whatever else improves the best routes.

use super::bcp::{Best, Paths, Prover, Tuning};
use super::encoding::{self, Encoding, Source};
use crate::budget::Budget;
use crate::error::Result;
use crate::meter::Meter;
use crate::model::Routes;

/// Holds the best routes of a solve.
pub(crate) trait BestRoutes<'w> {
    /// Infinite while there are none.
    fn cost(&self) -> f64;

    fn routes(&self) -> &Routes<'w>;

    /// Takes these routes if they pass the check and are cheaper.
    fn offer(&mut self, routes: Routes<'w>, budget: Budget<'_>) -> Result<()>;
}

struct Decoder<'a, 'w> {
    encoding: &'a Encoding<'a, 'w>,
    best: &'a mut dyn BestRoutes<'w>,
    bound: &'a mut Option<f64>,
    budget: Budget<'a>,
}

impl Best for Decoder<'_, '_> {
    fn cost(&self) -> f64 {
        self.best.cost()
    }

    fn routes(&self, paths: &mut Paths<'_>) -> Result<()> {
        if self.best.cost().is_finite() { self.encoding.encode(self.best.routes(), paths) } else { Ok(()) }
    }

    fn offer(&mut self, routes: &Paths<'_>) -> Result<()> {
        self.best.offer(self.encoding.decode(routes)?, self.budget)
    }

    fn note_bound(&mut self, bound: f64) {
        if Some(bound) > *self.bound {
            *self.bound = Some(bound);
            if bound.is_finite() {
                self.budget.report(|progress| progress.lower_bound = Some(bound));
            }
        }
    }
}

/// Raises `bound` and improves `best` until `epsilon` is proven; the bound is infinite if there are no routes. Both
/// outlast an error. Returns false, having done nothing, if the problem is too large. It must have a client.
///
/// `turn` is called before each turn, and gives the work for it, or `None` to stop.
pub(crate) fn prove<'w, B: BestRoutes<'w>>(
    source: Source<'_, 'w>,
    (best, bound): (&mut B, &mut Option<f64>),
    (epsilon, tuning): (f64, Tuning),
    mut turn: impl FnMut(&mut B, Option<f64>) -> Result<Option<f64>>,
    budget: Budget<'_>,
) -> Result<bool> {
    let mut meter = Meter::capped(budget, u64::MAX);
    let encoding = match source {
        Source::Plain(job) => encoding::plain(job, job.clients.nodes(), &mut meter)?,
        Source::Rich(rich, workspace) => encoding::rich(rich, workspace, &mut meter)?,
    };
    let Some(encoding) = &encoding else { return Ok(false) };
    let mut prover = Prover::new(&encoding.network, epsilon, tuning, source.workspace());
    while let Some(work) = turn(best, *bound)? {
        if prover.advance(work, &mut Decoder { encoding, best, bound, budget }, &mut meter)? {
            break;
        }
    }
    Ok(true)
}
