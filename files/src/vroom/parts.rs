//! What tasks, vehicles and depots have in common.

use std::collections::HashMap;
use std::hash::Hash;

use crate::error::Result;
use crate::json::fault;
use crate::origin::Named;
use tourcut::limits;

pub(super) fn required<T>(value: Option<T>, place: &str, key: &str) -> Result<T> {
    value.ok_or_else(|| fault(&format!("{place}.{key}"), "is missing"))
}

pub(super) fn named(id: Option<u64>, description: Option<String>, place: &str) -> Result<Named> {
    Ok(Named { id: required(id, place, "id")?, description: description.filter(|text| !text.is_empty()) })
}

/// Refuses the second of two things with one id. Each comes with the kind within which its id counts, and its place.
pub(super) fn require_unique<'a, K: Eq + Hash>(things: impl Iterator<Item = (K, u64, &'a str)>) -> Result<()> {
    let mut seen = HashMap::new();
    for (kind, id, place) in things {
        if let Some(first) = seen.insert((kind, id), place) {
            return Err(fault(place, format_args!("has the id {id}, as {first} has")));
        }
    }
    Ok(())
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

    pub fn take(&mut self, load: Option<Vec<f64>>, place: &str, key: &str) -> Result<Vec<f64>> {
        let (load, place) = (load.unwrap_or_default(), || format!("{place}.{key}"));
        let found = load.len();
        if found > limits::LOAD_DIMENSIONS {
            return Err(fault(&place(), format_args!("has {found} numbers; the limit is {}", limits::LOAD_DIMENSIONS)));
        } else if found > 0 {
            let (length, first) = self.first.get_or_insert_with(|| (found, place()));
            if found != *length {
                return Err(fault(&place(), format_args!("has {found} numbers, but {first} has {length}")));
            }
        }
        Ok(load)
    }
}

/// Where a task, a depot or a vehicle is.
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
    pub fn new(place: String, location: Option<[f64; 2]>, index: Option<u32>, point: Option<Vec<f64>>) -> Result<Self> {
        if location.is_some() && point.is_some() {
            return Err(fault(&place, "can't stand beside a point"));
        }
        Ok(Self { place, index, location, point: point.unwrap_or_default() })
    }

    pub fn is_given(&self) -> bool {
        self.index.is_some() || self.location.is_some() || !self.point.is_empty()
    }

    /// Its coordinates as a dataset holds them: on the earth, the latitude first.
    pub fn coordinates(&self, on_earth: bool) -> impl Iterator<Item = f64> {
        let location = self.location.map(|[x, y]| if on_earth { [y, x] } else { [x, y] });
        location.into_iter().flatten().chain(self.point.iter().copied())
    }

    /// Its row of matrices that have `size` rows.
    pub fn row(&self, size: usize) -> Result<usize> {
        let place = || format!("{}_index", self.place);
        match self.index.map(|index| index as usize) {
            Some(row) if row < size => Ok(row),
            Some(row) => {
                Err(fault(&place(), format_args!("is {row}, but the matrices have {size} rows, counted from 0")))
            }
            None => Err(fault(&place(), "is missing, and the file has matrices")),
        }
    }
}
