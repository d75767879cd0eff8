//! The valid routes that the search has passed through. Routes from different moments may make a cheaper plan than any
//! moment had, above all where they are short or few vehicles suit them (Rochat and Taillard, 1995).

use super::set_partition::SetPartition;
use crate::budget::Budget;
use crate::error::Result;
use crate::model::rich::{NOBODY, Rich};
use crate::model::{Feature, Instance};
use crate::rng::Rng;
use crate::search::objective::{Objective, Score};
use crate::search::plan::{FlatPlan, RouteHead};
use crate::search::route_log::fingerprint;
use crate::sort::Sort;
use crate::workspace::{Buf, Workspace};

/// Smaller problems are solved without it, and larger ones have too few steps for each client to fill it.
const CLIENTS: std::ops::RangeInclusive<usize> = 30..=3000;

/// For each client: the most routes, the most stops on them, and the routes that stay when it is thinned.
const MOST_ROUTES: usize = 64;
const MOST_STOPS: usize = 768;
const KEPT_ROUTES: usize = 16;

const EMPTY: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Entry {
    fingerprint: u64,
    cost: f64,
    head: RouteHead,
    /// Where its clients begin.
    first: u32,
    /// How much the last choice wanted it.
    value: f64,
}

pub(super) struct RoutePool<'w> {
    instance: &'w Instance<'w>,
    entries: Buf<'w, Entry>,
    clients: Buf<'w, u32>,
    /// Places in `entries`, by fingerprint, with linear probing.
    table: Buf<'w, u32>,
    chooser: SetPartition<'w>,
}

impl<'w> RoutePool<'w> {
    /// Whether a plan of this problem is worth the sum of its routes, and a route is its vehicle and its clients.
    pub fn suits(rich: &Rich<'_>) -> bool {
        use Feature::*;
        CLIENTS.contains(&rich.clients)
            && ![Reloads, Underway, Groups, Balance].iter().any(|&feature| rich.has(feature))
    }

    pub fn new(instance: &'w Instance<'w>, workspace: &'w Workspace) -> Result<Self> {
        // A plan's own routes must always find room.
        let (routes, stops) = ((MOST_ROUTES + 2) * instance.clients, (MOST_STOPS + 2) * instance.clients);
        Ok(Self {
            instance,
            entries: workspace.with_capacity(routes)?,
            clients: workspace.with_capacity(stops)?,
            table: workspace.filled((routes + routes / 2).next_power_of_two(), EMPTY)?,
            chooser: SetPartition::new(workspace)?,
        })
    }

    pub fn is_full(&self) -> bool {
        self.entries.len() >= MOST_ROUTES * self.instance.clients
            || self.clients.len() >= (MOST_STOPS - 1) * self.instance.clients
    }

    fn clients_of(&self, entry: &Entry) -> &[u32] {
        &self.clients[entry.first as usize..][..entry.head.len as usize]
    }

    /// The place in the table that holds a fingerprint, or would.
    fn probe(&self, fingerprint: u64) -> usize {
        let mask = self.table.len() - 1;
        let is_other = |held: u32| held != EMPTY && self.entries[held as usize].fingerprint != fingerprint;
        (fingerprint as usize & mask..)
            .map(|place| place & mask)
            .find(|&place| !is_other(self.table[place]))
            .unwrap_or(0)
    }

    /// Adds a route if it is valid, or gives the same clients this order if that is cheaper. `scratch` is overwritten.
    pub fn offer(
        &mut self,
        head: RouteHead,
        clients: &[u32],
        objective: &mut Objective<'_>,
        scratch: &mut FlatPlan<'_>,
    ) {
        if !self.is_full() {
            scratch.write_clients(0, head, clients.iter().copied());
            self.insert(scratch, 0, objective);
        }
    }

