//! Finding the header of a table of orders, and its coordinates.

use super::header::Header;
use super::numbers::is_number;
use super::records::Record;
use super::roles::{self, Evidence, Role};
use super::table::{Column, Table};
use crate::error::{Result, fail};
use crate::number;
use crate::options::ReadOptions;
use tourcut::limits;

/// How much a row looks like the header of a table of orders; 0 if not at all.
pub(super) fn rate_header(header: &Record, next: &Record, settings: &ReadOptions) -> usize {
    let is_labelled_matrix = header.len() > 2 && !next.cell(0).is_empty() && header.cell(1) == next.cell(0);
    if is_labelled_matrix {
        return 0;
    }
    let role_of = |cell: &str| {
        let header = Header::new(cell);
        let named = settings.columns.iter().find(|named| !named.in_fleet && header.is_called(&named.header));
        let found = named
            .and_then(|named| Some((roles::named(named).ok()?, Evidence::Flag)))
            .or_else(|| roles::of_order_column(&header));
        // A title may have such a word in it too, but then it is alone in its row.
        found.filter(|found| found.1 < Evidence::Hint || header.words.len() < 4).map(|found| found.0)
    };
    let mut roles: Vec<_> =
        header.cells().filter(|cell| !cell.is_empty() && !is_number(cell)).filter_map(role_of).collect();
    roles.sort_unstable();
    roles.dedup();
    let axes = roles
        .iter()
        .filter(|role| matches!(role, Role::Axis(_) | Role::Latitude | Role::Longitude | Role::LatLon))
        .count();
    // A data row may say "depot" and "x" too, but it also has numbers.
    let has_numbers = header.cells().any(is_number);
    let needs_no_axes =
        settings.matrix.is_some() || roles.contains(&Role::Demand) || next.cells().any(|cell| degrees(cell).is_some());
    let is_header = axes > 1 || (!has_numbers && (axes > 0 || needs_no_axes));
    // Beside a matrix, the ids may have any header.
    let is_plausible = settings.matrix.is_some() && header.width() == next.width();
    if is_header { 2 * (roles.len() + 2 * axes) + usize::from(is_plausible) } else { 0 }
}

/// The two numbers of "52.09, 5.12".
fn degrees(cell: &str) -> Option<[&str; 2]> {
    let (latitude, longitude) = cell.trim_matches(['(', ')']).split_once([',', ';', ' '])?;
    let both = [latitude.trim(), longitude.trim()];
    both.iter()
        .all(|part| part.contains('.') && number::parse(part).is_some_and(|value| value.abs() <= 360.0))
        .then_some(both)
}

/// The columns of the coordinates, and whether they are a latitude and a longitude.
pub(super) fn find(table: &mut Table, settings: &ReadOptions) -> Result<(Vec<usize>, bool)> {
    let line = table.header_line;
    let is_axis = |column: &Column| matches!(column.role, Some((Role::Axis(_), _)));
    let has_axes = table.columns.iter().any(is_axis);
    let axes_are_flagged = table.columns.iter().any(|column| is_axis(column) && column.is_flagged());
    for column in
        table.columns.iter_mut().filter(|column| column.has_role(Role::Latitude) || column.has_role(Role::Longitude))
    {
        column
            .role
            .take_if(|own| (own.1 == Evidence::Hint && has_axes) || (own.1 != Evidence::Flag && axes_are_flagged));
    }
    let is_flagged = table.all(Role::LatLon).first().is_some_and(|&column| table.columns[column].is_flagged());
    if is_flagged || (!has_axes && table.all(Role::Latitude).is_empty() && settings.matrix.is_none()) {
        split_pairs(table)?;
    }
    let (axes, on_earth) = match (table.one(Role::Latitude)?, table.one(Role::Longitude)?) {
        (Some(latitude), Some(longitude)) => (vec![latitude, longitude], true),
        (None, None) => (cartesian(table)?, false),
        (Some(_), None) => {
            fail!(line, "there is a column for the latitude, but none named lon; --column lon=HEADER names it")
        }
        (None, Some(_)) => {
            fail!(line, "there is a column for the longitude, but none named lat; --column lat=HEADER names it")
        }
    };
    if on_earth
        && let [first, second, ..] = table.all(Role::Latitude)[..]
        && table.columns[first].role == table.columns[second].role
    {
        fail!(
            line,
            "the columns {} could each be the latitude; pick with --column lat=HEADER and lon=HEADER",
            table.listed(&[first, second])
        );
    }
    for (axis, &column) in axes.iter().enumerate().filter(|_| !on_earth) {
        table.columns[column].role =
            Some((Role::Axis(axis), table.columns[column].role.map_or(Evidence::Hint, |own| own.1)));
    }
    Ok((axes, on_earth))
}

