//! Cancellation, underflow and overflow.

use tourcut::{BoundKind, Hooks, Method, Options, Problem, Solver, TourKind};

use crate::common::{Case, Random};

fn citp() -> Options {
    let mut options = Options::default();
    options.method = Method::Citp;
    options
}

#[test]
fn a_large_fixed_cost_does_not_make_a_full_shift_infeasible() {
    for seed in 0..200 {
        let mut case = Case::uniform(seed, 2 + seed as usize % 4, 1, 2, 9);
        case.rules.vehicles = Some(1);
        case.rules.max_duration = case.optimum().unwrap();
        case.rules.fixed_cost = [1e6, 1e9, 1e15, 1e100][seed as usize / 4 % 4];
        let mut solver = Solver::new();
        let solution = solver.solve(&case.problem(), &citp());
        assert_eq!(solution.unwrap_or_else(|error| panic!("seed {seed}: {error}")).routes.len(), 1);
    }
}

/// Six clients whose distances are as small or as large as can be.
fn extreme(seed: u64) -> Case {
    let mut random = Random(seed);
    let (offset, unit) = [(2e-130, 3e-137), (2e-130, 1e-130), (0.0, 1e-120), (0.0, 1e100)][seed as usize % 4];
    let mut case = Case::uniform(seed, 6, 1, 2, 5);
    case.points.iter_mut().for_each(|x| *x = offset + unit * *x);
    case.demands = (0..6).map(|_| if random.chance(0.3) { 5.0 } else { 0.0 }).collect();
    case
}

#[test]
fn no_bound_or_guarantee_is_false_at_an_extreme_scale() {
    for seed in 0..200 {
        let case = extreme(seed);
        let optimum = case.optimum().unwrap() * (1.0 + 1e-12);
        for outer in [None, Some(3), Some(5)] {
            let mut options = Options::default();
            (options.method, options.epsilon, options.outer) = (Method::Citp, 0.01, outer);
            options.tour = TourKind::Christofides;
            let mut solver = Solver::new();
            let solution = solver.solve(&case.problem(), &options).unwrap();
            assert!(solution.lower_bound.unwrap() <= optimum, "seed {seed}: {solution:?}");
            assert!(solution.guarantee.is_none_or(|ratio| solution.cost <= ratio * optimum), "seed {seed}");
        }
    }
}

#[test]
fn a_shift_that_holds_the_best_route_is_never_called_infeasible() {
    let mut checked = 0;
    for seed in 0..200 {
        let mut case = extreme(seed);
        case.demands.fill(0.0);
        case.rules.vehicles = Some(1);
        case.rules.max_duration = case.optimum().unwrap().clamp(1e-300, 1e100);
        if case.optimum().is_some() {
            let error = Solver::new().solve(&case.problem(), &citp()).err();
            assert!(error.is_none(), "seed {seed}: {error:?}");
            checked += 1;
        }
    }
    assert!(checked >= 100, "{checked}");
}

#[test]
fn no_tour_bound_is_false_at_an_extreme_scale() {
    for seed in 0..60 {
        let mut case = extreme(seed);
        case.demands.fill(0.0);
        case.rules.vehicles = Some(1);
        let shortest = case.optimum().unwrap() * (1.0 + 1e-12);
        let mut options = Options::default();
        (options.tour, options.bound) = (TourKind::DoubleTree, Some(BoundKind::Strong));
        let mut solver = Solver::new();
        let tour = solver.tour(&case.problem(), &options, Hooks::default()).unwrap();
        assert!(tour.lower_bound.unwrap() <= shortest, "seed {seed}");
        assert!(tour.guarantee.is_none_or(|ratio| tour.length <= ratio * shortest), "seed {seed}");
    }
}

#[test]
fn asymmetric_costs_are_bounded_in_their_own_direction() {
    // Going down costs nothing, so the cheaper direction of every pair proves nothing.
    let costs: Vec<f64> = (0..40 * 40).map(|entry| 100.0 * f64::from(entry % 40 - entry / 40).max(0.0)).collect();
    let mut solver = Solver::new();
    let problem = Problem::from_matrix(1, &costs).unwrap();
    assert!(solver.tour(&problem, &Options::default(), Hooks::default()).unwrap().lower_bound >= Some(2000.0));
    let mut options = Options::default();
    options.method = Method::Itp;
    assert!(solver.solve(&problem, &options).unwrap().lower_bound >= Some(2000.0));
}
