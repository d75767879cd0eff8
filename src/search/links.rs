//! Routes as linked lists, with a journal that undoes a step.
//!
//! Nodes are numbered within one part of the problem: its clients first, then a start and an end for each route slot.

use super::arcs::{Arcs, OPEN};
use super::flanks::{Flanks, Frame};
use super::fleet::Fleet;
use super::slab::Slab;
use crate::error::Result;
use crate::model::Instance;
use crate::workspace::Workspace;

/// The slot of clients that are on no route. It never has room.
pub const NO_ROUTE: u32 = 0;

/// A client, or one end of a route. It fills one cache line.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C, align(64))]
pub struct Node {
    pub point: [f64; 3],
    /// The cost of the arc to `next`.
    pub out: f64,
    pub next: u32,
    pub prev: u32,
    pub demand: f64,
    pub service: f64,
    /// The node's number in the whole problem, or [`OPEN`].
    pub id: u32,
}

/// One amount for each limit on a route. A new kind of limit is a new field.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Usage {
    pub load: f64,
    /// Kept by the rich search only.
    pub time: f64,
    pub stops: f64,
}

impl Usage {
    pub fn to_array(self) -> [f64; 3] {
        [self.load, self.time, self.stops]
    }

    pub fn from_fn(amount: impl Fn(usize) -> f64) -> Self {
        Self { load: amount(0), time: amount(1), stops: amount(2) }
    }

    pub fn times(self, factor: f64) -> Self {
        Self::from_fn(|limit| self.to_array()[limit] * factor)
    }

    /// Each amount in its own unit.
    pub fn over(self, units: Self) -> Self {
        Self::from_fn(|limit| self.to_array()[limit] / units.to_array()[limit])
    }

    /// Which limits it is over.
    #[inline(always)]
    pub fn above(self, limits: Self) -> [bool; 3] {
        [self.load > limits.load, self.time > limits.time, self.stops > limits.stops]
    }
}

/// A route, or room for one.
#[derive(Clone, Copy, Debug, Default)]
pub struct Slot {
    pub usage: Usage,
    /// The nodes of its depots in the whole problem, start first.
    pub ends: [u32; 2],
    /// Whether the present step has saved it.
    pub touched: bool,
}

/// What it takes to put more load on a route.
#[derive(Clone, Copy)]
pub struct Toll {
    /// The load that it can still take.
    pub room: f64,
    /// What a vehicle costs around there, for each unit that it holds. Overload must cost more, or routes merge.
    pub price: f64,
}

#[derive(Clone, Copy)]
pub struct SavedNode {
    pub node: u32,
    route: u32,
    pub out: f64,
    next: u32,
    prev: u32,
}

pub(super) struct Links<'w> {
    pub instance: &'w Instance<'w>,
    pub clients: u32,
    pub nodes: Slab<'w, Node>,
    pub route_of: Slab<'w, u32>,
    pub slots: Slab<'w, Slot>,
    pub tolls: Slab<'w, Toll>,
    pub flanks: Flanks<'w>,
    pub fleet: Fleet<'w>,
    pub limits: Usage,
    /// What a unit over each limit costs, beside a route's own price.
    pub weights: Usage,
    /// The change in cost that the present step has made, without and with the penalties.
    pub cost_change: f64,
    pub penalty_change: f64,
    pub saved_nodes: Slab<'w, SavedNode>,
    pub saved_slots: Slab<'w, (u32, Slot)>,
}

#[inline(always)]
pub fn over(amount: f64, limit: f64) -> f64 {
    if amount > limit { amount - limit } else { 0.0 }
}

