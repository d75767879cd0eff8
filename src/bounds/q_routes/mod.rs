//! A relaxation over routes, after the q-routes of Christofides, Mingozzi and Toth.
//!
//! Give each client a price, and call a route's cost less its clients' prices its reduced cost. Share that among its
//! clients by size. Any routes then cost the sum of the prices and the shares, and a client's share is no less than
//! on the best walk through it.

mod sizes;
mod walks;

use self::sizes::Sizes;
use self::walks::{Arrivals, DEPOT, MOST_COST, MOST_ROOM, Network, Walks};
use super::radial::depot_costs;
use crate::ascent::{MOMENTUM, Relaxation, decay, secure};
use crate::error::Result;
use crate::geometry::Ruler;
use crate::meter::Meter;
use crate::model::Job;
use crate::workspace::{Buf, Workspace};

/// The most pairs of a load and a site, at 16 bytes each.
const MOST_STATES: usize = 6_000_000;

/// What the ascent knows of a site.
#[derive(Clone, Copy)]
struct Pace {
    /// How far the price may sensibly move.
    stride: f64,
    /// Running means of the subgradient and of its square.
    mean: f64,
    square: f64,
    /// How often the present walks visit it, each counted by the size of the site it was chosen for.
    visits: f64,
}

/// The best walk through a site.
#[derive(Clone, Copy)]
struct Through {
    reduced_cost: i64,
    /// The most load before the site and after it.
    loads: [usize; 2],
    sides: [u32; 2],
}

pub(super) struct QRoutes<'a> {
    network: Network<'a>,
    outward: Walks<'a>,
    /// The walks to the routes' ends, where they are not the outward ones reversed.
    homeward: Option<Walks<'a>>,
    paces: Buf<'a, Pace>,
    workspace: &'a Workspace,
    proofs: u32,
}

/// The sizes to use with this much work to spend, or `None` if it is too little.
pub(super) fn plan(job: &Job<'_>, work: f64, meter: &mut Meter<'_>) -> Result<Option<Sizes>> {
    let clients = job.instance.clients;
    // One proof on the first prices already beats the tree. This leaves time for it, for each state.
    let proof = match job.instance.distances().points() {
        Some(points) if points.dim <= 3 => 0,
        Some(points) => clients * points.dim / 2,
        None => 2 * clients,
    };
    let affordable = work / (clients as f64 * (2000.0 + 3.0 * proof as f64));
    let most = (affordable as usize).min(MOST_ROOM).min(MOST_STATES / clients);
    if most == 0 || clients >= DEPOT as usize { Ok(None) } else { Sizes::choose(job, most, meter) }
}

impl<'a> QRoutes<'a> {
    pub fn new(job: &'a Job<'_>, sizes: Sizes, meter: &mut Meter<'_>) -> Result<Self> {
        let (instance, workspace) = (job.instance, job.workspace);
        let (sites, neighbours) = (job.clients.sites(meter.budget())?, job.clients.neighbours(meter.budget())?);
        let ends = workspace.collect(sites.nodes().iter().map(|&client| depot_costs(job, client)))?;
        let longest = ends.iter().fold(1e-100f64, |most, ends| most.max(ends[0] + ends[1]));
        let mut network = Network {
            distances: sites.distances(),
            ruler: Ruler::of(sites),
            scale: libm::scalbn(MOST_COST as f64, -1 - libm::ilogb(longest)),
            room: sizes.room,
            sizes: workspace.collect(sites.nodes().iter().map(|&client| sizes.of(instance.demand(client))))?,
            prices: workspace.with_capacity(sites.len())?,
        };
        let mut outward = Walks::new(&network, ends.iter().map(|ends| ends[0]), false, workspace)?;
        let mirrored = network.distances.is_symmetric() && ends.iter().all(|ends| ends[0] == ends[1]);
        let homeward = (!mirrored).then(|| Walks::new(&network, ends.iter().map(|ends| ends[1]), true, workspace));
        let mut homeward = homeward.transpose()?;
        let mut paces = workspace.with_capacity(sites.len())?;
        for (site, ends) in (0..).zip(ends.iter()) {
            meter.spend(500 + 50 * network.ruler.map_or(0, |ruler| ruler.step()))?;
            let near = &neighbours.of(site)[..neighbours.width().min(8)];
            for &other in near {
                std::iter::once(&mut outward).chain(&mut homeward).for_each(|walks| {
                    walks.learn(&network, other, site, u32::MAX);
                });
            }
            let alone = ends[0] + ends[1];
            let costs = near.iter().map(|&other| network.distances.between(site, other).min(alone));
            let (nearest, sum) = costs.fold((alone, 0.0), |(least, sum), cost| (cost.min(least), sum + cost));
            let portion = f64::from(network.sizes[site as usize]) / sizes.room as f64;
            let price = alone * portion + 0.5 * nearest * (1.0 - portion);
            let stride = (sum / near.len().max(1) as f64 + 0.1 * alone * portion) * network.scale;
            network.prices.push(network.whole(price));
            paces.push(Pace { stride, mean: 0.0, square: 1.0, visits: 0.0 });
        }
        Ok(Self { network, outward, homeward, paces, workspace, proofs: 0 })
    }

    fn fill(&mut self, complete: bool, meter: &mut Meter<'_>) -> Result<()> {
        let mut both = std::iter::once(&mut self.outward).chain(&mut self.homeward);
        both.try_for_each(|walks| walks.fill(&self.network, complete, meter))
    }

