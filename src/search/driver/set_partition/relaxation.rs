//! The linear program of set partitioning, smoothed so that a column's value is exp(−reduced cost / τ).
//!
//! Scaling one row after another to its right side solves it (Darroch and Ratcliff, 1972), and squaring the values halves τ.

use std::ops::Range;

use crate::budget::Budget;
use crate::error::Result;
use crate::sort::Sort;
use crate::workspace::{Buf, Workspace};

/// A column below this value is dropped.
pub const NEGLIGIBLE: f64 = 1e-60;

#[derive(Clone, Copy)]
pub struct Column {
    /// Its rows are `first..end` of the entries, and those before `limits` are clients.
    pub first: u32,
    pub limits: u32,
    pub end: u32,
    pub cost: f64,
}

impl Column {
    pub fn rows(self) -> Range<usize> {
        self.first as usize..self.end as usize
    }

    pub fn clients(self) -> Range<usize> {
        self.first as usize..self.limits as usize
    }
}

#[derive(Clone, Copy, Default)]
pub struct Row {
    /// 1 for a client, or the vehicles of a kind; less what the fixed columns take.
    pub room: f64,
    /// For a client, the value of leaving it out. For vehicles, what the row has multiplied its columns by.
    pub factor: f64,
    /// Its live columns are `first..end` of the members.
    pub first: u32,
    pub end: u32,
}

/// The part of the program that is still open, and its values.
pub struct Relaxation<'w> {
    /// The live columns' numbers and values, in step.
    pub live: Buf<'w, u32>,
    pub values: Buf<'w, f64>,
    pub rows: Buf<'w, Row>,
    /// Places in `live`.
    pub members: Buf<'w, u32>,
}

impl<'w> Relaxation<'w> {
    pub fn new(workspace: &'w Workspace) -> Result<Self> {
        Ok(Self {
            live: workspace.with_capacity(0)?,
            values: workspace.with_capacity(0)?,
            rows: workspace.with_capacity(0)?,
            members: workspace.with_capacity(0)?,
        })
    }

    /// Drops the columns that are negligible or have no room left, and lists the rest by row.
    pub fn tighten(&mut self, columns: &[Column], entries: &[u32]) -> Result<()> {
        let Self { live, values, rows, members } = self;
        let mut kept = 0;
        rows.iter_mut().for_each(|row| row.end = 0);
        for place in 0..live.len() {
            let own = &entries[columns[live[place] as usize].rows()];
            if values[place] > NEGLIGIBLE && own.iter().all(|&row| rows[row as usize].room > 0.0) {
                own.iter().for_each(|&row| rows[row as usize].end += 1);
                (live[kept], values[kept], kept) = (live[place], values[place], kept + 1);
            }
        }
        live.truncate(kept);
        values.truncate(kept);
        let total = rows.iter_mut().fold(0, |first, row| {
            row.first = first;
            first + std::mem::replace(&mut row.end, first)
        });
        members.refill(total as usize, 0)?;
        for (&column, place) in live.iter().zip(0..) {
            for &row in &entries[columns[column as usize].rows()] {
                members[rows[row as usize].end as usize] = place;
                rows[row as usize].end += 1;
            }
        }
        Ok(())
    }

    /// Keeps the `count` columns with the highest values, the highest first. It must then be tightened.
    pub fn keep_highest(&mut self, count: usize, ranks: &mut Buf<'_, (f64, u32)>) -> Result<()> {
        ranks.clear();
        self.values.iter().zip(self.live.iter()).try_for_each(|(&value, &column)| ranks.try_push((value, column)))?;
        ranks.order_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
        self.live.clear();
        self.live.extend(ranks.iter().take(count).map(|rank| rank.1));
        self.values.clear();
        self.values.extend(ranks.iter().take(count).map(|rank| rank.0));
        Ok(())
    }

    /// Scales the rows, and halves τ between two of the `stages`. Leaving a client out starts each at the value `slack`.
    pub fn cool(
        &mut self,
        columns: &[Column],
        entries: &[u32],
        (clients, slack): (usize, f64),
        [stages, rounds]: [usize; 2],
        budget: Budget<'_>,
    ) -> Result<usize> {
        let mut work = 0;
        for stage in 0..stages {
            if stage > 0 {
                self.values.iter_mut().for_each(|value| *value *= *value);
                self.rows
                    .iter_mut()
                    .for_each(|row| row.factor = (row.factor * row.factor).max(NEGLIGIBLE * NEGLIGIBLE));
            }
            self.rows[..clients].iter_mut().for_each(|row| row.factor = slack);
            self.tighten(columns, entries)?;
            for _ in 0..rounds {
                budget.check()?;
                work += self.scale(clients, 4);
            }
        }
        Ok(work)
    }

    /// Scales each row in turn, `sweeps` times over. Returns the work that this took.
    pub fn scale(&mut self, clients: usize, sweeps: usize) -> usize {
        let (values, members) = (&mut self.values[..], &self.members[..]);
        for _ in 0..sweeps {
            for (number, row) in self.rows.iter_mut().enumerate().filter(|(_, row)| row.first < row.end) {
                let own = &members[row.first as usize..row.end as usize];
                // Two sums, as one would wait on itself.
                let (pairs, odd) = own.as_chunks::<2>();
                let sums = pairs.iter().fold([0.0; 2], |sums, pair| {
                    [sums[0] + values[pair[0] as usize], sums[1] + values[pair[1] as usize]]
                });
                let sum = odd.iter().fold(sums[0] + sums[1], |sum, &place| sum + values[place as usize]);
                let factor =
                    if number < clients { 1.0 / (sum + row.factor) } else { (row.room / sum).min(1.0 / row.factor) };
                row.factor *= factor;
                if factor != 1.0 {
                    own.iter().for_each(|&place| values[place as usize] *= factor);
                }
            }
        }
        (sweeps + 2) * (members.len() + self.rows.len())
    }
}