impl<'w> Links<'w> {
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
            tolls: Slab::new(workspace)?,
            flanks: Flanks::new(workspace)?,
            fleet: Fleet::new(instance, workspace)?,
            limits: Usage { load, time: instance.duration_limit, stops },
            weights: Usage::default(),
            cost_change: 0.0,
            penalty_change: 0.0,
            saved_nodes: Slab::new(workspace)?,
            saved_slots: Slab::new(workspace)?,
        })
    }

    /// Holds these clients, on no route, and `slots` empty slots. A step may save up to `journal` nodes.
    pub fn reset<A: Arcs>(
        &mut self,
        arcs: A,
        frame: Option<Frame>,
        clients: &[u32],
        slots: usize,
        journal: usize,
    ) -> Result<()> {
        let nodes = clients.len() + 2 * (slots + 1);
        self.clients = clients.len() as u32;
        self.nodes.make_room(nodes)?;
        self.nodes.extend(clients.iter().map(|&id| {
            let (demand, service) = (self.instance.demand(id), self.instance.service_time(id));
            Node { point: arcs.locate(id), demand, service, id, ..Node::default() }
        }));
        self.nodes.resize(nodes, Node::default());
        self.route_of.reset(nodes, NO_ROUTE)?;
        self.slots.reset(slots + 1, Slot { ends: [self.instance.depot_node(0); 2], ..Slot::default() })?;
        self.tolls.reset(slots + 1, Toll { room: f64::NEG_INFINITY, price: 0.0 })?;
        if A::FLANKED {
            self.flanks.reset(frame, &self.nodes, slots + 1)?;
        }
        for route in 1..=slots as u32 {
            let (start, end) = (self.start(route), self.end(route));
            // An end leads to itself, or undoing a step would join its flank to client 0.
            (self.nodes[start].next, self.nodes[end].prev, self.nodes[end].next) = (end, start, end);
            (self.route_of[start], self.route_of[end]) = (route, route);
            self.place_ends(arcs, route);
        }
        self.saved_nodes.make_room(journal)?;
        self.saved_slots.make_room(slots + 1)?;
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
        self.slots[route].usage.stops == 0.0
    }

    /// The clients after `node` on its route.
    pub fn after(&self, node: u32) -> impl Iterator<Item = u32> {
        std::iter::successors(Some(node), |&node| Some(self.nodes[node].next))
            .skip(1)
            .take_while(|&node| self.is_client(node))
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

    /// The penalty for more load on a route. It is negative where there is room to spare.
    #[inline(always)]
    pub fn overload(&self, route: u32, demand: f64) -> f64 {
        let Toll { room, price } = self.tolls[route];
        (self.weights.load + price) * (demand - room)
    }

    #[inline(always)]
    pub fn penalty<A: Arcs>(&self, route: u32, usage: Usage) -> f64 {
        let (weights, limits) = (self.weights, self.limits);
        let load = (weights.load + self.tolls[route].price) * over(usage.load, limits.load);
        if A::RICH {
            load + weights.time * over(usage.time, limits.time) + weights.stops * over(usage.stops, limits.stops)
        } else {
            load
        }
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
    fn set_usage<A: Arcs>(&mut self, route: u32, mut usage: Usage) {
        self.touch(route);
        let before = self.slots[route].usage;
        if usage.stops == 0.0 {
            usage = Usage::default();
            self.cost_change -= self.instance.fixed_cost;
            self.fleet.retire(route, self.slots[route].ends[0]);
        }
        self.penalty_change += self.penalty::<A>(route, usage) - self.penalty::<A>(route, before);
        self.slots[route].usage = usage;
        self.renew_toll::<A>(route);
    }

    #[inline(always)]
    fn renew_toll<A: Arcs>(&mut self, route: u32) {
        let Usage { load, stops, .. } = self.slots[route].usage;
        self.tolls[route].room = if stops == 0.0 { f64::NEG_INFINITY } else { over(self.limits.load, load) };
        if A::FLANKED {
            self.flanks.set_toll(route, self.tolls[route]);
        }
    }

    /// Joins two nodes that are saved, and returns the arc's time in the rich search.
    #[inline(always)]
    fn join<A: Arcs>(&mut self, arcs: A, from: u32, to: u32) -> f64 {
        let cost = arcs.cost(&self.nodes[from], &self.nodes[to]);
        self.cost_change += cost;
        (self.nodes[from].next, self.nodes[from].out, self.nodes[to].prev) = (to, cost, from);
        if A::FLANKED {
            self.flanks.join(from, to, cost);
        }
        if A::RICH { self.time(&self.nodes[from], &self.nodes[to], cost) } else { 0.0 }
    }

    /// Takes the arc that leaves `node` off the books, and returns its time in the rich search.
    #[inline(always)]
    fn cut<A: Arcs>(&mut self, node: u32) -> f64 {
        self.cost_change -= self.nodes[node].out;
        if A::RICH { self.time_out(node) } else { 0.0 }
    }

    /// Takes up to `count` clients after `before` off their route, and passes each to `removed`.
    #[inline(always)]
    pub fn remove_after<A: Arcs>(&mut self, arcs: A, before: u32, count: usize, mut removed: impl FnMut(u32)) {
        let (route, mut node) = (self.route_of[before], self.nodes[before].next);
        let mut usage = self.slots[route].usage;
        self.save(before);
        usage.time -= self.cut::<A>(before);
        for _ in 0..count {
            if !self.is_client(node) {
                break;
            }
            self.save(node);
            usage.time -= self.cut::<A>(node) + if A::RICH { self.nodes[node].service } else { 0.0 };
            usage.load -= self.nodes[node].demand;
            usage.stops -= 1.0;
            self.route_of[node] = NO_ROUTE;
            removed(node);
            node = self.nodes[node].next;
        }
        self.save(node);
        if usage.stops == 0.0 {
            (self.nodes[before].next, self.nodes[before].out, self.nodes[node].prev) = (node, 0.0, before);
        } else {
            usage.time += self.join(arcs, before, node);
        }
        self.set_usage::<A>(route, usage);
    }

    /// Puts a client that this step removed, or that has never had a route, after `before`.
    #[inline(always)]
    pub fn insert_after<A: Arcs>(&mut self, arcs: A, before: u32, client: u32) {
        let (route, after) = (self.route_of[before], self.nodes[before].next);
        let mut usage = self.slots[route].usage;
        self.save(before);
        self.save(after);
        let time = -self.cut::<A>(before) + self.join(arcs, before, client) + self.join(arcs, client, after);
        if A::RICH {
            usage.time += time + self.nodes[client].service;
        }
        usage.load += self.nodes[client].demand;
        usage.stops += 1.0;
        self.route_of[client] = route;
        self.set_usage::<A>(route, usage);
    }

    /// Takes a vehicle for a new route, which must then get a client. The fleet must have one, and a slot.
    /// `solo` is the cost of a route to a typical client of it.
    pub fn open(&mut self, arcs: impl Arcs, ends: [u32; 2], solo: f64) -> u32 {
        let route = self.fleet.enlist(ends[0]);
        self.tolls[route].price = (solo + self.instance.fixed_cost) / self.limits.load;
        self.touch(route);
        self.cost_change += self.instance.fixed_cost;
        self.slots[route].ends = ends;
        self.place_ends(arcs, route);
        route
    }

    fn place_ends<A: Arcs>(&mut self, arcs: A, route: u32) {
        for (node, id) in [self.start(route), self.end(route)].into_iter().zip(self.slots[route].ends) {
            (self.nodes[node].id, self.nodes[node].point) = (id, arcs.locate(id));
            if A::FLANKED {
                self.flanks.place(node, &self.nodes[node]);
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
        let (mut usage, mut last, end) = (Usage::default(), self.start(route), self.end(route));
        for client in clients {
            usage.time += self.join(arcs, last, client) + if A::RICH { self.nodes[client].service } else { 0.0 };
            usage.load += self.nodes[client].demand;
            usage.stops += 1.0;
            self.route_of[client] = route;
            last = client;
        }
        if self.is_client(last) {
            usage.time += self.join(arcs, last, end);
        } else {
            (self.nodes[last].next, self.nodes[last].out, self.nodes[end].prev) = (end, 0.0, last);
        }
        self.set_usage::<A>(route, usage);
    }

    /// Gives a route that has clients other depots. A new start must have a vehicle.
    pub fn reanchor<A: Arcs>(&mut self, arcs: A, route: u32, ends: [u32; 2]) {
        let (start, end) = (self.start(route), self.end(route));
        let (first, last) = (self.nodes[start].next, self.nodes[end].prev);
        let mut usage = self.slots[route].usage;
        self.touch(route);
        self.save(start);
        self.save(last);
        usage.time -= self.cut::<A>(start) + self.cut::<A>(last);
        self.fleet.transfer(self.slots[route].ends[0], ends[0]);
        self.slots[route].ends = ends;
        self.place_ends(arcs, route);
        usage.time += self.join(arcs, start, first) + self.join(arcs, last, end);
        self.set_usage::<A>(route, usage);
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
        // The depots go back first, as the flanks of their arcs are drawn from them.
        while let Some((route, slot)) = self.saved_slots.pop() {
            let moved = self.slots[route].ends != slot.ends;
            self.slots[route] = slot;
            self.renew_toll::<A>(route);
            if moved {
                self.place_ends(arcs, route);
            }
        }
        for saved in self.saved_nodes.iter().rev() {
            let node = &mut self.nodes[saved.node];
            (node.out, node.next, node.prev) = (saved.out, saved.next, saved.prev);
            self.route_of[saved.node] = saved.route;
            if A::FLANKED {
                self.flanks.join(saved.node, saved.next, saved.out);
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
