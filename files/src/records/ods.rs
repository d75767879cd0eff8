//! An .ods workbook, from its XML. The `calamine` crate would drop its merged cells and hidden rows, and write out
//! the millions of cells that one tag may stand for.

use jiff::SignedDuration;
use quick_xml::events::{BytesStart, Event};

use super::archive::{self, attribute, each_event};
use super::workbook::{Builder, Merged, Sheet, UNCALCULATED, clock};
use crate::error::Result;

pub(super) fn read(bytes: &[u8], builder: &mut Builder) -> Result<()> {
    let mut reader = Reader::default();
    each_event(&mut archive::open(bytes)?, "content.xml", &mut |event| {
        match event {
            Event::Start(tag) => return reader.start(tag, builder),
            Event::End(tag) => return reader.end(tag.name().into_inner(), builder),
            Event::Text(text) => reader.push(&text.xml10_content()),
            Event::CData(text) => reader.push(&text.xml10_content()),
            Event::GeneralRef(name) => {
                reader.push(&quick_xml::escape::unescape(&format!("&{};", name.xml10_content())).unwrap_or_default());
            }
            _ => {}
        }
        Ok(())
    })
}

#[derive(Default)]
struct Reader {
    /// The style that is being defined, and those that hide a sheet.
    style: Option<String>,
    hiding: Vec<String>,
    sheet: Sheet,
    merged: Vec<Merged>,
    row: usize,
    /// How many rows this one stands for.
    rows: usize,
    is_hidden: bool,
    column: usize,
    cell: Cell,
    in_paragraph: bool,
    /// How deep it is in a comment or a drawing, whose text is no cell's.
    aside: usize,
}

#[derive(Default)]
struct Cell {
    /// How many columns it stands for.
    columns: usize,
    /// The attribute that holds its value, and that value.
    value: Option<(String, String)>,
    /// What it shows, if it has any paragraph.
    shown: Option<String>,
    has_formula: bool,
}

fn count(value: Option<&str>) -> usize {
    value.map_or(1, |digits| digits.trim().parse::<u32>().unwrap_or(u32::MAX).max(1) as usize)
}

impl Reader {
    fn push(&mut self, text: &str) {
        if let Some(shown) = self.cell.shown.as_mut().filter(|_| self.in_paragraph && self.aside == 0) {
            shown.push_str(text);
        }
    }

    fn start(&mut self, tag: &BytesStart<'_>, builder: &mut Builder) -> Result<()> {
        match tag.name().into_inner() {
            name if self.aside > 0 || name == "office:annotation" || name.starts_with("draw:") => self.aside += 1,
            "style:style" => self.style = attribute(tag, "name"),
            "style:table-properties" if attribute(tag, "display").is_some_and(|value| value == "false") => {
                self.hiding.extend(self.style.take());
            }
            "table:table" => {
                let is_hidden = attribute(tag, "style-name").is_some_and(|style| self.hiding.contains(&style));
                (self.sheet.name, self.sheet.is_hidden) = (attribute(tag, "name").unwrap_or_default(), is_hidden);
                (self.row, self.merged) = Default::default();
            }
            "table:table-row" => {
                (self.rows, self.column) = (count(attribute(tag, "number-rows-repeated").as_deref()), 0);
                self.is_hidden = attribute(tag, "visibility").is_some_and(|value| value != "visible");
            }
            "table:table-cell" | "table:covered-table-cell" => {
                self.cell = Cell { columns: 1, ..Cell::default() };
                for own in tag.attributes().with_checks(false).flatten() {
                    match own.key.into_inner() {
                        "table:number-columns-repeated" => self.cell.columns = count(Some(&own.value)),
                        "table:number-rows-spanned" => {
                            self.merged.push([self.column, self.row, self.row + count(Some(&own.value)) - 1]);
                        }
                        "table:formula" => self.cell.has_formula = true,
                        // An error has an empty value, and shows its name.
                        key if key.starts_with("office:") && key.ends_with("value") && !own.value.is_empty() => {
                            let value = quick_xml::escape::unescape(&own.value).unwrap_or_default();
                            self.cell.value = Some((key.into(), value.into()));
                        }
                        _ => {}
                    }
                }
            }
            "text:p" => {
                self.in_paragraph = true;
                self.push("\n");
                self.cell.shown.get_or_insert_default();
            }
            "text:line-break" => self.push("\n"),
            "text:tab" => self.push("\t"),
            "text:s" => {
                let spaces = count(attribute(tag, "c").as_deref());
                builder.reserve(spaces, 0)?;
                self.push(&" ".repeat(spaces));
            }
            _ => {}
        }
        Ok(())
    }

    fn end(&mut self, name: &str, builder: &mut Builder) -> Result<()> {
        match name {
            _ if self.aside > 0 => self.aside -= 1,
            "text:p" => self.in_paragraph = false,
            "table:covered-table-cell" => self.column += self.cell.columns,
            "table:table-cell" => {
                let columns = self.column..self.column + self.cell.columns;
                self.column = columns.end;
                let (text, is_number) = std::mem::take(&mut self.cell).into_text();
                for column in columns.take_while(|_| !text.trim().is_empty()) {
                    builder.add([self.row, column], &text, is_number, self.is_hidden)?;
                }
            }
            "table:table-row" => {
                builder.repeat_row(self.row, self.rows.saturating_sub(1))?;
                self.row += self.rows;
            }
            "table:table" => builder.end_sheet(std::mem::take(&mut self.sheet), &self.merged)?,
            _ => {}
        }
        Ok(())
    }
}

impl Cell {
    /// Text that the other readers take for the same value, and whether that is a number.
    fn into_text(self) -> (String, bool) {
        let Some((kind, value)) = self.value else {
            return (self.shown.or(self.has_formula.then(|| UNCALCULATED.into())).unwrap_or_default(), false);
        };
        let shown = self.shown.unwrap_or_default();
        let text = match kind.as_str() {
            // A postcode is shown with its zeros.
            "office:value" if shown.starts_with('0') && shown.trim_start_matches('0') == value => shown,
            "office:value" => value.parse::<f64>().map_or(value, |number| number.to_string()),
            "office:time-value" => {
                let is_padded = shown.find(':') != Some(1) || shown.ends_with(['M', 'm']);
                value.parse::<SignedDuration>().map_or(shown, |time| clock(time.as_secs_f64(), is_padded))
            }
            "office:date-value" if !value.contains('T') && shown.contains(':') => value + " 00:00",
            "office:date-value" => {
                let text = value.strip_prefix("1899-12-30T").unwrap_or(&value);
                text.strip_suffix(":00").filter(|rest| rest.matches(':').count() == 1).unwrap_or(text).replace('T', " ")
            }
            _ => value,
        };
        (text, kind == "office:value")
    }
}
