//! The method `exact`: the search and the proof take turns, each twice as long as the last, until epsilon is proven.

mod rich;

pub(super) use rich::plan_rich;

use super::options::Options;
use crate::bounds::{self, BoundKind, Goal};
use crate::budget::{Budget, Stop, certifies};
use crate::error::{ErrorKind, Result};
use crate::exact::{self, BestRoutes, Source, Tuning};
use crate::model::{Incumbent, Job, Routes};
use crate::search;

/// Steps for each client in the first turn of the search, and the most in that turn.
const FIRST_STEPS: u64 = 600;
const MOST_FIRST_STEPS: u64 = 500_000;
/// The proof's work for each step of the search. A step takes about as long as 2,000 units.
const WORK_PER_STEP: f64 = 8000.0;
/// The least work for the proof's turn after the iteration limit is reached.
const LAST_WORK: f64 = 1e9;
/// Up to this many clients, branch, cut and price soon passes the strong bound.
const QUICK_ROOT: usize = 150;
/// A problem that is too large for it has this many turns of the search and the strong bound, with no time limit.
const LAST_TURNS: usize = 4;

/// A turn of the search.
#[derive(Clone, Copy)]
pub(super) struct Turn {
    /// `None` to search until the time limit.
    pub steps: Option<u64>,
    pub seed: u64,
    /// A cost that is low enough to stop at.
    pub enough: f64,
}

/// The search and the strong bound of one form of problem.
pub(super) trait Planner<'a, 'w>: BestRoutes<'w> {
    fn source(&self) -> Source<'a, 'w>;

    /// Improves on the best routes, and returns the steps made.
    fn search(&mut self, turn: Turn, budget: Budget<'_>) -> Result<u64>;

    /// Never below `known`. `effort` scales its work where there is no time limit.
    fn strong_bound(&self, known: Option<f64>, effort: f64, budget: Budget<'_>) -> Result<Option<f64>>;
}

/// Improves the planner's routes and raises `bound`, which becomes infinite if there are none.
/// Returns the steps of the search.
pub(super) fn close_gap<'a, 'w: 'a>(
    planner: &mut impl Planner<'a, 'w>,
    options: &Options,
    bound: &mut Option<f64>,
    budget: Budget<'_>,
) -> Result<u64> {
    let steps = (FIRST_STEPS * planner.source().clients() as u64).clamp(1, MOST_FIRST_STEPS);
    let mut schedule = Schedule { options, budget, steps, made: 0 };
    match schedule.run(planner, bound) {
        Err(error)
            if error.kind() == ErrorKind::Interrupted || error.is_memory_limit() && planner.cost().is_finite() => {}
        result => result?,
    }
    Ok(schedule.made)
}

/// Why it stopped after this many steps, unless the budget ran out or epsilon is proven.
pub(super) fn stop(options: &Options, steps: u64, budget: Budget<'_>) -> Stop {
    let is_spent = options.iterations.is_some_and(|limit| steps >= limit);
    if is_spent && !budget.expired() { Stop::Iterations } else { Stop::Finished }
}

struct Schedule<'s> {
    options: &'s Options,
    budget: Budget<'s>,
    /// In the next turn of the search, and in all so far.
    steps: u64,
    made: u64,
}

