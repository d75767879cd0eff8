//! The evaluator for routes whose limits are sums: load, duration and stops.
//!
//! A [`Subproblem`] holds the routes. `ruin`, `reconnect` and `recreate` change them, and `anneal` makes steps of those.

mod anneal;
mod arcs;
#[cfg(debug_assertions)]
mod audit;
mod best_routes;
mod fleet;
mod insertion_cache;
mod linked_routes;
mod long_routes;
mod narrow_matrix;
mod node;
mod reconnect;
mod recreate;
mod ruin;
mod ruined_arcs;
mod runs;
mod sparse;
mod subproblem;
mod totals;
mod transfer;

use std::ops::Range;

use super::objective::Score;
use super::plan::FlatPlan;
use super::task::{AnnealParams, Evaluator, TaskInput, TaskOutcome, Version};
use super::tuning::Tuning;
use crate::budget::{Budget, Poll};
use crate::error::{Result, unless_interrupted};
use crate::geometry::{Distances, Matrix, Reordered, with_kernel};
use crate::model::Brief;
use crate::workspace::Buf;
use arcs::{Arcs, Specialised};
pub use arcs::{is_general, needs_general_variant};
use narrow_matrix::NarrowMatrix;
use sparse::{Landmarks, SparseArcs};
use subproblem::Subproblem;

/// A smaller matrix fits the processor's cache as it is, and a larger one would take each thread over 50 MB to copy.
const COPIED_ROWS: Range<usize> = 300..2500;

/// Evaluates `$body` with the [`Arcs`] that are compiled for an evaluator's problem.
macro_rules! with_arcs {
    ($evaluator:expr, |$arcs:ident| $body:expr) => {{
        let (instance, tuning) = ($evaluator.sub.job.instance, &$evaluator.sub.tuning);
        let distances = match (instance.distances(), &$evaluator.reordered) {
            (Distances::Matrix(matrix), Some(copy)) => Distances::Matrix(copy.view(matrix)),
            (distances, _) => distances,
        };
        match (distances, &$evaluator.narrow) {
            (_, Some(copy)) => {
                let $arcs = copy.arcs();
                $body
            }
            (Distances::Matrix(ref matrix), _) if tuning.is_sparse => {
                let $arcs = SparseArcs::new(
                    matrix,
                    &$evaluator.landmarks,
                    (&$evaluator.depot_ways, instance.depot_node(0)),
                    tuning,
                );
                $body
            }
            (distances, _) => with_kernel!(distances, |kernel| if needs_general_variant(instance) {
                let $arcs = Specialised::<_, true>(kernel);
                $body
            } else {
                let $arcs = Specialised::<_, false>(kernel);
                $body
            }),
        }
    }};
}

pub struct CapacityEvaluator<'w> {
    sub: Subproblem<'w>,
    /// Empty unless the matrix is sparse.
    landmarks: Buf<'w, Landmarks>,
    depot_ways: Buf<'w, [f64; 2]>,
    /// At most one copy of the matrix.
    reordered: Option<Reordered<'w>>,
    narrow: Option<NarrowMatrix<'w>>,
    is_prepared: bool,
}

impl CapacityEvaluator<'_> {
    /// Durations may follow from the costs, so a limit on them needs every digit. So does a memory limit, under which
    /// only some threads may get a copy.
    fn copy(&mut self, matrix: Matrix<'_>, tuning: &Tuning, budget: Budget<'_>) -> Result<()> {
        let job = self.sub.job;
        if tuning.frame.is_some() && !needs_general_variant(job.instance) && !job.workspace.has_limit() {
            self.narrow = NarrowMatrix::new(matrix, tuning.no_road, job.workspace, budget)?;
        }
        if self.narrow.is_none() {
            self.reordered = Some(Reordered::new(matrix, tuning.no_road, job.workspace, budget)?);
        }
        Ok(())
    }

    fn try_load(&mut self, input: &TaskInput<'_>, budget: Budget<'_>) -> Result<()> {
        budget.check()?;
        let (job, tuning) = (self.sub.job, input.tuning.for_round(input.params.progress));
        self.sub.tuning = tuning;
        if let Distances::Matrix(matrix) = job.instance.distances()
            && !self.is_prepared
        {
            if tuning.is_sparse {
                self.landmarks = sparse::landmarks(matrix, tuning.no_road, job.workspace, budget)?;
            } else if COPIED_ROWS.contains(&matrix.size) {
                match self.copy(matrix, input.tuning, budget) {
                    // The copy then changes no result, so it gives way.
                    Err(error) if error.is_memory_limit() => {}
                    copied => copied?,
                }
            }
            self.is_prepared = true;
        }
        if let Distances::Matrix(matrix) = job.instance.distances()
            && tuning.is_sparse
        {
            sparse::price_depot_arcs(job, (matrix, &self.landmarks), input, &mut self.depot_ways)?;
        }
        with_arcs!(self, |arcs| transfer::load(&mut self.sub, arcs, input, budget))
    }
}

impl<'w> Evaluator<'w> for CapacityEvaluator<'w> {
    type Tuning = Tuning;

    fn new(job: Brief<'w>) -> Result<Self> {
        Ok(Self {
            sub: Subproblem::new(job)?,
            landmarks: job.workspace.with_capacity(0)?,
            depot_ways: job.workspace.with_capacity(0)?,
            reordered: None,
            narrow: None,
            is_prepared: false,
        })
    }

    fn load(&mut self, input: &TaskInput<'_>, stopped: &dyn Fn() -> bool) -> Result<bool> {
        Ok(unless_interrupted(self.try_load(input, Poll(stopped).budget()))?.is_some())
    }

    fn anneal(&mut self, steps: u64, params: AnnealParams, stopped: &dyn Fn() -> bool) -> Option<TaskOutcome> {
        with_arcs!(self, |arcs| run(&mut self.sub, arcs, steps, params, stopped))
    }

    fn store(&self, version: Version, plan: &mut FlatPlan<'_>, places: Range<usize>) {
        let (sub, nodes) = (&self.sub, &self.sub.links.nodes);
        match version {
            Version::Last => transfer::store(sub, plan, places, |node| (nodes[node].next, nodes[node].id)),
            Version::Best => transfer::store(sub, plan, places, |node| sub.best.nodes[node]),
        }
    }
}

fn run<A: Arcs>(
    sub: &mut Subproblem<'_>,
    arcs: A,
    steps: u64,
    params: AnnealParams,
    stopped: &dyn Fn() -> bool,
) -> Option<TaskOutcome> {
    let mut annealer = anneal::Annealer::new(sub, arcs, params);
    if !annealer.complete(sub, stopped) {
        return None;
    }
    let on_tours = (steps as f64 * sub.tuning.tour_share(params.progress) * long_routes::share(sub)) as u64;
    let mut made = annealer.anneal(sub, steps - on_tours, stopped);
    // The routes are whole whatever fails here, so a lack of memory only ends the work on them.
    if on_tours > 0 && made == steps - on_tours {
        let shortened = long_routes::shorten(sub, annealer.arcs, on_tours, Poll(stopped).budget());
        made += if shortened.is_ok() || !stopped() { on_tours } else { 0 };
    }
    let last = Score::of_cost(sub.totals.cost + sub.penalty::<A>());
    Some(TaskOutcome { steps: made, weights: sub.links.weights, last, best: Score::of_cost(sub.best.cost) })
}
