//! A problem with windows, vehicle types, shipments or any other feature beyond loads and limits.
//!
//! [`Rich`] is its compiled form. `schedule.rs`, `pass.rs` and `loads.rs` hold the forward pass that defines what a route
//! costs and whether it is valid; the check, the timetable, the quote and the search all rest on it.

mod agreement;
mod appointment;
mod check;
mod compiled;
mod delays;
mod dual;
mod itinerary;
mod lateness;
mod live;
mod loads;
mod obstacle;
mod pass;
mod paths;
mod pauses;
mod pickups;
mod quote;
mod reasons;
mod related;
mod rules;
mod schedule;
mod stated;
mod states;
mod tasks;
mod time;
mod traffic;
mod transfers;
mod travel;
mod unservable;
mod vehicles;
mod visits;

pub(super) use compiled::planned_vehicles;
pub(crate) use compiled::{Rich, Steering};
pub(crate) use itinerary::Itinerary;
pub use quote::Quote;
pub(crate) use tasks::{NOBODY, Role, Task};
pub(crate) use time::{Windows, later, sooner, with_tolerance};
pub(crate) use traffic::TimedLeg;
pub(crate) use travel::{NOWHERE, Profile};
pub(crate) use vehicles::{Class, End, Rest};
