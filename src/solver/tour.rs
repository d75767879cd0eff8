//! A tour by itself, with its length and its bound.

use super::options::Options;
use super::results::TourSolution;
use crate::budget::Budget;
use crate::error::Result;
use crate::geometry::Survey;
use crate::model::Instance;
use crate::tour;
use crate::workspace::Workspace;

/// Fills in all of `out` but its time, and its stop if the budget cut a step short.
pub(super) fn run(
    instance: &Instance<'_>,
    options: &Options,
    workspace: &Workspace,
    budget: Budget<'_>,
    out: &mut TourSolution,
) -> Result<()> {
    let nodes = (instance.clients + instance.depots) as u32;
    let distances = instance.distances();
    let survey = Survey::new(distances, workspace.collect(0..nodes)?, Survey::WIDTH, workspace);
    let tour = tour::build(&survey, options.recipe(), nodes.saturating_sub(1), budget)?;
    out.order.assign(&tour.order)?;
    let next = tour.order.iter().cycle().skip(1);
    out.length = tour.order.iter().zip(next).map(|(&a, &b)| distances.between(a, b)).sum();
    (out.tour, out.guarantee) = (tour.kind, tour.ratio);
    Ok(())
}
