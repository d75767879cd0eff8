//! Chooses the vehicles of the routes that a step has changed: idle ones, each other's, or one more.

use super::Summarised;
use super::classes::{ClassFacts, MASKED, members};
use super::facts::{Arc, Facts, Load};
use super::pricing::overload;
use super::routes::{Routes, Vehicle};
use super::tally::Tally;
use crate::model::Terminal;
use crate::model::rich::{End, NOBODY, Role};
use crate::rng::Rng;
use crate::search::part::LONGEST_RELINKED;
use crate::search::penalties::LOAD;
use crate::search::resources::{NEVER, Stop};

impl Routes<'_> {
    /// Opens a route with no clients, if the vehicle is idle. `replaces` says that another is about to close.
    pub fn open_empty(&mut self, facts: &Facts<'_>, vehicle: Vehicle, replaces: bool) -> Option<u32> {
        let (rich, class) = (facts.rich, facts.class(vehicle.class).class);
        let is_idle = self.idle.has(vehicle.class, rich.depot_at(vehicle.start)) && (replaces || self.can_open());
        let is_empty = !class.kept.is_over && !rich.kept(class).iter().any(|&node| rich.is_client(node));
        let slot = (is_idle && is_empty).then(|| self.open(facts, vehicle, |_| NOBODY))??;
        self.relay(facts, slot);
        Some(slot)
    }

    /// Whether a class may make a stop.
    #[inline(always)]
    pub fn may_make(facts: &Facts<'_>, class: u32, stop: &Stop) -> bool {
        match facts.clients.get(stop.client as usize) {
            Some(client) => facts.may_serve(class, client),
            None => {
                let depots = facts.class(class).class.reload_depots.of(&facts.rich.fleet.reload_depots);
                depots.contains(&(stop.id - facts.rich.clients as u32))
            }
        }
    }

    /// Whether a peer of a route's class may serve all its clients.
    #[inline]
    pub fn suits(&self, facts: &Facts<'_>, slot: u32, class: u32) -> bool {
        !facts.is_restricted || self.stops(slot).all(|stop| Self::may_make(facts, class, stop))
    }

    /// Gives a route to a peer of its class, which must be idle by the end. It must then be priced.
    pub fn change_class(&mut self, facts: &Facts<'_>, slot: u32, class: u32) {
        self.touch(slot);
        let own = std::mem::replace(&mut self.slots[slot].vehicle.class, class);
        let idle = &mut self.idle.of_class;
        idle[own as usize] = idle[own as usize].wrapping_add(1);
        idle[class as usize] = idle[class as usize].wrapping_sub(1);
        if facts.is_restricted || facts.rich.move_cost > 0.0 {
            self.recount(facts, slot);
        }
    }

    /// About what a route's legs would cost on a peer of its class, with the penalty for this load.
    #[inline(always)]
    pub fn cost_on(&self, facts: &Facts<'_>, slot: u32, class: u32, load: &Load) -> f64 {
        let (route, own) = (&self.slots[slot], facts.class(class));
        let penalty = self.load_penalty(route, -NEVER, overload(facts, own, load));
        own.class.fixed_cost + own.cost(route.tally.charged, route.tally.travel) + penalty
    }

    /// The class, of a route's own and its idle peers, that takes this load cheapest, and at what cost.
    pub fn cheapest_class(&self, facts: &Facts<'_>, slot: u32, load: &Load) -> (f64, u32) {
        let own = self.slots[slot].vehicle.class;
        let idle = members(facts.class(own).peers).filter(|&peer| self.idle.of_class[peer as usize] > 0);
        idle.fold((self.cost_on(facts, slot, own, load), own), |best, peer| {
            let cost = self.cost_on(facts, slot, peer, load);
            if cost < best.0 && self.suits(facts, slot, peer) { (cost, peer) } else { best }
        })
    }

    /// Gives routes these classes, unless the step's change then rises.
    fn try_classes(&mut self, facts: &Facts<'_>, routes: &[(u32, u32)]) {
        let (before, mut old) = (self.change(), [(0, Default::default()); 2]);
        for (&(slot, class), old) in routes.iter().zip(&mut old) {
            *old = (self.slots[slot].vehicle.class, self.slots[slot].price);
            self.change_class(facts, slot, class);
            self.price(facts, slot);
        }
        if self.change() >= before {
            for (&(slot, _), (class, price)) in routes.iter().zip(old) {
                self.change_class(facts, slot, class);
                self.slots[slot].price = price;
            }
        }
    }

    /// Gives the routes that the step has changed the cheapest vehicles among the idle ones and each other's.
    pub fn fit_classes(&mut self, facts: &Facts<'_>) {
        for index in 0..self.saved_slots.len() {
            let slot = self.saved_slots[index].0;
            if self.slots[slot].tally.clients == 0 || facts.class(self.slots[slot].vehicle.class).peers == 0 {
                continue;
            }
            let (_, class) = self.cheapest_class(facts, slot, &self.slots[slot].tally.load);
            if class != self.slots[slot].vehicle.class {
                self.try_classes(facts, &[(slot, class)]);
            }
            for other in
                (0..index.min(8)).map(|earlier| self.saved_slots[earlier].0).collect::<smallvec::SmallVec<[u32; 8]>>()
            {
                let ([a, b], is_used) =
                    ([slot, other].map(|slot| self.slots[slot].vehicle.class), self.slots[other].tally.clients > 0);
                let cost = |slot: u32, class: u32| self.cost_on(facts, slot, class, &self.slots[slot].tally.load);
                if is_used
                    && (b as usize) < MASKED
                    && facts.class(a).peers >> b & 1 != 0
                    && cost(slot, b) + cost(other, a) < cost(slot, a) + cost(other, b)
                    && self.suits(facts, slot, b)
                    && self.suits(facts, other, a)
                {
                    self.try_classes(facts, &[(slot, b), (other, a)]);
                }
            }
        }
    }

    /// Gives touched routes these vehicles, which must be idle or theirs.
    fn set_vehicles(&mut self, facts: &Facts<'_>, routes: &[(u32, Vehicle)]) {
        routes.iter().for_each(|&(slot, _)| self.give_vehicle(facts, slot));
        for &(slot, vehicle) in routes {
            self.take_vehicle(facts, slot, vehicle);
            self.relay(facts, slot);
            self.price(facts, slot);
        }
    }
}

