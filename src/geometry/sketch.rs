//! A sparse graph that stands in for the complete one while the weights keep changing.

use super::distances::{Distances, Fold};
use super::neighbours::Neighbours;
use super::spanning_tree::{self, Tilt, find, surcharge};
use super::survey::Survey;
use crate::error::Result;
use crate::meter::Meter;
use crate::sort::Sort;
use crate::workspace::Buf;

/// How many of each site's neighbours it starts with.
const WIDTH: usize = 5;

/// Edges handled between two looks at the meter.
const BATCH: usize = 1 << 14;

#[derive(Clone, Copy)]
pub(crate) struct Edge {
    pub ends: [u32; 2],
    pub cost: f64,
}

impl Edge {
    #[inline(always)]
    pub fn weight(&self, tilts: &[Tilt]) -> f64 {
        self.cost + surcharge(tilts[self.ends[0] as usize], tilts[self.ends[1] as usize])
    }
}

/// Its nodes are a survey's sites and, after them, an optional root that is joined to each.
pub(crate) struct Sketch<'a, 'w> {
    survey: &'a Survey<'w>,
    distances: Distances<'a>,
    neighbours: &'a Neighbours<'a>,
    nodes: usize,
    edges: Buf<'a, Edge>,
    /// The edges that came from exact trees, in order.
    learned: Buf<'a, [u32; 2]>,
    /// The last tree, as places in `edges`.
    tree: Buf<'a, u32>,
}

impl<'a, 'w> Sketch<'a, 'w> {
    /// `root_costs` is by site, or empty for no root.
    pub fn new(survey: &'a Survey<'w>, root_costs: &[f64], meter: &mut Meter<'_>) -> Result<Self> {
        let (sites, neighbours) = (survey.sites(meter.budget())?, survey.neighbours(meter.budget())?);
        let (len, workspace) = (sites.len() as u32, survey.workspace);
        let nodes = sites.len() + usize::from(!root_costs.is_empty());
        let mut sketch = Self {
            survey,
            distances: sites.distances().folded(Fold::Min),
            neighbours,
            nodes,
            edges: workspace.with_capacity((WIDTH + 1) * nodes)?,
            learned: workspace.with_capacity(0)?,
            tree: workspace.with_capacity(nodes)?,
        };
        sketch.edges.extend((0..len).zip(root_costs).map(|(site, &cost)| Edge { ends: [site, len], cost }));
        for site in 0..len {
            meter.spend(WIDTH * (10 + sketch.distances.points().map_or(0, |points| points.dim)))?;
            for &other in neighbours.of(site).iter().take(WIDTH) {
                if site < other || !sketch.lists(other, site) {
                    sketch.edges.push(Edge { ends: [site, other], cost: sketch.distances.between(site, other) });
                }
            }
        }
        Ok(sketch)
    }

    fn lists(&self, site: u32, other: u32) -> bool {
        self.neighbours.of(site).iter().take(WIDTH).any(|&listed| listed == other)
    }

    /// The costs between sites.
    pub fn distances(&self) -> Distances<'a> {
        self.distances
    }

    pub fn edges(&self) -> &[Edge] {
        &self.edges
    }

    /// The tree that [`Self::span`] found last, as places in [`Self::edges`].
    pub fn tree(&self) -> &[u32] {
        &self.tree
    }

    /// Takes in the complete graph's tree, so that for these tilts [`Self::span`] is exact.
    /// A tree through the root needs no other edges between sites.
    pub fn learn(&mut self, tilts: &[Tilt], meter: &mut Meter<'_>) -> Result<()> {
        let known = self.learned.len();
        for &[a, b] in spanning_tree::minimum(self.survey, tilts, meter)?.iter() {
            meter.spend(30)?;
            let ends = [a.min(b), a.max(b)];
            if !self.lists(a, b) && !self.lists(b, a) && self.learned[..known].binary_search(&ends).is_err() {
                self.learned.try_push(ends)?;
                self.edges.try_push(Edge { ends, cost: self.distances.between(a, b) })?;
            }
        }
        self.learned.order();
        Ok(())
    }

    /// Finds the minimum spanning tree by Borůvka's rounds. Returns its weight, less what ordering the edges by
    /// shortened weights may have added. [`Self::learn`] must have connected the graph.
    pub fn span(&mut self, tilts: &[Tilt], meter: &mut Meter<'_>) -> Result<f64> {
        let workspace = self.survey.workspace;
        // An edge's place takes the low bits of its weight, so that one comparison of integers does it all.
        let places = self.edges.len().next_power_of_two() as u64 - 1;
        let mut live = workspace.with_capacity(self.edges.len())?;
        let mut exits = workspace.filled(self.nodes, u64::MAX)?;
        for batch in self.edges.chunks(BATCH) {
            meter.spend(4 * batch.len())?;
            let first = live.len() as u64;
            live.extend(batch.iter().zip(first..).map(|(edge, place)| {
                let bits = edge.weight(tilts).to_bits();
                let rank = (bits ^ (((bits as i64 >> 63) as u64) | 1 << 63)) & !places | place;
                edge.ends.iter().for_each(|&end| exits[end as usize] = exits[end as usize].min(rank));
                (rank, edge.ends)
            }));
        }
        let mut parents = workspace.collect(0..self.nodes as u32)?;
        let mut roots = workspace.copied(&parents)?;
        self.tree.clear();
        while roots.len() > 1 {
            for batch in roots.chunks(BATCH) {
                meter.spend(15 * batch.len())?;
                for &root in batch {
                    let place = std::mem::replace(&mut exits[root as usize], u64::MAX) & places;
                    let [a, b] = self.edges[place as usize].ends.map(|end| find(&mut parents, end));
                    if a != b {
                        parents[a.max(b) as usize] = a.min(b);
                        self.tree.push(place as u32);
                    }
                }
            }
            // Parents come before their children, so one pass in order points each at its root.
            roots.retain(|&root| {
                parents[root as usize] = parents[parents[root as usize] as usize];
                parents[root as usize] == root
            });
            let mut kept = 0;
            for start in (0..live.len()).step_by(BATCH) {
                let end = (start + BATCH).min(live.len());
                meter.spend(3 * (end - start))?;
                for slot in start..end {
                    let (rank, ends) = (live[slot].0, live[slot].1.map(|end| parents[end as usize]));
                    let crosses = ends[0] != ends[1];
                    let offered = rank | u64::from(crosses).wrapping_sub(1);
                    ends.iter().for_each(|&end| exits[end as usize] = exits[end as usize].min(offered));
                    live[kept] = (rank, ends);
                    kept += usize::from(crosses);
                }
            }
            live.truncate(kept);
        }
        let shortening = 2.0 * (places + 1) as f64 * f64::EPSILON;
        let weights = self.tree.iter().map(|&place| self.edges[place as usize].weight(tilts));
        Ok(weights.map(|weight| weight - shortening * weight.abs()).sum())
    }
}
