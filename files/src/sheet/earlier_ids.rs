//! The ids that releases up to 0.2 gave a table's rows, by which the plans that they stored name them.
//!
//! Those releases preferred a name to an order number. They took an order number only beside windows, a fleet or an
//! added depot, and no column that left the depot's cell blank.

use super::header::{Header, lists};
use super::roles::Role;
use super::table::{Column, Table};
use super::unique::id_fault;
use super::words::id_rank;
use crate::dataset::Dataset;
use crate::ids::{Ids, Naming};
use crate::sort::Sort;

const LOOSE: &str =
    "name node customer client stop location site label orderid code no nr number customername clientname";

/// 0 and 1 were sure to be ids, 2 loosely so, and 3 only hinted at.
fn rank(header: &Header) -> Option<usize> {
    id_rank(header).map(|rank| if rank < 2 { rank } else { 3 - usize::from(lists(LOOSE, &header.name)) })
}

fn is_name(header: &Header) -> bool {
    header.has("name customer client")
}

/// Whether some shipment was on one row, and now has two.
fn is_split(table: &Table) -> bool {
    table.lines.windows(2).any(|pair| pair[0] == pair[1])
}

/// The columns that could be the id, the likeliest first.
fn candidates(table: &Table) -> Vec<usize> {
    let mut columns = table.indices(|column| {
        let is_free = matches!(column.role, None | Some(Role::Id | Role::Ignore | Role::Location));
        rank(&column.header).is_some() && is_free && !column.is_named
    });
    columns.order_by_key(|&column| rank(table.header(column)));
    columns
}

/// A column's cells as ids. The halves of a shipment that was on one row had a word after theirs.
fn cells(table: &Table, column: usize) -> Ids {
    let Column { cells, header, role, .. } = &table.columns[column];
    if *role == Some(Role::Id) || is_name(header) || !is_split(table) {
        return (0..table.rows()).map(|row| cells.get(row)).collect();
    }
    let mut ids = Ids::default();
    for row in 0..table.rows() {
        let cell = cells.get(row);
        let is_twin = |other| table.lines.get(other) == Some(&table.lines[row]) && cells.get(other) == cell;
        let half = [row + 1, row.wrapping_sub(1)].into_iter().position(is_twin);
        ids.push(&[cell, half.map_or("", |half| [" pickup", " delivery"][half])].concat());
    }
    ids
}

/// The columns that may have been the id; None for the rows' numbers.
fn choices(table: &Table, location: Option<usize>, has_more: bool) -> Vec<Option<usize>> {
    let (own, mut columns) = (table.one(Role::Id), candidates(table));
    if own.is_some_and(|own| table.columns[own].is_named) {
        return vec![own];
    }
    let is_split = is_split(table);
    let is_unique = |&column: &usize| {
        if Some(column) == own {
            let has_blanks = (0..table.rows()).any(|row| table.cell(column, row).is_empty());
            return !(has_blanks || (is_split && is_name(table.header(column))));
        }
        let halves = is_split.then(|| cells(table, column));
        id_fault(&|row| halves.as_ref().map_or(table.cell(column, row), |ids| ids.text(row)), &table.lines).is_ok()
    };
    let first = |most: usize| columns.first().copied().filter(|&column| rank(table.header(column)) <= Some(most));
    if let Some(sure) = first(1) {
        columns.retain(|&column| column == sure || table.header(column).has("order job"));
        return vec![columns.into_iter().find(is_unique)];
    }
    let plain = (!has_more && !is_split).then(|| first(2).into_iter().chain(location).find(is_unique));
    columns.order_by_key(|&column| is_name(table.header(column)));
    let mut choices: Vec<_> = plain.into_iter().chain([columns.into_iter().chain(location).find(is_unique)]).collect();
    choices.dedup();
    choices
}

/// The ids of a workbook's sheet of depots.
fn of_depots(table: &Table) -> Vec<String> {
    let named = table.indices(|column| column.header.name == "depot");
    let column = candidates(table).into_iter().chain(named).next();
    let id = |row: usize| match column.map_or("", |column| table.cell(column, row)) {
        "" => format!("depot-{}", row + 1),
        cell => cell.into(),
    };
    (0..table.rows()).map(id).collect()
}

/// Notes each way in which an earlier release may have named the nodes, where that is not today's.
pub(super) fn note(
    table: &Table,
    depots: Option<&Table>,
    location: Option<usize>,
    has_fleet: bool,
    data: &mut Dataset,
) {
    let (own, added) = (table.one(Role::Id), table.rows()..data.ids.len());
    let header = |column: Option<usize>| column.map(|column| table.header(column).text.clone());
    let (first_depot, depots) = depots.map(|depots| (depots.first, of_depots(depots))).unwrap_or_default();
    data.id_header = header(own);
    for column in choices(table, location, has_fleet || !added.is_empty()) {
        if column == own && depots.is_empty() {
            continue;
        }
        let mut ids = column.map_or_else(|| table.row_numbers(), |column| cells(table, column));
        for node in added.clone() {
            let earlier = node.checked_sub(first_depot).and_then(|row| depots.get(row));
            ids.push(earlier.unwrap_or(&data.ids.get(node).text()));
        }
        if ids != data.ids {
            data.earlier_ids.push(Naming { header: header(column), ids });
        }
    }
}
