//! Odd but ordinary problems, by every method, tour and route end.

use tourcut::{CancelToken, ErrorKind, Hooks, Method, Options, Solver, Stop, TourKind};

use crate::common::{Case, Features, Random, at_most, close};
use crate::{options, solve, with_outer};

const TOURS: [TourKind; 5] =
    [TourKind::Hilbert, TourKind::Greedy, TourKind::Christofides, TourKind::DoubleTree, TourKind::Radial];

/// Solves in every way. The bound and the cost hold the optimum between them, and CITP meets it within the cap.
fn assert_solved(mut case: Case) {
    for ends in Features::ROUTE_ENDS {
        case.rules.route_ends = ends;
        let optimum = (case.clients <= 7).then(|| case.optimum().unwrap());
        for (method, tour) in
            [Method::Itp, Method::Citp].into_iter().flat_map(|method| TOURS.map(|tour| (method, tour)))
        {
            let mut options = options(method);
            options.tour = tour;
            let solution = solve(&case, &options, None).unwrap();
            assert!(at_most(solution.lower_bound.unwrap(), optimum.unwrap_or(solution.cost)), "{case:?}");
            if let Some(optimum) = optimum.filter(|_| method == Method::Citp) {
                assert!(close(solution.cost, optimum) && solution.certified, "{case:?}");
            }
        }
    }
}

#[test]
fn the_fewest_clients_and_the_extremes_of_q() {
    let mut random = Random(30);
    for (n, depots) in [0, 1, 2, 3, 30].into_iter().flat_map(|n| [(n, 1), (n, 4)]) {
        for q in [1, n.max(1), n + 5] {
            assert_solved(Case::plain(&mut random, n, depots, 1 + n % 4, q));
        }
    }
}

#[test]
fn clients_on_a_depot_and_a_depot_that_nobody_uses() {
    for n in [5, 40] {
        let mut case = Case::plain(&mut Random(31), n, 2, 2, 3);
        case.points[2..4].fill(1e6);
        case.points.copy_within(..2, 4);
        assert_solved(case.clone());
        case.points.fill(7.0);
        assert_solved(case);
    }
}

#[test]
fn zero_demands_take_no_room() {
    for n in [6, 40] {
        let mut case = Case::plain(&mut Random(32), n, 1, 2, 1);
        case.demands = (0..n).map(|client| (client % 2) as f64).collect();
        assert_solved(case.clone());
        (case.demands, case.rules.fixed_cost) = (vec![0.0; n], 1.0);
        assert_eq!(solve(&case, &options(Method::Citp), None).unwrap().routes.len(), 1);
        assert_solved(case);
    }
}

#[test]
fn coordinates_of_any_scale() {
    for (n, (scale, shift)) in
        [6, 40].into_iter().flat_map(|n| [(0.01, 0.0), (1.0, 1e9), (1e8, 0.0), (1e98, 0.0)].map(|s| (n, s)))
    {
        let mut case = Case::plain(&mut Random(33), n, 2, 3, 4);
        case.points.iter_mut().for_each(|x| *x = *x * scale + shift);
        assert_solved(case);
    }
}

#[test]
fn totals_above_32_bits_stay_exact() {
    let mut case = Case { clients: 30, depots: 1, dim: 1, points: vec![1e9; 31], ..Case::default() };
    (case.points[0], case.demands, case.rules.capacity) = (0.0, vec![3e9; 30], 9e9 - 1.0);
    assert_eq!(solve(&case, &options(Method::Citp), None).unwrap().cost, 3e10);
}

#[test]
fn a_matrix_takes_the_tours_that_need_no_coordinates() {
    let case = Case::random(&mut Random(34), 50, Features(Features::MATRIX), Features::ROUTE_ENDS[0]);
    let mut options = options(Method::Citp);
    for tour in [TourKind::Christofides, TourKind::DoubleTree] {
        options.tour = tour;
        assert_eq!(solve(&case, &options, None).unwrap().tour, Some(tour));
    }
    options.tour = TourKind::Radial;
    let error = solve(&case, &options, None).unwrap_err();
    assert!(error.kind() == ErrorKind::Unsupported && error.to_string().contains("radial"));
}

#[test]
fn a_cancelled_solve_still_gives_routes_and_claims_nothing() {
    let cancel = CancelToken::new();
    cancel.cancel();
    let by_tour = TOURS.map(|tour| {
        let mut options: Options = options(Method::Citp);
        options.tour = tour;
        options
    });
    for (n, options) in
        [18, 500].into_iter().flat_map(|n| by_tour.into_iter().chain([with_outer(15)]).map(move |o| (n, o)))
    {
        let case = Case::plain(&mut Random(35), n, 1, 2, 6);
        let mut hooks = Hooks::default();
        hooks.cancel = Some(&cancel);
        let solution = Solver::new().solve_with(&case.problem(), &options, hooks).unwrap().clone();
        assert!(close(solution.cost, case.verified_cost(&solution.routes)));
        assert_eq!((solution.stop, solution.outer, solution.guarantee), (Stop::Cancelled, 0, None));
    }
}
