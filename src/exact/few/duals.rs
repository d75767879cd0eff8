//! Prices for the clients and for a route, and tolls on limited fleets, from the linear relaxation of the partition.
//!
//! No route costs less than its prices less its tolls. So they bound the cost of serving any set, and the partition
//! can pass over nearly all its states. The simplex method only suggests them: a last pass makes them valid.

use super::MOST;
use super::subsets::{Set, Subsets, Sums, members};
use crate::error::Result;
use crate::meter::Meter;
use crate::workspace::{Buf, Workspace};

/// Limits on the number of routes.
#[derive(Clone, Copy)]
pub(super) struct Fleet<'a> {
    pub total: usize,
    /// For each table of routes; empty if there is only the total.
    pub each: &'a [usize],
}

// After a row for each client come the inequalities: the fewest routes, the most, and the most from each table.
const FEWEST: usize = MOST;
const TOTAL: usize = MOST + 1;
const TABLES: usize = MOST + 2;
/// Tables past this go without a toll.
const ROWS: usize = 32;

/// Below this many routes to choose from, prices save less time than they take.
const FEW_SETS: usize = 300;
const ROUNDS: usize = 16;
/// The most routes that join the working set in a round.
const BATCH: usize = 128;
const PIVOTS: usize = 200;

#[derive(Clone, Copy)]
struct Route {
    set: Set,
    table: usize,
    cost: f64,
}

pub(super) struct Prices<'a> {
    subsets: &'a Subsets<'a>,
    duals: [f64; ROWS],
    clients: Sums<'a>,
}

impl<'a> Prices<'a> {
    /// `costs` is one or more tables, indexed by set.
    pub fn find(
        subsets: &'a Subsets<'a>,
        costs: &[f64],
        fleet: Option<Fleet<'_>>,
        workspace: &'a Workspace,
        meter: &mut Meter<'_>,
    ) -> Result<Self> {
        let (count, fitting) = (subsets.clients.len(), subsets.fitting());
        let clients = Sums::new((0..count).map(|_| 0.0), workspace)?;
        let mut prices = Self { subsets, duals: [0.0; ROWS], clients };
        if fitting.len() < FEW_SETS {
            return Ok(prices);
        }
        let tables = || costs.chunks(subsets.count()).enumerate();
        let mut dearest = 0.0f64;
        for (_, costs) in tables() {
            meter.spend(fitting.len())?;
            let finite = fitting.iter().map(|&set| costs[set as usize]).filter(|cost| cost.is_finite());
            dearest = finite.fold(dearest, f64::max);
        }
        // Appends the most underpriced route of each run of sets.
        let mut sift = |prices: &Self, tolerance: f64, found: &mut Buf<'_, Route>| {
            fitting.chunks(fitting.len().div_ceil(BATCH)).try_for_each(|sets| {
                let best_of = |(table, costs): (usize, &[f64])| {
                    let routes = sets.iter().map(|&set| Route { set, table, cost: costs[set as usize] });
                    prices.most_underpriced(routes, tolerance)
                };
                found.extend(prices.most_underpriced(tables().filter_map(best_of), tolerance));
                meter.spend((3 * sets.len() + 1000) * tables().len())
            })
        };

        let mut basis = Basis::new(subsets, count as f64 * dearest, fleet, workspace)?;
        let mut working = workspace.with_capacity(ROUNDS * BATCH)?;
        let tolerance = 1e-13 * dearest;
        prices.set(basis.duals());
        for _ in 0..ROUNDS {
            let known = working.len();
            sift(&prices, tolerance, &mut working)?;
            if working.len() == known {
                break;
            }
            for _ in 0..PIVOTS {
                if let Some(row) = (FEWEST..ROWS).find(|&row| prices.duals[row] < -tolerance) {
                    basis.pivot(0, 1 << row, 0.0);
                } else if let Some(route) = prices.most_underpriced(working.iter().copied(), tolerance) {
                    let own_row = if TABLES + route.table < ROWS { 1 << (TABLES + route.table) } else { 0 };
                    basis.pivot(route.set | 1 << FEWEST, 1 << TOTAL | own_row, route.cost);
                } else {
                    break;
                }
                prices.set(basis.duals());
            }
        }

