//! The zip archive of a workbook. Its size is checked before it is parsed: a small one can stand for a huge sheet.

use std::io::{self, BufReader, Cursor, Read};

use quick_xml::events::{BytesStart, Event};

use crate::error::{FileError, Result, fail};

/// The most bytes that a workbook may unpack to.
pub(super) const UNPACKED_BYTES: u64 = 256 << 20;
/// The most cells in a workbook, counting the empty ones to the left of those with a value.
const CELLS: u64 = 20_000_000;

pub(super) type Archive<'a> = zip::ZipArchive<Cursor<&'a [u8]>>;

pub(super) enum Kind {
    /// With the path of the part that lists its sheets.
    Xlsx(String),
    Ods,
}

pub(super) fn damaged(cause: impl ToString) -> FileError {
    let cause: String = cause.to_string().chars().filter(|c| !c.is_control()).take(120).collect();
    FileError::new(None, format!("this workbook is damaged or cut off ({cause}); save it again, or as CSV"))
}

pub(super) fn at_most(bytes: u64, cells: u64) -> Result<()> {
    if bytes > UNPACKED_BYTES {
        let limit = UNPACKED_BYTES >> 20;
        fail!(None, "this workbook unpacks to more than the limit of {limit} MiB; save the sheet as CSV");
    } else if cells > CELLS {
        fail!(None, "this workbook spans more than the limit of {CELLS} cells; save the sheet as CSV");
    }
    Ok(())
}

pub(super) fn open(bytes: &[u8]) -> Result<Archive<'_>> {
    zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)
}

/// Tells what kind of workbook an archive is, if it keeps to the limits.
pub(super) fn inspect(bytes: &[u8]) -> Result<Kind> {
    at_most(bytes.len() as u64, 0)?;
    let (mut archive, mut stated, mut kind) = (open(bytes)?, 0_u64, None);
    for index in 0..archive.len() {
        stated = stated.saturating_add(archive.by_index_raw(index).map_err(damaged)?.size());
    }
    at_most(stated, 0)?;
    for index in 0..archive.len() {
        let entry = archive.by_index(index).map_err(damaged)?;
        let (size, name) = (entry.size(), path_of(entry.name_raw()));
        // The stated size may be false.
        if io::copy(&mut entry.take(size + 1), &mut io::sink()).map_err(damaged)? != size {
            return Err(damaged("a part is not of its stated size"));
        } else if name == "content.xml" {
            kind = Some(Kind::Ods);
        } else if name.ends_with("workbook.xml") {
            kind.get_or_insert(Kind::Xlsx(name));
        }
    }
    kind.ok_or_else(|| {
        FileError::new(None, "this zip archive is no .xlsx or .ods workbook; unpack it, or save it as one")
    })
}

/// Programs differ in the case of a path's letters, and in its slashes.
fn path_of(name: &[u8]) -> String {
    String::from_utf8_lossy(name).to_lowercase().replace('\\', "/")
}

/// Passes on the events of a part's XML. An empty element has a start and an end.
pub(super) fn each_event(
    archive: &mut Archive<'_>,
    path: &str,
    visit: &mut dyn FnMut(&Event<'_>) -> Result<()>,
) -> Result<()> {
    let (path, parts) = (path_of(path.as_bytes()), archive.len());
    let is_it = |index: &usize| archive.by_index_raw(*index).is_ok_and(|entry| path_of(entry.name_raw()) == path);
    let index = (0..parts).find(is_it);
    let part = archive.by_index(index.ok_or_else(|| damaged(format!("it lacks {path}")))?).map_err(damaged)?;
    let (mut reader, mut buffer) = (quick_xml::Reader::from_reader(BufReader::new(part)), Vec::new());
    reader.config_mut().expand_empty_elements = true;
    loop {
        buffer.clear();
        match reader.read_event_into(&mut buffer).map_err(damaged)? {
            Event::Eof => return Ok(()),
            event => visit(&event)?,
        }
    }
}

/// The value of an attribute, whatever its prefix.
pub(super) fn attribute(tag: &BytesStart<'_>, name: &str) -> Option<String> {
    let mut attributes = tag.attributes();
    let found = attributes.with_checks(false).flatten().find(|own| own.key.local_name().into_inner() == name)?;
    Some(quick_xml::escape::unescape(&found.value).ok()?.into_owned())
}
