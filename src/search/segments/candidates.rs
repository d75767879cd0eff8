//! Which places on a route a request may take, and what one costs once the whole route is counted.

use std::ops::Range;

use smallvec::SmallVec;

use super::classes::{ClassFacts, Load, members, sum};
use super::legs::{Leg, with_legs};
use super::part::{Part, Request};
use super::places::{Place, Scan};
use super::routes::{Route, Routes};
use super::summary::{Stop, Totals, duration_with};
use crate::model::TOLERANCE;
use crate::model::rich::{NOBODY, NOWHERE, Priced, Role};
use crate::workspace::Buf;

/// The stops of a route that a client may follow.
#[inline(always)]
pub fn places(facts: &ClassFacts<'_>, route: &Route, role: Role) -> Range<usize> {
    let (all, linehauls) = (
        facts.class.kept.nodes.len as usize..route.block.len as usize - 1,
        route.cargo.clients - route.cargo.backhauls,
    );
    match role {
        _ if !facts.is_summarised => all,
        Role::Backhaul => (linehauls as usize).max(1)..all.end,
        _ => 0..linehauls as usize + 1,
    }
}

/// The class on which a route best takes a request with this load, and what that adds in penalties or for a dearer vehicle.
/// It need not be the least where that is `limit` or more.
#[inline(always)]
pub fn surcharge(
    part: &Part<'_>,
    routes: &Routes<'_>,
    route: &Route,
    load: &Load,
    request: Request,
    limit: f64,
) -> (u32, f64) {
    let (own, facts) = (route.vehicle.class, part.facts(route.vehicle.class));
    let load = sum(&route.cargo.load, load);
    let may_serve = !part.is_restricted
        || part.may_serve(own, part.client(request.first))
            && (request.second == NOBODY || part.may_serve(own, part.client(request.second)));
    let before = routes.penalty(route, route.overload);
    let mut best =
        (own, if may_serve { routes.penalty_with(part, route, facts, &load) - before } else { f64::INFINITY });
    let peers = if may_serve { facts.larger_peers } else { facts.peers };
    if peers != 0 && best.1 > 0.0 {
        let allowed = request.clients().fold(route.cargo.classes, |all, half| all & part.client(half).classes);
        let present = facts.class.fixed_cost + facts.cost(route.totals.legs) + before;
        for peer in members(peers & allowed).filter(|&peer| routes.idle.of_class[peer as usize] > 0) {
            let other = part.facts(peer);
            let hire = other.class.fixed_cost + other.cost(route.totals.legs) - present;
            if hire < best.1 && (hire < limit || !route.is_valid || part.tuning.is_steered) {
                let cost = hire + routes.penalty_with(part, route, other, &load);
                best = if cost < best.1 { (peer, cost) } else { best };
            }
        }
    }
    best
}

/// Scans each trip that has room for the request, and then the places with a new reload.
pub fn scan_trips(
    part: &Part<'_>,
    scan: &mut Scan<'_, '_>,
    request: Request,
    clients: u32,
    legs_to: &mut Buf<'_, [Leg; 2]>,
) {
    let (rich, facts, stops, all) = (part.rich, scan.facts, scan.stops, scan.range.clone());
    let run: SmallVec<[Stop; 2]> = request.clients().map(|half| Stop::at_client(part, facts, half)).collect();
    let release = run.iter().map(|stop| rich.task(stop.location.id).release).fold(f64::NEG_INFINITY, f64::max);
    let (demand, started) = (part.client(request.first).load[0], facts.class.kept.starts.len as usize);
    let depots = facts.class.reload_depots.of(&rich.fleet.reload_depots);
    let skipped = if depots.len() > 4 { scan.rng.below(depots.len() - 3) } else { 0 };
    let depots = &depots[skipped..]
        [..if stops.len() as u32 - 1 - clients < facts.class.max_trips { depots.len().min(4) } else { 0 }];
    let mut first = 0;
    while first < all.end {
        let end = first + 1 + stops[first + 1..].iter().take_while(|stop| stop.is_client()).count();
        let depot = &stops[first];
        let has_room = depot.trip_load + demand <= facts.limits[0];
        scan.range = first.max(all.start)..end;
        if end > all.start && depot.ready <= run[0].late && stops[end].latest >= run[0].early {
            if has_room && (first < started || release <= depot.latest + depot.work) {
                with_legs!(facts.kernel, |legs| match &run[..] {
                    [pickup, delivery] => scan.pair(legs, [pickup, delivery], legs_to),
                    _ => scan.single(legs, &run[0]),
                });
            }
            let load = |run: &[Stop]| run.iter().map(|stop| part.client(stop.client).load[0]).sum::<f64>();
            let fits = |place: usize, is_ahead: bool| {
                demand + load(if is_ahead { &stops[place + 1..end] } else { &stops[first + 1..place + 1] })
                    <= facts.limits[0]
            };
            // Otherwise the same place costs less with no reload.
            for &node in depots.iter().filter(|_| !has_room || release > depot.ready || !part.has_simple_trips) {
                let reload = Stop::at_reload(part, facts, rich.node_of(Some(node)));
                with_legs!(facts.kernel, |legs| scan.with_reload(legs, &run, &reload, release, fits));
            }
        }
        first = end;
    }
}

