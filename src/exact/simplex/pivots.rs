//! The dual simplex method with steepest edges, and the primal one with Devex weights. Both use Harris's ratio test.
//!
//! Each perturbs what it must keep feasible, against degeneracy. The other then clears up what that left.

use super::program::{Lp, NONBASIC, OPTIMALITY, SLACK};
use crate::error::Result;
use crate::meter::Meter;
use crate::workspace::Buf;

const FEASIBILITY: f64 = 1e-8;
const LEAST_PIVOT: f64 = 1e-7;
/// With a larger error than this, the basis is inverted afresh.
const DRIFT: f64 = 1e-7;
const PERTURBATION: f64 = 1e-6;
const PHASES: usize = 12;

/// The vectors of a pivot.
struct Scratch<'w> {
    /// The entering column, by position.
    column: Buf<'w, f64>,
    /// The leaving row, by column.
    row: Buf<'w, f64>,
    /// The leaving row of the inverse.
    inverse_row: Buf<'w, f64>,
    /// Squared norms of the inverse's rows; 0 where they are stale.
    norms: Buf<'w, f64>,
}

impl<'w> Lp<'w> {
    fn scratch(&self) -> Result<Scratch<'w>> {
        let vector = |len| self.workspace.filled(len, 0.0);
        let rows = self.rows();
        Ok(Scratch {
            column: vector(rows)?,
            row: vector(self.columns.len())?,
            inverse_row: vector(rows)?,
            norms: vector(rows)?,
        })
    }

    /// Solves the program, which must be feasible, from the present basis. Returns the number of pivots.
    pub fn solve(&mut self, meter: &mut Meter<'_>) -> Result<usize> {
        let (mut scratch, mut pivots, mut perturbation) = (self.scratch()?, 0, PERTURBATION);
        let most = 20 * self.rows() + 200;
        for _ in 0..PHASES {
            self.refresh(meter)?;
            if (0..self.rows()).any(|position| self.infeasibility(position) > FEASIBILITY) {
                pivots += self.dual(most, perturbation, &mut scratch, meter)?;
            } else if (0..self.columns.len()).any(|column| self.may_enter(column) && self.reduced[column] < -OPTIMALITY)
            {
                pivots += self.primal(most, perturbation, &mut scratch, meter)?;
            } else {
                return Ok(pivots);
            }
            perturbation *= 0.3;
        }
        self.refresh(meter).map(|()| pivots)
    }

    /// The objective after at most this many dual pivots: an estimate from below, for strong branching.
    pub fn probe(&mut self, pivots: usize, meter: &mut Meter<'_>) -> Result<f64> {
        let mut scratch = self.scratch()?;
        self.refresh(meter)?;
        self.dual(pivots, PERTURBATION, &mut scratch, meter)?;
        let basics = self.basis.heads.iter().zip(self.values.iter());
        Ok(basics.map(|(&head, value)| self.columns[head as usize].cost * value).sum())
    }

    /// Makes a basis of as many of the `wanted` columns as are independent, and of slacks.
    pub fn invert(&mut self, wanted: &[bool], meter: &mut Meter<'_>) -> Result<()> {
        let (rows, mut scratch) = (self.rows(), self.scratch()?);
        self.basis.inverse.fill(0.0);
        self.basis.positions.fill(NONBASIC);
        for row in 0..rows {
            let slack = self.slacks[row];
            self.basis.inverse[row * rows + row] = f64::from(self.entries(slack as usize)[0].value);
            (self.basis.heads[row], self.basis.positions[slack as usize]) = (slack, row as u32);
        }
        for column in 0..self.columns.len() {
            if !wanted[column] || self.columns[column].tag == SLACK {
                continue;
            }
            self.transform(column, &mut scratch);
            let free = (0..rows).filter(|&position| !wanted[self.basis.heads[position] as usize]);
            let size = |position: usize| scratch.column[position].abs();
            if let Some(position) = free.max_by(|&a, &b| size(a).total_cmp(&size(b))).filter(|&best| size(best) > 1e-6)
            {
                self.exchange(position, column, &mut scratch, meter)?;
            }
        }
        Ok(())
    }

    /// Computes the values, the duals and the reduced costs from the inverse, each with a step of refinement.
    fn refresh(&mut self, meter: &mut Meter<'_>) -> Result<()> {
        let rows = self.rows();
        let mut residual = self.workspace.filled(rows, 0.0)?;
        for attempt in 0..2 {
            meter.spend(2 * rows * rows + self.size())?;
            self.values.fill(0.0);
            self.duals.fill(0.0);
            let mut drifted = false;
            for pass in 0..2 {
                residual.copy_from_slice(&self.rhs);
                for (&head, value) in self.basis.heads.iter().zip(self.values.iter()) {
                    let entries = self.entries(head as usize).iter();
                    entries.for_each(|entry| residual[entry.row as usize] -= f64::from(entry.value) * value);
                }
                drifted |= pass == 1 && !residual.iter().all(|error| error.abs() < DRIFT);
                for (value, row) in self.values.iter_mut().zip(self.basis.inverse.chunks_exact(rows)) {
                    *value += dot(row, &residual);
                }
                for (error, &head) in residual.iter_mut().zip(self.basis.heads.iter()) {
                    *error = self.columns[head as usize].cost - self.dot(head as usize, &self.duals);
                }
                drifted |= pass == 1 && !residual.iter().all(|error| error.abs() < 100.0 * DRIFT);
                for (&error, row) in residual.iter().zip(self.basis.inverse.chunks_exact(rows)) {
                    subtract(&mut self.duals, -error, row);
                }
            }
            if !drifted || attempt == 1 {
                break;
            }
            let wanted = self.workspace.collect((0..self.columns.len()).map(|column| self.is_basic(column)))?;
            self.invert(&wanted, meter)?;
        }
        for column in 0..self.columns.len() {
            self.reduced[column] = self.columns[column].cost - self.dot(column, &self.duals);
        }
        Ok(())
    }

    #[inline]
    fn may_enter(&self, column: usize) -> bool {
        !self.is_basic(column) && !self.columns[column].barred
    }

    #[inline]
    fn is_held(&self, position: usize) -> bool {
        self.columns[self.basis.heads[position] as usize].barred
    }

    #[inline]
    fn infeasibility(&self, position: usize) -> f64 {
        if self.is_held(position) { self.values[position].abs() } else { -self.values[position] }
    }

    fn dual(&mut self, most: usize, shift: f64, scratch: &mut Scratch<'_>, meter: &mut Meter<'_>) -> Result<usize> {
        let rows = self.rows();
        for reduced in self.reduced.iter_mut() {
            *reduced = reduced.max(0.0) + shift * (1.0 + self.rng.unit());
        }
        scratch.norms.fill(0.0);
        for pivots in 0..most {
            let mut leaving = (0.0, None);
            for (position, row) in self.basis.inverse.chunks_exact(rows).enumerate() {
                let excess = self.infeasibility(position);
                if excess > FEASIBILITY {
                    if scratch.norms[position] == 0.0 {
                        scratch.norms[position] = dot(row, row);
                    }
                    let steepness = excess * excess / scratch.norms[position];
                    leaving = if steepness > leaving.0 { (steepness, Some(position)) } else { leaving };
                }
            }
            let Some(position) = leaving.1 else { return Ok(pivots) };
            self.transform_row(position, scratch, meter)?;
            let sign = self.values[position].signum();
            let ratios = scratch.row.iter().zip(self.reduced.iter()).map(|(&entry, &reduced)| (reduced, sign * entry));
            let Some(column) = harris(ratios, 0.1 * shift) else { return Ok(pivots) };
            self.reduced[column] = self.reduced[column].max(0.0);
            self.transform(column, scratch);
            if !self.step(position, column, scratch, meter)? {
                return Ok(pivots);
            }
        }
        Ok(most)
    }

    fn primal(&mut self, most: usize, shift: f64, scratch: &mut Scratch<'_>, meter: &mut Meter<'_>) -> Result<usize> {
        for position in 0..self.rows() {
            let moved = self.values[position].max(0.0) + shift * (1.0 + self.rng.unit());
            self.values[position] = if self.is_held(position) { 0.0 } else { moved };
        }
        let mut weights = self.workspace.filled(self.columns.len(), 1.0)?;
        for pivots in 0..most {
            let mut entering = (0.0, None);
            for (column, (&reduced, &weight)) in self.reduced.iter().zip(weights.iter()).enumerate() {
                if reduced < -OPTIMALITY && reduced * reduced > entering.0 * weight && self.may_enter(column) {
                    entering = (reduced * reduced / weight, Some(column));
                }
            }
            let Some(column) = entering.1 else { return Ok(pivots) };
            self.transform(column, scratch);
            let ratios = scratch.column.iter().enumerate().map(|(position, &entry)| {
                if self.is_held(position) { (0.0, entry.abs()) } else { (self.values[position], entry) }
            });
            let Some(position) = harris(ratios, 0.1 * FEASIBILITY) else {
                self.reduced[column] = 0.0;
                continue;
            };
            self.values[position] = if self.is_held(position) { 0.0 } else { self.values[position].max(0.0) };
            self.transform_row(position, scratch, meter)?;
            let weight = (weights[column] / (scratch.column[position] * scratch.column[position])).min(1e12);
            for (other, entry) in weights.iter_mut().zip(scratch.row.iter()) {
                let through = entry * entry * weight;
                *other = if through > *other { through } else { *other };
            }
            weights[self.basis.heads[position] as usize] = weight.max(1.0);
            if !self.step(position, column, scratch, meter)? {
                return Ok(pivots);
            }
        }
        Ok(most)
    }

    fn transform(&self, column: usize, scratch: &mut Scratch<'_>) {
        for (entry, row) in scratch.column.iter_mut().zip(self.basis.inverse.chunks_exact(self.rows())) {
            *entry = self.dot(column, row);
        }
    }

    /// The tableau's row at a position, with 0 for the columns that can't enter.
    fn transform_row(&self, position: usize, scratch: &mut Scratch<'_>, meter: &mut Meter<'_>) -> Result<()> {
        let row = &self.basis.inverse[position * self.rows()..][..self.rows()];
        for (column, entry) in scratch.row.iter_mut().enumerate() {
            *entry = if self.may_enter(column) { self.dot(column, row) } else { 0.0 };
        }
        meter.spend(self.size() + 12 * self.columns.len())
    }

    /// A whole pivot, unless the row and the column disagree on its size.
    fn step(
        &mut self,
        position: usize,
        column: usize,
        scratch: &mut Scratch<'_>,
        meter: &mut Meter<'_>,
    ) -> Result<bool> {
        let pivot = scratch.column[position];
        let agreed = (pivot - scratch.row[column]).abs() < 1e-3 * pivot.abs();
        if agreed {
            let (amount, gain) = (self.values[position] / pivot, self.reduced[column] / pivot);
            subtract(&mut self.values, amount, &scratch.column);
            subtract(&mut self.reduced, gain, &scratch.row);
            (self.values[position], self.reduced[self.basis.heads[position] as usize]) = (amount, -gain);
            self.exchange(position, column, scratch, meter)?;
        }
        Ok(agreed)
    }

    /// Puts the transformed column into the basis.
    fn exchange(
        &mut self,
        position: usize,
        column: usize,
        scratch: &mut Scratch<'_>,
        meter: &mut Meter<'_>,
    ) -> Result<()> {
        let (rows, scale, mut touched) = (self.rows(), 1.0 / scratch.column[position], 0);
        for (scaled, entry) in scratch.inverse_row.iter_mut().zip(&self.basis.inverse[position * rows..]) {
            // Noise would fill the inverse, and sink to numbers that are slow to compute with.
            *scaled = if entry.abs() < 1e-14 { 0.0 } else { entry * scale };
        }
        for (other, row) in self.basis.inverse.chunks_exact_mut(rows).enumerate() {
            if other == position {
                row.copy_from_slice(&scratch.inverse_row);
            } else if scratch.column[other].abs() > 1e-13 {
                subtract(row, scratch.column[other], &scratch.inverse_row);
            } else {
                continue;
            }
            (scratch.norms[other], touched) = (0.0, touched + 1);
        }
        self.basis.positions[self.basis.heads[position] as usize] = NONBASIC;
        (self.basis.heads[position], self.basis.positions[column]) = (column as u32, position as u32);
        meter.spend(rows * (touched / 2 + self.entries(column).len()))
    }
}

