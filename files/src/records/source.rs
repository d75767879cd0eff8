//! A CSV file, a workbook or a table in memory, as something to take rows from.

use super::archive::{self, Kind};
use super::delimited::Delimited;
use super::record::{Mark, Record};
use super::workbook::{Builder, Sheet};
use super::{ods, xlsx};
use crate::error::{FileError, Result, fail, quoted};
use crate::lines::Lines;
use crate::options::{ReadOptions, Source, Values};

const DELIMITERS: [char; 5] = ['\t', ';', '|', ',', ' '];

/// How many rows may stand above a header.
pub(crate) const TITLE_ROWS: usize = 50;

/// Rates a row as a header, given the row below it; 0 if it is none.
pub(crate) type Rating<'a> = &'a dyn Fn(&Record, &Record) -> usize;

type Rows<'a> = Box<dyn Iterator<Item = Record> + 'a>;

pub(crate) enum Opened<'a> {
    Text(Lines<'a>),
    /// The sheets that are not empty.
    Workbook(Vec<Sheet>),
    Table(Rows<'a>),
}

impl<'a> Opened<'a> {
    pub fn new(source: &'a Source, options: &ReadOptions) -> Result<Self> {
        let lines = match source {
            Source::Path(path) if path.as_os_str() == "-" => Lines::new(std::io::stdin().lock()),
            Source::Path(path) => Lines::new(std::fs::File::open(path)?),
            Source::Bytes(_, bytes) => Lines::new(&bytes[..]),
            Source::Table(_, header, columns) => return Ok(Self::Table(rows_of(header, columns))),
        };
        Self::of_lines(lines?, options.encoding)
    }

    fn of_lines(mut lines: Lines<'a>, encoding: Option<&'static encoding_rs::Encoding>) -> Result<Self> {
        lines.set_encoding(encoding);
        let Some(bytes) = lines.archive(archive::UNPACKED_BYTES)? else { return Ok(Self::Text(lines)) };
        let mut builder = Builder::default();
        match archive::inspect(&bytes)? {
            Kind::Xlsx(workbook) => xlsx::read(&bytes, &workbook, &mut builder)?,
            Kind::Ods => ods::read(&bytes, &mut builder)?,
        }
        builder.finish().map(Self::Workbook)
    }

    /// Its one table, or the sheet whose place `choose` gives.
    pub fn into_part(self, file: &str, choose: impl FnOnce(&[Sheet]) -> Result<usize>) -> Result<Part<'a>> {
        let origin = |has_rows| Origin { file: file.into(), sheet: None, has_rows };
        Ok(match self {
            Self::Text(lines) => Part { origin: origin(false), body: Body::Text(lines) },
            Self::Table(rows) => Part { origin: origin(true), body: Body::Rows(rows) },
            Self::Workbook(mut sheets) => Part::of(file, sheets.swap_remove(choose(&sheets)?)),
        })
    }
}

/// The header is row 0.
fn rows_of<'a>(header: &'a [String], columns: &'a [Values]) -> Rows<'a> {
    let length = |values: &Values| match values {
        Values::Numbers(numbers) => numbers.len(),
        Values::Texts(texts) => texts.len(),
    };
    let mut top = Record::on_line(0, header.len());
    header.iter().enumerate().for_each(|(column, text)| top.put(column, text, Mark::default()));
    let rows = (0..columns.iter().map(length).min().unwrap_or(0)).map(move |row| {
        let mut record = Record::on_line(row + 1, columns.len());
        for (column, values) in columns.iter().enumerate() {
            match values {
                Values::Texts(texts) => record.put(column, &texts[row], Mark::default()),
                Values::Numbers(numbers) if numbers[row].is_nan() => record.put(column, "", Mark::default()),
                Values::Numbers(numbers) => {
                    record.put(column, &numbers[row].to_string(), Mark { is_number: true, is_merged: false });
                }
            }
        }
        record
    });
    Box::new([top].into_iter().chain(rows).filter(|row| row.width() > 0))
}

