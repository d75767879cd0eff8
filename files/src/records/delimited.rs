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

    /// Reads the next row that is neither empty nor a remark, and tells whether there was one.
    pub fn next(&mut self, record: &mut Record) -> Result<bool> {
        while self.reader.read_record(&mut self.fields).map_err(|error| match error.into_kind() {
            csv::ErrorKind::Io(error) => error.into(),
            other => FileError::new(None, format!("this is not CSV: {other:?}")),
        })? {
            record.set(self.reader.get_mut().start.take().unwrap_or(0), &self.fields);
            if record.width() > 0 {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

struct Feed<'a> {
    lines: Lines<'a>,
    delimiter: char,
    /// The line that is being fed, and how many of its bytes are.
    line: String,
    fed: usize,
    /// Where the row that is being read starts. If the parser asks for another line, a quote is open.
    start: Option<usize>,
    /// The [`shape`] of that row's first line.
    opening: (usize, u64),
    is_trusted: bool,
}

impl Feed<'_> {
    fn advance(&mut self) -> Result<()> {
        let delimiter = self.delimiter;
        if self.start == Some(self.lines.number()) {
            self.opening = shape(&self.line, delimiter);
        }
        self.line.clear();
        self.fed = 0;
        while let Some((number, text)) = self.lines.next()? {
            match self.start {
                Some(start) if !self.is_trusted && is_another_row(text, delimiter, self.opening) => {
                    fail!(
                        start,
                        "a quote opens in this row and swallows the row on line {number}; close it, or remove it"
                    )
                }
                None if text.trim_ascii().is_empty() || (text.starts_with("# ") && !text.contains(delimiter)) => {
                    continue;
                }
                _ => {}
            }
            self.line.try_reserve(text.len() + 1)?;
            if delimiter == ' ' || text.contains('"') {
                tidy(text, delimiter, self.start.is_some(), &mut self.line);
            } else {
                self.line.push_str(text);
            }
            self.line.push('\n');
            self.start.get_or_insert(number);
            return Ok(());
        }
        self.start.map_or(Ok(()), |start| fail!(start, "a quote opens in this row and never closes"))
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

/// Drops spare spaces between cells, and the sign in ="007", by which a spreadsheet is made to keep text.
fn tidy(text: &str, delimiter: char, in_quotes: bool, line: &mut String) {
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
        line.extend(has_quote.then_some('"'));
    }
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
