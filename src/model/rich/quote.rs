//! What one more order would add to a plan that otherwise stays as it is.

use super::compiled::Rich;
use super::itinerary::Itinerary;
use super::reasons::Nearest;
use super::tasks::NOBODY;
use super::travel::NOWHERE;
use super::vehicles::Class;
use crate::error::{Arg, Error, ErrorKind, Message, Result};
use crate::model::routes::Routes;
use crate::model::timetable::{Reason, Unserved, Visit};
use crate::workspace::{Buf, Workspace};

/// The cheapest place for one more order, or why it has none.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Quote {
    /// Why it can't fit. If this is set, the cost is infinite and the rest means nothing.
    pub refusal: Option<Unserved>,
    /// What it adds to the cost of the routes. Its prize is not taken off.
    pub cost: f64,
    /// The route that would take it; `None` for a vehicle that is idle so far.
    pub route: Option<usize>,
    /// That vehicle's type.
    pub vehicle_type: u32,
    /// Its number within the type.
    pub vehicle: u32,
    /// How many clients would come before it on the route.
    pub position: usize,
    /// Its stop; for a shipment, the pickup.
    pub visit: Option<Visit>,
    /// A shipment's delivery.
    pub delivery: Option<Visit>,
}

/// The best place so far.
struct Offer<'w> {
    cost: f64,
    route: Option<usize>,
    ends: (u32, u32, u32),
    nodes: Buf<'w, u32>,
    trial: Buf<'w, u32>,
}

