//! An .xlsx workbook. The `calamine` crate reads its values; it knows nothing of hidden rows.

use std::collections::HashMap;
use std::io::Cursor;
use std::panic::{AssertUnwindSafe, catch_unwind};

use calamine::{Data, DataRef, ExcelDateTime, Reader, SheetType, SheetVisible, Xlsx};
use quick_xml::events::Event;

use super::archive::{self, Archive, attribute, damaged, each_event};
use super::workbook::{Builder, Merged, Sheet, UNCALCULATED, clock};
use crate::error::Result;

/// `workbook` is the path of the part that lists the sheets.
pub(super) fn read(bytes: &[u8], workbook: &str, builder: &mut Builder) -> Result<()> {
    catch_unwind(AssertUnwindSafe(|| read_sheets(bytes, workbook, builder)))
        .map_err(|_| damaged("its reader gave up"))?
}

fn read_sheets(bytes: &[u8], workbook: &str, builder: &mut Builder) -> Result<()> {
    let (mut book, mut archive) = (Xlsx::new(Cursor::new(bytes)).map_err(damaged)?, archive::open(bytes)?);
    let (paths, is_stale) = sheet_paths(&mut archive, workbook)?;
    for sheet in book.sheets_metadata().to_vec().into_iter().filter(|sheet| sheet.typ == SheetType::WorkSheet) {
        let layout = Layout::read(&mut archive, paths.get(&sheet.name).map_or("", String::as_str))?;
        // Some programs store 0 for every formula, and ask the spreadsheet to calculate them when it opens the file.
        let has_false_zeros = is_stale && !layout.has_results;
        let mut cells = book.worksheet_cells_reader(&sheet.name).map_err(damaged)?;
        let code = |style: &calamine::Style| Some(style.number_format.as_ref()?.format_code.to_lowercase());
        let (formats, mut rank): (Vec<_>, _) = (cells.styles().iter().map(code).collect(), 0);
        while let Some((cell, style)) = cells.next_cell_with_style_id().map_err(damaged)? {
            let (value, format) = (cell.get_value(), formats.get(style).and_then(Option::as_deref).unwrap_or_default());
            let is_open = *value == DataRef::Empty || has_false_zeros;
            let (text, is_number) = match value {
                _ if is_open && layout.formulas.binary_search(&rank).is_ok() => (UNCALCULATED.into(), false),
                DataRef::DateTime(time) => (moment(time, format), false),
                // A postcode is shown with its zeros.
                DataRef::Float(number)
                    if number.fract() == 0.0 && format.len() > 1 && format.bytes().all(|c| c == b'0') =>
                {
                    (format!("{number:0digits$}", digits = format.len().min(30)), true)
                }
                DataRef::Float(number) if number.fract() == 0.0 && number.abs() < 1e15 => {
                    ((*number as i64).to_string(), true)
                }
                other => (Data::from(other.clone()).to_string(), matches!(other, DataRef::Float(_) | DataRef::Int(_))),
            };
            let place = <[u32; 2]>::from(cell.get_position()).map(|index| index as usize);
            builder.add(place, &text, is_number, layout.hidden.binary_search(&place[0]).is_ok())?;
            rank += 1;
        }
        let is_hidden = sheet.visible != SheetVisible::Visible;
        builder.end_sheet(Sheet { name: sheet.name, is_hidden, rows: Vec::new() }, &layout.merged)?;
    }
    Ok(())
}

