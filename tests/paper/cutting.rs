//! ITP and the optimal split.

use tourcut::{Method, RouteEnds};

use crate::common::{Case, Features, Random, at_most, close};
use crate::{options, solve, with_outer};

fn rotated(tour: &[u32], start: usize) -> Vec<u32> {
    [&tour[start..], &tour[..start]].concat()
}

fn route_cost(case: &Case, clients: &[u32]) -> f64 {
    case.route_cost(0, clients, case.ends(0)[0])
}

/// Algorithm 1 as the paper states it, in O(n²).
fn literal_itp(case: &Case, tour: &[u32], q: usize) -> f64 {
    let cost = |start| rotated(tour, start).chunks(q).map(|block| route_cost(case, block)).sum();
    (0..tour.len()).map(cost).fold(f64::INFINITY, f64::min)
}

/// The cheapest split of a sequence, over every stretch of it.
fn plain_split(case: &Case, sequence: &[u32]) -> f64 {
    let mut best = vec![0.0];
    for end in 1..=sequence.len() {
        let costs = (0..end).map(|start| best[start] + route_cost(case, &sequence[start..end]));
        best.push(costs.fold(f64::INFINITY, f64::min));
    }
    best[sequence.len()]
}

#[test]
fn itp_equals_the_literal_algorithm() {
    let mut random = Random(1);
    for round in 0..600 {
        let n = random.between(1, if round % 20 == 0 { 300 } else { 40 });
        let features = Features([0, Features::MATRIX, Features::FORBIDDEN_OR_ROUNDED, Features::FIXED_COST][round % 4]);
        let case = Case::random(&mut random, n, features, Features::ROUTE_ENDS[round % 3]);
        let (tour, q) = (random.permutation(n), case.rules.capacity as usize);
        let solution = solve(&case, &options(Method::Itp), Some(&tour)).unwrap();
        assert!(close(solution.cost, literal_itp(&case, &tour, q)), "{case:?}");

        let order = solution.routes.order();
        assert_eq!(order, rotated(&tour, tour.iter().position(|&client| client == order[0]).unwrap()));
        assert!(solution.routes.iter().map(|route| route.clients).eq(order.chunks(q)));
    }
}

#[test]
fn the_split_equals_a_plain_dynamic_program() {
    let mut random = Random(2);
    let mut compared = 0;
    // Every combination but those of fleets and depots, and those that Algorithm 1 serves.
    let splits = (0..Features::FLEET).filter(|bits| bits & (Features::DEMANDS | Features::DURATION) != 0);
    for bits in splits.cycle().take(2000) {
        let (n, ends) = (random.between(2, 30), Features::ROUTE_ENDS[random.between(0, 2)]);
        let case = Case::random(&mut random, n, Features(bits), ends);
        if case.demands.iter().all(|&demand| demand == 1.0) && bits & Features::DURATION == 0 {
            continue;
        }
        let tour = random.permutation(n);
        let Ok(solution) = solve(&case, &options(Method::Itp), Some(&tour)) else {
            assert!((0..n).any(|start| plain_split(&case, &rotated(&tour, start)).is_infinite()), "{case:?}");
            continue;
        };
        let order = solution.routes.order();
        // Where the cut fails, a search may mend it.
        if order == rotated(&tour, tour.iter().position(|&client| client == order[0]).unwrap()) {
            assert!(close(solution.cost, plain_split(&case, order)), "{case:?}");
            compared += 1;
        }
    }
    assert!(compared > 1200, "{compared}");
}

#[test]
fn citp_is_never_worse_than_itp_on_the_same_tour() {
    let mut random = Random(3);
    for bits in (0..Features::COMBINATIONS).filter(|bits| bits & (Features::FLEET | Features::DEPOT_FLEETS) == 0) {
        let bits = bits
            & !Features::DURATION
            & if bits & Features::MATRIX != 0 { !Features::FORBIDDEN_OR_ROUNDED } else { !0 };
        for ends in Features::ROUTE_ENDS {
            let n = random.between(1, 60);
            let (case, tour) = (Case::random(&mut random, n, Features(bits), ends), random.permutation(n));
            let cost = |options| solve(&case, &options, Some(&tour)).unwrap().cost;
            assert!(at_most(cost(with_outer(0)), cost(options(Method::Itp))), "{case:?}");
        }
    }
}

#[test]
fn itp_serves_each_client_from_its_nearest_depot_with_vehicles() {
    let mut random = Random(4);
    let mut case = Case::plain(&mut random, 400, 60, 3, 5);
    case.depot_vehicles = (0..60).map(|depot| if depot % 3 == 0 { 0 } else { 400 }).collect();
    case.rules.route_ends = RouteEnds::Any;
    let solution = solve(&case, &options(Method::Itp), None).unwrap();
    for route in solution.routes.iter() {
        let nearest = |client: u32, step: usize| {
            let depots = (0..60).filter(|depot| step == 1 || depot % step != 0);
            depots.map(|depot| case.arc(depot, 60 + client as usize)).fold(f64::INFINITY, f64::min)
        };
        for &client in route.clients {
            assert!(close(case.arc(route.start_depot as usize, 60 + client as usize), nearest(client, 3)));
        }
        let last = *route.clients.last().unwrap();
        assert!(close(case.arc(route.end_depot.unwrap() as usize, 60 + last as usize), nearest(last, 1)));
    }
}

#[test]
fn loads_fit_within_the_tolerance_however_long_the_tour() {
    let groups = 50_000;
    let mut case = Case { clients: 4 * groups, depots: 1, dim: 1, ..Case::default() };
    case.points = std::iter::once(0.0).chain(std::iter::repeat_n(1.0, 4 * groups)).collect();
    case.demands = [0.1, 0.2, 0.4, 0.8].repeat(groups);
    let tour: Vec<u32> = (0..4 * groups as u32).collect();
    let mut options = options(Method::Itp);
    options.bound = Some(tourcut::BoundKind::None);
    case.rules.capacity = 1.5;
    assert_eq!(solve(&case, &options, Some(&tour)).unwrap().routes.len(), groups);
    case.rules.capacity = 1.5 * (1.0 - 2e-9);
    assert_eq!(solve(&case, &options, Some(&tour)).unwrap().routes.len(), (4 * groups).div_ceil(3));
}