impl Schedule<'_> {
    fn is_over(&self, cost: f64, bound: Option<f64>) -> bool {
        bound == Some(f64::INFINITY) || certifies(cost, bound, self.options.epsilon) || self.budget.expired()
    }

    fn is_spent(&self) -> bool {
        self.options.iterations.is_some_and(|limit| self.made >= limit)
    }

    /// With `last`, it searches until the time limit.
    fn search<'a, 'w>(&mut self, planner: &mut impl Planner<'a, 'w>, bound: Option<f64>, last: bool) -> Result<()> {
        let left = self.options.iterations.map(|limit| limit.saturating_sub(self.made));
        let steps = if last { left } else { Some(self.steps.min(left.unwrap_or(u64::MAX))) };
        let enough = bound.map_or(0.0, |bound| highest_certified(bound, self.options.epsilon));
        let turn = Turn { steps, seed: self.options.seed.wrapping_add(self.made), enough };
        self.steps = self.steps.saturating_mul(2);
        self.made += planner.search(turn, if last { self.budget } else { self.budget.share(0.4) })?;
        Ok(())
    }

    fn run<'a, 'w: 'a, P: Planner<'a, 'w>>(&mut self, planner: &mut P, bound: &mut Option<f64>) -> Result<()> {
        let (source, options, budget) = (planner.source(), self.options, self.budget);
        self.search(planner, *bound, false)?;
        let strong = source.clients() > QUICK_ROOT || options.bound == Some(BoundKind::Strong);
        if strong && !self.is_over(planner.cost(), *bound) {
            *bound = planner.strong_bound(*bound, 0.5, budget.share(0.3))?;
        }
        if source.clients() == 0 || self.is_over(planner.cost(), *bound) {
            return Ok(());
        }
        let mut first = true;
        let turn = |planner: &mut P, bound| {
            if !std::mem::take(&mut first) {
                if self.is_spent() {
                    return Ok(None);
                }
                self.search(planner, bound, false)?;
            }
            let work = (0.5 * WORK_PER_STEP * self.steps as f64).max(if self.is_spent() { LAST_WORK } else { 0.0 });
            Ok((!self.is_over(planner.cost(), bound)).then_some(work))
        };
        match exact::prove(source, (planner, bound), (options.epsilon, Tuning::default()), turn, budget) {
            Ok(true) => return Ok(()),
            Err(error) if !error.is_memory_limit() => return Err(error),
            _ => {}
        }
        // The problem is too large for branch, cut and price, or for the memory limit.
        let limited = budget.remaining().is_some();
        for turn in 0..if limited { 1 } else { LAST_TURNS } {
            if !self.is_over(planner.cost(), *bound) && !self.is_spent() {
                *bound = planner.strong_bound(*bound, f64::from(1 << turn), budget.share(0.4))?;
                self.search(planner, *bound, limited)?;
            }
        }
        Ok(())
    }
}

pub(super) struct Plain<'a, 'w> {
    pub job: &'a Job<'w>,
    pub options: &'a Options,
    pub start: Option<&'a Routes<'a>>,
    /// The routes to mend while there are no valid ones.
    pub invalid: Option<Routes<'w>>,
    pub best: &'a mut Incumbent<'w>,
}

impl<'w> BestRoutes<'w> for Plain<'_, 'w> {
    fn cost(&self) -> f64 {
        self.best.cost
    }

    fn routes(&self) -> &Routes<'w> {
        self.invalid.as_ref().filter(|_| self.best.cost.is_infinite()).unwrap_or(&self.best.routes)
    }

    fn offer(&mut self, routes: Routes<'w>, budget: Budget<'_>) -> Result<()> {
        self.best.offer(self.job, routes, budget).map(drop)
    }
}

impl<'a, 'w> Planner<'a, 'w> for Plain<'a, 'w> {
    fn source(&self) -> Source<'a, 'w> {
        Source::Plain(self.job)
    }

    fn search(&mut self, Turn { steps, seed, enough }: Turn, budget: Budget<'_>) -> Result<u64> {
        let mut invalid = None;
        if self.best.cost.is_infinite() {
            invalid.insert(Routes::with_capacity(0, 0, self.job.workspace)?).assign(self.routes())?;
        }
        let (start, threads) = (self.start.take(), self.options.threads);
        let settings = search::Settings { start, iterations: steps, seed, threads, enough };
        Ok(search::improve(self.job, invalid, self.best, &settings, budget)?.0)
    }

    fn strong_bound(&self, known: Option<f64>, effort: f64, budget: Budget<'_>) -> Result<Option<f64>> {
        let (routes, enough) = (self.routes(), self.best.cost / (1.0 + self.options.epsilon));
        bounds::strong(self.job, &Goal { routes, cost: self.job.instance.cost(routes), known, enough, effort }, budget)
    }
}

/// The highest cost that a bound certifies, to the last bit.
pub(super) fn highest_certified(lower_bound: f64, epsilon: f64) -> f64 {
    let mut cost = (lower_bound * (1.0 + epsilon)).min(f64::MAX);
    while cost > lower_bound && !certifies(cost, Some(lower_bound), epsilon) {
        cost = cost.next_down();
    }
    if lower_bound > 0.0 { cost } else { 0.0 }
}
