//! The network of a plain problem.

use super::Encoding;
use crate::error::Result;
use crate::exact::bcp::{Class, Client, Fleet, Leg, Network, Path, Paths, Stop};
use crate::meter::Meter;
use crate::model::{Instance, Job, NO_DEPOT, Route, RouteEnds, Routes};
use crate::workspace::Buf;

/// An arc's cost; infinite if it is forbidden.
pub(in crate::exact) fn arc(instance: &Instance<'_>, from: u32, to: u32) -> f64 {
    let distances = instance.distances();
    let cost = distances.between(from, to);
    if cost < distances.forbidden() { cost } else { f64::INFINITY }
}

/// Where a class's routes start or end.
#[derive(Clone, Copy, PartialEq)]
enum Place {
    At(Option<u32>),
    /// At the depot that is cheapest for the client beside it.
    Nearest,
}

impl Place {
    fn depot(self, nearest: impl FnOnce() -> u32) -> Option<u32> {
        match self {
            Self::At(depot) => depot,
            Self::Nearest => Some(nearest()),
        }
    }
}

pub(in crate::exact) struct Plain<'a, 'w> {
    job: &'a Job<'w>,
    /// The client at each node of the network.
    clients: Buf<'w, u32>,
    /// The start and the end of each class.
    vehicles: Buf<'w, [Place; 2]>,
    network: Network<'w>,
}

impl<'a, 'w> Plain<'a, 'w> {
    /// The network of these clients alone; `None` if it would be too large.
    pub fn new(job: &'a Job<'w>, clients: &[u32], meter: &mut Meter<'_>) -> Result<Option<Self>> {
        let (instance, workspace, n) = (job.instance, job.workspace, clients.len());
        let staffed = (0..instance.depots as u32).filter(|&depot| instance.vehicles_at(depot) > 0);
        // With times of their own, a dearer depot may be the only one in reach.
        let timed = instance.durations.is_some() && instance.duration_limit.is_finite();
        let scarce = staffed.clone().any(|depot| instance.vehicles_at(depot) < n.min(instance.vehicles));
        let apart = timed || scarce || instance.route_ends == RouteEnds::Own;
        let (mut vehicles, mut classes) = (workspace.with_capacity(0)?, workspace.with_capacity(0)?);
        let mut fleets = workspace.with_capacity(0)?;
        for depot in staffed.take(if apart { usize::MAX } else { 1 }) {
            let start = if apart { Place::At(Some(depot)) } else { Place::Nearest };
            for other in 0..if timed && instance.route_ends == RouteEnds::Any { instance.depots as u32 } else { 1 } {
                let end = match instance.route_ends {
                    RouteEnds::Own => start,
                    RouteEnds::Any if timed => Place::At(Some(other)),
                    RouteEnds::Any => Place::Nearest,
                    RouteEnds::Open => Place::At(None),
                };
                if !Network::holds(n, classes.len() + 1) {
                    return Ok(None);
                }
                vehicles.try_push([start, end])?;
                classes.try_push(Class {
                    fleets: [fleets.len(); 3],
                    capacity: instance.load_limit,
                    max_stops: instance.max_stops,
                    fixed_cost: instance.fixed_cost,
                    max_duration: instance.duration_limit,
                    ..Class::FREE
                })?;
            }
            fleets.try_push(Fleet { paths: instance.vehicles_at(depot), vehicles: instance.vehicles_at(depot) })?;
        }
        let leg = |class: usize, from: usize, to: usize| {
            let ([start, end], node) = (vehicles[class], |depot| instance.depot_node(depot));
            let tail = clients.get(from).copied().or_else(|| start.depot(|| job.nearest_start(clients[to])).map(node));
            let head = clients.get(to).copied().or_else(|| end.depot(|| job.nearest_end(clients[from])).map(node));
            tail.zip(head).map_or(Leg::FREE, |(tail, head)| {
                let cost = arc(instance, tail, head);
                Leg { cost, time: instance.travel_time(tail, head, cost), usage: 0.0 }
            })
        };
        let client = |&client: &u32| Client { demand: instance.demand(client), ..Client::PLAIN };
        let stop = |&client: &u32| Stop { service: instance.service_time(client), ..Stop::FREE };
        let stops = workspace.collect(clients.iter().map(stop).cycle().take(classes.len() * clients.len()))?;
        let parts = (workspace.collect(clients.iter().map(client))?, classes, stops);
        let network = Network::new(parts, (fleets, instance.vehicles), (leg, false), workspace, meter)?;
        Ok(Some(Self { job, clients: workspace.copied(clients)?, vehicles, network }))
    }
}

impl<'w> Encoding<'w> for Plain<'_, 'w> {
    fn network(&self) -> &Network<'w> {
        &self.network
    }

    fn encode(&self, routes: &Routes<'_>, paths: &mut Paths<'_>) -> Result<()> {
        let depot = self.clients.len() as u32;
        let mut nodes = self.job.workspace.with_capacity(self.clients.len() + 2)?;
        for route in routes.iter() {
            let admits = |place, depot| place == Place::Nearest || place == Place::At(depot);
            let fits = |ends: &[Place; 2]| admits(ends[0], route.start()) && admits(ends[1], route.end_depot);
            let Some(class) = self.vehicles.iter().position(fits) else { continue };
            let node = |client: &u32| self.clients.iter().position(|own| own == client).map(|node| node as u32);
            nodes.clear();
            nodes.extend([depot].into_iter().chain(route.clients.iter().filter_map(node)).chain([depot]));
            paths.push(Path { class, nodes: &nodes, extra: 0.0 })?;
        }
        Ok(())
    }

    fn decode(&self, paths: &Paths<'_>) -> Result<Option<Routes<'w>>> {
        let job = self.job;
        let mut routes = Routes::with_capacity(self.clients.len(), paths.len(), job.workspace)?;
        for path in paths.iter() {
            let [start, end] = self.vehicles[path.class];
            let clients = job.workspace.collect(path.clients().iter().map(|&node| self.clients[node as usize]))?;
            let start = start.depot(|| job.nearest_start(clients[0])).unwrap_or(NO_DEPOT);
            routes.push_route(Route::new(
                start,
                end.depot(|| job.nearest_end(clients[clients.len() - 1])),
                &clients,
            ))?;
        }
        Ok(Some(routes))
    }
}