        let mut duals = prices.duals.map(|dual| if dual.is_finite() { dual } else { 0.0 });
        duals[FEWEST..].iter_mut().for_each(|dual| *dual = dual.max(0.0));
        if fleet.is_none() {
            duals[TOTAL..].fill(0.0);
        }
        prices.set(duals);
        working.clear();
        sift(&prices, 0.0, &mut working)?;
        let excess = working.iter().fold(0.0, |most, &route| f64::max(most, -prices.reduced_cost(route)));
        duals[..count].iter_mut().for_each(|dual| *dual -= excess);
        prices.set(duals);
        Ok(prices)
    }

    fn set(&mut self, duals: [f64; ROWS]) {
        self.clients.set(duals[..self.subsets.clients.len()].iter().copied());
        self.duals = duals;
    }

    #[inline]
    fn reduced_cost(&self, route: Route) -> f64 {
        route.cost - self.clients.of(route.set) + (self.toll() + self.toll_of(route.table) - self.duals[FEWEST])
    }

    #[inline]
    fn most_underpriced(&self, routes: impl Iterator<Item = Route>, tolerance: f64) -> Option<Route> {
        let mut best = (-tolerance, None);
        for route in routes {
            let reduced = self.reduced_cost(route);
            if reduced < best.0 {
                best = (reduced, Some(route));
            }
        }
        best.1
    }

    /// Serving a set costs no less than this, less the tolls of its routes, to within floating-point error.
    #[inline]
    pub fn bound(&self, set: Set) -> f64 {
        self.clients.of(set) + self.duals[FEWEST] * self.subsets.fewest_routes(set)
    }

    /// The toll on any route.
    pub fn toll(&self) -> f64 {
        self.duals[TOTAL]
    }

    /// The further toll on a route from this table.
    pub fn toll_of(&self, table: usize) -> f64 {
        self.duals.get(TABLES + table).copied().unwrap_or(0.0)
    }

    /// The sum of the sizes of the clients' prices.
    pub fn scale(&self) -> f64 {
        self.duals[..MOST].iter().map(|dual| dual.abs()).sum()
    }
}

/// A basis of the revised simplex method.
struct Basis<'w> {
    inverse: Buf<'w, [f64; ROWS]>,
    costs: [f64; ROWS],
    values: [f64; ROWS],
}

impl<'w> Basis<'w> {
    /// Each client on a stand-in route that is dear and needs no vehicle, and a surplus in each inequality.
    fn new(subsets: &Subsets<'_>, dear: f64, fleet: Option<Fleet<'_>>, workspace: &'w Workspace) -> Result<Self> {
        let inverse = workspace.filled(ROWS, [0.0; ROWS])?;
        let mut basis = Self { inverse, costs: [0.0; ROWS], values: [0.0; ROWS] };
        basis.values[FEWEST] = -subsets.fewest_routes(subsets.all());
        for row in 0..subsets.clients.len() {
            (basis.inverse[row][row], basis.inverse[FEWEST][row]) = (1.0, 1.0);
            // Unequal right-hand sides keep the method from stalling.
            (basis.costs[row], basis.values[row]) = (dear, 1.0 + 1e-6 * (row as f64 + 2.0).sqrt());
            basis.values[FEWEST] += basis.values[row];
        }
        let mut limits = fleet.iter().flat_map(|fleet| std::iter::once(&fleet.total).chain(fleet.each));
        for row in TOTAL..ROWS {
            basis.values[row] = limits.next().map_or(MOST, |&limit| limit.min(MOST)) as f64 + 1e-3;
        }
        (FEWEST..ROWS).for_each(|row| basis.inverse[row][row] = -1.0);
        Ok(basis)
    }

    fn duals(&self) -> [f64; ROWS] {
        let mut duals = [0.0; ROWS];
        for (row, cost) in self.inverse.iter().zip(self.costs) {
            duals.iter_mut().zip(row).for_each(|(dual, entry)| *dual += cost * entry);
        }
        duals
    }

    /// Brings in the column that has 1 in the rows of `plus` and −1 in those of `minus`.
    fn pivot(&mut self, plus: Set, minus: Set, cost: f64) {
        let mut direction = [0.0; ROWS];
        let mut leaving = (f64::INFINITY, None);
        for (index, row) in self.inverse.iter().enumerate() {
            let sum = |rows| members(rows).map(|i| row[i]).sum::<f64>();
            let step = sum(plus) - sum(minus);
            direction[index] = step;
            if step > 1e-7 && self.values[index] / step < leaving.0 {
                leaving = (self.values[index] / step, Some(index));
            }
        }
        let (amount, Some(leaving)) = leaving else { return };
        let pivot_row = self.inverse[leaving].map(|entry| entry / direction[leaving]);
        for ((row, value), step) in self.inverse.iter_mut().zip(&mut self.values).zip(direction) {
            row.iter_mut().zip(pivot_row).for_each(|(entry, pivot)| *entry -= step * pivot);
            *value -= step * amount;
        }
        (self.inverse[leaving], self.values[leaving], self.costs[leaving]) = (pivot_row, amount, cost);
    }
}
