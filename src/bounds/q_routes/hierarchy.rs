//! Clusters the sites by the flow between them. Each cluster may become a cut.

use super::cuts::{Family, Totals, Traffic};
use super::graph::Graph;
use crate::error::Result;
use crate::meter::Meter;
use crate::workspace::{Buf, Workspace};

pub(super) const NONE: u32 = u32::MAX;

/// In each round, the clusters that are each other's best partner are united. Less flow than this is left out.
const ROUNDS: usize = 60;
const LEAST_FLOW: f32 = 0.02;

/// A site, or the union of two earlier clusters.
#[derive(Clone, Copy)]
pub(super) struct Cluster {
    pub totals: Totals,
    pub traffic: Traffic,
    pub parent: u32,
    /// The old cut that it equals.
    pub kept: u32,
}

/// Union-find by size and without shortcuts, so that it can tell where two sites were first joined.
pub(super) struct Hierarchy<'a> {
    pub clusters: Buf<'a, Cluster>,
    /// For each site: the site above it, and the cluster that this link made. A top site names its present cluster.
    links: Buf<'a, (u32, u32)>,
}

impl<'a> Hierarchy<'a> {
    /// Unites all the sites, two clusters at a time, so that each cut in use is a cluster. `sites` gives each site's
    /// totals and mean traffic. `greed` from 0 to 1 is how much a merge favours clusters that few walks enter.
    pub fn new(
        sites: impl Iterator<Item = (Totals, Traffic)>,
        cuts: &Family<'_>,
        graph: &Graph<'_>,
        (capacity, greed): (f64, f64),
        workspace: &'a Workspace,
        meter: &mut Meter<'_>,
    ) -> Result<Self> {
        let (len, last) = (cuts.of_site.len(), cuts.list.len() - 1);
        let mut clusters = workspace.with_capacity(2 * len)?;
        clusters.extend(sites.map(|(totals, traffic)| Cluster { totals, traffic, parent: NONE, kept: NONE }));
        let mut hierarchy = Self { clusters, links: workspace.collect((0..len as u32).map(|site| (NONE, site)))? };
        // For each cut: itself if it is in use, or else the next around it that is.
        let mut kept = workspace.collect(0..=last as u32)?;
        for (index, cut) in cuts.list[..last].iter().enumerate().rev().filter(|(_, cut)| cut.dual == 0.0) {
            kept[index] = kept[cut.parent as usize];
        }
        // How many clusters each cut in use is still in.
        let mut pieces = workspace.filled(last + 1, 0)?;
        cuts.of_site.iter().for_each(|&cut| pieces[kept[cut as usize] as usize] += 1);
        let outer = |cut: u32| kept[cuts.list[cut as usize].parent as usize];
        (0..last as u32).filter(|&cut| kept[cut as usize] == cut).for_each(|cut| pieces[outer(cut) as usize] += 1);

        // For each top site: the cut that its cluster is a piece of, and the entries beyond what its load needs.
        let mut tops = workspace.collect(cuts.of_site.iter().zip(hierarchy.clusters.iter()).map(|(&cut, site)| {
            (kept[cut as usize], site.traffic.visits - site.traffic.load / capacity.max(1e-100))
        }))?;
        let flowing = graph.arcs.iter().filter(|arc| arc.mean_flow > LEAST_FLOW);
        let mut edges = workspace.collect(flowing.map(|arc| (arc.ends, arc.mean_flow)))?;
        let mut best = workspace.filled(len, (f64::MIN, 0))?;
        for _ in 0..ROUNDS {
            meter.spend(30 * edges.len())?;
            hierarchy.contract(&mut edges);
            edges.iter().flat_map(|edge| edge.0).for_each(|top| best[top as usize].0 = f64::MIN);
            for (place, &(ends, flow)) in edges.iter().enumerate() {
                let [a, b] = ends.map(|top| tops[top as usize]);
                let merit = f64::from(flow) - greed * (a.1 + b.1);
                for end in ends.into_iter().filter(|_| a.0 == b.0) {
                    best[end as usize] = if merit > best[end as usize].0 { (merit, place) } else { best[end as usize] };
                }
            }
            let before = hierarchy.clusters.len();
            for (place, &([a, b], flow)) in edges.iter().enumerate() {
                if [a, b].iter().all(|&end| best[end as usize].0 > f64::MIN && best[end as usize].1 == place) {
                    let (mut cut, spare) =
                        (tops[a as usize].0, tops[a as usize].1 + tops[b as usize].1 - f64::from(flow));
                    let union = hierarchy.unite(a, b);
                    pieces[cut as usize] -= 1;
                    if pieces[cut as usize] == 1 {
                        (hierarchy.clusters[union as usize].kept, cut) = (cut, outer(cut));
                    }
                    tops[hierarchy.top(a)] = (cut, spare);
                }
            }
            if hierarchy.clusters.len() == before {
                break;
            }
        }

        // What is left is joined to one member of its cut, the inner cuts first.
        let left = (0..len).filter(|&site| hierarchy.links[site].0 == NONE);
        let mut left = workspace.collect(left.map(|site| (tops[site].0, site as u32)))?;
        left.sort_unstable_by(|a, b| b.cmp(a));
        let mut members = workspace.filled(last + 1, NONE)?;
        for cut in (0..=last as u32).filter(|&cut| kept[cut as usize] == cut) {
            while let Some(&(_, site)) = left.last().filter(|piece| piece.0 == cut) {
                hierarchy.attach(&mut members[cut as usize], site);
                left.pop();
            }
            if members[cut as usize] != NONE {
                let top = hierarchy.top(members[cut as usize]);
                hierarchy.clusters[hierarchy.links[top].1 as usize].kept = cut;
                hierarchy.attach(&mut members[outer(cut) as usize], top as u32);
            }
        }
        Ok(hierarchy)
    }

