//! Optimal routes: by dynamic programming for a few clients, and by branch, cut and price for more.

mod bcp;
mod encoding;
mod few;
mod outer;
mod part;
mod simplex;
#[cfg(test)]
mod tests;
mod whole;

pub(crate) use bcp::Tuning;
pub(crate) use encoding::{Aim, COST, Losses};
pub(crate) use few::{MOST, cap};
pub(crate) use outer::Ranking;
pub(crate) use part::Exact;
pub(crate) use whole::{BestRoutes, Source, affords, bound, prove};

use crate::budget::Budget;
use crate::error::Result;
use crate::model::Job;

/// Routes `clients` as if there were no others. Only routes below `ceiling` are of interest.
///
/// Unless it must `persist`, it takes only clients within the [`cap`], and gives up after a few seconds' work.
pub(crate) fn solve<'w>(
    job: &Job<'w>,
    clients: &[u32],
    ceiling: f64,
    persist: bool,
    budget: Budget<'_>,
) -> Result<Exact<'w>> {
    let mut known = 0.0;
    if clients.len() <= cap(job.instance) {
        match few::solve(job, clients, ceiling, budget)? {
            Exact::AtLeast(bound) => known = bound,
            settled => return Ok(settled),
        }
    }
    if !persist {
        return Ok(Exact::AtLeast(known));
    }
    Ok(match part::solve(job, clients, ceiling, Tuning::default(), budget)? {
        Exact::AtLeast(bound) => Exact::AtLeast(bound.max(known)),
        settled => settled,
    })
}
