//! The files that the command line reads and writes. This module serves it and the fuzzers, and is no stable API.
//!
//! A reader turns [`Lines`] into a [`Dataset`], which has the file's nodes in the file's order. Once the depots are
//! chosen it becomes an [`Input`], which states the [`Problem`](crate::Problem) and names its nodes in results.

mod cordeau;
mod dataset;
mod error;
mod ids;
mod input;
mod lines;
mod number;
mod plan;
mod sheet;
mod vrplib;
pub mod write;

pub use dataset::Dataset;
pub use error::FileError;
pub use input::Input;
pub use lines::Lines;
pub use number::Decimal;
pub use plan::{Plan, read_plan, read_tour};
pub use sheet::{MatrixKind, attach_matrix};

use error::{Result, fail};

/// The version of the JSON that is written. It goes up only if a field changes its meaning or goes away.
const JSON_VERSION: u32 = 1;

/// Reads a problem, and tells its format by its content. A table of nodes that is `beside_matrix` needs no coordinates.
pub fn read_problem(mut lines: Lines<'_>, decimal: Option<Decimal>, beside_matrix: bool) -> Result<Dataset> {
    let head = lines.head();
    if head.trim().is_empty() {
        fail!(None, "the file is empty");
    } else if vrplib::recognises(&head) {
        vrplib::read(&mut lines)
    } else if cordeau::recognises(&head) {
        cordeau::read(&mut lines)
    } else if head.contains("CUST NO.") && head.contains("READY TIME") {
        fail!(None, "this is a Solomon file, and time windows are not supported");
    } else if plan::recognises(&head) {
        fail!(None, "this is JSON or a solution, but a problem must be a CSV, VRPLIB, TSPLIB or Cordeau file");
    } else {
        sheet::read(lines, &head, decimal, beside_matrix)
    }
}
