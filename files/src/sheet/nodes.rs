//! The rows of a table as nodes: their kinds, their ids and their coordinates.

use std::collections::HashMap;

use super::doubts::Reading;
use super::header::lists;
use super::roles::Role;
use super::table::{Column, Table};
use super::unique::id_fault;
use super::words::{self, DEPOTS, Kind, id_rank};
use crate::error::Result;
use crate::matrix::Labelled;
use crate::number;
use crate::sort::Sort;
use tourcut::limits;

/// What the columns `type` and `is_depot` say of each row.
pub(super) fn kinds(table: &Table) -> Result<Vec<Kind>> {
    let (mut kinds, mut known, mut last) = (vec![Kind::Delivery; table.rows()], HashMap::new(), ("", Kind::Delivery));
    for (_, row, cell) in table.stated(Role::Type) {
        if cell != last.0 {
            last = (cell, *known.entry(cell).or_insert_with(|| words::kind(cell).unwrap_or(Kind::Delivery)));
        }
        kinds[row] = last.1;
    }
    for (column, row, cell) in table.stated(Role::IsDepot) {
        let is_depot = words::yes_or_no(cell).or(cell.eq_ignore_ascii_case("depot").then_some(true));
        if is_depot.ok_or_else(|| table.fault(column, row, "yes or no"))? {
            kinds[row] = Kind::Depot;
        }
    }
    Ok(kinds)
}

/// Makes pickups of the rows that may be, which is refused until the user has named their column.
pub(super) fn settle_pickups(table: &Table, kinds: &mut [Kind], reading: &mut Reading<'_>) {
    let doubtful = kinds.iter().position(|&kind| kind == Kind::MaybePickup).zip(table.one(Role::Type));
    if let Some((row, column)) = doubtful.filter(|&(_, column)| !table.columns[column].is_named) {
        let cause = format!("{} may be a pickup, as is suggested; if not, write delivery", table.shown(column, row));
        reading.doubts.add(cause, [table.setting("type", column)]);
    }
    kinds.iter_mut().filter(|kind| **kind == Kind::MaybePickup).for_each(|kind| *kind = Kind::Pickup);
}

/// The column whose cells are a matrix's labels.
pub(super) fn find_location(table: &Table, labelled: &Labelled<'_>) -> Option<usize> {
    let matches = |&column: &usize| (0..table.rows()).all(|row| labelled.find(table.cell(column, row)).is_some());
    // Any column of small numbers may match labels that merely count.
    let is_keyed =
        |column: &Column| column.header.has("id no nr number code key index location node store site address");
    let mut candidates = table.indices(|column| {
        let is_id = column.role == Some(Role::Id) || id_rank(&column.header).is_some_and(|rank| rank < 4);
        matches!(column.role, None | Some(Role::Id | Role::Name | Role::Address))
            && (!labelled.merely_counts || is_id || is_keyed(column))
    });
    candidates.order_by_key(|&column| {
        (table.columns[column].role != Some(Role::Id), id_rank(table.header(column)).unwrap_or(9))
    });
    candidates.into_iter().find(matches)
}

/// A row's id. A depot needs none, as it has no order number.
pub(super) fn id<'a>(table: &'a Table, column: usize, row: usize, kinds: &[Kind]) -> &'a str {
    match table.cell(column, row) {
        "" if matches!(kinds[row], Kind::Depot | Kind::Warehouse) => "depot",
        cell => cell,
    }
}

/// Gives the role `id` to the likeliest column whose cells all differ. Without one, the rows are numbered.
pub(super) fn choose_id(table: &mut Table, kinds: &[Kind], location: Option<usize>, reading: &mut Reading<'_>) {
    let is_split = table.columns.iter().any(|column| column.half.is_some());
    let are_depots = kinds.iter().all(|&kind| kind == Kind::Depot);
    let rank = |column: &Column| match column.role {
        _ if column.cells.is_empty() || column.half.is_some() => None,
        Some(Role::Id) => Some(0),
        Some(Role::Shipment) if is_split => Some(2),
        None if are_depots && column.header.has(DEPOTS) => Some(1),
        None => id_rank(&column.header),
        Some(_) => None,
    };
    let mut ranked: Vec<_> =
        (0..table.columns.len()).filter_map(|column| Some((rank(&table.columns[column])?, column))).collect();
    ranked.extend(location.map(|column| (5, column)));
    ranked.order();
    let fault = |column: usize| id_fault(&|row| id(table, column, row, kinds), &table.lines).err();
    let mut chosen = None;
    for (at, &(rank, column)) in ranked.iter().enumerate() {
        let Some(error) = fault(column) else {
            chosen = Some(column);
            break;
        };
        // Orders share names and references, and a customer's id if they have their own too.
        let has_own = || ranked[at + 1..].iter().any(|&(rank, other)| rank <= 2 && fault(other).is_none());
        if rank < 3 && !(rank == 1 && (location == Some(column) || has_own())) {
            let place = table.origin.at(error.line.unwrap_or(0));
            let cause =
                format!("{place}: {}; mend {}, or else it is suggested as a label", error.text, table.named(column));
            let is_pairs = kinds.contains(&Kind::Pickup) && !is_split && table.one(Role::Shipment).is_none();
            reading.doubts.add(cause, [table.setting("ignore", column)]);
            if is_pairs {
                reading.doubts.or(
                    "If it pairs pickups with their deliveries",
                    "column",
                    table.setting("shipment", column).1,
                );
            }
        }
    }
    for (index, column) in table.columns.iter_mut().enumerate() {
        match column.role {
            _ if Some(index) == chosen => column.role = Some(Role::Id),
            Some(Role::Id) => column.role = Some(Role::Ignore),
            Some(Role::Shipment) if is_split => column.role = Some(Role::Ignore),
            _ => {}
        }
    }
}

