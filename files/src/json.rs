//! Reading JSON. A fault names its place, such as `jobs[17].time_windows[0]`.

use std::fmt::{self, Display, Formatter};
use std::io::{BufReader, Read};

use serde::de::{self, Deserialize, DeserializeOwned, DeserializeSeed, Deserializer, SeqAccess, Visitor};
use serde_json::error::Category;

use super::error::{FileError, Printable, Result, fail};
use super::number::{self, Exact};
use tourcut::limits;

/// The most bytes in a JSON file.
pub const MOST_BYTES: u64 = 1 << 31;

pub(super) const PREAMBLE: &str = "JSON must begin with its brace; remove the comment or code fence before that";

/// Whether a file that begins so is JSON under a comment or a code fence.
pub(super) fn has_preamble(head: &str) -> bool {
    let mut lines = head.lines().map(str::trim_start).filter(|line| !line.is_empty());
    let is_remark = |line: &str| ["```", "//", "/*", "*", "#"].iter().any(|mark| line.starts_with(mark));
    lines.clone().next().is_some_and(is_remark)
        && lines.find(|line| !is_remark(line)).is_some_and(|line| line.starts_with('{'))
}

/// Whether a file that begins so has one of these keys, at any depth.
pub(super) fn has_key(head: &str, keys: &[&str]) -> bool {
    let is_key = |key| head.split(&format!("\"{key}\"")).skip(1).any(|rest| rest.trim_start().starts_with(':'));
    keys.iter().any(is_key)
}

/// A fault at a place.
pub(super) fn fault(place: &str, text: impl Display) -> FileError {
    let place = if place.is_empty() { "the file" } else { place };
    FileError::new(None, Printable(&format!("{place} {text}")).to_string())
}

/// Reads a whole file as it streams by.
pub(super) fn read<T: DeserializeOwned>(source: &mut dyn Read) -> Result<T> {
    let mut limited = source.take(MOST_BYTES + 1);
    let mut parser = serde_json::Deserializer::from_reader(BufReader::with_capacity(1 << 16, &mut limited));
    let outcome = match serde_path_to_error::deserialize(&mut parser) {
        Ok(value) => parser.end().map(|()| value).map_err(|error| explain("", &error)),
        Err(error) => Err(explain(&error.path().to_string(), error.inner())),
    };
    if limited.limit() == 0 {
        fail!(None, "this JSON file is too large; the limit is {MOST_BYTES} bytes");
    }
    outcome
}

fn explain(path: &str, error: &serde_json::Error) -> FileError {
    let (line, column, text) = (error.line(), error.column(), error.to_string());
    let short = |text: &str| text.chars().take(200).collect::<String>();
    let cause = short(text.strip_suffix(&format!(" at line {line} column {column}")).unwrap_or(&text));
    let place = short(path.trim_matches('.'));
    let text = match error.classify() {
        Category::Io => cause,
        Category::Eof => "bad JSON: the file ends too early; it may be cut off".into(),
        Category::Syntax => format!("bad JSON at column {column}: {cause}"),
        // serde words the faults of shape, and our own types word the others to follow their place.
        Category::Data => match (cause.strip_prefix("invalid type: "), cause.strip_prefix("duplicate field ")) {
            (Some(shape), _) => {
                let shape = shape.replace("a sequence", "a list").replace("a map", "an object").replace('`', "");
                let shape = shape.replacen("sequence,", "a list,", 1).replacen("map,", "an object,", 1);
                fault(&place, format_args!("is {}", shape.replace(", expected", "; it must be"))).text
            }
            (_, Some(key)) => fault(&place, format_args!("has the key {} twice", key.replace('`', "\""))).text,
            _ => fault(&place, cause).text,
        },
    };
    FileError::new((line > 0).then_some(line), Printable(&text).to_string())
}

/// Rows of numbers, read straight into one list. Null is infinity, as routing engines write it for no route.
#[derive(Clone, Debug, Default)]
pub(super) struct Grid {
    pub rows: usize,
    pub columns: usize,
    pub values: Vec<f64>,
}

impl Grid {
    /// Refuses an entry that no matrix may hold.
    pub fn check(&self, place: &str) -> Result<()> {
        let Some(at) = self.values.iter().position(|&value| !number::is_matrix_entry(value)) else { return Ok(()) };
        let text = format_args!("is {}; it must be a number from 0 to 1e100, or null", Exact(self.values[at]));
        Err(fault(&format!("{place}[{}][{}]", at / self.columns, at % self.columns), text))
    }

    /// Refuses a grid that is no matrix between places.
    pub fn check_square(&self, place: &str) -> Result<()> {
        match (self.rows, self.columns) {
            (0, _) => Err(fault(place, "has no rows")),
            (rows, columns) if rows == columns => self.check(place),
            (rows, columns) => Err(fault(place, format_args!("has {rows} rows of {columns}; it must be square"))),
        }
    }
}

impl<'de> Deserialize<'de> for Grid {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        deserializer.deserialize_seq(Self::default())
    }
}

impl<'de> Visitor<'de> for Grid {
    type Value = Self;

    fn expecting(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str("a list of rows")
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut rows: A) -> std::result::Result<Self, A::Error> {
        while rows.next_element_seed(NextRow(&mut self))?.is_some() {}
        Ok(self)
    }
}

struct NextRow<'a>(&'a mut Grid);

impl<'de> DeserializeSeed<'de> for NextRow<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> std::result::Result<(), D::Error> {
        deserializer.deserialize_seq(self)
    }
}

impl<'de> Visitor<'de> for NextRow<'_> {
    type Value = ();

    fn expecting(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str("a row of numbers")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut entries: A) -> std::result::Result<(), A::Error> {
        const MOST: usize = limits::MATRIX_NODES;
        let (grid, mut found) = (self.0, 0);
        while let Some(Entry(entry)) = entries.next_element()? {
            if found == MOST || grid.rows == MOST {
                return Err(de::Error::custom(format_args!("passes the limit of {MOST} nodes in a matrix")));
            }
            number::make_room(&mut grid.values, 1, grid.columns * grid.columns)
                .map_err(|error| de::Error::custom(format_args!("is not read: {error}")))?;
            grid.values.push(entry);
            found += 1;
        }
        if grid.rows > 0 && found != grid.columns {
            return Err(de::Error::custom(format_args!("has {found} numbers, but the first row has {}", grid.columns)));
        }
        (grid.rows, grid.columns) = (grid.rows + 1, found);
        Ok(())
    }
}

struct Entry(f64);

impl<'de> Deserialize<'de> for Entry {
    #[inline]
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        deserializer.deserialize_any(Self(f64::INFINITY))
    }
}

impl Visitor<'_> for Entry {
    type Value = Self;

    fn expecting(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str("a number, or null")
    }

    fn visit_u64<E>(self, value: u64) -> std::result::Result<Self, E> {
        Ok(Self(value as f64))
    }

    fn visit_i64<E>(self, value: i64) -> std::result::Result<Self, E> {
        Ok(Self(value as f64))
    }

    fn visit_f64<E>(self, value: f64) -> std::result::Result<Self, E> {
        // Adding 0 turns -0 into 0.
        Ok(Self(value + 0.0))
    }

    fn visit_unit<E>(self) -> std::result::Result<Self, E> {
        Ok(self)
    }
}
