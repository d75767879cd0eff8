//! The C API: checks pointers, catches panics, and forwards to the safe API.
//!
//! The doc comments of the public items here become `include/tourcut.h`, in the order of the modules below.
//!
//! Every export has the same safety contract: a pointer is null, or else it is valid for the stated length, or is a
//! handle from this library that has not been freed.
#![allow(unsafe_code, reason = "C passes raw pointers")]
#![allow(clippy::missing_safety_doc, reason = "the one contract is stated above")]

mod guard;
mod pointers;
mod text;

mod status;

mod keys;

mod one_shot;

mod handle;

mod problem;

mod options;

mod hooks;

mod solve;

mod results;

mod routes;

pub use handle::*;
pub use hooks::*;
pub use keys::*;
pub use one_shot::*;
pub use options::*;
pub use problem::*;
pub use results::*;
pub use solve::*;
pub use status::*;
