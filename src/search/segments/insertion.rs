//! Finds the cheapest place for one request, on the routes near it or on a new one, and puts it there.

use super::candidates::{added, exact_cost, overrun_cost, places, scan_trips, with_totals};
use super::classes::{ClassFacts, Load, members};
use super::legs::{Leg, Location, with_legs};
use super::part::{Part, Request};
use super::places::{Place, Scan, cheapest};
use super::routes::{RELOAD, Routes, UNROUTED, Vehicle};
use super::summary::Stop;
use crate::error::Result;
use crate::model::rich::{End, Itinerary, NOBODY, NOWHERE, Priced, Role};
use crate::model::{Feature, Terminal};
use crate::rng::Rng;
use crate::workspace::Buf;

/// The most places on one route that wait for the forward pass.
const MOST_PLACES: usize = 64;

/// More than the neighbours whose routes a request tries.
const MOST_QUEUED: usize = 64;

/// Up to this many classes and depots, a new route tries them all.
const FEW: usize = 24;

/// The best place so far.
#[derive(Clone, Copy)]
pub struct Choice {
    pub request: Request,
    /// Its cost is what the place adds, with penalties.
    pub place: Place,
    /// [`UNROUTED`] for a new route.
    pub slot: u32,
    pub vehicle: Vehicle,
    priced: Option<Priced>,
}

pub struct Inserter<'w> {
    pub best: Option<Choice>,
    /// What a place must cost less than.
    pub limit: f64,
    pub blink: f64,
    /// Whether a new route may be opened.
    pub may_open: bool,
    /// The share of its driving that a new route counts, as its later stops will share that.
    pub opening_share: f64,
    found: Buf<'w, Place>,
    legs: Buf<'w, [Leg; 2]>,
    /// For each slot, the last request that tried it. One more entry stands for no route.
    tried: Buf<'w, u64>,
    serial: u64,
    /// The stop of the present request on the last class that it was tried on.
    stop: (u32, Stop),
    /// A place that the present request passes over.
    skipped: usize,
    sequence: Buf<'w, u32>,
}

impl<'w> Inserter<'w> {
    pub fn new(part: &Part<'w>) -> Result<Self> {
        let workspace = part.job.workspace;
        Ok(Self {
            best: None,
            limit: 0.0,
            blink: 0.0,
            may_open: true,
            opening_share: 1.0,
            found: workspace.with_capacity(MOST_PLACES)?,
            legs: workspace.with_capacity(0)?,
            tried: workspace.with_capacity(0)?,
            serial: 0,
            stop: (NOBODY, Stop::default()),
            skipped: usize::MAX,
            sequence: workspace.with_capacity(part.rich.kept_nodes.len() + 3)?,
        })
    }

    pub fn reset(&mut self, part: &Part<'_>, slots: usize) -> Result<()> {
        self.legs.ensure(Routes::most_stops(part))?;
        self.tried.refill(slots + 1, 0)
    }

    /// Looks for a place that costs less than the limit, and lowers the limit to it. It tries every route if `is_thorough`
    /// and none near the request has a place.
    pub fn search(
        &mut self,
        part: &Part<'w>,
        routes: &mut Routes<'_>,
        rng: &mut Rng,
        request: Request,
        is_thorough: bool,
    ) {
        let (tuning, limit) = (&part.tuning, self.limit);
        (self.serial, self.stop.0) = (self.serial + 1, NOBODY);
        let mut queue = [0; MOST_QUEUED];
        for index in 0..routes.saved.len() {
            let slot = routes.saved[index].0;
            self.tried[slot as usize] = self.serial;
            // Only the ruined routes blink: they are where a request would most likely go back.
            let (draw, len) = (rng.unit(), f64::from(routes.route(slot).block.len));
            self.skipped = if draw < self.blink * len { rng.below(len as usize) } else { usize::MAX };
            self.try_slot(part, routes, rng, request, slot);
        }
        self.skipped = usize::MAX;
        let (mut reach, last) = (0.0, self.tried.len() - 1);
        self.tried[last] = self.serial;
        for client in request.clients() {
            // A route that comes no nearer than this can seldom beat a cheap place.
            let (near, mut queued) = (part.near(client), 0);
            let (near, farthest) =
                (&near[..near.len().min(tuning.tried).min(MOST_QUEUED - 1)], (self.limit * tuning.reach) as f32);
            for (near, rank) in
                near.iter().zip(0u32..).take_while(|(near, _)| near.cost <= farthest || tuning.reach == 0.0)
            {
                let slot = (routes.slot_of(near.client) as usize).min(last);
                queue[queued % MOST_QUEUED] = (slot as u64) << 8 | u64::from(rank);
                queued += usize::from(std::mem::replace(&mut self.tried[slot], self.serial) != self.serial);
            }
            for &entry in &queue[..queued] {
                if f64::from(near[entry as u8 as usize].cost) > self.limit * tuning.reach && tuning.reach > 0.0 {
                    break;
                }
                self.try_slot(part, routes, rng, request, (entry >> 8) as u32);
            }
            reach = near.last().map_or(0.0, |near| f64::from(near.cost) * tuning.scale);
        }
        let slots = routes.slots.len();
        if self.limit > tuning.far_enough * reach || reach == 0.0 {
            // A leg to or from a depot can pass near a client though its route has no stop there.
            let others = if is_thorough && self.limit == limit { slots } else { tuning.passing.min(slots) };
            let first = rng.below(slots);
            for slot in (first..slots).chain(0..first).take(others) {
                if self.tried[slot] != self.serial {
                    self.try_slot(part, routes, rng, request, slot as u32);
                }
            }
        }
        if self.may_open
            && self.limit > self.opening_share * part.client(request.first).solo_cost
            && routes.can_open()
            && !self.passes_over(part, rng)
        {
            self.try_new_routes(part, routes, rng, request, is_thorough && self.limit == limit);
        }
    }

