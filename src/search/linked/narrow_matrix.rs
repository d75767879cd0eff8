//! A single-precision copy of a matrix, laid out so that a step reads few cache lines and few pages.
//!
//! The search books its costs from the copy, and the driver prices each round's routes from the matrix itself. Whole
//! numbers up to 2²⁴ are the same in both.

use super::arcs::{Arcs, Lookup};
use super::node::Node;
use crate::budget::Budget;
use crate::error::Result;
use crate::geometry::{Matrix, nodes_by_place};
use crate::workspace::{Buf, Workspace};

/// The entries in a cache line.
const LINE: usize = 16;

/// The entries lie in square tiles of this many rows, which each fill a page.
const TILE: usize = 32;

pub struct NarrowMatrix<'w> {
    values: Buf<'w, f32>,
    /// For each node, what its row and its column add to an entry's index.
    offsets: Buf<'w, [u32; 2]>,
    /// Where the transposed entries begin; 0 if the matrix is symmetric.
    transposed: usize,
}

impl<'w> NarrowMatrix<'w> {
    /// `None` if an entry is too large for single precision. See [`nodes_by_place`] for the arguments.
    pub fn new(matrix: Matrix<'_>, no_road: f64, workspace: &'w Workspace, budget: Budget<'_>) -> Result<Option<Self>> {
        let (order, size) = (nodes_by_place(matrix, no_road, workspace)?, matrix.size.next_multiple_of(TILE));
        let transposed = if matrix.symmetric { 0 } else { size * size };
        let mut values = workspace.filled(size * size + transposed + LINE, 0.0f32)?;
        let first = values.as_ptr().align_offset(LINE * size_of::<f32>()) % LINE;
        let mut offsets = workspace.filled(matrix.size, [0; 2])?;
        for (place, &node) in order.iter().enumerate() {
            let (tile, within) = (place / TILE * TILE, place % TILE);
            offsets[node as usize] = [first + tile * size + within * TILE, tile * TILE + within].map(|at| at as u32);
        }
        for &from in order.iter() {
            budget.check()?;
            for &to in order.iter().filter(|&&to| to != from) {
                let entry = narrow(matrix.entry(matrix.row(from), matrix.row(to)), matrix.forbidden);
                if entry.is_infinite() {
                    return Ok(None);
                }
                let (from, to) = (offsets[from as usize], offsets[to as usize]);
                values[(from[0] + to[1]) as usize] = entry;
                if transposed > 0 {
                    values[transposed + (to[0] + from[1]) as usize] = entry;
                }
            }
        }
        Ok(Some(Self { values, offsets, transposed }))
    }

    pub fn arcs(&self) -> NarrowArcs<'_> {
        NarrowArcs { values: &self.values, offsets: &self.offsets, transposed: self.transposed }
    }
}

/// A forbidden arc must cost no less than before.
fn narrow(entry: f64, forbidden: f64) -> f32 {
    if entry < forbidden { entry as f32 } else { (entry as f32).next_up() }
}

#[derive(Clone, Copy)]
pub struct NarrowArcs<'a> {
    values: &'a [f32],
    offsets: &'a [[u32; 2]],
    transposed: usize,
}

impl NarrowArcs<'_> {
    #[inline(always)]
    fn at(self, row: usize, column: u32) -> f32 {
        self.values[row + column as usize]
    }
}

#[inline(always)]
fn offsets(node: &Node) -> [u32; 2] {
    let bits = node.point[0].to_bits();
    [bits as u32, (bits >> 32) as u32]
}

impl Arcs for NarrowArcs<'_> {
    const GENERAL: bool = false;
    const CACHED: bool = true;

    fn locate(self, node: u32) -> [f64; 3] {
        let [row, column] = self.offsets[node as usize].map(u64::from);
        [f64::from_bits(column << 32 | row), 0.0, 0.0]
    }

    #[inline(always)]
    fn cost(self, from: &Node, to: &Node) -> f64 {
        self.at(offsets(from)[0] as usize, offsets(to)[1]).into()
    }

    #[inline(always)]
    fn via(self, from: &Node, node: &Node, to: &Node) -> [f64; 2] {
        let row = offsets(node)[0] as usize;
        [self.at(row + self.transposed, offsets(from)[1]).into(), self.at(row, offsets(to)[1]).into()]
    }

    #[inline(always)]
    fn is_symmetric(self) -> bool {
        self.transposed == 0
    }

    #[inline(always)]
    fn lookup(&self) -> Option<impl Lookup> {
        Some(*self)
    }

    fn booked(self, cost: f64, forbidden: f64) -> f64 {
        narrow(cost, forbidden).into()
    }
}

impl Lookup for NarrowArcs<'_> {
    #[inline(always)]
    fn inward(self, own: [f32; 2], from: [f32; 2]) -> f32 {
        self.at(own[0].to_bits() as usize + self.transposed, from[1].to_bits())
    }

    #[inline(always)]
    fn outward(self, own: [f32; 2], to: [f32; 2]) -> f32 {
        self.at(own[0].to_bits() as usize, to[1].to_bits())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::Distances;
    use crate::model::{Instance, Problem};
    use crate::rng::Rng;

    /// Runs `check` on the copy of a matrix with two depots, which spans several tiles.
    fn with_copy(entry: impl FnMut(usize) -> f64, check: impl Fn(Distances<'_>, Option<NarrowArcs<'_>>)) {
        let entries: Vec<f64> = (0..70 * 70).map(entry).collect();
        let (problem, workspace) = (Problem::from_matrix(2, &entries).unwrap(), Workspace::default());
        let instance = Instance::new(&problem, &workspace).unwrap();
        let Distances::Matrix(matrix) = instance.distances() else { panic!("no matrix") };
        let copy = NarrowMatrix::new(matrix, f64::INFINITY, &workspace, Budget::UNLIMITED).unwrap();
        check(instance.distances(), copy.as_ref().map(NarrowMatrix::arcs));
    }

    #[test]
    fn whole_entries_stay_as_they_are_and_forbidden_ones_get_no_cheaper() {
        let mut rng = Rng::new(1);
        let drawn = [(); 70 * 70].map(|()| if rng.below(50) == 0 { f64::INFINITY } else { rng.below(1 << 24) as f64 });
        for is_symmetric in [true, false] {
            let mirrored = |at: usize| drawn[if is_symmetric { at.min(at % 70 * 70 + at / 70) } else { at }];
            with_copy(mirrored, |distances, arcs| {
                let arcs = arcs.unwrap();
                assert_eq!(arcs.is_symmetric(), is_symmetric);
                for (from, to) in (0..70 * 70).map(|at| (at / 70, at % 70)).filter(|(from, to)| from != to) {
                    let (a, b, entry) = (arcs.depot(from), arcs.depot(to), distances.between(from, to));
                    let cost = arcs.cost(&a, &b);
                    assert!(cost == entry || (entry == distances.forbidden() && cost > entry), "{from} to {to}");
                    assert_eq!(arcs.via(&a, &b, &a), [cost, arcs.cost(&b, &a)]);
                }
            });
        }
    }

    #[test]
    fn an_entry_beyond_single_precision_leaves_no_copy() {
        with_copy(|at| if at == 75 { 1e40 } else { 1.0 }, |_, arcs| assert!(arcs.is_none()));
    }
}
