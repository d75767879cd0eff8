//! Columns of windows and other moments, told by their headers and by their values.

use super::moments::{Moment, Span, is_open, spans};
use super::roles::{Evidence, Role, window_part};
use super::table::{Column, Table};
use crate::error::{Result, fail};
use crate::units::{TimeUnit, Unit};

/// A window as a row writes it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Written {
    pub row: usize,
    /// The column to blame.
    pub column: usize,
    pub span: Span,
    /// The header's unit, for bare numbers.
    pub unit: Option<TimeUnit>,
}

pub(super) const WINDOW_ROLES: [Role; 3] = [Role::Window, Role::WindowStart, Role::WindowEnd];
const SPELLING: &str = "a window such as 09:00-12:00, 9am-1pm, before 12:00 or after 14:00";
const ABOUT_WINDOWS: &str = "slot slots timeslot window windows tw time times hours delivery deliver appointment opening \
                             available availability visit service shift zeitfenster tijdvak créneau horario";
const ABOUT_PLACES: &str = "address name street city depot location";
/// Times that record what happened, or that an earlier plan gave.
const NO_WINDOW: &str = "created updated modified ordered placed booked received scanned timestamp eta etd arrival \
                         departure actual planned delivered completed invoice paid duration birth";

pub(super) fn is_time(cell: &str) -> bool {
    let is_short = cell.len() < 40 && cell.bytes().any(|c| c.is_ascii_digit());
    // "12a" is a house number, "0612" a code, and "2h" a duration.
    let has_mark = cell.contains(':') || cell.ends_with(['m', 'M']);
    is_short && has_mark && matches!(Moment::parse(cell), Some(Moment::Clock(_) | Moment::Dated(_, Some(_), _)))
}

/// Such as 9, 9.30 or 1400.
fn is_unmarked_time(cell: &str) -> bool {
    cell.len() < 40 && matches!(Moment::parse(cell), Some(Moment::Clock(_) | Moment::Bare(_, Some(_))))
}

pub(super) fn is_span(cell: &str) -> bool {
    cell.len() < 400 && spans(cell).is_some()
}

fn is_clock_span(cell: &str) -> bool {
    (cell.contains(':') || cell.to_ascii_lowercase().contains(['m', 'h']))
        && is_span(cell)
        && spans(cell).is_some_and(|spans| spans.iter().flatten().flatten().any(|moment| !moment.is_bare()))
}

/// Gives a window's role to columns that hold times. Those whose headers give no hint get it only if `may_guess`.
pub(super) fn find_by_values(table: &mut Table, may_guess: bool, warnings: &mut Vec<String>) {
    let is_flagged = table
        .columns
        .iter()
        .any(|column| column.is_flagged() && WINDOW_ROLES.iter().any(|&role| column.has_role(role)));
    let (mut guessed, mut lone, mut unmarked) = (Vec::new(), Vec::new(), Vec::new());
    for (index, column) in table.columns.iter_mut().enumerate() {
        let Column { header, cells, role, .. } = column;
        if let Some((own @ (Role::WindowStart | Role::WindowEnd), _)) = role
            && cells.mostly(|cell| Moment::parse(cell).is_none() && is_span(cell))
        {
            *own = Role::Window;
        }
        if role.is_some() || header.has(NO_WINDOW) || is_flagged {
            continue;
        }
        let (is_hinted, part) = (header.has(ABOUT_WINDOWS), window_part(header));
        // Under another header, "10-12" is as likely a zone or a size.
        let names_window = header.has("slot slots timeslot window windows tw time times hours");
        let found = if cells.mostly(if names_window { is_span } else { is_clock_span }) {
            Some(Role::Window)
        } else if cells.mostly(is_time)
            || (is_hinted && part.is_some() && cells.mostly(|cell| Moment::parse(cell).is_some()))
        {
            lone.extend(part.is_none().then_some(index));
            part
        } else {
            if (header.has("slot timeslot window") || (is_hinted && part.is_some()))
                && !cells.is_empty()
                && !header.has(ABOUT_PLACES)
            {
                lone.push(index);
            } else if let Some(part) = part.filter(|_| header.words.len() == 1 && cells.mostly(is_unmarked_time)) {
                unmarked.push((index, part));
            }
            None
        };
        match found {
            Some(_) if !is_hinted && part.is_none() && !may_guess => lone.push(index),
            Some(found) => {
                *role = Some((found, Evidence::Hint));
                guessed.extend((!is_hinted && part.is_none()).then_some(index));
            }
            None => {}
        }
    }
    let has_windows = WINDOW_ROLES.iter().any(|&role| !table.all(role).is_empty());
    // Under "from" and "to", 1400 may as well be a house number or a postcode, so it is never guessed.
    if let [(first, one), (second, other)] = unmarked[..]
        && one != other
        && !has_windows
    {
        lone.extend([first, second]);
    }
    if let [start, end] = lone[..]
        && may_guess
        && !has_windows
        && lone.iter().all(|&column| table.columns[column].cells.mostly(is_time))
    {
        table.columns[start].role = Some((Role::WindowStart, Evidence::Hint));
        table.columns[end].role = Some((Role::WindowEnd, Evidence::Hint));
        guessed.append(&mut lone);
    }
    let flags = "--column window=HEADER, window_start=HEADER or window_end=HEADER";
    if !guessed.is_empty() {
        warnings.push(format!(
            "the times in {} are taken as windows; {flags} confirms it, and --column ignore=HEADER drops it",
            table.listed(&guessed)
        ));
    }
    if !lone.is_empty() {
        warnings.push(format!(
            "{} may hold windows, but none are read there; pass {flags}, or --column ignore=HEADER",
            table.listed(&lone)
        ));
    }
}

