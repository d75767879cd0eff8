//! Greedy reinsertion: each removed client goes to the cheapest place found near it.

use std::hint::select_unpredictable;

use super::arcs::{Arcs, OPEN};
use super::links::{Links, NO_ROUTE, Node, Usage, over};
use super::part::{FIRST_TRIED, MOST_REMOVED, Near, Part};
use crate::model::RouteEnds;

/// The cheapest place so far: after this node, at this cost with penalties.
#[derive(Clone, Copy)]
struct Place {
    cost: f64,
    after: u32,
    /// A place to pass over.
    blink: u32,
}

const NOWHERE: u32 = u32::MAX;

/// How often the removed clients go back the farthest first, the nearest first, and along their strings.
const FAR_FIRST: f64 = 0.28;
const NEAR_FIRST: f64 = 0.09;
const AS_REMOVED: f64 = 0.1;

/// Where an insertion can lower the cost, the share of steps that are not given up early.
const PATIENCE: f64 = 0.03;

/// Up to this many depots, a new route tries them all.
const FEW_DEPOTS: usize = 12;

impl Place {
    #[inline(always)]
    fn offer(&mut self, cost: f64, after: u32) {
        let better = (cost < self.cost) & (after != self.blink);
        self.after = select_unpredictable(better, after, self.after);
        self.cost = if better { cost } else { self.cost };
    }
}

