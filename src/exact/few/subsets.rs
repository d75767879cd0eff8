//! The subsets of a few clients, and which of them fit one vehicle.

use super::MOST;
use crate::error::Result;
use crate::meter::Meter;
use crate::model::Instance;
use crate::workspace::{Buf, Workspace};

/// Bit i stands for the i-th of the clients.
pub(super) type Set = u32;

/// The members of a set, in rising order.
#[inline]
pub(super) fn members(mut set: Set) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let member = (set != 0).then_some(set.trailing_zeros() as usize);
        set &= set.wrapping_sub(1);
        member
    })
}

/// Every subset of a set, in rising order from the empty one.
#[inline]
pub(super) fn subsets_of(set: Set) -> impl Iterator<Item = Set> {
    std::iter::successors(Some(0), move |&subset: &Set| (subset != set).then(|| subset.wrapping_sub(set) & set))
}

/// The sum of an amount over any set, from one table for each half of the bits.
pub(super) struct Sums<'w> {
    half: usize,
    tables: Buf<'w, f64>,
}

impl<'w> Sums<'w> {
    pub fn new(amounts: impl ExactSizeIterator<Item = f64>, workspace: &'w Workspace) -> Result<Self> {
        let half = amounts.len().div_ceil(2);
        let mut sums = Self { half, tables: workspace.filled(2 << half, 0.0)? };
        sums.set(amounts);
        Ok(sums)
    }

    pub fn set(&mut self, amounts: impl Iterator<Item = f64>) {
        for (member, amount) in amounts.enumerate() {
            let (table, bit) = (&mut self.tables[(member / self.half) << self.half..], 1 << (member % self.half));
            (0..bit).for_each(|lower| table[bit + lower] = table[lower] + amount);
        }
    }

    #[inline]
    pub fn of(&self, set: Set) -> f64 {
        let (set, size) = (set as usize, 1 << self.half);
        self.tables[set & (size - 1)] + self.tables[size + (set >> self.half)]
    }
}

pub(super) struct Subsets<'a> {
    pub clients: &'a [u32],
    pub service: Sums<'a>,
    sizes: Sums<'a>,
    loads: Sums<'a>,
    load_limit: f64,
    max_stops: f64,
    fitting: Buf<'a, Set>,
    /// Each set that fits has a slot for each member, in a row. This is the first.
    first_slots: Buf<'a, u32>,
    slots: usize,
}

impl<'a> Subsets<'a> {
    pub fn new(
        instance: &Instance<'_>,
        clients: &'a [u32],
        workspace: &'a Workspace,
        meter: &mut Meter<'_>,
    ) -> Result<Self> {
        assert!(clients.len() <= MOST);
        let count = 1usize << clients.len();
        let mut subsets = Self {
            clients,
            service: Sums::new(clients.iter().map(|&client| instance.service_time(client)), workspace)?,
            sizes: Sums::new(clients.iter().map(|_| 1.0), workspace)?,
            loads: Sums::new(clients.iter().map(|&client| instance.demand(client)), workspace)?,
            load_limit: instance.load_limit,
            max_stops: instance.max_stops as f64,
            fitting: workspace.with_capacity(count)?,
            first_slots: workspace.filled(count, 0)?,
            slots: 0,
        };
        for set in 1..count as Set {
            meter.spend(2)?;
            let size = subsets.sizes.of(set);
            if subsets.loads.of(set) <= subsets.load_limit
                && size <= subsets.max_stops
                && subsets.service.of(set) <= instance.duration_limit
            {
                subsets.fitting.push(set);
                subsets.first_slots[set as usize] = subsets.slots as u32;
                subsets.slots += size as usize;
            }
        }
        Ok(subsets)
    }

    /// How many subsets there are.
    pub fn count(&self) -> usize {
        1 << self.clients.len()
    }

    pub fn all(&self) -> Set {
        self.count() as Set - 1
    }

    /// The sets that fit one vehicle, in rising order, without the empty one. Their subsets fit too.
    pub fn fitting(&self) -> &[Set] {
        &self.fitting
    }

    /// Visits those of them that lie in `within`, which is all the clients or a set that fits.
    #[inline]
    pub fn each_within(&self, within: Set, visit: &mut dyn FnMut(Set) -> Result<()>) -> Result<()> {
        if within == self.all() {
            self.fitting.iter().copied().try_for_each(visit)
        } else {
            subsets_of(within).skip(1).try_for_each(visit)
        }
    }

    pub fn slots(&self) -> usize {
        self.slots
    }

    #[inline]
    pub fn first_slot(&self, set: Set) -> usize {
        self.first_slots[set as usize] as usize
    }

    /// No fewer routes can serve a set.
    #[inline]
    pub fn fewest_routes(&self, set: Set) -> f64 {
        let share = (self.loads.of(set) / self.load_limit).max(self.sizes.of(set) / self.max_stops);
        // Rounds up, but not for a rounding error.
        if set == 0 { 0.0 } else { f64::from((share - 1e-12) as u32 + 1) }
    }
}
