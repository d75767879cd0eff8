//! Prices the routes of a plain problem, and checks them against the constraints.

use super::instance::Instance;
use super::routes::{Route, Routes};
use super::rules::RouteEnds;
use super::violation::{Price, Violation, ViolationKind};
use crate::error::{Arg, Message, Result};
use crate::geometry::{Kernel, with_kernel};
use crate::workspace::Workspace;

impl Instance<'_> {
    /// A route's arcs, as pairs of nodes.
    fn arcs<'r>(&self, route: Route<'r>) -> impl Iterator<Item = (u32, u32)> + 'r {
        let (start, end) = (self.depot_node(route.start_depot), route.end_depot.map(|depot| self.depot_node(depot)));
        let first = route.clients.first().map(|&first| (start, first));
        let last = route.clients.last().copied().zip(end);
        first.into_iter().chain(route.clients.windows(2).map(|pair| (pair[0], pair[1]))).chain(last)
    }

    /// A forbidden arc counts as [`Distances::forbidden`](crate::geometry::Distances::forbidden).
    pub fn price(&self, route: Route<'_>) -> Price {
        // The caller's routes may repeat a client, and a matrix's diagonal is not read.
        let arcs = || self.arcs(route).filter(|(from, to)| from != to);
        let distance = with_kernel!(self.distances(), |kernel| {
            // Fetched ahead of the arithmetic, so that the cache misses overlap.
            route.clients.iter().for_each(|&client| _ = std::hint::black_box(Kernel::point(&kernel, client)));
            arcs().fold(0.0, |sum, (from, to)| sum + Kernel::between(&kernel, from, to))
        });
        let travel = match self.durations {
            Some(durations) => arcs().fold(0.0, |sum, (from, to)| sum + durations.between(from, to)),
            None => distance / self.speed,
        };
        let total = |amounts: &[f64], default: f64| match amounts {
            [] => default * route.clients.len() as f64,
            _ => route.clients.iter().fold(0.0, |sum, &client| sum + amounts[client as usize]),
        };
        let cost = if route.clients.is_empty() { 0.0 } else { distance + self.fixed_cost };
        Price { cost, distance, load: total(self.demands, 1.0), duration: travel + total(self.service_times, 0.0) }
    }

    /// A route's price, if it is within its limits and uses no forbidden arc.
    pub fn feasible_price(&self, route: Route<'_>) -> Option<Price> {
        let price = self.price(route);
        let fits = price.load <= self.load_limit
            && price.duration <= self.duration_limit
            && route.clients.len() <= self.max_stops;
        (fits && price.distance < self.distances().forbidden()).then_some(price)
    }

    /// The routes' total cost.
    pub fn cost(&self, routes: &Routes<'_>) -> f64 {
        routes.iter().fold(0.0, |sum, route| sum + self.price(route).cost)
    }

    /// Passes each route's price to `priced` and each broken constraint to `broken`, and returns the total cost, which
    /// is infinite over a forbidden arc. The routes must have passed [`Self::require_known`].
    pub fn check(
        &self,
        routes: &Routes<'_>,
        workspace: &Workspace,
        priced: &mut dyn FnMut(Price),
        broken: &mut dyn FnMut(Violation) -> Result<()>,
    ) -> Result<f64> {
        let mut report = |kind, route, message| broken(Violation { kind, route, message });
        let mut visited = workspace.filled(self.clients, false)?;
        let mut departures = workspace.filled(self.depots, 0usize)?;
        let mut cost = 0.0;
        for (index, route) in routes.iter().enumerate() {
            for &client in route.clients {
                if std::mem::replace(&mut visited[client as usize], true) {
                    let args = [Arg::Route(index), Arg::Client(client as usize)];
                    report(
                        ViolationKind::RepeatedClient,
                        Some(index),
                        Message::new("{} visits client {} again", args),
                    )?;
                }
            }
            departures[route.start_depot as usize] += usize::from(!route.clients.is_empty());
            let price = self.check_route(index, route, &mut |kind, message| report(kind, Some(index), message))?;
            cost += price.cost;
            priced(price);
        }
        for client in (0..self.clients).filter(|&client| !visited[client]) {
            report(
                ViolationKind::MissingClient,
                None,
                Message::new("no route visits client {}", [Arg::Client(client)]),
            )?;
        }
        let used = departures.iter().sum();
        if used > self.vehicles {
            let args = [Arg::Count(used), Arg::Count(self.vehicles)];
            report(ViolationKind::Vehicles, None, Message::new("{} vehicles are used; the fleet has {}", args))?;
        }
        for (depot, (&used, &limit)) in departures.iter().zip(self.depot_vehicles).enumerate() {
            if used > limit as usize {
                let args = [Arg::Count(used), Arg::Depot(depot), Arg::Count(limit as usize)];
                report(
                    ViolationKind::DepotVehicles,
                    None,
                    Message::new("{} vehicles leave depot {}; it has {}", args),
                )?;
            }
        }
        Ok(cost)
    }

    fn check_route(
        &self,
        index: usize,
        route: Route<'_>,
        report: &mut dyn FnMut(ViolationKind, Message) -> Result<()>,
    ) -> Result<Price> {
        let mut price = self.price(route);
        let name = Arg::Route(index);
        if route.clients.is_empty() {
            report(ViolationKind::EmptyRoute, Message::new("{} is empty", [name]))?;
        }
        if let Some(message) = self.wrong_end(name, route) {
            report(ViolationKind::RouteEnd, message)?;
        }
        if price.load > self.load_limit {
            let args = [name, Arg::Number(price.load), Arg::Number(self.capacity)];
            report(ViolationKind::Capacity, Message::new("{} loads {}; the capacity is {}", args))?;
        }
        if route.clients.len() > self.max_stops {
            let args = [name, Arg::Count(route.clients.len()), Arg::Count(self.max_stops)];
            report(ViolationKind::Stops, Message::new("{} has {} stops; the limit is {}", args))?;
        }
        let distances = self.distances();
        if price.distance >= distances.forbidden() {
            let forbidden =
                |&(from, to): &(u32, u32)| from != to && distances.between(from, to) >= distances.forbidden();
            for (from, to) in self.arcs(route).filter(forbidden) {
                let [from, to] = [from, to].map(|node| Arg::node(node as usize, self.clients).1);
                let text = match (from, to) {
                    (Arg::Depot(_), _) => "{} uses the forbidden arc from depot {} to client {}",
                    (_, Arg::Depot(_)) => "{} uses the forbidden arc from client {} to depot {}",
                    _ => "{} uses the forbidden arc from client {} to client {}",
                };
                report(ViolationKind::ForbiddenArc, Message::new(text, [name, from, to]))?;
                price = Price { cost: f64::INFINITY, distance: f64::INFINITY, duration: f64::INFINITY, ..price };
            }
        }
        if price.cost.is_finite() && price.duration > self.duration_limit {
            let args = [name, Arg::Duration(price.duration), Arg::Duration(self.max_duration)];
            report(ViolationKind::Duration, Message::new("{} takes {}; the limit on duration is {}", args))?;
        }
        Ok(price)
    }

    fn wrong_end(&self, name: Arg, route: Route<'_>) -> Option<Message> {
        let depot = |depot: u32| Arg::Depot(depot as usize);
        match (self.route_ends, route.end_depot) {
            (RouteEnds::Open, Some(end)) => {
                Some(Message::new("{} ends at depot {}, but routes are open", [name, depot(end)]))
            }
            (RouteEnds::Own | RouteEnds::Any, None) => Some(Message::new("{} does not end at a depot", [name])),
            (RouteEnds::Own, Some(end)) if end != route.start_depot => {
                let args = [name, depot(route.start_depot), depot(end)];
                Some(Message::new("{} leaves depot {} and must return there, but ends at depot {}", args))
            }
            _ => None,
        }
    }

    /// The routes' cost if they meet every constraint.
    pub fn feasible_cost(&self, routes: &Routes<'_>, workspace: &Workspace) -> Result<Option<f64>> {
        let mut feasible = true;
        let cost = self.check(routes, workspace, &mut |_| {}, &mut |_| {
            feasible = false;
            Ok(())
        })?;
        Ok(feasible.then_some(cost))
    }
}
