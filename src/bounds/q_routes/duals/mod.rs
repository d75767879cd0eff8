//! The duals of the sites, the cuts and the fleet: how they move.

mod proof;

use super::super::relaxed::Relaxed;
use super::cuts::{Cuts, FAMILIES, Totals, Traffic};
use super::graph::Graph;
use super::labels::{MOST_COST, MOST_LEVELS};
use super::network::{Network, Pricing, whole};
use super::pace::Pace;
use super::separation::separate;
use super::tuning::*;
use crate::error::Result;
use crate::geometry::Ruler;
use crate::meter::Meter;
use crate::workspace::Buf;

#[derive(Clone, Copy)]
struct SiteDual {
    /// Without the cuts' refund.
    price: f64,
    pace: Pace,
    /// The scaled cost of a route to it alone.
    alone: f64,
    /// What serving it costs: its price and its share of its best walk, when that was last found.
    charge: f64,
    /// In this step, and a running mean.
    visits: f64,
    mean_visits: f64,
}

/// A site's best walk over all classes.
#[derive(Clone, Copy)]
struct Walk {
    class: usize,
    rank: f64,
    reduced_cost: f64,
    portion: f64,
    places: [usize; 2],
}

/// A limit on the routes of one class, or of all.
#[derive(Clone, Copy)]
struct Limit {
    count: usize,
    dual: f64,
    pace: Pace,
    routes: f64,
}

pub(super) struct Duals<'a> {
    pub network: Network<'a>,
    sites: Buf<'a, SiteDual>,
    /// By class, and then the whole fleet's.
    limits: Buf<'a, Limit>,
    walks: Buf<'a, Option<Walk>>,
    /// The walks' sites.
    visited: Buf<'a, u32>,
    /// Long walks overlap, so a step follows those of only one site in so many.
    period: usize,
    steps: usize,
}

impl<'a> Duals<'a> {
    /// `known` gives the arcs of good routes, between clients, and `stops` is how many clients such a route has.
    pub fn new(
        relaxed: &'a Relaxed<'a>,
        known: &[[u32; 2]],
        stops: f64,
        directed: bool,
        meter: &mut Meter<'_>,
    ) -> Result<Self> {
        let Relaxed { workspace, sites: all, neighbours, .. } = *relaxed;
        let (len, distances, mut totals) = (all.len(), all.distances(), Totals::default());
        let alone = |client: u32| {
            let costs = relaxed.classes.iter().enumerate().map(|(index, class)| {
                (class.fixed_cost + relaxed.legs(index, client).costs.iter().sum::<f64>(), class.rate)
            });
            costs.filter(|cost| cost.0.is_finite()).fold(None, |least: Option<[f64; 3]>, (cost, rate)| {
                Some(least.map_or([cost, cost, rate], |old| [old[0].min(cost), old[1].max(cost), old[2].min(rate)]))
            })
        };
        let dearest =
            all.nodes().iter().filter_map(|&client| alone(client)).fold(1e-100f64, |most, cost| most.max(cost[1]));
        let scale = libm::scalbn(MOST_COST as f64, -2 - libm::ilogb(dearest));
        let (mut graph, mut sites) = (Graph::new(len, directed, workspace)?, workspace.with_capacity(len)?);
        let mut site_of = workspace.filled(len, 0)?;
        for (site, &client) in (0..).zip(all.nodes()) {
            meter.spend(800 + 20 * distances.points().map_or(0, |points| points.dim))?;
            site_of[client as usize] = site;
            let near = neighbours.of(site);
            for &other in near.iter().take(NEIGHBOURS) {
                graph.take(site, other, 0.0)?;
                graph.take(other, site, 0.0)?;
            }
            let [alone, _, rate] = alone(client).unwrap_or_default();
            let mut costs = near.iter().map(|&other| (rate * distances.between(site, other)).min(alone));
            let nearest = costs.clone().take(2).sum::<f64>() / 2.0;
            let spacing = costs.by_ref().sum::<f64>() / near.len().max(1) as f64;
            let pace = Pace::new(scale * (spacing + TRIP_STRIDE * alone / stops));
            let price = scale * FIRST_PRICE * nearest * (1.0 - 1.0 / stops);
            sites.push(SiteDual { price, pace, alone: scale * alone, charge: 0.0, visits: 0.0, mean_visits: 0.0 });
            totals.add(&site_totals(relaxed, client, pace));
        }
        graph.end_round(distances)?;
        known.iter().try_for_each(|arc| graph.take(site_of[arc[0] as usize], site_of[arc[1] as usize], 0.0))?;
        graph.end_round(distances)?;
        let pace = Pace::new(FLEET_STRIDE * totals.strides / totals.sites * stops);
        let counts = relaxed.classes.iter().map(|class| class.count).chain([relaxed.fleet]);
        // More families give a higher bound in the end, but make each step dearer.
        let families = if meter.size() >= FAMILY_WORK * len as f64 * stops { FAMILIES } else { 1 };
        let network = Network {
            relaxed,
            clients: all.nodes(),
            distances,
            ruler: Ruler::of(all),
            scale,
            graph,
            cuts: Cuts::new(families, &totals, relaxed.largest(), workspace)?,
            prices: workspace.filled(len, 0)?,
            surcharges: workspace.filled(relaxed.classes.len(), 0)?,
        };
        Ok(Self {
            network,
            sites,
            limits: workspace.collect(counts.map(|count| Limit {
                count: count.min(len),
                dual: 0.0,
                pace,
                routes: 0.0,
            }))?,
            walks: workspace.filled(len, None)?,
            visited: workspace.with_capacity(0)?,
            period: ((stops / WALKS_A_SITE) as usize).max(1),
            steps: 0,
        })
    }

