//! Held–Karp: for each set and each member, the cheapest path from a depot through the set that ends at that member.

use super::subsets::{Set, Subsets, members};
use super::{Base, MOST, Paths, arc};
use crate::error::Result;
use crate::meter::Meter;
use crate::model::{Job, Routes};
use crate::workspace::Buf;

/// A power of two above [`MOST`], so that a masked index needs no check.
const ROW: usize = 32;

pub(super) struct HeldKarp<'a, 'w> {
    job: &'a Job<'w>,
    subsets: &'a Subsets<'a>,
    /// `into[j][i]` is the arc from i to j.
    into: Buf<'w, [f64; ROW]>,
    base: Base,
    backs: [f64; MOST],
    /// By slot.
    paths: Buf<'w, f64>,
}

impl<'a, 'w> HeldKarp<'a, 'w> {
    pub fn new(job: &'a Job<'w>, subsets: &'a Subsets<'a>) -> Result<Self> {
        let row = |&to: &u32| {
            std::array::from_fn(|from| subsets.clients.get(from).map_or(0.0, |&from| arc(job.instance, from, to)))
        };
        let into = job.workspace.collect(subsets.clients.iter().map(row))?;
        // Written as the first pass goes, which polls the budget.
        let paths = job.workspace.with_capacity(subsets.slots())?;
        Ok(Self { job, subsets, into, base: None, backs: [0.0; MOST], paths })
    }

    fn depot(&self, first: u32) -> u32 {
        self.base.unwrap_or_else(|| self.job.nearest_start(first))
    }

    /// The member at which a path through `set` is cheapest to end, given the next arc, and that cost.
    #[inline]
    fn best_end(&self, set: Set, next_arc: &[f64]) -> (usize, f64) {
        let ends = members(set).zip(&self.paths[self.subsets.first_slot(set)..]);
        ends.map(|(last, path)| (last, path + next_arc[last]))
            .fold((0, f64::INFINITY), |best, end| if end.1 < best.1 { end } else { best })
    }
}

impl Paths for HeldKarp<'_, '_> {
    fn fill(&mut self, base: Base, within: Set, meter: &mut Meter<'_>) -> Result<()> {
        let (instance, subsets) = (self.job.instance, self.subsets);
        self.base = base;
        let mut outs = [0.0; MOST];
        for (member, &client) in subsets.clients.iter().enumerate() {
            let depot = self.depot(client);
            outs[member] = arc(instance, instance.depot_node(depot), client);
            let end = self.job.end_depot(depot, client);
            self.backs[member] = end.map_or(0.0, |end| arc(instance, client, instance.depot_node(end)));
        }
        subsets.each_within(within, &mut |set| {
            let (mut others, mut size) = ([0u8; ROW], 0);
            for member in members(set) {
                others[size] = member as u8;
                size += 1;
            }
            meter.spend(size * size + 8)?;
            let first = subsets.first_slot(set);
            if self.paths.len() < first + size {
                self.paths.resize(subsets.slots().min(first + 4096), 0.0);
            }
            let (done, slots) = self.paths.split_at_mut(first);
            if size == 1 {
                slots[0] = outs[usize::from(others[0])];
                return Ok(());
            }
            // Each member in turn is the last, and `others` lists the rest in order.
            let mut last = others[size - 1];
            for place in (0..size).rev() {
                let into = &self.into[usize::from(last)];
                let before = &done[subsets.first_slot(set ^ (1 << last))..][..size - 1];
                slots[place] = before.iter().zip(&others).fold(f64::INFINITY, |best, (path, &from)| {
                    let cost = path + into[usize::from(from) % ROW];
                    if cost < best { cost } else { best }
                });
                std::mem::swap(&mut last, &mut others[place.saturating_sub(1)]);
            }
            Ok(())
        })
    }

    fn cost(&self, set: Set) -> f64 {
        let instance = self.job.instance;
        let distance = self.best_end(set, &self.backs).1;
        // Where time is cost over speed, the cheapest route is also the quickest.
        let slow = instance.duration_limit.is_finite()
            && instance.durations.is_none()
            && distance / instance.speed + self.subsets.service.of(set) > instance.duration_limit;
        if slow { f64::INFINITY } else { distance + instance.fixed_cost }
    }

    fn trace(&self, mut set: Set, routes: &mut Routes<'_>) -> Result<()> {
        let mut order = [0; MOST];
        let order = &mut order[..set.count_ones() as usize];
        let mut next_arc = &self.backs[..];
        for client in order.iter_mut().rev() {
            let last = self.best_end(set, next_arc).0;
            (*client, next_arc) = (self.subsets.clients[last], &self.into[last]);
            set ^= 1 << last;
        }
        let depot = self.depot(order[0]);
        routes.push(depot, self.job.end_depot(depot, order[order.len() - 1]), order.iter().copied())
    }
}
