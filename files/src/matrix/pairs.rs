//! Matrices from a list with a row for each pair of places.

use std::collections::HashMap;

use super::{Matrices, Matrix};
use crate::error::{FileError, Result, fail, quoted};
use crate::number;
use tourcut::limits;

/// The rows of such a list so far.
#[derive(Default)]
pub(crate) struct Pairs {
    /// Each row's distance and duration, side by side.
    pub values: Vec<f64>,
    /// Each row's two places, and its line.
    ends: Vec<([u32; 2], usize)>,
    labels: Vec<Box<str>>,
    first_lines: Vec<usize>,
    places: HashMap<Box<str>, u32>,
}

impl Pairs {
    /// Adds a row with its distance and duration: NaN where there is none, and infinite for no route.
    pub fn push(&mut self, from: &str, to: &str, values: [f64; 2], line: usize) -> Result<()> {
        let ends = [self.place(from, line)?, self.place(to, line)?];
        self.ends.try_reserve(1)?;
        self.values.try_reserve(2)?;
        self.ends.push((ends, line));
        self.values.extend(values);
        Ok(())
    }

    fn place(&mut self, label: &str, line: usize) -> Result<u32> {
        if let Some(&place) = self.places.get(label) {
            return Ok(place);
        }
        let places = number::at_most(self.labels.len() as u64 + 1, limits::MATRIX_NODES, "nodes in a matrix", line)?;
        self.places.insert(label.into(), places as u32 - 1);
        self.labels.push(label.into());
        self.first_lines.push(line);
        Ok(places as u32 - 1)
    }

    /// The distances and the durations, with no units. `mirror` is what `--missing-pairs` says.
    pub fn finish(self, mirror: Option<bool>) -> Result<Matrices> {
        let (size, pairs) = (self.labels.len(), self.ends.len());
        if self.values.iter().all(|value| value.is_nan()) {
            fail!(None, "the list has no pair with a distance or a duration");
        } else if size > 5000 && size * size > 1000 * pairs {
            fail!(None, "{pairs} pairs are too few for {size} places; list the routes between them, not the roads");
        }
        Ok([self.matrix(0, mirror)?, self.matrix(1, mirror)?])
    }

    fn matrix(&self, kind: usize, mirror: Option<bool>) -> Result<Option<Matrix>> {
        let listed = self.ends.iter().zip(self.values.iter().skip(kind).step_by(2)).filter(|row| !row.1.is_nan());
        if listed.clone().next().is_none() {
            return Ok(None);
        }
        let (size, mut values) = (self.labels.len(), Vec::new());
        values.try_reserve_exact(size * size)?;
        values.resize(size * size, f64::NAN);
        for (&(ends, line), &value) in listed {
            let [from, to] = ends.map(|place| place as usize);
            let before = std::mem::replace(&mut values[from * size + to], value);
            if !before.is_nan() && before != value {
                fail!(line, "the pair {} is {value} here and {before} above", self.name((from, to)));
            }
        }
        self.fill_gaps(&mut values, mirror)?;
        let (labels, lines) = (Some(self.labels.clone()), self.first_lines.clone());
        Ok(Some(Matrix { size, values, labels, lines, is_time: kind == 1, ..Matrix::default() }))
    }

    /// A list that has each pair in just one direction means both. Any other gap is for the user to settle.
    fn fill_gaps(&self, values: &mut [f64], mirror: Option<bool>) -> Result<()> {
        let size = self.labels.len();
        let arcs = (0..size).flat_map(|from| (0..size).map(move |to| (from, to))).filter(|(from, to)| from != to);
        let is_missing = |&(from, to): &(usize, usize)| values[from * size + to].is_nan();
        let is_half = arcs.clone().all(|(from, to)| is_missing(&(from, to)) != is_missing(&(to, from)));
        let mut missing = arcs.clone().filter(is_missing);
        if let Some(first) = missing.next().filter(|_| mirror.is_none() && !is_half) {
            let text =
                format!("the list lacks {} of its pairs, such as that {}", missing.count() + 1, self.name(first));
            let error = FileError::new(None, text).remedy("If there is no route", [("missing-pairs", "forbid")]);
            return Err(
                error.remedy("To take each as its reverse, where that is listed", [("missing-pairs", "mirror")])
            );
        }
        for (from, to) in arcs {
            if values[from * size + to].is_nan() {
                let reverse = values[to * size + from];
                values[from * size + to] =
                    if mirror == Some(false) || reverse.is_nan() { f64::INFINITY } else { reverse };
            }
        }
        values.iter_mut().step_by(size + 1).for_each(|own| *own = 0.0);
        Ok(())
    }

    fn name(&self, (from, to): (usize, usize)) -> String {
        format!("from {} to {}", quoted(&self.labels[from]), quoted(&self.labels[to]))
    }
}
