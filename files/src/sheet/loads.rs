//! Which capacity limits each column of loads, and the amounts in those columns.

use super::doubts::Reading;
use super::header::Header;
use super::roles::Role;
use super::table::Table;
use super::unsettled;
use super::words::{Kind, load_stem, measure};
use crate::context::LoadName;
use crate::dataset::Dataset;
use crate::error::{Result, fail, quoted};
use crate::moments::is_open;
use crate::number::{self, Range};
use crate::options::ReadOptions;
use crate::sort::Sort;
use crate::units::{Quantity, Unit};
use tourcut::Array;

/// One dimension.
#[derive(Debug, Default)]
pub(super) struct Load {
    /// None if the orders have no column for it, so that each counts 1, or if there are only pickups.
    pub demand: Option<usize>,
    pub pickup: Option<usize>,
    /// From `--capacity`.
    pub capacity: Option<f64>,
    /// The fleet's column, and what its values are multiplied by.
    pub in_fleet: Option<(usize, f64)>,
}

impl Load {
    fn column(&self) -> Option<usize> {
        self.demand.or(self.pickup)
    }
}

/// How sure it is that two headers name the same load; 0 if they don't say.
fn likeness(a: &Header, b: &Header) -> usize {
    let (stem, measures) = (load_stem(a), measure(a).zip(measure(b)));
    match measures {
        Some((own, other)) if own != other => 0,
        _ if !stem.is_empty() && stem == load_stem(b) => 2,
        _ => measures.is_some().into(),
    }
}

/// Whether a header says no more than "demand" or "capacity".
fn is_generic(header: &Header) -> bool {
    load_stem(header).is_empty() && measure(header).is_none()
}

/// What an amount in one unit is multiplied by for another.
fn ratio(from: Option<Unit>, to: Option<Unit>) -> f64 {
    from.zip(to).and_then(|(from, to)| from.load_ratio(to)).unwrap_or(1.0)
}

struct Chooser<'a> {
    table: &'a Table,
    /// The columns that a capacity may limit, the likeliest first.
    columns: Vec<usize>,
    loads: Vec<Load>,
}

