//! Numbers in text.

use std::fmt::{self, Display, Formatter};

use super::error::{Result, fail, quoted};
use tourcut::limits::MAGNITUDE;

/// The mark between a number's whole part and its fraction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Decimal {
    /// 1,234.5
    Point,
    /// 1.234,5
    Comma,
}

/// A number as programs write it, infinity and NaN included.
#[inline]
pub(super) fn parse(word: &str) -> Option<f64> {
    // Most large files hold only short whole numbers.
    if (1..16).contains(&word.len()) {
        let digit = |sum: i64, byte: u8| byte.is_ascii_digit().then(|| sum * 10 + i64::from(byte - b'0'));
        if let Some(whole) = word.bytes().try_fold(0, digit) {
            return Some(whole as f64);
        }
    }
    word.parse().ok()
}

/// What a number stands for, which decides its range.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Range {
    Coordinate,
    Amount,
    /// A capacity or a duration, which may be infinite.
    Limit,
    /// The end of a range from 0, which may be 0 or infinite.
    End,
    Count,
}

impl Range {
    #[inline]
    pub fn holds(self, x: f64) -> bool {
        match self {
            Self::Coordinate => x.abs() <= MAGNITUDE,
            Self::Amount => (0.0..=MAGNITUDE).contains(&x),
            Self::Limit => x > 0.0,
            Self::End => is_matrix_entry(x),
            Self::Count => (0.0..9e15).contains(&x) && x as i64 as f64 == x,
        }
    }

    /// Refuses a `value` that is missing or out of range. `word` is how the file wrote it.
    #[inline]
    pub fn require(self, value: Option<f64>, word: &str, what: &str, line: usize) -> Result<f64> {
        let range = match self {
            Self::Coordinate => "a number from -1e100 to 1e100",
            Self::Amount => "a number from 0 to 1e100",
            Self::Limit => "a number above 0",
            Self::End => "a number from 0 to 1e100, or inf",
            Self::Count => "a whole number, 0 or more",
        };
        match value {
            // Adding 0 turns -0 into 0.
            Some(value) if self.holds(value) => Ok(value + 0.0),
            _ if word.is_empty() => fail!(line, "{what} is missing"),
            _ => fail!(line, "{what} is {}; it must be {range}", quoted(word)),
        }
    }

    #[inline]
    pub fn read(self, word: &str, what: &str, line: usize) -> Result<f64> {
        self.require(parse(word), word, what, line)
    }
}

/// A whole number, 0 or more.
pub(super) fn count(word: &str, what: &str, line: usize) -> Result<u64> {
    Ok(Range::Count.read(word, what, line)? as u64)
}

/// Refuses a node's window if it is none.
pub(super) fn window([start, end]: [f64; 2], node: u64, line: usize) -> Result<[f64; 2]> {
    if !(0.0..=MAGNITUDE).contains(&start) {
        fail!(line, "the window of node {node} starts at {start:?}; it must be a number from 0 to 1e100");
    } else if end < start {
        fail!(line, "the window of node {node} ends at {end}, before it starts at {start}");
    }
    Ok([start, end])
}

/// Refuses a count of `what` above `limit`.
pub(super) fn at_most(count: u64, limit: usize, what: &str, line: usize) -> Result<usize> {
    if count > limit as u64 {
        fail!(line, "{count} {what} are too many; the limit is {limit}");
    }
    Ok(count as usize)
}

/// Whether a matrix may hold this off its diagonal.
#[inline]
pub(super) fn is_matrix_entry(value: f64) -> bool {
    (0.0..=MAGNITUDE).contains(&value) || value == f64::INFINITY
}

/// Makes room for `more` values as they arrive, so that a count that a file merely claims costs no memory.
/// It grows no further than `expected` unless the values do.
#[inline]
pub(super) fn make_room<T>(values: &mut Vec<T>, more: usize, expected: usize) -> Result<()> {
    if values.capacity() - values.len() < more {
        let left = expected.checked_sub(values.len() + more).map_or(usize::MAX, |left| left + more);
        values.try_reserve_exact(values.len().max(64).min(left).max(more))?;
    }
    Ok(())
}

/// The shortest digits that read back as the same number.
pub(crate) struct Exact(pub f64);

impl Display for Exact {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let whole = self.0 as i64;
        if whole as f64 == self.0 && self.0.abs() < 1e16 { write!(f, "{whole}") } else { write!(f, "{:?}", self.0) }
    }
}

/// A number for people: two decimals, or as many as show five digits.
pub struct Rounded(pub f64);

impl Display for Rounded {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let size = self.0.abs();
        if size != 0.0 && !(1e-6..1e15).contains(&size) {
            return f.pad(&format!("{:.4e}", self.0));
        }
        let decimals = (4.0 - libm::floor(libm::log10(size))).clamp(2.0, 10.0) as usize;
        f.pad(format!("{:.decimals$}", self.0 + 0.0).trim_end_matches('0').trim_end_matches('.'))
    }
}
