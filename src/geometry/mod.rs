//! Distances in any dimension, and the spatial structures built on them.

mod batch_query;
mod distances;
mod hilbert;
mod kd_tree;
mod kernel;
mod links;
mod nearest;
mod neighbours;
mod reordered;
mod ruler;
mod sites;
mod sketch;
pub(crate) mod spanning_tree;
pub mod sphere;
mod survey;

pub use distances::Rounding;
pub(crate) use distances::{Distances, Fold, Formula, Matrix, Points, squared_distance};
pub(crate) use hilbert::hilbert_order;
pub(crate) use kd_tree::KdTree;
pub(crate) use kernel::{Kernel, Packed, Specialised, with_kernel};
pub(crate) use nearest::{Direction, nearest_depots};
pub(crate) use neighbours::Neighbours;
pub(crate) use reordered::{Reordered, nodes_by_place};
pub(crate) use ruler::{Query, Ruler};
pub(crate) use sites::Sites;
pub(crate) use sketch::Sketch;
pub(crate) use survey::Survey;
