//! The paper's inequalities, on random problems in 1 to 5 dimensions.

use tourcut::{Hooks, Method, Options, Problem, Rounding, RouteEnds, Solver, TourKind};

use crate::common::{Case, Features, Random, at_most, close};
use crate::{options, solve, with_outer};

fn random_case(random: &mut Random, most_clients: usize, depots: usize) -> (Case, usize) {
    let (n, dim) = (random.between(2, most_clients), random.between(1, 5));
    let q = random.between(1, n);
    (Case::plain(random, n, depots, dim, q), q)
}

/// The three variants in turn: SDCVRP, MDCVRP1 and MDCVRP2.
fn variant(random: &mut Random, round: usize, most_clients: usize) -> (Case, usize) {
    let depots = if round.is_multiple_of(3) { 1 } else { random.between(2, 3) };
    let (mut case, q) = random_case(random, most_clients, depots);
    case.rules.route_ends = if round % 3 == 1 { RouteEnds::Any } else { RouteEnds::Own };
    (case, q)
}

fn radius(case: &Case, client: u32) -> f64 {
    (0..case.depots).map(|depot| case.arc(depot, case.depots + client as usize)).fold(f64::INFINITY, f64::min)
}

fn sum_of_radii(case: &Case) -> f64 {
    (0..case.clients as u32).map(|client| radius(case, client)).sum()
}

fn farthest_first(case: &Case) -> Vec<u32> {
    let mut clients = Vec::from_iter(0..case.clients as u32);
    clients.sort_by(|&a, &b| radius(case, b).total_cmp(&radius(case, a)));
    clients
}

fn tour_length(case: &Case, tour: &[u32]) -> f64 {
    let node = |place: usize| case.depots + tour[place % tour.len()] as usize;
    (0..tour.len()).map(|place| case.arc(node(place), node(place + 1))).sum()
}

/// The shortest closed tour through the nodes from `first` on: the one route of a problem with `first` as its depot.
fn shortest_tour(case: &Case, first: usize) -> f64 {
    let (clients, points) = (case.depots + case.clients - first - 1, case.points[first * case.dim..].to_vec());
    let mut tour = Case { clients, depots: 1, dim: case.dim, points, ..Case::default() };
    tour.rules.vehicles = Some(1);
    tour.optimum().unwrap()
}

fn lemma_2_1(case: &Case, q: usize, length: f64) -> f64 {
    let share = case.clients.div_ceil(q) as f64 / case.clients as f64;
    2.0 * share * sum_of_radii(case) + (1.0 - share) * length
}

#[test]
fn lemma_2_1_bounds_itp_for_any_symmetric_weights() {
    let mut random = Random(20);
    for round in 0..600 {
        let (mut case, q) = random_case(&mut random, 60, 1);
        if round % 2 == 0 {
            let nodes = case.clients + 1;
            let weights: Vec<f64> = (0..nodes * nodes).map(|_| random.unit().powi(4)).collect();
            let weight = |a: usize, b: usize| if a == b { 0.0 } else { weights[a.min(b) * nodes + a.max(b)] };
            case.matrix = (0..nodes * nodes).map(|entry| weight(entry / nodes, entry % nodes)).collect();
        }
        let tour = random.permutation(case.clients);
        let cost = solve(&case, &options(Method::Itp), Some(&tour)).unwrap().cost;
        assert!(at_most(cost, lemma_2_1(&case, q, tour_length(&case, &tour))), "{case:?}");
    }
}

#[test]
fn lemma_2_2_bounds_the_optimum_and_the_reported_bound_is_no_weaker() {
    let mut random = Random(21);
    for round in 0..600 {
        let (case, q) = variant(&mut random, round, 10);
        let optimum = solve(&case, &options(Method::Citp), None).unwrap().cost;
        let bound = solve(&case, &options(Method::Itp), None).unwrap().lower_bound.unwrap();
        assert!(at_most(2.0 * sum_of_radii(&case) / q as f64, bound * (1.0 + 1e-6)), "{case:?}");
        assert!(at_most(bound, optimum), "{case:?}");
    }
}

