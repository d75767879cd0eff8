//! A CSV file or a workbook, as something to take tables from.

use super::archive::UNPACKED_BYTES;
use super::header::{lists, plain};
use super::records::{Record, Records, best_header, find_header};
use super::workbook::{self, Sheet};
use crate::error::{FileError, Result};
use crate::lines::Lines;
use crate::options::{ReadOptions, Source, Values};

pub(crate) enum Opened<'a> {
    Text(Lines<'a>),
    Workbook(Vec<Sheet>),
}

/// Rates a row as a header, given the row below it; 0 if it is none.
pub(super) type Rating<'a> = &'a dyn Fn(&Record, &Record) -> usize;

impl<'a> Opened<'a> {
    pub fn new(source: &'a Source, options: &ReadOptions) -> Result<Self> {
        let lines = match source {
            Source::Path(path) if path.as_os_str() == "-" => Lines::new(std::io::stdin().lock()),
            Source::Path(path) => Lines::new(std::fs::File::open(path)?),
            Source::Bytes(_, bytes) => Lines::new(&bytes[..]),
            Source::Table(name, header, columns) => return Ok(Self::Workbook(vec![of_table(name, header, columns)])),
        };
        Self::open(lines?, options)
    }

    pub fn open(mut lines: Lines<'a>, settings: &ReadOptions) -> Result<Self> {
        lines.set_encoding(settings.encoding);
        Ok(match lines.archive(UNPACKED_BYTES)? {
            Some(bytes) => Self::Workbook(workbook::read(&bytes)?),
            None => Self::Text(lines),
        })
    }

    /// One table's rows: the text's, or those of the first sheet that has one of `names`, or a header, or else any.
    pub(super) fn into_part(self, names: &[&str], rate: Rating<'_>) -> Result<Part<'a>> {
        match self {
            Self::Text(lines) => Ok(Part::Text(lines)),
            Self::Workbook(mut sheets) => {
                let named = names.iter().find_map(|names| sheets.iter().position(|sheet| is_named(sheet, names)));
                let at = named.or_else(|| sheets.iter().position(|sheet| best_header(&sheet.rows, rate).is_some()));
                Part::of(sheets.swap_remove(at.unwrap_or(0)))
            }
        }
    }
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
    let mut pass = |sheet, row: &Record| visit(sheet, row.line, &row.cells().collect::<Vec<_>>());
    match Opened::open(lines, &ReadOptions { encoding, ..ReadOptions::default() })? {
        Opened::Text(lines) => {
            let rate = |row: &Record, _: &Record| usize::from(is_header(&row.cells().collect::<Vec<_>>()));
            let (mut records, Some(header)) = Part::Text(lines).at_header(&rate)? else { return Ok(()) };
            // The results carry the input's other columns, whose text may have any look.
            records.trusted = Some(0..usize::MAX);
            pass(None, &header)?;
            let mut row = Record::default();
            while records.next_under(&header, &mut row)? {
                pass(None, &row)?;
            }
            Ok(())
        }
        Opened::Workbook(sheets) => sheets.iter().try_for_each(|sheet| {
            let origin = Origin { flag: "", sheet: Some(sheet.name.clone()) };
            let mut rows =
                sheet.rows.iter().map(|row| visit(Some(&sheet.name), row.line, &row.cells().collect::<Vec<_>>()));
            rows.find(Result::is_err).unwrap_or(Ok(())).map_err(|error| origin.place(error))
        }),
    }
}

pub(super) fn is_named(sheet: &Sheet, names: &str) -> bool {
    lists(names, &plain(&sheet.name))
}

/// A CSV file, or one sheet.
pub(super) enum Part<'a> {
    Text(Lines<'a>),
    Sheet(Sheet),
}

impl<'a> Part<'a> {
    pub fn of(sheet: Sheet) -> Result<Self> {
        sheet.require_results().map(|()| Self::Sheet(sheet))
    }

    pub fn origin(&self, flag: &'static str) -> Origin {
        Origin { flag, sheet: if let Self::Sheet(sheet) = self { Some(sheet.name.clone()) } else { None } }
    }

    /// The rows below the header that `rate`s best, and that header; or all the rows if there is none.
    pub fn at_header(self, rate: Rating<'_>) -> Result<(Records<'a>, Option<Record>)> {
        let (mut records, above) = match self {
            Self::Text(lines) => {
                let head = lines.head();
                let found = find_header(&head, rate);
                let delimiter = found.map_or_else(|| super::records::last_delimiter(&head), |found| found.0);
                (Records::of_text(lines, delimiter), found.map(|found| found.1))
            }
            Self::Sheet(sheet) => {
                let above = best_header(&sheet.rows, rate).map(|found| found.1);
                (Records::of_rows(sheet.rows), above)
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

/// Where rows came from.
#[derive(Clone, Debug, Default)]
pub(super) struct Origin {
    /// The flag that names the file.
    pub flag: &'static str,
    pub sheet: Option<String>,
}

impl Origin {
    /// A sheet has rows, not lines.
    pub fn place(&self, error: FileError) -> FileError {
        let Some(name) = &self.sheet else { return error };
        let row = error.line.map(|line| format!(", row {line}")).unwrap_or_default();
        let text = error.text.replace(" on line ", " in row ");
        FileError::new(None, format!("sheet {}{row}: {text}", crate::error::quoted(name)))
    }
}

fn of_table(name: &str, header: &[String], columns: &[Values]) -> Sheet {
    let mut rows = vec![Record::on_line(0)];
    header.iter().enumerate().for_each(|(column, text)| rows[0].put(column, text, false));
    for (column, values) in columns.iter().enumerate() {
        let mut put = |row: usize, text: &str, is_exact| {
            rows.extend((rows.len() == row + 1).then(|| Record::on_line(row + 1)));
            rows[row + 1].put(column, text, is_exact);
        };
        match values {
            Values::Texts(texts) => texts.iter().enumerate().for_each(|(row, text)| put(row, text, false)),
            Values::Numbers(numbers) => numbers.iter().enumerate().for_each(|(row, number)| {
                put(row, &if number.is_nan() { String::new() } else { number.to_string() }, true);
            }),
        }
    }
    rows.retain(|row| row.width() > 0);
    Sheet { name: name.into(), rows, uncalculated: None }
}
