//! One sheet of a workbook, filled from the top. Numbers and times stay numbers, and their formats show the units.

use std::collections::HashMap;

use rust_xlsxwriter::{Format, FormatAlign, FormatBorder, FormatUnderline, Url, Worksheet, XlsxError};

use super::cell::{Cell, Units, distance_decimals, is_distance, whole_percent};
use super::numbers::{Exact, short_figure};

/// Excel's limit on a cell's text, in UTF-16 units.
const TEXT_LENGTH: usize = 32_767;
/// Longer text wraps. In characters.
const WIDEST: usize = 32;
/// The height of a line of text, in points.
const LINE: f64 = 15.0;
const DAY: f64 = 86_400.0;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Style {
    Title,
    Note,
    Total,
    Header,
    /// A table's row for people, with a rule under it.
    Plain,
    Shaded,
    Alert,
    /// A table's row for programs.
    Bare,
}

pub(super) struct Sheet<'u> {
    sheet: Worksheet,
    units: &'u Units,
    next_row: u32,
    /// Each column's widest text, and whether it is set to the right.
    widths: Vec<usize>,
    rightward: Vec<bool>,
    formats: HashMap<(Style, bool, String), Format>,
}

impl<'u> Sheet<'u> {
    pub fn new(name: &str, units: &'u Units) -> Result<Self, XlsxError> {
        let mut sheet = Worksheet::new();
        sheet.set_name(name)?.set_landscape().set_print_fit_to_pages(1, 0).set_footer("&L&A&R&P / &N");
        Ok(Self { sheet, units, next_row: 0, widths: Vec::new(), rightward: Vec::new(), formats: HashMap::new() })
    }

    pub fn skip(&mut self) {
        self.next_row += 1;
    }

    /// Text that runs on over the cells beside it.
    pub fn line(&mut self, text: &str, style: Style) -> Result<(), XlsxError> {
        self.put(0, &Cell::text(text), style, false)?;
        self.skip();
        Ok(())
    }

    pub fn total(&mut self, name: &str, value: &Cell<'_>, note: &str) -> Result<(), XlsxError> {
        self.put(0, &Cell::text(name), Style::Total, false)?;
        self.put(1, value, Style::Total, true)?;
        self.put(2, &Cell::text(format!(" {note}")), Style::Note, false)?;
        self.skip();
        Ok(())
    }

    /// Keeps the next row in view, on the screen and on each printed page.
    pub fn freeze_next_row(&mut self) -> Result<(), XlsxError> {
        self.sheet.set_freeze_panes(self.next_row + 1, 0)?.set_repeat_rows(self.next_row, self.next_row).map(drop)
    }

