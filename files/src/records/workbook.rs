//! The sheets of a workbook, as rows of text like those of a CSV file.

use super::archive::{self, damaged};
use super::record::{Mark, Record};
use crate::error::{Result, fail};

/// What stands in a cell whose formula has no stored result.
pub(crate) const UNCALCULATED: &str = "#NOT CALCULATED";

#[derive(Default)]
pub(crate) struct Sheet {
    pub name: String,
    pub is_hidden: bool,
    /// Those that are not empty.
    pub rows: Vec<Record>,
}

/// A cell that spans rows: its column, its first row and its last, each counted from 0.
pub(super) type Merged = [usize; 3];

#[derive(Default)]
pub(super) struct Builder {
    sheets: Vec<Sheet>,
    rows: Vec<Record>,
    /// All that is held so far. One shared string may fill many cells.
    bytes: u64,
    cells: u64,
}

impl Builder {
    /// Counts what is about to be held, and refuses it if that is too much.
    pub fn reserve(&mut self, bytes: usize, cells: usize) -> Result<()> {
        (self.bytes, self.cells) = (self.bytes.saturating_add(bytes as u64), self.cells.saturating_add(cells as u64));
        archive::at_most(self.bytes, self.cells)
    }

    /// Cells come row by row, each counted from 0.
    pub fn add(&mut self, [row, column]: [usize; 2], text: &str, is_number: bool, is_hidden: bool) -> Result<()> {
        if text.trim().is_empty() {
            return Ok(());
        } else if self.rows.last().is_none_or(|last| last.line <= row) {
            self.rows.push(Record::on_line(row + 1, self.rows.last().map_or(0, Record::len)));
        }
        let last = self.rows.len() - 1;
        if self.rows[last].line != row + 1 || self.rows[last].len() > column {
            return Err(damaged("its cells are out of order"));
        }
        self.reserve(text.len(), column + 1 - self.rows[last].len())?;
        self.rows[last].is_hidden = is_hidden;
        self.rows[last].put(column, text, Mark { is_number, is_merged: false });
        Ok(())
    }

    /// Adds the row that was last added again, so many times.
    pub fn repeat_row(&mut self, row: usize, times: usize) -> Result<()> {
        let Some(last) = self.rows.last().filter(|last| last.line == row + 1 && times > 0).cloned() else {
            return Ok(());
        };
        let bytes: usize = last.cells().map(str::len).sum();
        self.reserve(bytes.saturating_mul(times), last.len().saturating_mul(times))?;
        for line in row + 2..row + 2 + times {
            let mut copy = last.clone();
            copy.line = line;
            self.rows.push(copy);
        }
        Ok(())
    }

    /// A cell that is merged down a column holds for each of its rows.
    pub fn end_sheet(&mut self, sheet: Sheet, merged: &[Merged]) -> Result<()> {
        let mut rows = std::mem::take(&mut self.rows);
        for &[column, top, bottom] in merged {
            let Ok(first) = rows.binary_search_by_key(&(top + 1), |row| row.line) else { continue };
            let (text, mark) = (rows[first].cell(column).to_owned(), rows[first].mark(column));
            for row in rows[first + 1..].iter_mut().take_while(|row| !text.is_empty() && row.line <= bottom + 1) {
                self.reserve(text.len(), row.len().max(column))?;
                row.put(column, &text, Mark { is_merged: true, ..mark });
            }
        }
        self.sheets.extend((!rows.is_empty()).then_some(Sheet { rows, ..sheet }));
        Ok(())
    }

    pub fn finish(self) -> Result<Vec<Sheet>> {
        if self.sheets.is_empty() {
            fail!(None, "the workbook is empty");
        }
        Ok(self.sheets)
    }
}

/// A time of day, or a length of time. Only with two digits for its hour is 02:00 surely at night.
pub(super) fn clock(seconds: f64, is_padded: bool) -> String {
    let (seconds, digits) = (libm::round(seconds) as u64, 1 + usize::from(is_padded));
    let time = format!("{:0digits$}:{:02}", seconds / 3600, seconds / 60 % 60);
    if seconds.is_multiple_of(60) { time } else { format!("{time}:{:02}", seconds % 60) }
}
