//! A problem with windows, vehicle types, shipments or any other feature beyond loads and limits.
//!
//! [`Rich`] is its compiled form. `schedule.rs` and `loads.rs` hold the forward pass that defines what a route costs
//! and whether it is valid; the check, the timetable, the quote and the search all rest on it.

mod agreement;
mod check;
mod compiled;
mod itinerary;
mod live;
mod loads;
mod quote;
mod reasons;
mod relations;
mod schedule;
mod tasks;
mod time;
mod traffic;
mod travel;
mod vehicles;
mod visits;

pub(crate) use compiled::{Rich, Steering};
pub(crate) use itinerary::Itinerary;
pub use quote::Quote;
pub(crate) use schedule::{Priced, later, sooner};
pub(crate) use tasks::{NOBODY, Role, Task};
pub(crate) use time::{Windows, with_tolerance};
pub(crate) use travel::{NOWHERE, Profile};
pub(crate) use vehicles::{Class, End, Rest};
