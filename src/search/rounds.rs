//! Leads the search: splits the routes into parts, has the crew anneal them, and keeps the best whole.

use super::Settings;
use super::anneal::{Limits, Stint};
use super::board::{Board, Task};
use super::crew::Crew;
use super::links::Usage;
use super::pace::Pace;
use super::part::Part;
use super::partition::Partition;
use super::plan::Plan;
use crate::budget::{Budget, Stop};
use crate::error::Result;
use crate::model::{Brief, Incumbent, Job};
use crate::rng::Rng;

/// The fewest rounds in a search, where the cost of loading the parts allows.
const ROUNDS: f64 = 60.0;

/// The penalties' weights in their units: at the start, past which soft limits are stuck, and where limits are hard.
const FIRST_WEIGHT: f64 = 10.0;
const STUCK_WEIGHT: f64 = 300.0;
const HARD_WEIGHT: f64 = 1e9;

/// From this far along, the search polishes the best routes under hard limits.
const POLISH: f64 = 0.97;

/// Past this far along, routes that still break a constraint are given up for any that don't.
const LAST_REPAIR: f64 = 0.2;

pub(super) struct Rounds<'c, 'w> {
    job: Brief<'w>,
    crew: &'c Crew<'w>,
    settings: &'c Settings<'c>,
    budget: Budget<'c>,
    pace: Pace<'c>,
    part: Part<'w>,
    partition: Partition<'w>,
    rng: Rng,
    weights: Usage,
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
            part: Part::new(job.brief())?,
            partition: Partition::new(job)?,
            rng: Rng::new(settings.seed),
            weights: crew.board().tuning.unit_weights.times(FIRST_WEIGHT),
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
            limits = self.review();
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

    fn prepare(&mut self, mut limits: Limits) -> Result<()> {
        let (mut board, clients) = (self.crew.board(), self.job.instance.clients);
        let (done, left) = self.pace.position();
        let total = self.pace.steps as f64 + left;
        board.tuning.fit(clients, total);
        let longest = board.tuning.round_steps * clients.max(1000) as f64;
        let steps = (total / ROUNDS).min(longest).max(3.0 * clients as f64).max(256.0).min(left);
        let cycles = board.tuning.cycles;
        let progress = [done, done + (1.0 - done) * steps / left.max(1.0)];
        let progress = progress.map(|share| (share * cycles - libm::floor(done * cycles)).min(1.0));
        if limits == Limits::Soft && (!board.tuning.soft || done > POLISH) {
            if board.stint.limits == Limits::Soft {
                board.next.copy_from(&self.best);
            }
            limits = Limits::Hard;
        }
        board.stint = Stint { progress, limits };
        self.assign(&mut board, steps as u64)
    }

    /// Takes in a round's results, and says how the next one keeps the limits.
    fn review(&mut self) -> Limits {
        let mut board = self.crew.board();
        let (limits, units) = (board.stint.limits, board.tuning.unit_weights);
        self.pace.record(board.tasks.iter().map(|task| task.steps).sum());
        if limits != Limits::Hard {
            let sum = |limit: usize| board.tasks.iter().map(|task| task.weights.to_array()[limit]).sum::<f64>();
            self.weights = Usage::from_fn(|limit| sum(limit) / board.tasks.len() as f64);
        }
        let kept = board.kept.feasible_cost(self.job.instance);
        if let Some(cost) = kept.filter(|&cost| cost < self.best_cost) {
            self.best.copy_from(&board.kept);
            self.best_cost = cost;
        }
        let stuck = self.weights.over(units).to_array().iter().any(|&weight| weight > STUCK_WEIGHT);
        let (next, from_best) = match limits {
            Limits::Repair
                if self.best_cost.is_finite() && (kept.is_some() || self.pace.position().0 > LAST_REPAIR) =>
            {
                (Limits::Soft, true)
            }
            Limits::Repair => (Limits::Repair, false),
            Limits::Soft if stuck => (Limits::Hard, true),
            Limits::Soft | Limits::Hard => (Limits::Soft, false),
        };
        if from_best {
            board.next.copy_from(&self.best);
            let [weights, units] = [self.weights, units].map(Usage::to_array);
            self.weights = Usage::from_fn(|limit| weights[limit].min(units[limit] * STUCK_WEIGHT / 3.0));
        }
        next
    }

    /// Fills the board with tasks that make `steps` steps in all, from the routes that the last round left.
    fn assign(&mut self, board: &mut Board<'_>, steps: u64) -> Result<()> {
        let (clients, threads) = (self.job.instance.clients, self.settings.threads);
        let routes = board.next.routes().count();
        let by_size = (clients / board.tuning.part_size).min(routes / 24).max(1);
        let wanted = if by_size == 1 { threads } else { by_size.next_multiple_of(threads) };
        let parts = if board.stint.limits != Limits::Repair && routes >= 8 * wanted && clients >= 120 * wanted {
            wanted
        } else {
            1
        };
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
