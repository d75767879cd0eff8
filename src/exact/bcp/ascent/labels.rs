//! The labels of ng-paths with two resources, and which of them dominate others.

use super::resources::{BITS, Resources, SPAN, State};
use super::table::Grid;
use crate::error::Result;
use crate::workspace::{Buf, Workspace};

pub const NONE: u32 = u32::MAX;
/// With more labels than this, settled or waiting, a labelling gives up.
pub const MOST_LABELS: usize = 1 << 22;

#[derive(Clone, Copy)]
pub struct Label {
    pub state: State,
    pub memory: u32,
    pub node: u32,
    /// At the depot, the number of its start.
    pub parent: u32,
    /// Another label of its list.
    pub next: u32,
}

/// Whether the first state is as good as the second on every way home, at this cost of waiting.
#[inline(always)]
pub fn is_better(a: &State, b: &State, waiting_cost: f64) -> bool {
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

impl<'a> Labels<'a> {
    /// Those at the depot.
    pub fn new(resources: &Resources<'_>, side: usize, workspace: &'a Workspace) -> Result<Self> {
        let (n, starts) = (resources.network.depot(), (0..).zip(resources.starts[side].iter()));
        let starts = starts.map(|(parent, &state)| Label { state, memory: 0, node: n as u32, parent, next: NONE });
        Ok(Self { all: workspace.collect(starts)?, heads: workspace.filled(n, NONE)?, slack: 0.0 })
    }

    #[inline]
    pub fn push(&mut self, label: Label) -> Result<()> {
        let next = std::mem::replace(&mut self.heads[label.node as usize], self.all.len() as u32);
        self.all.try_push(Label { next, ..label })
    }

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

/// For each node, memory and level: settled labels at that level or a lower one. Each kind is the cheapest if it had to
/// wait until a certain time, from the start of the day to its end.
pub struct Front<'a> {
    grid: Grid,
    masks: usize,
    cells: Buf<'a, State>,
    /// 1 unless waiting has a cost.
    kinds: usize,
    waiting_cost: f64,
}

impl<'a> Front<'a> {
    /// An empty one, for neighbourhoods of so many clients. With two resources, it has no more than two `kinds`.
    pub fn new(
        resources: &Resources<'_>,
        (grid, neighbours, kinds): (Grid, usize, usize),
        workspace: &'a Workspace,
    ) -> Result<Self> {
        let (n, none) = (resources.network.depot(), State { cost: f64::INFINITY, used: [0; 2], latest: 0 });
        let (masks, waiting_cost) = (1 << (neighbours - 1), resources.spots[0][n].waiting_cost);
        let kinds = if waiting_cost > 0.0 { (kinds / grid.levels).max(2) } else { 1 };
        Ok(Self { grid, masks, cells: workspace.filled(n * masks * grid.levels * kinds, none)?, kinds, waiting_cost })
    }

    pub fn len(&self) -> usize {
        self.cells.len()
    }

    #[inline(always)]
    fn first(&self, node: u32, memory: u32) -> usize {
        (node as usize * self.masks + (memory >> 1) as usize) * self.grid.levels * self.kinds
    }

    #[inline(always)]
    pub fn dominates(&self, label: &Label) -> bool {
        let (level, others) = (self.grid.level(label.state.used), label.memory & !1);
        let (mut memory, kinds) = (others, self.kinds);
        let kind = (label.state.latest.clamp(0, SPAN - 1) as usize * (kinds - 1)) >> BITS;
        let near = level.saturating_sub(1) * kinds + kind..level * kinds + (kind + 2).min(kinds);
        loop {
            let first = self.first(label.node, memory);
            let cells = &self.cells[first + near.start..first + near.end];
            if cells.iter().any(|cell| is_better(cell, &label.state, self.waiting_cost)) {
                return true;
            } else if memory == 0 {
                return false;
            }
            memory = (memory - 1) & others;
        }
    }

    #[inline]
    pub fn insert(&mut self, label: &Label) {
        let (first, level) = (self.first(label.node, label.memory), self.grid.level(label.state.used));
        for kind in 0..self.kinds {
            let until = if kind == 0 { 0 } else { (kind << BITS) / (self.kinds - 1) } as i32;
            let rank = |state: &State| state.cost + self.waiting_cost * f64::from((until - state.latest).max(0));
            let cells = self.cells[first + level * self.kinds + kind..first + self.grid.levels * self.kinds].iter_mut();
            cells
                .step_by(self.kinds)
                .take_while(|cell| rank(&label.state) < rank(cell))
                .for_each(|cell| *cell = label.state);
        }
    }
}
