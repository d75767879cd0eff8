//! One way to use a vehicle, as the network sees it: its limits, its times at each client, and its legs.
//!
//! Each trip is a path of its own. What a live plan has fixed is one arc, to its last client, the *anchor*.

use super::breaks::Breaks;
use crate::exact::bcp::{ALWAYS, Class, Leg, Stop};
use crate::model::rich::{self, NOBODY, Rich, with_tolerance};
use crate::model::{Feature, TOLERANCE};

/// Limits on time are widened by this share of the day, since labels sum times in another order than the check.
const SUMMING: f64 = 1e-13;

#[derive(Clone, Copy)]
pub(super) struct Vehicle<'a> {
    rich: &'a Rich<'a>,
    kind: &'a rich::Class<'a>,
    pub class: u32,
    /// Depots' nodes, or `NOWHERE`.
    pub start: u32,
    pub end: u32,
    /// [`NOBODY`] if it keeps no client.
    pub anchor: u32,
    /// The latest finite time of the problem.
    day: f64,
    breaks: Breaks,
}

impl<'a> Vehicle<'a> {
    pub fn new(rich: &'a Rich<'a>, class: u32, [start, end]: [u32; 2], day: f64) -> Self {
        let kind = rich.class(class);
        let anchor = rich.kept(kind).iter().copied().rfind(|&node| rich.is_client(node)).unwrap_or(NOBODY);
        Self { rich, kind, class, start, end, anchor, day, breaks: Breaks::new(rich, kind) }
    }

    fn widen(&self, latest: f64) -> f64 {
        with_tolerance(latest, self.rich.origin) + SUMMING * self.day
    }

    pub fn reloads(&self) -> impl Iterator<Item = u32> + Clone {
        self.kind.reload_depots.of(&self.rich.fleet.reload_depots).iter().map(|&depot| self.rich.node_of(Some(depot)))
    }

    pub fn trips(&self) -> usize {
        if self.kind.reload_depots.len == 0 { 1 } else { (self.kind.max_trips as usize).min(self.rich.clients + 1) }
    }

