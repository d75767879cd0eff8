//! Exact labelling in one direction, on all arcs.

use super::graph::{Complete, UNITS};
use super::labels::{Front, Label, Labels, MOST_LABELS, NONE, is_better};
use super::resources::{Resources, Spot, State};
use super::table::{Grid, Table};
use super::tuning::FRONT_KINDS;
use crate::error::Result;
use crate::exact::bcp::pricing::Neighbourhoods;
use crate::meter::Meter;
use crate::screen::{HIGHEST, for_each_within, rounded};
use crate::workspace::{Buf, Workspace};

/// An arc is first tried with the best corner of so many labels.
const CHUNK: usize = 12;

/// The labels that wait for their turn: for each bucket and client, a list by rising cost in which none dominates another.
struct Waiting<'a> {
    labels: Buf<'a, Label>,
    heads: Buf<'a, u32>,
    free: u32,
    waiting_cost: f64,
}

impl Waiting<'_> {
    /// Returns the work that it took.
    #[inline]
    fn offer(&mut self, list: usize, label: Label) -> Result<usize> {
        let waiting_cost = self.waiting_cost;
        let dominates = |a: &Label, b: &Label| a.memory & !b.memory == 0 && is_better(&a.state, &b.state, waiting_cost);
        let (own, mut before, mut at, mut len) = (label.state.cost, NONE, self.heads[list], 0);
        while let Some(other) = self.labels.get(at as usize).filter(|other| other.state.cost <= own) {
            len += 1;
            if dominates(other, &label) {
                return Ok(10 * len);
            }
            (before, at) = (at, other.next);
        }
        let mut last = self.free;
        match self.labels.get_mut(last as usize) {
            Some(place) => self.free = std::mem::replace(place, label).next,
            None => (last, ()) = (self.labels.len() as u32, self.labels.try_push(label)?),
        }
        *self.labels.get_mut(before as usize).map_or(&mut self.heads[list], |before| &mut before.next) = last;
        while let Some(other) = self.labels.get_mut(at as usize) {
            let (index, next) = (at, other.next);
            if dominates(&label, other) {
                (other.next, self.free) = (self.free, index);
            } else {
                (self.labels[last as usize].next, last, len) = (index, index, len + 1);
            }
            at = next;
        }
        self.labels[last as usize].next = NONE;
        Ok(40 + 10 * len)
    }
}

/// What makes a labelling quick.
pub struct Pruning<'p, 'a> {
    /// A label is dropped if it is dearer than real ones here.
    pub dominance: Table<'a>,
    /// Past `middle` of the main resource, a label is kept only if one of these completes it for less than `slack`.
    pub middle: i32,
    pub completions: Option<&'p Table<'a>>,
    pub slack: f64,
    /// The slack falls to this much above the least that any label is completed for. Poor duals then make few labels.
    pub reach: f64,
}

impl Pruning<'_, '_> {
    #[inline(always)]
    fn allows(&self, node: usize, key: usize, state: &State) -> bool {
        let is_completed = |table: &Table<'_>| state.cost + table.completion(node, state.used) <= self.slack;
        (state.used[key] <= self.middle || self.completions.is_some_and(is_completed))
            && state.cost <= self.dominance.get(node, state.used)
    }

    /// The most that an allowed label costs which has used so much, or more.
    #[inline]
    fn ceiling(&self, (node, spot): (usize, &Spot), key: usize, used: [i32; 2]) -> f64 {
        let used = [used[0].max(spot.least[0]), used[1].max(spot.least[1])];
        let completed = match self.completions {
            _ if used[0] > spot.most[0] || used[1] > spot.most[1] => f64::NEG_INFINITY,
            _ if used[key] <= self.middle => f64::INFINITY,
            table => table.map_or(f64::NEG_INFINITY, |table| self.slack - table.completion(node, used)),
        };
        completed.min(self.dominance.get(node, used))
    }
}

pub struct Labelling<'a> {
    pub resources: &'a Resources<'a>,
    pub ng: &'a Neighbourhoods<'a>,
    /// The clients in a neighbourhood.
    pub neighbours: usize,
    /// The buckets in which labels are settled, and the levels of the [`Front`].
    pub grid: Grid,
    /// The meter's progress at which it gives up.
    pub until: f64,
}

