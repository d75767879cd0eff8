//! The routes of a part, with a journal that undoes a step.

mod pricing;

use super::breaks::BreakTimes;
use super::legs::{Legs, with_legs};
use super::part::Part;
use super::place_cache::PlaceCache;
use super::store::{Block, StopStore};
use super::summary::{Cargo, Stop, Totals};
use crate::error::Result;
use crate::model::Feature;
use crate::model::rich::{NOBODY, later};
use crate::search::idle::IdleVehicles;
use crate::search::objective::Score;
use crate::workspace::Buf;

/// The slot of clients that are on no route.
pub const UNROUTED: u32 = u32::MAX;

/// In a sequence of stops, this bit marks a reload at the node in the other bits.
pub const RELOAD: u32 = 1 << 31;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Vehicle {
    pub class: u32,
    /// Nodes of the whole problem.
    pub start: u32,
    pub end: u32,
}

/// A route, or a slot for one.
#[derive(Clone, Copy, Default)]
pub struct Route {
    pub cargo: Cargo,
    pub vehicle: Vehicle,
    pub block: Block,
    /// Whether it holds a vehicle.
    pub is_used: bool,
    /// Whether it keeps every rule but the limits that may be soft. Taking a stop off can break one.
    pub is_valid: bool,
    /// Whether the present step has saved it.
    pub is_touched: bool,
    /// With what moves and imbalance add.
    pub cost: f64,
    /// How far it is over its capacity and its limits on time, in clients' worth; and the second of these alone.
    pub overload: f64,
    pub overrun: f64,
    /// What a vehicle costs around there for each mean demand that it holds. Overload must cost more, or routes merge.
    pub overload_cost: f64,
    pub totals: Totals,
}

pub struct Routes<'w> {
    pub slots: Buf<'w, Route>,
    pub route_of: Buf<'w, u32>,
    pub idle: IdleVehicles<'w>,
    store: StopStore<'w>,
    break_times: BreakTimes<'w>,
    free_slots: Buf<'w, u32>,
    /// The routes and the clients' slots as they were before the step.
    pub saved: Buf<'w, (u32, Route)>,
    pub moved: Buf<'w, (u32, u32)>,
    /// How the step has changed what the unserved clients lose.
    pub loss_change: Score,
    /// The penalty for a mean demand of overload; infinite where the capacity is hard.
    pub weight: f64,
    /// How many times over the prizes count in a step's change.
    pub inflation: f64,
    /// What each route and each unit of service time count in a step's change, beside their costs.
    pub route_price: f64,
    pub work_price: f64,
    /// A route's nodes, for the forward pass.
    nodes: Buf<'w, u32>,
}

impl<'w> Routes<'w> {
    pub fn new(part: &Part<'w>) -> Result<Self> {
        let workspace = part.job.workspace;
        Ok(Self {
            slots: workspace.with_capacity(0)?,
            route_of: workspace.with_capacity(0)?,
            idle: IdleVehicles::new(part.job.instance, workspace)?,
            store: StopStore::new(workspace)?,
            break_times: BreakTimes::new(workspace)?,
            free_slots: workspace.with_capacity(0)?,
            saved: workspace.with_capacity(0)?,
            moved: workspace.with_capacity(0)?,
            loss_change: Score::default(),
            weight: f64::INFINITY,
            inflation: 1.0,
            route_price: 0.0,
            work_price: 0.0,
            nodes: workspace.with_capacity(0)?,
        })
    }

    /// The most stops that a part's routes can have between their ends.
    pub fn most_stops(part: &Part<'_>) -> usize {
        let reloads = if part.rich.has(Feature::Reloads) { part.clients.len() + part.rich.kept_nodes.len() } else { 0 };
        part.clients.len() + reloads + 4
    }

