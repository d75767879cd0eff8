//! Branch, cut and price with no help from the search, against brute force.

#[path = "../../../tests/common/mod.rs"]
mod common;
mod plain;

use super::{BestRoutes, Source, Tuning, prove};
use crate::budget::Budget;
use crate::error::Result;
use crate::meter::Meter;
use crate::model::{Instance, Job, Problem, Routes};
use crate::workspace::Workspace;
use common::Random;

/// The method as it runs, or with parts turned off so that it must branch. The weakest are for the fewest clients.
fn tuning(random: &mut Random, clients: usize) -> Tuning {
    let (cuts, arcs) = (clients > 5 || random.chance(0.3), clients < 5 && random.chance(0.3));
    let neighbours = if clients > 6 { 4 } else { random.between(1, 2) };
    let labels = if random.chance(0.3) { 1000 } else { 0 };
    let forced = Tuning { neighbours, cuts, labels, arc_share: Some(if arcs { 1.0 } else { 0.0 }) };
    if random.chance(0.25) { Tuning::default() } else { forced }
}

struct Checked<'a, 'w> {
    instance: &'a Instance<'a>,
    workspace: &'w Workspace,
    routes: Routes<'w>,
    cost: f64,
}

impl<'w> BestRoutes<'w> for Checked<'_, 'w> {
    fn cost(&self) -> f64 {
        self.cost
    }

    fn routes(&self) -> &Routes<'w> {
        &self.routes
    }

    fn offer(&mut self, routes: Routes<'w>, _: Budget<'_>) -> Result<()> {
        let mut valid = true;
        let broken = &mut |_| {
            valid = false;
            Ok(())
        };
        let cost = self.instance.check(&routes, self.workspace, &mut |_| {}, broken)?;
        if valid && cost < self.cost {
            (self.cost, self.routes) = (cost, routes);
        }
        Ok(())
    }
}

/// Asserts that epsilon is proven in the end, and that no bound on the way is above the optimum.
fn assert_proves(
    problem: &Problem<'_>,
    optimum: Option<f64>,
    (epsilon, tuning): (f64, Tuning),
    case: &dyn std::fmt::Debug,
) {
    let (workspace, optimum) = (Workspace::default(), optimum.unwrap_or(f64::INFINITY));
    let instance = Instance::new(problem, &workspace).unwrap();
    let job = Job::new(&instance, &workspace).unwrap();
    let mut best = Checked { instance: &instance, workspace: &workspace, routes: Routes::new(), cost: f64::INFINITY };
    let is_sound = |bound: Option<f64>| bound.unwrap_or(0.0) <= optimum * (1.0 + 2e-10);
    let (mut bound, mut turns) = (None, 0);
    let turn = |_: &mut _, bound| {
        turns += 1;
        assert!(is_sound(bound) && turns < 200_000, "{bound:?} for {optimum} with {tuning:?} in {case:?}");
        Ok(Some(1e4))
    };
    assert!(
        prove(
            Source::Plain(&job),
            (&mut best, &mut bound),
            (epsilon, tuning),
            turn,
            &mut Meter::capped(Budget::UNLIMITED, u64::MAX)
        )
        .unwrap()
    );
    let proven = best.cost <= bound.unwrap_or(0.0) * (1.0 + epsilon) * (1.0 + 1e-15);
    let cost = best.cost;
    assert!(
        is_sound(bound) && proven && cost >= optimum * (1.0 - 1e-9),
        "{bound:?} and {cost} for {optimum} with {tuning:?} in {case:?}"
    );
}
