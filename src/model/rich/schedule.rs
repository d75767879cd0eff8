//! The forward pass over a route's times: when it leaves, where it takes its breaks, and what it costs.
//!
//! Every stop starts as early as it can. The vehicle then leaves as late as shortens the route and adds no lateness.

use smallvec::SmallVec;

use super::compiled::Rich;
use super::itinerary::{Itinerary, Timing};
use super::time::{Windows, with_tolerance};
use super::travel::Leg;
use super::vehicles::{Class, Rest};
use crate::model::features::Feature;
use crate::model::limits::{self, TOLERANCE};

/// The most labels kept at a stop. Half are for soft windows, where the earliest need not be the cheapest.
const LABELS: usize = 2 * (limits::BREAKS + 1);

/// A route's totals.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Priced {
    pub cost: f64,
    pub distance: f64,
    pub travel_time: f64,
    pub duration: f64,
    pub departure: f64,
}

/// Remembers the leg of each break, or nothing where only the price is wanted.
pub(super) trait Trail: Copy + Default {
    fn note(&mut self, rank: u32, leg: usize);
}

impl Trail for () {
    #[inline(always)]
    fn note(&mut self, _: u32, _: usize) {}
}

pub(super) type BreakLegs = [u32; limits::BREAKS];

impl Trail for BreakLegs {
    fn note(&mut self, rank: u32, leg: usize) {
        self[rank as usize] = leg as u32;
    }
}

/// What a client, a depot or a break asks of the time.
#[derive(Clone, Copy)]
pub(super) struct Appointment {
    pub windows: Windows,
    pub not_before: f64,
    /// When it started, if that is past, and otherwise infinite. With an `Option`, the compiled code compares the
    /// unset value too, and valgrind reports that to the host's developers.
    pub started: f64,
    pub lateness_cost: f64,
    pub setup: f64,
    pub service: f64,
}

/// One way to have come this far.
#[derive(Clone, Copy)]
struct Label<T> {
    /// When the vehicle is free to go on.
    time: f64,
    /// The time that was not spent waiting.
    busy: f64,
    /// The latest departure that meets the same windows, and is no later at a soft one.
    latest: f64,
    lateness_cost: f64,
    /// The sum of the lateness that is not allowed. It stays 0 unless the pass is lenient.
    fault: f64,
    breaks: u32,
    trail: T,
}

impl<T> Label<T> {
    #[inline(always)]
    fn dominates(&self, other: &Self) -> bool {
        self.breaks == other.breaks
            && self.time <= other.time
            && self.lateness_cost <= other.lateness_cost
            && self.fault <= other.fault
    }
}

/// The sums over a route's legs and stops, which don't depend on its times.
#[derive(Clone, Copy, Default)]
struct Sums {
    legs: Leg,
    work: f64,
    stops: u32,
}

