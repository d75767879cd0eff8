//! A validated problem; routes, and the one place that prices and checks them.

mod check;
mod feasibility;
mod given;
mod incumbent;
mod instance;
mod job;
pub mod limits;
mod matrix;
mod problem;
mod routes;
mod rules;

pub use check::{Price, Violation, ViolationKind};
pub(crate) use incumbent::Incumbent;
pub(crate) use instance::{Instance, TOLERANCE};
pub(crate) use job::{Brief, Job};
pub use problem::Problem;
pub use routes::{Route, Routes};
pub use rules::{Metric, RouteEnds, Rules};