    fn attach(&mut self, member: &mut u32, site: u32) {
        *member = if *member == NONE { site } else { *member };
        self.unite(*member, site);
    }

    /// Makes the edges join top sites, and sums those that join the same two.
    fn contract(&self, edges: &mut Buf<'_, ([u32; 2], f32)>) {
        for edge in edges.iter_mut() {
            let [a, b] = edge.0.map(|end| self.top(end) as u32);
            edge.0 = [a.min(b), a.max(b)];
        }
        edges.sort_unstable_by_key(|edge| u64::from(edge.0[0]) << 32 | u64::from(edge.0[1]));
        let mut len = 0;
        for place in 0..edges.len() {
            let edge = edges[place];
            if len > 0 && edges[len - 1].0 == edge.0 {
                edges[len - 1].1 += edge.1;
            } else if edge.0[0] != edge.0[1] {
                (edges[len], len) = (edge, len + 1);
            }
        }
        edges.truncate(len);
    }

    fn top(&self, mut site: u32) -> usize {
        while self.links[site as usize].0 != NONE {
            site = self.links[site as usize].0;
        }
        site as usize
    }

    /// Returns the cluster that now holds both sites.
    fn unite(&mut self, a: u32, b: u32) -> u32 {
        let mut tops = [self.top(a), self.top(b)];
        if tops[0] != tops[1] {
            let (parts, union) = (tops.map(|top| self.links[top].1 as usize), self.clusters.len() as u32);
            let mut totals = self.clusters[parts[0]].totals;
            totals.add(&self.clusters[parts[1]].totals);
            if 2.0 * self.clusters[parts[0]].totals.sites < totals.sites {
                tops.reverse();
            }
            parts.iter().for_each(|&part| self.clusters[part].parent = union);
            self.clusters.push(Cluster { totals, traffic: Traffic::default(), parent: NONE, kept: NONE });
            (self.links[tops[0]].1, self.links[tops[1]]) = (union, (tops[0] as u32, union));
        }
        self.links[tops[0]].1
    }

    /// The smallest cluster with both sites, once all are united.
    pub fn around(&self, mut a: u32, mut b: u32) -> u32 {
        let age = |site: u32| if self.links[site as usize].0 == NONE { NONE } else { self.links[site as usize].1 };
        let mut cluster = a;
        while a != b {
            let older = if age(a) < age(b) { &mut a } else { &mut b };
            (*older, cluster) = self.links[*older as usize];
        }
        cluster
    }
}
