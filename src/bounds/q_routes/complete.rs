//! Improves one level of a dynamic program by every arc of the complete graph.

use super::cuts::Place;
use super::labels::{Arrivals, NO_COST, SHIFT, label};
use super::network::{Network, whole};
use super::support::Supports;
use crate::error::Result;
use crate::geometry::{Query, Ruler};
use crate::meter::Meter;
use crate::workspace::Buf;

/// With fewer sites, a second floor costs more than it saves.
const LEAST_FOR_SUPPORTS: usize = 40;

pub(super) struct Completion<'a> {
    network: &'a Network<'a>,
    rate: f64,
    reversed: bool,
    least_penalty: i64,
    /// For each site, no walk that is worth trying leaves it for less; [`NO_COST`] if there is none.
    pub floors: Buf<'a, i64>,
    /// For each cell of the k-d tree, the lowest floor and its place; and each site's leaf.
    cell_floors: Buf<'a, i64>,
    cell_places: Buf<'a, Place>,
    leaves: Buf<'a, u32>,
    supports: Option<Supports<'a>>,
    /// With a matrix, the sites by rising floor.
    sources: Buf<'a, (i64, u32)>,
}

impl<'a> Completion<'a> {
    pub fn new(network: &'a Network<'a>, class: usize, reversed: bool) -> Result<Self> {
        let (workspace, cuts) = (network.relaxed.workspace, &network.cuts);
        let cells = network.ruler.map_or(0, |ruler| ruler.tree.leaves().end);
        let (mut cell_places, mut leaves) =
            (workspace.filled(cells, Place::default())?, workspace.with_capacity(network.len())?);
        if let Some(ruler) = network.ruler {
            ruler.summarise(&mut cell_places, |site| cuts.place(site as u32), |a, b| cuts.around(a, b));
            leaves.extend(ruler.tree.leaves().flat_map(|leaf| ruler.tree.sites(leaf).map(move |_| leaf as u32)));
        }
        let rate = network.rate(class);
        let supports = network.distances.points().zip(network.ruler).filter(|_| network.len() >= LEAST_FOR_SUPPORTS);
        Ok(Self {
            supports: supports.map_or(Ok(None), |(points, ruler)| Supports::new(points, ruler, rate, workspace))?,
            network,
            rate,
            reversed,
            least_penalty: cuts.least_penalty(),
            floors: workspace.filled(network.len(), NO_COST)?,
            cell_floors: workspace.filled(cells, NO_COST)?,
            cell_places,
            leaves,
            sources: workspace.with_capacity(if cells == 0 { network.len() } else { 0 })?,
        })
    }

    /// Takes in the floors of a new level. Returns whether any site has one.
    pub fn prepare(&mut self, meter: &mut Meter<'_>) -> Result<bool> {
        if let Some(ruler) = self.network.ruler {
            meter.spend(self.floors.len() * if self.supports.is_some() { 8 } else { 3 })?;
            self.supports.iter_mut().for_each(|supports| supports.summarise(ruler, &self.floors));
            ruler.summarise(&mut self.cell_floors, |site| self.floors[site], i64::min);
            return Ok(self.cell_floors[1] < NO_COST);
        }
        self.sources.clear();
        self.sources.extend(self.floors.iter().copied().zip(0..).filter(|source| source.0 < NO_COST));
        self.sources.sort_unstable();
        meter.spend(self.floors.len() + 20 * self.sources.len())?;
        Ok(!self.sources.is_empty())
    }

    /// The two cheapest ways into a site. `departure` gives the cost of leaving another site for it, shifted as in
    /// a label.
    #[inline(never)]
    pub fn improve(
        &self,
        site: u32,
        arrivals: Arrivals,
        departure: impl Fn(u32) -> i64,
        meter: &mut Meter<'_>,
    ) -> Result<Arrivals> {
        let cuts = &self.network.cuts;
        let (place, least_penalty) = (cuts.place(site), self.least_penalty);
        let mut inbound = Inbound { completion: self, site, place, least_penalty, arrivals, departure };
        if let Some(ruler) = self.network.ruler {
            let leaf = self.leaves[site as usize] as usize;
            meter.spend(ruler.search(leaf, &mut (ruler, &mut inbound)) * 2 * ruler.step())?;
            return Ok(inbound.arrivals);
        }
        let mut steps = 0;
        for &(floor, from) in self.sources.iter() {
            if floor + least_penalty >= inbound.reach() {
                break;
            }
            let (a, b) = if self.reversed { (site, from) } else { (from, site) };
            if from != site {
                inbound.offer(from, self.network.distances.between(a, b));
            }
            steps += 6;
        }
        meter.spend(steps)?;
        Ok(inbound.arrivals)
    }
}

struct Inbound<'a, D> {
    completion: &'a Completion<'a>,
    site: u32,
    place: Place,
    least_penalty: i64,
    arrivals: Arrivals,
    departure: D,
}

impl<D: Fn(u32) -> i64> Inbound<'_, D> {
    #[inline(always)]
    fn reach(&self) -> i64 {
        (self.arrivals.0[1] >> SHIFT).min(NO_COST)
    }

    #[inline(always)]
    fn penalty(&self, other: Place) -> i64 {
        let cuts = &self.completion.network.cuts;
        cuts.penalty(cuts.around(self.place, other))
    }

    #[inline(always)]
    fn offer(&mut self, from: u32, distance: f64) {
        let cost = whole(self.completion.rate * distance);
        if self.completion.floors[from as usize] + cost + self.least_penalty < self.reach() {
            let cost = cost + self.penalty(self.completion.network.cuts.place(from));
            let label = (self.departure)(from) + label(cost, from);
            if label < self.arrivals.0[1] {
                self.arrivals.merge(label);
            }
        }
    }
}

impl<D: Fn(u32) -> i64> Query for (Ruler<'_>, &mut Inbound<'_, D>) {
    #[inline(always)]
    fn reach(&self) -> f64 {
        self.1.reach() as f64
    }

    #[inline(always)]
    fn floor(&mut self, cell: usize) -> f64 {
        let (ruler, inbound, completion) = (self.0, &*self.1, self.1.completion);
        let lowest = completion.cell_floors[cell];
        let mut floor =
            completion.supports.as_ref().map_or(lowest, |supports| supports.floor(cell, inbound.site).max(lowest));
        if floor + inbound.least_penalty < inbound.reach() {
            floor = floor.max(lowest + whole(completion.rate * ruler.cost(ruler.key_to_cell(inbound.site, cell))));
        }
        let is_near = floor + inbound.least_penalty < inbound.reach();
        (floor + if is_near { inbound.penalty(completion.cell_places[cell]) } else { inbound.least_penalty }) as f64
    }

    #[inline(always)]
    fn visit(&mut self, from: u32) {
        if self.1.completion.floors[from as usize] + self.1.least_penalty < self.1.reach() && from != self.1.site {
            self.1.offer(from, self.0.cost(self.0.key(from, self.1.site)));
        }
    }
}
