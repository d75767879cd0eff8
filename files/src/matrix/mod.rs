//! Tables of distances and travel times: as files and routing engines give them, and joined to a dataset's nodes.

mod attach;
pub mod engines;
mod nearest;
mod pairs;
mod rows;

use std::collections::HashMap;

pub use attach::RoadTable;
pub(crate) use attach::{attach, extract};
pub(crate) use pairs::Pairs;
pub(crate) use rows::{Placement, rows};

use crate::ids::{Ids, Index};
use crate::units::Unit;

/// A square table as its file gives it, before its rows are matched to the nodes.
#[derive(Clone, Debug, Default)]
pub(crate) struct Matrix {
    pub size: usize,
    pub values: Vec<f64>,
    /// Each row's label, if there are labels.
    pub labels: Option<Vec<Box<str>>>,
    /// Each row's line, if the file has a line for each.
    pub lines: Vec<usize>,
    pub unit: Option<Unit>,
    /// Each row's latitude and longitude, if a routing engine gave them.
    pub points: Vec<[f64; 2]>,
    /// How many metres the engine moved each of those to reach a road, if it said.
    pub snapped: Vec<f64>,
    /// Whether it surely holds travel times, even with no unit.
    pub is_time: bool,
}

impl Matrix {
    /// Whether it holds travel times, by its header or its unit.
    pub fn holds_times(&self) -> bool {
        self.is_time || self.unit.and_then(Unit::time).is_some()
    }
}

/// What one file holds: distances, durations, or both.
pub(crate) type Matrices = [Option<Matrix>; 2];

/// Whether a cell says that there is no route.
pub(crate) fn is_null(cell: &str) -> bool {
    cell.eq_ignore_ascii_case("null") || cell == "None"
}

pub(crate) fn counts_from<'a>(first: usize, labels: impl Iterator<Item = &'a str>) -> bool {
    labels.enumerate().all(|(i, label)| label.parse() == Ok(first + i))
}

/// A distance between latitudes and longitudes that is good enough to compare.
pub(crate) fn kilometres(a: [f64; 2], b: [f64; 2]) -> f64 {
    let (north, east) = (a[0] - b[0], (a[1] - b[1]).abs() % 360.0);
    111.2 * libm::hypot(north, east.min(360.0 - east) * libm::cos((a[0] + b[0]).to_radians() / 2.0))
}

/// An arc that one of the two forbids is forbidden in both. Either may be empty.
fn forbid_alike(distances: &mut [f64], durations: &mut [f64]) {
    for (distance, duration) in distances.iter_mut().zip(durations) {
        if distance.is_infinite() || duration.is_infinite() {
            (*distance, *duration) = (f64::INFINITY, f64::INFINITY);
        }
    }
}

/// Finds labels exactly, or else in any letter case.
pub(crate) struct Labelled<'a> {
    index: Index<'a>,
    folded: HashMap<String, usize>,
    /// Whether they are 0, 1, 2 or 1, 2, 3, as data frames write them.
    pub merely_counts: bool,
}

impl<'a> Labelled<'a> {
    pub fn new(labels: &'a Ids) -> Self {
        let folded = (0..labels.len()).rev().map(|row| (labels.get(row).to_string().to_lowercase(), row)).collect();
        let merely_counts = (0..2).any(|first| counts_from(first, (0..labels.len()).map(|row| labels.text(row))));
        Self { index: labels.index(), folded, merely_counts }
    }

    pub fn find(&self, label: &str) -> Option<usize> {
        self.index.find(label).or_else(|| self.folded.get(&label.to_lowercase()).copied())
    }
}
