//! Holds the product's routes, timetables and reasons to the forward pass and the brute force.

use tourcut::{
    Halt, HaltKind, NO_DEPOT, Price, Reason, Route, Routes, Solution, Solver, Timetable, Unserved, Visit, VisitKind,
};

use crate::day::{Day, Geometry, Set, members, snap};
use crate::optimum::{Live, Rank};
use crate::pass::{Path, Step, clients, set_of};
use crate::{Verdict, ensure};

/// Routes that name no vehicle are numbered in order.
pub fn paths_of(routes: &Routes<'_>) -> Vec<Path> {
    let path = |(index, route): (usize, Route<'_>)| {
        let mut steps: Vec<Step> = route.clients.iter().map(|&client| Step::Client(client as usize)).collect();
        for halt in route.halts.iter().rev() {
            let step = if let HaltKind::Reload(depot) = halt.kind { Step::Reload(depot as usize) } else { Step::Break };
            steps.insert(halt.position as usize, step);
        }
        let [start, end] = [route.start(), route.end_depot].map(|depot| depot.map(|depot| depot as usize));
        Path {
            vehicle: (route.vehicle_type as usize, route.vehicle.unwrap_or(index as u32)),
            start,
            end,
            steps,
            ..Path::default()
        }
    };
    routes.iter().enumerate().map(path).collect()
}

pub fn routes_of(paths: &[Path]) -> Routes<'static> {
    let mut routes = Routes::new();
    for path in paths {
        let halt = |(at, step): (usize, &Step)| {
            let position = clients(&path.steps[..at]).count() as u32;
            match *step {
                Step::Reload(depot) => Some(Halt::new(position, HaltKind::Reload(depot as u32))),
                Step::Break => Some(Halt::new(position, HaltKind::Break)),
                _ => None,
            }
        };
        let halts: Vec<Halt> = path.steps.iter().enumerate().filter_map(halt).collect();
        let order: Vec<u32> = clients(&path.steps).map(|client| client as u32).collect();
        let start = path.start.map_or(NO_DEPOT, |depot| depot as u32);
        let mut route = Route::new(start, path.end.map(|depot| depot as u32), &order);
        (route.vehicle_type, route.vehicle, route.halts) = (path.vehicle.0 as u32, Some(path.vehicle.1), &halts);
        routes.push_route(route).unwrap();
    }
    routes
}

pub fn served_by(paths: &[Path]) -> Set {
    paths.iter().fold(0, |set, path| set | set_of(&path.steps))
}

impl Day {
    /// The rules that span routes.
    pub fn check_fleet(&self, paths: &[Path]) -> Verdict {
        let stops: usize = paths.iter().map(|path| clients(&path.steps).count()).sum();
        ensure!(members(served_by(paths)).count() == stops, "a client is served twice");
        ensure!(self.vehicles.is_none_or(|most| paths.len() <= most), "too many routes");
        for (index, path) in paths.iter().enumerate() {
            let (kind, number) = path.vehicle;
            ensure!(self.types[kind].count.is_none_or(|count| number < count), "no such vehicle");
            ensure!(paths[..index].iter().all(|other| other.vehicle != path.vehicle), "a vehicle has two routes");
        }
        for (depot, &most) in self.depot_vehicles.iter().enumerate() {
            let leaving = paths.iter().filter(|path| path.start == Some(depot)).count();
            ensure!(leaving <= most as usize, "too many routes leave depot {depot}");
        }
        Ok(())
    }

    /// A path with the pauses of its visits, and the times that are the product's to choose.
    pub fn as_timed(&self, path: &Path, visits: &[Visit]) -> Path {
        let (all, has_rides) =
            (self.types[path.vehicle.0].breaks.len(), self.orders.iter().any(|it| it.max_ride_time.is_some()));
        let mut timed = Path { steps: Vec::new(), skipped: (1 << all) - 1, waits: Vec::new(), ..path.clone() };
        for visit in visits.iter().filter(|visit| !matches!(visit.kind, VisitKind::Start | VisitKind::End)) {
            let (step, is_chosen) = match visit.kind {
                VisitKind::Break => (Step::Break, self.is_loose()),
                VisitKind::Rest => (Step::Rest, true),
                VisitKind::Reload => (Step::Reload(visit.index as usize), has_rides),
                kind => (Step::Client(visit.index as usize), kind == VisitKind::Pickup),
            };
            timed.skipped &= !(usize::from(step == Step::Break) << visit.index);
            timed.steps.push(step);
            timed.waits.push(if is_chosen {
                [visit.arrival, visit.start].map(|time| time - self.epoch)
            } else {
                [f64::INFINITY, 0.0]
            });
        }
        timed
    }

