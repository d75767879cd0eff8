//! The radial part of the bounds: far clients need so many vehicles, and each must get there.

use crate::ascent::secure;
use crate::budget::Budget;
use crate::error::Result;
use crate::geometry::{Distances, Fold, Formula, Points, Rounding, sphere, squared_distance};
use crate::model::{Instance, Job, RouteEnds};
use crate::workspace::Buf;

/// How far each client lies from the depots, measured so that no arc is a short cut.
pub(crate) struct Radii<'w> {
    /// By client.
    pub values: Buf<'w, f64>,
    /// An arc costs no less than the difference of its ends' radii, less this. A depot's radius is 0.
    pub slack: f64,
}

impl<'w> Radii<'w> {
    /// Only a matrix needs the budget.
    pub fn new(job: &Job<'w>, budget: Budget<'_>) -> Result<Self> {
        let instance = job.instance;
        let (values, rounding, error) = match instance.distances() {
            Distances::Points(points) => {
                let (values, on_globe) = (straight(job, points)?, [Formula::GreatCircle, Formula::Geo]);
                let rounds_up = matches!(points.formula, Formula::Att | Formula::Geo);
                let rounding = if rounds_up { 0.0 } else { points.rounding.most_saved() };
                // An arc to the far side of the globe keeps only half its digits.
                let is_far = on_globe.contains(&points.formula) && values.iter().any(|&radius| radius > 5000.0);
                (values, rounding, if is_far { 2e-7 } else { 4.0 * (points.dim + 16) as f64 * f64::EPSILON })
            }
            Distances::Matrix(_) => (shortest_paths(job, budget)?, 0.0, 4.0 * f64::EPSILON),
        };
        let largest = values.iter().fold(0.0, |most, &radius| if radius > most { radius } else { most });
        Ok(Self { values, slack: rounding + error * largest })
    }
}

/// The depot where a route that ends with this client may end most cheaply, or one that is cheaper still.
pub(super) fn last_depot(job: &Job<'_>, client: u32) -> Option<u32> {
    match job.instance.route_ends {
        RouteEnds::Open => None,
        RouteEnds::Own if job.instance.distances().is_symmetric() => Some(job.nearest_start(client)),
        _ => Some(job.nearest_end(client)),
    }
}

/// The cheapest first and last arc that a client can have.
pub(super) fn depot_costs(job: &Job<'_>, client: u32) -> [f64; 2] {
    let (instance, distances) = (job.instance, job.instance.distances());
    let last = last_depot(job, client).map_or(0.0, |depot| distances.between(client, instance.depot_node(depot)));
    [distances.between(instance.depot_node(job.nearest_start(client)), client), last]
}

/// The distances before any rounding, which obey the triangle inequality.
fn straight<'w>(job: &Job<'w>, points: Points<'_>) -> Result<Buf<'w, f64>> {
    let exact = Points { rounding: Rounding::None, ..points };
    let (formula, factor) = match points.formula {
        Formula::Att => (Formula::Euclidean, 0.1f64.sqrt()),
        formula => (formula, 1.0),
    };
    job.workspace.collect((0..job.instance.clients as u32).map(|client| {
        let depot = last_depot(job, client).unwrap_or_else(|| job.nearest_start(client));
        let (a, b) = (points.at(client), points.at(job.instance.depot_node(depot)));
        match formula {
            Formula::Geo => sphere::arc(squared_distance(a, b), sphere::TSPLIB_RADIUS),
            _ => factor * Points { formula, ..exact }.cost(a, b),
        }
    }))
}

