//! Cuts a closed tour of clients into routes.
//!
//! A *cut* before a client sends one vehicle home and brings the next one out. Routes cost the tour's length plus
//! their cuts, so every method here only chooses places in one array.

mod guarantee;
mod limits;
mod rotation;
mod split;
mod tours;

pub(crate) use guarantee::worst_case_ratio;
pub(crate) use tours::DepotTours;

use crate::budget::Budget;
use crate::error::Result;
use crate::geometry::{Kernel, with_kernel};
use crate::model::{Job, RouteEnds, Routes};
use crate::workspace::Buf;
use split::Split;

/// With more routes than this, the place where the split starts hardly matters.
const FEW_ROUTES: usize = 500;

/// How a tour is cut.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Cutting {
    /// Algorithm 1 where only the count of clients limits a route, and the optimal split otherwise.
    Plain,
    /// The optimal split from several starts and in both directions, with each route entered at its best place.
    Thorough,
}

/// Appends routes from `depot` that visit the clients of `tour`.
pub(crate) fn partition(
    job: &Job<'_>,
    depot: u32,
    tour: &[u32],
    cutting: Cutting,
    routes: &mut Routes<'_>,
    budget: Budget<'_>,
) -> Result<()> {
    let instance = job.instance;
    if tour.is_empty() {
        return Ok(());
    }
    let distances = instance.distances();
    let any_block_will_do = instance.duration_limit.is_infinite() && distances.forbidden().is_infinite();
    if let Some(q) = instance.q().filter(|_| cutting == Cutting::Plain && any_block_will_do) {
        let start = rotation::best(&cuts(job, depot, tour)?.0, q, job.workspace)?;
        return rotation::blocks(tour, start, q).try_for_each(|block| push(job, depot, block, routes));
    }
    let mut best = best_split(job, depot, job.workspace.copied(tour)?, cutting, budget)?;
    if cutting == Cutting::Thorough && (instance.route_ends == RouteEnds::Open || !distances.is_symmetric()) {
        let other = best_split(job, depot, job.workspace.collect(tour.iter().rev().copied())?, cutting, budget)?;
        if other.rank() < best.rank() {
            best = other;
        }
    }
    // A cheaper route is also a quicker one, unless times have a matrix of their own.
    let may_turn =
        cutting == Cutting::Thorough && (instance.durations.is_none() || instance.duration_limit.is_infinite());
    for places in best.routes() {
        let clients = &best.order[places.clone()];
        let entry = if may_turn { best_entry(job, depot, clients, &best.cuts[places]) } else { 0 };
        push(job, depot, [&clients[entry..], &clients[..entry]], routes)?;
    }
    Ok(())
}

/// The optimal split from the best rotation, or from the cheapest cut where there are demands.
fn best_split<'w>(
    job: &Job<'w>,
    depot: u32,
    order: Buf<'w, u32>,
    cutting: Cutting,
    budget: Budget<'_>,
) -> Result<Split<'w>> {
    let (cuts, length) = cuts(job, depot, &order)?;
    let start = match job.instance.q() {
        Some(q) => rotation::best(&cuts, q, job.workspace)?,
        None => cheapest(&cuts),
    };
    let mut split = Split::new(order, cuts, length, job.workspace)?;
    split.solve(job, depot, start, budget)?;
    // Starting at a cut that is already in use can only gain, and frees the one that was forced.
    for _ in 0..if cutting == Cutting::Thorough { 2 } else { 0 } {
        let count = split.routes().len();
        let Some(middle) = split.routes().nth(count / 2).filter(|_| (2..=FEW_ROUTES).contains(&count)) else { break };
        split.solve(job, depot, middle.start, budget)?;
    }
    Ok(split)
}

/// What a cut before each client of the tour adds, and the tour's length.
fn cuts<'w>(job: &Job<'w>, depot: u32, tour: &[u32]) -> Result<(Buf<'w, f64>, f64)> {
    let mut cuts = job.workspace.filled(tour.len(), 0.0)?;
    let length = with_kernel!(job.instance.distances(), |kernel| price_cuts(kernel, job, depot, tour, &mut cuts));
    Ok((cuts, length))
}

fn price_cuts<K: Kernel>(kernel: K, job: &Job<'_>, depot: u32, tour: &[u32], cuts: &mut [f64]) -> f64 {
    const BATCH: usize = 128;
    let instance = job.instance;
    let home = kernel.point(instance.depot_node(depot));
    let mirrored = instance.route_ends == RouteEnds::Own && instance.distances().is_symmetric();
    let way_back = |client: u32, point: K::Point| {
        job.end_depot(depot, client).map_or(0.0, |end| kernel.distance(point, kernel.point(instance.depot_node(end))))
    };
    let last = tour[tour.len() - 1];
    let mut points = [kernel.point(last); BATCH + 1];
    let (mut back, mut length) = (way_back(last, points[0]), 0.0);
    for (clients, cuts) in tour.chunks(BATCH).zip(cuts.chunks_mut(BATCH)) {
        // Fetched apart from the arithmetic, so that the cache misses overlap.
        points[1..].iter_mut().zip(clients).for_each(|(point, &client)| *point = kernel.point(client));
        for ((cut, &client), pair) in cuts.iter_mut().zip(clients).zip(points.windows(2)) {
            let edge = if tour.len() > 1 { kernel.distance(pair[0], pair[1]) } else { 0.0 };
            let out = kernel.distance(home, pair[1]);
            *cut = back + out - edge + instance.fixed_cost;
            back = if mirrored { out } else { way_back(client, pair[1]) };
            length += edge;
        }
        points[0] = points[BATCH];
    }
    length
}

fn cheapest(cuts: &[f64]) -> usize {
    cuts.iter().enumerate().fold((0, f64::INFINITY), |best, (i, &cut)| if cut < best.1 { (i, cut) } else { best }).0
}

/// Closes a route's clients into a cycle, and finds where the depot is cheapest to put into it.
fn best_entry(job: &Job<'_>, depot: u32, clients: &[u32], cuts: &[f64]) -> usize {
    let &[first, .., last] = clients else { return 0 };
    let (instance, distances) = (job.instance, job.instance.distances());
    let back = job.end_depot(depot, last).map_or(0.0, |end| distances.between(last, instance.depot_node(end)));
    let present = back + distances.between(instance.depot_node(depot), first) - distances.between(last, first);
    let entry = 1 + cheapest(&cuts[1..]);
    if cuts[entry] < present + instance.fixed_cost { entry } else { 0 }
}

/// Appends the route whose clients are these two runs, of which the first is not empty.
fn push(job: &Job<'_>, depot: u32, [head, tail]: [&[u32]; 2], routes: &mut Routes<'_>) -> Result<()> {
    let last = *tail.last().unwrap_or(&head[head.len() - 1]);
    routes.push(depot, job.end_depot(depot, last), head.iter().chain(tail).copied())
}
