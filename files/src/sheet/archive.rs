//! Limits on a workbook's size, checked before it is parsed: a small archive can stand for a huge sheet.

use std::io::{self, Cursor, Read};

use crate::error::{FileError, Result, fail};

/// The most bytes that a workbook may unpack to.
pub(super) const UNPACKED_BYTES: u64 = 256 << 20;
/// The most cells in a workbook, counting the empty ones above and to the left of those with a value.
pub(super) const CELLS: u64 = 20_000_000;

pub(super) enum Kind {
    Xlsx,
    Ods,
}

pub(super) fn damaged(cause: impl ToString) -> FileError {
    let cause: String = cause.to_string().chars().filter(|c| !c.is_control()).take(120).collect();
    FileError::new(None, format!("this workbook is damaged or cut off ({cause}); save it again, or as CSV"))
}

pub(super) fn at_most(bytes: u64, cells: u64) -> Result<()> {
    if bytes > UNPACKED_BYTES {
        fail!(
            None,
            "this workbook unpacks to more than the limit of {} MiB; save the sheet as CSV",
            UNPACKED_BYTES >> 20
        );
    } else if cells > CELLS {
        fail!(None, "this workbook spans more than the limit of {CELLS} cells; save the sheet as CSV");
    }
    Ok(())
}

/// Tells what kind of workbook an archive is, if it keeps to the limits.
pub(super) fn inspect(bytes: &[u8]) -> Result<Kind> {
    at_most(bytes.len() as u64, 0)?;
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut stated = 0u64;
    for index in 0..archive.len() {
        stated = stated.saturating_add(archive.by_index_raw(index).map_err(damaged)?.size());
    }
    at_most(stated, 0)?;
    let mut kind = None;
    for index in 0..archive.len() {
        let entry = archive.by_index(index).map_err(damaged)?;
        let (size, name) = (entry.size(), String::from_utf8_lossy(entry.name_raw()).to_lowercase());
        // The stated size may be false.
        let (mut entry, mut content) = (entry.take(size + 1), Vec::new());
        let sink: &mut dyn io::Write = if name == "content.xml" { &mut content } else { &mut io::sink() };
        if io::copy(&mut entry, sink).map_err(damaged)? != size {
            return Err(damaged("a part is not of its stated size"));
        }
        if name == "content.xml" {
            limit_repeats(&String::from_utf8_lossy(&content))?;
            kind = Some(Kind::Ods);
        } else if name.ends_with("workbook.xml") {
            kind.get_or_insert(Kind::Xlsx);
        }
    }
    kind.ok_or_else(|| {
        FileError::new(None, "this zip archive is no .xlsx or .ods workbook; unpack it, or save it as one")
    })
}

/// In an .ods file one tag may stand for a million rows, cells or spaces, and its reader writes them all out.
fn limit_repeats(xml: &str) -> Result<()> {
    let count = |tag: &str, attribute: &str| {
        let value = |(at, _): (usize, &str)| {
            let digits =
                tag[at + attribute.len()..].trim_start_matches(|c: char| c.is_whitespace() || "=\"'+".contains(c));
            let digits = digits.split(['"', '\'']).next().unwrap_or_default();
            digits.parse::<u32>().map_or(f64::from(u32::MAX), f64::from)
        };
        tag.match_indices(attribute).map(value).fold(1.0, f64::max)
    };
    let (mut bytes, mut cells_before) = (0.0, 0.0);
    let [mut row, mut column, mut height, mut width, mut rows, mut copies] = [0.0_f64; 6];
    for tag in xml.split('<') {
        match tag.split(|c: char| c.is_whitespace() || c == '>' || c == '/').next().unwrap_or_default() {
            "table:table" => (cells_before, row, height, width) = (cells_before + height * width, 0.0, 0.0, 0.0),
            "table:table-row" => {
                rows = count(tag, "table:number-rows-repeated");
                (row, column, copies) = (row + rows, 0.0, 0.0);
            }
            "table:table-cell" | "table:covered-table-cell" => {
                let columns = count(tag, "table:number-columns-repeated");
                (column, copies) = (column + columns, 0.0);
                if tag.contains("value") || tag.contains("formula") {
                    (height, width, copies) = (row, width.max(column), rows * columns);
                }
            }
            "text:s" => bytes += count(tag, "text:c") * copies.max(1.0),
            _ => {}
        }
        bytes += tag.len() as f64 * copies;
        at_most(bytes as u64, (cells_before + height * width) as u64)?;
    }
    Ok(())
}