/// Among the pairs of room and rate that run out first, to within `tolerance`, the one with the highest rate.
#[inline]
fn harris(ratios: impl Iterator<Item = (f64, f64)> + Clone, tolerance: f64) -> Option<usize> {
    let mut reach = f64::INFINITY;
    for (room, rate) in ratios.clone() {
        if (rate > LEAST_PIVOT) & (room + tolerance < reach * rate) {
            reach = (room.max(0.0) + tolerance) / rate;
        }
    }
    let mut best = (LEAST_PIVOT, None);
    for (index, (room, rate)) in ratios.enumerate() {
        if (rate > best.0) & (room <= reach * rate) {
            best = (rate, Some(index));
        }
    }
    best.1
}

#[inline]
fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a_blocks, a_rest), (b_blocks, b_rest)) = (a.as_chunks::<8>(), b.as_chunks::<8>());
    let mut sums = [0.0; 8];
    for (a, b) in a_blocks.iter().zip(b_blocks) {
        (0..8).for_each(|lane| sums[lane] += a[lane] * b[lane]);
    }
    a_rest.iter().zip(b_rest).fold(sums.iter().sum(), |sum, (a, b)| sum + a * b)
}

#[inline]
fn subtract(target: &mut [f64], factor: f64, source: &[f64]) {
    target.iter_mut().zip(source).for_each(|(target, source)| *target -= factor * source);
}
