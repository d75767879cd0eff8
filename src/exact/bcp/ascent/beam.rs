//! Heuristic labelling in one direction on a few arcs: each pass over a bucket settles one label for each client.

use super::graph::Graph;
use super::labels::{Front, Label, Labels, MOST_LABELS, NONE};
use super::resources::{Resources, SPAN};
use super::table::{Grid, Table};
use super::tuning::BEAM_PASSES;
use crate::error::Result;
use crate::exact::bcp::pricing::Neighbourhoods;
use crate::meter::Meter;
use crate::workspace::Workspace;

/// An offer is a label to come: 30 bits of its score, 22 of its parent, and 12 of the parent's arc.
const ARC_BITS: u32 = 12;
const NO_OFFER: u64 = u64::MAX;

/// Numbers from 1024 to 2048 differ only in their mantissas.
#[inline(always)]
fn offer(score: f64, origin: u64) -> u64 {
    ((if score < 500.0 { score } else { 500.0 }) + 1536.0).to_bits() >> 22 << 34 | origin
}

pub struct Beam<'a> {
    pub resources: &'a Resources<'a>,
    pub ng: &'a Neighbourhoods<'a>,
    /// The clients in a neighbourhood.
    pub neighbours: usize,
    pub grid: Grid,
    /// A label's score is its cost plus this times its share of the second resource.
    pub weight: f64,
}

impl Beam<'_> {
    /// The labels of one side. With a table of `completions`, it keeps those that one completes for less than the slack.
    pub fn run<'w>(
        &self,
        (side, graph): (usize, &Graph<'_>),
        completions: Option<(&Table<'_>, f64)>,
        workspace: &'w Workspace,
        meter: &mut Meter<'_>,
    ) -> Result<Labels<'w>> {
        let Self { resources, ng, grid, .. } = *self;
        let (n, key, spots) = (resources.network.depot(), grid.key, &*resources.spots[side]);
        let (mut labels, mut front) =
            (Labels::new(resources, side, workspace)?, Front::new(resources, (grid, self.neighbours, 2), workspace)?);
        let (is_simple, weight) =
            (spots.iter().all(|spot| spot.is_simple()) && !resources.both, self.weight / f64::from(SPAN));
        let windows = workspace.collect(spots.iter().map(|spot| [spot.least[key], spot.most[key]]))?;
        // The best for each bucket and client.
        let mut offers = workspace.filled((grid.buckets + 1) * n, NO_OFFER)?;
        // Returns its work.
        let extend = |(parent, label): (usize, &Label), floor: usize, offers: &mut [u64]| {
            let from = label.node as usize;
            for (arc, origin) in graph.from(from).iter().zip((parent as u64) << ARC_BITS..) {
                let (to, is_barred) = (arc.to as usize, ng.bars(label.memory, from, arc.to as usize));
                let (used, score, is_barred) = if is_simple {
                    // This needs no branch, which makes it several times as fast.
                    let used = (label.state.used[key] + arc.steps[key]).max(windows[to][0]);
                    (used, label.state.cost + arc.cost, is_barred | (used > windows[to][1]))
                } else {
                    let Some(state) = spots[to].reach(label.state, arc) else { continue };
                    (state.used[key], state.cost + weight * f64::from(state.used[1 - key]), is_barred)
                };
                let best = &mut offers[grid.bucket([used; 2]).max(floor) * n + to];
                *best = (*best).min(offer(score, origin) | u64::from(is_barred).wrapping_neg());
            }
            100 + graph.from(from).len() * if is_simple { 6 } else { 12 }
        };
        let mut work = labels.all.iter().enumerate().map(|start| extend(start, 0, &mut offers)).sum::<usize>();
        meter.spend(3 * front.len())?;
        // It soon moves on from a bucket, so that it ends even where a cycle uses no resource.
        let passes = BEAM_PASSES;
        for (bucket, pass) in (0..grid.buckets).flat_map(|bucket| (1..=passes).map(move |pass| (bucket, pass))) {
            meter.spend(2 * n + std::mem::take(&mut work))?;
            for node in 0..n {
                let offer = std::mem::replace(&mut offers[bucket * n + node], NO_OFFER);
                if offer == NO_OFFER {
                    continue;
                }
                let parent = (offer >> ARC_BITS) as usize % MOST_LABELS;
                let (Label { state, memory, .. }, from) = (labels.all[parent], labels.all[parent].node as usize);
                let state = spots[node].reach(state, &graph.from(from)[offer as usize % (1 << ARC_BITS)]);
                let state = state.filter(|it| {
                    completions.is_none_or(|(table, slack)| it.cost + table.completion(node, it.used) <= slack)
                });
                work += 60;
                let Some(state) = state else { continue };
                let memory = ng.carry(memory, from, node) | 1;
                let label = Label { state, memory, node: node as u32, parent: parent as u32, next: NONE };
                if !front.dominates(&label) && labels.all.len() < MOST_LABELS {
                    front.insert(&label);
                    work += extend((labels.all.len(), &label), bucket + usize::from(pass == passes), &mut offers);
                    labels.push(label)?;
                }
            }
        }
        Ok(labels)
    }
}