/// Each sheet's part by its name, and whether the workbook asks to be calculated when it is opened.
fn sheet_paths(archive: &mut Archive<'_>, workbook: &str) -> Result<(HashMap<String, String>, bool)> {
    let (folder, file) = workbook.split_at(workbook.rfind('/').map_or(0, |slash| slash + 1));
    let (mut targets, mut paths, mut is_stale) = (HashMap::new(), HashMap::new(), false);
    for part in [&format!("{folder}_rels/{file}.rels"), workbook] {
        each_event(archive, part, &mut |event| {
            let Event::Start(tag) = event else { return Ok(()) };
            let value = |name| attribute(tag, name).unwrap_or_default();
            match tag.local_name().into_inner() {
                "Relationship" => {
                    let target = value("Target");
                    let is_whole = target.starts_with('/') || target.starts_with(folder);
                    let path =
                        if is_whole { target.trim_start_matches('/').into() } else { [folder, &target].concat() };
                    targets.insert(value("Id"), path);
                }
                "sheet" => paths.extend(targets.get(&value("id")).map(|path| (value("name"), path.clone()))),
                "calcPr" => is_stale = is_true(&value("fullCalcOnLoad")),
                _ => {}
            }
            Ok(())
        })?;
    }
    Ok((paths, is_stale))
}

fn is_true(value: &str) -> bool {
    value == "1" || value == "true"
}

/// What a sheet says beyond its values.
#[derive(Default)]
struct Layout {
    /// Rows, counted from 0.
    hidden: Vec<usize>,
    merged: Vec<Merged>,
    /// The cells that have formulas, by their ranks among all.
    formulas: Vec<usize>,
    /// Whether some formula has a result other than 0.
    has_results: bool,
}

impl Layout {
    fn read(archive: &mut Archive<'_>, path: &str) -> Result<Self> {
        let (mut layout, mut row, mut cells, mut in_result) = (Self::default(), 0, 0_usize, false);
        each_event(archive, path, &mut |event| {
            match event {
                Event::Start(tag) => match tag.local_name().into_inner() {
                    "c" => cells += 1,
                    "f" => layout.formulas.extend(cells.checked_sub(1)),
                    "v" => in_result = layout.formulas.last().is_some_and(|&rank| rank + 1 == cells),
                    "row" => {
                        row = attribute(tag, "r").and_then(|row| row.parse::<u32>().ok()).unwrap_or(row + 1);
                        let is_hidden = attribute(tag, "hidden").is_some_and(|value| is_true(&value));
                        layout.hidden.extend(row.checked_sub(1).filter(|_| is_hidden).map(|row| row as usize));
                    }
                    "mergeCell" => layout.merged.extend(attribute(tag, "ref").as_deref().and_then(merged)),
                    _ => {}
                },
                Event::Text(text) if in_result => layout.has_results |= text.xml10_content() != "0",
                _ => in_result = false,
            }
            Ok(())
        })?;
        Ok(layout)
    }
}

/// From a range such as D3:D4.
fn merged(range: &str) -> Option<Merged> {
    let place = |name: &str| {
        let (letters, digits) = name.split_at(name.find(|c: char| !c.is_ascii_uppercase()).filter(|&at| at <= 3)?);
        let column = letters.bytes().fold(0, |sum, letter| sum * 26 + usize::from(letter - b'A') + 1);
        Some((column.checked_sub(1)?, digits.parse::<u32>().ok()?.checked_sub(1)? as usize))
    };
    let (first, last) = range.split_once(':')?;
    let ((column, top), (_, bottom)) = (place(first)?, place(last)?);
    Some([column, top, bottom])
}

/// A cell as text that the other readers take for the same moment. `format` is its format's code.
fn moment(time: &ExcelDateTime, format: &str) -> String {
    let days = time.as_f64();
    if !(0.0..=2_958_465.0).contains(&days) {
        return days.to_string();
    } else if time.is_duration() || days < 4.0 {
        // A time of day is a date in the first days of the calendar.
        return clock(days * 86_400.0, format.contains("hh") || format.contains("am/pm") || !format.contains('h'));
    }
    let (year, month, day, ..) = time.to_ymd_hms_milli();
    let has_time = days.fract() > 0.0 || format.contains(':');
    let time = has_time.then(|| format!(" {}", clock((days.fract() * 86_400.0).min(86_399.0), true)));
    format!("{year:04}-{month:02}-{day:02}{}", time.unwrap_or_default())
}
