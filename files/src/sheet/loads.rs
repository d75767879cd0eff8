//! Which columns are loads, and which capacity limits each.

use super::header::Header;
use super::load_names::{
    FILLERS, LIMITS, PICKUPS, adopt_units, is_amount, is_spare_numbers, measure, names_load, ratio, twin,
};
use super::roles::{Evidence, Role};
use super::table::{Column, Table};
use crate::error::{Result, fail, quoted};
use crate::number;
use crate::options::ReadOptions;
use crate::units::{Quantity, Unit};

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
    pub fn column(&self) -> Option<usize> {
        self.demand.or(self.pickup)
    }
}

struct Chooser<'a> {
    table: &'a Table,
    /// The columns that may be demands, the likeliest first.
    demands: Vec<usize>,
    loads: Vec<Load>,
}

impl Chooser<'_> {
    fn load_of(&mut self, column: Option<usize>) -> &mut Load {
        let is_pickup = column.is_some_and(|column| self.table.columns[column].has_role(Role::Pickup));
        let at = self.loads.iter().position(|load| load.column() == column).unwrap_or_else(|| {
            self.loads.push(Load {
                demand: column.filter(|_| !is_pickup),
                pickup: column.filter(|_| is_pickup),
                ..Load::default()
            });
            self.loads.len() - 1
        });
        &mut self.loads[at]
    }

    /// The load that a capacity with no name limits.
    fn main(&self) -> Result<Option<usize>> {
        let free: Vec<_> = self
            .demands
            .iter()
            .copied()
            .filter(|&column| self.loads.iter().all(|load| load.demand != Some(column)))
            .collect();
        if let [a, b, ..] = free[..]
            && self.table.columns[a].role == self.table.columns[b].role
            && self.table.columns[a].role.is_some_and(|own| own.1 < Evidence::Hint)
        {
            let [a, b] = [a, b].map(|column| self.table.header(column));
            fail!(
                self.table.header_line,
                "the columns {} and {} could mean the same; limit each, as in --capacity {}=Q --capacity {}=Q, or pick one with --column demand=HEADER",
                a.quoted(),
                b.quoted(),
                a.as_argument(),
                b.as_argument()
            );
        }
        Ok(free.first().copied())
    }

    fn add_flag(&mut self, name: Option<&str>, Quantity { value, unit }: Quantity) -> Result<()> {
        let by_unit = Header { unit, ..Header::default() };
        let column = match name {
            Some(name) => Some(self.table.called(name, "--capacity")?),
            None => twin(&by_unit, self.table, &self.demands).map_or_else(|| self.main(), |column| Ok(Some(column)))?,
        };
        let header = column.map(|column| self.table.header(column));
        let Some(ratio) = ratio(unit, header).filter(|_| unit.is_none() || column.is_some()) else {
            fail!(
                None,
                "--capacity is in {}, but no column holds such a load",
                unit.and_then(Unit::load_symbol).unwrap_or_default()
            )
        };
        self.load_of(column).capacity = Some(value * ratio);
        Ok(())
    }

    fn add_fleet(&mut self, fleet: &mut Table, warnings: &mut Vec<String>) -> Result<()> {
        adopt_units(fleet);
        let spare = self.table.indices(is_spare_numbers);
        let known: Vec<_> = self.demands.iter().copied().chain(self.table.all(Role::Pickup)).chain(spare).collect();
        let mut unnamed = Vec::new();
        for index in fleet
            .indices(|column| (column.has_role(Role::Capacity) && !column.cells.is_empty()) || is_spare_numbers(column))
        {
            let header = fleet.header(index);
            let is_limit = fleet.columns[index].role.is_some() || header.has(LIMITS) || names_load(header);
            match twin(header, self.table, &known).filter(|column| is_limit || self.demands.contains(column)) {
                Some(column) => self.limit(Some(column), fleet, index)?,
                None if is_limit
                    && (header.stem(FILLERS).is_empty()
                        || fleet.columns[index].is_flagged()
                        || header.has("payload")) =>
                {
                    unnamed.push(index)
                }
                None => {}
            }
        }
        for index in unnamed {
            let (column, header) = (self.main()?, fleet.header(index));
            let fits = match column {
                Some(column) => measure(header).is_none() || measure(self.table.header(column)).is_none(),
                None => self.loads.is_empty() && measure(header).is_none(),
            };
            if fits {
                self.limit(column, fleet, index)?;
            } else if self.loads.is_empty() && column.is_none() {
                warnings.push(format!(
                    "the fleet has {}, but the orders have no such load; --column demand=HEADER names it",
                    header.quoted()
                ));
            }
        }
        Ok(())
    }

    fn limit(&mut self, column: Option<usize>, fleet: &mut Table, index: usize) -> Result<()> {
        let header = column.map(|column| self.table.header(column));
        let (name, ratio) =
            (header.map_or("stops".into(), Header::quoted), ratio(fleet.header(index).unit, header).unwrap_or(1.0));
        if let Some((other, _)) = self.load_of(column).in_fleet.replace((index, ratio)) {
            fail!(
                None,
                "the fleet's columns {} both limit {name}; drop one with --column fleet.ignore=HEADER",
                fleet.listed(&[other, index])
            );
        }
        fleet.record(index, format!("capacity for {name}"));
        Ok(())
    }
}

