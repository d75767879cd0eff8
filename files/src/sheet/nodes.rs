//! The rows of a table of orders as nodes: their ids, their kinds and their coordinates.

use std::hash::{BuildHasher, RandomState};

use super::header::{lists, plain};
use super::roles::{Evidence, Role};
use super::table::Table;
use crate::dataset::Dataset;
use crate::error::{Result, fail, quoted};
use crate::ids::Ids;
use crate::matrix::Labelled;
use crate::number::Range;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Kind {
    Delivery,
    Pickup,
    Depot,
}

/// Refuses a blank or repeated id.
pub(super) fn id_fault<'a>(id: impl Fn(usize) -> &'a str, lines: &[usize]) -> Result<()> {
    // Sorted hashes show that all differ, in a fraction of the time and memory of a set.
    let (state, mut hashes) = (RandomState::new(), Vec::new());
    hashes.try_reserve_exact(lines.len())?;
    hashes.extend((0..lines.len()).map(&id).filter(|id| !id.is_empty()).map(|id| state.hash_one(id)));
    hashes.sort_unstable();
    if hashes.len() == lines.len() && hashes.windows(2).all(|pair| pair[0] != pair[1]) {
        return Ok(());
    }
    let mut seen = std::collections::HashMap::new();
    for (row, &line) in lines.iter().enumerate() {
        if id(row).is_empty() {
            fail!(line, "the id is missing");
        } else if let Some(first) = seen.insert(id(row), line) {
            fail!(line, "the id {} is repeated; it is on line {first} too", quoted(id(row)));
        }
    }
    Ok(())
}

pub(super) fn refuse_totals(table: &Table) -> Result<()> {
    let totals = ["total", "totals", "grand total", "subtotal", "sum", "summe", "gesamt"];
    let is_total = |cell: &str| {
        matches!(cell.as_bytes()[0] | 0x20, b't' | b'g' | b's')
            && totals.iter().any(|total| cell.trim_end_matches(':').eq_ignore_ascii_case(total))
    };
    for column in table.all(Role::Id).into_iter().take(1).filter(|&column| column > 0).chain([0]) {
        if let Some((row, _)) = table.columns[column].cells.filled().find(|(_, cell)| is_total(cell)) {
            fail!(table.lines[row], "this row looks like a total; remove it, or rename it if it is not one");
        }
    }
    Ok(())
}

/// The column whose cells are a matrix's labels, if the ids are not.
pub(super) fn find_location(table: &Table, labelled: Option<&Labelled<'_>>) -> Result<Option<usize>> {
    let (named, Some(labelled)) = (table.one(Role::Location)?, labelled) else { return table.one(Role::Location) };
    let matches = |&column: &usize| (0..table.rows()).all(|row| labelled.find(table.cell(column, row)).is_some());
    // Any column of small numbers may match labels that merely count.
    let is_keyed =
        |column: usize| table.header(column).has("id no nr number code key index location store site address");
    let others = table.indices(|column| column.role.is_none_or(|own| matches!(own.0, Role::Name | Role::Address)));
    let ids = table.all(Role::Id).into_iter().enumerate();
    let ids = ids
        .filter(|&(rank, column)| !labelled.merely_counts || rank == 0 || is_keyed(column))
        .map(|(_, column)| column);
    let mut candidates = ids.chain(others.into_iter().filter(|&column| !labelled.merely_counts || is_keyed(column)));
    Ok(named.or_else(|| candidates.find(matches)))
}

/// Reads the ids, and tells from which column.
///
/// Plans that were stored name their orders by these ids, so a column that is merely hinted at, such as "Order No",
/// is taken only if `is_rich`: version 0.1 could not read such a table.
pub(super) fn read_ids(
    table: &mut Table,
    location: Option<usize>,
    is_rich: bool,
    data: &mut Dataset,
) -> Result<Option<usize>> {
    let fault = |column: usize| id_fault(|row| table.cell(column, row), &table.lines);
    let best = table.one(Role::Id)?;
    let with = |evidence| table.indices(|column| column.role == Some((Role::Id, evidence)));
    let chosen = match best {
        Some(column) if table.columns[column].is_sure() => match fault(column) {
            Ok(()) => Some(column),
            // Orders that share a customer's id have their own too, or need none.
            Err(error) if table.columns[column].role == Some((Role::Id, Evidence::OtherName)) => {
                let own = table
                    .all(Role::Id)
                    .into_iter()
                    .find(|&other| other != column && table.header(other).has("order job") && fault(other).is_ok());
                if own.is_none() && location != Some(column) {
                    return Err(error);
                }
                own
            }
            Err(error) => return Err(error),
        },
        _ => {
            let mut candidates = with(Evidence::LooseName);
            if is_rich {
                candidates.extend(with(Evidence::Hint));
                candidates.sort_by_key(|&column| table.header(column).has("name customer client"));
            } else {
                candidates.truncate(1);
            }
            candidates.into_iter().chain(location).find(|&column| fault(column).is_ok())
        }
    };
    data.ids = match chosen {
        Some(column) => Ids::Text((0..table.rows()).map(|row| table.cell(column, row).into()).collect()),
        None => Ids::counted(table.rows()),
    };
    match (chosen, best) {
        (Some(column), _) => table.record(column, "id"),
        (None, Some(column)) if fault(column).is_err() => {
            let name = table.header(column).quoted();
            data.notes.push(format!("the column {name} has blanks or repeats, so the rows are numbered from 1"));
        }
        (None, Some(column)) => {
            let header = table.header(column).as_argument();
            data.notes.push(format!("the rows are numbered from 1; --column id={header} names them"));
        }
        (None, None) => {}
    }
    Ok(chosen)
}