impl Part<'_> {
    /// Reinserts the removed clients. It gives up, and returns false, once the change can't stay below `threshold`.
    #[inline(always)]
    pub fn recreate(&mut self, arcs: impl Arcs, threshold: f64) -> bool {
        self.order_removed();
        // Giving up early rests on no insertion lowering the cost, which takes the triangle inequality.
        let patient = self.tuning.has_short_cuts
            && (self.links.change() > 0.0 || self.record.cost >= self.forbidden || self.rng.unit() < PATIENCE);
        for index in 0..self.removed.len() {
            let is_last = index + 1 == self.removed.len();
            let limit = if patient && !is_last { f64::INFINITY } else { threshold - self.links.change() };
            if !self.insert(arcs, self.removed[index], limit) {
                return false;
            }
        }
        true
    }

    /// At random, by falling demand, by distance from the depot, or along the strings in either direction.
    #[inline(always)]
    fn order_removed(&mut self) {
        let choice = self.rng.unit();
        let by_demand = self.tuning.by_demand;
        if choice >= 1.0 - AS_REMOVED {
            if choice < 1.0 - AS_REMOVED / 2.0 {
                self.removed.reverse();
            }
            return;
        } else if choice >= by_demand + FAR_FIRST + NEAR_FIRST {
            return self.rng.shuffle(&mut self.removed);
        }
        let mut keys = [0u64; MOST_REMOVED];
        let mut clients = [0u32; MOST_REMOVED];
        let count = self.removed.len();
        for (index, &client) in self.removed.iter().enumerate() {
            let key = if choice < by_demand {
                !self.links.nodes[client].demand.to_bits()
            } else if choice < by_demand + FAR_FIRST {
                !self.traits[client].solo.to_bits()
            } else {
                self.traits[client].solo.to_bits()
            };
            // The low bits break ties at random, and make the keys distinct.
            (keys[index], clients[index]) = (key & !0xffff | self.rng.bits() & 0xff00 | index as u64, client);
        }
        // Counting ranks has no branch to mispredict, which matters more here than the number of comparisons.
        for index in 0..count {
            let rank = keys[..count].iter().filter(|&&key| key < keys[index]).count();
            self.removed[rank] = clients[index];
        }
    }

    /// Inserts a client if that can be done for less than `limit`.
    #[inline(always)]
    pub fn insert<A: Arcs>(&mut self, arcs: A, client: u32, limit: f64) -> bool {
        let mut best = Place { cost: limit, after: NOWHERE, blink: NOWHERE };
        let bits = self.rng.bits();
        if f64::from(bits as u32) < self.tuning.blink * f64::from(u32::MAX) {
            let near = self.near(client)[(bits >> 40) as usize & 1].node;
            best.blink = if bits >> 63 == 0 { near } else { self.links.nodes[near].prev };
        }
        let (node, traits) = (self.links.nodes[client], self.traits[client]);
        // With no limit the place is final, and a last bit of overload matters.
        if A::FLANKED && self.links.flanks.is_faithful() && best.blink == NOWHERE && limit < f64::INFINITY {
            self.try_flanks(client, node.demand, &mut best);
        } else {
            let (close, rest) = self.near(client).split_at(FIRST_TRIED);
            self.try_beside(arcs, &node, close, &mut best);
            if best.cost > 0.2 * traits.reach[0] {
                self.try_beside(arcs, &node, rest, &mut best);
            }
        }
        // Each wider look is worth its time only if the best place is dear for the distances around.
        if best.cost > 0.11 * traits.reach[1] {
            self.try_ruined_routes(arcs, &node, &mut best);
        }
        if best.cost > 0.8 * traits.reach[1] {
            self.try_passing_routes(arcs, &node, &mut best);
        }
        if best.cost > traits.solo && self.links.fleet.can_grow() {
            self.try_new_route(arcs, client, &mut best);
        }
        if best.after != NOWHERE {
            self.links.insert_after(arcs, best.after, client);
        }
        best.after != NOWHERE
    }

    /// Inserts a client that has never had a route, whatever it costs.
    pub fn force_in(&mut self, arcs: impl Arcs, client: u32) {
        self.gaps.clear();
        if self.insert(arcs, client, f64::INFINITY) {
            return;
        }
        // The fleet is all in use, and no neighbour has a route yet.
        let (node, mut best) =
            (self.links.nodes[client], Place { cost: f64::INFINITY, after: NOWHERE, blink: NOWHERE });
        for route in (1..self.links.slots.len() as u32).filter(|&route| !self.links.is_empty(route)) {
            self.try_depot_arcs(arcs, &node, route, &mut best);
        }
        assert_ne!(best.after, NOWHERE, "a fleet with no vehicle");
        self.links.insert_after(arcs, best.after, client);
    }

    /// Tries both sides of every neighbour, in single precision.
    #[inline(always)]
    fn try_flanks(&self, client: u32, demand: f64, best: &mut Place) {
        let Links { flanks, route_of, weights, nodes, .. } = &self.links;
        let (cost, neighbour, after) = flanks.cheapest(client, self.near(client), route_of, [demand, weights.load]);
        best.offer(cost, select_unpredictable(after, neighbour, nodes[neighbour].prev));
    }

    /// Tries both sides of each neighbour whose route has room, or is worth its penalty.
    #[inline(always)]
    fn try_beside<A: Arcs>(&self, arcs: A, node: &Node, neighbours: &[Near], best: &mut Place) {
        let links = &self.links;
        let mut passed: u64 = 0;
        for near in neighbours.iter().rev() {
            passed = passed << 1 | u64::from(links.overload(links.route_of[near.node], node.demand) < best.cost);
        }
        while passed != 0 {
            let near = neighbours[passed.trailing_zeros() as usize];
            passed &= passed - 1;
            let other = &links.nodes[near.node];
            if A::RICH {
                self.try_after(arcs, node, other.prev, best);
                self.try_after(arcs, node, near.node, best);
            } else {
                let (before, after) = (&links.nodes[other.prev], &links.nodes[other.next]);
                let penalty = over(links.overload(links.route_of[near.node], node.demand), 0.0);
                let shared = f64::from(near.cost) * self.tuning.scale + penalty;
                let [to_before, to_after] = arcs.via(before, node, after);
                best.offer(shared + (to_before - before.out), other.prev);
                best.offer(shared + (to_after - other.out), near.node);
            }
        }
    }

    #[inline(always)]
    fn try_after<A: Arcs>(&self, arcs: A, node: &Node, after: u32, best: &mut Place) {
        let links = &self.links;
        let (from, route) = (&links.nodes[after], links.route_of[after]);
        let to = &links.nodes[from.next];
        let [inward, outward] = arcs.via(from, node, to);
        let detour = inward + outward - from.out;
        if !A::RICH {
            best.offer(detour + over(links.overload(route, node.demand), 0.0), after);
        } else if detour < best.cost {
            let usage = links.slots[route].usage;
            let time = links.time(from, node, inward) + links.time(node, to, outward) - links.time(from, to, from.out);
            let grown = Usage {
                load: usage.load + node.demand,
                time: usage.time + time + node.service,
                stops: usage.stops + 1.0,
            };
            best.offer(detour + (links.penalty::<A>(route, grown) - links.penalty::<A>(route, usage)), after);
        }
    }

    /// An arc can pass near a client though both its ends are far: one across a gap, or one to a depot.
    #[inline(always)]
    fn try_ruined_routes(&self, arcs: impl Arcs, node: &Node, best: &mut Place) {
        let (links, most) = (&self.links, best.cost);
        for &gap in self.gaps.iter().filter(|&&gap| links.overload(links.route_of[gap], node.demand) < most) {
            self.try_after(arcs, node, gap, best);
        }
        for &(route, _) in links.saved_slots.iter().filter(|saved| links.overload(saved.0, node.demand) < most) {
            self.try_depot_arcs(arcs, node, route, best);
        }
    }

    /// Tries the arcs to the depots of a few routes that have room, wherever they are.
    #[inline(always)]
    fn try_passing_routes(&mut self, arcs: impl Arcs, node: &Node, best: &mut Place) {
        let routes = self.links.slots.len() - 1;
        let window = routes.min(32);
        let first = 1 + self.rng.below(routes - window + 1) as u32;
        let mut passed: u64 = 0;
        for route in (first..first + window as u32).rev() {
            passed = passed << 1 | u64::from(self.links.tolls[route].room >= node.demand);
        }
        for _ in 0..passed.count_ones().min(3) {
            self.try_depot_arcs(arcs, node, first + passed.trailing_zeros(), best);
            passed &= passed - 1;
        }
    }

    #[inline(always)]
    fn try_depot_arcs(&self, arcs: impl Arcs, node: &Node, route: u32, best: &mut Place) {
        debug_assert_ne!(route, NO_ROUTE);
        self.try_after(arcs, node, self.links.start(route), best);
        self.try_after(arcs, node, self.links.nodes[self.links.end(route)].prev, best);
    }

    /// Opens a route for the client if that is cheaper than the best place, and makes it the best place.
    #[inline(never)]
    fn try_new_route<A: Arcs>(&mut self, arcs: A, client: u32, best: &mut Place) {
        let (links, job, node) = (&self.links, self.job, &self.links.nodes[client]);
        let nearest = job.nearest_start(node.id);
        let simple = links.fleet.idle.has_at(nearest) && !A::RICH;
        let others = if simple || job.instance.depots == 1 { 0 } else { job.instance.depots.min(FEW_DEPOTS) };
        let first = self.rng.below(job.instance.depots);
        let others = (first..first + others).map(|depot| (depot % job.instance.depots) as u32);
        // With nowhere else to go, the one idle vehicle must be found wherever it is.
        let idle = || links.fleet.idle.at_depot.iter().position(|&count| count > 0).map(|depot| depot as u32);
        let last_resort = (best.cost == f64::INFINITY).then(idle).flatten();
        let mut chosen = None;
        for depot in others.chain([nearest]).chain(last_resort).filter(|&depot| links.fleet.idle.has_at(depot)) {
            let ends = self.ends_from(depot, node.id);
            let [start, end] = ends.map(|id| Node { point: arcs.locate(id), id, ..Node::default() });
            let (inward, outward) = (arcs.cost(&start, node), arcs.cost(node, &end));
            let time = links.time(&start, node, inward) + links.time(node, &end, outward) + node.service;
            let penalty = links.penalty::<A>(NO_ROUTE, Usage { load: node.demand, time, stops: 1.0 });
            let cost = inward + outward + job.instance.fixed_cost + penalty;
            if cost < best.cost {
                (best.cost, chosen) = (cost, Some(ends));
            }
        }
        if let Some(ends) = chosen {
            let route = self.links.open(arcs, ends, self.traits[client].solo);
            best.after = self.links.start(route);
        }
    }

    /// The cheapest ends of a route that leaves `depot` and visits `last` last.
    pub fn ends_from(&self, depot: u32, last: u32) -> [u32; 2] {
        let instance = self.job.instance;
        [instance.depot_node(depot), self.job.end_depot(depot, last).map_or(OPEN, |end| instance.depot_node(end))]
    }

    /// Where a route's depots are free of each other, moves each changed route to those nearest its ends.
    #[inline(never)]
    pub fn settle_ends(&mut self, arcs: impl Arcs) {
        debug_assert_ne!(self.job.instance.route_ends, RouteEnds::Own);
        for index in 0..self.links.saved_slots.len() as u32 {
            let route = self.links.saved_slots[index].0;
            if self.links.is_empty(route) {
                continue;
            }
            let (nodes, ends) = (&self.links.nodes, self.links.slots[route].ends);
            let (first, last) = (nodes[self.links.start(route)].next, nodes[self.links.end(route)].prev);
            let mut nearest = self.ends_from(self.job.nearest_start(nodes[first].id), nodes[last].id);
            if !self.links.fleet.has_at(nearest[0]) {
                nearest[0] = ends[0];
            }
            if nearest != ends {
                let before = self.links.change();
                self.links.reanchor(arcs, route, nearest);
                // The cheapest depot is not the quickest under every duration matrix.
                if self.links.change() > before {
                    self.links.reanchor(arcs, route, ends);
                }
            }
        }
    }
}