    /// Adds to each price this portion of the cost of a route to its site alone.
    pub fn charge_trips(&mut self, portion: impl Fn(usize) -> f64) {
        self.sites.iter_mut().enumerate().for_each(|(index, site)| site.price += portion(index) * site.alone);
    }

    /// Finds the best walk through every site, or through every `period`-th.
    fn price(&mut self, pricing: &mut dyn Pricing, complete: bool, period: usize, meter: &mut Meter<'_>) -> Result<()> {
        let network = &mut self.network;
        network.cuts.apply();
        for (index, site) in self.sites.iter().enumerate() {
            let price = site.price + network.cuts.refund(index, network.client(index as u32).demand).0;
            network.prices[index] = (price as i64).clamp(-MOST_COST, MOST_COST);
        }
        let fleet = self.limits[self.limits.len() - 1].dual as i64;
        self.walks.fill(None);
        self.visited.clear();
        for (class, vehicles) in network.relaxed.classes.iter().enumerate() {
            network.surcharges[class] =
                whole(network.scale * vehicles.fixed_cost) + self.limits[class].dual as i64 + fleet;
            pricing.fill(network, class, complete, meter)?;
            for site in (self.steps % period..network.len()).step_by(period) {
                let through = pricing.best(network, site as u32, complete, meter)?;
                let Some(through) = through.filter(|new| self.walks[site].is_none_or(|old| new.rank < old.rank)) else {
                    continue;
                };
                self.visited.reserve(MOST_LEVELS + 1)?;
                let start = self.visited.len();
                let portion = pricing.trace(network, site as u32, &through, &mut self.visited);
                meter.spend(80 + 30 * (self.visited.len() - start))?;
                let (reduced_cost, places) = (through.reduced_cost as f64, [start, self.visited.len()]);
                self.walks[site] = Some(Walk { class, rank: through.rank, reduced_cost, portion, places });
            }
        }
        Ok(())
    }

