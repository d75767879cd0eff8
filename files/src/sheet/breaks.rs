//! A fleet's breaks: "30min 12:00-13:30" in one cell, or a length and a window in columns of their own.

use super::measures::Measures;
use super::moments::{Moment, is_open, spans};
use super::roles::Role;
use super::table::Table;
use super::windows::{self, Written};
use crate::dataset::Dataset;
use crate::error::Result;
use crate::units::{Quantity, Unit};
use tourcut::{Break, VehicleType};

const SPELLING: &str =
    "a length and when it may start, such as 30min 12:00-13:30, or the break itself, such as 12:00-12:30";

/// A break as a row writes it. With no length, its one window is the break itself.
pub(super) struct WrittenBreak {
    pub row: usize,
    column: usize,
    length: Option<Quantity>,
    pub windows: Vec<Written>,
}

pub(super) fn read(table: &mut Table) -> Result<Vec<WrittenBreak>> {
    // Beside a column of lengths, "Break" may hold the window or the start.
    let mut columns = table.indices(|column| column.has_role(Role::Break) && !column.cells.is_empty());
    let is_start = |cell: &str| matches!(Moment::parse(cell), Some(Moment::Clock(time)) if time >= 4.0 * 3600.0 && cell.contains(':'));
    for column in columns.clone().into_iter().filter(|_| table.all(Role::Break).len() > 1).collect::<Vec<_>>() {
        let column = &mut table.columns[column];
        let role = if column.cells.mostly(windows::is_span) {
            Role::BreakWindow
        } else if column.cells.mostly(is_start) {
            Role::BreakStart
        } else {
            continue;
        };
        column.role = column.role.map(|own| (role, own.1));
    }
    columns.retain(|&column| table.columns[column].has_role(Role::Break));
    let apart = windows::read(table, [Role::BreakWindow, Role::BreakStart, Role::BreakEnd], "break window")?;
    let mut breaks = Vec::new();
    for row in 0..table.rows() {
        let first = breaks.len();
        for &column in &columns {
            let unit = table.header(column).unit.filter(|unit| matches!(unit, Unit::Time(_)));
            for text in
                table.cell(column, row).split([';', '\n']).map(str::trim).filter(|text| !is_open(text) && *text != "0")
            {
                let (length, spans) =
                    parse(text).filter(|_| !is_start(text)).ok_or_else(|| table.fault(column, row, SPELLING))?;
                let windows = spans.into_iter().map(|span| Written { row, column, span, unit: None }).collect();
                breaks.push(WrittenBreak {
                    row,
                    column,
                    length: length.map(|length| Quantity { unit: length.unit.or(unit), ..length }),
                    windows,
                });
            }
        }
        let own: Vec<_> = apart.iter().filter(|window| window.row == row).copied().collect();
        match &mut breaks[first..] {
            _ if own.is_empty() => {}
            [] => breaks.extend(own.into_iter().map(|window| WrittenBreak {
                row,
                column: window.column,
                length: None,
                windows: vec![window],
            })),
            [only] if only.windows.is_empty() => only.windows = own,
            each if each.len() == own.len() && each.iter().all(|rest| rest.windows.is_empty()) => {
                each.iter_mut().zip(own).for_each(|(rest, window)| rest.windows.push(window));
            }
            _ => return Err(table.fault(own[0].column, row, "a window for each break that has none")),
        }
    }
    columns.into_iter().for_each(|column| table.record(column, "break"));
    Ok(breaks)
}

fn parse(text: &str) -> Option<(Option<Quantity>, Vec<super::moments::Span>)> {
    if let Some(length) = Quantity::duration(text) {
        return Some((Some(length), Vec::new()));
    }
    let both = |(at, _): (usize, &str)| {
        let when = text[at..].trim_matches([' ', '\u{a0}', '@', '(', ')', ',']);
        let when = when.strip_prefix("at ").or_else(|| when.strip_prefix("in ")).unwrap_or(when);
        let fixed = || Moment::parse(when).filter(|moment| !moment.is_bare()).map(|moment| vec![[Some(moment); 2]]);
        Some((Some(Quantity::duration(&text[..at])?), spans(when).or_else(fixed)?))
    };
    spans(text)
        .filter(|spans| spans.len() == 1)
        .map(|spans| (None, spans))
        .or_else(|| text.match_indices([' ', '\u{a0}', '@', ',']).take(8).find_map(both))
}

impl WrittenBreak {
    pub fn resolve(&self, table: &Table, measures: &mut Measures<'_>) -> Result<Break> {
        let windows: Vec<_> =
            self.windows.iter().map(|window| measures.window(table, window)).collect::<Result<_>>()?;
        let (duration, windows) = match (self.length, &windows[..]) {
            (Some(length), _) => (measures.duration(length, &table.header(self.column).quoted()), windows),
            (None, &[[start, end]]) if self.windows[0].span.iter().all(Option::is_some) => {
                (end - start, vec![[start; 2]])
            }
            (None, _) => return Err(table.fault(self.column, self.row, SPELLING)),
        };
        Ok(Break { duration, windows, ..Break::default() })
    }
}

/// Names a vehicle that can't take its breaks even if it never drives, in a file of any format.
pub(super) fn warning(data: &Dataset) -> Option<String> {
    let (kind, rank) = data.types.iter().enumerate().find_map(|(kind, own)| Some((kind, first_missed(own)?)))?;
    let name = data.labels.vehicle(kind, 0).map_or_else(|| (kind + 1).to_string(), |name| name.to_string());
    Some(format!(
        "vehicle {name} can't be used, as it can't take its break {} in time; breaks are taken in the order given, within the shift",
        rank + 1
    ))
}

fn first_missed(kind: &VehicleType) -> Option<usize> {
    let [mut time, end] = kind.shift.unwrap_or([0.0, f64::INFINITY]);
    let is_past = |time: f64, late: f64| time > late * (1.0 + 1e-12);
    kind.breaks.iter().position(|rest| {
        let open = rest.windows.iter().filter(|window| !is_past(time, window[1])).map(|window| window[0].max(time));
        let start = if rest.windows.is_empty() { Some(time) } else { open.reduce(f64::min) };
        time = start.unwrap_or(time) + rest.duration;
        start.is_none() || is_past(time, end)
    })
}
