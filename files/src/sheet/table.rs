//! A table with a header, held as text, and the role of each of its columns.

use super::header::Header;
use super::numbers::{Numbers, Scale};
use super::roles::Role;
use crate::cells::Cells;
use crate::context::Dialect;
use crate::error::{FileError, Result, fail, listed, quoted};
use crate::ids::Ids;
use crate::moments::is_open;
use crate::number::{self, Range};
use crate::options::ReadOptions;
use crate::records::{Origin, Record, Records};
use tourcut::limits;

#[derive(Clone, Debug, Default)]
pub(super) struct Column {
    pub header: Header,
    pub cells: Cells,
    /// None if it is only carried into the results.
    pub role: Option<Role>,
    /// Whether an option gave it that role.
    pub is_named: bool,
    /// In a table with a whole shipment on each row: 0 if it is the pickup's, and 1 if the delivery's.
    pub half: Option<usize>,
    /// The first line on which it repeats a cell that is merged down.
    pub merged_line: Option<usize>,
    /// Where its numbers start, once they are parsed.
    pub values: Option<usize>,
}

impl Column {
    pub fn new(header: &str) -> Self {
        Self { header: Header::new(header), ..Self::default() }
    }

    /// The cells that say something, with their rows.
    pub fn stated(&self) -> impl Iterator<Item = (usize, &str)> {
        self.cells.filled().filter(|(_, cell)| !is_open(cell))
    }

    /// Whether at least half of its first cells pass a test. A slip in one cell must not hide a column.
    pub fn mostly(&self, test: impl Fn(&str) -> bool) -> bool {
        let sample = self.stated().filter(|(_, cell)| !cell.starts_with("#N")).take(200);
        let (passed, all) = sample.fold((0, 0), |(passed, all), (_, cell)| (passed + usize::from(test(cell)), all + 1));
        passed > 0 && 2 * passed >= all
    }
}

#[derive(Debug, Default)]
pub(super) struct Table {
    pub origin: Origin,
    pub is_fleet: bool,
    pub header_line: usize,
    pub columns: Vec<Column>,
    /// Where each row starts.
    pub lines: Vec<usize>,
    /// The lines of the orders or vehicles that are left out, as hidden or for their status.
    pub skipped: Vec<usize>,
    /// The node of its first row, if its rows are nodes.
    pub first: usize,
    pub dialect: Dialect,
    /// The parsed columns, one after another. A cell that is blank or no number is NaN.
    values: Vec<f64>,
}

impl Table {
    pub fn read(records: &mut Records<'_>, header: &Record, origin: Origin, options: &ReadOptions) -> Result<Self> {
        let mut table = Self { origin, header_line: header.line, ..Self::default() };
        let (mut record, mut hidden) = (Record::default(), Vec::new());
        table.widen(header, header.len());
        while records.next_under(header, &mut record)? {
            hidden.extend(record.is_hidden.then_some(record.line));
            if record.is_hidden && options.read_hidden == Some(false) {
                table.skipped.push(record.line);
                continue;
            }
            let row = number::at_most(table.rows() as u64, limits::CLIENTS, "rows", record.line)?;
            table.widen(header, record.len());
            for (index, column) in table.columns[..record.len()].iter_mut().enumerate() {
                let mark = record.mark(index);
                column.cells.set(row, record.cell(index), mark.is_number)?;
                if mark.is_merged {
                    column.merged_line.get_or_insert(record.line);
                }
            }
            table.lines.try_reserve(1)?;
            table.lines.push(record.line);
        }
        if !hidden.is_empty() && options.read_hidden.is_none() {
            let text = format!("some rows are hidden or filtered out: {}", listed(hidden.iter().map(usize::to_string)));
            let error = FileError::new(None, text).remedy("To plan them too", [("hidden", "read")]);
            return Err(error.remedy("To leave them out", [("hidden", "skip")]));
        } else if table.lines.is_empty() {
            fail!(header.line, "there are no rows below this header");
        }
        if let Some(lines) = records.lines() {
            let (delimiter, byte_order_mark, crlf) = (records.delimiter, !lines.is_plain_utf8(), records.crlf);
            table.dialect = Dialect { delimiter, byte_order_mark, crlf, ..table.dialect };
        }
        Ok(table)
    }

