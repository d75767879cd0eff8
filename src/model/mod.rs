//! A validated problem; routes, and the one place that prices and checks them.

pub mod arrays;
mod check;
mod conditions;
mod feasibility;
mod features;
mod given;
mod incumbent;
mod instance;
mod job;
pub mod limits;
mod matrix;
mod problem;
mod records;
pub(crate) mod rich;
mod routes;
mod rules;
mod store;
mod timetable;
mod violation;

pub use arrays::Array;
pub use conditions::{Period, Relation, RelationKind, VehicleState};
pub(crate) use feasibility::no_routes_at_all;
pub(crate) use features::{Feature, Features};
pub(crate) use incumbent::Incumbent;
pub(crate) use instance::Instance;
pub(crate) use job::{Brief, Job};
pub(crate) use limits::TOLERANCE;
pub use problem::{MatrixKind, Problem};
pub use records::{Break, Order, Rest, Terminal, VehicleType};
pub use rich::Quote;
pub use routes::{Halt, HaltKind, NO_DEPOT, Route, Routes};
pub use rules::{Balance, Metric, RouteEnds, Rules};
pub use timetable::{Reason, Timetable, Unserved, Visit, VisitKind};
pub use violation::{Price, Violation, ViolationKind};
