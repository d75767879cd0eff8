//! The loads and durations of a sequence's stretches, in fixed point, so that running sums never drift.

use crate::error::Result;
use crate::model::{Instance, Job, TOLERANCE};
use crate::workspace::Buf;

/// Turns amounts into whole units of a limit.
#[derive(Clone, Copy)]
pub(super) struct Scale {
    limit: f64,
    per_limit: f64,
    /// The most units that fit.
    pub room: i64,
}

impl Scale {
    const UNITS: f64 = (1u64 << 58) as f64;

    /// Keeps back a little of the tolerance, so that a check which sums in floating point agrees.
    fn tolerant(limit: f64) -> Self {
        let room = (Self::UNITS * (1.0 - TOLERANCE / 16.0)) as i64;
        Self { limit: limit.max(f64::MIN_POSITIVE), per_limit: Self::UNITS, room }
    }

    pub fn of_loads(instance: &Instance<'_>) -> Self {
        if instance.whole_loads {
            Self { limit: 1.0, per_limit: 1.0, room: instance.load_limit as i64 }
        } else {
            Self::tolerant(instance.load_limit)
        }
    }

    /// Anything far over the limit counts the same, so that a few such terms can be summed.
    #[inline]
    pub fn units(&self, amount: f64) -> i64 {
        (amount / self.limit * self.per_limit).min(2.0 * Self::UNITS) as i64
    }
}

#[derive(Clone, Copy)]
struct Stop {
    /// Travel and service along the sequence, up to the end of the service here. It wraps around.
    elapsed: i64,
    /// From the depot, with the service here.
    out: i64,
    back: i64,
    /// The quickest way home from here, with or without further clients of the sequence.
    least_back: i64,
}

/// Tells which stretches of a sequence keep to the limit on duration.
pub(super) struct Clock<'w> {
    stops: Buf<'w, Stop>,
    room: i64,
}

impl<'w> Clock<'w> {
    /// `None` if durations are not limited.
    pub fn new(job: &Job<'w>, depot: u32, order: &[u32]) -> Result<Option<Self>> {
        let (instance, distances) = (job.instance, job.instance.distances());
        if instance.duration_limit.is_infinite() {
            return Ok(None);
        }
        let scale = Scale::tolerant(instance.duration_limit);
        let travel = |from, to| instance.travel_time(from, to, distances.between(from, to));
        let mut elapsed = 0i64;
        let mut stops = job.workspace.collect(order.iter().enumerate().map(|(place, &client)| {
            let service = instance.service_time(client);
            if place > 0 {
                elapsed = elapsed.wrapping_add(scale.units(travel(order[place - 1], client) + service));
            }
            let end = job.end_depot(depot, client);
            let back = end.map_or(0, |end| scale.units(travel(client, instance.depot_node(end))));
            let out = scale.units(travel(instance.depot_node(depot), client) + service);
            Stop { elapsed, out, back, least_back: back }
        }))?;
        for place in (1..stops.len()).rev() {
            let (next, stop) = (stops[place], &mut stops[place - 1]);
            stop.least_back = stop.back.min(next.elapsed.wrapping_sub(stop.elapsed) + next.least_back);
        }
        Ok(Some(Self { stops, room: scale.room }))
    }

    #[inline]
    fn spare(&self, first: usize, last: usize) -> i64 {
        let (first, last) = (&self.stops[first], &self.stops[last]);
        self.room - first.out - last.elapsed.wrapping_sub(first.elapsed)
    }

    /// Whether the route over these places is quick enough.
    #[inline]
    pub fn allows(&self, first: usize, last: usize) -> bool {
        self.stops[last].back <= self.spare(first, last)
    }

    /// Whether every route from `first` that reaches `last` is too slow, however far it goes on.
    #[inline]
    pub fn rules_out(&self, first: usize, last: usize) -> bool {
        self.stops[last].least_back > self.spare(first, last)
    }
}
