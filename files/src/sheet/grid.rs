//! A square table of costs or times, with or without labels above and beside it.

use super::header::Header;
use super::numbers::{Numbers, Scale, is_number};
use super::unique::id_fault;
use crate::error::{FileError, Result, fail, quoted};
use crate::ids::Ids;
use crate::matrix::{Labelled, Matrix, counts_from, is_null};
use crate::number::{self, Decimal};
use crate::records::{Record, Records, TITLE_ROWS};
use tourcut::limits;

fn is_text(cell: &str) -> bool {
    !cell.is_empty() && !is_number(cell) && !is_null(cell)
}

/// All the cells as numbers, or NaN. Only its shape tells whether the first row and column are labels.
pub(super) struct Grid {
    width: usize,
    values: Vec<f64>,
    top: Vec<Box<str>>,
    side: Vec<Box<str>>,
    lines: Vec<usize>,
    /// The first cells past the first row and column that are no valid entries, as row, column and text.
    odd: Vec<(usize, usize, Box<str>)>,
    /// The first row that is too long or too short.
    ragged: Option<FileError>,
}

impl Grid {
    pub fn read(records: &mut Records<'_>, decimal: Option<Decimal>) -> Result<Self> {
        let (mut first, mut record) = (Vec::new(), Record::default());
        let has_numbers = |record: &Record| record.width() > 1 && record.cells().any(is_number);
        while first.len() < TITLE_ROWS && first.iter().filter(|&row| has_numbers(row)).count() < 4 {
            if !records.next(&mut record)? {
                break;
            }
            first.push(record.clone());
        }
        // A table need not start in the sheet's first column.
        let body = &first[first.len().saturating_sub(2)..];
        let margin = body.iter().filter_map(|row| row.cells().position(|cell| !cell.is_empty())).min().unwrap_or(0);
        first.iter_mut().for_each(|row| row.drop_empty_cells(margin));
        let width = first.iter().rev().take(2).map(Record::width).max().unwrap_or(0);
        let is_title = |row: &Record| row.width() + 1 < width || (row.width() == 1 && !is_number(row.cell(0)));
        first.drain(..first.iter().take_while(|row| is_title(row)).count());
        let Some(top) = first.first() else {
            fail!(None, "the file is not CSV, VRPLIB, TSPLIB or Cordeau, or is empty")
        };
        number::at_most(width.saturating_sub(1) as u64, limits::MATRIX_NODES, "nodes in a matrix", top.line)?;

        let (values, side, lines, odd) = Default::default();
        // A header may leave out the corner.
        let corner = (top.len() + 1 == width && !is_number(top.cell(0))).then_some("");
        let top =
            corner.into_iter().chain(top.cells()).chain(std::iter::repeat("")).take(width).map(Box::from).collect();
        let mut grid = Self { width, values, top, side, lines, odd, ragged: None };
        let mut numbers = Numbers::new(decimal, records.delimiter);
        first.iter().try_for_each(|row| grid.push(row, &mut numbers))?;
        // Past this many rows it is no matrix, and the rest need not be held.
        while grid.ragged.is_none() && grid.lines.len() <= width + 1 && records.next(&mut record)? {
            record.drop_empty_cells(margin);
            grid.push(&record, &mut numbers)?;
        }
        numbers.settle(&mut grid.values)?;
        Ok(grid)
    }

    /// A cut-off matrix is near square; a list of points is not.
    pub fn is_matrix_like(&self) -> bool {
        self.width > 3 && self.lines.len() <= self.width + 1
    }

    fn push(&mut self, record: &Record, numbers: &mut Numbers) -> Result<()> {
        let (row, width, line) = (self.lines.len(), self.width, record.line);
        if self.ragged.is_none() && (record.width() > width || (row > 0 && record.width() + 1 < width)) {
            let text = format!("this row has {} cells, but others have {width}", record.width());
            self.ragged = Some(FileError::new(line, text));
        }
        number::make_room(&mut self.values, width, width * (width + 1))?;
        for column in 0..width {
            let cell = if row == 0 { &self.top[column] } else { record.cell(column) };
            let value = match record.mark(column).is_number && cell == record.cell(column) {
                true => number::parse(cell),
                false => numbers.read(cell, Scale::Amount, self.values.len(), line),
            };
            let value = value.unwrap_or_else(|| if is_null(cell) { f64::INFINITY } else { f64::NAN });
            if !number::is_matrix_entry(value) && row > 0 && column > 0 && self.odd.len() <= width {
                self.odd.push((row, column, cell.into()));
            }
            self.values.push(value);
        }
        self.side.push(if row == 0 { self.top[0].clone() } else { record.cell(0).into() });
        self.lines.push(line);
        Ok(())
    }

