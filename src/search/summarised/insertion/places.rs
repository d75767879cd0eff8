//! Tries the places before and after some nodes: their bounds first, and then the most promising exactly.

use super::bounds::offer_sides;
use super::{Choice, Inserter, MOST_NODES, MOST_RUINED, Place, Search};
use crate::model::rich::{NOBODY, NOWHERE, Role, later, sooner};
use crate::search::lanes::{Lanes, Least};
use crate::search::part::NO_ROUTE;
use crate::search::penalties::{STOPS, TIME};
use crate::search::resources::{NEVER, Stop};
use crate::search::summarised::pricing::overload;
use crate::search::summarised::routes::{Node, Route};

/// The neighbours beside which a client is always tried.
const BESIDE: usize = 20;

/// What half a shipment hardly costs less than away from its neighbours, as a share of the way to the last of them.
const DEAR_HALF: f64 = 0.8;

/// Up to this many depots, a new reload tries them all.
const FEW_DEPOTS: usize = 4;

impl Search<'_, '_> {
    /// Tries both sides of a client's neighbours, the step's gaps, and the arcs between its routes and their depots.
    #[inline(always)]
    pub fn try_beside_neighbours(&mut self, client: u32) {
        let near = &self.part.near(client)[..BESIDE.min(self.part.tuning.width)];
        if self.facts.is_plain {
            // These bounds are so quick that no test of the times would pay.
            let Inserter { nodes, listed, ruined, ruined_count, .. } = &mut *self.inserter;
            nodes.iter_mut().zip(near).for_each(|(node, near)| *node = near.node);
            nodes[near.len()..][..MOST_RUINED].copy_from_slice(ruined);
            *listed = near.len() + *ruined_count;
            return self.try_listed(client);
        }
        let (hours, inserter, nodes) = (self.hours(client), &mut *self.inserter, &self.routes.nodes);
        let (listed, mut count) = (&mut inserter.nodes, 0);
        let mut list = |node: u32| {
            listed[count % MOST_NODES] = node;
            count += usize::from(may_be_in_time(&nodes[node], hours));
        };
        near.iter().for_each(|near| list(near.node));
        inserter.ruined[..inserter.ruined_count].iter().for_each(|&node| list(node));
        inserter.listed = count;
        self.try_listed(client);
    }

    /// The hull of a client's windows, widened by the time warp that a place can pay for.
    #[inline(always)]
    fn hours(&self, client: u32) -> [f32; 2] {
        let (stop, weight) =
            (&self.facts.client(client).stop, self.routes.weights[if self.facts.may_warp { TIME } else { STOPS }]);
        let warp = if self.facts.tuning.is_small {
            NEVER
        } else {
            later(self.limit, 0.0) / (weight * self.facts.tuning.per_time)
        };
        let late = sooner(stop.late * (1.0 + 1e-6) + warp, f32::MAX.into());
        [(sooner(stop.early, stop.late) * (1.0 - 1e-6) - warp) as f32, late as f32]
    }

    /// Lists every other node of a route, which covers all its places, as far as they may be in time.
    #[inline(never)]
    pub fn list_route(&mut self, slot: u32) {
        let (hours, end, mut before) =
            (self.hours(self.request), self.routes.terminals(slot)[1], self.routes.slots[slot].anchor);
        while before != end {
            let (number, inserter) = (self.routes.nodes[before].next, &mut *self.inserter);
            let node = &self.routes.nodes[number];
            if node.quick.times[0] > hours[1] {
                break;
            }
            (inserter.nodes[inserter.listed % MOST_NODES], before) = (number, node.next);
            inserter.listed += usize::from(may_be_in_time(node, hours));
            if inserter.listed == MOST_NODES {
                self.try_listed(self.request);
            }
        }
    }

