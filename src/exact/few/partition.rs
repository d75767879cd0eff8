//! The cheapest way to part the clients into routes: a dynamic program over the sets served so far.

use super::duals::{Fleet, Prices};
use super::subsets::{Set, Subsets, members, subsets_of};
use super::{MOST, MOST_ENTRIES, too_much};
use crate::error::Result;
use crate::meter::Meter;
use crate::workspace::{Buf, Workspace};

/// Costs that differ by less than this share are the same but for the order of summing.
pub(super) const TIE: f64 = 1e-13;

/// Each try looks this much further above the prices' bound. Narrow tries are quick, and usually enough.
const MARGINS: [f64; 6] = [0.002, 0.01, 0.04, 0.12, 0.4, f64::INFINITY];

/// The cheapest partition below `ceiling`, each part with its table. `costs` is one or more tables, indexed by set.
pub(super) fn cheapest<'w>(
    subsets: &Subsets<'_>,
    costs: &[f64],
    fleet: Option<Fleet<'_>>,
    ceiling: f64,
    workspace: &'w Workspace,
    meter: &mut Meter<'_>,
) -> Result<Option<Buf<'w, (usize, Set)>>> {
    let prices = Prices::find(subsets, costs, fleet, workspace, meter)?;
    let mut program = Program::new(subsets, &prices, costs, fleet, workspace)?;
    let (scale, tolls) = (prices.scale(), program.tolls_from(0, 0));
    let mut ceiling = ceiling * (1.0 - TIE);
    for margin in MARGINS.into_iter().filter(|margin| scale > 0.0 || margin.is_infinite()) {
        let above = if margin.is_finite() { margin * scale } else { margin };
        let aim = ceiling.min(prices.bound(subsets.all()) - tolls + above);
        let found = program.run(aim + TIE / 8.0 * (aim.abs() + scale + tolls), meter)?;
        if found <= aim && found.is_finite() {
            return program.trace(workspace).map(Some);
        }
        if aim == ceiling {
            break;
        }
        ceiling = ceiling.min(found);
    }
    Ok(None)
}

/// With no fleet there is one layer, which feeds itself. With one, there is a row of layers after each vehicle, and
/// layer c of a row uses at most c routes, unless the total can't bind and one layer will do.
struct Program<'a> {
    subsets: &'a Subsets<'a>,
    prices: &'a Prices<'a>,
    costs: &'a [f64],
    /// The most routes in all.
    total: usize,
    /// Each vehicle's table.
    vehicles: Buf<'a, usize>,
    free: bool,
    /// Whether all routes come from one table, so that the next may as well serve the first client left.
    alike: bool,
    width: usize,
    /// In each layer, the least cost of serving each set.
    layers: Buf<'a, f64>,
    /// The routes that are worth trying, by first member.
    useful: Buf<'a, Set>,
    useful_from: [usize; MOST + 1],
}

impl<'a> Program<'a> {
    fn new(
        subsets: &'a Subsets<'a>,
        prices: &'a Prices<'a>,
        costs: &'a [f64],
        fleet: Option<Fleet<'_>>,
        workspace: &'a Workspace,
    ) -> Result<Self> {
        let (mut vehicles, mut width) = (workspace.with_capacity(0)?, 1);
        if let Some(fleet) = fleet {
            let (clients, only_total) = (subsets.clients.len(), [fleet.total]);
            for (table, &count) in if fleet.each.is_empty() { &only_total } else { fleet.each }.iter().enumerate() {
                (0..count.min(clients)).try_for_each(|_| vehicles.try_push(table))?;
            }
            if fleet.total < vehicles.len().min(clients) {
                width = fleet.total + 1;
            }
        }
        let entries = ((vehicles.len() + 1) * width).saturating_mul(subsets.count());
        if entries > MOST_ENTRIES {
            return Err(too_much());
        }
        let (layers, useful) = (workspace.with_capacity(entries)?, workspace.with_capacity(subsets.fitting().len())?);
        let (free, alike) = (fleet.is_none(), costs.len() == subsets.count());
        let total = fleet.map_or(MOST, |fleet| fleet.total.min(MOST));
        Ok(Self {
            subsets,
            prices,
            costs,
            total,
            vehicles,
            free,
            alike,
            width,
            layers,
            useful,
            useful_from: [0; MOST + 1],
        })
    }

