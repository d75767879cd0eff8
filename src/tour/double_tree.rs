//! A walk around the minimum spanning tree, within twice the shortest tour.

use super::adjacency::Adjacency;
use super::{Tour, TourKind};
use crate::budget::Budget;
use crate::error::Result;
use crate::geometry::Survey;
use crate::meter::Meter;
use crate::workspace::{Buf, Workspace};

pub(super) fn tour<'w>(survey: &Survey<'w>, budget: Budget<'_>) -> Result<Tour<'w>> {
    let (nodes, mut meter) = (survey.sites(budget)?.nodes(), Meter::capped(budget, u64::MAX));
    let tree = survey.spanning_tree(budget)?;
    let mut order = euler_order(nodes.len(), &tree, &tree, survey.workspace, &mut meter)?;
    order.iter_mut().for_each(|site| *site = nodes[*site as usize]);
    Ok(Tour { order, kind: TourKind::DoubleTree, ratio: survey.distances.is_metric().then_some(2.0) })
}

/// The vertices as an Euler circuit first meets them, over a spanning tree and the edges that make every degree even.
pub(super) fn euler_order<'w>(
    vertices: usize,
    tree: &[[u32; 2]],
    more: &[[u32; 2]],
    workspace: &'w Workspace,
    meter: &mut Meter<'_>,
) -> Result<Buf<'w, u32>> {
    let mut order = workspace.with_capacity(vertices)?;
    let edges = workspace.collect(tree.iter().chain(more).copied())?;
    let graph = Adjacency::new(vertices, &edges, |edge| [edge as u32; 2], workspace, meter)?;
    let mut untried = workspace.collect((0..vertices as u32).map(|vertex| graph.places(vertex).start))?;
    let (mut used, mut met) = (workspace.filled(edges.len(), false)?, workspace.filled(vertices, false)?);

    // Hierholzer's algorithm: vertices leave the trail in the order of a circuit.
    let mut trail = workspace.with_capacity(edges.len() + 1)?;
    trail.extend((vertices > 0).then_some(0));
    while let Some(&vertex) = trail.last() {
        meter.spend(20)?;
        let end = graph.places(vertex).end;
        if let Some(place) = (untried[vertex as usize]..end).find(|&place| !used[graph.entries[place] as usize]) {
            let edge = graph.entries[place] as usize;
            (used[edge], untried[vertex as usize]) = (true, place + 1);
            trail.push(edges[edge][0] ^ edges[edge][1] ^ vertex);
        } else {
            untried[vertex as usize] = end;
            trail.pop();
            order.extend((!std::mem::replace(&mut met[vertex as usize], true)).then_some(vertex));
        }
    }
    Ok(order)
}
