//! What is wrong with a file, and where.

use std::collections::TryReserveError;
use std::fmt::{self, Display, Formatter};

pub(super) type Result<T> = std::result::Result<T, FileError>;

/// Why a file was refused.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub struct FileError {
    /// The line at fault, counted from 1, where it is one line.
    pub line: Option<usize>,
    /// The cause.
    pub text: String,
}

impl FileError {
    pub(super) fn new(line: impl Into<Option<usize>>, text: impl Into<String>) -> Self {
        Self { line: line.into(), text: text.into() }
    }
}

impl Display for FileError {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self.line {
            Some(line) => write!(f, "line {line}: {}", self.text),
            None => f.write_str(&self.text),
        }
    }
}

impl From<std::io::Error> for FileError {
    fn from(error: std::io::Error) -> Self {
        Self::new(None, error.to_string())
    }
}

impl From<TryReserveError> for FileError {
    fn from(_: TryReserveError) -> Self {
        Self::new(None, "there is not enough memory to hold this file")
    }
}

impl From<tourcut::Error> for FileError {
    fn from(error: tourcut::Error) -> Self {
        Self::new(None, error.to_string())
    }
}

/// Returns an error for a line, or for `None`.
macro_rules! fail {
    ($line:expr, $($text:tt)+) => {
        return Err($crate::FileError::new($line, format!($($text)+)))
    };
}
pub(super) use fail;

/// A piece of a file for a message: quoted, short, and harmless to a terminal.
pub(super) fn quoted(text: &str) -> String {
    let end = text.char_indices().nth(40).map_or(text.len(), |(at, _)| at);
    format!("\"{}{}\"", Printable(&text[..end]), if end < text.len() { "..." } else { "" })
}

/// The first few of some items for a message, and how many more there are.
pub(super) fn listed(items: impl ExactSizeIterator<Item = String>) -> String {
    const SHOWN: usize = 8;
    let more = (items.len() > SHOWN).then(|| format!("and {} more", items.len() - SHOWN));
    items.take(SHOWN).chain(more).collect::<Vec<_>>().join(", ")
}

/// Shows text with its control characters escaped.
pub(super) struct Printable<'a>(pub &'a str);

impl Display for Printable<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|c| match c {
            _ if c.is_control() => c.escape_default().fmt(f),
            '\u{fffe}' | '\u{ffff}' => c.escape_unicode().fmt(f),
            _ => fmt::Write::write_char(f, c),
        })
    }
}
