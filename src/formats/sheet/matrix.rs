//! A square table of costs or times, with or without labels above and beside it.

use std::collections::HashMap;

use super::nodes::id_fault;
use super::numbers::{Numbers, Scale, is_number};
use super::records::{DELIMITERS, Record, Records, TITLE_ROWS};
use crate::formats::dataset::Dataset;
use crate::formats::error::{FileError, Result, fail, quoted};
use crate::formats::ids::Ids;
use crate::formats::input::reorder_matrix;
use crate::formats::lines::Lines;
use crate::formats::number::{self, Decimal};
use crate::{Rounding, limits};

/// What a matrix beside a problem holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MatrixKind {
    /// The costs, in place of any that the problem has.
    Costs,
    /// Travel times.
    Durations,
}

struct Matrix {
    size: usize,
    values: Vec<f64>,
    /// Each row's label, if there are labels.
    labels: Option<Vec<Box<str>>>,
    lines: Vec<usize>,
}

/// A file that is a matrix and nothing else.
pub(super) fn read_alone(lines: Lines<'_>, decimal: Option<Decimal>) -> Result<Dataset> {
    let unknown = "no header names the columns x and y, or lat and lon, and the file is no matrix either";
    let explain = |error: FileError| FileError::new(error.line, format!("{unknown}: {}", error.text));
    let grid = Grid::read(lines, decimal)?;
    // A cut-off matrix is near square; a list of points is not.
    let is_matrix_like = grid.width > 3 && grid.lines.len() <= grid.width + 1;
    let matrix = grid.into_matrix(None).map_err(|error| if is_matrix_like { error } else { explain(error) })?;
    // Any two words would pass for a label and a diagonal.
    if matrix.size < 2 {
        fail!(None, "{unknown}");
    }
    let ids = matrix.labels.map_or_else(|| Ids::counted(matrix.size), Ids::Text);
    let is_depot = |node: &usize| ids.get(*node).to_string().eq_ignore_ascii_case("depot");
    let depots = (0..matrix.size).filter(is_depot).collect();
    Ok(Dataset { ids, depots, costs: matrix.values, ..Dataset::default() })
}

/// Reads a matrix between the nodes of `data`. With labels, its order is free; without, it is the nodes'.
pub fn attach_matrix(data: &mut Dataset, kind: MatrixKind, lines: Lines<'_>, decimal: Option<Decimal>) -> Result<()> {
    let nodes = data.ids.len();
    let Matrix { size, mut values, labels, lines } = Grid::read(lines, decimal)?.into_matrix(Some(nodes))?;
    if size != nodes {
        fail!(None, "the matrix has {size} rows, but the problem has {nodes} nodes, depots included");
    }
    if let Some(labels) = labels {
        match match_labels(&labels, &data.ids) {
            Ok(nodes) => {
                let mut rows = vec![0; size];
                nodes.into_iter().enumerate().for_each(|(row, node)| rows[node] = row);
                reorder_matrix(&mut values, &rows);
            }
            // Labels that merely count the rows, as data frames write them.
            Err(_) if counts_from(0, labels.iter().map(|label| &**label)) => {}
            Err(_) if data.ids == Ids::counted(nodes) && !labels.iter().any(|label| is_number(label)) => {
                data.notes.push("the matrix's labels are no ids of the problem, so its rows are taken in order".into());
            }
            Err(row) => fail!(lines[row], "the label {} is not among the problem's ids", quoted(&labels[row])),
        }
    }
    if kind == MatrixKind::Durations {
        data.durations = values;
    } else {
        data.costs = values;
        data.rules.rounding = Rounding::None;
    }
    Ok(())
}

