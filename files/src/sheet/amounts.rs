//! The amounts in the columns of loads.

use super::load_names::ratio;
use super::loads::Load;
use super::nodes::Kind;
use super::table::Table;
use crate::dataset::Dataset;
use crate::error::Result;
use crate::number::Range;
use crate::units::{Quantity, Unit};

/// A parsed cell in its column's unit, though it may name another, as "1.2 t" does.
#[inline]
pub(super) fn cell(table: &Table, column: usize, row: usize) -> Result<Option<f64>> {
    table.number(column, row, Range::Amount).or_else(|fault| {
        let converted = |Quantity { value, unit }| Some(value * unit?.load_ratio(table.header(column).unit?)?);
        Quantity::parse(table.cell(column, row)).and_then(converted).map(Some).ok_or(fault)
    })
}

/// One dimension's demand and pickup for each row. There are no pickups if that list is empty.
pub(super) fn read(
    table: &mut Table,
    load: &Load,
    kinds: &[Kind],
    is_first: bool,
    data: &mut Dataset,
) -> Result<[Vec<f64>; 2]> {
    let has_pickups = load.pickup.is_some() || kinds.contains(&Kind::Pickup);
    let (mut demands, mut pickups) = (Vec::new(), Vec::new());
    if load.column().is_none() && !has_pickups && is_first {
        return Ok([demands, pickups]);
    }
    demands.try_reserve_exact(kinds.len())?;
    let header = load.column().map(|column| table.header(column));
    let scale = load.pickup.and_then(|column| ratio(table.header(column).unit, header)).unwrap_or(1.0);
    for (row, &kind) in kinds.iter().enumerate() {
        let read = |column: Option<usize>| column.map_or(Ok(None), |column| cell(table, column, row));
        let (mut demand, mut pickup) = (read(load.demand)?, read(load.pickup)?.map(|amount| scale * amount));
        if load.column().is_none() && kind != Kind::Depot {
            demand = Some(1.0);
        }
        if kind == Kind::Pickup && pickup.is_none_or(|amount| amount == 0.0) {
            pickup = demand.take().or(pickup);
        }
        if demand.or(pickup).is_none() && load.demand.is_some() && is_first {
            data.blank_demands.push((row, table.lines[row]));
        }
        demands.push(demand.unwrap_or(0.0));
        pickups.extend(has_pickups.then_some(pickup.unwrap_or(0.0)));
    }
    for (column, what) in [(load.demand, "load"), (load.pickup, "pickup")] {
        let Some(column) = column else { continue };
        let unit = table.header(column).unit.and_then(Unit::load_symbol);
        table.record(column, unit.map_or(what.into(), |unit| format!("{what} in {unit}")));
    }
    Ok([demands, pickups])
}
