//! A table with a header, held as text, and the role of each of its columns.

use super::header::Header;
use super::numbers::{Numbers, Scale};
use super::records::{Record, Records};
use super::roles::{Evidence, Role};
use super::source::Origin;
use crate::cells::Cells;
use crate::context::Dialect;
use crate::error::{FileError, Result, fail, quoted};
use crate::number::{self, Range};
use crate::options::ReadOptions;
use tourcut::limits;

#[derive(Clone, Debug, Default)]
pub(super) struct Column {
    pub header: Header,
    pub cells: Cells,
    pub role: Option<(Role, Evidence)>,
    /// How it was read, for the account; None if it was not.
    pub reading: Option<String>,
    /// Where its numbers start, once they are parsed.
    values: Option<usize>,
}

impl Column {
    pub fn new(header: &str) -> Self {
        Self { header: Header::new(header), ..Self::default() }
    }

    pub fn has_role(&self, role: Role) -> bool {
        self.role.is_some_and(|own| own.0 == role)
    }

    pub fn is_flagged(&self) -> bool {
        self.role.is_some_and(|own| own.1 == Evidence::Flag)
    }

    /// Whether its role rests on more than a loose name or a hint.
    pub fn is_sure(&self) -> bool {
        self.role.is_some_and(|own| own.1 < Evidence::LooseName)
    }
}

impl Cells {
    /// Whether there is text, and most of its first cells pass a test. A slip in one cell must not hide a column.
    pub(super) fn mostly(&self, test: impl Fn(&str) -> bool) -> bool {
        let sample = self.filled().filter(|(_, cell)| !super::moments::is_open(cell)).take(200);
        sample.map(|(_, cell)| if test(cell) { 1 } else { -1 }).sum::<i32>() > 0
    }
}

#[derive(Debug, Default)]
pub(super) struct Table {
    pub origin: Origin,
    pub header_line: usize,
    pub columns: Vec<Column>,
    /// Where each row starts.
    pub lines: Vec<usize>,
    pub dialect: Dialect,
    /// The parsed columns, one after another. A cell that is blank or no number is NaN.
    values: Vec<f64>,
}

impl Table {
    pub fn read(records: &mut Records<'_>, header: &Record, origin: Origin) -> Result<Self> {
        let columns = header.cells().map(Column::new).collect();
        let mut table = Self { origin, header_line: header.line, columns, ..Self::default() };
        let mut record = Record::default();
        while records.next_under(header, &mut record)? {
            let row = number::at_most(table.rows() as u64, limits::CLIENTS, "rows", record.line)?;
            for (index, (column, cell)) in table.columns.iter_mut().zip(record.cells()).enumerate() {
                column.cells.set(row, cell, record.is_exact(index))?;
            }
            table.lines.try_reserve(1)?;
            table.lines.push(record.line);
        }
        if table.lines.is_empty() {
            fail!(header.line, "there are no rows below this header");
        }
        if let Some(lines) = &records.lines {
            (table.dialect.delimiter, table.dialect.byte_order_mark) = (records.delimiter, !lines.is_plain_utf8());
        }
        Ok(table)
    }

    pub fn rows(&self) -> usize {
        self.lines.len()
    }

    /// Gives each column the role that `--column` names, or else that which its header has.
    pub fn assign_roles(
        &mut self,
        settings: &ReadOptions,
        in_fleet: bool,
        role_of: fn(&Header) -> Option<(Role, Evidence)>,
    ) -> Result<()> {
        self.columns.iter_mut().for_each(|column| column.role = role_of(&column.header));
        for named in settings.columns.iter().filter(|named| named.in_fleet == in_fleet) {
            let column = self.called(&named.header, "--column")?;
            let role = super::roles::named(named)?;
            if self.columns[column].is_flagged() && !self.columns[column].has_role(role) {
                fail!(None, "--column gives {} two roles", quoted(&named.header));
            }
            self.columns[column].role = Some((role, Evidence::Flag));
        }
        let flagged: Vec<_> =
            self.columns.iter().filter(|column| column.is_flagged()).filter_map(|column| column.role).collect();
        for column in self.columns.iter_mut().filter(|column| !column.is_flagged()) {
            column.role.take_if(|own| flagged.contains(&(own.0, Evidence::Flag)) && own.0 != Role::Capacity);
        }
        Ok(())
    }

    /// The column that a flag names.
    pub fn called(&self, wanted: &str, flag: &str) -> Result<usize> {
        let find = |test: &dyn Fn(&Header) -> bool| self.columns.iter().position(|column| test(&column.header));
        let only_by_name = || {
            let mut named = self.indices(|column| column.header.name == wanted.to_lowercase() && !wanted.is_empty());
            named.pop().filter(|_| named.is_empty())
        };
        find(&|header| header.text == wanted)
            .or_else(|| find(&|header| header.is_called(wanted)))
            .or_else(only_by_name)
            .ok_or_else(|| {
                let headers = self.listed(&self.indices(|column| !column.header.text.is_empty()));
                FileError::new(
                    self.header_line,
                    format!("{flag} names {}, but the columns are {headers}", quoted(wanted)),
                )
            })
    }

