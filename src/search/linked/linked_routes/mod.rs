//! Routes as linked lists, with a journal that undoes a step.
//!
//! Nodes are numbered within one part of the problem: its clients first, then a start and an end for each route slot.

mod penalties;

use super::arcs::Arcs;
use super::fleet::Fleet;
use super::insertion_cache::InsertionCache;
use super::node::{LoadSlack, Node, OPEN};
use crate::error::Result;
use crate::model::Instance;
use crate::search::frame::Frame;
use crate::search::linked::usage::Usage;
use crate::search::part::NO_ROUTE;
use crate::search::slab::Slab;
use crate::workspace::{Buf, Workspace};

/// A route, or room for one.
#[derive(Clone, Copy, Debug, Default)]
pub struct Slot {
    pub usage: Usage,
    /// The nodes of its depots in the whole problem, start first.
    pub ends: [u32; 2],
    /// What a vehicle costs around there, for each unit that it holds. Overload must cost more, or routes merge.
    pub vehicle_cost: f64,
    /// The number of its client nodes.
    pub len: u32,
    /// Whether the present step has saved it.
    pub touched: bool,
}

#[derive(Clone, Copy)]
pub struct SavedNode {
    pub node: u32,
    route: u32,
    pub out: f64,
    next: u32,
    prev: u32,
}

pub(super) struct LinkedRoutes<'w> {
    pub instance: &'w Instance<'w>,
    pub clients: u32,
    pub nodes: Slab<'w, Node>,
    pub route_of: Slab<'w, u32>,
    pub slots: Slab<'w, Slot>,
    pub slacks: Slab<'w, LoadSlack>,
    pub cache: InsertionCache<'w>,
    pub fleet: Fleet<'w>,
    pub limits: Usage,
    /// What a unit over each limit costs, beside a route's own [`Slot::vehicle_cost`].
    pub weights: Usage,
    /// The factor on the square in a smooth penalty, or 0; and each slot's price for a unit of load under it.
    pub curvature: f64,
    pub prices: Slab<'w, f64>,
    /// The change in cost that the present step has made, without and with the penalties.
    pub cost_change: f64,
    pub penalty_change: f64,
    pub saved_nodes: Buf<'w, SavedNode>,
    pub saved_slots: Buf<'w, (u32, Slot)>,
}

impl<'w> LinkedRoutes<'w> {
    pub fn new(instance: &'w Instance<'w>, workspace: &'w Workspace) -> Result<Self> {
        // Where each client counts 1, the limit on stops is part of the capacity.
        let (load, stops) =
            instance.q().map_or((instance.load_limit, instance.max_stops as f64), |q| (q as f64, f64::INFINITY));
        Ok(Self {
            instance,
            clients: 0,
            nodes: Slab::new(workspace)?,
            route_of: Slab::new(workspace)?,
            slots: Slab::new(workspace)?,
            slacks: Slab::new(workspace)?,
            cache: InsertionCache::new(workspace)?,
            fleet: Fleet::new(instance, workspace)?,
            limits: Usage { load, time: instance.duration_limit, stops },
            weights: Usage::default(),
            curvature: 0.0,
            prices: Slab::new(workspace)?,
            cost_change: 0.0,
            penalty_change: 0.0,
            saved_nodes: workspace.with_capacity(0)?,
            saved_slots: workspace.with_capacity(0)?,
        })
    }

    /// Holds these clients, on no route, and `slots` empty slots. A step may save up to `journal` nodes.
    pub fn reset<A: Arcs>(
        &mut self,
        arcs: A,
        frame: Option<Frame>,
        clients: impl ExactSizeIterator<Item = Node>,
        slots: usize,
        journal: usize,
    ) -> Result<()> {
        let nodes = clients.len() + 2 * (slots + 1);
        self.clients = clients.len() as u32;
        self.nodes.reset(nodes, Node::default())?;
        clients.zip(0..).for_each(|(node, index)| self.nodes[index] = node);
        self.route_of.reset(nodes, NO_ROUTE)?;
        self.slots.reset(slots + 1, Slot { ends: [self.instance.depot_node(0); 2], ..Slot::default() })?;
        self.slacks.reset(slots + 1, LoadSlack { room: f64::NEG_INFINITY, slope: 0.0 })?;
        self.prices.reset(slots + 1, 0.0)?;
        if A::CACHED {
            self.cache.reset(frame, &self.nodes, slots + 1)?;
        }
        for route in 1..=slots as u32 {
            let (start, end) = (self.start(route), self.end(route));
            // An end leads to itself, or undoing a step would join it to client 0 in the cache.
            (self.nodes[start].next, self.nodes[end].prev, self.nodes[end].next) = (end, start, end);
            (self.route_of[start], self.route_of[end]) = (route, route);
            self.place_ends(arcs, route);
        }
        self.saved_nodes.reserve(journal)?;
        self.saved_slots.reserve(slots + 1)?;
        self.fleet.reset_slots(slots)
    }

