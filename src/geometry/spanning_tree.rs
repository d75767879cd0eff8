//! Exact minimum spanning trees of the complete graph: Borůvka's rounds on the k-d tree, or Prim's for a matrix.

use super::distances::Fold;
use super::neighbours::Neighbours;
use super::ruler::{Query, Ruler};
use super::sites::Sites;
use super::survey::Survey;
use crate::error::Result;
use crate::meter::Meter;
use crate::workspace::{Buf, Workspace};

const NONE: u32 = u32::MAX;

/// A site lies deep in a cluster if its component's exit weighs this many times the key to its last neighbour.
const DEEP: f64 = 16.0;

/// More than the relative error of a distance, in any dimension.
const ERROR: f64 = 1e-12;

/// A site's part in the weight of its edges: π + φ and π − φ. An edge weighs its cost + π_i + π_j − |φ_i − φ_j|.
pub(crate) type Tilt = [f64; 2];

/// What two tilts add to an edge's cost.
#[inline(always)]
pub(crate) fn surcharge(a: Tilt, b: Tilt) -> f64 {
    let (up, down) = (a[0] + b[1], a[1] + b[0]);
    if up < down { up } else { down }
}

/// The root of a node's set, halving the path to it.
#[inline]
pub(crate) fn find(parents: &mut [u32], mut node: u32) -> u32 {
    while parents[node as usize] != node {
        parents[node as usize] = parents[parents[node as usize] as usize];
        node = parents[node as usize];
    }
    node
}

/// The edges of a minimum spanning tree, as pairs of sites. `tilts` is by site, or empty for the plain costs.
/// An asymmetric matrix is read in its cheaper direction.
pub(crate) fn minimum<'w>(survey: &Survey<'w>, tilts: &[Tilt], meter: &mut Meter<'_>) -> Result<Buf<'w, [u32; 2]>> {
    let (sites, workspace) = (survey.sites(meter.budget())?, survey.workspace);
    let mut edges = workspace.with_capacity(sites.len().saturating_sub(1))?;
    match Ruler::of(sites) {
        _ if sites.len() < 2 => {}
        Some(ruler) => {
            let neighbours = survey.neighbours(meter.budget())?;
            Forest::new(ruler, neighbours, tilts, sites.len(), workspace)?.grow(&mut edges, workspace, meter)?;
        }
        None => prim(sites, tilts, &mut edges, workspace, meter)?,
    }
    Ok(edges)
}

fn prim(
    sites: &Sites<'_>,
    tilts: &[Tilt],
    edges: &mut Buf<'_, [u32; 2]>,
    workspace: &Workspace,
    meter: &mut Meter<'_>,
) -> Result<()> {
    let distances = sites.distances().folded(Fold::Min);
    let tilt = |site: u32| tilts.get(site as usize).copied().unwrap_or_default();
    let mut outside = workspace.collect((1..sites.len() as u32).map(|site| (f64::INFINITY, [0, site])))?;
    let mut newest = 0;
    while !outside.is_empty() {
        meter.spend(5 * outside.len())?;
        let mut lightest = (f64::INFINITY, 0);
        for (slot, (weight, edge)) in outside.iter_mut().enumerate() {
            let offered = distances.between(newest, edge[1]) + surcharge(tilt(newest), tilt(edge[1]));
            if offered < *weight {
                (*weight, edge[0]) = (offered, newest);
            }
            if *weight < lightest.0 {
                lightest = (*weight, slot);
            }
        }
        let edge = outside[lightest.1].1;
        // Keeping the order keeps the reads of a row in order.
        outside.copy_within(lightest.1 + 1.., lightest.1);
        outside.pop();
        edges.push(edge);
        newest = edge[1];
    }
    Ok(())
}

/// The edges' weights. With no tilts, keys stand in for them.
struct Weights<'a> {
    ruler: Ruler<'a>,
    tilts: &'a [Tilt],
    /// Each cell's lowest tilts.
    lowest: Buf<'a, Tilt>,
}

