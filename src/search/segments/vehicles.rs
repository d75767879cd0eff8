//! Chooses vehicles for the routes that a step has changed.

use super::classes::{Load, MASKED, members};
use super::part::Part;
use super::routes::{Routes, Vehicle};
use crate::model::rich::End;
use crate::model::{Feature, Terminal};
use crate::rng::Rng;

/// What a route's vehicle would add for this load: its penalty, or the change to an idle peer.
pub fn least_penalty(part: &Part<'_>, routes: &Routes<'_>, slot: u32, load: &Load) -> f64 {
    let route = routes.route(slot);
    let cost = |class: u32| {
        let facts = part.facts(class);
        (facts.class.fixed_cost + facts.cost(route.totals.legs), routes.penalty_with(part, route, facts, load))
    };
    let (own, penalty) = cost(route.vehicle.class);
    let peers = members(part.facts(route.vehicle.class).peers).filter(|&peer| routes.idle.of_class[peer as usize] > 0);
    peers.map(cost).fold(penalty, |least, (other, penalty)| least.min(other - own + penalty))
}

/// Gives a route that the step has changed the idle peer of its class that drives it cheapest.
pub fn fit_class(part: &Part<'_>, routes: &mut Routes<'_>, slot: u32) {
    let route = routes.route(slot);
    let (own, is_valid) = (route.vehicle.class, route.is_valid);
    if !route.is_used || part.facts(own).peers == 0 {
        return;
    }
    let cost = |class: u32| class_cost(part, routes, slot, class);
    let peers =
        members(part.facts(own).peers & route.cargo.classes).filter(|&peer| routes.idle.of_class[peer as usize] > 0);
    let best = peers
        .fold((cost(own), own), |best, peer| Some((cost(peer), peer)).filter(|peer| peer.0 < best.0).unwrap_or(best));
    let before = routes.value(route);
    if best.1 != own && routes.change_class(slot, best.1) {
        routes.renew(part, slot, None);
        if !fits(part, routes, slot) || is_valid && routes.value(routes.route(slot)) > before {
            routes.change_class(slot, own);
            routes.renew(part, slot, None);
        }
    }
}

/// Lets two routes that the step has changed trade peer classes, if that is cheaper.
pub fn trade_classes(part: &Part<'_>, routes: &mut Routes<'_>, [a, b]: [u32; 2]) {
    let (first, second) = (routes.route(a), routes.route(b));
    let classes = [first.vehicle.class, second.vehicle.class];
    let is_possible = first.is_used
        && second.is_used
        && part.classes.len() <= MASKED
        && (part.facts(classes[0]).peers & first.cargo.classes) >> classes[1] & second.cargo.classes >> classes[0] & 1
            != 0;
    let cost = |classes: [u32; 2]| class_cost(part, routes, a, classes[0]) + class_cost(part, routes, b, classes[1]);
    if is_possible && cost([classes[1], classes[0]]) < cost(classes) {
        let trade = |routes: &mut Routes<'_>| {
            routes.trade_classes(a, b);
            [a, b].into_iter().for_each(|slot| routes.renew(part, slot, None));
        };
        trade(routes);
        if !(fits(part, routes, a) && fits(part, routes, b)) {
            trade(routes);
        }
    }
}

/// What a route's legs and load would cost with a peer of its class.
#[inline(always)]
pub fn class_cost(part: &Part<'_>, routes: &Routes<'_>, slot: u32, class: u32) -> f64 {
    let (route, facts) = (routes.route(slot), part.facts(class));
    facts.class.fixed_cost + facts.cost(route.totals.legs) + routes.penalty_with(part, route, facts, &route.cargo.load)
}

/// Whether a route keeps its rules and its load, after a change that was no insertion or removal.
fn fits(part: &Part<'_>, routes: &mut Routes<'_>, slot: u32) -> bool {
    let route = routes.route(slot);
    let is_checked = part.has_additive_loads || !part.facts(route.vehicle.class).is_summarised;
    !route.is_used
        || route.is_valid
            && routes.value(route).is_finite()
            && (is_checked || routes.forward_pass(part, slot, route.vehicle.class, &[], false).is_some())
}

/// As [`fits`], once a rewritten route has lost its empty trips and has the best class.
pub fn is_sound(part: &Part<'_>, routes: &mut Routes<'_>, slot: u32) -> bool {
    if part.rich.has(Feature::Reloads) && routes.route(slot).is_used {
        routes.close_up(part, slot, None, |_| {});
    }
    fit_class(part, routes, slot);
    fits(part, routes, slot)
}

/// A vehicle of this class for a route: at the depots nearest to its ends, or at any.
pub fn random_vehicle(part: &Part<'_>, routes: &Routes<'_>, rng: &mut Rng, slot: u32, class: u32) -> Vehicle {
    let stops = routes.stops(slot);
    let mut clients = stops.iter().filter(|stop| stop.is_client()).map(|stop| stop.location.id);
    let first = clients.next().unwrap_or(0);
    vehicle_near(part, rng, class, [first, clients.next_back().unwrap_or(first)])
}

/// A vehicle of this class: half the time at the depots nearest to these first and last clients, and otherwise at any.
pub fn vehicle_near(part: &Part<'_>, rng: &mut Rng, class: u32, [first, last]: [u32; 2]) -> Vehicle {
    let (rich, own) = (part.rich, part.facts(class).class);
    let mut choose =
        |nearest: u32| rich.node_of(Some(if rng.below(2) == 0 { nearest } else { rng.below(rich.depots) as u32 }));
    let start = match own.start {
        Terminal::Any => choose(part.job.nearest_start(first)),
        Terminal::Depot(depot) => rich.node_of(Some(depot)),
        Terminal::None => rich.node_of(None),
    };
    let end = if own.end == End::Any {
        choose(part.job.nearest_end(last))
    } else {
        rich.ends(own, start).next().unwrap_or(start)
    };
    Vehicle { class, start, end }
}