    #[inline(always)]
    pub fn start(&self, route: u32) -> u32 {
        self.clients + 2 * route
    }

    #[inline(always)]
    pub fn end(&self, route: u32) -> u32 {
        self.clients + 2 * route + 1
    }

    #[inline(always)]
    pub fn is_client(&self, node: u32) -> bool {
        node < self.clients
    }

    /// How many slots hold a route.
    #[inline(always)]
    pub fn routes(&self) -> usize {
        self.slots.len() - 1 - self.fleet.free_slots()
    }

    pub fn is_empty(&self, route: u32) -> bool {
        self.slots[route].len == 0
    }

    /// The clients after `node` on its route.
    pub fn after(&self, node: u32) -> impl Iterator<Item = u32> {
        std::iter::successors(Some(node), |&node| Some(self.nodes[node].next))
            .skip(1)
            .take_while(|&node| self.is_client(node))
    }

    /// What a node counts toward the limit on stops, which only the general variant has.
    #[inline(always)]
    fn stops<A: Arcs>(&self, node: u32) -> f64 {
        if A::GENERAL { self.nodes[node].stops.into() } else { 0.0 }
    }

    /// The time that an arc of this cost takes.
    #[inline(always)]
    pub fn time(&self, from: &Node, to: &Node, cost: f64) -> f64 {
        if to.id == OPEN { 0.0 } else { self.instance.travel_time(from.id, to.id, cost) }
    }

    /// The time of the arc that leaves `node`.
    #[inline(always)]
    pub fn time_out(&self, node: u32) -> f64 {
        let from = &self.nodes[node];
        let empty = !self.is_client(node) && !self.is_client(from.next);
        if empty { 0.0 } else { self.time(from, &self.nodes[from.next], from.out) }
    }

    /// The change in cost and penalties so far in this step.
    #[inline(always)]
    pub fn change(&self) -> f64 {
        self.cost_change + self.penalty_change
    }

    #[inline(always)]
    fn save(&mut self, node: u32) {
        let Node { out, next, prev, .. } = self.nodes[node];
        self.saved_nodes.push(SavedNode { node, route: self.route_of[node], out, next, prev });
    }

    #[inline(always)]
    fn touch(&mut self, route: u32) {
        if !self.slots[route].touched {
            self.saved_slots.push((route, self.slots[route]));
            self.slots[route].touched = true;
        }
    }

    /// Every change to a route ends here. A route that has lost its last client gives back its vehicle.
    #[inline(always)]
    fn set_usage<A: Arcs>(&mut self, route: u32, mut usage: Usage, len: u32) {
        self.touch(route);
        self.slots[route].len = len;
        let before = self.slots[route].usage;
        if len == 0 {
            usage = Usage::default();
            self.cost_change -= self.instance.fixed_cost;
            self.fleet.close(route, self.slots[route].ends[0]);
        }
        self.penalty_change += self.penalty::<A>(route, usage) - self.penalty::<A>(route, before);
        self.slots[route].usage = usage;
        self.renew_slack::<A>(route);
    }

    /// Joins two nodes that are saved, and returns the arc's time in the general variant.
    #[inline(always)]
    fn join<A: Arcs>(&mut self, arcs: A, from: u32, to: u32) -> f64 {
        self.join_at::<A>(from, to, arcs.cost(&self.nodes[from], &self.nodes[to]))
    }

    #[inline(always)]
    fn join_at<A: Arcs>(&mut self, from: u32, to: u32, cost: f64) -> f64 {
        self.cost_change += cost;
        (self.nodes[from].next, self.nodes[from].out, self.nodes[to].prev) = (to, cost, from);
        if A::CACHED {
            self.cache.join(from, to, cost);
        }
        if A::GENERAL { self.time(&self.nodes[from], &self.nodes[to], cost) } else { 0.0 }
    }

