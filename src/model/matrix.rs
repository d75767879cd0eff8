//! A matrix from the caller, copied or lent, and checked once.

use super::limits::{self, MAGNITUDE};
use crate::error::{Arg, Error, ErrorKind, Result};
use crate::geometry::{Fold, Matrix, Rounding};
use crate::workspace::Buf;

/// What a scan found, leaving out the diagonal.
#[derive(Clone, Copy, Debug, Default)]
struct Facts {
    size: usize,
    largest_finite: f64,
    any_infinite: bool,
    symmetric: bool,
    whole: bool,
}

#[derive(Clone, Debug, Default)]
pub(super) struct StoredMatrix<'a> {
    copy: Buf<'static, f64>,
    lent: Option<&'a [f64]>,
    facts: Facts,
}

impl<'a> StoredMatrix<'a> {
    pub fn set(&mut self, name: &'static str, values: &[f64]) -> Result<()> {
        let facts = scan(name, values)?;
        self.copy.assign(values)?;
        // Orders that share a location read the diagonal.
        self.copy.iter_mut().step_by(facts.size + 1).for_each(|entry| *entry = 0.0);
        (self.lent, self.facts) = (None, facts);
        Ok(())
    }

    pub fn lend(&mut self, name: &'static str, values: &'a [f64]) -> Result<()> {
        (self.facts, self.lent) = (scan(name, values)?, Some(values));
        self.copy.clear();
        Ok(())
    }

    /// The same matrix, with no copy and no further check.
    pub fn lent(&self) -> StoredMatrix<'_> {
        StoredMatrix { copy: Buf::new(), lent: Some(self.values()), facts: self.facts }
    }

    pub fn clear(&mut self) {
        self.copy.clear();
        (self.lent, self.facts) = (None, Facts::default());
    }

    /// The number of rows; 0 if there is no matrix.
    pub fn size(&self) -> usize {
        self.facts.size
    }

    pub fn values(&self) -> &[f64] {
        self.lent.unwrap_or(&self.copy)
    }

    pub fn is_asymmetric(&self) -> bool {
        self.facts.size > 0 && !self.facts.symmetric
    }

    pub fn has_infinite_entry(&self) -> bool {
        self.facts.any_infinite
    }

    /// `surcharge` is the most that anything but its entry adds for one arc.
    pub fn view(&self, depots: usize, surcharge: f64) -> Option<Matrix<'_>> {
        let Facts { size, largest_finite, any_infinite, symmetric, whole } = self.facts;
        // Routes have at most two arcs for each client.
        let above_any_routes = libm::ceil((largest_finite + surcharge) * 2.0 * size as f64) + 1.0;
        let forbidden = if any_infinite { above_any_routes } else { f64::INFINITY };
        let values = self.values();
        (size > 0).then_some(Matrix {
            values,
            size,
            depots,
            rows: None,
            forbidden,
            symmetric,
            whole,
            fold: Fold::Directed,
        })
    }
}

fn scan(name: &'static str, values: &[f64]) -> Result<Facts> {
    let size = values.len().isqrt();
    if size * size != values.len() {
        let args = [Arg::Text(name), Arg::Count(values.len())];
        return Err(Error::new(ErrorKind::BadSize, "the {} has {} entries, which is no square", args));
    }
    limits::at_most(size, limits::MATRIX_NODES, "matrix rows")?;
    let mut facts = Facts { size, largest_finite: 0.0, any_infinite: false, symmetric: true, whole: true };
    for (row, entries) in values.chunks_exact(size.max(1)).enumerate() {
        for (column, &value) in entries.iter().enumerate().filter(|&(column, _)| column != row) {
            if (0.0..=MAGNITUDE).contains(&value) {
                facts.largest_finite = if value > facts.largest_finite { value } else { facts.largest_finite };
                facts.whole &= Rounding::Nearest.apply(value) == value;
            } else if value == f64::INFINITY {
                facts.any_infinite = true;
            } else {
                let text = "the {} holds {} in row {}, column {}; an entry must be from 0 to 1e100, or infinite";
                let args = [Arg::Text(name), Arg::Number(value), Arg::Index(row), Arg::Index(column)];
                return Err(Error::new(ErrorKind::BadMatrix, text, args));
            }
        }
    }
    // In bands of rows, so that the mirrored reads share cache lines.
    facts.symmetric = (0..size).step_by(16).all(|top| {
        let mirrors = |column: usize| {
            (top..column.min(top + 16)).all(|row: usize| values[row * size + column] == values[column * size + row])
        };
        (top..size).all(mirrors)
    });
    Ok(facts)
}
