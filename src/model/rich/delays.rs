//! Vehicles that are behind their plan.
//!
//! A delay holds a vehicle up from now. The new plan has a halt for it, at the time when the vehicle goes on. That halt,
//! or a position, is a *report*: it says that a late time at the next stop is the vehicle's own lateness. The next solve
//! then holds the vehicle up wherever it sends it, and adds a further delay to what is left of this one.

use super::compiled::Rich;
use super::itinerary::{Itinerary, Stop, Timing, Unpacked};
use super::time::{just_after, later, sooner};
use super::vehicles::Class;
use crate::error::Result;
use crate::model::arrays::Array;
use crate::model::features::Feature;
use crate::model::routes::Routes;
use crate::model::timetable::{Visit, VisitKind};
use crate::workspace::Buf;

impl<'a> Rich<'a> {
    /// Gives each vehicle of a frozen plan its delay. `planned` is when each class was to leave.
    pub(super) fn hold_up(&mut self, plan: &Routes<'_>, planned: &[f64]) -> Result<()> {
        let mut unpacked = Unpacked::new(self.workspace)?;
        for (index, route) in plan.iter().enumerate() {
            unpacked.fill(self, route)?;
            let (number, given) = (self.start_classes[index], unpacked.timing());
            let Class { kept, vehicle_type, vehicle, .. } = *self.class(number);
            let report = unpacked.reports.last().filter(|report| report.1 == kept.starts.len as usize);
            if let Some(&(report, leg)) = report.filter(|_| kept.departure.is_some() && !kept.is_over) {
                // From a place that is given, the way is known.
                let is_placed = self.problem.has_place([vehicle_type, vehicle.unwrap_or(0)]);
                let due = if is_placed { f64::NEG_INFINITY } else { *given.starts.get(leg).unwrap_or(&given.end) };
                let left = self.delay_left(&unpacked.itinerary(self, route, number), report.start, due)?;
                self.fleet.classes[number as usize].kept.delay = left;
                self.features.add(Feature::Windows, left > 0.0);
            }
        }
        for &[kind, vehicle, delay] in self.problem.rows(Array::Delays) {
            let number = self.fleet.class_of(kind as u32, Some(vehicle as u32)) as usize;
            let class = &mut self.fleet.classes[number];
            match class.kept.departure {
                Some(_) => class.kept.delay += if class.kept.is_over { 0.0 } else { delay },
                None => class.shift[0] = class.shift[0].max(planned[number]).max(self.now) + delay,
            }
            self.features.add(Feature::Windows, true);
        }
        Ok(())
    }

    /// The least delay that holds a vehicle up `until` a time, and starts its next stop no sooner than it is `due`.
    fn delay_left(&mut self, itinerary: &Itinerary<'_>, until: f64, due: f64) -> Result<f64> {
        let (number, origin, now) = (itinerary.class, self.origin, self.now);
        let mut outcome = |delay: f64| {
            self.fleet.classes[number as usize].kept.delay = delay;
            let class = self.class(number);
            let (_, stops) = self.replay(itinerary, &self.timing(class))?;
            let next = stops.iter().rfind(|stop| stop.1 == class.kept.starts.len as usize).unwrap_or(&stops[0]);
            Ok((next.0, self.free_from(class, &stops)))
        };
        let (mut short, mut long) = (later(until - outcome(0.0)?.1, 0.0), f64::INFINITY);
        let mut trial = short;
        // One step is exact, unless traffic or a pause makes the way longer or shorter.
        for _ in 0..64 {
            let (next, _) = outcome(trial)?;
            if just_after(next.start, origin) < due {
                short = trial;
            } else if trial == short || next.start <= just_after(due, origin) {
                return Ok(trial);
            } else {
                long = trial;
            }
            trial = if long.is_finite() { (short + long) / 2.0 } else { trial + (due - later(next.arrival, now)) };
        }
        Ok(short)
    }

    /// When a vehicle has finished all that it has started, or now.
    fn free_from(&self, class: &Class<'_>, stops: &[Stop]) -> f64 {
        let started = (class.kept.starts.len + class.kept.break_starts.len) as usize;
        let past = stops.iter().filter(|(visit, _)| self.step(visit).is_some()).take(started);
        past.fold(self.now, |time, (visit, _)| later(time, visit.departure))
    }

    /// Adds the report of a class's delay to its stops, if it has one.
    pub(super) fn show_delay(&self, class: &Class<'_>, stops: &mut Buf<'a, Stop>) -> Result<()> {
        if class.kept.delay == 0.0 {
            return Ok(());
        }
        let report = Visit::at(VisitKind::Delay, 0, self.free_from(class, stops) + class.kept.delay);
        self.show_report((report, class.kept.starts.len as usize), &self.timing(class), stops)
    }

    /// Puts a report among the pauses of its leg, by its time.
    pub(super) fn show_report(
        &self,
        (report, leg): Stop,
        timing: &Timing<'_>,
        stops: &mut Buf<'a, Stop>,
    ) -> Result<()> {
        let is_earlier = |&(visit, own): &Stop| {
            let is_on_the_way = visit.kind.is_pause() || matches!(visit.kind, VisitKind::Delay | VisitKind::Position);
            let is_past = visit.start == visit.departure && visit.start <= report.start;
            own < leg || own == leg && is_on_the_way && (just_after(visit.start, self.origin) < report.start || is_past)
        };
        let place = 1 + stops[1..].iter().take_while(|stop| is_earlier(stop)).count();
        let (before, next) = (stops[place - 1].0, &mut stops[place].0);
        let time = sooner(later(report.start, before.departure), next.start);
        // Stated times leave the lateness on the way to look like waiting.
        let opens = next.kind.is_client().then(|| self.window_from(&self.task(next.index).windows, next.start));
        let waits = timing.is_past || opens.flatten().is_some_and(|window| window[0] >= next.start);
        next.arrival = if waits { later(next.arrival, time) } else { next.start };
        let Visit { distance, travel_time, .. } = before;
        stops.try_push((Visit { distance, travel_time, ..Visit::at(report.kind, 0, time) }, leg))?;
        stops[place..].rotate_right(1);
        Ok(())
    }
}
