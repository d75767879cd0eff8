//! Prices the routes of a rich problem, and names each rule that they break.

use super::compiled::Rich;
use super::itinerary::{Itinerary, Timing, Unpacked};
use super::pass::Priced;
use super::rules::{Checked, Place, Sink};
use super::tasks::{NOBODY, Role};
use super::travel::NOWHERE;
use super::vehicles::End;
use crate::error::{Arg, Message, Result};
use crate::model::limits::TOLERANCE;
use crate::model::records::Terminal;
use crate::model::routes::{Route, Routes};
use crate::model::timetable::{Timetable, Visit, VisitKind};
use crate::model::violation::{Price, Violation, ViolationKind};
use crate::sort::Sort;
use crate::workspace::{Buf, Workspace};

impl Rich<'_> {
    /// Fills `timetable`, and passes each route's price to `priced` and each broken rule to `broken`. Returns the cost,
    /// with the prizes of the clients left out. The routes must name known clients, depots and types.
    ///
    /// `is_own` says that the routes are the search's, whose times follow from what has happened.
    pub fn check(
        &self,
        (routes, is_own): (&Routes<'_>, bool),
        workspace: &Workspace,
        timetable: &mut Timetable,
        priced: &mut dyn FnMut(Price),
        broken: &mut dyn FnMut(Violation) -> Result<()>,
    ) -> Result<f64> {
        timetable.reset(self.orders.dimensions, routes.order().len() + 2 * routes.len())?;
        let (mut unpacked, mut cost) = (Unpacked::new(workspace)?, 0.0);
        let mut places: Buf<'_, Place> = workspace.filled(self.clients, None)?;
        for (index, route) in routes.iter().enumerate() {
            let report: Sink<'_> = &mut |kind, message| broken(Violation { kind, route: Some(index), message });
            unpacked.fill(self, route)?;
            let class = self.fleet.class_of(route.vehicle_type, route.vehicle);
            let (itinerary, name) = (unpacked.itinerary(self, route, class), Arg::Route(index));
            let numbered =
                self.trips(itinerary.nodes).zip(0..).flat_map(|(trip, number)| trip.iter().map(move |&c| (c, number)));
            for ((client, trip), place) in numbered.zip(0..) {
                if places[client as usize].replace([index as u32, trip, place]).is_some() {
                    let message = Message::new("{} visits client {} again", [name, Arg::Client(client as usize)]);
                    report(ViolationKind::RepeatedClient, message)?;
                }
            }
            let timing = if is_own { self.timing(self.class(class)) } else { unpacked.timing() };
            self.check_stops(name, &itinerary, report)?;
            let ((totals, stops), mut breaks) = (self.tabulate(&itinerary, &timing, &unpacked.reports, timetable)?, 0);
            for &(visit, leg) in stops.iter() {
                breaks += usize::from(visit.kind == VisitKind::Break);
                self.check_visit(name, &itinerary, &timing, (visit, leg, breaks), report)?;
            }
            let stated = unpacked.break_legs.len();
            if stated != 0 && stated != breaks {
                let args = [name, Arg::Count(stated), Arg::Count(breaks)];
                report(ViolationKind::Break, Message::new("{} takes {} breaks; it owes {}", args))?;
            }
            let checked = Checked { name, itinerary, timing, stops: &stops };
            self.rules().try_for_each(|rule| rule.check_route(self, &checked, report))?;
            let load = self.check_loads(name, &itinerary, report)?;
            self.check_limits(name, (route, &itinerary), &totals, report)?;
            let Priced { distance, duration, .. } = totals;
            let price =
                Price { cost: if route.clients.is_empty() { 0.0 } else { totals.cost }, distance, load, duration };
            cost += price.cost;
            priced(price);
        }
        let report: Sink<'_> = &mut |kind, message| broken(Violation { kind, route: None, message });
        self.check_fleet(routes, workspace, report)?;
        self.check_orders(&places, report)?;
        self.rules().try_for_each(|rule| rule.check_plan(self, &places, report))?;
        let left_out = self.orders.tasks.iter().zip(places.iter()).filter(|(_, place)| place.is_none());
        Ok(left_out.fold(cost, |cost, (task, _)| cost + task.prize))
    }

    /// Its depots, its arcs, whom it may serve, and in what order.
    fn check_stops(&self, name: Arg, itinerary: &Itinerary<'_>, report: Sink<'_>) -> Result<()> {
        let class = self.class(itinerary.class);
        let depot = |node: u32| Arg::Depot((node as usize).wrapping_sub(self.clients));
        let start = match (class.start, itinerary.start) {
            (Terminal::None, NOWHERE) => None,
            (Terminal::None, node) => {
                Some(Message::new("{} leaves depot {}, but its vehicle has no start", [name, depot(node)]))
            }
            (_, NOWHERE) => Some(Message::new("{} does not leave a depot", [name])),
            (Terminal::Depot(own), node) if self.node_of(Some(own)) != node => {
                let args = [name, depot(node), Arg::Depot(own as usize)];
                Some(Message::new("{} leaves depot {}, but its vehicle starts at depot {}", args))
            }
            _ => None,
        };
        start.map_or(Ok(()), |message| report(ViolationKind::RouteStart, message))?;
        let own = self.ends(class, itinerary.start).next().unwrap_or(NOWHERE);
        let end = match (class.end, itinerary.end) {
            (End::Any, node) if node != NOWHERE => None,
            (_, node) if node == own || node == NOWHERE && class.is_out_of_service => None,
            (_, NOWHERE) => Some(Message::new("{} does not end at a depot", [name])),
            (_, node) if own == NOWHERE => {
                Some(Message::new("{} ends at depot {}, but it is open", [name, depot(node)]))
            }
            (_, node) => {
                Some(Message::new("{} must end at depot {}, but ends at depot {}", [name, depot(own), depot(node)]))
            }
        };
        end.map_or(Ok(()), |message| report(ViolationKind::RouteEnd, message))?;

        for (from, to) in (0..=itinerary.nodes.len()).map(|leg| itinerary.leg(leg)) {
            if self.travel.leg(&class.profile, from, to).is_forbidden() {
                let [from, to] = [from, to].map(|node| Arg::node(node as usize, self.clients));
                let text = "{} uses the forbidden arc from {} {} to {} {}";
                report(ViolationKind::ForbiddenArc, Message::new(text, [name, from.0, from.1, to.0, to.1]))?;
            }
        }
        let reloads = class.reload_depots.of(&self.fleet.reload_depots);
        for &node in itinerary.nodes {
            let args = [name, Arg::node(node as usize, self.clients).1];
            if !self.is_client(node) {
                if !reloads.contains(&(node - self.clients as u32)) {
                    report(
                        ViolationKind::Reload,
                        Message::new("{} reloads at depot {}, where its vehicle may not", args),
                    )?;
                }
            } else if !self.fleet.permits(class.vehicle_type, node) {
                let text = "{} serves client {}, for which its vehicle lacks a skill or is not allowed";
                report(ViolationKind::Skills, Message::new(text, args))?;
            } else if !self.may_serve(itinerary.class, node) {
                report(
                    ViolationKind::Pin,
                    Message::new("{} serves client {}, which is pinned to another vehicle", args),
                )?;
            }
        }
        let misplaced = self.trips(itinerary.nodes).filter_map(|trip| self.misplaced_backhaul(trip));
        for client in misplaced {
            let text = "{} serves client {} out of turn: a trip makes one or more deliveries, and then its pickups";
            report(ViolationKind::Backhaul, Message::new(text, [name, Arg::Client(client as usize)]))?;
        }
        Ok(())
    }

    fn check_visit(
        &self,
        name: Arg,
        itinerary: &Itinerary<'_>,
        timing: &Timing<'_>,
        (visit, leg, breaks): (Visit, usize, usize),
        report: Sink<'_>,
    ) -> Result<()> {
        let (index, class) = (visit.index as usize, self.class(itinerary.class));
        let is_past = timing.is_past
            && match visit.kind {
                VisitKind::Break => breaks <= timing.break_starts.len(),
                VisitKind::Start => false,
                _ => leg < timing.starts.len(),
            };
        if visit.kind == VisitKind::Break && !is_past {
            let rest = &class.breaks.of(&self.fleet.breaks)[index];
            if !self.may_rest(itinerary.nodes, leg, rest) {
                let args = [name, Arg::Index(index)];
                report(ViolationKind::Break, Message::new("{} has too much on board during its break {}", args))?;
            }
        }
        if visit.lateness == 0.0
            || is_past
            || visit.kind.is_client() && self.task(visit.index).lateness_cost.is_finite()
        {
            return Ok(());
        }
        let [start, close] = [visit.start, visit.start - visit.lateness].map(|time| Arg::Time(time + self.origin));
        let late = Arg::Duration(visit.lateness);
        let (kind, text, place) = match visit.kind {
            VisitKind::End => {
                let text = "{} ends at {}, {} late; its shift or its depot closes at {}";
                return report(ViolationKind::Shift, Message::new(text, [name, start, late, close]));
            }
            VisitKind::Start if itinerary.start == NOWHERE => {
                return report(ViolationKind::Shift, Message::new("{} sets out late by {}", [name, late]));
            }
            VisitKind::Start => {
                (ViolationKind::Shift, "{} leaves depot {} at {}, {} late; it closes at {}", Arg::Depot(index))
            }
            VisitKind::Reload => {
                (ViolationKind::Window, "{} reloads at depot {} at {}, {} late; it closes at {}", Arg::Depot(index))
            }
            VisitKind::Break => (
                ViolationKind::Break,
                "{} takes its break {} at {}, {} late; its window closes at {}",
                Arg::Index(index),
            ),
            _ => (
                ViolationKind::Window,
                "{} reaches client {} at {}, {} late; its window closes at {}",
                Arg::Client(index),
            ),
        };
        report(kind, Message::new(text, [name, place, start, late, close]))
    }

    /// Returns the highest load in the first dimension.
    fn check_loads(&self, name: Arg, itinerary: &Itinerary<'_>, report: Sink<'_>) -> Result<f64> {
        let (class, dimensions, mut first) = (self.class(itinerary.class), self.orders.dimensions, 0.0);
        for (dimension, &limit) in self.load_limits(class).iter().enumerate() {
            let peak = self.trips(itinerary.nodes).map(|trip| self.peak_load(trip, dimension)).fold(0.0, f64::max);
            first = if dimension == 0 { peak } else { first };
            if peak > limit {
                let capacity = Arg::Number(self.fleet.capacities[class.vehicle_type as usize * dimensions + dimension]);
                let message = match dimensions {
                    1 => Message::new("{} loads {}; the capacity is {}", [name, Arg::Number(peak), capacity]),
                    _ => Message::new(
                        "{} loads {} in dimension {}; the capacity is {}",
                        [name, Arg::Number(peak), Arg::Dimension(dimension), capacity],
                    ),
                };
                report(ViolationKind::Capacity, message)?;
            }
        }
        Ok(first)
    }

    fn check_limits(
        &self,
        name: Arg,
        (route, itinerary): (Route<'_>, &Itinerary<'_>),
        totals: &Priced,
        report: Sink<'_>,
    ) -> Result<()> {
        if route.clients.is_empty() {
            return report(ViolationKind::EmptyRoute, Message::new("{} is empty", [name]));
        }
        let (class, stops) = (self.class(itinerary.class), route.clients.len());
        let trips = (itinerary.nodes.len() - stops + 1) as f64;
        use ViolationKind::*;
        for (kind, text, amount, limit) in [
            (Duration, "{} takes {}; the limit on duration is {}", totals.duration, class.max_duration),
            (Distance, "{} is {} long; the limit on distance is {}", totals.distance, class.max_distance),
            (TravelTime, "{} drives for {}; the limit on travel time is {}", totals.travel_time, class.max_travel_time),
            (Stops, "{} has {} stops; the limit is {}", stops as f64, class.max_stops.into()),
            (Trips, "{} makes {} trips; the limit is {}", trips, class.max_trips.into()),
        ] {
            if amount.is_finite() && amount > limit * (1.0 + TOLERANCE) {
                let unit = match kind {
                    Duration | TravelTime => Arg::Duration,
                    Distance => Arg::Distance,
                    _ => Arg::Number,
                };
                report(kind, Message::new(text, [name, unit(amount), unit(limit)]))?;
            }
        }
        Ok(())
    }

    fn check_fleet(&self, routes: &Routes<'_>, workspace: &Workspace, report: Sink<'_>) -> Result<()> {
        let used = routes.iter().enumerate().filter(|(_, route)| !route.clients.is_empty());
        let mut vehicles =
            workspace.collect(used.clone().map(|(index, route)| (route.vehicle_type, route.vehicle, index)))?;
        vehicles.order();
        if vehicles.len() > self.vehicles {
            let args = [Arg::Count(vehicles.len()), Arg::Count(self.vehicles)];
            report(ViolationKind::Vehicles, Message::new("{} vehicles are used; the fleet has {}", args))?;
        }
        for typed in vehicles.chunk_by(|a, b| a.0 == b.0) {
            let (kind, count) = (typed[0].0 as usize, self.problem.vehicle_count(typed[0].0 as usize));
            let needed = typed.len().max(typed[typed.len() - 1].1.map_or(0, |number| number as usize + 1));
            if needed > count {
                let args = [Arg::Count(needed), Arg::VehicleType(kind), Arg::Count(count)];
                report(
                    ViolationKind::Vehicles,
                    Message::new("the routes need {} of vehicle type {}; it has {}", args),
                )?;
            }
            for pair in typed.windows(2).filter(|pair| pair[0].1.is_some() && pair[0].1 == pair[1].1) {
                let args = [Arg::Index(pair[0].2), Arg::Index(pair[1].2)];
                report(ViolationKind::Vehicles, Message::new("routes {} and {} have the same vehicle", args))?;
            }
        }
        let mut departures = workspace.filled(self.depots, 0)?;
        used.filter_map(|(_, route)| route.start()).for_each(|depot| departures[depot as usize] += 1);
        for (depot, (&used, &limit)) in departures.iter().zip(self.depot_vehicles).enumerate() {
            if used > limit {
                let args = [Arg::Count(used as usize), Arg::Depot(depot), Arg::Count(limit as usize)];
                report(ViolationKind::DepotVehicles, Message::new("{} vehicles leave depot {}; it has {}", args))?;
            }
        }
        Ok(())
    }

    /// That every order is served that must be, shipments whole and groups once.
    fn check_orders(&self, places: &[Place], report: Sink<'_>) -> Result<()> {
        for (client, (task, place)) in self.orders.tasks.iter().zip(places).enumerate() {
            let is_required = task.is_bound || !(self.allow_unserved || task.is_optional || task.group != NOBODY);
            if place.is_none() && is_required {
                report(ViolationKind::MissingClient, Message::new("no route visits client {}", [Arg::Client(client)]))?;
            }
            if task.role == Role::Pickup {
                let is_whole = match (place, places[task.partner as usize]) {
                    (Some(pickup), Some(delivery)) => pickup[..2] == delivery[..2] && pickup[2] < delivery[2],
                    (pickup, delivery) => pickup.is_none() && delivery.is_none(),
                };
                if !is_whole {
                    let args = [Arg::Client(task.partner as usize), Arg::Client(client)];
                    let text = "the delivery at client {} does not follow its pickup at client {} on one trip";
                    report(ViolationKind::Shipment, Message::new(text, args))?;
                }
            }
        }
        for members in self.orders.groups.iter().map(|group| group.of(&self.orders.members)) {
            let served = members.iter().filter(|&&client| places[client as usize].is_some()).count();
            if served > 1 || served == 0 && !self.allow_unserved {
                let args = [Arg::Count(served), Arg::Client(members[0] as usize)];
                report(
                    ViolationKind::Group,
                    Message::new("{} orders are served in the group of client {}; exactly 1 must be", args),
                )?;
            }
        }
        Ok(())
    }
}