/// Dijkstra's algorithm from all the depots, with each arc in its cheaper direction.
fn shortest_paths<'w>(job: &Job<'w>, budget: Budget<'_>) -> Result<Buf<'w, f64>> {
    let (clients, distances) = (job.instance.clients as u32, job.instance.distances().folded(Fold::Min));
    let is_open = job.instance.route_ends == RouteEnds::Open;
    let mut radii = job.workspace.collect((0..clients).map(|client| {
        let [first, last] = depot_costs(job, client);
        // A matrix may hold −0, whose bits would sort as the largest.
        if is_open { first } else { first.min(last) }.abs()
    }))?;
    let mut waiting = job.workspace.collect(0..clients)?;
    let nearest = |waiting: &[u32], radii: &[f64]| {
        waiting.iter().copied().reduce(|a, b| if radii[b as usize] < radii[a as usize] { b } else { a })
    };
    while let Some(settled) = nearest(&waiting, &radii) {
        // A small matrix is done at once, so it has a bound whatever the budget.
        if clients > 500 {
            budget.check()?;
        }
        waiting.retain(|&client| client != settled);
        let base = radii[settled as usize];
        for &client in waiting.iter() {
            let (radius, through) = (&mut radii[client as usize], base + distances.between(settled, client));
            *radius = if through < *radius { through } else { *radius };
        }
    }
    Ok(radii)
}

/// Counts the vehicles that a growing set of clients needs.
#[derive(Clone, Copy)]
pub(super) struct Loading {
    limit: f64,
    max_stops: usize,
    load: f64,
    stops: usize,
    vehicles: usize,
}

impl Loading {
    pub fn new(instance: &Instance<'_>) -> Self {
        let (limit, max_stops) = (generous_limit(instance), instance.max_stops);
        Self { limit, max_stops, load: 0.0, stops: 0, vehicles: 0 }
    }

    /// Adds a client, and says whether it takes one vehicle more.
    #[inline]
    pub fn add(&mut self, demand: f64) -> bool {
        (self.load, self.stops) = (self.load + demand, self.stops + 1);
        let is_full =
            self.stops > self.vehicles.saturating_mul(self.max_stops) || self.load > self.vehicles as f64 * self.limit;
        self.vehicles += usize::from(is_full);
        is_full
    }
}

/// The load limit, with room for sums that round in another order than a route's did.
pub(super) fn generous_limit(instance: &Instance<'_>) -> f64 {
    let error = if instance.whole_loads { 0.0 } else { 4.0 * (instance.clients + 16) as f64 * f64::EPSILON };
    instance.load_limit * (1.0 + error)
}

/// No routes use fewer vehicles.
pub(crate) fn least_vehicles(instance: &Instance<'_>) -> usize {
    let mut loading = Loading::new(instance);
    (0..instance.clients as u32).filter(|&client| loading.add(instance.demand(client))).count()
}

/// How often a route crosses each radius that it reaches.
pub(super) fn crossings(instance: &Instance<'_>) -> f64 {
    if instance.route_ends == RouteEnds::Open { 1.0 } else { 2.0 }
}

/// Turns a safe bound on the distance into one on the cost.
pub(crate) fn with_fixed_costs(instance: &Instance<'_>, distance: f64) -> f64 {
    if instance.fixed_cost == 0.0 {
        return distance;
    }
    let cost = distance + least_vehicles(instance) as f64 * instance.fixed_cost;
    secure(cost, cost, instance.clients, instance.has_whole_costs())
}

/// The radii in falling order, and those among them where one vehicle more is needed.
pub(super) struct Rings<'w> {
    pub radii: Buf<'w, f64>,
    pub steps: Buf<'w, f64>,
}

impl<'w> Rings<'w> {
    pub fn new(job: &Job<'w>, radii: &[f64]) -> Result<Self> {
        let (instance, workspace) = (job.instance, job.workspace);
        let (mut loading, mut steps) = (Loading::new(instance), workspace.with_capacity(least_vehicles(instance) + 1)?);
        let mut sorted = workspace.copied(radii)?;
        if instance.demands.is_empty() {
            sort_falling(&mut sorted);
            sorted.iter().filter(|_| loading.add(1.0)).try_for_each(|&radius| steps.try_push(radius))?;
        } else {
            let mut clients = workspace.collect(radii.iter().copied().zip(instance.demands.iter().copied()))?;
            clients.sort_unstable_by_key(|client| !client.0.to_bits());
            sorted.iter_mut().zip(clients.iter()).for_each(|(radius, client)| *radius = client.0);
            clients.iter().filter(|client| loading.add(client.1)).try_for_each(|client| steps.try_push(client.0))?;
        }
        Ok(Self { radii: sorted, steps })
    }
}

/// No value may be negative.
pub(super) fn sort_falling(values: &mut [f64]) {
    values.sort_unstable_by_key(|value| !value.to_bits());
}