    fn homeward(&self) -> &Walks<'a> {
        self.homeward.as_ref().unwrap_or(&self.outward)
    }

    /// The walk through a site with the least reduced cost.
    fn cheapest(&self, site: u32) -> Through {
        let spare = self.network.room - self.network.sizes[site as usize] as usize;
        let (homeward, last) = (self.homeward(), if self.homeward.is_some() { spare } else { spare / 2 });
        let join = |before: usize| self.outward.at(before, site).join(homeward.at(spare - before, site));
        let before = (0..last + 1).min_by_key(|&before| join(before).0).unwrap_or(0);
        let (cost, sides) = join(before);
        Through { reduced_cost: cost - self.network.prices[site as usize], loads: [before, spare - before], sides }
    }

    /// The least reduced cost for each unit of load, over the walks through a site, or a little less.
    /// `steps` is scratch space.
    fn least_rate(
        &self,
        site: u32,
        steps: &mut Buf<'_, (usize, Arrivals)>,
        meter: &mut Meter<'_>,
    ) -> Result<(f64, Through)> {
        let (room, size) = (self.network.room, self.network.sizes[site as usize] as usize);
        let mut best = self.cheapest(site);
        let mut rate = best.reduced_cost as f64 / room as f64;
        if rate >= 0.0 {
            return Ok((rate, best));
        }
        // A lighter walk shares its loss among fewer. Only loads at which the walks change can be the best.
        steps.clear();
        for after in 0..=room - size {
            let arrivals = self.homeward().at(after, site);
            if steps.last().is_none_or(|last| last.1 != arrivals) {
                steps.push((after, arrivals));
            }
        }
        for before in 0..=room - size {
            let arrivals = self.outward.at(before, site);
            while steps.last().is_some_and(|last| before + size + last.0 > room) {
                steps.pop();
            }
            if before > 0 && arrivals == self.outward.at(before - 1, site) {
                continue;
            }
            for &(after, onward) in steps.iter().rev() {
                meter.spend(3)?;
                let (cost, sides) = arrivals.join(onward);
                let reduced_cost = cost - self.network.prices[site as usize];
                if reduced_cost as f64 >= rate * (before + size) as f64 {
                    break;
                }
                let load = (before + size + after) as f64;
                if (reduced_cost as f64) < rate * load {
                    (rate, best) =
                        (reduced_cost as f64 / load, Through { reduced_cost, loads: [before, after], sides });
                }
            }
        }
        Ok((rate, best))
    }

    /// Replaces `route` with the walk's sites, in order.
    fn trace(&self, site: u32, through: Through, route: &mut Buf<'_, u32>) {
        route.clear();
        self.outward.trace(&self.network.sizes, through.loads[0], site, through.sides[0], route);
        route.reverse();
        route.push(site);
        self.homeward().trace(&self.network.sizes, through.loads[1], site, through.sides[1], route);
    }
}

impl Relaxation for QRoutes<'_> {
    fn prove(&mut self, meter: &mut Meter<'_>) -> Result<f64> {
        self.fill(true, meter)?;
        self.proofs += 1;
        let room = self.network.room;
        let (mut steps, mut route) = (self.workspace.with_capacity(room)?, self.workspace.with_capacity(room)?);
        let (mut value, mut magnitude) = (0.0, 0.0);
        for site in 0..self.paces.len() {
            let (rate, through) = self.least_rate(site as u32, &mut steps, meter)?;
            let (price, share) = (self.network.prices[site] as f64, rate * f64::from(self.network.sizes[site]));
            (value, magnitude) = (value + price + share, magnitude + price.abs() + share.abs());
            self.trace(site as u32, through, &mut route);
            meter.spend(5 * room + 30 * route.len())?;
            for pair in route.windows(2) {
                self.outward.learn(&self.network, pair[0], pair[1], self.proofs);
                self.homeward.as_mut().unwrap_or(&mut self.outward).learn(&self.network, pair[1], pair[0], self.proofs);
            }
        }
        let scale = self.network.scale;
        Ok(secure(value / scale, magnitude / scale, self.paces.len(), self.network.distances.is_whole()))
    }

    fn step(&mut self, phase: f64, meter: &mut Meter<'_>) -> Result<()> {
        self.fill(false, meter)?;
        let mut route = self.workspace.with_capacity(self.network.room)?;
        for site in 0..self.paces.len() {
            let through = self.cheapest(site as u32);
            self.trace(site as u32, through, &mut route);
            meter.spend(2 * self.network.room + 5 * route.len())?;
            let load: u32 = route.iter().map(|&site| self.network.sizes[site as usize]).sum();
            let load = if through.reduced_cost < 0 { f64::from(load) } else { self.network.room as f64 };
            let portion = f64::from(self.network.sizes[site]) / load;
            route.iter().for_each(|&site| self.paces[site as usize].visits += portion);
        }
        let size = decay(0.1, 0.002, phase);
        for (price, pace) in self.network.prices.iter_mut().zip(self.paces.iter_mut()) {
            let shortfall = 1.0 - std::mem::take(&mut pace.visits);
            pace.mean += MOMENTUM * (shortfall - pace.mean);
            pace.square += 0.1 * MOMENTUM * (shortfall * shortfall - pace.square);
            let change = size * pace.stride * pace.mean / (pace.square + 0.01).sqrt();
            *price = (*price + change as i64).clamp(-MOST_COST, MOST_COST);
        }
        Ok(())
    }
}
