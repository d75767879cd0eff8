//! Writes the vehicles' places and breakdowns into a plan that is under way.

use super::compiled::Rich;
use super::itinerary::{Stop, Unpacked};
use super::tasks::{NOBODY, Role};
use crate::error::Result;
use crate::model::routes::{HaltKind, NO_DEPOT, Route, Routes, Step};
use crate::model::stand_in::Part;
use crate::model::timetable::VisitKind;
use crate::workspace::Buf;

type Steps<'w> = Buf<'w, (Step, Option<f64>)>;

impl Rich<'_> {
    /// Appends the routes, which name their vehicles, to `updated` with their new halts. Then come routes for the
    /// vehicles that are away from their depot without one. `now` is as the caller counts time.
    pub(in crate::model) fn apply_states(&self, routes: &Routes<'_>, now: f64, updated: &mut Routes<'_>) -> Result<()> {
        for route in routes.iter() {
            self.apply_state(route, now, updated)?;
        }
        for class in self.fleet.classes.iter().filter(|class| !class.is_out_of_service) {
            let (vehicle_type, vehicle) = (class.vehicle_type, class.vehicle);
            let Some(number) = vehicle.filter(|&number| self.problem.has_place([vehicle_type, number])) else {
                continue;
            };
            let start = self.starts(class).find(|&start| self.problem.is_at([vehicle_type, number], start));
            if let Some(start) = start.or(self.starts(class).next())
                && routes.iter().all(|route| (route.vehicle_type, route.vehicle) != (vehicle_type, vehicle))
            {
                let end = self.ends(class, start).next().and_then(|end| self.depot_at(end));
                let route = Route::new(self.depot_at(start).unwrap_or(NO_DEPOT), end, &[]);
                self.apply_state(Route { vehicle_type, vehicle, ..route }, now, updated)?;
            }
        }
        Ok(())
    }

    fn apply_state(&self, route: Route<'_>, now: f64, updated: &mut Routes<'_>) -> Result<()> {
        let vehicle = [route.vehicle_type, route.vehicle.unwrap_or(0)];
        let class = self.fleet.class_of(route.vehicle_type, route.vehicle);
        let (is_broken, has_place) = (self.class(class).is_out_of_service, self.problem.has_place(vehicle));
        let plays = |part: Part, step: Step| matches!(step, Step::Client(client) if self.part_of(client) == Some(part));
        if !(is_broken || has_place) || route.steps().any(|(step, _)| plays(Part::Handover, step)) {
            return updated.push_route(route);
        }
        let stops = self.as_stated(route, class, &mut Unpacked::new(self.workspace)?)?;
        let is_planned = !(route.clients.is_empty() && route.times.is_empty());
        let started = stops.iter().take_while(|(visit, _)| is_planned && visit.start < now - self.origin).count();
        let (past, future) = stops.split_at(started);
        let is_home = past.is_empty() && self.problem.is_at(vehicle, self.node_of(route.start()));
        let is_over = future.is_empty() && route.end_depot.is_some() && route.stated_end().is_none_or(|end| end < now);
        if is_broken && past.is_empty() {
            return updated.push_route(Route { clients: &[], halts: &[], times: &[], locked: 0, ..route });
        } else if is_home || is_over {
            return updated.push_route(route);
        }

        // An earlier position gives way to the new one. A vehicle finishes what it is doing before it goes on.
        let as_step = |stop: &Stop| self.step(&stop.0).filter(|step| !plays(Part::Position, step.0));
        let ends = past.iter().filter(|stop| as_step(stop).is_some()).map(|(visit, _)| visit.departure + self.origin);
        let (time, mut steps) = (Some(ends.fold(now, f64::max)), self.workspace.with_capacity(2 * stops.len() + 1)?);
        steps
            .extend(past.iter().filter_map(as_step).chain(has_place.then_some((Step::Halt(HaltKind::Position), time))));
        // A new place says how far the vehicle has come, so a delay stays only beside the place that it came with.
        let is_same_time = route.steps().any(|(step, at)| plays(Part::Position, step) && at >= Some(now));
        let delay = route.steps().filter(|step| step.0 == Step::Halt(HaltKind::Delay)).last();
        steps.extend(delay.filter(|_| is_same_time && !is_broken));
        match is_broken {
            true => self.hand_over([past, future], route.end_depot.is_some(), time, &mut steps),
            false => steps.extend(future.iter().filter_map(as_step)),
        }
        let times = &[past.first().map_or(now, |(visit, _)| visit.start + self.origin)];
        let end_depot = route.end_depot.filter(|_| !is_broken);
        updated.push_steps(Route { times, end_depot, ..route }, &steps, self.workspace)
    }

    /// Adds a transfer for each order that has goods on board between a route's past and its future.
    fn hand_over(&self, [past, future]: [&[Stop]; 2], returns: bool, time: Option<f64>, steps: &mut Steps<'_>) {
        let is_on_trip = |stop: &&Stop| stop.0.kind != VisitKind::Reload;
        let client = |stop: &Stop| stop.0.kind.is_client().then_some(stop.0.index);
        let behind = past.iter().rev().take_while(is_on_trip).filter_map(client);
        let is_awaited = |&client: &u32| match self.task(client).role {
            Role::Delivery => behind.clone().any(|done| done == self.task(client).partner),
            _ => self.has_goods(client),
        };
        let is_collected = |&client: &u32| {
            returns
                && self.task(client).partner == NOBODY
                && self.orders.collected(client).iter().any(|&amount| amount > 0.0)
        };
        let awaited = future.iter().take_while(is_on_trip).filter_map(client).filter(is_awaited);
        for client in awaited.chain(behind.clone().filter(is_collected)) {
            let owner = self.stand_in(client).map_or(client, |stand_in| stand_in.client);
            steps.push((Step::Halt(HaltKind::Transfer(owner)), time));
        }
    }
}
