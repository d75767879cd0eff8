//! What a row asks for beyond its place, its load and its windows.

use std::collections::HashMap;

use super::header::{lists, plain};
use super::measures::Measures;
use super::moments::is_open;
use super::nodes::Kind;
use super::numbers::is_number;
use super::roles::{Evidence, Role};
use super::table::Table;
use super::vehicles::{Roster, items, skills};
use crate::dataset::Dataset;
use crate::error::{Result, fail, quoted};
use crate::number::Range;
use crate::units::{Quantity, TimeUnit, Unit};
use tourcut::Array;

/// The roles whose cells are numbers.
pub(super) const NUMERIC: [Role; 7] =
    [Role::ServiceTime, Role::SetupTime, Role::LateCost, Role::Prize, Role::Count, Role::Capacity, Role::MaxDuration];

/// Drops roles that version 0.1 did not read and that could do harm if guessed, and warns where one is likely meant.
pub(super) fn drop_doubtful_roles(table: &mut Table, allow_unserved: bool, warnings: &mut Vec<String>) {
    for column in table.columns.iter_mut().filter(|column| !column.is_flagged()) {
        let (name, header) = (column.header.quoted(), column.header.as_argument());
        let is_dropped = match column.role {
            Some((Role::Group, Evidence::LooseName)) => {
                warnings.extend((!column.cells.is_empty()).then(|| {
                    format!("{name} is not read; pass --column group={header} to serve just one order of each group, or --column ignore={header}")
                }));
                true
            }
            Some((Role::Priority, _)) => !allow_unserved,
            Some((Role::ServiceTime | Role::SetupTime, Evidence::Hint)) => {
                !column.cells.mostly(|cell| Quantity::duration(cell).is_some() || is_number(cell))
            }
            Some((Role::Release, Evidence::Hint)) => !column.cells.mostly(super::windows::is_time),
            Some((Role::Prize | Role::LateCost | Role::Capacity | Role::MaxDuration, Evidence::Hint)) => {
                !column.cells.mostly(|cell| cell.contains(|c: char| c.is_ascii_digit()))
            }
            _ => false,
        };
        column.role.take_if(|_| is_dropped);
    }
}

/// Reads the columns that need no fleet.
pub(super) fn read(table: &mut Table, kinds: &[Kind], measures: &mut Measures<'_>, data: &mut Dataset) -> Result<()> {
    let has_flag = data.has_array(&[Array::ServiceTime]);
    let service = table.one(Role::ServiceTime)?.filter(|_| !has_flag);
    let columns = [
        (Array::ServiceTime, service, "service time"),
        (Array::SetupTime, table.filled(Role::SetupTime)?, "set-up time"),
    ];
    for (array, column, what) in columns {
        let Some(column) = column else { continue };
        let times = measures.durations(table, column, what)?.into_iter().enumerate();
        times.filter(|(_, time)| *time > 0.0).for_each(|(row, time)| data.set_value(array, 0, row, time));
    }
    let is_spent_at = |node: usize| {
        (!has_flag && data.value(Array::ServiceTime, 0, node) > 0.0) || data.value(Array::SetupTime, 0, node) > 0.0
    };
    if let Some(&depot) = data.depots.iter().find(|&&depot| is_spent_at(depot)) {
        data.warnings.push(format!(
            "the time spent at depot {} is not planned; to allow for loading, start the shifts later, or give the fleet a reload_time",
            data.ids.get(depot)
        ));
    }
    if let Some(column) = table.filled(Role::Prize)? {
        for row in 0..table.rows() {
            table.number(column, row, Range::Amount)?.inspect(|&prize| data.set_value(Array::Prize, 0, row, prize));
        }
        table.record(column, "cost of leaving the order out");
    }
    if let Some(column) = table.filled(Role::LateCost)? {
        let per_time = rate(table, column, "cost of lateness", measures);
        for row in 0..table.rows() {
            table
                .number(column, row, Range::Amount)?
                .inspect(|cost| data.set_value(Array::LatenessCost, 0, row, cost * per_time));
        }
    }
    if let Some(column) = table.filled(Role::Group)? {
        let mut groups = HashMap::new();
        for (row, cell) in table.columns[column].cells.filled() {
            let next = groups.len() as u32;
            data.set_value(Array::Group, 0, row, (*groups.entry(cell).or_insert(next)).into());
        }
        table.record(column, "group, of which one is served");
    }
    read_priorities(table, data)?;
    read_shipments(table, kinds, data)
}

