//! Greedy reinsertion: each removed client goes to the cheapest place found near it.

use std::hint::select_unpredictable;

use super::arcs::Arcs;
use super::insertion_cache::Side;
use super::linked_routes::{LinkedRoutes, NO_ROUTE};
use super::node::{Neighbour, Node};
use super::subproblem::{FIRST_TRIED, MOST_REMOVED, Subproblem};
use crate::model::RouteEnds;
use crate::search::usage::{Usage, over};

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
const SPARSE_PATIENCE: f64 = 0.5;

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

/// Reinserts the removed clients. It gives up, and returns false, once the change can't stay below `threshold`.
#[inline(always)]
pub fn recreate<A: Arcs>(sub: &mut Subproblem<'_>, arcs: A, threshold: f64) -> bool {
    order_removed(sub);
    if A::CACHED {
        sub.ruined_arcs.reset(&sub.gaps, &sub.links);
    }
    // Giving up early rests on no insertion lowering the cost, which takes the triangle inequality.
    let patient = sub.tuning.has_short_cuts
        && (sub.links.change() > 0.0
            || sub.totals.cost >= sub.forbidden
            || sub.rng.unit() < if A::SPARSE { SPARSE_PATIENCE } else { PATIENCE });
    let reserve = sub.removed.first().map_or(0.0, |&client| sub.tuning.reserve * sub.client_data[client].reach[0]);
    for index in 0..sub.removed.len() {
        let (is_last, ahead) = (index + 1 == sub.removed.len(), reserve * (sub.removed.len() - 1 - index) as f64);
        let limit = if patient && !is_last { f64::INFINITY } else { threshold - sub.links.change() - ahead };
        if !insert(sub, arcs, sub.removed[index], limit) {
            return false;
        }
    }
    true
}

/// At random, by falling demand, by distance from the depot, or along the strings in either direction.
#[inline(always)]
fn order_removed(sub: &mut Subproblem<'_>) {
    let choice = sub.rng.unit();
    let by_demand = sub.tuning.by_demand;
    if choice >= 1.0 - AS_REMOVED {
        if choice < 1.0 - AS_REMOVED / 2.0 {
            sub.removed.reverse();
        }
        return;
    } else if choice >= by_demand + FAR_FIRST + NEAR_FIRST {
        return sub.rng.shuffle(&mut sub.removed);
    }
    let mut keys = [0u64; MOST_REMOVED];
    let mut clients = [0u32; MOST_REMOVED];
    let count = sub.removed.len();
    for (index, &client) in sub.removed.iter().enumerate() {
        let key = if choice < by_demand {
            !sub.links.nodes[client].demand.to_bits()
        } else if choice < by_demand + FAR_FIRST {
            !sub.client_data[client].round_trip_cost.to_bits()
        } else {
            sub.client_data[client].round_trip_cost.to_bits()
        };
        // The low bits break ties at random, and make the keys distinct.
        (keys[index], clients[index]) = (key & !0xffff | sub.rng.bits() & 0xff00 | index as u64, client);
    }
    // Counting ranks has no branch to mispredict, which matters more here than the number of comparisons.
    for index in 0..count {
        let rank = keys[..count].iter().filter(|&&key| key < keys[index]).count();
        sub.removed[rank] = clients[index];
    }
}

/// Inserts a client if that can be done for less than `limit`.
#[inline(always)]
fn insert<A: Arcs>(sub: &mut Subproblem<'_>, arcs: A, client: u32, limit: f64) -> bool {
    let mut best = Place { cost: limit, after: NOWHERE, blink: NOWHERE };
    let bits = sub.rng.bits();
    if f64::from(bits as u32) < sub.tuning.blink * f64::from(u32::MAX) {
        let near = sub.near(client)[(bits >> 40) as usize & 1].node;
        best.blink = if bits >> 63 == 0 { near } else { sub.links.nodes[near].prev };
    }
    let (node, client_data) = (sub.links.nodes[client], sub.client_data[client]);
    // Each wider look is worth its time only if the best place is dear for the distances around.
    let dear = if A::CACHED { 0.06 } else { 0.11 } * client_data.reach[1];
    // With no limit the place is final, and a last bit of overload matters.
    if A::CACHED && sub.links.cache.is_usable() && best.blink == NOWHERE && limit < f64::INFINITY {
        try_cached(sub, arcs, client, dear, &mut best);
    } else {
        let (close, rest) = sub.near(client).split_at(FIRST_TRIED);
        try_beside(sub, arcs, &node, close, &mut best);
        if best.cost > 0.2 * client_data.reach[0] {
            try_beside(sub, arcs, &node, rest, &mut best);
        }
        if best.cost > dear {
            try_ruined_routes(sub, arcs, &node, &mut best);
        }
    }
    if best.cost > 0.8 * client_data.reach[1] {
        try_passing_routes(sub, arcs, &node, &mut best);
    }
    if best.cost > client_data.round_trip_cost && sub.links.fleet.can_grow() {
        try_new_route(sub, arcs, client, &mut best);
    }
    if best.after != NOWHERE {
        sub.links.insert_after(arcs, best.after, client);
    }
    best.after != NOWHERE
}

