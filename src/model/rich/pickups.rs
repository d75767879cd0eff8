//! Picks shipments up late rather than have them wait on board, where that costs nothing.

use super::compiled::Rich;
use super::itinerary::{Itinerary, Stop, Timing};
use super::time::{later, sooner, with_tolerance};
use crate::error::Result;
use crate::model::features::Feature;
use crate::model::timetable::VisitKind;
use crate::workspace::Buf;

impl Rich<'_> {
    /// Raises the floors of the pickups as far as leaves each stop in its window, and as it is whenever the last shipment
    /// on board is delivered. No delivery moves further than its pickup. Returns whether any pickup moves.
    pub(super) fn delay_pickups(
        &self,
        itinerary: &Itinerary<'_>,
        timing: &Timing<'_>,
        stops: &[Stop],
        floors: &mut Buf<'_, f64>,
    ) -> Result<bool> {
        let (class, nodes) = (self.class(itinerary.class), itinerary.nodes);
        let (mut latest, mut places) =
            (self.workspace.with_capacity(stops.len())?, self.workspace.filled(nodes.len(), 0)?);
        let mut on_board = 0;
        for (place, &(visit, leg)) in stops.iter().enumerate() {
            on_board += i32::from(visit.kind == VisitKind::Pickup) - i32::from(visit.kind == VisitKind::Delivery);
            let windows = match visit.kind {
                _ if on_board <= 0 || leg < timing.starts.len() || visit.lateness > 0.0 => None,
                VisitKind::Break => Some(class.breaks.of(&self.fleet.breaks)[visit.index as usize].windows),
                kind => kind.is_client().then(|| self.task(visit.index).windows),
            };
            let close = windows.and_then(|windows| self.window_from(&windows, visit.start)).map(|window| window[1]);
            let mut close = close.unwrap_or(if visit.kind == VisitKind::Rest { f64::INFINITY } else { visit.start });
            match visit.kind {
                VisitKind::Pickup => places[leg] = place,
                VisitKind::Client => close = sooner(close, visit.start - self.overrun(&visit)),
                _ => {}
            }
            latest.push(later(close, visit.start));
        }
        for _ in 0..stops.len() {
            for place in (0..stops.len() - 1).rev() {
                let [(visit, _), (next, leg)] = [stops[place], stops[place + 1]];
                let mut leaves = latest[place + 1] - (next.arrival - visit.departure);
                if self.has(Feature::Traffic)
                    && visit.kind.is_client()
                    && next.kind.is_client()
                    && next.distance.is_finite()
                {
                    let (from, to) = itinerary.leg(leg);
                    leaves = self.timed_leg(class, from, to).latest_departure(latest[place + 1], &mut 0);
                }
                latest[place] = later(visit.start, sooner(latest[place], leaves - (visit.departure - visit.start)));
            }
            let mut is_settled = true;
            for (place, (visit, leg)) in stops.iter().enumerate().filter(|(_, stop)| stop.0.kind == VisitKind::Delivery)
            {
                let pickup = places.get(self.ride(nodes, *leg).from).copied().unwrap_or(0);
                let most = visit.start + (latest[pickup] - stops[pickup].0.start);
                is_settled &= latest[place] <= with_tolerance(most, self.origin);
                latest[place] = sooner(latest[place], most);
            }
            if is_settled {
                break;
            }
        }
        let pickups = stops.iter().zip(latest.iter()).filter(|(stop, _)| stop.0.kind == VisitKind::Pickup);
        let moved = pickups.filter(|&(stop, &latest)| latest > with_tolerance(stop.0.start, self.origin));
        floors.ensure(nodes.len())?;
        floors.resize(nodes.len(), f64::NEG_INFINITY);
        Ok(moved.map(|(stop, &latest)| floors[stop.1] = latest).count() > 0)
    }

    /// Whether `delayed` ends as soon, has no shipment on board for longer, and passes no rule's limit by more.
    pub(super) fn shortens_rides(&self, stops: &[Stop], delayed: &[Stop]) -> bool {
        let is_kept = |stop: &&Stop| stop.0.kind.is_client() || stop.0.kind == VisitKind::End;
        stops.iter().filter(is_kept).zip(delayed.iter().filter(is_kept)).all(|((before, _), (after, _))| {
            let most = match before.kind {
                VisitKind::End => before.start,
                VisitKind::Client => after.start - self.overrun(after) + later(self.overrun(before), 0.0),
                _ => after.start - after.ride_time + before.ride_time,
            };
            after.start <= with_tolerance(most, self.origin)
        })
    }
}
