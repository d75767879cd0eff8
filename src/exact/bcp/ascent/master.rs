//! The restricted master problem, by the proximal point method on its dual.
//!
//! The duals are a centre plus a step along what the columns' values lack in each row. Hildreth's method finds those
//! values, one column at a time, so that no column has a negative reduced cost.

use super::prices::{Cuts, MOST_CUTS, Prices, for_each};
use super::range::{Limit, MOST_LIMITS};
use super::tuning::{CUT_STRIDE, FLEET_STRIDE, LIMIT_STRIDE, QUOTA_STRIDE};
use crate::error::Result;
use crate::exact::bcp::network::{Network, Quota, fewest_routes};
use crate::exact::bcp::paths::{Path, Paths};
use crate::exact::bcp::pricing::Neighbourhoods;
use crate::exact::bcp::rows::{Kind, Rows};
use crate::exact::simplex::Sense;
use crate::meter::Meter;
use crate::workspace::{Buf, Workspace};

#[derive(Clone, Copy)]
struct Row {
    /// `None` for a class's limit, a cut, or a row that is not in use.
    kind: Option<Kind>,
    /// The sign that its dual must have, or 0.
    sign: f64,
    rhs: f64,
    centre: f64,
    /// The value of its slack.
    slack: f64,
}

#[derive(Clone, Copy)]
struct Column {
    /// Its entries.
    start: u32,
    end: u32,
    value: f64,
    /// The share that it uses of its class's limit.
    usage: f64,
    /// How far its reduced cost rises with its value, for a step of 1.
    curvature: f64,
    reduced: f64,
}

pub struct Master<'a> {
    network: &'a Network<'a>,
    workspace: &'a Workspace,
    /// The clients' rows come first, then the others of [`Rows`], a range's, each class's limit, and the cuts. A limit
    /// asks that the class's routes together keep to the resource that its labels don't follow.
    rows: Buf<'a, Row>,
    /// For each row: its dual, and how far that moves for a step of 1.
    duals: Buf<'a, (f64, f64)>,
    /// Each has its whole cost, scaled, as its `extra`.
    pub paths: Paths<'a>,
    columns: Buf<'a, Column>,
    entries: Buf<'a, (u32, f32)>,
    pub cuts: Cuts<'a>,
    /// The stride of a row that holds the routes to one.
    fleet_stride: f64,
    /// For each row, while a column is made.
    sums: Buf<'a, f32>,
}

impl<'a> Master<'a> {
    /// `first` has each client's first dual.
    pub fn new(network: &'a Network<'a>, first: &[f64], stops: f64, workspace: &'a Workspace) -> Result<Self> {
        let mut all = Rows::new(network, workspace)?;
        all.push_first(network, false)?;
        // Here only driven routes count. A row that held every client who is left out would slow the method down.
        let required = network.clients.iter().enumerate().filter(|it| network.penalty(it.0).is_infinite());
        let (load, count) = required.fold((0.0, 0), |sum, (_, client)| (sum.0 + client.demand, sum.1 + 1));
        for row in all.list.iter_mut().filter(|row| row.kind == Kind::Routes && row.sense == Sense::AtLeast) {
            row.rhs = if count > 0 { fewest_routes(load, count, network.largest()) } else { 0.0 };
        }
        let row = |kind, sign, rhs| Row { kind, sign, rhs, centre: 0.0, slack: 0.0 };
        let sign = |sense| f64::from(sense == Sense::AtLeast) - f64::from(sense == Sense::AtMost);
        let rows = all.list.iter().map(|it| row(Some(it.kind), sign(it.sense), it.rhs));
        let others = std::iter::repeat_n(row(None, 1.0, 0.0), MOST_LIMITS + network.classes.len() + MOST_CUTS);
        let mut rows = workspace.collect(rows.chain(others))?;
        rows.iter_mut().zip(first).for_each(|(row, &dual)| row.centre = dual);
        let duals = workspace.collect(rows.iter().enumerate().map(|(index, row)| {
            let stride = match row.kind {
                Some(Kind::Visits(_)) => 0.5 * (1.0 / stops + row.centre.clamp(0.0, 4.0 / stops)),
                Some(Kind::Quota(quota)) => {
                    QUOTA_STRIDE
                        / stops
                        / network.clients.iter().map(|it| quota.weight(it) * quota.weight(it)).sum::<f64>().max(1.0)
                }
                Some(_) => FLEET_STRIDE / stops / row.rhs.max(1.0).sqrt(),
                None if index + MOST_CUTS < rows.len() => LIMIT_STRIDE / stops,
                None => CUT_STRIDE / stops,
            };
            (row.centre, stride)
        }))?;
        Ok(Self {
            network,
            workspace,
            sums: workspace.filled(rows.len(), 0.0)?,
            rows,
            duals,
            paths: Paths::new(workspace)?,
            columns: workspace.with_capacity(0)?,
            entries: workspace.with_capacity(0)?,
            cuts: Cuts::new(network, workspace)?,
            fleet_stride: FLEET_STRIDE / stops,
        })
    }

