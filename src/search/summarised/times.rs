//! Keeps each node's earliest and latest time up with the links.

use super::classes::ClassFacts;
use super::facts::Facts;
use super::routes::{Node, Routes};
use crate::model::rich::{later, sooner};
use crate::search::resources::{Links, Stop, windows};
use crate::search::slab::Slab;

impl Links for &Slab<'_, Node> {
    #[inline(always)]
    fn stop(&self, node: u32) -> &Stop {
        &self[node].stop
    }

    #[inline(always)]
    fn next(&self, node: u32) -> u32 {
        self[node].next
    }

    #[inline(always)]
    fn prev(&self, node: u32) -> u32 {
        self[node].prev
    }

    #[inline(always)]
    fn travel(&self, node: u32) -> f64 {
        self[node].arc.travel
    }
}

impl Node {
    /// Takes the earliest times to leave the node before and this one.
    #[inline(always)]
    fn set_ready(&mut self, before: f64, ready: f64) {
        (self.quick.times[0], self.quick.times[1], self.ready) = (before as f32, ready as f32, ready);
    }

    /// Takes the latest times to reach this node and the next.
    #[inline(always)]
    fn set_latest(&mut self, latest: f64, after: f64) {
        (self.quick.times[2], self.quick.times[3], self.latest) = (latest as f32, after as f32, latest);
    }
}

