//! A courier's table, in which one row holds both a pickup and its delivery.

use super::header::{Header, lists};
use super::roles::{self, Evidence, Role};
use super::table::{Column, Table};
use crate::cells::Cells;
use crate::error::Result;

const SIDES: [&str; 2] =
    ["pickup pick collection collect origin sender", "delivery dropoff drop destination dest recipient"];

/// Which half a header belongs to, and its name without that: "pickup_lat" is the first half's "lat".
fn side_of(header: &Header) -> Option<(usize, String)> {
    let [first, rest @ ..] = &header.words[..] else { return None };
    let rest = rest.split_first().filter(|(word, _)| lists("up off", word)).map_or(rest, |(_, rest)| rest);
    let name = rest.join("_");
    // "from_lat" is a place, but "from" alone starts a window.
    let by_direction = ["from", "to"]
        .iter()
        .position(|word| word == first)
        .filter(|_| lists("lat lon lng latitude longitude x y address", &name));
    let side = SIDES.iter().position(|words| lists(words, first)).or(by_direction)?;
    (!name.is_empty()).then_some((side, name))
}

/// Gives each such row a row for each half, if both halves have coordinates. A row with no pickup stays one delivery.
pub(super) fn split_rows(table: &mut Table) -> Result<()> {
    let sides: Vec<_> =
        table.columns.iter().map(|column| side_of(&column.header).filter(|_| !column.is_flagged())).collect();
    let is_place =
        |name: &str| matches!(roles::of_order_column(&Header::new(name)), Some((Role::Latitude | Role::Axis(0), _)));
    let place = |wanted: usize| {
        sides.iter().position(|side| side.as_ref().is_some_and(|(side, name)| *side == wanted && is_place(name)))
    };
    let has_plain_place = (0..sides.len()).any(|at| sides[at].is_none() && is_place(&table.header(at).text));
    let Some(pickup_place) = place(0).filter(|_| place(1).is_some() || has_plain_place) else { return Ok(()) };

    // Each new column, and the old one that fills it for each half.
    let mut merged: Vec<(Column, [Option<usize>; 2])> = Vec::new();
    for (at, side) in sides.iter().enumerate() {
        let mut column = Column::new(side.as_ref().map_or(&table.header(at).text, |side| &side.1));
        column.role = if side.is_some() { roles::of_order_column(&column.header) } else { table.columns[at].role };
        let twin = merged.iter().position(|(other, from)| {
            other.header.is_called(&column.header.text) && (side.is_some() || from.contains(&None))
        });
        let twin = twin.unwrap_or_else(|| {
            merged.push((column, [None; 2]));
            merged.len() - 1
        });
        match side {
            Some((side, _)) => merged[twin].1[*side] = Some(at),
            None => merged[twin].1.iter_mut().for_each(|from| *from = from.or(Some(at))),
        }
    }
    let [mut kind, mut pair] = [Cells::default(), Cells::default()];
    let old_kind = table.all(Role::Type).first().copied();
    let mut lines = Vec::new();
    for row in 0..table.rows() {
        let has_pickup = !table.cell(pickup_place, row).is_empty();
        let has_delivery = place(1).is_none_or(|column| !table.cell(column, row).is_empty()) || !has_pickup;
        for side in (0..2).filter(|&side| [has_pickup, has_delivery][side]) {
            let (at, word, is_half) = (lines.len(), ["pickup", "delivery"][side], has_pickup && has_delivery);
            for (column, from) in &mut merged {
                let Some(from) = from[side].filter(|&from| !table.cell(from, row).is_empty()) else { continue };
                let cell = table.cell(from, row);
                // A window that names no half is the delivery's.
                let is_window = matches!(column.role, Some((Role::Window | Role::WindowStart | Role::WindowEnd, _)));
                if is_half
                    && column.has_role(Role::Id)
                    && sides[from].is_none()
                    && !column.header.has("name customer client")
                {
                    column.cells.set(at, &format!("{cell} {word}"), false)?;
                } else if !(is_half && side == 0 && is_window && sides[from].is_none()) {
                    column.cells.set(at, cell, table.columns[from].cells.is_exact(row))?;
                }
            }
            let own = old_kind.map(|column| table.cell(column, row)).filter(|cell| !is_half && !cell.is_empty());
            kind.set(at, own.unwrap_or(word), false)?;
            pair.set(at, &if is_half { format!("line {}", table.lines[row]) } else { String::new() }, false)?;
            lines.push(table.lines[row]);
        }
    }
    table.columns = merged.into_iter().map(|(column, _)| column).collect();
    for (header, role, cells) in [("half", Role::Type, kind), ("shipment", Role::Shipment, pair)] {
        table.columns.iter_mut().for_each(|column| _ = column.role.take_if(|own| own.0 == role));
        let mut column = Column::new(header);
        (column.role, column.cells) = (Some((role, Evidence::Flag)), cells);
        table.columns.push(column);
    }
    table.lines = lines;
    Ok(())
}
