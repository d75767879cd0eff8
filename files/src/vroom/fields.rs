//! Values that tasks and vehicles have in common.

use crate::error::Result;
use crate::origin::KEY;
use crate::tree::{Field, Object, Value, fault};
use tourcut::limits::{self, MAGNITUDE};

/// The object under our own key, or an empty one.
pub(super) fn extension(object: &mut Object) -> Result<Object> {
    object.or_default(KEY, Field::object)
}

/// A list that is not empty.
pub(super) fn some<T>(field: Field, read: impl FnMut(Field) -> Result<T>) -> Result<Vec<T>> {
    if field.value == Value::Numbers(Vec::new()) {
        return field.refuse("a list of at least one, or left out");
    }
    field.each(read)
}

/// An id of ours: a string, or a whole number.
pub(super) fn name(field: Field) -> Result<String> {
    match &field.value {
        Value::Text(text) if !text.trim().is_empty() => Ok(text.trim().into()),
        Value::Whole(whole) => Ok(whole.to_string()),
        _ => field.refuse("a name or a whole number"),
    }
}

/// Null ends a window that has no end.
pub(super) fn window(field: Field) -> Result<[f64; 2]> {
    let place = field.place.clone();
    let items: Vec<_> = match &field.value {
        Value::Numbers(_) | Value::List(_) => field.items()?.collect(),
        _ => return field.refuse("a window, [start, end]"),
    };
    let Ok([start, end]) = <[Field; 2]>::try_from(items) else {
        return Err(fault(&place, "must be a window of two times, [start, end]"));
    };
    match [start.amount()?, end.limit()?] {
        [start, end] if end < start => Err(fault(&place, format_args!("ends at {end}, before it starts at {start}"))),
        window => Ok(window),
    }
}

pub(super) fn windows(field: Field) -> Result<Vec<[f64; 2]>> {
    some(field, window)
}

/// Makes sure that all the loads have one length.
#[derive(Default)]
pub(super) struct Loads {
    /// The length and the place of the first.
    pub first: Option<(usize, String)>,
}

impl Loads {
    pub fn dimensions(&self) -> usize {
        self.first.as_ref().map_or(0, |first| first.0)
    }

    pub fn amounts(&mut self, field: Field) -> Result<Vec<f64>> {
        self.read(field, Field::amount)
    }

    pub fn limits(&mut self, field: Field) -> Result<Vec<f64>> {
        self.read(field, Field::limit)
    }

    fn read(&mut self, field: Field, entry: fn(Field) -> Result<f64>) -> Result<Vec<f64>> {
        let (place, items) = (field.place.clone(), field.items()?);
        let found = items.len();
        if found > limits::LOAD_DIMENSIONS {
            return Err(fault(&place, format_args!("has {found} numbers; the limit is {}", limits::LOAD_DIMENSIONS)));
        } else if found > 0 {
            let (length, first) = self.first.get_or_insert_with(|| (found, place.clone()));
            if found != *length {
                return Err(fault(&place, format_args!("has {found} numbers, but {first} has {length}")));
            }
        }
        items.map(entry).collect()
    }
}

/// Where a task or a depot is.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Site {
    /// The place of its coordinates, whether or not they are given. With `_index`, that of its row.
    pub place: String,
    pub index: Option<u32>,
    /// The longitude and the latitude.
    pub location: Option<[f64; 2]>,
    /// Coordinates that are not on the globe.
    pub point: Vec<f64>,
}

impl Site {
    /// Reads `key` and `key_index`, and our own `point`.
    pub fn read(object: &mut Object, key: &str, own: &mut Object) -> Result<Self> {
        let coordinate = |field: Field| field.within(-MAGNITUDE, MAGNITUDE);
        let location = |field: Field| match field.value {
            Value::Numbers(ref numbers) if numbers.len() == 2 => field.each(coordinate).map(|both| [both[0], both[1]]),
            _ => field.refuse("[longitude, latitude]"),
        };
        let site = Self {
            place: object.place_of(key),
            index: object.optional(&format!("{key}_index"), Field::count)?,
            location: object.optional(key, location)?,
            point: own.or_default("point", |field| some(field, coordinate))?,
        };
        if site.location.is_some() && !site.point.is_empty() {
            return Err(fault(&own.place_of("point"), format_args!("can't stand beside {}", site.place)));
        }
        Ok(site)
    }

    pub fn is_given(&self) -> bool {
        self.index.is_some() || self.location.is_some()
    }
}