impl Rich<'_> {
    /// A route's totals, if it keeps its windows and its limits on time, distance, stops and trips.
    /// Loads, skills and the order of the stops are checked apart.
    #[inline]
    pub fn price(&self, itinerary: &Itinerary<'_>) -> Option<Priced> {
        let timing = self.timing(self.class(itinerary.class));
        self.schedule::<()>(itinerary, &timing).map(|(priced, ())| priced)
    }

    /// As [`Self::price`], with the loads and the order of the stops.
    pub fn feasible_price(&self, itinerary: &Itinerary<'_>) -> Option<Priced> {
        (self.holds(itinerary) && self.is_in_order(itinerary)).then(|| self.price(itinerary))?
    }

    /// When an appointment starts for a vehicle that is there at `time`, the end of that window, and its lateness.
    #[inline(always)]
    pub(super) fn begin(&self, appointment: &Appointment, time: f64) -> (f64, f64, f64) {
        let Windows { early, late, several } = appointment.windows;
        let is_past = |time: f64, late: f64| time > late && time > with_tolerance(late, self.origin);
        let ready = later(later(time, appointment.not_before), early);
        if appointment.started.is_finite() {
            let start = appointment.started;
            return (start, start, if is_past(start, late) { start - late } else { 0.0 });
        } else if several.len > 0
            && let Some(window) = several.of(&self.windows).iter().find(|window| !is_past(ready, window[1]))
        {
            return (later(ready, window[0]), window[1], 0.0);
        }
        if is_past(ready, late) { (ready, ready, ready - late) } else { (ready, late, 0.0) }
    }

    /// The latest release time on the trip that begins with these nodes.
    #[inline(always)]
    fn release(&self, nodes: &[u32], timing: &Timing<'_>) -> f64 {
        if !self.has(Feature::ReleaseTimes) || timing.ignores_windows {
            return f64::NEG_INFINITY;
        }
        let trip = nodes.iter().take_while(|&&node| self.is_client(node));
        trip.fold(f64::NEG_INFINITY, |release, &client| later(release, self.task(client).release))
    }

    /// The earliest and the latest departure.
    #[inline(always)]
    pub(super) fn departures(&self, itinerary: &Itinerary<'_>, timing: &Timing<'_>) -> [f64; 2] {
        let (shift, [open, close]) = (self.class(itinerary.class).shift, self.depot_window(itinerary.start));
        let release = self.release(itinerary.nodes, timing);
        match timing.departure {
            Some(departure) if timing.is_past => [later(departure, release), departure],
            given => [later(later(shift[0], open), later(release, given.unwrap_or(self.now))), close],
        }
    }

    /// When one of these stated starts happened, and the time that it can't be before.
    #[inline(always)]
    fn stated(&self, timing: &Timing<'_>, starts: &[f64], index: usize) -> (f64, f64) {
        match starts.get(index) {
            Some(&start) => (if timing.is_past { start } else { f64::INFINITY }, start),
            None => (f64::INFINITY, self.now),
        }
    }

    /// What the node at the end of a leg asks.
    #[inline(always)]
    pub(super) fn appointment(&self, itinerary: &Itinerary<'_>, timing: &Timing<'_>, leg: usize) -> Appointment {
        let (class, (from, node)) = (self.class(itinerary.class), itinerary.leg(leg));
        let (started, not_before) = self.stated(timing, timing.starts, leg);
        if self.is_client(node) {
            let (task, setup) = (self.task(node), class.setup_time(node));
            return Appointment {
                windows: if timing.ignores_windows { Windows::always(self.origin) } else { task.windows },
                not_before,
                started,
                lateness_cost: task.lateness_cost,
                setup: if setup > 0.0 && self.travel.is_same_location(from, node) { 0.0 } else { setup },
                service: class.service_time(node),
            };
        }
        let ([open, close], lateness_cost) = (self.depot_window(node), f64::INFINITY);
        if leg == itinerary.nodes.len() {
            let close = if class.kept.is_over { f64::INFINITY } else { close.min(class.shift[1]) };
            let (windows, not_before) = (Windows::single([open, close], 0.0), f64::NEG_INFINITY);
            return Appointment { windows, not_before, started, lateness_cost, setup: 0.0, service: 0.0 };
        }
        let loaded = self.release(&itinerary.nodes[leg + 1..], timing) - class.reload_time;
        let (windows, not_before) = (Windows::single([open, close], 0.0), later(not_before, loaded));
        Appointment { windows, not_before, started, lateness_cost, setup: 0.0, service: class.reload_time }
    }

    /// What a class's break of this rank asks.
    #[inline(always)]
    pub(super) fn break_appointment(&self, rest: &Rest, timing: &Timing<'_>, rank: usize) -> Appointment {
        let (started, not_before) = self.stated(timing, timing.break_starts, rank);
        let (windows, service) = (rest.windows, rest.duration);
        Appointment { windows, not_before, started, lateness_cost: f64::INFINITY, setup: 0.0, service }
    }

    /// Whether a vehicle under way must turn toward the end of this leg, which it can't do before now.
    #[inline(always)]
    pub(super) fn is_diverted(&self, itinerary: &Itinerary<'_>, timing: &Timing<'_>, leg: usize) -> bool {
        timing.is_past
            && timing.departure.is_some()
            && leg == timing.starts.len()
            && itinerary.leg(leg).1 != timing.next
    }

    /// The label after an appointment that it reaches at `time`.
    #[inline(always)]
    fn keep<T>(&self, mut label: Label<T>, time: f64, appointment: &Appointment, is_lenient: bool) -> Option<Label<T>> {
        let (start, deadline, lateness) = self.begin(appointment, time);
        if lateness > 0.0 {
            if appointment.lateness_cost.is_finite() {
                label.lateness_cost += appointment.lateness_cost * lateness;
            } else if appointment.started.is_infinite() {
                label.fault += is_lenient.then_some(lateness)?;
            }
        }
        let work = appointment.setup + appointment.service;
        label.latest = sooner(label.latest, deadline - label.busy);
        (label.time, label.busy) = (start + work, label.busy + work);
        Some(label)
    }

    /// The best way through the route from this departure.
    fn pass<T: Trail>(
        &self,
        itinerary: &Itinerary<'_>,
        timing: &Timing<'_>,
        first: Label<T>,
    ) -> Option<(Label<T>, Sums)> {
        let (class, lenient) = (self.class(itinerary.class), timing.is_lenient);
        let rests = class.breaks.of(&self.fleet.breaks);
        let mut sums = Sums { work: rests.iter().map(|rest| rest.duration).sum(), ..Sums::default() };
        let (mut only, mut buffers) = (first, [SmallVec::<[Label<T>; LABELS]>::new(), SmallVec::new()]);
        let [mut labels, mut reached] = buffers.each_mut();
        labels.push(first);
        for index in 0..=itinerary.nodes.len() {
            let (from, to) = itinerary.leg(index);
            let mut leg = self.travel.leg(&class.profile, from, to);
            if leg.is_forbidden() {
                leg = lenient.then_some(Leg { distance: f64::INFINITY, time: 0.0, charged: 0.0 })?;
            }
            let (travel, appointment) = (leg.time * class.pace, self.appointment(itinerary, timing, index));
            if appointment.started < appointment.not_before && !lenient {
                return None;
            }
            sums.legs.distance += leg.distance;
            sums.legs.charged += leg.charged;
            sums.legs.time += travel;
            sums.work += appointment.setup + appointment.service;
            sums.stops += u32::from(self.is_client(to));
            let leaves = if self.is_diverted(itinerary, timing, index) { self.now } else { f64::NEG_INFINITY };
            if rests.is_empty() {
                let driven = Label { busy: only.busy + travel, ..only };
                only = self.keep(driven, later(only.time, leaves) + travel, &appointment, lenient)?;
                continue;
            }
            reached.clear();
            for &(mut label) in labels.iter() {
                let mut ahead = travel;
                loop {
                    let rank = label.breaks as usize;
                    let is_given = rank < timing.break_legs.len().min(rests.len());
                    let given = if is_given { timing.break_legs[rank] as usize } else { usize::MAX };
                    if !is_given && label.time < leaves {
                        label.time = leaves;
                    }
                    let driven = Label { busy: label.busy + travel, ..label };
                    if given > index
                        && let Some(next) = self.keep(driven, label.time + ahead, &appointment, lenient)
                        && (lenient || is_given || rests.get(rank).is_none_or(|rest| self.is_due(rest, next.time)))
                    {
                        add(reached, next);
                    }
                    let is_free = !is_given && (!timing.is_past || lenient || index >= timing.starts.len());
                    let Some(rest) = rests.get(rank).filter(|_| is_free || given == index) else { break };
                    let asked = self.break_appointment(rest, timing, rank);
                    let Some(mut rested) = self.keep(label, label.time, &asked, lenient) else { break };
                    if asked.started.is_infinite() && !self.may_rest(itinerary.nodes, index, rest) {
                        rested.fault += 1.0;
                    }
                    if rested.fault > 0.0 && !lenient {
                        break;
                    }
                    // The vehicle drives on while it waits for the break to begin.
                    ahead = later(ahead - later(rested.time - rest.duration - later(label.time, leaves), 0.0), 0.0);
                    rested.trail.note(rested.breaks, index);
                    label = Label { breaks: rested.breaks + 1, ..rested };
                }
            }
            std::mem::swap(&mut labels, &mut reached);
            labels.first()?;
        }
        if !rests.is_empty() {
            let rank = |label: &Label<T>| (label.fault, label.lateness_cost + class.time_cost(label.time - first.time));
            let complete = labels.iter().filter(|label| label.breaks as usize == rests.len());
            only = *complete.reduce(|a, b| if (rank(b), b.time) < (rank(a), a.time) { b } else { a })?;
        }
        Some((only, sums))
    }

    /// Whether a break can still start at `time`.
    #[inline(always)]
    fn is_due(&self, rest: &Rest, time: f64) -> bool {
        time <= with_tolerance(rest.windows.late, self.origin)
    }

    /// A lenient pass always has a result.
    pub(super) fn schedule<T: Trail>(&self, itinerary: &Itinerary<'_>, timing: &Timing<'_>) -> Option<(Priced, T)> {
        let class = self.class(itinerary.class);
        let [mut departure, latest] = self.departures(itinerary, timing);
        // Leaving later can shorten the route by way of other windows, or of other places for the breaks.
        let has_choices = class.breaks.len > 0 || self.has(Feature::SeveralWindows);
        let minds_duration = timing.is_lenient || class.minds_duration() || self.has(Feature::Balance);
        let mut best: Option<([f64; 3], Priced, T)> = None;
        for attempt in 0..2 * itinerary.nodes.len() + 4 {
            if departure > with_tolerance(latest, self.origin) && !(timing.is_lenient && attempt == 0) {
                break;
            }
            let trail = T::default();
            let first = Label { time: departure, busy: 0.0, latest, lateness_cost: 0.0, fault: 0.0, breaks: 0, trail };
            let Some((label, sums)) = self.pass(itinerary, timing, first) else { break };
            if !timing.is_lenient && !within_limits(class, itinerary, &sums) {
                return None;
            }
            let is_fixed = timing.departure.is_some();
            let left =
                if is_fixed { departure } else { later(departure, sooner(label.latest, label.time - label.busy)) };
            let priced = totals(class, &sums, label.lateness_cost, [left, label.time]);
            let is_long = priced.duration > class.max_duration * (1.0 + TOLERANCE);
            let rank = [label.fault + if is_long { priced.duration - class.max_duration } else { 0.0 }, priced.cost];
            let rank = [rank[0], rank[1], priced.duration];
            if (timing.is_lenient || !is_long) && best.as_ref().is_none_or(|best| rank < best.0) {
                best = Some((rank, priced, label.trail));
            }
            let waits = priced.duration > label.busy * (1.0 + TOLERANCE);
            if is_fixed || !waits || !minds_duration || !(has_choices || is_long) {
                break;
            }
            let step = 4.0 * (with_tolerance(label.time.abs(), self.origin) - label.time.abs());
            departure = later(left + step, label.time - class.max_duration);
        }
        best.map(|(_, priced, trail)| (priced, trail))
    }
}