/// What a cost for each unit of time is multiplied by, to be for the problem's unit.
pub(super) fn rate(table: &mut Table, column: usize, what: &str, measures: &mut Measures<'_>) -> f64 {
    let header = table.header(column);
    let unit = header.unit.and_then(Unit::time).or(header.has("hourly hour").then_some(TimeUnit::Hour));
    if unit.is_none() {
        measures.note_bare(|| header.quoted());
    }
    table.record(column, unit.or(measures.time).map_or(what.into(), |unit| format!("{what} per {}", unit.symbol())));
    1.0 / measures.time_in(1.0, unit)
}

fn read_priorities(table: &mut Table, data: &mut Dataset) -> Result<()> {
    let rank = table.filled(Role::Rank)?;
    let Some(column) = rank.or(table.filled(Role::Priority)?) else { return Ok(()) };
    // Each word counts for more than a few orders of the word below.
    let words = [
        ("low lowest no false", 0),
        ("normal medium standard regular", 1),
        ("high yes true important", 10),
        ("urgent critical highest top", 100),
    ];
    let (mut values, mut has_words) = (Vec::new(), false);
    for (row, cell) in table.columns[column].cells.filled() {
        let word = words.iter().find(|(names, _)| rank.is_none() && lists(names, &plain(cell))).map(|word| word.1);
        let number = cell.trim_end_matches(".0").parse::<u32>().ok().filter(|&number| number <= 1_000_000);
        has_words |= word.is_some();
        values.push((
            row,
            word.or(number).ok_or_else(|| {
                table.fault(column, row, "a whole number up to a million, or low, normal, high or urgent")
            })?,
        ));
    }
    let (least, most) =
        values.iter().fold((u32::MAX, 0), |(least, most), &(_, value)| (least.min(value), most.max(value)));
    (0..table.rows()).filter(|_| has_words).for_each(|row| data.set_value(Array::Priority, 0, row, 1.0));
    values.iter().for_each(|&(row, value)| {
        data.set_value(Array::Priority, 0, row, (if rank.is_some() { most + 1 - value } else { value }).into())
    });
    if !has_words && !table.columns[column].is_flagged() && least == 1 && (2..=5).contains(&most) {
        let header = table.header(column).as_argument();
        data.warnings.push(format!("the priority {most} is served before 1; --column priority={header} confirms it, and --column rank={header} puts 1 first"));
    }
    table.record(column, if rank.is_some() { "priority, lowest first" } else { "priority, highest first" });
    Ok(())
}

