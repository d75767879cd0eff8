//! Each site's nearest other sites.

use super::batch_query::{Batch, LANES, Lanes};
use super::distances::{Distances, Fold, squared_distance};
use super::kd_tree::KdTree;
use super::sites::Sites;
use crate::budget::Budget;
use crate::error::Result;
use crate::workspace::{Buf, Workspace};

/// The most neighbours that a list can hold.
const MOST: usize = 64;

/// Above three dimensions an exact query nears a full scan, so it ends after this many sites.
const EFFORT: usize = 400;

/// Lists of equal length, nearest first: by Euclidean distance for points, by the mean of both ways for a matrix.
pub(crate) struct Neighbours<'w> {
    width: usize,
    lists: Buf<'w, u32>,
    exact: bool,
}

impl<'w> Neighbours<'w> {
    /// Finds `width` neighbours of each site, or all the others if they are fewer.
    pub fn find(sites: &Sites<'_>, width: usize, workspace: &'w Workspace, budget: Budget<'_>) -> Result<Self> {
        Self::find_folded(Fold::Mean, sites, width, workspace, budget)
    }

    /// The same by the cheaper direction of each arc.
    pub fn by_nearer_way(
        sites: &Sites<'_>,
        width: usize,
        workspace: &'w Workspace,
        budget: Budget<'_>,
    ) -> Result<Self> {
        Self::find_folded(Fold::Min, sites, width, workspace, budget)
    }

    fn find_folded(
        fold: Fold,
        sites: &Sites<'_>,
        width: usize,
        workspace: &'w Workspace,
        budget: Budget<'_>,
    ) -> Result<Self> {
        let width = width.min(MOST).min(sites.len().saturating_sub(1));
        let mut neighbours = Self { width, lists: workspace.with_capacity(sites.len() * width)?, exact: true };
        if width > 0 {
            let distances = sites.distances();
            match sites.tree().zip(distances.points().map(|points| points.dim)) {
                Some((tree, 2)) => neighbours.query(tree, &mut [[0.0; LANES]; 2], budget)?,
                Some((tree, 3)) => neighbours.query(tree, &mut [[0.0; LANES]; 3], budget)?,
                Some((tree, dim)) => neighbours.query(tree, &mut workspace.filled(dim, [0.0; LANES])?, budget)?,
                None => neighbours.scan(distances.folded(fold), sites.len() as u32, budget)?,
            }
        }
        Ok(neighbours)
    }

    /// `axes` is room for one batch's coordinates.
    #[inline(always)]
    fn query(&mut self, tree: &KdTree<'_>, axes: &mut [Lanes], budget: Budget<'_>) -> Result<()> {
        let (dim, width) = (axes.len(), self.width);
        let point = |site: usize| &tree.coords()[site * dim..][..dim];
        let mut nearest = Nearest::new(width);
        let mut batch = Batch::new(width, tree.coords().len() / dim);
        let effort = if dim > 3 { EFFORT } else { EFFORT + 32 * width };
        for leaf in tree.leaves() {
            let sites = tree.sites(leaf);
            for first in sites.clone().step_by(LANES) {
                if dim > 3 || leaf % 64 == 0 {
                    budget.check()?;
                }
                let members: [usize; LANES] = std::array::from_fn(|lane| (first + lane).min(sites.end - 1));
                axes.iter_mut().enumerate().for_each(|(axis, lanes)| *lanes = members.map(|site| point(site)[axis]));
                let complete = batch.walk(tree, leaf, axes, effort);
                self.exact &= complete || dim <= 3;
                for (lane, site) in (first..sites.end).take(LANES).enumerate() {
                    nearest.clear();
                    for other in batch.found(lane).filter(|&other| other != site) {
                        nearest.offer(other as u32, squared_distance(point(site), point(other)));
                    }
                    let settled = if complete { nearest.reach() <= batch.least_dropped(lane) } else { dim > 3 };
                    if !settled {
                        self.exact &= nearest.search(tree, site, dim);
                    }
                    self.lists.extend(nearest.sites());
                }
            }
        }
        Ok(())
    }

    fn scan(&mut self, distances: Distances<'_>, len: u32, budget: Budget<'_>) -> Result<()> {
        let mut nearest = Nearest::new(self.width);
        for site in 0..len {
            budget.check()?;
            nearest.clear();
            // Starting after the site spreads ties, so that equal entries don't all pick the same few.
            for other in (site + 1..len).chain(0..site) {
                nearest.offer(other, distances.between(site, other));
            }
            self.lists.extend(nearest.sites());
        }
        Ok(())
    }

    /// Lists that were made some other way, `width` entries for each site.
    pub fn from_lists(width: usize, lists: Buf<'w, u32>) -> Self {
        Self { width, lists, exact: false }
    }

    pub fn width(&self) -> usize {
        self.width
    }

    /// Whether no site outside a list is nearer than one in it.
    pub fn is_exact(&self) -> bool {
        self.exact
    }

    #[inline]
    pub fn of(&self, site: u32) -> &[u32] {
        &self.lists[site as usize * self.width..][..self.width]
    }
}

/// The nearest sites seen so far, in order.
struct Nearest {
    width: usize,
    len: usize,
    found: [(f64, u32); MOST],
}

