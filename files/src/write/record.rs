//! Values and objects as JSON text.

use std::fmt::{self, Display, Formatter, Write};

use super::numbers::Exact;
use crate::VehicleId;
use crate::ids::Id;

/// Shows a value as JSON.
pub(super) struct Json<T>(pub T);

impl Display for Json<f64> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if self.0.is_finite() { Exact(self.0).fmt(f) } else { f.write_str("null") }
    }
}

impl Display for Json<&str> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        serde_json::Value::from(self.0).fmt(f)
    }
}

impl Display for Json<Id<'_>> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self.0 {
            Id::Number(number) => number.fmt(f),
            Id::Text(text) => Json(text).fmt(f),
        }
    }
}

impl Display for Json<&VehicleId> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self.0 {
            VehicleId::Number(number) => number.fmt(f),
            VehicleId::Text(text) => Json(text.as_str()).fmt(f),
        }
    }
}

impl Display for Json<&[f64]> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(&list(self.0.iter().map(|&number| Json(number))))
    }
}

/// Shows a value, or null.
pub(super) fn or_null<T>(value: Option<T>) -> String
where
    Json<T>: Display,
{
    value.map_or_else(|| "null".into(), |value| Json(value).to_string())
}

fn joined(items: impl IntoIterator<Item = impl Display>, [open, between, close]: [&str; 3]) -> String {
    let mut text = String::from(open);
    for (at, item) in items.into_iter().enumerate() {
        _ = write!(text, "{}{item}", if at == 0 { "" } else { between });
    }
    if text == open { "[]".into() } else { text + close }
}

/// A list on one line.
pub(super) fn list(items: impl IntoIterator<Item = impl Display>) -> String {
    joined(items, ["[", ", ", "]"])
}

/// A list with a line for each item, indented `depth` times.
pub(super) fn lines(items: impl IntoIterator<Item = impl Display>, depth: usize) -> String {
    let indent = "  ".repeat(depth);
    joined(items, [&format!("[\n{indent}"), &format!(",\n{indent}"), &format!("\n{}]", &indent[2..])])
}

/// An object on one line, built field by field.
#[derive(Default)]
pub(super) struct Record(String);

impl Record {
    /// The value must show as JSON.
    pub fn put(&mut self, key: &str, value: impl Display) -> &mut Self {
        _ = write!(self.0, "{}{}: {value}", if self.0.is_empty() { "" } else { ", " }, Json(key));
        self
    }

    pub fn some(&mut self, key: &str, value: Option<impl Display>) -> &mut Self {
        match value {
            Some(value) => self.put(key, value),
            None => self,
        }
    }

    /// Leaves out a number that is 0.
    pub fn amount(&mut self, key: &str, amount: f64) -> &mut Self {
        self.some(key, (amount != 0.0).then_some(Json(amount)))
    }

    /// Leaves out a list that is empty.
    pub fn items(&mut self, key: &str, items: impl IntoIterator<Item = impl Display>) -> &mut Self {
        self.some(key, Some(list(items)).filter(|text| text != "[]"))
    }

    /// Leaves out an object that is empty.
    pub fn nested(&mut self, key: &str, record: &Self) -> &mut Self {
        self.some(key, (!record.0.is_empty()).then_some(record))
    }

    /// Adds all of another's fields.
    pub fn append(&mut self, other: &Self) -> &mut Self {
        self.0.extend([if self.0.is_empty() || other.0.is_empty() { "" } else { ", " }, &other.0]);
        self
    }
}

impl Display for Record {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{{{}}}", self.0)
    }
}
