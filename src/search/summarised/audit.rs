//! Debug builds check each step's sums and prices against the model's forward pass.

use super::facts::Facts;
use super::routes::Routes;
use crate::model::rich::Itinerary;
use crate::search::penalties::LOAD;

/// Checks the routes that the step changed.
pub fn step(facts: &Facts<'_>, routes: &Routes<'_>) {
    for (slot, route) in routes.saved_slots.iter().map(|saved| (saved.0, &routes.slots[saved.0])) {
        if !route.is_used || route.price.is_over()[LOAD + 1..].contains(&true) {
            continue;
        }
        let (rich, vehicle, mut last) = (facts.rich, route.vehicle, routes.terminals(slot)[0]);
        for node in routes.after(last) {
            let own = &routes.nodes[node];
            assert_eq!((own.route, own.prev), (slot, std::mem::replace(&mut last, node)));
            assert!(!own.stop.is_client() || rich.may_serve(vehicle.class, own.stop.id), "skills");
        }
        let ids: smallvec::SmallVec<[u32; 256]> = routes.stops(slot).map(|stop| stop.id).collect();
        assert_eq!(ids.len(), route.len as usize + rich.kept(rich.class(vehicle.class)).len());
        let itinerary = Itinerary { class: vehicle.class, start: vehicle.start, end: vehicle.end, nodes: &ids };
        assert!(rich.is_in_order(&itinerary), "order");
        assert!(rich.holds(&itinerary) || route.price.excess[LOAD] > 0.0, "load");
        let priced = rich.price(&itinerary).expect("a route that the summaries allow is valid");
        let moves: f64 =
            ids.iter().filter(|&&id| rich.is_client(id)).map(|&id| rich.cost_of_move(vehicle.class, id)).sum();
        let cost = priced.cost + moves + facts.imbalance.of(route.tally.clients as u32, priced.duration);
        let slack = 1e-6 * (priced.cost + cost.abs() + facts.tuning.scale);
        // A route that has kept its departure may have a cheaper one.
        let is_upper_bound = facts.class(vehicle.class).keeps_departure;
        assert!(
            cost - route.price.cost <= slack && (is_upper_bound || route.price.cost - cost <= slack),
            "a route was booked at {} and costs {cost}",
            route.price.cost
        );
    }
}
