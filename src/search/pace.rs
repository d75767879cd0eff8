//! Plans the rounds so that the cooling ends with the iteration limit or the time.

use crate::budget::Budget;

/// Steps a second on one thread, until some have been timed. Too high a guess would make the first round too long.
const FIRST_GUESS: f64 = 400_000.0;

/// With both limits, time takes over the cooling only when it is this far ahead. So a time limit that is generous
/// leaves the routes reproducible.
const LEEWAY: f64 = 0.15;

pub struct Pace<'a> {
    budget: Budget<'a>,
    /// The seconds that were left at the start, and at the end of the last round.
    seconds: Option<(f64, f64)>,
    limit: Option<u64>,
    speed: f64,
    pub steps: u64,
}

impl<'a> Pace<'a> {
    pub fn new(clients: usize, iterations: Option<u64>, threads: usize, budget: Budget<'a>) -> Self {
        let seconds = budget.remaining().map(|left| (left, left));
        let by_size = (20_000.0 * (clients as f64).sqrt()).min(2000.0 * clients as f64) as u64;
        let limit = iterations.or(seconds.is_none().then_some(by_size));
        Self { budget, seconds, limit, speed: FIRST_GUESS * threads as f64, steps: 0 }
    }

    /// Books a round.
    pub fn record(&mut self, steps: u64) {
        self.steps += steps;
        if let Some(((_, before), left)) = self.seconds.as_mut().zip(self.budget.remaining()) {
            if *before > left && steps > 0 {
                self.speed = 0.5 * (self.speed + steps as f64 / (*before - left));
            }
            *before = left;
        }
    }

    /// The share of the search that is done, and the steps left for the rest.
    pub fn position(&self) -> (f64, f64) {
        let by_steps = self.limit.map(|limit| (self.steps as f64 / limit.max(1) as f64, (limit - self.steps) as f64));
        let by_time = self.seconds.map(|(all, left)| (1.0 - left / all.max(1e-9), (left * self.speed).max(64.0)));
        match (by_steps, by_time) {
            (Some(steps), Some(time)) if time.0 > steps.0 + LEEWAY * (1.0 - time.0) => (time.0, time.1.min(steps.1)),
            _ => by_steps.or(by_time).unwrap_or((1.0, 0.0)),
        }
    }

    pub fn is_spent(&self) -> bool {
        self.limit.is_some_and(|limit| self.steps >= limit)
    }
}
