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
mod load;
pub mod matrix;
mod moments;
mod names;
mod node_arrays;
mod number;
mod options;
mod origin;
mod plan;
mod records;
pub mod roads;
mod sheet;
mod shipments;
mod solomon;
mod sort;
mod stated;
mod states;
mod units;
mod vehicle_names;
mod vroom;
mod vrplib;
pub mod write;

pub use clock::Clock;
pub use context::{Carried, CarriedKind, Dialect, LoadName, SheetContext};
pub use dataset::{Dataset, Profile};
pub use error::{FileError, Setting};
pub use input::Input;
pub use json::MOST_BYTES as MOST_JSON_BYTES;
pub use labels::{Labels, TypeLabels, VehicleId};
pub use lines::Lines;
pub use load::{read, read_watched};
pub use moments::{DateOrder, Dial, Moment};
pub use names::RouteNames;
pub use number::Decimal;
pub use options::{NamedColumn, Purpose, READ_OPTIONS, ReadOption, ReadOptions, Source, Takes, Values};
pub use plan::{Plan, read_plan, read_tour, stated_start};
pub use units::{DistanceUnit, Quantity, TimeUnit, Unit};

/// The version of the JSON that is written. It goes up only if a field changes its meaning or goes away.
const JSON_VERSION: u32 = 1;