    /// With few clients, greedy insertion may never reach the optimum, so whole routes are passed over too.
    #[inline(always)]
    fn passes_over(&self, part: &Part<'_>, rng: &mut Rng) -> bool {
        part.tuning.blinks_routes && rng.unit() < self.blink
    }

    fn try_slot(&mut self, part: &Part<'w>, routes: &mut Routes<'_>, rng: &mut Rng, request: Request, slot: u32) {
        if !routes.route(slot).is_used || self.passes_over(part, rng) {
            return;
        }
        let (route, client) = (routes.route(slot), part.client(request.first));
        let load: Load = std::array::from_fn(|place| route.cargo.load[place] + client.load[place]);
        let (mut class, mut facts) = (route.vehicle.class, part.facts(route.vehicle.class));
        let may_serve = !part.is_restricted || request.clients().all(|half| part.may_serve(class, part.client(half)));
        let before = routes.penalty(route, route.overload);
        let mut base = if may_serve { routes.penalty_with(part, route, facts, &load) - before } else { f64::INFINITY };
        if base > 0.0 && facts.peers != 0 {
            let allowed = request.clients().fold(route.cargo.classes, |all, half| all & part.client(half).classes);
            let own = facts.class.fixed_cost + facts.cost(route.totals.legs) + before;
            for peer in members(facts.peers & allowed).filter(|&peer| routes.idle.of_class[peer as usize] > 0) {
                let other = part.facts(peer);
                let penalty = routes.penalty_with(part, route, other, &load);
                let cost = other.class.fixed_cost + other.cost(route.totals.legs) + penalty - own;
                if cost < base {
                    (base, class) = (cost, peer);
                }
            }
            facts = part.facts(class);
        }
        if facts.is_summarised && part.is_basic && route.is_valid && request.second == NOBODY {
            if base >= self.limit || route.cargo.clients >= facts.class.max_stops {
                return;
            } else if self.stop.0 != class {
                self.stop = (class, Stop::at_client(part, facts, request.first));
            }
            let (stop, range) = (&self.stop.1, places(facts, route, client.role));
            let busy = route.totals.work + route.totals.legs[1] * facts.class.pace + stop.work;
            if facts.has_totals && base + overrun_cost(part, routes, route, facts, busy) >= self.limit {
                return;
            }
            let (stops, room) = (
                &routes.stops(slot)[range.start..range.end + 1],
                route.totals.room(facts, stop.work, routes.weight.is_finite()),
            );
            let (detour, after) =
                with_legs!(facts.kernel, |legs| cheapest(legs, facts, stops, stop, room, self.skipped));
            let cost = base + facts.class.service_time_cost * stop.work + detour;
            if cost >= self.limit {
                return;
            }
            let place = Place { cost, after: [(range.start + after) as u32; 2], reloads: [NOWHERE; 2] };
            let exact =
                if facts.has_totals { with_totals(part, facts, routes, slot, stop, place) } else { Some((cost, true)) };
            if let Some((cost, _)) = exact.filter(|exact| exact.0 < self.limit) {
                let (vehicle, place) = (Vehicle { class, ..route.vehicle }, Place { cost, ..place });
                (self.best, self.limit) = (Some(Choice { request, place, slot, vehicle, priced: None }), cost);
            }
            if exact.is_some_and(|(_, is_least)| is_least) {
                return;
            }
        }
        if base < self.limit || base < f64::INFINITY && (!route.is_valid || part.imbalance.unit > 0.0) {
            self.try_route(part, routes, rng, request, (slot, class, facts), base);
        }
    }