/// A vehicle of this class: half the time at the depots nearest to these first and last clients, and otherwise at any.
pub fn vehicle_near(facts: &Facts<'_>, rng: &mut Rng, class: u32, [first, last]: [u32; 2]) -> Vehicle {
    let (rich, own) = (facts.rich, facts.class(class).class);
    let mut choose =
        |nearest: u32| rich.node_of(Some(if rng.below(2) == 0 { nearest } else { rng.below(rich.depots) as u32 }));
    let start = match own.start {
        Terminal::Any => choose(facts.job.nearest_start(first)),
        Terminal::Depot(depot) => rich.node_of(Some(depot)),
        Terminal::None => rich.node_of(None),
    };
    let end = match own.end {
        End::Any => choose(facts.job.nearest_end(last)),
        _ => rich.ends(own, start).next().unwrap_or(start),
    };
    Vehicle { class, start, end }
}

impl Summarised<'_> {
    /// Gives a route a vehicle at random: an idle one, or that of another touched route, which then gets its own.
    pub fn change_vehicle(&mut self, slot: u32, allowance: f64) {
        let Self { part, facts, routes, .. } = self;
        let (own, other) = (routes.slots[slot].vehicle, routes.saved_slots[part.rng.below(routes.saved_slots.len())].0);
        let is_trade = other != slot && routes.slots[other].is_used;
        let clients = || routes.stops(slot).filter(|stop| stop.is_client()).map(|stop| stop.id);
        let vehicle = if is_trade {
            routes.slots[other].vehicle
        } else {
            let class = part.rng.below(facts.classes.len()) as u32;
            vehicle_near(facts, &mut part.rng, class, [clients().next(), clients().last()].map(|id| id.unwrap_or(0)))
        };
        let is_idle = (vehicle.class == own.class || routes.idle.of_class[vehicle.class as usize] > 0)
            && (vehicle.start == own.start
                || facts.rich.depot_at(vehicle.start).is_none_or(|depot| routes.idle.has_at(depot)));
        let suits = |slot: u32, class: u32| {
            facts.class(class).is_free() && routes.stops(slot).all(|stop| Routes::may_make(facts, class, stop))
        };
        let is_free = vehicle.class == own.class && !facts.class(own.class).class.kept.is_over
            || facts.class(own.class).is_free() && suits(slot, vehicle.class) && (!is_trade || suits(other, own.class));
        if vehicle == own || !is_free || !(is_trade || is_idle) {
            return;
        }
        let (before, count) = (routes.change(), 1 + usize::from(is_trade));
        let prices = [slot, other].map(|slot| routes.slots[slot].price);
        routes.set_vehicles(facts, &[(slot, vehicle), (other, own)][..count]);
        // Now and then the removed requests may make up for any rise, but not for a broken rule.
        let allowance = if part.rng.below(4) == 0 { super::pricing::MOST } else { allowance };
        if routes.change() - before >= allowance {
            routes.set_vehicles(facts, &[(slot, own), (other, vehicle)][..count]);
            (routes.slots[slot].price, routes.slots[other].price) = (prices[0], prices[1]);
        }
    }

    /// Gives the stops after a gap to an idle vehicle like the route's own, if that costs less than `allowance`.
    pub fn split(&mut self, gap: u32, allowance: f64) {
        let Self { part, facts, routes, .. } = self;
        let (from, slot) = (&routes.nodes[gap], routes.nodes[gap].route);
        let (to, route, [start, end]) = (&routes.nodes[from.next], &routes.slots[slot], routes.terminals(slot));
        let (vehicle, own) = (route.vehicle, facts.class(route.vehicle.class));
        let is_cut = from.is_free && from.stop.is_client() && to.stop.is_client() && to.stop.role != Role::Backhaul;
        if !is_cut || !own.is_free() || !routes.can_open() || route.len as usize > LONGEST_RELINKED {
            return;
        }
        let [home, out] =
            [(from, &routes.nodes[end]), (&routes.nodes[start], to)].map(|(a, b)| facts.arc(own, &a.stop, &b.stop));
        let detour =
            own.cost(home.charged + out.charged - from.arc.charged, home.travel + out.travel - from.arc.travel);
        let relief = routes.load_penalty(route, -NEVER, route.price.excess[LOAD]);
        let is_dear = own.peers == 0 && detour + own.class.fixed_cost + routes.prices.route - relief >= allowance;
        if is_dear || home.is_missing || out.is_missing {
            return;
        }
        part.sequence.clear();
        part.sequence.extend(routes.after(start));
        let cut = part.sequence.iter().position(|&node| node == gap).map_or(0, |place| place + 1);
        if own.peers != 0 {
            // Two smaller vehicles may be cheaper than the one.
            let cheapest = |first: &Arc, stops: &[u32], last: &Arc| {
                let mut tally = Tally::default();
                for (index, &node) in stops.iter().enumerate() {
                    tally.add_stop::<1>(facts, vehicle.class, &routes.nodes[node].stop);
                    tally.add_arc::<1>(if index + 1 == stops.len() { last } else { &routes.nodes[node].arc });
                }
                tally.add_arc::<1>(first);
                let idle = members(own.peers).filter(|&peer| routes.idle.of_class[peer as usize] > 0);
                let cost = |own: &ClassFacts<'_>| {
                    let penalty = routes.load_penalty(route, -NEVER, overload(facts, own, &tally.load));
                    own.class.fixed_cost + own.cost(tally.charged, tally.travel) + penalty
                };
                idle.map(|peer| cost(facts.class(peer))).fold(cost(own), f64::min)
            };
            let (head, tail) = part.sequence.split_at(cut);
            let [first, last] = [start, routes.nodes[end].prev].map(|node| &routes.nodes[node].arc);
            let both = cheapest(first, head, &home) + cheapest(&out, tail, last) + routes.prices.route;
            if both - routes.cost_on(facts, slot, vehicle.class, &route.tally.load) >= allowance {
                return;
            }
        }
        if !facts.is_whole(&part.sequence[cut..]) {
            return;
        }
        let Some(new) = routes.open_empty(facts, vehicle, false) else { return };
        self.relink_runs(&[(slot, [[0, cut], [0, 0]]), (new, [[cut, self.part.sequence.len()], [0, 0]])]);
    }

    /// See [`Store::relink`](crate::search::store::Store::relink).
    pub fn relink_runs(&mut self, changes: &[(u32, [[usize; 2]; 2])]) {
        let Self { part, facts, routes, .. } = self;
        for &(slot, runs) in changes {
            routes.touch(slot);
            routes.relink(facts, slot, runs.into_iter().flat_map(|[from, to]| &part.sequence[from..to]).copied());
        }
        for &(slot, _) in changes {
            routes.relay(facts, slot);
            routes.tidy(facts, slot);
        }
        if facts.has_peers {
            routes.fit_classes(facts);
        }
    }
}