    /// Holds the part's clients on no route, and `slots` empty slots. A step may move `moves` clients more than it has.
    pub fn reset(&mut self, part: &Part<'_>, slots: usize, moves: usize) -> Result<()> {
        let (clients, stops) = (part.clients.len(), Self::most_stops(part));
        self.slots.refill(slots, Route::default())?;
        self.route_of.refill(clients, UNROUTED)?;
        self.store.reset(stops + 2 * slots, slots, part.tuning.chart.as_ref(), part.is_timed)?;
        self.break_times.reset(part, slots)?;
        self.free_slots.clear();
        self.free_slots.ensure(slots)?;
        self.free_slots.extend((0..slots as u32).rev());
        self.saved.ensure(slots)?;
        self.moved.ensure(4 * clients + moves)?;
        self.nodes.ensure(stops)
    }

    #[inline(always)]
    pub fn route(&self, slot: u32) -> &Route {
        &self.slots[slot as usize]
    }

    /// From the start to the end.
    #[inline(always)]
    pub fn stops(&self, slot: u32) -> &[Stop] {
        self.store.of(self.route(slot).block)
    }

    #[inline(always)]
    pub fn cache(&self) -> &PlaceCache<'w> {
        &self.store.cache
    }

    #[inline(always)]
    pub fn slot_of(&self, client: u32) -> u32 {
        self.route_of[client as usize]
    }

    pub fn used(&self) -> impl Iterator<Item = u32> + Clone {
        (0..self.slots.len() as u32).filter(|&slot| self.route(slot).is_used)
    }

    /// The number of routes between two steps.
    pub fn len(&self) -> usize {
        self.slots.len() - self.free_slots.len()
    }

    #[inline(always)]
    pub fn has_idle(&self, part: &Part<'_>, class: u32, start: u32) -> bool {
        self.idle.has(class, part.rich.depot_at(start))
    }

    pub fn can_open(&self) -> bool {
        self.idle.total > 0 && !self.free_slots.is_empty()
    }

    /// Whether the routes that the step changed keep every hard rule.
    #[inline(always)]
    pub fn are_valid(&self) -> bool {
        self.saved.iter().map(|&(slot, _)| self.route(slot)).all(|route| route.is_valid || !route.is_used)
    }

    /// Readies a route for an edit that leaves it up to `len` stops. False if there is no room for that in this step.
    #[inline(always)]
    fn touch(&mut self, slot: u32, len: usize) -> bool {
        let route = &mut self.slots[slot as usize];
        let has_journal = self.moved.capacity() - self.moved.len() > len.max(route.block.len as usize);
        let Some(block) = self.store.editable(route.block, len as u32).filter(|_| has_journal) else { return false };
        if !route.is_touched {
            self.saved.push((slot, *route));
        }
        (route.block, route.is_touched) = (block, true);
        true
    }

    #[inline(always)]
    fn assign(&mut self, part: &Part<'_>, client: u32, slot: u32) {
        let before = std::mem::replace(&mut self.route_of[client as usize], slot);
        if before != slot {
            self.moved.push((client, before));
        }
        if before == UNROUTED {
            self.loss_change -= part.client(client).loss;
        }
        if slot == UNROUTED {
            self.loss_change += part.client(client).loss;
        }
    }

    /// Takes a free slot and an idle vehicle, and has it make these stops.
    pub fn open(&mut self, part: &Part<'_>, vehicle: Vehicle, sequence: &[u32]) -> Option<u32> {
        let slot = *self.free_slots.last()?;
        self.touch(slot, sequence.len() + 2).then(|| self.free_slots.pop())?;
        self.rewrite(part, slot, vehicle, sequence).then_some(slot)
    }

    /// Gives a route another vehicle, which must be idle or its own, and other stops. Those that it loses must get
    /// another route in the same way. False if there is no room, and then the step must be undone.
    pub fn rewrite(&mut self, part: &Part<'_>, slot: u32, vehicle: Vehicle, sequence: &[u32]) -> bool {
        if !self.touch(slot, sequence.len() + 2) {
            return false;
        }
        self.release(part, slot);
        let (facts, route) = (part.facts(vehicle.class), &mut self.slots[slot as usize]);
        self.idle.take_vehicle(vehicle.class, part.rich.depot_at(vehicle.start));
        (route.vehicle, route.is_used, route.block.len) = (vehicle, true, sequence.len() as u32 + 2);
        let stops = self.store.of_mut(route.block);
        stops[0] = Stop::at_terminal(part, facts, vehicle.start);
        stops[sequence.len() + 1] = Stop::at_terminal(part, facts, vehicle.end);
        for (stop, &entry) in stops[1..].iter_mut().zip(sequence) {
            *stop = if entry & RELOAD == 0 {
                Stop::at_client(part, facts, entry)
            } else {
                Stop::at_reload(part, facts, entry ^ RELOAD)
            };
        }
        with_legs!(facts.kernel, |legs| for place in 0..=sequence.len() {
            stops[place].leg = legs.leg(&stops[place].location, &stops[place + 1].location);
        });
        if !part.is_timed {
            stops.iter_mut().for_each(|stop| stop.latest = stop.late);
        }
        let middle =
            Some(stops[stops.len() / 2]).filter(Stop::is_client).map_or(0.0, |stop| part.client(stop.client).radius);
        route.overload_cost =
            (2.0 * middle + facts.class.fixed_cost) / later(facts.limits[0] * part.tuning.per_demand[0], 1.0);
        route.cargo = Cargo::of(part, stops);
        sequence.iter().filter(|&&entry| entry & RELOAD == 0).for_each(|&client| self.assign(part, client, slot));
        self.renew(part, slot, None);
        true
    }

    /// Gives back a route's vehicle, so that another route may take it. The route must then be rewritten.
    #[inline(always)]
    pub fn release(&mut self, part: &Part<'_>, slot: u32) {
        let route = &mut self.slots[slot as usize];
        debug_assert!(route.is_touched);
        if std::mem::take(&mut route.is_used) {
            self.idle.give_vehicle(route.vehicle.class, part.rich.depot_at(route.vehicle.start));
        }
    }

    /// Gives a route that the step has changed to an idle peer of its class. It must then be renewed.
    pub fn change_class(&mut self, slot: u32, class: u32) -> bool {
        if !self.touch(slot, self.route(slot).block.len as usize) {
            return false;
        }
        let own = std::mem::replace(&mut self.slots[slot as usize].vehicle.class, class);
        self.idle.of_class[own as usize] += 1;
        self.idle.of_class[class as usize] -= 1;
        true
    }

    /// Lets two routes that the step has changed trade vehicles of peer classes. Both must then be renewed.
    pub fn trade_classes(&mut self, a: u32, b: u32) {
        debug_assert!(self.route(a).is_touched && self.route(b).is_touched);
        let classes = [b, a].map(|slot| self.route(slot).vehicle.class);
        [self.slots[a as usize].vehicle.class, self.slots[b as usize].vehicle.class] = classes;
    }

    /// Puts a stop after `place`. The route must then be renewed.
    pub fn insert(&mut self, part: &Part<'_>, slot: u32, place: usize, mut stop: Stop) -> bool {
        if !self.touch(slot, self.route(slot).block.len as usize + 1) {
            return false;
        }
        let route = &mut self.slots[slot as usize];
        route.block.len += 1;
        let (kernel, stops) = (&part.facts(route.vehicle.class).kernel, self.store.of_mut(route.block));
        stops.copy_within(place + 1..stops.len() - 1, place + 2);
        with_legs!(*kernel, |legs| {
            stops[place].leg = legs.leg(&stops[place].location, &stop.location);
            stop.leg = legs.leg(&stop.location, &stops[place + 2].location);
        });
        stop.latest = stop.late;
        stops[place + 1] = stop;
        if stop.is_client() {
            route.cargo.add(part, stop.client);
            self.assign(part, stop.client, slot);
        }
        true
    }

    /// Takes a client off the books of its route, which must then be closed up.
    #[inline(always)]
    pub fn unassign(&mut self, part: &Part<'_>, client: u32) {
        self.assign(part, client, UNROUTED);
    }

    /// Readies a route for [`Self::unassign`].
    #[inline(always)]
    pub fn begin_removal(&mut self, slot: u32) -> bool {
        self.touch(slot, self.route(slot).block.len as usize)
    }

    /// Drops a route's unassigned clients, its empty trips and the reload at `merged`, and renews it. Passes the place
    /// before each gap to `gap`.
    pub fn close_up(&mut self, part: &Part<'_>, slot: u32, merged: Option<usize>, mut gap: impl FnMut(u32)) {
        let route = &mut self.slots[slot as usize];
        let (facts, stops) = (part.facts(route.vehicle.class), self.store.of_mut(route.block));
        let (kept, last, route_of) = (facts.class.kept.nodes.len as usize, stops.len() - 1, &self.route_of);
        let stays = |stop: &Stop| stop.is_client() && route_of[stop.client as usize] == slot;
        let (mut place, mut len, mut is_cut) = (kept + 1, kept + 1, false);
        while place <= last {
            let is_reload = || {
                let has_trip = stops[place + 1..].iter().take_while(|stop| stop.is_client()).any(stays);
                let is_repeat = !stops[len - 1].is_client() && stops[len - 1].location.id == stops[place].location.id;
                !stops[place].is_client()
                    && merged != Some(place)
                    && has_trip
                    && !(is_repeat && facts.class.kept.departure.is_none())
            };
            let run = stops[place..].iter().take_while(|stop| stays(stop)).count();
            if !(run > 0 || place == last || is_reload()) {
                (place, is_cut) = (place + 1, true);
                continue;
            }
            let run = run.max(1);
            if len < place {
                stops.copy_within(place..place + run, len);
            }
            if std::mem::take(&mut is_cut) {
                stops[len - 1].leg = facts.kernel.leg(&stops[len - 1].location, &stops[len].location);
                gap(len as u32 - 1);
            }
            (place, len) = (place + run, len + run);
        }
        (route.block.len, route.cargo) = (len as u32, Cargo::of(part, &stops[..len]));
        self.renew(part, slot, None);
    }

    /// Appends a route's stops between its ends to a sequence.
    pub fn list(&self, slot: u32, sequence: &mut Buf<'_, u32>) {
        let stops = self.stops(slot);
        let entry = |stop: &Stop| if stop.client == NOBODY { stop.location.id | RELOAD } else { stop.client };
        sequence.extend(stops[1..stops.len() - 1].iter().map(entry));
    }

    /// Keeps the step's changes.
    pub fn commit(&mut self) {
        let mut is_full = false;
        for &(slot, ref before) in self.saved.iter() {
            let route = &mut self.slots[slot as usize];
            route.is_touched = false;
            match self.store.keep(route.block, before.block) {
                Some(block) => route.block = block,
                None => is_full = true,
            }
            if !route.is_used {
                self.free_slots.push(slot);
            }
        }
        if is_full {
            self.store.compact(&mut self.slots, |route| &mut route.block);
        }
        self.forget();
    }

    /// Undoes the step.
    pub fn roll_back(&mut self, part: &Part<'_>) {
        for index in 0..self.saved.len() {
            let (slot, ref before) = self.saved[index];
            if (self.route(slot).is_used, self.route(slot).vehicle) != (before.is_used, before.vehicle) {
                self.release(part, slot);
            }
        }
        for &(slot, ref before) in self.saved.iter().rev() {
            let route = &mut self.slots[slot as usize];
            if !before.is_used {
                self.free_slots.push(slot);
            } else if !route.is_used {
                self.idle.take_vehicle(before.vehicle.class, part.rich.depot_at(before.vehicle.start));
            }
            *route = *before;
            self.break_times.forget(slot);
        }
        self.moved.iter().rev().for_each(|&(client, slot)| self.route_of[client as usize] = slot);
        self.forget();
    }

    #[inline(always)]
    fn forget(&mut self) {
        self.saved.clear();
        self.moved.clear();
        self.store.drop_copies();
        self.loss_change = Score::default();
    }
}
