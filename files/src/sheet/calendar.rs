//! Times of day and dates on one line of seconds, from the first day's midnight.

use super::moments::{Date, DateOrder, Moment, Span};
use crate::clock::{DAY, SERIAL_OF_1970};
use crate::options::ReadOptions;

const DAY_SECONDS: f64 = DAY as f64;
/// Numbers in this range are seconds since 1970.
const EPOCH_SECONDS: std::ops::Range<f64> = 1e9..1e10;
/// Numbers in this range, within a month of each other, are a spreadsheet's dates that have lost their format.
const SERIAL_DAYS: std::ops::Range<f64> = 40_000.0..70_000.0;

/// What a number with no unit is, as a moment.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) enum Bare {
    /// So many of the problem's units of time.
    #[default]
    Count,
    /// 9, 9.30 or 930 o'clock.
    TimeOfDay,
    /// So many times the first number of seconds, from the second number of days before 1970.
    Since(f64, i64),
}

/// How the input's moments are read.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Calendar {
    /// Whether any moment is a time of day or a date.
    pub is_clock: bool,
    pub bare: Bare,
    pub first_day: Option<i64>,
    pub offset: Option<i32>,
    /// Which reading of a [`Date`] holds.
    pub order: usize,
    /// Times of day before this belong to the next day.
    pub day_start: f64,
}

impl Calendar {
    /// `has_units` says that the problem's times have a unit, so that small numbers are more likely hours of the day.
    pub fn new(
        spans: impl Iterator<Item = Span> + Clone,
        has_units: bool,
        settings: &ReadOptions,
        warnings: &mut Vec<String>,
    ) -> Self {
        let moments = spans.flatten().flatten();
        let numbers =
            moments.clone().filter_map(|moment| if let Moment::Bare(value, _) = moment { Some(value) } else { None });
        let (least, most) =
            numbers.fold((f64::INFINITY, 0.0_f64), |(least, most), value| (least.min(value), most.max(value)));
        let has_clocks = moments.clone().any(|moment| !moment.is_bare());
        let all_in = |range: std::ops::Range<f64>| range.contains(&least) && range.contains(&most);
        let bare = match () {
            () if settings.time_unit.is_some() || least.is_infinite() || !(has_units || has_clocks) => Bare::Count,
            () if all_in(EPOCH_SECONDS) => Bare::Since(1.0, 0),
            () if all_in(SERIAL_DAYS) && most - least < 31.0 => Bare::Since(DAY_SECONDS, SERIAL_OF_1970),
            () if has_clocks => Bare::TimeOfDay,
            () if most <= 24.0 => {
                let (bare, example) =
                    if most <= 1.0 { (Bare::Since(DAY_SECONDS, 0), "0.375") } else { (Bare::TimeOfDay, "9") };
                warnings.push(format!(
                    "a time such as {example} is taken as 09:00; write it so, or name its unit with --time-unit"
                ));
                bare
            }
            () => Bare::Count,
        };
        let is_at_night = |moment| matches!(moment, Moment::Bare(1.0..6.0, Some(time)) if time < 6.0 * 3600.0);
        if bare == Bare::TimeOfDay && moments.clone().any(is_at_night) {
            warnings.push("a time such as 3 is taken as 03:00; write 15:00 or 3pm for the afternoon".into());
        }
        let mut calendar = Self { is_clock: has_clocks || bare != Bare::Count, bare, ..Self::default() };
        let dates =
            moments.clone().filter_map(|moment| if let Moment::Dated(date, ..) = moment { Some(date) } else { None });
        calendar.order = settings.date_order.unwrap_or_else(|| guess_order(dates.clone(), warnings)) as usize;
        calendar.offset =
            moments.clone().find_map(|moment| if let Moment::Dated(.., offset) = moment { offset } else { None });
        let has_date = |moment| {
            matches!(moment, Moment::Dated(..)) || (moment.is_bare() && least > 1.0 && matches!(bare, Bare::Since(..)))
        };
        let day = |moment| has_date(moment).then(|| calendar.seconds(moment, false)).flatten();
        calendar.first_day = moments.filter_map(day).map(|seconds| libm::floor(seconds / DAY_SECONDS) as i64).min();
        calendar.offset = calendar.offset.or((bare == Bare::Since(1.0, 0)).then_some(0));
        calendar.day_start = settings.day_start.unwrap_or(0.0);
        calendar
    }

