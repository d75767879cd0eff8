//! Closed tours through a set of nodes.

mod adjacency;
mod candidates;
mod christofides;
mod double_tree;
mod greedy;
pub(crate) mod improve;
mod lin_kernighan;
mod local_search;
mod matching;
pub(crate) mod path;
mod quadrants;
mod radial;
mod two_level;

pub(crate) mod assignment;
pub(crate) mod held_karp;

use crate::budget::Budget;
use crate::error::{Arg, Error, ErrorKind, Result, unless_interrupted};
use crate::geometry::{Distances, Kernel, Survey, hilbert_order, with_kernel};
use crate::workspace::Buf;

/// How a tour is built.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum TourKind {
    /// Along a Hilbert curve: the fastest. It needs coordinates.
    Hilbert,
    /// Greedy edges, then local search: the shortest for its time.
    #[default]
    Greedy,
    /// Christofides' algorithm, with an exact matching: within 3/2 of the shortest.
    Christofides,
    /// A walk around the minimum spanning tree: within twice the shortest.
    DoubleTree,
    /// The net of rays behind the paper's Lemma 2.5. It needs coordinates.
    Radial,
}

/// Which tour to build.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Recipe {
    pub kind: TourKind,
    /// Keep improving until the tour is proven within `1 + epsilon` of the shortest, or the budget ends.
    pub epsilon: Option<f64>,
    pub seed: u64,
}

pub(crate) struct Tour<'w> {
    /// The survey's nodes, each once.
    pub order: Buf<'w, u32>,
    /// What was built: a faster kind than was asked for, if the budget ran out.
    pub kind: TourKind,
    /// The tour is known to be within this factor of the shortest.
    pub ratio: Option<f64>,
}

/// A tour through the survey's nodes. It comes back even if the budget has expired.
/// `centre` is the node, in the survey or not, from which a radial tour's rays start.
pub(crate) fn build<'w>(survey: &Survey<'w>, recipe: Recipe, centre: u32, budget: Budget<'_>) -> Result<Tour<'w>> {
    let mut tour = construct(survey, recipe.kind, centre, budget)?;
    if let Some(epsilon) = recipe.epsilon {
        let (bound, kicks) = (Some(held_karp::Effort::Ascent), Some(improve::usual_kicks(survey, budget)));
        let goal = improve::Goal { epsilon, short_enough: 0.0, bound, kicks, seed: recipe.seed, report: false };
        improve::improve(survey, &mut tour, goal, budget)?;
    }
    Ok(tour)
}

/// As [`build`], with no improvement beyond what belongs to the kind.
pub(crate) fn construct<'w>(survey: &Survey<'w>, kind: TourKind, centre: u32, budget: Budget<'_>) -> Result<Tour<'w>> {
    if survey.distances.points().is_none() && matches!(kind, TourKind::Hilbert | TourKind::Radial) {
        let name = Arg::Text(if kind == TourKind::Hilbert { "hilbert" } else { "radial" });
        let text = "the {} tour needs costs that come from coordinates; with a matrix, use the greedy tour";
        return Err(Error::new(ErrorKind::Unsupported, text, [name]));
    }
    let built = match kind {
        TourKind::Hilbert => fastest(survey),
        TourKind::Greedy => greedy(survey, budget),
        TourKind::Christofides => christofides::tour(survey, budget),
        TourKind::DoubleTree => double_tree::tour(survey, budget),
        TourKind::Radial => radial::tour(survey, centre, budget),
    };
    let mut tour = unless_interrupted(built)?.map_or_else(|| fastest(survey), Ok)?;
    orient(survey.distances, &mut tour.order);
    Ok(tour)
}

/// The tour that needs no budget.
fn fastest<'w>(survey: &Survey<'w>) -> Result<Tour<'w>> {
    let (nodes, workspace) = (survey.nodes(), survey.workspace);
    if let Some(points) = survey.distances.points() {
        return Ok(Tour { order: hilbert_order(points, nodes, workspace)?, kind: TourKind::Hilbert, ratio: None });
    }
    let mut order = workspace.copied(nodes)?;
    greedy::hasty(survey.distances, &mut order);
    Ok(Tour { order, kind: TourKind::Greedy, ratio: None })
}

fn greedy<'w>(survey: &Survey<'w>, budget: Budget<'_>) -> Result<Tour<'w>> {
    if survey.nodes().len() <= 3 {
        return Ok(Tour { order: survey.workspace.copied(survey.nodes())?, kind: TourKind::Greedy, ratio: None });
    }
    budget.check()?;
    let nodes = survey.sites(budget)?.nodes();
    let mut order = greedy::tour(survey, budget)?;
    unless_interrupted(local_search::polish(survey, &mut order, budget))?;
    order.iter_mut().for_each(|site| *site = nodes[*site as usize]);
    Ok(Tour { order, kind: TourKind::Greedy, ratio: None })
}

/// The length of a closed tour, in its direction.
pub(crate) fn length(distances: Distances<'_>, order: &[u32]) -> f64 {
    let &[first, .., last] = order else { return 0.0 };
    with_kernel!(distances, |kernel| {
        order.windows(2).fold(0.0, |sum, arc| sum + kernel.between(arc[0], arc[1])) + kernel.between(last, first)
    })
}

/// Turns a tour round if it is shorter that way.
fn orient(distances: Distances<'_>, order: &mut [u32]) {
    if !distances.is_symmetric() {
        let forward = length(distances, order);
        order.reverse();
        if length(distances, order) >= forward {
            order.reverse();
        }
    }
}

/// How many steps to take between two looks at the budget, given how many in the plane. Both are powers of two.
fn poll_period(distances: Distances<'_>, in_the_plane: usize) -> usize {
    let cost = distances.points().map_or(8, |points| points.dim.div_ceil(4).next_power_of_two());
    (in_the_plane / cost).max(1)
}

#[cfg(test)]
mod tests;