    /// A column with no header goes by its place.
    #[inline]
    fn widen(&mut self, header: &Record, width: usize) {
        for index in self.columns.len()..width {
            let text = Some(header.cell(index).to_owned()).filter(|text| !text.is_empty());
            self.columns.push(Column::new(&text.unwrap_or_else(|| format!("column {}", index + 1))));
        }
    }

    pub fn rows(&self) -> usize {
        self.lines.len()
    }

    /// The rows' numbers, from 1. Those left out count, so that a plan's numbers hold once an order is cancelled.
    pub fn row_numbers(&self) -> Ids {
        let number = |(row, line): (usize, &usize)| row + 1 + self.skipped.partition_point(|other| other < line);
        Ids::Numbers(self.lines.iter().enumerate().map(|row| number(row) as u64).collect())
    }

    /// Removes these rows, which are in order. Call it before the numbers are parsed.
    pub fn remove(&mut self, rows: &[usize]) -> Result<()> {
        if rows.is_empty() {
            return Ok(());
        } else if rows.len() == self.rows() {
            return Err(self.refusal(None, "no row is left to plan".into()));
        }
        for column in &mut self.columns {
            let old = std::mem::take(&mut column.cells);
            for (row, cell) in old.filled() {
                if let Err(above) = rows.binary_search(&row) {
                    column.cells.set(row - above, cell, old.is_exact(row))?;
                }
            }
        }
        let mut row = 0..;
        self.lines.retain(|_| row.next().is_some_and(|row| rows.binary_search(&row).is_err()));
        Ok(())
    }

    pub fn indices(&self, test: impl Fn(&Column) -> bool) -> Vec<usize> {
        (0..self.columns.len()).filter(|&column| test(&self.columns[column])).collect()
    }

    /// The columns that have a role, and any text.
    pub fn all(&self, role: Role) -> Vec<usize> {
        self.indices(|column| column.role == Some(role) && !column.cells.is_empty())
    }

    /// The first of those.
    pub fn one(&self, role: Role) -> Option<usize> {
        self.columns.iter().position(|column| column.role == Some(role) && !column.cells.is_empty())
    }

    /// The column, the row and the text of each cell of a role that says something.
    pub fn stated(&self, role: Role) -> impl Iterator<Item = (usize, usize, &str)> {
        let cells = |column: usize| self.columns[column].stated().map(move |(row, cell)| (column, row, cell));
        self.all(role).into_iter().flat_map(cells)
    }

    pub fn header(&self, column: usize) -> &Header {
        &self.columns[column].header
    }

    #[inline]
    pub fn cell(&self, column: usize, row: usize) -> &str {
        self.columns[column].cells.get(row)
    }

    /// The column that an option means: by its header, or as "column 7".
    pub fn called(&self, wanted: &str) -> Option<usize> {
        let find = |test: &dyn Fn(&Header) -> bool| self.columns.iter().position(|column| test(&column.header));
        let only_by_name = || match self.indices(|column| column.header.name == wanted.to_lowercase())[..] {
            [only] if !wanted.is_empty() => Some(only),
            _ => None,
        };
        let by_place = || wanted.strip_prefix("column ")?.parse::<usize>().ok()?.checked_sub(1);
        find(&|header| header.text == wanted)
            .or_else(|| find(&|header| header.is_called(wanted)))
            .or_else(only_by_name)
            .or_else(|| by_place().filter(|&column| column < self.columns.len()))
    }

    /// The value of `--column` that gives a column a role.
    pub fn setting(&self, role: &str, column: usize) -> (&'static str, String) {
        let text = self.header(column).text.replace(char::is_control, " ");
        let header = if self.called(&text) == Some(column) { text } else { format!("column {}", column + 1) };
        ("column", format!("{}{role}={header}", if self.is_fleet { "fleet." } else { "" }))
    }

    /// A column as a message names it.
    pub fn named(&self, column: usize) -> String {
        format!("the {}column {}", if self.is_fleet { "fleet's " } else { "" }, self.header(column).quoted())
    }

    /// Some headers, for a message.
    pub fn listed(&self, columns: &[usize]) -> String {
        let names: Vec<_> = columns.iter().take(30).map(|&column| self.header(column).quoted()).collect();
        names.join(", ") + if columns.len() > 30 { ", ..." } else { "" }
    }

    /// A cell and its place, for a message.
    pub fn shown(&self, column: usize, row: usize) -> String {
        format!("{} in {} ({})", quoted(self.cell(column, row)), self.named(column), self.origin.at(self.lines[row]))
    }