    /// Each column's name, and whether it is set to the right.
    pub fn header<'h>(&mut self, columns: impl Iterator<Item = (&'h str, bool)>) -> Result<(), XlsxError> {
        let (cells, rightward): (Vec<_>, _) = columns.map(|(name, right)| (Cell::text(name), right)).unzip();
        self.rightward = rightward;
        self.row(&cells, Style::Header)
    }

    pub fn row(&mut self, cells: &[Cell<'_>], style: Style) -> Result<(), XlsxError> {
        cells.iter().enumerate().try_for_each(|(at, cell)| self.put(at, cell, style, self.rightward[at]))?;
        // Not every spreadsheet fits a row to its wrapped text when it opens a file.
        let lines = |cell: &Cell<'_>| if let Cell::Text(text) = cell { wrapped_lines(text) } else { 1 };
        if let Some(lines) = cells.iter().map(lines).max().filter(|&lines| lines > 1 && style != Style::Bare) {
            self.sheet.set_row_height(self.next_row, LINE * lines.min(27) as f64)?;
        }
        self.skip();
        Ok(())
    }

    /// Puts a link into a column of the next row.
    pub fn link(&mut self, column: usize, text: &str, address: &str, style: Style) -> Result<(), XlsxError> {
        let format = format(style, false, "").set_font_color("#1d5fa8").set_underline(FormatUnderline::Single);
        // The crate encodes a link again unless it finds a code that it knows. A space after a destination is harmless.
        let space = if address.contains('%') && !address.contains("%20") { "%20" } else { "" };
        let url = Url::new(format!("{address}{space}")).set_text(text);
        self.sheet.write_url_with_format(self.next_row, column_number(column)?, url, &format).map(drop)
    }

    /// For a sheet that is one table.
    pub fn add_filter(&mut self) -> Result<(), XlsxError> {
        self.widths.iter_mut().for_each(|width| *width += 2);
        self.sheet.autofilter(0, 0, self.next_row - 1, column_number(self.rightward.len() - 1)?).map(drop)
    }

    pub fn finish(mut self) -> Result<Worksheet, XlsxError> {
        for (column, &width) in self.widths.iter().enumerate() {
            self.sheet.set_column_width(column_number(column)?, width.min(WIDEST) as f64 + 2.5)?;
        }
        Ok(self.sheet)
    }

    fn put(&mut self, column: usize, cell: &Cell<'_>, style: Style, right: bool) -> Result<(), XlsxError> {
        let (row, at, shown) = (self.next_row, column_number(column)?, self.units.show(cell));
        let number = self.number(cell, style).filter(|(value, _)| value.is_finite());
        if !matches!(style, Style::Title | Style::Note) {
            let date = if number.as_ref().is_some_and(|(_, code)| code.starts_with('y')) { 11 } else { 0 };
            self.widths.resize(self.widths.len().max(column + 1), 0);
            self.widths[column] = self.widths[column].max(shown.chars().count() + date);
        }
        // The code for text keeps a cell from becoming a formula even when someone edits it.
        let (value, code) = number.map_or((None, "@".into()), |(value, code)| (Some(value), code));
        // Some versions of Excel show long text under that code as a row of hashes.
        let code = if value.is_none() && (shown.len() > 255 || shown.is_empty()) { String::new() } else { code };
        let format = self.formats.entry((style, right, code)).or_insert_with_key(|key| format(style, right, &key.2));
        match value {
            Some(value) => self.sheet.write_number_with_format(row, at, value, format).map(drop),
            None if shown.is_empty() && style == Style::Bare => Ok(()),
            None => self.sheet.write_string_with_format(row, at, within_limit(&shown), format).map(drop),
        }
    }

    /// A cell's number and the code of its format, unless it is text.
    fn number(&self, cell: &Cell<'_>, style: Style) -> Option<(f64, String)> {
        let with_unit =
            |code: &str, unit: &str| if unit.is_empty() { code.into() } else { format!("{code}\" {unit}\"") };
        let figure = |value: f64, unit: &str| (short_figure(value, !unit.is_empty()), with_unit("General", unit));
        Some(match (cell, self.units.clock, self.units.time) {
            (Cell::Empty | Cell::Text(_), ..) => return None,
            // The general format would show a long whole number with an exponent.
            (&Cell::Exact(value, unit), ..) if !Exact(value).to_string().contains(['.', 'e']) => {
                (value, with_unit("0", unit))
            }
            (&Cell::Exact(value, unit), ..) => (value, with_unit("General", unit)),
            (&Cell::Figure(value, unit), ..) if is_distance(unit) => {
                (short_figure(value, true), with_unit(&"0.00"[..2 + distance_decimals(value)], unit))
            }
            (&Cell::Figure(value, unit), ..) => figure(value, unit),
            (&Cell::Moment(time), Some(clock), _) => {
                // A spreadsheet cuts seconds off, where the other formats round them.
                let minutes = libm::round(time * clock.unit.seconds() / 60.0);
                let is_first_day = (0.0..DAY).contains(&(60.0 * minutes - self.units.midnight * clock.unit.seconds()));
                let code = match clock.day {
                    Some(_) if style == Style::Bare || !is_first_day => "yyyy-mm-dd hh:mm".into(),
                    None if minutes < 0.0 => return None,
                    None if !is_first_day => format!("hh:mm\" +{}\"", libm::floor(minutes * 60.0 / DAY)),
                    _ => "hh:mm".into(),
                };
                (clock.serial(minutes * 60.0 / clock.unit.seconds()), code)
            }
            (&Cell::Moment(time), None, Some(unit)) if style == Style::Bare => figure(time, unit.symbol()),
            (&(Cell::Moment(time) | Cell::Span(time)), _, Some(unit)) => {
                (libm::round(time * unit.seconds() / 60.0) * 60.0 / DAY, "[h]\" h \"mm\" min\"".into())
            }
            (&(Cell::Moment(time) | Cell::Span(time)), ..) => figure(time, ""),
            (&Cell::Share(share), ..) => (whole_percent(share) / 100.0, "0%".into()),
        })
    }
}

fn wrapped_lines(text: &str) -> usize {
    let paragraph = |paragraph: &str| {
        let (mut lines, mut used) = (1, 0);
        for length in paragraph.split(' ').map(|word| word.chars().count()) {
            if used > 0 && used + length > WIDEST {
                (lines, used) = (lines + 1, 0);
            }
            lines += length.saturating_sub(1) / WIDEST;
            used += length.saturating_sub(1) % WIDEST + 2;
        }
        lines
    };
    text.lines().map(paragraph).sum()
}

fn column_number(column: usize) -> Result<u16, XlsxError> {
    u16::try_from(column).map_err(|_| XlsxError::RowColumnLimitError)
}

fn within_limit(text: &str) -> &str {
    let mut length = 0;
    let is_past = |&(_, c): &(usize, char)| {
        length += c.len_utf16();
        length > TEXT_LENGTH
    };
    &text[..text.char_indices().find(is_past).map_or(text.len(), |(at, _)| at)]
}

fn format(style: Style, right: bool, code: &str) -> Format {
    let plain = if code.is_empty() || code == "General" { Format::new() } else { Format::new().set_num_format(code) };
    let aligned = plain.clone().set_align(if right { FormatAlign::Right } else { FormatAlign::Left });
    let ruled = || {
        let wrapped = aligned.clone().set_text_wrap().set_align(FormatAlign::Top);
        let spaced = if right { wrapped } else { wrapped.set_indent(1) };
        spaced.set_border_bottom(FormatBorder::Thin).set_border_bottom_color("#c3cbd5")
    };
    match style {
        Style::Title => plain.set_bold().set_font_size(16),
        Style::Note => plain.set_font_color("#5b6876"),
        Style::Total => aligned.set_bold(),
        Style::Header => ruled().set_bold().set_background_color("#e1edfa"),
        Style::Plain => ruled(),
        Style::Shaded => ruled().set_background_color("#f2f4f7"),
        Style::Alert => ruled().set_font_color("#b42318"),
        Style::Bare => plain,
    }
}
