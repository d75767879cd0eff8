//! The labelling algorithm in one direction, over ng-paths with two resources.

use super::graph::Graph;
use super::resources::{Resources, SPAN, State};
use super::table::{Grid, Table};
use super::tuning::BEAM_PASSES;
use crate::error::Result;
use crate::exact::bcp::pricing::Neighbourhoods;
use crate::meter::Meter;
use crate::workspace::{Buf, Workspace};

const NONE: u32 = u32::MAX;
/// With more labels than this, settled or waiting, it gives up.
const MOST_LABELS: usize = 1 << 22;
/// An arc is first tried with the best corner of so many labels.
const CHUNK: usize = 12;

#[derive(Clone, Copy)]
pub struct Label {
    pub state: State,
    pub memory: u32,
    pub node: u32,
    /// At the depot, the number of its start.
    parent: u32,
    /// Another label of its list.
    next: u32,
}

/// Whether the first state is as good as the second on every way home, at this cost of waiting.
#[inline(always)]
fn is_better(a: &State, b: &State, waiting_cost: f64) -> bool {
    (a.used[0] <= b.used[0])
        & (a.used[1] <= b.used[1])
        & (a.cost + waiting_cost * f64::from((b.latest - a.latest).max(0)) <= b.cost)
}

/// The settled labels, with a list for each client.
pub struct Labels<'a> {
    pub all: Buf<'a, Label>,
    heads: Buf<'a, u32>,
    /// Routes that cost more than this may be missing.
    pub slack: f64,
}

impl Labels<'_> {
    pub fn nodes(&self) -> usize {
        self.heads.len() + 1
    }

    /// The newest first.
    pub fn at(&self, client: usize) -> impl Iterator<Item = &Label> {
        std::iter::successors(self.all.get(self.heads[client] as usize), |label| self.all.get(label.next as usize))
    }

    /// Appends a label's nodes, from its own back to the depot, and returns the start that it came from.
    pub fn trace(&self, mut label: Label, nodes: &mut Buf<'_, u32>) -> Result<usize> {
        loop {
            nodes.try_push(label.node)?;
            if label.node as usize == self.heads.len() {
                return Ok(label.parent as usize);
            }
            label = self.all[label.parent as usize];
        }
    }
}

/// For each node, memory and level: two settled labels at that level or a lower one. One is the cheapest, and the other
/// the cheapest if it had to wait as long as it might.
struct Front<'a> {
    grid: Grid,
    masks: usize,
    cells: Buf<'a, State>,
    /// 2 where waiting has a cost, and otherwise 1.
    kinds: usize,
    waiting_cost: f64,
}

impl Front<'_> {
    #[inline(always)]
    fn first(&self, node: u32, memory: u32) -> usize {
        (node as usize * self.masks + (memory >> 1) as usize) * self.grid.levels * self.kinds
    }

    #[inline(always)]
    fn dominates(&self, label: &Label) -> bool {
        let (level, others) = (self.grid.level(label.state.used), label.memory & !1);
        let mut memory = others;
        loop {
            let first = self.first(label.node, memory);
            let cells = &self.cells[first + level.saturating_sub(1) * self.kinds..first + (level + 1) * self.kinds];
            if cells.iter().any(|cell| is_better(cell, &label.state, self.waiting_cost)) {
                return true;
            } else if memory == 0 {
                return false;
            }
            memory = (memory - 1) & others;
        }
    }

    #[inline]
    fn insert(&mut self, label: &Label) {
        let (first, level) = (self.first(label.node, label.memory), self.grid.level(label.state.used));
        for kind in 0..self.kinds {
            let rank = |state: &State| state.cost - kind as f64 * self.waiting_cost * f64::from(state.latest);
            let cells = self.cells[first + level * self.kinds + kind..first + self.grid.levels * self.kinds].iter_mut();
            cells
                .step_by(self.kinds)
                .take_while(|cell| rank(&label.state) < rank(cell))
                .for_each(|cell| *cell = label.state);
        }
    }
}

