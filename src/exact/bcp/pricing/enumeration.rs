//! Lists every elementary route whose reduced cost is within the gap, and keeps the cheapest for each set of clients.
//!
//! Where the network is a relaxation, no partial route dominates another, and the referee prices each whole one.

use std::cmp::Ordering;

use super::completions::Completions;
use super::labelling::Graph;
use super::resources::{Direction, Label, NO_PARENT};
use crate::error::Result;
use crate::exact::bcp::master::Master;
use crate::exact::bcp::network::{contains, insert};
use crate::exact::bcp::paths::{Path, Paths};
use crate::meter::Meter;
use crate::workspace::Buf;

type Set = [u32; 8];

/// With more clients than a set holds, there is only branching.
pub const MOST_CLIENTS: usize = 256;
const NONE: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Partial {
    label: Label,
    visited: Set,
    /// Not reduced, but scaled; and the part of it that is not in its arcs.
    cost: f64,
    extra: f64,
    /// How many more trips may follow; `None` for a whole route.
    trips: Option<usize>,
    /// The next in its slot of the hash table.
    next: u32,
    dominated: bool,
}

struct Table<'a> {
    direction: &'a Direction<'a>,
    is_relaxed: bool,
    partials: Buf<'a, Partial>,
    slots: Buf<'a, u32>,
}

impl Table<'_> {
    /// Orders paths through the same clients by cost. Ties break the same way at every node of the tree, so that one
    /// optimal plan survives in the node that holds it.
    fn order<'p>(&'p self, mut a: &'p Partial, mut b: &'p Partial) -> Ordering {
        loop {
            let order = a.cost.total_cmp(&b.cost).then(a.label.node.cmp(&b.label.node));
            if order.is_ne() || a.label.parent == b.label.parent || a.label.parent.max(b.label.parent) == NO_PARENT {
                return order.then((a.label.parent == NO_PARENT).cmp(&(b.label.parent == NO_PARENT)));
            }
            (a, b) = (&self.partials[a.label.parent as usize], &self.partials[b.label.parent as usize]);
        }
    }

    fn dominates(&self, a: &Partial, b: &Partial) -> bool {
        let direction = self.direction;
        if a.trips.is_none() || !direction.network.is_timed() {
            return self.order(a, b).is_le();
        }
        direction.handicap(&a.label, &b.label).is_some_and(|handicap| {
            if direction.class.pays_for_time() {
                a.cost + handicap < b.cost * (1.0 - 1e-12)
            } else {
                self.order(a, b).is_le()
            }
        })
    }

    /// The nodes of a path that goes home from this partial route.
    fn trace(&self, last: u32, nodes: &mut Buf<'_, u32>) -> Result<()> {
        let before = |partial: &&Partial| self.partials.get(partial.label.parent as usize);
        nodes.assign(&[self.direction.network.depot() as u32])?;
        let mut partials = std::iter::successors(self.partials.get(last as usize), before);
        partials.try_for_each(|partial| nodes.try_push(partial.label.node))?;
        nodes.reverse();
        Ok(())
    }

    fn offer(&mut self, mut partial: Partial) -> Result<()> {
        if self.is_relaxed && partial.trips.is_some() {
            return self.partials.try_push(partial);
        }
        let mix = |hash: u64, &word: &u32| (hash.rotate_left(23) ^ u64::from(word)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let hash = partial.visited.iter().chain([&partial.label.node]).fold(0, mix);
        let slot = (hash >> 32) as usize % self.slots.len();
        let mut index = self.slots[slot];
        while index != NONE {
            let other = &self.partials[index as usize];
            let next = other.next;
            if !other.dominated && other.label.node == partial.label.node && other.visited == partial.visited {
                if self.dominates(other, &partial) {
                    return Ok(());
                }
                self.partials[index as usize].dominated = self.dominates(&partial, other);
            }
            index = next;
        }
        partial.next = std::mem::replace(&mut self.slots[slot], self.partials.len() as u32);
        self.partials.try_push(partial)
    }
}

