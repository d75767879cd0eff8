//! Finds violated capacity cuts among the clusters of a [`Hierarchy`].

use super::cuts::{Cut, Family, Totals, Traffic};
use super::graph::Graph;
use super::hierarchy::{Cluster, Hierarchy, NONE};
use crate::error::Result;
use crate::meter::Meter;
use crate::workspace::{Buf, Workspace};

/// A cut is added if the walks are short of this many entries.
const LEAST_VIOLATION: f64 = 0.05;

/// Of nested sets that differ in size by less than about this factor, only the most violated is added.
const SIZE_STEP: f64 = 1.5;

/// Drops the cuts whose duals have fallen to 0, and adds some that the mean flow violates.
/// `sites` and `greed` are for [`Hierarchy::new`].
pub(super) fn separate<'a>(
    cuts: &mut Family<'a>,
    graph: &Graph<'_>,
    sites: impl Iterator<Item = (Totals, Traffic)>,
    (largest, greed): ((f64, usize), f64),
    workspace: &'a Workspace,
    meter: &mut Meter<'_>,
) -> Result<()> {
    let len = cuts.of_site.len();
    let mut hierarchy = Hierarchy::new(sites, cuts, graph, (largest.0, greed), workspace, meter)?;
    for arc in graph.arcs.iter().filter(|arc| arc.mean_flow > 1e-3) {
        let cluster = hierarchy.around(arc.ends[0], arc.ends[1]);
        hierarchy.clusters[cluster as usize].traffic.inner_flow += f64::from(arc.mean_flow);
    }
    let clusters = &mut *hierarchy.clusters;
    // Each cluster's cut, or else the smallest cut around it.
    let mut numbers = choose(clusters, largest, workspace)?;
    let mut list = workspace.with_capacity(numbers.iter().filter(|&&number| number != NONE).count())?;
    for (cluster, number) in clusters.iter().zip(numbers.iter_mut()).filter(|(_, number)| **number != NONE) {
        *number = list.len() as u32;
        list.push(cuts.list.get(cluster.kept as usize).copied().unwrap_or_else(|| Cut::new(&cluster.totals, largest)));
    }
    for (index, cluster) in clusters.iter().enumerate().rev() {
        let around = numbers.get(cluster.parent as usize).copied().unwrap_or(numbers[index]);
        match numbers[index] {
            NONE => numbers[index] = around,
            number => list[number as usize].parent = around,
        }
    }
    cuts.list = list;
    cuts.of_site.copy_from_slice(&numbers[..len]);
    Ok(())
}

/// Sums the traffic upward, and marks each cluster that is to be a cut with something other than [`NONE`].
fn choose<'a>(clusters: &mut [Cluster], largest: (f64, usize), workspace: &'a Workspace) -> Result<Buf<'a, u32>> {
    let size_class = |cluster: &Cluster| (libm::log(cluster.totals.sites) / libm::log(SIZE_STEP)) as u32;
    let mut marks = workspace.collect(clusters.iter().map(|cluster| cluster.kept))?;
    // The most violated of the nested clusters of one size class, up to each.
    let mut best = workspace.filled(clusters.len(), (LEAST_VIOLATION, NONE))?;
    for index in 0..clusters.len() {
        let cluster = clusters[index];
        let Some(parent) = clusters.get_mut(cluster.parent as usize) else { continue };
        parent.traffic.add(&cluster.traffic);
        if cluster.totals.sites < 2.0 {
            continue;
        }
        let violation = cluster.traffic.violation(cluster.totals.weights(largest));
        if violation > best[index].0 {
            best[index] = (violation, index as u32);
        }
        if parent.parent != NONE && size_class(parent) == size_class(&cluster) {
            best[cluster.parent as usize] = best[index];
        } else if let Some(mark) = marks.get_mut(best[index].1 as usize) {
            *mark = 0;
        }
    }
    Ok(marks)
}
