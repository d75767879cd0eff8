//! Held and Karp's lower bound on the shortest tour.
//!
//! A tour without the longer of its two edges at any one node is a spanning tree. So it weighs no less than the
//! minimum spanning tree plus that node's second lightest edge: a 1-tree. Adding π_i to each edge at node i adds
//! 2·Σ π_i to every tour, and the ascent looks for the π that make the 1-tree most like a tour.

use super::assignment;
use crate::ascent::{MOMENTUM, Plan, Relaxation, ascend, decay, secure};
use crate::budget::Budget;
use crate::error::{Result, unless_interrupted};
use crate::geometry::spanning_tree::{Tilt, surcharge};
use crate::geometry::{Sketch, Survey};
use crate::meter::Meter;
use crate::workspace::{Buf, Workspace};

/// How hard to work on the bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Effort {
    /// One 1-tree, in about the time of a tour.
    OneTree,
    /// An ascent, under the time limit or else for a fixed amount of work.
    Ascent,
}

/// A bound on any tour through the survey's nodes; `None` if the budget allows none. `length` is that of a known
/// tour, and a bound of `enough` ends the work.
pub(crate) fn bound(
    survey: &Survey<'_>,
    effort: Effort,
    length: f64,
    enough: f64,
    budget: Budget<'_>,
) -> Result<Option<f64>> {
    let nodes = survey.nodes();
    if nodes.len() < 3 {
        let both_ways = |a, b| survey.distances.between(a, b) + survey.distances.between(b, a);
        return Ok(Some(if let [a, b] = *nodes { both_ways(a, b) } else { 0.0 }));
    }
    let mut best = None;
    let size = nodes.len() as f64;
    let mut meter = match effort {
        Effort::OneTree => Meter::capped(budget, u64::MAX),
        Effort::Ascent => Meter::anytime(budget, 1e7 * size.sqrt() + 5e4 * size),
    };
    unless_interrupted((|| {
        best = Some(plain(survey, budget)?);
        if !survey.distances.is_symmetric() {
            let cost = |from: u32, to: u32| survey.distances.between(nodes[from as usize], nodes[to as usize]);
            let value = assignment::bound(nodes.len(), cost, survey.distances.is_whole(), survey.workspace, budget)?;
            best = best.map(|best| best.max(value));
        }
        if effort == Effort::OneTree || best >= Some(enough) {
            return Ok(());
        }
        let mut relaxation = OneTree::new(survey, length, &mut meter)?;
        let plan = Plan { until: 1.0, steps: (20 * nodes.len()).clamp(200, 5000) };
        ascend(&mut relaxation, plan, &mut meter, &mut |value| {
            best = best.map(|best| best.max(value));
            value >= enough
        })
        .map(drop)
    })())?;
    Ok(best)
}

/// The spanning tree's weight, or a bound on it in many dimensions, and one edge more: a tour's longest edge is no
/// lighter than the tree's heaviest.
fn plain(survey: &Survey<'_>, budget: Budget<'_>) -> Result<f64> {
    let links = survey.links(budget)?;
    let (sum, heaviest) = links.iter().fold((0.0, 0.0f64), |(sum, most), link| (sum + link.cost, most.max(link.cost)));
    // Where the links are only each site's nearest distance, a tour has as many edges as there are links.
    let value = if links.len() < survey.nodes().len() { sum + heaviest } else { sum };
    Ok(secure(value, value, links.len(), survey.distances.is_whole()))
}

struct OneTree<'a, 'w> {
    sketch: Sketch<'a, 'w>,
    workspace: &'a Workspace,
    /// Both halves of each are π.
    tilts: Buf<'a, Tilt>,
    degrees: Buf<'a, u32>,
    /// A running mean of the subgradients.
    direction: Buf<'a, f64>,
    length: f64,
    best: f64,
}

impl<'a, 'w> OneTree<'a, 'w> {
    fn new(survey: &'a Survey<'w>, length: f64, meter: &mut Meter<'_>) -> Result<Self> {
        let (len, workspace) = (survey.nodes().len(), survey.workspace);
        Ok(Self {
            sketch: Sketch::new(survey, &[], meter)?,
            workspace,
            tilts: workspace.filled(len, [0.0; 2])?,
            degrees: workspace.filled(len, 0)?,
            direction: workspace.filled(len, 0.0)?,
            length,
            best: 0.0,
        })
    }