impl Labelling<'_> {
    /// The labels of one side; `None` if it gave up.
    pub fn run<'w>(
        &self,
        (side, graph): (usize, &Complete<'_>),
        mut pruning: Pruning<'_, '_>,
        workspace: &'w Workspace,
        meter: &mut Meter<'_>,
    ) -> Result<Option<Labels<'w>>> {
        let (resources, grid, ng) = (self.resources, self.grid, self.ng);
        let (n, spots, key) = (resources.network.depot(), &*resources.spots[side], grid.key);
        let mut labels = Labels::new(resources, side, workspace)?;
        let mut front = Front::new(resources, (grid, self.neighbours, FRONT_KINDS), workspace)?;
        let (heads, waiting_cost) = (workspace.filled(grid.buckets * n, NONE)?, spots[n].waiting_cost);
        let mut waiting = Waiting { labels: workspace.with_capacity(0)?, heads, free: NONE, waiting_cost };
        let (mut batch, mut extended, mut work) =
            (workspace.with_capacity(0)?, 0, 3 * (front.len() + waiting.heads.len()));
        let (mut bucket, mut node, mut is_idle, mut look_at) = (0, 0, true, 0);
        // For each level: the negated ceilings of all nodes; the least use that they hold for, and until which label.
        let (mut ceilings, mut ages) =
            (workspace.filled(grid.levels * graph.len, HIGHEST)?, workspace.filled(grid.levels, ([0; 2], 0))?);
        let mut arcs = workspace.with_capacity(n)?;
        loop {
            for chunk in labels.all[extended..].chunks(CHUNK) {
                let corner = chunk[1..].iter().map(|label| label.state).fold(chunk[0].state, |a, b| State {
                    cost: a.cost.min(b.cost),
                    used: [a.used[0].min(b.used[0]), a.used[1].min(b.used[1])],
                    latest: a.latest.max(b.latest),
                });
                let (from, level, floor) = (chunk[0].node as usize, grid.level(corner.used), grid.floor(corner.used));
                let ceilings = &mut ceilings[level * graph.len..][..graph.len];
                if ages[level].0 != floor || ages[level].1 <= extended {
                    for to in resources.clients.iter().map(|&to| to as usize) {
                        let mut used = floor;
                        used[key] += graph.steps[side][to];
                        ceilings[to] = rounded(-UNITS * pruning.ceiling((to, &spots[to]), key, used));
                    }
                    // Ceilings only fall, so old ones are safe.
                    ages[level] = (floor, extended + extended.min(n * grid.levels) / 4);
                    work += 12 * resources.clients.len();
                }
                arcs.clear();
                for_each_within([graph.row(side, from), ceilings], -UNITS * corner.cost, |to| {
                    arcs.extend((to < n).then(|| resources.leaving(side, from, to, graph.prices)).flatten());
                });
                work += graph.len / 4 + 25 * arcs.len();
                for arc in arcs.iter() {
                    let to = arc.to as usize;
                    let reach = |state, pruning: &Pruning<'_, '_>| {
                        spots[to].reach(state, arc).filter(|it| pruning.allows(to, key, it))
                    };
                    if chunk.len() > 2 && reach(corner, &pruning).is_none() {
                        work += 8;
                        continue;
                    }
                    for (parent, label) in (extended as u32..).zip(chunk) {
                        work += 10;
                        let Some(state) = reach(label.state, &pruning) else { continue };
                        if ng.bars(label.memory, from, to) {
                            continue;
                        }
                        let next = Label {
                            state,
                            memory: ng.carry(label.memory, from, to) | 1,
                            node: arc.to,
                            parent,
                            next: NONE,
                        };
                        work += 35;
                        if front.dominates(&next) {
                            continue;
                        } else if next.memory == 1 {
                            pruning.dominance.dominate(to, &spots[to], state);
                        }
                        work += waiting.offer(grid.bucket(state.used).max(bucket) * n + to, next)?;
                    }
                }
                extended += chunk.len();
            }
            meter.spend(std::mem::take(&mut work))?;
            if extended >= look_at {
                look_at = extended + 2048;
                if extended.max(waiting.labels.len()) > MOST_LABELS
                    || self.until.is_finite() && meter.progress() > self.until
                {
                    return Ok(None);
                }
            }
            // Short arcs stay within a bucket, so its clients are visited until none has a label waiting.
            while node == n || waiting.heads[bucket * n + node] == NONE {
                if node < n {
                    node += 1;
                } else if is_idle && bucket + 1 == grid.buckets {
                    labels.slack = pruning.slack;
                    return Ok(Some(labels));
                } else {
                    (bucket, node, is_idle) = (bucket + usize::from(is_idle), 0, true);
                }
            }
            batch.clear();
            let head = &mut waiting.heads[bucket * n + node];
            while let Some(label) = waiting.labels.get_mut(*head as usize) {
                batch.try_push(*label)?;
                (*head, label.next, waiting.free) = (label.next, waiting.free, *head);
            }
            work += 100 * batch.len();
            batch.retain(|label| pruning.allows(node, key, &label.state) && !front.dominates(label));
            batch.sort_unstable_by_key(|label| (label.state.used[1 - key], label.state.used[key], label.parent));
            for label in batch.iter() {
                if let Some(table) = pruning.completions.filter(|_| label.state.used[key] > pruning.middle) {
                    pruning.slack =
                        pruning.slack.min(label.state.cost + table.completion(node, label.state.used) + pruning.reach);
                }
                front.insert(label);
                labels.push(*label)?;
            }
            (node, is_idle) = (node + 1, false);
        }
    }
}