    pub fn refusal(&self, row: impl Into<Option<usize>>, text: String) -> FileError {
        self.origin.place(FileError::new(row.into().map_or(self.header_line, |row| self.lines[row]), text))
    }

    /// Says that a cell is not what it `must` be.
    pub fn fault(&self, column: usize, row: usize, must: &str) -> FileError {
        let (name, cell) = (self.header(column).quoted(), self.cell(column, row));
        let cell = if cell.is_empty() { "missing".into() } else { quoted(cell) };
        self.refusal(row, format!("{name} is {cell}; it must be {must}"))
    }

    /// Parses the columns of numbers together, since any cell may show the decimal mark for all.
    pub fn parse_numbers(&mut self, options: &ReadOptions) -> Result<()> {
        let delimiter = if self.origin.has_rows { '\t' } else { self.dialect.delimiter };
        let mut numbers = Numbers::new(options.decimal, delimiter);
        let wanted = self.indices(|column| column.role.is_some_and(Role::holds_numbers));
        self.values.try_reserve_exact(wanted.len() * self.lines.len())?;
        for index in wanted {
            let column = &mut self.columns[index];
            column.values = Some(self.values.len());
            let axis = column.role.and_then(Role::degrees);
            let is_place = column.role.is_some_and(Role::is_place);
            let scale = axis.map_or(if is_place { Scale::Coordinate } else { Scale::Amount }, |_| Scale::Degrees);
            for (row, &line) in self.lines.iter().enumerate() {
                let cell = column.cells.get(row);
                let (digits, sign) = match (cell.as_bytes(), axis) {
                    ([b'0'..=b'9' | b'-', .., b'0'..=b'9'] | [_] | [], _) => (cell, 1.0),
                    (_, Some(axis)) => without_bearing(cell, [['N', 'S'], ['E', 'W']][axis]),
                    _ => (cell.trim_matches(['€', '$', '£', ' ', '\u{a0}']), 1.0),
                };
                let value = match column.cells.is_exact(row) {
                    true => number::parse(digits),
                    false => numbers.read(digits, scale, self.values.len(), line),
                };
                self.values.push(value.map_or(f64::NAN, |value| sign * value));
            }
        }
        self.dialect.decimal = numbers.mark();
        if self.dialect.delimiter == ' ' {
            self.dialect.delimiter = ',';
        }
        numbers.settle(&mut self.values).map_err(|error| self.origin.place(error))
    }

    /// A parsed cell; NaN if it is blank or no number.
    #[inline]
    pub fn value(&self, column: usize, row: usize) -> f64 {
        self.columns[column].values.map_or(f64::NAN, |start| self.values[start + row])
    }

    /// A parsed cell, which must be in a range.
    #[inline]
    pub fn number(&self, column: usize, row: usize, range: Range) -> Result<f64> {
        let value = self.value(column, row);
        if range.holds(value) {
            // Adding 0 turns -0 into 0.
            return Ok(value + 0.0);
        }
        let refused = range.require(None, self.cell(column, row), &self.header(column).quoted(), self.lines[row]);
        refused.map_err(|error| self.origin.place(error))
    }

    /// Hands the row and the number of each cell of a role to `set`.
    pub fn each_number(&self, role: Role, range: Range, mut set: impl FnMut(usize, f64)) -> Result<()> {
        self.stated(role).try_for_each(|(column, row, _)| self.number(column, row, range).map(|value| set(row, value)))
    }

    /// A parsed coordinate.
    #[inline]
    pub fn coordinate(&self, column: usize, row: usize) -> Result<f64> {
        match self.columns[column].role.and_then(Role::degrees).map(|axis| [90.0, 360.0][axis]) {
            Some(most) if self.value(column, row).abs() <= most => Ok(self.value(column, row) + 0.0),
            Some(most) => Err(self.fault(column, row, &format!("degrees from -{most} to {most}"))),
            None => self.number(column, row, Range::Coordinate),
        }
    }
}

/// Splits "33.9° S" into its digits and its sign.
fn without_bearing(cell: &str, [up, down]: [char; 2]) -> (&str, f64) {
    let bearing = |letter| cell.strip_suffix(letter).filter(|digits| digits.starts_with(|c: char| c.is_ascii_digit()));
    let (digits, sign) = bearing(down).map_or((bearing(up).unwrap_or(cell), 1.0), |digits| (digits, -1.0));
    (digits.trim_end_matches([' ', '°']), sign)
}
