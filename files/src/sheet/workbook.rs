//! The sheets of an .xlsx or .ods workbook, as rows of text like those of a CSV file.

use std::io::Cursor;
use std::panic::{AssertUnwindSafe, catch_unwind};

use calamine::{Data, DataRef, Dimensions, Ods, Reader, SheetType, SheetVisible, Xlsx};

use super::archive::{self, Kind, damaged};
use super::records::Record;
use crate::error::{Result, fail, quoted};

pub(crate) struct Sheet {
    pub name: String,
    /// Those that are not empty.
    pub(super) rows: Vec<Record>,
    /// The first row with a formula whose result the file does not hold.
    pub uncalculated: Option<usize>,
}

/// The sheets that are neither hidden nor empty.
pub(super) fn read(bytes: &[u8]) -> Result<Vec<Sheet>> {
    let kind = archive::inspect(bytes)?;
    let parse = || match kind {
        Kind::Xlsx => read_xlsx(bytes),
        Kind::Ods => read_ods(bytes),
    };
    let mut sheets = catch_unwind(AssertUnwindSafe(parse)).map_err(|_| damaged("its reader gave up"))??;
    sheets.retain(|sheet| !sheet.rows.is_empty());
    if sheets.is_empty() {
        fail!(None, "the workbook is empty");
    }
    Ok(sheets)
}

fn visible(sheets: &[calamine::Sheet]) -> Vec<String> {
    let shown =
        sheets.iter().filter(|sheet| sheet.visible == SheetVisible::Visible && sheet.typ == SheetType::WorkSheet);
    shown.map(|sheet| sheet.name.clone()).collect()
}

fn read_xlsx(bytes: &[u8]) -> Result<Vec<Sheet>> {
    let (mut book, mut builder) = (Xlsx::new(Cursor::new(bytes)).map_err(damaged)?, Builder::default());
    for name in visible(book.sheets_metadata()) {
        let merged = book.merge_cells_by_sheet_name(&name).map_err(damaged)?;
        let mut cells = book.worksheet_cells_reader(&name).map_err(damaged)?;
        let mut uncalculated = None;
        while let Some(cell) = cells.next_cell_with_formula_metadata().map_err(damaged)? {
            if cell.value == DataRef::Empty && cell.formula.is_some() {
                uncalculated.get_or_insert(cell.pos.0 as usize + 1);
            }
            builder.add(cell.pos, &cell.value.into())?;
        }
        builder.end_sheet(name, &merged, uncalculated)?;
    }
    Ok(builder.sheets)
}

fn read_ods(bytes: &[u8]) -> Result<Vec<Sheet>> {
    let (mut book, mut builder) = (Ods::new(Cursor::new(bytes)).map_err(damaged)?, Builder::default());
    for name in visible(book.sheets_metadata()) {
        let range = book.worksheet_range(&name).map_err(damaged)?;
        let (top, left) = range.start().unwrap_or_default();
        for (row, column, value) in range.used_cells() {
            builder.add((top + row as u32, left + column as u32), value)?;
        }
        builder.end_sheet(name, &[], None)?;
    }
    Ok(builder.sheets)
}

#[derive(Default)]
struct Builder {
    sheets: Vec<Sheet>,
    rows: Vec<Record>,
    /// All that is held so far. One shared string may fill many cells.
    bytes: u64,
    cells: u64,
}

impl Builder {
    fn add(&mut self, (row, column): (u32, u32), value: &Data) -> Result<()> {
        let (text, line, column) = (shown(value), row as usize + 1, column as usize);
        if text.trim().is_empty() {
            return Ok(());
        }
        if self.rows.last().is_none_or(|last| last.line < line) {
            self.rows.push(Record::on_line(line));
        }
        let Some(record) = self.rows.last_mut().filter(|last| last.line == line && last.len() <= column) else {
            return Err(damaged("its cells are out of order"));
        };
        (self.bytes, self.cells) = (self.bytes + text.len() as u64, self.cells + (column + 1 - record.len()) as u64);
        archive::at_most(self.bytes, self.cells)?;
        record.put(column, &text, matches!(value, Data::Float(_) | Data::Int(_)));
        Ok(())
    }

    /// A cell that is merged down a column holds for each of its rows.
    fn end_sheet(&mut self, name: String, merged: &[Dimensions], uncalculated: Option<usize>) -> Result<()> {
        let mut rows = std::mem::take(&mut self.rows);
        for Dimensions { start: (top, column), end: (bottom, _) } in merged.iter().copied() {
            let Ok(first) = rows.binary_search_by_key(&(top as usize + 1), |row| row.line) else { continue };
            let column = column as usize;
            let (text, is_number) = (rows[first].cell(column).to_owned(), rows[first].is_exact(column));
            for row in
                rows[first + 1..].iter_mut().take_while(|row| !text.is_empty() && row.line <= bottom as usize + 1)
            {
                (self.bytes, self.cells) = (self.bytes + text.len() as u64, self.cells + row.len().max(column) as u64);
                archive::at_most(self.bytes, self.cells)?;
                row.put(column, &text, is_number);
            }
        }
        self.sheets.push(Sheet { name, rows, uncalculated });
        Ok(())
    }
}

fn clock(seconds: f64) -> String {
    let seconds = libm::round(seconds) as u64;
    let time = format!("{:02}:{:02}", seconds / 3600, seconds / 60 % 60);
    if seconds.is_multiple_of(60) { time } else { format!("{time}:{:02}", seconds % 60) }
}

/// A cell as text that the other readers take for the same value.
fn shown(value: &Data) -> String {
    match value {
        // A time of day is a date in the first days of the calendar.
        Data::DateTime(time) if time.as_f64() < 0.0 || time.as_f64() > 2_958_465.0 => time.as_f64().to_string(),
        Data::DateTime(time) if time.is_duration() || time.as_f64() < 4.0 => clock(time.as_f64() * 86_400.0),
        Data::DateTime(time) => {
            let (year, month, day, ..) = time.to_ymd_hms_milli();
            match time.as_f64().fract() * 86_400.0 {
                0.0 => format!("{year:04}-{month:02}-{day:02}"),
                seconds => format!("{year:04}-{month:02}-{day:02} {}", clock(seconds.min(86_399.0))),
            }
        }
        Data::DateTimeIso(text) => {
            let text = text.strip_prefix("1899-12-30T").unwrap_or(text);
            text.strip_suffix(":00").filter(|rest| rest.matches(':').count() == 1).unwrap_or(text).replace('T', " ")
        }
        Data::DurationIso(text) => iso_seconds(text).map_or_else(|| text.clone(), clock),
        other => other.to_string(),
    }
}

/// The seconds in a duration such as PT09H30M00S.
fn iso_seconds(text: &str) -> Option<f64> {
    let (mut seconds, mut rest) = (0.0, text.strip_prefix('P')?.replace('T', ""));
    for (letter, size) in [('D', 86_400.0), ('H', 3600.0), ('M', 60.0), ('S', 1.0)] {
        if let Some((digits, after)) = rest.split_once(letter) {
            (seconds, rest) = (seconds + size * digits.parse::<f64>().ok()?, after.to_owned());
        }
    }
    rest.is_empty().then_some(seconds)
}

impl Sheet {
    /// Refuses a sheet whose formulas would be read as blanks.
    pub fn require_results(&self) -> Result<()> {
        let Some(row) = self.uncalculated else { return Ok(()) };
        fail!(
            None,
            "sheet {}, row {row}: a formula has no stored result; open the workbook and save it again",
            quoted(&self.name)
        )
    }
}
