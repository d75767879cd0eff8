//! The network of a plain problem.

use super::vehicles::{Encoding, Place, Source, Vehicle};
use crate::error::Result;
use crate::exact::bcp::{ALWAYS, Class, Client, Network};
use crate::meter::Meter;
use crate::model::{Instance, Job, RouteEnds};

/// An arc's cost; infinite if it is forbidden.
pub(in crate::exact) fn arc(instance: &Instance<'_>, from: u32, to: u32) -> f64 {
    let distances = instance.distances();
    let cost = distances.between(from, to);
    if cost < distances.forbidden() { cost } else { f64::INFINITY }
}

/// The network of these clients alone; `None` if it would be too large.
pub(in crate::exact) fn plain<'a, 'w>(
    job: &'a Job<'w>,
    clients: &[u32],
    meter: &mut Meter<'_>,
) -> Result<Option<Encoding<'a, 'w>>> {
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
            vehicles.try_push(Vehicle { start, end, class: 0 })?;
            classes.try_push(Class {
                fleets: [fleets.len(); 2],
                capacity: instance.load_limit,
                max_stops: instance.max_stops,
                fixed_cost: instance.fixed_cost,
                max_duration: instance.duration_limit,
                ..Class::FREE
            })?;
        }
        fleets.try_push(instance.vehicles_at(depot))?;
    }
    let leg = |class: usize, from: usize, to: usize| {
        let (Vehicle { start, end, .. }, node) = (vehicles[class], |depot| instance.depot_node(depot));
        let tail = clients.get(from).copied().or_else(|| start.depot(|| job.nearest_start(clients[to])).map(node));
        let head = clients.get(to).copied().or_else(|| end.depot(|| job.nearest_end(clients[from])).map(node));
        tail.zip(head).map_or((0.0, 0.0), |(tail, head)| {
            let cost = arc(instance, tail, head);
            (cost, instance.travel_time(tail, head, cost))
        })
    };
    let client = |&client: &u32| Client {
        demand: instance.demand(client),
        window: ALWAYS,
        service: instance.service_time(client),
    };
    let parts = (workspace.collect(clients.iter().map(client))?, classes);
    let network = Network::new(parts, (fleets, instance.vehicles), leg, workspace, meter)?;
    Ok(Some(Encoding { source: Source::Plain(job), clients: workspace.copied(clients)?, vehicles, network }))
}
