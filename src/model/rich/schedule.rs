//! When a route leaves, and so what it costs.
//!
//! It leaves at the cheapest time. Among those it takes the one that makes it shortest, and then the earliest. But it
//! leaves after a break's window only to save cost or waiting, not just to be shorter by the break.

use super::compiled::Rich;
use super::dual::{Dual, Time};
use super::itinerary::{Itinerary, Timing};
use super::pass::{Label, Pass, Priced, Sums};
use super::rules::Rides;
use super::time::{is_lower, just_after, later, sooner, with_tolerance};
use super::travel::Leg;
use super::vehicles::Class;
use crate::model::features::Feature;
use crate::model::limits::TOLERANCE;

/// A window that never closes is often given a huge end. A departure out there would round a route's duration away, so
/// none is sought past this many durations from the origin, nor past this time where no duration is known.
const MOST_DURATIONS: f64 = 1e5;
const FARTHEST: f64 = 1e15;

/// The best departure so far.
#[derive(Clone, Copy)]
struct Best {
    priced: Priced,
    /// Its faults, its cost and its duration.
    rank: [f64; 3],
    /// What its lateness and its pauses cost.
    avoidable: f64,
}

impl Best {
    /// Returns whether this departure is the best now.
    #[inline(always)]
    fn offer(best: &mut Option<Self>, priced: Priced, fault: f64, avoidable: f64) -> bool {
        let rank = [fault, priced.cost, priced.duration];
        let is_better = best.as_ref().is_none_or(|best| is_lower(&rank, &best.rank));
        if is_better {
            *best = Some(Self { priced, rank, avoidable });
        }
        is_better
    }
}

