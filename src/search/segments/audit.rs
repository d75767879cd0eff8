//! Debug builds check each step's summaries and costs against the model's forward pass.

use super::part::Part;
use super::routes::Routes;
use crate::model::rich::Itinerary;

/// Checks the routes that the step changed.
pub fn check_step(part: &Part<'_>, routes: &mut Routes<'_>) {
    for index in 0..routes.saved.len() {
        let slot = routes.saved[index].0;
        let route = *routes.route(slot);
        if !route.is_used || route.overrun > 0.0 {
            continue;
        }
        let (rich, class) = (part.rich, route.vehicle.class);
        for stop in routes.stops(slot).iter().filter(|stop| stop.is_client()) {
            assert_eq!(routes.slot_of(stop.client), slot);
            assert!(rich.may_serve(class, stop.location.id), "skills");
        }
        let priced =
            routes.forward_pass(part, slot, class, &[], true).expect("a route that the summaries allow is valid");
        let itinerary =
            Itinerary { class, start: route.vehicle.start, end: route.vehicle.end, nodes: routes.last_nodes() };
        assert!(rich.holds(&itinerary) || route.overload > 0.0, "load");
        let cost = priced.cost + routes.extra(part, slot, route.cargo.clients, priced.duration);
        let slack = 1e-6 * (priced.cost + cost.abs() + part.tuning.scale);
        assert!((route.cost - cost).abs() <= slack, "a route was booked at {} and costs {cost}", route.cost);
    }
}
