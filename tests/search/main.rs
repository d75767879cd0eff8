//! The search, through the safe API. In a debug build each of its steps is audited too.

#[path = "../common/mod.rs"]
mod common;

mod golden;
mod infeasible;
mod planted;
mod quality;
mod shapes;
mod stopping;
mod threads;
mod warm_start;

use common::{Case, Random};
use tourcut::{BoundKind, Hooks, Method, Options, Result, Solution, Solver};

/// The search by itself: no exact part that would do its work for it.
fn search(iterations: u64) -> Options {
    let mut options = Options::default();
    (options.method, options.outer, options.iterations) = (Method::Search, Some(0), Some(iterations));
    options.bound = Some(BoundKind::Fast);
    options
}

/// Solves, and checks the routes and their cost with the tests' own pricing.
fn try_solve(case: &Case, options: &Options, hooks: Hooks<'_>) -> Result<Solution> {
    let solution = Solver::new().solve_with(&case.problem(), options, hooks)?.clone();
    assert!(common::close(solution.cost, case.verified_cost(&solution.routes)), "{case:?}");
    assert!(solution.lower_bound.is_none_or(|bound| bound <= solution.cost), "{case:?}");
    Ok(solution)
}

fn solve(case: &Case, options: &Options) -> Solution {
    try_solve(case, options, Hooks::default()).unwrap()
}

/// Uniform points in the plane, with demands from 1 to 9.
fn town(seed: u64, clients: usize, depots: usize, capacity: usize) -> Case {
    let random = &mut Random(seed);
    let mut case = Case::plain(random, clients, depots, 2, capacity);
    case.points.iter_mut().for_each(|x| *x = 1000.0 * random.unit());
    case.demands = (0..clients).map(|_| random.between(1, 9) as f64).collect();
    case
}
