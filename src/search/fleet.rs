//! The vehicles and route slots that a part may still use, with a journal that undoes a step.

use super::slab::Slab;
use crate::error::Result;
use crate::model::Instance;
use crate::workspace::{Buf, Workspace};

#[derive(Clone, Copy)]
enum Event {
    Enlisted { route: u32, depot: u32 },
    Retired { depot: u32 },
    Transferred { from: u32, to: u32 },
}

/// Idle vehicles, overall and at each depot.
pub struct Idle<'w> {
    pub total: usize,
    /// Empty where the depots have no limits of their own.
    pub at_depot: Buf<'w, u32>,
}

impl<'w> Idle<'w> {
    /// The whole fleet.
    pub fn new(instance: &Instance<'_>, workspace: &'w Workspace) -> Result<Self> {
        Ok(Self { total: instance.vehicles, at_depot: workspace.copied(instance.depot_vehicles)? })
    }

    pub fn reset(&mut self, instance: &Instance<'_>) {
        self.total = instance.vehicles;
        self.at_depot.copy_from_slice(instance.depot_vehicles);
    }

    #[inline]
    pub fn has_at(&self, depot: u32) -> bool {
        self.at_depot.get(depot as usize).is_none_or(|&count| count > 0)
    }

    pub fn take(&mut self, depot: u32) {
        self.total -= 1;
        self.at_depot.get_mut(depot as usize).into_iter().for_each(|count| *count -= 1);
    }

    pub fn give(&mut self, depot: u32) {
        self.total += 1;
        self.at_depot.get_mut(depot as usize).into_iter().for_each(|count| *count += 1);
    }

    /// Becomes one of `parts` even shares of `all`. The shares for `parts` turns in a row add up to `all`.
    pub fn share(&mut self, all: &Idle<'_>, turn: usize, parts: usize) {
        let share = |count: usize, turn: usize| count / parts + usize::from(turn % parts < count % parts);
        self.total = share(all.total, turn);
        for (depot, (mine, &count)) in self.at_depot.iter_mut().zip(all.at_depot.iter()).enumerate() {
            *mine = share(count as usize, turn + depot) as u32;
        }
    }
}

/// Depots are named here by their nodes in the whole problem.
pub(super) struct Fleet<'w> {
    pub idle: Idle<'w>,
    first_depot: u32,
    free_slots: Slab<'w, u32>,
    journal: Buf<'w, Event>,
}

/// More events than one step can cause.
const JOURNAL: usize = 512;

impl<'w> Fleet<'w> {
    pub fn new(instance: &Instance<'_>, workspace: &'w Workspace) -> Result<Self> {
        let (idle, journal) = (Idle::new(instance, workspace)?, workspace.with_capacity(JOURNAL)?);
        Ok(Self { idle, first_depot: instance.depot_node(0), free_slots: Slab::new(workspace)?, journal })
    }

    pub fn reset_slots(&mut self, slots: usize) -> Result<()> {
        self.free_slots.make_room(slots)?;
        self.free_slots.extend((1..slots as u32 + 1).rev());
        Ok(())
    }

    #[inline]
    pub fn free_slots(&self) -> usize {
        self.free_slots.len()
    }

    /// Whether one more route can be opened, at a depot that has a vehicle.
    #[inline]
    pub fn can_grow(&self) -> bool {
        self.idle.total > 0 && !self.free_slots.is_empty()
    }

    #[inline]
    pub fn has_at(&self, depot: u32) -> bool {
        self.idle.has_at(depot - self.first_depot)
    }

    /// Takes a vehicle, and returns its route's slot.
    pub fn enlist(&mut self, depot: u32) -> u32 {
        let (route, depot) = (self.free_slots.pop().expect("a free slot"), depot - self.first_depot);
        self.idle.take(depot);
        self.journal.push(Event::Enlisted { route, depot });
        route
    }

    pub fn retire(&mut self, route: u32, depot: u32) {
        let depot = depot - self.first_depot;
        self.free_slots.push(route);
        self.idle.give(depot);
        self.journal.push(Event::Retired { depot });
    }

    pub fn transfer(&mut self, from: u32, to: u32) {
        let (from, to) = (from - self.first_depot, to - self.first_depot);
        self.idle.give(from);
        self.idle.take(to);
        self.journal.push(Event::Transferred { from, to });
    }

    #[inline]
    pub fn commit(&mut self) {
        self.journal.clear();
    }

    #[inline]
    pub fn roll_back(&mut self) {
        while let Some(event) = self.journal.pop() {
            match event {
                Event::Enlisted { route, depot } => {
                    self.free_slots.push(route);
                    self.idle.give(depot);
                }
                Event::Retired { depot } => {
                    self.free_slots.pop();
                    self.idle.take(depot);
                }
                Event::Transferred { from, to } => {
                    self.idle.give(to);
                    self.idle.take(from);
                }
            }
        }
    }
}
