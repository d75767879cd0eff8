//! The arcs that can pass near a removed client though both their ends are far: those across the step's gaps, and those
//! between its routes and their depots.

use super::insertion_cache::Side;
use super::linked_routes::LinkedRoutes;

/// Any more are passed over.
const MOST_ARCS: usize = 60;

pub struct RuinedArcs {
    sides: [Side; MOST_ARCS + 4],
    len: usize,
}

impl RuinedArcs {
    pub fn new() -> Self {
        Self { sides: [Side { node: 0, is_after: false }; MOST_ARCS + 4], len: 0 }
    }

    /// Lists the arcs after `gaps`, and the first and the last arc of each route that the step has changed.
    #[inline(always)]
    pub fn reset(&mut self, gaps: &[u32], links: &LinkedRoutes<'_>) {
        self.len = gaps.len().min(MOST_ARCS / 2);
        self.sides.iter_mut().zip(&gaps[..self.len]).for_each(|(side, &node)| *side = Side { node, is_after: true });
        links.saved_slots.iter().for_each(|&(route, _)| self.add_route(links, route));
    }

    /// Repeats of its last arc pad the list.
    #[inline(always)]
    pub fn add_route(&mut self, links: &LinkedRoutes<'_>, route: u32) {
        let (len, last) = (self.len.min(MOST_ARCS - 2), Side { node: links.end(route), is_after: false });
        self.sides[len] = Side { node: links.start(route), is_after: true };
        self.sides[len + 1..len + 5].fill(last);
        self.len = len + 2;
    }

    /// A multiple of four arcs.
    #[inline(always)]
    pub fn sides(&self) -> &[Side] {
        &self.sides[..self.len.next_multiple_of(4)]
    }
}
