//! How the files were read, for the user to check; and the columns that go on into the results.

use super::measures::Measures;
use super::roles::Role;
use super::table::{Column, Table};
use super::words::{self, Kind};
use crate::context::{Carried, CarriedKind};
use crate::dataset::Dataset;
use crate::error::{Printable, Result, listed, quoted};
use crate::number::Rounded;
use crate::options::ReadOptions;
use crate::units::Unit;
use tourcut::{Array, VehicleType};

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// The notes that say how the tables were read; none if there is no sheet among the files.
pub(super) fn of_all(
    nodes: &[&Table],
    fleet: Option<&Table>,
    measures: &Measures,
    options: &ReadOptions,
    data: &Dataset,
) -> Vec<String> {
    let mut lines: Vec<_> =
        data.sheet.is_sheet.then(|| of_nodes(data, data.sheet.loads.is_empty())).into_iter().collect();
    let tables = nodes.iter().copied().zip(["orders", "depots"]).chain(fleet.map(|table| (table, "fleet")));
    lines.extend(tables.flat_map(|(table, what)| of_columns(table, what)));
    if !lines.is_empty() {
        lines.extend([of_fleet(measures, data), of_travel(measures, options, data)]);
    }
    lines
}

/// Each column's role and unit.
fn of_columns(table: &Table, what: &str) -> Vec<String> {
    let is_read = |column: &Column| column.role.is_some_and(|role| !role.is_label());
    let reading = |column: &Column| {
        let role = column.role.filter(|_| is_read(column) && !column.cells.is_empty())?;
        let name = if role == Role::Demand { "load".into() } else { role.name(table.is_fleet).replace('_', " ") };
        let unit = match column.header.unit.filter(|_| role.holds_numbers()) {
            Some(Unit::Time(unit)) if role.is_time_rate() => format!(" per {}", unit.symbol()),
            Some(Unit::Distance(unit)) if role == Role::DistanceCost => format!(" per {}", unit.symbol()),
            Some(Unit::Time(unit)) => format!(" in {}", unit.symbol()),
            Some(Unit::Distance(unit)) if !role.is_duration() => format!(" in {}", unit.symbol()),
            unit => unit.and_then(Unit::load_symbol).map(|unit| format!(" in {unit}")).unwrap_or_default(),
        };
        Some(format!("{} as {name}{unit}", column.header.quoted()))
    };
    let sheet = table.origin.sheet.as_ref().map(|name| format!(" in the sheet {}", quoted(name))).unwrap_or_default();
    let mut lines = vec![format!(
        "{what}{sheet}: {}",
        table.columns.iter().filter_map(reading).take(40).collect::<Vec<_>>().join(", ")
    )];
    let unread = table.indices(|column| !is_read(column) && !column.cells.is_empty());
    lines
        .extend((!unread.is_empty()).then(|| format!("columns that don't affect the plan: {}", table.listed(&unread))));
    lines
}

fn of_nodes(data: &Dataset, counts_one: bool) -> String {
    let depots = listed(data.depots.iter().map(|&depot| data.ids.get(depot).to_string()));
    let pickups = (0..data.ids.len())
        .filter(|&node| (0..data.load_dimensions()).any(|at| data.value(Array::Pickup, at, node) > 0.0))
        .count();
    format!(
        "{}{}, and {}: {depots}{}",
        counted(data.ids.len() - data.depots.len(), "order"),
        if pickups > 0 { format!(", {pickups} with a pickup") } else { String::new() },
        counted(data.depots.len(), "depot"),
        if counts_one { "; each client counts 1" } else { "" }
    )
}

