//! Changes to ruined routes that reinsertion can't make: tail exchange (2-opt*), reversal (2-opt) and another vehicle.
//!
//! Each returns false if it has left the routes broken, so that the step must be undone.

use super::classes::{Load, difference, members, sum};
use super::legs::{Leg, Legs, with_legs};
use super::part::Part;
use super::routes::{RELOAD, Routes, Vehicle};
use super::summary::Stop;
use super::vehicles::{class_cost, is_sound, least_penalty, random_vehicle};
use crate::error::Result;
use crate::model::rich::Role;
use crate::rng::Rng;
use crate::workspace::Buf;

pub struct Reshaper<'w> {
    sequence: Buf<'w, u32>,
    other: Buf<'w, u32>,
}

impl<'w> Reshaper<'w> {
    pub fn new(part: &Part<'w>) -> Result<Self> {
        Ok(Self { sequence: part.job.workspace.with_capacity(0)?, other: part.job.workspace.with_capacity(0)? })
    }

    pub fn reset(&mut self, part: &Part<'_>) -> Result<()> {
        self.sequence.ensure(Routes::most_stops(part))?;
        self.other.ensure(Routes::most_stops(part))
    }

    /// Cuts route `a` after `cut` and route `b` where that is cheapest, and trades their tails, if it costs less than
    /// `allowance`.
    pub fn exchange_tails(
        &mut self,
        part: &Part<'_>,
        routes: &mut Routes<'_>,
        (a, cut): (u32, usize),
        b: u32,
        allowance: f64,
    ) -> bool {
        let vehicles = [a, b].map(|slot| routes.route(slot).vehicle);
        let (facts, other) = (part.facts(vehicles[0].class), part.facts(vehicles[1].class));
        let (ours, theirs, pace) = (routes.stops(a), routes.stops(b), facts.class.pace);
        let has_reloads = facts.class.reload_depots.len + other.class.reload_depots.len > 0;
        let is_alike = facts.class.vehicle_type == other.class.vehicle_type;
        if facts.class.kept.is_over
            || other.class.kept.is_over
            || cut + 1 >= ours.len()
            || cut < facts.class.kept.nodes.len as usize
            || has_reloads && !is_alike
        {
            return true;
        }
        let (head, tail) = (&ours[cut], &ours[cut + 1]);
        let (mut ahead, mut on_board) = (Prefix::default(), Prefix::default());
        ours[1..=cut].iter().for_each(|stop| ahead.add(part, stop));
        if ahead.shipments != 0 {
            return true;
        }
        let totals = [a, b].map(|slot| routes.route(slot).cargo.load);
        let before = [a, b].map(|slot| routes.penalty(routes.route(slot), routes.route(slot).overload));
        // Without windows the direction is free, and a head may be joined to a head.
        let is_crossed = part.tuning.is_reversible && routes.moved.len().is_multiple_of(2);
        let mut best = (allowance, None);
        with_legs!(facts.kernel, |legs| for place in 0..theirs.len() - 1 {
            let (from, to) = (&theirs[place], &theirs[place + 1]);
            on_board.add(part, from);
            let is_idle = place == 0 && cut == 0 || place + 2 == theirs.len() && cut + 2 == ours.len();
            if head.ready > to.latest || from.ready > tail.latest || is_idle && !is_crossed {
                continue;
            }
            let (after_head, before_tail) = if is_crossed { (from, to) } else { (to, from) };
            let (onward, across) =
                (legs.leg(&head.location, &after_head.location), legs.leg(&before_tail.location, &tail.location));
            let cost = facts.cost(onward) + facts.cost(across) - facts.cost(head.leg) - facts.cost(from.leg);
            let is_on_time = head.ready + onward[1] * pace <= to.latest && from.ready + across[1] * pace <= tail.latest;
            if cost < best.0 && is_on_time && on_board.shipments == 0 && place >= other.class.kept.nodes.len as usize {
                let gained = if is_crossed { on_board.load } else { difference(&totals[1], &on_board.load) };
                let first = sum(&ahead.load, &gained);
                let second = difference(&sum(&totals[0], &totals[1]), &first);
                let cost = cost + least_penalty(part, routes, a, &first) + least_penalty(part, routes, b, &second)
                    - before[0]
                    - before[1];
                let is_ordered =
                    (!ahead.has_backhauls || !to.is_client() || part.client(to.client).role == Role::Backhaul)
                        && (!on_board.has_backhauls
                            || !tail.is_client()
                            || part.client(tail.client).role == Role::Backhaul);
                if cost < best.0 && is_ordered {
                    best = (cost, Some(place));
                }
            }
        });
        let Some(mut place) = best.1 else { return true };

        self.other.clear();
        routes.list(a, &mut self.other);
        let len = self.other.len();
        routes.list(b, &mut self.other);
        if is_crossed {
            self.other[len..].reverse();
            place = self.other.len() - len - place;
        }
        let (ours, theirs) = self.other.split_at(len);
        let may_serve = |class: u32, entries: &[u32]| {
            entries.iter().all(|&entry| entry & RELOAD != 0 || part.may_serve(class, part.client(entry)))
        };
        if part.is_restricted
            && !(may_serve(vehicles[0].class, &theirs[place..]) && may_serve(vehicles[1].class, &ours[cut..]))
        {
            return true;
        }
        let pieces = [(a, &ours[..cut], &theirs[place..]), (b, &theirs[..place], &ours[cut..])];
        for ((slot, head, tail), vehicle) in pieces.into_iter().zip(vehicles) {
            self.sequence.clear();
            self.sequence.extend(head.iter().chain(tail).copied());
            if !routes.rewrite(part, slot, vehicle, &self.sequence) {
                return false;
            }
        }
        [a, b].into_iter().all(|slot| is_sound(part, routes, slot))
    }

