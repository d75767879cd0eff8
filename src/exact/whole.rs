//! The proofs on a whole problem: a bound by dual ascent, and branch, cut and price in turns with a search.

use super::bcp::{self, Best, Network, Outcome, Paths, Prover, Referee, Tuning};
use super::encoding::{Aim, Encoding, Plain, Relaxed, Size};
use crate::budget::Budget;
use crate::error::Result;
use crate::meter::Meter;
use crate::model::rich::Rich;
use crate::model::{Feature, Job, Routes};
use crate::workspace::Workspace;

/// The least work of the ascent for each arc; and what it wants for each arc of a class and each stop of a route.
const ARC_WORK: f64 = 800.0;
const CLASS_WORK: f64 = 90.0;
/// Its least work for each arc of each class, where there are so many clients and none of these features.
const LOAD_ARC_WORK: f64 = 2500.0;
const MANY: usize = 100;
const BEYOND_LOADS: [Feature; 6] = [
    Feature::Windows,
    Feature::MaxDuration,
    Feature::Shipments,
    Feature::Backhauls,
    Feature::Groups,
    Feature::Underway,
];

/// A problem in either of its forms.
#[derive(Clone, Copy)]
pub(crate) enum Source<'a, 'w> {
    Plain(&'a Job<'w>),
    Rich(&'a Rich<'a>, Aim<'a>, &'w Workspace),
}

impl<'w> Source<'_, 'w> {
    /// Passes on its network. Returns false instead if that would be too large, or have no client.
    fn encode(
        self,
        size: Size<'_>,
        meter: &mut Meter<'_>,
        then: impl FnOnce(&dyn Encoding<'w>, &'w Workspace, &mut Meter<'_>) -> Result<()>,
    ) -> Result<bool> {
        let done = match self {
            Self::Plain(job) => Plain::new(job, job.clients.nodes(), meter)?.map(|it| then(&it, job.workspace, meter)),
            Self::Rich(rich, aim, workspace) => {
                Relaxed::new(rich, &aim, size, workspace, meter)?.map(|it| then(&it, workspace, meter))
            }
        };
        Ok(done.transpose()?.is_some())
    }
}

/// Holds the best routes of a solve.
pub(crate) trait BestRoutes<'w> {
    /// Infinite while there are none.
    fn cost(&self) -> f64;

    fn routes(&self) -> &Routes<'w>;

    /// Takes these routes if they pass the check and are cheaper.
    fn offer(&mut self, routes: Routes<'w>, budget: Budget<'_>) -> Result<()>;

    /// Hears of a higher bound.
    fn note_bound(&mut self, bound: f64, budget: Budget<'_>) {
        if bound.is_finite() {
            budget.report(|progress| progress.lower_bound = Some(bound));
        }
    }
}

struct Decoder<'a, 'w> {
    encoding: &'a dyn Encoding<'w>,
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
        self.encoding.decode(routes)?.map_or(Ok(()), |routes| self.best.offer(routes, self.budget))
    }

    fn note_bound(&mut self, bound: f64) {
        if Some(bound) > *self.bound {
            *self.bound = Some(bound);
            self.best.note_bound(bound, self.budget);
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
    meter: &mut Meter<'_>,
) -> Result<bool> {
    source.encode(Size::Full, meter, |encoding, workspace, meter| {
        let price = |class: usize, nodes: &[u32], meter: &mut Meter<'_>| encoding.price(class, nodes, meter);
        let referee = encoding.is_relaxed().then_some::<Referee<'_>>(&price);
        let (mut prover, budget) =
            (Prover::new(encoding.network(), referee, epsilon, tuning, workspace), meter.budget());
        while let Some(work) = turn(best, *bound)? {
            if prover.advance(work, &mut Decoder { encoding, best, bound, budget }, meter)? {
                break;
            }
        }
        Ok(())
    })
}

/// Whether so much work is enough for [`bound`] to do better than q-routes.
pub(crate) fn affords(rich: &Rich<'_>, work: f64) -> bool {
    let (clients, classes) = (rich.clients, rich.fleet.classes.len());
    // Where only loads matter, q-routes lose little, and tell more classes apart.
    let is_by_load = classes > 1 && clients > MANY && !BEYOND_LOADS.iter().any(|&feature| rich.has(feature));
    let arc_work = if is_by_load { LOAD_ARC_WORK * classes as f64 } else { ARC_WORK };
    Network::holds(clients, 2) && arc_work * ((clients + 1) * (clients + 1)) as f64 <= work
}

/// Passes each bound that it proves to `proven`, which says whether that is enough. It starts from good `routes`, and
/// plans its work by the meter. Returns false, having done nothing, if the network would be too large.
pub(crate) fn bound(
    source: Source<'_, '_>,
    routes: &Routes<'_>,
    meter: &mut Meter<'_>,
    proven: &mut dyn FnMut(f64) -> bool,
) -> Result<bool> {
    let stops = routes.order().len() as f64 / routes.len().max(1) as f64;
    source.encode(
        Size::Arcs(meter.size() / (CLASS_WORK * stops.max(4.0)), routes),
        meter,
        |encoding, workspace, meter| {
            let mut paths = Paths::new(workspace)?;
            encoding.encode(routes, &mut paths)?;
            bcp::ascend(encoding.network(), &paths, (&mut Outcome::new(workspace)?, workspace), meter, proven)
        },
    )
}
