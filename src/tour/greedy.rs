//! The greedy-edge tour: take the shortest edge that joins two paths, until one path is left.
//!
//! No edges are sorted. Joining two paths that are each other's nearest gives the same result, and following nearest
//! neighbours finds such a pair close by.

use crate::budget::Budget;
use crate::error::Result;
use crate::geometry::{Distances, Fold, Kernel, Neighbours, Sites, Survey, hilbert_order, with_kernel};
use crate::workspace::{Buf, Workspace};

const NONE: u32 = u32::MAX;

/// How many neighbours of an end are tried before the ends are surveyed anew.
const WIDTH: usize = 8;

/// A set of paths that covers the sites.
struct Paths<'w> {
    /// Each site's adjacent sites, filled from the front.
    links: Buf<'w, [u32; 2]>,
    /// For the end of a path, its other end.
    other_end: Buf<'w, u32>,
    count: usize,
}

/// The survey's sites, of which there are at least two, in the tour's order.
pub(super) fn tour<'w>(survey: &Survey<'w>, budget: Budget<'_>) -> Result<Buf<'w, u32>> {
    let (workspace, sites) = (survey.workspace, survey.sites(budget)?);
    let (neighbours, distances) = (survey.neighbours(budget)?, sites.distances().folded(Fold::Mean));
    let mut order = workspace.with_capacity(sites.len())?;
    let mut ends = workspace.collect(0..sites.len() as u32)?;
    let links = workspace.filled(sites.len(), [NONE; 2])?;
    let mut paths = Paths { links, other_end: workspace.copied(&ends)?, count: sites.len() };
    paths.join_near(distances, &ends, neighbours, workspace, budget)?;
    let mut before = usize::MAX;
    // Where all ends have the same few neighbours, a round joins too few to be worth another.
    while paths.count > 1 && paths.count <= before - before / 8 {
        before = paths.count;
        ends.retain(|&site| paths.is_end(site));
        let level = Sites::new(distances, &ends, workspace, budget)?;
        let neighbours = Neighbours::find(&level, WIDTH, workspace, budget)?;
        paths.join_near(distances, level.nodes(), &neighbours, workspace, budget)?;
    }
    ends.retain(|&site| paths.is_end(site) && site <= paths.other_end[site as usize]);
    let window = if distances.points().is_some() { 64 } else { usize::MAX };
    paths.chain(distances, &mut ends, window, &mut order, budget)?;
    // In many dimensions the neighbours are approximate, and on sparse coordinates they can be poor.
    if let Some(points) = distances.points().filter(|_| !neighbours.is_exact()) {
        let curve = hilbert_order(points, &workspace.collect(0..sites.len() as u32)?, workspace)?;
        if polled_length(distances, &curve, budget)? < polled_length(distances, &order, budget)? {
            return Ok(curve);
        }
    }
    Ok(order)
}

/// The length of the open path.
fn polled_length(distances: Distances<'_>, order: &[u32], budget: Budget<'_>) -> Result<f64> {
    let period = super::poll_period(distances, 1 << 14);
    order.windows(2).enumerate().try_fold(0.0, |sum, (i, edge)| {
        if i % period == 0 {
            budget.check()?;
        }
        Ok(sum + distances.between(edge[0], edge[1]))
    })
}

/// Goes on each time to the cheapest of the next few nodes: a tour in linear time, for a matrix with no time left.
pub(super) fn hasty(distances: Distances<'_>, nodes: &mut [u32]) {
    for i in 1..nodes.len() {
        let cost = |j: usize| distances.between(nodes[i - 1], nodes[j]);
        let window = (i..nodes.len()).take(8).map(|j| (cost(j), j));
        let nearest = window.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(i, |found| found.1);
        nodes.swap(i, nearest);
    }
}

