//! The rests that driving makes due. Driving times add up, so the route's total is the summary.

use crate::model::rich::Class;

/// Whether a route that drives this long may owe a rest. Only the forward pass can then place it.
#[inline(always)]
pub fn are_due(class: &Class<'_>, driving: f64) -> bool {
    driving * (1.0 + 1e-9) > class.rest_after
}
