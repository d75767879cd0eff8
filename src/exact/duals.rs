//! Prices for the clients and for a route, from the linear relaxation of the partition.
//!
//! No route costs less than its prices, so they bound the cost of serving any set, and the partition can pass over
//! nearly all its states. The simplex method only suggests them: a last pass makes them valid.

use super::MOST;
use super::subsets::{Set, Subsets, Sums, members};
use crate::error::Result;
use crate::meter::Meter;
use crate::workspace::{Buf, Workspace};

/// A row for each client, and one for the fewest routes.
const ROWS: usize = MOST + 1;
/// Below this many routes to choose from, prices save less time than they take.
const FEW_SETS: usize = 300;
const ROUNDS: usize = 16;
/// The most routes that join the working set in a round.
const BATCH: usize = 128;
const PIVOTS: usize = 200;

pub(super) struct Prices<'a> {
    subsets: &'a Subsets<'a>,
    clients: Sums<'a>,
    route: f64,
    /// The sum of the clients' prices' sizes.
    pub scale: f64,
}

impl<'a> Prices<'a> {
    /// `cost` gives the cheapest route for each set that fits.
    pub fn find(
        subsets: &'a Subsets<'a>,
        cost: &dyn Fn(Set) -> f64,
        workspace: &'a Workspace,
        meter: &mut Meter<'_>,
    ) -> Result<Self> {
        let count = subsets.clients.len();
        let clients = Sums::new((0..count).map(|_| 0.0), workspace)?;
        let mut prices = Self { subsets, clients, route: 0.0, scale: 0.0 };
        if subsets.fitting().len() < FEW_SETS {
            return Ok(prices);
        }
        let columns = subsets.fitting().iter().map(|&set| (set, cost(set))).filter(|column| column.1.is_finite());
        let columns = workspace.collect(columns)?;
        let dearest = columns.iter().fold(0.0, |most, column| column.1.max(most));
        let singles = (0..count).map(|member| cost(1 << member).min(count as f64 * dearest));
        let mut basis = Basis::of_singles(singles, subsets.fewest_routes(subsets.all()), workspace)?;
        let mut working = workspace.with_capacity(ROUNDS * BATCH)?;
        let tolerance = 1e-13 * dearest;
        for _ in 0..ROUNDS {
            prices.set(&basis.duals());
            let known = working.len();
            for chunk in columns.chunks(columns.len().div_ceil(BATCH).max(1)) {
                meter.spend(2 * chunk.len())?;
                working.extend(prices.most_underpriced(chunk, tolerance));
            }
            if working.len() == known {
                break;
            }
            for _ in 0..PIVOTS {
                meter.spend(2 * working.len() + 4096)?;
                let duals = basis.duals();
                prices.set(&duals);
                let surplus = (duals[count] < -tolerance).then_some((0, 0.0));
                let Some(column) = surplus.or_else(|| prices.most_underpriced(&working, tolerance)) else { break };
                basis.pivot(column);
            }
        }

        let mut duals = basis.duals().map(|dual| if dual.is_finite() { dual } else { 0.0 });
        duals[count] = duals[count].max(0.0);
        prices.set(&duals);
        let excess = prices.most_underpriced(&columns, 0.0).map_or(0.0, |column| -prices.reduced_cost(column));
        duals[..count].iter_mut().for_each(|dual| *dual -= excess);
        prices.set(&duals);
        Ok(prices)
    }

    fn set(&mut self, duals: &[f64; ROWS]) {
        let (clients, rest) = duals.split_at(self.subsets.clients.len());
        self.clients.set(clients.iter().copied());
        (self.route, self.scale) = (rest[0], clients.iter().map(|dual| dual.abs()).sum());
    }

    #[inline]
    fn reduced_cost(&self, (set, cost): (Set, f64)) -> f64 {
        cost - self.clients.of(set) - self.route
    }

    fn most_underpriced(&self, columns: &[(Set, f64)], tolerance: f64) -> Option<(Set, f64)> {
        let mut best = (-tolerance, None);
        for &column in columns {
            let reduced = self.reduced_cost(column);
            if reduced < best.0 {
                best = (reduced, Some(column));
            }
        }
        best.1
    }

    /// Serving a set costs no less than this, to within floating-point error.
    #[inline]
    pub fn bound(&self, set: Set) -> f64 {
        self.clients.of(set) + self.route * self.subsets.fewest_routes(set)
    }
}

/// A basis of the revised simplex method. The empty set stands for the surplus of routes over the fewest.
struct Basis<'w> {
    clients: usize,
    inverse: Buf<'w, [f64; ROWS]>,
    costs: [f64; ROWS],
    values: [f64; ROWS],
}

impl<'w> Basis<'w> {
    /// A route for each client, and the surplus.
    fn of_singles(singles: impl ExactSizeIterator<Item = f64>, fewest: f64, workspace: &'w Workspace) -> Result<Self> {
        let clients = singles.len();
        let inverse = workspace.filled(clients + 1, [0.0; ROWS])?;
        let mut basis = Self { clients, inverse, costs: [0.0; ROWS], values: [0.0; ROWS] };
        for (row, cost) in singles.enumerate() {
            (basis.inverse[row][row], basis.inverse[clients][row]) = (1.0, 1.0);
            // Unequal right-hand sides keep the method from stalling.
            (basis.costs[row], basis.values[row]) = (cost, 1.0 + 1e-6 * (row as f64 + 2.0).sqrt());
        }
        basis.inverse[clients][clients] = -1.0;
        basis.values[clients] = basis.values.iter().sum::<f64>() - fewest;
        Ok(basis)
    }

    fn duals(&self) -> [f64; ROWS] {
        let mut duals = [0.0; ROWS];
        for (row, cost) in self.inverse.iter().zip(self.costs) {
            duals.iter_mut().zip(row).for_each(|(dual, entry)| *dual += cost * entry);
        }
        duals
    }

    fn pivot(&mut self, (set, cost): (Set, f64)) {
        let mut direction = [0.0; ROWS];
        let mut leaving = (f64::INFINITY, None);
        for (index, row) in self.inverse.iter().enumerate() {
            let step =
                if set == 0 { -row[self.clients] } else { members(set).fold(row[self.clients], |sum, i| sum + row[i]) };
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
