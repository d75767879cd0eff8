//! The edges that local search may add.

use crate::budget::Budget;
use crate::error::Result;
use crate::geometry::{Distances, Fold, KdTree, Survey, squared_distance};
use crate::workspace::{Buf, Workspace};

/// The most candidates of a site.
const MOST: usize = 12;

/// For each site, a few others in order of rising cost.
pub(super) struct Candidates<'w> {
    starts: Buf<'w, u32>,
    lists: Buf<'w, u32>,
}

impl<'w> Candidates<'w> {
    fn empty(len: usize, width: usize, workspace: &'w Workspace) -> Result<Self> {
        let mut starts = workspace.with_capacity(len + 1)?;
        starts.push(0);
        Ok(Self { starts, lists: workspace.with_capacity(len * width)? })
    }

    fn close_list(&mut self) {
        self.starts.push(self.lists.len() as u32);
    }

    /// The `nearest` first neighbours. With `surround`, also the nearest site in each quadrant that these leave empty,
    /// which gives the rim of a cluster its edges to the next one. Where there are no quadrants, more neighbours.
    pub fn near(survey: &Survey<'w>, nearest: usize, surround: bool, budget: Budget<'_>) -> Result<Self> {
        let (sites, neighbours) = (survey.sites(budget)?, survey.neighbours(budget)?);
        let distances = sites.distances().folded(Fold::Mean);
        let tree = sites.tree().zip(distances.points()).filter(|(_, points)| surround && points.dim <= 3);
        let quadrants = tree.map(|(tree, points)| Quadrants::new(tree, points.dim));
        let known = neighbours.width().min(Survey::WIDTH);
        let nearest = if surround && quadrants.is_none() { known } else { nearest.min(known) };
        let mut candidates = Self::empty(sites.len(), nearest + 3 * usize::from(tree.is_some()), survey.workspace)?;
        let in_order = distances.points().is_none_or(|points| points.is_isotropic());
        let period = super::poll_period(distances, 1024);
        for site in 0..sites.len() as u32 {
            if site as usize & (period - 1) == 0 {
                budget.check()?;
            }
            let (start, list) = (candidates.lists.len(), &neighbours.of(site)[..known]);
            candidates.lists.reserve(nearest + 4 * usize::from(tree.is_some()))?;
            candidates.lists.extend(list[..nearest].iter().copied());
            if let Some(quadrants) = &quadrants {
                quadrants.surround(site, list, nearest, &mut candidates.lists);
            }
            let unsorted = &mut candidates.lists[if in_order { start + nearest } else { start }..];
            let cost = |other: u32| distances.between(site, other);
            unsorted.sort_unstable_by(|&a, &b| cost(a).total_cmp(&cost(b)).then(a.cmp(&b)));
            candidates.close_list();
        }
        Ok(candidates)
    }

    /// The cheapest arcs that leave each of the `len` sites of a matrix.
    pub fn outgoing(distances: Distances<'_>, len: u32, workspace: &'w Workspace, budget: Budget<'_>) -> Result<Self> {
        let width = MOST.min(len as usize - 1);
        let mut candidates = Self::empty(len as usize, width, workspace)?;
        for site in 0..len {
            budget.check()?;
            let mut found = [(f64::INFINITY, 0); MOST];
            for other in (site + 1..len).chain(0..site) {
                let cost = distances.between(site, other);
                if cost < found[MOST - 1].0 {
                    let slot = found.partition_point(|arc| arc.0 <= cost);
                    found.copy_within(slot..MOST - 1, slot + 1);
                    found[slot] = (cost, other);
                }
            }
            candidates.lists.extend(found[..width].iter().map(|arc| arc.1));
            candidates.close_list();
        }
        Ok(candidates)
    }

    #[inline(always)]
    pub fn of(&self, site: u32) -> &[u32] {
        &self.lists[self.starts[site as usize] as usize..self.starts[site as usize + 1] as usize]
    }
}

/// The four quadrants around a site, in the plane of the two widest axes.
struct Quadrants<'a> {
    tree: &'a KdTree<'a>,
    dim: usize,
    axes: [usize; 2],
}

impl<'a> Quadrants<'a> {
    fn new(tree: &'a KdTree<'a>, dim: usize) -> Self {
        let (low, high) = tree.bounds(KdTree::ROOT, dim);
        let narrowest = (0..dim).min_by(|&a, &b| (high[a] - low[a]).total_cmp(&(high[b] - low[b]))).unwrap_or(0);
        Self { tree, dim, axes: [(narrowest + 1) % dim, (narrowest + 2) % dim] }
    }

    #[inline(always)]
    fn point(&self, site: usize) -> &[f64] {
        &self.tree.coords()[site * self.dim..][..self.dim]
    }

    /// A bit for each quadrant around `centre` that a box reaches into. Each quadrant owns one of its two rays.
    #[inline(always)]
    fn reached(&self, centre: &[f64], (low, high): (&[f64], &[f64])) -> u8 {
        let [[left, right], [below, above]] =
            self.axes.map(|axis| [low[axis] - centre[axis], high[axis] - centre[axis]]);
        u8::from((right > 0.0) & (above >= 0.0))
            | u8::from((above > 0.0) & (left <= 0.0)) << 1
            | u8::from((left < 0.0) & (below <= 0.0)) << 2
            | u8::from((below < 0.0) & (right >= 0.0)) << 3
    }

    /// Appends the nearest site of each quadrant that has none of the first `taken` neighbours.
    fn surround(&self, site: u32, neighbours: &[u32], taken: usize, out: &mut Buf<'_, u32>) {
        let centre = self.point(site as usize);
        let mut covered = 0;
        for (rank, &other) in neighbours.iter().enumerate() {
            let point = self.point(other as usize);
            let quadrant = self.reached(centre, (point, point));
            if rank >= taken && quadrant & !covered != 0 {
                out.push(other);
            }
            covered |= quadrant;
        }
        for quadrant in [1, 2, 4, 8].into_iter().filter(|quadrant| covered & quadrant == 0) {
            let mut query = Query { centre, quadrant, reach: f64::INFINITY, found: None, cells_left: 96 };
            let mut cell = self.tree.leaf_of(site);
            self.descend(cell, &mut query);
            while cell > KdTree::ROOT {
                self.descend(cell ^ 1, &mut query);
                cell /= 2;
            }
            out.extend(query.found);
        }
    }

    fn descend(&self, cell: usize, query: &mut Query<'_>) {
        let (tree, centre) = (self.tree, query.centre);
        if tree.squared_gap(cell, centre) >= query.reach
            || self.reached(centre, tree.bounds(cell, self.dim)) & query.quadrant == 0
            || query.cells_left == 0
        {
            return;
        }
        query.cells_left -= 1;
        if tree.is_leaf(cell) {
            for site in tree.sites(cell) {
                let point = self.point(site);
                let squared = squared_distance(centre, point);
                if (squared < query.reach) & (self.reached(centre, (point, point)) == query.quadrant) {
                    (query.reach, query.found) = (squared, Some(site as u32));
                }
            }
        } else {
            let nearer =
                2 * cell + usize::from(tree.squared_gap(2 * cell + 1, centre) < tree.squared_gap(2 * cell, centre));
            self.descend(nearer, query);
            self.descend(nearer ^ 1, query);
        }
    }
}

/// A search for the nearest site in one quadrant. A near one will do, so its work is capped.
struct Query<'a> {
    centre: &'a [f64],
    quadrant: u8,
    reach: f64,
    found: Option<u32>,
    cells_left: u32,
}