    /// For each group, the least of its sites' `charges`.
    fn cheapest_in_groups(&self) -> Result<Buf<'a, f64>> {
        let relaxed = self.network.relaxed;
        let mut least = relaxed.workspace.filled(relaxed.groups, f64::INFINITY)?;
        for (index, site) in (0..).zip(self.sites.iter()).filter(|_| relaxed.groups > 0) {
            if let Some(least) = least.get_mut(self.network.client(index).group as usize) {
                *least = least.min(site.charge);
            }
        }
        Ok(least)
    }

    /// Moves every dual once, by `size` strides at most.
    pub fn step(&mut self, pricing: &mut dyn Pricing, size: f64, meter: &mut Meter<'_>) -> Result<()> {
        self.price(pricing, false, self.period, meter)?;

        for index in (self.steps % self.period..self.sites.len()).step_by(self.period) {
            let (site, walk) = (&mut self.sites[index], self.walks[index]);
            let share = walk.map_or(f64::INFINITY, |walk| walk.reduced_cost * walk.portion);
            site.charge = site.price + share;
            site.price += if walk.is_some() { SHARE_STEP * share } else { 0.0 };
        }
        let (least, network) = (self.cheapest_in_groups()?, &mut self.network);
        let is_served = |network: &Network<'_>, index: usize, charge: f64| {
            let client = network.client(index as u32);
            let limit = least.get(client.group as usize).copied().unwrap_or(network.scale * client.prize);
            charge <= limit && charge.is_finite()
        };
        let fleet = self.limits.len() - 1;
        for (index, walk) in self.walks.iter().enumerate() {
            let Some(walk) = walk.filter(|_| is_served(network, index, self.sites[index].charge)) else { continue };
            let (flow, visited) = (walk.portion * self.period as f64, &self.visited[walk.places[0]..walk.places[1]]);
            meter.spend(10 * visited.len())?;
            visited.iter().for_each(|&site| self.sites[site as usize].visits += flow);
            visited.windows(2).try_for_each(|arc| network.graph.take(arc[0], arc[1], flow as f32))?;
            [walk.class, fleet].iter().for_each(|&limit| self.limits[limit].routes += flow);
        }
        meter.spend(60 * self.sites.len() + 10 * network.graph.arcs.len())?;

        for (index, site) in self.sites.iter_mut().enumerate() {
            let visits = std::mem::take(&mut site.visits);
            let shortfall = f64::from(is_served(network, index, site.charge)) - visits;
            site.pace.advance(&mut site.price, shortfall, size, -MOST_COST as f64);
            site.mean_visits += FLOW_MEMORY * (visits - site.mean_visits);
            let traffic = Traffic { visits, load: visits * network.client(index as u32).demand, inner_flow: 0.0 };
            network.cuts.note(network.cuts.place(index as u32), &traffic);
        }
        for arc in network.graph.arcs.iter_mut() {
            network.cuts.note(arc.place, &Traffic { inner_flow: f64::from(arc.flow), ..Traffic::default() });
            arc.mean_flow += FLOW_MEMORY as f32 * (std::mem::take(&mut arc.flow) - arc.mean_flow);
        }
        network.cuts.step(size);
        for limit in self.limits.iter_mut() {
            let excess = (std::mem::take(&mut limit.routes) - limit.count as f64).max(-3.0);
            limit.pace.adapt(limit.dual);
            limit.pace.advance(&mut limit.dual, excess, size, 0.0);
        }
        self.steps += 1;
        let period = SEPARATION_PERIODS[usize::from(network.cuts.len > 1)];
        if self.steps.is_multiple_of(period) { self.separate(self.steps / period, meter) } else { Ok(()) }
    }

    fn separate(&mut self, turn: usize, meter: &mut Meter<'_>) -> Result<()> {
        let (relaxed, network) = (self.network.relaxed, &mut self.network);
        meter.spend(300 * self.sites.len() + 30 * network.graph.arcs.len())?;
        let sites = network.clients.iter().zip(self.sites.iter()).map(|(&client, site)| {
            let totals = site_totals(relaxed, client, site.pace);
            (totals, Traffic { visits: site.mean_visits, load: site.mean_visits * totals.demand, inner_flow: 0.0 })
        });

        let (family, greed) = (turn % network.cuts.len, GREEDS[turn % GREEDS.len()]);
        separate(
            &mut network.cuts.families[family],
            &network.graph,
            sites,
            (relaxed.largest(), greed),
            relaxed.workspace,
            meter,
        )?;
        network.place_arcs();
        Ok(())
    }
}

fn site_totals(relaxed: &Relaxed<'_>, client: u32, pace: Pace) -> Totals {
    let client = &relaxed.clients[client as usize];
    Totals { sites: 1.0, demand: client.demand, has_optional: client.is_optional(), strides: pace.stride }
}