/// Inserts a client that has never had a route, whatever it costs.
pub fn force_in(sub: &mut Subproblem<'_>, arcs: impl Arcs, client: u32) {
    sub.gaps.clear();
    if insert(sub, arcs, client, f64::INFINITY) {
        return;
    }
    // The fleet is all in use, and no neighbour has a route yet.
    let (node, mut best) = (sub.links.nodes[client], Place { cost: f64::INFINITY, after: NOWHERE, blink: NOWHERE });
    for route in (1..sub.links.slots.len() as u32).filter(|&route| !sub.links.is_empty(route)) {
        try_depot_arcs(sub, arcs, &node, route, &mut best);
    }
    assert_ne!(best.after, NOWHERE, "a fleet with no vehicle");
    sub.links.insert_after(arcs, best.after, client);
}

/// Tries both sides of every neighbour in single precision, and then the ruined routes' arcs if the best place is dear.
#[inline(always)]
fn try_cached(sub: &mut Subproblem<'_>, arcs: impl Arcs, client: u32, dear: f64, best: &mut Place) {
    let LinkedRoutes { cache, route_of, nodes, curvature, .. } = &sub.links;
    let load = [nodes[client].demand, sub.links.load_weight(), *curvature];
    let start = |Side { node, is_after }: Side| select_unpredictable(is_after, node, nodes[node].prev);
    let (cost, side) = cache.beside(arcs, client, sub.near(client), route_of, load);
    best.offer(cost, start(side));
    if best.cost > dear {
        let (cost, side) = cache.on(arcs, client, sub.ruined_arcs.sides(), route_of, load);
        best.offer(cost, start(side));
    }
}

/// Tries both sides of each neighbour whose route has room, or is worth its penalty.
#[inline(always)]
fn try_beside<A: Arcs>(sub: &Subproblem<'_>, arcs: A, node: &Node, neighbours: &[Neighbour], best: &mut Place) {
    let links = &sub.links;
    let mut passed: u64 = 0;
    for near in neighbours.iter().rev() {
        passed = passed << 1 | u64::from(links.overload(links.route_of[near.node], node.demand) < best.cost);
    }
    while passed != 0 {
        let near = neighbours[passed.trailing_zeros() as usize];
        passed &= passed - 1;
        let other = &links.nodes[near.node];
        if A::GENERAL || !arcs.is_symmetric() {
            try_after(sub, arcs, node, other.prev, best);
            try_after(sub, arcs, node, near.node, best);
        } else {
            let (before, after) = (&links.nodes[other.prev], &links.nodes[other.next]);
            let penalty = over(links.overload(links.route_of[near.node], node.demand), 0.0);
            let shared = f64::from(near.cost) * sub.tuning.scale + penalty;
            let [to_before, to_after] = arcs.via(before, node, after);
            best.offer(shared + (to_before - before.out), other.prev);
            best.offer(shared + (to_after - other.out), near.node);
        }
    }
}

#[inline(always)]
fn try_after<A: Arcs>(sub: &Subproblem<'_>, arcs: A, node: &Node, after: u32, best: &mut Place) {
    let links = &sub.links;
    let (from, route) = (&links.nodes[after], links.route_of[after]);
    let to = &links.nodes[from.next];
    let [inward, outward] = arcs.via(from, node, to);
    let detour = inward + outward - from.out;
    if !A::GENERAL {
        best.offer(detour + over(links.overload(route, node.demand), 0.0), after);
    } else if detour < best.cost {
        let usage = links.slots[route].usage;
        let time = links.time(from, node, inward) + links.time(node, to, outward) - links.time(from, to, from.out);
        let grown = Usage {
            load: usage.load + node.demand,
            time: usage.time + time + node.service,
            stops: usage.stops + f64::from(node.stops),
        };
        best.offer(detour + (links.penalty::<A>(route, grown) - links.penalty::<A>(route, usage)), after);
    }
}

