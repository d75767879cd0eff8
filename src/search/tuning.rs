//! The search's parameters, from the problem's features and the work that there is time for.

use super::links::Usage;
use crate::budget::Budget;
use crate::error::Result;
use crate::geometry::{Fold, Neighbours};
use crate::model::{Job, Routes};

/// Up to this many clients, all the routes are often within their limits at once, so the limits can be soft.
const SMALL: usize = 2000;

/// How many neighbours of each client the search wants to know.
pub fn listed(clients: usize) -> usize {
    if clients <= SMALL {
        32
    } else if clients <= 200_000 {
        16
    } else {
        10
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Tuning {
    /// The mean cost of reaching a client's fifth neighbour: the unit of temperature.
    pub scale: f64,
    pub mean_demand: f64,
    pub mean_stops: f64,
    /// The unit of each penalty's weight: about `scale` for the excess that one client makes.
    pub unit_weights: Usage,
    pub adapt_rate: f64,
    pub focus: f64,
    pub pair_rate: f64,
    pub pair_tries: usize,
    pub width: usize,
    pub first_width: usize,
    pub go_on: f64,
    pub look_far: f64,
    pub far_routes: usize,
    pub far_tries: usize,
    pub reserve: f64,
    pub orders: [f64; 3],
    pub removed: f64,
    pub strings: f64,
    pub longest_string: usize,
    pub split_rate: f64,
    pub most_spared: usize,
    pub reconnect_rate: f64,
    pub rotate_rate: f64,
    pub gap_rate: f64,
    pub allowance: f64,
    pub hot: f64,
    pub cold: f64,
    pub local: f64,
    pub breach: [f64; 2],
    pub soft: bool,
    pub part_size: usize,
    pub round_steps: f64,
    pub cycles: f64,
    pub blink: f64,
    pub patience: f64,
}

impl Tuning {
    pub fn new(job: &Job<'_>, routes: &Routes<'_>, neighbours: &Neighbours<'_>, budget: Budget<'_>) -> Result<Self> {
        let instance = job.instance;
        let clients = instance.clients as f64;
        let scale = spacing(job, neighbours, budget)?;
        let mean_demand = (0..instance.clients as u32).map(|client| instance.demand(client)).sum::<f64>() / clients;
        let mean_demand = if mean_demand > 0.0 { mean_demand } else { 1.0 };
        // The caller's routes may be few or none.
        let mean_stops = match 2 * routes.order().len() > instance.clients {
            true => routes.order().len() as f64 / routes.len() as f64,
            false => (instance.load_limit / mean_demand).min(instance.max_stops as f64).min(clients),
        };
        let unit = scale + instance.fixed_cost / mean_stops;
        let time = unit * mean_stops / instance.duration_limit.min(1e100);
        let unit_weights = Usage { load: unit / mean_demand, time, stops: unit };
        let patience = if instance.distances().points().is_some() && instance.durations.is_none() { 0.0 } else { 0.03 };
        Ok(Self { scale, mean_demand, mean_stops, unit_weights, patience, ..Self::default() })
    }

    /// Fits the rest to the number of steps that the whole search will make.
    pub fn fit(&mut self, clients: usize, steps: f64) {
        let small = clients <= SMALL;
        self.width = if small { 20 } else { 12 };
        self.first_width = 8;
        self.go_on = 0.3;
        self.look_far = 0.5;
        self.far_routes = 32;
        self.far_tries = 3;
        self.orders = [0.2, 0.18, 0.09];
        self.longest_string = 10;
        self.removed = 10.0;
        self.split_rate = 0.5;
        self.most_spared = 20;
        self.reconnect_rate = 0.2;
        self.rotate_rate = 0.15;
        self.gap_rate = 0.4;
        self.allowance = 0.3;
        self.hot = (steps / clients as f64 / 500.0).sqrt().clamp(0.1, 2.0);
        self.cold = 0.04;
        self.adapt_rate = (10_000.0 / steps).clamp(0.02, 0.25);
        self.focus = 0.1;
        self.pair_rate = 0.05;
        self.pair_tries = 64;
        self.breach = [0.0, 0.25];
        self.soft = small;
        self.part_size = 5000;
        self.round_steps = 30.0;
        self.cycles = 1.0;
        self.blink = if clients < 30 { 0.2 } else { 0.05 };
        let longest = (self.longest_string as f64).min(self.mean_stops.max(2.0));
        self.longest_string = longest as usize;
        self.strings = (4.0 * self.removed / (1.0 + longest) - 1.0).max(2.0);
    }

    pub fn temperature(&self, progress: f64) -> f64 {
        self.scale * self.hot * libm::pow(self.cold / self.hot, progress)
    }

    /// Scales the temperature for a client whose fifth neighbour is this far, in units of the mean.
    pub fn heat(&self, spacing: f64) -> f64 {
        if self.local == 0.0 { 1.0 } else { libm::pow(spacing.clamp(0.05, 20.0), self.local) }
    }

    /// How many of `routes` routes should be over a limit, on average.
    pub fn breaches(&self, progress: f64, routes: usize) -> f64 {
        self.breach[1] + self.breach[0] * routes as f64 * (1.0 - progress / 0.9).max(0.0)
    }
}

/// The mean cost of reaching the fifth neighbour, over a sample. Where that is 0, a cost that is typical otherwise.
fn spacing(job: &Job<'_>, neighbours: &Neighbours<'_>, budget: Budget<'_>) -> Result<f64> {
    let sites = job.clients.sites(budget)?;
    let distances = sites.distances().folded(Fold::Min);
    let sample = (0..sites.len() as u32).step_by(sites.len().div_ceil(5000));
    let mean = |cost: &dyn Fn(u32) -> Option<f64>| {
        let costs = sample.clone().filter_map(cost).filter(|&cost| cost < distances.forbidden());
        let (sum, count) = costs.fold((0.0, 0.0), |(sum, count), cost| (sum + cost, count + 1.0));
        (sum > 0.0).then(|| sum / count)
    };
    let to_fifth = |site: u32| {
        let costs = neighbours.of(site).iter().take(5).map(|&other| distances.between(site, other));
        costs.rev().find(|&cost| cost < distances.forbidden())
    };
    let to_depot = |site: u32| {
        let client = sites.nodes()[site as usize];
        Some(job.instance.distances().between(job.instance.depot_node(job.nearest_start(client)), client))
    };
    let from_depots = || mean(&to_depot).map(|radius| radius / (sites.len() as f64).sqrt());
    Ok(mean(&to_fifth).or_else(from_depots).unwrap_or(1.0))
}
