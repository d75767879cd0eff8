//! Writes out a route's stops with their times and loads.

use smallvec::SmallVec;

use super::compiled::Rich;
use super::dual::Dual;
use super::itinerary::{Itinerary, Stop, Timing, Unpacked};
use super::pass::{Event, NO_EVENT, Pass, Priced};
use super::rules::Rides;
use super::time::{is_lower, with_tolerance};
use super::travel::NOWHERE;
use crate::error::{Error, ErrorKind, Result};
use crate::model::features::Feature;
use crate::model::limits;
use crate::model::routes::{HaltKind, NO_DEPOT, Route, Routes, Step};
use crate::model::stand_in::Part;
use crate::model::timetable::{Timetable, Visit, VisitKind};
use crate::workspace::{Buf, Workspace};

const NO_SCHEDULE: &str = "a route has no schedule";

impl<'a> Rich<'a> {
    /// A route's totals and its stops, with their times relative to the origin. A route with no start or no end has
    /// those stops too, at the index [`NO_DEPOT`].
    pub(super) fn replay(&self, itinerary: &Itinerary<'_>, timing: &Timing<'_>) -> Result<(Priced, Buf<'a, Stop>)> {
        let (mut rides, no_schedule) = (Rides::default(), || Error::new(ErrorKind::Internal, NO_SCHEDULE, []));
        // The strict pass first, so that a valid route gets the very price that the search gave it.
        let mut timing = Timing { is_lenient: false, wants_shortest: true, ..*timing };
        let has_rides = self.has(Feature::RideTimes);
        let mut found = has_rides.then(|| self.schedule_rides(itinerary, &timing, &mut rides)).flatten();
        let mut floors = self.workspace.copied(if found.is_some() { &rides.chosen[..] } else { &[] })?;
        timing.break_legs = if found.is_some() { &rides.break_legs } else { timing.break_legs };
        found = found.or_else(|| self.schedule(itinerary, &timing, None));
        timing.is_lenient = found.is_none();
        let priced = found.or_else(|| self.schedule(itinerary, &timing, None)).ok_or_else(no_schedule)?;
        let mut way = self.way(itinerary, &timing, priced.departure, &floors)?;
        if way.is_none() {
            way = self.way(itinerary, &Timing { is_lenient: true, ..timing }, priced.departure, &floors)?;
        }
        let (cost, mut stops) = way.ok_or_else(no_schedule)?;
        if self.has(Feature::Shipments)
            && self.delay_pickups(itinerary, &timing, &stops, &mut floors)?
            && let Some((new_cost, delayed)) = self.way(itinerary, &timing, priced.departure, &floors)?
            && !is_lower(&cost, &new_cost)
            && self.shortens_rides(&stops, &delayed)
        {
            stops = delayed;
        }
        Ok((priced, stops))
    }

    /// The stops from one departure, after their faults and their cost.
    pub(super) fn way(
        &self,
        itinerary: &Itinerary<'_>,
        timing: &Timing<'_>,
        departure: f64,
        floors: &[f64],
    ) -> Result<Option<([f64; 2], Buf<'a, Stop>)>> {
        let (mut events, mut logged) = (self.workspace.with_capacity(itinerary.nodes.len() + 1)?, Ok(()));
        let log = &mut |event: Event| {
            logged = logged.and_then(|()| events.try_push(event));
            events.len() as u32 - 1
        };
        let ran =
            Pass { floors, log: Some(log), ..Pass::new(self, itinerary, timing, departure) }.run::<Dual>(f64::INFINITY);
        logged?;
        let Some((label, sums)) = ran else { return Ok(None) };
        let late = self.departures(itinerary, timing)[1];
        let mut start = Visit::at(VisitKind::Start, self.depot_at(itinerary.start).unwrap_or(NO_DEPOT), departure);
        start.lateness = if departure > with_tolerance(late, self.origin) { departure - late } else { 0.0 };
        let (mut stops, mut event) = (self.workspace.with_capacity(events.len() + 1)?, label.event);
        while event != NO_EVENT {
            let Event { before, leg, visit, .. } = events[event as usize];
            stops.push((visit, leg as usize));
            event = before;
        }
        stops.push((start, 0));
        stops.reverse();
        self.time_rides(itinerary.nodes, &mut stops)?;
        let priced = self.dual_totals(self.class(itinerary.class), sums, &label, departure);
        let is_long = priced.travel_time > self.class(itinerary.class).max_travel_time * (1.0 + limits::TOLERANCE);
        Ok(Some(([label.fault + f64::from(is_long), priced.cost], stops)))
    }