/// One cell as a moment; None if it sets no limit.
pub(super) fn moment(table: &Table, column: usize, row: usize) -> Result<Option<Moment>> {
    let cell = table.cell(column, row);
    if is_open(cell) {
        return Ok(None);
    }
    let moment = Moment::parse(cell)
        .ok_or_else(|| table.fault(column, row, "a time such as 09:00, 2:30 pm or 2030-01-07 09:00"))?;
    Ok(Some(moment))
}

fn unit(table: &Table, column: usize) -> Option<TimeUnit> {
    // "Opening hours" are times of day.
    table.header(column).unit.and_then(Unit::time).filter(|_| !table.header(column).has("hours"))
}

/// The windows in the columns with these roles: whole ones, starts and ends. The kth start goes with the kth end.
pub(super) fn read(table: &mut Table, roles: [Role; 3], what: &str) -> Result<Vec<Written>> {
    let [whole, starts, ends] =
        roles.map(|role| table.indices(|column| column.has_role(role) && !column.cells.is_empty()));
    let mut written = Vec::new();
    for &column in &whole {
        for (row, cell) in table.columns[column].cells.filled().filter(|(_, cell)| !is_open(cell)) {
            let spans = spans(cell).ok_or_else(|| table.fault(column, row, SPELLING))?;
            written.extend(spans.into_iter().map(|span| Written { row, column, span, unit: unit(table, column) }));
        }
    }
    if starts.len() != ends.len() && starts.len().max(ends.len()) > 1 {
        let (starts, ends) = (table.listed(&starts), table.listed(&ends));
        fail!(
            table.header_line,
            "the starts ({starts}) and the ends ({ends}) of the windows don't pair up; drop one with --column ignore=HEADER"
        );
    }
    for rank in 0..starts.len().max(ends.len()) {
        let pair = [starts.get(rank).copied(), ends.get(rank).copied()];
        // A workbook shows a timestamp at midnight as a date alone.
        let are_stamps = table.origin.sheet.is_some()
            && pair[1].is_some_and(|end| table.columns[end].cells.filled().any(|(_, cell)| cell.contains(':')));
        for row in 0..table.rows() {
            let [start, end] = pair.map(|column| column.map_or(Ok(None), |column| moment(table, column, row)));
            let mut span = [start?, end?];
            if let (Some(Moment::Dated(_, time @ None, _)), true) = (&mut span[1], are_stamps) {
                *time = Some(0.0);
            }
            if let Some(column) = pair[usize::from(span[1].is_some())].filter(|_| span != [None; 2]) {
                written.push(Written { row, column, span, unit: unit(table, column) });
            }
        }
    }
    for (columns, part) in [(whole, ""), (starts, " start"), (ends, " end")] {
        columns.into_iter().for_each(|column| table.record(column, format!("{what}{part}")));
    }
    written.sort_by_key(|window| window.row);
    Ok(written)
}

/// A column of moments, as windows with no end.
pub(super) fn read_starts(table: &mut Table, role: Role, what: &str) -> Result<Vec<Written>> {
    let Some(column) = table.filled(role)? else { return Ok(Vec::new()) };
    table.record(column, what);
    let start = |row| {
        Ok(moment(table, column, row)?.map(|start| Written {
            row,
            column,
            span: [Some(start), None],
            unit: unit(table, column),
        }))
    };
    (0..table.rows()).filter_map(|row| start(row).transpose()).collect()
}

/// Puts each row's times of day on its date, if `--column` names a column of dates. Otherwise several dates are doubtful.
pub(super) fn apply_dates(table: &mut Table, windows: &mut Vec<Written>, warnings: &mut Vec<String>) -> Result<()> {
    let Some(column) = table.filled(Role::Date)? else { return Ok(()) };
    if !table.columns[column].is_flagged() {
        let mut dates = table.columns[column].cells.filled().map(|(_, cell)| cell);
        if dates.next().is_some_and(|first| dates.any(|other| other != first)) && !windows.is_empty() {
            let header = table.header(column);
            warnings.push(format!(
                "{} has several dates, but all orders are planned for one day; --column date={1} keeps each to its date, and --column ignore={1} confirms it",
                header.quoted(), header.as_argument()
            ));
        }
        return Ok(());
    }
    let mut whole_days = Vec::new();
    for (row, cell) in table.columns[column].cells.filled() {
        let Some(day @ Moment::Dated(date, ..)) = Moment::parse(cell) else {
            return Err(table.fault(column, row, "a date"));
        };
        let own =
            windows.partition_point(|window| window.row < row)..windows.partition_point(|window| window.row <= row);
        whole_days.extend(own.is_empty().then_some(Written { row, column, span: [Some(day); 2], unit: None }));
        for Written { span: [start, end], .. } in &mut windows[own] {
            *start = match *start {
                Some(Moment::Clock(time) | Moment::Bare(_, Some(time))) => Some(Moment::Dated(date, Some(time), None)),
                other => other.or(Some(Moment::Dated(date, None, None))),
            };
            end.get_or_insert(Moment::Dated(date, None, None));
        }
    }
    windows.append(&mut whole_days);
    windows.sort_by_key(|window| window.row);
    table.record(column, "date");
    Ok(())
}
