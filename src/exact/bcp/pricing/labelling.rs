//! The labelling algorithm in one direction: all ng-paths from the depot that no other dominates.

use super::completions::Completions;
use super::ng::Memory;
use super::resources::{Direction, Label, NO_PARENT, fingerprint, list, lists};
use crate::error::Result;
use crate::exact::bcp::duals::CutBits;
use crate::meter::Meter;
use crate::workspace::{Buf, Workspace};

/// Labels are extended while they have used no more than this share of the main resource.
pub const HALF: f64 = 0.5 + 1e-9;
/// Labels are settled in this many steps of the main resource.
const STEPS: usize = 256;
/// With more labels than this, settled or waiting, it gives up.
const MOST_LABELS: usize = 1 << 21;
const MOST_WAITING: usize = 1 << 24;
/// A new label is tried against this many of the cheapest before it waits for its turn.
const GLANCE: usize = 6;
const END: u32 = u32::MAX;

/// The arcs that a labelling may use, with their reduced costs.
pub struct Graph<'w> {
    arcs: Buf<'w, (u32, f64)>,
    starts: Buf<'w, u32>,
}

impl<'w> Graph<'w> {
    /// The arcs to clients: all those from the depot, and the `width` cheapest from each client.
    pub fn new(
        direction: &Direction<'_>,
        width: usize,
        workspace: &'w Workspace,
        meter: &mut Meter<'_>,
    ) -> Result<Self> {
        let n = direction.network.depot();
        let (mut arcs, mut starts) = (workspace.with_capacity(0)?, workspace.with_capacity(n + 2)?);
        starts.push(0);
        for from in 0..=n {
            meter.spend(8 * n)?;
            let start = arcs.len();
            arcs.reserve(n)?;
            let all = (0..n).map(|to| (to as u32, direction.duals.arcs[direction.arc(from, to)]));
            arcs.extend(all.filter(|arc| arc.1.is_finite()));
            if from < n && arcs.len() - start > width {
                let cheaper = |a: &(u32, f64), b: &(u32, f64)| a.1.total_cmp(&b.1).then(a.0.cmp(&b.0));
                arcs[start..].select_nth_unstable_by(width, cheaper);
                arcs.truncate(start + width);
                arcs[start..].sort_unstable_by_key(|arc| arc.0);
            }
            starts.push(arcs.len() as u32);
        }
        Ok(Self { arcs, starts })
    }

    #[inline]
    pub fn from(&self, node: u32) -> impl Iterator<Item = (usize, f64)> {
        let arcs = &self.arcs[self.starts[node as usize] as usize..self.starts[node as usize + 1] as usize];
        arcs.iter().map(|&(to, cost)| (to as usize, cost))
    }
}

/// What dominance reads of a label.
#[derive(Clone, Copy, Default)]
struct Summary {
    cost: f64,
    key: f64,
    cuts: CutBits,
    memory: Memory,
    label: u32,
    open: u32,
}

/// One list's part of the summaries, by falling cost. It moves to the end when it is full.
#[derive(Clone, Copy, Default)]
struct Span {
    start: usize,
    len: usize,
    capacity: usize,
}

/// An extension that waits for its step. `next` links those of a step, and those that are free.
#[derive(Clone, Copy)]
struct Waiting {
    cost: f64,
    key: f32,
    parent: u32,
    node: u32,
    next: u32,
}

/// A label is extended only where one of these completes it for less than the limit, by the rules of this direction.
pub type Guide<'g> = (&'g Completions<'g>, &'g Direction<'g>, f64);

pub struct Labelling<'a> {
    pub direction: Direction<'a>,
    pub graph: Graph<'a>,
    pub labels: Buf<'a, Label>,
    /// Whether dominance ignores cycles, cuts and loads, which is quick but may lose the best route; and its rules.
    heuristic: bool,
    judge: Direction<'a>,
    summaries: Buf<'a, Summary>,
    spans: Buf<'a, Span>,
    lists: usize,
    waiting: Buf<'a, Waiting>,
    steps: [u32; STEPS],
    free: u32,
    batch: Buf<'a, Waiting>,
    work: usize,
}

impl<'a> Labelling<'a> {
    pub fn new(direction: Direction<'a>, graph: Graph<'a>, heuristic: bool, workspace: &'a Workspace) -> Result<Self> {
        Ok(Self {
            direction,
            graph,
            labels: workspace.filled(1, direction.start())?,
            heuristic,
            judge: direction.unloaded().filter(|_| heuristic).unwrap_or(direction),
            summaries: workspace.with_capacity(0)?,
            spans: workspace.filled(direction.network.size() * lists(direction.network), Span::default())?,
            lists: lists(direction.network),
            waiting: workspace.with_capacity(0)?,
            steps: [END; STEPS],
            free: END,
            batch: workspace.with_capacity(0)?,
            work: 0,
        })
    }

    /// Finds the labels up to the first one past half way. Returns false if there are too many.
    pub fn first_half(&mut self, guide: Option<Guide<'_>>, meter: &mut Meter<'_>) -> Result<bool> {
        self.branch_out(0, guide)?;
        self.settle(guide, HALF, meter)
    }

    /// Goes on to the end, with the labels that the other direction's first half completes for less than `limit`.
    pub fn second_half(&mut self, other: &Completions<'_>, limit: f64, meter: &mut Meter<'_>) -> Result<bool> {
        let direction = self.direction;
        let guide = Some((other, &direction, limit));
        for index in 0..self.labels.len() {
            if self.labels[index].key > HALF {
                self.branch_out(index, guide)?;
                meter.spend(std::mem::take(&mut self.work))?;
            }
        }
        self.settle(guide, f64::INFINITY, meter)
    }