impl Rich<'_> {
    /// A route's totals, if it keeps its windows, its rides, its rests and its limits on time, distance, stops and trips.
    /// Loads, skills and the order of the stops are checked apart.
    ///
    /// Where neither the cost nor a balance depends on the duration, that need not be the least.
    #[inline]
    pub fn price(&self, itinerary: &Itinerary<'_>) -> Option<Priced> {
        self.price_with(itinerary, &self.timing(self.class(itinerary.class)))
    }

    #[inline(always)]
    pub(super) fn price_with(&self, itinerary: &Itinerary<'_>, timing: &Timing<'_>) -> Option<Priced> {
        match self.has(Feature::RideTimes) && !timing.ignores.has(Feature::RideTimes) {
            true => self.schedule_rides(itinerary, timing, &mut Rides::default()),
            false => self.schedule(itinerary, timing, None),
        }
    }

    /// As [`Self::price`] for a route with no limit on a ride, if it leaves at this time or as soon after as it may.
    pub fn price_from(&self, itinerary: &Itinerary<'_>, departure: f64) -> Option<Priced> {
        let timing = self.timing(self.class(itinerary.class));
        self.schedule(itinerary, &Timing { departure: Some(departure), is_past: false, ..timing }, None)
    }

    /// As [`Self::price`], with the loads and the order of the stops.
    pub fn feasible_price(&self, itinerary: &Itinerary<'_>) -> Option<Priced> {
        (self.holds(itinerary) && self.is_in_order(itinerary)).then(|| self.price(itinerary))?
    }

    /// Whether the pass finds the best schedule of every route of a class. Otherwise it places some pauses by a rule, so
    /// that what it accepts is valid but what it rejects may not be impossible.
    pub fn is_pass_exact(&self, class: &Class<'_>) -> bool {
        let [traffic, rides] = [Feature::Traffic, Feature::RideTimes].map(|feature| u32::from(self.has(feature)));
        let windows = class.breaks.of(&self.fleet.breaks).iter().map(|rest| rest.windows.several.len.max(1));
        let others = traffic + rides + if traffic > 0 { windows.sum() } else { class.breaks.len };
        if class.rest_after.is_finite() { others == 0 } else { others <= 2 || traffic + rides == 0 }
    }

    /// Whether the time spent driving depends on the hour, and has a cost or a limit.
    #[inline(always)]
    pub(super) fn minds_driving(&self, class: &Class<'_>) -> bool {
        self.has(Feature::Traffic) && (class.travel_time_cost > 0.0 || class.max_travel_time.is_finite())
    }

    /// The best departure, which keeps the `rides` if they are given. A lenient pass always has a result.
    pub(super) fn schedule(
        &self,
        itinerary: &Itinerary<'_>,
        timing: &Timing<'_>,
        mut rides: Option<&mut Rides>,
    ) -> Option<Priced> {
        let (class, [mut first, last]) = (self.class(itinerary.class), self.departures(itinerary, timing));
        let is_steady = !self.has(Feature::Traffic) && class.rest_after.is_infinite() && rides.is_none();
        let may_owe_less = !self.breaks_always_owed && timing.departure.is_none();
        let mut best: Option<Best> = None;
        // Each time a break's window closes, a route that has not yet left owes less.
        loop {
            let breaks = class.breaks.of(&self.fleet.breaks).iter().filter(|_| may_owe_less);
            let closes = breaks.filter_map(|rest| self.window_from(&rest.windows, first)).map(|window| window[1]);
            let close = closes.fold(last, sooner);
            match is_steady {
                true => self.shift(itinerary, timing, [first, close], &mut best),
                false => self.sweep(itinerary, timing, [first, close], rides.as_deref_mut(), &mut best),
            }
            first = just_after(close, self.origin) + TOLERANCE;
            if first > last
                || close == last
                || first > best.map_or(FARTHEST, |best| MOST_DURATIONS * best.priced.duration)
            {
                break;
            }
            // A route that leaves at the last moment does so to wait less, and may go on doing so.
            if let Some(best) = best.as_mut().filter(|best| with_tolerance(best.priced.departure, self.origin) < close)
            {
                if best.rank[0] == 0.0 && best.avoidable == 0.0 && !self.is_priced_by_departure(class) {
                    break;
                }
                best.rank[2] = f64::NEG_INFINITY;
            }
        }
        best.map(|best| best.priced)
    }

    /// Whether leaving later can make a route cheaper, at the same pauses.
    fn is_priced_by_departure(&self, class: &Class<'_>) -> bool {
        class.duration_cost > 0.0
            || class.overtime_cost > 0.0
            || self.has(Feature::Traffic) && class.travel_time_cost > 0.0
    }

    /// Tries the departures from `first` to `last` where leaving later only moves the stops before a wait.
    #[inline(always)]
    fn shift(&self, itinerary: &Itinerary<'_>, timing: &Timing<'_>, [first, last]: [f64; 2], best: &mut Option<Best>) {
        let (class, is_fixed, mut departure) = (self.class(itinerary.class), timing.departure.is_some(), first);
        // Leaving later can shorten the route by way of other windows, or of other places for the breaks.
        let has_choices = class.breaks.len > 0 || self.has(Feature::SeveralWindows);
        let minds_duration = timing.is_lenient || class.minds_duration() || self.has(Feature::Balance);
        for _ in 0..2 * itinerary.nodes.len() + 4 {
            if departure > with_tolerance(last, self.origin) && !(timing.is_lenient && best.is_none()) {
                return;
            }
            let Some((label, sums)) = Pass::new(self, itinerary, timing, departure).run::<f64>(last) else { return };
            let drives_too_long = sums.legs.time > class.max_travel_time * (1.0 + TOLERANCE);
            if !timing.is_lenient && (drives_too_long || !within_limits(class, itinerary, &sums)) {
                return;
            }
            let left =
                if is_fixed { departure } else { later(departure, sooner(label.latest, label.time - label.busy)) };
            let priced = totals(class, &sums, label.cost, [left, label.time]);
            let is_long = priced.duration > class.max_duration * (1.0 + TOLERANCE);
            if timing.is_lenient || !is_long {
                let excess = if is_long { priced.duration - class.max_duration } else { 0.0 };
                Best::offer(best, priced, label.fault + excess, label.cost);
            }
            let waits = priced.duration > label.busy * (1.0 + TOLERANCE);
            if is_fixed || !waits || !minds_duration || !(has_choices || is_long) {
                return;
            }
            let step = just_after(label.time.abs(), self.origin) - label.time.abs();
            departure = later(left + step, label.time - class.max_duration);
        }
    }

    /// Tries each departure from `first` to `last` at which the route's times change their slope.
    fn sweep(
        &self,
        itinerary: &Itinerary<'_>,
        timing: &Timing<'_>,
        [first, last]: [f64; 2],
        mut rides: Option<&mut Rides>,
        best: &mut Option<Best>,
    ) {
        let (class, mut departure) = (self.class(itinerary.class), first);
        let prices_rests = class.rest_after.is_finite() && class.service_time_cost > 0.0;
        let wants_best =
            timing.wants_shortest || self.has(Feature::Balance) || self.is_priced_by_departure(class) || prices_rests;
        let is_by_duration = !(self.has(Feature::Traffic) && class.travel_time_cost > 0.0 || prices_rests);
        let (mut shortest, mut least_fault) =
            (if timing.is_lenient { f64::INFINITY } else { class.max_duration }, None);
        rides.iter_mut().for_each(|rides| rides.restart());
        for _ in 0..32 * (itinerary.nodes.len() + 8) * self.traffic.periods() {
            if departure > with_tolerance(last, self.origin) && !(timing.is_lenient && best.is_none()) {
                return;
            }
            let trial = match rides.as_deref_mut() {
                Some(rides) => rides.settle(self, itinerary, timing, departure),
                None => {
                    let mut pass = Pass::new(self, itinerary, timing, departure);
                    pass.run::<Dual>(last).map(|(label, sums)| (label, sums, pass.horizon, f64::NEG_INFINITY))
                }
            };
            // Leaving later never arrives sooner, so it mends no window.
            let Some((label, sums, horizon, for_rides)) = trial else { return };
            let is_later_at_fault = label.fault > *least_fault.get_or_insert(label.fault);
            if is_later_at_fault || !timing.is_lenient && !within_limits(class, itinerary, &sums) {
                return;
            }
            let (priced, left) = (self.dual_totals(class, sums, &label, departure), Dual::from(departure).moving());
            let excess = |amount: Dual, limit: f64| {
                let is_past = (left + amount).exceeds(left + limit.into(), &horizon);
                if is_past && amount.value > limit * (1.0 + TOLERANCE) { amount.value - limit } else { 0.0 }
            };
            let excess = excess(label.time - left, class.max_duration) + excess(label.driving, class.max_travel_time);
            if timing.is_lenient || excess == 0.0 && for_rides <= departure {
                if Best::offer(best, priced, label.fault + excess, label.cost) {
                    rides.iter_mut().for_each(|rides| rides.choose());
                }
                if !wants_best {
                    return;
                } else if is_by_duration && excess == 0.0 {
                    shortest = sooner(shortest, priced.duration);
                }
            }
            label.time.is_above(left + class.regular_duration.into(), &horizon);
            left.exceeds(last.into(), &horizon);
            let noise = just_after(label.time.value.abs(), self.origin) - label.time.value.abs();
            let next = departure + later(horizon.reach(), noise / 4.0);
            if best.is_some() && next > MOST_DURATIONS * priced.duration || next > FARTHEST + first {
                return;
            }
            // No departure ends sooner than this one, so some are too early to be short enough.
            departure = later(later(next, for_rides), label.time.value - shortest);
            if timing.departure.is_some() || departure.is_infinite() {
                return;
            }
        }
    }

    pub(super) fn dual_totals(&self, class: &Class<'_>, mut sums: Sums, label: &Label<Dual>, departure: f64) -> Priced {
        if self.has(Feature::Traffic) {
            sums.legs.time = label.driving.value;
        }
        totals(class, &sums, label.cost, [departure, label.time.value])
    }
}

#[inline(always)]
fn within_limits(class: &Class<'_>, itinerary: &Itinerary<'_>, sums: &Sums) -> bool {
    sums.legs.distance <= class.max_distance * (1.0 + TOLERANCE)
        && sums.stops <= class.max_stops
        && itinerary.nodes.len() as u32 - sums.stops < class.max_trips
}

#[inline(always)]
fn totals(class: &Class<'_>, sums: &Sums, further_cost: f64, [departure, end]: [f64; 2]) -> Priced {
    let (Leg { distance, time, charged }, duration) = (sums.legs, end - departure);
    let driving = class.distance_cost * charged + class.travel_time_cost * time;
    let cost = driving + class.fixed_cost + class.service_time_cost * sums.work + class.time_cost(duration);
    let cost = if distance.is_finite() { cost + further_cost } else { distance };
    Priced { cost, distance, travel_time: time, duration, departure }
}
