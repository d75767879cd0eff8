//! CSV. The `csv_core` crate takes any text, so it is given one line at a time, and a quote that swallows rows is refused.

use csv_core::{ReadRecordResult, Reader, ReaderBuilder, Terminator};

use super::record::Record;
use crate::error::{FileError, Result, fail};
use crate::lines::Lines;

pub(crate) struct Delimited<'a> {
    lines: Lines<'a>,
    delimiter: char,
    is_trusted: bool,
    reader: Reader,
    /// The last line, as the reader takes it.
    line: String,
    /// Room for a row's cells, and for where each ends.
    bytes: Vec<u8>,
    ends: Vec<usize>,
}

impl<'a> Delimited<'a> {
    /// A space as the `delimiter` stands for any run of them.
    pub fn new(lines: Lines<'a>, delimiter: char) -> Self {
        let reader = ReaderBuilder::new().delimiter(delimiter as u8).terminator(Terminator::Any(b'\n')).build();
        Self { lines, delimiter, is_trusted: false, reader, line: String::new(), bytes: vec![0], ends: vec![0] }
    }

    pub fn lines(&self) -> &Lines<'a> {
        &self.lines
    }

    /// Lets cells span lines of any look, as a program wrote them.
    pub fn trust_quotes(&mut self) {
        self.is_trusted = true;
    }

    /// Reads the next row that is not empty, a remark or a code fence, and tells whether there was one.
    pub fn next(&mut self, record: &mut Record) -> Result<bool> {
        while let Some((number, text)) = self.lines.next()? {
            let is_remark = (text.starts_with("# ") || text.starts_with("```")) && !text.contains(self.delimiter);
            if !is_remark && !text.trim_ascii_start().is_empty() {
                tidy(text, self.delimiter, false, &mut self.line)?;
                self.read_row(number, record)?;
                if record.width() > 0 {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    /// Reads the row that begins with the last line, whose number is `start`.
    fn read_row(&mut self, start: usize, record: &mut Record) -> Result<()> {
        let (mut read, mut written, mut cells, mut opening) = (0, 0, 0, None);
        loop {
            let input = &self.line.as_bytes()[read..];
            let step = self.reader.read_record(input, &mut self.bytes[written..], &mut self.ends[cells..]);
            (read, written, cells) = (read + step.1, written + step.2, cells + step.3);
            match step.0 {
                ReadRecordResult::Record | ReadRecordResult::End => break,
                ReadRecordResult::OutputFull => double(&mut self.bytes)?,
                ReadRecordResult::OutputEndsFull => double(&mut self.ends)?,
                ReadRecordResult::InputEmpty => {
                    let opening = *opening.get_or_insert_with(|| shape(&self.line, self.delimiter));
                    self.continue_row(start, opening)?;
                    read = 0;
                }
            }
        }
        let text = str::from_utf8(&self.bytes[..written]).map_err(|error| FileError::new(start, error.to_string()))?;
        record.set(start, text, &self.ends[..cells])
    }

    /// Goes on to the next line, as a quote is open. `opening` is the [`shape`] of the row's first line.
    fn continue_row(&mut self, start: usize, opening: (usize, u64)) -> Result<()> {
        let Some((number, text)) = self.lines.next()? else {
            fail!(start, "a quote opens in this row and never closes")
        };
        if !self.is_trusted && is_another_row(text, self.delimiter, opening) {
            fail!(start, "a quote opens in this row and swallows the row on line {number}; close it, or remove it");
        }
        tidy(text, self.delimiter, true, &mut self.line)
    }
}

fn double<T: Copy + Default>(room: &mut Vec<T>) -> Result<()> {
    room.try_reserve(room.len())?;
    room.resize(2 * room.len(), T::default());
    Ok(())
}

/// Copies a line, with its end. Drops spare spaces between cells, and the sign in ="007", by which a spreadsheet is made
/// to keep text.
fn tidy(text: &str, delimiter: char, in_quotes: bool, line: &mut String) -> Result<()> {
    line.clear();
    line.try_reserve(text.len() + 1)?;
    let follows_spare = |quote: usize| text[..quote].ends_with([' ', '=']);
    if delimiter != ' ' && !memchr::memchr_iter(b'"', text.as_bytes()).any(follows_spare) {
        line.push_str(text);
        line.push('\n');
        return Ok(());
    }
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
