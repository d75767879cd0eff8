//! Turns any routes into ones that the search can take: within the fleet, the capacity and the stops.
//! What does not fit is left out, for the search to insert.

use super::idle::IdleVehicles;
use crate::error::Result;
use crate::model::{Job, Route, RouteEnds, Routes};
use crate::sort::Sort;

/// The routes must name known clients and depots, and no client twice.
pub fn trim<'w>(job: &Job<'w>, routes: &Routes<'_>) -> Result<Routes<'w>> {
    let (instance, workspace) = (job.instance, job.workspace);
    let mut pieces = workspace.with_capacity(routes.len())?;
    for route in routes.iter() {
        let mut rest = route.clients;
        while !rest.is_empty() {
            let (mut load, mut len) = (instance.demand(rest[0]), 1);
            while len < rest.len().min(instance.max_stops) && load + instance.demand(rest[len]) <= instance.load_limit {
                (load, len) = (load + instance.demand(rest[len]), len + 1);
            }
            // A few clients too many are better placed one by one than given a vehicle of their own.
            if rest.len() == route.clients.len() || 4 * len > route.clients.len() - rest.len() || len < rest.len() {
                pieces.try_push((load, pieces.len(), Route { clients: &rest[..len], ..route }))?;
            }
            rest = &rest[len..];
        }
    }
    if instance.fleet() < usize::MAX {
        // The fullest routes get their vehicles first.
        pieces.order_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
    }
    let mut idle = IdleVehicles::new(instance, workspace)?;
    let mut trimmed = Routes::with_capacity(instance.clients, pieces.len(), workspace)?;
    let mut homeless = workspace.with_capacity(0)?;
    for &(_, _, route) in pieces.iter().take(instance.fleet()) {
        if idle.has_at(route.start_depot) {
            idle.take(route.start_depot);
            let kept_end = route.end_depot.filter(|_| instance.route_ends == RouteEnds::Any);
            let end = kept_end.or_else(|| job.end_depot(route.start_depot, route.clients[route.clients.len() - 1]));
            trimmed.push(route.start_depot, end, route.clients.iter().copied())?;
        } else {
            homeless.try_push(route.clients)?;
        }
    }
    let distances = instance.distances();
    for &clients in homeless.iter() {
        let cost = |depot: u32| distances.between(instance.depot_node(depot), clients[0]);
        let staffed = (0..instance.depots as u32).filter(|&depot| idle.has_at(depot));
        if let Some(depot) = staffed.min_by(|&a, &b| cost(a).total_cmp(&cost(b))) {
            idle.take(depot);
            trimmed.push(depot, job.end_depot(depot, clients[clients.len() - 1]), clients.iter().copied())?;
        }
    }
    Ok(trimmed)
}