/// Where rows came from.
#[derive(Clone, Debug, Default)]
pub(crate) struct Origin {
    pub file: String,
    pub sheet: Option<String>,
    /// Whether it has rows, where a file has lines.
    pub has_rows: bool,
}

impl Origin {
    /// Such as "line 4".
    pub fn at(&self, line: usize) -> String {
        format!("{} {line}", if self.has_rows { "row" } else { "line" })
    }

    /// Names the file and the sheet in an error that names no file yet.
    pub fn place(&self, mut error: FileError) -> FileError {
        if error.file.is_none() && self.has_rows {
            let sheet = self.sheet.as_ref().map(|name| format!("sheet {}", quoted(name)));
            let row = error.line.take().filter(|&line| line > 0).map(|line| self.at(line));
            let place = sheet.into_iter().chain(row).collect::<Vec<_>>().join(", ");
            error.text = error.text.replace(" on line ", " in row ");
            error.text.insert_str(0, &if place.is_empty() { place } else { place + ": " });
        }
        if self.file.is_empty() { error } else { error.in_file(&self.file) }
    }
}

/// One table, before its header is found.
pub(crate) struct Part<'a> {
    pub origin: Origin,
    body: Body<'a>,
}

enum Body<'a> {
    Text(Lines<'a>),
    Rows(Rows<'a>),
}

impl<'a> Part<'a> {
    pub fn of(file: &str, sheet: Sheet) -> Self {
        let origin = Origin { file: file.into(), sheet: Some(sheet.name), has_rows: true };
        Self { origin, body: Body::Rows(Box::new(sheet.rows.into_iter())) }
    }

    /// The rows below the header that `rate`s best, and that header; or all the rows if there is none.
    pub fn at_header(self, rate: Rating<'_>) -> Result<(Records<'a>, Option<Record>)> {
        let (mut records, above) = match self.body {
            Body::Text(lines) => {
                let (head, crlf) = (lines.head(), lines.has_crlf());
                let found = find_header(&head, rate);
                let delimiter = found.map_or_else(|| last_delimiter(&head), |found| found.0);
                let (text, rows) = (Some(Delimited::new(lines, delimiter)), Box::new(std::iter::empty()));
                (Records { text, rows, delimiter, crlf }, found.map(|found| found.1))
            }
            Body::Rows(mut rows) => {
                let first: Vec<_> = rows.by_ref().take(TITLE_ROWS + 2).collect();
                let above = best_header(&first, rate).map(|found| found.1);
                let rows = Box::new(first.into_iter().chain(rows));
                (Records { text: None, rows, delimiter: '\t', crlf: false }, above)
            }
        };
        let Some(above) = above else { return Ok((records, None)) };
        let mut header = Record::default();
        for _ in 0..=above {
            records.next(&mut header)?;
        }
        Ok((records, Some(header)))
    }
}

pub(crate) struct Records<'a> {
    /// None for a sheet, which has `rows`.
    text: Option<Delimited<'a>>,
    rows: Rows<'a>,
    pub delimiter: char,
    pub crlf: bool,
}

