//! An Excel workbook: a summary, a sheet for each driver, the unserved orders, and the table of all stops.
//!
//! Text is only ever stored as a string, so no cell can be a formula.

use std::collections::HashSet;
use std::io::{self, Write};

use rust_xlsxwriter::{DocProperties, ExcelDateTime, Workbook, XlsxError};

use super::cell::Cell;
use super::itinerary::{Itinerary, Kind, Row};
use super::stops::StopTable;
use super::tables::{self, Column, Content};
use super::view::View;
use super::worksheet::{Sheet, Style};
use super::{links, notices, proof, summary};

/// The most clients for a workbook. With two depots for each, their rows still fit a sheet.
pub const WORKBOOK_CLIENTS: usize = 300_000;
/// With more routes than this, drivers have no sheets of their own.
const DRIVERS: usize = 500;
/// Excel's limit on a sheet's links.
const LINKS: usize = 65_530;
/// Excel's limit on a sheet's name, in UTF-16 units.
const NAME_LENGTH: usize = 31;

/// The whole plan.
pub fn workbook(out: &mut dyn Write, view: &View<'_>) -> io::Result<()> {
    out.write_all(&build(view).map_err(io::Error::other)?)
}

fn build(view: &View<'_>) -> Result<Vec<u8>, XlsxError> {
    let mut book = Workbook::new();
    // The file does not depend on when it was written.
    book.set_properties(&DocProperties::new().set_creation_datetime(&ExcelDateTime::from_ymd(2000, 1, 1)?));
    let routes: Vec<_> = view.itineraries().collect();
    book.push_worksheet(overview(view, &routes)?.finish()?);
    if !view.unserved.is_empty() {
        let mut sheet = Sheet::new("Unserved", &view.units)?;
        sheet.freeze_next_row()?;
        table(&mut sheet, tables::unserved(view), &view.unserved, |_| Style::Plain, |_| None)?;
        book.push_worksheet(sheet.finish()?);
    }
    let mut names = ["summary", "unserved", "stops", "history"].map(String::from).into();
    let notices = notices::notices(view).join(" ");
    for route in routes.iter().filter(|_| routes.len() <= DRIVERS) {
        book.push_worksheet(driver(view, route, &sheet_name(&route.name(), &mut names), &notices)?.finish()?);
    }
    book.push_worksheet(all_stops(view)?.finish()?);
    book.save_to_buffer()
}

fn overview<'v>(view: &'v View<'_>, routes: &[Itinerary]) -> Result<Sheet<'v>, XlsxError> {
    let mut sheet = Sheet::new("Summary", &view.units)?;
    sheet.line(&view.title(), Style::Title)?;
    view.units.date().map_or(Ok(()), |date| sheet.line(&date, Style::Note))?;
    sheet.skip();
    for total in summary::totals(view) {
        sheet.total(total.name, &total.value, &total.note)?;
    }
    sheet.skip();
    let sentences = [notices::notices(view), proof::sentences(view)].concat();
    sentences.iter().chain(view.faults).try_for_each(|sentence| sheet.line(sentence, Style::Note))?;
    if routes.len() > DRIVERS {
        sheet.line(&format!("With more than {DRIVERS} routes, filter the sheet Stops to see one."), Style::Note)?;
    }
    sheet.skip();
    table(&mut sheet, tables::routes(view), routes, |_| Style::Plain, |_| None)?;
    Ok(sheet)
}

fn driver<'v>(view: &'v View<'_>, route: &Itinerary, name: &str, notices: &str) -> Result<Sheet<'v>, XlsxError> {
    let mut sheet = Sheet::new(name, &view.units)?;
    sheet.line(&route.name(), Style::Title)?;
    sheet.line(&tables::facts(view, route), Style::Note)?;
    sheet.line(notices, Style::Note)?;
    sheet.freeze_next_row()?;
    let style = |row: &Row| match (row.kind.is_order() || row.kind == Kind::Transfer) && !view.is_done(row) {
        _ if row.late > 0.0 => Style::Alert,
        true => Style::Plain,
        false => Style::Shaded,
    };
    let link = |row: &Row| links::navigation(view, row).filter(|_| route.rows.len() <= LINKS);
    table(&mut sheet, tables::stops(view), &route.rows, style, link)?;
    Ok(sheet)
}

/// Rows that have a `link` get it in a last column.
fn table<T>(
    sheet: &mut Sheet<'_>,
    columns: Vec<Column<'_, T>>,
    rows: &[T],
    style: impl Fn(&T) -> Style,
    link: impl Fn(&T) -> Option<String>,
) -> Result<(), XlsxError> {
    let columns = tables::filled(columns, rows);
    let has_links = rows.iter().any(|row| link(row).is_some());
    let headers = columns.iter().map(|column| (column.name.as_str(), column.content == Content::Amount));
    sheet.header(headers.chain(has_links.then_some(("Directions", false))))?;
    rows.iter().try_for_each(|row| {
        let cells: Vec<Cell<'_>> = columns.iter().map(|column| (column.cell)(row)).collect();
        link(row).map_or(Ok(()), |link| sheet.link(cells.len(), "Navigate", &link, style(row)))?;
        sheet.row(&cells, style(row))
    })
}

/// The same table as the CSV. It is the sheet that is read back as a plan.
fn all_stops<'v>(view: &'v View<'v>) -> Result<Sheet<'v>, XlsxError> {
    let (mut sheet, table) = (Sheet::new("Stops", &view.units)?, StopTable::new(view));
    sheet.freeze_next_row()?;
    sheet.header(table.headers.iter().map(|header| (header.as_str(), false)))?;
    table.each_row(|cells| sheet.row(cells, Style::Bare))?;
    sheet.add_filter()?;
    Ok(sheet)
}

/// A name that Excel accepts, and that differs from those `taken` in more than case.
fn sheet_name(wanted: &str, taken: &mut HashSet<String>) -> String {
    let is_allowed = |c: char| !c.is_control() && !"[]:*?/\\'\u{fffe}\u{ffff}".contains(c);
    let cleaned: String = wanted.chars().map(|c| if is_allowed(c) { c } else { ' ' }).collect();
    let stem = Some(cleaned.trim()).filter(|stem| !stem.is_empty()).unwrap_or("Route");
    let numbered = |number: usize| {
        let suffix = if number == 1 { String::new() } else { format!(" ({number})") };
        let mut room = NAME_LENGTH - suffix.len();
        let fits = |c: &char| room.checked_sub(c.len_utf16()).map(|left| room = left).is_some();
        stem.chars().take_while(fits).collect::<String>().trim_end().to_owned() + &suffix
    };
    (1..).map(numbered).find(|name| taken.insert(name.to_lowercase())).unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_name_makes_a_sheet_of_its_own() {
        let (mut taken, long) = (HashSet::from(["stops".to_owned()]), "🚚".repeat(20));
        let names = ["STOPS", "a/b", "'A:B'", "[]", &long, &long].map(|name| sheet_name(name, &mut taken));
        assert_eq!(names, ["STOPS (2)", "a b", "A B (2)", "Route", &"🚚".repeat(15), &("🚚".repeat(13) + " (2)")]);
    }
}