impl Weights<'_> {
    #[inline(always)]
    fn between(&self, a: u32, b: u32) -> f64 {
        let key = self.ruler.key(a, b);
        if self.tilts.is_empty() {
            return key;
        }
        self.ruler.cost(key) + surcharge(self.tilts[a as usize], self.tilts[b as usize])
    }

    #[inline(always)]
    fn to_cell(&self, site: u32, cell: usize) -> f64 {
        let key = self.ruler.key_to_cell(site, cell);
        if self.tilts.is_empty() {
            return key;
        }
        self.ruler.cost(key) + surcharge(self.tilts[site as usize], self.lowest[cell])
    }
}

/// The lightest edge known to leave a component.
#[derive(Clone, Copy)]
struct Exit {
    weight: f64,
    edge: [u32; 2],
}

/// A ball around a site that holds no site of another component.
#[derive(Clone, Copy)]
struct Clearing {
    centre: u32,
    radius: f64,
}

impl Clearing {
    /// By the triangle inequality, no other component has a lower key to this site of the centre's.
    fn floor(self, ruler: Ruler<'_>, site: u32) -> f64 {
        let left = self.radius * (1.0 - ERROR) - ruler.key(self.centre, site).sqrt() * (1.0 + ERROR);
        if left > 0.0 { left * left } else { 0.0 }
    }
}

struct Forest<'a> {
    weights: Weights<'a>,
    neighbours: &'a Neighbours<'a>,
    /// Whether the first site of a list in another component is the nearest such site of all.
    ordered: bool,
    /// Each site's component. They are numbered from 0 in every round.
    labels: Buf<'a, u32>,
    /// Each cell's component, where all its sites share one.
    cell_labels: Buf<'a, u32>,
    /// For each site, no edge to another component weighs less.
    floors: Buf<'a, f64>,
    /// For each site, the other end of an edge that weighs just its floor, where one is known.
    partners: Buf<'a, u32>,
}

impl<'a> Forest<'a> {
    fn new(
        ruler: Ruler<'a>,
        neighbours: &'a Neighbours<'a>,
        tilts: &'a [Tilt],
        len: usize,
        workspace: &'a Workspace,
    ) -> Result<Self> {
        let cells = ruler.tree.leaves().end;
        let mut lowest = workspace.filled(if tilts.is_empty() { 0 } else { cells }, [0.0; 2])?;
        if !tilts.is_empty() {
            ruler.summarise(&mut lowest, |site| tilts[site], |a, b| [a[0].min(b[0]), a[1].min(b[1])]);
        }
        Ok(Self {
            weights: Weights { ruler, tilts, lowest },
            neighbours,
            ordered: tilts.is_empty() && ruler.is_isotropic() && neighbours.is_exact() && neighbours.width() > 0,
            labels: workspace.collect(0..len as u32)?,
            cell_labels: workspace.filled(cells, NONE)?,
            floors: workspace.filled(len, if tilts.is_empty() { 0.0 } else { f64::NEG_INFINITY })?,
            // A site is in its own component, so the first round reads every list.
            partners: workspace.collect(0..len as u32)?,
        })
    }

