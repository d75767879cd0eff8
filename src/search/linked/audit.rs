//! Debug builds check each step's books against costs that the model computes afresh.

use super::arcs::Arcs;
use super::node::OPEN;
use super::subproblem::Subproblem;

/// Checks the links, usage and cost of each route that the step changed, and the step's change in cost.
pub fn step<A: Arcs>(sub: &Subproblem<'_>, arcs: A) {
    let (links, instance) = (&sub.links, sub.part.job.instance);
    let distances = instance.distances();
    let mut change = 0.0;
    let mut magnitude = sub.totals.cost.abs() + instance.fixed_cost;
    for &(route, before) in links.saved_slots.iter() {
        let (mut node, mut load, mut time, mut stops, mut len) = (links.start(route), 0.0, 0.0, 0.0, 0);
        while node != links.end(route) && !links.is_empty(route) {
            let (from, to) = (&links.nodes[node], &links.nodes[links.nodes[node].next]);
            assert_eq!((to.prev, links.route_of[from.next]), (node, route));
            if to.id != OPEN {
                let stand_in = arcs.missing(from, to).map(|_| arcs.cost(from, to));
                let booked = arcs.booked(distances.between(from.id, to.id), distances.forbidden());
                assert_eq!(from.out, stand_in.unwrap_or(booked));
                time += instance.travel_time(from.id, to.id, from.out);
            }
            if A::CACHED && links.cache.is_usable() {
                assert!(links.cache.holds([node, from.next], from.out, route, links.slacks[route]), "cache");
            }
            if links.is_client(node) {
                let clients = sub.runs.clients(node);
                load += clients.iter().map(|&client| instance.demand(client)).sum::<f64>();
                time += if let &[client] = clients { instance.service_time(client) } else { from.service };
                (stops, len) = (stops + clients.len() as f64, len + 1);
            }
            node = from.next;
        }
        let usage = links.slots[route].usage;
        assert!(links.slots[route].len == len && (!A::GENERAL || usage.stops == stops), "stops");
        assert!((usage.load - load).abs() <= 1e-9 * (load + before.usage.load + sub.part.tuning.mean_demand), "load");
        assert!(
            !A::GENERAL || (usage.time - time).abs() <= 1e-6 * (time + before.usage.time + links.limits.time),
            "duration"
        );
        change += instance.fixed_cost * (f64::from(len.min(1)) - f64::from(before.len.min(1)));
    }
    // The first entry for a node in the journal holds its arc before the step.
    for (index, saved) in links.saved_nodes.iter().enumerate() {
        if links.saved_nodes.iter().take(index).all(|earlier| earlier.node != saved.node) {
            change += links.nodes[saved.node].out - saved.out;
            magnitude += links.nodes[saved.node].out + saved.out;
        }
    }
    let slack = 1e-9 * (magnitude + sub.part.tuning.scale)
        + 1e-12 * distances.forbidden().min(f64::MAX) * f64::from(distances.forbidden().is_finite());
    assert!(
        (change - links.cost_change).abs() <= slack,
        "a step booked {} for a change of {change}",
        links.cost_change
    );
}

/// Checks that a step, whether kept or undone, changed the penalties from `before` by what it `booked`.
pub fn penalty<A: Arcs>(sub: &Subproblem<'_>, before: f64, booked: f64) {
    let (links, after) = (&sub.links, sub.penalty::<A>());
    // On the way, a step books and takes back penalties as large as the weights make them.
    let (weights, limits) = (links.weights, links.limits);
    let products = [weights.load * limits.load, weights.time * limits.time, weights.stops * limits.stops];
    let passing: f64 = products.into_iter().filter(|product| product.is_finite()).sum();
    let slack = 1e-9 * (before + after + sub.totals.cost) + 1e-9 * passing;
    assert!((before + booked - after).abs() <= slack, "a step booked {booked} in penalties for {before} to {after}");
}
