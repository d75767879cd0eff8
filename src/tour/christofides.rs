//! Christofides' tour: the minimum spanning tree and a cheapest matching of its odd vertices, within 3/2 of the shortest.

use super::double_tree::euler_order;
use super::{Tour, TourKind, matching};
use crate::budget::Budget;
use crate::error::Result;
use crate::geometry::Survey;
use crate::meter::Meter;

pub(super) fn tour<'w>(survey: &Survey<'w>, budget: Budget<'_>) -> Result<Tour<'w>> {
    let (sites, workspace) = (survey.sites(budget)?, survey.workspace);
    let mut meter = Meter::capped(budget, u64::MAX);
    let tree = survey.spanning_tree(budget)?;
    let mut is_odd = workspace.filled(sites.len(), false)?;
    tree.as_flattened().iter().for_each(|&site| is_odd[site as usize] ^= true);
    // In the order of a walk around the tree, pairing them in turn is a fair start for the matching.
    let mut odd = euler_order(sites.len(), &tree, &tree, workspace, &mut meter)?;
    odd.retain(|&site| is_odd[site as usize]);
    odd.iter_mut().for_each(|site| *site = sites.nodes()[*site as usize]);
    let mut pairs = matching::minimum(survey.distances, &odd, workspace, &mut meter)?;

    let site_of = matching::places(sites.nodes(), workspace)?;
    pairs.as_flattened_mut().iter_mut().for_each(|node| *node = site_of(*node));
    let mut order = euler_order(sites.len(), &tree, &pairs, workspace, &mut meter)?;
    order.iter_mut().for_each(|site| *site = sites.nodes()[*site as usize]);
    Ok(Tour { order, kind: TourKind::Christofides, ratio: survey.distances.is_metric().then_some(1.5) })
}
