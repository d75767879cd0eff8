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
pub use matrix::MatrixKind;
pub use moments::{DateOrder, Moment};
pub use reader::Reader;
pub use settings::{NamedColumn, Settings};
pub(super) use stops::read_stops;
pub use units::{DistanceUnit, Quantity, TimeUnit, Unit};

use super::dataset::Dataset;
use super::error::Result;
use super::lines::Lines;
use super::number::Decimal;

/// Reads one file with no flags but these. A table with no coordinates needs a [`Reader`], to meet its matrix.
pub(super) fn read(lines: Lines<'_>, _head: &str, decimal: Option<Decimal>, beside_matrix: bool) -> Result<Dataset> {
    let settings = Settings { decimal, beside_matrix, ..Settings::default() };
    Reader::of_sheet(lines, &settings)?.finish().map_err(|fault| fault.1)
}

/// Reads a matrix between the nodes of `data`. With labels, its order is free; without, it is the nodes'.
pub fn attach_matrix(data: &mut Dataset, kind: MatrixKind, lines: Lines<'_>, decimal: Option<Decimal>) -> Result<()> {
    let settings = Settings { decimal, ..Settings::default() };
    let mut reader = Reader::of_dataset(std::mem::take(data), &settings);
    reader.add_matrix(kind, lines)?;
    *data = reader.finish().map_err(|fault| fault.1)?;
    Ok(())
}

/// The value of `--now` in the problem's time. A bare number is in that already.
pub fn now(data: &Dataset, moment: Moment) -> Option<f64> {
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
