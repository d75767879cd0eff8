//! Loads a task's routes into a subproblem, and stores them again.

use std::ops::Range;

use super::arcs::Arcs;
use super::node::OPEN;
use super::subproblem::Subproblem;
use crate::budget::Budget;
use crate::error::Result;
use crate::geometry::{Neighbours, Sites};
use crate::rng::Rng;
use crate::search::part::{LONGEST_RELINKED, MOST_REMOVED, NO_ROUTE, Neighbour};
use crate::search::penalties::{FIRST_PRICE, LOAD};
use crate::search::plan::{FlatPlan, RouteHead};
use crate::search::task::TaskInput;
use crate::search::tuning::{Merging, Tuning};

/// The subproblem's tuning must be set.
pub fn load<A: Arcs>(sub: &mut Subproblem<'_>, arcs: A, input: &TaskInput<'_>, budget: Budget<'_>) -> Result<()> {
    let TaskInput { task, plan, idle, idle_share: (turn, shares), .. } = *input;
    let (places, instance) = (task.places(), sub.part.job.instance);
    sub.part.rng = Rng::new(task.seed);
    sub.links.fleet.idle.share(idle, turn, shares);

    let routes = plan.routes_in(places.clone());
    let count = routes.clone().count();
    sub.runs.reset(places.len(), count)?;
    // Threads that each take all the routes must cut the same strings, or their costs could not be compared.
    let mut common = Rng::new(input.params.progress[0].to_bits());
    let rng = if let Merging::Strings { .. } = sub.part.tuning.merging { &mut common } else { &mut sub.part.rng };
    for (_, route) in routes.clone() {
        sub.runs.push_route(instance, route.clients, sub.part.tuning.merging, rng);
        sub.runs.route_ends.push(sub.runs.len());
    }
    let unrouted = &plan.clients[plan.routed.clamp(places.start, places.end)..places.end];
    sub.runs.push_singly(unrouted);

    let slots = count + (count / 4 + 8 + unrouted.len()).min(sub.links.fleet.idle.total);
    // Up to two reconnections relink two routes each, and one long route may come to hold all the clients.
    let journal = (4 * LONGEST_RELINKED.min(places.len())).max(places.len()) + 16 * MOST_REMOVED;
    let nodes = (0..sub.runs.len()).map(|run| sub.runs.node(arcs, instance, run));
    sub.links.reset(arcs, sub.part.tuning.frame, nodes, slots, journal)?;
    sub.totals.reset(&sub.links)?;
    sub.best.reset(&sub.links)?;
    sub.missing.reset(if A::SPARSE { sub.links.nodes.len() } else { 0 })?;
    let mut first = 0;
    for (index, (place, route)) in routes.enumerate() {
        let end = sub.runs.route_ends[index];
        let ends = [Some(route.start_depot), route.end_depot]
            .map(|depot| depot.map_or(OPEN, |depot| instance.depot_node(depot)));
        sub.links.fleet.idle.give(route.start_depot);
        let slot = sub.links.open(arcs, ends, round_trip_cost(sub, arcs, first + (end - first) / 2));
        sub.links.relink(arcs, slot, first..end);
        sub.links.prices[slot] = match f64::from(plan.heads[place].load_price) {
            known @ 0.0.. => known * sub.part.tuning.unit_weights[LOAD],
            _ => FIRST_PRICE * sub.links.slots[slot].vehicle_cost,
        };
        sub.commit(arcs);
        if A::SPARSE {
            (first..end).chain([sub.links.start(slot)]).for_each(|node| sub.missing.note(arcs, &sub.links, node));
        }
        first = end;
    }

    sub.part.reset(sub.links.clients, input.seeds.iter().map(|&client| sub.runs.at(input.rank_of(client))))?;
    if sub.part.tuning.merging == Merging::None {
        let local = |place: u32| place.wrapping_sub(places.start as u32);
        let of = |client: u32| input.neighbours_of(plan.clients[places.start + client as usize]).map(local);
        return load_neighbours(sub, arcs, of, budget);
    }
    // The clients of a run fill each other's lists, so the runs need lists of their own.
    let workspace = sub.part.job.workspace;
    let ids = workspace.collect((0..sub.links.clients).map(|run| sub.links.nodes[run].id))?;
    let sites = Sites::new(instance.distances(), &ids, workspace, budget)?;
    let (neighbours, site_of) =
        (Neighbours::find(&sites, sub.part.tuning.width, workspace, budget)?, sites.sites_of(&ids, workspace, budget)?);
    let mut run_at = workspace.filled(ids.len(), 0)?;
    site_of.iter().zip(0..).for_each(|(&site, run)| run_at[site as usize] = run);
    load_neighbours(
        sub,
        arcs,
        |run| neighbours.of(site_of[run as usize]).iter().map(|&site| run_at[site as usize]),
        budget,
    )
}