/// The dimensions: one for each capacity that a flag or the fleet gives, or else the likeliest column.
pub(super) fn choose(
    table: &mut Table,
    fleet: Option<&mut Table>,
    settings: &ReadOptions,
    warnings: &mut Vec<String>,
) -> Result<Vec<Load>> {
    adopt_units(table);
    for column in table.columns.iter_mut().filter(|column| column.role.is_none()) {
        let header = &column.header;
        let is_pickup =
            header.has(PICKUPS) && (names_load(header) || header.stem(FILLERS).is_empty() && header.unit.is_none());
        if (is_pickup || (names_load(header) && !header.has(LIMITS))) && column.cells.mostly(is_amount) {
            column.role = Some((if is_pickup { Role::Pickup } else { Role::Demand }, Evidence::Hint));
        }
    }
    let mut demands = if settings.unit_demands { Vec::new() } else { table.all(Role::Demand) };
    demands.sort_by_key(|&column| (table.columns[column].role, !table.header(column).name.starts_with("demand")));
    let is_named = settings.capacities.iter().any(|capacity| capacity.0.is_some() || capacity.1.unit.is_some());
    if settings.unit_demands && is_named {
        fail!(None, "--unit-demands counts orders, so --capacity can't name a column or a unit");
    }
    // A capacity that some order passes was meant as a number of stops.
    if let ([first, ..], [(None, Quantity { value, unit: None })], None) =
        (&demands[..], &settings.capacities[..], &fleet)
        && table.columns[*first].role == Some((Role::Demand, Evidence::Hint))
        && !table.header(*first).has("demand")
        && table.columns[*first].cells.filled().any(|(_, cell)| number::parse(cell).is_some_and(|load| load > *value))
    {
        demands.clear();
    }
    let mut chooser = Chooser { table, demands, loads: Vec::new() };
    let (named, bare): (Vec<_>, Vec<_>) =
        settings.capacities.iter().partition(|capacity| capacity.0.is_some() || capacity.1.unit.is_some());
    for (name, quantity) in named.into_iter().chain(bare) {
        chooser.add_flag(name.as_deref(), *quantity)?;
    }
    if let Some(fleet) = fleet {
        // The fleet's unnamed capacity is that of the flag's load too.
        let flagged = std::mem::take(&mut chooser.loads);
        chooser.add_fleet(fleet, warnings)?;
        flagged.into_iter().for_each(|load| chooser.load_of(load.column()).capacity = load.capacity);
    }
    if chooser.loads.is_empty() {
        let column = chooser.main()?;
        chooser.load_of(column);
    }
    let mut loads = chooser.loads;
    let pickups: Vec<_> =
        table.all(Role::Pickup).into_iter().filter(|&column| !table.columns[column].cells.is_empty()).collect();
    for &column in pickups.iter().filter(|_| !settings.unit_demands) {
        let columns: Vec<_> = loads.iter().filter_map(Load::column).collect();
        let header = table.header(column);
        let only = (loads.len() == 1 && (pickups.len() == 1 || columns.is_empty())).then_some(0);
        let at =
            twin(header, table, &columns).and_then(|twin| loads.iter().position(|load| load.column() == Some(twin)));
        let fits = |&at: &usize| {
            loads[at].column().is_none_or(|other| ratio(header.unit, Some(table.header(other))).is_some())
        };
        // Version 0.1 passed over a loose header such as "returns", so that is only a guess.
        let is_guess = !table.columns[column].is_sure() && !header.has("pickup pickups backhaul");
        if let Some(at) = at.or(only).filter(fits).filter(|&at| !is_guess || loads[at].column().is_some()) {
            warnings.extend(is_guess.then(|| format!("{} is taken as a load to pick up; --column pickup={1} confirms it, and --column ignore={1} drops it", header.quoted(), header.as_argument())));
            loads[at].pickup.get_or_insert(column);
        }
    }
    number::at_most(loads.len() as u64, tourcut::limits::LOAD_DIMENSIONS, "loads", table.header_line)?;
    if !is_named && !settings.unit_demands {
        warn(table, &loads, warnings);
    }
    Ok(loads)
}

