//! What a sheet knew beyond the problem, so that results can be shown in its terms.

use super::cells::Cells;
use super::clock::Clock;
use super::units::{DistanceUnit, TimeUnit};
use crate::error::Result;
use crate::number::Decimal;

/// The input's units, dialect and other columns. For a file that is no sheet it is the default, which knows nothing.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct SheetContext {
    /// The unit of the problem's distances, if it is known.
    pub distance_unit: Option<DistanceUnit>,
    /// The unit of the problem's times and durations, if it is known.
    pub time_unit: Option<TimeUnit>,
    /// How to show a moment, if the input gave times of day or timestamps.
    pub clock: Option<Clock>,
    /// The column of each load dimension. Empty if no column gave loads.
    pub loads: Vec<LoadName>,
    /// How the input's CSV was written.
    pub dialect: Dialect,
    /// The columns to carry into the results.
    pub carried: Carried,
    /// Whether the problem's own file is a sheet.
    pub is_sheet: bool,
    /// Whether a column of priorities was passed over, as no order could be left out.
    pub has_unread_priorities: bool,
    /// Whether the vehicle types only tell the days apart, and say nothing of the vehicles.
    pub(super) has_types_for_days_alone: bool,
    /// If each vehicle's name begins with a date: when each such day starts, and that date.
    pub(super) days: Vec<(f64, String)>,
    /// Whether the input's own cells are times of day or dates.
    pub(super) has_times_of_day: bool,
    /// Times of day before this many seconds belong to the next day.
    pub(super) day_start: f64,
    /// Whether a date such as 07/01/2030 begins with its month.
    pub(super) is_month_first: bool,
    /// That of `--encoding`, for the routes that are read later.
    pub(super) encoding: Option<&'static encoding_rs::Encoding>,
}

/// What a load dimension is called.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct LoadName {
    /// Its header as written, such as "Weight (kg)".
    pub header: String,
    /// The unit in that header, such as "kg".
    pub unit: Option<&'static str>,
}

/// How a CSV file is written.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Dialect {
    /// A comma, a semicolon, a tab or a bar.
    pub delimiter: char,
    /// The mark in numbers.
    pub decimal: Decimal,
    /// Whether Excel needs a byte-order mark to read UTF-8 as it read the input: it had one, or was in another encoding.
    pub byte_order_mark: bool,
    /// Whether lines end in CRLF.
    pub crlf: bool,
}

impl Default for Dialect {
    fn default() -> Self {
        Self { delimiter: ',', decimal: Decimal::Point, byte_order_mark: false, crlf: false }
    }
}

/// What a carried column is to a reader of the plan.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CarriedKind {
    /// Who or what the stop is.
    Name,
    /// An address, or a part of one.
    Address,
    /// A number to dial.
    Phone,
    /// Anything else that the solver does not read, such as a note.
    Other,
    /// The solver read it too, as a window, a skill or the like. Results may show that in their own way.
    Read,
}

/// The text of every column but the id, the coordinates, the loads, the service time and a type that only marks depots.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Carried {
    /// Each column's header as written, and its kind.
    pub columns: Vec<(String, CarriedKind)>,
    pub(super) cells: Vec<Cells>,
    /// The cells that [`Self::push`] has added.
    pushed: usize,
    /// Each node's row. Empty while the nodes are in the rows' order.
    rows: Vec<usize>,
}

impl Carried {
    /// A node's cell as the user saw it. Depots are nodes too. It is empty where there is none.
    pub fn cell(&self, node: usize, column: usize) -> &str {
        self.cells.get(column).map_or("", |cells| cells.get(*self.rows.get(node).unwrap_or(&node)))
    }

    /// A node's cells, one for each column.
    pub fn row(&self, node: usize) -> impl Iterator<Item = &str> {
        (0..self.columns.len()).map(move |column| self.cell(node, column))
    }

    /// Appends a cell to the last row, or starts the next.
    pub fn push(&mut self, cell: &str) -> Result<()> {
        let (at, width) = (self.pushed, self.columns.len().max(1));
        self.pushed += 1;
        self.cells.resize_with(width, Cells::default);
        self.cells[at % width].set(at / width, cell, false)
    }

    /// Node i becomes what node `order[i]` was.
    pub fn reorder(&mut self, order: &[usize]) {
        if !self.columns.is_empty() {
            self.rows = order.iter().map(|node| *self.rows.get(*node).unwrap_or(node)).collect();
        }
    }
}
