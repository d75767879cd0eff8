//! Takes breaks out of the day. *Working time* is the time less the breaks that lie before it.
//!
//! In working time a route has no breaks, and only its windows have moved. A break that a route starts too late to owe
//! counts as lying before all of it.

use crate::exact::bcp::{Class, PaidBreak, Stop};
use crate::model::limits;
use crate::model::rich::{self, Rich, with_tolerance};

#[derive(Clone, Copy, Default)]
struct Break {
    /// When it may start.
    opens: f64,
    closes: f64,
    duration: f64,
    /// Whether every route takes it.
    is_owed: bool,
}

impl Break {
    /// From when it may lie behind.
    fn since(&self) -> f64 {
        (self.opens + self.duration).min(if self.is_owed { f64::INFINITY } else { self.closes })
    }
}

/// The breaks that a vehicle still has ahead. To leave one out is a relaxation too.
#[derive(Clone, Copy)]
pub(super) struct Breaks {
    list: [Break; limits::BREAKS],
    len: usize,
    /// The time of all that its route takes, the past ones too.
    pub taken: f64,
}

impl Breaks {
    pub fn new(rich: &Rich<'_>, class: &rich::Class<'_>) -> Self {
        let (all, started) = (class.breaks.of(&rich.fleet.breaks), class.kept.break_starts.len as usize);
        let mut breaks = Self { list: [Break::default(); limits::BREAKS], len: 0, taken: 0.0 };
        for (rank, own) in all.iter().enumerate() {
            let (opens, closes) = (own.windows.early, with_tolerance(own.windows.late, rich.origin));
            let is_owed = rich.breaks_always_owed || opens <= -rich.origin && closes == f64::INFINITY;
            // Where a route may pass over a break, the number that have started does not say which.
            let is_ahead = if rich.breaks_always_owed { rank >= started } else { started == 0 };
            // A route may also lie between two windows of a break.
            if class.kept.is_over || !is_owed && own.windows.several.len > 0 {
                continue;
            } else if is_ahead && closes >= rich.now {
                breaks.list[breaks.len] = Break { opens, closes, duration: own.duration, is_owed };
                breaks.len += 1;
            }
            breaks.taken += if is_owed { own.duration } else { 0.0 };
        }
        breaks
    }

    fn iter(&self) -> impl Iterator<Item = &Break> + Clone {
        self.list[..self.len].iter()
    }

    /// The time of the breaks ahead that every route takes.
    pub fn owed(&self) -> f64 {
        self.iter().filter(|own| own.is_owed).map(|own| own.duration).sum()
    }

    /// The least working time within a window, where each break may lie behind from the time that `since` gives.
    fn earliest(&self, [first, last]: [f64; 2], since: impl Fn(&Break) -> f64) -> f64 {
        let working = |time: f64| self.iter().filter(|own| since(own) <= time).fold(time, |t, own| t - own.duration);
        let steps = self.iter().map(&since).filter(|&time| first < time && time <= last);
        steps.map(working).fold(working(first), f64::min)
    }

    /// The most working time within a window, where each break must lie behind after the time that `until` gives.
    fn latest(&self, [first, last]: [f64; 2], until: impl Fn(&Break) -> f64) -> f64 {
        let working = |time: f64| self.iter().filter(|own| until(own) < time).fold(time, |t, own| t - own.duration);
        let steps = self.iter().map(&until).filter(|&time| first <= time && time < last);
        steps.map(working).fold(working(last), f64::max)
    }

    /// When a service of this length may start, in working time.
    pub fn window(&self, window: [f64; 2], service: f64) -> [f64; 2] {
        [self.earliest(window, Break::since), self.latest(window, |own| own.closes - service)]
    }

    /// Likewise, while the longest break lies ahead, and once it lies behind.
    pub fn phases(&self, [first, last]: [f64; 2], service: f64) -> [[f64; 2]; 2] {
        let longest = (0..self.len).max_by(|&a, &b| self.list[a].duration.total_cmp(&self.list[b].duration));
        let Some(longest) = longest else { return Stop::FREE.phases };
        let (own, mut others) = (self.list[longest], Self { len: self.len - 1, ..*self });
        others.list.swap(longest, others.len);
        let phases = [([first, last.min(own.closes - service)], 0.0), ([first.max(own.since()), last], own.duration)];
        phases.map(|(window, taken)| {
            // Times are summed in another order than in the check.
            let noise = window.iter().filter(|time| time.is_finite()).fold(0.0, |sum, time| sum + 1e-12 * time.abs());
            let [first, last] = others.window([window[0] - noise, window[1] + noise], service);
            if window[0] <= window[1] + noise {
                [first - taken, last - taken]
            } else {
                [f64::INFINITY, f64::NEG_INFINITY]
            }
        })
    }

    /// Turns a class's times into working time. `rate` is what a unit of a break costs.
    pub fn shorten(&self, class: &mut Class, rate: f64) {
        let (shift, optional) = (class.shift, self.iter().filter(|own| !own.is_owed));
        let past = |opens: f64| with_tolerance(opens, opens.abs()).next_up();
        class.shift = [
            self.earliest([shift[0], class.latest_start], |own| if own.is_owed { f64::MAX } else { own.closes }),
            self.latest([f64::MIN, shift[1]], |own| if own.is_owed { f64::NEG_INFINITY } else { past(own.opens) }),
        ];
        let (owed, others) = (self.owed(), optional.clone().map(|own| own.duration).sum::<f64>());
        class.earliest_end -= owed + others;
        (class.max_duration, class.regular_duration) = (class.max_duration - owed, class.regular_duration - owed);
        if let Some(own) = optional.max_by(|a, b| a.duration.total_cmp(&b.duration)) {
            let closes = (own.closes - others).min(f64::MAX);
            let closes = closes - 1e-9 * closes.abs();
            class.paid_break = PaidBreak { opens: past(own.opens), closes, cost: rate * own.duration };
        }
    }
}