    pub fn indices(&self, test: impl Fn(&Column) -> bool) -> Vec<usize> {
        (0..self.columns.len()).filter(|&column| test(&self.columns[column])).collect()
    }

    /// The columns with a role, the surest first.
    pub fn all(&self, role: Role) -> Vec<usize> {
        let mut found = self.indices(|column| column.has_role(role));
        found.sort_by_key(|&column| self.columns[column].role);
        found
    }

    /// The surest column with a role. Two that are as sure are refused, unless they are mere hints.
    pub fn one(&self, role: Role) -> Result<Option<usize>> {
        let found = self.all(role);
        if let [a, b, ..] = found[..]
            && let Some((_, evidence)) = self.columns[a].role.filter(|_| self.columns[a].role == self.columns[b].role)
            && (evidence < Evidence::LooseName || (evidence == Evidence::LooseName && role == Role::ServiceTime))
        {
            let [a, b] = [a, b].map(|column| self.columns[column].header.quoted());
            fail!(self.header_line, "the columns {a} and {b} could mean the same; pick one with --column");
        }
        Ok(found.first().copied())
    }

    /// As [`Self::one`], but not a column that is empty.
    pub fn filled(&self, role: Role) -> Result<Option<usize>> {
        let has_text = self.columns.iter().any(|column| column.has_role(role) && !column.cells.is_empty());
        if has_text { self.one(role) } else { Ok(None) }
    }

    pub fn header(&self, column: usize) -> &Header {
        &self.columns[column].header
    }

    pub fn cell(&self, column: usize, row: usize) -> &str {
        self.columns[column].cells.get(row)
    }

    /// The first of some headers, for a message.
    pub fn listed(&self, columns: &[usize]) -> String {
        let names: Vec<_> = columns.iter().take(30).map(|&column| self.header(column).quoted()).collect();
        names.join(", ") + if columns.len() > 30 { ", ..." } else { "" }
    }

    pub fn record(&mut self, column: usize, reading: impl Into<String>) {
        self.columns[column].reading = Some(reading.into());
    }

    /// Says that a cell is not what it `must` be.
    pub fn fault(&self, column: usize, row: usize, must: &str) -> FileError {
        let (name, cell) = (self.header(column).quoted(), self.cell(column, row));
        let cell = if cell.is_empty() { "missing".into() } else { quoted(cell) };
        FileError::new(self.lines[row], format!("{name} is {cell}; it must be {must}"))
    }

    /// Parses these columns together, since any cell may show the decimal mark for all.
    pub fn parse_numbers(&mut self, wanted: &[usize], settings: &ReadOptions) -> Result<()> {
        let delimiter = if self.origin.sheet.is_some() { '\t' } else { self.dialect.delimiter };
        let mut numbers = Numbers::new(settings.decimal, delimiter);
        self.values.try_reserve_exact(wanted.len() * self.lines.len())?;
        for &index in wanted {
            let column = &mut self.columns[index];
            column.values = Some(self.values.len());
            let (scale, bearings) = match column.role.map(|role| role.0) {
                Some(Role::Latitude | Role::StartAxis(0) | Role::EndAxis(0)) => (Scale::Degrees, ['N', 'S']),
                Some(Role::Longitude | Role::StartAxis(1) | Role::EndAxis(1)) => (Scale::Degrees, ['E', 'W']),
                Some(Role::Axis(_) | Role::StartAxis(_) | Role::EndAxis(_)) => (Scale::Coordinate, [' '; 2]),
                _ => (Scale::Amount, [' '; 2]),
            };
            for (row, &line) in self.lines.iter().enumerate() {
                let cell = column.cells.get(row);
                let (digits, sign) = match cell.as_bytes() {
                    [b'0'..=b'9' | b'-', .., b'0'..=b'9'] | [_] | [] => (cell, 1.0),
                    _ if scale == Scale::Degrees => without_bearing(cell, bearings),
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
        numbers.settle(&mut self.values)
    }

    /// A parsed cell; NaN if it is blank or no number.
    #[inline]
    pub fn value(&self, column: usize, row: usize) -> f64 {
        self.columns[column].values.map_or(f64::NAN, |start| self.values[start + row])
    }

    /// A parsed cell, which must be blank or in a range.
    #[inline]
    pub fn number(&self, column: usize, row: usize, range: Range) -> Result<Option<f64>> {
        let value = self.value(column, row);
        if value.is_nan() && self.cell(column, row).is_empty() {
            return Ok(None);
        }
        // The message is built only for a fault.
        let named = |_| range.require(None, self.cell(column, row), &self.header(column).quoted(), self.lines[row]);
        range.require(Some(value), "", "", 0).or_else(named).map(Some)
    }
}

/// Splits "33.9° S" into its digits and its sign.
fn without_bearing(cell: &str, [up, down]: [char; 2]) -> (&str, f64) {
    let bearing = |letter| cell.strip_suffix(letter).filter(|digits| digits.starts_with(|c: char| c.is_ascii_digit()));
    let (digits, sign) = bearing(down).map_or((bearing(up).unwrap_or(cell), 1.0), |digits| (digits, -1.0));
    (digits.trim_end_matches([' ', '°']), sign)
}
