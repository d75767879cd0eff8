//! The options and the cells of a plan that name moments, in the time of a problem of any format.

use super::calendar::{Calendar, time_of_day};
use crate::clock::DAY;
use crate::context::SheetContext;
use crate::dataset::Dataset;
use crate::error::{FileError, Result, fail};
use crate::moments::{Dial, Moment};
use crate::options::ReadOptions;
use crate::sort::Sort;
use tourcut::Array;

const HOUR: f64 = 3600.0;

/// A cell's time of day or date in the problem's time, if it is one and the problem's times have a unit.
pub(crate) fn time_of(cell: &str, context: &SheetContext) -> Option<f64> {
    moment_in(context, Moment::parse(cell)?, 0.0)
}

fn moment_in(context: &SheetContext, moment: Moment, day_start: f64) -> Option<f64> {
    let (first_day, offset) = context.clock.map_or((None, None), |clock| (clock.day, clock.utc_offset));
    let calendar = Calendar { first_day, offset, day_start, is_clock: true, is_month_first: context.is_month_first };
    let seconds = match (moment, first_day) {
        // Seconds since 1970.
        (Moment::Bare(value @ 1e9.., _), Some(day @ 1..)) => {
            value + f64::from(offset.unwrap_or(0)) - (day * DAY) as f64
        }
        (Moment::Bare(value, _), _) => return Some(value),
        (Moment::Dated(_, time, _), None) => {
            calendar.window([Some(Moment::Clock(time?, Dial::TwentyFour)), None], 1.0).ok()?[0]
        }
        _ => calendar.window([Some(moment), None], 1.0).ok()?[0],
    };
    Some(seconds.max(0.0) / context.time_unit?.seconds())
}

/// The length of a day in the problem's time, and the first and the last day on which a shift or a window begins.
fn days(data: &Dataset) -> Option<(f64, [f64; 2])> {
    let unit = data.sheet.time_unit?.seconds();
    let (length, day_start) = (DAY as f64 / unit, data.sheet.day_start / unit);
    let days = data
        .opening_times()
        .filter(|&start| start > 0.0)
        .map(|start| libm::floor((start - day_start) / length).max(0.0));
    let [first, last] = days.fold([f64::INFINITY, 0.0], |[first, last], day| [first.min(day), last.max(day)]);
    Some((length, [first.min(last), last]))
}

/// The value of `--now`. A bare number is in the problem's time already, unless its sheet has times of day.
pub(crate) fn now(data: &mut Dataset, moment: Moment, options: &ReadOptions) -> Result<f64> {
    let (context, unclear) = (&data.sheet, |text: String| FileError::new(None, text));
    let surprises = matches!(moment, Moment::Bare(..1e9, time) if time.is_some() || options.time_unit.is_none());
    let moment = match moment {
        Moment::Bare(value, Some(time)) if context.has_times_of_day && options.time_unit.is_none() && value > 24.0 => {
            let error = unclear(format!("--now {value} may be a time of day, or count the problem's units of time"));
            let error = error.remedy("If it counts them", context.time_unit.map(|unit| ("time-unit", unit.symbol())));
            return Err(error.remedy("If it is a time of day", [("now", time_of_day(time))]));
        }
        Moment::Bare(1.0.., Some(time)) if context.has_times_of_day && options.time_unit.is_none() => {
            Moment::Clock(time, Dial::Either)
        }
        other => other,
    };
    let moment = match (moment, options.dial) {
        (Moment::Clock(time @ ..21_600.0, Dial::Either), None) => {
            let error = unclear("--now may be at night or in the afternoon".into())
                .remedy("If at night", [("now", time_of_day(time))]);
            return Err(error.remedy("If in the afternoon", [("now", time_of_day(time + 12.0 * HOUR))]));
        }
        (Moment::Clock(time @ ..21_600.0, Dial::Either), Some(Dial::Twelve)) => {
            Moment::Clock(time + 12.0 * HOUR, Dial::Twelve)
        }
        _ => moment,
    };
    let Some(mut time) = moment_in(context, moment, context.day_start) else {
        fail!(
            None,
            "--now can't be placed in the problem's time; give a number in its unit, or name that with --time-unit"
        )
    };
    if let (Moment::Clock(..), Some(clock), Some((length, [first, last]))) =
        (moment, context.clock.filter(|clock| clock.day.is_some()), days(data))
    {
        // Times may count from 1970, and a time of day is then on the day that the work starts.
        time += first * length;
        if last > first && context.is_sheet {
            let error = unclear("the orders have several dates, so --now needs one".into());
            return Err(error.remedy("If it is the first", [("now", clock.show(time).to_string().replace(' ', "T"))]));
        }
    }
    if let Some(clock) = context.clock.filter(|_| surprises && context.has_times_of_day) {
        data.warnings.push(format!("--now is {}; write a time of day with a colon", clock.show(time)));
    }
    Ok(time)
}

/// Sets the periods of `--traffic`. Those in clock time hold on each day.
pub(crate) fn set_traffic(data: &mut Dataset, options: &ReadOptions) -> Result<()> {
    if options.traffic.is_empty() {
        return Ok(());
    } else if data.has_array(&[Array::Periods]) {
        fail!(None, "--traffic can't be honoured: the file has periods of its own");
    }
    let mut periods = Vec::new();
    for (rank, &(span, slowdown)) in options.traffic.iter().enumerate() {
        if data.sheet.has_times_of_day && span.iter().any(|moment| moment.is_bare()) {
            fail!(None, "the problem has times of day, so --traffic must have them too, as in 07:00-09:30=1.5");
        }
        let ([Some(start), Some(end)], days) = (span.map(|moment| moment_in(&data.sheet, moment, 0.0)), days(data))
        else {
            fail!(
                None,
                "--traffic can't be placed in the problem's time; give numbers in its unit, or name that with --time-unit"
            )
        };
        match (span, days) {
            ([Moment::Clock(..), Moment::Clock(..)], Some((length, [first, last]))) => {
                // A route may last into the day after the last, and a period may come over from the day before.
                let end = if end <= start { end + length } else { end };
                let days = (first as i64 - 1..=last as i64 + 1).take(tourcut::limits::PERIODS);
                periods.extend(
                    days.map(|day| ([start, end].map(|time| (time + day as f64 * length).max(0.0)), slowdown, rank)),
                );
            }
            _ if end <= start => fail!(None, "period {} of --traffic ends no later than it starts", rank + 1),
            _ => periods.push(([start, end], slowdown, rank)),
        }
    }
    periods.retain(|period| period.0[1] > 0.0);
    periods.order_by(|a, b| a.0[0].total_cmp(&b.0[0]));
    for (at, &([start, end], slowdown, rank)) in periods.iter().enumerate() {
        data.extend_array(Array::Periods, [start, slowdown]);
        match periods.get(at + 1) {
            Some(next) if next.0[0] < end - 1e-9 => {
                fail!(None, "periods {} and {} of --traffic overlap", rank + 1, next.2 + 1)
            }
            Some(next) if next.0[0] <= end + 1e-9 => {}
            _ => data.extend_array(Array::Periods, [end, 1.0]),
        }
    }
    if data.opening_times().all(|start| start == 0.0) {
        data.warnings.push(
            "no shift or window says when the day starts, so routes may leave at night to avoid the traffic".into(),
        );
    }
    Ok(())
}