/// The place of each label among the ids, exactly or else in any letter case; or the first label that has none.
fn match_labels(labels: &[Box<str>], ids: &Ids) -> std::result::Result<Vec<usize>, usize> {
    let index = ids.index();
    let folded: HashMap<_, _> = (0..ids.len()).map(|node| (ids.get(node).to_string().to_lowercase(), node)).collect();
    let mut taken = vec![false; ids.len()];
    let mut find = |label: &str| {
        let node = index.find(label).or_else(|| folded.get(&label.to_lowercase()).copied())?;
        (!std::mem::replace(&mut taken[node], true)).then_some(node)
    };
    labels.iter().enumerate().map(|(row, label)| find(label).ok_or(row)).collect()
}

fn is_text(cell: &str) -> bool {
    !cell.is_empty() && !is_number(cell)
}

fn counts_from<'a>(first: usize, labels: impl Iterator<Item = &'a str>) -> bool {
    labels.enumerate().all(|(i, label)| label.parse() == Ok(first + i))
}

/// All the cells as numbers, or NaN. Only its shape tells whether the first row and column are labels.
struct Grid {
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
    fn read(lines: Lines<'_>, decimal: Option<Decimal>) -> Result<Self> {
        let delimiter = delimiter(&lines.head());
        let mut records = Records::new(lines, delimiter);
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

    fn push(&mut self, record: &Record, numbers: &mut Numbers) -> Result<()> {
        let (row, width, line) = (self.lines.len(), self.width, record.line);
        if self.ragged.is_none() && (record.width() > width || (row > 0 && record.width() + 1 < width)) {
            let text = format!("this row has {} cells, but others have {width}", record.width());
            self.ragged = Some(FileError::new(line, text));
        }
        number::make_room(&mut self.values, width, width * (width + 1))?;
        for column in 0..width {
            let cell = if row == 0 { &self.top[column] } else { record.cell(column) };
            let value = numbers.read(cell, Scale::Amount, self.values.len(), line).unwrap_or(f64::NAN);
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
            Some(nodes) if nodes == self.width || nodes + 1 == self.width => nodes != self.width,
            // A corner that is no number may also be the start of a blank diagonal.
            _ => self.values[0].is_nan() && (counted || !self.values[self.width + 1].is_nan()),
        }
    }

    fn into_matrix(mut self, nodes: Option<usize>) -> Result<Matrix> {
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
        labels.as_ref().map_or(Ok(()), |labels| id_fault(labels, &lines))?;
        Ok(Matrix { size, values: self.values, labels, lines })
    }

    /// For each row, the column with its label, where there are labels on both sides.
    fn column_order(&self, above: usize, beside: usize) -> Result<Option<Vec<usize>>> {
        if above + beside < 2 {
            return Ok(None);
        }
        id_fault(&self.side[1..], &self.lines[1..])?;
        match match_labels(&self.side[1..], &Ids::Text(self.top[1..].to_vec())) {
            Ok(columns) => Ok(Some(columns)),
            Err(row) => fail!(self.lines[row + 1], "no column has this row's label {}", quoted(&self.side[row + 1])),
        }
    }

    fn bad_entry(&self, row: usize, column: usize) -> FileError {
        let cell = match (row, column) {
            (0, _) => &self.top[column],
            (_, 0) => &self.side[row],
            _ => self.odd.iter().find(|odd| (odd.0, odd.1) == (row, column)).map_or("", |odd| &*odd.2),
        };
        let cell = if cell.is_empty() { "empty".into() } else { quoted(cell) };
        let text =
            format!("cell {} is {cell}; it must be a number from 0 to 1e100, or inf to forbid the arc", column + 1);
        FileError::new(self.lines[row], text)
    }
}

/// The first of the delimiters that is used outside quotes in the last rows of a file's beginning.
fn delimiter(head: &str) -> char {
    let rows = head.lines().filter(|line| !line.trim().is_empty()).take(TITLE_ROWS).collect::<Vec<_>>();
    let bare = rows.iter().rev().take(2).flat_map(|row| row.trim().split('"').step_by(2)).collect::<String>();
    DELIMITERS.into_iter().find(|&delimiter| bare.contains(delimiter)).unwrap_or(',')
}
