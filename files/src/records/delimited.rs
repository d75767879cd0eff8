//! CSV. The `csv` crate takes any text, so lines are fed to it one by one, and a quote that swallows rows is refused.

use std::io::{self, Read};

use super::record::Record;
use crate::error::{FileError, Result, fail};
use crate::lines::Lines;

pub(crate) struct Delimited<'a> {
    reader: csv::Reader<Feed<'a>>,
    fields: csv::StringRecord,
}

impl<'a> Delimited<'a> {
    /// A space as the `delimiter` stands for any run of them.
    pub fn new(lines: Lines<'a>, delimiter: char) -> Self {
        let (line, fed, start, opening, is_trusted) = Default::default();
        let feed = Feed { lines, delimiter, line, fed, start, opening, is_trusted };
        let mut builder = csv::ReaderBuilder::new();
        builder.delimiter(delimiter as u8).terminator(csv::Terminator::Any(b'\n')).has_headers(false).flexible(true);
        Self { reader: builder.from_reader(feed), fields: csv::StringRecord::new() }
    }

    pub fn lines(&self) -> &Lines<'a> {
        &self.reader.get_ref().lines
    }

    /// Lets cells span lines of any look, as a program wrote them.
    pub fn trust_quotes(&mut self) {
        self.reader.get_mut().is_trusted = true;
    }

    /// Reads the next row that is not empty, a remark or a code fence, and tells whether there was one.
    pub fn next(&mut self, record: &mut Record) -> Result<bool> {
        loop {
            let Feed { lines, delimiter, line, fed, start, .. } = self.reader.get_mut();
            let Some((number, text)) = lines.next()? else { return Ok(false) };
            let is_remark = (text.starts_with("# ") || text.starts_with("```")) && !text.contains(*delimiter);
            if is_remark || text.trim_ascii_start().is_empty() {
                continue;
            }
            record.set(number, text)?;
            if *delimiter == ' ' || !split_plainly(text.as_bytes(), *delimiter as u8, record) {
                tidy(text, *delimiter, false, line)?;
                (*fed, *start) = (0, number);
                self.reader.read_record(&mut self.fields).map_err(|error| match error.into_kind() {
                    csv::ErrorKind::Io(error) => error.into(),
                    other => FileError::new(None, format!("this is not CSV: {other:?}")),
                })?;
                record.set(number, self.fields.as_slice())?;
                let ranges = (0..self.fields.len()).filter_map(|field| self.fields.range(field));
                ranges.for_each(|range| record.push(range.start, range.end));
            }
            if record.width() > 0 {
                return Ok(true);
            }
        }
    }
}

/// Finds the cells of a line in which quotes, if any, stand just around whole cells, and tells whether it is such a line.
/// Most are, and need neither parsing nor copying.
fn split_plainly(line: &[u8], delimiter: u8, record: &mut Record) -> bool {
    let mut at = 0;
    while at <= line.len() {
        let is_quoted = line.get(at) == Some(&b'"');
        let (start, stop) = if is_quoted { (at + 1, b'"') } else { (at, delimiter) };
        at = start;
        while at < line.len() && line[at] != stop && line[at] != b'"' {
            at += 1;
        }
        record.push(start, at);
        at += usize::from(is_quoted);
        if at != line.len() && line.get(at) != Some(&delimiter) {
            return false;
        }
        at += 1;
    }
    true
}

struct Feed<'a> {
    lines: Lines<'a>,
    delimiter: char,
    /// The line that is being fed, and how many of its bytes are.
    line: String,
    fed: usize,
    /// Where the row that is being read starts. If the parser asks for another line, a quote is open.
    start: usize,
    /// The [`shape`] of that row's first line.
    opening: (usize, u64),
    is_trusted: bool,
}

impl Feed<'_> {
    /// Goes on to a further line of a row.
    fn advance(&mut self) -> Result<()> {
        let (delimiter, start) = (self.delimiter, self.start);
        if start == self.lines.number() {
            self.opening = shape(&self.line, delimiter);
        }
        let Some((number, text)) = self.lines.next()? else {
            fail!(start, "a quote opens in this row and never closes")
        };
        if !self.is_trusted && is_another_row(text, delimiter, self.opening) {
            fail!(start, "a quote opens in this row and swallows the row on line {number}; close it, or remove it");
        }
        self.fed = 0;
        tidy(text, delimiter, true, &mut self.line)
    }
}

impl Read for Feed<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.fed == self.line.len() {
            self.advance().map_err(io::Error::other)?;
        }
        let count = (&self.line.as_bytes()[self.fed..]).read(buffer)?;
        self.fed += count;
        Ok(count)
    }
}

/// Sets the line to feed. Drops spare spaces between cells, and the sign in ="007", by which a spreadsheet is made to
/// keep text.
fn tidy(text: &str, delimiter: char, in_quotes: bool, line: &mut String) -> Result<()> {
    line.clear();
    line.try_reserve(text.len() + 1)?;
    let text = if delimiter == ' ' && !in_quotes { text.trim_matches(' ') } else { text };
    let mut pieces = text.split('"').enumerate().peekable();
    while let Some((index, piece)) = pieces.next() {
        let (is_outside, has_quote) = ((index % 2 == 1) == in_quotes, pieces.peek().is_some());
        let before = piece.trim_end_matches([' ', '=']);
        if is_outside && delimiter == ' ' {
            piece.chars().for_each(|c| line.extend((c != ' ' || !line.ends_with(' ')).then_some(c)));
        } else if is_outside && has_quote && (before.ends_with(delimiter) || (index == 0 && before.is_empty())) {
            line.push_str(before);
        } else {
            line.push_str(piece);
        }
        line.push(if has_quote { '"' } else { '\n' });
    }
    Ok(())
}

/// How many cells a line has if quotes mean nothing, and which of the first 64 are numbers.
fn shape(line: &str, delimiter: char) -> (usize, u64) {
    let cells = line.split(delimiter).filter(|cell| delimiter != ' ' || !cell.is_empty());
    let is_number = |cell: &str| cell.trim().replace(',', ".").parse::<f64>().is_ok();
    (cells.clone().count(), cells.take(64).enumerate().map(|(at, cell)| u64::from(is_number(cell)) << at).sum())
}

/// Whether a line that begins within quotes is rather a row of its own, after a stray quote in a row of this shape.
fn is_another_row(line: &str, delimiter: char, (cells, numbers): (usize, u64)) -> bool {
    // A cell that spans lines was written by a program, which puts nothing after the closing quote.
    let unescaped = line.replace("\"\"", "");
    let after = unescaped.split_once('"').and_then(|(_, after)| after.split(delimiter).next());
    let own = shape(line, delimiter);
    after.is_some_and(|after| !after.trim().is_empty()) || (own.0 == cells && (own.1 & numbers).count_ones() > 1)
}
