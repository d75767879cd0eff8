//! The files that the command line reads and writes. The Python package and the fuzzers use it too, but it is no
//! stable API.
//!
//! A reader turns [`Lines`] into a [`Dataset`], which has the file's nodes in the file's order. Once the depots are
//! chosen it becomes an [`Input`], which states the [`Problem`](tourcut::Problem) and names its nodes in results.

mod cells;
mod clock;
mod context;
mod cordeau;
mod dataset;
mod error;
mod ids;
mod input;
mod json;
mod labels;
mod lines;
pub mod matrix;
mod node_arrays;
mod number;
mod origin;
mod plan;
pub mod sheet;
mod shipments;
mod solomon;
mod stated;
mod tree;
mod units;
mod vehicle_names;
mod vroom;
mod vrplib;
pub mod write;

pub use clock::Clock;
pub use context::{Carried, CarriedKind, Dialect, LoadName, SheetContext};
pub use dataset::{Dataset, Profile};
pub use error::FileError;
pub use input::Input;
pub use json::MOST_BYTES as MOST_JSON_BYTES;
pub use labels::{Labels, TypeLabels, VehicleId};
pub use lines::Lines;
pub use matrix::MatrixRole;
pub use number::Decimal;
pub use plan::{Plan, read_plan, read_tour, stated_start};
pub use units::{DistanceUnit, Quantity, TimeUnit, Unit};

use error::{Result, fail};

/// The version of the JSON that is written. It goes up only if a field changes its meaning or goes away.
const JSON_VERSION: u32 = 1;

type Reader = fn(&mut Lines<'_>) -> Result<Dataset>;

/// The reader of a file that begins so, unless it is a spreadsheet or a routing engine's matrix.
fn reader(head: &str) -> Option<Reader> {
    let is_matrix =
        || ["\"durations\"", "\"distances\"", "\"sources_to_targets\""].iter().any(|key| head.contains(key));
    Some(if head.trim().is_empty() {
        |_| fail!(None, "the file is empty")
    } else if json::has_preamble(head) {
        |_| fail!(None, "{}", json::PREAMBLE)
    } else if vroom::recognises(head) {
        vroom::read
    } else if head.trim_start().starts_with('{') && is_matrix() {
        return None;
    } else if vrplib::recognises(head) {
        vrplib::read
    } else if solomon::recognises(head) {
        solomon::read
    } else if cordeau::recognises(head) {
        cordeau::read
    } else if head.trim_start().starts_with('{') {
        |lines| {
            tree::parse(lines).and_then(|_| {
                fail!(
                    None,
                    "this is JSON or a solution, but a problem in JSON must have VROOM's \"vehicles\" and \"jobs\""
                )
            })
        }
    } else if plan::recognises(head) {
        |_| fail!(None, "this is a solution, not a problem")
    } else {
        return None;
    })
}

/// Starts reading a problem, and tells its format by its content.
pub fn open<'a>(mut lines: Lines<'_>, settings: &'a sheet::Settings) -> Result<sheet::Reader<'a>> {
    match reader(&lines.head()) {
        Some(read) => Ok(sheet::Reader::of_dataset(read(&mut lines)?, settings)),
        None => sheet::Reader::of_sheet(lines, settings),
    }
}
