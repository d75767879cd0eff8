//! JSON, in and out. A fault names its place, such as `jobs[17].time_windows[0]`.

mod grid;
mod layout;
pub(crate) mod object;
pub(crate) mod values;

use std::fmt::Display;
use std::io::{BufReader, Read};

use serde::de::DeserializeOwned;
use serde_json::error::Category;

pub(crate) use grid::{Grid, Square};
pub(crate) use layout::{Streamed, write};

use super::error::{FileError, Printable, Result, fail};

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
    let text = text.to_string();
    let place = if place.is_empty() && !text.starts_with('[') { "the file" } else { place };
    FileError::new(None, Printable(&values::within(place, &text)).to_string())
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