/// An arc can pass near a client though both its ends are far: one across a gap, or one to a depot.
#[inline(always)]
fn try_ruined_routes(sub: &Subproblem<'_>, arcs: impl Arcs, node: &Node, best: &mut Place) {
    let (links, most) = (&sub.links, best.cost);
    for &gap in sub.gaps.iter().filter(|&&gap| links.overload(links.route_of[gap], node.demand) < most) {
        try_after(sub, arcs, node, gap, best);
    }
    for &(route, _) in links.saved_slots.iter().filter(|saved| links.overload(saved.0, node.demand) < most) {
        try_depot_arcs(sub, arcs, node, route, best);
    }
}

/// Tries the arcs to the depots of a few routes that have room, wherever they are.
#[inline(always)]
fn try_passing_routes(sub: &mut Subproblem<'_>, arcs: impl Arcs, node: &Node, best: &mut Place) {
    let routes = sub.links.slots.len() - 1;
    let window = routes.min(32);
    let first = 1 + sub.rng.below(routes - window + 1) as u32;
    let mut passed: u64 = 0;
    for route in (first..first + window as u32).rev() {
        passed = passed << 1 | u64::from(sub.links.slacks[route].room >= node.demand);
    }
    for _ in 0..passed.count_ones().min(3) {
        try_depot_arcs(sub, arcs, node, first + passed.trailing_zeros(), best);
        passed &= passed - 1;
    }
}

#[inline(always)]
fn try_depot_arcs(sub: &Subproblem<'_>, arcs: impl Arcs, node: &Node, route: u32, best: &mut Place) {
    debug_assert_ne!(route, NO_ROUTE);
    try_after(sub, arcs, node, sub.links.start(route), best);
    try_after(sub, arcs, node, sub.links.nodes[sub.links.end(route)].prev, best);
}

/// Opens a route for the client if that is cheaper than the best place, and makes it the best place.
#[inline(never)]
fn try_new_route<A: Arcs>(sub: &mut Subproblem<'_>, arcs: A, client: u32, best: &mut Place) {
    let (links, job, node) = (&sub.links, sub.job, &sub.links.nodes[client]);
    let nearest = job.nearest_start(node.id);
    let simple = links.fleet.idle.has_at(nearest) && !A::GENERAL && job.instance.distances().is_symmetric();
    let others = if simple || job.instance.depots == 1 { 0 } else { job.instance.depots.min(FEW_DEPOTS) };
    let first = sub.rng.below(job.instance.depots);
    let others = (first..first + others).map(|depot| (depot % job.instance.depots) as u32);
    // With nowhere else to go, the one idle vehicle must be found wherever it is.
    let idle = || links.fleet.idle.at_depot.iter().position(|&count| count > 0).map(|depot| depot as u32);
    let last_resort = (best.cost == f64::INFINITY).then(idle).flatten();
    let mut chosen = None;
    for depot in others.chain([nearest]).chain(last_resort).filter(|&depot| links.fleet.idle.has_at(depot)) {
        let ends = sub.ends_from(depot, node.id);
        let [start, end] = ends.map(|id| arcs.depot(id));
        let (inward, outward) = (arcs.cost(&start, node), arcs.cost(node, &end));
        let time = links.time(&start, node, inward) + links.time(node, &end, outward) + node.service;
        let penalty = links.penalty::<A>(NO_ROUTE, Usage { load: node.demand, time, stops: node.stops.into() });
        let cost = inward + outward + job.instance.fixed_cost + penalty;
        if cost < best.cost {
            (best.cost, chosen) = (cost, Some(ends));
        }
    }
    if let Some(ends) = chosen {
        let route = sub.links.open(arcs, ends, sub.client_data[client].round_trip_cost);
        best.after = sub.links.start(route);
        sub.ruined_arcs.add_route(&sub.links, route);
    }
}

/// Where a route's depots are free of each other, moves each changed route to those nearest its ends.
#[inline(never)]
pub fn settle_ends(sub: &mut Subproblem<'_>, arcs: impl Arcs) {
    debug_assert_ne!(sub.job.instance.route_ends, RouteEnds::Own);
    for index in 0..sub.links.saved_slots.len() as u32 {
        let route = sub.links.saved_slots[index].0;
        if sub.links.is_empty(route) {
            continue;
        }
        let (nodes, ends) = (&sub.links.nodes, sub.links.slots[route].ends);
        let (first, last) = (nodes[sub.links.start(route)].next, nodes[sub.links.end(route)].prev);
        let mut nearest = sub.ends_from(sub.job.nearest_start(nodes[first].id), nodes[last].id);
        if !sub.links.fleet.has_at(nearest[0]) {
            nearest[0] = ends[0];
        }
        if nearest != ends {
            let before = sub.links.change();
            sub.links.set_depots(arcs, route, nearest);
            // The cheapest depot is not the quickest under every duration matrix.
            if sub.links.change() > before {
                sub.links.set_depots(arcs, route, ends);
            }
        }
    }
}
