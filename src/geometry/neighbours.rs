//! Each site's nearest other sites.

use super::distances::{Distances, Fold};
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

/// The nearest sites seen so far, in order.
struct Nearest {
    width: usize,
    found: [(f64, u32); MOST],
}

impl Nearest {
    fn reset(&mut self) {
        self.found[..self.width].fill((f64::INFINITY, 0));
    }

    #[inline(always)]
    fn reach(&self) -> f64 {
        self.found[self.width - 1].0
    }

    #[inline(always)]
    fn offer(&mut self, site: u32, distance: f64) {
        if distance < self.reach() {
            let mut slot = self.width - 1;
            while slot > 0 && self.found[slot - 1].0 > distance {
                self.found[slot] = self.found[slot - 1];
                slot -= 1;
            }
            self.found[slot] = (distance, site);
        }
    }
}

impl<'w> Neighbours<'w> {
    /// Finds `width` neighbours of each site, or all the others if they are fewer.
    pub fn find(sites: &Sites<'_>, width: usize, workspace: &'w Workspace, budget: Budget<'_>) -> Result<Self> {
        let width = width.min(MOST).min(sites.len().saturating_sub(1));
        let mut neighbours = Self { width, lists: workspace.with_capacity(sites.len() * width)?, exact: true };
        if width > 0 {
            let distances = sites.distances();
            match sites.tree().zip(distances.points()) {
                Some((tree, points)) if points.dim == 2 => neighbours.query(tree, 2, budget)?,
                Some((tree, points)) if points.dim == 3 => neighbours.query(tree, 3, budget)?,
                Some((tree, points)) => neighbours.query(tree, points.dim, budget)?,
                None => neighbours.scan(distances.folded(Fold::Mean), sites.len() as u32, budget)?,
            }
        }
        Ok(neighbours)
    }

    #[inline(always)]
    fn query(&mut self, tree: &KdTree<'_>, dim: usize, budget: Budget<'_>) -> Result<()> {
        let mut nearest = Nearest { width: self.width, found: [(0.0, 0); MOST] };
        let effort = if dim > 3 { EFFORT } else { usize::MAX };
        for leaf in tree.leaves() {
            if dim > 3 || leaf % 32 == 0 {
                budget.check()?;
            }
            for site in tree.sites(leaf) {
                let point = &tree.coords()[site * dim..][..dim];
                nearest.reset();
                let mut seen = 0;
                let mut visit = |other: u32, squared: f64| {
                    if other as usize != site {
                        nearest.offer(other, squared);
                    }
                    seen += 1;
                    if seen < effort { nearest.reach() } else { 0.0 }
                };
                let mut reach = tree.search(leaf, point, f64::INFINITY, &mut visit);
                let mut cell = leaf;
                while cell > KdTree::ROOT {
                    if tree.squared_gap(cell ^ 1, point) < reach {
                        reach = tree.search(cell ^ 1, point, reach, &mut visit);
                    }
                    cell /= 2;
                }
                self.exact &= seen < effort;
                self.lists.extend(nearest.found[..self.width].iter().map(|found| found.1));
            }
        }
        Ok(())
    }

    fn scan(&mut self, distances: Distances<'_>, len: u32, budget: Budget<'_>) -> Result<()> {
        let mut nearest = Nearest { width: self.width, found: [(0.0, 0); MOST] };
        for site in 0..len {
            budget.check()?;
            nearest.reset();
            // Starting after the site spreads ties, so that equal entries don't all pick the same few.
            for other in (site + 1..len).chain(0..site) {
                nearest.offer(other, distances.between(site, other));
            }
            self.lists.extend(nearest.found[..self.width].iter().map(|found| found.1));
        }
        Ok(())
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