/// Makes two columns of one that holds both degrees.
fn split_pairs(table: &mut Table) -> Result<()> {
    let holds_pairs =
        |column: &Column| !column.has_role(Role::Ignore) && column.cells.mostly(|cell| degrees(cell).is_some());
    let named = table.all(Role::LatLon).into_iter().find(|&column| table.columns[column].is_sure());
    let Some(source) = named.or_else(|| table.indices(holds_pairs).first().copied()) else { return Ok(()) };
    let header = table.header(source).clone();
    let mut roles = [Role::Latitude, Role::Longitude];
    if header.name.starts_with("lon") || header.name.starts_with("lng") {
        roles.reverse();
    }
    let mut parts = roles.map(|role| {
        let mut part = Column::new(&header.text);
        part.role = Some((role, Evidence::Flag));
        part
    });
    for row in 0..table.rows() {
        let both = degrees(table.cell(source, row))
            .ok_or_else(|| table.fault(source, row, "two degrees, such as 52.09, 5.12"))?;
        parts.iter_mut().zip(both).try_for_each(|(part, cell)| part.cells.set(row, cell, true))?;
    }
    table.columns.splice(source..=source, parts);
    Ok(())
}

fn cartesian(table: &Table) -> Result<Vec<usize>> {
    let line = table.header_line;
    // An axis such as x4 has a number, which may count from 0 or 1.
    let of_kind = |numbered: bool| -> Result<Vec<(usize, usize)>> {
        let axis = |(index, column): (usize, &Column)| match column.role {
            Some((Role::Axis(number), evidence)) if (evidence == Evidence::OtherName) == numbered => {
                Some((number, index))
            }
            _ => None,
        };
        let mut found: Vec<_> = table.columns.iter().enumerate().filter_map(axis).collect();
        found.sort_unstable();
        if let Some(pair) = found.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            let [a, b] = [pair[0].1, pair[1].1].map(|column| table.header(column).quoted());
            fail!(line, "the columns {a} and {b} could mean the same; pick one with --column");
        }
        Ok(found)
    };
    let mut axes = Vec::new();
    for (number, column) in of_kind(false)? {
        if number != axes.len() {
            fail!(line, "there is a column for {}, but none named {}", ["x", "y", "z"][number], ["x", "y"][axes.len()]);
        }
        axes.push(column);
    }
    // Past z come w, v and u, or numbers.
    for (dim, letter) in [(3, "w"), (4, "v"), (5, "u")] {
        let column = table.columns.iter().position(|column| column.header.name == letter && column.role.is_none());
        axes.extend(column.filter(|_| axes.len() == dim));
    }
    let numbered = of_kind(true)?;
    let base = numbered.first().map_or(0, |&(number, _)| usize::from(number != axes.len()));
    let continues = axes.is_empty() || axes.len() > 2;
    for (number, column) in numbered.into_iter().filter(|_| continues) {
        if number != axes.len() + base {
            let name = table.header(column).quoted();
            fail!(line, "the column {name} is out of sequence; name the coordinates x1, x2, x3 and so on");
        }
        axes.push(column);
    }
    number::at_most(axes.len() as u64, limits::DIMENSIONS, "dimensions", line)?;
    Ok(axes)
}
