//! Held–Karp where a dearer path may be quicker: each slot keeps every path that no other beats in cost and time.

use super::subsets::{Set, Subsets, members};
use super::{Base, MOST, Paths, arc, too_much};
use crate::error::Result;
use crate::meter::Meter;
use crate::model::{Job, RouteEnds, Routes};
use crate::workspace::Buf;

const MOST_LABELS: usize = 1 << 22;
const NONE: u32 = u32::MAX;

/// A path, as its last member and the label of the path before that.
#[derive(Clone, Copy)]
struct Label {
    cost: f64,
    travel: f64,
    before: u32,
    last: u32,
}

pub(super) struct TimedPaths<'a, 'w> {
    job: &'a Job<'w>,
    subsets: &'a Subsets<'a>,
    depot: u32,
    labels: Buf<'w, Label>,
    /// Each set's range of labels.
    ranges: Buf<'w, (u32, u32)>,
    candidates: Buf<'w, Label>,
}

impl<'a, 'w> TimedPaths<'a, 'w> {
    pub fn new(job: &'a Job<'w>, subsets: &'a Subsets<'a>) -> Result<Self> {
        let (labels, candidates) = (job.workspace.with_capacity(0)?, job.workspace.with_capacity(0)?);
        let ranges = job.workspace.filled(subsets.count(), (0, 0))?;
        Ok(Self { job, subsets, depot: 0, labels, ranges, candidates })
    }

    /// An arc's cost and time.
    fn leg(&self, from: u32, to: u32) -> (f64, f64) {
        let cost = arc(self.job.instance, from, to);
        (cost, self.job.instance.travel_time(from, to, cost))
    }

    fn in_time(&self, set: Set, travel: f64) -> bool {
        travel + self.subsets.service.of(set) <= self.job.instance.duration_limit
    }

    fn labels_of(&self, set: Set) -> std::ops::Range<u32> {
        let (start, end) = self.ranges[set as usize];
        start..end
    }

    /// Appends the unbeaten paths through `set` that end at `last`, given the legs to it from each member.
    fn extend(&mut self, set: Set, last: usize, legs: &[(f64, f64)], meter: &mut Meter<'_>) -> Result<()> {
        let (rest, last_node) = (set ^ (1 << last), self.subsets.clients[last]);
        let last = last as u32;
        self.candidates.clear();
        self.candidates.reserve(self.labels_of(rest).len() + 1)?;
        if rest == 0 {
            let (cost, travel) = self.leg(self.job.instance.depot_node(self.depot), last_node);
            self.candidates.push(Label { cost, travel, before: NONE, last });
        }
        for before in self.labels_of(rest) {
            let path = self.labels[before as usize];
            let (cost, travel) = legs[path.last as usize];
            self.candidates.push(Label { cost: path.cost + cost, travel: path.travel + travel, before, last });
        }
        meter.spend(16 * self.candidates.len() + 8)?;
        self.candidates.sort_unstable_by(|a, b| {
            a.cost.total_cmp(&b.cost).then(a.travel.total_cmp(&b.travel)).then(a.before.cmp(&b.before))
        });
        let mut quickest = f64::INFINITY;
        for &label in self.candidates.iter() {
            if label.travel < quickest && label.cost.is_finite() && self.in_time(set, label.travel) {
                quickest = label.travel;
                if self.labels.len() == MOST_LABELS {
                    return Err(too_much());
                }
                self.labels.try_push(label)?;
            }
        }
        Ok(())
    }

    /// The cheapest route through a set that is in time: its distance, its last label and its end.
    fn best(&self, set: Set) -> (f64, u32, Option<u32>) {
        let instance = self.job.instance;
        let ends =
            if instance.route_ends == RouteEnds::Any { 0..instance.depots as u32 } else { self.depot..self.depot + 1 };
        let mut best = (f64::INFINITY, NONE, None);
        for end in ends.map(|end| (instance.route_ends != RouteEnds::Open).then_some(end)) {
            for index in self.labels_of(set) {
                let path = self.labels[index as usize];
                let last = self.subsets.clients[path.last as usize];
                let (cost, travel) = end.map_or((0.0, 0.0), |end| self.leg(last, instance.depot_node(end)));
                if path.cost + cost < best.0 && self.in_time(set, path.travel + travel) {
                    best = (path.cost + cost, index, end);
                }
            }
        }
        best
    }
}

impl Paths for TimedPaths<'_, '_> {
    fn fill(&mut self, base: Base, within: Set, meter: &mut Meter<'_>) -> Result<()> {
        self.depot = base.expect("timed paths are found for each depot");
        self.labels.clear();
        let (subsets, count) = (self.subsets, self.subsets.clients.len());
        let pairs = (0..count * count).map(|pair| (subsets.clients[pair % count], subsets.clients[pair / count]));
        let into = self.job.workspace.collect(pairs.map(|(from, to)| self.leg(from, to)))?;
        subsets.each_within(within, &mut |set| {
            let start = self.labels.len() as u32;
            members(set).try_for_each(|last| self.extend(set, last, &into[last * count..], meter))?;
            self.ranges[set as usize] = (start, self.labels.len() as u32);
            Ok(())
        })
    }

    fn cost(&self, set: Set) -> f64 {
        self.best(set).0 + self.job.instance.fixed_cost
    }

    fn trace(&self, set: Set, routes: &mut Routes<'_>) -> Result<()> {
        let (_, mut index, end) = self.best(set);
        let mut order = [0; MOST];
        let order = &mut order[..set.count_ones() as usize];
        for client in order.iter_mut().rev() {
            let label = self.labels[index as usize];
            (*client, index) = (self.subsets.clients[label.last as usize], label.before);
        }
        routes.push(self.depot, end, order.iter().copied())
    }
}
