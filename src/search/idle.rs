//! Counts the vehicles that no route uses.

use crate::error::Result;
use crate::model::{Instance, NO_DEPOT};
use crate::workspace::{Buf, Workspace};

/// Idle vehicles, overall, at each depot and of each class.
pub struct IdleVehicles<'w> {
    pub total: usize,
    /// Empty where the depots have no limits of their own.
    pub at_depot: Buf<'w, u32>,
    /// Empty for a plain problem.
    pub of_class: Buf<'w, u32>,
}

impl<'w> IdleVehicles<'w> {
    /// The whole fleet.
    pub fn new(instance: &Instance<'_>, workspace: &'w Workspace) -> Result<Self> {
        let (at_depot, of_class) = (workspace.copied(instance.depot_vehicles)?, workspace.collect(counts(instance))?);
        Ok(Self { total: instance.vehicles, at_depot, of_class })
    }

    pub fn reset(&mut self, instance: &Instance<'_>) {
        self.total = instance.vehicles;
        self.at_depot.copy_from_slice(instance.depot_vehicles);
        self.of_class.iter_mut().zip(counts(instance)).for_each(|(idle, count)| *idle = count);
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

    /// No fewer than can be used at once.
    pub fn count(&self) -> usize {
        self.of_class.iter().fold(0usize, |sum, &count| sum.saturating_add(count as usize)).min(self.total)
    }

    /// Whether one of this class can leave this depot, or start with none.
    #[inline]
    pub fn has(&self, class: u32, depot: Option<u32>) -> bool {
        self.total > 0 && self.of_class.get(class as usize) != Some(&0) && depot.is_none_or(|depot| self.has_at(depot))
    }

    #[inline]
    pub fn take_vehicle(&mut self, class: u32, depot: Option<u32>) {
        self.take(depot.unwrap_or(NO_DEPOT));
        self.of_class.get_mut(class as usize).into_iter().for_each(|count| *count -= 1);
    }

    #[inline]
    pub fn give_vehicle(&mut self, class: u32, depot: Option<u32>) {
        self.give(depot.unwrap_or(NO_DEPOT));
        self.of_class.get_mut(class as usize).into_iter().for_each(|count| *count += 1);
    }

    /// Becomes one of `parts` even shares of `all`. The shares for `parts` turns in a row add up to `all`.
    pub fn share(&mut self, all: &IdleVehicles<'_>, turn: usize, parts: usize) {
        let share = |count: usize, turn: usize| count / parts + usize::from(turn % parts < count % parts);
        self.total = share(all.total, turn);
        for (mine, all) in [(&mut self.at_depot, &all.at_depot), (&mut self.of_class, &all.of_class)] {
            for (place, (mine, &count)) in mine.iter_mut().zip(all.iter()).enumerate() {
                *mine = share(count as usize, turn + place) as u32;
            }
        }
    }
}

fn counts(instance: &Instance<'_>) -> impl Iterator<Item = u32> {
    instance.rich.as_ref().map_or(&[][..], |rich| &rich.fleet.classes).iter().map(|class| class.count)
}
