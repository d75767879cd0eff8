//! A fleet's breaks, such as "30min 12:00-13:30", and its rests, such as "45min after 4.5h driving".

use super::measures::Measures;
use super::roles::Role;
use super::table::Table;
use super::windows::{self, Written};
use crate::error::Result;
use crate::moments::{Moment, Span, is_open, spans};
use crate::sort::Sort;
use crate::units::Quantity;
use tourcut::{Break, Rest, VehicleType};

const SPELLING: &str =
    "a length and when it may start, such as 30min 12:00-13:30, or the break itself, such as 12:00-12:30";

/// A break as a row writes it. With no length, its one window is the break itself.
pub(super) struct WrittenBreak {
    row: usize,
    column: usize,
    length: Option<Quantity>,
}

/// A length of time is rarely 4:00 or more.
fn is_start(cell: &str) -> bool {
    matches!(Moment::parse(cell), Some(Moment::Clock(time, _)) if time >= 4.0 * 3600.0 && cell.contains(':'))
}

/// The breaks, and their windows.
pub(super) fn read(table: &mut Table) -> Result<(Vec<WrittenBreak>, Vec<Written>)> {
    // Beside a column of lengths, "Break" may hold the window or the start.
    let (columns, is_length) =
        (table.all(Role::Break), |cell: &str| Quantity::duration(cell).is_some() && !is_start(cell));
    let has_lengths = columns.iter().any(|&column| table.columns[column].mostly(is_length));
    for column in columns.into_iter().filter(|_| has_lengths) {
        let column = &mut table.columns[column];
        if column.mostly(|cell| spans(cell).is_some()) {
            column.role = Some(Role::BreakWindow);
        } else if column.mostly(is_start) {
            column.role = Some(Role::BreakStart);
        }
    }
    let apart = windows::read(table, [Role::BreakWindow, Role::BreakStart, Role::BreakEnd])?;
    let (mut breaks, mut windows) = (Vec::new(), Vec::<Written>::new());
    for row in 0..table.rows() {
        let first = breaks.len();
        for column in table.all(Role::Break) {
            let unit = table.header(column).unit.filter(|unit| unit.time().is_some());
            for text in table.cell(column, row).split([';', '\n']).map(str::trim) {
                if is_open(text) || text == "0" || text.eq_ignore_ascii_case("no") {
                    continue;
                }
                let (length, spans) =
                    parse(text).filter(|_| !is_start(text)).ok_or_else(|| table.fault(column, row, SPELLING))?;
                let of_break = breaks.len();
                windows.extend(spans.into_iter().map(|span| Written { row, column, span, unit: None, of_break }));
                breaks.push(WrittenBreak {
                    row,
                    column,
                    length: length.map(|own| Quantity { unit: own.unit.or(unit), ..own }),
                });
            }
        }
        let own: Vec<_> = apart.iter().filter(|window| window.row == row).collect();
        let Some(window) = own.first() else { continue };
        if breaks.len() == first {
            breaks.extend(own.iter().map(|window| WrittenBreak { row, column: window.column, length: None }));
        }
        let count = breaks.len() - first;
        if windows.last().is_some_and(|last| last.row == row) || (count > 1 && count != own.len()) {
            return Err(table.fault(window.column, row, "a window for each break that has none"));
        }
        windows.extend(
            own.into_iter().enumerate().map(|(rank, &window)| Written { of_break: first + rank % count, ..window }),
        );
    }
    Ok((breaks, windows))
}

fn parse(text: &str) -> Option<(Option<Quantity>, Vec<Span>)> {
    if let Some(length) = Quantity::duration(text) {
        return Some((Some(length), Vec::new()));
    }
    let both = |(at, _): (usize, &str)| {
        let when = text[at..].trim_matches([' ', '\u{a0}', '@', '(', ')', ',']);
        let when = when.strip_prefix("at ").or_else(|| when.strip_prefix("in ")).unwrap_or(when);
        let fixed = || Moment::parse(when).filter(|moment| !moment.is_bare()).map(|moment| vec![[Some(moment); 2]]);
        // "After 4h" is no time of day, but a rest after so much driving.
        let is_rest = when.strip_prefix("after ").is_some_and(|time| time.ends_with('h') && !time.starts_with('1'));
        Some((Some(Quantity::duration(&text[..at]).filter(|_| !is_rest)?), spans(when).or_else(fixed)?))
    };
    let itself = spans(text).filter(|spans| spans.len() == 1).map(|spans| (None, spans));
    itself.or_else(|| text.match_indices([' ', '\u{a0}', '@', ',']).take(8).find_map(both))
}

/// Gives each row's type its breaks. Those with windows are put in the order of these.
pub(super) fn resolve(
    (breaks, written): (&[WrittenBreak], &[Written]),
    table: &Table,
    measures: &mut Measures,
    types: &mut [VehicleType],
) -> Result<()> {
    for (rank, &WrittenBreak { row, column, length }) in breaks.iter().enumerate() {
        let own = written.iter().filter(|window| window.of_break == rank);
        let mut windows: Vec<_> = own.map(|window| measures.window(table, window)).collect::<Result<_>>()?;
        windows.order_by(|a, b| a[0].total_cmp(&b[0]));
        let mut rest = Break::default();
        (rest.duration, rest.windows) = match (length, &windows[..]) {
            (Some(length), _) => (measures.duration(length, &table.named(column)), windows),
            (None, &[[start, end]]) if start > 0.0 && end.is_finite() => (end - start, vec![[start; 2]]),
            (None, _) => return Err(table.fault(column, row, SPELLING)),
        };
        types[row].breaks.push(rest);
    }
    for kind in types {
        let mut timed: Vec<_> = kind.breaks.iter().filter(|rest| !rest.windows.is_empty()).cloned().collect();
        timed.order_by(|a, b| {
            a.windows[0][0].total_cmp(&b.windows[0][0]).then(a.windows[0][1].total_cmp(&b.windows[0][1]))
        });
        kind.breaks
            .iter_mut()
            .filter(|rest| !rest.windows.is_empty())
            .zip(timed)
            .for_each(|(place, rest)| *place = rest);
    }
    Ok(())
}

/// Gives each row's type its rest.
pub(super) fn read_rests(table: &Table, measures: &mut Measures, types: &mut [VehicleType]) -> Result<()> {
    for (column, row, cell) in table.stated(Role::Rest).filter(|(.., cell)| !cell.eq_ignore_ascii_case("no")) {
        let text = cell.to_lowercase();
        let parts = text.split_once("after").or_else(|| text.split_once("every"));
        let length =
            |text: &str| Quantity::duration(text).filter(|length| length.value > 0.0 && length.value.is_finite());
        let lengths = parts.and_then(|(rest, driving)| {
            Some([length(rest)?, length(driving.trim_end_matches("driving").trim_end().trim_end_matches(" of"))?])
        });
        let must = "two lengths of time above 0, as in 45min after 4.5h driving";
        let lengths = lengths.ok_or_else(|| table.fault(column, row, must))?;
        let [duration, driving] = lengths.map(|length| measures.duration(length, &table.named(column)));
        types[row].rest = Some(Rest::new(driving, duration));
    }
    Ok(())
}