impl Rich<'_> {
    /// The routes must name known clients, depots and types, and no client twice.
    pub fn quote(
        &self,
        routes: &Routes<'_>,
        client: u32,
        nearest: Nearest<'_>,
        workspace: &Workspace,
    ) -> Result<Quote> {
        let head = self.orders.head(client);
        if let Some(&half) = routes.order().iter().find(|&&other| self.orders.head(other) == head) {
            let text = "client {} is on a route already; a quote is for an order that the plan leaves out";
            return Err(Error::new(ErrorKind::BadRoutes, text, [Arg::Client(half as usize)]));
        }
        let [nodes, trial, mut base] =
            [workspace.with_capacity(0)?, workspace.with_capacity(0)?, workspace.with_capacity(0)?];
        let mut offer = Offer { cost: f64::INFINITY, route: None, ends: (0, 0, 0), nodes, trial };
        let group = self.task(head).group;
        let rival = routes.order().iter().find(|&&other| group != NOBODY && self.task(other).group == group);
        let (mut used, mut departures) =
            (workspace.filled(self.fleet.classes.len(), 0)?, workspace.filled(self.depots, 0)?);
        let class_of = |index: usize| {
            let route = routes.route(index);
            self.start_classes.get(index).copied().unwrap_or(self.fleet.class_of(route.vehicle_type, route.vehicle))
        };
        for (index, route) in routes.iter().enumerate().filter(|(_, route)| !route.clients.is_empty()) {
            let (class, start, end) = (class_of(index), self.node_of(route.start()), self.node_of(route.end_depot));
            used[class as usize] += 1;
            route.start().into_iter().for_each(|depot| departures[depot as usize] += 1);
            base.clear();
            self.append_nodes(route, &mut base)?;
            self.try_route(&Itinerary { class, start, end, nodes: &base }, Some(index), head, &mut offer)?;
        }
        let has_idle = used.iter().sum::<u32>() < self.vehicles.min(u32::MAX as usize) as u32;
        for (class, number) in
            self.fleet.classes.iter().zip(0..).filter(|&(class, n)| has_idle && used[n as usize] < class.count)
        {
            let is_staffed =
                |depot: u32| self.depot_vehicles.get(depot as usize).is_none_or(|&n| departures[depot as usize] < n);
            for start in self.starts(class).filter(|&start| self.depot_at(start).is_none_or(is_staffed)) {
                for end in self.ends(class, start) {
                    self.try_route(&Itinerary { class: number, start, end, nodes: &[] }, None, head, &mut offer)?;
                }
            }
        }

        let (class, start, end) = offer.ends;
        let (vehicle_type, route, cost) = (self.class(class).vehicle_type, offer.route, offer.cost);
        let mut quote =
            Quote { refusal: None, cost, route, vehicle_type, vehicle: 0, position: 0, visit: None, delivery: None };
        if cost.is_infinite() || rival.is_some() {
            let served =
                |&other: &u32| Message::new("client {} is served for its group", [Arg::Client(other as usize)]);
            let full = (Reason::Fleet, Message::new("no route has room for it as the plan stands", []));
            let found =
                rival.map(|other| (Reason::Group, served(other))).or(self.obstacle(client, nearest, &mut base)?);
            let (reason, message) = found.unwrap_or(full);
            return Ok(Quote {
                refusal: Some(Unserved { client, reason, message }),
                cost: f64::INFINITY,
                route: None,
                ..quote
            });
        }
        quote.vehicle = self.class(class).vehicle.unwrap_or_else(|| self.vehicle_of(routes, route, vehicle_type));
        let itinerary = Itinerary { class, start, end, nodes: &offer.nodes };
        let (_, stops) = self.replay(&itinerary, &self.timing(self.class(class)))?;
        for (served, &(visit, _)) in stops.iter().filter(|(visit, _)| visit.kind.is_client()).enumerate() {
            let [arrival, start, departure] =
                [visit.arrival, visit.start, visit.departure].map(|time| time + self.origin);
            let stop = Some(Visit { arrival, start, departure, ..visit });
            if visit.index == head {
                (quote.visit, quote.position) = (stop, served);
            } else if visit.index == self.task(head).partner {
                quote.delivery = stop;
            }
        }
        Ok(quote)
    }

    /// The number of a route's vehicle, or of the first idle one of a type. Unnamed routes have the lowest that are free.
    fn vehicle_of(&self, routes: &Routes<'_>, route: Option<usize>, kind: u32) -> u32 {
        let typed =
            routes.iter().enumerate().filter(|(_, route)| route.vehicle_type == kind && !route.clients.is_empty());
        let before =
            typed.clone().filter(|(index, other)| other.vehicle.is_none() && route.is_none_or(|own| *index < own));
        let is_free = |&number: &u32| {
            self.fleet.class_of(kind, Some(number)) == kind
                && typed.clone().all(|(_, other)| other.vehicle != Some(number))
        };
        let named = route.and_then(|index| routes.route(index).vehicle);
        named.or_else(|| (0..).filter(is_free).nth(before.count())).unwrap_or(0)
    }

    /// Tries every place for a request on one route, with a new reload before or after it where the vehicle may.
    fn try_route(&self, base: &Itinerary<'_>, route: Option<usize>, head: u32, offer: &mut Offer<'_>) -> Result<()> {
        let (class, nodes, partner) = (self.class(base.class), base.nodes, self.task(head).partner);
        if class.kept.is_over || !self.orders.request(head).all(|half| self.may_serve(base.class, half)) {
            return Ok(());
        }
        let Some(before) = (if nodes.is_empty() { Some(0.0) } else { self.price(base).map(|priced| priced.cost) })
        else {
            return Ok(());
        };
        let arc = |from: u32, to: u32| self.least_arc_cost(class, from, to);
        let detour = |leg: usize, node: u32| {
            let (from, to) = base.leg(leg);
            arc(from, node) + arc(node, to) - arc(from, to)
        };
        // The legs and the fixed cost alone, which the new route can't cost less than.
        let driving: f64 = (0..=nodes.len()).map(|leg| base.leg(leg)).map(|(from, to)| arc(from, to)).sum();
        let floor = class.fixed_cost + driving - before;
        let depots = class.reload_depots.of(&self.fleet.reload_depots).iter().map(|&depot| self.node_of(Some(depot)));
        let reloads = depots.filter(|_| !nodes.is_empty()).flat_map(|node| [[node, NOWHERE], [NOWHERE, node]]);
        offer.trial.ensure(nodes.len() + 3)?;
        for first in class.kept.nodes.len as usize..=nodes.len() {
            for second in first..=if partner == NOBODY { first } else { nodes.len() } {
                for [ahead, behind] in std::iter::once([NOWHERE; 2]).chain(reloads.clone()) {
                    let least = match (partner, ahead == behind) {
                        (NOBODY, true) => floor + detour(first, head),
                        (_, true) if second > first => floor + detour(first, head) + detour(second, partner),
                        _ => f64::NEG_INFINITY,
                    };
                    if least >= offer.cost {
                        continue;
                    }
                    let pieces =
                        [&nodes[..first], &[ahead, head], &nodes[first..second], &[partner, behind], &nodes[second..]];
                    offer.trial.clear();
                    offer.trial.extend(pieces.into_iter().flatten().copied().filter(|&node| node != NOWHERE));
                    let priced = self.feasible_price(&Itinerary { nodes: &offer.trial, ..*base });
                    if let Some(cost) = priced.map(|priced| priced.cost - before).filter(|&cost| cost < offer.cost) {
                        (offer.cost, offer.route, offer.ends) = (cost, route, (base.class, base.start, base.end));
                        offer.nodes.assign(&offer.trial)?;
                    }
                }
            }
        }
        Ok(())
    }

    /// The least that a class pays to drive a leg at any hour.
    fn least_arc_cost(&self, class: &Class<'_>, from: u32, to: u32) -> f64 {
        let (usual, leg) = (self.arc_cost(class, from, to), self.timed_leg(class, from, to));
        if usual.is_finite() { usual - class.travel_time_cost * (leg.time_in(0) - leg.fastest()) } else { usual }
    }

    /// What a class pays to drive a leg at its usual time; infinite if it is forbidden.
    #[inline]
    pub fn arc_cost(&self, class: &Class<'_>, from: u32, to: u32) -> f64 {
        let leg = self.travel.leg(&class.profile, from, to);
        let cost = class.distance_cost * leg.charged + class.travel_time_cost * (leg.time * class.pace);
        if leg.is_forbidden() { f64::INFINITY } else { cost }
    }
}
