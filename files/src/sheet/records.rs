//! Rows of cells. The `csv` crate is not used: it lets an unclosed quote swallow the rest of the file.

use super::numbers::is_number;
use crate::error::{Result, fail};
use crate::lines::Lines;

/// A space stands for any run of them.
const DELIMITERS: [char; 5] = ['\t', ';', '|', ',', ' '];

/// How many rows may stand above a header.
pub(super) const TITLE_ROWS: usize = 50;

/// One row. Its cells have no quotes or spaces around them.
#[derive(Clone, Debug, Default)]
pub(super) struct Record {
    /// The line where it starts.
    pub line: usize,
    text: String,
    ends: Vec<usize>,
    /// Which cells a workbook holds as numbers, whose point is surely a decimal mark.
    exact: Vec<bool>,
}

impl Record {
    pub fn on_line(line: usize) -> Self {
        Self { line, ..Self::default() }
    }

    /// Fills a cell of a workbook's row, if it is empty.
    pub fn put(&mut self, column: usize, text: &str, is_exact: bool) {
        let columns = self.len().max(column + 1);
        self.ends.resize(columns, self.text.len());
        self.exact.resize(columns, false);
        if self.cell(column).is_empty() {
            self.text.insert_str(self.ends[column], text);
            self.ends[column..].iter_mut().for_each(|end| *end += text.len());
            self.exact[column] = is_exact;
        }
    }

    pub fn is_exact(&self, column: usize) -> bool {
        self.exact.get(column) == Some(&true)
    }

    /// Empty past the row's end.
    pub fn cell(&self, column: usize) -> &str {
        let Some(&end) = self.ends.get(column) else { return "" };
        let cell = &self.text[if column == 0 { 0 } else { self.ends[column - 1] }..end];
        // Most cells have nothing to trim, and this is faster at seeing so.
        let is_bare = |byte: Option<&u8>| byte.is_some_and(u8::is_ascii_graphic);
        if is_bare(cell.as_bytes().first()) && is_bare(cell.as_bytes().last()) { cell } else { cell.trim() }
    }

    pub fn cells(&self) -> impl Iterator<Item = &str> {
        (0..self.len()).map(|column| self.cell(column))
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// The number of cells up to the last one that is not empty.
    pub fn width(&self) -> usize {
        (0..self.len()).rfind(|&column| !self.cell(column).is_empty()).map_or(0, |last| last + 1)
    }

    /// Removes up to `count` empty cells from the row's start.
    pub fn drop_empty_cells(&mut self, count: usize) {
        let count = self.ends.iter().take(count).take_while(|&&end| end == 0).count();
        self.ends.drain(..count);
        self.exact.drain(..count.min(self.exact.len()));
    }

    /// Appends a line's cells, and tells whether it ends within quotes.
    fn split(&mut self, mut rest: &str, delimiter: char, mut in_quotes: bool) -> bool {
        loop {
            if !in_quotes {
                rest = rest.trim_start_matches(' ');
                // A spreadsheet is made to keep 007 as text by ="007".
                if let Some(inner) = rest.strip_prefix('"').or_else(|| rest.strip_prefix("=\"")) {
                    (rest, in_quotes) = (inner, true);
                }
            }
            while in_quotes {
                let Some((piece, after)) = rest.split_once('"') else {
                    self.text.extend([rest, "\n"]);
                    return true;
                };
                self.text.push_str(piece);
                (rest, in_quotes) = after.strip_prefix('"').map_or((after, false), |after| (after, true));
                self.text.extend(in_quotes.then_some('"'));
            }
            let end = rest.bytes().position(|byte| byte == delimiter as u8);
            self.text.push_str(&rest[..end.unwrap_or(rest.len())]);
            self.ends.push(self.text.len());
            let Some(end) = end else { return false };
            rest = &rest[end + 1..];
        }
    }
}

/// How many cells a line has if quotes mean nothing, and which of the first 64 are numbers.
fn shape(line: &str, delimiter: char) -> (usize, u64) {
    let cells = line.split(delimiter).filter(|cell| delimiter != ' ' || !cell.is_empty());
    let numbers = cells.clone().take(64).enumerate().map(|(i, cell)| u64::from(is_number(cell.trim())) << i);
    (cells.count(), numbers.sum())
}

/// Whether a line that begins within quotes is rather a row of its own, after a stray quote in a row of this shape.
fn is_another_row(line: &str, delimiter: char, (cells, numbers): (usize, u64)) -> bool {
    // A cell that spans lines was written by a program, which puts nothing after the closing quote.
    let unescaped = line.replace("\"\"", "");
    let after = unescaped.split_once('"').and_then(|(_, after)| after.split(delimiter).next());
    let own = shape(line, delimiter);
    after.is_some_and(|after| !after.trim().is_empty()) || (own.0 == cells && (own.1 & numbers).count_ones() > 1)
}

pub(super) struct Records<'a> {
    /// None for a sheet, which has `rows`.
    pub lines: Option<Lines<'a>>,
    rows: std::vec::IntoIter<Record>,
    pub delimiter: char,
    /// Columns that may span lines of any look, as a program wrote them.
    pub trusted: Option<std::ops::Range<usize>>,
}

