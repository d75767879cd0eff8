//! Finds the cheapest place for a client near it, or a new route, and puts it there.

use std::hint::select_unpredictable;

use super::arcs::Arcs;
use super::insertion_cache::Side;
use super::linked_routes::LinkedRoutes;
use super::node::Node;
use super::subproblem::Subproblem;
use crate::search::linked::usage::Usage;
use crate::search::part::{FIRST_TRIED, NO_ROUTE, Neighbour};
use crate::search::penalties::over;

/// The cheapest place so far: after this node, at this cost with penalties.
#[derive(Clone, Copy)]
struct Place {
    cost: f64,
    after: u32,
    /// A place to pass over.
    blink: u32,
}

const NOWHERE: u32 = u32::MAX;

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

/// Inserts a client if that can be done for less than `limit`.
#[inline(never)]
pub fn insert<A: Arcs>(sub: &mut Subproblem<'_>, arcs: A, client: u32, limit: f64) -> bool {
    let mut best = Place { cost: limit, after: NOWHERE, blink: NOWHERE };
    let bits = sub.part.rng.bits();
    if f64::from(bits as u32) < sub.part.tuning.blink * f64::from(u32::MAX) {
        let near = sub.part.near(client)[(bits >> 40) as usize & 1].node;
        best.blink = if bits >> 63 == 0 { near } else { sub.links.nodes[near].prev };
    }
    let (node, around) = (sub.links.nodes[client], sub.part.around[client]);
    // Each wider look is worth its time only if the best place is dear for the distances around.
    let dear = if A::CACHED { 0.06 } else { 0.11 } * around.reach[1];
    // With no limit the place is final, and a last bit of overload matters.
    if A::CACHED && sub.links.cache.is_usable() && best.blink == NOWHERE && limit < f64::INFINITY {
        try_cached(sub, arcs, client, dear, &mut best);
    } else {
        let (close, rest) = sub.part.near(client).split_at(FIRST_TRIED);
        try_beside(sub, arcs, &node, close, &mut best);
        if best.cost > 0.2 * around.reach[0] {
            try_beside(sub, arcs, &node, rest, &mut best);
        }
        if best.cost > dear {
            try_ruined_routes(sub, arcs, &node, &mut best);
        }
    }
    if best.cost > 0.8 * around.reach[1] {
        try_passing_routes(sub, arcs, &node, &mut best);
    }
    if best.cost > around.round_trip_cost && sub.links.fleet.can_grow() {
        try_new_route(sub, arcs, client, &mut best);
    }
    if best.after != NOWHERE {
        sub.links.insert_after(arcs, best.after, client);
    }
    best.after != NOWHERE
}

/// Inserts a client that has never had a route, whatever it costs.
pub fn force_in(sub: &mut Subproblem<'_>, arcs: impl Arcs, client: u32) {
    sub.part.gaps.clear();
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
    let (cost, side) = cache.beside(arcs, client, sub.part.near(client), route_of, load);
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
            let shared = f64::from(near.cost) * sub.part.tuning.scale + penalty;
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
    for &gap in sub.part.gaps.iter().filter(|&&gap| links.overload(links.route_of[gap], node.demand) < most) {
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
    let first = 1 + sub.part.rng.below(routes - window + 1) as u32;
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
    let (links, job, node) = (&sub.links, sub.part.job, &sub.links.nodes[client]);
    let nearest = job.nearest_start(node.id);
    let simple = links.fleet.idle.has_at(nearest) && !A::GENERAL && job.instance.distances().is_symmetric();
    let others = if simple || job.instance.depots == 1 { 0 } else { job.instance.depots.min(FEW_DEPOTS) };
    let first = sub.part.rng.below(job.instance.depots);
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
        let route = sub.links.open(arcs, ends, sub.part.around[client].round_trip_cost);
        best.after = sub.links.start(route);
        sub.ruined_arcs.add_route(&sub.links, route);
    }
}