    /// Takes the arc that leaves `node` off the books, and returns its time in the general variant.
    #[inline(always)]
    fn cut<A: Arcs>(&mut self, node: u32) -> f64 {
        self.cost_change -= self.nodes[node].out;
        if A::GENERAL { self.time_out(node) } else { 0.0 }
    }

    /// Takes up to `count` clients after `before` off their route, and passes each to `removed`.
    #[inline(always)]
    pub fn remove_after<A: Arcs>(&mut self, arcs: A, before: u32, count: usize, mut removed: impl FnMut(u32)) {
        let (route, mut node) = (self.route_of[before], self.nodes[before].next);
        let Slot { mut usage, mut len, .. } = self.slots[route];
        self.save(before);
        usage.time -= self.cut::<A>(before);
        for _ in 0..count {
            if !self.is_client(node) {
                break;
            }
            self.save(node);
            usage.time -= self.cut::<A>(node) + if A::GENERAL { self.nodes[node].service } else { 0.0 };
            usage.load -= self.nodes[node].demand;
            usage.stops -= self.stops::<A>(node);
            len -= 1;
            self.route_of[node] = NO_ROUTE;
            removed(node);
            node = self.nodes[node].next;
        }
        self.save(node);
        if len == 0 {
            (self.nodes[before].next, self.nodes[before].out, self.nodes[node].prev) = (node, 0.0, before);
        } else {
            usage.time += self.join(arcs, before, node);
        }
        self.set_usage::<A>(route, usage, len);
    }

    /// Puts a client that this step removed, or that has never had a route, after `before`.
    #[inline(always)]
    pub fn insert_after<A: Arcs>(&mut self, arcs: A, before: u32, client: u32) {
        let (route, after) = (self.route_of[before], self.nodes[before].next);
        let Slot { mut usage, len, .. } = self.slots[route];
        self.save(before);
        self.save(after);
        let [inward, outward] = arcs.via(&self.nodes[before], &self.nodes[client], &self.nodes[after]);
        let time = -self.cut::<A>(before)
            + self.join_at::<A>(before, client, inward)
            + self.join_at::<A>(client, after, outward);
        if A::GENERAL {
            usage.time += time + self.nodes[client].service;
        }
        usage.load += self.nodes[client].demand;
        usage.stops += self.stops::<A>(client);
        self.route_of[client] = route;
        self.set_usage::<A>(route, usage, len + 1);
    }

    /// Takes a vehicle for a new route, which must then get a client. The fleet must have one, and a slot.
    /// `round_trip_cost` is the cost of a route to a typical client of it.
    pub fn open(&mut self, arcs: impl Arcs, ends: [u32; 2], round_trip_cost: f64) -> u32 {
        let route = self.fleet.open(ends[0]);
        self.touch(route);
        self.slots[route].vehicle_cost = (round_trip_cost + self.instance.fixed_cost) / self.limits.load;
        self.slacks[route].slope = if self.is_smooth() { 0.0 } else { self.slots[route].vehicle_cost };
        self.cost_change += self.instance.fixed_cost;
        self.slots[route].ends = ends;
        self.place_ends(arcs, route);
        route
    }

    fn place_ends<A: Arcs>(&mut self, arcs: A, route: u32) {
        for (node, id) in [self.start(route), self.end(route)].into_iter().zip(self.slots[route].ends) {
            (self.nodes[node].id, self.nodes[node].point) = (id, arcs.locate(id));
            if A::CACHED {
                self.cache.place(node, &self.nodes[node]);
            }
        }
    }

    /// Takes all of a route's arcs off the books, so that [`Self::relink`] can give it other clients.
    pub fn unlink(&mut self, route: u32) {
        let mut node = self.start(route);
        while node != self.end(route) {
            self.save(node);
            self.cost_change -= self.nodes[node].out;
            node = self.nodes[node].next;
        }
        self.save(node);
    }

    /// Makes an unlinked or a newly opened route visit `clients`, which are unlinked or have never had a route.
    pub fn relink<A: Arcs>(&mut self, arcs: A, route: u32, clients: impl Iterator<Item = u32>) {
        let (mut usage, mut len, mut last, end) = (Usage::default(), 0, self.start(route), self.end(route));
        for client in clients {
            usage.time += self.join(arcs, last, client) + if A::GENERAL { self.nodes[client].service } else { 0.0 };
            usage.load += self.nodes[client].demand;
            usage.stops += self.stops::<A>(client);
            len += 1;
            self.route_of[client] = route;
            last = client;
        }
        if self.is_client(last) {
            usage.time += self.join(arcs, last, end);
        } else {
            (self.nodes[last].next, self.nodes[last].out, self.nodes[end].prev) = (end, 0.0, last);
        }
        self.set_usage::<A>(route, usage, len);
    }

