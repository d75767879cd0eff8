//! A cost for each node and each cell of the two resources.

use super::resources::{BITS, FAR, SPAN, Spot, State};
use crate::error::Result;
use crate::workspace::{Buf, Workspace};

/// Divides the main resource into buckets and the other into levels.
#[derive(Clone, Copy)]
pub struct Grid {
    pub key: usize,
    pub buckets: usize,
    pub levels: usize,
}

impl Grid {
    #[inline(always)]
    pub fn bucket(&self, used: [i32; 2]) -> usize {
        (used[self.key].clamp(0, SPAN - 1) as usize * self.buckets) >> BITS
    }

    #[inline(always)]
    pub fn level(&self, used: [i32; 2]) -> usize {
        (used[1 - self.key].clamp(0, SPAN - 1) as usize * self.levels) >> BITS
    }

    /// No more than anything in the same cell uses.
    pub fn floor(&self, used: [i32; 2]) -> [i32; 2] {
        let least = |part: usize, parts: usize| if part == 0 { -FAR } else { ((part << BITS) / parts) as i32 };
        let [main, other] = [least(self.bucket(used), self.buckets), least(self.level(used), self.levels)];
        if self.key == 0 { [main, other] } else { [other, main] }
    }
}

pub struct Table<'a> {
    pub grid: Grid,
    costs: Buf<'a, f64>,
}

impl<'a> Table<'a> {
    pub fn new(grid: Grid, nodes: usize, workspace: &'a Workspace) -> Result<Self> {
        Ok(Self { grid, costs: workspace.filled(nodes * grid.buckets * grid.levels, f64::INFINITY)? })
    }

    pub fn len(&self) -> usize {
        self.costs.len()
    }

    #[inline(always)]
    fn cell(&self, node: usize, bucket: usize, level: usize) -> usize {
        (node * self.grid.buckets + bucket) * self.grid.levels + level
    }

    #[inline(always)]
    pub fn get(&self, node: usize, used: [i32; 2]) -> f64 {
        self.costs[self.cell(node, self.grid.bucket(used), self.grid.level(used))]
    }

    /// Notes a label in its own cell.
    #[inline]
    pub fn note(&mut self, node: usize, used: [i32; 2], cost: f64) {
        let cell = self.cell(node, self.grid.bucket(used), self.grid.level(used));
        self.costs[cell] = if cost < self.costs[cell] { cost } else { self.costs[cell] };
    }

    /// Gives each cell the least cost of those that use no more.
    pub fn spread(&mut self) {
        let Grid { buckets, levels, .. } = self.grid;
        for cells in self.costs.chunks_exact_mut(buckets * levels) {
            for cell in 1..cells.len() {
                let lower = if levels > 1 && cell % levels > 0 { cells[cell - 1] } else { f64::INFINITY };
                let earlier = if cell >= levels { cells[cell - levels] } else { f64::INFINITY };
                let least = if lower < earlier { lower } else { earlier };
                cells[cell] = if least < cells[cell] { least } else { cells[cell] };
            }
        }
    }

    /// Lowers the cells that surely use no less than this label.
    #[inline]
    pub fn dominate(&mut self, node: usize, spot: &Spot, state: State) {
        let (used, cost) = (state.used, spot.with_waiting(state));
        let Grid { key, levels, .. } = self.grid;
        // No label starts before its window opens.
        let first = self.grid.bucket(used) + usize::from(used[key] > spot.least[key]);
        let level = if levels == 1 { 0 } else { self.grid.level(used) + 1 };
        for bucket in (first..=self.grid.bucket(spot.most)).take_while(|_| level < levels) {
            let first = self.cell(node, bucket, level);
            if self.costs[first] <= cost {
                break;
            }
            let cells = self.costs[first..first + levels - level].iter_mut();
            cells.take_while(|known| **known > cost).for_each(|known| *known = cost);
        }
    }

    /// In a spread table of the other direction: no label that completes this one costs less.
    #[inline(always)]
    pub fn completion(&self, node: usize, used: [i32; 2]) -> f64 {
        self.get(node, used.map(|used| SPAN - used))
    }
}