    /// In each round every component but the largest takes its lightest edge. Where those close a cycle they weigh
    /// the same, so any of them may be left out.
    fn grow(&mut self, edges: &mut Buf<'_, [u32; 2]>, workspace: &Workspace, meter: &mut Meter<'_>) -> Result<()> {
        let (mut components, mut largest) = (self.labels.len(), NONE);
        while components > 1 {
            let mut exits = workspace.filled(components, Exit { weight: f64::INFINITY, edge: [0; 2] })?;
            self.offer_known(&mut exits, meter)?;
            self.offer_searched(&mut exits, largest, meter)?;
            let mut parents = workspace.collect(0..components as u32)?;
            for (_, exit) in exits.iter().enumerate().filter(|&(label, _)| label as u32 != largest) {
                meter.spend(10)?;
                let [a, b] = exit.edge.map(|site| find(&mut parents, self.labels[site as usize]));
                if a != b {
                    parents[a.max(b) as usize] = a.min(b);
                    edges.push(exit.edge);
                }
            }
            drop(exits);
            // Parents come before their children, so one pass turns them into the new labels.
            components = 0;
            for label in 0..parents.len() {
                let parent = parents[label] as usize;
                parents[label] = if parent == label { components as u32 } else { parents[parent] };
                components += usize::from(parent == label);
            }
            let mut sizes = workspace.filled(components, 0u32)?;
            for label in self.labels.iter_mut() {
                *label = parents[*label as usize];
                sizes[*label as usize] += 1;
            }
            largest = (0..components as u32).max_by_key(|&label| sizes[label as usize]).unwrap_or(NONE);
        }
        Ok(())
    }

    /// Offers the edges that earlier rounds and the neighbour lists give.
    fn offer_known(&mut self, exits: &mut [Exit], meter: &mut Meter<'_>) -> Result<()> {
        let step = self.weights.ruler.step();
        for site in 0..self.labels.len() as u32 {
            let (label, partner) = (self.labels[site as usize], self.partners[site as usize]);
            if partner == NONE {
                continue;
            }
            let exit = &mut exits[label as usize];
            let mut offer = |weight: f64, other: u32| {
                if weight < exit.weight {
                    *exit = Exit { weight, edge: [site, other] };
                }
            };
            if self.labels[partner as usize] != label {
                offer(self.floors[site as usize], partner);
                continue;
            }
            meter.spend(4 * step)?;
            let list = self.neighbours.of(site);
            let mut foreign = list.iter().copied().filter(|&other| self.labels[other as usize] != label);
            self.partners[site as usize] = NONE;
            if !self.ordered {
                foreign.for_each(|other| offer(self.weights.between(site, other), other));
            } else if let Some(other) = foreign.next() {
                let weight = self.weights.between(site, other);
                (self.floors[site as usize], self.partners[site as usize]) = (weight, other);
                offer(weight, other);
            } else {
                let floor = &mut self.floors[site as usize];
                *floor = floor.max(self.weights.between(site, list[list.len() - 1]));
            }
        }
        Ok(())
    }

    /// Searches from each site that might still beat its component's exit.
    fn offer_searched(&mut self, exits: &mut [Exit], largest: u32, meter: &mut Meter<'_>) -> Result<()> {
        let (ruler, labels) = (self.weights.ruler, &*self.labels);
        let (mut summarised, mut clearing) = (false, None::<Clearing>);
        for leaf in ruler.tree.leaves() {
            meter.spend(30)?;
            for site in ruler.tree.sites(leaf) {
                let label = labels[site];
                let exit = &mut exits[label as usize];
                if self.floors[site] >= exit.weight || label == largest {
                    continue;
                }
                let around = clearing.filter(|clearing| labels[clearing.centre as usize] == label);
                let floor = around.map(|clearing| clearing.floor(ruler, site as u32));
                if let Some(floor) = floor.filter(|&floor| floor >= exit.weight) {
                    self.floors[site] = floor;
                    continue;
                }
                if !std::mem::replace(&mut summarised, true) {
                    ruler.summarise(&mut self.cell_labels, |site| labels[site], |a, b| if a == b { a } else { NONE });
                }
                let (weights, cell_labels) = (&self.weights, &*self.cell_labels);
                // Deep in a cluster, a wider search spares the sites around it theirs.
                let last = self.neighbours.of(site as u32).last().filter(|_| self.ordered);
                let deep = last.is_some_and(|&last| exit.weight > DEEP * ruler.key(site as u32, last));
                let found = (if deep { 4.0 * exit.weight } else { exit.weight }, NONE);
                let mut query = Foreign { weights, labels, cell_labels, site: site as u32, label, found };
                meter.spend(ruler.search(leaf, &mut query) * ruler.step())?;
                (self.floors[site], self.partners[site]) = query.found;
                clearing = deep.then(|| Clearing { centre: site as u32, radius: query.found.0.sqrt() });
                if query.found.0 < exit.weight {
                    *exit = Exit { weight: query.found.0, edge: [site as u32, query.found.1] };
                }
            }
        }
        Ok(())
    }
}