impl Records<'_> {
    /// The file's lines, unless it has none.
    pub fn lines(&self) -> Option<&Lines<'_>> {
        self.text.as_ref().map(Delimited::lines)
    }

    /// Reads the next row that is not empty, and tells whether there was one.
    pub fn next(&mut self, record: &mut Record) -> Result<bool> {
        match &mut self.text {
            Some(text) => text.next(record),
            None => Ok(self.rows.next().map(|row| *record = row).is_some()),
        }
    }

    /// As [`Self::next`], for a table whose rows must fit its `header`. A repeated header is skipped.
    pub fn next_under(&mut self, header: &Record, record: &mut Record) -> Result<bool> {
        let last_length = record.len();
        while self.next(record)? {
            let (line, columns) = (record.line, header.len());
            if record.len() > columns && record.width() > columns && self.text.is_some() {
                let hint = if self.delimiter == ',' { "; a value with a comma in it needs quotes" } else { "" };
                fail!(line, "this row has {} cells, but the header has {columns}{hint}", record.width());
            } else if self.lines().is_some_and(Lines::unterminated)
                && (record.len() + 1..=last_length).contains(&header.width())
            {
                fail!(line, "the file ends after {} of this row's {columns} cells; it may be cut off", record.len());
            } else if record.cell(1).as_bytes().last() != header.cell(1).as_bytes().last()
                || !record.cells().map(|cell| cell.trim_start_matches('\u{feff}')).eq(header.cells())
            {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

/// The rating and the place of the first row that `rate`s best, given the row below it.
pub(crate) fn best_header(rows: &[Record], rate: impl Fn(&Record, &Record) -> usize) -> Option<(usize, usize)> {
    let none = Record::default();
    let rated = |(at, row): (usize, &Record)| (rate(row, rows.get(at + 1).unwrap_or(&none)), at);
    let best = rows.iter().enumerate().take(TITLE_ROWS + 2).map(rated).rev().max_by_key(|found| found.0);
    best.filter(|found| found.0 > 0)
}

/// Tries each delimiter on the beginning of a file. Gives that of the best header, and how many rows stand above it.
fn find_header(head: &str, rate: Rating<'_>) -> Option<(char, usize)> {
    let (mut best, mut found) = (0, None);
    for delimiter in DELIMITERS {
        // Words of a title must not pass for a header.
        if delimiter == ' ' && found.is_some() {
            break;
        }
        let (mut text, mut row) = (Delimited::new(Lines::new(head.as_bytes()).ok()?, delimiter), Record::default());
        let next = || (text.next(&mut row) == Ok(true)).then(|| row.clone());
        let rows: Vec<_> = std::iter::from_fn(next).take(TITLE_ROWS + 2).collect();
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
fn last_delimiter(head: &str) -> char {
    let rows = head.lines().filter(|line| !line.trim().is_empty()).take(TITLE_ROWS).collect::<Vec<_>>();
    let bare = rows.iter().rev().take(2).flat_map(|row| row.trim().split('"').step_by(2)).collect::<String>();
    DELIMITERS.into_iter().find(|&delimiter| bare.contains(delimiter)).unwrap_or(',')
}

/// Is given a row's sheet, if it has one, its line and its cells.
type RowVisitor<'a> = dyn FnMut(Option<&str>, usize, &[&str]) -> Result<()> + 'a;

/// Passes on the rows of a CSV file from its header on, or those of every sheet of a workbook.
pub(crate) fn each_row(
    lines: Lines<'_>,
    encoding: Option<&'static encoding_rs::Encoding>,
    is_header: &dyn Fn(&[&str]) -> bool,
    visit: &mut RowVisitor<'_>,
) -> Result<()> {
    let mut pass = |sheet: Option<&str>, row: &Record| visit(sheet, row.line, &row.cells().collect::<Vec<_>>());
    let opened = Opened::of_lines(lines, encoding)?;
    if let Opened::Workbook(sheets) = &opened {
        return sheets.iter().try_for_each(|Sheet { name, rows, .. }| {
            let origin = Origin { sheet: Some(name.clone()), has_rows: true, ..Origin::default() };
            rows.iter().try_for_each(|row| pass(Some(name), row)).map_err(|error| origin.place(error))
        });
    }
    let rate = |row: &Record, _: &Record| usize::from(is_header(&row.cells().collect::<Vec<_>>()));
    let (mut records, Some(header)) = opened.into_part("", |_| Ok(0))?.at_header(&rate)? else { return Ok(()) };
    // The results carry the input's other columns, whose text may have any look.
    records.text.iter_mut().for_each(Delimited::trust_quotes);
    pass(None, &header)?;
    let mut row = Record::default();
    while records.next_under(&header, &mut row)? {
        pass(None, &row)?;
    }
    Ok(())
}
