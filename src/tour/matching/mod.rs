//! An exact minimum-weight perfect matching of the complete graph.
//!
//! The blossom algorithm runs on a sparse graph. Its dual solution then prices every other pair, and the pairs that
//! break it join the graph. When none does, the dual proves the matching the cheapest of all.

mod blossoms;
mod pricing;
mod queue;
mod trees;

use super::adjacency::Adjacency;
use crate::error::Result;
use crate::geometry::{Distances, Fold, Survey};
use crate::meter::Meter;
use crate::sort::Sort;
use crate::workspace::{Buf, Workspace};
use blossoms::Blossoms;

/// Near neighbours in the first graph.
const WIDTH: usize = 10;

const NONE: u32 = u32::MAX;

/// Costs as whole multiples of 4, so that the duals are exact. The step is below 2^-52 of some perfect matching's
/// cost, and a power of two, so whole costs lose nothing.
#[derive(Clone, Copy)]
struct Weights<'a> {
    distances: Distances<'a>,
    scale: f64,
}

impl<'a> Weights<'a> {
    const BITS: i32 = 54;

    fn new(distances: Distances<'a>, some_matching: f64) -> Self {
        let exponent = (Self::BITS - libm::frexp(some_matching).1).min(f64::MAX_EXP - 1);
        Self { distances: distances.folded(Fold::Mean), scale: libm::scalbn(1.0, exponent) }
    }

    /// An edge that costs more than that whole matching is of no use, however much more.
    #[inline]
    fn of_cost(&self, cost: f64) -> i64 {
        4 * (cost * self.scale).min((2u64 << Self::BITS) as f64) as i64
    }

    #[inline]
    fn between(&self, a: u32, b: u32) -> i64 {
        self.of_cost(self.distances.between(a, b))
    }
}

/// The cheapest way to pair up an even number of nodes. It is quickest if they come in the order of a fair tour.
/// An asymmetric matrix is read as the mean of both ways.
pub(super) fn minimum<'w>(
    distances: Distances<'_>,
    nodes: &[u32],
    workspace: &'w Workspace,
    meter: &mut Meter<'_>,
) -> Result<Buf<'w, [u32; 2]>> {
    let in_turn = nodes.as_chunks::<2>().0;
    let cost: f64 = in_turn.iter().map(|&[a, b]| distances.folded(Fold::Mean).between(a, b)).sum();
    if cost == 0.0 || nodes.len() == 2 {
        return workspace.copied(in_turn);
    }
    let survey = Survey::new(distances, workspace.copied(nodes)?, WIDTH, workspace);
    let sites = survey.sites(meter.budget())?;
    let blossoms = solve(&survey, Weights::new(sites.distances(), cost), meter)?;
    let mut pairs = blossoms.into_pairs(workspace, meter)?;
    pairs.as_flattened_mut().iter_mut().for_each(|site| *site = sites.nodes()[*site as usize]);
    Ok(pairs)
}

/// The optimum over the survey's sites, with its dual solution.
fn solve<'w>(survey: &Survey<'w>, weights: Weights<'_>, meter: &mut Meter<'_>) -> Result<Blossoms<'w>> {
    let (sites, workspace) = (survey.sites(meter.budget())?, survey.workspace);
    let mut edges = first_edges(survey, meter)?;
    loop {
        let entries = |edge: usize| {
            let [a, b] = edges[edge];
            let weight = weights.between(a, b);
            [(b, weight), (a, weight)]
        };
        let graph = Adjacency::new(sites.len(), &edges, entries, workspace, meter)?;
        let blossoms = trees::match_all(&graph, workspace, meter)?;
        drop(graph);
        let known = edges.len();
        pricing::add_violated(sites, weights, &blossoms, &mut edges, workspace, meter)?;
        if edges.len() == known {
            return Ok(blossoms);
        }
    }
}

/// Near neighbours, and a path through the nodes in their order, so that a perfect matching exists.
fn first_edges<'w>(survey: &Survey<'w>, meter: &mut Meter<'_>) -> Result<Buf<'w, [u32; 2]>> {
    let (sites, neighbours) = (survey.sites(meter.budget())?, survey.neighbours(meter.budget())?);
    let mut edges = survey.workspace.with_capacity(sites.len() * (WIDTH + 1))?;
    let listed = |site: u32, other: u32| neighbours.of(site).contains(&other);
    for site in 0..sites.len() as u32 {
        meter.spend(10 * WIDTH)?;
        let others = neighbours.of(site).iter().filter(|&&other| site < other || !listed(other, site));
        edges.extend(others.map(|&other| [site, other]));
    }
    let site_of = places(sites.nodes(), survey.workspace)?;
    for pair in survey.nodes().windows(2) {
        meter.spend(200)?;
        let [a, b] = [site_of(pair[0]), site_of(pair[1])];
        edges.extend((!listed(a, b) && !listed(b, a)).then_some([a, b]));
    }
    Ok(edges)
}

/// Finds a node's place in `nodes`, which may be few of many.
pub(super) fn places<'w>(nodes: &[u32], workspace: &'w Workspace) -> Result<impl Fn(u32) -> u32 + use<'w>> {
    let mut sorted = workspace.collect(nodes.iter().zip(0u64..).map(|(&node, place)| u64::from(node) << 32 | place))?;
    sorted.order();
    Ok(move |node: u32| sorted[sorted.partition_point(|&entry| entry < u64::from(node) << 32)] as u32)
}

#[cfg(test)]
mod tests;