/// The labels that wait for their turn: for each bucket and client, a list by rising score in which none dominates another.
struct Waiting<'a> {
    labels: Buf<'a, Label>,
    /// Each list's first label, and the score that a label must beat once it is full.
    heads: Buf<'a, (u32, f32)>,
    free: u32,
    waiting_cost: f64,
    /// The most labels in a list, and what a unit of the second resource adds to a label's cost for its score.
    width: usize,
    weight: f64,
    other: usize,
}

impl Waiting<'_> {
    #[inline(always)]
    fn score(&self, state: &State) -> f64 {
        state.cost + self.weight * f64::from(state.used[self.other])
    }

    /// Returns the work that it took.
    #[inline]
    fn offer(&mut self, list: usize, label: Label) -> Result<usize> {
        let waiting_cost = self.waiting_cost;
        let dominates = |a: &Label, b: &Label| a.memory & !b.memory == 0 && is_better(&a.state, &b.state, waiting_cost);
        let (own, mut before, mut at, mut len) = (self.score(&label.state), NONE, self.heads[list].0, 0);
        while let Some(other) = self.labels.get(at as usize).filter(|other| self.score(&other.state) <= own) {
            len += 1;
            if dominates(other, &label) || len == self.width {
                return Ok(10 * len);
            }
            (before, at) = (at, other.next);
        }
        let mut last = self.free;
        match self.labels.get_mut(last as usize) {
            Some(place) => self.free = std::mem::replace(place, label).next,
            None => (last, ()) = (self.labels.len() as u32, self.labels.try_push(label)?),
        }
        *self.labels.get_mut(before as usize).map_or(&mut self.heads[list].0, |before| &mut before.next) = last;
        while let Some(other) = self.labels.get_mut(at as usize) {
            let (index, next) = (at, other.next);
            if len + 1 == self.width || dominates(&label, other) {
                (other.next, self.free) = (self.free, index);
            } else {
                (self.labels[last as usize].next, last, len) = (index, index, len + 1);
            }
            at = next;
        }
        self.labels[last as usize].next = NONE;
        let worst = self.score(&self.labels[last as usize].state) as f32;
        self.heads[list].1 = if len + 1 == self.width { worst } else { f32::INFINITY };
        Ok(40 + 10 * len)
    }
}

/// What makes a labelling quick.
pub struct Pruning<'p, 'a> {
    /// Each bucket of a client keeps so many labels, by their cost plus `weight` times their share of the second
    /// resource. With any limit, the best route may be lost.
    pub width: usize,
    pub weight: f64,
    /// A label is dropped if it is dearer than real ones here.
    pub dominance: Option<Table<'a>>,
    /// Past `middle` of the main resource, a label is kept only if one of these completes it for less than `slack`.
    pub middle: i32,
    pub completions: Option<&'p Table<'a>>,
    pub slack: f64,
    /// The slack falls to this much above the least that any label is completed for. Poor duals then make few labels.
    pub reach: f64,
}

impl Pruning<'_, '_> {
    pub const NONE: Self = Self {
        width: usize::MAX,
        weight: 0.0,
        dominance: None,
        middle: i32::MAX,
        completions: None,
        slack: 0.0,
        reach: f64::INFINITY,
    };

