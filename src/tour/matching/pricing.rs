//! Finds the pairs of the complete graph that a dual solution breaks.
//!
//! A pair's slack is its weight, less both potentials, plus twice the duals of the blossoms around both. With the
//! sites in an order where each blossom is a run, that last sum is the least over the neighbours between the two.

use super::blossoms::Blossoms;
use super::{NONE, Weights};
use crate::error::Result;
use crate::geometry::{Query, Ruler, Sites};
use crate::meter::Meter;
use crate::workspace::{Buf, Workspace};

/// One site, or the sites of a cell: the highest potential, and the span of their places in the order.
#[derive(Clone, Copy)]
struct Span {
    potential: i64,
    first: u32,
    last: u32,
}

impl Span {
    fn merge(self, other: Self) -> Self {
        let (first, last) = (self.first.min(other.first), self.last.max(other.last));
        Self { potential: self.potential.max(other.potential), first, last }
    }
}

struct Duals<'w> {
    sites: Buf<'w, Span>,
    /// A segment tree of minima. Its leaves are the duals of the blossoms around each place and the next.
    shared: Buf<'w, i64>,
}

impl<'w> Duals<'w> {
    fn new(blossoms: &Blossoms<'_>, len: usize, workspace: &'w Workspace) -> Result<Self> {
        let mut sites = workspace.filled(len, Span { potential: 0, first: 0, last: 0 })?;
        for (site, place) in blossoms.tops().flat_map(|top| blossoms.members(top)).zip(0..) {
            sites[site as usize] = Span { potential: blossoms.state(site).1, first: place, last: place };
        }
        let mut shared = workspace.filled(2 * len, 0)?;
        let mut stack = workspace.with_capacity(len)?;
        stack.extend(blossoms.tops().filter(|&top| blossoms.is_blossom(top)).map(|top| (top, 0)));
        while let Some((blossom, outside)) = stack.pop() {
            let around = outside + blossoms[blossom].dual;
            for node in blossoms.cycle(blossoms[blossom].child) {
                if blossoms[node].tail != blossoms[blossom].tail {
                    shared[len + sites[blossoms[node].tail as usize].first as usize] = around;
                }
                stack.extend(blossoms.is_blossom(node).then_some((node, around)));
            }
        }
        (1..len).rev().for_each(|parent| shared[parent] = shared[2 * parent].min(shared[2 * parent + 1]));
        Ok(Self { sites, shared })
    }

    /// The least slack from a site to a span at this weight or more. If it is `enough` or more, it may be too low.
    #[inline]
    fn slack(&self, site: Span, span: Span, weight: i64, enough: i64) -> i64 {
        let (apart, both) = (weight - site.potential - span.potential, site.merge(span));
        if apart >= enough || both.first == both.last {
            return apart;
        }
        let (mut low, mut high) = (self.sites.len() + both.first as usize, self.sites.len() + both.last as usize);
        let mut least = i64::MAX;
        while low < high {
            // An end that is not split off here is inside the range all the same.
            least = least.min(self.shared[low]).min(self.shared[high - 1]);
            (low, high) = (low.div_ceil(2), high / 2);
        }
        apart + 2 * least
    }
}

/// Appends, for each site, its pair of least slack if that is negative.
pub(super) fn add_violated(
    sites: &Sites<'_>,
    weights: Weights<'_>,
    blossoms: &Blossoms<'_>,
    edges: &mut Buf<'_, [u32; 2]>,
    workspace: &Workspace,
    meter: &mut Meter<'_>,
) -> Result<()> {
    let (ruler, duals) = (Ruler::of(sites), Duals::new(blossoms, sites.len(), workspace)?);
    let mut cells = workspace.filled(ruler.map_or(0, |ruler| ruler.tree.leaves().end), duals.sites[0])?;
    if let Some(ruler) = ruler {
        ruler.summarise(&mut cells, |site| duals.sites[site], Span::merge);
    }
    let mut partners = workspace.with_capacity(sites.len())?;
    for site in 0..sites.len() as u32 {
        let mut query = Worst { ruler, weights, duals: &duals, cells: &cells, site, found: (0, NONE) };
        if let Some(ruler) = ruler {
            meter.spend(ruler.search(ruler.tree.leaf_of(site), &mut query) * (ruler.step() + 10))?;
        } else {
            (0..sites.len() as u32).for_each(|other| query.visit(other));
            meter.spend(10 * sites.len())?;
        }
        let other = query.found.1;
        partners.push(other);
        if other != NONE && partners.get(other as usize) != Some(&site) {
            edges.try_push([site, other])?;
        }
    }
    Ok(())
}

struct Worst<'a> {
    ruler: Option<Ruler<'a>>,
    weights: Weights<'a>,
    duals: &'a Duals<'a>,
    cells: &'a [Span],
    site: u32,
    found: (i64, u32),
}

impl Query for Worst<'_> {
    #[inline]
    fn reach(&self) -> f64 {
        self.found.0 as f64
    }

    #[inline]
    fn floor(&mut self, cell: usize) -> f64 {
        let cost = self.ruler.map_or(0.0, |ruler| ruler.cost(ruler.key_to_cell(self.site, cell)));
        let own = self.duals.sites[self.site as usize];
        self.duals.slack(own, self.cells[cell], self.weights.of_cost(cost), self.found.0) as f64
    }

    #[inline]
    fn visit(&mut self, other: u32) {
        if other != self.site {
            let weight = match self.ruler {
                Some(ruler) => self.weights.of_cost(ruler.cost(ruler.key(self.site, other))),
                None => self.weights.between(self.site, other),
            };
            let [own, span] = [self.site, other].map(|site| self.duals.sites[site as usize]);
            let slack = self.duals.slack(own, span, weight, self.found.0);
            if slack < self.found.0 {
                self.found = (slack, other);
            }
        }
    }
}
