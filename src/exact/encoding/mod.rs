//! A problem as the network of branch, cut and price, and routes as paths through it.

mod plain;
mod rich;
mod vehicles;

pub(super) use plain::{arc, plain};
pub(crate) use rich::require_supported;
pub(super) use rich::rich;
pub(super) use vehicles::Encoding;
pub(crate) use vehicles::Source;
