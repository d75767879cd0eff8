//! Windows and other moments as a table writes them, and what their bare numbers and their hours mean.

use std::collections::HashMap;
use std::ops::Range;

use super::doubts::Reading;
use super::roles::Role;
use super::table::Table;
use crate::clock::{DAY, SERIAL_OF_1970};
use crate::error::Result;
use crate::moments::{Date, Dial, Moment, Span, is_open, spans};
use crate::sort::Sort;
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
    /// Which of a fleet's breaks it is for, if it is for one.
    pub of_break: usize,
}

impl Written {
    pub fn new(table: &Table, column: usize, row: usize, span: Span) -> Self {
        // "Opening hours" are times of day.
        let unit = table.header(column).unit.and_then(Unit::time).filter(|_| !table.header(column).has("hours hrs"));
        Self { row, column, span, unit, of_break: 0 }
    }

    pub fn is_dated(&self) -> bool {
        self.span.iter().any(|moment| matches!(moment, Some(Moment::Dated(..))))
    }
}

pub(super) const WINDOW_ROLES: [Role; 3] = [Role::Window, Role::WindowStart, Role::WindowEnd];
const MOST_SLOTS: usize = 1000;
const HOUR: f64 = 3600.0;

/// One cell as a moment; None if it sets no limit.
fn moment(table: &Table, column: Option<usize>, row: usize) -> Result<Option<Moment>> {
    let Some(column) = column.filter(|&column| !is_open(table.cell(column, row))) else { return Ok(None) };
    let must = "a time such as 09:00, 2:30 pm or 2030-01-07 09:00";
    Moment::parse(table.cell(column, row)).map(Some).ok_or_else(|| table.fault(column, row, must))
}

/// The windows in the columns with these roles: whole ones, starts and ends. The kth start goes with the kth end.
pub(super) fn read(table: &Table, roles: [Role; 3]) -> Result<Vec<Written>> {
    // Most tables repeat a few slots. This has where the windows of the first such are.
    let (mut written, mut known) = (Vec::<Written>::new(), HashMap::<_, Range<usize>>::new());
    for (column, row, cell) in table.stated(roles[0]) {
        if let Some(same) = known.get(&(column, cell)) {
            written.try_reserve(same.len())?;
            same.clone().for_each(|at| written.push(Written { row, ..written[at] }));
            continue;
        }
        let Some(spans) = spans(cell) else {
            let fault = table.fault(column, row, "a window such as 09:00-12:00, 9am-1pm, before 12:00 or after 14:00");
            let is_slip = table.columns[column].mostly(|cell| spans(cell).is_some());
            return Err(if is_slip {
                fault
            } else {
                fault.remedy("To plan without it", [table.setting("ignore", column)])
            });
        };
        written.try_reserve(spans.len())?;
        if known.len() < MOST_SLOTS {
            known.insert((column, cell), written.len()..written.len() + spans.len());
        }
        written.extend(spans.into_iter().map(|span| Written::new(table, column, row, span)));
    }
    let [mut starts, mut ends] = [roles[1], roles[2]].map(|role| table.indices(|column| column.role == Some(role)));
    if starts.len() != ends.len() {
        [starts, ends] = [roles[1], roles[2]].map(|role| table.all(role));
    }
    if starts.len() != ends.len() && starts.len().max(ends.len()) > 1 {
        let spare = if starts.len() > ends.len() { starts[starts.len() - 1] } else { ends[ends.len() - 1] };
        let text = format!(
            "the starts ({}) and the ends ({}) of the windows don't pair up",
            table.listed(&starts),
            table.listed(&ends)
        );
        return Err(table.refusal(None, text).remedy("To plan without the last", [table.setting("ignore", spare)]));
    }
    for rank in 0..starts.len().max(ends.len()) {
        read_pairs(table, [starts.get(rank).copied(), ends.get(rank).copied()], &mut written)?;
    }
    written.order_by_key(|window| window.row);
    Ok(written)
}

/// Appends the windows in a column of starts and one of ends.
pub(super) fn read_pairs(table: &Table, columns: [Option<usize>; 2], written: &mut Vec<Written>) -> Result<()> {
    for row in (0..table.rows()).take_while(|_| columns != [None; 2]) {
        let span = [moment(table, columns[0], row)?, moment(table, columns[1], row)?];
        if let Some(column) = columns[usize::from(span[1].is_some())].filter(|_| span != [None; 2]) {
            written.try_reserve(1)?;
            written.push(Written::new(table, column, row, span));
        }
    }
    Ok(())
}

