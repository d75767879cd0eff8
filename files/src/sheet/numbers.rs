//! Numbers as people write them. Whether 1,234 is about one or about a thousand is told from the rest of the file.

use crate::error::{FileError, Result, quoted};
use crate::number::{self, Decimal};

/// How sure a column makes the reading of 1.234 or 1,234.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Scale {
    /// Degrees are never in the thousands.
    Degrees,
    /// Three decimals are usual.
    Coordinate,
    Amount,
}

/// A cell that has two readings.
struct Doubt {
    line: usize,
    cell: String,
}

pub(super) struct Numbers {
    forced: Option<Decimal>,
    delimiter: char,
    /// Whether a cell has shown each mark to be the decimal one.
    shown: [bool; 2],
    /// Doubtful cells before any such: where each is stored as a fraction, and its mark.
    pending: Vec<(usize, Decimal)>,
    first_doubt: Option<Doubt>,
    /// The first that the delimiter does not settle.
    first_open_doubt: Option<Doubt>,
    /// The first whose mark goes with the delimiter. It is never read as thousands: the file may mix the marks.
    first_usual_doubt: Option<Doubt>,
}

impl Numbers {
    pub fn new(forced: Option<Decimal>, delimiter: char) -> Self {
        let (first_doubt, first_open_doubt, first_usual_doubt) = (None, None, None);
        Self {
            forced,
            delimiter,
            shown: [false; 2],
            pending: Vec::new(),
            first_doubt,
            first_open_doubt,
            first_usual_doubt,
        }
    }

    /// The value of a cell that will be stored at `slot`, or `None` if it is no number.
    #[inline]
    pub fn read(&mut self, cell: &str, scale: Scale, slot: usize, line: usize) -> Option<f64> {
        if cell.bytes().all(|byte| byte.is_ascii_digit()) {
            return number::parse(cell);
        }
        if let Some(mark) = self.forced {
            return read_with(cell, mark);
        }
        if let Some(value) = number::parse(cell)
            && (!may_be_thousands(cell) || (self.shown == [true, false] && self.first_doubt.is_some()))
        {
            self.shown[Decimal::Point as usize] = self.shown[Decimal::Point as usize] || cell.contains('.');
            return Some(value);
        }
        let (mark, value) = match (read_with(cell, Decimal::Point), read_with(cell, Decimal::Comma)) {
            (Some(a), Some(b)) if a.abs() < b.abs() || a.abs() > b.abs() => {
                let (mark, fraction, thousands) =
                    if a.abs() < b.abs() { (Decimal::Point, a, b) } else { (Decimal::Comma, b, a) };
                if scale != Scale::Degrees {
                    return Some(if self.is_fraction(mark, cell, scale, (slot, line)) { fraction } else { thousands });
                }
                (mark, fraction)
            }
            (Some(value), None) => (Decimal::Point, value),
            (None, Some(value)) => (Decimal::Comma, value),
            (same, _) => return same,
        };
        self.shown[mark as usize] = true;
        Some(value)
    }

    /// The decimal mark of the file, as far as it is known.
    pub fn mark(&self) -> Decimal {
        self.forced.unwrap_or(match self.shown {
            [true, false] => Decimal::Point,
            [false, true] => Decimal::Comma,
            _ => self.pending.first().map_or(self.usual_mark(), |first| first.1),
        })
    }

    fn usual_mark(&self) -> Decimal {
        if self.delimiter == ';' { Decimal::Comma } else { Decimal::Point }
    }

    fn is_fraction(&mut self, mark: Decimal, cell: &str, scale: Scale, (slot, line): (usize, usize)) -> bool {
        let doubt = || Doubt { line, cell: cell.into() };
        self.first_doubt.get_or_insert_with(doubt);
        if matches!((self.delimiter, mark), (';', Decimal::Comma) | (',', Decimal::Point)) {
            self.first_usual_doubt.get_or_insert_with(doubt);
        }
        if self.shown != [false; 2] {
            return self.shown[mark as usize];
        }
        let usual = self.usual_mark();
        let mixed = self.pending.first().is_some_and(|first| first.1 != mark);
        if mixed || (mark != usual && (mark, scale) != (Decimal::Point, Scale::Coordinate)) {
            self.first_open_doubt.get_or_insert_with(doubt);
        }
        self.pending.push((slot, mark));
        true
    }

