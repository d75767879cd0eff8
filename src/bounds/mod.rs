//! Lower bounds on the cost of the best routes.

use crate::budget::Budget;
use crate::error::Result;
use crate::model::{Job, Routes};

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
pub(crate) fn fast(_job: &Job<'_>, _budget: Budget<'_>) -> Result<Option<f64>> {
    Ok(None)
}

/// What the strong bound starts from and aims at.
pub(crate) struct Goal<'a> {
    /// Good routes, which may break a constraint, and their cost.
    pub routes: &'a Routes<'a>,
    pub cost: f64,
    /// The highest bound proven so far.
    pub known: Option<f64>,
    /// A bound that is high enough to stop at.
    pub enough: f64,
}

/// The highest bound that the budget allows, or a fixed amount of work without a time limit. Never below `known`.
pub(crate) fn strong(_job: &Job<'_>, goal: &Goal<'_>, _budget: Budget<'_>) -> Result<Option<f64>> {
    Ok(goal.known)
}
