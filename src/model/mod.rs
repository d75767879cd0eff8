//! A validated problem; routes, and the one place that prices and checks them.

mod check;
mod instance;
mod job;
pub mod limits;
mod matrix;
mod problem;
mod routes;
mod rules;

pub use check::{Price, Violation, ViolationKind};
pub(crate) use instance::{Instance, TOLERANCE};
pub(crate) use job::Job;
pub use problem::Problem;
pub use routes::{Route, Routes};
pub use rules::{Metric, RouteEnds, Rules};
