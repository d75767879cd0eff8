//! The best feasible routes that a subproblem has passed through.

use super::linked_routes::LinkedRoutes;
use crate::error::Result;
use crate::search::slab::Slab;
use crate::workspace::Workspace;

pub(super) struct BestRoutes<'w> {
    /// The cost of the routes that are kept; infinite if none are.
    pub cost: f64,
    /// Each node's successor and number in the kept routes.
    pub nodes: Slab<'w, (u32, u32)>,
    /// The nodes that have changed since, so that keeping new routes costs only what the steps did.
    changed: Slab<'w, u32>,
    changed_count: u32,
    is_changed: Slab<'w, bool>,
}

impl<'w> BestRoutes<'w> {
    pub fn new(workspace: &'w Workspace) -> Result<Self> {
        Ok(Self {
            cost: f64::INFINITY,
            nodes: Slab::new(workspace)?,
            changed: Slab::new(workspace)?,
            changed_count: 0,
            is_changed: Slab::new(workspace)?,
        })
    }

    /// Starts over, for links that have no routes yet.
    pub fn reset(&mut self, links: &LinkedRoutes<'_>) -> Result<()> {
        let nodes = links.nodes.len();
        (self.cost, self.changed_count) = (f64::INFINITY, nodes as u32);
        self.nodes.reset(nodes, (0, 0))?;
        self.changed.reset(nodes + 1, 0)?;
        (0..nodes as u32).for_each(|node| self.changed[node] = node);
        self.is_changed.reset(nodes, true)
    }

    #[inline(always)]
    fn mark(&mut self, node: u32) {
        self.changed[self.changed_count] = node;
        self.changed_count += u32::from(!std::mem::replace(&mut self.is_changed[node], true));
    }

    /// Notes the nodes that the present step changed.
    #[inline]
    pub fn note_step(&mut self, links: &LinkedRoutes<'_>) {
        links.saved_nodes.iter().for_each(|saved| self.mark(saved.node));
        for &(route, _) in links.saved_slots.iter() {
            self.mark(links.start(route));
            self.mark(links.end(route));
        }
    }

    /// Keeps the present routes, which cost `cost`.
    #[inline]
    pub fn keep(&mut self, links: &LinkedRoutes<'_>, cost: f64) {
        self.cost = cost;
        for index in 0..std::mem::take(&mut self.changed_count) {
            let node = self.changed[index];
            self.nodes[node] = (links.nodes[node].next, links.nodes[node].id);
            self.is_changed[node] = false;
        }
    }
}