impl Nearest {
    fn new(width: usize) -> Self {
        Self { width, len: 0, found: [(0.0, 0); MOST] }
    }

    #[inline(always)]
    fn clear(&mut self) {
        self.len = 0;
        self.found[self.width - 1].0 = f64::INFINITY;
    }

    #[inline(always)]
    fn reach(&self) -> f64 {
        self.found[self.width - 1].0
    }

    #[inline(always)]
    fn offer(&mut self, site: u32, distance: f64) {
        if distance < self.reach() {
            let mut slot = self.len.min(self.width - 1);
            self.len += 1;
            while slot > 0 && self.found[slot - 1].0 > distance {
                self.found[slot] = self.found[slot - 1];
                slot -= 1;
            }
            self.found[slot] = (distance, site);
        }
    }

    #[inline(always)]
    fn sites(&self) -> impl Iterator<Item = u32> {
        self.found[..self.width].iter().map(|found| found.1)
    }

    /// The plain query for one site. Returns whether it ran to its end.
    #[inline(never)]
    fn search(&mut self, tree: &KdTree<'_>, site: usize, dim: usize) -> bool {
        let mut left = if dim > 3 { EFFORT } else { usize::MAX };
        self.clear();
        tree.search(KdTree::ROOT, &tree.coords()[site * dim..][..dim], f64::INFINITY, |other, squared| {
            if other as usize != site {
                self.offer(other, squared);
            }
            left = left.saturating_sub(1);
            if left > 0 { self.reach() } else { 0.0 }
        });
        left > 0
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::{Formula, Points, Rounding};
    use crate::rng::Rng;

    /// Uniform, a lattice with repeats, tight clusters, all scales at once, a line, and one point.
    const SHAPES: [fn(&mut Rng, usize) -> f64; 6] = [
        |rng, _| rng.unit(),
        |rng, _| rng.below(6) as f64 * 0.1,
        |rng, _| rng.below(2) as f64 + 1e-13 * rng.unit(),
        |rng, _| rng.unit() * 10f64.powi(rng.below(200) as i32 - 100),
        |_, point| (point * point % 1009) as f64,
        |_, _| 1e9,
    ];

    #[test]
    fn lists_and_tree_searches_equal_brute_force() {
        let (workspace, mut rng) = (Workspace::default(), Rng::new(1));
        for (dim, len) in [(1, 200), (2, 0), (2, 1), (2, 2), (2, 13), (2, 900), (3, 9), (3, 700), (4, 300), (9, 97)] {
            for (shape, width) in SHAPES.into_iter().flat_map(|shape| [1, 8, 20, 64].map(|width| (shape, width))) {
                let coords: Vec<f64> = (0..len * dim).map(|i| shape(&mut rng, i / dim)).collect();
                let points = Points { coords: &coords, dim, formula: Formula::Euclidean, rounding: Rounding::None };
                let nodes: Vec<u32> = (0..len as u32).collect();
                let sites = Sites::new(Distances::Points(points), &nodes, &workspace, Budget::UNLIMITED).unwrap();
                let neighbours = Neighbours::find(&sites, width, &workspace, Budget::UNLIMITED).unwrap();
                let (tree, point) = (sites.tree().unwrap(), |site: u32| points.at(sites.nodes()[site as usize]));
                assert!(neighbours.is_exact());
                for site in (0..len as u32).step_by(1 + len / 150) {
                    let squared = |other: u32| squared_distance(point(site), point(other));
                    let mut all: Vec<f64> = nodes.iter().filter(|&&other| other != site).map(|&o| squared(o)).collect();
                    all.sort_by(f64::total_cmp);
                    all.truncate(width);
                    let mut list = neighbours.of(site).to_vec();
                    assert_eq!(list.iter().map(|&other| squared(other)).collect::<Vec<_>>(), all, "{dim} {len}");
                    list.push(site);
                    list.sort_unstable();
                    assert!(list.is_sorted_by(|a, b| a < b), "a site is listed twice, or by itself");

                    assert!(tree.sites(tree.leaf_of(site)).contains(&(site as usize)));
                    let (reach, mut inside) = (all.last().map_or(1.0, |last| last * 1.5), 0);
                    tree.search(KdTree::ROOT, point(site), reach, |_, squared| {
                        inside += usize::from(squared < reach);
                        reach
                    });
                    assert_eq!(inside, nodes.iter().filter(|&&other| squared(other) < reach).count());
                }
            }
        }
    }

    #[test]
    fn lists_that_may_miss_a_site_say_so() {
        let (workspace, mut rng) = (Workspace::default(), Rng::new(2));
        let coords: Vec<f64> = (0..2000 * 30).map(|_| rng.unit()).collect();
        let points = Points { coords: &coords, dim: 30, formula: Formula::Euclidean, rounding: Rounding::None };
        let nodes: Vec<u32> = (0..2000).collect();
        let sites = Sites::new(Distances::Points(points), &nodes, &workspace, Budget::UNLIMITED).unwrap();
        assert!(!Neighbours::find(&sites, 8, &workspace, Budget::UNLIMITED).unwrap().is_exact());
    }
}
