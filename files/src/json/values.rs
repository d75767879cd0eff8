//! Checks of single JSON values. A refusal is worded to follow the value's place: "is -1; it must be …".

use std::fmt::Display;

use serde::Serialize;
use serde_json::Value;

use crate::labels::VehicleId;
use tourcut::limits::MAGNITUDE;

pub(crate) type Checked<T> = Result<T, String>;

/// An id or a name: a string, or a whole number.
pub(crate) type Name = VehicleId;

/// A value, or the one word that may stand in its place.
#[derive(Clone, Copy, Serialize)]
#[serde(untagged)]
pub(crate) enum Or<T> {
    Is(T),
    Word(&'static str),
}

impl<T> Or<T> {
    pub fn value(self) -> Option<T> {
        if let Self::Is(value) = self { Some(value) } else { None }
    }
}

/// Puts a place before a refusal, which may itself begin with an index or a key.
pub(crate) fn within(place: impl Display, text: &str) -> String {
    format!("{place}{}{text}", if text.starts_with(['[', '.']) { "" } else { " " })
}

pub(crate) fn refuse<T>(value: &Value, must: impl Display) -> Checked<T> {
    let shown = value.to_string();
    let start: String = shown.chars().take(40).collect();
    Err(format!("is {start}{}; it must be {must}", if start == shown { "" } else { "..." }))
}

pub(crate) fn number(value: &Value, [low, high]: [f64; 2], must: &str) -> Checked<f64> {
    // Adding 0 turns -0 into 0.
    value.as_f64().filter(|x| (low..=high).contains(x)).map_or_else(|| refuse(value, must), |x| Ok(x + 0.0))
}

pub(crate) fn amount(value: &Value) -> Checked<f64> {
    number(value, [0.0, MAGNITUDE], "a number from 0 to 1e100")
}

pub(crate) fn positive(value: &Value) -> Checked<f64> {
    number(value, [1.0 / MAGNITUDE, MAGNITUDE], "a number above 0, up to 1e100")
}

pub(crate) fn coordinate(value: &Value) -> Checked<f64> {
    number(value, [-MAGNITUDE, MAGNITUDE], "a number from -1e100 to 1e100")
}

/// An amount, or null for no limit.
pub(crate) fn limit(value: &Value) -> Checked<f64> {
    if value.is_null() { Ok(f64::INFINITY) } else { amount(value) }
}

pub(crate) fn whole(value: &Value) -> Checked<u64> {
    let as_real = || value.as_f64().filter(|x| x.fract() == 0.0 && (0.0..9e15).contains(x)).map(|x| x as u64);
    value.as_u64().or_else(as_real).map_or_else(|| refuse(value, "a whole number, 0 or more"), Ok)
}

pub(crate) fn up_to(most: u32) -> impl Fn(&Value) -> Checked<u32> {
    move |value| match whole(value) {
        Ok(whole) if whole <= most.into() => Ok(whole as u32),
        _ => refuse(value, format_args!("a whole number from 0 to {most}")),
    }
}

/// A whole number that the library can hold.
pub(crate) fn count(value: &Value) -> Checked<u32> {
    up_to(u32::MAX - 1)(value)
}

pub(crate) fn text(value: &Value) -> Checked<String> {
    value.as_str().map_or_else(|| refuse(value, "a string"), |text| Ok(text.into()))
}

pub(crate) fn switch(value: &Value) -> Checked<bool> {
    value.as_bool().map_or_else(|| refuse(value, "true or false"), Ok)
}

pub(crate) fn name(value: &Value) -> Checked<Name> {
    match (value, whole(value)) {
        (Value::String(text), _) if !text.trim().is_empty() => Ok(Name::Text(text.trim().into())),
        (_, Ok(whole)) => Ok(Name::Number(whole)),
        (Value::Number(number), _) => Ok(Name::Text(number.to_string())),
        _ => refuse(value, "a name or a number"),
    }
}

/// One of these words.
pub(crate) fn one_of(words: &'static [&'static str]) -> impl Fn(&Value) -> Checked<&'static str> {
    move |value| match words.iter().find(|word| value == **word) {
        Some(word) => Ok(word),
        None => refuse(value, format_args!("one of {}", words.join(", "))),
    }
}

pub(crate) fn or<T>(word: &'static str, read: fn(&Value) -> Checked<T>) -> impl Fn(&Value) -> Checked<Or<T>> {
    move |value| match value {
        _ if value == word => Ok(Or::Word(word)),
        _ => read(value).map(Or::Is).map_err(|text| format!("{text}, or \"{word}\"")),
    }
}

pub(crate) fn list<T>(read: impl Fn(&Value) -> Checked<T>) -> impl Fn(&Value) -> Checked<Vec<T>> {
    move |value| {
        let Value::Array(items) = value else { return refuse(value, "a list") };
        let item = |(at, item)| read(item).map_err(|text| within(format_args!("[{at}]"), &text));
        items.iter().enumerate().map(item).collect()
    }
}

/// A list that is not empty.
pub(crate) fn some<T>(read: fn(&Value) -> Checked<T>) -> impl Fn(&Value) -> Checked<Vec<T>> {
    move |value| match list(read)(value)? {
        items if items.is_empty() => refuse(value, "a list of at least one, or left out"),
        items => Ok(items),
    }
}

/// An object with any keys.
pub(crate) fn keyed<T, M: FromIterator<(String, T)>>(read: fn(&Value) -> Checked<T>) -> impl Fn(&Value) -> Checked<M> {
    move |value| {
        let Value::Object(fields) = value else { return refuse(value, "an object") };
        let field = |(key, value): (&String, _)| match read(value) {
            Ok(value) => Ok((key.clone(), value)),
            Err(text) => Err(within(format_args!(".{key}"), &text)),
        };
        fields.iter().filter(|field| !field.1.is_null()).map(field).collect()
    }
}

/// Null ends a window that has no end.
pub(crate) fn window(value: &Value) -> Checked<[f64; 2]> {
    let is_pair = value.as_array().is_some_and(|pair| pair.len() == 2 && !pair[0].is_null());
    match if is_pair { list(limit)(value)? } else { Vec::new() }[..] {
        [start, end] if end < start => Err(format!("ends at {end}, before it starts at {start}")),
        [start, end] => Ok([start, end]),
        _ => refuse(value, "a window, [start, end]"),
    }
}

/// A longitude and a latitude. An altitude may follow, as in GeoJSON.
pub(crate) fn location(value: &Value) -> Checked<[f64; 2]> {
    match list(coordinate)(value).as_deref() {
        Ok(&[longitude, latitude] | &[longitude, latitude, _]) => Ok([longitude, latitude]),
        _ => refuse(value, "[longitude, latitude]"),
    }
}