/// What the rest of the problem says of its times.
#[derive(Clone, Copy)]
pub(super) struct Evidence {
    /// Whether anything has a unit. If not, all numbers are taken as they are.
    pub has_units: bool,
    /// Whether any moment is a time of day or a date.
    pub has_clocks: bool,
    /// The unit that the file or the user gives bare times.
    pub stated: Option<TimeUnit>,
}

/// Turns a group's bare numbers into times of day or dates, if that is what they are. The rest count units of time.
pub(super) fn settle_numbers(
    group: &mut [Written],
    table: &Table,
    evidence: Evidence,
    reading: &mut Reading<'_>,
) -> Result<()> {
    let moments = || group.iter().filter(|window| window.unit.is_none()).flat_map(|window| window.span).flatten();
    let numbers = || {
        moments().filter_map(|moment| if let Moment::Bare(value, time) = moment { Some((value, time)) } else { None })
    };
    let (least, most) =
        numbers().fold((f64::INFINITY, 0.0_f64), |(least, most), (value, _)| (least.min(value), most.max(value)));
    if least.is_infinite() || !evidence.has_units {
        return Ok(());
    }
    let Evidence { has_clocks, stated, .. } = evidence;
    let beside_clocks = moments().any(|moment| !moment.is_bare());
    let are_quarters = most > 24.0 && numbers().all(|(_, time)| time.is_some_and(|time| time % 900.0 == 0.0));
    let are_hours = most <= 24.0
        && match stated {
            Some(unit) => unit != TimeUnit::Hour && (has_clocks || (reading.data.on_earth && least >= 5.0)),
            None => has_clocks || least > 0.0,
        };
    let has_dial = reading.options.dial.is_some();
    let since = |days: f64, offset| {
        let seconds = libm::round(days * DAY as f64);
        Some(Moment::Dated(Date([Some((seconds as i64 / DAY) as i32); 2]), Some(seconds % DAY as f64), offset))
    };
    let meaning: &dyn Fn(f64, Option<f64>) -> Option<Moment> = match () {
        () if least >= 1e9 && most < 1e10 && stated != Some(TimeUnit::Second) => {
            &|value, _| since(value / DAY as f64, Some(0))
        }
        // A spreadsheet's dates and times of day that have lost their format.
        () if least >= 4e4 && most < 7e4 && most - least < 31.0 && stated != Some(TimeUnit::Second) => {
            &|value, _| since(value - SERIAL_OF_1970 as f64, None)
        }
        () if most <= 1.0 && numbers().any(|(value, _)| value.fract() > 0.0) && stated != Some(TimeUnit::Hour) => {
            &|value, _| Some(Moment::Clock(libm::round(value * DAY as f64), Dial::TwentyFour))
        }
        () if beside_clocks || are_hours || (are_quarters && (has_dial || (stated.is_none() && least >= 500.0))) => {
            if let Some(first) = group.first().filter(|_| are_quarters && !beside_clocks && !has_dial) {
                let cause = format!(
                    "{} may be a time of day, as is suggested, or count minutes",
                    table.shown(first.column, first.row)
                );
                reading.doubts.add(cause, [("clock", "24h")]).or("If bare times count minutes", "time-unit", "min");
            }
            &|value, time| {
                Some(Moment::Clock(time?, if (1.0..13.0).contains(&value) { Dial::Either } else { Dial::TwentyFour }))
            }
        }
        () => return Ok(()),
    };
    for window in group.iter_mut().filter(|window| window.unit.is_none()) {
        for moment in window.span.iter_mut().flatten() {
            let Moment::Bare(value, time) = *moment else { continue };
            let must = "a time of day such as 09:30, or have a unit in its header";
            *moment = meaning(value, time).ok_or_else(|| table.fault(window.column, window.row, must))?;
        }
    }
    Ok(())
}