    /// Gives a route that has clients other depots. A new start must have a vehicle.
    pub fn set_depots<A: Arcs>(&mut self, arcs: A, route: u32, ends: [u32; 2]) {
        let (start, end) = (self.start(route), self.end(route));
        let (first, last) = (self.nodes[start].next, self.nodes[end].prev);
        let Slot { mut usage, len, .. } = self.slots[route];
        self.touch(route);
        self.save(start);
        self.save(last);
        usage.time -= self.cut::<A>(start) + self.cut::<A>(last);
        self.fleet.transfer(self.slots[route].ends[0], ends[0]);
        self.slots[route].ends = ends;
        self.place_ends(arcs, route);
        usage.time += self.join(arcs, start, first) + self.join(arcs, last, end);
        self.set_usage::<A>(route, usage, len);
    }

    /// Prices the arc that leaves `node` afresh.
    pub fn rejoin<A: Arcs>(&mut self, arcs: A, node: u32) {
        let route = self.route_of[node];
        let Slot { mut usage, len, .. } = self.slots[route];
        self.save(node);
        usage.time += -self.cut::<A>(node) + self.join(arcs, node, self.nodes[node].next);
        self.set_usage::<A>(route, usage, len);
    }

    /// Whether every route that the step changed is within the limits.
    pub fn changes_fit(&self) -> bool {
        self.saved_slots.iter().all(|&(route, _)| self.slots[route].usage.above(self.limits) == [false; 3])
    }

    /// Keeps the step's changes.
    #[inline(always)]
    pub fn commit(&mut self) {
        for &(route, _) in self.saved_slots.iter() {
            self.slots[route].touched = false;
        }
        self.fleet.commit();
        self.forget();
    }

    /// Undoes the step.
    #[inline(always)]
    pub fn roll_back<A: Arcs>(&mut self, arcs: A) {
        // The depots go back first, as the cached arcs are drawn from them.
        while let Some((route, slot)) = self.saved_slots.pop() {
            let moved = self.slots[route].ends != slot.ends;
            self.slots[route] = slot;
            self.renew_slack::<A>(route);
            if moved {
                self.place_ends(arcs, route);
            }
        }
        for saved in self.saved_nodes.iter().rev() {
            let node = &mut self.nodes[saved.node];
            (node.out, node.next, node.prev) = (saved.out, saved.next, saved.prev);
            self.route_of[saved.node] = saved.route;
            if A::CACHED {
                self.cache.join(saved.node, saved.next, saved.out);
            }
        }
        self.fleet.roll_back();
        self.forget();
    }

    #[inline(always)]
    fn forget(&mut self) {
        self.saved_nodes.clear();
        self.saved_slots.clear();
        (self.cost_change, self.penalty_change) = (0.0, 0.0);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Problem;
    use crate::search::linked::arcs::Specialised;

    /// One step empties an overloaded route, and opens its slot again for a client much farther out.
    #[test]
    fn an_undone_step_gives_a_reopened_route_its_penalty_back() {
        let (mut problem, workspace) = (Problem::from_points(1, &[1.0, 2.0], &[0.0]).unwrap(), Workspace::default());
        problem.rules.capacity = 1.0;
        let instance = Instance::new(&problem, &workspace).unwrap();
        let arcs = Specialised::<_, false>(instance.distances());
        let mut links = LinkedRoutes::new(&instance, &workspace).unwrap();
        let clients = (0..2).map(|id| Node { demand: 1.0, ..arcs.depot(id) });
        links.reset(arcs, None, clients, 1, 16).unwrap();
        let route = links.open(arcs, [2, 2], 4.0);
        links.relink(arcs, route, 0..2);
        links.commit();

        links.remove_after(arcs, links.start(route), 2, drop);
        assert_eq!(links.open(arcs, [2, 2], 100.0), route);
        links.roll_back(arcs);
        assert_eq!(links.overload(route, 1.0), 4.0);
    }
}
