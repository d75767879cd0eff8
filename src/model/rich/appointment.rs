//! What each stop of a route asks of the time.

use super::compiled::Rich;
use super::itinerary::{Itinerary, Timing};
use super::time::{Windows, later, with_tolerance};
use super::vehicles::Rest;
use crate::model::features::Feature;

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

impl Rich<'_> {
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

    /// The first of these windows that has not closed by a time.
    #[inline]
    pub(super) fn window_from(&self, windows: &Windows, time: f64) -> Option<[f64; 2]> {
        let only = [[windows.early, windows.late]];
        let all = if windows.several.len > 0 { windows.several.of(&self.windows) } else { &only };
        all.iter().copied().find(|window| time <= with_tolerance(window[1], self.origin))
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
        let (shift, [open, close]) = (self.class(itinerary.class).shift, self.depot_hours(itinerary.start));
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
        let ([open, close], lateness_cost) = (self.depot_hours(node), f64::INFINITY);
        if leg == itinerary.nodes.len() {
            let close =
                if class.kept.is_over { f64::INFINITY } else { later(close.min(class.shift[1]), class.kept.ends_by) };
            let (windows, not_before) = (Windows::single([open, close], 0.0), timing.end);
            return Appointment { windows, not_before, started, lateness_cost, setup: 0.0, service: 0.0 };
        }
        let loaded = self.release(&itinerary.nodes[leg + 1..], timing) - class.reload_time;
        let ready = if started.is_finite() { loaded } else { later(loaded, class.kept.reloads_from) };
        let (windows, not_before) = (Windows::single([open, close], 0.0), later(not_before, ready));
        Appointment { windows, not_before, started, lateness_cost, setup: 0.0, service: class.reload_time }
    }

    /// What a break asks, after so many were taken.
    #[inline(always)]
    pub(super) fn break_appointment(&self, rest: &Rest, timing: &Timing<'_>, taken: usize) -> Appointment {
        let (started, not_before) = self.stated(timing, timing.break_starts, taken);
        let (windows, not_before, service) = (rest.windows, later(not_before, rest.not_before), rest.duration);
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
}
