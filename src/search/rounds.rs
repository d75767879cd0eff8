//! Leads the search: splits the routes into parts, has the crew anneal them, and keeps the best whole.

use super::Settings;
use super::anneal::{HARD_WEIGHT, Limits, Stint};
use super::board::{Board, Task};
use super::crew::Crew;
use super::links::Usage;
use super::pace::Pace;
use super::part::Part;
use super::partition::Partition;
use super::plan::Plan;
use super::recombine::Recombiner;
use super::schedule::{Phase, Round};
use crate::budget::{Budget, Stop};
use crate::error::Result;
use crate::model::{Brief, Incumbent, Job};
use crate::rng::Rng;

/// The penalties' weights in their units: at the start, and past which soft limits are stuck.
const FIRST_WEIGHT: f64 = 10.0;
const STUCK_WEIGHT: f64 = 3000.0;

/// About this many clients and this many routes make a district, or more.
const DISTRICT: [usize; 2] = [120, 8];

/// After this many rounds, routes that still break a constraint are given up for any that don't.
const REPAIR_ROUNDS: usize = 6;

pub(super) struct Rounds<'c, 'w> {
    job: Brief<'w>,
    crew: &'c Crew<'w>,
    settings: &'c Settings<'c>,
    budget: Budget<'c>,
    pace: Pace<'c>,
    phase: Phase,
    part: Part<'w>,
    partition: Partition<'w>,
    recombiner: Recombiner<'w>,
    rng: Rng,
    weights: Usage,
    /// Rounds of repair that ended with a route still over a limit.
    failed_repairs: usize,
    best: Plan<'w>,
    /// Infinite while no routes are feasible.
    best_cost: f64,
}

impl<'c, 'w> Rounds<'c, 'w> {
    pub fn new(
        job: &'w Job<'_>,
        crew: &'c Crew<'w>,
        best: &Incumbent<'_>,
        settings: &'c Settings<'c>,
        budget: Budget<'c>,
    ) -> Result<Self> {
        Ok(Self {
            job: job.brief(),
            crew,
            settings,
            budget,
            pace: Pace::new(job.instance.clients, settings.iterations, settings.threads, budget),
            phase: Phase::Opening,
            part: Part::new(job.brief())?,
            partition: Partition::new(job)?,
            recombiner: Recombiner::new(job.instance, job.workspace)?,
            rng: Rng::new(settings.seed),
            weights: crew.board().tuning.unit_weights.times(FIRST_WEIGHT),
            failed_repairs: 0,
            best: Plan::new(&best.routes, job.instance.clients, job.workspace)?,
            best_cost: best.cost,
        })
    }

    pub fn into_best(self) -> (f64, Plan<'w>) {
        (self.best_cost, self.best)
    }

    /// Returns the number of steps made, and why it stopped unless the budget ran out.
    pub fn run(&mut self) -> Result<(u64, Stop)> {
        let feasible = self.crew.board().next.feasible_cost(self.job.instance).is_some();
        let mut limits = if feasible { Limits::Soft } else { Limits::Repair };
        loop {
            self.prepare(limits)?;
            self.crew.run_round(&mut self.part, self.budget)?;
            limits = self.review()?;
            self.budget.report(|progress| {
                progress.cost = Some(self.best_cost).filter(|cost| cost.is_finite());
                (progress.iterations, progress.fraction) = (self.pace.steps, self.pace.position().0);
            });
            if self.pace.is_spent() && self.settings.iterations.is_some() {
                return Ok((self.pace.steps, Stop::Iterations));
            } else if self.best_cost <= self.settings.enough || self.pace.is_spent() || self.budget.expired() {
                return Ok((self.pace.steps, Stop::Finished));
            }
        }
    }

    fn prepare(&mut self, limits: Limits) -> Result<()> {
        let (mut board, clients) = (self.crew.board(), self.job.instance.clients);
        let (done, left) = self.pace.position();
        let total = self.pace.steps as f64 + left;
        board.tuning.fit(clients, total);
        let latest = if self.best_cost.is_finite() { Phase::Polish } else { Phase::Cooling };
        let Round { phase, progress, steps } =
            Round::new(&board.tuning, clients, [done, left, total], [self.phase, latest]);
        // Routes that are over a limit can't go on under hard ones.
        let is_soft = board.tuning.soft || matches!(board.stint.limits, Limits::Soft | Limits::Tight);
        let limits = match phase {
            Phase::Opening | Phase::Cooling if limits == Limits::Repair => limits,
            Phase::Cooling | Phase::Districts if is_soft && limits == Limits::Repair => Limits::Tight,
            Phase::Cooling | Phase::Districts if is_soft => limits,
            _ => Limits::Hard,
        };
        if phase >= Phase::Districts {
            board.next.copy_from(&self.best);
            self.weights = board.tuning.unit_weights.times(FIRST_WEIGHT);
        }
        (self.phase, board.stint) = (phase, Stint { progress, limits });
        self.assign(&mut board, steps)
    }

