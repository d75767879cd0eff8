//! The rows, the columns and the basis, and how each is edited.

use crate::error::Result;
use crate::rng::Rng;
use crate::workspace::{Buf, Workspace};

/// A reduced cost above minus this counts as not negative. Costs should be of the order of 1.
pub const OPTIMALITY: f64 = 2e-11;
/// The tag of a row's slack column.
pub const SLACK: u32 = u32::MAX;
pub(super) const NONBASIC: u32 = u32::MAX;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sense {
    AtLeast,
    Equal,
    AtMost,
}

/// Coefficients are small multiples of a half, so single precision holds them exactly.
#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub row: u32,
    pub value: f32,
}

#[derive(Clone, Copy)]
pub struct Column {
    pub cost: f64,
    /// The caller's name for it.
    pub tag: u32,
    /// Whether it is held at 0.
    pub barred: bool,
    start: u32,
    end: u32,
}

pub struct Basis<'w> {
    /// The column at each position.
    pub(super) heads: Buf<'w, u32>,
    /// The position of each column.
    pub(super) positions: Buf<'w, u32>,
    /// A row for each position.
    pub(super) inverse: Buf<'w, f64>,
}

impl<'w> Basis<'w> {
    pub fn new(workspace: &'w Workspace) -> Result<Self> {
        let (heads, positions) = (workspace.with_capacity(0)?, workspace.with_capacity(0)?);
        Ok(Self { heads, positions, inverse: workspace.with_capacity(0)? })
    }

    fn assign(&mut self, other: &Basis<'_>) -> Result<()> {
        self.heads.assign(&other.heads)?;
        self.positions.assign(&other.positions)?;
        self.inverse.assign(&other.inverse)
    }
}

pub struct Lp<'w> {
    pub columns: Buf<'w, Column>,
    /// For each row, as of the last solve.
    pub duals: Buf<'w, f64>,
    /// For each column, as of the last solve.
    pub reduced: Buf<'w, f64>,
    pub(super) workspace: &'w Workspace,
    pub(super) entries: Buf<'w, Entry>,
    pub(super) rhs: Buf<'w, f64>,
    /// Each row's slack column.
    pub(super) slacks: Buf<'w, u32>,
    pub(super) basis: Basis<'w>,
    /// For each position.
    pub(super) values: Buf<'w, f64>,
    pub(super) rng: Rng,
}

impl<'w> Lp<'w> {
    pub fn new(workspace: &'w Workspace) -> Result<Self> {
        Ok(Self {
            columns: workspace.with_capacity(0)?,
            duals: workspace.with_capacity(0)?,
            reduced: workspace.with_capacity(0)?,
            workspace,
            entries: workspace.with_capacity(0)?,
            rhs: workspace.with_capacity(0)?,
            slacks: workspace.with_capacity(0)?,
            basis: Basis::new(workspace)?,
            values: workspace.with_capacity(0)?,
            rng: Rng::new(1),
        })
    }

    pub fn rows(&self) -> usize {
        self.rhs.len()
    }

    /// How many coefficients are not zero.
    pub fn size(&self) -> usize {
        self.entries.len()
    }

    #[inline]
    pub(super) fn entries(&self, column: usize) -> &[Entry] {
        &self.entries[self.columns[column].start as usize..self.columns[column].end as usize]
    }

    /// A column times a vector that has a number for each row.
    #[inline]
    pub(super) fn dot(&self, column: usize, vector: &[f64]) -> f64 {
        let term = |entry: &Entry| f64::from(entry.value) * vector[entry.row as usize];
        let (pairs, rest) = self.entries(column).as_chunks::<2>();
        let sums = pairs.iter().fold((0.0, 0.0), |sums, [a, b]| (sums.0 + term(a), sums.1 + term(b)));
        sums.0 + sums.1 + rest.first().map_or(0.0, term)
    }

