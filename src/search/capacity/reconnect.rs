//! Changes to the shape of ruined routes that reinsertion can't make: tail exchange (2-opt*), reversal (2-opt), and a
//! new place or depot for a route's stem. The removed clients then even out the loads.

use super::arcs::Arcs;
use super::linked_routes::NO_ROUTE;
use super::subproblem::{LONGEST_RELINKED, Subproblem};
use crate::model::RouteEnds;

/// The share of what the ruin saved that a change may spend. Reinsertion needs the rest.
const ALLOWANCE: f64 = 0.22;

/// How often the change is a rotation, and how often it joins two gaps. The others join a gap and an arc near it.
const ROTATE_RATE: f64 = 0.2;
const GAP_RATE: f64 = 0.45;

/// Tries one change at a gap, and makes it if the step may still end below `threshold`.
#[inline(never)]
pub fn reconnect(sub: &mut Subproblem<'_>, arcs: impl Arcs, threshold: f64) {
    let allowance = ALLOWANCE * (threshold - sub.links.change());
    let gap = sub.gaps[sub.rng.below(sub.gaps.len())];
    if !is_relinkable(sub, gap) {
        return;
    }
    let choice = sub.rng.unit();
    if choice < ROTATE_RATE {
        return rotate(sub, arcs, gap, allowance);
    }
    let other =
        if choice < ROTATE_RATE + GAP_RATE { sub.gaps[sub.rng.below(sub.gaps.len())] } else { arc_near(sub, gap) };
    if other == gap || !is_relinkable(sub, other) {
    } else if sub.links.route_of[other] == sub.links.route_of[gap] {
        reverse(sub, arcs, gap, other, allowance);
    } else {
        exchange_tails(sub, arcs, gap, other, allowance);
    }
}

fn is_relinkable(sub: &Subproblem<'_>, node: u32) -> bool {
    let route = sub.links.route_of[node];
    route != NO_ROUTE && (1..=LONGEST_RELINKED as u32).contains(&sub.links.slots[route].len)
}

/// The start of an arc near the gap, or of one of its route's arcs to a depot.
fn arc_near(sub: &mut Subproblem<'_>, gap: u32) -> u32 {
    let (links, bits) = (&sub.links, sub.rng.bits());
    let route = links.route_of[gap];
    let client = if bits & 1 == 0 { gap } else { links.nodes[gap].next };
    if bits & 0x70 == 0 || !links.is_client(client) {
        return if bits & 2 == 0 { links.start(route) } else { links.nodes[links.end(route)].prev };
    }
    let rank = sub.rng.below(sub.tuning.width);
    let near = sub.near(client)[rank].node;
    if bits & 2 == 0 || links.route_of[near] == NO_ROUTE { near } else { links.nodes[near].prev }
}

/// The cost of an arc, near enough to choose by, between any two nodes in either order.
fn estimate(sub: &Subproblem<'_>, arcs: impl Arcs, a: u32, b: u32) -> f64 {
    let (from, to) = if sub.links.is_client(a) { (a, b) } else { (b, a) };
    if sub.links.is_client(from) { arcs.cost(&sub.links.nodes[from], &sub.links.nodes[to]) } else { 0.0 }
}

/// Appends the clients of `node`'s route to the sequence, and returns where those after `node` begin.
fn list(sub: &mut Subproblem<'_>, node: u32) -> usize {
    let begin = sub.sequence.len();
    sub.sequence.extend(sub.links.after(sub.links.start(sub.links.route_of[node])));
    cut_after(sub, begin, node)
}

fn cut_after(sub: &Subproblem<'_>, begin: usize, node: u32) -> usize {
    begin + sub.sequence[begin..].iter().position(|&client| client == node).map_or(0, |index| index + 1)
}

fn reverse(sub: &mut Subproblem<'_>, arcs: impl Arcs, a: u32, b: u32, allowance: f64) {
    let (at_a, at_b) = (sub.links.nodes[a], sub.links.nodes[b]);
    let change = estimate(sub, arcs, a, b) + estimate(sub, arcs, at_a.next, at_b.next) - at_a.out - at_b.out;
    if change >= allowance || at_a.next == b || at_b.next == a {
        return;
    }
    sub.sequence.clear();
    let (i, j) = (list(sub, a), cut_after(sub, 0, b));
    sub.sequence[i.min(j)..i.max(j)].reverse();
    relink_sequence(sub, arcs, sub.links.route_of[a]);
}

