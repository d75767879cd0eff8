//! Spreadsheets, as CSV files or workbooks: orders, fleets, matrices and routes.
//!
//! A table is first held as text (`table`), so that a column can be told by its values as well as by its header. A
//! reader takes in all the files, and `assemble` then settles the loads and units, which depend on all of them.

mod account;
mod amounts;
mod archive;
mod assemble;
mod attach;
mod axes;
mod breaks;
mod calendar;
mod depots;
mod fleet;
mod geocodes;
mod grid;
mod header;
mod limits;
mod load_names;
mod loads;
mod measures;
mod moments;
mod nodes;
mod numbers;
mod orders;
mod pairs;
mod parts;
mod reader;
mod records;
mod roles;
mod rows;
mod shipments;
mod source;
mod table;
mod vehicle_types;
mod vehicles;
mod windows;
mod workbook;

pub use moments::{DateOrder, Moment};
pub(crate) use reader::{complete, read};
pub(crate) use source::Opened;
pub(super) use source::each_row;

use crate::clock::{self, Clock};
use crate::context::SheetContext;
use crate::dataset::Dataset;
use calendar::{Bare, Calendar};

/// A cell's time of day or date in the problem's time, if it is one and the problem's times have a unit.
pub(super) fn time_of(cell: &str, context: &SheetContext) -> Option<f64> {
    moment_in(context, Moment::parse(cell)?, 0.0)
}

fn moment_in(context: &SheetContext, moment: Moment, day_start: f64) -> Option<f64> {
    let (first_day, offset) = context.clock.map_or((None, None), |clock| (clock.day, clock.utc_offset));
    let (is_clock, order) = (context.has_times_of_day, context.is_month_first.into());
    let calendar = Calendar { first_day, offset, day_start, bare: Bare::Since(1.0, 0), is_clock, order };
    let moment = match moment {
        Moment::Bare(value, _) if first_day.is_none_or(|day| day == 0) || value < 1e9 => return Some(value),
        Moment::Dated(_, time, _) if first_day.is_none() => Moment::Clock(time?),
        _ => moment,
    };
    Some(calendar.window([Some(moment), None], 1.0, false).ok()?[0] / context.time_unit?.seconds())
}

/// The value of `--now` in the problem's time. A bare number is in that already, unless the sheet has times of day and
/// no unit was named: then one up to 24 is an hour of the day, and a warning gives the reading.
pub(crate) fn now(data: &mut Dataset, moment: Moment, options: &crate::ReadOptions) -> crate::error::Result<f64> {
    let unknown =
        "--now can't be placed in the problem's time; give a number in its unit, or name that with --time-unit";
    time_now(data, moment, options.time_unit.is_some()).ok_or_else(|| crate::FileError::new(None, unknown))
}

fn time_now(data: &mut Dataset, moment: Moment, has_time_unit: bool) -> Option<f64> {
    let is_doubtful = data.sheet.has_times_of_day && !has_time_unit;
    let (Moment::Bare(value @ ..1e9, hour), true, Some(clock)) = (moment, is_doubtful, data.sheet.clock) else {
        return place(data, moment);
    };
    let time = place(data, hour.filter(|_| value <= 24.0).map_or(moment, Moment::Clock))?;
    data.warnings.push(format!("--now {value} is taken as {}; write a time of day with a colon", clock.show(time)));
    Some(time)
}

fn place(data: &Dataset, moment: Moment) -> Option<f64> {
    let time = moment_in(&data.sheet, moment, data.sheet.day_start)?;
    let (Moment::Clock(_), Some(Clock { day: Some(0), unit, .. })) = (moment, data.sheet.clock) else {
        return Some(time);
    };
    // Where times count from 1970, a time of day is on the day that the work starts.
    let (first, day) =
        (data.opening_times().filter(|&start| start > 0.0).reduce(f64::min)?, clock::DAY as f64 / unit.seconds());
    Some(time + libm::floor(first / day) * day)
}
