//! The paper's algorithms and inequalities, against literal versions and brute force.

#[path = "../common/mod.rs"]
mod common;

mod any_epsilon;
mod cutting;
mod exact;
mod lemmas;
mod ordinary;

use common::Case;
use tourcut::{BoundKind, Hooks, Method, Options, Result, Solution, Solver};

fn options(method: Method) -> Options {
    let mut options = Options::default();
    (options.method, options.bound) = (method, Some(BoundKind::Fast));
    options
}

/// CITP with this many outer clients.
fn with_outer(kappa: usize) -> Options {
    let mut options = options(Method::Citp);
    options.outer = Some(kappa);
    options
}

/// Solves, and checks the routes and their cost independently.
fn solve(case: &Case, options: &Options, tour: Option<&[u32]>) -> Result<Solution> {
    let mut hooks = Hooks::default();
    hooks.tour = tour;
    let solution = Solver::new().solve_with(&case.problem(), options, hooks)?.clone();
    assert!(common::close(solution.cost, case.verified_cost(&solution.routes)), "{solution:?} for {case:?}");
    Ok(solution)
}
