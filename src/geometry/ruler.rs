//! Exact searches of the k-d tree under any formula.
//!
//! A *key* orders pairs as their costs do, and is cheaper to compute. The key to a cell is that of the nearest point
//! of its box, by the same operations in the same order, so even in floating point no site inside has a lower one.

use super::distances::{Formula, Points, squared_distance};
use super::kd_tree::KdTree;
use super::sites::Sites;

#[derive(Clone, Copy, PartialEq)]
enum Shape {
    Plane,
    Space,
    Squares,
    Sum,
    Largest,
}

#[derive(Clone, Copy)]
pub(crate) struct Ruler<'a> {
    pub tree: &'a KdTree<'a>,
    points: Points<'a>,
    shape: Shape,
}

/// What [`Ruler::search`] looks for.
pub(crate) trait Query {
    /// Only what lies below this matters. It may fall as sites are visited.
    fn reach(&self) -> f64;
    /// No site of the cell lies below this.
    fn floor(&mut self, cell: usize) -> f64;
    fn visit(&mut self, site: u32);
}

#[inline(always)]
fn outside(x: f64, low: f64, high: f64) -> f64 {
    let clamped = if x > low { x } else { low };
    x - if clamped < high { clamped } else { high }
}

impl<'a> Ruler<'a> {
    /// `None` for a matrix.
    pub fn of(sites: &'a Sites<'a>) -> Option<Self> {
        let (tree, points) = sites.tree().zip(sites.distances().points())?;
        let shape = match (points.formula, points.dim) {
            (Formula::Manhattan, _) => Shape::Sum,
            (Formula::Maximum, _) => Shape::Largest,
            (_, 2) => Shape::Plane,
            (_, 3) => Shape::Space,
            _ => Shape::Squares,
        };
        Some(Self { tree, points, shape })
    }

    pub fn dim(&self) -> usize {
        self.points.dim
    }

    /// Whether keys are squared Euclidean distances, by which the neighbour lists are ordered.
    pub fn is_isotropic(&self) -> bool {
        self.points.is_isotropic()
    }

    /// The work of one step of a search, in a meter's units.
    pub fn step(&self) -> usize {
        4 + self.dim() / 2
    }

    #[inline(always)]
    pub fn key(&self, a: u32, b: u32) -> f64 {
        match self.shape {
            Shape::Plane => {
                let rows = self.points.coords.as_chunks::<2>().0;
                let (a, b) = (rows[a as usize], rows[b as usize]);
                (a[0] - b[0]) * (a[0] - b[0]) + (a[1] - b[1]) * (a[1] - b[1])
            }
            Shape::Space => {
                let rows = self.points.coords.as_chunks::<3>().0;
                squared_distance(&rows[a as usize], &rows[b as usize])
            }
            _ => self.general_key(self.points.at(a), self.points.at(b)),
        }
    }

    fn general_key(&self, a: &[f64], b: &[f64]) -> f64 {
        let sides = a.iter().zip(b).map(|(a, b)| (a - b).abs());
        match self.shape {
            Shape::Sum => sides.sum(),
            Shape::Largest => sides.fold(0.0, f64::max),
            _ => squared_distance(a, b),
        }
    }

    #[inline(always)]
    pub fn key_to_cell(&self, site: u32, cell: usize) -> f64 {
        match self.shape {
            Shape::Plane => self.tree.squared_gap(cell, &self.points.coords.as_chunks::<2>().0[site as usize]),
            Shape::Space => self.tree.squared_gap(cell, &self.points.coords.as_chunks::<3>().0[site as usize]),
            _ => self.general_key_to_cell(self.points.at(site), cell),
        }
    }

    fn general_key_to_cell(&self, point: &[f64], cell: usize) -> f64 {
        let (low, high) = self.tree.bounds(cell, point.len());
        let sides = point.iter().zip(low).zip(high).map(|((&x, &low), &high)| outside(x, low, high).abs());
        match self.shape {
            Shape::Sum => sides.sum(),
            Shape::Largest => sides.fold(0.0, f64::max),
            _ => {
                // The order of `squared_distance`.
                let mut sums = [0.0; 4];
                for ((x, low), high) in
                    point.as_chunks::<4>().0.iter().zip(low.as_chunks::<4>().0).zip(high.as_chunks::<4>().0)
                {
                    for lane in 0..4 {
                        let side = outside(x[lane], low[lane], high[lane]);
                        sums[lane] += side * side;
                    }
                }
                let blocks = (sums[0] + sums[2]) + (sums[1] + sums[3]);
                sides.skip(point.len() / 4 * 4).fold(blocks, |sum, side| sum + side * side)
            }
        }
    }

    /// The cost of a pair with this key.
    #[inline(always)]
    pub fn cost(&self, key: f64) -> f64 {
        match self.points.formula {
            Formula::Euclidean => self.points.rounding.apply(key.sqrt()),
            Formula::Manhattan | Formula::Maximum => self.points.rounding.apply(key),
            _ => self.points.cost_at_least(key),
        }
    }

    /// Visits every site that may lie within reach, from `leaf` outward. Returns the steps taken.
    #[inline(always)]
    pub fn search(&self, leaf: usize, query: &mut impl Query) -> usize {
        let mut stack = [(0, 0.0); u32::BITS as usize + 1];
        let (mut steps, mut start, mut done) = (0, leaf, 0);
        loop {
            stack[0] = (start, query.floor(start));
            steps += 1;
            let mut height = 1;
            while height > 0 {
                height -= 1;
                let (cell, floor) = stack[height];
                if floor >= query.reach() {
                    continue;
                }
                if self.tree.is_leaf(cell) {
                    let sites = self.tree.sites(cell);
                    steps += sites.len();
                    sites.for_each(|site| query.visit(site as u32));
                } else {
                    let (left, right) = ((2 * cell, query.floor(2 * cell)), (2 * cell + 1, query.floor(2 * cell + 1)));
                    (stack[height], stack[height + 1]) = if left.1 <= right.1 { (right, left) } else { (left, right) };
                    height += 2;
                    steps += 3;
                }
            }
            done = if done == 0 { leaf } else { done / 2 };
            if done == KdTree::ROOT {
                return steps;
            }
            start = done ^ 1;
        }
    }

    /// Sets each cell's entry to its sites' values, merged.
    pub fn summarise<T: Copy>(&self, cells: &mut [T], value: impl Fn(usize) -> T, merge: impl Fn(T, T) -> T) {
        for leaf in self.tree.leaves() {
            if let Some(merged) = self.tree.sites(leaf).map(&value).reduce(&merge) {
                cells[leaf] = merged;
            }
        }
        for cell in (KdTree::ROOT..self.tree.leaves().start).rev() {
            cells[cell] = merge(cells[2 * cell], cells[2 * cell + 1]);
        }
    }
}
