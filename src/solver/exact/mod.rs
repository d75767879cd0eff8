//! The method `exact`: the search and the proof take turns, each twice as long as the last, until epsilon is proven.

mod proof;
mod rich;

pub(super) use proof::{Proof, flags};
pub(super) use rich::{Solve, is_searching};

use super::options::Options;
use crate::bounds::{self, BoundKind, Goal};
use crate::budget::{Budget, Stop, certifies};
use crate::error::{ErrorKind, Result};
use crate::exact::{self, BestRoutes, Source, Tuning};
use crate::meter::Meter;
use crate::model::{Incumbent, Job, Routes};
use crate::search::{self, Settings};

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

/// The lengths of the turns.
struct Turns<'s> {
    options: &'s Options,
    budget: Budget<'s>,
    /// In the next turn of the search, and in all so far.
    steps: u64,
    made: u64,
}

impl<'s> Turns<'s> {
    fn new(clients: usize, options: &'s Options, budget: Budget<'s>) -> Self {
        Self { options, budget, steps: (FIRST_STEPS * clients as u64).clamp(1, MOST_FIRST_STEPS), made: 0 }
    }

    fn is_spent(&self) -> bool {
        self.options.iterations.is_some_and(|limit| self.made >= limit)
    }

    /// The search's next turn. The last goes on until the time limit.
    fn next(&mut self, enough: f64, is_last: bool) -> (Settings<'static>, Budget<'s>) {
        let left = self.options.iterations.map(|limit| limit.saturating_sub(self.made));
        let iterations = if is_last { left } else { Some(self.steps.min(left.unwrap_or(u64::MAX))) };
        let (seed, threads) = (self.options.seed.wrapping_add(self.made), self.options.threads);
        self.steps = self.steps.saturating_mul(2);
        (
            Settings { start: None, iterations, seed, threads, enough },
            self.budget.share(if is_last { 1.0 } else { 0.4 }),
        )
    }

    /// The work of the proof's next turn.
    fn work(&self) -> f64 {
        (0.5 * WORK_PER_STEP * self.steps as f64).max(if self.is_spent() { LAST_WORK } else { 0.0 })
    }
}

/// Improves the planner's routes and raises `bound`, which becomes infinite if there are none.
/// Returns the steps of the search.
pub(super) fn close_gap(
    planner: &mut Plain<'_, '_>,
    options: &Options,
    bound: &mut Option<f64>,
    budget: Budget<'_>,
) -> Result<u64> {
    let mut turns = Turns::new(planner.job.instance.clients, options, budget);
    match planner.run(&mut turns, bound) {
        Err(error)
            if error.kind() == ErrorKind::Interrupted || error.is_memory_limit() && planner.cost().is_finite() => {}
        result => result?,
    }
    Ok(turns.made)
}

/// Why it stopped after this many steps, unless the budget ran out or epsilon is proven.
pub(super) fn stop(options: &Options, steps: u64, budget: Budget<'_>) -> Stop {
    let is_spent = options.iterations.is_some_and(|limit| steps >= limit);
    if is_spent && !budget.expired() { Stop::Iterations } else { Stop::Finished }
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

impl Plain<'_, '_> {
    fn is_over(&self, bound: Option<f64>, budget: Budget<'_>) -> bool {
        bound == Some(f64::INFINITY) || certifies(self.best.cost, bound, self.options.epsilon) || budget.expired()
    }

    fn search(&mut self, turns: &mut Turns<'_>, bound: Option<f64>, is_last: bool) -> Result<()> {
        let mut invalid = None;
        if self.best.cost.is_infinite() {
            invalid.insert(Routes::with_capacity(0, 0, self.job.workspace)?).assign(self.routes())?;
        }
        let (settings, budget) =
            turns.next(bound.map_or(0.0, |it| highest_certified(it, self.options.epsilon)), is_last);
        let settings = Settings { start: self.start.take(), ..settings };
        turns.made += search::improve(self.job, invalid, self.best, &settings, budget)?.0;
        Ok(())
    }

    /// Never below `known`. `effort` scales its work where there is no time limit.
    fn strong_bound(&self, known: Option<f64>, effort: f64, budget: Budget<'_>) -> Result<Option<f64>> {
        let (routes, enough) = (self.routes(), self.best.cost / (1.0 + self.options.epsilon));
        bounds::strong(self.job, &Goal { routes, cost: self.job.instance.cost(routes), known, enough, effort }, budget)
    }

    fn run(&mut self, turns: &mut Turns<'_>, bound: &mut Option<f64>) -> Result<()> {
        let (job, options, budget) = (self.job, self.options, turns.budget);
        self.search(turns, *bound, false)?;
        // A short run first, so that `exact` proves no less than the search where time runs out before the root is done.
        let is_long = job.instance.clients > QUICK_ROOT || options.bound == Some(BoundKind::Strong);
        if !self.is_over(*bound, budget) && (is_long || budget.remaining().is_some()) {
            let (effort, share) = if is_long { (0.5, 0.3) } else { (0.15, 0.1) };
            *bound = self.strong_bound(*bound, effort, budget.share(share))?;
        }
        if job.instance.clients == 0 || self.is_over(*bound, budget) {
            return Ok(());
        }
        let mut is_first = true;
        let turn = |planner: &mut Self, bound| {
            if !std::mem::take(&mut is_first) {
                if turns.is_spent() {
                    return Ok(None);
                }
                planner.search(turns, bound, false)?;
            }
            Ok((!planner.is_over(bound, budget)).then(|| turns.work()))
        };
        let (settings, meter) = ((options.epsilon, Tuning::default()), &mut Meter::capped(budget, u64::MAX));
        match exact::prove(Source::Plain(job), (self, bound), settings, turn, meter) {
            Ok(true) => return Ok(()),
            Err(error) if !error.is_memory_limit() => return Err(error),
            _ => {}
        }
        // The problem is too large for branch, cut and price, or for the memory limit.
        let is_limited = budget.remaining().is_some();
        for turn in 0..if is_limited { 1 } else { LAST_TURNS } {
            if !self.is_over(*bound, budget) && !turns.is_spent() {
                *bound = self.strong_bound(*bound, f64::from(1 << turn), budget.share(0.4))?;
                self.search(turns, *bound, is_limited)?;
            }
        }
        Ok(())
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
