//! The best of two plans. Wherever some routes of one serve just the clients of some routes of the other, the cheaper
//! group can stand in either. So a district's best routes survive while the search does worse elsewhere.

use super::fleet::Idle;
use super::plan::Plan;
use crate::error::Result;
use crate::geometry::spanning_tree::find;
use crate::model::{Instance, Route};
use crate::workspace::{Buf, Workspace};

pub(super) struct Recombiner<'w> {
    instance: &'w Instance<'w>,
    /// Each client's route in the base.
    route_of: Buf<'w, u32>,
    /// Joins the base's routes into groups.
    parents: Buf<'w, u32>,
    /// What the donor's routes would save, at each group's root.
    savings: Buf<'w, f64>,
    idle: Idle<'w>,
}

impl<'w> Recombiner<'w> {
    pub fn new(instance: &'w Instance<'w>, workspace: &'w Workspace) -> Result<Self> {
        Ok(Self {
            instance,
            route_of: workspace.filled(instance.clients, 0)?,
            parents: workspace.with_capacity(0)?,
            savings: workspace.with_capacity(0)?,
            idle: Idle::new(instance, workspace)?,
        })
    }

    /// Writes to `child` the feasible `base` with each of `donor`'s groups that is feasible and cheaper.
    /// False if there is none, or if the fleet can't drive the result. Both plans must route every client.
    pub fn combine(&mut self, base: &Plan<'_>, donor: &Plan<'_>, child: &mut Plan<'_>) -> Result<bool> {
        let Self { instance, route_of, parents, savings, idle } = self;
        let count = base.routes().count();
        parents.clear();
        parents.reserve(count)?;
        parents.extend(0..count as u32);
        savings.clear();
        savings.reserve(count)?;
        savings.resize(count, 0.0);
        for (route, index) in base.routes().zip(0..) {
            route.clients.iter().for_each(|&client| route_of[client as usize] = index);
        }
        for pair in donor.routes().flat_map(|route| route.clients.windows(2)) {
            let [a, b] = [pair[0], pair[1]].map(|client| find(parents, route_of[client as usize]));
            parents[a as usize] = b;
        }
        let mut group = |route: Route<'_>| find(parents, route_of[route.clients[0] as usize]) as usize;
        let cost = |route: Route<'_>| instance.feasible_price(route).map_or(f64::INFINITY, |price| price.cost);
        base.routes().for_each(|route| savings[group(route)] += cost(route));
        donor.routes().for_each(|route| savings[group(route)] -= cost(route));
        if !savings.iter().any(|&saving| saving > 0.0) {
            return Ok(false);
        }

        idle.reset(instance);
        child.routed = 0;
        for (plan, is_donor) in [(base, false), (donor, true)] {
            for route in plan.routes().filter(|&route| (savings[group(route)] > 0.0) == is_donor) {
                if idle.total == 0 || !idle.has_at(route.start_depot) {
                    return Ok(false);
                }
                idle.take(route.start_depot);
                child.routed = child.write(child.routed, route);
            }
        }
        Ok(true)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{Problem, Routes};

    /// Clients 0 to 2 lie east of the depot at 1, 2 and 3, and clients 3 to 5 as far west.
    fn child(vehicles: usize, base: &[&[u32]], donor: &[&[u32]]) -> Option<Vec<Vec<u32>>> {
        let mut problem = Problem::from_points(1, &[1.0, 2.0, 3.0, -1.0, -2.0, -3.0], &[0.0]).unwrap();
        (problem.rules.capacity, problem.rules.vehicles) = (2.0, Some(vehicles));
        let workspace = Workspace::default();
        let instance = Instance::new(&problem, &workspace).unwrap();
        let [base, donor, mut child] = [base, donor, base].map(|lists| {
            let mut routes = Routes::new();
            lists.iter().for_each(|clients| routes.push(0, Some(0), clients.iter().copied()).unwrap());
            Plan::new(&routes, 6, &workspace).unwrap()
        });
        let combined = Recombiner::new(&instance, &workspace).unwrap().combine(&base, &donor, &mut child).unwrap();
        combined.then(|| child.routes().map(|route| route.clients.to_vec()).collect())
    }

    #[test]
    fn each_side_comes_from_the_plan_that_serves_it_better() {
        let found = child(4, &[&[0], &[1, 2], &[3, 4], &[5]], &[&[0, 1], &[2], &[3], &[4, 5]]);
        assert_eq!(found, Some(vec![vec![0], vec![1, 2], vec![3], vec![4, 5]]));
    }

    #[test]
    fn an_overloaded_route_and_a_vehicle_too_many_are_not_taken() {
        assert_eq!(child(4, &[&[0], &[1, 2], &[3], &[4, 5]], &[&[0, 1, 2], &[3], &[4, 5]]), None);
        let (base, donor): (&[&[u32]], &[&[u32]]) = (&[&[0, 5], &[2, 4], &[1, 3]], &[&[0], &[4, 5], &[3], &[1, 2]]);
        assert_eq!((child(3, base, donor), child(4, base, donor).map(|routes| routes.len())), (None, Some(4)));
    }
}
