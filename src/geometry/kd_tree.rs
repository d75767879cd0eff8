//! A balanced k-d tree in any dimension.
//!
//! Points are renumbered as *sites* in the tree's order, so each cell is a range of sites and near sites lie near in
//! memory. Cells are numbered as in a heap: the root is 1, and cell c has the children 2c and 2c + 1. Splitting by
//! count keeps the tree balanced on coincident and clustered points.

use std::cmp::Ordering;
use std::ops::Range;

use super::distances::{Points, squared_distance};
use crate::budget::Budget;
use crate::error::Result;
use crate::workspace::{Buf, Workspace};

pub(super) const LEAF_SIZE: usize = 12;

/// How many numbers to write between two looks at the budget.
const BETWEEN_POLLS: usize = 1 << 17;

pub(crate) struct KdTree<'w> {
    dim: usize,
    len: usize,
    /// All leaves are at this depth.
    depth: u32,
    coords: Buf<'w, f64>,
    /// For each cell, its points' lowest coordinates and then their highest.
    boxes: Buf<'w, f64>,
}

impl<'w> KdTree<'w> {
    pub const ROOT: usize = 1;

    /// Builds the tree over `nodes`, and puts them in its order.
    pub fn build(points: Points<'_>, nodes: &mut [u32], workspace: &'w Workspace, budget: Budget<'_>) -> Result<Self> {
        let (dim, len) = (points.dim, nodes.len());
        let depth = len.div_ceil(LEAF_SIZE).next_power_of_two().ilog2();
        let coords = workspace.with_capacity(len * dim)?;
        let mut boxes = workspace.with_capacity((2 << depth) * 2 * dim)?;
        while boxes.len() < boxes.capacity() {
            if !boxes.is_empty() {
                budget.check()?;
            }
            boxes.resize((boxes.len() + BETWEEN_POLLS).min(boxes.capacity()), 0.0);
        }
        let mut tree = Self { dim, len, depth, coords, boxes };
        match dim {
            2 => tree.arrange_inline::<2>(points, nodes, workspace, budget)?,
            3 => tree.arrange_inline::<3>(points, nodes, workspace, budget)?,
            _ => {
                tree.split(Self::ROOT, nodes, &|&node| points.at(node), budget)?;
                for part in nodes.chunks(BETWEEN_POLLS / dim) {
                    if !tree.coords.is_empty() {
                        budget.check()?;
                    }
                    part.iter().for_each(|&node| tree.coords.extend_from_slice(points.at(node)));
                }
            }
        }
        Ok(tree)
    }

    /// Moves the coordinates along with the nodes, which spares a cache miss at each comparison.
    fn arrange_inline<const D: usize>(
        &mut self,
        points: Points<'_>,
        nodes: &mut [u32],
        workspace: &Workspace,
        budget: Budget<'_>,
    ) -> Result<()> {
        let rows = points.coords.as_chunks::<D>().0;
        let mut records = workspace.collect(nodes.iter().map(|&node| (rows[node as usize], node)))?;
        self.split(Self::ROOT, &mut records, &|record| record.0, budget)?;
        for (node, record) in nodes.iter_mut().zip(records.iter()) {
            *node = record.1;
            self.coords.extend_from_slice(&record.0);
        }
        Ok(())
    }

    fn split<R: Copy, P: AsRef<[f64]>>(
        &mut self,
        cell: usize,
        records: &mut [R],
        point: &impl Fn(&R) -> P,
        budget: Budget<'_>,
    ) -> Result<()> {
        let dim = self.dim;
        if records.len() * dim > 4096 {
            budget.check()?;
        }
        // A sample picks the axis well enough. True boxes are merged from the leaves on the way back.
        let stride = if self.is_leaf(cell) { 1 } else { (records.len() / 24).max(1) };
        let (low, high) = self.boxes[cell * 2 * dim..][..2 * dim].split_at_mut(dim);
        low.fill(f64::INFINITY);
        high.fill(f64::NEG_INFINITY);
        for record in records.iter().step_by(stride) {
            for (axis, &x) in point(record).as_ref().iter().enumerate() {
                (low[axis], high[axis]) = (low[axis].min(x), high[axis].max(x));
            }
        }
        let axis = (0..dim).max_by(|&a, &b| (high[a] - low[a]).total_cmp(&(high[b] - low[b]))).unwrap_or(0);
        if self.is_leaf(cell) {
            return Ok(());
        }
        let middle = self.sites(2 * cell).len();
        select(records, middle, |record| point(record).as_ref()[axis]);
        let (left, right) = records.split_at_mut(middle);
        self.split(2 * cell, left, point, budget)?;
        self.split(2 * cell + 1, right, point, budget)?;
        for i in 0..2 * dim {
            let (a, b) = (self.boxes[4 * cell * dim + i], self.boxes[(4 * cell + 2) * dim + i]);
            self.boxes[2 * cell * dim + i] = if i < dim { a.min(b) } else { a.max(b) };
        }
        Ok(())
    }