/// The ends of the paths at the start of a round, and their neighbours among themselves.
struct Round<'a> {
    ends: &'a [u32],
    neighbours: &'a Neighbours<'a>,
    /// Each end's place in `ends`.
    places: Buf<'a, u32>,
    /// By place, how many neighbours were refused. One that is refused once is refused for ever.
    tried: Buf<'a, u8>,
}

impl Round<'_> {
    /// The first neighbour that an end may be joined to.
    #[inline(always)]
    fn partner(&mut self, paths: &Paths<'_>, site: u32) -> Option<u32> {
        let place = self.places[site as usize];
        let (list, tried) = (self.neighbours.of(place), &mut self.tried[place as usize]);
        while let Some(&other) = list.get(usize::from(*tried)) {
            let other = self.ends[other as usize];
            if paths.is_end(other) & (other != paths.other_end[site as usize]) {
                return Some(other);
            }
            *tried += 1;
        }
        None
    }
}

impl Paths<'_> {
    #[inline(always)]
    fn is_end(&self, site: u32) -> bool {
        self.links[site as usize][1] == NONE
    }

    fn join(&mut self, a: u32, b: u32) {
        let (far_a, far_b) = (self.other_end[a as usize], self.other_end[b as usize]);
        (self.other_end[far_a as usize], self.other_end[far_b as usize]) = (far_b, far_a);
        for (site, to) in [(a, b), (b, a)] {
            let links = &mut self.links[site as usize];
            links[usize::from(links[0] != NONE)] = to;
        }
        self.count -= 1;
    }

    /// Takes all the edges that it can from `neighbours`, which lists places in `ends` by place in `ends`.
    fn join_near(
        &mut self,
        distances: Distances<'_>,
        ends: &[u32],
        neighbours: &Neighbours<'_>,
        workspace: &Workspace,
        budget: Budget<'_>,
    ) -> Result<()> {
        let mut places = workspace.filled(self.links.len(), 0)?;
        (0..).zip(ends).for_each(|(place, &site)| places[site as usize] = place);
        let mut round = Round { ends, neighbours, places, tried: workspace.filled(ends.len(), 0)? };
        let mut chain = workspace.with_capacity(64)?;
        let period = super::poll_period(distances, 4096);
        with_kernel!(distances, |kernel| {
            for part in ends.chunks(period) {
                budget.check()?;
                for &start in part {
                    chain.push(start);
                    'chain: while let Some(&a) = chain.last() {
                        let Some(b) = (if self.is_end(a) { round.partner(self, a) } else { None }) else {
                            chain.pop();
                            continue;
                        };
                        let cost = kernel.between(a, b);
                        for rival in [b, self.other_end[a as usize], self.other_end[b as usize]] {
                            if round.partner(self, rival).is_some_and(|other| kernel.between(rival, other) < cost) {
                                chain.try_push(rival)?;
                                continue 'chain;
                            }
                        }
                        self.join(a, b);
                    }
                }
            }
        });
        Ok(())
    }

    /// Writes out the paths that begin at `starts`, going on each time to the nearest of the next `window`.
    fn chain(
        &self,
        distances: Distances<'_>,
        starts: &mut [u32],
        window: usize,
        order: &mut Buf<'_, u32>,
        budget: Budget<'_>,
    ) -> Result<()> {
        for i in 0..starts.len() {
            budget.check()?;
            let mut best = (f64::INFINITY, i, starts[i]);
            if let Some(&last) = order.last() {
                for (j, &start) in starts.iter().enumerate().skip(i).take(window) {
                    for end in [start, self.other_end[start as usize]] {
                        let cost = distances.between(last, end);
                        if cost < best.0 {
                            best = (cost, j, end);
                        }
                    }
                }
            }
            starts.swap(i, best.1);
            let (mut previous, mut site) = (NONE, best.2);
            while site != NONE {
                order.push(site);
                let [a, b] = self.links[site as usize];
                (previous, site) = (site, a ^ b ^ previous);
            }
        }
        Ok(())
    }
}
