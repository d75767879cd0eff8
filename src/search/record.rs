//! The running totals of a part, and the best feasible routes that it has passed through.

use super::links::Links;
use super::slab::Slab;
use crate::error::Result;
use crate::workspace::Workspace;

pub(super) struct Record<'w> {
    /// The cost of the present routes, without penalties.
    pub cost: f64,
    /// For each limit, how many routes are over it.
    pub breaches: [u32; 3],
    /// The routes that are over a limit.
    pub breaching: Slab<'w, u32>,
    /// The cost of the routes that are kept; infinite if none are.
    pub kept_cost: f64,
    /// Each node's successor and number in the kept routes.
    pub kept: Slab<'w, (u32, u32)>,
    /// The nodes that have changed since, so that keeping new routes costs only what the steps did.
    changed: Slab<'w, u32>,
    changed_count: u32,
    is_changed: Slab<'w, bool>,
}

impl<'w> Record<'w> {
    pub fn new(workspace: &'w Workspace) -> Result<Self> {
        Ok(Self {
            cost: 0.0,
            breaches: [0; 3],
            breaching: Slab::new(workspace)?,
            kept_cost: f64::INFINITY,
            kept: Slab::new(workspace)?,
            changed: Slab::new(workspace)?,
            changed_count: 0,
            is_changed: Slab::new(workspace)?,
        })
    }

    /// Starts over, for links that have no routes yet.
    pub fn reset(&mut self, links: &Links<'_>) -> Result<()> {
        let nodes = links.nodes.len();
        (self.cost, self.breaches, self.kept_cost, self.changed_count) = (0.0, [0; 3], f64::INFINITY, nodes as u32);
        self.breaching.make_room(links.slots.len())?;
        self.kept.reset(nodes, (0, 0))?;
        self.changed.make_room(nodes + 1)?;
        self.changed.extend(0..nodes as u32 + 1);
        self.is_changed.reset(nodes, true)
    }

    #[inline(always)]
    fn mark(&mut self, node: u32) {
        self.changed[self.changed_count] = node;
        self.changed_count += u32::from(!std::mem::replace(&mut self.is_changed[node], true));
    }

    /// Books the present step, and commits it.
    #[inline]
    pub fn commit(&mut self, links: &mut Links<'_>) {
        self.cost += links.cost_change;
        links.saved_nodes.iter().for_each(|saved| self.mark(saved.node));
        for &(route, ref before) in links.saved_slots.iter() {
            self.mark(links.start(route));
            self.mark(links.end(route));
            let [was, is] = [before.usage, links.slots[route].usage].map(|usage| usage.above(links.limits));
            if was != is {
                for limit in 0..3 {
                    self.breaches[limit] = self.breaches[limit] + u32::from(is[limit]) - u32::from(was[limit]);
                }
                if was == [false; 3] {
                    self.breaching.push(route);
                } else if is == [false; 3] {
                    self.breaching.retain(|&other| other != route);
                }
            }
        }
        links.commit();
    }

    /// Keeps the present routes if they are within the limits and the cheapest so far.
    #[inline]
    pub fn keep_if_best(&mut self, links: &Links<'_>) {
        if self.cost < self.kept_cost && self.breaching.is_empty() {
            self.kept_cost = self.cost;
            for index in 0..std::mem::take(&mut self.changed_count) {
                let node = self.changed[index];
                self.kept[node] = (links.nodes[node].next, links.nodes[node].id);
                self.is_changed[node] = false;
            }
        }
    }
}