    /// Tries the arcs to the depots of a few routes that have room, wherever they are.
    #[inline(never)]
    pub fn try_depot_arcs(&mut self) {
        let (slots, demand) = (&(*self.routes.slots)[1..], self.facts.client(self.request).load[0]);
        let (window, demand) = (slots.len().min(32), (demand * self.facts.per_demand[0]) as f32);
        let first = self.rng.below(slots.len() - window + 1);
        let has_room = |route: &&Route| route.is_used & (route.terms[0][0] >= demand);
        let mut passed =
            slots[first..][..window].iter().rfold(0u64, |all, route| all << 1 | u64::from(has_room(&route)));
        for _ in 0..passed.count_ones().min(4) {
            let (slot, inserter) = (1 + first as u32 + passed.trailing_zeros(), &mut *self.inserter);
            let ends = [self.routes.slots[slot].anchor, self.routes.terminals(slot)[1]];
            inserter.nodes[inserter.listed..][..2].copy_from_slice(&ends);
            (inserter.listed, passed) = (inserter.listed + 2, passed & (passed - 1));
        }
        self.flush();
    }

    /// Tries the places before and after the listed nodes, and empties the list.
    #[inline(never)]
    pub fn try_listed(&mut self, client: u32) {
        let (facts, nodes, inserter) = (self.facts, &self.routes.nodes, &mut *self.inserter);
        let mut count = std::mem::take(&mut inserter.listed);
        if facts.has_backhauls && !self.is_blind {
            let is_backhaul = facts.client(client).stop.role == Role::Backhaul;
            for index in 0..std::mem::take(&mut count) {
                let node = inserter.nodes[index];
                let beside = &nodes[if is_backhaul { nodes[node].next } else { nodes[node].prev }].stop;
                inserter.nodes[count] = node;
                count += usize::from(!beside.is_client() | ((beside.role == Role::Backhaul) == is_backhaul));
            }
        }
        // The start of the slot for no route pads the list, and has no place.
        inserter.nodes[count..count + 4].fill(self.routes.terminals(NO_ROUTE)[0]);
        let quads = count.div_ceil(4);
        let (mut bound, mut place) = match self.is_blind {
            true => (f64::NEG_INFINITY, 0),
            false if count == 0 => return,
            false => self.bound_places(client, quads),
        };
        if self.is_blind {
            self.inserter.bounds.fill([[f32::NEG_INFINITY; 4]; 2]);
        }
        if self.second != NOBODY {
            return self.note_routes(count, usize::from(client == self.second));
        }
        while bound - facts.cost_error * sooner(bound.abs(), 1e30) - facts.cost_margin < self.limit && bound < 1e20 {
            let (quad, side, lane) = (place / 8 % (MOST_NODES / 4), place % 2, place / 2 % 4);
            let node = self.inserter.nodes[4 * quad + lane];
            if self.try_place(bound, std::hint::select_unpredictable(side == 1, node, self.routes.nodes[node].prev)) {
                return;
            }
            let (bounds, mut least) = (&mut self.inserter.bounds, Least::new(2));
            bounds[quad][side][lane] = f32::INFINITY;
            bounds[..quads]
                .iter()
                .for_each(|sides| offer_sides(&mut least, [Lanes::new(sides[0]), Lanes::new(sides[1])]));
            (bound, place) = least.get();
        }
    }

    /// Returns whether the place became the best at its bound, so that no other can be better.
    #[inline(always)]
    fn try_place(&mut self, bound: f64, tail: u32) -> bool {
        let (from, serial) = (&self.routes.nodes[tail], self.inserter.serial);
        let (slot, route) = (from.route, &self.routes.slots[from.route]);
        let is_open = from.next != tail && (from.is_free || tail == route.anchor) && slot != NO_ROUTE;
        if std::mem::replace(&mut self.inserter.tried[tail], serial) == serial || !is_open {
            return false;
        }
        let (place, class) = (Place::new(bound, tail, tail), route.vehicle.class);
        // Where a larger vehicle may take over, the bound is only what that adds at least.
        let fits = || {
            let (own, load) = (self.facts.client(self.request), &route.tally.load);
            overload(self.facts, self.facts.class(class), &std::array::from_fn(|at| load[at] + own.load[at])) <= 0.0
        };
        if self.is_exact && route.is_exact && (!self.facts.has_peers || route.terms[1][3] == f32::INFINITY || fits()) {
            let is_taken = !self.blinks();
            if is_taken {
                (self.best, self.limit) = (Some(Choice { request: self.request, place, class, price: None }), bound);
            }
            return is_taken;
        }
        self.price_place(place);
        if self.facts.class(class).class.reload_depots.len > 0 {
            let stop = &self.facts.client(self.request).stop;
            self.list_reloads(tail, [stop, stop], 0.0);
            self.choose();
        }
        false
    }