fn warn(table: &Table, loads: &[Load], warnings: &mut Vec<String>) {
    let is_used = |column: usize| loads.iter().any(|load| load.demand == Some(column) || load.pickup == Some(column));
    let mut others = table
        .indices(|column| (column.has_role(Role::Demand) || column.has_role(Role::Pickup)) && !column.cells.is_empty());
    let is_picked = table.all(Role::Demand).first().is_some_and(|&column| table.columns[column].is_flagged());
    others.retain(|&column| {
        !is_used(column)
            && (!is_picked || table.columns[column].is_flagged() || table.columns[column].has_role(Role::Pickup))
    });
    let used: Vec<_> = loads.iter().filter_map(Load::column).collect();
    let Some(&first) = used.first() else {
        let is_label = |column: &Column| {
            column.header.has("id no nr number code zip postcode postal phone tel mobile price value year house")
        };
        others.extend(
            table.indices(|column| is_spare_numbers(column) && !is_label(column) && !column.header.text.is_empty()),
        );
        if let Some(&other) = others.first() {
            let (unread, header) = (table.listed(&others), table.header(other).as_argument());
            warnings.push(format!("each client counts 1, and no load is read from {unread}; pass --column demand={header} to read it, or --unit-demands"));
        }
        return;
    };
    let (names, header) = (table.listed(&used), table.header(first));
    if let Some(&other) = others.first() {
        let (unread, other) = (table.listed(&others), table.header(other).as_argument());
        warnings.push(format!(
            "the capacity limits {names}, and nothing limits {unread}; pass --capacity {}=Q --capacity {other}=Q to limit both, or --column demand=HEADER to pick one",
            header.as_argument()
        ));
    } else if table.columns[first].role == Some((Role::Demand, Evidence::Hint))
        && !header.has("demand")
        && loads[0].in_fleet.is_none()
    {
        warnings.push(format!(
            "{names} is taken as the load; --column demand={} confirms it, and --unit-demands counts stops",
            header.as_argument()
        ));
    }
}

/// For a file that is no table, whose one load has no header.
pub(super) fn without_table(fleet: Option<&mut Table>, settings: &ReadOptions) -> Result<Load> {
    let mut load = Load::default();
    for (name, quantity) in &settings.capacities {
        match name {
            Some(name) => fail!(None, "--capacity names the column {}, but this file has no columns", quoted(name)),
            None if quantity.unit.is_some() => fail!(None, "--capacity has a unit, but this file's loads have none"),
            None => load.capacity = Some(quantity.value),
        }
    }
    if let Some(fleet) = fleet
        && let Some(column) = fleet.filled(Role::Capacity)?
    {
        fleet.record(column, "capacity");
        load.in_fleet = Some((column, 1.0));
    }
    Ok(load)
}