/// `of` lists a client node's neighbours, nearest first, among which any that are no client node are passed over.
fn load_neighbours<A: Arcs, I: Iterator<Item = u32>>(
    sub: &mut Subproblem<'_>,
    arcs: A,
    of: impl Fn(u32) -> I,
    budget: Budget<'_>,
) -> Result<()> {
    let (Tuning { width, scale, .. }, clients) = (sub.part.tuning, sub.links.clients);
    let (per_scale, plain_arcs) = (1.0 / scale, arcs.with_penalty(0.0));
    for client in 0..clients {
        if client % 256 == 255 {
            budget.check()?;
        }
        let (nodes, listed) = (&sub.links.nodes, sub.part.near.len());
        let neighbour =
            |node: u32| Neighbour { node, cost: (plain_arcs.cost(&nodes[client], &nodes[node]) * per_scale) as f32 };
        let is_missing = |from: u32, to: u32| arcs.missing(&nodes[from], &nodes[to]).is_some();
        let adjacent = |a: u32| of(a).filter(move |&b| b < clients && !(is_missing(a, b) && is_missing(b, a)));
        sub.part.near.extend(adjacent(client).take(width).map(neighbour));
        // Where arcs are few, the neighbours' neighbours fill the list.
        let mut next = listed;
        while A::SPARSE && next < sub.part.near.len() && sub.part.near.len() < listed + width {
            for other in adjacent(sub.part.near[next].node).filter(|&other| other != client) {
                if sub.part.near.len() < listed + width && sub.part.near[listed..].iter().all(|near| near.node != other)
                {
                    sub.part.near.push(neighbour(other));
                }
            }
            next += 1;
        }
        let round_trip_cost = round_trip_cost(sub, plain_arcs, client);
        sub.part.end_list(client, sub.links.start(NO_ROUTE), round_trip_cost);
    }
    Ok(())
}

/// The cost of a route to a client node alone, from its nearest depot. An arc that is no road counts 0.
fn round_trip_cost(sub: &Subproblem<'_>, arcs: impl Arcs, client: u32) -> f64 {
    let (arcs, node) = (arcs.with_penalty(0.0), &sub.links.nodes[client]);
    let [start, end] = sub.ends_from(sub.part.job.nearest_start(node.id), node.id).map(|id| arcs.depot(id));
    arcs.via(&start, node, &end).into_iter().filter(|&cost| cost < sub.part.tuning.no_road).sum()
}

/// Writes routes back to `places`. `link` gives a node's successor and its number in the whole problem.
pub fn store(sub: &Subproblem<'_>, plan: &mut FlatPlan<'_>, places: Range<usize>, link: impl Fn(u32) -> (u32, u32)) {
    let (links, distances, mut place) = (&sub.links, sub.part.job.instance.distances(), places.start);
    let depot =
        |node: u32| Some(link(node).1).filter(|&id| id != OPEN).map(|id| id - sub.part.job.instance.depot_node(0));
    for route in 1..links.slots.len() as u32 {
        let (first, mut node) = (place, link(links.start(route)).0);
        while links.is_client(node) {
            let (run, next) = (sub.runs.clients(node), link(node).0);
            plan.clients[place..place + run.len()].copy_from_slice(run);
            if let (&[head, .., tail], Merging::Strings { .. }) = (run, sub.part.tuning.merging) {
                // A node has no direction, so its run takes the shorter one.
                let before = if place > first { plan.clients[place - 1] } else { link(links.start(route)).1 };
                let cost = |first, last| distances.between(before, first) + distances.between(last, link(next).1);
                if cost(tail, head) < cost(head, tail) {
                    plan.clients[place..place + run.len()].reverse();
                }
            }
            (place, node) = (place + run.len(), next);
        }
        if let Some(start_depot) = depot(links.start(route)).filter(|_| place > first) {
            let (len, end_depot) = ((place - first) as u32, depot(links.end(route)));
            let load_price = (links.prices[route] / sub.part.tuning.unit_weights[LOAD]) as f32;
            plan.heads[first] = RouteHead { len, start_depot, end_depot, class: 0, load_price };
        }
    }
    assert_eq!(place, places.end, "the search lost a client");
    plan.routed = plan.routed.max(place);
}