#[inline(always)]
pub fn later(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

#[inline(always)]
pub fn sooner(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

#[inline(always)]
fn add<T: Copy>(labels: &mut SmallVec<[Label<T>; LABELS]>, label: Label<T>) {
    if labels.iter().any(|other| other.dominates(&label)) {
        return;
    }
    labels.retain(|other| !label.dominates(other));
    if labels.len() < LABELS / 2 || labels.iter().all(|other| other.breaks != label.breaks) {
        labels.push(label);
    }
}

#[inline(always)]
fn within_limits(class: &Class<'_>, itinerary: &Itinerary<'_>, sums: &Sums) -> bool {
    sums.legs.distance <= class.max_distance * (1.0 + TOLERANCE)
        && sums.legs.time <= class.max_travel_time * (1.0 + TOLERANCE)
        && sums.stops <= class.max_stops
        && itinerary.nodes.len() as u32 - sums.stops < class.max_trips
}

#[inline(always)]
fn totals(class: &Class<'_>, sums: &Sums, lateness_cost: f64, [departure, end]: [f64; 2]) -> Priced {
    let (Leg { distance, time, charged }, duration) = (sums.legs, end - departure);
    let driving = class.distance_cost * charged + class.travel_time_cost * time;
    let cost = driving + class.fixed_cost + class.service_time_cost * sums.work + class.time_cost(duration);
    let cost = if distance.is_finite() { cost + lateness_cost } else { distance };
    Priced { cost, distance, travel_time: time, duration, departure }
}