impl Chooser<'_> {
    fn load(&mut self, column: Option<usize>) -> &mut Load {
        let at = self.loads.iter().position(|load| load.column() == column).unwrap_or_else(|| {
            let is_pickup = column.is_some_and(|column| self.table.columns[column].role == Some(Role::Pickup));
            let (demand, pickup) = if is_pickup { (None, column) } else { (column, None) };
            self.loads.push(Load { demand, pickup, ..Load::default() });
            self.loads.len() - 1
        });
        &mut self.loads[at]
    }

    /// The columns that a capacity with this header may limit, of those that are not `taken`.
    fn candidates(&self, limit: &Header, is_named: bool, taken: impl Fn(&Load) -> bool) -> Vec<usize> {
        let like = |&column: &usize| likeness(limit, self.table.header(column));
        let best = self.columns.iter().map(like).max().unwrap_or(0);
        let may_be = |&column: &usize| {
            let own = &self.table.columns[column];
            let is_vague = is_generic(limit) || (is_generic(&own.header) && load_stem(limit).is_empty());
            let is_other = measure(limit).zip(measure(&own.header)).is_some_and(|(a, b)| a != b);
            let is_free = !self.loads.iter().any(|load| load.column() == Some(column) && taken(load));
            if best > 0 {
                like(&column) == best
            } else {
                is_free && !is_other && (is_vague || is_named || (own.is_named && load_stem(limit).is_empty()))
            }
        };
        self.columns.iter().copied().filter(may_be).collect()
    }

    /// The one of those that is meant. A column that the user has named comes before the others.
    fn pick(&self, candidates: &[usize], limit: &str, reading: &mut Reading<'_>) -> Option<usize> {
        if let [first, second, ..] = *candidates
            && self.table.columns[first].is_named == self.table.columns[second].is_named
            && !reading.options.carry_rest
        {
            let (names, likeliest) = (self.table.listed(candidates), self.table.header(first).quoted());
            let cause = format!(
                "{limit} could be for any of {names}; {likeliest} is suggested, and --capacity HEADER=Q limits each"
            );
            let others = candidates[1..].iter().filter(|&&other| self.table.columns[other].is_named);
            if others.count() == 0 {
                reading.doubts.add(cause, [self.table.setting("demand", first)]);
            } else {
                reading.doubts.add(cause, [("carry-rest", "")]);
            }
        }
        candidates.first().copied()
    }

    fn add_options(&mut self, reading: &mut Reading<'_>) -> Result<()> {
        let mut capacities: Vec<_> = reading.options.capacities.iter().collect();
        // Of several bare values, the last holds.
        let last_bare = capacities.iter().rposition(|(name, quantity)| name.is_none() && quantity.unit.is_none());
        let bare = last_bare.map(|at| capacities[at]);
        capacities.retain(|(name, quantity)| name.is_some() || quantity.unit.is_some());
        for (name, Quantity { value, unit }) in capacities.into_iter().chain(bare) {
            let column = match name {
                Some(name) => self.table.called(name),
                None => {
                    let limit = Header { unit: *unit, ..Header::default() };
                    let candidates = self.candidates(&limit, false, |load| load.capacity.is_some());
                    self.pick(&candidates, "--capacity", reading)
                }
            };
            let own =
                column.and_then(|column| self.table.header(column).unit).filter(|own| own.load_symbol().is_some());
            if let Some(unit) =
                unit.filter(|unit| column.is_none() || own.is_some_and(|own| unit.load_ratio(own).is_none()))
            {
                fail!(
                    None,
                    "--capacity is in {}, but no column holds such a load",
                    unit.load_symbol().unwrap_or_default()
                );
            }
            self.load(column).capacity = Some(value * ratio(*unit, own));
        }
        Ok(())
    }

    fn add_fleet(&mut self, fleet: &mut Table, reading: &mut Reading<'_>) {
        let (mut limits, mut unmatched) = (fleet.all(Role::Capacity), Vec::new());
        // Those that name their loads take them first.
        limits.order_by_key(|&limit| {
            self.columns.iter().all(|&column| likeness(fleet.header(limit), self.table.header(column)) == 0)
        });
        for limit in limits {
            let (header, is_named) = (fleet.header(limit).clone(), fleet.columns[limit].is_named);
            let candidates = self.candidates(&header, is_named, |load| load.in_fleet.is_some());
            let column = self.pick(&candidates, &fleet.named(limit), reading);
            let counts_stops =
                self.columns.is_empty() && (is_generic(&header) || (is_named && measure(&header).is_none()));
            let unit = column.and_then(|column| self.table.header(column).unit);
            if column.is_none() && !counts_stops {
                unmatched.push(limit);
            } else if self.load(column).in_fleet.is_some() {
                unsettled::refuse(fleet, limit, ("limits the same load as another", None), reading);
            } else {
                self.load(column).in_fleet = Some((limit, ratio(header.unit, unit)));
            }
        }
        for limit in unmatched {
            let header = fleet.header(limit).clone();
            let free = self.candidates(&header, true, |load| load.in_fleet.is_some() || load.capacity.is_some());
            if let Some(&column) = free.first() {
                let cause = format!("may be the limit on {}", self.table.header(column).quoted());
                unsettled::refuse(fleet, limit, (&cause, Some(Role::Capacity)), reading);
            } else if is_generic(&header) {
                unsettled::refuse(
                    fleet,
                    limit,
                    ("limits no load that another does not", Some(Role::MaxStops)),
                    reading,
                );
            } else {
                reading
                    .data
                    .warnings
                    .push(format!("{} limits nothing, as the orders have no such load", fleet.named(limit)));
                fleet.columns[limit].role = Some(Role::Ignore);
            }
        }
    }

    /// Joins each column of pickups to the load that it is of. Gives those that may be of any.
    fn add_pickups(&mut self) -> Vec<usize> {
        let mut unclear = Vec::new();
        for column in self.table.all(Role::Pickup) {
            let (header, only) = (self.table.header(column), self.loads.len() == 1);
            let fit = |load: &Load| match load.demand.map(|demand| self.table.header(demand)) {
                _ if load.pickup.is_some() => 0,
                Some(other) if only && (is_generic(header) || is_generic(other)) => 1,
                Some(other) => likeness(header, other),
                None => 0,
            };
            if self.loads.iter().all(|load| load.pickup != Some(column)) {
                match self.loads.iter_mut().filter(|load| fit(load) > 0).max_by_key(|load| fit(load)) {
                    Some(load) => load.pickup = Some(column),
                    None => unclear.extend(
                        (measure(header).is_none() || self.loads.iter().any(|load| load.pickup.is_some()))
                            .then_some(column),
                    ),
                }
            }
        }
        unclear
    }
}