    /// Its kept nodes up to the anchor.
    pub fn prefix(&self) -> &'a [u32] {
        let kept = self.rich.kept(self.kind);
        &kept[..kept.iter().position(|&node| node == self.anchor).map_or(0, |place| place + 1)]
    }

    /// The earliest and the latest departure.
    fn departures(&self) -> [f64; 2] {
        let [opens, closes] = self.rich.depot_window(self.start);
        let earliest = self.kind.shift[0].max(opens).max(self.rich.now);
        self.kind.kept.departure.map_or([earliest, self.widen(closes)], |departure| [departure; 2])
    }

    pub fn may_serve(&self, client: u32) -> bool {
        let rich = self.rich;
        let fits = |half: u32| {
            let amounts = rich.orders.delivered(half).iter().zip(rich.orders.collected(half));
            rich.may_serve(self.class, half)
                && amounts
                    .zip(rich.load_limits(self.kind))
                    .all(|((a, b), limit)| a.max(*b) <= limit * (1.0 + TOLERANCE))
        };
        let is_ready = self.trips() > 1 || rich.task(client).release <= self.widen(self.departures()[1]);
        client == self.anchor || !self.kind.kept.is_over && is_ready && rich.orders.request(client).all(fits)
    }

    /// What a unit of time at a stop or on a break costs.
    fn work_rate(&self) -> f64 {
        self.kind.service_time_cost + self.kind.duration_cost
    }

    /// Whether its legs between clients are those of another.
    pub fn drives_like(&self, other: &Self) -> bool {
        let traits = |kind: &rich::Class<'_>| {
            let rates = [kind.distance_cost, kind.travel_time_cost, kind.duration_cost, kind.service_time_cost];
            let times = [kind.service_times, kind.setup_times].map(|times| times.first().map(std::ptr::from_ref));
            (kind.profile.number, rates, times, [kind.pace, kind.max_distance, kind.max_travel_time])
        };
        traits(self.kind) == traits(other.kind)
    }

    /// Its limits, but for its loads and its fleets. Unless it `is_alone` in its class and has one trip, a path may
    /// leave and end at any time of the shift.
    pub fn limits(&self, is_alone: bool) -> Class {
        let (kind, [first, last], [opens, closes]) = (self.kind, self.departures(), self.rich.depot_window(self.end));
        // A vehicle that is held up may return after its depot's hours.
        let closes = if kind.kept.departure.is_some() { f64::INFINITY } else { closes };
        let (trips, is_whole) = (self.trips(), is_alone && self.trips() == 1);
        let kept = if trips == 1 { self.prefix().len().saturating_sub(1) } else { 0 };
        let breaks = kind.service_time_cost * self.breaks.taken + kind.duration_cost * self.breaks.owed();
        let mut class = Class {
            trips,
            max_stops: (kind.max_stops as usize).saturating_sub(kept).max(1),
            fixed_cost: (kind.fixed_cost + breaks) / trips as f64,
            shift: [first, if kind.kept.is_over { f64::INFINITY } else { self.widen(kind.shift[1].min(closes)) }],
            latest_start: if is_whole { last } else { f64::INFINITY },
            earliest_end: if is_whole && !kind.kept.is_over { opens } else { f64::NEG_INFINITY },
            max_duration: kind.max_duration * (1.0 + TOLERANCE) + SUMMING * self.day,
            waiting_cost: kind.duration_cost,
            overtime_cost: if kind.regular_duration.is_finite() { kind.overtime_cost } else { 0.0 },
            regular_duration: kind.regular_duration,
            ..Class::FREE
        };
        self.breaks.shorten(&mut class, if is_whole { self.work_rate() } else { 0.0 });
        // Each trip would pay for the breaks' overtime again.
        Class { regular_duration: class.regular_duration.max(0.0), ..class }
    }

    /// Whether it can leave and return at all.
    pub fn is_possible(&self) -> bool {
        let ([first, last], class) = (self.departures(), self.limits(true));
        first <= last && class.shift[0].max(class.earliest_end) <= class.shift[1]
    }

    /// A stop starts here once its set-up is done. `is_shared` says whether a leg may spare it that.
    pub fn stop(&self, client: u32, is_shared: bool) -> Stop {
        let (rich, task, service) = (self.rich, self.rich.task(client), self.kind.service_time(client));
        if client == self.anchor {
            return Stop {
                window: [self.breaks.window([self.past().1, f64::INFINITY], 0.0)[0], f64::INFINITY],
                ..Stop::FREE
            };
        }
        let (setup, is_soft) = (self.kind.setup_time(client), task.lateness_cost.is_finite());
        let starts = |[early, late]: [f64; 2]| {
            let early = early.max(task.release).max(rich.now);
            let early =
                if early <= self.departures()[0] { ALWAYS[0] } else { early + if is_shared { 0.0 } else { setup } };
            [early, self.widen(late + setup)]
        };
        let window = |times: [f64; 2]| self.breaks.window(starts(times), service);
        let whole = [task.windows.early, if is_soft { f64::INFINITY } else { task.windows.late }];
        let phases = self.breaks.phases(starts(whole), service);
        let mut stop = Stop { window: window(whole), phases, service, ..Stop::FREE };
        if is_soft && task.windows.late.is_finite() {
            (stop.due, stop.lateness_cost) = (self.widen(task.windows.late + setup), task.lateness_cost);
        }
        for pair in task.windows.several.of(&rich.windows).windows(2) {
            let gap = [window([task.windows.early, pair[0][1]])[1], window([pair[1][0], f64::INFINITY])[0]];
            stop.gap = if gap[1] - gap[0] > stop.gap[1] - stop.gap[0] { gap } else { stop.gap };
        }
        stop
    }

    /// A leg with the set-up at its end, driven within these times. `rate` is what a unit of its time costs.
    #[inline]
    fn drive(&self, [from, to]: [u32; 2], [first, last]: [f64; 2], rate: f64) -> Leg {
        let (rich, kind) = (self.rich, self.kind);
        let leg = rich.travel.leg(&kind.profile, from, to);
        if leg.is_forbidden() {
            return Leg::FORBIDDEN;
        }
        let mut travel = leg.time * kind.pace;
        if rich.has(Feature::Traffic) {
            let timed = rich.timed_leg(kind, from, to);
            let periods = timed.period_at(first.min(last))..=timed.period_at(last);
            travel = periods.map(|period| timed.time_in(period)).fold(f64::INFINITY, f64::min);
        }
        let setup = Some(kind.setup_time(to)).filter(|&setup| setup > 0.0 && !rich.travel.is_same_location(from, to));
        let setup = setup.unwrap_or(0.0);
        let usage = if kind.max_travel_time.is_finite() {
            travel / kind.max_travel_time
        } else {
            leg.distance / kind.max_distance
        };
        let cost = kind.distance_cost * leg.charged
            + (kind.travel_time_cost + rate) * travel
            + (kind.service_time_cost + rate) * setup;
        Leg { cost, time: travel + setup, usage: usage.max(0.0) }
    }

    /// The leg between two nodes. It pays for half the service at each end, which keeps symmetric costs so.
    #[inline]
    pub fn leg(&self, from: u32, to: u32) -> Leg {
        let (rich, kind) = (self.rich, self.kind);
        let service = |node: u32| if node == self.anchor { 0.0 } else { kind.service_time(node) };
        let task = |node: u32| rich.orders.tasks.get(node as usize).filter(|_| node != self.anchor);
        let mut times = ALWAYS;
        if rich.has(Feature::Traffic) {
            let hard = task(to).filter(|task| task.lateness_cost.is_infinite());
            times = [
                task(from).map_or(ALWAYS[0], |task| task.windows.early),
                hard.map_or(ALWAYS[1], |task| self.widen(task.windows.late)),
            ];
        }
        let leg = self.drive([from, to], times, kind.duration_cost);
        Leg { cost: leg.cost + self.work_rate() * (0.5 * (service(from) + service(to))), ..leg }
    }

    /// The first leg of a trip.
    pub fn first_leg(&self, to: u32, is_alone: bool) -> Leg {
        if to == self.anchor {
            let (leg, free) = self.past();
            let Some(departure) = self.kind.kept.departure else { return leg };
            // Where the path must leave when the vehicle did, it pays for the time since then as waiting.
            let since =
                if is_alone && self.trips() == 1 { 0.0 } else { self.stop(to, false).window[0].min(free) - departure };
            return Leg { cost: leg.cost + self.kind.duration_cost * since.max(0.0), time: 0.0, ..leg };
        }
        let own = if self.anchor == NOBODY { self.leg(self.start, to) } else { Leg::FORBIDDEN };
        // A reload that has started may have been quicker than the model says.
        let reload = if self.kind.kept.departure.is_some() { 0.0 } else { self.kind.reload_time };
        self.reloads()
            .map(|depot| self.leg(depot, to))
            .fold(own, |best, leg| least(best, Leg { cost: leg.cost + self.work_rate() * reload, ..leg }))
    }

    pub fn last_leg(&self, from: u32) -> Leg {
        self.reloads().map(|depot| self.leg(from, depot)).fold(self.leg(from, self.end), least)
    }

    /// The way to the end of the anchor's service as one leg, and the earliest time of that end.
    fn past(&self) -> (Leg, f64) {
        let (rich, kind) = (self.rich, self.kind);
        // What has happened may have been quicker than the model says, so only the clock tells how long it took.
        let rate = if kind.kept.departure.is_some() { 0.0 } else { kind.duration_cost };
        let (mut sum, mut time, mut from) = (Leg::FREE, self.departures()[0], self.start);
        for (place, &node) in self.prefix().iter().enumerate() {
            let (leg, task) = (self.drive([from, node], ALWAYS, rate), rich.orders.tasks.get(node as usize));
            let service = if task.is_some() { kind.service_time(node) } else { kind.reload_time };
            let started = kind.kept.starts.of(&rich.kept_times).get(place).copied();
            let opens = task.map_or(ALWAYS[0], |task| task.windows.early);
            let start = started.unwrap_or((time + leg.time).max(opens).max(rich.now));
            let lateness = task.filter(|task| task.lateness_cost.is_finite() && started.is_some());
            let lateness =
                lateness.map_or(0.0, |task| task.lateness_cost * (start - self.widen(task.windows.late)).max(0.0));
            sum.cost += leg.cost + (kind.service_time_cost + rate) * service + lateness;
            (sum.time, sum.usage) = (sum.time + leg.time + service, sum.usage + leg.usage);
            (time, from) = (start + service, node);
        }
        (sum, time - SUMMING * self.day)
    }
}

#[inline]
pub(super) fn least(a: Leg, b: Leg) -> Leg {
    Leg { cost: a.cost.min(b.cost), time: a.time.min(b.time), usage: a.usage.min(b.usage) }
}