    /// Tries the places that the summaries allow, the cheapest first. `base` is what the load and the class add.
    #[inline(never)]
    fn try_route(
        &mut self,
        part: &Part<'w>,
        routes: &mut Routes<'_>,
        rng: &mut Rng,
        request: Request,
        (slot, class, facts): (u32, u32, &ClassFacts<'w>),
        mut base: f64,
    ) {
        let (route, stops, client) = (routes.route(slot), routes.stops(slot), part.client(request.first));
        let (is_pair, clients) = (request.second != NOBODY, route.cargo.clients);
        let grown = clients + 1 + u32::from(is_pair);
        if grown > facts.class.max_stops || facts.class.kept.is_over {
            return;
        }
        let range = places(facts, route, client.role);
        let stop = Stop::at_client(part, facts, request.first);
        let second = is_pair.then(|| Stop::at_client(part, facts, request.second));
        let work = stop.work + second.as_ref().map_or(0.0, |second| second.work);
        let room = if route.is_valid {
            route.totals.room(facts, work, routes.weight.is_finite() && facts.is_summarised)
        } else {
            [f64::INFINITY; 2]
        };
        base += facts.class.service_time_cost * work;
        if part.tuning.is_steered {
            let moves: f64 =
                request.clients().map(|half| part.rich.cost_of_move(class, part.client(half).location.id)).sum();
            let longer = stop.work + 2.0 * client.radius / part.tuning.time_cost;
            base += moves + part.imbalance.least_change([clients, grown], route.totals.duration, longer);
        }
        let is_same = class == route.vehicle.class;
        let is_summarised = facts.is_summarised && route.is_valid && (is_same || !part.tuning.is_steered);
        let is_certain = is_summarised && !facts.has_totals && part.has_additive_loads;
        // Mending a broken route comes before all else.
        let limit = if route.is_valid { self.limit } else { f64::INFINITY };
        self.found.clear();
        let mut scan =
            Scan { facts, stops, range, base, limit, room, is_certain, blink: self.blink, rng, found: &mut self.found };
        if facts.class.reload_depots.len > 0 {
            scan_trips(part, &mut scan, request, clients, &mut self.legs);
        } else if let Some(second) = &second {
            with_legs!(facts.kernel, |legs| scan.pair(legs, [&stop, second], &mut self.legs));
        } else {
            with_legs!(facts.kernel, |legs| scan.single(legs, &stop));
        }

        while let Some(index) =
            (0..self.found.len()).reduce(|a, b| if self.found[b].cost < self.found[a].cost { b } else { a })
        {
            let (mut place, last, route) = (self.found[index], self.found.len() - 1, routes.route(slot));
            if place.cost >= self.limit && route.is_valid {
                return;
            }
            self.found.swap(index, last);
            self.found.truncate(last);
            let (vehicle, mut priced) = (Vehicle { class, ..route.vehicle }, None);
            let cost = if is_certain {
                Some(place.cost)
            } else if is_summarised && !(is_pair && facts.has_totals) {
                let cost = if facts.has_totals {
                    with_totals(part, facts, routes, slot, &stop, place).map(|exact| exact.0)
                } else {
                    Some(place.cost)
                };
                let fits = |cost: &f64| {
                    *cost < self.limit
                        && (part.has_additive_loads
                            || routes.forward_pass(part, slot, class, &added(part, request, place), false).is_some())
                };
                cost.filter(fits)
            } else if is_same && !is_pair && !routes.breaks_allow(part, slot, place.after[0] as usize, &stop) {
                None
            } else {
                priced = routes.forward_pass(part, slot, class, &added(part, request, place), true);
                priced.map(|priced| exact_cost(part, routes, request, (slot, class), priced))
            };
            if let Some(cost) = cost.filter(|&cost| cost < self.limit) {
                (place.cost, self.limit) = (cost, cost);
                self.best = Some(Choice { request, place, slot, vehicle, priced });
                if !routes.route(slot).is_valid {
                    return;
                }
            }
        }
    }

    /// Tries the idle vehicles: a few, or all if `is_thorough`.
    fn try_new_routes(
        &mut self,
        part: &Part<'_>,
        routes: &Routes<'_>,
        rng: &mut Rng,
        request: Request,
        is_thorough: bool,
    ) {
        let (rich, id, classes) = (part.rich, part.client(request.first).location.id, part.classes.len());
        let pin = Some(rich.task(id).pin).filter(|&pin| (pin as usize) < classes).map(|pin| pin as usize);
        let (first, count) =
            pin.map_or((rng.below(classes), if is_thorough { classes } else { FEW.min(classes) }), |pin| (pin, 1));
        for class in (first..classes).chain(0..first).take(count).filter(|&class| routes.idle.of_class[class] > 0) {
            let own = part.classes[class].class;
            let near = [part.job.nearest_start(id), part.job.nearest_end(id)].map(|depot| rich.node_of(Some(depot)));
            let (mut starts, few_starts) = (rich.starts(own), own.start != Terminal::Any || rich.depots <= 4);
            let other = rich.node_of(Some(rng.below(rich.depots) as u32));
            let attempt = |this: &mut Self, start: u32| {
                let is_any = own.end == End::Any && rich.depots > 4;
                let ends =
                    rich.ends(own, start).filter(|_| !is_any).chain([near[1], other].into_iter().filter(|_| is_any));
                ends.for_each(|end| {
                    this.try_vehicle(part, routes, request, Vehicle { class: class as u32, start, end })
                });
            };
            if few_starts {
                starts.for_each(|start| attempt(self, start));
            } else {
                [near[0], other].into_iter().for_each(|start| attempt(self, start));
                while let Some(start) = starts.next().filter(|_| is_thorough && self.best.is_none()) {
                    attempt(self, start);
                }
            }
        }
    }

    /// Tries a route of its own on this vehicle, if it is idle.
    pub fn try_vehicle(&mut self, part: &Part<'_>, routes: &Routes<'_>, request: Request, vehicle: Vehicle) {
        let (rich, Vehicle { class, start, end }) = (part.rich, vehicle);
        let (facts, ids) = (part.facts(class), request.clients().map(|half| part.client(half).location.id));
        let is_whole = part.client(request.first).role != Role::Delivery;
        let may_serve = || request.clients().all(|half| part.may_serve(class, part.client(half)));
        if !(is_whole && routes.has_idle(part, class, start) && may_serve() && !facts.class.kept.is_over) {
            return;
        }
        let last = &part.client(request.clients().last().unwrap_or(request.first)).location;
        let outward = facts.kernel.leg(&Location::new(rich, start), &part.client(request.first).location);
        let least = facts.class.fixed_cost
            + facts.cost(outward)
            + facts.cost(facts.kernel.leg(last, &Location::new(rich, end)));
        let kept = rich.kept(facts.class);
        if self.opening_share * least >= self.limit && part.imbalance.unit == 0.0
            || kept.iter().any(|&node| rich.is_client(node))
        {
            return;
        }
        // A vehicle that has left with nothing must fetch the goods.
        let reloads =
            facts.class.reload_depots.of(&rich.fleet.reload_depots).iter().map(|&depot| rich.node_of(Some(depot)));
        for reload in std::iter::once(NOWHERE).chain(reloads.filter(|_| rich.has(Feature::ReleaseTimes))) {
            self.sequence.clear();
            self.sequence.extend(kept.iter().copied().chain((reload != NOWHERE).then_some(reload)).chain(ids.clone()));
            let Some(priced) = rich.feasible_price(&Itinerary { class, start, end, nodes: &self.sequence }) else {
                continue;
            };
            let moves: f64 = ids.clone().map(|id| rich.cost_of_move(class, id)).sum();
            let shared = (1.0 - self.opening_share) * (least - facts.class.fixed_cost);
            let cost = priced.cost - shared + moves + part.imbalance.of(ids.clone().count() as u32, priced.duration);
            if cost < self.limit {
                let place = Place { cost, after: [0; 2], reloads: [reload, NOWHERE] };
                (self.best, self.limit) =
                    (Some(Choice { request, place, slot: UNROUTED, vehicle, priced: None }), cost);
            }
            return;
        }
    }

    /// Makes the insertion. False if there is no room for it in this step, which must then be undone.
    pub fn apply(&mut self, part: &Part<'_>, routes: &mut Routes<'_>, choice: &Choice) -> bool {
        let Choice { request, place: Place { after, reloads, .. }, slot, vehicle, priced } = *choice;
        let facts = part.facts(vehicle.class);
        if slot == UNROUTED {
            let depots =
                part.rich.kept(facts.class).iter().copied().chain([reloads[0]]).filter(|&node| node != NOWHERE);
            self.sequence.clear();
            self.sequence.extend(depots.map(|node| node | RELOAD).chain(request.clients()));
            return routes.open(part, vehicle, &self.sequence).is_some();
        }
        let [first, last] = after.map(|place| place as usize);
        // From the back, so that the places stay as they were found.
        let is_done = (vehicle.class == routes.route(slot).vehicle.class || routes.change_class(slot, vehicle.class))
            && (reloads[1] == NOWHERE || routes.insert(part, slot, last, Stop::at_reload(part, facts, reloads[1])))
            && (request.second == NOBODY
                || routes.insert(part, slot, last, Stop::at_client(part, facts, request.second)))
            && routes.insert(part, slot, first, Stop::at_client(part, facts, request.first))
            && (reloads[0] == NOWHERE || routes.insert(part, slot, first, Stop::at_reload(part, facts, reloads[0])));
        if is_done {
            routes.renew(part, slot, priced);
        }
        is_done
    }
}
