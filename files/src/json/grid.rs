//! Matrices in JSON.

use std::borrow::Cow;
use std::fmt::{self, Formatter};

use serde::de::{self, Deserialize, DeserializeSeed, Deserializer, SeqAccess, Visitor};
use serde::{Serialize, Serializer};

use super::values::Checked;
use crate::number::{self, Exact};
use tourcut::limits;

/// Rows of numbers, read straight into one list. Null is infinity, as routing engines write it for no route.
#[derive(Clone, Debug, Default)]
pub(crate) struct Grid {
    pub rows: usize,
    pub columns: usize,
    pub values: Vec<f64>,
    /// Whether each entry was seen to be valid as it was read, which saves a pass over them.
    pub is_checked: bool,
}

impl Grid {
    /// Refuses an entry that no matrix may hold.
    pub fn check(&self) -> Checked<()> {
        let unchecked = if self.is_checked { &[] } else { &self.values[..] };
        let Some(at) = unchecked.iter().position(|&value| !number::is_matrix_entry(value)) else { return Ok(()) };
        let (row, column, value) = (at / self.columns, at % self.columns, Exact(self.values[at]));
        Err(format!("[{row}][{column}] is {value}; it must be a number from 0 to 1e100, or null"))
    }

    /// Refuses a grid that is no matrix between places.
    pub fn check_square(&self) -> Checked<()> {
        match (self.rows, self.columns) {
            (0, _) => Err("has no rows".into()),
            (rows, columns) if rows == columns => self.check(),
            (rows, columns) => Err(format!("has {rows} rows of {columns}; it must be square")),
        }
    }
}

/// A square matrix, row by row. Its diagonal is written as 0.
pub(crate) struct Square<'a>(pub Cow<'a, [f64]>);

impl<'de> Deserialize<'de> for Square<'_> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let grid = Grid::deserialize(deserializer)?;
        grid.check_square().map_err(de::Error::custom)?;
        Ok(Self(grid.values.into()))
    }
}

impl Serialize for Square<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let rows = self.0.chunks_exact(self.0.len().isqrt()).enumerate();
        serializer.collect_seq(rows.map(|(row, values)| [&values[..row], &[0.0], &values[row + 1..]].concat()))
    }
}

impl<'de> Deserialize<'de> for Grid {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_seq(Self { is_checked: true, ..Self::default() })
    }
}

impl<'de> Visitor<'de> for Grid {
    type Value = Self;

    fn expecting(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str("a list of rows")
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut rows: A) -> Result<Self, A::Error> {
        while rows.next_element_seed(NextRow(&mut self))?.is_some() {}
        Ok(self)
    }
}

struct NextRow<'a>(&'a mut Grid);

impl<'de> DeserializeSeed<'de> for NextRow<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_seq(self)
    }
}

impl<'de> Visitor<'de> for NextRow<'_> {
    type Value = ();

    fn expecting(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str("a row of numbers")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut entries: A) -> Result<(), A::Error> {
        const MOST: usize = limits::MATRIX_NODES;
        let (grid, mut found) = (self.0, 0);
        while let Some(Entry(entry)) = entries.next_element()? {
            if found == MOST || grid.rows == MOST {
                return Err(de::Error::custom(format_args!("passes the limit of {MOST} nodes in a matrix")));
            } else if grid.values.len() == grid.values.capacity() {
                number::make_room(&mut grid.values, 1, grid.columns * grid.columns)
                    .map_err(|error| de::Error::custom(format_args!("is not read: {error}")))?;
            }
            grid.values.push(entry);
            grid.is_checked &= number::is_matrix_entry(entry);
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
    #[inline(always)]
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(Self(f64::INFINITY))
    }
}

impl Visitor<'_> for Entry {
    type Value = Self;

    fn expecting(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str("a number, or null")
    }

    fn visit_u64<E>(self, value: u64) -> Result<Self, E> {
        Ok(Self(value as f64))
    }

    fn visit_i64<E>(self, value: i64) -> Result<Self, E> {
        Ok(Self(value as f64))
    }

    fn visit_f64<E>(self, value: f64) -> Result<Self, E> {
        // Adding 0 turns -0 into 0.
        Ok(Self(value + 0.0))
    }

    fn visit_unit<E>(self) -> Result<Self, E> {
        Ok(self)
    }
}