    fn table(&self, index: usize) -> &'a [f64] {
        &self.costs[index * self.subsets.count()..][..self.subsets.count()]
    }

    /// The most tolls that the vehicles from this one on can pay, after `used` routes.
    fn tolls_from(&self, vehicle: usize, used: usize) -> f64 {
        let own: f64 = self.vehicles[vehicle..].iter().map(|&table| self.prices.toll_of(table)).sum();
        own + self.prices.toll() * self.routes_from(vehicle, used) as f64
    }

    fn routes_from(&self, vehicle: usize, used: usize) -> usize {
        if self.free { MOST } else { (self.vehicles.len() - vehicle).min(self.total - used) }
    }

    /// The layer that a vehicle's route extends to reach this one, if it has any.
    fn source(&self, layer: usize) -> Option<usize> {
        match self.width {
            _ if self.free => Some(0),
            1 => Some(layer - 1),
            width => (!layer.is_multiple_of(width)).then(|| layer - width - 1),
        }
    }

    /// The cost of the best partition found. If any costs `aim` or less, it is the cheapest.
    fn run(&mut self, aim: f64, meter: &mut Meter<'_>) -> Result<f64> {
        let size = self.subsets.count();
        self.layers.clear();
        for layer in 0..self.width {
            meter.spend(size)?;
            self.layers.resize((layer + 1) * size, f64::INFINITY);
            self.layers[layer * size] = 0.0;
        }
        if self.free {
            self.select(0, aim, meter)?;
            self.add_route(0, 0, aim, meter)?;
        }
        for vehicle in 0..self.vehicles.len() {
            let table = self.vehicles[vehicle];
            if vehicle == 0 || self.vehicles[vehicle - 1] != table {
                self.select(table, aim, meter)?;
            }
            for layer in (vehicle + 1) * self.width..(vehicle + 2) * self.width {
                let idle = (layer - self.width) * size;
                self.layers.resize((layer + 1) * size, 0.0);
                self.layers.copy_within(idle..idle + size, layer * size);
                self.add_route(table, layer, aim, meter)?;
            }
        }
        Ok(self.layers[self.layers.len() - 1])
    }

    /// Lists the routes of a table that can be part of a partition within `aim`.
    fn select(&mut self, table: usize, aim: f64, meter: &mut Meter<'_>) -> Result<()> {
        let (costs, all) = (self.table(table), self.subsets.all());
        let aim = aim + self.tolls_from(0, 0) - self.prices.toll_of(table) - self.prices.toll();
        self.useful.clear();
        for first in 0..self.subsets.clients.len() {
            for set in (1 << first..=all).step_by(2 << first) {
                meter.spend(2)?;
                let cost = costs[set as usize];
                if cost.is_finite() && cost + self.prices.bound(all ^ set) <= aim {
                    self.useful.push(set);
                }
            }
            self.useful_from[first + 1] = self.useful.len();
        }
        Ok(())
    }

    fn add_route(&mut self, table: usize, layer: usize, aim: f64, meter: &mut Meter<'_>) -> Result<()> {
        let Some(source) = self.source(layer) else { return Ok(()) };
        let (costs, all, size) = (self.table(table), self.subsets.all(), self.subsets.count());
        let (vehicle, used) = (source / self.width, source % self.width);
        let (aim, routes) = (aim + self.tolls_from(vehicle, used), self.routes_from(vehicle, used) as f64);
        meter.spend(size)?;
        for served in 0..all {
            let (so_far, left) = (self.layers[source * size + served as usize], all ^ served);
            if so_far.is_infinite()
                || so_far + self.prices.bound(left) > aim
                || self.subsets.fewest_routes(left) > routes
            {
                continue;
            }
            let target = &mut self.layers[layer * size..][..size];
            let mut add = |set: Set| {
                let (best, cost) = (&mut target[(served | set) as usize], so_far + costs[set as usize]);
                *best = if cost < *best { cost } else { *best };
            };
            if routes == 1.0 {
                add(left);
                continue;
            }
            for first in members(left).take(if self.alike { 1 } else { MOST }) {
                let listed = &self.useful[self.useful_from[first]..self.useful_from[first + 1]];
                let later = left & !((2 << first) - 1);
                let choices = 1 << later.count_ones();
                meter.spend(listed.len().min(choices) + 8)?;
                if listed.len() < choices {
                    listed.iter().filter(|&set| set & served == 0).for_each(|&set| add(set));
                } else {
                    subsets_of(later).for_each(|rest| add(rest | 1 << first));
                }
            }
        }
        Ok(())
    }

    /// Walks back from the full set in the last layer.
    fn trace<'w>(&self, workspace: &'w Workspace) -> Result<Buf<'w, (usize, Set)>> {
        let size = self.subsets.count();
        let cost = |layer: usize, set: Set| self.layers[layer * size + set as usize];
        let mut parts = workspace.with_capacity(self.subsets.clients.len())?;
        let (mut layer, mut served) = (self.layers.len() / size - 1, self.subsets.all());
        while served != 0 {
            if !self.free && cost(layer - self.width, served) <= cost(layer, served) {
                layer -= self.width;
                continue;
            }
            let table = if self.free { 0 } else { self.vehicles[layer / self.width - 1] };
            let source = self.source(layer).expect("a route was added here");
            let explains =
                |&set: &Set| cost(source, served ^ set) + self.table(table)[set as usize] <= cost(layer, served);
            let set = subsets_of(served).skip(1).find(explains).expect("each cost comes from a route");
            parts.push((table, set));
            (layer, served) = (source, served ^ set);
        }
        Ok(parts)
    }
}