    #[inline(always)]
    fn allows(&self, node: usize, key: usize, state: &State) -> bool {
        let is_completed = |table: &Table<'_>| state.cost + table.completion(node, state.used) <= self.slack;
        (state.used[key] <= self.middle || self.completions.is_some_and(is_completed))
            && self.dominance.as_ref().is_none_or(|table| state.cost <= table.get(node, state.used))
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
        (side, graph): (usize, &Graph<'_>),
        mut pruning: Pruning<'_, '_>,
        workspace: &'w Workspace,
        meter: &mut Meter<'_>,
    ) -> Result<Option<Labels<'w>>> {
        let (resources, grid, ng, masks) = (self.resources, self.grid, self.ng, 1 << (self.neighbours - 1));
        let (n, spots, key) = (resources.network.depot(), &*resources.spots[side], grid.key);
        let (waiting_cost, none) = (spots[n].waiting_cost, State { cost: f64::INFINITY, used: [0; 2], latest: 0 });
        let kinds = 1 + usize::from(waiting_cost > 0.0);
        let cells = workspace.filled(n * masks * grid.levels * kinds, none)?;
        let mut front = Front { grid, masks, cells, kinds, waiting_cost };
        let (width, weight) = (pruning.width, pruning.weight / f64::from(SPAN));
        // A beam soon moves on from a bucket, so that it ends even where a cycle uses no resource.
        let passes = if width < usize::MAX { BEAM_PASSES } else { usize::MAX };
        let (labels, heads) =
            (workspace.with_capacity(0)?, workspace.filled((grid.buckets + 1) * n, (NONE, f32::INFINITY))?);
        let mut waiting = Waiting { labels, heads, free: NONE, waiting_cost, width, weight, other: 1 - key };
        let starts = (0..resources.starts[side].len() as u32).zip(resources.starts[side].iter());
        let starts = starts.map(|(parent, &state)| Label { state, memory: 0, node: n as u32, parent, next: NONE });
        let mut labels = Labels { all: workspace.collect(starts)?, heads: workspace.filled(n, NONE)?, slack: 0.0 };
        let (mut batch, mut extended, mut work) =
            (workspace.with_capacity(0)?, 0, 3 * (front.cells.len() + waiting.heads.len()));
        let (mut bucket, mut node, mut pass, mut floor, mut is_idle, mut look_at) = (0, 0, 1, 0, true, 0);
        loop {
            for chunk in labels.all[extended..].chunks(CHUNK) {
                let corner = chunk.iter().map(|label| label.state).reduce(|a, b| State {
                    cost: a.cost.min(b.cost),
                    used: [a.used[0].min(b.used[0]), a.used[1].min(b.used[1])],
                    latest: a.latest.max(b.latest),
                });
                let (from, corner) = (chunk[0].node as usize, corner.filter(|_| chunk.len() > 2));
                for arc in graph.from(from) {
                    let to = arc.to as usize;
                    let reach = |state, pruning: &Pruning<'_, '_>| {
                        spots[to].reach(state, arc).filter(|it| pruning.allows(to, key, it))
                    };
                    if corner.is_some_and(|corner| reach(corner, &pruning).is_none()) {
                        work += 8;
                        continue;
                    }
                    for (parent, label) in (extended as u32..).zip(chunk) {
                        work += 10;
                        let Some(state) = reach(label.state, &pruning) else { continue };
                        let list = grid.bucket(state.used).max(floor) * n + to;
                        if waiting.score(&state) > f64::from(waiting.heads[list].1) || ng.bars(label.memory, from, to) {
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
                        } else if let Some(dominance) = pruning.dominance.as_mut().filter(|_| next.memory == 1) {
                            dominance.dominate(to, &spots[to], state);
                        }
                        work += waiting.offer(list, next)?;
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
            while node == n || waiting.heads[bucket * n + node].0 == NONE {
                let is_done = is_idle || pass == passes;
                if node < n {
                    node += 1;
                } else if is_done && bucket + 1 == grid.buckets {
                    return Ok(Some(Labels { slack: pruning.slack, ..labels }));
                } else {
                    (bucket, pass) = if is_done { (bucket + 1, 1) } else { (bucket, pass + 1) };
                    (node, is_idle) = (0, true);
                }
            }
            batch.clear();
            let head = &mut waiting.heads[bucket * n + node].0;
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
                let next = std::mem::replace(&mut labels.heads[node], labels.all.len() as u32);
                labels.all.try_push(Label { next, ..*label })?;
            }
            (node, floor, is_idle) = (node + 1, bucket + usize::from(pass == passes), false);
        }
    }
}
