//! Times of day and dates on one line of seconds, from the first day's midnight.

use super::doubts::Reading;
use super::table::Table;
use super::windows::Written;
use crate::clock::{self, Clock, DAY};
use crate::moments::{DateOrder, Moment, Span};
use crate::sort::Sort;
use crate::units::TimeUnit;

const DAY_SECONDS: f64 = DAY as f64;

/// How the input's moments are read.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Calendar {
    /// Whether any moment is a time of day or a date.
    pub is_clock: bool,
    pub first_day: Option<i64>,
    pub offset: Option<i32>,
    pub is_month_first: bool,
    /// Times of day before this belong to the next day.
    pub day_start: f64,
}

/// Such as 09:05.
pub(super) fn time_of_day(seconds: f64) -> String {
    Clock { unit: TimeUnit::Second, day: None, utc_offset: None }.show(seconds).to_string()
}

impl Calendar {
    pub fn new(groups: &[(&Table, &[Written])], reading: &mut Reading<'_>) -> Self {
        let windows = groups.iter().flat_map(|&(table, group)| group.iter().map(move |window| (table, window)));
        let moments = windows
            .flat_map(|(table, window)| window.span.into_iter().flatten().map(move |moment| (table, window, moment)));
        let dates = moments.clone().filter_map(|(table, window, moment)| match moment {
            Moment::Dated(date, ..) => Some((date.0, table, window)),
            _ => None,
        });
        // The days from the first date to the last, if all are dates in this order.
        let spread = |order: usize| {
            let days = dates.clone().map(|(date, ..)| date[order]);
            Some(days.clone().min()??).zip(days.max()?).map(|(first, last)| last - first)
        };
        let spreads = [spread(0), spread(1)];
        let is_likelier = spreads[1].is_some_and(|own| spreads[0].is_none_or(|other| own < other));
        let order = reading.options.date_order;
        let is_month_first = order.map_or(is_likelier, |order| order == DateOrder::MonthFirst);
        if let Some(([Some(day_first), Some(month_first)], table, window)) =
            dates.clone().find(|(date, ..)| date[0] != date[1])
            && order.is_none()
            && !spreads.contains(&None)
        {
            let mut readings = [("dmy", clock::date(day_first.into())), ("mdy", clock::date(month_first.into()))];
            readings.rotate_left(is_month_first.into());
            let [(name, likelier), (other_name, other)] = readings;
            let place = table.origin.at(table.lines[window.row]);
            let cause = format!("the date in {place} may be {likelier}, as is suggested, or {other}");
            reading.doubts.add(cause, [("date-order", name)]).or(
                &format!("If it is {other}"),
                "date-order",
                other_name,
            );
        }
        let offset =
            moments.clone().find_map(|(.., moment)| if let Moment::Dated(.., offset) = moment { offset } else { None });
        let is_clock = moments.clone().any(|(.., moment)| !moment.is_bare());
        let day_start = reading.options.day_start.unwrap_or(0.0);
        let calendar = Self { is_clock, first_day: None, offset, is_month_first, day_start };
        let dated = moments.filter(|(.., moment)| matches!(moment, Moment::Dated(..)));
        let days = dated
            .filter_map(|(.., moment)| Some(libm::floor(calendar.seconds(moment, false, 1.0)? / DAY_SECONDS) as i64));
        Self { first_day: days.min(), ..calendar }
    }

    /// The seconds from time 0; None for a date that does not exist. A bare number counts `unit` seconds.
    pub fn seconds(&self, moment: Moment, is_end: bool, unit: f64) -> Option<f64> {
        match moment {
            Moment::Bare(value, _) => Some(value * unit),
            Moment::Clock(time, _) => Some(time),
            Moment::Dated(date, time, offset) => {
                let shift = offset.zip(self.offset).map_or(0, |(own, shown)| shown - own);
                let days = i64::from(date.0[usize::from(self.is_month_first)]?) - self.first_day.unwrap_or(0);
                Some(
                    days as f64 * DAY_SECONDS
                        + time.unwrap_or(if is_end { DAY_SECONDS } else { 0.0 })
                        + f64::from(shift),
                )
            }
        }
    }

