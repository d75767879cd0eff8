//! Debug builds check each step's books against costs that the model computes afresh.

use super::arcs::{Arcs, OPEN};
use super::part::Part;

impl Part<'_> {
    /// Checks the links, usage and cost of each route that the step changed, and the step's change in cost.
    pub fn audit_step<A: Arcs>(&self) {
        let (links, instance) = (&self.links, self.job.instance);
        let distances = instance.distances();
        let mut change = 0.0;
        let mut magnitude = self.record.cost.abs() + instance.fixed_cost;
        for &(route, before) in links.saved_slots.iter() {
            let (mut node, mut load, mut time, mut stops) = (links.start(route), 0.0, 0.0, 0.0);
            while node != links.end(route) && !links.is_empty(route) {
                let (from, to) = (&links.nodes[node], &links.nodes[links.nodes[node].next]);
                assert_eq!((to.prev, links.route_of[from.next]), (node, route));
                if to.id != OPEN {
                    assert_eq!(from.out, distances.between(from.id, to.id));
                    time += instance.travel_time(from.id, to.id, from.out);
                }
                if A::FLANKED && links.flanks.is_faithful() {
                    assert!(links.flanks.holds([node, from.next], from.out, route, links.tolls[route]), "flanks");
                }
                if links.is_client(node) {
                    load += instance.demand(from.id);
                    time += instance.service_time(from.id);
                    stops += 1.0;
                }
                node = from.next;
            }
            let usage = links.slots[route].usage;
            assert_eq!(usage.stops, stops);
            assert!((usage.load - load).abs() <= 1e-9 * (load + before.usage.load + self.tuning.mean_demand), "load");
            assert!(
                !A::RICH || (usage.time - time).abs() <= 1e-6 * (time + before.usage.time + links.limits.time),
                "duration"
            );
            change += instance.fixed_cost * (stops.min(1.0) - before.usage.stops.min(1.0));
        }
        // The first entry for a node in the journal holds its arc before the step.
        for (index, saved) in links.saved_nodes.iter().enumerate() {
            if links.saved_nodes.iter().take(index).all(|earlier| earlier.node != saved.node) {
                change += links.nodes[saved.node].out - saved.out;
                magnitude += links.nodes[saved.node].out + saved.out;
            }
        }
        let slack = 1e-9 * (magnitude + self.tuning.scale)
            + 1e-12 * distances.forbidden().min(f64::MAX) * f64::from(distances.forbidden().is_finite());
        assert!(
            (change - links.cost_change).abs() <= slack,
            "a step booked {} for a change of {change}",
            links.cost_change
        );
    }
}