impl<'a> Records<'a> {
    pub fn of_text(lines: Lines<'a>, delimiter: char) -> Self {
        Self { lines: Some(lines), rows: Default::default(), delimiter, trusted: None }
    }

    pub fn of_rows(rows: Vec<Record>) -> Self {
        Self { lines: None, rows: rows.into_iter(), delimiter: '\t', trusted: None }
    }

    /// Says that the text's encoding was guessed, if it was.
    pub fn encoding_warning(&self, what: &str) -> Option<String> {
        let line = self.lines.as_ref()?.guessed_line()?;
        Some(format!(
            "line {line} of the {what} is not UTF-8, so it is read as Windows-1252; if names look wrong, pass another --encoding, such as windows-1251"
        ))
    }

    /// Reads the next row that is neither empty nor a remark, and tells whether there was one.
    pub fn next(&mut self, record: &mut Record) -> Result<bool> {
        let (mut in_quotes, mut opening) = (false, (0, 0));
        let Some(lines) = &mut self.lines else { return Ok(self.rows.next().map(|row| *record = row).is_some()) };
        while let Some((line, text)) = lines.next()? {
            if !in_quotes {
                record.line = line;
                record.text.clear();
                record.ends.clear();
            } else if !self.trusted.as_ref().is_some_and(|columns| columns.contains(&record.len()))
                && is_another_row(text, self.delimiter, opening)
            {
                fail!(
                    record.line,
                    "a quote opens in this row and swallows the row on line {line}; close it, or remove it"
                );
            }
            record.text.try_reserve(text.len() + 1)?;
            in_quotes = record.split(text, self.delimiter, in_quotes);
            if in_quotes && line == record.line {
                opening = shape(text, self.delimiter);
            }
            let is_remark = record.len() == 1 && text.starts_with("# ");
            if !in_quotes && !is_remark && record.width() > 0 {
                return Ok(true);
            }
        }
        if in_quotes {
            fail!(record.line, "a quote opens in this row and never closes");
        }
        Ok(false)
    }

    /// As [`Self::next`], for a table whose rows must fit its `header`. A repeated header is skipped.
    pub fn next_under(&mut self, header: &Record, record: &mut Record) -> Result<bool> {
        let was_full = record.len() >= header.width();
        while self.next(record)? {
            let (line, columns) = (record.line, header.len());
            if record.len() > columns && record.width() > columns && self.lines.is_some() {
                let hint = if self.delimiter == ',' { "; a value with a comma in it needs quotes" } else { "" };
                fail!(line, "this row has {} cells, but the header has {columns}{hint}", record.width());
            } else if self.lines.as_ref().is_some_and(Lines::unterminated) && was_full && record.len() < header.width()
            {
                fail!(line, "the file ends after {} of this row's {columns} cells; it may be cut off", record.len());
            } else if !record.cells().map(|cell| cell.trim_start_matches('\u{feff}')).eq(header.cells()) {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

/// The rating and the place of the first row that `rate`s best, given the row below it.
pub(super) fn best_header(rows: &[Record], rate: impl Fn(&Record, &Record) -> usize) -> Option<(usize, usize)> {
    let none = Record::default();
    let rated = rows
        .iter()
        .enumerate()
        .take(TITLE_ROWS + 2)
        .map(|(at, row)| (rate(row, rows.get(at + 1).unwrap_or(&none)), at));
    rated.rev().max_by_key(|found| found.0).filter(|found| found.0 > 0)
}

/// Tries each delimiter on the beginning of a file. Gives that of the best header, and how many rows stand above it.
pub(super) fn find_header(head: &str, rate: impl Fn(&Record, &Record) -> usize) -> Option<(char, usize)> {
    let (mut best, mut found) = (0, None);
    for delimiter in DELIMITERS {
        // Words of a title must not pass for a header.
        if delimiter == ' ' && found.is_some() {
            break;
        }
        let mut records = Records::of_text(Lines::new(head.as_bytes()).ok()?, delimiter);
        let mut next = || {
            let mut record = Record::default();
            (records.next(&mut record) == Ok(true)).then_some(record)
        };
        let rows: Vec<_> = std::iter::from_fn(&mut next).take(TITLE_ROWS + 2).collect();
        // One column has no delimiter to show, and a comma in it would be a fault.
        let fits = |row: &Record, next: &Record| {
            (row.len() > 1 || delimiter == ',') && (delimiter != ' ' || row.width() == next.width())
        };
        let rated = best_header(&rows, |row, next| if fits(row, next) { rate(row, next) } else { 0 });
        if let Some((rating, above)) = rated.filter(|rated| rated.0 > best) {
            (best, found) = (rating, Some((delimiter, above)));
        }
    }
    found
}

/// The first of the delimiters that is used outside quotes in the last rows of a file's beginning.
pub(super) fn last_delimiter(head: &str) -> char {
    let rows = head.lines().filter(|line| !line.trim().is_empty()).take(TITLE_ROWS).collect::<Vec<_>>();
    let bare = rows.iter().rev().take(2).flat_map(|row| row.trim().split('"').step_by(2)).collect::<String>();
    DELIMITERS.into_iter().find(|&delimiter| bare.contains(delimiter)).unwrap_or(',')
}