    fn first_limit(&self) -> usize {
        self.first_cut() - self.network.classes.len()
    }

    fn first_cut(&self) -> usize {
        self.rows.len() - MOST_CUTS
    }

    /// What a path of a class counts in a row of routes; or in a quota, for a client that is left out.
    fn count(&self, row: &Row, class: usize, client: usize) -> f64 {
        match row.kind {
            Some(Kind::Routes) => f64::from(self.network.unserved != Some(class)),
            Some(Kind::Class(own)) => f64::from(class == own as usize),
            Some(Kind::Fleet(fleet)) => f64::from(self.network.classes[class].fleets.contains(&(fleet as usize))),
            Some(Kind::Quota(quota)) if self.network.unserved == Some(class) => {
                Quota::weight(quota, &self.network.clients[client])
            }
            _ => 0.0,
        }
    }

    /// The path's `extra` is its whole cost, scaled.
    pub fn add(&mut self, path: Path<'_>, usage: f64, value: f64, meter: &mut Meter<'_>) -> Result<()> {
        let (n, cuts, start) = (self.network.depot(), self.first_cut(), self.entries.len());
        meter.spend(30 * path.nodes.len() + 2 * (cuts - n))?;
        self.entries.reserve(path.nodes.len() + self.rows.len() - n)?;
        let mut touched = [0; 4];
        for (from, to) in path.arcs().filter(|arc| arc.1 != n) {
            self.entries.extend((self.sums[to] == 0.0).then_some((to as u32, 0.0)));
            self.sums[to] += 1.0;
            let (crossed, owed) = (self.cuts.crossed(path.class, from, to), self.cuts.owed(path.class, to));
            for_each(crossed, |cut| self.sums[cuts + cut] += 1.0);
            for_each(owed, |cut| self.sums[cuts + cut] -= self.cuts.shares[cut]);
            touched = std::array::from_fn(|word| touched[word] | crossed[word] | owed[word]);
        }
        for_each(touched, |cut| self.entries.push(((cuts + cut) as u32, 0.0)));
        self.entries[start..].iter_mut().for_each(|entry| entry.1 = std::mem::take(&mut self.sums[entry.0 as usize]));
        for row in n..cuts {
            let count = self.count(&self.rows[row], path.class, path.nodes[1] as usize);
            self.entries.extend((count != 0.0).then_some((row as u32, count as f32)));
        }
        let limit = (self.first_limit() + path.class) as u32;
        self.entries.push((limit, (1.0 - usage) as f32));
        let entries = self.entries[start..].iter();
        let curvature = entries.map(|&(row, count)| self.duals[row as usize].1 * f64::from(count * count)).sum();
        self.columns.try_push(Column {
            start: start as u32,
            end: self.entries.len() as u32,
            value,
            usage,
            curvature,
            reduced: 0.0,
        })?;
        self.paths.push(path)
    }

    /// Moves the duals from the centre by a step, with so many passes over the columns.
    pub fn solve(&mut self, step: f64, passes: usize, meter: &mut Meter<'_>) -> Result<()> {
        let (duals, n) = (&mut *self.duals, self.network.depot());
        for (row, dual) in self.rows.iter().zip(duals.iter_mut()) {
            dual.0 = row.centre + step * dual.1 * (row.rhs + row.sign * row.slack);
        }
        let entries = |column: &Column| &self.entries[column.start as usize..column.end as usize];
        let lower = |duals: &mut [(f64, f64)], column: &Column, by: f64| {
            for &(row, count) in entries(column) {
                let dual = &mut duals[row as usize];
                dual.0 -= by * dual.1 * f64::from(count);
            }
        };
        self.columns.iter().filter(|it| it.value > 0.0).for_each(|column| lower(duals, column, step * column.value));
        let mut active = self.workspace.with_capacity(self.columns.len())?;
        for pass in 0..passes {
            // Most passes look only at the columns that were in use after the last full one.
            if pass % 8 == 0 {
                active.clear();
                active.extend((0..self.columns.len() as u32).rev());
            }
            let mut work = 0;
            active.retain(|&index| {
                let column = &mut self.columns[index as usize];
                let worth: f64 =
                    entries(column).iter().map(|&(row, count)| duals[row as usize].0 * f64::from(count)).sum();
                column.reduced = self.paths.get(index as usize).extra - worth;
                let change = (-column.reduced / (step * column.curvature)).max(-column.value);
                if change != 0.0 {
                    column.value += change;
                    lower(duals, column, step * change);
                }
                work += 10 + 2 * entries(column).len();
                column.value > 0.0 || pass % 8 != 0 || column.reduced < 0.3 * step * column.curvature
            });
            for (row, dual) in self.rows[n..].iter_mut().zip(&mut duals[n..]) {
                let change = (-row.sign * dual.0 / (step * dual.1)).max(-row.slack);
                (row.slack, dual.0) = (row.slack + change, dual.0 + step * dual.1 * row.sign * change);
            }
            meter.spend(work + 4 * (self.rows.len() - n))?;
        }
        Ok(())
    }

