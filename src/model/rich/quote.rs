//! What one more order would add to a plan that otherwise stays as it is.

use super::compiled::Rich;
use super::itinerary::Itinerary;
use super::obstacle::Nearest;
use super::reasons::served_for_group;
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
    /// What it adds to the cost of the routes. Its prize is not taken off. Related orders that the plan lacks come with it.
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

impl<'w> Offer<'w> {
    fn new(workspace: &'w Workspace) -> Result<Self> {
        let [nodes, trial] = [workspace.with_capacity(0)?, workspace.with_capacity(0)?];
        Ok(Self { cost: f64::INFINITY, route: None, ends: (0, 0, 0), nodes, trial })
    }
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
        let (mut offer, mut base) = (Offer::new(workspace)?, workspace.with_capacity(0)?);
        let group = self.task(head).group;
        let rival = routes.order().iter().find(|&&other| group != NOBODY && self.task(other).group == group);
        let placed = self.related(head).iter().filter(|other| routes.order().contains(other));
        let mut idle = self.idle_vehicles(&Routes::new())?;
        for (index, route) in routes.iter().enumerate().filter(|(_, route)| !route.clients.is_empty()) {
            let class = self
                .start_classes
                .get(index)
                .copied()
                .unwrap_or(self.fleet.class_of(route.vehicle_type, route.vehicle));
            let (start, end) = (self.node_of(route.start()), self.node_of(route.end_depot));
            idle.take(class, route.start());
            if placed.clone().all(|other| route.clients.contains(other)) {
                base.clear();
                self.append_nodes(route, &mut base)?;
                self.try_related(&Itinerary { class, start, end, nodes: &base }, Some(index), head, &mut offer)?;
            }
        }
        for (class, number) in self.fleet.classes.iter().zip(0..).filter(|_| placed.clone().next().is_none()) {
            for (start, end) in
                self.starts(class).flat_map(|start| self.ends(class, start).map(move |end| (start, end)))
            {
                let itinerary = Itinerary { class: number, start, end, nodes: &[] };
                if idle.has(self, &itinerary) {
                    self.try_related(&itinerary, None, head, &mut offer)?;
                }
            }
        }

        let (class, start, end) = offer.ends;
        let (vehicle_type, route, cost) = (self.class(class).vehicle_type, offer.route, offer.cost);
        let mut quote =
            Quote { refusal: None, cost, route, vehicle_type, vehicle: 0, position: 0, visit: None, delivery: None };
        if cost.is_infinite() || rival.is_some() {
            let proven = self.prove(&[client], nearest, None)?.first().map(|order| (order.reason, order.message));
            let full = (Reason::Fleet, Message::new("no route has room for it as the plan stands", []));
            let (reason, message) = rival.map(|&other| served_for_group(other)).or(proven).unwrap_or(full);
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

    /// As [`Self::try_route`], together with the related orders that the route lacks: each in turn at its cheapest place.
    fn try_related(&self, base: &Itinerary<'_>, route: Option<usize>, head: u32, offer: &mut Offer<'_>) -> Result<()> {
        if self.related(head).is_empty() {
            return self.try_route(base, route, head, offer);
        }
        let (mut nodes, mut cost, mut step) = (self.workspace.copied(base.nodes)?, 0.0, Offer::new(self.workspace)?);
        for &other in
            self.related(head).iter().filter(|&&other| self.orders.head(other) == other && !base.nodes.contains(&other))
        {
            step.cost = f64::INFINITY;
            self.try_route(&Itinerary { nodes: &nodes, ..*base }, route, other, &mut step)?;
            if step.cost.is_infinite() {
                return Ok(());
            }
            cost += step.cost;
            nodes.assign(&step.nodes)?;
        }
        if cost < offer.cost {
            (offer.cost, offer.route, offer.ends) = (cost, route, step.ends);
            offer.nodes.assign(&nodes)?;
        }
        Ok(())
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