/// The lightest edge from a site to another component.
struct Foreign<'a> {
    weights: &'a Weights<'a>,
    labels: &'a [u32],
    cell_labels: &'a [u32],
    site: u32,
    label: u32,
    found: (f64, u32),
}

impl Query for Foreign<'_> {
    #[inline(always)]
    fn reach(&self) -> f64 {
        self.found.0
    }

    #[inline(always)]
    fn floor(&mut self, cell: usize) -> f64 {
        if self.cell_labels[cell] == self.label { f64::INFINITY } else { self.weights.to_cell(self.site, cell) }
    }

    #[inline(always)]
    fn visit(&mut self, other: u32) {
        if self.labels[other as usize] != self.label {
            let weight = self.weights.between(self.site, other);
            if weight < self.found.0 {
                self.found = (weight, other);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::budget::Budget;
    use crate::geometry::{Distances, Formula, Points, Rounding};
    use crate::rng::Rng;

    #[test]
    fn boruvka_weighs_the_same_as_prim() {
        let workspace = Workspace::default();
        for seed in 0..600 {
            let mut rng = Rng::new(seed);
            let (len, dim) = (rng.below(300), [1, 2, 2, 3, 5, 9][rng.below(6)]);
            // Few distinct values give ties and coincident points, and a shift gives clusters.
            let (values, shift) = ([2, 12, 100_000][rng.below(3)], [0.0, 1e6][rng.below(2)]);
            let coords: Vec<f64> =
                (0..len * dim).map(|_| rng.below(values) as f64 * 0.7 + shift * rng.below(3) as f64).collect();
            let formula = [Formula::Euclidean, Formula::Manhattan, Formula::Maximum, Formula::Att][rng.below(4)];
            let rounding = [Rounding::None, Rounding::Nearest, Rounding::Up][rng.below(3)];
            let distances = Distances::Points(Points { coords: &coords, dim, formula, rounding });
            let survey = Survey::new(distances, workspace.collect(0..len as u32).unwrap(), 5, &workspace);
            let sites = survey.sites(Budget::UNLIMITED).unwrap();
            let spread = values as f64 * rng.unit();
            let tilts: Vec<Tilt> =
                (0..len * (seed as usize % 2)).map(|_| [spread * rng.unit(), -spread * rng.unit()]).collect();
            let tilt = |site: u32| tilts.get(site as usize).copied().unwrap_or_default();
            let weigh = |edges: &[[u32; 2]]| -> f64 {
                edges.iter().map(|&[a, b]| sites.distances().between(a, b) + surcharge(tilt(a), tilt(b))).sum()
            };

            let mut meter = Meter::capped(Budget::UNLIMITED, u64::MAX);
            let found = minimum(&survey, &tilts, &mut meter).unwrap();
            let mut expected = workspace.with_capacity(len).unwrap();
            prim(sites, &tilts, &mut expected, &workspace, &mut meter).unwrap();
            assert_eq!(found.len(), expected.len());
            let mut parents: Vec<u32> = (0..len as u32).collect();
            for edge in found.iter() {
                let [a, b] = edge.map(|site| find(&mut parents, site));
                assert_ne!(a, b, "seed {seed}: a cycle");
                parents[a as usize] = b;
            }
            assert!((weigh(&found) - weigh(&expected)).abs() < 1e-5, "seed {seed}");
        }
    }
}
