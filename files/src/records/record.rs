//! One row of cells.

use crate::error::{Result, fail};

/// What a workbook knows of a cell beyond its text.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Mark {
    /// Whether it is a number, whose point is surely a decimal mark.
    pub is_number: bool,
    /// Whether it repeats a cell above, with which it is merged.
    pub is_merged: bool,
}

/// Its cells have no quotes or spaces around them.
#[derive(Clone, Debug, Default)]
pub(crate) struct Record {
    /// The line where it starts.
    pub line: usize,
    /// Whether a filter or its owner hides the row.
    pub is_hidden: bool,
    text: String,
    cells: Vec<Cell>,
}

/// A part of a record's text, which is less than 4 GiB.
#[derive(Clone, Copy, Debug, Default)]
struct Cell {
    start: u32,
    end: u32,
    mark: Mark,
}

impl Record {
    /// An empty row, with room for so many cells.
    pub(super) fn on_line(line: usize, cells: usize) -> Self {
        Self { line, cells: Vec::with_capacity(cells), ..Self::default() }
    }

    /// Takes a CSV file's row, whose cells follow each other in `text`.
    pub(super) fn set(&mut self, line: usize, text: &str, ends: &[usize]) -> Result<()> {
        if u32::try_from(text.len()).is_err() {
            fail!(line, "this row holds more than 4 GiB");
        }
        self.line = line;
        self.text.clear();
        self.text.push_str(text);
        self.cells.clear();
        let (bytes, mut next) = (text.as_bytes(), 0);
        for &(mut end) in ends {
            let mut start = std::mem::replace(&mut next, end);
            // Most cells have nothing to trim, and this is faster at seeing so.
            if start < end && !(bytes[start].is_ascii_graphic() && bytes[end - 1].is_ascii_graphic()) {
                let cell = text[start..end].trim_start();
                start = end - cell.len();
                end = start + cell.trim_end().len();
            }
            self.cells.push(Cell { start: start as u32, end: end as u32, mark: Mark::default() });
        }
        Ok(())
    }

    /// Fills a cell, if it is empty.
    pub(super) fn put(&mut self, column: usize, text: &str, mark: Mark) {
        self.cells.resize(self.len().max(column + 1), Cell::default());
        if self.cell(column).is_empty() {
            let start = self.text.len() as u32;
            self.text.push_str(text.trim());
            self.cells[column] = Cell { start, end: self.text.len() as u32, mark };
        }
    }

    #[inline(always)]
    pub fn mark(&self, column: usize) -> Mark {
        self.cells.get(column).map_or(Mark::default(), |cell| cell.mark)
    }

    /// Empty past the row's end.
    #[inline(always)]
    pub fn cell(&self, column: usize) -> &str {
        let Some(cell) = self.cells.get(column) else { return "" };
        &self.text[cell.start as usize..cell.end as usize]
    }

    pub fn cells(&self) -> impl Iterator<Item = &str> {
        (0..self.len()).map(|column| self.cell(column))
    }

    pub fn len(&self) -> usize {
        self.cells.len()
    }

    /// The number of cells up to the last one that is not empty.
    pub fn width(&self) -> usize {
        self.cells.iter().rposition(|cell| cell.start < cell.end).map_or(0, |last| last + 1)
    }

    /// Removes up to `count` empty cells from the row's start.
    pub fn drop_empty_cells(&mut self, count: usize) {
        let count = self.cells.iter().take(count).take_while(|cell| cell.start == cell.end).count();
        self.cells.drain(..count);
    }
}