/// Appends the class's routes with a reduced cost below `gap` to `pool`. Returns false if that takes more than `most`
/// partial routes. `backward` must hold the completions of all such routes.
pub fn enumerate(
    master: &Master<'_>,
    (direction, graph): (&Direction<'_>, &Graph<'_>),
    backward: &Completions<'_>,
    (gap, most): (f64, usize),
    pool: &mut Paths<'_>,
    meter: &mut Meter<'_>,
) -> Result<bool> {
    let (network, workspace, depot) = (master.network, master.workspace, master.network.depot());
    let (label, trips, class) = (direction.start(), Some(direction.class.trips - 1), direction.index);
    let first = Partial { label, visited: [0; 8], cost: 0.0, extra: 0.0, trips, next: NONE, dominated: false };
    let slots = workspace.filled(most.min(1 << depot.min(30)), NONE)?;
    let mut table =
        Table { direction, is_relaxed: master.referee.is_some(), partials: workspace.filled(1, first)?, slots };
    let (home, mut nodes) = (direction.mirrored().start(), workspace.with_capacity(depot + 2)?);
    // Paths come in order of their number of arcs, so each has met all its rivals before it is extended.
    let mut index = 0;
    while let Some(&partial) = table.partials.get(index) {
        let (label, parent, from) = (&partial.label, index as u32, partial.label.node as usize);
        index += 1;
        let Some(trips) = partial.trips.filter(|_| !partial.dominated) else { continue };
        let cost_to = |to| partial.cost + master.scale.down(network.costs()[direction.arc(from, to)]);
        let mut work = 50;
        let closed = label.cost + direction.duals.arcs[direction.arc(from, depot)];
        if let Some(waiting) = direction.join(label, &home).filter(|waiting| closed + waiting < gap) {
            let (label, arcs) = (direction.next_trip(label, parent, closed + waiting), cost_to(depot));
            let mut extra = Some(waiting);
            if let Some(referee) = master.referee {
                table.trace(parent, &mut nodes)?;
                let path = |extra| Path { class, nodes: &nodes, extra: master.scale.up(extra) };
                extra = referee(class, &nodes, meter)?.map(|cost| (master.scale.down(cost) - arcs).max(waiting));
                extra = extra.filter(|&extra| direction.duals.reduced_cost(master, path(extra), gap) < gap);
            }
            if let Some(extra) = extra {
                table.offer(Partial { label, cost: arcs + extra, extra, trips: None, ..partial })?;
            }
            if trips > 0 {
                table.offer(Partial { label, cost: arcs, trips: Some(trips - 1), ..partial })?;
            }
        }
        for (to, cost) in graph.from(label.node) {
            let limit = gap - label.cost - cost;
            work += 5;
            if contains(&partial.visited, to) || backward.least(label, to) >= limit {
                continue;
            }
            let near = direction.ng.members(to).iter().enumerate();
            let memory = near
                .fold(0, |bits, (place, &node)| bits | u32::from(contains(&partial.visited, node as usize)) << place);
            work += 30;
            if backward.find::<true>(direction, (label, memory), to, limit, &mut work).is_some()
                && let Some(label) = direction.extend(label, parent, to, cost)
            {
                let mut visited = partial.visited;
                insert(&mut visited, to);
                work += 200;
                table.offer(Partial { label, visited, cost: cost_to(to), ..partial })?;
            }
        }
        meter.spend(work)?;
        if table.partials.len() > most {
            return Ok(false);
        }
    }
    for route in table.partials.iter().filter(|partial| partial.trips.is_none() && !partial.dominated) {
        meter.spend(200)?;
        table.trace(route.label.parent, &mut nodes)?;
        pool.push(Path { class, nodes: &nodes, extra: master.scale.up(route.extra) })?;
    }
    Ok(true)
}
