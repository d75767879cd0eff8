//! Limits on routes that come from the depots' rows or from options, where a fleet does not give them.

use super::doubts::Reading;
use super::loads::{self, Load};
use super::measures::Measures;
use super::roles::Role;
use super::table::Table;
use crate::dataset::UNLIMITED;
use crate::error::{Result, fail};
use crate::labels::TypeLabels;
use crate::number::Range;
use tourcut::{Terminal, VehicleType};

/// Reads the columns vehicles, capacity and max_duration. Depots whose limits differ get a vehicle type each.
pub(super) fn read(
    tables: &[&Table],
    has_fleet: bool,
    measures: &mut Measures,
    reading: &mut Reading<'_>,
) -> Result<()> {
    let (Reading { options, data, .. }, mut stated) = (reading, [Vec::new(), Vec::new()]);
    let is_depot = data.depot_marks();
    for &table in tables {
        for (column, row, _) in table.stated(Role::Count) {
            let count = table.number(column, row, Range::Count)?;
            if !is_depot[table.first + row]
                && count > 0.0
                && Some(table.cell(column, row)) != data.depots.first().map(|&depot| table.cell(column, depot))
            {
                return Err(table.fault(column, row, "blank, as only a depot has vehicles"));
            }
            data.vehicles.resize(data.ids.len(), UNLIMITED);
            data.vehicles[table.first + row] = count as u32;
        }
        for (column, row, _) in table.stated(Role::Capacity) {
            stated[0].extend(loads::amount(table, column, row)?.map(|capacity| (table, row, capacity)));
        }
        measures.each_duration(table, Role::MaxDuration, |row, time| stated[1].push((table, row, time)))?;
    }
    // 0 gives no limit, and an option holds over the file.
    stated[0].retain(|own| own.2 > 0.0 && options.capacities.is_empty());
    stated[1].retain(|own| own.2 > 0.0 && options.max_duration.is_none());
    let (rules, mut differ) = (&mut data.rules, false);
    for (stated, (what, rule)) in
        stated.iter().zip([("capacity", &mut rules.capacity), ("duration limit", &mut rules.max_duration)])
    {
        let Some(&(first, first_row, limit)) = stated.first() else { continue };
        match stated.iter().find(|own| own.2 != limit) {
            None => *rule = limit,
            Some(_) if !has_fleet && stated.iter().all(|&(table, row, _)| is_depot[table.first + row]) => differ = true,
            Some(&(table, row, other)) => {
                let line = first.lines[first_row];
                let text = format!(
                    "the {what} is {other} here and {limit} on line {line}, but mixed fleets need --fleet FILE"
                );
                return Err(table.refusal(row, text));
            }
        }
    }
    if !options.depot_vehicles.is_empty() {
        data.set_depot_vehicles(&options.depot_vehicles)?;
    }
    if differ {
        for &depot in &data.depots {
            let own = |at: usize| stated[at].iter().find(|(table, row, _)| table.first + row == depot).map(|own| own.2);
            data.types.push(VehicleType {
                count: data.vehicles.get(depot).copied().filter(|&count| count != UNLIMITED),
                start: Terminal::Depot(depot as u32),
                capacity: own(0).into_iter().collect(),
                max_duration: own(1),
                ..VehicleType::default()
            });
            data.labels.types.push(TypeLabels { name: data.ids.get(depot).to_string(), vehicles: Vec::new() });
        }
        data.vehicles.clear();
    }
    Ok(())
}

/// Sets what the options with units say, over the file's rules.
pub(super) fn apply_options(loads: &[Load], has_fleet: bool, measures: &mut Measures, reading: &mut Reading<'_>) {
    let Reading { options, data, .. } = reading;
    match options.speed {
        // Beside travel times, a bare speed divides them.
        Some(speed) if speed.unit.is_none() && !data.durations().is_empty() => data.rules.speed = speed.value,
        Some(speed) => {
            data.rules.speed = measures.speed(speed, |unit| {
                ("--speed".into(), ("speed", format!("{}{}", speed.value, unit.replace("kmh", "km/h"))))
            });
        }
        None => {}
    }
    if let Some(time) = options.service_time {
        data.set_service_time(measures.duration(time, "--service-time"));
    }
    if let Some(time) = options.max_duration {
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

/// Refuses an option that no vehicle would read.
pub(super) fn refuse_overridden(Reading { options, data, .. }: &Reading<'_>) -> Result<()> {
    let is_given = |rule: &&str| match *rule {
        // A table of vehicles takes its missing capacities from the option, and refuses one that it has no use for.
        "capacity" => !options.capacities.is_empty() && !data.sheet.is_sheet && options.fleet.is_none(),
        "max-duration" => options.max_duration.is_some(),
        "speed" => options.speed.is_some(),
        _ => options.has(rule),
    };
    if let Some(rule) = data.overridden_rules().find(is_given) {
        fail!(None, "--{rule} would change nothing, since every vehicle has a value of its own; drop it, or those");
    }
    Ok(())
}
