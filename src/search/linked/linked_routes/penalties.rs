//! The penalties of plain routes, linear or [smooth](crate::search::penalties).

use super::{LinkedRoutes, NO_ROUTE, Slot};
use crate::search::linked::arcs::Arcs;
use crate::search::linked::node::LoadSlack;
use crate::search::linked::usage::Usage;
use crate::search::penalties::{next_price, over};

/// A smooth penalty keeps a linear part of this slope, in units of its own at the capacity, so that a slot with no room never pays 0.
const LEAST_SLOPE: f64 = 1e-6;

impl LinkedRoutes<'_> {
    #[inline(always)]
    pub fn is_smooth(&self) -> bool {
        self.curvature > 0.0
    }

    /// The slope of the penalty on load, beside a route's own.
    #[inline(always)]
    pub fn load_weight(&self) -> f64 {
        if self.is_smooth() { LEAST_SLOPE * self.curvature * self.limits.load } else { self.weights.load }
    }

    /// The penalty for more load on a route. It is negative where there is room to spare.
    #[inline(always)]
    pub fn overload(&self, route: u32, demand: f64) -> f64 {
        let LoadSlack { room, slope } = self.slacks[route];
        if self.is_smooth() {
            (self.load_weight() + slope + self.curvature * over(demand, room)) * (demand - room)
        } else {
            (self.weights.load + slope) * (demand - room)
        }
    }

    /// The load at which a route's smooth penalty begins.
    #[inline(always)]
    fn onset(&self, route: u32) -> f64 {
        self.limits.load - self.prices[route] * (0.5 / self.curvature)
    }

    #[inline(always)]
    pub fn load_penalty(&self, route: u32, load: f64) -> f64 {
        if self.is_smooth() {
            let excess = over(load, self.onset(route));
            (self.load_weight() + self.curvature * excess) * excess
        } else {
            (self.weights.load + self.slacks[route].slope) * over(load, self.limits.load)
        }
    }

    #[inline(always)]
    pub fn penalty<A: Arcs>(&self, route: u32, usage: Usage) -> f64 {
        let (weights, limits, load) = (self.weights, self.limits, self.load_penalty(route, usage.load));
        if A::GENERAL {
            load + weights.time * over(usage.time, limits.time) + weights.stops * over(usage.stops, limits.stops)
        } else {
            load
        }
    }

    #[inline(always)]
    pub(super) fn renew_slack<A: Arcs>(&mut self, route: u32) {
        let Slot { usage: Usage { load, .. }, len, vehicle_cost, .. } = self.slots[route];
        let (limit, slope) = match self.is_smooth() {
            true => (self.onset(route), 2.0 * self.curvature * over(load, self.onset(route))),
            false => (self.limits.load, vehicle_cost),
        };
        self.slacks[route] = LoadSlack { room: if len == 0 { f64::NEG_INFINITY } else { over(limit, load) }, slope };
        if A::CACHED {
            self.cache.set_slack(route, self.slacks[route]);
        }
    }

    /// Between steps, makes the penalty smooth with this factor on the square, and moves each route's price toward the
    /// one that fills it. A factor of 0 makes it linear again.
    pub fn reprice<A: Arcs>(&mut self, curvature: f64) {
        self.curvature = curvature;
        for route in NO_ROUTE + 1..self.slots.len() as u32 {
            if self.is_smooth() {
                let (slot, capacity) = (self.slots[route], self.limits.load);
                let price = next_price(self.prices[route], slot.usage.load - capacity, capacity, curvature);
                self.prices[route] = if slot.len == 0 { 0.0 } else { price };
            }
            self.renew_slack::<A>(route);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::Distances;
    use crate::model::{Instance, Problem};
    use crate::search::linked::arcs::Specialised;
    use crate::search::linked::node::Node;
    use crate::workspace::Workspace;

    type Plain<'a> = Specialised<Distances<'a>, false>;

    /// Three routes of one client each, which are under, at and over a capacity of 10.
    #[test]
    fn prices_follow_the_loads_and_an_insertion_pays_the_rise_in_penalty() {
        let (mut problem, workspace) =
            (Problem::from_points(1, &[1.0, 2.0, 3.0], &[0.0]).unwrap(), Workspace::default());
        problem.rules.capacity = 10.0;
        problem.set_demands(&[2.0; 3]).unwrap();
        let instance = Instance::new(&problem, &workspace).unwrap();
        let (arcs, loads): (Plain<'_>, _) = (Specialised(instance.distances()), [4.0, 10.0, 12.0]);
        let mut links = LinkedRoutes::new(&instance, &workspace).unwrap();
        links.reset(arcs, None, (0..3).map(|id| Node { demand: loads[id as usize], ..arcs.depot(id) }), 3, 16).unwrap();
        let routes = [0, 1, 2].map(|client| {
            let route = links.open(arcs, [3, 3], 5.0);
            links.relink(arcs, route, client..client + 1);
            links.prices[route] = 1.0;
            route
        });
        links.commit();
        links.weights.load = 3.0;

        for curvature in [0.25, 0.0] {
            links.reprice::<Plain<'_>>(curvature);
            for (route, load) in routes.into_iter().zip(loads) {
                for demand in [0.5, 3.0, 9.0] {
                    let rise = links.load_penalty(route, load + demand) - links.load_penalty(route, load);
                    assert!((links.overload(route, demand).max(0.0) - rise).abs() < 1e-9, "{load} and {demand}");
                }
            }
            assert_eq!(links.overload(NO_ROUTE, 0.0), f64::INFINITY);
            assert_eq!(links.load_penalty(routes[1], 10.0) > 0.0, curvature > 0.0);
            let prices = routes.map(|route| links.prices[route]);
            assert!(prices[0] < 1.0 && prices[1] == 1.0 && prices[2] > 1.0, "{prices:?}");
        }
    }
}
