//! Improves one level of a dynamic program by every arc of the complete graph.

use super::cuts::Place;
use super::labels::{Arrivals, NO_COST, SHIFT, label};
use super::network::{Network, whole};
use super::support::Supports;
use crate::error::Result;
use crate::geometry::{Query, Ruler};
use crate::meter::Meter;
use crate::screen::{BLOCK, HIGHEST, RANGE, for_each_within, rounded};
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
    /// With a matrix, rounded for a screen: the costs into each site, and after those the floors above the lowest.
    rows: Buf<'a, i16>,
    lowest: i64,
    /// The screen's units in a unit of cost.
    units: f64,
}

impl<'a> Completion<'a> {
    pub fn new(network: &'a Network<'a>, class: usize, reversed: bool, meter: &mut Meter<'_>) -> Result<Self> {
        let (workspace, cuts) = (network.relaxed.workspace, &network.cuts);
        let cells = network.ruler.map_or(0, |ruler| ruler.tree.leaves().end);
        let (mut cell_places, mut leaves) =
            (workspace.filled(cells, Place::default())?, workspace.with_capacity(network.len())?);
        if let Some(ruler) = network.ruler {
            ruler.summarise(&mut cell_places, |site| cuts.place(site as u32), |a, b| cuts.around(a, b));
            leaves.extend(ruler.tree.leaves().flat_map(|leaf| ruler.tree.sites(leaf).map(move |_| leaf as u32)));
        }
        let (rate, least_penalty) = (network.rate(class), cuts.least_penalty());
        let (sites, len) = (0..network.len() as u32, network.len().next_multiple_of(BLOCK));
        let trips = sites.clone().map(|site| network.legs(class, site)).map(|legs| legs.costs[0] + legs.costs[1]);
        let units = RANGE / (2.0 * network.scale * trips.filter(|trip| trip.is_finite()).fold(0.0, f64::max)).max(1.0);
        let mut rows = workspace.with_capacity(if cells == 0 { (network.len() + 1) * len } else { 0 })?;
        let (mut scratch, mut penalties) = (workspace.with_capacity(0)?, workspace.filled(network.len(), 0)?);
        let is_outward = reversed || network.distances.is_symmetric();
        for site in sites.clone().filter(|_| cells == 0) {
            meter.spend(10 * len)?;
            cuts.penalties_from(site, &mut scratch, &mut penalties)?;
            rows.extend(sites.clone().zip(penalties.iter()).map(|(other, penalty)| {
                let (a, b) = if is_outward { (site, other) } else { (other, site) };
                rounded(units * (whole(rate * network.distances.between(a, b)) + penalty - least_penalty) as f64)
            }));
            rows.resize((site as usize + 1) * len, HIGHEST);
        }
        let supports = network.distances.points().zip(network.ruler).filter(|_| network.len() >= LEAST_FOR_SUPPORTS);
        Ok(Self {
            supports: supports.map_or(Ok(None), |(points, ruler)| Supports::new(points, ruler, rate, workspace))?,
            network,
            rate,
            reversed,
            least_penalty,
            floors: workspace.filled(network.len(), NO_COST)?,
            cell_floors: workspace.filled(cells, NO_COST)?,
            cell_places,
            leaves,
            rows,
            lowest: 0,
            units,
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
        let (sites, len) = (self.floors.len(), self.floors.len().next_multiple_of(BLOCK));
        self.lowest = self.floors.iter().copied().fold(NO_COST, i64::min);
        self.rows.truncate(sites * len);
        self.rows.extend(self.floors.iter().map(|floor| rounded(self.units * (floor - self.lowest) as f64)));
        self.rows.resize((sites + 1) * len, HIGHEST);
        meter.spend(4 * sites)?;
        Ok(self.lowest < NO_COST)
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
        let (sites, len) = (self.floors.len(), self.floors.len().next_multiple_of(BLOCK));
        let (rows, mut steps) = ([site as usize, sites].map(|row| &self.rows[row * len..][..len]), len / 4);
        for_each_within(rows, self.units * (inbound.reach() - least_penalty - self.lowest) as f64, |from| {
            if from != site as usize && self.floors.get(from).is_some_and(|&floor| floor < NO_COST) {
                let (a, b) = if self.reversed { (site, from as u32) } else { (from as u32, site) };
                inbound.offer(from as u32, self.network.distances.between(a, b));
            }
            steps += 8;
        });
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