/// Settles whether a group's times such as 2:00 are at night or in the afternoon.
pub(super) fn settle_hours(group: &mut [Written], table: &Table, reading: &mut Reading<'_>) -> Result<()> {
    let clocks = || group.iter().flat_map(|window| window.span).flatten();
    let any = |test: fn(f64, Dial) -> bool| {
        clocks().any(|moment| matches!(moment, Moment::Clock(time, dial) if test(time, dial)))
    };
    // One who writes 14:00 and 9:00, but never 09:00 or 2pm, means the night by 2:00.
    let shows_24 = any(|time, dial| dial == Dial::TwentyFour && time >= 13.0 * HOUR)
        && !any(|time, dial| dial == Dial::Twelve || (dial == Dial::TwentyFour && (HOUR..10.0 * HOUR).contains(&time)));
    let (dial, mut is_doubted) = (reading.options.dial, false);
    if dial == Some(Dial::TwentyFour) || (dial.is_none() && reading.options.day_start.is_some()) {
        return Ok(());
    }
    for window in group {
        let time = |moment: Option<Moment>| {
            if let Some(Moment::Clock(time, dial)) = moment { Some((time, dial)) } else { None }
        };
        let [mut start, mut end] = window.span.map(time);
        let first = if window.span[0].is_some() { start } else { end };
        let is_morning = |from: f64| {
            end.is_some_and(|(to, own)| {
                start.is_some() && to > from && (own != Dial::Either || to >= 12.0 * HOUR) && to <= from + 12.0 * HOUR
            })
        };
        match first.filter(|&(from, own)| own == Dial::Either && !is_morning(from) && (dial.is_some() || !shows_24)) {
            Some((from, _)) if from < 6.0 * HOUR => {
                if dial.is_none() && !std::mem::replace(&mut is_doubted, true) {
                    let cause = format!(
                        "{} may be in the afternoon, as is suggested, or at night",
                        table.shown(window.column, window.row)
                    );
                    reading.doubts.add(cause, [("clock", "12h")]).or("If such times are at night", "clock", "24h");
                }
                *if start.is_some() { &mut start } else { &mut end } = Some((from + 12.0 * HOUR, Dial::Twelve));
            }
            Some((from, _))
                if from < 7.0 * HOUR && dial.is_some() && end.is_some_and(|(to, _)| to >= from) && !table.is_fleet =>
            {
                return Err(table.fault(window.column, window.row, "written with am or pm, as it could be either"));
            }
            _ => {}
        }
        // 9:00-5:00 is a working day.
        if let (Some((from, own)), Some((to, Dial::Either))) = (start, end)
            && (to..to + 12.0 * HOUR).contains(&from)
            && to < from
            && (own == Dial::Twelve || from < 13.0 * HOUR)
        {
            end = Some((to + 12.0 * HOUR, Dial::Twelve));
        }
        for (moment, time) in window.span.iter_mut().zip([start, end]) {
            *moment = time.map(|(time, dial)| Moment::Clock(time, dial)).or(*moment);
        }
    }
    Ok(())
}

/// Puts each row's times of day on its date. An order with no date may be served on any, and a row that `is_daily`
/// keeps its times as they are. With `fills`, a row with a date and no window has that whole day.
pub(super) fn apply_dates(
    group: &mut Vec<Written>,
    table: &Table,
    fills: bool,
    is_daily: impl Fn(usize) -> bool,
) -> Result<()> {
    let Some(column) = table.one(Role::Date) else { return Ok(()) };
    let date = |row: usize| match moment(table, Some(column), row) {
        Ok(Some(Moment::Dated(date, ..))) => Ok(Some(date)),
        // A spreadsheet's date that has lost its format.
        Ok(Some(Moment::Bare(days @ 4e4..7e4, _))) => Ok(Some(Date([Some(days as i32 - SERIAL_OF_1970 as i32); 2]))),
        Ok(None) => Ok(None),
        _ => Err(table.fault(column, row, "a date such as 2030-01-07")),
    };
    let dates = (0..table.rows()).map(date).collect::<Result<Vec<_>>>()?;
    let mut all: Vec<_> = dates.iter().flatten().copied().filter(|_| fills && !table.is_fleet).collect();
    all.order_by_key(|date| date.0);
    all.dedup();
    let mut old = std::mem::take(group).into_iter().peekable();
    for (row, date) in dates.iter().enumerate() {
        let mut own: Vec<_> = std::iter::from_fn(|| old.next_if(|window| window.row == row)).collect();
        let days = if date.is_some() { date.as_slice() } else { &all };
        if own.is_empty() && fills && date.is_some() && !is_daily(row) {
            own.push(Written::new(table, column, row, [None; 2]));
        }
        for window in own {
            if is_daily(row) || days.is_empty() || window.is_dated() {
                group.push(window);
                continue;
            }
            for &day in days {
                let on_day = |moment: Option<Moment>| match moment {
                    Some(Moment::Clock(time, _)) => Ok(Moment::Dated(day, Some(time), None)),
                    None => Ok(Moment::Dated(day, None, None)),
                    _ => Err(table.fault(window.column, row, "a time of day, as its row has a date")),
                };
                // An end in clock time is the first such from the start on.
                let end = on_day(window.span[1]).map(|end| window.span[1].unwrap_or(end))?;
                group.push(Written { span: [Some(on_day(window.span[0])?), Some(end)], ..window });
            }
        }
    }
    Ok(())
}
