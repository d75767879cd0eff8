//! What is wrong with a file, and where.

use std::collections::TryReserveError;
use std::fmt::{self, Display, Formatter};

pub(super) type Result<T> = std::result::Result<T, FileError>;

/// A reading option's name, and its value, which is empty for a switch.
pub type Setting = (&'static str, String);

/// Why a file was refused.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub struct FileError {
    /// The file at fault, once it is known.
    pub file: Option<Box<str>>,
    /// The line at fault, counted from 1, where it is one line.
    pub line: Option<usize>,
    /// The cause.
    pub text: String,
    /// The ways to settle it, the likeliest last. Each has its aim, such as "To read it so", and its options.
    pub remedies: Vec<(String, Vec<Setting>)>,
    /// Whether a routing server or its map is the cause.
    pub is_of_roads: bool,
}

impl FileError {
    pub(super) fn new(line: impl Into<Option<usize>>, text: impl Into<String>) -> Self {
        Self { file: None, line: line.into(), text: text.into(), remedies: Vec::new(), is_of_roads: false }
    }

    pub(super) fn of_roads(text: String) -> Self {
        Self { is_of_roads: true, ..Self::new(None, text) }
    }

    /// Names the file at fault, unless one is named.
    pub(super) fn in_file(self, name: &str) -> Self {
        Self { file: self.file.or_else(|| Some(name.into())), ..self }
    }

    /// Adds a way to settle it.
    pub fn remedy(mut self, aim: &str, settings: impl IntoIterator<Item = (&'static str, impl ToString)>) -> Self {
        self.remedies.push((aim.into(), settings.into_iter().map(|(name, value)| (name, value.to_string())).collect()));
        self
    }

    /// The message, with each remedy on a line of its own. `spell` writes options as their user would.
    pub fn worded(&self, spell: impl Fn(&[Setting]) -> String) -> String {
        let file = self.file.as_ref().map(|file| format!("{file}: ")).unwrap_or_default();
        let line = self.line.map(|line| format!("line {line}: ")).unwrap_or_default();
        let remedies = self.remedies.iter().map(|(aim, settings)| format!("\n{aim}, add: {}", spell(settings)));
        [file, line, self.text.clone()].into_iter().chain(remedies).collect()
    }
}

/// Its remedies are flags, ready to paste into a shell.
impl Display for FileError {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let flag = |(name, value): &Setting| {
            if value.is_empty() {
                format!("--{name}")
            } else if value.chars().all(|c| c.is_alphanumeric() || "=_-.,:/+@".contains(c)) {
                format!("--{name} {value}")
            } else if value.contains(['"', '$', '`', '\\', '!', '%']) {
                format!("--{name} '{}'", Printable(&value.replace('\'', "'\\''")))
            } else {
                format!("--{name} \"{}\"", Printable(value))
            }
        };
        f.write_str(&self.worded(|settings| settings.iter().map(flag).collect::<Vec<_>>().join(" ")))
    }
}

impl From<std::io::Error> for FileError {
    fn from(error: std::io::Error) -> Self {
        // A reader of text passes on its own refusals so.
        error.downcast().unwrap_or_else(|error| Self::new(None, error.to_string()))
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
