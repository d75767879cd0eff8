//! What a plan's file states, beside what its routes really cost and take.

use super::resolver::Plan;
use crate::input::Input;
use tourcut::{Route, Routes};

/// PyVRP states a cost in its own whole numbers, and one published set in hundreds.
const SCALES: [f64; 4] = [10.0, 100.0, 1000.0, 0.01];
/// It rounds each arc, so the total is off by about this share at most.
const SCALED_NOISE: f64 = 2e-5;

impl Plan {
    /// What the file states that the routes' true `cost` contradicts. Only `feasible` routes can refute a bound.
    pub fn false_claims(&self, cost: f64, feasible: bool) -> Vec<String> {
        let (mut claims, noise) = (self.claims.faults.clone(), 1e-9 * cost);
        let is_false =
            |(stated, slack): &(f64, f64)| (stated - cost).abs() > slack + noise && self.scale(cost).is_none();
        if let Some((stated, _)) = self.claims.cost.filter(is_false) {
            claims.push(format!("the stated cost is {stated}, but the routes cost {cost}"));
        }
        if let Some(bound) = self.claims.lower_bound.filter(|&bound| feasible && bound > cost + noise) {
            claims.push(format!("the stated lower bound {bound} is above the routes' cost {cost}"));
        }
        claims
    }

    /// What the true `cost` must be multiplied by to give the stated one, if the file counts in other units.
    pub fn scale(&self, cost: f64) -> Option<f64> {
        let (stated, slack) = self.claims.cost.filter(|_| self.claims.may_be_scaled && cost > 0.0)?;
        SCALES.into_iter().find(|scale| (stated - scale * cost).abs() <= slack.min(0.01) + SCALED_NOISE * stated)
    }

    /// Fixes the first clients of the route of this vehicle, or of every route. Tells whether there is such a route.
    pub fn lock(&mut self, input: &Input, vehicle: Option<&str>, stops: u32) -> tourcut::Result<bool> {
        let (names, mut routes, mut found) = (input.vehicle_names(&self.routes), Routes::new(), false);
        for (index, (route, name)) in self.routes.iter().zip(names).enumerate() {
            let name = name.map_or_else(|| (index + 1).to_string(), |name| name.text());
            let is_meant = vehicle.is_none_or(|vehicle| vehicle == name);
            found |= is_meant;
            routes.push_route(Route {
                locked: if is_meant { stops.min(route.clients.len() as u32) } else { route.locked },
                ..route
            })?;
        }
        self.routes = routes;
        Ok(found)
    }
}
