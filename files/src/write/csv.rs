//! The table of stops as CSV.

use std::fmt::Write as _;
use std::io::{self, Write};

use super::cell::{Cell, Units};
use super::numbers::{Exact, short_figure};
use super::stops::StopTable;
use super::view::View;
use crate::Decimal;
use crate::Dialect;
use crate::ids::needs_guard;

/// Every stop, depots included, and then the unserved orders.
pub fn csv(out: &mut dyn Write, view: &View<'_>, dialect: Dialect) -> io::Result<()> {
    let table = StopTable::new(view);
    let mut line = String::from(if dialect.byte_order_mark { "\u{feff}" } else { "" });
    let mut write_row = |cells: &[Cell<'_>]| {
        for (index, cell) in cells.iter().enumerate() {
            line.extend((index > 0).then_some(dialect.delimiter));
            push_cell(&mut line, cell, &view.units, dialect);
        }
        line.push_str(if dialect.crlf { "\r\n" } else { "\n" });
        out.write_all(line.as_bytes()).inspect(|()| line.clear())
    };
    write_row(&table.headers.iter().map(Cell::text).collect::<Vec<_>>())?;
    table.each_row(write_row)
}

fn push_cell(line: &mut String, cell: &Cell<'_>, units: &Units, dialect: Dialect) {
    let number = match (cell, units.clock) {
        (Cell::Empty, _) => return,
        (Cell::Text(text), _) => return push_text(line, text, dialect),
        (&Cell::Moment(time), Some(clock)) if time.is_finite() => {
            return push_text(line, &clock.show(time).to_string(), dialect);
        }
        (&Cell::Exact(value, _), _) => value,
        (&Cell::Figure(value, unit), _) => short_figure(value, !unit.is_empty()),
        (&(Cell::Moment(value) | Cell::Span(value) | Cell::Share(value)), _) => {
            short_figure(value, units.time.is_some())
        }
    };
    if dialect.decimal == Decimal::Point {
        _ = write!(line, "{}", Exact(number));
    } else {
        let text = Exact(number).to_string().replace('.', ",");
        let quote = if text.contains(dialect.delimiter) { "\"" } else { "" };
        line.extend([quote, &text, quote]);
    }
}

/// An apostrophe keeps a spreadsheet from running text as a formula.
fn push_text(line: &mut String, text: &str, dialect: Dialect) {
    let guard = if needs_guard(text.trim_start_matches(' ')) && !is_negative_number(text, dialect) { "'" } else { "" };
    // Other delimiters are quoted too, or a spreadsheet that splits at them could find a formula.
    if text.contains([',', ';', '\t', '|', '"', '\n', '\r']) {
        line.extend(["\"", guard, &text.replace('"', "\"\""), "\""]);
    } else {
        line.extend([guard, text]);
    }
}

/// That is no formula, and should stay a number.
fn is_negative_number(text: &str, dialect: Dialect) -> bool {
    let mark = if dialect.decimal == Decimal::Point { '.' } else { ',' };
    let is_digits = |part: &str| !part.is_empty() && part.bytes().all(|c| c.is_ascii_digit());
    text.strip_prefix('-').is_some_and(|rest| rest.splitn(2, mark).all(is_digits))
}
