//! Where two routes best trade their tails.

use super::Summarised;
use super::facts::{Facts, Load};
use crate::model::rich::Role;
use crate::search::store::Store;

/// It looks at this many cuts on either side of the first that may be in time, or with no windows at all of a short route's.
const CUTS: usize = 3;
const SHORT_ROUTE: usize = 40;

impl Summarised<'_> {
    /// What a route carries for its clients up to a node.
    fn load_until(&self, mut node: u32) -> Load {
        let mut load = Load::default();
        while let Some(prev) = Some(self.prev(node)).filter(|&prev| prev != node) {
            (load, node) = (self.with_client(load, node), prev);
        }
        load
    }

    #[inline(always)]
    fn with_client(&self, load: Load, node: u32) -> Load {
        let client = self.facts.clients.get(node as usize);
        client.map_or(load, |client| std::array::from_fn(|lane| load[lane] + client.load[lane]))
    }

    /// What it adds to two routes' vehicles and penalties if the first has this much of their load.
    fn traded_cost(&self, slots: [u32; 2], load: &Load) -> f64 {
        let (facts, routes) = (&self.facts, &self.routes);
        let [ours, theirs] = [&routes.slots[slots[0]], &routes.slots[slots[1]]];
        let rest = std::array::from_fn(|lane| ours.tally.load[lane] + theirs.tally.load[lane] - load[lane]);
        routes.cheapest_class(facts, slots[0], load).0 + routes.cheapest_class(facts, slots[1], &rest).0
            - routes.cost_on(facts, slots[0], ours.vehicle.class, &ours.tally.load)
            - routes.cost_on(facts, slots[1], theirs.vehicle.class, &theirs.tally.load)
    }

    /// See [`Store::cut_for`]. It must be in time, with nothing on board that another stop of the route needs.
    pub fn cheapest_cut(&self, gap: u32, hint: u32, is_straight: bool, allowance: f64) -> Option<u32> {
        let (facts, nodes, slot) = (&self.facts, &self.routes.nodes, self.route_of(hint));
        let ([anchor, end], head, tail) = (self.ends(slot), &nodes[gap], &nodes[nodes[gap].next]);
        let is_short = !facts.is_timed && self.len(slot) <= SHORT_ROUTE;
        let is_whole = is_short || facts.has_requests || facts.has_backhauls || facts.tuning.is_small;
        let mut node = if is_whole { anchor } else { hint };
        if facts.is_timed && !is_whole {
            while node != anchor && nodes[node].ready > tail.latest {
                node = nodes[node].prev;
            }
            while nodes[node].next != end && nodes[nodes[node].next].latest < head.ready {
                node = nodes[node].next;
            }
        }
        node = (0..CUTS).fold(node, |node, _| if node == anchor { node } else { nodes[node].prev });
        let [ours, theirs] = [head.route, slot].map(|slot| facts.class(self.routes.slots[slot].vehicle.class));
        let (mut best, mut on_board, mut ahead) = ((allowance + self.out(gap), None), 0, None);
        for _ in 0..if is_whole { usize::MAX } else { 2 * CUTS + 1 } {
            let (from, to) = (&nodes[node], &nodes[nodes[node].next]);
            if facts.has_requests
                && from.is_free
                && from.stop.is_client()
                && !facts.rich.task(from.stop.id).is_picked_up
            {
                on_board += i32::from(from.stop.role == Role::Pickup) - i32::from(from.stop.role == Role::Delivery);
            }
            let (joined, left) = if is_straight { (to, from) } else { (from, to) };
            let is_idle = !left.is_free && !head.is_free || !joined.is_free && !tail.is_free;
            let is_ordered = !(facts.has_backhauls
                && (Facts::is_misplaced(&head.stop, &to.stop) || Facts::is_misplaced(&from.stop, &tail.stop)));
            if on_board == 0 && !is_idle && is_ordered && head.ready <= to.latest && from.ready <= tail.latest {
                let (onward, across) =
                    (facts.arc(ours, &head.stop, &joined.stop), facts.arc(theirs, &left.stop, &tail.stop));
                let mut cost =
                    self.arc_cost(head.route, &onward) + self.arc_cost(slot, &across) - self.arc_cost(slot, &from.arc);
                let is_on_time = head.ready + onward.travel <= to.latest && from.ready + across.travel <= tail.latest;
                if cost < best.0 && (is_on_time || !facts.is_timed) {
                    let (ahead, before) = (*ahead.get_or_insert_with(|| self.load_until(gap)), self.load_until(node));
                    let total = &self.routes.slots[slot].tally.load;
                    let gained = |lane: usize| if is_straight { total[lane] - before[lane] } else { before[lane] };
                    cost +=
                        self.traded_cost([head.route, slot], &std::array::from_fn(|lane| ahead[lane] + gained(lane)));
                    best = if cost < best.0 { (cost, Some(node)) } else { best };
                }
            }
            node = from.next;
            if node == end {
                break;
            }
        }
        best.1
    }
}