/// What a cell of the type column says, if it is a usual word, and whether it surely does.
fn kind_of(cell: &str) -> Option<(Kind, bool)> {
    let name = plain(cell);
    let names = |word| name.starts_with(word) || name.ends_with(word);
    match name.as_str() {
        "" | "client" | "customer" | "stop" | "delivery" | "deliver" | "drop" | "dropoff" | "order" => {
            Some((Kind::Delivery, true))
        }
        "hub" | "dc" | "distributioncenter" | "distributioncentre" => Some((Kind::Depot, true)),
        _ if name.starts_with("no") => None,
        _ if ["depot", "dépôt", "warehouse"].into_iter().any(names) => Some((Kind::Depot, true)),
        _ if lists("pickup backhaul collection collect abholung", &name) => Some((Kind::Pickup, true)),
        _ if ["pickup", "collection", "return", "returns", "retour"].into_iter().any(names) => {
            Some((Kind::Pickup, false))
        }
        _ => None,
    }
}

/// Each row's kind, and whether the type column says more than that.
pub(super) fn read_kinds(table: &mut Table, data: &mut Dataset) -> Result<(Vec<Kind>, bool)> {
    let mut kinds = vec![Kind::Delivery; table.rows()];
    let (mut others, mut doubtful) = (Vec::new(), Vec::new());
    let column = table.one(Role::Type)?;
    if let Some(column) = column {
        let mut last = ("", Some((Kind::Delivery, true)));
        for (row, cell) in table.columns[column].cells.filled() {
            if cell != last.0 {
                // Under a header such as "Order type", "Warehouse sale" is no depot.
                let is_hint = table.columns[column].role == Some((Role::Type, Evidence::Hint));
                last = (cell, kind_of(cell).filter(|kind| kind.0 != Kind::Depot || !is_hint || plain(cell) == "depot"));
                let list = if last.1.is_none() { &mut others } else { &mut doubtful };
                if last.1.is_none_or(|kind| !kind.1) && list.len() < 8 && !list.contains(&quoted(cell)) {
                    list.push(quoted(cell));
                }
            }
            kinds[row] = last.1.map_or(Kind::Delivery, |kind| kind.0);
        }
        if !others.is_empty() {
            data.notes.push(format!("types that are read as clients, not depots: {}", others.join(", ")));
        }
        if !doubtful.is_empty() && !table.columns[column].is_flagged() {
            data.warnings.push(format!(
                "rows of the type {} are read as pickups; --column type={} confirms it, and the type \"delivery\" says otherwise",
                doubtful.join(", "),
                table.header(column).as_argument()
            ));
        }
        table.record(column, "type");
    }
    if let Some(column) = table.one(Role::IsDepot)? {
        for (row, cell) in table.columns[column].cells.filled() {
            match cell.to_lowercase().as_str() {
                "1" | "1.0" | "true" | "yes" | "y" | "x" | "depot" => kinds[row] = Kind::Depot,
                "0" | "0.0" | "false" | "no" | "n" => {}
                _ => fail!(
                    table.lines[row],
                    "the depot column holds {}; it must be yes or no. To tie orders to depots, give the fleet and a \
                     column allowed_vehicles; to plan without it, pass --column ignore={}",
                    quoted(cell),
                    table.header(column).as_argument()
                ),
            }
        }
        table.record(column, "depots");
    }
    Ok((kinds, !others.is_empty()))
}

/// A parsed coordinate.
#[inline]
pub(super) fn coordinate(table: &Table, column: usize, row: usize) -> Result<f64> {
    let most = match table.columns[column].role {
        Some((Role::Latitude | Role::StartAxis(0) | Role::EndAxis(0), _)) => Some(90.0),
        Some((Role::Longitude | Role::StartAxis(1) | Role::EndAxis(1), _)) => Some(360.0),
        _ => None,
    };
    let value = table.value(column, row);
    match most {
        Some(most) if value.abs() <= most => Ok(value + 0.0),
        Some(most) if !table.cell(column, row).is_empty() => {
            Err(table.fault(column, row, &format!("degrees from -{most} to {most}")))
        }
        _ => match table.number(column, row, Range::Coordinate)? {
            Some(value) => Ok(value),
            None => fail!(table.lines[row], "{} is missing", table.header(column).quoted()),
        },
    }
}

pub(super) fn read_coordinates(table: &mut Table, axes: &[usize], data: &mut Dataset) -> Result<()> {
    data.coords.try_reserve_exact(table.rows() * axes.len())?;
    for row in 0..table.rows() {
        for &column in axes {
            data.coords.push(coordinate(table, column, row)?);
        }
    }
    for (axis, &column) in axes.iter().enumerate() {
        let name = if data.on_earth { ["latitude", "longitude"].get(axis) } else { ["x", "y", "z"].get(axis) };
        table.record(column, *name.unwrap_or(&"coordinate"));
    }
    if axes.len() == 1 {
        data.notes.push("there is no column y, so the nodes lie on a line".into());
    }
    Ok(())
}
