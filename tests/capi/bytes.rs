//! Reads bytes as the arguments of C calls: mostly good ones, and sometimes odd.

use tourcut::arrays::{Column, Entry, Rows};
use tourcut::ffi::*;

use super::handle::{Plan, Routes, len};

const ODD: [f64; 10] = [f64::NAN, f64::INFINITY, -1.0, 1e100, 1e101, 1e-300, 1e9, 1e15, 0.1, -0.0];

pub struct Bytes<'a>(pub std::slice::Iter<'a, u8>);

impl Bytes<'_> {
    pub fn below(&mut self, bound: usize) -> usize {
        usize::from(self.0.next().copied().unwrap_or(0)) % bound
    }

    pub fn rarely(&mut self) -> bool {
        self.below(16) == 15
    }

    /// Small numbers that often tie, at one scale, and sometimes an odd one among them.
    pub fn numbers(&mut self, count: usize, span: usize) -> Vec<f64> {
        let scale = if self.rarely() { ODD[3 + self.below(6)] / 256.0 } else { [1.0, 1.0, 0.3][self.below(3)] };
        let mut numbers: Vec<f64> = (0..count).map(|_| self.below(span) as f64 * scale).collect();
        if count > 0 && self.rarely() {
            numbers[self.below(count)] = ODD[self.below(ODD.len())];
        }
        numbers
    }

    /// Mostly a permutation.
    pub fn order(&mut self, count: usize, base: i32) -> Vec<i32> {
        let mut order: Vec<i32> = (base..).take(count).collect();
        (1..count).for_each(|i| order.swap(i, self.below(i + 1)));
        if count > 0 && self.rarely() {
            order[self.below(count)] = [-1, 0, 1, 99, i32::MIN, i32::MAX][self.below(6)];
        }
        order
    }

    pub fn routes(&mut self, n: usize, m: usize, base: i32) -> Routes {
        let mut order = self.order(n, base);
        order.truncate(n.saturating_sub(self.below(3)));
        let mut starts = vec![base];
        while let Some(&last) = starts.last().filter(|&&last| last - base < len(&order) && starts.len() < 64) {
            starts.push((last + (self.below(6) as i32 + 1) % 6).min(len(&order) + base));
        }
        if self.rarely() {
            let place = self.below(starts.len());
            starts[place] = self.below(12) as i32 - 2;
        }
        let mut ends = || {
            let depot = base + self.below(m.max(1)) as i32;
            [depot, if self.rarely() { self.below(6) as i32 - 2 } else { depot }]
        };
        let depots = starts[1..].iter().flat_map(|_| ends()).collect();
        Routes { order, starts, depots }
    }

    /// Mostly valid routes of a rich problem, with vehicles, halts, times and locks.
    pub fn plan(&mut self, n: usize, m: usize, base: i32) -> Plan {
        let (routes, mut plan) = (self.routes(n, m, base), Plan { firsts: vec![base], ..Plan::default() });
        let mut clients = routes.order.iter();
        for (span, depots) in routes.starts.windows(2).zip(routes.depots.chunks(2)) {
            let mut visits = vec![(TOURCUT_VISIT_START, depots[0])];
            for &client in clients.by_ref().take((span[1] - span[0]).max(0) as usize) {
                visits.push((TOURCUT_VISIT_CLIENT, client));
                visits.extend(self.rarely().then(|| (self.below(8) as i32, depots[0])));
            }
            visits.push((TOURCUT_VISIT_END, depots[1]));
            for (kind, index) in visits.into_iter().skip(usize::from(self.rarely())) {
                plan.kinds.push(kind);
                plan.indices.push(index);
            }
            plan.firsts.push(base + len(&plan.kinds));
            plan.types.push(base + i32::from(self.below(4) == 0));
            plan.vehicles.push(if self.rarely() { self.below(4) as i32 } else { TOURCUT_NO_INDEX });
            plan.locked.push(if self.below(4) == 0 { self.below(3) as i32 } else { 0 });
        }
        if self.below(3) == 0 {
            plan.starts = self.numbers(plan.kinds.len(), 256);
            plan.starts.sort_by(f64::total_cmp);
        }
        plan
    }

    /// Mostly valid rows of an array, for two vehicle types.
    pub fn rows(&mut self, entry: &Entry, n: usize, m: usize, base: i32) -> Vec<f64> {
        let rows = match entry.rows {
            Rows::Clients => n,
            Rows::Depots => m,
            Rows::VehicleTypes => 2,
            _ => 1 + self.below(2),
        };
        let mut values: Vec<f64> = Vec::new();
        for &column in entry.columns.iter().cycle().take(rows * entry.columns.len()) {
            let span = match column {
                Column::Client | Column::Location => n.max(1),
                Column::Depot | Column::OptionalDepot => m.max(1),
                Column::VehicleType | Column::Label => 2,
                Column::Vehicle | Column::Break | Column::Profile => 1 + usize::from(self.rarely()),
                Column::Limit | Column::Latest => 256,
                _ => 6,
            };
            let offset = match column {
                Column::Latest => values[values.len() - 1],
                Column::Rate | Column::Count => 1.0,
                Column::OptionalDepot | Column::OptionalLabel if self.below(4) == 0 => -1.0,
                _ => f64::from(base * i32::from(column.is_position())),
            };
            values.push(offset + self.below(span) as f64);
        }
        if !values.is_empty() && self.rarely() {
            let place = self.below(values.len());
            values[place] = ODD[self.below(ODD.len())];
        }
        values
    }
}