    /// Drives a route from the product's departure, and compares every stop.
    pub fn audit_route(&self, live: &Live, path: &Path, (table, route): (&Timetable, usize), price: Price) -> Verdict {
        let (settled, visits) = (live.of(path.vehicle), table.route(route));
        let stated = &path.steps;
        let path = &self.as_timed(path, visits);
        ensure!(path.steps.iter().filter(|&&step| step != Step::Rest).eq(stated), "the visits are {visits:?}");
        self.check_order(path, settled).map_err(|fault| format!("{fault:?}"))?;
        let departure = match visits[0].kind {
            VisitKind::Start => visits[0].start - self.epoch,
            _ => visits[visits.len() - 1].departure - self.epoch - price.duration,
        };
        let mut times = vec![[departure; 3]];
        let totals = self.drive(path, settled, departure, &mut |stop| times.push(stop));
        let totals = totals.map_err(|fault| format!("{fault:?}, leaving at {departure}"))?;
        let is_priced_alike = (totals.cost, totals.distance) == (snap(price.cost), price.distance);
        ensure!(is_priced_alike && totals.duration == snap(price.duration), "{price:?} is not {totals:?}");

        let hidden = usize::from(path.start.is_none());
        ensure!(visits.len() + hidden + usize::from(path.end.is_none()) == times.len(), "the visits are {visits:?}");
        let mut taken = (0..).filter(|rank| path.skipped >> rank & 1 == 0);
        for (done, visit) in (hidden..).zip(visits) {
            let expected = match done.checked_sub(1).map(|at| path.steps.get(at)) {
                None => (VisitKind::Start, path.start.unwrap()),
                Some(None | Some(Step::End(_))) => (VisitKind::End, path.end.unwrap()),
                Some(Some(&Step::Reload(depot))) => (VisitKind::Reload, depot),
                Some(Some(Step::Break)) => (VisitKind::Break, taken.next().unwrap()),
                Some(Some(Step::Rest)) => {
                    (VisitKind::Rest, path.steps[..done - 1].iter().filter(|&&step| step == Step::Rest).count())
                }
                Some(Some(&Step::Client(at))) if self.orders[at].deliver_to.is_some() => (VisitKind::Pickup, at),
                Some(Some(&Step::Client(at))) if self.pickup_of(at).is_some() => (VisitKind::Delivery, at),
                Some(Some(&Step::Client(at))) => (VisitKind::Client, at),
            };
            let stated = [visit.arrival, visit.start, visit.departure].map(|time| snap(time - self.epoch));
            // Where along its leg a break begins is the product's to say.
            let from = usize::from(matches!(visit.kind, VisitKind::Break | VisitKind::Rest));
            let is_alike =
                (visit.kind, visit.index as usize) == expected && stated[from..] == times[done].map(snap)[from..];
            ensure!(is_alike, "{visit:?} is not {expected:?} at {:?}", times[done]);
            let windows = if visit.kind.is_client() { &self.orders[expected.1].windows[..] } else { &[] };
            let closes = windows.iter().map(|window| window[1]).reduce(f64::max).unwrap_or(f64::INFINITY);
            ensure!(snap(visit.lateness) == (stated[1] - closes).max(0.0), "{visit:?} has the wrong lateness");
            let load = |dimension| self.load(&path.steps, done.min(path.steps.len()), dimension);
            let load: Vec<f64> = (0..table.dimensions()).map(load).collect();
            ensure!(table.load(route, done - hidden) == load, "the load after {visit:?} is not {load:?}");
        }

        let best = self.best_departure(&Path { waits: Vec::new(), ..path.clone() }, settled);
        let best = best.or(self.is_loose().then_some(totals)).ok_or("no departure works")?;
        ensure!(totals.cost <= best.cost, "leaving at {departure} costs {}; another time, {}", totals.cost, best.cost);
        let has_choices =
            !self.types[path.vehicle.0].breaks.is_empty() || self.orders.iter().any(|order| order.windows.len() > 1);
        ensure!(
            has_choices || totals.cost < best.cost || totals.duration <= best.duration,
            "it takes {}, not {}",
            totals.duration,
            best.duration
        );
        Ok(())
    }

    /// The plan's rank, with the cost of its moves.
    pub fn audit(&self, live: &Live, solution: &Solution) -> Verdict<Rank> {
        let (paths, mut solver) = (paths_of(&solution.routes), Solver::new());
        self.check_fleet(&paths)?;
        let table = match solution.timetable() {
            table if table.is_empty() => solver.timetable(&self.problem(), &solution.routes).unwrap(),
            table => table,
        };
        for (route, (path, &price)) in paths.iter().zip(solution.prices()).enumerate() {
            self.audit_route(live, path, (table, route), price).map_err(|fault| format!("{fault} on {path:?}"))?;
        }
        for (vehicle, settled) in &live.settled {
            let is_used = paths.iter().any(|path| path.vehicle == *vehicle);
            ensure!(is_used || settled.prefix.is_empty() && settled.on_board == 0, "{vehicle:?} lost its route");
        }
        let (served, cost) = (served_by(&paths), solution.prices().iter().map(|price| price.cost).sum());
        let rank = self.rank(served, cost).ok_or(format!("a plan may not serve just those of {paths:?}"))?;
        ensure!(rank.2 == snap(solution.cost), "the cost is {}, not {}", rank.2, solution.cost);
        let listed = solution.unserved().iter().map(|order| order.client as usize);
        ensure!(listed.eq(members(self.everyone() & !served)), "the unserved are {:?}", solution.unserved());
        let moving: f64 = paths.iter().map(|path| live.moving(path.vehicle, set_of(&path.steps))).sum();
        Ok((rank.0, rank.1, rank.2 + moving))
    }