    /// Spans the sketch and counts the degrees. Returns the tree's weight less 2·Σ π, the leaf whose second edge is
    /// heaviest, and that edge's other end.
    fn span(&mut self, meter: &mut Meter<'_>) -> Result<(f64, u32, u32)> {
        let weight = self.sketch.span(&self.tilts, meter)?;
        let edges = self.sketch.edges();
        meter.spend(5 * edges.len())?;
        let mut in_tree = self.workspace.filled(edges.len(), false)?;
        self.degrees.fill(0);
        for &place in self.sketch.tree() {
            in_tree[place as usize] = true;
            edges[place as usize].ends.iter().for_each(|&end| self.degrees[end as usize] += 1);
        }
        let mut spare = self.workspace.filled(self.tilts.len(), f64::INFINITY)?;
        for (edge, &taken) in edges.iter().zip(in_tree.iter()) {
            let weight = edge.weight(&self.tilts) + [0.0, f64::INFINITY][usize::from(taken)];
            for end in edge.ends {
                let spare = &mut spare[end as usize];
                *spare = if weight < *spare { weight } else { *spare };
            }
        }
        let leaves = (0..spare.len()).filter(|&site| self.degrees[site] == 1);
        let leaf = leaves.max_by(|&a, &b| spare[a].total_cmp(&spare[b])).unwrap_or(0) as u32;
        let second = edges.iter().zip(in_tree.iter()).find(|&(edge, &taken)| {
            edge.ends.contains(&leaf) && !taken && edge.weight(&self.tilts) == spare[leaf as usize]
        });
        let other = second.map_or(leaf, |(edge, _)| edge.ends[0] ^ edge.ends[1] ^ leaf);
        Ok((weight - 2.0 * self.tilts.iter().map(|tilt| tilt[0]).sum::<f64>(), leaf, other))
    }

    fn weight(&self, a: u32, b: u32) -> f64 {
        self.sketch.distances().between(a, b) + surcharge(self.tilts[a as usize], self.tilts[b as usize])
    }
}

impl Relaxation for OneTree<'_, '_> {
    fn prove(&mut self, meter: &mut Meter<'_>) -> Result<f64> {
        self.sketch.learn(&self.tilts, meter)?;
        let (tree, leaf, _) = self.span(meter)?;
        let step = 5 + self.sketch.distances().points().map_or(0, |points| points.dim);
        let mut lightest = [f64::INFINITY; 2];
        for other in (0..self.tilts.len() as u32).filter(|&other| other != leaf) {
            meter.spend(step)?;
            let weight = self.weight(leaf, other);
            lightest = [lightest[0].min(weight), lightest[1].min(lightest[0].max(weight))];
        }
        let value = tree + lightest[1];
        self.best = value;
        let largest = self.tilts.iter().fold(0.0f64, |most, tilt| most.max(tilt[0].abs()));
        let magnitude = value.abs() + 8.0 * largest * self.tilts.len() as f64;
        Ok(secure(value, magnitude, self.tilts.len(), self.sketch.distances().is_whole()))
    }

    fn step(&mut self, phase: f64, meter: &mut Meter<'_>) -> Result<()> {
        let (mut value, leaf, other) = self.span(meter)?;
        if other != leaf {
            value += self.weight(leaf, other);
            self.degrees[leaf as usize] += 1;
            self.degrees[other as usize] += 1;
        }
        self.best = self.best.max(value);
        let mut squares = 0.0;
        for (direction, &degree) in self.direction.iter_mut().zip(self.degrees.iter()) {
            let excess = f64::from(degree) - 2.0;
            *direction += MOMENTUM * (excess - *direction);
            squares += excess * excess;
        }
        // Polyak's step, toward a target that a poor tour can't put out of reach.
        let room = (self.length - self.best).max(0.01 * self.best).min(0.3 * self.best);
        let size = decay(2.0, 0.01, phase) * room / squares.max(1.0);
        for (tilt, direction) in self.tilts.iter_mut().zip(self.direction.iter()) {
            *tilt = [tilt[0] + size * direction; 2];
        }
        Ok(())
    }
}
