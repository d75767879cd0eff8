//! The route store for plain problems, whose limits are sums: load, duration and stops.

mod arcs;
#[cfg(debug_assertions)]
mod audit;
mod best_routes;
mod depots;
mod fleet;
mod insertion;
mod insertion_cache;
mod linked_routes;
mod narrow_matrix;
mod node;
mod ruined_arcs;
mod runs;
mod sparse;
mod store;
mod subproblem;
mod totals;
mod transfer;
mod usage;

use std::ops::Range;

use super::landmarks::{Landmarks, landmarks};
use super::plan::FlatPlan;
use super::task::{AnnealParams, Evaluator, Task, TaskInput, TaskOutcome, Version};
use super::tuning::{Tuning, needs_general_variant};
use crate::budget::{Budget, Poll};
use crate::error::{Result, unless_interrupted};
use crate::geometry::{Distances, Matrix, Reordered, with_kernel};
use crate::model::Brief;
use crate::workspace::Buf;
use arcs::Specialised;
use narrow_matrix::NarrowMatrix;
use sparse::SparseArcs;
use store::Linked;
use subproblem::Subproblem;

/// A smaller matrix fits the processor's cache as it is, and a larger one would take each thread over 50 MB to copy.
const COPIED_ROWS: Range<usize> = 300..2500;

/// Evaluates `$body` with the [`Arcs`](arcs::Arcs) that are compiled for an evaluator's problem.
macro_rules! with_arcs {
    ($evaluator:expr, $sub:expr, |$arcs:ident| $body:expr) => {{
        let (instance, tuning) = ($evaluator.job.instance, &{ $sub.part.tuning });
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

pub struct LinkedEvaluator<'w> {
    job: Brief<'w>,
    /// `None` only while the annealer has it.
    sub: Option<Subproblem<'w>>,
    /// Empty unless the matrix is sparse.
    landmarks: Buf<'w, Landmarks>,
    depot_ways: Buf<'w, [f64; 2]>,
    /// At most one copy of the matrix.
    reordered: Option<Reordered<'w>>,
    narrow: Option<NarrowMatrix<'w>>,
    is_prepared: bool,
}

impl LinkedEvaluator<'_> {
    /// Durations may follow from the costs, so a limit on them needs every digit. So does a memory limit, under which
    /// only some threads may get a copy.
    fn copy(&mut self, matrix: Matrix<'_>, tuning: &Tuning, budget: Budget<'_>) -> Result<()> {
        let job = self.job;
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
        let (job, tuning) = (self.job, input.tuning.for_round(input.params.progress));
        if let Distances::Matrix(matrix) = job.instance.distances()
            && !self.is_prepared
        {
            if tuning.is_sparse {
                let arc = |from, to| Some(matrix.entry(from, to)).filter(|&entry| entry < tuning.no_road);
                self.landmarks = landmarks(matrix.size, arc, job.workspace, budget)?;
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
        let sub = self.sub.as_mut().expect("no task is under way");
        sub.part.tuning = tuning;
        with_arcs!(self, sub, |arcs| transfer::load(sub, arcs, input, budget))
    }
}

impl<'w> Evaluator<'w> for LinkedEvaluator<'w> {
    fn new(job: Brief<'w>) -> Result<Self> {
        Ok(Self {
            job,
            sub: Some(Subproblem::new(job)?),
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

    fn anneal(&mut self, task: Task, params: AnnealParams, stopped: &dyn Fn() -> bool) -> Option<TaskOutcome> {
        // A store that owns its arrays lets the compiler keep their addresses in registers.
        let mut sub = self.sub.take()?;
        let outcome;
        (sub, outcome) = with_arcs!(self, sub, |arcs| Linked::run(sub, arcs, task, params, stopped));
        self.sub = Some(sub);
        outcome
    }

    fn store(&mut self, version: Version, plan: &mut FlatPlan<'_>, places: Range<usize>) {
        let Some(sub) = &self.sub else { return };
        let nodes = &sub.links.nodes;
        match version {
            Version::Last => transfer::store(sub, plan, places, |node| (nodes[node].next, nodes[node].id)),
            Version::Best => transfer::store(sub, plan, places, |node| sub.best.nodes[node]),
        }
    }
}