    /// The entry for the route at a place of a plan. `None` if it is invalid, or stands for more than a cost.
    fn insert(&mut self, plan: &FlatPlan<'_>, place: usize, objective: &mut Objective<'_>) -> Option<u32> {
        let (head, clients, score) = (plan.heads[place], plan.route_at(place).clients, objective.route(plan, place));
        if !score.is_some() || score != Score::of_cost(score.cost) {
            return None;
        }
        let fingerprint = fingerprint(head, clients.iter().copied());
        let slot = self.probe(fingerprint);
        if let Some(entry) = self.entries.get_mut(self.table[slot] as usize) {
            if score.cost < entry.cost && head == entry.head {
                entry.cost = score.cost;
                self.clients[entry.first as usize..][..clients.len()].copy_from_slice(clients);
            }
        } else {
            self.table[slot] = self.entries.len() as u32;
            self.entries.push(Entry {
                fingerprint,
                cost: score.cost,
                head,
                first: self.clients.len() as u32,
                value: 0.0,
            });
            self.clients.extend_from_slice(clients);
        }
        Some(self.table[slot])
    }

    /// Writes to `child` the cheapest plan that about this much work finds, starting from `best`. False if `best` leaves
    /// out orders that rank above cost.
    pub fn choose(
        &mut self,
        objective: &mut Objective<'_>,
        (best, child): (&FlatPlan<'_>, &mut FlatPlan<'_>),
        (unit, work): (f64, f64),
        rng: &mut Rng,
        budget: Budget<'_>,
    ) -> Result<bool> {
        let (instance, rich) = (self.instance, self.instance.rich.as_ref().expect("a rich instance"));
        let (classes, depots) = (rich.fleet.classes.len(), instance.depot_vehicles.len());
        let counts = rich.fleet.classes.iter().map(|class| class.count).chain(instance.depot_vehicles.iter().copied());
        let limits = counts.map(|count| count as usize).chain([instance.vehicles]);
        self.chooser.reset(rich.clients, limits.map(|limit| limit.min(rich.clients)))?;
        for (place, _) in best.routes_in(0..best.routed) {
            let Some(entry) = self.insert(best, place, objective) else {
                self.thin(false);
                return Ok(false);
            };
            self.chooser.chosen.try_push(entry)?;
        }
        for client in (0..rich.clients as u32).filter(|&client| rich.task(client).is_optional) {
            if rich.task(client).partner == NOBODY && rich.related(client).is_empty() {
                child.write_clients(0, RouteHead::UNSERVED, [client].into_iter());
                self.insert(child, 0, objective);
            }
        }
        for entry in self.entries.iter() {
            let depot = Some(entry.head.start_depot as usize).filter(|&depot| depot < depots);
            let kinds = [Some(entry.head.class as usize), depot.map(|depot| classes + depot), Some(classes + depots)];
            let clients = &self.clients[entry.first as usize..][..entry.head.len as usize];
            self.chooser.add(entry.cost, clients, kinds.into_iter().flatten().filter(|_| entry.head.is_served()))?;
        }
        self.chooser.solve(unit, work, rng, budget)?;
        child.routed = self
            .chooser
            .chosen
            .iter()
            .map(|&entry| &self.entries[entry as usize])
            .fold(0, |place, entry| child.write_clients(place, entry.head, self.clients_of(entry).iter().copied()));
        self.thin(true);
        Ok(true)
    }

    /// Keeps the routes that the last choice wanted most, or none if there was no choice.
    fn thin(&mut self, has_chosen: bool) {
        let Self { entries, clients, chooser, .. } = self;
        entries.iter_mut().for_each(|entry| entry.value = 0.0);
        chooser.promising().filter(|_| has_chosen).for_each(|(entry, value)| entries[entry as usize].value = value);
        entries.retain(|entry| entry.value > 0.0);
        entries.order_by(|a, b| b.value.total_cmp(&a.value).then(a.first.cmp(&b.first)));
        let mut stops = 0;
        let fits = |entry: &&Entry| {
            stops += entry.head.len as usize;
            stops <= MOST_STOPS / 2 * self.instance.clients
        };
        let kept = entries.iter().take(KEPT_ROUTES * self.instance.clients).take_while(fits).count();
        entries.truncate(kept);
        entries.order_by_key(|entry| entry.first);
        let stops = entries.iter_mut().fold(0, |first, entry| {
            let from = std::mem::replace(&mut entry.first, first as u32) as usize;
            clients.copy_within(from..from + entry.head.len as usize, first);
            first + entry.head.len as usize
        });
        clients.truncate(stops);
        self.table.fill(EMPTY);
        for place in 0..self.entries.len() {
            let slot = self.probe(self.entries[place].fingerprint);
            self.table[slot] = place as u32;
        }
    }
}
