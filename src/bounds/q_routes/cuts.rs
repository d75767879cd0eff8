//! Capacity cuts on sets of sites, with their duals.
//!
//! Routes enter a set at least as often as it needs vehicles. Share that number among its sites as weights w: then the
//! arcs inside the set number at most Σ (1 − w) over the sites served. So a dual λ may be charged to each arc inside
//! if λ·(1 − w) is paid back at each site. This is what stops walks from circling in a cluster.

use super::labels::MOST_COST;
use super::pace::Pace;
use super::tuning::CUT_STRIDE;
use crate::error::Result;
use crate::workspace::{Buf, Workspace};

/// Cuts may overlap if they are in different families.
pub(super) const FAMILIES: usize = 4;

/// The smallest cut around a site, an arc or a cell, in each family.
pub(super) type Place = [u32; FAMILIES];

/// What a set of sites adds up to.
#[derive(Clone, Copy, Default)]
pub(super) struct Totals {
    pub sites: f64,
    pub demand: f64,
    pub has_optional: bool,
    pub strides: f64,
}

impl Totals {
    pub fn add(&mut self, other: &Self) {
        (self.sites, self.demand) = (self.sites + other.sites, self.demand + other.demand);
        (self.has_optional, self.strides) = (self.has_optional | other.has_optional, self.strides + other.strides);
    }

    /// A site's weight is the first of these plus the second times its demand.
    pub fn weights(&self, (capacity, max_stops): (f64, usize)) -> [f64; 2] {
        let by_load = if capacity > 1e-100 { self.demand / capacity * (1.0 - 1e-9) } else { 0.0 };
        let by_stops = self.sites / max_stops as f64;
        // Only a set that is served whole can be rounded up to whole vehicles.
        let vehicles = |needed: f64| if self.has_optional { needed } else { libm::ceil(needed) }.max(1.0);
        if by_load > by_stops.max(1.0) {
            [0.0, vehicles(by_load) / self.demand]
        } else {
            [vehicles(by_stops) / self.sites, 0.0]
        }
    }
}

/// What the walks do in a set.
#[derive(Clone, Copy, Default)]
pub(super) struct Traffic {
    pub visits: f64,
    pub load: f64,
    pub inner_flow: f64,
}

impl Traffic {
    pub fn add(&mut self, other: &Self) {
        (self.visits, self.load) = (self.visits + other.visits, self.load + other.load);
        self.inner_flow += other.inner_flow;
    }

    /// How many entries the walks are short of.
    pub fn violation(&self, weights: [f64; 2]) -> f64 {
        weights[0] * self.visits + weights[1] * self.load - (self.visits - self.inner_flow)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Cut {
    /// The next larger cut, which comes later in the list. The last holds all sites, and is its own parent.
    pub parent: u32,
    pub weights: [f64; 2],
    pub dual: f64,
    pub pace: Pace,
    pub traffic: Traffic,
    /// Sums over this cut and those around it: what an arc inside is charged, and what a site is paid back, as a
    /// constant less a multiple of its demand.
    penalty: i64,
    refund: [f64; 2],
}

impl Cut {
    pub fn new(totals: &Totals, largest: (f64, usize)) -> Self {
        let weights = totals.weights(largest);
        let vehicles = weights[0] * totals.sites + weights[1] * totals.demand;
        let stride = CUT_STRIDE * totals.strides / totals.sites * (totals.sites / vehicles).sqrt();
        let (pace, traffic) = (Pace::new(stride), Traffic::default());
        Self { parent: 0, weights, dual: 0.0, pace, traffic, penalty: 0, refund: [0.0; 2] }
    }
}

/// Cuts of which any two are nested or apart, so that the smallest around an arc gives its whole penalty.
pub(super) struct Family<'a> {
    pub list: Buf<'a, Cut>,
    /// The smallest cut that holds each site.
    pub of_site: Buf<'a, u32>,
}

impl<'a> Family<'a> {
    /// Only the cut that holds all the sites.
    fn new(all: &Totals, largest: (f64, usize), workspace: &'a Workspace) -> Result<Self> {
        let list = workspace.filled(1, Cut::new(all, largest))?;
        Ok(Self { list, of_site: workspace.filled(all.sites as usize, 0)? })
    }

    /// The smallest cut that holds these two.
    #[inline(always)]
    fn around(&self, mut a: u32, mut b: u32) -> u32 {
        while a != b {
            (a, b) = (self.list[a.min(b) as usize].parent, a.max(b));
        }
        a
    }

    /// What an arc is charged that lies in this cut and in no smaller one.
    #[inline(always)]
    fn penalty(&self, cut: u32) -> i64 {
        self.list[cut as usize].penalty
    }

