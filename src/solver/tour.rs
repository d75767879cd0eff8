//! A tour by itself, with its length and its bound.

use super::options::Options;
use super::results::TourSolution;
use crate::bounds::{BoundKind, checked_bound, checked_ratio};
use crate::budget::{Budget, Stop, certifies};
use crate::error::{Arg, Error, ErrorKind, Result};
use crate::geometry::Survey;
use crate::model::Instance;
use crate::tour::held_karp::Effort;
use crate::tour::improve::{Goal, improve, usual_kicks};
use crate::tour::{self, TourKind};
use crate::workspace::Workspace;

/// Fills in all of `out` but its time, and its stop if the budget cut a step short.
pub(super) fn run(
    instance: &Instance<'_>,
    options: &Options,
    workspace: &Workspace,
    budget: Budget<'_>,
    out: &mut TourSolution,
) -> Result<()> {
    refuse_route_options(options)?;
    let nodes = (instance.clients + instance.depots) as u32;
    let distances = instance.distances();
    let survey = Survey::new(distances, workspace.collect(0..nodes)?, Survey::WIDTH, workspace);
    // A radial tour's rays start at the first depot, or else at the first node.
    let centre = if instance.depots > 0 { instance.depot_node(0) } else { 0 };
    let mut tour = tour::construct(&survey, options.tour, centre, budget)?;

    let mut goal = goal(&survey, options, budget);
    let forbidden = distances.forbidden();
    if forbidden.is_finite() && goal.kicks.is_none() && tour::length(distances, &tour.order) >= forbidden {
        (goal.kicks, goal.short_enough) = (Some(usual_kicks(&survey, budget)), forbidden);
    }
    let standing = improve(&survey, &mut tour, goal, budget)?;
    let lower_bound = checked_bound(standing.bound, standing.length)?;
    if lower_bound.is_some_and(|bound| bound >= forbidden) {
        return Err(Error::new(ErrorKind::Infeasible, "every tour uses a forbidden arc", []));
    }
    if standing.length >= forbidden {
        return Err(Error::new(ErrorKind::NoneFound, "no tour that avoids the forbidden arcs was found", []));
    }

    out.order.assign(&tour.order)?;
    (out.length, out.lower_bound) = (standing.length, lower_bound);
    (out.tour, out.guarantee) = (tour.kind, checked_ratio(tour.ratio, standing.length));
    out.certified = certifies(out.length, out.lower_bound, goal.epsilon);
    let unproven = if options.iterations == Some(standing.kicks) { Stop::Iterations } else { Stop::Finished };
    out.stop = if out.certified { Stop::Proven } else { unproven };
    Ok(())
}

/// Any limit or epsilon asks for more than one pass. A construction chosen by name is kept unless told otherwise.
fn goal(survey: &Survey<'_>, options: &Options, budget: Budget<'_>) -> Goal {
    let ambitious = options.time_limit.is_some() || options.tour_epsilon.is_some() || options.epsilon > 0.0;
    let improving = options.tour_epsilon.is_some() || (ambitious && options.tour == TourKind::Greedy);
    Goal {
        epsilon: options.tour_epsilon.unwrap_or(options.epsilon),
        short_enough: 0.0,
        bound: match options.bound.unwrap_or(if ambitious { BoundKind::Strong } else { BoundKind::Fast }) {
            BoundKind::None => None,
            BoundKind::Fast => Some(Effort::OneTree),
            BoundKind::Strong => Some(Effort::Ascent),
        },
        kicks: options.iterations.or_else(|| improving.then(|| usual_kicks(survey, budget))),
        seed: options.seed,
        report: true,
    }
}

fn refuse_route_options(options: &Options) -> Result<()> {
    let refuse = |text, value| Err(Error::new(ErrorKind::Unsupported, text, [Arg::Count(value)]));
    if options.threads > 1 {
        return refuse("threads is {}; a tour by itself is found on one thread", options.threads);
    }
    if let Some(outer) = options.outer {
        return refuse("outer is {}; a tour by itself has no outer clients", outer);
    }
    if options.iterations.is_some() && options.tour != TourKind::Greedy && options.tour_epsilon.is_none() {
        let text = "iterations limits the kicks that improve a tour; set tour-epsilon too, or use the greedy tour";
        return Err(Error::new(ErrorKind::Unsupported, text, []));
    }
    Ok(())
}

#[cfg(test)]
mod tests;
