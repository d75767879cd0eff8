//! The method `exact` and many outer clients, through the safe API.

use std::ops::ControlFlow;

use tourcut::{BoundKind, CancelToken, ErrorKind, Hooks, Method, Options, Progress, Solver, Stop};

use crate::common::{Case, Random, at_most, close};
use crate::{options, solve, with_outer};

/// Uniform points with demands from 1 to 9, and about six clients to a route.
fn town(seed: u64, clients: usize) -> Case {
    let (mut case, mut random) = (Case::uniform(seed, clients, 1, 2, 30), Random(seed));
    case.demands = (0..clients).map(|_| random.between(1, 9) as f64).collect();
    case
}

fn exact(epsilon: f64) -> Options {
    let mut options = options(Method::Exact);
    options.epsilon = epsilon;
    options
}

#[test]
fn any_epsilon_is_proven_and_all_outer_clients_give_the_optimum() {
    let case = town(1, 26);
    let optimal = solve(&case, &exact(0.0), None).unwrap();
    assert_eq!((optimal.lower_bound, optimal.certified, optimal.stop), (Some(optimal.cost), true, Stop::Proven));
    for epsilon in [1e-4, 0.01, 0.05] {
        let solution = solve(&case, &exact(epsilon), None).unwrap();
        assert!(solution.gap().unwrap() <= epsilon && solution.stop == Stop::Proven, "{solution:?}");
        assert!(at_most(solution.lower_bound.unwrap(), optimal.cost) && at_most(optimal.cost, solution.cost));
    }
    let outer = solve(&case, &with_outer(26), None).unwrap();
    assert!(close(outer.cost, optimal.cost) && outer.certified && outer.outer == 26, "{outer:?}");
    let some = solve(&case, &with_outer(22), None).unwrap();
    assert!(some.outer == 22 && at_most(some.lower_bound.unwrap(), optimal.cost), "{some:?}");
}

#[test]
fn the_certificate_of_citp_ends_a_large_problem_at_once() {
    let solution = solve(&Case::uniform(2, 20_000, 1, 2, 3), &exact(0.05), None).unwrap();
    assert_eq!((solution.stop, solution.iterations), (Stop::Proven, 0));
}

#[test]
fn a_fleet_that_only_packing_rules_out_is_proven_infeasible() {
    // Two clients fill a vehicle too far for a third, though the loads add up to fewer than 9 vehicles.
    let mut case = town(3, 21);
    (case.demands, case.rules.vehicles) = ((0..21).map(|i| 11.0 + f64::from(i % 3)).collect(), Some(10));
    assert_eq!(solve(&case, &exact(0.0), None).unwrap_err().kind(), ErrorKind::Infeasible);
    case.rules.vehicles = Some(11);
    assert!(solve(&case, &exact(0.0), None).unwrap().certified);
}

#[test]
fn a_cancel_keeps_the_bound_proven_so_far() {
    let (case, token, mut options) = (town(4, 60), CancelToken::new(), exact(0.0));
    options.iterations = Some(2000);
    let mut bounds = Vec::new();
    let mut watch = |progress: &Progress| {
        bounds.extend(progress.lower_bound.filter(|bound| bounds.last() != Some(bound)));
        if bounds.len() == 12 {
            token.cancel();
        }
        ControlFlow::Continue(())
    };
    let mut hooks = Hooks::default();
    hooks.cancel = Some(&token);
    hooks.progress = Some(&mut watch);
    let solution = Solver::new().solve_with(&case.problem(), &options, hooks).unwrap().clone();
    assert!(close(solution.cost, case.verified_cost(&solution.routes)) && bounds.is_sorted());
    assert_eq!(
        (solution.stop, solution.certified, solution.lower_bound),
        (Stop::Cancelled, false, bounds.last().copied())
    );
}

#[test]
fn limits_leave_valid_routes_and_an_honest_gap() {
    let (case, mut options) = (town(5, 140), exact(0.0));
    options.time_limit = Some(0.05);
    let solution = solve(&case, &options, None).unwrap();
    assert_eq!((solution.stop, solution.certified), (Stop::Time, false));

    (options.time_limit, options.iterations, options.memory_limit) = (None, Some(2000), Some(600_000));
    let solution = solve(&case, &options, None).unwrap();
    assert_eq!((solution.stop, solution.certified), (Stop::Iterations, false));
    assert!(solution.gap().unwrap() > 0.0);
}

#[test]
fn it_needs_a_bound() {
    let mut options = exact(0.0);
    options.bound = Some(BoundKind::None);
    let refusal = Solver::new().solve(&town(6, 3).problem(), &options).unwrap_err();
    assert_eq!(refusal.to_string(), "the method exact needs a bound");
}
