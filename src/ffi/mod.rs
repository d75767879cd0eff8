//! The C API: checks pointers, catches panics, and forwards to the safe API.
//!
//! The doc comments of the public items here become `include/tourcut.h`, in the order of the modules below.
//!
//! Every export has the same safety contract: a pointer is null, or else it is valid for the stated length, or is a
//! handle from this library that has not been freed.
#![allow(unsafe_code, reason = "C passes raw pointers")]
#![allow(clippy::missing_safety_doc, reason = "the one contract is stated above")]

mod fault;
mod guard;
mod held;
mod identity;
mod kept;
mod pointers;
mod states;
mod text;
mod values;
mod visits;

mod status;

mod keys;

mod array_keys;

mod result_keys;

mod one_shot;

mod handle;

mod problem;

mod arrays;

mod plan;

mod options;

mod progress;

mod token;

mod hooks;

mod solve;

mod results;

mod findings;

mod routes;

pub use array_keys::*;
pub use arrays::*;
pub use findings::*;
pub use handle::*;
pub use hooks::*;
pub use keys::*;
pub use one_shot::*;
pub use options::*;
pub use plan::*;
pub use problem::*;
pub use progress::*;
pub use result_keys::*;
pub use results::*;
pub use solve::*;
pub use status::*;
pub use token::*;