    /// The seconds from time 0; None for a date that does not exist, or a number that is no time of day.
    fn seconds(&self, moment: Moment, is_end: bool) -> Option<f64> {
        let origin = self.first_day.unwrap_or(0) as f64 * DAY_SECONDS;
        match moment {
            Moment::Bare(value, time) => match self.bare {
                Bare::Since(size, days) => {
                    Some(libm::round(value * size) - (days * DAY) as f64 + f64::from(self.offset.unwrap_or(0)) - origin)
                }
                _ => time,
            },
            Moment::Clock(time) => Some(time),
            Moment::Dated(date, time, offset) => {
                let shift = offset.zip(self.offset).map_or(0, |(own, shown)| shown - own);
                let time = time.unwrap_or(if is_end { DAY_SECONDS } else { 0.0 });
                Some(f64::from(date.0[self.order]?) * DAY_SECONDS + time + f64::from(shift) - origin)
            }
        }
    }

    /// Whether a moment is a number of the problem's time units.
    pub fn is_count(&self, moment: Moment) -> bool {
        moment.is_bare() && self.bare == Bare::Count
    }

    /// A window in seconds, or what its cell must be. A number that [`Self::is_count`] is so many times `unit` seconds.
    pub fn window(&self, span: Span, unit: f64, has_own_unit: bool) -> Result<[f64; 2], &'static str> {
        let is_count = |moment: Moment| self.is_count(moment) || (has_own_unit && moment.is_bare());
        let read = |moment: Option<Moment>, is_end: bool| match moment {
            None => Ok(if is_end { f64::INFINITY } else { 0.0 }),
            Some(moment @ Moment::Bare(value, _)) if is_count(moment) => Ok(value * unit),
            Some(moment @ Moment::Bare(..)) => self
                .seconds(moment, is_end)
                .ok_or("a time of day, as other cells are; or name its unit with --time-unit"),
            Some(moment) => self
                .seconds(moment, is_end)
                .ok_or("a date in the same order of day and month as the others; see --date-order"),
        };
        let (mut start, mut end) = (read(span[0], false)?, read(span[1], true)?);
        let is_of_day = |moment: Option<Moment>| {
            moment.is_some_and(|moment| {
                !is_count(moment) && matches!(moment, Moment::Clock(_) | Moment::Bare(_, Some(_)))
            })
        };
        if is_of_day(span[1]) {
            // An end with no date is the first such time from the start on, and 00:00 ends a day.
            if matches!(span[0], Some(Moment::Dated(..))) {
                end += libm::floor(start / DAY_SECONDS) * DAY_SECONDS;
            }
            if end < start || end == 0.0 {
                end += DAY_SECONDS;
            }
        }
        let is_undated = span.iter().all(|&moment| moment.is_none() || is_of_day(moment));
        if is_undated && (if span[1].is_some() { end } else { start }) < self.day_start {
            (start, end) = (if span[0].is_some() { start + DAY_SECONDS } else { start }, end + DAY_SECONDS);
        }
        if end < start { Err("no earlier than the window's start") } else { Ok([start.max(0.0), end]) }
    }
}

/// The order in which all are dates and lie closest together.
fn guess_order(dates: impl Iterator<Item = Date> + Clone, warnings: &mut Vec<String>) -> DateOrder {
    let spread = |order: usize| {
        let days = dates.clone().map(|date| date.0[order]);
        Some(days.clone().min()??).zip(days.max()?).map(|(first, last)| last - first)
    };
    let order = match (spread(0), spread(1)) {
        (Some(day_first), Some(month_first)) if month_first < day_first => DateOrder::MonthFirst,
        (None, Some(_)) => DateOrder::MonthFirst,
        _ => DateOrder::DayFirst,
    };
    if spread(0).is_some() && spread(1).is_some() && dates.clone().any(|date| date.0[0] != date.0[1]) {
        let first = if order == DateOrder::DayFirst { "day" } else { "month" };
        warnings.push(format!(
            "dates such as 07/01/2030 are read with the {first} first; --date-order dmy or mdy settles it"
        ));
    }
    order
}