/// The nodes that a place adds to a route, each with the stop that it follows.
#[inline(always)]
pub fn added(part: &Part<'_>, request: Request, Place { after, reloads, .. }: Place) -> SmallVec<[(u32, u32); 4]> {
    let id = |client: u32| if client == NOBODY { NOWHERE } else { part.client(client).location.id };
    let nodes =
        [(after[0], reloads[0]), (after[0], id(request.first)), (after[1], id(request.second)), (after[1], reloads[1])];
    nodes.into_iter().filter(|&(_, node)| node != NOWHERE).collect()
}

/// What it adds to a route's penalty that it takes this long, and no less than it does.
#[inline(always)]
pub fn overrun_cost(part: &Part<'_>, routes: &Routes<'_>, route: &Route, facts: &ClassFacts<'_>, duration: f64) -> f64 {
    routes.penalty(
        route,
        (Totals::overrun(duration, facts) - Totals::overrun(route.totals.duration, facts)) * part.tuning.per_time,
    )
}

/// A place's cost on a summarised route with what its duration adds, if the route stays within its hard limits. Also
/// whether waiting adds nothing to that, so that no place with a longer detour is cheaper.
#[inline(always)]
pub fn with_totals(
    part: &Part<'_>,
    facts: &ClassFacts<'_>,
    routes: &Routes<'_>,
    slot: u32,
    stop: &Stop,
    place: Place,
) -> Option<(f64, bool)> {
    let (stops, totals, after) = (routes.stops(slot), routes.route(slot).totals, place.after[0] as usize);
    let inward = facts.kernel.leg(&stops[after].location, &stop.location);
    let outward = facts.kernel.leg(&stop.location, &stops[after + 1].location);
    let class = facts.class;
    let times = [inward, outward].map(|leg| leg[1] * class.pace);
    let duration = if class.minds_duration() { duration_with(stops, after, stop, times) } else { 0.0 };
    let legs = [0, 1].map(|part| totals.legs[part] + inward[part] + outward[part] - stops[after].leg[part]);
    Totals { legs, duration, ..totals }.cost(facts)?;
    let added = class.time_cost(duration) - class.time_cost(totals.duration)
        + overrun_cost(part, routes, routes.route(slot), facts, duration);
    let busy = totals.work + stop.work + legs[1] * class.pace;
    Some((place.cost + added, added == 0.0 || duration <= busy * (1.0 + TOLERANCE)))
}

/// What a place adds, from the forward pass over the route with it. One that mends a route counts as less than any other.
pub fn exact_cost(
    part: &Part<'_>,
    routes: &Routes<'_>,
    request: Request,
    (slot, class): (u32, u32),
    priced: Priced,
) -> f64 {
    let (route, client) = (routes.route(slot), part.client(request.first));
    if !route.is_valid {
        return f64::MIN;
    }
    let load: Load = sum(&route.cargo.load, &client.load);
    let mut cost = priced.cost + routes.penalty_with(part, route, part.facts(class), &load);
    if part.tuning.is_steered {
        let stops = routes.stops(slot).iter().filter(|stop| stop.is_client()).map(|stop| stop.location.id);
        let ids = stops.chain(request.clients().map(|half| part.client(half).location.id));
        cost += ids.clone().map(|id| part.rich.cost_of_move(class, id)).sum::<f64>();
        cost += part.imbalance.of(ids.count() as u32, priced.duration);
    }
    cost + routes.route_price - routes.value(route)
}
