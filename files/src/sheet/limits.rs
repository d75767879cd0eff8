//! Limits on routes that come from the orders' own table or from flags, and the orders' windows.

use super::loads::Load;
use super::measures::Measures;
use super::roles::Role;
use super::table::Table;
use super::windows::Written;
use crate::dataset::{Dataset, UNLIMITED};
use crate::error::{Result, fail};
use crate::labels::TypeLabels;
use crate::number::Range;
use crate::options::ReadOptions;
use tourcut::{Array, Terminal, VehicleType};

/// Sets the windows, in order and with those that overlap joined, and the release times.
pub(super) fn read_windows(
    table: &Table,
    windows: &[Written],
    releases: &[Written],
    measures: &mut Measures<'_>,
    data: &mut Dataset,
) -> Result<()> {
    let is_depot = data.depot_marks();
    for own in windows.chunk_by(|a, b| a.row == b.row) {
        let mut windows: Vec<_> = own.iter().map(|window| measures.window(table, window)).collect::<Result<_>>()?;
        windows.sort_by(|a, b| a[0].total_cmp(&b[0]));
        windows.dedup_by(|next, kept| (next[0] <= kept[1]).then(|| kept[1] = kept[1].max(next[1])).is_some());
        if windows.len() > 1 && is_depot[own[0].row] {
            return Err(table.fault(own[0].column, own[0].row, "one window, as this row is a depot"));
        }
        data.set_windows(own[0].row, &windows);
    }
    for release in releases {
        data.set_value(Array::ReleaseTime, 0, release.row, measures.window(table, release)?[0]);
    }
    Ok(())
}

/// Reads the columns vehicles, capacity and max_duration. Depots whose limits differ get a vehicle type each.
pub(super) fn read(table: &mut Table, has_fleet: bool, measures: &mut Measures<'_>, data: &mut Dataset) -> Result<()> {
    let numbers = |table: &mut Table, role, what: &str, range| {
        let Some(column) = table.filled(role)? else { return Ok(Vec::new()) };
        table.record(column, what);
        (0..table.rows())
            .map(|row| Ok(table.number(column, row, range)?.unwrap_or(f64::NAN)))
            .collect::<Result<Vec<_>>>()
    };
    let counts = numbers(table, Role::Count, "vehicles at the depot", Range::Count)?;
    data.vehicles = counts.iter().map(|&count| if count.is_nan() { UNLIMITED } else { count as u32 }).collect();
    let capacities = numbers(table, Role::Capacity, "capacity", Range::Amount)?;
    let durations = table
        .filled(Role::MaxDuration)?
        .map(|column| measures.durations(table, column, "longest route"))
        .transpose()?
        .unwrap_or_default();
    let (is_depot, mut differ) = (data.depot_marks(), false);
    let rules = &mut data.rules;
    for (values, what, rule) in
        [(&capacities, "capacity", &mut rules.capacity), (&durations, "duration limit", &mut rules.max_duration)]
    {
        // 0 gives no limit.
        let stated = values.iter().copied().enumerate().filter(|&(_, value)| value > 0.0);
        let Some((first, limit)) = stated.clone().next() else { continue };
        match stated.clone().find(|&(_, value)| value != limit) {
            None => *rule = limit,
            Some(_) if !has_fleet && stated.clone().all(|(row, _)| is_depot[row]) => differ = true,
            Some((row, other)) => fail!(
                table.lines[row],
                "the {what} is {other} here and {limit} on line {}, but mixed fleets need --fleet FILE",
                table.lines[first]
            ),
        }
    }
    for &depot in data.depots.iter().filter(|_| differ) {
        let own = |values: &[f64]| values.get(depot).copied().filter(|&value| value > 0.0);
        data.types.push(VehicleType {
            count: data.vehicles.get(depot).copied().filter(|&count| count != UNLIMITED),
            start: Terminal::Depot(depot as u32),
            capacity: own(&capacities).into_iter().collect(),
            max_duration: own(&durations),
            ..VehicleType::default()
        });
        data.labels.types.push(TypeLabels { name: data.ids.get(depot).to_string(), vehicles: Vec::new() });
    }
    if differ {
        data.vehicles.clear();
    }
    Ok(())
}

/// Sets what the flags with units say, over the file's rules.
pub(super) fn apply_flags(
    loads: &[Load],
    has_fleet: bool,
    settings: &ReadOptions,
    measures: &mut Measures<'_>,
    data: &mut Dataset,
) {
    if let Some(speed) = settings.speed {
        data.rules.speed = measures.speed(speed);
    }
    if let Some(time) = settings.max_duration {
        data.rules.max_duration = measures.duration(time, "--max-duration");
    }
    if let Some(capacity) = loads.first().and_then(|load| load.capacity) {
        data.rules.capacity = capacity;
    }
    if loads.len() > 1 && !has_fleet {
        data.types.resize_with(data.types.len().max(1), VehicleType::default);
        for kind in &mut data.types {
            kind.capacity = loads.iter().map(|load| load.capacity.unwrap_or(f64::INFINITY)).collect();
        }
    }
}
