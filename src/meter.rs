//! Counts work, so that a long step can poll its budget seldom and can stop with no clock.

use crate::budget::Budget;
use crate::error::{Error, ErrorKind, Result};

/// Work between two polls: well under a millisecond.
const POLL: u64 = 200_000;

/// A unit of work is about a nanosecond.
pub(crate) struct Meter<'a> {
    budget: Budget<'a>,
    /// The seconds that were left at the start, under a time limit.
    seconds: Option<f64>,
    allowance: u64,
    spent: u64,
    next_poll: u64,
}

impl<'a> Meter<'a> {
    /// Runs out with the budget or after `allowance` units, whichever is first.
    pub fn capped(budget: Budget<'a>, allowance: u64) -> Self {
        Self { budget, seconds: None, allowance, spent: 0, next_poll: 0 }
    }

    /// Runs out at the time limit if there is one to plan on, and after `allowance` units if not.
    pub fn anytime(budget: Budget<'a>, allowance: f64) -> Self {
        let seconds = budget.remaining().filter(|_| !budget.is_anytime);
        Self { seconds, ..Self::capped(budget, if seconds.is_some() { u64::MAX } else { allowance as u64 }) }
    }

    /// Fails as [`ErrorKind::Interrupted`] once it has run out.
    #[inline]
    pub fn spend(&mut self, units: usize) -> Result<()> {
        self.spent += units as u64;
        if self.spent < self.next_poll { Ok(()) } else { self.poll() }
    }

    #[cold]
    fn poll(&mut self) -> Result<()> {
        self.budget.check()?;
        if self.spent > self.allowance {
            return Err(Error::new(ErrorKind::Interrupted, "interrupted", []));
        }
        self.next_poll = self.spent + POLL;
        Ok(())
    }

    /// The share of the time or of the allowance that is spent.
    pub fn progress(&self) -> f64 {
        match self.seconds.zip(self.budget.remaining()) {
            Some((seconds, left)) => 1.0 - left / seconds.max(1e-9),
            None => self.spent as f64 / self.allowance.max(1) as f64,
        }
    }

    /// About how many units there are in all.
    pub fn size(&self) -> f64 {
        self.seconds.map_or(self.allowance as f64, |seconds| seconds * 1e9)
    }

    pub fn budget(&self) -> Budget<'a> {
        self.budget
    }
}
