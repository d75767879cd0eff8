//! Plans the rounds so that the cooling ends with the iteration limit or the time.
//!
//! An anytime search runs the whole schedule again and again, in *cycles* that grow. Any other is one cycle, unless
//! it is prolonged for want of valid routes.

use crate::budget::Budget;

/// Steps a second on one thread, until some have been timed. Too high a guess would make the first round too long.
const FIRST_GUESS: f64 = 400_000.0;

/// With both limits, time takes over the cooling only when it is this far ahead. So a time limit that is generous
/// leaves the routes reproducible.
const LEEWAY: f64 = 0.15;

/// The steps of the first cycle for each client and at least, and how many times the steps grow with each cycle.
const FIRST_CYCLE: [u64; 2] = [30, 5000];
const GROWTH: f64 = 1.6;

/// With no limit, the most times that the schedule runs again for want of any valid routes.
const SPARE_CYCLES: usize = 11;

pub struct Pace<'a> {
    budget: Budget<'a>,
    /// The seconds that were left at the start, and at the end of the last round.
    seconds: Option<(f64, f64)>,
    limit: Option<u64>,
    speed: f64,
    pub steps: u64,
    /// The steps at which the present cycle began, and at which it ends unless it is the last.
    begin: u64,
    end: Option<u64>,
    spare_cycles: usize,
    is_prolonged: bool,
}

impl<'a> Pace<'a> {
    /// `share` scales the steps that are made with no limit, for an evaluator whose steps take longer.
    pub fn new((clients, share): (usize, f64), iterations: Option<u64>, threads: usize, budget: Budget<'a>) -> Self {
        let seconds = budget.remaining().map(|left| (left, left));
        let by_size = (share * (20_000.0 * (clients as f64).sqrt()).min(2000.0 * clients as f64)) as u64;
        let limit = iterations.or(seconds.is_none().then_some(by_size));
        let (speed, spare_cycles) =
            (share * FIRST_GUESS * threads as f64, if iterations.is_none() { SPARE_CYCLES } else { 0 });
        let mut pace =
            Self { budget, seconds, limit, speed, steps: 0, begin: 0, end: None, spare_cycles, is_prolonged: false };
        if budget.is_anytime {
            pace.plan_cycle((FIRST_CYCLE[0] * clients as u64).max(FIRST_CYCLE[1]));
        }
        pace
    }

    /// A cycle takes all that is left if that would not be enough for the next one.
    fn plan_cycle(&mut self, steps: u64) {
        self.begin = self.steps;
        self.end = (self.overall().1 > (1.0 + GROWTH) * steps as f64).then(|| self.steps + steps);
    }

    /// Begins the next cycle if the present one is over, and says whether it did.
    pub fn next_cycle(&mut self) -> bool {
        let is_over = self.end.is_some_and(|end| self.steps >= end);
        if is_over {
            self.plan_cycle((self.steps as f64 * (GROWTH - 1.0)) as u64);
        }
        is_over
    }

    /// Where the steps are spent and nobody has set their number, begins a cycle of as many again. Says whether it did.
    pub fn prolong(&mut self) -> bool {
        let is_due = self.is_spent() && self.spare_cycles > 0;
        if is_due {
            let steps = self.steps - self.begin;
            self.is_prolonged = true;
            (self.begin, self.limit, self.spare_cycles) = (self.steps, Some(self.steps + steps), self.spare_cycles - 1);
        }
        is_due
    }

    pub fn is_first_cycle(&self) -> bool {
        self.begin == 0
    }

    /// The steps made in the present cycle.
    pub fn made(&self) -> f64 {
        (self.steps - self.begin) as f64
    }

    /// The share of the present cycle that is done, and the steps left for the rest.
    pub fn position(&self) -> (f64, f64) {
        let (done, left) = self.overall();
        if self.is_first_cycle() && self.end.is_none() {
            return (done, left);
        }
        let left = self.end.map_or(left, |end| left.min(end.saturating_sub(self.steps) as f64));
        (self.made() / (self.made() + left).max(1.0), left)
    }

    /// Books a round.
    pub fn record(&mut self, steps: u64) {
        self.steps += steps;
        if let Some(((_, before), left)) = self.seconds.as_mut().zip(self.budget.remaining()) {
            if *before > left && steps > 0 {
                // The first guess can be ten times too high for slow steps, so the first timing replaces it.
                let timed = steps as f64 / (*before - left);
                self.speed = if self.steps == steps { timed } else { 0.5 * (self.speed + timed) };
            }
            *before = left;
        }
    }

    /// The share of the search that is done, and the steps left for the rest.
    pub fn overall(&self) -> (f64, f64) {
        let by_steps = self.limit.map(|limit| (self.steps as f64 / limit.max(1) as f64, (limit - self.steps) as f64));
        let by_time = self.seconds.map(|(all, left)| (1.0 - left / all.max(1e-9), (left * self.speed).max(64.0)));
        match (by_steps, by_time) {
            (Some(steps), Some(time)) if time.0 > steps.0 + LEEWAY * (1.0 - time.0) => (time.0, time.1.min(steps.1)),
            _ => by_steps.or(by_time).unwrap_or((1.0, 0.0)),
        }
    }

    /// The share that is done as the caller is told it, which never falls.
    pub fn fraction(&self) -> f64 {
        if self.is_prolonged { 1.0 } else { self.overall().0 }
    }

    pub fn is_spent(&self) -> bool {
        self.limit.is_some_and(|limit| self.steps >= limit)
    }
}