    /// Whether the first row and the first column of a square grid are labels.
    fn has_both_labels(&self, nodes: Option<usize>) -> bool {
        let counted = [0, 1].into_iter().any(|first| counts_from(first, self.top[1..].iter().map(|cell| &**cell)));
        match nodes {
            _ if self.width < 2 => false,
            _ if self.top[1..].iter().all(|cell| is_text(cell)) => true,
            // With spare rows the sizes may match by chance, but the same labels on both sides do not.
            _ if self.values[0].is_nan()
                && self.top[1..] == self.side[1..]
                && !self.values[self.width + 1].is_nan()
                && self.width > 2 =>
            {
                true
            }
            Some(nodes) if nodes == self.width || nodes + 1 == self.width => nodes != self.width,
            // A corner that is no number may also be the start of a blank diagonal.
            _ => self.values[0].is_nan() && (counted || !self.values[self.width + 1].is_nan()),
        }
    }

    pub fn into_matrix(mut self, nodes: Option<usize>) -> Result<Matrix> {
        self.ragged.take().map_or(Ok(()), Err)?;
        let (rows, width) = (self.lines.len(), self.width);
        let last = self.lines[rows - 1];
        let names = |cells: &[Box<str>]| cells.len() > 1 && cells[1..].iter().all(|cell| is_text(cell));
        let (above, beside) = match rows as isize - width as isize {
            1 | -1 if names(&self.top) && names(&self.side) => {
                fail!(last, "there are {} labelled rows for {} labelled columns", rows - 1, width - 1)
            }
            0 if self.has_both_labels(nodes) => (1, 1),
            0 => (0, 0),
            1 => (1, 0),
            -1 => (0, 1),
            2.. => fail!(last, "there are more rows than its {width} columns"),
            _ => fail!(last, "there are only {rows} rows for {width} columns; the file may be cut off"),
        };
        let unit = Header::new(&self.top[0]).unit.filter(|_| above + beside == 2);
        let size = number::at_most((rows - above) as u64, limits::MATRIX_NODES, "nodes in a matrix", last)?;
        let columns = self.column_order(above, beside)?;
        let own = |row: usize| columns.as_ref().map_or(row, |columns| columns[row]);
        let diagonal = |row: usize| self.values[(row + above) * width + beside + own(row)];
        // Without labels on both sides, only a regular diagonal shows that rows and columns are the same nodes.
        let is_blank = |value: f64| value == 0.0 || !value.is_finite();
        let odd_one = (0..size).find(|&row| !is_blank(diagonal(row)) && (size == 1 || diagonal(row) != diagonal(0)));
        match odd_one.filter(|_| above + beside < 2 && nodes != Some(size)) {
            Some(_) if above == 0 && beside == 1 => {
                fail!(last, "there are only {rows} rows for {width} columns; the file may be cut off")
            }
            Some(row) => fail!(self.lines[row + above], "the diagonal holds {:?} here; it must be 0", diagonal(row)),
            None => {}
        }

        let mut cells = vec![0.0; size];
        for row in 0..size {
            cells.copy_from_slice(&self.values[(row + above) * width + beside..][..size]);
            cells[own(row)] = 0.0;
            if let Some(column) = cells.iter().position(|&value| !number::is_matrix_entry(value)) {
                return Err(self.bad_entry(row + above, column + beside));
            }
            (0..size).for_each(|node| self.values[row * size + node] = cells[own(node)]);
        }
        self.values.truncate(size * size);
        let lines = self.lines.split_off(above);
        let labels = match (above, beside) {
            (_, 1) => Some(self.side.split_off(above)),
            (1, _) => Some(self.top),
            _ => None,
        };
        labels.as_ref().map_or(Ok(()), |labels| id_fault(&|row| &labels[row], &lines))?;
        Ok(Matrix { size, values: self.values, labels, lines, unit, ..Matrix::default() })
    }

    /// For each row, the column with its label, where there are labels on both sides.
    fn column_order(&self, above: usize, beside: usize) -> Result<Option<Vec<usize>>> {
        if above + beside < 2 {
            return Ok(None);
        }
        id_fault(&|row| &self.side[row + 1], &self.lines[1..])?;
        let ids = Ids::from_iter(&self.top[1..]);
        let (labelled, mut taken) = (Labelled::new(&ids), vec![false; ids.len()]);
        let column = |(label, &line): (&str, &usize)| match labelled.find(label) {
            Some(column) if !std::mem::replace(&mut taken[column], true) => Ok(column),
            _ => fail!(line, "no column has this row's label {}", quoted(label)),
        };
        self.side.iter().map(|label| &**label).zip(&self.lines).skip(1).map(column).collect::<Result<_>>().map(Some)
    }

    fn bad_entry(&self, row: usize, column: usize) -> FileError {
        let cell = match (row, column) {
            (0, _) => &self.top[column],
            (_, 0) => &self.side[row],
            _ => self.odd.iter().find(|odd| (odd.0, odd.1) == (row, column)).map_or("", |odd| &*odd.2),
        };
        let cell = if cell.is_empty() { "empty".into() } else { quoted(cell) };
        let text = format!(
            "cell {} is {cell}; it must be a number from 0 to 1e100, or inf or null to forbid the arc",
            column + 1
        );
        FileError::new(self.lines[row], text)
    }
}
