//! The strong bound: which relaxations run, and for how long.

use super::features::holds;
use super::q_routes::{LoadPlan, Proven, Start, TimePlan};
use super::radial::{Radii, least_vehicles};
use super::relaxed::{Relaxed, depot_classes};
use super::shell;
use super::tree::Tree;
use crate::ascent::{Plan, ascend, secure};
use crate::budget::Budget;
use crate::error::{Result, unless_interrupted};
use crate::meter::Meter;
use crate::model::{Instance, Job, Routes};
use crate::workspace::{Buf, Workspace};

/// With less work than this for each client, an ascent on the tree gains nothing.
const LEAST_TREE_WORK: f64 = 5e4;

/// With less than this, it can't move the heights without doing more harm than good.
const LEAST_HEIGHT_WORK: f64 = 2e5;

/// Sizes that would need less than this share of the vehicles give a weaker bound than the tree.
const LEAST_FIDELITY: f64 = 0.85;

/// The work that a class for each depot needs, for each client, depot and stop of a route.
const DEPOT_WORK: f64 = 1.2e4;

/// The share of the work for walks that keep to the limit on duration, where that is what binds.
const TIME_SHARE: f64 = 0.5;

/// The work of the strong bound at an effort of 1.
pub(super) fn usual_work(clients: usize) -> f64 {
    2e7 * (clients.max(1) as f64).sqrt() + 2e5 * clients as f64
}

/// Less work than this allows no bound on routes of so many stops.
pub(super) fn least_work(clients: usize, stops: f64) -> f64 {
    1000.0 * clients as f64 * stops
}

/// Whether there are depots to tell apart, and this much work is enough for a class for each.
pub(super) fn affords_depots(job: &Job<'_>, stops: f64, work: f64) -> bool {
    let depots = depot_classes(job);
    depots > 1 && DEPOT_WORK * depots as f64 * job.instance.clients as f64 * stops <= work
}

/// What the strong bound starts from and aims at.
#[derive(Clone, Copy)]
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

impl Goal<'_> {
    pub(super) fn meter<'b>(&self, clients: usize, budget: Budget<'b>) -> Meter<'b> {
        Meter::anytime(budget, self.effort * usual_work(clients))
    }

    /// Runs `relax`, and keeps and reports the highest bound that it passes on. Never below `known`.
    pub(super) fn raise(
        &self,
        budget: Budget<'_>,
        relax: impl FnOnce(Proven<'_>) -> Result<()>,
    ) -> Result<Option<f64>> {
        let mut best = self.known;
        if best.is_some_and(|known| known >= self.enough || budget.expired()) {
            return Ok(best);
        }
        let outcome = relax(&mut |bound| {
            if Some(bound) > best {
                best = Some(bound);
                budget.report(|progress| progress.lower_bound = Some(bound.min(progress.cost.unwrap_or(bound))));
            }
            best >= Some(self.enough)
        });
        match unless_interrupted(outcome) {
            // A bound that is known will do, where a higher one does not fit.
            Err(error) if !(error.is_memory_limit() && best.is_some()) => Err(error),
            _ => Ok(best),
        }
    }

    /// The routes' arcs between clients, with each client's number from `number`, unless that is `u32::MAX`.
    pub(super) fn arcs<'w>(&self, number: impl Fn(u32) -> u32, workspace: &'w Workspace) -> Result<Buf<'w, [u32; 2]>> {
        let mut arcs = workspace.with_capacity(self.routes.order().len())?;
        let pairs = self.routes.iter().flat_map(|route| route.clients.windows(2));
        arcs.extend(pairs.map(|pair| [number(pair[0]), number(pair[1])]));
        arcs.retain(|arc| !arc.contains(&u32::MAX));
        Ok(arcs)
    }

    /// The mean number of clients on a route, or `otherwise` if there are no routes.
    pub(super) fn stops(&self, otherwise: f64) -> f64 {
        let routes = self.routes.iter().filter(|route| !route.clients.is_empty()).count();
        if routes == 0 { otherwise } else { self.routes.order().len() as f64 / routes as f64 }
    }
}

/// The highest bound that the budget allows, or a fixed amount of work without a time limit. Never below `known`.
pub(crate) fn strong(job: &Job<'_>, goal: &Goal<'_>, budget: Budget<'_>) -> Result<Option<f64>> {
    if !holds(job.instance) {
        return Ok(goal.known);
    }
    goal.raise(budget, |proven| relax(job, goal, budget, proven))
}

