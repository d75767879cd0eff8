//! Lower bounds on the cost of the best routes.

mod checks;
mod features;
mod kind;
mod q_routes;
pub(crate) mod radial;
mod relaxed;
mod rich;
mod share;
mod shell;
mod strong;
#[cfg(test)]
mod tests;
mod tree;

pub(crate) use self::checks::{checked_bound, checked_ratio};
pub use self::kind::BoundKind;
pub(crate) use self::rich::rich;
pub(crate) use self::share::Share;
pub(crate) use self::strong::{Goal, strong};

use self::radial::{Radii, depot_costs, least_vehicles, with_fixed_costs};
use crate::budget::Budget;
use crate::error::{Result, unless_interrupted};
use crate::model::Job;
use crate::tour::assignment;

/// The radial plus tree bound and, for asymmetric costs, the assignment bound; or as much as the budget allows.
/// `None` if nothing can be proven.
pub(crate) fn fast(job: &Job<'_>, budget: Budget<'_>) -> Result<Option<f64>> {
    if !features::holds(job.instance) {
        return Ok(None);
    }
    let Some(radii) = unless_interrupted(Radii::new(job, budget))? else { return Ok(None) };
    let mut distance = shell::bound(job, &radii, budget)?.distance;
    if !job.instance.distances().is_symmetric() && job.instance.clients > 0 {
        distance = distance.max(unless_interrupted(by_assignment(job, budget))?.unwrap_or(0.0));
    }
    Ok(Some(with_fixed_costs(job.instance, distance)))
}

/// The assignment bound over the clients and a depot for each vehicle needed. Further routes hide in the arcs between
/// clients, which may go by way of the depots.
fn by_assignment(job: &Job<'_>, budget: Budget<'_>) -> Result<f64> {
    let (instance, distances) = (job.instance, job.instance.distances());
    let ends = job.workspace.collect((0..instance.clients as u32).map(|client| depot_costs(job, client)))?;
    let vehicles = least_vehicles(instance);
    let longest = ends.iter().fold(0.0f64, |most, ends| most.max(ends[0]).max(ends[1]));
    let cost = |from: u32, to: u32| match (ends.get(from as usize), ends.get(to as usize)) {
        (Some(_), Some(_)) if instance.fleet() <= vehicles => distances.between(from, to),
        (Some(last), Some(first)) => distances.between(from, to).min(last[1] + first[0]),
        (Some(last), None) => last[1],
        (None, Some(first)) => first[0],
        // No route is empty, so any cost will do.
        (None, None) => 2.0 * longest,
    };
    assignment::bound(instance.clients + vehicles, cost, distances.is_whole(), job.workspace, budget)
}
