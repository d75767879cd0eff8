//! How the files were read, for the user to check; and the columns that go on into the results.

use super::measures::Measures;
use super::roles::Role;
use super::table::{Column, Table};
use crate::context::{Carried, CarriedKind};
use crate::dataset::Dataset;
use crate::error::{Printable, quoted};
use crate::number::Rounded;
use tourcut::{Array, VehicleType};

/// Lists go on no further than this.
const LISTED: usize = 8;

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

fn listed(items: impl ExactSizeIterator<Item = String>, between: &str) -> String {
    let more = items.len().checked_sub(LISTED).filter(|&more| more > 0).map(|more| format!("and {more} more"));
    items.take(LISTED).chain(more).collect::<Vec<_>>().join(between)
}

/// Each column's role and unit.
pub(super) fn of_columns(table: &Table, what: &str) -> Vec<String> {
    let read = table
        .columns
        .iter()
        .filter_map(|column| Some(format!("{} as {}", column.header.quoted(), column.reading.as_ref()?)));
    let sheet = table.origin.sheet.as_ref().map(|name| format!(" in the sheet {}", quoted(name))).unwrap_or_default();
    let mut lines = vec![format!("{what}{sheet}: {}", read.take(40).collect::<Vec<_>>().join(", "))];
    let unread = table.indices(|column| column.reading.is_none() && !column.header.text.is_empty());
    if !unread.is_empty() {
        lines.push(format!("columns that don't affect the plan: {}", table.listed(&unread)));
    }
    lines
}

pub(super) fn of_nodes(data: &Dataset, counts_one: bool) -> String {
    let depots = listed(data.depots.iter().map(|&depot| data.ids.get(depot).to_string()), ", ");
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

pub(super) fn of_fleet(measures: &Measures<'_>, data: &Dataset) -> String {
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
    format!("vehicles: {}", listed(types.iter().enumerate().map(describe), "; "))
}

pub(super) fn of_travel(measures: &Measures<'_>, has_speed: bool, data: &Dataset) -> String {
    let unit = measures.distance.map(|unit| format!(" in {}", unit.symbol())).unwrap_or_default();
    let mut text = if data.has_matrix() {
        format!("travel: costs{unit} from the matrix")
    } else {
        format!("travel: straight lines{unit}")
    };
    if !data.durations().is_empty() {
        text += ", with a matrix of times";
    } else if has_speed {
        text += &format!(", at a speed of {}", measures.show_speed(data.rules.speed));
    }
    text + &data.sheet.time_unit.map_or(String::new(), |unit| format!("; times are in {}", unit.symbol()))
}

fn kind(column: &Column) -> CarriedKind {
    let header = &column.header;
    match column.role.map(|own| own.0) {
        Some(Role::Name) => CarriedKind::Name,
        Some(Role::Address) => CarriedKind::Address,
        Some(Role::Type | Role::Location) => CarriedKind::Other,
        _ if column.reading.is_some() => CarriedKind::Read,
        _ if header.has("email mail phone tel") => CarriedKind::Other,
        _ if header
            .has("address addr street city town postcode zip zipcode postal adresse adres straße strasse plz ort") =>
        {
            CarriedKind::Address
        }
        Some(Role::Id) => CarriedKind::Name,
        _ if header.has("name company recipient kunde") => CarriedKind::Name,
        _ => CarriedKind::Other,
    }
}

/// Takes the text of every column but those that the results have in their own form.
pub(super) fn carry(table: &Table, replaced: &[usize]) -> Carried {
    let mut carried = Carried::default();
    for (index, column) in table.columns.iter().enumerate().filter(|(index, _)| !replaced.contains(index)) {
        if !column.cells.is_empty() {
            let header = if column.header.text.is_empty() {
                format!("column {}", index + 1)
            } else {
                column.header.text.clone()
            };
            carried.columns.push((header, kind(column)));
            carried.cells.push(column.cells.clone());
        }
    }
    carried
}
