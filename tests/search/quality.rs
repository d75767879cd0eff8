use std::ops::ControlFlow;

use tourcut::{ErrorKind, Hooks, Method, Options, Progress, RouteEnds};

use crate::common::{Case, Features, Random, at_most, close};
use crate::{search, solve, town, try_solve};

/// Each combination of features with each kind of route end in turn, and what `options` make of it.
fn against_brute_force(every: usize, options: &Options, mut judge: impl FnMut(&Case, Option<f64>, Option<f64>)) {
    let random = &mut Random(4);
    let combinations = (0..Features::COMBINATIONS).flat_map(|bits| Features::ROUTE_ENDS.map(|ends| (bits, ends)));
    for (bits, route_ends) in combinations.step_by(every) {
        let clients = random.between(1, 6);
        let case = Case::random(random, clients, Features(bits), route_ends);
        let (found, optimum) = (try_solve(&case, options, Hooks::default()), case.optimum());
        if let Err(error) = &found {
            let proven = error.kind() == ErrorKind::Infeasible && optimum.is_none();
            assert!(proven || error.kind() == ErrorKind::NoneFound, "{error}: {case:?}");
        }
        judge(&case, found.ok().map(|found| found.cost), optimum);
    }
}

fn agree(found: Option<f64>, optimum: Option<f64>) -> bool {
    found.zip(optimum).map_or(found == optimum, |(found, optimum)| close(found, optimum))
}

#[test]
fn every_combination_of_features_reaches_the_brute_force_optimum() {
    let mut options = Options::default();
    options.method = Method::Search;
    against_brute_force(1, &options, |case, found, optimum| {
        assert!(agree(found, optimum), "{found:?} {optimum:?} {case:?}")
    });
}

#[test]
fn with_no_exact_part_a_short_search_seldom_misses_the_optimum() {
    let (mut tried, mut missed) = (0, 0);
    against_brute_force(4, &search(1500), |_, found, optimum| {
        (tried, missed) = (tried + 1, missed + usize::from(!agree(found, optimum)));
    });
    assert!(missed * 50 <= tried, "missed {missed} of {tried}");
}

#[test]
fn larger_problems_of_every_kind_get_valid_routes_no_worse_than_citp() {
    let random = &mut Random(5);
    let mut compared = 0;
    for round in 0..150 {
        let (features, clients) = (Features(random.bits() as u32 % Features::COMBINATIONS), random.between(25, 120));
        let case = Case::random(random, clients, features, Features::ROUTE_ENDS[round % 3]);
        let mut citp = search(0);
        citp.method = Method::Citp;
        let searched = try_solve(&case, &search(2000), Hooks::default());
        if let Err(error) = &searched {
            assert!(matches!(error.kind(), ErrorKind::Infeasible | ErrorKind::NoneFound), "{error}");
        }
        if let Ok(first) = try_solve(&case, &citp, Hooks::default()) {
            let cost = searched.unwrap().cost;
            assert!(at_most(cost, first.cost), "{cost} against {}, round {round}, {features:?}", first.cost);
            compared += 1;
        }
    }
    assert!(compared > 50, "only {compared} problems had first routes");
}

#[test]
fn the_search_beats_the_cut_tour_clearly() {
    for (clients, depots) in [(200, 1), (200, 4), (12_000, 1)] {
        let case = town(1, clients, depots, 60);
        let mut citp = Options::default();
        citp.method = Method::Citp;
        let (first, searched) = (solve(&case, &citp), solve(&case, &search(40_000)));
        assert!(searched.cost < 0.99 * first.cost, "{} against {}", searched.cost, first.cost);
    }
}

#[test]
fn clients_move_to_a_depot_that_is_not_their_nearest() {
    // One route from the left depot serves all three for 120; the nearest depots take 198.
    let mut case = Case::plain(&mut Random(0), 3, 2, 1, 3);
    case.points = vec![0.0, 109.0, 40.0, 50.0, 60.0];
    let solution = solve(&case, &search(500));
    assert_eq!((solution.cost, solution.routes.len()), (120.0, 1));
}