fn relax(job: &Job<'_>, goal: &Goal<'_>, budget: Budget<'_>, proven: Proven<'_>) -> Result<()> {
    let (instance, clients) = (job.instance, job.instance.clients);
    let (meter, vehicles) = (&mut goal.meter(clients, budget), least_vehicles(instance));
    let whole = instance.has_whole_costs();
    // Takes a bound that counts only so much of each route's fixed cost.
    let mut offer = |bound: f64, fixed_cost: f64| {
        let cost = bound + vehicles as f64 * (instance.fixed_cost - fixed_cost);
        let cost = if instance.fixed_cost == 0.0 { bound } else { secure(cost, cost, clients, false) };
        proven(if whole { libm::ceil(cost) } else { cost })
    };
    if (goal.known.is_none() && offer(shell::bound(job, &Radii::new(job, budget)?, budget)?.distance, 0.0))
        || clients == 0
    {
        return Ok(());
    }

    // A fixed cost far above the distances would leave them too few digits.
    let distance = goal.cost - goal.routes.len() as f64 * instance.fixed_cost;
    let fixed_cost = instance.fixed_cost.min(20.0 * distance / vehicles as f64).max(0.0);
    let stops = goal.stops(clients as f64 / vehicles as f64);
    let by_depot = affords_depots(job, stops, meter.size());
    let relaxed = (meter.size() >= least_work(clients, stops))
        .then(|| Relaxed::plain(job, fixed_cost, by_depot, budget))
        .transpose()?;
    let time_share = if is_limited_by_time(instance, distance, goal.routes.len()) { TIME_SHARE } else { 0.0 };
    let (mut by_time, mut by_load) = (None, None);
    if let Some(relaxed) = &relaxed {
        by_time = if time_share > 0.0 { TimePlan::new(relaxed, time_share * meter.size(), meter)? } else { None };
        let work = meter.size() * if by_time.is_some() { 1.0 - time_share } else { 1.0 };
        by_load = LoadPlan::new(relaxed, work, meter)?.filter(|plan| plan.fidelity() >= LEAST_FIDELITY);
    }

    // Walks gain more from cycles the longer they are, so the tree wins where routes are very few.
    let tree_share = match (&by_load, &by_time) {
        (None, None) => 1.0,
        _ if vehicles <= 3 => 0.4,
        _ => 0.0,
    };
    if by_tree(job, distance, tree_share, meter, &mut |bound| offer(bound, 0.0))? {
        return Ok(());
    }
    let Some(relaxed) = &relaxed else { return Ok(()) };
    let arcs = goal.arcs(|client| client, job.workspace)?;
    let (start, offer) = (Start { arcs: &arcs, stops }, &mut |bound| offer(bound, fixed_cost));
    let until = if by_time.is_some() { 1.0 - time_share * (1.0 - tree_share) } else { 1.0 };
    if !by_load.map_or(Ok(false), |plan| plan.ascend(relaxed, &start, until, meter, offer))? {
        by_time.map_or(Ok(false), |plan| plan.ascend(relaxed, &start, 1.0, meter, offer))?;
    }
    Ok(())
}

/// Whether so many routes of this total distance fill their shifts better than their vehicles.
fn is_limited_by_time(instance: &Instance<'_>, distance: f64, routes: usize) -> bool {
    let time = (distance / instance.speed + instance.service_times.iter().sum::<f64>()) / instance.duration_limit;
    let load = (0..instance.clients as u32).map(|client| instance.demand(client)).sum::<f64>() / instance.load_limit;
    instance.duration_limit.is_finite()
        && (instance.durations.is_some() || time > (1.1 * load).max(0.7 * routes as f64))
}

/// The Lagrangian tree bound, until the meter's progress is `share`. Returns whether a bound was enough.
fn by_tree(job: &Job<'_>, distance: f64, share: f64, meter: &mut Meter<'_>, proven: Proven<'_>) -> Result<bool> {
    let clients = job.instance.clients;
    let work = share * meter.size() / clients as f64;
    if work < LEAST_TREE_WORK {
        return Ok(false);
    }
    let radii = Radii::new(job, meter.budget())?;
    let shell = shell::bound(job, &radii, meter.budget())?;
    // Routes over a forbidden arc cost too much to aim at.
    let target = distance.min(if shell.distance > 0.0 { 4.0 * shell.distance } else { 1e100 });
    let height = |client: u32| (radii.values[client as usize].min(shell.radius) - radii.slack).max(0.0);
    let mut tree = Tree::new(job, height, work >= LEAST_HEIGHT_WORK, target, meter)?;
    ascend(&mut tree, Plan { until: share, steps: (30 * clients).min(2000) }, meter, proven)
}