/// Of several kinds of coordinates, keeps degrees in two columns, or else x and y. Past z come w, v and u.
pub(super) fn prefer_places(table: &mut Table) {
    let find = |test: fn(Role) -> bool| -> Vec<_> {
        let places = table.columns.iter().filter(|column| column.role.is_some_and(test) && !column.cells.is_empty());
        places.map(|column| column.half).collect()
    };
    let named_pairs = table.columns.iter().any(|column| column.role == Some(Role::LatLon) && column.is_named);
    let (degrees, axes) = (find(|role| role.degrees().is_some()), find(|role| matches!(role, Role::Axis(_))));
    for column in table.columns.iter_mut().filter(|column| !column.is_named) {
        let is_second = match column.role {
            Some(Role::Latitude | Role::Longitude) => named_pairs,
            Some(Role::Axis(_)) => degrees.contains(&column.half) || named_pairs,
            Some(Role::LatLon) => degrees.contains(&column.half) || axes.contains(&column.half),
            _ => false,
        };
        match column.role {
            Some(Role::NumberedAxis(_)) if !degrees.is_empty() || (1..3).contains(&axes.len()) => column.role = None,
            _ if is_second => column.role = Some(Role::Ignore),
            _ => {}
        }
    }
    for (axis, letter) in [(3, "w"), (4, "v"), (5, "u")] {
        let follows = table.one(Role::Axis(axis - 1)).is_some();
        let column =
            table.columns.iter_mut().find(|column| follows && column.role.is_none() && column.header.name == letter);
        column.into_iter().for_each(|column| column.role = Some(Role::Axis(axis)));
    }
}

/// Makes two columns of each that holds both degrees.
pub(super) fn split_degrees(table: &mut Table) -> Result<()> {
    while let Some(source) = table.one(Role::LatLon) {
        let whole = &table.columns[source];
        let mut roles = [Role::Latitude, Role::Longitude];
        if whole
            .header
            .words
            .iter()
            .find(|word| lists("lat latitude lon lng long longitude lonlat lnglat", word))
            .is_some_and(|word| !word.starts_with("la"))
        {
            roles.reverse();
        }
        let mut parts =
            roles.map(|role| Column { role: Some(role), half: whole.half, ..Column::new(&whole.header.text) });
        for (row, cell) in whole.cells.filled() {
            let both =
                words::degrees(cell).ok_or_else(|| table.fault(source, row, "two degrees, such as 52.09, 5.12"))?;
            parts.iter_mut().zip(both).try_for_each(|(part, cell)| part.cells.set(row, cell, true))?;
        }
        table.columns.splice(source..=source, parts);
    }
    Ok(())
}

/// The columns of the coordinates, and whether they are a latitude and a longitude.
pub(super) fn axes(table: &Table) -> Result<(Vec<usize>, bool)> {
    let lacks = |has: &str, lacking: &str| {
        let text = format!("there is a column for {has}, but none named {lacking}; --column {lacking}=HEADER names it");
        Err(table.refusal(None, text))
    };
    match (table.one(Role::Latitude), table.one(Role::Longitude)) {
        (Some(latitude), Some(longitude)) => return Ok((vec![latitude, longitude], true)),
        (Some(_), None) => return lacks("the latitude", "lon"),
        (None, Some(_)) => return lacks("the longitude", "lat"),
        (None, None) => {}
    }
    let mut axes: Vec<_> = (0..).map_while(|axis| table.one(Role::Axis(axis))).collect();
    if let Some(axis) = (axes.len()..3).find(|&axis| table.one(Role::Axis(axis)).is_some()) {
        return lacks(["x", "y", "z"][axis], ["x", "y"][axes.len()]);
    }
    // An axis such as x4 has a number, which may count from 0 or 1.
    let number = |column: usize| match table.columns[column].role {
        Some(Role::NumberedAxis(number)) => Some((number, column)),
        _ => None,
    };
    let mut numbered: Vec<_> = (0..table.columns.len()).filter_map(number).collect();
    numbered.order();
    let base = numbered.first().map_or(0, |&(number, _)| usize::from(number != axes.len()));
    for (number, column) in numbered {
        if number != axes.len() + base {
            let text = format!("{} is out of sequence; name the coordinates x1, x2, x3 and so on", table.named(column));
            return Err(table.refusal(None, text));
        }
        axes.push(column);
    }
    number::at_most(axes.len() as u64, limits::DIMENSIONS, "dimensions", table.header_line)?;
    Ok((axes, false))
}

/// Appends each row's coordinates.
pub(super) fn read_coordinates(table: &Table, axes: &[usize], coords: &mut Vec<f64>) -> Result<()> {
    coords.try_reserve_exact(table.rows() * axes.len())?;
    for row in 0..table.rows() {
        for &column in axes {
            coords.push(table.coordinate(column, row)?);
        }
    }
    Ok(())
}