    /// A window in seconds, or what its cell must be.
    pub fn window(&self, span: Span, unit: f64) -> Result<[f64; 2], &'static str> {
        let read = |moment: Option<Moment>, is_end: bool| match moment {
            None => Ok(if is_end { f64::INFINITY } else { 0.0 }),
            Some(moment) => {
                self.seconds(moment, is_end, unit).ok_or("a date in the same order of day and month as the others")
            }
        };
        let (mut start, mut end) = (read(span[0], false)?, read(span[1], true)?);
        let is_of_day = |moment: Option<Moment>| matches!(moment, Some(Moment::Clock(..)));
        if is_of_day(span[1]) {
            // An end with no date is the first such time from the start on, and 00:00 ends a day.
            let midnight = if is_of_day(span[0]) { 0.0 } else { libm::floor(start / DAY_SECONDS) * DAY_SECONDS };
            end += midnight + if end + midnight < start || end == 0.0 { DAY_SECONDS } else { 0.0 };
        }
        let is_undated = span.iter().all(|&moment| moment.is_none() || is_of_day(moment));
        if is_undated && (if span[1].is_some() { end } else { start }) < self.day_start {
            (start, end) = (if span[0].is_some() { start + DAY_SECONDS } else { start }, end + DAY_SECONDS);
        }
        if end < start { Err("no earlier than the window's start") } else { Ok([start.max(0.0), end]) }
    }

    /// Where work passes midnight, times of day before its start belong to the next day. `shifts` are the vehicles',
    /// or else the depots' hours, and `windows` are the orders'.
    pub fn find_day_start(
        &mut self,
        shifts: &[Written],
        (table, windows): (&Table, &[Written]),
        reading: &mut Reading<'_>,
    ) {
        if reading.options.day_start.is_some() || !self.is_clock {
            return;
        }
        let read = |list: &[Written]| -> Vec<([f64; 2], Written)> {
            let closed = list.iter().filter(|window| matches!(window.span, [Some(_), Some(Moment::Clock(..))]));
            closed.filter_map(|window| Some((self.window(window.span, 1.0).ok()?, *window))).collect()
        };
        let (shifts, mut windows) = (read(shifts), read(windows));
        let passes =
            |[start, end]: [f64; 2]| start % DAY_SECONDS + (end - start) > DAY_SECONDS && end - start < DAY_SECONDS;
        if let Some(([start, end], window)) =
            windows.iter().find(|(own, _)| passes(*own) && own[1] - own[0] > DAY_SECONDS / 2.0)
        {
            let (cell, hours) = (table.shown(window.column, window.row), libm::round((end - start) / 3600.0));
            let cause = format!(
                "the window {cell} ends before it starts; mend it, unless it lasts {hours} hours, into the next day"
            );
            reading.doubts.add(cause, [("day-start", "00:00")]);
            return;
        } else if shifts.iter().any(|(own, shift)| passes(*own) && !shift.is_dated()) {
            self.day_start = shifts.iter().map(|(own, _)| own[0]).fold(DAY_SECONDS, f64::min);
            return;
        }
        // With no shifts, the day likely starts after the longest time of day that no window covers.
        windows.retain(|(own, window)| shifts.is_empty() && !window.is_dated() && own[0] < DAY_SECONDS);
        windows.order_by(|a, b| a.0[0].total_cmp(&b.0[0]));
        let late_ends = windows.iter().filter(|(own, _)| passes(*own)).map(|(own, _)| own[1] - DAY_SECONDS);
        let Some(mut covered) = late_ends.reduce(f64::max) else { return };
        let mut longest = (0.0, 0.0);
        for &([start, end], _) in &windows {
            longest = if start - covered > longest.0 { (start - covered, start) } else { longest };
            covered = covered.max(end);
        }
        if let Some((_, window)) = windows.iter().find(|(own, _)| own[1] < longest.1) {
            let cell = table.shown(window.column, window.row);
            let cause =
                format!("a window passes midnight, so {cell} may be on the next day, as is suggested, or on the first");
            reading.doubts.add(cause, [("day-start", time_of_day(longest.1))]).or(
                "If it is on the first",
                "day-start",
                "00:00",
            );
            self.day_start = longest.1;
        }
    }
}
