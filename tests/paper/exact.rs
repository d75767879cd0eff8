//! The exact part, and the choice of kappa.

use tourcut::{ErrorKind, Method, RouteEnds};

use crate::common::{Case, Features, Random, at_most, close};
use crate::{options, solve, with_outer};

fn assert_optimal(case: &Case, optimum: Option<f64>) {
    match (solve(case, &options(Method::Citp), None), optimum) {
        (Ok(solution), Some(optimum)) => {
            assert!(close(solution.cost, optimum), "{} for {optimum} in {case:?}", solution.cost);
            assert_eq!((solution.lower_bound, solution.gap()), (Some(solution.cost), Some(0.0)), "{case:?}");
            assert_eq!((solution.certified, solution.guarantee, solution.outer), (true, Some(1.0), case.clients));
        }
        (Err(error), None) => assert_eq!(error.kind(), ErrorKind::Infeasible, "{case:?}"),
        (result, _) => panic!("{result:?} for {optimum:?} in {case:?}"),
    }
}

#[test]
fn exact_routes_equal_brute_force_for_every_combination_of_features() {
    let mut random = Random(10);
    let mut infeasible = 0;
    for bits in 0..Features::COMBINATIONS {
        for ends in Features::ROUTE_ENDS {
            let n = random.between(3, 6);
            let case = Case::random(&mut random, n, Features(bits), ends);
            let optimum = case.optimum();
            infeasible += usize::from(optimum.is_none());
            assert_optimal(&case, optimum);
        }
    }
    assert!((100..1500).contains(&infeasible), "{infeasible}");
}

/// The optimum by a dynamic program that prunes nothing, for problems with no limit on duration.
fn unpruned_optimum(case: &Case) -> Option<f64> {
    let (n, size) = (case.clients, 1usize << case.clients);
    let node = |client: usize| case.depots + client;
    let fits = |set: usize| {
        let load: f64 = (0..n).filter(|i| set >> i & 1 == 1).map(|i| case.demand(i)).sum();
        load <= case.rules.capacity * (1.0 + 1e-9) && set.count_ones() as usize <= case.rules.max_stops.unwrap_or(n)
    };
    // By the number of routes, then by set.
    let mut served = vec![vec![f64::INFINITY; size]; case.rules.vehicles.unwrap_or(0) + 1];
    served.iter_mut().for_each(|row| row[0] = 0.0);
    for depot in 0..case.depots {
        let (mut paths, mut routes) = (vec![f64::INFINITY; size * n], vec![f64::INFINITY; size]);
        let ends = case.ends(depot);
        for set in (1..size).filter(|&set| fits(set)) {
            for last in (0..n).filter(|i| set >> i & 1 == 1) {
                let rest = set ^ 1 << last;
                let from_depot = if rest == 0 { case.arc(depot, node(last)) } else { f64::INFINITY };
                let path =
                    (0..n).map(|i| paths[rest * n + i] + case.arc(node(i), node(last))).fold(from_depot, f64::min);
                paths[set * n + last] = path;
                for end in &ends {
                    let back = end.map_or(0.0, |end| case.arc(node(last), end));
                    routes[set] = routes[set].min(path + back + case.rules.fixed_cost);
                }
            }
        }
        for _ in 0..case.depot_vehicles.get(depot).map_or(case.rules.vehicles.unwrap_or(n), |&count| count as usize) {
            for (used, set) in (0..served.len()).rev().flat_map(|used| (1..size).rev().map(move |set| (used, set))) {
                let Some(before) = used.checked_sub(usize::from(served.len() > 1)) else { continue };
                let mut part = set;
                while part != 0 {
                    served[used][set] = served[used][set].min(served[before][set ^ part] + routes[part]);
                    part = (part - 1) & set;
                }
            }
        }
    }
    Some(served[served.len() - 1][size - 1]).filter(|cost| cost.is_finite())
}

#[test]
fn pruning_by_prices_keeps_the_optimum() {
    let mut random = Random(11);
    for round in 0..150 {
        let bits = (random.bits() as u32 % Features::COMBINATIONS) & !Features::DURATION;
        let n = random.between(9, 10);
        let case = Case::random(&mut random, n, Features(bits), Features::ROUTE_ENDS[round % 3]);
        assert_optimal(&case, unpruned_optimum(&case));
    }
}