/// Demands that fill each vehicle to the last unit, when dealt in the one way that they were made.
fn exact_fill(seed: u64, vehicles: usize, stops: usize) -> Case {
    let random = &mut Random(seed);
    let mut case = town(seed, vehicles * stops, 1, 100);
    case.demands.clear();
    for _ in 0..vehicles {
        let mut cuts: Vec<usize> = (1..stops).map(|_| random.between(1, 99)).chain([0, 100]).collect();
        cuts.sort_unstable();
        case.demands.extend(cuts.windows(2).map(|pair| (pair[1] - pair[0]) as f64));
    }
    case.rules.vehicles = Some(vehicles);
    case
}

#[test]
fn a_fleet_that_must_be_filled_exactly_is_filled() {
    for (seed, (vehicles, stops)) in [(5, 5), (10, 4), (30, 6), (12, 3), (200, 12)].into_iter().enumerate() {
        for method in [Method::Citp, Method::Search] {
            let mut options = search(40_000);
            options.method = method;
            assert_eq!(solve(&exact_fill(seed as u64, vehicles, stops), &options).routes.len(), vehicles);
        }
    }
}

#[test]
fn a_fixed_cost_trades_distance_for_vehicles() {
    // Three routes drive 600 and two drive 640.
    let mut case = Case::plain(&mut Random(0), 4, 1, 1, 10);
    (case.points, case.demands) = (vec![0.0, 100.0, 100.0, -100.0, -20.0], vec![6.0, 6.0, 4.0, 4.0]);
    assert_eq!((solve(&case, &search(500)).cost, solve(&case, &search(500)).routes.len()), (600.0, 3));
    case.rules.fixed_cost = 500.0;
    assert_eq!((solve(&case, &search(500)).cost, solve(&case, &search(500)).routes.len()), (1640.0, 2));
}

#[test]
fn degenerate_problems_are_ordinary() {
    let random = &mut Random(6);
    for (clients, q, scale) in
        [(0, 1, 1.0), (1, 1, 1.0), (2, 1, 1.0), (60, 1, 1.0), (60, 5, 0.0), (5000, 5000, 1e-9), (60, 7, 1e90)]
    {
        for route_ends in [RouteEnds::Own, RouteEnds::Open] {
            let mut case = Case::plain(random, clients, 2, 2, q);
            case.points.iter_mut().for_each(|x| *x *= scale);
            case.rules.route_ends = route_ends;
            assert_eq!(solve(&case, &search(1000)).routes.order().len(), clients);
        }
    }
}

/// With this many clients and steps, the hot rounds move strings as one, under a smooth penalty.
#[test]
fn many_long_routes_gain_from_their_cooling() {
    let (case, mut options) = (town(11, 2050, 1, 200), search(315_000));
    options.threads = 2;
    let (opened, cooled) = (solve(&case, &search(25_000)).cost, solve(&case, &options).cost);
    assert!(cooled < 0.99 * opened, "{cooled} against {opened}");
}

/// All the clients are nearest to one depot, which has half the vehicles that they need.
#[test]
fn the_bound_follows_the_search_though_the_first_routes_break_the_fleet() {
    let mut case = town(12, 80, 2, 45);
    case.points[160..].copy_from_slice(&[500.0, 500.0, 2500.0, 500.0]);
    case.depot_vehicles = vec![5, 6];
    let (mut options, mut hooks, mut before_the_search) = (search(100_000), Hooks::default(), 0.0);
    let mut watch = |progress: &Progress| {
        before_the_search = progress.lower_bound.filter(|_| progress.iterations == 0).unwrap_or(before_the_search);
        ControlFlow::Continue(())
    };
    options.bound = None;
    hooks.progress = Some(&mut watch);
    let bound = try_solve(&case, &options, hooks).unwrap().lower_bound.unwrap();
    assert!(bound > 1.1 * before_the_search && before_the_search > 0.0, "{bound} after {before_the_search}");
}