    /// Appends a route's stops and its `reports` to a timetable, and returns them as [`Self::replay`] does.
    pub(super) fn tabulate(
        &self,
        itinerary: &Itinerary<'_>,
        timing: &Timing<'_>,
        reports: &[Stop],
        timetable: &mut Timetable,
    ) -> Result<(Priced, Buf<'a, Stop>)> {
        let mut load = SmallVec::<[f64; limits::LOAD_DIMENSIONS]>::from_elem(0.0, self.orders.dimensions);
        let (priced, mut stops) = self.replay(itinerary, timing)?;
        reports.iter().try_for_each(|&report| self.show_report(report, timing, &mut stops))?;
        for &(visit, leg) in stops.iter() {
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
            if visit.index != NO_DEPOT {
                timetable.push(
                    Visit { arrival, start, departure, lateness: self.lateness(itinerary, &visit), ..visit },
                    &load,
                )?;
            }
        }
        timetable.end_route()?;
        Ok((priced, stops))
    }

    /// The stops of any routes, valid or not.
    pub fn timetable(&self, routes: &Routes<'_>, workspace: &Workspace, timetable: &mut Timetable) -> Result<()> {
        timetable.reset(self.orders.dimensions, routes.order().len() + 2 * routes.len())?;
        let mut unpacked = Unpacked::new(workspace)?;
        for route in routes.iter() {
            unpacked.fill(self, route)?;
            let itinerary = unpacked.itinerary(self, route, self.fleet.class_of(route.vehicle_type, route.vehicle));
            self.tabulate(&itinerary, &unpacked.timing(), &unpacked.reports, timetable)?;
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
        let (_, mut stops) = self.replay(itinerary, &self.timing(class))?;
        self.show_delay(class, &mut stops)?;
        let steps = workspace.collect(stops.iter().filter_map(|(visit, _)| self.step(visit)))?;
        let start = self.depot_at(itinerary.start).unwrap_or(NO_DEPOT);
        let end = Some(itinerary.end).filter(|&end| end != NOWHERE).and_then(|end| self.depot_at(end));
        let (vehicle_type, vehicle, times) = (class.vehicle_type, Some(vehicle), &[stops[0].0.start + self.origin]);
        let route = Route { vehicle_type, vehicle, times, ..Route::new(start, end, &[]) };
        // No stop would show how late a vehicle is that has only the way home left.
        let is_placed = itinerary
            .nodes
            .last()
            .is_some_and(|&last| self.is_client(last) && self.part_of(last) == Some(Part::Position));
        let is_delayed = class.kept.delay > 0.0 && class.kept.starts.len as usize == itinerary.nodes.len();
        let ends = (end.is_some() && (is_placed || is_delayed)).then(|| stops[stops.len() - 1].0.start + self.origin);
        routes.push_steps_until(route, &steps, ends, workspace)
    }

    /// A visit as a step of a route with its time, if routes list that kind.
    pub(super) fn step(&self, visit: &Visit) -> Option<(Step, Option<f64>)> {
        let step = match visit.kind {
            VisitKind::Reload => Step::Halt(HaltKind::Reload(visit.index)),
            VisitKind::Break => Step::Halt(HaltKind::Break),
            VisitKind::Delay => Step::Halt(HaltKind::Delay),
            kind => kind.is_client().then_some(Step::Client(visit.index))?,
        };
        Some((step, Some(visit.start + self.origin)))
    }
}
