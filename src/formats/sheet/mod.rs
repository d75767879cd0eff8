//! CSV files as spreadsheets save them: nodes, matrices and routes.

mod columns;
mod matrix;
mod nodes;
mod numbers;
mod records;
mod stops;

pub use matrix::{MatrixKind, attach_matrix};
pub(super) use stops::read_stops;

use super::dataset::Dataset;
use super::error::Result;
use super::lines::Lines;
use super::number::Decimal;

/// A table of nodes if there is a header that names its columns, and otherwise a matrix.
pub(super) fn read(lines: Lines<'_>, head: &str, decimal: Option<Decimal>, beside_matrix: bool) -> Result<Dataset> {
    match records::find_header(head, |header, next| columns::rate_header(header, next, beside_matrix)) {
        Some(place) => nodes::read(records::Records::at_header(lines, place)?, decimal),
        None => matrix::read_alone(lines, decimal),
    }
}