    pub fn is_basic(&self, column: usize) -> bool {
        self.basis.positions[column] != NONBASIC
    }

    /// The row's slack, if that is basic.
    pub fn slack(&self, row: usize) -> Option<f64> {
        self.values.get(self.basis.positions[self.slacks[row] as usize] as usize).copied()
    }

    /// The tag and the value of each of the caller's columns that is in use.
    pub fn solution(&self) -> impl Iterator<Item = (u32, f64)> {
        let basics = self.basis.heads.iter().zip(self.values.iter());
        basics.map(|(&head, &value)| (self.columns[head as usize].tag, value)).filter(|x| x.0 != SLACK && x.1 > 1e-7)
    }

    pub fn objective(&self) -> f64 {
        self.duals.iter().zip(self.rhs.iter()).map(|(dual, rhs)| dual * rhs).sum()
    }

    /// Appends a column, given its coefficient in each row.
    pub fn add_column(&mut self, cost: f64, tag: u32, coefficients: &[f64]) -> Result<()> {
        let start = self.entries.len() as u32;
        self.entries.reserve(coefficients.len())?;
        let used = coefficients.iter().enumerate().filter(|entry| *entry.1 != 0.0);
        self.entries.extend(used.map(|(row, &value)| Entry { row: row as u32, value: value as f32 }));
        self.columns.try_push(Column { cost, tag, barred: false, start, end: self.entries.len() as u32 })?;
        self.reduced.try_push(0.0)?;
        self.basis.positions.try_push(NONBASIC)
    }

    /// Appends rows with basic slacks. `coefficient` takes a new row's index and a column's tag.
    pub fn add_rows(
        &mut self,
        rows: impl ExactSizeIterator<Item = (Sense, f64)>,
        coefficient: impl Fn(usize, u32) -> f64,
    ) -> Result<()> {
        let (old, new) = (self.rows(), self.rows() + rows.len());
        let mut entries = self.workspace.with_capacity(self.entries.len() + (new - old) * (self.columns.len() + 1))?;
        let mut inverse = self.workspace.filled(new * new, 0.0)?;
        for position in 0..old {
            inverse[position * new..][..old].copy_from_slice(&self.basis.inverse[position * old..][..old]);
        }
        for index in 0..self.columns.len() {
            let (start, tag) = (entries.len() as u32, self.columns[index].tag);
            entries.extend_from_slice(self.entries(index));
            for row in (old..new).filter(|_| tag != SLACK) {
                let value = coefficient(row, tag);
                if value == 0.0 {
                    continue;
                }
                entries.push(Entry { row: row as u32, value: value as f32 });
                if self.is_basic(index) {
                    let source = &self.basis.inverse[self.basis.positions[index] as usize * old..][..old];
                    inverse[row * new..].iter_mut().zip(source).for_each(|(entry, source)| *entry -= value * source);
                }
            }
            (self.columns[index].start, self.columns[index].end) = (start, entries.len() as u32);
        }
        for (row, (sense, rhs)) in (old..new).zip(rows) {
            let (sign, start) = (if sense == Sense::AtLeast { -1.0 } else { 1.0 }, entries.len() as u32);
            inverse[row * new + row] = 1.0;
            inverse[row * new..][..new].iter_mut().for_each(|entry| *entry *= sign);
            entries.push(Entry { row: row as u32, value: sign as f32 });
            self.slacks.try_push(self.columns.len() as u32)?;
            self.basis.heads.try_push(self.columns.len() as u32)?;
            self.basis.positions.try_push(row as u32)?;
            let barred = sense == Sense::Equal;
            self.columns.try_push(Column { cost: 0.0, tag: SLACK, barred, start, end: start + 1 })?;
            self.rhs.try_push(rhs)?;
            [&mut self.reduced, &mut self.duals, &mut self.values].into_iter().try_for_each(|all| all.try_push(0.0))?;
        }
        (self.entries, self.basis.inverse) = (entries, inverse);
        Ok(())
    }

