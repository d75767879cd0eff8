//! Lower bounds on the cost of the best routes.

mod q_routes;
pub(crate) mod radial;
mod shell;
mod tree;

use self::q_routes::QRoutes;
use self::radial::{Radii, with_fixed_costs};
use self::tree::Tree;
use crate::ascent::{Plan, ascend};
use crate::budget::Budget;
use crate::error::{Result, unless_interrupted};
use crate::meter::Meter;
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
pub(crate) fn fast(job: &Job<'_>, budget: Budget<'_>) -> Result<Option<f64>> {
    let Some(radii) = unless_interrupted(Radii::new(job, budget))? else { return Ok(None) };
    Ok(Some(with_fixed_costs(job.instance, shell::bound(job, &radii, budget)?.distance)))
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
    /// Scales the work that is done where there is no time limit. 1 is about a second at 1,000 clients.
    pub effort: f64,
}

/// The highest bound that the budget allows, or a fixed amount of work without a time limit. Never below `known`.
pub(crate) fn strong(job: &Job<'_>, goal: &Goal<'_>, budget: Budget<'_>) -> Result<Option<f64>> {
    let mut best = goal.known;
    if best < Some(goal.enough) {
        unless_interrupted(relax(job, goal, budget, &mut |distance| {
            let bound = Some(with_fixed_costs(job.instance, distance));
            if bound > best {
                best = bound;
                budget.report(|progress| progress.lower_bound = bound);
            }
            best >= Some(goal.enough)
        }))?;
    }
    Ok(best)
}

/// Passes each bound on the distance to `proven`, until that says it is enough.
fn relax(job: &Job<'_>, goal: &Goal<'_>, budget: Budget<'_>, proven: &mut dyn FnMut(f64) -> bool) -> Result<()> {
    let clients = job.instance.clients;
    let mut meter = Meter::anytime(budget, goal.effort * (3e7 * (clients as f64).sqrt() + 5e4 * clients as f64));
    let radii = Radii::new(job, budget)?;
    let shell = shell::bound(job, &radii, budget)?;
    if proven(shell.distance) || clients == 0 {
        return Ok(());
    }
    let sizes = q_routes::plan(job, meter.size(), &mut meter)?;
    let steps = (30 * clients).clamp(100, 3000);
    let mut reached = shell.distance;
    // Routes over a forbidden arc cost too much to aim at.
    let distance = goal.cost - goal.routes.len() as f64 * job.instance.fixed_cost;
    let target = if shell.distance > 0.0 { distance.min(4.0 * shell.distance) } else { distance.min(1e100) };
    let height = |client: u32| (radii.values[client as usize].min(shell.radius) - radii.slack).max(0.0);
    let plan = Plan { until: if sizes.is_some() { 0.1 } else { 1.0 }, steps };
    ascend(&mut Tree::new(job, height, target, &mut meter)?, plan, &mut meter, &mut |value| {
        reached = reached.max(value);
        proven(value)
    })?;
    match sizes {
        Some(sizes) if !proven(reached) => {
            ascend(&mut QRoutes::new(job, sizes, &mut meter)?, Plan { until: 1.0, steps }, &mut meter, proven)
        }
        _ => Ok(()),
    }
}

#[cfg(test)]
mod tests;
