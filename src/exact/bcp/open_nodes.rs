//! The nodes of the tree that wait for their turn. Each holds all that its master problem starts from.

use super::master::{ARTIFICIAL, Master};
use super::paths::Path;
use super::rows::Row;
use crate::error::Result;
use crate::meter::Meter;
use crate::workspace::{Buf, Workspace};

/// With more words than this in store, the search goes depth first, which stores few more.
const MOST_WORDS: usize = 1 << 25;

#[derive(Clone, Copy)]
pub struct Node {
    /// Proven, and scaled.
    pub bound: f64,
    /// What its bound is expected to come to.
    pub estimate: f64,
    pub depth: usize,
    /// Whether its routes have been enumerated.
    pub pooled: bool,
    /// The gap at which arcs were last fixed, and at which enumeration last failed.
    pub fixed_at: f64,
    pub failed_at: f64,
    /// The depth from which enumeration may be tried again at any gap.
    pub retry_at: usize,
}

impl Node {
    pub fn root(bound: f64) -> Self {
        let never = f64::INFINITY;
        Self { bound, estimate: bound, depth: 0, pooled: false, fixed_at: never, failed_at: never, retry_at: 0 }
    }
}

#[derive(Clone, Copy)]
struct Stored {
    node: Node,
    rows: (usize, usize),
    words: (usize, usize),
}

pub struct OpenNodes<'w> {
    nodes: Buf<'w, Stored>,
    rows: Buf<'w, Row>,
    /// For each node: the rows' sets, the allowed arcs, the pool, and then the paths.
    words: Buf<'w, u32>,
}

impl<'w> OpenNodes<'w> {
    pub fn new(workspace: &'w Workspace) -> Result<Self> {
        Ok(Self {
            nodes: workspace.with_capacity(0)?,
            rows: workspace.with_capacity(0)?,
            words: workspace.with_capacity(0)?,
        })
    }

    pub fn is_empty(&self) -> bool {
        self.nodes.is_empty()
    }

    pub fn least_bound(&self) -> f64 {
        self.nodes.iter().map(|stored| stored.node.bound).fold(f64::INFINITY, f64::min)
    }

    /// Stores the master as it stands. Its last row need not be in its program yet.
    pub fn push(&mut self, node: Node, master: &Master<'_>, pool: &[u32]) -> Result<()> {
        let (rows, words, lp) = (self.rows.len(), self.words.len(), &master.lp);
        for (index, &row) in master.rows.list.iter().enumerate() {
            self.rows.try_push(Row { loose: index >= lp.rows() || lp.slack(index).is_some(), ..row })?;
        }
        let mut append = |words: &[u32]| self.words.reserve(words.len()).map(|()| self.words.extend_from_slice(words));
        [&master.rows.sets, &master.allowed, &[pool.len() as u32][..], pool].into_iter().try_for_each(&mut append)?;
        for (index, column) in lp.columns.iter().enumerate().filter(|column| column.1.tag < ARTIFICIAL) {
            let Path { class, nodes, extra } = master.paths.get(column.tag as usize);
            let (basic, extra) = (u32::from(lp.is_basic(index)), extra.to_bits());
            append(&[class as u32, nodes.len() as u32, basic, extra as u32, (extra >> 32) as u32])?;
            append(nodes)?;
        }
        self.nodes.try_push(Stored { node, rows: (rows, self.rows.len()), words: (words, self.words.len()) })
    }

    /// Loads the next node whose bound is within `cutoff`: the lowest, but the newest while there is a pool.
    pub fn pop(
        &mut self,
        cutoff: f64,
        master: &mut Master<'_>,
        pool: &mut Buf<'_, u32>,
        meter: &mut Meter<'_>,
    ) -> Result<Option<Node>> {
        self.nodes.retain(|stored| stored.node.bound <= cutoff);
        let Some(newest) = self.nodes.last() else { return Ok(None) };
        let live: usize = self.nodes.iter().map(|stored| stored.words.1 - stored.words.0).sum();
        let mut index = self.nodes.len() - 1;
        if !newest.node.pooled && live < MOST_WORDS {
            let rank = |index: usize| (self.nodes[index].node.bound, self.nodes[index].node.estimate);
            index = (0..index).fold(index, |best, other| if rank(other) < rank(best) { other } else { best });
        }
        meter.spend(10 * self.nodes.len())?;
        let stored = self.nodes[index];
        self.load(stored, master, pool, meter)?;
        self.nodes.copy_within(index + 1.., index);
        self.nodes.pop();
        if self.words.len() > 2 * live {
            self.compact();
        }
        Ok(Some(stored.node))
    }

    fn load(
        &self,
        stored: Stored,
        master: &mut Master<'_>,
        pool: &mut Buf<'_, u32>,
        meter: &mut Meter<'_>,
    ) -> Result<()> {
        let (rows, words) = (&self.rows[stored.rows.0..stored.rows.1], &self.words[stored.words.0..stored.words.1]);
        let (sets, words) = words.split_at(rows.len() * master.rows.words);
        let (allowed, words) = words.split_at(master.allowed.len());
        let (pooled, mut words) = words[1..].split_at(words[0] as usize);
        master.rows.list.assign(rows)?;
        master.rows.sets.assign(sets)?;
        master.allowed.copy_from_slice(allowed);
        pool.assign(pooled)?;
        master.restart(meter)?;
        let mut basic = master.workspace.collect([false].into_iter().chain(rows.iter().map(|row| row.loose)))?;
        while let &[class, len, is_basic, low, high, ref rest @ ..] = words {
            let extra = f64::from_bits(u64::from(high) << 32 | u64::from(low));
            master.add_path(Path { class: class as usize, nodes: &rest[..len as usize], extra }, false, meter)?;
            basic.try_push(is_basic == 1)?;
            words = &rest[len as usize..];
        }
        master.bar(|_, _| false);
        master.lp.invert(&basic, meter)
    }

    fn compact(&mut self) {
        let (mut rows, mut words) = (0, 0);
        for stored in self.nodes.iter_mut() {
            self.rows.copy_within(stored.rows.0..stored.rows.1, rows);
            self.words.copy_within(stored.words.0..stored.words.1, words);
            stored.rows = (rows, rows + stored.rows.1 - stored.rows.0);
            stored.words = (words, words + stored.words.1 - stored.words.0);
            (rows, words) = (stored.rows.1, stored.words.1);
        }
        self.rows.truncate(rows);
        self.words.truncate(words);
    }
}
