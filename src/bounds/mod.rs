//! Lower bounds on the cost of the best routes.

mod q_routes;
pub(crate) mod radial;
mod shell;
mod strong;
#[cfg(test)]
mod tests;
mod tree;

pub(crate) use self::strong::{Goal, strong};

use self::radial::{Radii, with_fixed_costs};
use crate::budget::Budget;
use crate::error::{Result, unless_interrupted};
use crate::model::Job;

/// How hard to work on the lower bound.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum BoundKind {
    /// No bound.
    None,
    /// Radial plus tree, in about the time of a tour.
    #[default]
    Fast,
    /// Lagrangian relaxations, under the time limit or else a fixed amount of work.
    Strong,
}

/// The radial plus tree bound, or as much of it as the budget allows. `None` if nothing can be proven.
pub(crate) fn fast(job: &Job<'_>, budget: Budget<'_>) -> Result<Option<f64>> {
    let Some(radii) = unless_interrupted(Radii::new(job, budget))? else { return Ok(None) };
    Ok(Some(with_fixed_costs(job.instance, shell::bound(job, &radii, budget)?.distance)))
}
