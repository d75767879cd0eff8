//! A route's stops, each with summaries of the route before it and after it (Vidal, Crainic, Gendreau and Prins, 2013).
//!
//! They price an insertion in constant time. Where a class has more than they can tell, they relax it.

use super::classes::{ClassFacts, Load, sum};
use super::legs::{Leg, Location};
use super::part::Part;
use crate::model::rich::{NOBODY, Role, later, sooner};
use crate::model::{Feature, TOLERANCE};

/// Summaries keep within half the tolerance, so that the forward pass agrees.
const SLACK: f64 = 1.0 + 0.5 * TOLERANCE;

#[derive(Clone, Copy, Debug, Default)]
pub struct Stop {
    pub location: Location,
    /// On the chart, if there is one.
    pub point: [f32; 2],
    /// The earliest time to leave.
    pub ready: f64,
    /// The latest time to start, for the rest of the route to be on time.
    pub latest: f64,
    /// To the next stop.
    pub leg: Leg,
    pub early: f64,
    pub late: f64,
    /// Set-up and service.
    pub work: f64,
    /// The next three are kept where the duration matters: the time until leaving here that is not waiting,
    pub busy: f64,
    /// the latest departure that is on time as far as here,
    pub depart_by: f64,
    /// and the earliest end that the windows from here on allow.
    pub end_after: f64,
    /// At a depot of a class that reloads: the deliveries of the trip that starts there, in the first dimension.
    pub trip_load: f64,
    /// Its number in the part; [`NOBODY`] at a depot.
    pub client: u32,
}

impl Stop {
    #[inline(always)]
    pub fn at_client(part: &Part<'_>, facts: &ClassFacts<'_>, client: u32) -> Self {
        let own = part.client(client);
        // Beside another order at its location, either may be spared the set-up.
        let setup = if own.has_mate { 0.0 } else { facts.class.setup_time(own.location.id) };
        let work = facts.class.service_time(own.location.id) + setup;
        Self {
            location: own.location,
            point: own.point,
            early: own.early,
            late: own.late,
            work,
            client,
            ..Self::default()
        }
    }

    /// The start or the end of a route.
    pub fn at_terminal(part: &Part<'_>, facts: &ClassFacts<'_>, node: u32) -> Self {
        let (location, [open, close], shift) =
            (Location::new(part.rich, node), part.rich.depot_window(node), facts.class.shift);
        let point = part.project(node);
        Self {
            location,
            point,
            early: open,
            late: part.deadline(close.min(shift[1])),
            client: NOBODY,
            ..Self::default()
        }
    }

    pub fn at_reload(part: &Part<'_>, facts: &ClassFacts<'_>, node: u32) -> Self {
        let late = part.deadline(part.rich.depot_window(node)[1]);
        Self { work: facts.class.reload_time, late, ..Self::at_terminal(part, facts, node) }
    }

    #[inline(always)]
    pub fn is_client(&self) -> bool {
        self.client != NOBODY
    }
}

/// What depends only on who is on a route.
#[derive(Clone, Copy, Debug, Default)]
pub struct Cargo {
    pub load: Load,
    /// The classes that may serve them all, if classes are few.
    pub classes: u64,
    pub clients: u32,
    pub backhauls: u32,
    pub shipments: u32,
}

impl Cargo {
    pub const EMPTY: Self = Self { load: [0.0; 4], classes: u64::MAX, clients: 0, backhauls: 0, shipments: 0 };

    #[inline(always)]
    pub fn add(&mut self, part: &Part<'_>, client: u32) {
        let own = part.client(client);
        self.load = sum(&self.load, &own.load);
        self.classes &= own.classes;
        self.clients += 1;
        self.backhauls += u32::from(own.role == Role::Backhaul);
        self.shipments += u32::from(own.role == Role::Pickup);
    }

    #[inline]
    pub fn of(part: &Part<'_>, stops: &[Stop]) -> Self {
        let mut cargo = Self::EMPTY;
        stops.iter().filter(|stop| stop.is_client()).for_each(|stop| cargo.add(part, stop.client));
        cargo
    }
}

/// The sums over a route's legs and stops.
#[derive(Clone, Copy, Debug, Default)]
pub struct Totals {
    pub legs: Leg,
    pub work: f64,
    /// Kept where it matters.
    pub duration: f64,
    /// The time that the vehicle would have to go back in all, to start every stop within its window.
    pub warp: f64,
}

impl Totals {
    #[inline(always)]
    fn add(&mut self, stop: &Stop) {
        self.legs = [self.legs[0] + stop.leg[0], self.legs[1] + stop.leg[1]];
        self.work += stop.work;
    }

    /// How much the legs may grow, with this much more work. A soft limit on duration is left out.
    #[inline(always)]
    pub fn room(&self, facts: &ClassFacts<'_>, work: f64, is_soft: bool) -> Leg {
        let by_duration = if is_soft { f64::INFINITY } else { (facts.most_busy - self.work - work) * facts.speed };
        let time = sooner(facts.most_legs[1], by_duration);
        [facts.most_legs[0] - self.legs[0], time - self.legs[1]]
    }

    /// How far a summarised route is over its limit on duration.
    #[inline(always)]
    pub fn overrun(duration: f64, facts: &ClassFacts<'_>) -> f64 {
        later(duration - facts.class.max_duration * SLACK, 0.0)
    }

