//! What it costs at least to connect the sites, in near-linear time in any dimension.

use super::distances::Fold;
use super::ruler::{Query, Ruler};
use super::spanning_tree;
use super::survey::Survey;
use crate::budget::Budget;
use crate::error::{Result, unless_interrupted};
use crate::meter::Meter;
use crate::workspace::Buf;

/// Above three dimensions: the work that any input may take, and the steps of search that each site adds.
const BASE_WORK: usize = 50_000_000;
const STEPS: usize = 200;

/// An edge between two sites, or a site's loop with a bound on the cost to any other site.
#[derive(Clone, Copy)]
pub(crate) struct Link {
    /// Never −0, which a matrix may hold, so the bits order as the numbers do.
    pub cost: f64,
    pub ends: [u32; 2],
}

impl<'a> Survey<'a> {
    /// The edges of an exact minimum spanning tree, as pairs of sites; an asymmetric matrix is read in its cheaper
    /// direction. It is built anew and not kept, to spare memory. In many dimensions it takes nearly O(n²).
    pub fn spanning_tree(&self, budget: Budget<'_>) -> Result<Buf<'a, [u32; 2]>> {
        spanning_tree::minimum(self, &[], &mut Meter::capped(budget, u64::MAX))
    }

    /// The edges of a minimum spanning tree or, where too many dimensions make that slow, each site's loop.
    pub fn links(&self, budget: Budget<'_>) -> Result<Buf<'a, Link>> {
        let sites = self.sites(budget)?;
        let mut meter = Meter::capped(budget, u64::MAX);
        let edges = match Ruler::of(sites).filter(|ruler| ruler.dim() > 3 && sites.len() > 1) {
            None => self.spanning_tree(budget)?,
            Some(ruler) => {
                let steps = STEPS + BASE_WORK / ruler.step() / sites.len();
                let shrink = affordable_shrink(ruler, steps, &mut meter)?;
                let mut attempt = Meter::capped(budget, (8 * steps * ruler.step() * sites.len()) as u64);
                let exact = (shrink == 1.0).then(|| spanning_tree::minimum(self, &[], &mut attempt));
                match exact.map_or(Ok(None), unless_interrupted)? {
                    Some(edges) => edges,
                    None => return self.loops(ruler, shrink, steps, &mut meter),
                }
            }
        };
        let distances = sites.distances().folded(Fold::Min);
        let mut links = self.workspace.with_capacity(edges.len())?;
        for batch in edges.chunks(1024) {
            budget.check()?;
            links.extend(batch.iter().map(|&ends| Link { cost: distances.between(ends[0], ends[1]).abs(), ends }));
        }
        Ok(links)
    }

    fn loops(&self, ruler: Ruler<'_>, shrink: f64, steps: usize, meter: &mut Meter<'_>) -> Result<Buf<'a, Link>> {
        let mut links = self.workspace.with_capacity(self.nodes().len())?;
        for leaf in ruler.tree.leaves() {
            for site in ruler.tree.sites(leaf).map(|site| site as u32) {
                let mut query = Nearest::new(ruler, site, shrink, 4 * steps);
                meter.spend(ruler.search(leaf, &mut query) * ruler.step())?;
                links.push(Link { cost: ruler.cost(query.reach), ends: [site; 2] });
            }
        }
        Ok(links)
    }
}

/// The mildest shrinking under which a sample of searches takes about `steps` each.
fn affordable_shrink(ruler: Ruler<'_>, steps: usize, meter: &mut Meter<'_>) -> Result<f64> {
    let leaves = ruler.tree.leaves();
    let sample = leaves.clone().step_by(leaves.len().div_ceil(32));
    let mut shrink = 1.0;
    while shrink > 0.01 {
        let mut taken = 0;
        for leaf in sample.clone() {
            let mut query = Nearest::new(ruler, ruler.tree.sites(leaf).start as u32, shrink, 4 * steps);
            let more = ruler.search(leaf, &mut query);
            meter.spend(more * ruler.step())?;
            taken += more;
        }
        if taken <= steps * sample.len() {
            return Ok(shrink);
        }
        shrink *= 0.75;
    }
    Ok(0.0)
}

/// Looks only within `shrink` times the lowest key seen. When it ends, no site lies within its reach.
struct Nearest<'a> {
    ruler: Ruler<'a>,
    site: u32,
    shrink: f64,
    reach: f64,
    /// The visits that are left before it gives up, with a reach of 0.
    patience: usize,
}

impl<'a> Nearest<'a> {
    fn new(ruler: Ruler<'a>, site: u32, shrink: f64, patience: usize) -> Self {
        Self { ruler, site, shrink, reach: f64::INFINITY, patience }
    }
}

impl Query for Nearest<'_> {
    fn reach(&self) -> f64 {
        self.reach
    }

    fn floor(&mut self, cell: usize) -> f64 {
        self.ruler.key_to_cell(self.site, cell)
    }

    fn visit(&mut self, other: u32) {
        self.patience = self.patience.saturating_sub(1);
        if self.patience == 0 {
            self.reach = 0.0;
        } else if other != self.site {
            self.reach = self.reach.min(self.shrink * self.ruler.key(self.site, other));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::{Distances, Formula, Points, Rounding};
    use crate::rng::Rng;
    use crate::workspace::Workspace;

    #[test]
    fn loops_cost_no_more_than_the_nearest_site() {
        let (workspace, mut rng, len) = (Workspace::default(), Rng::new(1), 700);
        for (dim, formula) in [(6, Formula::Euclidean), (9, Formula::Manhattan), (30, Formula::Maximum)] {
            let coords: Vec<f64> = (0..len as usize * dim).map(|_| rng.unit()).collect();
            let distances = Distances::Points(Points { coords: &coords, dim, formula, rounding: Rounding::None });
            let survey = Survey::new(distances, workspace.collect(0..len).unwrap(), 5, &workspace);
            let sites = survey.sites(Budget::UNLIMITED).unwrap();
            let others = |site| (0..len).filter(move |&other| other != site);
            let nearest = |site| others(site).map(|other| sites.distances().between(site, other)).reduce(f64::min);
            let nearest: Vec<f64> = (0..len).filter_map(nearest).collect();
            for (shrink, steps) in [(1.0, 1000), (0.5, 1000), (1.0, 10), (0.0, 10)] {
                let mut meter = Meter::capped(Budget::UNLIMITED, u64::MAX);
                let loops = survey.loops(Ruler::of(sites).unwrap(), shrink, steps, &mut meter).unwrap();
                assert_eq!(loops.len(), nearest.len());
                for (link, &nearest) in loops.iter().zip(&nearest) {
                    assert!(link.cost <= nearest && (steps < 1000 || link.cost >= shrink * nearest));
                }
            }
        }
    }
}