#[test]
fn theorem_2_1_holds_the_optimum_between_its_bounds() {
    let mut random = Random(22);
    for _ in 0..300 {
        let (case, q) = random_case(&mut random, 7, 1);
        let optimum = solve(&case, &options(Method::Citp), None).unwrap().cost;
        assert!(at_most(shortest_tour(&case, 0).max(2.0 * sum_of_radii(&case) / q as f64), optimum), "{case:?}");
        assert!(at_most(optimum, lemma_2_1(&case, q, shortest_tour(&case, 1))), "{case:?}");
    }
}

/// The exact solver's optimum for some of the clients.
fn optimum_of(case: &Case, clients: &[u32]) -> f64 {
    let nodes = (0..case.depots).chain(clients.iter().map(|&client| case.depots + client as usize));
    let points = nodes.flat_map(|node| &case.points[node * case.dim..][..case.dim]).copied().collect();
    solve(&Case { clients: clients.len(), points, ..case.clone() }, &options(Method::Citp), None).unwrap().cost
}

#[test]
fn lemmas_2_3_and_3_2_bound_the_price_of_parting_outer_from_inner() {
    let mut random = Random(23);
    for round in 0..600 {
        let (case, q) = variant(&mut random, round, 10);
        let (clients, kappa) = (farthest_first(&case), random.between(1, case.clients - 1));
        let factor = if round % 3 == 2 { 2 * (q - 1) } else { 4 };
        let allowance = (factor * kappa) as f64 * radius(&case, clients[kappa]);
        let parted = optimum_of(&case, &clients[..kappa]) + optimum_of(&case, &clients[kappa..]);
        assert!(at_most(parted, optimum_of(&case, &clients) + allowance), "{case:?}");
    }
}

#[test]
fn lemma_2_5_bounds_the_radial_tour() {
    let mut random = Random(24);
    let mut options = options(Method::Itp);
    options.tour = TourKind::Radial;
    for round in 0..100 {
        let (n, dim) = (random.between(2, 4000), 1 + round % 5);
        let case = Case::plain(&mut random, n, 1, dim, n);
        let solution = solve(&case, &options, None).unwrap();
        assert_eq!(solution.tour, Some(TourKind::Radial));
        let (d, sum, reach) = (dim as f64, sum_of_radii(&case), radius(&case, farthest_first(&case)[0]));
        let g =
            if dim == 1 { 1.0 } else { (sum / (2.0 * d * reach * (d - 1.0).sqrt())).powf(1.0 / d).floor().max(1.0) };
        let most = 2.0 * (d - 1.0).sqrt() * sum / g + 4.0 * d * reach * g.powf(d - 1.0);
        assert!(at_most(tour_length(&case, solution.routes.order()), most), "round {round}");
    }
}

#[test]
fn lemmas_2_6_and_3_1_and_3_3_bound_the_error_of_citp() {
    let mut random = Random(25);
    for round in 0..900 {
        let (case, q) = variant(&mut random, round, 10);
        let (clients, kappa) = (farthest_first(&case), random.between(0, case.clients - 1));
        let tour = random.permutation(case.clients);
        let solution = solve(&case, &with_outer(kappa), Some(&tour)).unwrap();
        assert_eq!(solution.outer, kappa);

        let inner_tour = |depot: u32| {
            let routes = solution.routes.iter().filter(|route| route.start_depot == depot);
            let served: Vec<u32> = routes.flat_map(|route| route.clients).copied().collect();
            Vec::from_iter(
                tour.iter().copied().filter(|client| served.contains(client) && clients[kappa..].contains(client)),
            )
        };
        let length: f64 = (0..case.depots as u32).map(|depot| tour_length(&case, &inner_tour(depot))).sum();
        let factor = if round % 3 == 2 { (q - 1) * kappa } else { 2 * kappa } + case.depots;
        let times_sum = q as f64 * (factor as f64 * radius(&case, clients[kappa]) + length / 2.0);
        let optimum = optimum_of(&case, &clients);
        assert!(at_most((solution.cost - optimum) * sum_of_radii(&case), times_sum * optimum), "{case:?}");

        let outer_routes = solution.routes.iter().filter(|route| clients[..kappa].contains(&route.clients[0]));
        let costs = outer_routes.map(|route| {
            case.route_cost(route.start_depot as usize, route.clients, route.end_depot.map(|end| end as usize))
        });
        assert!(close(costs.sum(), optimum_of(&case, &clients[..kappa])), "{case:?}");
    }
}