    /// A summarised route's cost, if it is within the limits on its legs.
    #[inline(always)]
    pub fn cost(&self, facts: &ClassFacts<'_>) -> Option<f64> {
        let class = facts.class;
        let cost = class.fixed_cost + facts.cost(self.legs) + class.service_time_cost * self.work;
        if !facts.has_totals {
            return Some(cost);
        }
        let fits =
            self.legs[0] <= class.max_distance * SLACK && self.legs[1] * class.pace <= class.max_travel_time * SLACK;
        fits.then(|| cost + class.time_cost(self.duration))
    }
}

/// Renews the summaries from the stops' legs and windows. Returns the totals.
#[inline(always)]
pub fn summarise(part: &Part<'_>, facts: &ClassFacts<'_>, stops: &mut [Stop]) -> Totals {
    let (class, last) = (facts.class, stops.len() - 1);
    let mut ready = later(later(stops[0].early, class.shift[0]), part.rich.now);
    let mut first = 0;
    if !facts.is_summarised {
        (first, ready) = prepare(part, facts, stops, ready);
    }
    (stops[first].ready, stops[last].latest) = (ready, stops[last].late);
    let mut totals = Totals::default();
    stops[..if part.is_timed { first } else { last }].iter().for_each(|stop| totals.add(stop));
    if !part.is_timed {
        totals
    } else if facts.is_summarised && (class.minds_duration() || facts.peers != 0) {
        summarise_times::<true>(stops, class.pace, totals)
    } else {
        summarise_times::<false>(&mut stops[first..], class.pace, totals)
    }
}

/// Goes both ways in one loop, as each alone waits on its own last result. A stop that is late counts as if the vehicle
/// went back in time to the end of its window (Nagata, Bräysy and Dullaert, 2010).
#[inline(always)]
fn summarise_times<const DURATION: bool>(stops: &mut [Stop], pace: f64, mut totals: Totals) -> Totals {
    let last = stops.len() - 1;
    let (departure, mut latest) = (stops[0].ready, stops[last].latest);
    let (mut ready, mut busy, mut depart_by) = (departure, stops[0].work, stops[0].late);
    let (mut rest, mut end_after) = (stops[last].work, stops[last].early + stops[last].work);
    (stops[0].busy, stops[0].depart_by, stops[last].end_after) = (busy, depart_by, end_after);
    totals.warp = later(departure - stops[0].late, 0.0);
    for step in 0..last {
        totals.add(&stops[step]);
        let travel = stops[step].leg[1] * pace;
        let ahead = &mut stops[step + 1];
        let start = later(ready + travel, ahead.early);
        totals.warp += later(start - ahead.late, 0.0);
        ready = sooner(start, ahead.late) + ahead.work;
        ahead.ready = ready;
        if DURATION {
            depart_by = sooner(depart_by, ahead.late - (busy + travel));
            busy += travel + ahead.work;
            (ahead.busy, ahead.depart_by) = (busy, depart_by);
        }
        let behind = &mut stops[last - 1 - step];
        let taken = behind.leg[1] * pace + behind.work;
        latest = later(sooner(behind.late, latest - taken), behind.early);
        behind.latest = latest;
        if DURATION {
            rest += taken;
            end_after = later(end_after, behind.early + rest);
            behind.end_after = end_after;
        }
    }
    if DURATION {
        totals.duration = later(busy, ready + totals.warp - later(depart_by, departure));
    }
    totals
}

/// The duration of a summarised route with `stop` after `stops[place]`, reached and left in these times.
#[inline(always)]
pub fn duration_with(stops: &[Stop], place: usize, stop: &Stop, [inward, outward]: [f64; 2]) -> f64 {
    let (before, after) = (&stops[place], &stops[place + 1]);
    let rest = stops[stops.len() - 1].busy - (after.busy - after.work);
    let arrival = later(before.ready + inward, stop.early) + stop.work + outward;
    let start_by = sooner(stop.late, after.latest - outward - stop.work);
    let depart_by = later(sooner(before.depart_by, start_by - (before.busy + inward)), stops[0].ready);
    later(before.busy + inward + stop.work + outward + rest, later(arrival + rest, after.end_after) - depart_by)
}

/// Sets what trips ask of their depots. Returns the last stop that has started, and when the vehicle leaves it.
fn prepare(part: &Part<'_>, facts: &ClassFacts<'_>, stops: &mut [Stop], mut ready: f64) -> (usize, f64) {
    let (rich, class, last) = (part.rich, facts.class, stops.len() - 1);
    if class.reload_depots.len > 0 || rich.has(Feature::ReleaseTimes) {
        let (mut load, mut release) = (0.0, f64::NEG_INFINITY);
        for (place, stop) in stops[..last].iter_mut().enumerate().rev() {
            if stop.is_client() {
                load += part.client(stop.client).load[0];
                release = later(release, rich.task(stop.location.id).release);
                continue;
            } else if place == 0 {
                ready = later(ready, release);
            } else {
                stop.early = later(later(rich.depot_window(stop.location.id)[0], rich.now), release - stop.work);
            }
            (stop.trip_load, load, release) = (load, 0.0, f64::NEG_INFINITY);
        }
    }
    let starts = class.kept.starts.of(&rich.kept_times);
    match (starts.last(), class.kept.departure) {
        (Some(start), _) => (starts.len(), start + stops[starts.len()].work),
        (None, departure) => (0, departure.unwrap_or(ready)),
    }
}