    /// Removes rows whose slacks are basic, and columns that are not basic. The rest keep their order.
    pub fn remove(
        &mut self,
        row_goes: impl Fn(usize) -> bool,
        column_goes: impl Fn(&Self, usize) -> bool,
    ) -> Result<()> {
        let old = self.rows();
        let goes = |index: usize| match self.columns[index].tag {
            SLACK => row_goes(self.entries(index)[0].row as usize),
            _ => !self.is_basic(index) && column_goes(self, index),
        };
        let columns = renumber(self.workspace, (0..self.columns.len()).map(goes))?;
        let rows = renumber(self.workspace, (0..old).map(&row_goes))?;
        let heads = self.basis.heads.iter();
        let positions = renumber(self.workspace, heads.map(|&head| columns[head as usize] == GONE))?;
        if rows.contains(&GONE) {
            let mut kept = 0;
            for position in (0..old).filter(|&position| positions[position] != GONE) {
                for row in (0..old).filter(|&row| rows[row] != GONE) {
                    self.basis.inverse[kept] = self.basis.inverse[position * old + row];
                    kept += 1;
                }
            }
            self.basis.inverse.truncate(kept);
        }
        let mut kept = 0;
        for (column, _) in self.columns.iter_mut().zip(columns.iter()).filter(|pair| *pair.1 != GONE) {
            let start = kept as u32;
            for index in column.start..column.end {
                let Entry { row, value } = self.entries[index as usize];
                self.entries[kept] = Entry { row: rows[row as usize], value };
                kept += usize::from(rows[row as usize] != GONE);
            }
            (column.start, column.end) = (start, kept as u32);
        }
        self.entries.truncate(kept);
        compact(&mut self.columns, &columns);
        compact(&mut self.reduced, &columns);
        compact(&mut self.basis.positions, &columns);
        compact(&mut self.rhs, &rows);
        compact(&mut self.duals, &rows);
        compact(&mut self.slacks, &rows);
        compact(&mut self.values, &positions);
        compact(&mut self.basis.heads, &positions);
        self.slacks.iter_mut().chain(self.basis.heads.iter_mut()).for_each(|index| *index = columns[*index as usize]);
        let basic = self.basis.positions.iter_mut().filter(|position| **position != NONBASIC);
        basic.for_each(|position| *position = positions[*position as usize]);
        Ok(())
    }

    pub fn save(&self, basis: &mut Basis<'_>) -> Result<()> {
        basis.assign(&self.basis)
    }

    /// Goes back to a basis that was saved with the same rows and columns.
    pub fn restore(&mut self, basis: &Basis<'_>) -> Result<()> {
        self.basis.assign(basis)
    }

    /// Turns the last row, which is an inequality with a basic slack, the other way.
    pub fn reverse_last_row(&mut self, rhs: f64) {
        let row = self.rows() - 1;
        let slack = self.slacks[row] as usize;
        let entry = &mut self.entries[self.columns[slack].start as usize];
        (entry.value, self.rhs[row]) = (-entry.value, rhs);
        let position = self.basis.positions[slack] as usize;
        self.basis.inverse[position * (row + 1)..][..=row].iter_mut().for_each(|entry| *entry = -*entry);
    }
}

const GONE: u32 = u32::MAX;

/// Each item's index once some have gone.
fn renumber<'w>(workspace: &'w Workspace, goes: impl Iterator<Item = bool>) -> Result<Buf<'w, u32>> {
    let mut next = 0;
    workspace.collect(goes.map(|goes| {
        next += u32::from(!goes);
        if goes { GONE } else { next - 1 }
    }))
}

fn compact<T: Copy>(items: &mut Buf<'_, T>, numbers: &[u32]) {
    let mut numbers = numbers.iter();
    items.retain(|_| numbers.next() != Some(&GONE));
}
