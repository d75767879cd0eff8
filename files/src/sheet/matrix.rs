//! A matrix of costs or times as its file gives it, before its rows are matched to the nodes.

use std::collections::HashMap;

use super::source::Origin;
use super::units::Unit;
use crate::ids::{Ids, Index};

/// What a matrix beside a problem holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MatrixRole {
    /// The costs, in place of any that the problem has.
    Costs,
    /// Travel times.
    Durations,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Matrix {
    pub origin: Origin,
    pub size: usize,
    pub values: Vec<f64>,
    /// Each row's label, if there are labels.
    pub labels: Option<Vec<Box<str>>>,
    /// Each row's line, if the file has a line for each.
    pub lines: Vec<usize>,
    pub unit: Option<Unit>,
    /// Each row's latitude and longitude, if a routing engine gave them.
    pub points: Vec<[f64; 2]>,
    /// Whether it surely holds travel times.
    pub is_time: bool,
}

/// What one file holds: distances, durations, or both.
pub(super) type Matrices = [Option<Matrix>; 2];

/// Whether a cell says that there is no route.
pub(super) fn is_null(cell: &str) -> bool {
    cell.eq_ignore_ascii_case("null") || cell == "None"
}

pub(super) fn counts_from<'a>(first: usize, labels: impl Iterator<Item = &'a str>) -> bool {
    labels.enumerate().all(|(i, label)| label.parse() == Ok(first + i))
}

/// Finds labels exactly, or else in any letter case.
pub(super) struct Labelled<'a> {
    index: Index<'a>,
    folded: HashMap<String, usize>,
    /// Whether they are 0, 1, 2 or 1, 2, 3, as data frames write them.
    pub merely_counts: bool,
}

impl<'a> Labelled<'a> {
    pub fn new(labels: &'a Ids) -> Self {
        let folded = (0..labels.len()).rev().map(|row| (labels.get(row).to_string().to_lowercase(), row)).collect();
        let merely_counts = match labels {
            Ids::Text(texts) => (0..2).any(|first| counts_from(first, texts.iter().map(|text| &**text))),
            Ids::Numbers(_) => false,
        };
        Self { index: labels.index(), folded, merely_counts }
    }

    pub fn find(&self, label: &str) -> Option<usize> {
        self.index.find(label).or_else(|| self.folded.get(&label.to_lowercase()).copied())
    }
}
