//! What the times that a plan states for the future say: that a stop is put off, or that the plan is not for these orders.

use std::ops::Range;

use super::compiled::Rich;
use super::itinerary::{Itinerary, Stop, Timing, Unpacked};
use super::time::{just_after, later};
use super::travel::NOWHERE;
use crate::error::{Arg, Error, ErrorKind, Result};
use crate::model::features::Feature;
use crate::model::routes::{Route, Routes};
use crate::model::timetable::VisitKind;
use crate::workspace::Buf;

/// A plan is refused if at least this many of the stops still to come, and this share of them, can't be at their times.
const MISFITS: usize = 3;
const MISFIT_SHARE: f64 = 0.15;

impl<'a> Rich<'a> {
    /// A route's stops at the times that it states, even where the model would have taken longer.
    pub(super) fn as_stated(&self, route: Route<'_>, class: u32, unpacked: &mut Unpacked<'_>) -> Result<Buf<'a, Stop>> {
        unpacked.fill(self, route)?;
        let timing = Timing { is_past: true, next: NOWHERE, ..unpacked.timing() };
        Ok(self.replay(&unpacked.itinerary(self, route, class), &timing)?.1)
    }

    /// Refuses a plan whose clients have plainly been renumbered since it was made: its stops are before their windows,
    /// or follow each other in less than half the time that the way takes.
    pub(super) fn require_fresh(&self, routes: &Routes<'_>, now: f64) -> Result<()> {
        let (mut unpacked, mut stops, mut misfits, mut first) = (Unpacked::new(self.workspace)?, 0, 0, None);
        for (index, route) in routes.iter().enumerate() {
            unpacked.fill(self, route)?;
            let (class, nodes, starts) =
                (self.class(self.start_classes[index]), &unpacked.nodes, unpacked.timing().starts);
            for place in (0..starts.len()).filter(|&place| starts[place] >= now && self.is_client(nodes[place])) {
                let is_hasty = place.checked_sub(1).is_some_and(|before| {
                    let way = self.timed_leg(class, nodes[before], nodes[place]).fastest();
                    starts[before] >= now && starts[place] + self.rounding(starts[place]) - starts[before] < way / 2.0
                });
                stops += 1;
                if is_hasty || starts[place] + self.rounding(starts[place]) < self.task(nodes[place]).windows.early {
                    (misfits, first) = (misfits + 1, first.or(Some((index, nodes[place]))));
                }
            }
        }
        let Some((route, client)) =
            first.filter(|_| misfits >= MISFITS && misfits as f64 >= MISFIT_SHARE * stops as f64)
        else {
            return Ok(());
        };
        let text = "the plan to start from seems to be for other orders: {} of its {} stops to come can't be at their times, such as client {} on {}; \
                    if orders were added or removed, renumber its clients or give the orders ids, and if windows or travel times have changed, plan anew";
        let args = [Arg::Count(misfits), Arg::Count(stops), Arg::Client(client as usize), Arg::Route(route)];
        Err(Error::new(ErrorKind::BadRoutes, text, args))
    }

    /// By how much a stated time may be off for having been rounded: a minute, where times are seconds of a day.
    fn rounding(&self, time: f64) -> f64 {
        (1e-3 * time.abs()).min(60.0) + (just_after(time, self.origin) - time)
    }

    /// Nothing starts before its stated time, where that is later than both the stop before it and the model's own choice
    /// would make it. The other times to come are only what the plan expected, and bind nothing.
    pub(super) fn put_off(&mut self, routes: &Routes<'_>, now: f64) -> Result<()> {
        let mut unpacked = Unpacked::new(self.workspace)?;
        for (index, route) in routes.iter().enumerate().filter(|(_, it)| !it.times.is_empty() && !it.clients.is_empty())
        {
            let class = self.start_classes[index];
            let stated = self.as_stated(route, class, &mut unpacked)?;
            let (given, itinerary) = (unpacked.timing(), unpacked.itinerary(self, route, class));
            let past = |times: &[f64]| times.iter().take_while(|&&time| time < now).count();
            let timing = Timing {
                departure: given.departure.filter(|&time| time < now),
                starts: &given.starts[..past(given.starts)],
                break_starts: &given.break_starts[..past(given.break_starts)],
                end: f64::NEG_INFINITY,
                is_past: true,
                ..given
            };
            let (_, own) = self.replay(&itinerary, &timing)?;
            let departure = stated[0].0.start;
            if departure >= now && departure > just_after(own[0].0.start, self.origin) {
                let shift = &mut self.fleet.classes[class as usize].shift;
                shift[0] = later(shift[0], departure);
            }
            for (&(before, _), &(visit, leg)) in stated.iter().zip(&stated[1..]).filter(|(_, stop)| stop.0.start >= now)
            {
                let is_same = |other: &&Stop| (other.0.kind, other.0.index, other.1) == (visit.kind, visit.index, leg);
                let ready = match visit.kind {
                    VisitKind::Break if !given.break_starts.is_empty() => before.departure,
                    VisitKind::Reload => visit.arrival,
                    kind if kind.is_client() => self
                        .window_from(&self.task(visit.index).windows, visit.arrival)
                        .map_or(visit.arrival, |window| later(window[0], visit.arrival)),
                    _ => continue,
                };
                // After a report, a later time is the vehicle's own lateness.
                if unpacked.reports.iter().any(|report| report.1 == leg)
                    || own
                        .iter()
                        .find(is_same)
                        .is_none_or(|own| visit.start <= just_after(later(ready, own.0.start), self.origin))
                {
                    continue;
                }
                match visit.kind {
                    VisitKind::Break => self.put_off_break(class, visit.index as usize, visit.start)?,
                    VisitKind::Reload => self.put_off_reload(&itinerary, timing.starts.len()..leg, visit.start),
                    _ => self.put_off_client(visit.index, visit.start)?,
                }
            }
        }
        Ok(())
    }

    fn put_off_break(&mut self, class: u32, rank: usize, time: f64) -> Result<()> {
        let place = self.own_breaks(class)? + rank;
        let rest = &mut self.fleet.breaks[place];
        rest.not_before = time;
        rest.windows.set_late(later(rest.windows.late, time), &mut self.windows);
        Ok(())
    }

    /// `before` are the places of the stops that are still to come before it. The vehicle's next reload waits whatever
    /// it loads. For a further one, the goods of its trip wait.
    fn put_off_reload(&mut self, itinerary: &Itinerary<'_>, before: Range<usize>, time: f64) {
        let trip = self.trips(&itinerary.nodes[before.end + 1..]).next().unwrap_or(&[]);
        let is_next = itinerary.nodes.get(before).is_none_or(|nodes| nodes.iter().all(|&node| self.is_client(node)));
        let class = &mut self.fleet.classes[itinerary.class as usize];
        if is_next {
            class.kept.reloads_from = time;
        } else {
            for &client in trip {
                let release = &mut self.orders.tasks[client as usize].release;
                *release = later(*release, time + class.reload_time);
            }
        }
    }

    fn put_off_client(&mut self, client: u32, time: f64) -> Result<()> {
        self.note_due_times()?;
        let task = &mut self.orders.tasks[client as usize];
        let late = task.windows.late;
        task.windows.open_from(time, &mut self.windows);
        if task.lateness_cost.is_finite() {
            task.windows.set_late(late, &mut self.windows);
        }
        self.features.add(Feature::Windows, true);
        Ok(())
    }
}