    /// What keeps every vehicle from serving a client's request on a route of its own.
    pub fn obstacle(&self, client: usize) -> Option<Reason> {
        let request = self.request(client);
        let mut fleet = self.fleet();
        fleet.retain(|&vehicle| members(request).all(|half| self.may_serve(vehicle, half)));
        let holds = |&(kind, _): &(usize, u32)| {
            let fits = |half, dimension, most| self.demand(half, dimension).max(self.pickup(half, dimension)) <= most;
            let mut capacity = self.types[kind].capacity.iter().enumerate();
            capacity.all(|(dimension, &most)| members(request).all(|half| fits(half, dimension, most)))
        };
        // A backhaul is never alone, which is not held against it.
        let mut eased = Day { backhauls: false, relations: Vec::new(), ..self.clone() };
        if fleet.is_empty() {
            return Some(Reason::Skills);
        } else if !fleet.iter().any(holds) {
            return Some(Reason::Capacity);
        } else if eased.serves_alone(request) {
            return None;
        }
        eased.orders.iter_mut().for_each(|order| order.max_ride_time = None);
        if eased.serves_alone(request) {
            return Some(Reason::Ride);
        }
        eased.orders.iter_mut().for_each(|order| (order.windows, order.release_time) = (Vec::new(), 0.0));
        Some(if eased.serves_alone(request) { Reason::Window } else { Reason::Reach })
    }

    /// That a reason which claims a proof is right, and that none is withheld where the direct route is plainly the best.
    pub fn audit_proof(&self, cheapest: &[f64], order: &Unserved) -> Verdict {
        let (client, reason) = (order.client as usize, order.reason);
        let serves = |cheapest: &[f64]| {
            cheapest.iter().enumerate().any(|(set, cost)| set >> client & 1 == 1 && cost.is_finite())
        };
        let (alone, said) = (self.obstacle(client), format!("of client {client}: {}", order.message));
        if reason == Reason::Relation {
            let is_grouped = self.orders.iter().any(|order| order.group.is_some());
            ensure!(is_grouped || !serves(cheapest), "it can be served, yet {said}");
        } else if reason.is_proven() {
            ensure!(
                !serves(cheapest) && alone.is_some_and(|alone| alone <= reason),
                "alone it is {alone:?}, yet {said}"
            );
            let mut eased = self.clone();
            for order in eased.orders.iter_mut().filter(|_| reason < Reason::Ride) {
                order.max_ride_time = None;
            }
            for half in members(self.request(client)).filter(|_| reason < Reason::Window) {
                (eased.orders[half].windows, eased.orders[half].release_time) = (Vec::new(), 0.0);
            }
            ensure!(
                alone == Some(reason) && reason <= Reason::Capacity || !serves(&eased.cheapest(&Live::default())),
                "another rule is the cause, yet {said}"
            );
        } else {
            let is_plain = self.geometry != Geometry::Rounded
                && !self.is_loose()
                && self
                    .profiles
                    .iter()
                    .all(|it| it.distances.is_none() && it.durations.is_none() && it.costs.is_none())
                && self.last_setup_times.is_empty()
                && self.orders.iter().all(|it| it.setup_time == 0.0 && it.max_ride_time.is_none())
                && self
                    .types
                    .iter()
                    .all(|kind| kind.reload_depots.is_empty() && kind.breaks.iter().all(|it| it.max_load.is_empty()));
            ensure!(alone.is_none_or(|alone| alone > Reason::Capacity && !is_plain), "it is {alone:?}, yet {said}");
        }
        Ok(())
    }

    /// `is_searched` tells a solve's routes from those that were checked.
    pub fn audit_reasons(&self, cheapest: &[f64], paths: &[Path], unserved: &[Unserved], is_searched: bool) -> Verdict {
        for order in unserved {
            let (client, group) = (order.client as usize, self.group_of(order.client as usize));
            let is_outdone = group.is_some() && members(served_by(paths)).any(|other| self.group_of(other) == group);
            let is_right = match order.reason {
                reason if is_outdone || reason == Reason::Group => is_outdone && reason == Reason::Group,
                reason if reason.is_proven() => true,
                reason if !is_searched => reason == Reason::Omitted,
                Reason::Prize => self.has_prize(client),
                Reason::Fleet => self.is_loose() || self.obstacle(client).is_none(),
                Reason::Time => paths.len() < self.fleet().len().min(self.vehicles.unwrap_or(usize::MAX)),
                reason => {
                    reason == Reason::NotFound
                        && (self.backhauls || !self.relations.is_empty() || self.obstacle(client).is_some())
                }
            };
            ensure!(is_right, "client {client}'s reason is not: {}", order.message);
            if !is_outdone {
                self.audit_proof(cheapest, order)?;
            }
        }
        Ok(())
    }
}
