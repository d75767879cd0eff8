//! The strong bound: which relaxations run, and for how long.

use super::q_routes::{self, QRoutes};
use super::radial::{Radii, least_vehicles, with_fixed_costs};
use super::shell;
use super::tree::Tree;
use crate::ascent::{Plan, ascend};
use crate::budget::Budget;
use crate::error::{Result, unless_interrupted};
use crate::meter::Meter;
use crate::model::{Job, Routes};

/// With less work than this for each client, an ascent on the tree gains nothing.
const LEAST_TREE_WORK: f64 = 5e4;

/// With less than this, it can't move the heights without doing more harm than good.
const LEAST_HEIGHT_WORK: f64 = 2e5;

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
    if best.is_some_and(|known| known >= goal.enough || budget.expired()) {
        return Ok(best);
    }
    unless_interrupted(relax(job, goal, budget, &mut |distance| {
        let bound = Some(with_fixed_costs(job.instance, distance));
        if bound > best {
            best = bound;
            budget.report(|progress| progress.lower_bound = bound);
        }
        best >= Some(goal.enough)
    }))?;
    Ok(best)
}

/// Passes each bound on the distance to `proven`, until that says it is enough.
fn relax(job: &Job<'_>, goal: &Goal<'_>, budget: Budget<'_>, proven: &mut dyn FnMut(f64) -> bool) -> Result<()> {
    let clients = job.instance.clients;
    let work = 2e7 * (clients as f64).sqrt() + 2e5 * clients as f64;
    let mut meter = Meter::anytime(budget, goal.effort * work);
    let radii = Radii::new(job, budget)?;
    let shell = shell::bound(job, &radii, budget)?;
    if proven(shell.distance) || clients == 0 {
        return Ok(());
    }
    let sizes = q_routes::plan(job, meter.size() * (1.0 - meter.progress()), &mut meter)?;

    // Walks gain more from short cycles the longer they are, so the tree wins where routes are few and long.
    let share = match sizes {
        None => 1.0,
        Some(_) if least_vehicles(job.instance).pow(2) < clients / 2 => 0.4,
        Some(_) => 0.1,
    };
    let tree_work = share * meter.size() / clients as f64;
    if tree_work >= LEAST_TREE_WORK {
        // Routes over a forbidden arc cost too much to aim at.
        let distance = goal.cost - goal.routes.len() as f64 * job.instance.fixed_cost;
        let target = distance.min(if shell.distance > 0.0 { 4.0 * shell.distance } else { 1e100 });
        let height = |client: u32| (radii.values[client as usize].min(shell.radius) - radii.slack).max(0.0);
        let mut tree = Tree::new(job, height, tree_work >= LEAST_HEIGHT_WORK, target, &mut meter)?;
        if ascend(&mut tree, Plan { until: share, steps: (30 * clients).min(2000) }, &mut meter, proven)? {
            return Ok(());
        }
    }
    if let Some(sizes) = sizes {
        let plan = Plan { until: 1.0, steps: (30 * clients).min(500) };
        ascend(&mut QRoutes::new(job, sizes, &mut meter)?, plan, &mut meter, proven)?;
    }
    Ok(())
}