#[test]
fn twenty_clients_are_solved_to_optimality() {
    // Four rays with five clients each: the radial bound is met by a route along each ray.
    let mut case = Case { clients: 20, depots: 1, dim: 2, points: vec![0.0, 0.0], ..Case::default() };
    for client in 0..20 {
        let r = 100.0 + f64::from(client / 4);
        case.points.extend([[r, 0.0], [0.0, r], [-r, 0.0], [0.0, -r]][client as usize % 4]);
    }
    case.rules.capacity = 5.0;
    let scrambled: Vec<u32> = (0..20).collect();
    let solution = solve(&case, &options(Method::Citp), Some(&scrambled)).unwrap();
    assert_eq!((solution.cost, solution.lower_bound, solution.outer), (832.0, Some(832.0), 20));
}

#[test]
fn no_kappa_proves_more_than_the_optimum() {
    let mut random = Random(12);
    for round in 0..3000 {
        // Few features at a time, since most of them leave the outer bound unused.
        let bits = (random.bits() & random.bits()) as u32 % Features::COMBINATIONS;
        let n = random.between(2, 6);
        let case = Case::random(&mut random, n, Features(bits), Features::ROUTE_ENDS[round % 3]);
        let mut options = with_outer(random.between(1, n - 1));
        if round % 2 == 0 {
            (options.outer, options.epsilon) = (None, 0.3 * random.unit());
        }
        match (solve(&case, &options, None), case.optimum()) {
            (Ok(solution), Some(optimum)) => {
                assert!(solution.lower_bound.is_none_or(|bound| at_most(bound, optimum)), "{case:?}");
                assert!(solution.guarantee.is_none_or(|ratio| at_most(solution.cost, ratio * optimum)), "{case:?}");
                assert!(options.outer.is_some() || solution.certified, "{case:?}");
            }
            (Err(error), Some(_)) => {
                assert!(options.outer.is_some() && error.kind() == ErrorKind::NoneFound, "{case:?}")
            }
            (result, None) => assert!(result.is_err()),
        }
    }
}

/// Many clients beside the depot, and a few far away that make up the cost.
fn with_outliers(outliers: usize) -> Case {
    let mut random = Random(13);
    let points = (0..2 * 61).map(|i| (random.unit() - 0.5) * if i / 2 > 60 - outliers { 1e4 } else { 1.0 }).collect();
    Case { points, ..Case::plain(&mut random, 60, 1, 2, 3) }
}

#[test]
fn the_certificate_finds_the_kappa_that_proves_epsilon() {
    let (case, mut options) = (with_outliers(8), with_outer(0));
    options.epsilon = 0.002;
    assert!(!solve(&case, &options, None).unwrap().certified);
    options.outer = None;
    assert!(solve(&case, &options, None).unwrap().certified);
}

#[test]
fn a_problem_that_no_small_kappa_can_certify_has_no_exact_part() {
    let (case, mut options) = (Case::plain(&mut Random(16), 2000, 1, 2, 10), options(Method::Citp));
    options.epsilon = 1e-4;
    let solution = solve(&case, &options, None).unwrap();
    assert_eq!((solution.certified, solution.outer), (false, 0));
}

#[test]
fn a_kappa_past_the_clients_is_refused() {
    let refusal = |n, kappa| solve(&Case::plain(&mut Random(14), n, 1, 2, 3), &with_outer(kappa), None).unwrap_err();
    assert_eq!(refusal(5, 6).to_string(), "outer is 6, but there are only 5 clients");
}

#[test]
fn a_memory_limit_drops_only_an_exact_part_that_nobody_asked_for() {
    let mut case = Case::plain(&mut Random(15), 18, 1, 2, 6);
    case.rules.route_ends = RouteEnds::Open;
    let mut options = options(Method::Citp);
    options.memory_limit = Some(500_000);
    assert_eq!(solve(&case, &options, None).unwrap().outer, 0);
    options.outer = Some(18);
    assert_eq!(solve(&case, &options, None).unwrap_err().kind(), ErrorKind::OutOfMemory);
}