    /// Opens a route through these clients, backhauls last.
    pub fn open(
        &mut self,
        part: &Part<'_>,
        routes: &mut Routes<'_>,
        vehicle: Vehicle,
        clients: impl Iterator<Item = u32> + Clone,
    ) -> bool {
        let is_backhaul = |client: &u32| part.client(*client).role == Role::Backhaul;
        self.sequence.clear();
        self.sequence.extend(clients.clone().filter(|client| !is_backhaul(client)).chain(clients.filter(is_backhaul)));
        routes.open(part, vehicle, &self.sequence).is_some_and(|slot| is_sound(part, routes, slot))
    }

    /// Gives the stops after `cut` to an idle vehicle like the route's own, if that costs less than `allowance`.
    pub fn split(
        &mut self,
        part: &Part<'_>,
        routes: &mut Routes<'_>,
        (slot, cut): (u32, usize),
        allowance: f64,
    ) -> bool {
        let (vehicle, stops) = (routes.route(slot).vehicle, routes.stops(slot));
        let (facts, last) = (part.facts(vehicle.class), stops.len() - 1);
        if cut == 0
            || cut < facts.class.kept.nodes.len as usize
            || cut + 1 >= last
            || !routes.can_open()
            || !routes.has_idle(part, vehicle.class, vehicle.start)
        {
            return true;
        }
        let leg = |from: usize, to: usize| facts.kernel.leg(&stops[from].location, &stops[to].location);
        let (home, out, route) = (leg(cut, last), leg(0, cut + 1), routes.route(slot));
        let cost = facts.class.fixed_cost + facts.cost(home) + facts.cost(out) - facts.cost(stops[cut].leg);
        if cost >= allowance && facts.peers == 0
            || !stops[cut + 1].is_client()
            || part.client(stops[cut + 1].client).role == Role::Backhaul
        {
            return true;
        }
        let mut ahead = Prefix::default();
        stops[1..=cut].iter().for_each(|stop| ahead.add(part, stop));
        // Two smaller vehicles may be cheaper than the one.
        let driven = stops[..cut].iter().fold([0.0; 2], |sum, stop| [sum[0] + stop.leg[0], sum[1] + stop.leg[1]]);
        let rest = [0, 1].map(|at| route.totals.legs[at] - driven[at] - stops[cut].leg[at] + out[at]);
        let halves = [
            ([driven[0] + home[0], driven[1] + home[1]], ahead.load),
            (rest, difference(&route.cargo.load, &ahead.load)),
        ];
        let classes = || {
            members(facts.peers)
                .filter(|&peer| routes.idle.of_class[peer as usize] > 0)
                .chain([vehicle.class])
                .map(|class| part.facts(class))
        };
        let cheapest = |(legs, load): (Leg, Load)| {
            let costs = classes().map(|facts| {
                facts.class.fixed_cost + facts.cost(legs) + routes.penalty_with(part, route, facts, &load)
            });
            costs.fold(f64::INFINITY, f64::min)
        };
        let before = class_cost(part, routes, slot, vehicle.class);
        if ahead.shipments != 0 || cheapest(halves[0]) + cheapest(halves[1]) + routes.route_price - before >= allowance
        {
            return true;
        }
        self.sequence.clear();
        routes.list(slot, &mut self.sequence);
        let (head, tail) = self.sequence.split_at(cut);
        routes.rewrite(part, slot, vehicle, head)
            && routes
                .open(part, vehicle, tail)
                .is_some_and(|new| is_sound(part, routes, new) && is_sound(part, routes, slot))
    }