    /// Holds the routes to these limits, in place of any before.
    pub fn limit_routes(&mut self, limits: &[Option<Limit>; MOST_LIMITS], meter: &mut Meter<'_>) -> Result<()> {
        for (index, limit) in (self.first_limit() - MOST_LIMITS..).zip(limits) {
            let (kind, sign, rhs) = limit.map_or((None, 1.0, 0.0), |it| (Some(it.kind), it.sign, it.routes));
            let known = self.rows[index];
            if (known.kind, known.sign, known.rhs) != (kind, sign, rhs) {
                self.rows[index] = Row { kind, sign, rhs, centre: 0.0, slack: 0.0 };
                self.duals[index] = (0.0, self.fleet_stride / rhs.max(1.0).sqrt());
            }
        }
        self.prune(usize::MAX, None, meter)
    }

    /// Moves the centre to the duals.
    pub fn recentre(&mut self) {
        self.rows.iter_mut().zip(self.duals.iter()).for_each(|(row, dual)| row.centre = dual.0);
    }

    /// A dual with the right sign, times `factor`.
    fn dual(&self, row: usize, factor: f64) -> f64 {
        let dual = factor * self.duals[row].0;
        if dual * self.rows[row].sign >= 0.0 && dual.abs() < 1e12 { dual } else { 0.0 }
    }

    /// Sets the prices to the duals times `factor`. Returns what any plan is paid at least, and the size of its terms.
    pub fn price(&self, factor: f64, prices: &mut Prices<'_>) -> (f64, f64) {
        let (n, cuts) = (self.network.depot(), self.first_cut());
        prices.entries.iter_mut().enumerate().for_each(|(cut, price)| *price = self.dual(cuts + cut, factor));
        prices.set_nodes(&self.cuts, |client| self.dual(client, factor));
        let mut magnitude = 2.0 * n as f64 * prices.entries.iter().sum::<f64>();
        for (class, price) in prices.routes.iter_mut().enumerate() {
            let rows = (n..cuts).filter(|&row| !matches!(self.rows[row].kind, Some(Kind::Quota(_))));
            *price = rows.map(|row| self.dual(row, factor) * self.count(&self.rows[row], class, 0)).sum();
            prices.limits[class] = self.dual(self.first_limit() + class, factor);
            magnitude += (price.abs() + 2.0 * prices.limits[class]) * n as f64;
            *price += prices.limits[class];
        }
        let terms = (0..cuts).map(|row| self.dual(row, factor) * self.rows[row].rhs);
        (terms.clone().sum(), magnitude + terms.map(f64::abs).sum::<f64>())
    }

    /// What leaving a client out is paid, at the duals times `factor`. It counts in no cut.
    pub fn unserved_price(&self, client: usize, factor: f64) -> f64 {
        let (rows, class) = (self.network.depot()..self.first_cut(), self.network.classes.len() - 1);
        let terms = rows.map(|row| self.dual(row, factor) * self.count(&self.rows[row], class, client));
        self.dual(client, factor) + terms.sum::<f64>()
    }

    /// The paths in use, with their values.
    pub fn solution(&self) -> impl Iterator<Item = (Path<'_>, f64)> {
        self.paths.iter().zip(self.columns.iter()).filter(|it| it.1.value > 0.0).map(|(path, it)| (path, it.value))
    }

    /// Frees the cuts that have no dual, and returns their numbers.
    pub fn free_cuts(&mut self) -> Result<Buf<'a, usize>> {
        let first = self.first_cut();
        let is_idle = |&cut: &usize| {
            self.rows[first + cut].centre.max(self.duals[first + cut].0) < 1e-3 * self.duals[first + cut].1
        };
        let free = self.workspace.collect((0..MOST_CUTS).filter(is_idle))?;
        for &cut in free.iter() {
            self.cuts.remove(cut);
            (self.rows[first + cut].centre, self.rows[first + cut].slack, self.duals[first + cut].0) = (0.0, 0.0, 0.0);
        }
        Ok(free)
    }

    /// Keeps the columns in use and about `most` more, of those that `ng` allows. It counts them in the present rows.
    pub fn prune(&mut self, most: usize, ng: Option<&Neighbourhoods<'_>>, meter: &mut Meter<'_>) -> Result<()> {
        let idle = self.columns.iter().filter(|column| column.value == 0.0);
        let mut reduced = self.workspace.collect(idle.map(|column| column.reduced))?;
        let limit =
            if reduced.len() > most { *reduced.select_nth_unstable_by(most, f64::total_cmp).1 } else { f64::MAX };
        let paths = std::mem::replace(&mut self.paths, Paths::new(self.workspace)?);
        let columns = std::mem::replace(&mut self.columns, self.workspace.with_capacity(0)?);
        self.entries.clear();
        for (path, column) in paths.iter().zip(columns.iter()) {
            let is_wanted = self.network.unserved == Some(path.class) || column.value > 0.0 || column.reduced < limit;
            if is_wanted && ng.is_none_or(|ng| ng.allows(path.clients())) {
                self.add(path, column.usage, column.value, meter)?;
            }
        }
        Ok(())
    }
}