const PROVEN_TOURS: [(TourKind, f64); 2] = [(TourKind::Christofides, 1.5), (TourKind::DoubleTree, 2.0)];

#[test]
fn each_tour_keeps_its_ratio() {
    let mut random = Random(26);
    for _ in 0..400 {
        let (mut case, _) = random_case(&mut random, 11, 1);
        case.rules.capacity = f64::INFINITY;
        let shortest = solve(&case, &options(Method::Citp), None).unwrap().cost;
        for (kind, ratio) in PROVEN_TOURS {
            let mut options = Options::default();
            (options.tour, options.bound) = (kind, Some(tourcut::BoundKind::None));
            let tour = Solver::new().tour(&case.problem(), &options, Hooks::default()).unwrap().clone();
            assert!(tour.tour == kind && tour.guarantee.is_some_and(|guarantee| guarantee <= ratio));
            assert!(at_most(tour.length, ratio * shortest), "{case:?}");
        }
    }
}

#[test]
fn routes_keep_the_guarantee_that_they_report() {
    let mut random = Random(27);
    for round in 0..800 {
        let (n, (kind, ratio)) = (random.between(1, 10), PROVEN_TOURS[round % 2]);
        let features = Features([0, Features::STOPS, Features::DEMANDS][round % 3]);
        let case = Case::random(&mut random, n, features, RouteEnds::Own);
        let optimum = solve(&case, &options(Method::Citp), None).unwrap().cost;
        for mut options in [options(Method::Itp), with_outer(0)] {
            options.tour = kind;
            let solution = solve(&case, &options, None).unwrap();
            let guarantee = solution.guarantee.unwrap();
            let papers = if case.demands.is_empty() { 1.0 + case.rules.capacity / n as f64 } else { 3.0 } + ratio;
            assert!(at_most(solution.cost, guarantee * optimum) && guarantee <= papers, "{case:?}");
        }
    }
}

#[test]
fn no_guarantee_is_reported_where_the_proof_fails() {
    let changes: [fn(&mut Problem<'_>); 8] = [
        |problem| problem.rules.route_ends = RouteEnds::Open,
        |problem| problem.rules.rounding = Rounding::Nearest,
        |problem| problem.rules.fixed_cost = 1.0,
        |problem| problem.rules.max_duration = 1e9,
        |problem| problem.rules.vehicles = Some(29),
        |problem| problem.set_points(1, &[1.0; 30], &[0.0, 5.0]).unwrap(),
        |problem| problem.set_matrix(1, &[1.0; 31 * 31]).unwrap(),
        |problem| {
            problem.set_demands(&[0.5; 30]).unwrap();
            problem.rules.max_stops = Some(2);
        },
    ];
    let plain = Case::plain(&mut Random(28), 30, 1, 2, 5).problem();
    let guarantee = |problem: &Problem<'_>, tour| {
        let mut options = options(Method::Itp);
        options.tour = tour;
        Solver::new().solve(problem, &options).unwrap().guarantee
    };
    assert_eq!(guarantee(&plain, TourKind::Christofides), Some(1.0 + 0.8 * 1.5));
    assert_eq!(guarantee(&plain, TourKind::Radial), None);
    for (index, change) in changes.iter().enumerate() {
        let mut problem = plain.clone();
        change(&mut problem);
        assert_eq!(guarantee(&problem, TourKind::Christofides), None, "change {index}");
    }
}
