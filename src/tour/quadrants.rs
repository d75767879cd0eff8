//! The nearest site in each of the four quadrants around a site.

use crate::geometry::{KdTree, squared_distance};
use crate::sort::Sort;
use crate::workspace::Buf;

/// A near site will do, so a search ends after this many cells.
const EFFORT: u32 = 64;

/// The quadrants lie in the plane of the two widest axes.
pub(super) struct Quadrants<'a, const D: usize> {
    tree: &'a KdTree<'a>,
    points: &'a [[f64; D]],
    axes: [usize; 2],
}

struct Query<const D: usize> {
    centre: [f64; D],
    quadrant: u8,
    /// The least squared distance so far, and its site.
    found: (f64, u32),
    cells_left: u32,
}

impl<'a, const D: usize> Quadrants<'a, D> {
    pub fn new(tree: &'a KdTree<'a>) -> Self {
        let (low, high) = tree.bounds(KdTree::ROOT, D);
        let narrowest = (0..D).min_by(|&a, &b| (high[a] - low[a]).total_cmp(&(high[b] - low[b]))).unwrap_or(0);
        Self { tree, points: tree.coords().as_chunks().0, axes: [(narrowest + 1) % D, (narrowest + 2) % D] }
    }

    /// A bit for each quadrant around `centre` that a box reaches into. Each quadrant owns one of its two rays.
    #[inline(always)]
    fn reached(&self, centre: &[f64; D], (low, high): (&[f64], &[f64])) -> u8 {
        let [x, y] = if D == 2 { [0, 1] } else { self.axes };
        u8::from((high[x] > centre[x]) & (high[y] >= centre[y]))
            | u8::from((high[y] > centre[y]) & (low[x] <= centre[x])) << 1
            | u8::from((low[x] < centre[x]) & (low[y] <= centre[y])) << 2
            | u8::from((low[y] < centre[y]) & (high[x] >= centre[x])) << 3
    }

    /// Appends the nearest site of each quadrant that has none of the first `taken` neighbours, nearest first.
    #[inline(always)]
    pub fn surround(&self, site: u32, neighbours: &[u32], taken: usize, out: &mut Buf<'_, u32>) {
        let centre = self.points[site as usize];
        let (mut covered, mut extra, mut count) = (0, [0; 5], 0);
        for (rank, &other) in neighbours.iter().enumerate() {
            let point = &self.points[other as usize];
            let quadrant = self.reached(&centre, (point, point));
            extra[count] = other;
            count += usize::from((rank >= taken) & (quadrant & !covered != 0));
            covered |= quadrant;
        }
        out.extend(extra[..count].iter().copied());
        let empty = self.reached(&centre, self.tree.bounds(KdTree::ROOT, D)) & !covered;
        if empty != 0 {
            let mut found = [1, 2, 4, 8].map(|quadrant| self.nearest(site, quadrant & empty));
            found.order_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
            out.extend(found.iter().take_while(|found| found.0 < f64::INFINITY).map(|found| found.1));
        }
    }

    fn nearest(&self, site: u32, quadrant: u8) -> (f64, u32) {
        let centre = self.points[site as usize];
        let mut query = Query { centre, quadrant, found: (f64::INFINITY, 0), cells_left: EFFORT };
        if quadrant != 0 {
            let mut cell = self.tree.leaf_of(site);
            self.visit(cell, &mut query);
            while cell > KdTree::ROOT {
                self.visit(cell ^ 1, &mut query);
                cell /= 2;
            }
        }
        query.found
    }

    #[inline(always)]
    fn visit(&self, cell: usize, query: &mut Query<D>) {
        if self.tree.squared_gap(cell, &query.centre) < query.found.0
            && self.reached(&query.centre, self.tree.bounds(cell, D)) & query.quadrant != 0
            && query.cells_left > 0
        {
            self.descend(cell, query);
        }
    }

    fn descend(&self, cell: usize, query: &mut Query<D>) {
        let (tree, centre) = (self.tree, &query.centre);
        query.cells_left -= 1;
        if tree.is_leaf(cell) {
            let (mut least, mut nearest) = (query.found.0.to_bits(), query.found.1);
            for site in tree.sites(cell) {
                let point = &self.points[site];
                // As bits, with all set outside the quadrant, the choice needs no branch.
                let outside = self.reached(centre, (point, point)) != query.quadrant;
                let squared = squared_distance(centre, point).to_bits() | u64::from(outside).wrapping_neg();
                nearest = std::hint::select_unpredictable(squared < least, site as u32, nearest);
                least = least.min(squared);
            }
            query.found = (f64::from_bits(least), nearest);
        } else {
            let nearer =
                2 * cell + usize::from(tree.squared_gap(2 * cell + 1, centre) < tree.squared_gap(2 * cell, centre));
            self.visit(nearer, query);
            self.visit(nearer ^ 1, query);
        }
    }
}