fn of_fleet(measures: &Measures, data: &Dataset) -> String {
    let usual = VehicleType {
        count: data.rules.vehicles.map(|count| count as u32),
        capacity: vec![data.rules.capacity],
        ..VehicleType::default()
    };
    let types = if data.types.is_empty() { std::slice::from_ref(&usual) } else { &data.types };
    let describe = |(at, kind): (usize, &VehicleType)| {
        let count = kind.count.map_or("any number".into(), |count| count.to_string());
        let mut text = match data.labels.types.get(at) {
            Some(names) if (1..4).contains(&names.vehicles.len()) => {
                names.vehicles.iter().map(ToString::to_string).collect::<Vec<_>>().join(" and ")
            }
            Some(names) if !names.name.is_empty() => format!("{count} x {}", Printable(&names.name)),
            _ => count,
        };
        let limit = |(dimension, &capacity): (usize, &f64)| {
            let unit = data.sheet.loads.get(dimension).and_then(|load| {
                load.unit.map(String::from).or((kind.capacity.len() > 1).then(|| Printable(&load.header).to_string()))
            });
            capacity
                .is_finite()
                .then(|| format!("{}{}", Rounded(capacity), unit.map_or(String::new(), |unit| format!(" {unit}"))))
        };
        let limits: Vec<_> = kind.capacity.iter().enumerate().filter_map(limit).collect();
        text += &if limits.is_empty() { ", any load".into() } else { format!(", up to {}", limits.join(" and ")) };
        if let (Some(clock), Some([start, end])) = (data.sheet.clock, kind.shift) {
            text += &if end.is_finite() {
                format!(", {} to {}", clock.show(start), clock.show(end))
            } else {
                format!(", from {}", clock.show(start))
            };
        }
        if let Some(longest) = kind.max_duration.or(Some(data.rules.max_duration)).filter(|time| time.is_finite()) {
            text +=
                format!(", for at most {} {}", Rounded(longest), data.sheet.time_unit.map_or("", |unit| unit.symbol()))
                    .trim_end();
        }
        text + &kind.speed.map_or(String::new(), |speed| format!(", {}", measures.show_speed(speed)))
    };
    format!(
        "vehicles: {}",
        types
            .iter()
            .enumerate()
            .take(8)
            .map(describe)
            .chain((types.len() > 8).then(|| "and more".into()))
            .collect::<Vec<_>>()
            .join("; ")
    )
}

fn of_travel(measures: &Measures, options: &ReadOptions, data: &Dataset) -> String {
    let unit = measures.distance.map(|unit| format!(" in {}", unit.symbol())).unwrap_or_default();
    let mut text = match () {
        () if options.has_server() => format!("travel: by the routing server,{unit}"),
        () if data.has_matrix() => format!("travel: costs{unit} from the matrix"),
        () => format!("travel: straight lines{unit}"),
    };
    if !data.durations().is_empty() {
        text += ", with a matrix of times";
    } else if (options.speed.is_some() || data.rules.speed != 1.0) && !options.has_server() {
        text += &format!(", at a speed of {}", measures.show_speed(data.rules.speed));
    }
    text + &data.sheet.time_unit.map_or(String::new(), |unit| format!("; times are in {}", unit.symbol()))
}

/// What a column is to a reader of the plan. None if the results have it in their own form.
fn kind(column: &Column) -> Option<CarriedKind> {
    let header = &column.header;
    let says_more =
        || column.stated().take(1000).any(|(_, cell)| matches!(words::kind(cell), None | Some(Kind::MaybeDepot)));
    Some(match column.role {
        Some(Role::Id | Role::IsDepot | Role::Demand | Role::Pickup | Role::ServiceTime) => return None,
        Some(role) if role.is_place() || (role == Role::Type && !says_more()) => return None,
        Some(Role::Name) => CarriedKind::Name,
        Some(Role::Address) => CarriedKind::Address,
        Some(Role::Phone) => CarriedKind::Phone,
        Some(Role::Type | Role::Status) => CarriedKind::Other,
        Some(role) if !matches!(role, Role::Ignore | Role::Location) => CarriedKind::Read,
        _ if words::is_phone(header) => CarriedKind::Phone,
        _ if words::is_address(header) => CarriedKind::Address,
        _ if header.has("name company recipient kunde") || words::id_rank(header) == Some(4) => CarriedKind::Name,
        _ => CarriedKind::Other,
    })
}

/// The text of the columns that go on into the results. The depots' table shares the orders' headers.
pub(super) fn carry(tables: &[&Table]) -> Result<Carried> {
    let mut carried = Carried::default();
    for table in tables {
        for column in table.columns.iter().filter(|column| !column.cells.is_empty()) {
            let Some(kind) = kind(column) else { continue };
            if table.first == 0 {
                carried.columns.push((column.header.text.clone(), kind));
                carried.cells.push(column.cells.clone());
                continue;
            }
            let is_twin =
                |at: &usize| carried.columns[*at].0 == column.header.text && carried.cells[*at].rows() <= table.first;
            let at = (0..carried.columns.len()).find(is_twin).unwrap_or_else(|| {
                carried.columns.push((column.header.text.clone(), kind));
                carried.cells.push(Default::default());
                carried.cells.len() - 1
            });
            column.cells.filled().try_for_each(|(row, cell)| carried.cells[at].set(table.first + row, cell, false))?;
        }
    }
    Ok(carried)
}