    /// Notes for each route the least that one half of a shipment adds there.
    fn note_routes(&mut self, count: usize, half: usize) {
        for index in 0..count {
            let (bounds, slot) =
                (&self.inserter.bounds[index / 4], self.routes.nodes[self.inserter.nodes[index]].route);
            let bound = sooner(bounds[0][index % 4].into(), bounds[1][index % 4].into());
            if bound < self.limit {
                if self.inserter.offers[slot].serial != self.inserter.serial {
                    self.inserter.promising.push((0.0, slot));
                    self.make_offer(slot);
                }
                let least = &mut self.inserter.offers[slot].least[half];
                *least = sooner(*least, bound);
            }
        }
    }

    /// Tries a shipment on the routes near its halves, the most promising first. By the triangle inequality it adds no
    /// less than either half would alone, and a half that has no place beside its neighbours has a dear one.
    #[inline(never)]
    pub fn try_shipment_nearby(&mut self) {
        let halves = [self.request, self.second];
        self.inserter.promising.clear();
        halves.into_iter().for_each(|client| self.try_beside_neighbours(client));
        let (inserter, dear) = (&mut *self.inserter, halves.map(|half| DEAR_HALF * self.part.around[half].reach[1]));
        for (bound, slot) in inserter.promising.iter_mut() {
            let offer = &inserter.offers[*slot];
            *bound = later(sooner(offer.least[0], offer.base + dear[0]), sooner(offer.least[1], offer.base + dear[1]));
        }
        while let Some((bound, slot)) = self.inserter.promising.take_least(|promising| promising.0)
            && bound < self.limit
        {
            self.try_route(slot);
        }
    }

    /// The places after a node with a new reload just before the request or just after it. `inner` is what the leg from
    /// its first stop to its last costs.
    #[inline(never)]
    pub fn list_reloads(&mut self, node: u32, [first, last]: [&Stop; 2], inner: f64) {
        self.ready_offer(self.routes.nodes[node].route);
        let (facts, from) = (self.facts, self.routes.nodes[node]);
        let (to, offer) = (self.routes.nodes[from.next].stop, self.inserter.offers[from.route]);
        let (own, reloads) = (facts.class(offer.class), self.routes.slots[from.route].tally.reloads as u32);
        let (rates, depots) = (self.rates(own), own.class.reload_depots.of(&facts.rich.fleet.reload_depots));
        let skipped = self.rng.below((depots.len() + 1).saturating_sub(FEW_DEPOTS));
        let cost = |from: &Stop, to: &Stop| rates.way(facts.legs.row(own.class, from).to(to), [from, to], 1.0).cost;
        let (base, is_open) = (offer.base + inner - rates.cost(&from.arc), reloads + 1 < own.class.max_trips);
        for &depot in depots[skipped..].iter().take(FEW_DEPOTS).filter(|_| is_open) {
            let reload = facts.reload(own, facts.rich.node_of(Some(depot)));
            // No trip is left empty, but for the first or the last where a depot on the way may help.
            let is_first = from.stop.id != reload.id || own.class.kept.departure.is_some();
            if from.stop.is_client() || !from.stop.is_reload && is_first {
                let cost = base + cost(&from.stop, &reload) + cost(&reload, first) + cost(last, &to);
                self.list(Place { reloads: [reload.id, NOWHERE], ..Place::new(cost, node, node) });
            }
            if to.is_client() || !to.is_reload && to.id != reload.id {
                let cost = base + cost(&from.stop, first) + cost(last, &reload) + cost(&reload, &to);
                self.list(Place { reloads: [NOWHERE, reload.id], ..Place::new(cost, node, node) });
            }
        }
    }
}

/// Whether a place before or after a node may be. A node on no route is never ready.
#[inline(always)]
fn may_be_in_time(node: &Node, [early, late]: [f32; 2]) -> bool {
    (node.quick.times[0] <= late) & (node.quick.times[3] >= early)
}