    /// What a site is paid back, and the size of the terms in that.
    #[inline]
    fn refund(&self, site: usize, demand: f64) -> (f64, f64) {
        let cut = &self.list[self.of_site[site] as usize];
        (cut.refund[0] - cut.refund[1] * demand, cut.penalty as f64 + cut.refund[1] * demand)
    }

    /// Turns the duals into penalties and refunds.
    fn apply(&mut self) {
        for index in (0..self.list.len()).rev() {
            let parent = &self.list[self.list[index].parent as usize];
            let (penalty, refund) =
                if index + 1 == self.list.len() { (0, [0.0; 2]) } else { (parent.penalty, parent.refund) };
            let cut = &mut self.list[index];
            let dual = (cut.dual as i64).min(MOST_COST / FAMILIES as i64 - penalty);
            cut.penalty = penalty + dual;
            cut.refund = [refund[0] + dual as f64 * (1.0 - cut.weights[0]), refund[1] + dual as f64 * cut.weights[1]];
        }
    }

    /// Moves the duals by the traffic that was noted in each smallest cut, and clears that.
    fn step(&mut self, size: f64) {
        for index in 0..self.list.len() {
            let cut = &mut self.list[index];
            let (traffic, parent) = (std::mem::take(&mut cut.traffic), cut.parent as usize);
            cut.pace.adapt(cut.dual);
            cut.pace.advance(&mut cut.dual, traffic.violation(cut.weights), size, 0.0);
            if parent != index {
                self.list[parent].traffic.add(&traffic);
            }
        }
    }
}

pub(super) struct Cuts<'a> {
    pub families: [Family<'a>; FAMILIES],
    /// How many of them are in use.
    pub len: usize,
}

impl<'a> Cuts<'a> {
    pub fn new(len: usize, all: &Totals, largest: (f64, usize), workspace: &'a Workspace) -> Result<Self> {
        let family = || Family::new(all, largest, workspace);
        let mut families = [family()?, family()?, family()?, family()?];
        // One dual is enough for the cut that holds all the sites.
        families[1..].iter_mut().for_each(|family| family.list[0].pace.stride = 0.0);
        Ok(Self { families, len })
    }

    #[inline(always)]
    fn in_use(&self) -> impl Iterator<Item = &Family<'a>> {
        self.families.iter().take(self.len)
    }

    #[inline(always)]
    pub fn place(&self, site: u32) -> Place {
        std::array::from_fn(|family| self.families[family].of_site[site as usize])
    }

    #[inline(always)]
    pub fn around(&self, a: Place, b: Place) -> Place {
        std::array::from_fn(|family| self.families[family].around(a[family], b[family]))
    }

    /// What an arc in this place is charged.
    #[inline(always)]
    pub fn penalty(&self, place: Place) -> i64 {
        self.in_use().zip(place).map(|(family, cut)| family.penalty(cut)).sum()
    }

    /// What the arc between a site and each other is charged.
    pub fn penalties_from(&self, site: u32, by_cut: &mut Buf<'_, i64>, penalties: &mut [i64]) -> Result<()> {
        penalties.fill(0);
        for Family { list, of_site } in self.in_use() {
            by_cut.ensure(list.len())?;
            by_cut.clear();
            by_cut.resize(list.len(), -1);
            let mut cut = of_site[site as usize] as usize;
            while by_cut[cut] < 0 {
                (by_cut[cut], cut) = (list[cut].penalty, list[cut].parent as usize);
            }
            // A cut that does not hold the site is charged as the next one that does.
            for (index, cut) in list.iter().enumerate().rev() {
                by_cut[index] = by_cut[index].max(by_cut[cut.parent as usize]);
            }
            penalties.iter_mut().zip(of_site.iter()).for_each(|(penalty, &cut)| *penalty += by_cut[cut as usize]);
        }
        Ok(())
    }

    /// What every arc is charged.
    pub fn least_penalty(&self) -> i64 {
        self.in_use().map(|family| family.penalty(family.list.len() as u32 - 1)).sum()
    }

    /// What a site is paid back, and the size of the terms in that.
    #[inline]
    pub fn refund(&self, site: usize, demand: f64) -> (f64, f64) {
        self.in_use().map(|family| family.refund(site, demand)).fold((0.0, 0.0), |a, b| (a.0 + b.0, a.1 + b.1))
    }

    #[inline]
    pub fn note(&mut self, place: Place, traffic: &Traffic) {
        for (family, cut) in self.families.iter_mut().zip(place).take(self.len) {
            family.list[cut as usize].traffic.add(traffic);
        }
    }

    pub fn apply(&mut self) {
        self.families.iter_mut().for_each(Family::apply);
    }

    pub fn step(&mut self, size: f64) {
        self.families.iter_mut().for_each(|family| family.step(size));
    }
}
