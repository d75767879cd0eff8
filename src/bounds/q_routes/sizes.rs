//! Small whole sizes that stand in for the demands.

use super::super::relaxed::{Class, Relaxed};
use super::tuning::{ALWAYS_ROUGH, ROUGH_SIZE, ROUGH_STOPS, ROUGH_STRIDE};
use crate::error::Result;
use crate::meter::Meter;
use crate::sort::Sort;
use crate::workspace::Buf;

/// Each client's size is at least 1. A route of a class holds sizes up to its room.
pub(super) struct Sizes<'a> {
    factor: f64,
    /// Added before rounding down.
    offset: f64,
    pub rooms: Buf<'a, usize>,
    /// The share of the vehicles that the demands need which the sizes need too.
    pub fidelity: f64,
    /// The share of a real route that a room stands for. Only 1 proves anything.
    pub length: f64,
    /// The complete graph is read at one level in so many. Only 1 proves anything.
    pub stride: usize,
}

impl<'a> Sizes<'a> {
    #[inline]
    pub fn of(&self, demand: f64) -> u32 {
        ((demand * self.factor + self.offset) as u32).max(1)
    }

    pub fn largest_room(&self) -> usize {
        self.rooms.iter().copied().max().unwrap_or(0)
    }

    /// Sizes with which every feasible route still fits: those that need the most vehicles, with rooms up to `most`.
    pub fn safe(relaxed: &Relaxed<'a>, most: usize, meter: &mut Meter<'_>) -> Result<Option<Self>> {
        let workspace = relaxed.workspace;
        let mut demands = workspace.collect(relaxed.clients.iter().map(|client| client.demand))?;
        demands.order_by(f64::total_cmp);
        let (total, (capacity, max_stops)) = (demands.iter().sum::<f64>(), relaxed.largest());
        // No route has more clients than these, nor lighter ones.
        let lightest = |capacity: f64, max_stops: usize| {
            let loads = demands.iter().take(max_stops).scan(0.0, |load, demand| {
                *load += demand;
                Some(*load)
            });
            &demands[..loads.take_while(|&load| load <= capacity).count()]
        };
        let room = |factor: f64, capacity: f64, lightest: &[f64]| {
            let raised: f64 = lightest.iter().map(|demand| 1.0 - demand * factor).take_while(|&gain| gain > 0.0).sum();
            if factor == 0.0 { lightest.len() } else { (capacity * factor + raised + 0.00005) as usize }
        };
        let longest = lightest(capacity, max_stops);
        let needed = (demands.len() as f64 / longest.len() as f64).max(total / capacity);
        // The capacity scales to just under a whole number, which sizes rounded down can't reach.
        let by_load = (1..=most).filter(|_| capacity > 1e-100 && capacity.is_finite());
        let mut best = (0.0, None);
        for factor in std::iter::once(0.0).chain(by_load.map(|units| (units as f64 + 0.9999) / capacity)) {
            let room = room(factor, capacity, longest);
            if !(1..=most).contains(&room) || best.0 >= 1.0 - 0.002 * room as f64 / most as f64 {
                continue;
            }
            meter.spend(demands.len())?;
            let sizes: u64 = demands.iter().map(|&demand| u64::from(((demand * factor) as u32).max(1))).sum();
            let fidelity = sizes as f64 / room as f64 / needed;
            // A smaller room buys more steps.
            let merit = fidelity.min(1.0) - 0.002 * room as f64 / most as f64;
            if merit > best.0 {
                best = (merit, Some((factor, fidelity)));
            }
        }
        let Some((factor, fidelity)) = best.1 else { return Ok(None) };
        let room = |class: &Class| room(factor, class.capacity, lightest(class.capacity, class.max_stops));
        Ok(Some(Self {
            factor,
            offset: 0.0,
            rooms: workspace.collect(relaxed.classes.iter().map(room))?,
            fidelity,
            length: 1.0,
            stride: 1,
        }))
    }

    /// Sizes that prove nothing, but lead to nearly the same duals in far less time; `None` if these are small enough
    /// and the clients few.
    /// They are rounded to the nearest, and where a route has many `stops`, a room holds only a part of it.
    pub fn rough(&self, relaxed: &Relaxed<'a>, stops: f64) -> Result<Option<Self>> {
        let mut rough = Self { rooms: relaxed.workspace.copied(&self.rooms)?, stride: ROUGH_STRIDE, ..*self };
        let room = ROUGH_SIZE * stops + 10.0;
        if self.factor > 0.0 && 1.2 * room < self.largest_room() as f64 {
            (rough.factor, rough.offset) = (room / relaxed.largest().0, 0.5);
        }
        rough.length = (ROUGH_STOPS / stops).min(1.0);
        let total = |sizes: &Self| relaxed.clients.iter().map(|client| f64::from(sizes.of(client.demand))).sum::<f64>();
        let shrink = rough.length * total(&rough) / total(self);
        rough.rooms.iter_mut().for_each(|room| *room = (*room as f64 * shrink + 0.5) as usize);
        Ok((shrink < 0.6 || relaxed.clients.len() >= ALWAYS_ROUGH).then_some(rough))
    }
}
