//! The edges that local search may add.

use super::quadrants::Quadrants;
use crate::budget::Budget;
use crate::error::Result;
use crate::geometry::{Distances, Fold, Kernel, Survey, with_kernel};
use crate::sort::Sort;
use crate::workspace::{Buf, Workspace};

/// The candidates of a site in an asymmetric matrix.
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

    /// Candidates for shortening `order`, a tour of the survey's sites.
    ///
    /// A *portal* is a site where the tour enters or leaves a cluster, by an edge twice as long as that to its
    /// third neighbour. Edges to the inside of a cluster can't replace such an edge, so portals also get candidates
    /// among themselves.
    pub fn for_tour(survey: &Survey<'w>, order: &[u32], nearest: usize, budget: Budget<'_>) -> Result<Self> {
        let (workspace, neighbours) = (survey.workspace, survey.neighbours(budget)?);
        let distances = survey.sites(budget)?.distances().folded(Fold::Mean);
        let mut portals = workspace.with_capacity(64)?;
        let (mut previous, rank) = (order[order.len() - 1], neighbours.width().min(3) - 1);
        with_kernel!(distances, |kernel| {
            let mut before = kernel.between(order[order.len() - 2], previous);
            for part in order.chunks(super::poll_period(distances, 1 << 14)) {
                budget.check()?;
                for &site in part {
                    let after = kernel.between(previous, site);
                    if before.max(after) > 2.0 * kernel.between(previous, neighbours.of(previous)[rank]) {
                        portals.try_push(previous)?;
                    }
                    (previous, before) = (site, after);
                }
            }
        });
        if portals.len() < 4 {
            return Self::near(survey, nearest, &[], budget);
        }
        let level = Survey::new(distances, portals, Survey::WIDTH, workspace);
        let (among, portals) = (Candidates::near(&level, Survey::WIDTH, &[], budget)?, level.sites(budget)?.nodes());
        let mut by_site = workspace.collect(portals.iter().copied().zip(0..))?;
        by_site.order();
        let mut extra = workspace.with_capacity(among.lists.len())?;
        for &(site, place) in by_site.iter() {
            extra.extend(among.of(place).iter().map(|&other| [site, portals[other as usize]]));
        }
        Self::near(survey, nearest, &extra, budget)
    }

    /// The `nearest` first neighbours, and the nearest site in each quadrant that these leave empty, which gives the
    /// rim of a cluster its edges to the next one. Where there are no quadrants, more neighbours.
    /// `extra` has further pairs of a site and its candidate, in the order of the sites.
    fn near(survey: &Survey<'w>, nearest: usize, extra: &[[u32; 2]], budget: Budget<'_>) -> Result<Self> {
        let sites = survey.sites(budget)?;
        match sites.tree().zip(sites.distances().points().map(|points| points.dim)) {
            Some((tree, 2)) => Self::gather(survey, nearest, Some(Quadrants::<2>::new(tree)), extra, budget),
            Some((tree, 3)) => Self::gather(survey, nearest + 1, Some(Quadrants::<3>::new(tree)), extra, budget),
            _ => Self::gather::<2>(survey, nearest + 4, None, extra, budget),
        }
    }

    fn gather<const D: usize>(
        survey: &Survey<'w>,
        nearest: usize,
        quadrants: Option<Quadrants<'_, D>>,
        mut extra: &[[u32; 2]],
        budget: Budget<'_>,
    ) -> Result<Self> {
        let (sites, neighbours) = (survey.sites(budget)?, survey.neighbours(budget)?);
        let distances = sites.distances().folded(Fold::Mean);
        let known = neighbours.width().min(Survey::WIDTH);
        let (nearest, quadrant_count) = (nearest.min(known), if quadrants.is_some() { 4 } else { 0 });
        let mut candidates = Self::empty(sites.len(), nearest + quadrant_count / 2, survey.workspace)?;
        let in_order = distances.points().is_none_or(|points| points.is_isotropic());
        let period = super::poll_period(distances, 1024);
        for site in 0..sites.len() as u32 {
            if site as usize & (period - 1) == 0 {
                budget.check()?;
            }
            let (start, list) = (candidates.lists.len(), &neighbours.of(site)[..known]);
            candidates.lists.reserve(nearest + quadrant_count)?;
            candidates.lists.extend(list[..nearest].iter().copied());
            if let Some(quadrants) = &quadrants {
                quadrants.surround(site, list, nearest, &mut candidates.lists);
            }
            let mut sorted = in_order;
            while let Some(&[_, other]) = extra.first().filter(|pair| pair[0] == site) {
                if !candidates.lists[start..].contains(&other) {
                    candidates.lists.try_push(other)?;
                }
                (extra, sorted) = (&extra[1..], false);
            }
            if !sorted {
                let cost = |other: u32| distances.between(site, other);
                candidates.lists[start..].order_by(|&a, &b| cost(a).total_cmp(&cost(b)).then(a.cmp(&b)));
            }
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
