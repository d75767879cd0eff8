//! The search's parameters, from the problem's features and the work that there is time for.

use super::flanks::Frame;
use super::links::Usage;
use crate::ascent::decay;
use crate::budget::Budget;
use crate::error::Result;
use crate::geometry::{Fold, Neighbours};
use crate::model::{Job, Routes};

/// How far along the schedule the slow cooling ends, and a quench begins.
const QUENCH: f64 = 0.85;

/// The temperatures there and at the end, in units of [`Tuning::scale`].
const MILD: f64 = 0.12;
const COLD: f64 = 0.03;

/// How far along the schedule all the routes are within their limits again, much of the time.
const FIRM: f64 = 0.82;

/// How many neighbours of each client the search lists.
pub fn listed(clients: usize) -> usize {
    match clients {
        0..=30_000 => 24,
        30_001..=200_000 => 16,
        _ => 10,
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Tuning {
    /// The mean cost of reaching a client's fifth neighbour: the unit of temperature.
    pub scale: f64,
    pub mean_demand: f64,
    pub frame: Option<Frame>,
    several_depots: bool,
    mean_stops: f64,
    /// About what the routes cost for each client.
    mean_cost: f64,
    /// The unit of each penalty's weight, set by the excess that one client makes.
    pub unit_weights: Usage,
    /// Whether an insertion can lower the cost, for want of the triangle inequality.
    pub has_short_cuts: bool,
    /// The neighbours that a part keeps for each client: a multiple of four.
    pub width: usize,
    /// How often an insertion passes over one of its likeliest places.
    pub blink: f64,
    /// About the share by which a penalty's weight changes in one batch of steps.
    pub adapt_rate: f64,
    /// How often the removed clients go back by falling demand.
    pub by_demand: f64,
    /// A step removes a number of strings between these two, rounded down, each up to this long.
    pub strings: [f64; 2],
    pub longest_string: usize,
    /// The first temperature, in units of `scale`.
    hot: f64,
    /// Whether routes may pass their limits on the way.
    pub soft: bool,
    /// The share of the routes that may do so at first.
    breach: f64,
    /// The fewest clients in a part. Larger parts outgrow the processor's cache.
    pub part_size: usize,
    /// The shares of the search at which the opening and the long cooling end.
    pub opened: f64,
    pub cooled: f64,
}

impl Tuning {
    pub fn new(job: &Job<'_>, routes: &Routes<'_>, neighbours: &Neighbours<'_>, budget: Budget<'_>) -> Result<Self> {
        let instance = job.instance;
        let clients = instance.clients as f64;
        let [scale, radius] = spacing(job, neighbours, budget)?;
        let mean_demand = (0..instance.clients as u32).map(|client| instance.demand(client)).sum::<f64>() / clients;
        let mean_demand = if mean_demand > 0.0 { mean_demand } else { 1.0 };
        // The caller's routes may be few or none.
        let mean_stops = match 2 * routes.order().len() > instance.clients {
            true => routes.order().len() as f64 / routes.len() as f64,
            false => (instance.load_limit / mean_demand).clamp(1.0, clients).min(instance.max_stops as f64),
        };
        let mean_cost = 0.4 * scale + (2.0 * radius + instance.fixed_cost) / mean_stops;
        let unit = mean_cost / mean_stops.sqrt();
        let time = unit * mean_stops / instance.duration_limit.min(1e100);
        // An overload can always go to a new route. A short fleet or a long shift may have no such way back.
        let is_tight = instance.fleet() < instance.clients || instance.duration_limit.is_finite();
        Ok(Self {
            scale,
            mean_demand,
            frame: Frame::of(instance, scale, mean_demand),
            several_depots: instance.depots > 1,
            by_demand: if instance.depots > 1 || is_tight { 0.4 } else { 0.12 },
            mean_stops,
            mean_cost,
            unit_weights: Usage { load: unit / mean_demand, time, stops: unit },
            has_short_cuts: instance.distances().points().is_none() || instance.durations.is_some(),
            width: neighbours.width().clamp(8, 20).next_multiple_of(4),
            blink: if instance.clients < 30 { 0.2 } else { 0.01 },
            breach: if is_tight { 0.02 } else { 0.15 },
            ..Self::default()
        })
    }

    /// Fits the rest to the number of steps that the whole search will make.
    pub fn fit(&mut self, clients: usize, steps: f64) {
        let effort = steps / clients as f64;
        // Where nearly all the cost lies in getting there, the gain is in full routes, which large ruins find.
        self.soft = clients <= 2000 || (effort >= 150.0 && self.mean_cost < 9.0 * self.scale);
        // One string alone mostly goes back where it was. It takes long ones to move a district to another depot.
        let (fewest, span, longest) = match (self.soft, self.several_depots) {
            (true, false) => (2.0, 21.0, 7.0),
            (true, true) => (1.6, 28.0, 12.0),
            (false, _) => (1.5, 52.0, 17.0),
        };
        let longest = self.mean_stops.clamp(2.0, longest);
        // Where routes are short, more strings make up for it.
        self.strings = [fewest, fewest + (span / (1.0 + longest) - 1.0).max(2.0)];
        self.longest_string = longest as usize;
        self.part_size = if self.soft { 4000 } else { 1800 };
        // Long routes change their shape only when hot, and take long to cool.
        let stops = self.mean_stops.min(150.0);
        self.hot = (0.38 * (stops * (effort / 1000.0).min(1.0)).sqrt()).max(0.15);
        self.adapt_rate = (10_000.0 / steps).clamp(0.01, 0.25);
        self.opened = if self.soft { (12.0 / effort).clamp(0.01, 0.3) } else { 0.0 };
        let needed = (120.0 * stops).max(1500.0) / effort;
        self.cooled = if needed < 0.8 { needed.max(0.45) } else { 1.0 };
    }

    pub fn temperature(&self, progress: f64) -> f64 {
        self.scale
            * match progress < QUENCH {
                true => decay(self.hot, MILD, progress / QUENCH),
                false => decay(MILD, COLD, (progress - QUENCH) / (1.0 - QUENCH)),
            }
    }

    /// The least weight of a soft limit's penalty, in its units.
    pub fn least_weight(&self, progress: f64) -> f64 {
        decay(2.3, 6.0, progress)
    }

    /// How many of `routes` routes may be over a soft limit, on average.
    pub fn breaches(&self, progress: f64, routes: usize) -> f64 {
        0.25 + self.breach * routes as f64 * (1.0 - progress / FIRM).max(0.0)
    }
}

/// The mean costs of reaching a client's fifth neighbour and its depot, over a sample. The first is never 0.
fn spacing(job: &Job<'_>, neighbours: &Neighbours<'_>, budget: Budget<'_>) -> Result<[f64; 2]> {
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
    let radius = mean(&|site: u32| {
        let client = sites.nodes()[site as usize];
        Some(job.instance.distances().between(job.instance.depot_node(job.nearest_start(client)), client))
    });
    let spacing = mean(&to_fifth).or(radius.map(|radius| radius / (sites.len() as f64).sqrt()));
    Ok([spacing.unwrap_or(1.0), radius.unwrap_or(0.0)])
}