/// The dimensions: one for each capacity that an option or the fleet gives, or else the only column of loads.
pub(super) fn choose(table: &mut Table, fleet: Option<&mut Table>, reading: &mut Reading<'_>) -> Result<Vec<Load>> {
    let (options, has_fleet) = (reading.options, fleet.is_some());
    let is_load = |role| matches!(role, Some(Role::Demand | Role::Pickup));
    if options.unit_demands {
        if options.capacities.iter().any(|(name, quantity)| name.is_some() || quantity.unit.is_some()) {
            fail!(None, "--unit-demands counts orders, so --capacity can't name a column or a unit");
        }
        table
            .columns
            .iter_mut()
            .filter(|column| is_load(column.role))
            .for_each(|column| column.role = Some(Role::Ignore));
    }
    let empty = table.indices(|column| column.role == Some(Role::Demand));
    let found = [table.all(Role::Demand), table.all(Role::Pickup), empty.into_iter().take(1).collect()];
    let mut columns = found.into_iter().find(|columns| !columns.is_empty()).unwrap_or_default();
    columns.order_by_key(|&column| (!table.columns[column].is_named, !is_generic(table.header(column))));
    let mut chooser = Chooser { table, columns, loads: Vec::new() };
    fleet.into_iter().for_each(|fleet| chooser.add_fleet(fleet, reading));
    chooser.add_options(reading)?;
    if chooser.loads.is_empty() {
        // A capacity may yet come from the depots' rows, or from a later call.
        let is_unlimited = has_fleet || options.has("max-stops") || options.max_duration.is_some();
        let columns = &chooser.columns[..if is_unlimited && table.one(Role::Capacity).is_none() {
            chooser.columns.len().min(1)
        } else {
            chooser.columns.len()
        }];
        let column = chooser.pick(columns, "a capacity", reading);
        chooser.load(column);
    }
    let (unclear, loads) = (chooser.add_pickups(), chooser.loads);
    for column in unclear {
        unsettled::refuse(table, column, ("holds pickups, but not plainly of a load that is limited", None), reading);
    }
    let is_used = |column: usize| loads.iter().any(|load| load.demand == Some(column) || load.pickup == Some(column));
    let mut free = table.indices(|column| is_load(column.role));
    free.retain(|&column| !is_used(column));
    free.iter().for_each(|&column| table.columns[column].role = Some(Role::Ignore));
    free.retain(|&column| !table.columns[column].cells.is_empty());
    let is_unlimited =
        loads[0].in_fleet.is_none() && loads[0].capacity.is_none() && table.one(Role::Capacity).is_none();
    free.extend(loads[0].column().filter(|_| is_unlimited));
    if has_fleet && !free.is_empty() {
        reading
            .data
            .warnings
            .push(format!("nothing limits {}, as the fleet has no such capacity", table.listed(&free)));
    }
    number::at_most(loads.len() as u64, tourcut::limits::LOAD_DIMENSIONS, "loads", table.header_line)?;
    Ok(loads)
}

/// For a file that is no table, whose one load has no header.
pub(super) fn without_table(fleet: Option<&Table>, options: &ReadOptions) -> Result<Load> {
    let mut load = Load::default();
    for (name, quantity) in &options.capacities {
        match name {
            Some(name) => fail!(None, "--capacity names the column {}, but this file has no columns", quoted(name)),
            None if quantity.unit.is_some() => fail!(None, "--capacity has a unit, but this file's loads have none"),
            None => load.capacity = Some(quantity.value),
        }
    }
    if let Some((fleet, limits)) = fleet.map(|fleet| (fleet, fleet.all(Role::Capacity))) {
        if let [_, second, ..] = limits[..] {
            let error =
                fleet.refusal(None, format!("the problem has one load, but {} are capacities", fleet.listed(&limits)));
            return Err(error.remedy("To keep the first", [fleet.setting("ignore", second)]));
        }
        load.in_fleet = limits.first().map(|&column| (column, 1.0));
    }
    Ok(load)
}

