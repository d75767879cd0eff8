//! Rows that are no order and no vehicle: a row of units, totals, and those whose status says so.

use super::header::{Header, lists, plain};
use super::numbers::is_number;
use super::roles::Role;
use super::table::Table;
use super::words;
use crate::error::{Result, listed};
use crate::records::UNCALCULATED;
use crate::sort::Sort;
use crate::units::Unit;

/// Moves a row of units, right below the header, into the header.
pub(super) fn take_units(table: &mut Table) -> Result<()> {
    let word = |column: usize| table.cell(column, 0).trim_matches(['(', ')', '[', ']', ' ']).to_lowercase();
    let words: Vec<_> = (0..table.columns.len()).map(word).collect();
    let is_unit = |word: &String| {
        Unit::parse(word).is_some() || lists("deg degrees ° hh:mm h:mm pcs pieces units eur € $ £", word)
    };
    let has_figures = words.iter().any(|word| !is_unit(word) && word.contains(|c: char| c.is_ascii_digit()));
    let others =
        words.iter().filter(|word| !is_unit(word) && !lists("- text unit units", word) && !word.is_empty()).count();
    let units = words.iter().filter(|word| word.len() > 1 && is_unit(word)).count();
    // Dashes alone say that no column has a unit.
    let is_bare = others == 0 && words.iter().any(|word| is_unit(word) || word == "-");
    if table.rows() < 2 || has_figures || (others >= units && !is_bare) {
        return Ok(());
    }
    for (column, word) in table.columns.iter_mut().zip(words).filter(|(_, word)| Unit::parse(word).is_some()) {
        column.header.unit = column.header.unit.or(Unit::parse(&word));
    }
    table.remove(&[0])
}

fn says_total(cell: &str) -> bool {
    let may = cell.len() < 40 && ["otal", "OTAL", "um", "UM", "esamt", "otaal"].iter().any(|part| cell.contains(part));
    may && Header::new(cell).has("total totals subtotal sum summe gesamt totaal totale")
}

/// Drops rows of totals. A customer may be called Total, but has a place of its own.
pub(super) fn drop_totals(table: &mut Table, notes: &mut Vec<String>) -> Result<()> {
    let places = table.indices(|column| column.role.is_some_and(Role::is_place) && !table.is_fleet);
    let loads = table.indices(|column| matches!(column.role, Some(Role::Demand | Role::Capacity | Role::Count)));
    let is_sum = |column: usize, row: usize| {
        let number = |row| table.cell(column, row).replace(',', ".").parse::<f64>().ok();
        let is_near = |own: f64| ((0..row).filter_map(number).sum::<f64>() - own).abs() < 1e-6 * own.abs();
        row > 1 && (number(row).is_some_and(is_near) || table.cell(column, row) == UNCALCULATED)
    };
    let is_total = |&row: &usize| {
        let (mut cells, is_last) = (table.columns.iter().map(|column| column.cells.get(row)), row + 1 == table.rows());
        let is_placeless = places.iter().all(|&column| !table.cell(column, row).contains(|c: char| c.is_ascii_digit()));
        if !is_placeless {
            return is_last && cells.any(says_total) && places.iter().all(|&column| is_sum(column, row));
        }
        let adds_up = || is_last && loads.iter().any(|&column| is_sum(column, row));
        match cells.find(|cell| !cell.is_empty() && !is_number(cell) && *cell != UNCALCULATED) {
            // A failed geocode has no place either, but it has more text than one word.
            Some(first) if says_total(first) => {
                let is_bare = cells
                    .all(|cell| cell.is_empty() || cell == UNCALCULATED || is_number(cell) || words::is_figure(cell));
                is_bare && (!places.is_empty() || table.is_fleet || adds_up())
            }
            Some(_) => false,
            None => !places.is_empty() && table.columns[0].cells.get(row).is_empty() && adds_up(),
        }
    };
    let totals: Vec<_> = (0..table.rows()).filter(is_total).collect();
    remove(table, &totals, "as totals", notes)
}

/// Drops the rows whose status says that they are done, cancelled or out of service.
pub(super) fn drop_by_status(table: &mut Table, notes: &mut Vec<String>) -> Result<()> {
    let mut dropped = Vec::new();
    for (column, row, cell) in table.stated(Role::Status) {
        let yes_drops = table.header(column).words.iter().any(|word| words::is_to_plan(word) == Some(false))
            || words::is_to_plan(&plain(&table.header(column).text)) == Some(false);
        let is_kept = words::yes_or_no(cell).map(|yes| yes != yes_drops).or(words::is_to_plan(cell));
        let must = "a status such as open, confirmed, cancelled, delivered, available or maintenance";
        dropped.extend((!is_kept.ok_or_else(|| table.fault(column, row, must))?).then_some(row));
    }
    dropped.order();
    dropped.dedup();
    table.skipped.extend(dropped.iter().map(|&row| table.lines[row]));
    table.skipped.order();
    remove(table, &dropped, "for their status", notes)
}

fn remove(table: &mut Table, rows: &[usize], why: &str, notes: &mut Vec<String>) -> Result<()> {
    if !rows.is_empty() {
        let places = listed(rows.iter().map(|&row| table.origin.at(table.lines[row])));
        notes.push(format!(
            "rows{} that are left out {why}: {places}",
            if table.is_fleet { " of the fleet" } else { "" }
        ));
    }
    table.remove(rows)
}
