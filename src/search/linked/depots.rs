//! Where a plain route leaves its depot, and which depots it has.

use super::arcs::Arcs;
use super::subproblem::Subproblem;
use crate::model::RouteEnds;

/// Closes the route's clients into a ring, and opens that at the gap, toward its own depot or another.
pub fn rotate(sub: &mut Subproblem<'_>, arcs: impl Arcs, gap: u32, allowance: f64) {
    let (links, instance) = (&sub.links, sub.part.job.instance);
    let (route, next) = (links.route_of[gap], links.nodes[gap].next);
    let (start, end) = (links.start(route), links.end(route));
    let (first, last) = (links.nodes[start].next, links.nodes[end].prev);
    let mut ends = links.slots[route].ends;
    let [new_first, new_last] = if links.is_client(gap) && links.is_client(next) { [next, gap] } else { [first, last] };
    if instance.depots > 1 {
        let nearest = sub.part.job.nearest_start(links.nodes[new_first].id);
        let depot = if sub.part.rng.below(2) == 0 { nearest } else { sub.part.rng.below(instance.depots) as u32 };
        if links.fleet.idle.has_at(depot) {
            ends = sub.ends_from(depot, links.nodes[new_last].id);
        }
        if instance.route_ends == RouteEnds::Any && instance.durations.is_some() {
            ends[1] = instance.depot_node(sub.part.rng.below(instance.depots) as u32);
        }
    }
    let [from, to] = ends.map(|id| arcs.depot(id));
    let mut change = arcs.cost(&from, &links.nodes[new_first]) + arcs.cost(&links.nodes[new_last], &to);
    change -= links.nodes[start].out + links.nodes[last].out;
    if new_first != first {
        change += arcs.cost(&links.nodes[last], &links.nodes[first]) - links.nodes[gap].out;
    }
    if change >= allowance {
        return;
    }
    if new_first != first {
        sub.part.sequence.clear();
        sub.part.sequence.extend(sub.links.after(gap).chain(sub.links.after(start).take_while(|&node| node != next)));
        sub.links.unlink(route);
        sub.links.relink(arcs, route, sub.part.sequence.iter().copied());
    }
    if ends != sub.links.slots[route].ends {
        sub.links.set_depots(arcs, route, ends);
    }
}

/// Where a route's depots are free of each other, moves each changed route to those nearest its ends.
#[inline(never)]
pub fn settle_ends(sub: &mut Subproblem<'_>, arcs: impl Arcs) {
    debug_assert_ne!(sub.part.job.instance.route_ends, RouteEnds::Own);
    for index in 0..sub.links.saved_slots.len() {
        let route = sub.links.saved_slots[index].0;
        if sub.links.is_empty(route) {
            continue;
        }
        let (nodes, ends) = (&sub.links.nodes, sub.links.slots[route].ends);
        let (first, last) = (nodes[sub.links.start(route)].next, nodes[sub.links.end(route)].prev);
        let mut nearest = sub.ends_from(sub.part.job.nearest_start(nodes[first].id), nodes[last].id);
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
