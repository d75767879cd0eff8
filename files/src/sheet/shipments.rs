//! Shipments: a pickup and its delivery on two rows with one label, or on one row.

use std::collections::HashMap;

use super::mapping::without_half;
use super::roles::Role;
use super::table::{Column, Table};
use super::words::Kind;
use crate::error::{Result, quoted};
use crate::sort::Sort;

/// The rows of each shipment's pickup and delivery. A table with both on one row is given a row for each.
pub(super) fn pair(table: &mut Table, kinds: &mut Vec<Kind>) -> Result<Vec<[usize; 2]>> {
    if table.columns.iter().any(|column| column.half.is_some()) {
        split_rows(table, kinds)
    } else {
        by_labels(table, kinds)
    }
}

/// A label that no pickup shares with a delivery is a mere reference, unless the user has named the column.
fn by_labels(table: &mut Table, kinds: &[Kind]) -> Result<Vec<[usize; 2]>> {
    let Some(column) = table.one(Role::Shipment) else { return Ok(Vec::new()) };
    let (mut labelled, mut pairs) = (HashMap::<_, Vec<_>>::new(), Vec::new());
    table.columns[column].stated().for_each(|(row, cell)| labelled.entry(cell).or_default().push(row));
    let is_pickup = |row: usize| kinds[row] == Kind::Pickup;
    let is_mixed = |rows: &Vec<usize>| rows.iter().any(|&row| is_pickup(row) != is_pickup(rows[0]));
    let are_shipments = table.columns[column].is_named || labelled.values().any(is_mixed);
    for (row, cell) in table.columns[column].stated().filter(|&(row, cell)| are_shipments && labelled[cell][0] == row) {
        match labelled[cell][..] {
            [a, b] if is_pickup(a) != is_pickup(b) => pairs.push(if is_pickup(a) { [a, b] } else { [b, a] }),
            [only] if !table.columns[column].is_named && !is_pickup(only) => {}
            _ => {
                let text =
                    format!("the shipment {} must have one row of the type pickup and one delivery", quoted(cell));
                return Err(table
                    .refusal(row, text)
                    .remedy("If these are no shipments", [table.setting("ignore", column)]));
            }
        }
    }
    if pairs.is_empty() {
        table.columns[column].role = None;
    }
    Ok(pairs)
}

/// A row with just one place stays one pickup, or one delivery.
fn split_rows(table: &mut Table, kinds: &mut Vec<Kind>) -> Result<Vec<[usize; 2]>> {
    let (mut merged, old) = (merge_columns(table), std::mem::take(kinds));
    let places = [true, false].map(|is_pickups| {
        table.indices(|column| column.role.is_some_and(Role::is_place) && (column.half == Some(0)) == is_pickups)
    });
    let (mut lines, mut pairs) = (Vec::new(), Vec::new());
    for (row, kind) in old.into_iter().enumerate() {
        let [has_pickup, has_delivery] =
            [0, 1].map(|half| places[half].iter().any(|&column| !table.cell(column, row).is_empty()));
        let is_pair = has_pickup && has_delivery;
        pairs.extend(is_pair.then_some([lines.len(), lines.len() + 1]));
        for half in (0..2).filter(|&half| [has_pickup, has_delivery || !has_pickup][half]) {
            for (column, sources) in &mut merged {
                let Some(source) = sources[half].map(|source| &table.columns[source]) else { continue };
                let cell = source.cells.get(row);
                // The prize and the priority are the whole shipment's, and those of its halves add up.
                let is_once = is_pair && half == 1 && source.half.is_none() && !cell.is_empty();
                match column.role {
                    Some(Role::Id) if is_pair => {
                        column.cells.set(lines.len(), &format!("{cell} {}", ["pickup", "delivery"][half]), false)?;
                    }
                    Some(Role::Prize) if is_once => column.cells.set(lines.len(), "0", true)?,
                    Some(Role::SameVehicle | Role::InOrder | Role::ComesAfter | Role::Group) if is_once => {}
                    _ => column.cells.set(lines.len(), cell, source.cells.is_exact(row))?,
                }
            }
            let is_kept = !is_pair && (half == 1 || matches!(kind, Kind::Depot | Kind::Warehouse));
            kinds.push(if is_kept { kind } else { [Kind::Pickup, Kind::Delivery][half] });
            lines.push(table.lines[row]);
        }
    }
    (table.columns, table.lines) = (merged.into_iter().map(|(column, _)| column).collect(), lines);
    Ok(pairs)
}

/// Each new column, with no cells yet, and the old one that fills it for each half.
fn merge_columns(table: &Table) -> Vec<(Column, [Option<usize>; 2])> {
    let mut merged: Vec<(Column, [Option<usize>; 2])> = Vec::new();
    let mut order: Vec<_> = (0..table.columns.len()).collect();
    order.order_by_key(|&index| table.columns[index].half.is_none());
    for index in order {
        let old = &table.columns[index];
        let header = if old.half.is_some() { without_half(&old.header) } else { old.header.clone() };
        let is_twin = |(other, sources): &(Column, [Option<usize>; 2])| {
            let by_role = old.role.is_some_and(|role| !role.is_label() && !matches!(role, Role::Demand | Role::Pickup));
            let is_free = old.half.map_or(sources.contains(&None), |half| sources[half].is_none());
            let is_like = other.header.unit == header.unit && (by_role || other.header.name == header.name);
            is_free && other.role == old.role && is_like
        };
        let at = merged.iter().position(is_twin).unwrap_or_else(|| {
            let Column { role, is_named, merged_line, .. } = *old;
            merged.push((Column { header, role, is_named, merged_line, ..Column::default() }, [None; 2]));
            merged.len() - 1
        });
        for (_, source) in
            merged[at].1.iter_mut().enumerate().filter(|(half, _)| old.half.is_none_or(|own| own == *half))
        {
            source.get_or_insert(index);
        }
    }
    merged
}