fn relink_sequence(sub: &mut Subproblem<'_>, arcs: impl Arcs, route: u32) {
    sub.links.unlink(route);
    sub.links.relink(arcs, route, sub.sequence.iter().copied());
}

/// Closes the route's clients into a ring, and opens that at the gap, toward its own depot or another.
fn rotate(sub: &mut Subproblem<'_>, arcs: impl Arcs, gap: u32, allowance: f64) {
    let (links, instance) = (&sub.links, sub.job.instance);
    let (route, next) = (links.route_of[gap], links.nodes[gap].next);
    let (start, end) = (links.start(route), links.end(route));
    let (first, last) = (links.nodes[start].next, links.nodes[end].prev);
    let mut ends = links.slots[route].ends;
    let [new_first, new_last] = if links.is_client(gap) && links.is_client(next) { [next, gap] } else { [first, last] };
    if instance.depots > 1 {
        let nearest = sub.job.nearest_start(links.nodes[new_first].id);
        let depot = if sub.rng.below(2) == 0 { nearest } else { sub.rng.below(instance.depots) as u32 };
        if links.fleet.idle.has_at(depot) {
            ends = sub.ends_from(depot, links.nodes[new_last].id);
        }
        if instance.route_ends == RouteEnds::Any && instance.durations.is_some() {
            ends[1] = instance.depot_node(sub.rng.below(instance.depots) as u32);
        }
    }
    let [from, to] = ends.map(|id| arcs.depot(id));
    let mut change = arcs.cost(&from, &links.nodes[new_first]) + arcs.cost(&links.nodes[new_last], &to);
    change -= links.nodes[start].out + links.nodes[last].out;
    if new_first != first {
        change += estimate(sub, arcs, last, first) - links.nodes[gap].out;
    }
    if change >= allowance {
        return;
    }
    if new_first != first {
        sub.sequence.clear();
        let cut = list(sub, gap);
        sub.sequence.rotate_left(cut);
        relink_sequence(sub, arcs, route);
    }
    if ends != sub.links.slots[route].ends {
        sub.links.set_depots(arcs, route, ends);
    }
}

/// Cuts two routes after `a` and `b`, and joins head to tail, or head to head and tail to tail.
fn exchange_tails(sub: &mut Subproblem<'_>, arcs: impl Arcs, a: u32, b: u32, allowance: f64) {
    let (at_a, at_b) = (sub.links.nodes[a], sub.links.nodes[b]);
    let head_to_tail = sub.rng.below(2) == 0 || !sub.job.instance.distances().is_symmetric();
    let (to_a, to_b) = if head_to_tail { (at_b.next, b) } else { (b, at_b.next) };
    if estimate(sub, arcs, a, to_a) + estimate(sub, arcs, at_a.next, to_b) - at_a.out - at_b.out >= allowance {
        return;
    }
    sub.sequence.clear();
    let cut_a = list(sub, a);
    let begin_b = sub.sequence.len();
    let mut cut_b = list(sub, b);
    if !head_to_tail {
        sub.sequence[begin_b..].reverse();
        cut_b = begin_b + sub.sequence.len() - cut_b;
    }
    let (sequence, links) = (&sub.sequence, &mut sub.links);
    let pieces = [&sequence[..cut_a], &sequence[cut_b..], &sequence[begin_b..cut_b], &sequence[cut_a..begin_b]];
    let routes = [a, b].map(|node| links.route_of[node]);
    let load = pieces[0].iter().chain(pieces[1]).map(|&client| links.nodes[client].demand).sum::<f64>();
    let other_load = links.slots[routes[0]].usage.load + links.slots[routes[1]].usage.load - load;
    let added = if links.is_smooth() {
        let change =
            |route, load| links.load_penalty(route, load) - links.load_penalty(route, links.slots[route].usage.load);
        change(routes[0], load) + change(routes[1], other_load)
    } else {
        links.load_penalty(routes[0], load.max(other_load))
    };
    if added > allowance.max(0.0) {
        return;
    }
    routes.iter().for_each(|&route| links.unlink(route));
    links.relink(arcs, routes[0], pieces[0].iter().chain(pieces[1]).copied());
    links.relink(arcs, routes[1], pieces[2].iter().chain(pieces[3]).copied());
}
