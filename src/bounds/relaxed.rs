//! A simpler problem that the routes of a real one also solve, at no higher cost. The bounds on routes read only this.

use super::radial::{depot_costs, generous_limit};
use crate::budget::Budget;
use crate::error::Result;
use crate::geometry::{Distances, Neighbours, Sites};
use crate::model::{Job, RouteEnds};
use crate::workspace::{Buf, Workspace};

/// What a client in no group has for its group.
pub(super) const NO_GROUP: u32 = u32::MAX;

#[derive(Clone, Copy)]
pub(super) struct Client {
    pub demand: f64,
    /// What leaving it out costs; infinite if it must be served.
    pub prize: f64,
    /// Exactly one client of each group is served.
    pub group: u32,
    /// When service may start, with the tolerance.
    pub window: [f64; 2],
    pub service_time: f64,
}

impl Client {
    pub fn is_optional(&self) -> bool {
        self.prize.is_finite() || self.group != NO_GROUP
    }
}

/// Vehicles that the relaxation does not tell apart.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Class {
    /// `usize::MAX` if not limited.
    pub count: usize,
    pub fixed_cost: f64,
    /// The cost of a unit of distance between clients.
    pub rate: f64,
    /// With room for sums that round in another order than a route's did.
    pub capacity: f64,
    pub max_stops: usize,
    /// The time that a unit of [`Relaxed::times`] takes.
    pub pace: f64,
    /// With the tolerance.
    pub shift: [f64; 2],
}

/// The first and the last leg that a class can have at a client.
#[derive(Clone, Copy)]
pub(super) struct Legs {
    pub costs: [f64; 2],
    pub times: [f64; 2],
}

impl Legs {
    /// For a client that the class may not serve.
    pub const BARRED: Self = Self { costs: [f64::INFINITY; 2], times: [f64::INFINITY; 2] };

    pub fn is_barred(&self) -> bool {
        self.costs[0].is_infinite()
    }
}

pub(super) struct Relaxed<'a> {
    pub workspace: &'a Workspace,
    /// Between clients, which are numbered from 0.
    pub distances: Distances<'a>,
    pub sites: &'a Sites<'a>,
    pub neighbours: &'a Neighbours<'a>,
    /// Between clients, where windows or shifts limit the routes.
    pub times: Option<Distances<'a>>,
    /// Whether no way from a depot to a client, or back, is quicker than the leg between them.
    pub legs_are_quickest: bool,
    pub clients: Buf<'a, Client>,
    pub classes: Buf<'a, Class>,
    /// By class, and then by client.
    pub legs: Buf<'a, Legs>,
    /// The most routes in all.
    pub fleet: usize,
    pub groups: usize,
}

impl<'a> Relaxed<'a> {
    /// A plain problem whose routes each cost `fixed_cost`. A limit on duration becomes a shift. With `by_depot`, each
    /// depot's vehicles are a class; without it, a route may end at another depot than it left.
    pub fn plain(job: &'a Job<'_>, fixed_cost: f64, by_depot: bool, budget: Budget<'_>) -> Result<Self> {
        let (instance, workspace, distances) = (job.instance, job.workspace, job.instance.distances());
        let (all, shift) = (0..instance.clients as u32, [0.0, instance.duration_limit]);
        let clients = workspace.collect(all.clone().map(|client| Client {
            demand: instance.demand(client),
            prize: f64::INFINITY,
            group: NO_GROUP,
            window: shift,
            service_time: instance.service_time(client),
        }))?;
        let (capacity, max_stops, pace) = (generous_limit(instance), instance.max_stops, 1.0 / instance.speed);
        let class = Class { count: usize::MAX, fixed_cost, rate: 1.0, capacity, max_stops, pace, shift };
        // A duration matrix may make another depot the quickest, so its legs are taken to need no time.
        let timed = |costs: [f64; 2]| Legs {
            costs,
            times: if instance.durations.is_some() { [0.0; 2] } else { costs.map(|cost| cost * pace) },
        };
        let (mut classes, mut legs) = (workspace.with_capacity(1)?, workspace.with_capacity(0)?);
        if !by_depot {
            classes.push(class);
            legs = workspace.collect(all.clone().map(|client| timed(depot_costs(job, client))))?;
        }
        for depot in (0..instance.depots as u32).filter(|&depot| by_depot && instance.vehicles_at(depot) > 0) {
            classes.try_push(Class { count: instance.vehicles_at(depot), ..class })?;
            legs.reserve(instance.clients)?;
            legs.extend(all.clone().map(|client| {
                let end = job.end_depot(depot, client);
                let last = end.map_or(0.0, |end| distances.between(client, instance.depot_node(end)));
                timed([distances.between(instance.depot_node(depot), client), last])
            }));
        }
        let times = instance.duration_limit.is_finite().then(|| instance.durations.unwrap_or(distances));
        let (sites, neighbours) = (job.clients.sites(budget)?, job.clients.neighbours(budget)?);
        let legs_are_quickest = instance.durations.is_none() && is_straight(distances);
        Ok(Self {
            workspace,
            distances,
            sites,
            neighbours,
            legs_are_quickest,
            times,
            clients,
            classes,
            legs,
            fleet: instance.fleet(),
            groups: 0,
        })
    }

    #[inline]
    pub fn legs(&self, class: usize, client: u32) -> &Legs {
        &self.legs[class * self.clients.len() + client as usize]
    }

    /// When a class may start to serve a client. It is empty if the class may not.
    pub fn window(&self, class: usize, client: u32) -> [f64; 2] {
        let (Client { window, service_time, .. }, legs) = (self.clients[client as usize], self.legs(class, client));
        if legs.is_barred() {
            return [f64::INFINITY, f64::NEG_INFINITY];
        }
        let [out, back] = if self.legs_are_quickest { legs.times.map(|time| time * (1.0 - 1e-6)) } else { [0.0; 2] };
        let shift = self.classes[class].shift;
        [window[0].max(shift[0] + out), window[1].min(shift[1] - service_time - back)]
    }

    /// The largest capacity and the most stops of any class.
    pub fn largest(&self) -> (f64, usize) {
        self.classes.iter().fold((0.0, 1), |most, class| (class.capacity.max(most.0), class.max_stops.max(most.1)))
    }

    /// Whether every route costs the same in both directions.
    pub fn is_symmetric(&self) -> bool {
        self.distances.is_symmetric() && self.legs.iter().all(|legs| legs.costs[0] == legs.costs[1])
    }
}

/// How many depots could each be a class to some gain; 1 if none could.
pub(super) fn depot_classes(job: &Job<'_>) -> usize {
    let instance = job.instance;
    let staffed = (0..instance.depots as u32).filter(|&depot| instance.vehicles_at(depot) > 0).count();
    if instance.route_ends == RouteEnds::Own || !instance.depot_vehicles.is_empty() { staffed } else { 1 }
}

/// Whether the triangle inequality holds to within a millionth, which it does not where squares underflow.
pub(super) fn is_straight(distances: Distances<'_>) -> bool {
    let is_tiny = |x: &f64| *x != 0.0 && x.abs() < 1e-100;
    distances.is_metric() && distances.points().is_some_and(|points| !points.coords.iter().any(is_tiny))
}
