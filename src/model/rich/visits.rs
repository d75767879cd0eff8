//! Writes out a route's stops with their times and loads.

use smallvec::SmallVec;

use super::compiled::Rich;
use super::itinerary::{Itinerary, Timing, Unpacked};
use super::schedule::{Appointment, BreakLegs, Priced};
use super::tasks::Role;
use super::travel::{Leg, NOWHERE};
use crate::error::{Error, ErrorKind, Result};
use crate::model::limits;
use crate::model::routes::{Halt, HaltKind, NO_DEPOT, Route, Routes};
use crate::model::timetable::{Timetable, Visit, VisitKind};
use crate::workspace::Workspace;

impl Rich<'_> {
    /// Passes each stop to `visit` with its leg, and with its times relative to the origin. A route with no start or no
    /// end has those stops too, at the index [`NO_DEPOT`].
    pub(super) fn replay(
        &self,
        itinerary: &Itinerary<'_>,
        timing: &Timing<'_>,
        visit: &mut dyn FnMut(Visit, usize) -> Result<()>,
    ) -> Result<Priced> {
        // The strict pass first, so that a valid route gets the very times that the search priced.
        let strict = self.schedule::<BreakLegs>(itinerary, &Timing { is_lenient: false, ..*timing });
        let found = strict.or_else(|| self.schedule(itinerary, &Timing { is_lenient: true, ..*timing }));
        let (priced, break_legs) = found.ok_or(Error::new(ErrorKind::Internal, "a route has no schedule", []))?;
        let (class, time) = (self.class(itinerary.class), priced.departure);
        let depot = |node: u32| self.depot_at(node).unwrap_or(NO_DEPOT);
        let late = self.departures(itinerary, timing)[1];
        let mut last = Visit {
            kind: VisitKind::Start,
            index: depot(itinerary.start),
            arrival: time,
            start: time,
            departure: time,
            setup: 0.0,
            lateness: if time > super::time::with_tolerance(late, self.origin) { time - late } else { 0.0 },
            distance: 0.0,
            travel_time: 0.0,
            ride_time: 0.0,
        };
        visit(last, 0)?;
        let rests = class.breaks.of(&self.fleet.breaks);
        let mut breaks = rests.iter().zip(break_legs).enumerate().peekable();
        for index in 0..=itinerary.nodes.len() {
            let (from, to) = itinerary.leg(index);
            let leg = Some(self.travel.leg(&class.profile, from, to)).filter(|leg| !leg.is_forbidden());
            let leg = leg.unwrap_or(Leg { distance: f64::INFINITY, time: 0.0, charged: 0.0 });
            let (travel, before) = (leg.time * class.pace, last);
            let leaves = if self.is_diverted(itinerary, timing, index) { self.now } else { f64::NEG_INFINITY };
            let mut ahead = travel;
            let stop = |kind, index, arrival: f64, ahead: f64, asked: &Appointment| {
                let (start, _, lateness) = self.begin(asked, arrival);
                let share = if ahead > 0.0 { 1.0 - ahead / travel } else { 1.0 };
                let (distance, travel_time) =
                    (before.distance + share * leg.distance, before.travel_time + travel - ahead);
                let (departure, setup) = (start + (asked.setup + asked.service), asked.setup);
                Visit {
                    kind,
                    index,
                    arrival: arrival.min(start),
                    start,
                    departure,
                    setup,
                    lateness,
                    distance,
                    travel_time,
                    ride_time: 0.0,
                }
            };
            while let Some((rank, (rest, _))) = breaks.next_if(|&(_, (_, leg))| leg as usize == index) {
                let (asked, free) = (self.break_appointment(rest, timing, rank), last.departure.max(leaves));
                let driven = (self.begin(&asked, free).0 - free).clamp(0.0, ahead);
                ahead -= driven;
                last = stop(VisitKind::Break, rank as u32, free + driven, ahead, &asked);
                visit(last, index)?;
            }
            let (kind, number) = match (index == itinerary.nodes.len(), self.is_client(to)) {
                (true, _) => (VisitKind::End, depot(to)),
                (_, false) => (VisitKind::Reload, depot(to)),
                _ if self.task(to).role == Role::Pickup => (VisitKind::Pickup, to),
                _ if self.task(to).role == Role::Delivery => (VisitKind::Delivery, to),
                _ => (VisitKind::Client, to),
            };
            let asked = self.appointment(itinerary, timing, index);
            last = stop(kind, number, last.departure.max(leaves) + ahead, 0.0, &asked);
            visit(last, index)?;
        }
        Ok(priced)
    }

    /// Appends a route's stops to a timetable, and passes each to `seen` as [`Self::replay`] does.
    pub(super) fn tabulate(
        &self,
        itinerary: &Itinerary<'_>,
        timing: &Timing<'_>,
        timetable: &mut Timetable,
        seen: &mut dyn FnMut(Visit, usize) -> Result<()>,
    ) -> Result<Priced> {
        let mut load = SmallVec::<[f64; limits::LOAD_DIMENSIONS]>::from_elem(0.0, self.orders.dimensions);
        let priced = self.replay(itinerary, timing, &mut |visit, leg| {
            seen(visit, leg)?;
            if visit.kind.is_client() {
                let changes = self.orders.collected(visit.index).iter().zip(self.orders.delivered(visit.index));
                for (load, (collected, delivered)) in load.iter_mut().zip(changes) {
                    let (before, change) = (*load, collected - delivered);
                    // What is left of fractions that cancel is noise.
                    *load = Some(before + change).filter(|&left| left.abs() > 1e-12 * before).unwrap_or(0.0);
                }
            } else if matches!(visit.kind, VisitKind::Start | VisitKind::Reload) {
                let rest = &itinerary.nodes[leg + usize::from(visit.kind == VisitKind::Reload)..];
                let trip = self.trips(rest).next().unwrap_or(&[]);
                for (dimension, load) in load.iter_mut().enumerate() {
                    *load = self.loads(trip, dimension).next().unwrap_or(0.0);
                }
            }
            let [arrival, start, departure] = [visit.arrival, visit.start, visit.departure].map(|t| t + self.origin);
            if visit.index == NO_DEPOT {
                Ok(())
            } else {
                timetable.push(Visit { arrival, start, departure, ..visit }, &load)
            }
        })?;
        timetable.end_route()?;
        Ok(priced)
    }

    /// The stops of any routes, valid or not.
    pub fn timetable(&self, routes: &Routes<'_>, workspace: &Workspace, timetable: &mut Timetable) -> Result<()> {
        timetable.reset(self.orders.dimensions, routes.order().len() + 2 * routes.len())?;
        let mut unpacked = Unpacked::new(workspace)?;
        for route in routes.iter() {
            unpacked.fill(self, route)?;
            let itinerary = unpacked.itinerary(self, route, self.fleet.class_of(route.vehicle_type, route.vehicle));
            self.tabulate(&itinerary, &unpacked.timing(), timetable, &mut |_, _| Ok(()))?;
        }
        Ok(())
    }

    /// Appends an itinerary to `routes` as a caller sees it, with its vehicle, halts and times.
    pub fn push_route(
        &self,
        itinerary: &Itinerary<'_>,
        vehicle: u32,
        routes: &mut Routes<'_>,
        workspace: &Workspace,
    ) -> Result<()> {
        let class = self.class(itinerary.class);
        let stops = itinerary.nodes.len() + class.breaks.len as usize + 1;
        let mut clients = workspace.with_capacity(stops)?;
        let (mut halts, mut times) = (workspace.with_capacity(stops)?, workspace.with_capacity(stops)?);
        self.replay(itinerary, &self.timing(class), &mut |visit, _| {
            let position = clients.len() as u32;
            match visit.kind {
                VisitKind::End => return Ok(()),
                VisitKind::Start => {}
                VisitKind::Reload => halts.push(Halt::new(position, HaltKind::Reload(visit.index))),
                VisitKind::Break => halts.push(Halt::new(position, HaltKind::Break)),
                _ => clients.push(visit.index),
            }
            times.push(visit.start + self.origin);
            Ok(())
        })?;
        let start = self.depot_at(itinerary.start).unwrap_or(NO_DEPOT);
        let end = Some(itinerary.end).filter(|&end| end != NOWHERE).and_then(|end| self.depot_at(end));
        let (vehicle_type, vehicle) = (class.vehicle_type, Some(vehicle));
        routes.push_route(Route {
            vehicle_type,
            vehicle,
            halts: &halts,
            times: &times,
            ..Route::new(start, end, &clients)
        })
    }
}
