//! How a solve's work is split between the search and the bound that follows it.

use super::kind::BoundKind;
use super::strong::{affords_depots, least_work, usual_work};
use crate::budget::Budget;
use crate::model::Job;

/// The share of the time that the bound gets unasked; the most where routes are so long that this would prove nothing;
/// and its share where each of several depots needs walks of its own.
const DEFAULT_SHARE: f64 = 0.08;
const MOST_SHARE: f64 = 0.17;
const DEPOTS_SHARE: f64 = 0.24;

/// It gets this many times the least work, since a last pass that is cut short loses all that was gained.
const MARGIN: f64 = 3.3;

/// The share of the time where `strong` is asked for, and what is kept for a quick bound.
const STRONG_SHARE: f64 = 0.5;
const QUICK_SHARE: f64 = 0.02;

/// With no time limit, `strong` gets at least this share of the search's work, which is more than it gets unasked.
const STRONG_WORK: f64 = 0.3;

#[derive(Clone, Copy)]
pub(crate) struct Share {
    kind: Option<BoundKind>,
    clients: usize,
    fraction: f64,
    /// The seconds that were left before the search, under a time limit.
    seconds: Option<f64>,
}

impl Share {
    /// To be made just before the search. `stops` is about how many clients a route has. `has_bound` says that a quick
    /// bound is known already.
    pub fn new(kind: Option<BoundKind>, clients: usize, stops: f64, has_bound: bool, budget: Budget<'_>) -> Self {
        let seconds = budget.remaining();
        let needed = seconds.map_or(0.0, |seconds| MARGIN * least_work(clients, stops) / (seconds * 1e9));
        let fraction = match kind {
            Some(BoundKind::Strong) => STRONG_SHARE,
            None if needed <= MOST_SHARE => needed.max(DEFAULT_SHARE),
            None | Some(BoundKind::Fast) if !has_bound => QUICK_SHARE,
            _ => 0.0,
        };
        Self { kind, clients, fraction, seconds }
    }

    /// Unasked, the bound on a plain problem gets a larger share where it can then price each depot's walks apart, with
    /// time to spare.
    pub fn for_depots(self, job: &Job<'_>, stops: f64) -> Self {
        let affords = |seconds: f64| affords_depots(job, stops, MOST_SHARE * seconds * 1e9);
        let is_widened = self.kind.is_none() && self.fraction > 0.0 && self.seconds.is_some_and(affords);
        Self { fraction: if is_widened { DEPOTS_SHARE } else { self.fraction }, ..self }
    }

    /// The search's part of the budget.
    pub fn search<'b>(&self, budget: Budget<'b>) -> Budget<'b> {
        budget.share(1.0 - self.fraction)
    }

    /// If the strong bound follows a search that did this much work: its budget, and its effort where there is no
    /// time limit.
    pub fn strong<'b>(&self, work: f64, budget: Budget<'b>) -> Option<(Budget<'b>, f64)> {
        let ratio = self.fraction / (1.0 - self.fraction);
        if self.kind == Some(BoundKind::Strong) {
            return Some((budget, (STRONG_WORK * work / usual_work(self.clients)).max(1.0)));
        }
        // A search that ended before its time limit leaves more than the bound's share.
        let share = self.seconds.zip(budget.remaining()).map_or(1.0, |(before, now)| ratio * (before - now) / now);
        let effort = ratio * work / usual_work(self.clients);
        (self.fraction >= DEFAULT_SHARE).then(|| (budget.share(share.min(1.0)), effort))
    }

    pub fn kind(&self) -> Option<BoundKind> {
        self.kind
    }
}