    /// Reverses the stops between `cut` and wherever that is cheapest, if it costs less than `allowance`.
    pub fn reverse(
        &mut self,
        part: &Part<'_>,
        routes: &mut Routes<'_>,
        (slot, cut): (u32, usize),
        allowance: f64,
    ) -> bool {
        let (vehicle, stops) = (routes.route(slot).vehicle, routes.stops(slot));
        let (facts, mut best) = (part.facts(vehicle.class), (allowance, None));
        if cut + 1 >= stops.len() {
            return true;
        }
        let (from, to) = (&stops[cut], &stops[cut + 1]);
        let role = |stop: &Stop| stop.is_client().then(|| part.client(stop.client).role);
        with_legs!(facts.kernel, |legs| for (place, pair) in stops.windows(2).enumerate() {
            let (first, last) = (place.min(cut), place.max(cut));
            let joined = [legs.leg(&from.location, &pair[0].location), legs.leg(&to.location, &pair[1].location)];
            let cost = facts.cost(joined[0]) + facts.cost(joined[1]) - facts.cost(from.leg) - facts.cost(pair[0].leg);
            if cost < best.0
                && last - first > 1
                && last - first + 2 < stops.len()
                && role(&stops[first + 1]) == role(&stops[last])
            {
                best = (cost, Some(first..last));
            }
        });
        let Some(run) = best.1 else { return true };
        self.sequence.clear();
        routes.list(slot, &mut self.sequence);
        self.sequence[run].reverse();
        routes.rewrite(part, slot, vehicle, &self.sequence) && is_sound(part, routes, slot)
    }

    /// Gives a route a vehicle at random: an idle one, or that of the route `other`, which then gets its own.
    /// It is kept if the routes stay valid and it costs less than `allowance`.
    pub fn change_vehicle(
        &mut self,
        part: &Part<'_>,
        routes: &mut Routes<'_>,
        rng: &mut Rng,
        [slot, other]: [u32; 2],
        allowance: f64,
    ) -> bool {
        let (own, before) = (routes.route(slot).vehicle, routes.change());
        let class =
            if other == slot { rng.below(part.classes.len()) as u32 } else { routes.route(other).vehicle.class };
        let is_free = |class: u32| {
            part.facts(class).class.kept.nodes.len == 0 && part.facts(class).class.kept.departure.is_none()
        };
        let suits = |slot: u32, class: u32| {
            let reloads = part.facts(class).class.reload_depots.of(&part.rich.fleet.reload_depots);
            let stops = routes.stops(slot);
            stops[1..stops.len() - 1].iter().all(|stop| match stop.is_client() {
                true => part.may_serve(class, part.client(stop.client)),
                false => reloads.contains(&(stop.location.id - part.rich.clients as u32)),
            })
        };
        if class != own.class
            && !(is_free(class)
                && is_free(own.class)
                && suits(slot, class)
                && (other == slot || suits(other, own.class)))
        {
            return true;
        }
        let vehicle =
            if other == slot { random_vehicle(part, routes, rng, slot, class) } else { routes.route(other).vehicle };
        let is_idle = (class == own.class || routes.idle.of_class[class as usize] > 0)
            && (vehicle.start == own.start
                || part.rich.depot_at(vehicle.start).is_none_or(|depot| routes.idle.has_at(depot)));
        if vehicle == own || part.facts(own.class).class.kept.is_over || other == slot && !is_idle {
            return true;
        }
        let mut assign = |routes: &mut Routes<'_>, vehicles: [Vehicle; 2]| {
            self.sequence.clear();
            self.other.clear();
            routes.list(slot, &mut self.sequence);
            routes.list(other, &mut self.other);
            routes.release(part, other);
            routes.rewrite(part, slot, vehicles[0], &self.sequence)
                && (other == slot || routes.rewrite(part, other, vehicles[1], &self.other))
        };
        if !assign(routes, [vehicle, own]) {
            return false;
        }
        is_sound(part, routes, slot) && is_sound(part, routes, other) && routes.change() - before < allowance
            || assign(routes, [own, vehicle])
    }
}

/// The first stops of a route.
#[derive(Default)]
struct Prefix {
    load: Load,
    /// Those on board.
    shipments: i32,
    has_backhauls: bool,
}

impl Prefix {
    #[inline(always)]
    fn add(&mut self, part: &Part<'_>, stop: &Stop) {
        if stop.is_client() {
            let client = part.client(stop.client);
            self.load = sum(&self.load, &client.load);
            self.shipments += i32::from(client.role == Role::Pickup) - i32::from(client.role == Role::Delivery);
            self.has_backhauls |= client.role == Role::Backhaul;
        }
    }
}