impl Routes<'_> {
    /// Renews all of a route's times and its time warp.
    #[inline]
    pub fn renew_times(&mut self, facts: &Facts<'_>, slot: u32) {
        let own = facts.class(self.slots[slot].vehicle.class);
        if own.follows_traffic {
            (self.slots[slot].warp, self.slots[slot].tally.travel) = self.follow_traffic(facts, own, slot);
        } else if facts.is_timed {
            self.slots[slot].warp = self.sweep(self.terminals(slot));
        }
    }

    /// After a step is undone. The route has its sums back.
    #[inline(always)]
    pub fn restore_times(&mut self, facts: &Facts<'_>, slot: u32) {
        let (warp, travel) = (self.slots[slot].warp, self.slots[slot].tally.travel);
        self.renew_times(facts, slot);
        (self.slots[slot].warp, self.slots[slot].tally.travel) = (warp, travel);
    }

    /// Goes both ways in one loop, as each alone waits on its own last result. Returns the time warp.
    #[inline(always)]
    fn sweep(&mut self, [start, end]: [u32; 2]) -> f64 {
        let nodes = &mut self.nodes;
        let (mut ready, mut warp) = windows::merge_next(nodes[start].stop.early, &nodes[start].stop);
        let (mut latest, mut ahead, mut behind) = (nodes[end].stop.late, nodes[start].next, nodes[end].prev);
        let mut travel = nodes[start].arc.travel;
        nodes[start].set_ready(ready, ready);
        nodes[end].set_latest(latest, latest);
        loop {
            let (node, is_last) = (&mut nodes[ahead], ahead == end);
            let (leaves, late) = windows::merge_next(ready + travel, &node.stop);
            node.set_ready(ready, leaves);
            (ready, warp, travel, ahead) = (leaves, warp + late, node.arc.travel, node.next);
            let node = &mut nodes[behind];
            let arrives = windows::merge_previous(&node.stop, latest - node.arc.travel);
            node.set_latest(arrives, latest);
            (latest, behind) = (arrives, node.prev);
            if is_last {
                return warp;
            }
        }
    }

    /// Renews what follows from a change between two nodes, as far as it reaches.
    #[inline(always)]
    pub fn renew_between(&mut self, facts: &Facts<'_>, slot: u32, [before, after]: [u32; 2]) {
        if facts.has_traffic || self.slots[slot].warp > 0.0 {
            return self.renew_times(facts, slot);
        } else if !facts.is_timed {
            return;
        }
        let (nodes, mut warp) = (&mut self.nodes, 0.0);
        let (mut ready, mut travel, mut ahead, mut is_past) =
            (nodes[before].ready, nodes[before].arc.travel, nodes[before].next, false);
        loop {
            let node = &mut nodes[ahead];
            let (leaves, late) = windows::merge_next(ready + travel, &node.stop);
            is_past |= ahead == after;
            let is_last = is_past & (node.ready == leaves) | (node.next == ahead);
            node.set_ready(ready, leaves);
            (ready, warp, travel, ahead) = (leaves, warp + late, node.arc.travel, node.next);
            if is_last {
                break;
            }
        }
        // The work at `after` may have changed too.
        let (mut behind, mut is_past) = (after, false);
        if nodes[after].next == after {
            behind = nodes[after].prev;
        }
        let mut latest = nodes[nodes[behind].next].latest;
        loop {
            let node = &mut nodes[behind];
            let arrives = windows::merge_previous(&node.stop, latest - node.arc.travel);
            is_past |= behind == before;
            let is_last = is_past & (node.latest == arrives) | (node.prev == behind);
            node.set_latest(arrives, latest);
            (latest, behind) = (arrives, node.prev);
            if is_last {
                break;
            }
        }
        self.slots[slot].warp = warp;
    }

    /// The earliest and latest times are exact with traffic. Each arc then takes the time that it does when the route
    /// leaves as it last did, which makes the other summaries estimates. Returns the time warp and the driving.
    #[inline(never)]
    fn follow_traffic(&mut self, facts: &Facts<'_>, own: &ClassFacts<'_>, slot: u32) -> (f64, f64) {
        let ([start, end], nodes) = (self.terminals(slot), &mut self.nodes);
        let (mut node, mut latest) = (end, nodes[end].stop.late);
        nodes[end].set_latest(latest, latest);
        while node != start {
            let prev = nodes[node].prev;
            let leave_by = match nodes[prev].arc.is_missing {
                true => latest - nodes[prev].arc.travel,
                false => {
                    facts.rich.timed_leg(own.class, nodes[prev].stop.id, nodes[node].stop.id).latest_departure(latest)
                }
            };
            let arrives = windows::merge_previous(&nodes[prev].stop, leave_by);
            nodes[prev].set_latest(arrives, latest);
            (latest, node) = (arrives, prev);
        }
        let (mut ready, mut warp) = windows::merge_next(nodes[start].stop.early, &nodes[start].stop);
        let (mut leaves, mut driving, mut slowdown) =
            (later(ready, sooner(self.slots[slot].departure, latest)), 0.0, 1.0);
        nodes[start].set_ready(ready, ready);
        while node != end {
            nodes[node].leaves = leaves;
            let (next, arc, stop) = (nodes[node].next, nodes[node].arc, nodes[node].stop);
            let [first, planned] =
                arrivals(facts, own, [&stop, &nodes[next].stop], arc.missing_travel(), [ready, leaves]);
            let travel = planned - leaves;
            if !arc.is_missing && (travel - arc.travel).abs() > 1e-9 * travel {
                nodes[node].arc.travel = travel;
                self.summaries.outdate(&*nodes, [node, next]);
            }
            let (cost, travel) = (own.cost(arc.charged, travel) as f32, travel as f32);
            slowdown = if arc.least > 0.0 { travel / arc.least } else { slowdown };
            for (end, side) in [(node, 1), (next, 0)] {
                let quick = &mut nodes[end].quick;
                (quick.arcs[side], quick.arcs[2 + side], quick.slowdowns[side]) = (cost, travel, slowdown);
            }
            let (left, late) = windows::merge_next(first, &nodes[next].stop);
            nodes[next].set_ready(ready, left);
            ready = left;
            (warp, driving, node) = (warp + late, driving + nodes[node].arc.travel, next);
            leaves = windows::merge_next(planned, &nodes[next].stop).0;
        }
        (warp, driving)
    }
}

/// The arrivals over a leg in traffic, for two departures. A missing leg takes `fixed`.
#[inline(always)]
pub fn arrivals(
    facts: &Facts<'_>,
    own: &ClassFacts<'_>,
    [from, to]: [&Stop; 2],
    fixed: Option<f64>,
    departures: [f64; 2],
) -> [f64; 2] {
    if let Some(travel) = fixed {
        return departures.map(|departure| departure + travel);
    }
    let leg = facts.rich.timed_leg(own.class, from.id, to.id);
    let first = leg.arrival(departures[0]);
    [first, if departures[1] == departures[0] { first } else { leg.arrival(departures[1]) }]
}
