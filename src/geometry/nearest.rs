//! Each client's nearest depot.

use super::distances::{Distances, Points, Rounding};
use super::kd_tree::{KdTree, LEAF_SIZE};
use super::sites::Sites;
use crate::budget::Budget;
use crate::error::{Result, unless_interrupted};
use crate::workspace::{Buf, Workspace};

/// How many coordinates or entries to read between two looks at the budget.
const BETWEEN_POLLS: usize = 1 << 17;

/// Up to this many depots, the work is too little to give up.
const FEW: usize = 2 * LEAF_SIZE;

/// Which way the arcs between a depot and a client are read.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Direction {
    FromDepot,
    ToDepot,
}

/// For each of the nodes `0..clients`, the cheapest of the nodes `depots`, and whether all of those are certain.
/// Once the budget expires, the remaining clients get a quick guess.
pub(crate) fn nearest_depots<'w>(
    distances: Distances<'_>,
    (clients, depots): (usize, &[u32]),
    direction: Direction,
    workspace: &'w Workspace,
    budget: Budget<'_>,
) -> Result<(Buf<'w, u32>, bool)> {
    let mut found = workspace.filled(clients, depots[0])?;
    let budget = if depots.len() <= FEW { Budget::UNLIMITED } else { budget };
    let Some(sites) = unless_interrupted(Sites::new(distances, depots, workspace, budget))? else {
        return Ok((found, false));
    };
    let dim = distances.points().map_or(8, |points| points.dim);
    let (mut work, mut is_exact) = (0, true);
    for (client, nearest) in (0..).zip(found.iter_mut()) {
        if is_exact && work >= BETWEEN_POLLS {
            (work, is_exact) = (0, !budget.expired());
        }
        // Even a guess takes long in many dimensions or in a matrix.
        if !is_exact && dim > 3 {
            break;
        }
        let (mut least, mut offers) = (f64::INFINITY, 0);
        let mut offer = |node: u32, key: f64| {
            (offers, work) = (offers + 1, work + dim);
            if key < least {
                (least, *nearest) = (key, node);
            }
            if is_exact || offers < 4 { least } else { 0.0 }
        };
        match (distances, sites.tree()) {
            (Distances::Points(points), Some(tree)) => {
                // Under the other norms, a cheaper depot is still within this squared Euclidean reach.
                let exact = Distances::Points(Points { rounding: Rounding::None, ..points });
                let reach = |cost: f64| cost * cost * (points.dim as f64 + 1e-6) + cost.min(1e-300);
                tree.search(KdTree::ROOT, points.at(client), f64::INFINITY, |site, squared| {
                    let node = sites.nodes()[site as usize];
                    if points.is_isotropic() {
                        offer(node, squared)
                    } else {
                        reach(offer(node, exact.between(node, client)))
                    }
                });
            }
            _ if direction == Direction::FromDepot => {
                depots.iter().for_each(|&node| _ = offer(node, distances.between(node, client)))
            }
            _ => depots.iter().for_each(|&node| _ = offer(node, distances.between(client, node))),
        }
    }
    Ok((found, is_exact))
}