    /// Takes in a round's results, and says how the next one keeps the limits.
    fn review(&mut self) -> Result<Limits> {
        let mut board = self.crew.board();
        let (limits, units) = (board.stint.limits, board.tuning.unit_weights);
        self.pace.record(board.tasks.iter().map(|task| task.steps).sum());
        if limits != Limits::Hard {
            let sum = |limit: usize| board.tasks.iter().map(|task| task.weights.to_array()[limit]).sum::<f64>();
            self.weights = Usage::from_fn(|limit| sum(limit) / board.tasks.len() as f64);
        }
        let kept = board.kept.feasible_cost(self.job.instance);
        self.keep_best(&mut board, kept)?;
        let stuck = kept.is_none() && self.weights.over(units).to_array().iter().any(|&weight| weight > STUCK_WEIGHT);
        let soft = if self.failed_repairs > 0 { Limits::Tight } else { Limits::Soft };
        Ok(match limits {
            Limits::Repair => {
                self.failed_repairs += usize::from(kept.is_none());
                if kept.is_some() {
                    let Board { next, kept, .. } = &mut *board;
                    next.copy_from(kept);
                } else if self.best_cost.is_finite() && self.failed_repairs.is_multiple_of(REPAIR_ROUNDS) {
                    board.next.copy_from(&self.best);
                } else {
                    return Ok(Limits::Repair);
                }
                let [weights, units] = [self.weights, units].map(Usage::to_array);
                self.weights = Usage::from_fn(|limit| weights[limit].min(units[limit] * STUCK_WEIGHT / 3.0));
                soft
            }
            Limits::Soft | Limits::Tight if stuck => Limits::Repair,
            _ => soft,
        })
    }

    /// Takes what is better in the round's routes into the best. `kept` is the cost of those it kept, if feasible.
    fn keep_best(&mut self, board: &mut Board<'w>, kept: Option<f64>) -> Result<()> {
        let Board { current: child, kept: donor, next, .. } = board;
        let instance = self.job.instance;
        let donor = if kept.is_some() { &*donor } else { &*next };
        let mut winner = kept.filter(|&cost| cost < self.best_cost).map(|cost| (cost, donor));
        let comparable = self.best_cost.is_finite() && donor.routed == instance.clients;
        if comparable && self.recombiner.combine(&self.best, donor, child)? {
            let least = winner.map_or(self.best_cost, |winner| winner.0);
            winner = child.feasible_cost(instance).filter(|&cost| cost < least).map(|cost| (cost, &*child)).or(winner);
        }
        if let Some((cost, plan)) = winner {
            self.best.copy_from(plan);
            self.best_cost = cost;
        }
        Ok(())
    }

    /// Fills the board with tasks that make `steps` steps in all, from the routes that the last round left.
    fn assign(&mut self, board: &mut Board<'_>, steps: u64) -> Result<()> {
        let (clients, threads) = (self.job.instance.clients, self.settings.threads);
        let routes = board.next.routes().count();
        let [least_clients, least_routes] =
            if self.phase == Phase::Districts { DISTRICT } else { [board.tuning.part_size, 24] };
        let by_size = (clients / least_clients).min(routes / least_routes).max(1);
        let wanted = by_size.next_multiple_of(threads);
        let divides = board.stint.limits != Limits::Repair && routes >= 5 * wanted && clients >= 60 * wanted;
        let parts = if divides { wanted } else { 1 };
        let hard = board.stint.limits == Limits::Hard;
        let weights = if hard { board.tuning.unit_weights.times(HARD_WEIGHT) } else { self.weights };
        let task = Task { begin: 0, end: clients as u32, seed: 0, steps: 0, weights };

        let Board { next, current, tasks, .. } = board;
        tasks.clear();
        tasks.reserve(parts.max(threads))?;
        if parts == 1 {
            current.copy_from(next);
            tasks.resize(threads, task);
        } else {
            self.partition.arrange(next, current, parts, &mut self.rng, &mut |end| {
                tasks.push(Task { begin: tasks.last().map_or(0, |last| last.end), end: end as u32, ..task });
            })?;
        }
        let (mut places, mut steps) = (tasks.iter().map(|task| task.places().len() as u64).sum::<u64>(), steps);
        for task in tasks.iter_mut() {
            let share = task.places().len() as u64;
            (task.seed, task.steps) =
                (self.rng.bits(), (u128::from(steps) * u128::from(share) / u128::from(places)) as u64);
            (places, steps) = (places - share, steps - task.steps);
        }
        board.rivals = parts == 1;
        board.begin_round(self.job.instance);
        Ok(())
    }
}