/// A parsed cell in its column's unit, though it may name another, as "1.2 t" does. None if it says nothing.
#[inline]
pub(super) fn amount(table: &Table, column: usize, row: usize) -> Result<Option<f64>> {
    let cell = table.cell(column, row);
    if cell.is_empty() || (table.is_fleet && is_open(cell)) || cell == "-" {
        return Ok(None);
    }
    table.number(column, row, Range::Amount).map(Some).or_else(|fault| {
        let converted = |Quantity { value, unit }| Some(value * unit?.load_ratio(table.header(column).unit?)?);
        Quantity::parse(cell).and_then(converted).map(Some).ok_or(fault)
    })
}

/// Sets the demands and the pickups. Each of the `pairs` has the rows of a shipment's pickup and its delivery.
pub(super) fn read(
    table: &Table,
    loads: &[Load],
    kinds: &[Kind],
    pairs: &[[usize; 2]],
    data: &mut Dataset,
) -> Result<()> {
    let (is_depot, nodes) = (data.depot_marks(), data.ids.len());
    let has_pickups = kinds.contains(&Kind::Pickup) || loads.iter().any(|load| load.pickup.is_some());
    // Whether a row has an amount, if only 0. One of several loads may be blank.
    let mut is_stated = vec![loads.iter().all(|load| load.demand.is_none()); table.rows()];
    for (dimension, load) in
        loads.iter().enumerate().filter(|(_, load)| load.column().is_some() || has_pickups || loads.len() > 1)
    {
        let (mut demands, mut pickups) = (Vec::new(), vec![0.0; if has_pickups { nodes } else { 0 }]);
        demands.try_reserve_exact(nodes)?;
        demands.resize(nodes, 0.0);
        let header = load.column().map(|column| table.header(column));
        let scale =
            ratio(load.pickup.and_then(|column| table.header(column).unit), header.and_then(|header| header.unit));
        for row in (0..table.rows()).filter(|&row| !is_depot[row]) {
            let read = |column: Option<usize>| column.map_or(Ok(None), |column| amount(table, column, row));
            let (demand, pickup) = (read(load.demand)?, read(load.pickup)?.map(|amount| scale * amount));
            is_stated[row] |= demand.or(pickup).is_some();
            demands[row] = demand.unwrap_or(if header.is_none() { 1.0 } else { 0.0 });
            match pickup.filter(|&amount| amount > 0.0) {
                Some(amount) => pickups[row] = amount,
                None if kinds[row] == Kind::Pickup => pickups[row] = std::mem::take(&mut demands[row]),
                None => {}
            }
        }
        for &[from, to] in pairs {
            if pickups[from] != demands[to] && pickups[from] > 0.0 && demands[to] > 0.0 {
                let place = table.origin.at(table.lines[from]);
                return Err(
                    table.refusal(to, format!("this shipment delivers another load than it picks up in {place}"))
                );
            }
            let amount = pickups[from].max(demands[to]);
            (pickups[from], demands[to]) = (amount, amount);
            (is_stated[from], is_stated[to]) = (is_stated[from] || is_stated[to], is_stated[from] || is_stated[to]);
        }
        data.set_array(Array::Demand, dimension, demands);
        // Pickups of 0 would make a plain problem rich.
        if loads.len() > 1 && has_pickups || pickups.iter().any(|&amount| amount > 0.0) {
            data.set_array(Array::Pickup, dimension, pickups);
        }
        if header.is_some() || loads.len() > 1 {
            let (unit, header) =
                (header.and_then(|own| own.unit?.load_symbol()), header.map_or("stops", |own| &own.text));
            data.labels.loads.push(header.into());
            data.sheet.loads.push(LoadName { header: header.into(), unit });
        }
    }
    data.set_array(Array::Shipments, 0, pairs.as_flattened().iter().map(|&row| row as f64).collect());
    match (0..table.rows()).find(|&row| !is_stated[row] && !is_depot[row]) {
        Some(row) => Err(table
            .refusal(row, format!("the demand of client {} is missing; write 0 if it has none", data.ids.get(row)))),
        None => Ok(()),
    }
}
