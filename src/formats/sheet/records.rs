//! Rows of cells. The `csv` crate is not used: it lets an unclosed quote swallow the rest of the file.

use super::numbers::is_number;
use crate::formats::error::{Result, fail};
use crate::formats::lines::Lines;

/// A space stands for any run of them.
pub(super) const DELIMITERS: [char; 5] = ['\t', ';', '|', ',', ' '];

/// How many rows may stand above a header.
pub(super) const TITLE_ROWS: usize = 50;

/// One row. Its cells have no quotes or spaces around them.
#[derive(Clone, Debug, Default)]
pub(super) struct Record {
    /// The line where it starts.
    pub line: usize,
    text: String,
    ends: Vec<usize>,
}

impl Record {
    /// Empty past the row's end.
    pub fn cell(&self, column: usize) -> &str {
        let Some(&end) = self.ends.get(column) else { return "" };
        self.text[if column == 0 { 0 } else { self.ends[column - 1] }..end].trim()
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
        self.ends.drain(..self.ends.iter().take(count).take_while(|&&end| end == 0).count());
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
    pub lines: Lines<'a>,
    pub delimiter: char,
    /// A column that may span lines of any look, as its cells must match known text.
    pub matched: Option<usize>,
}

/// A file's delimiter, and how many rows stand above its header.
#[derive(Clone, Copy)]
pub(super) struct Place(char, usize);

impl<'a> Records<'a> {
    pub fn new(lines: Lines<'a>, delimiter: char) -> Self {
        Self { lines, delimiter, matched: None }
    }

    /// The rows below the header, and the header.
    pub fn at_header(lines: Lines<'a>, Place(delimiter, above): Place) -> Result<(Self, Record)> {
        let (mut records, mut header) = (Self::new(lines, delimiter), Record::default());
        for _ in 0..=above {
            records.next(&mut header)?;
        }
        Ok((records, header))
    }

    /// Reads the next row that is neither empty nor a remark, and tells whether there was one.
    pub fn next(&mut self, record: &mut Record) -> Result<bool> {
        let (mut in_quotes, mut opening) = (false, (0, 0));
        while let Some((line, text)) = self.lines.next()? {
            if !in_quotes {
                record.line = line;
                record.text.clear();
                record.ends.clear();
            } else if self.matched != Some(record.len()) && is_another_row(text, self.delimiter, opening) {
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
            if record.width() > columns {
                let hint = if self.delimiter == ',' { "; a value with a comma in it needs quotes" } else { "" };
                fail!(line, "this row has {} cells, but the header has {columns}{hint}", record.width());
            } else if self.lines.unterminated() && was_full && record.len() < header.width() {
                fail!(line, "the file ends after {} of this row's {columns} cells; it may be cut off", record.len());
            } else if !record.cells().map(|cell| cell.trim_start_matches('\u{feff}')).eq(header.cells()) {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

/// Tries each delimiter on the beginning of a file, for the first row that `rate`s best, given the row below it.
pub(super) fn find_header(head: &str, rate: impl Fn(&Record, &Record) -> usize) -> Option<Place> {
    let (mut best, mut found) = (0, None);
    for delimiter in DELIMITERS {
        // Words of a title must not pass for a header.
        if delimiter == ' ' && found.is_some() {
            break;
        }
        let mut records = Records::new(Lines::new(head.as_bytes()).ok()?, delimiter);
        let mut next = || {
            let mut record = Record::default();
            (records.next(&mut record) == Ok(true)).then_some(record)
        };
        let rows: Vec<_> = std::iter::from_fn(&mut next).take(TITLE_ROWS + 2).chain([Record::default()]).collect();
        for (above, pair) in rows.windows(2).enumerate() {
            // One column has no delimiter to show, and a comma in it would be a fault.
            let delimiter = if pair[0].len() == 1 { ',' } else { delimiter };
            let rating = if delimiter == records.delimiter { rate(&pair[0], &pair[1]) } else { 0 };
            if rating > best && (delimiter != ' ' || pair[0].width() == pair[1].width()) {
                (best, found) = (rating, Some(Place(delimiter, above)));
            }
        }
    }
    found
}
