use std::ops::ControlFlow;

use tourcut::{BoundKind, CancelToken, ErrorKind, Hooks, Method, Options, Progress, Stop, TourKind};

use crate::common::Case;
use crate::{search, solve, town, try_solve};

/// More than a test could ever wait for.
const ENDLESS: u64 = 1 << 50;

#[test]
fn the_iteration_limit_is_met_exactly() {
    for iterations in [0, 1, 777, 5000] {
        let solution = solve(&town(1, 80, 1, 40), &search(iterations));
        assert_eq!((solution.iterations, solution.stop), (iterations, Stop::Iterations));
    }
}

#[test]
fn with_no_limit_the_answer_is_the_same_each_time() {
    let (case, options) = (town(2, 30, 1, 40), Options::default());
    let (first, second) = (solve(&case, &options), solve(&case, &options));
    assert!(first.iterations > 0);
    assert_eq!((first.routes, first.lower_bound, first.stop), (second.routes, second.lower_bound, Stop::Finished));
}

#[test]
fn a_generous_time_limit_changes_nothing_under_an_iteration_limit() {
    let (case, mut options) = (town(2, 90, 1, 40), search(8000));
    let unlimited = solve(&case, &options);
    options.time_limit = Some(1e6);
    assert_eq!(solve(&case, &options).routes, unlimited.routes);
}

#[test]
fn no_time_at_all_still_gives_routes_from_a_faster_tour() {
    let mut options = search(ENDLESS);
    options.time_limit = Some(0.0);
    let solution = solve(&town(3, 5000, 2, 60), &options);
    assert_eq!((solution.stop, solution.tour, solution.iterations), (Stop::Time, Some(TourKind::Hilbert), 0));
}

#[test]
fn the_time_limit_ends_the_search() {
    let mut options = search(ENDLESS);
    (options.time_limit, options.iterations) = (Some(0.05), None);
    assert_eq!(solve(&town(3, 100, 1, 60), &options).stop, Stop::Time);
}

#[test]
fn a_certified_epsilon_ends_the_search() {
    let case = town(4, 150, 1, 40);
    let (first, searched) = (solve(&case, &search(0)), solve(&case, &search(20_000)));
    let mut options = search(200_000);
    options.epsilon = (first.gap().unwrap() + searched.gap().unwrap()) / 2.0;
    let solution = solve(&case, &options);
    assert!(solution.certified && solution.stop == Stop::Proven && solution.gap().unwrap() <= options.epsilon);
    assert!((1..200_000).contains(&solution.iterations));
}

#[test]
fn the_callback_sees_falling_costs_and_can_stop_or_cancel() {
    for (threads, by_token) in [(1, false), (1, true), (3, false), (3, true)] {
        let (token, caller, mut seen) = (CancelToken::new(), std::thread::current().id(), Vec::new());
        let mut watch = |progress: &Progress| {
            assert_eq!(std::thread::current().id(), caller);
            seen.extend(progress.cost);
            match (progress.iterations > 0, by_token) {
                (true, true) => token.cancel(),
                (true, false) => return ControlFlow::Break(()),
                _ => {}
            }
            ControlFlow::Continue(())
        };
        let (mut hooks, mut options) = (Hooks::default(), search(ENDLESS));
        hooks.progress = Some(&mut watch);
        (hooks.cancel, options.threads) = (Some(&token), threads);
        let solution = try_solve(&town(5, 300, 1, 50), &options, hooks).unwrap();
        assert_eq!(solution.stop, if by_token { Stop::Cancelled } else { Stop::Callback });
        assert!(seen.is_sorted_by(|a, b| a >= b) && seen.last() == Some(&solution.cost), "{seen:?}");
    }
}

#[test]
fn options_that_can_not_apply_are_refused() {
    let changes: [fn(&mut Options); 3] = [
        |options| (options.method, options.threads) = (Method::Citp, 2),
        |options| (options.method, options.outer) = (Method::Itp, Some(3)),
        |options| (options.epsilon, options.bound) = (0.1, Some(BoundKind::None)),
    ];
    for change in changes {
        let mut options = Options::default();
        change(&mut options);
        let error = try_solve(&town(6, 30, 1, 40), &options, Hooks::default()).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Unsupported);
    }
}

#[test]
fn an_anytime_search_is_good_whenever_it_is_stopped() {
    // Large enough that a search which has not cooled is still well off.
    let cases = [9, 10, 11].map(|seed| town(seed, 500, 1, 75));
    let stopped = |case: &Case, anytime: bool, steps: u64| {
        let mut stop = |progress: &Progress| match progress.iterations >= steps {
            true => ControlFlow::Break(()),
            false => ControlFlow::Continue(()),
        };
        let (mut options, mut hooks) = (search(ENDLESS), Hooks::default());
        options.anytime = anytime;
        hooks.progress = Some(&mut stop);
        try_solve(case, &options, hooks).unwrap().cost
    };
    let planned: f64 = cases.iter().map(|case| solve(case, &search(30_000)).cost).sum();
    let [anytime, unwarned] =
        [true, false].map(|anytime| cases.iter().map(|case| stopped(case, anytime, 30_000)).sum::<f64>());
    assert!(anytime < unwarned && anytime < 1.01 * planned, "{anytime} {unwarned} {planned}");
}

#[test]
fn an_anytime_search_keeps_to_its_iterations() {
    let mut options = search(21_111);
    options.anytime = true;
    assert_eq!(solve(&town(1, 40, 1, 40), &options).iterations, 21_111);
}

#[test]
fn a_rich_search_stops_once_epsilon_is_proven() {
    let mut problem = town(1, 40, 1, 60).problem();
    problem.set_array(tourcut::Array::TimeWindow, 0, &[0.0, 1e5].repeat(40)).unwrap();
    let mut options = search(30_000);
    (options.epsilon, options.outer, options.bound) = (0.25, None, None);
    let mut solver = tourcut::Solver::new();
    let solution = solver.solve(&problem, &options).unwrap();
    assert!(solution.certified && solution.gap().unwrap() <= 0.25);
    assert!(solution.iterations < 10_000, "{} steps", solution.iterations);
}
