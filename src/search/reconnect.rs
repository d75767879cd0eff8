//! Changes to the shape of ruined routes that reinsertion can't make: tail exchange (2-opt*), reversal (2-opt), and a
//! new place or depot for a route's stem. The removed clients then even out the loads.

use super::arcs::Arcs;
use super::links::NO_ROUTE;
use super::part::{LONGEST_RELINKED, Part};
use crate::model::RouteEnds;

/// The share of what the ruin saved that a change may spend. Reinsertion needs the rest.
const ALLOWANCE: f64 = 0.3;

/// How often the change is a rotation, and how often it joins two gaps. The others join a gap and an arc near it.
const ROTATE_RATE: f64 = 0.2;
const GAP_RATE: f64 = 0.45;

impl Part<'_> {
    /// Tries one change at a gap, and makes it if the step may still end below `threshold`.
    #[inline(never)]
    pub fn reconnect(&mut self, arcs: impl Arcs, threshold: f64) {
        let allowance = ALLOWANCE * (threshold - self.links.change());
        let gap = self.gaps[self.rng.below(self.gaps.len())];
        if !self.is_relinkable(gap) {
            return;
        }
        let choice = self.rng.unit();
        if choice < ROTATE_RATE {
            return self.rotate(arcs, gap, allowance);
        }
        let other = if choice < ROTATE_RATE + GAP_RATE {
            self.gaps[self.rng.below(self.gaps.len())]
        } else {
            self.arc_near(gap)
        };
        if other == gap || !self.is_relinkable(other) {
        } else if self.links.route_of[other] == self.links.route_of[gap] {
            self.reverse(arcs, gap, other, allowance);
        } else {
            self.exchange_tails(arcs, gap, other, allowance);
        }
    }

    fn is_relinkable(&self, node: u32) -> bool {
        let route = self.links.route_of[node];
        route != NO_ROUTE && (1.0..=LONGEST_RELINKED as f64).contains(&self.links.slots[route].usage.stops)
    }

    /// The start of an arc near the gap, or of one of its route's arcs to a depot.
    fn arc_near(&mut self, gap: u32) -> u32 {
        let (links, bits) = (&self.links, self.rng.bits());
        let route = links.route_of[gap];
        let client = if bits & 1 == 0 { gap } else { links.nodes[gap].next };
        if bits & 0x70 == 0 || !links.is_client(client) {
            return if bits & 2 == 0 { links.start(route) } else { links.nodes[links.end(route)].prev };
        }
        let rank = self.rng.below(self.tuning.width);
        let near = self.near(client)[rank].node;
        if bits & 2 == 0 || links.route_of[near] == NO_ROUTE { near } else { links.nodes[near].prev }
    }

    /// The cost of an arc, near enough to choose by, between any two nodes in either order.
    fn estimate(&self, arcs: impl Arcs, a: u32, b: u32) -> f64 {
        let (from, to) = if self.links.is_client(a) { (a, b) } else { (b, a) };
        if self.links.is_client(from) { arcs.cost(&self.links.nodes[from], &self.links.nodes[to]) } else { 0.0 }
    }

    /// Appends the clients of `node`'s route to the sequence, and returns where those after `node` begin.
    fn list(&mut self, node: u32) -> usize {
        let begin = self.sequence.len();
        self.sequence.extend(self.links.after(self.links.start(self.links.route_of[node])));
        self.cut_after(begin, node)
    }

    fn cut_after(&self, begin: usize, node: u32) -> usize {
        begin + self.sequence[begin..].iter().position(|&client| client == node).map_or(0, |index| index + 1)
    }

    fn reverse(&mut self, arcs: impl Arcs, a: u32, b: u32, allowance: f64) {
        let (at_a, at_b) = (self.links.nodes[a], self.links.nodes[b]);
        let change = self.estimate(arcs, a, b) + self.estimate(arcs, at_a.next, at_b.next) - at_a.out - at_b.out;
        if change >= allowance || at_a.next == b || at_b.next == a {
            return;
        }
        self.sequence.clear();
        let (i, j) = (self.list(a), self.cut_after(0, b));
        self.sequence[i.min(j)..i.max(j)].reverse();
        self.relink_sequence(arcs, self.links.route_of[a]);
    }

    fn relink_sequence(&mut self, arcs: impl Arcs, route: u32) {
        self.links.unlink(route);
        self.links.relink(arcs, route, self.sequence.iter().copied());
    }

    /// Closes the route's clients into a ring, and opens that at the gap, toward its own depot or another.
    fn rotate(&mut self, arcs: impl Arcs, gap: u32, allowance: f64) {
        let (links, instance) = (&self.links, self.job.instance);
        let (route, next) = (links.route_of[gap], links.nodes[gap].next);
        let (start, end) = (links.start(route), links.end(route));
        let (first, last) = (links.nodes[start].next, links.nodes[end].prev);
        let mut ends = links.slots[route].ends;
        let [new_first, new_last] =
            if links.is_client(gap) && links.is_client(next) { [next, gap] } else { [first, last] };
        if instance.depots > 1 {
            let nearest = self.job.nearest_start(links.nodes[new_first].id);
            let depot = if self.rng.below(2) == 0 { nearest } else { self.rng.below(instance.depots) as u32 };
            if links.fleet.idle.has_at(depot) {
                ends = self.ends_from(depot, links.nodes[new_last].id);
            }
            if instance.route_ends == RouteEnds::Any && instance.durations.is_some() {
                ends[1] = instance.depot_node(self.rng.below(instance.depots) as u32);
            }
        }
        let [from, to] = ends.map(|id| super::links::Node { point: arcs.locate(id), id, ..Default::default() });
        let mut change = arcs.cost(&from, &links.nodes[new_first]) + arcs.cost(&links.nodes[new_last], &to);
        change -= links.nodes[start].out + links.nodes[last].out;
        if new_first != first {
            change += self.estimate(arcs, last, first) - links.nodes[gap].out;
        }
        if change >= allowance {
            return;
        }
        if new_first != first {
            self.sequence.clear();
            let cut = self.list(gap);
            self.sequence.rotate_left(cut);
            self.relink_sequence(arcs, route);
        }
        if ends != self.links.slots[route].ends {
            self.links.reanchor(arcs, route, ends);
        }
    }

    /// Cuts two routes after `a` and `b`, and joins head to tail, or head to head and tail to tail.
    fn exchange_tails(&mut self, arcs: impl Arcs, a: u32, b: u32, allowance: f64) {
        let (at_a, at_b) = (self.links.nodes[a], self.links.nodes[b]);
        let head_to_tail = self.rng.below(2) == 0 || !self.job.instance.distances().is_symmetric();
        let (to_a, to_b) = if head_to_tail { (at_b.next, b) } else { (b, at_b.next) };
        if self.estimate(arcs, a, to_a) + self.estimate(arcs, at_a.next, to_b) - at_a.out - at_b.out >= allowance {
            return;
        }
        self.sequence.clear();
        let cut_a = self.list(a);
        let begin_b = self.sequence.len();
        let mut cut_b = self.list(b);
        if !head_to_tail {
            self.sequence[begin_b..].reverse();
            cut_b = begin_b + self.sequence.len() - cut_b;
        }
        let (sequence, links) = (&self.sequence, &mut self.links);
        let pieces = [&sequence[..cut_a], &sequence[cut_b..], &sequence[begin_b..cut_b], &sequence[cut_a..begin_b]];
        let routes = [a, b].map(|node| links.route_of[node]);
        let load = pieces[0].iter().chain(pieces[1]).map(|&client| links.nodes[client].demand).sum::<f64>();
        let other_load = links.slots[routes[0]].usage.load + links.slots[routes[1]].usage.load - load;
        let weight = links.weights.load + links.tolls[routes[0]].price;
        if (load.max(other_load) - links.limits.load) * weight > allowance.max(0.0) {
            return;
        }
        routes.iter().for_each(|&route| links.unlink(route));
        links.relink(arcs, routes[0], pieces[0].iter().chain(pieces[1]).copied());
        links.relink(arcs, routes[1], pieces[2].iter().chain(pieces[3]).copied());
    }
}
