//! Spreadsheets, as CSV files or workbooks: orders, fleets, matrices and routes.
//!
//! A table is first held as text (`table`), so that a column can be told by its values as well as by its header. A
//! [`Reader`] takes in all the files, and `assemble` then settles the loads and units, which depend on all of them.

mod account;
mod amounts;
mod archive;
mod assemble;
mod attach;
mod axes;
mod breaks;
mod calendar;
mod cells;
mod clock;
mod context;
mod depots;
mod engines;
mod fleet;
mod geocodes;
mod grid;
mod header;
mod limits;
mod load_names;
mod loads;
mod matrix;
mod measures;
mod moments;
mod nodes;
mod numbers;
mod orders;
mod pairs;
mod parts;
mod places;
mod reader;
mod records;
mod roles;
mod rows;
mod settings;
mod shipments;
mod source;
mod stops;
mod table;
mod units;
mod vehicle_types;
mod vehicles;
mod windows;
mod workbook;

pub use clock::Clock;
pub use context::{Carried, CarriedKind, Dialect, LoadName, SheetContext};
pub use matrix::MatrixRole;
pub use moments::{DateOrder, Moment};
pub use reader::Reader;
pub use settings::{NamedColumn, Settings};
pub(super) use stops::read_stops;
pub use units::{DistanceUnit, Quantity, TimeUnit, Unit};

use super::dataset::Dataset;

/// The value of `--now` in the problem's time. A bare number is in that already, unless the sheet has times of day and
/// no unit was named: then one up to 24 is an hour of the day, and a warning gives the reading.
pub fn now(data: &mut Dataset, moment: Moment, has_time_unit: bool) -> Option<f64> {
    let is_doubtful = data.sheet.calendar.is_clock && !has_time_unit;
    let (Moment::Bare(value @ ..1e9, hour), true, Some(clock)) = (moment, is_doubtful, data.sheet.clock) else {
        return place(data, moment);
    };
    let time = place(data, hour.filter(|_| value <= 24.0).map_or(moment, Moment::Clock))?;
    data.warnings.push(format!("--now {value} is taken as {}; write a time of day with a colon", clock.show(time)));
    Some(time)
}

fn place(data: &Dataset, moment: Moment) -> Option<f64> {
    let time = data.sheet.time_of(moment, data.sheet.calendar.day_start)?;
    let (Moment::Clock(_), Some(Clock { day: Some(0), unit, .. })) = (moment, data.sheet.clock) else {
        return Some(time);
    };
    // Where times count from 1970, a time of day is on the day that the work starts.
    let windows =
        data.types.iter().flat_map(|kind| &kind.shift).chain(data.orders.iter().flat_map(|order| &order.windows));
    let (first, day) = (
        windows.map(|window| window[0]).filter(|&start| start > 0.0).reduce(f64::min)?,
        clock::DAY as f64 / unit.seconds(),
    );
    Some(time + libm::floor(first / day) * day)
}