    /// The sites' coordinates, row-major.
    pub fn coords(&self) -> &[f64] {
        &self.coords
    }

    /// The leaves' numbers. Their end is the length of an array indexed by cell.
    pub fn leaves(&self) -> Range<usize> {
        1 << self.depth..2 << self.depth
    }

    #[inline]
    pub fn is_leaf(&self, cell: usize) -> bool {
        cell >> self.depth != 0
    }

    #[inline]
    pub fn sites(&self, cell: usize) -> Range<usize> {
        let level = cell.ilog2();
        let edge = |rank: usize| ((rank as u64 * self.len as u64) >> level) as usize;
        let rank = cell - (1 << level);
        edge(rank)..edge(rank + 1)
    }

    #[inline]
    pub fn leaf_of(&self, site: u32) -> usize {
        (1 << self.depth) + ((((u64::from(site) + 1) << self.depth) - 1) / self.len as u64) as usize
    }

    /// The lowest and the highest coordinates in a cell.
    #[inline(always)]
    pub fn bounds(&self, cell: usize, dim: usize) -> (&[f64], &[f64]) {
        self.boxes[cell * 2 * dim..][..2 * dim].split_at(dim)
    }

    /// The squared Euclidean distance from a point to a cell's box. Pass an array to have the loop unrolled.
    #[inline(always)]
    pub fn squared_gap(&self, cell: usize, point: &[f64]) -> f64 {
        let (low, high) = self.bounds(cell, point.len());
        let mut sum = 0.0;
        for ((&x, &low), &high) in point.iter().zip(low).zip(high) {
            let clamped = if x > low { x } else { low };
            let clamped = if clamped < high { clamped } else { high };
            sum += (x - clamped) * (x - clamped);
        }
        sum
    }

    /// Walks the leaves under `cell`, nearer child first, passing over cells whose squared gap is `reach` or more.
    /// `visit` gets each site with its squared distance, and returns the new reach.
    #[inline(always)]
    pub fn search(&self, cell: usize, point: &[f64], mut reach: f64, mut visit: impl FnMut(u32, f64) -> f64) -> f64 {
        let mut stack = [(0, 0.0); u32::BITS as usize];
        stack[0] = (cell, self.squared_gap(cell, point));
        let mut height = 1;
        while height > 0 {
            height -= 1;
            let (cell, gap) = stack[height];
            if gap >= reach {
                continue;
            }
            if self.is_leaf(cell) {
                for site in self.sites(cell) {
                    let other = &self.coords[site * point.len()..][..point.len()];
                    reach = visit(site as u32, squared_distance(point, other));
                }
            } else {
                let [left, right] = [2 * cell, 2 * cell + 1].map(|child| (child, self.squared_gap(child, point)));
                (stack[height], stack[height + 1]) = if left.1 <= right.1 { (right, left) } else { (left, right) };
                height += 2;
            }
        }
        reach
    }
}

/// Moves the `count` records with the least keys to the front.
fn select<R: Copy>(mut records: &mut [R], mut count: usize, key: impl Fn(&R) -> f64) {
    let order = |a: f64, b: f64| if a < b { Ordering::Less } else { (a > b).cmp(&false) };
    // Pivots aimed from a sample need fewer passes than the standard selection, which takes over if they go astray.
    for _ in 0..12 {
        let len = records.len();
        if count == 0 || count == len {
            return;
        }
        let pivot = if len < 200 {
            let (a, b, c) = (key(&records[0]), key(&records[len / 2]), key(&records[len - 1]));
            let (low, high) = if a < b { (a, b) } else { (b, a) };
            let (least, most) = (if low < c { low } else { c }, if high > c { high } else { c });
            // Keys that are spread evenly put the wanted one here.
            least + (most - least) * (2.0 * (count as f64 / len as f64) - 0.5).clamp(0.05, 1.0)
        } else {
            let mut sample = [0.0; 127];
            let sample = &mut sample[..(len.isqrt() / 2).min(127)];
            let (size, stride) = (sample.len(), len / sample.len());
            sample.iter_mut().zip(records.iter().step_by(stride)).for_each(|(slot, record)| *slot = key(record));
            // A little toward the middle, so that the wanted place most likely ends up in the smaller part.
            let rank = (count as u64 * (size as u64 - 3) / len as u64) as usize + 1 + usize::from(2 * count < len);
            *sample.select_nth_unstable_by(rank, |&a, &b| order(a, b)).1
        };
        let mut below = 0;
        for i in 0..len {
            let is_below = key(&records[i]) < pivot;
            records.swap(i, below);
            below += usize::from(is_below);
        }
        if below == 0 || below == len {
            break;
        }
        let (left, right) = records.split_at_mut(below);
        (records, count) = if count <= below { (left, count) } else { (right, count - below) };
    }
    if count < records.len() {
        records.select_nth_unstable_by(count, |a, b| order(key(a), key(b)));
    }
}