    /// Corrects the stored `values` by what the whole file has shown, or refuses to guess.
    pub fn settle(self, values: &mut [f64]) -> Result<()> {
        let open = match self.shown {
            [true, true] => self.first_doubt,
            [false, false] => self.first_open_doubt,
            _ if self.first_usual_doubt.is_some() && !self.shown[self.usual_mark() as usize] => self.first_usual_doubt,
            _ => {
                for (slot, _) in self.pending.into_iter().filter(|&(_, mark)| !self.shown[mark as usize]) {
                    values[slot] = libm::round(values[slot] * 1000.0);
                }
                None
            }
        };
        let Some(Doubt { line, cell }) = open else { return Ok(()) };
        let text = format!("{} may be a fraction or thousands; name the decimal mark", quoted(&cell));
        let error = FileError::new(line, text).remedy("If it is a comma", [("decimal", "comma")]);
        Err(error.remedy("If it is a point", [("decimal", "point")]))
    }
}

/// Whether a number as programs write it has the shape of 12.345.
fn may_be_thousands(cell: &str) -> bool {
    let ([b'-' | b'+', digits @ ..] | digits) = cell.as_bytes();
    (5..=7).contains(&digits.len()) && digits[digits.len() - 4] == b'.'
}

/// Whether a cell is a number with either mark.
pub(super) fn is_number(cell: &str) -> bool {
    [Decimal::Point, Decimal::Comma].into_iter().any(|mark| read_with(cell, mark).is_some_and(|value| !value.is_nan()))
}

/// Reads a cell with this decimal mark. The other mark, a space or an apostrophe may group the thousands.
fn read_with(cell: &str, mark: Decimal) -> Option<f64> {
    let (decimal, other) = if mark == Decimal::Point { ('.', ',') } else { (',', '.') };
    if mark == Decimal::Point
        && let Some(value) = number::parse(cell)
    {
        return Some(value);
    }
    // A leading apostrophe is a spreadsheet's mark for text.
    let cell = cell.strip_prefix('\'').unwrap_or(cell);
    let (sign, digits) = match cell.strip_prefix(['-', '\u{2212}']) {
        Some(digits) => (-1.0, digits),
        None => (1.0, cell.strip_prefix('+').unwrap_or(cell)),
    };
    let (whole, fraction) = digits.split_once(decimal).unwrap_or((digits, ""));
    let groups = |c| c == other || [' ', '\'', '\u{2019}', '\u{a0}', '\u{202f}', '\u{2009}'].contains(&c);
    if let Some((first, others)) = whole.split_once(groups) {
        let is_group = |group: &str| group.len() == 3 && group.bytes().all(|byte| byte.is_ascii_digit());
        if !(1..=3).contains(&first.len()) || first.starts_with('0') || !others.split(groups).all(is_group) {
            return None;
        }
    }
    let mut plain: String = whole.split(groups).collect();
    if whole.len() < digits.len() {
        plain.extend([".", fraction]);
    }
    let value = if plain == "∞" { f64::INFINITY } else { plain.parse().ok()? };
    (!plain.starts_with(['-', '+'])).then_some(sign * value)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn column(cells: &[&str], delimiter: char) -> Option<Vec<f64>> {
        let mut numbers = Numbers::new(None, delimiter);
        let read = |(slot, cell): (usize, &&str)| numbers.read(cell, Scale::Amount, slot, slot + 1);
        let mut values: Vec<_> = cells.iter().enumerate().map(read).collect::<Option<_>>()?;
        numbers.settle(&mut values).ok().map(|()| values)
    }

    #[test]
    fn any_cell_of_the_file_settles_the_decimal_mark() {
        assert_eq!(column(&["1.234", "2,5", "3.000"], ';'), Some(vec![1234.0, 2.5, 3000.0]));
        assert_eq!(column(&["1,234", "2.5"], ','), Some(vec![1234.0, 2.5]));
        assert_eq!(column(&["1,234", "0,125"], '\t'), Some(vec![1.234, 0.125]));
        assert_eq!(column(&["1 234,5", "\u{2212}1,5E+03", "1.234.567"], ';'), Some(vec![1234.5, -1500.0, 1234567.0]));
    }

    #[test]
    fn otherwise_only_the_delimiters_usual_mark_is_taken() {
        assert_eq!(column(&["1,234"], ';'), Some(vec![1.234]));
        assert_eq!(column(&["1.234"], ','), Some(vec![1.234]));
        for (cells, delimiter) in [(&["1.234"][..], ';'), (&["1,234"], '\t'), (&["1,234", "2.5", "2,5"], ';')] {
            assert_eq!(column(cells, delimiter), None, "{cells:?}");
        }
    }

    #[test]
    fn the_delimiters_usual_mark_is_never_taken_for_thousands() {
        assert_eq!([column(&["2.5", "1,250"], ';'), column(&["1.250", "2,5"], ',')], [None, None]);
    }

    #[test]
    fn malformed_numbers_are_not_read() {
        for cell in ["", "1.2.3", "12 34", "1,23,4", "--1", "5 kg", "01.02.2024", ",", "1,5.5"] {
            assert!(!is_number(cell), "{cell}");
        }
    }
}
