//! The labels of one direction, arranged so that a label of the other finds its cheapest completion quickly.

use std::ops::RangeInclusive;

use super::ng::Memory;
use super::resources::{Direction, Label, list, lists};
use crate::error::Result;
use crate::exact::bcp::duals::penalty;
use crate::exact::bcp::network::Network;
use crate::meter::Meter;
use crate::workspace::{Buf, Workspace};

/// Ranges of the main resource at each node.
const BUCKETS: usize = 32;

#[inline]
fn bucket(key: f64) -> usize {
    ((key * BUCKETS as f64) as usize).min(BUCKETS - 1)
}

pub struct Completions<'w> {
    /// By list, bucket and cost.
    labels: Buf<'w, Label>,
    /// By list and bucket: where its labels start, and the least cost in it or a lower one.
    starts: Buf<'w, u32>,
    least: Buf<'w, f64>,
    lists: usize,
}

impl<'w> Completions<'w> {
    pub fn new(
        labels: &[Label],
        network: &Network<'_>,
        workspace: &'w Workspace,
        meter: &mut Meter<'_>,
    ) -> Result<Self> {
        let (lists, cells) = (lists(network), network.size() * lists(network) * BUCKETS);
        let cell = |label: &Label| list(label.node as usize, label.open, lists) * BUCKETS + bucket(label.key);
        let mut starts = workspace.filled(cells + 1, 0u32)?;
        labels.iter().for_each(|label| starts[cell(label)] += 1);
        (1..starts.len()).for_each(|cell| starts[cell] += starts[cell - 1]);
        let mut sorted = workspace.copied(labels)?;
        for label in labels {
            meter.spend(30)?;
            starts[cell(label)] -= 1;
            sorted[starts[cell(label)] as usize] = *label;
        }
        let mut least = workspace.filled(cells, f64::INFINITY)?;
        for cell in 0..least.len() {
            let labels = &mut sorted[starts[cell] as usize..starts[cell + 1] as usize];
            meter.spend(4 + 50 * labels.len())?;
            labels.sort_unstable_by(|a, b| a.cost.total_cmp(&b.cost).then(a.parent.cmp(&b.parent)));
            let lower = if cell % BUCKETS == 0 { f64::INFINITY } else { least[cell - 1] };
            least[cell] = labels.first().map_or(lower, |label| label.cost.min(lower));
        }
        Ok(Self { labels: sorted, starts, least, lists })
    }

    /// The cells of a node whose labels may fit after `label`.
    #[inline]
    fn cells(&self, label: &Label, to: usize) -> RangeInclusive<usize> {
        let first = list(to, label.open, self.lists) * BUCKETS;
        first..=first + bucket(1.0 + 1e-9 - label.key)
    }

    /// No completion of `label` from the node `to` costs less.
    #[inline]
    pub fn least(&self, label: &Label, to: usize) -> f64 {
        self.least[*self.cells(label, to).end()]
    }

    /// The cheapest label at `to` that completes `label` for less than `limit`, with that cost; or, with `ANY`, the
    /// first found. `memory` is what `to` remembers of the label's path.
    #[inline]
    pub fn find<const ANY: bool>(
        &self,
        direction: &Direction<'_>,
        (label, memory): (&Label, Memory),
        to: usize,
        mut limit: f64,
        work: &mut usize,
    ) -> Option<(f64, &Label)> {
        let mut best = None;
        for cell in self.cells(label, to).rev() {
            if self.least[cell] >= limit {
                break;
            }
            for other in &self.labels[self.starts[cell] as usize..self.starts[cell + 1] as usize] {
                *work += 6;
                if other.cost >= limit {
                    break;
                }
                if other.memory & memory != 0 {
                    continue;
                }
                let Some(waiting) = direction.join(label, other) else { continue };
                let cost = other.cost + waiting + penalty(label.cuts & other.cuts, &direction.duals.penalties);
                if cost < limit {
                    (limit, best) = (cost, Some((cost, other)));
                    if ANY {
                        return best;
                    }
                }
            }
        }
        best
    }

    /// Whether the label, an arc to `to` and some completion cost less than `limit` together.
    #[inline]
    pub fn exist(
        &self,
        direction: &Direction<'_>,
        label: &Label,
        (to, cost): (usize, f64),
        limit: f64,
        work: &mut usize,
    ) -> bool {
        let (from, limit) = (label.node as usize, limit - label.cost - cost);
        *work += 4;
        self.least(label, to) < limit
            && self
                .find::<true>(direction, (label, direction.ng.carry(label.memory, from, to)), to, limit, work)
                .is_some()
    }
}
