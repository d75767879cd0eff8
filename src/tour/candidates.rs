//! The edges that local search may add.

use super::quadrants::Quadrants;
use crate::budget::Budget;
use crate::error::Result;
use crate::geometry::{Distances, Fold, Survey};
use crate::workspace::{Buf, Workspace};

/// The candidates of a site in an asymmetric matrix.
const MOST: usize = 12;

/// A matrix's rows are scanned for bridges up to this size.
const MOST_BRIDGED: usize = 3000;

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

    /// The `nearest` first neighbours, and the nearest site in each quadrant that these leave empty, which gives the
    /// rim of a cluster its edges to the next one. Where there are no quadrants, more neighbours.
    pub fn near(survey: &Survey<'w>, nearest: usize, budget: Budget<'_>) -> Result<Self> {
        let sites = survey.sites(budget)?;
        match sites.tree().zip(sites.distances().points().map(|points| points.dim)) {
            Some((tree, 2)) => Self::gather(survey, nearest, Some(Quadrants::<2>::new(tree)), budget),
            Some((tree, 3)) => Self::gather(survey, nearest + 1, Some(Quadrants::<3>::new(tree)), budget),
            _ => Self::gather::<2>(survey, nearest + 4, None, budget),
        }
    }

    fn gather<const D: usize>(
        survey: &Survey<'w>,
        nearest: usize,
        quadrants: Option<Quadrants<'_, D>>,
        budget: Budget<'_>,
    ) -> Result<Self> {
        let (sites, neighbours) = (survey.sites(budget)?, survey.neighbours(budget)?);
        let distances = sites.distances().folded(Fold::Mean);
        let known = neighbours.width().min(Survey::WIDTH);
        let (nearest, quadrant_count) = (nearest.min(known), if quadrants.is_some() { 4 } else { 0 });
        let mut candidates = Self::empty(sites.len(), nearest + quadrant_count / 2, survey.workspace)?;
        let in_order = distances.points().is_none_or(|points| points.is_isotropic());
        let bridged = distances.points().is_none() && sites.len() <= MOST_BRIDGED;
        let period = if bridged { 16 } else { super::poll_period(distances, 1024) };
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
            if bridged {
                add_bridges(distances, site, sites.len() as u32, start, &mut candidates.lists)?;
            }
            if !in_order {
                let cost = |other: u32| distances.between(site, other);
                candidates.lists[start..].sort_unstable_by(|&a, &b| cost(a).total_cmp(&cost(b)).then(a.cmp(&b)));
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

/// What quadrants do for points: adds to the list at `start` the nearest sites that are no nearer to any site in it.
fn add_bridges(distances: Distances<'_>, site: u32, len: u32, start: usize, lists: &mut Buf<'_, u32>) -> Result<()> {
    for _ in 0..2 {
        let mut best = (f64::INFINITY, None);
        for other in (site + 1..len).chain(0..site) {
            let cost = distances.between(site, other);
            let is_apart = |&listed: &u32| listed != other && distances.between(listed, other) > cost;
            if cost < best.0 && lists[start..].iter().all(is_apart) {
                best = (cost, Some(other));
            }
        }
        let Some(bridge) = best.1 else { break };
        lists.try_push(bridge)?;
    }
    Ok(())
}
