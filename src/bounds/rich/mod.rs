//! The bound of a rich problem, by way of a [`Relaxed`] one.

mod charges;
mod legs;
mod orders;
#[cfg(test)]
mod tests;
mod vehicles;

use self::legs::Measures;
use self::orders::Orders;
use super::checks::checked_bound;
use super::kind::BoundKind;
use super::q_routes::{LoadPlan, Proven, Start, TimePlan};
use super::relaxed::{Relaxed, is_straight};
use super::share::Share;
use super::strong::{Goal, least_work};
use crate::ascent::secure;
use crate::budget::Budget;
use crate::error::Result;
use crate::geometry::Survey;
use crate::meter::Meter;
use crate::model::rich::Rich;
use crate::model::{Feature, Routes, any_rule};
use crate::workspace::Workspace;

/// The most classes of vehicles that are told apart, and the work that each needs for a client and a stop of a route.
const MOST_CLASSES: usize = 16;
const CLASS_WORK: f64 = 4000.0;

/// The work of a step of the search.
const STEP_WORK: f64 = 6000.0;

/// The share of the work for walks that keep to the capacity, where others keep to the windows.
const LOAD_SHARE: f64 = 0.35;

/// What the relaxation does about a feature.
#[derive(PartialEq)]
enum Treatment {
    /// It is part of the relaxed problem, in full or in a weaker form.
    Modelled,
    /// It only rules routes out or adds to their cost, so the bound holds without it.
    Dropped,
    /// Routes may be quicker than their legs and stops add up to, so nothing may rest on time.
    VoidsTime,
}

fn treatment(feature: Feature) -> Treatment {
    use Feature::*;
    match feature {
        Demands | SeveralDepots | AnyEnd | OpenRoutes | Asymmetry | NonMetric | ForbiddenArcs | Fleet | FixedCost
        | MaxDuration | MaxStops | Locations | Windows | SeveralWindows | SoftWindows | ReleaseTimes
        | TypeServiceTimes | VehicleTypes | NoStart | Profiles | TravelTimeCost | DurationCost | ServiceTimeCost
        | Skills | Pins | LoadDimensions | Pickups | Shipments | Reloads | Prizes | Groups | AllowUnserved => {
            Treatment::Modelled
        }
        SetupTimes | MaxDistance | Backhauls | Breaks | MoveCost | Balance | any_rule!() => Treatment::Dropped,
        Underway | Traffic => Treatment::VoidsTime,
    }
}

/// The bound that follows a search of so many `steps`, whose best valid `routes` have this `cost`. It holds for any
/// valid routes; under `allow-unserved`, for any that serve what these do. `None` only if no bound is wanted.
pub(crate) fn rich(
    rich: &Rich<'_>,
    (routes, cost, steps): (&Routes<'_>, f64, u64),
    epsilon: f64,
    share: Share,
    workspace: &Workspace,
    budget: Budget<'_>,
) -> Result<Option<f64>> {
    if share.kind() == Some(BoundKind::None) {
        return Ok(None);
    }
    let (strong, effort) = share.strong(STEP_WORK * steps as f64, budget).unzip();
    let goal = Goal { routes, cost, known: None, enough: cost / (1.0 + epsilon), effort: effort.unwrap_or(0.0) };
    checked_bound(bound(rich, &goal, strong, workspace, budget)?, cost)
}

/// The quick bound takes about as long as finding neighbours. `strong` is the budget of the strong one, if that runs.
fn bound(
    rich: &Rich<'_>,
    goal: &Goal<'_>,
    strong: Option<Budget<'_>>,
    workspace: &Workspace,
    budget: Budget<'_>,
) -> Result<Option<f64>> {
    // A small problem is done at once, so it has a bound whatever the budget.
    let quick = if rich.clients * rich.fleet.classes.len() <= 2000 { Budget::UNLIMITED } else { budget };
    let goal = Goal { known: Some(0.0), ..*goal };
    let known = goal.raise(quick, |proven| relax(rich, &goal, false, workspace, quick, proven))?;
    let goal = Goal { known, ..goal };
    strong.map_or(Ok(known), |budget| goal.raise(budget, |proven| relax(rich, &goal, true, workspace, budget, proven)))
}

fn relax(
    rich: &Rich<'_>,
    goal: &Goal<'_>,
    strong: bool,
    workspace: &Workspace,
    budget: Budget<'_>,
    proven: Proven<'_>,
) -> Result<()> {
    let timed = rich.features.iter().all(|feature| treatment(feature) != Treatment::VoidsTime);
    let (meter, setup) = (&mut goal.meter(rich.clients, budget), &mut Meter::capped(budget, u64::MAX));
    let orders = Orders::new(rich, goal.routes, timed, workspace, setup)?;
    let (count, whole) = (orders.nodes.len(), legs::is_whole(rich));
    let constant = orders.constant + vehicles::unshared_fixed_cost(rich, &orders);
    let mut offer = |bound: f64| proven(secure(bound + constant, bound + constant, rich.clients, whole));
    if offer(0.0) || count == 0 {
        return Ok(());
    }

    let stops = goal.stops(count.min(10) as f64);
    if strong && meter.size() < least_work(count, stops) {
        return Ok(());
    }
    let affordable = if strong { meter.size() / (CLASS_WORK * count as f64 * stops) } else { 4.0 };
    let measures = Measures::new(rich, &orders.nodes, (timed, strong), goal.cost, workspace, setup)?;
    let most = (affordable as usize).clamp(1, MOST_CLASSES);
    let (classes, legs) = vehicles::classes(rich, &orders, &measures, most, workspace, setup)?;
    if classes.is_empty() {
        return Ok(());
    }
    let survey = Survey::new(measures.distances(), workspace.collect(0..count as u32)?, Survey::WIDTH, workspace);
    let relaxed = Relaxed {
        workspace,
        distances: survey.distances,
        sites: survey.sites(budget)?,
        neighbours: survey.neighbours(budget)?,
        times: measures.times(),
        legs_are_quickest: rich.travel.is_metric() && is_straight(survey.distances),
        clients: orders.clients,
        classes,
        legs,
        fleet: if rich.has(Feature::Reloads) { usize::MAX } else { rich.vehicles },
        groups: rich.orders.groups.len(),
    };
    if offer(charges::bound(&relaxed, measures.shortcut, setup)?) || !strong {
        return Ok(());
    }

    let arcs = goal.arcs(|client| orders.numbers[client as usize], workspace)?;
    let (start, work) = (Start { arcs: &arcs, stops }, meter.size() * (1.0 - meter.progress()));
    let by_time = TimePlan::new(&relaxed, (1.0 - LOAD_SHARE) * work, meter)?;
    let share = if by_time.is_some() { LOAD_SHARE } else { 1.0 };
    let by_load = LoadPlan::new(&relaxed, share * work, meter)?;
    let until = 1.0 - (1.0 - share) * (1.0 - meter.progress());
    if !by_load.map_or(Ok(false), |plan| plan.ascend(&relaxed, &start, until, meter, &mut offer))? {
        by_time.map_or(Ok(false), |plan| plan.ascend(&relaxed, &start, 1.0, meter, &mut offer))?;
    }
    Ok(())
}
