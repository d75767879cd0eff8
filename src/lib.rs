//! Capacitated vehicle routes, with a proof of how far from optimal they can be.
//!
//! State a [`Problem`], choose [`Options`], and give both to a [`Solver`]:
//!
//! ```
//! use tourcut::{Options, Problem, Solver};
//!
//! let clients = [0.0, 3.0, 4.0, 3.0, -3.0, 0.0, -3.0, -4.0];
//! let mut problem = Problem::from_points(2, &clients, &[0.0, 0.0])?;
//! problem.rules.capacity = 2.0;
//!
//! let mut solver = Solver::new();
//! let solution = solver.solve(&problem, &Options::default())?;
//! assert_eq!(solution.cost, 24.0);
//! assert_eq!(solution.gap(), Some(0.0));
//! for route in solution.routes.iter() {
//!     println!("from depot {}: {:?}", route.start_depot, route.clients);
//! }
//! # Ok::<(), tourcut::Error>(())
//! ```
//!
//! C programs use the same solver through `include/tourcut.h`.

// Lets unit tests share the brute force of `tests/common`.
#[cfg(test)]
extern crate self as tourcut;

mod ascent;
mod budget;
mod error;
mod meter;
mod rng;
mod screen;
mod sort;
mod workspace;

mod geometry;

mod model;

mod tour;

mod itp;

mod exact;

mod bounds;

mod search;

mod citp;

mod solver;

// Public only for the tests and the fuzzer: Rust programs use the safe API.
#[doc(hidden)]
pub mod ffi;

pub use bounds::BoundKind;
pub use budget::{Callback, CancelToken, Progress, Stop};
pub use error::{Error, ErrorKind, IndexBase, Message, Names, Result};
pub use geometry::Rounding;
// For the files crate, which draws places on the same globe.
#[doc(hidden)]
pub use geometry::sphere;
pub use model::{
    Array, Balance, Break, Halt, HaltKind, MatrixKind, Metric, NO_DEPOT, Order, Period, Price, Problem, Quote, Reason,
    Relation, RelationKind, Rest, Route, RouteEnds, Routes, Rules, Terminal, Timetable, Unserved, VehicleState,
    VehicleType, Violation, ViolationKind, Visit, VisitKind, arrays, limits,
};
pub use solver::{Hooks, Method, Options, Report, Solution, Solver, TourSolution, table};
pub use tour::TourKind;
