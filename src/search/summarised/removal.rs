//! Takes stops off their routes, with what must go with them.

use super::Summarised;
use super::facts::Facts;
use super::routes::Routes;
use crate::model::rich::{NOBODY, Role};
use crate::search::part::{MOST_REMOVED, NO_ROUTE};

/// How often a string is widened to whole addresses, where those are shared.
const WHOLE_ADDRESS_RATE: f64 = 0.9;

/// How often a reload at a gap goes too if that is cheaper, and how often all the requests that are related do.
const MERGE_RATE: f64 = 0.5;
const RELATED_RATE: f64 = 0.5;

impl Routes<'_> {
    /// Takes the nodes after `before` and ahead of `after` off their route, which must then be renewed.
    #[inline(never)]
    fn cut(&mut self, facts: &Facts<'_>, before: u32, after: u32) {
        let (slot, mut node) = (self.nodes[before].route, self.nodes[before].next);
        self.touch(slot);
        let (class, mut tally, mut len) =
            (self.slots[slot].vehicle.class, self.slots[slot].tally, self.slots[slot].len);
        tally.add_arc::<-1>(&self.nodes[before].arc);
        while node != after {
            tally.add_stop::<-1>(facts, class, &self.nodes[node].stop);
            tally.add_arc::<-1>(&self.nodes[node].arc);
            self.assign(facts, node, NO_ROUTE);
            (node, len) = (self.nodes[node].next, len - 1);
        }
        tally.work -= self.nodes[after].stop.work;
        self.join(facts, facts.class(class), before, after);
        tally.work += self.nodes[after].stop.work;
        tally.add_arc::<1>(&self.nodes[before].arc);
        (self.slots[slot].tally, self.slots[slot].len, self.slots[slot].cursor) = (tally, len, before);
    }

    /// Takes one node off, if it is on a route and may move. Returns the node before it.
    #[inline]
    fn take_off(&mut self, facts: &Facts<'_>, node: u32) -> Option<u32> {
        let own = &self.nodes[node];
        let (before, after) = (own.route != NO_ROUTE && own.is_free).then_some((own.prev, own.next))?;
        self.cut(facts, before, after);
        Some(before)
    }

    /// Takes off what is left of a set of related requests.
    #[cold]
    pub fn take_off_related(&mut self, facts: &Facts<'_>, request: u32) {
        let clients = facts.ring(request, |client| client.related).flat_map(|other| facts.halves(other));
        let gaps = clients.filter_map(|client| self.take_off(facts, client).map(|gap| self.nodes[gap].route));
        if let Some(slot) = gaps.last() {
            self.tidy(facts, slot);
            self.publish(facts, slot);
        }
    }

    /// Renews a route that has lost stops. One with no clients closes, and its empty trips go where that is no dearer.
    #[inline]
    pub fn tidy(&mut self, facts: &Facts<'_>, slot: u32) {
        if self.slots[slot].tally.clients == 0 {
            return self.close(facts, slot);
        }
        let (has_reloads, anchor) = (self.slots[slot].tally.reloads > 0, self.slots[slot].anchor);
        let mut node = self.nodes[anchor].next;
        while has_reloads && self.nodes[node].is_free {
            let next = self.nodes[node].next;
            if self.nodes[node].stop.is_reload && self.nodes[next].stop.is_reload {
                self.take_off(facts, node);
            }
            node = next;
        }
        self.renew_times(facts, slot);
        self.price(facts, slot);
        if has_reloads {
            self.merge_trips(facts, self.nodes[anchor].next);
            self.merge_trips(facts, self.nodes[self.terminals(slot)[1]].prev);
        }
    }

    /// Drops a node if it is a reload, and the route is no dearer without it.
    fn merge_trips(&mut self, facts: &Facts<'_>, node: u32) {
        let own = &self.nodes[node];
        if own.stop.is_reload && own.is_free && own.route != NO_ROUTE {
            let (slot, ends) = (own.route, [own.prev, own.next]);
            let class = self.slots[slot].vehicle.class;
            self.draft.ends = ends;
            self.draft.stops.clear();
            self.lay_draft(facts, class);
            if let Some((price, _)) = self.price_draft(facts, class, 1e-9 * facts.tuning.scale) {
                self.cut(facts, ends[0], ends[1]);
                self.renew_times(facts, slot);
                self.slots[slot].price = price;
            }
        }
    }
}