    fn settle(&mut self, guide: Option<Guide<'_>>, last: f64, meter: &mut Meter<'_>) -> Result<bool> {
        for step in 0..STEPS {
            while self.steps[step] != END {
                self.batch.clear();
                while self.steps[step] != END {
                    let index = self.steps[step];
                    let waiting = &mut self.waiting[index as usize];
                    self.batch.try_push(*waiting)?;
                    (self.steps[step], waiting.next, self.free) = (waiting.next, self.free, index);
                }
                meter.spend(60 * self.batch.len())?;
                let order = |a: &Waiting| (a.node, if self.heuristic { 0 } else { a.key.to_bits() });
                self.batch.sort_unstable_by(|a, b| {
                    order(a).cmp(&order(b)).then_with(|| a.cost.total_cmp(&b.cost)).then(a.parent.cmp(&b.parent))
                });
                for index in 0..self.batch.len() {
                    let Waiting { parent, node, .. } = self.batch[index];
                    let (before, to) = (&self.labels[parent as usize], node as usize);
                    let cost = self.direction.duals.arcs[self.direction.arc(before.node as usize, to)];
                    let Some(label) = self.direction.extend(before, parent, to, cost) else { continue };
                    if !self.is_dominated(&label, usize::MAX) {
                        self.keep(&label)?;
                        if label.key <= last {
                            self.branch_out(self.labels.len() - 1, guide)?;
                        }
                    }
                    meter.spend(std::mem::take(&mut self.work))?;
                    if self.labels.len() > MOST_LABELS || self.waiting.len() > MOST_WAITING {
                        return Ok(false);
                    }
                }
            }
        }
        Ok(true)
    }

    /// Queues a label's extensions.
    fn branch_out(&mut self, index: usize, guide: Option<Guide<'_>>) -> Result<()> {
        let label = self.labels[index];
        let starts = &self.graph.starts[label.node as usize..];
        for arc in starts[0]..starts[1] {
            let (to, cost) = self.graph.arcs[arc as usize];
            let to = to as usize;
            if guide.is_some_and(|(other, rules, limit)| !other.exist(rules, &label, (to, cost), limit, &mut self.work))
            {
                continue;
            }
            self.work += 20;
            let Some(next) = self.direction.extend(&label, index as u32, to, cost) else { continue };
            if self.is_dominated(&next, GLANCE) {
                continue;
            }
            let step = &mut self.steps[((next.key * STEPS as f64) as usize).min(STEPS - 1)];
            let waiting =
                Waiting { cost: next.cost, key: next.key as f32, parent: next.parent, node: next.node, next: *step };
            if self.free == END {
                *step = self.waiting.len() as u32;
                self.waiting.try_push(waiting)?;
            } else {
                *step = self.free;
                self.free = std::mem::replace(&mut self.waiting[*step as usize], waiting).next;
            }
        }
        Ok(())
    }

    /// Whether one of the `most` cheapest labels at its node is as good on every way home.
    #[inline(always)]
    fn is_dominated(&mut self, label: &Label, most: usize) -> bool {
        let (span, direction) = (self.spans[list(label.node as usize, label.open, self.lists)], &self.judge);
        let open = fingerprint(label.open);
        'others: for other in self.summaries[span.start..][..span.len].iter().rev().take(most) {
            self.work += 3;
            if other.cost > label.cost {
                return false;
            }
            if other.open != open || !self.heuristic && (other.memory & !label.memory != 0 || other.key > label.key) {
                continue;
            }
            let mut cost = other.cost;
            if direction.limits.several {
                let Some(handicap) = direction.handicap(&self.labels[other.label as usize], label) else { continue };
                cost += handicap;
            }
            let mut owed = if self.heuristic { 0 } else { other.cuts & !label.cuts };
            while owed != 0 {
                cost += direction.duals.penalties[owed.trailing_zeros() as usize];
                self.work += 2;
                if cost > label.cost {
                    continue 'others;
                }
                owed &= owed - 1;
            }
            if cost <= label.cost {
                return true;
            }
        }
        false
    }

    fn keep(&mut self, label: &Label) -> Result<()> {
        let span = &mut self.spans[list(label.node as usize, label.open, self.lists)];
        if span.len == span.capacity {
            let (start, capacity) = (self.summaries.len(), (2 * span.capacity).max(16));
            self.summaries.reserve(capacity)?;
            self.summaries.resize(start + capacity, Summary::default());
            self.summaries.copy_within(span.start..span.start + span.len, start);
            (span.start, span.capacity) = (start, capacity);
        }
        let summaries = &mut self.summaries[span.start..=span.start + span.len];
        let place = summaries[..span.len].partition_point(|other| other.cost > label.cost);
        summaries.copy_within(place..span.len, place + 1);
        let Label { cost, key, cuts, memory, .. } = *label;
        summaries[place] =
            Summary { cost, key, cuts, memory, label: self.labels.len() as u32, open: fingerprint(label.open) };
        self.work += 50 + span.len - place;
        span.len += 1;
        self.labels.try_push(*label)
    }

    /// Appends a label's nodes, from its own back to the depot.
    pub fn trace(&self, label: &Label, nodes: &mut Buf<'_, u32>) -> Result<()> {
        let before = |label: &&Label| (label.parent != NO_PARENT).then(|| &self.labels[label.parent as usize]);
        std::iter::successors(Some(label), before).try_for_each(|label| nodes.try_push(label.node))
    }
}
