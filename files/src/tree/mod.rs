//! JSON input, whose faults name their place, such as `jobs[17].time_windows[0]`.

mod parse;

use std::fmt::Display;

pub(super) use parse::{Value, parse};

use super::error::{FileError, Printable, Result, quoted};
use tourcut::limits::MAGNITUDE;

/// A value, and where it stands in its file.
pub(super) struct Field {
    pub place: String,
    pub value: Value,
}

/// An object. Its fields are taken one by one, and [`Self::finish`] refuses any that are left.
#[derive(Default)]
pub(super) struct Object {
    pub place: String,
    fields: Vec<(String, Value)>,
}

/// A fault at a place.
pub(super) fn fault(place: &str, text: impl Display) -> FileError {
    FileError::new(None, format!("{} {text}", if place.is_empty() { "the file" } else { place }))
}

impl Field {
    /// Refuses the value, and says what it `must` be.
    pub fn refuse<T>(&self, must: impl Display) -> Result<T> {
        let shown = match &self.value {
            Value::Null => "null".into(),
            Value::Bool(value) => value.to_string(),
            Value::Whole(whole) => whole.to_string(),
            Value::Real(real) => short(*real),
            Value::Text(text) => quoted(text),
            Value::Numbers(numbers) if numbers.len() <= 4 => {
                format!("[{}]", numbers.iter().copied().map(short).collect::<Vec<_>>().join(", "))
            }
            Value::Numbers(_) | Value::List(_) => "a list".into(),
            Value::Object(_) => "an object".into(),
        };
        Err(fault(&self.place, format_args!("is {shown}; it must be {must}")))
    }

    pub fn object(self) -> Result<Object> {
        match self.value {
            Value::Object(fields) => Ok(Object { place: self.place, fields }),
            _ => self.refuse("an object"),
        }
    }

    pub fn items(self) -> Result<impl ExactSizeIterator<Item = Field>> {
        let items = match self.value {
            Value::List(items) => items,
            Value::Numbers(numbers) => numbers.into_iter().map(Value::of_number).collect(),
            _ => return self.refuse("a list"),
        };
        let place = self.place;
        Ok(items.into_iter().enumerate().map(move |(at, value)| Field { place: format!("{place}[{at}]"), value }))
    }

    /// Reads each item of a list.
    pub fn each<T>(self, read: impl FnMut(Field) -> Result<T>) -> Result<Vec<T>> {
        self.items()?.map(read).collect()
    }

    pub fn text(self) -> Result<String> {
        match self.value {
            Value::Text(text) => Ok(text),
            _ => self.refuse("a string"),
        }
    }

    pub fn switch(self) -> Result<bool> {
        match self.value {
            Value::Bool(value) => Ok(value),
            _ => self.refuse("true or false"),
        }
    }

    pub fn number(&self) -> Option<f64> {
        match self.value {
            Value::Whole(whole) => Some(whole as f64),
            Value::Real(real) => Some(real),
            _ => None,
        }
    }

    /// A number from `low` to `high`.
    pub fn within(self, low: f64, high: f64) -> Result<f64> {
        match self.number() {
            Some(number) if (low..=high).contains(&number) => Ok(number),
            _ => self.refuse(format_args!("a number from {} to {}", short(low), short(high))),
        }
    }

    pub fn amount(self) -> Result<f64> {
        self.within(0.0, MAGNITUDE)
    }

    /// An amount, or null for no limit.
    pub fn limit(self) -> Result<f64> {
        if self.value == Value::Null { Ok(f64::INFINITY) } else { self.amount() }
    }

    /// A whole number from 0 to `most`.
    pub fn whole(self, most: u64) -> Result<u64> {
        match self.value {
            Value::Whole(whole) if whole <= most => Ok(whole),
            Value::Real(real) if real.fract() == 0.0 && (0.0..=9e15f64.min(most as f64)).contains(&real) => {
                Ok(real as u64)
            }
            _ if most == u64::MAX => self.refuse("a whole number, 0 or more"),
            _ => self.refuse(format_args!("a whole number from 0 to {most}")),
        }
    }

    pub fn id(self) -> Result<u64> {
        self.whole(u64::MAX)
    }

    /// A whole number that the library can hold.
    pub fn count(self) -> Result<u32> {
        Ok(self.whole((u32::MAX - 1).into())? as u32)
    }
}

fn short(number: f64) -> String {
    match number.abs() {
        size if size.is_nan() => "null".into(),
        size if size == 0.0 || (1e-6..1e16).contains(&size) => number.to_string(),
        _ => format!("{number:e}"),
    }
}

impl Object {
    /// The place of a field, whether or not it is there.
    pub fn place_of(&self, key: &str) -> String {
        let key: String = Printable(key).to_string().chars().take(40).collect();
        if self.place.is_empty() { key } else { format!("{}.{key}", self.place) }
    }

    pub fn has(&self, key: &str) -> bool {
        self.fields.iter().any(|(name, value)| name == key && *value != Value::Null)
    }

    /// A field that is null is as one that is absent.
    pub fn take(&mut self, key: &str) -> Option<Field> {
        let (_, value) = self.fields.remove(self.fields.iter().position(|(name, _)| name == key)?);
        (value != Value::Null).then(|| Field { place: self.place_of(key), value })
    }

    pub fn optional<T>(&mut self, key: &str, read: impl FnOnce(Field) -> Result<T>) -> Result<Option<T>> {
        self.take(key).map(read).transpose()
    }

    /// The default value if the field is absent.
    pub fn or_default<T: Default>(&mut self, key: &str, read: impl FnOnce(Field) -> Result<T>) -> Result<T> {
        Ok(self.optional(key, read)?.unwrap_or_default())
    }

    pub fn required<T>(&mut self, key: &str, read: impl FnOnce(Field) -> Result<T>) -> Result<T> {
        self.optional(key, read)?.ok_or_else(|| fault(&self.place_of(key), "is missing"))
    }

    /// The fields that are left, each with its key.
    pub fn entries(mut self) -> impl Iterator<Item = (String, Field)> {
        std::mem::take(&mut self.fields).into_iter().map(move |(key, value)| {
            let place = self.place_of(&key);
            (key, Field { place, value })
        })
    }

    pub fn finish(self) -> Result<()> {
        match self.entries().find(|(_, field)| field.value != Value::Null) {
            Some((_, field)) => Err(fault(&field.place, "is no field that tourcut honours here; correct or remove it")),
            None => Ok(()),
        }
    }
}