impl Summarised<'_> {
    /// A reload among the stops stays, and a string ends there.
    #[inline(always)]
    pub fn remove_string(&mut self, mut before: u32, mut count: usize) {
        let Self { part, facts, routes, .. } = self;
        if routes.nodes[before].route == NO_ROUTE {
            return;
        }
        let is_wide = facts.tuning.shared.clients > 0.0 && count > 0 && part.rng.unit() < WHOLE_ADDRESS_RATE;
        let is_inside = |routes: &Routes<'_>, node: u32| {
            let (own, next) = (&routes.nodes[node], &routes.nodes[routes.nodes[node].next]);
            is_wide && own.is_free && next.is_free && own.arc.charged <= facts.tuning.shared.within
        };
        while is_inside(routes, before) && count < MOST_REMOVED / 4 {
            (before, count) = (routes.nodes[before].prev, count + 1);
        }
        loop {
            let (mut last, mut after) = (before, routes.nodes[before].next);
            while (count > 0 || last != before && is_inside(routes, last))
                && routes.nodes[after].is_free
                && part.is_client(after)
                && part.pending.len() < MOST_REMOVED
            {
                part.pending.push(after);
                (last, after, count) = (after, routes.nodes[after].next, count.saturating_sub(1));
            }
            routes.cut(facts, before, after);
            if part.gaps.len() < MOST_REMOVED {
                part.gaps.push(before);
            }
            if count <= 1 || !(routes.nodes[after].is_free && routes.nodes[after].stop.is_reload) {
                return;
            }
            (before, count) = (after, count - 1);
        }
    }

    /// Takes off the other halves of the pending shipments, and perhaps their relations, and renews the routes.
    #[inline(always)]
    pub fn end_removals(&mut self) {
        let Self { part, facts, routes, .. } = self;
        let mut kept = 0;
        for index in 0..if facts.has_requests { part.pending.len() } else { 0 } {
            let (client, own) = (part.pending[index], facts.client(part.pending[index]));
            let mut take_off = |part: &mut crate::search::part::Part<'_>, node: u32| {
                let has_room = part.gaps.len() < part.gaps.capacity();
                part.gaps.extend(routes.take_off(facts, node).filter(|_| has_room));
            };
            if own.partner != NOBODY {
                take_off(part, own.partner);
            }
            // A pickup that can't be undone stays, and its delivery goes by itself.
            let is_second = own.stop.role == Role::Delivery && !facts.rich.task(own.stop.id).is_picked_up;
            let request = if is_second { own.partner } else { client };
            let related = facts.ring(request, |client| client.related);
            if related.clone().any(|other| part.pending[..kept].contains(&other)) {
                continue;
            } else if facts.client(request).related != request && part.rng.unit() < RELATED_RATE {
                related.flat_map(|other| facts.halves(other)).for_each(|node| take_off(part, node));
            }
            (part.pending[kept], kept) = (request, kept + 1);
        }
        if facts.has_requests {
            part.pending.truncate(kept);
        }
        for index in 0..routes.saved_slots.len() {
            routes.tidy(facts, routes.saved_slots[index].0);
        }
        for index in 0..if facts.rich.has(crate::model::Feature::Reloads) { part.gaps.len() } else { 0 } {
            let gap = part.gaps[index];
            if routes.nodes[gap].route != NO_ROUTE && part.rng.unit() < MERGE_RATE {
                routes.merge_trips(facts, routes.nodes[gap].next);
                routes.merge_trips(facts, gap);
            }
        }
    }
}