/// A pickup and a delivery with one label are a shipment. A label that no pickup has is a mere reference.
fn read_shipments(table: &mut Table, kinds: &[Kind], data: &mut Dataset) -> Result<()> {
    let Some(column) = table.filled(Role::Shipment)? else { return Ok(()) };
    let mut halves = HashMap::<_, Vec<_>>::new();
    table.columns[column].cells.filled().for_each(|(row, cell)| halves.entry(cell).or_default().push(row));
    let (is_flagged, mut count) = (table.columns[column].is_flagged(), 0);
    for (row, cell) in table.columns[column].cells.filled() {
        let rows = &halves[cell];
        let (from, to) = match rows[..] {
            _ if rows[0] != row => continue,
            [a, b] if [kinds[a], kinds[b]] == [Kind::Pickup, Kind::Delivery] => (a, b),
            [a, b] if [kinds[a], kinds[b]] == [Kind::Delivery, Kind::Pickup] => (b, a),
            _ if !is_flagged
                && rows.iter().all(|&other| (kinds[other] == Kind::Pickup) == (kinds[row] == Kind::Pickup)) =>
            {
                continue;
            }
            _ => fail!(
                table.lines[row],
                "the shipment {} must have one row of the type pickup and one delivery; if these are no shipments, pass --column ignore={}",
                quoted(cell),
                table.header(column).as_argument()
            ),
        };
        let load = |array, node| (0..data.load_dimensions()).map(|at| data.value(array, at, node)).collect::<Vec<_>>();
        let (goods, wanted) = (load(Array::Pickup, from), load(Array::Demand, to));
        let is_empty = |load: &[f64]| load.iter().all(|&amount| amount == 0.0);
        if goods != wanted && !is_empty(&goods) && !is_empty(&wanted) {
            fail!(
                table.lines[to],
                "the shipment {} delivers another load than it picks up on line {}",
                quoted(cell),
                table.lines[from]
            );
        }
        let load = if is_empty(&goods) { wanted } else { goods };
        for (dimension, amount) in load.into_iter().enumerate() {
            data.set_value(Array::Pickup, dimension, from, amount);
            data.set_value(Array::Demand, dimension, to, amount);
        }
        data.extend_array(Array::Shipments, [from as f64, to as f64]);
        data.blank_demands.retain(|blank| blank.0 != from && blank.0 != to);
        // One row that was split gives its prize and priority once.
        if table.lines[from] == table.lines[to] {
            for array in [Array::Prize, Array::Priority] {
                if data.has_array(&[array]) && data.value(array, 0, to).is_finite() {
                    data.set_value(array, 0, to, 0.0);
                }
            }
        }
        count += 1;
    }
    if count > 0 {
        table.record(column, "shipment");
    }
    Ok(())
}

/// Reads the columns that say which vehicles may serve an order.
pub(super) fn read_vehicles(table: &mut Table, roster: Option<&Roster>, data: &mut Dataset) -> Result<()> {
    for role in [Role::Skills, Role::AllowedVehicles, Role::Vehicle] {
        let Some(column) = table.filled(role)? else { continue };
        let (cells, header) = (&table.columns[column].cells, table.header(column).as_argument());
        let is_sure = table.columns[column].is_sure();
        let mut filled = cells.filled().filter(|(_, cell)| !is_open(cell)).peekable();
        let Some(roster) = roster else {
            if let Some((row, _)) = filled.peek().filter(|_| is_sure) {
                fail!(
                    table.lines[*row],
                    "{} asks for certain vehicles, but there is no fleet; pass --fleet FILE, or --column ignore={header}",
                    table.header(column).quoted()
                );
            }
            continue;
        };
        if role == Role::Vehicle && !is_sure {
            if !cells.mostly(|cell| roster.vehicle(cell, &data.labels).is_some()) {
                continue;
            }
            data.warnings.push(format!("orders are kept on the vehicles in {}; --column vehicle={header} confirms it, and --column ignore={header} frees them", table.header(column).quoted()));
        }
        for (row, cell) in filled {
            let unknown = || table.fault(column, row, "the id or the type of a vehicle in the fleet");
            match role {
                Role::Skills => skills(cell, &mut data.labels)
                    .into_iter()
                    .for_each(|skill| data.extend_array(Array::ClientSkills, [row as f64, skill.into()])),
                Role::Vehicle => {
                    let (kind, number) = roster.vehicle(cell, &data.labels).ok_or_else(unknown)?;
                    data.extend_array(Array::Pins, [row as f64, kind.into(), number.into()]);
                }
                _ => {
                    let each = || {
                        items(cell)
                            .map(|name| roster.types(name))
                            .collect::<Option<Vec<_>>>()
                            .map(|types| types.concat())
                    };
                    for kind in roster.types(cell).map(<[u32]>::to_vec).or_else(each).ok_or_else(unknown)? {
                        data.extend_array(Array::AllowedTypes, [row as f64, kind.into()]);
                    }
                }
            }
        }
        table.record(
            column,
            match role {
                Role::Skills => "skills",
                Role::Vehicle => "the one vehicle",
                _ => "allowed vehicles",
            },
        );
    }
    Ok(())
}
