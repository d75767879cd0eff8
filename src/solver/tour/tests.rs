use std::ops::ControlFlow;

use crate::rng::Rng;
use crate::{
    BoundKind, CancelToken, ErrorKind, Hooks, Options, Problem, Progress, Solver, Stop, TourKind, TourSolution,
};

fn tour(problem: &Problem<'_>, options: Options) -> crate::Result<TourSolution> {
    Solver::new().tour(problem, &options, Hooks::default()).cloned()
}

fn uniform(len: usize) -> Problem<'static> {
    let mut rng = Rng::new(len as u64);
    Problem::from_points(2, &(0..2 * len).map(|_| rng.unit()).collect::<Vec<_>>(), &[]).unwrap()
}

/// The least cost of going from `last` through all of `rest` to node 0.
fn brute_force(costs: &[Vec<f64>], last: usize, rest: u32) -> f64 {
    let through = |next: usize| costs[last][next] + brute_force(costs, next, rest & !(1 << next));
    (0..costs.len()).filter(|next| rest >> next & 1 == 1).map(through).reduce(f64::min).unwrap_or(costs[last][0])
}

#[test]
fn small_matrices_get_their_shortest_tour_and_a_true_bound() {
    let mut rng = Rng::new(1);
    let mut refused = 0;
    for case in 0..400 {
        let (size, symmetric, sparse) = (2 + rng.below(7), case % 2 == 0, case % 3 == 0);
        let mut cost = |_| if sparse && rng.below(5) < 2 { f64::INFINITY } else { rng.below(100) as f64 };
        let drawn: Vec<Vec<f64>> = (0..size).map(|_| (0..size).map(&mut cost).collect()).collect();
        let entry = |a: usize, b: usize| if symmetric { drawn[a.min(b)][a.max(b)] } else { drawn[a][b] };
        let costs: Vec<Vec<f64>> = (0..size).map(|a| (0..size).map(|b| entry(a, b)).collect()).collect();
        let shortest = brute_force(&costs, 0, (1 << size) - 2);
        let options = Options { iterations: Some(500), bound: Some(BoundKind::Strong), ..Options::default() };
        match tour(&Problem::from_matrix(0, &costs.concat()).unwrap(), options) {
            Ok(found) => {
                let arc = |i: usize| costs[found.order()[i] as usize][found.order()[(i + 1) % size] as usize];
                assert_eq!(((0..size).map(arc).sum(), found.length), (shortest, shortest), "case {case}");
                assert!(found.lower_bound.unwrap() <= shortest, "case {case}");
            }
            Err(error) => {
                assert!(matches!(error.kind(), ErrorKind::NoneFound | ErrorKind::Infeasible));
                assert_eq!(shortest, f64::INFINITY, "case {case}");
                refused += 1;
            }
        }
    }
    assert!(refused > 10);
}

#[test]
fn up_to_three_nodes_are_proven_at_once() {
    for len in 0..4 {
        let found = tour(&uniform(len), Options { time_limit: Some(1e6), ..Options::default() }).unwrap();
        assert_eq!((found.order().len(), found.stop, found.lower_bound), (len, Stop::Proven, Some(found.length)));
    }
}

#[test]
fn an_asked_ratio_is_proven_from_any_start() {
    for kind in [TourKind::Greedy, TourKind::Hilbert] {
        let found =
            tour(&uniform(300), Options { tour: kind, tour_epsilon: Some(0.02), ..Options::default() }).unwrap();
        assert_eq!((found.stop, found.guarantee, found.tour), (Stop::Proven, found.gap().map(|gap| 1.0 + gap), kind));
        assert!(found.certified && found.gap().unwrap() <= 0.02);
    }
}

#[test]
fn a_ratio_that_is_not_proven_is_not_claimed() {
    let found = tour(&uniform(200), Options { tour_epsilon: Some(1e-6), ..Options::default() }).unwrap();
    assert_eq!((found.stop, found.certified), (Stop::Finished, false));
    assert!(found.guarantee > Some(1.0 + 1e-6) && found.guarantee == found.gap().map(|gap| 1.0 + gap));
}

#[test]
fn more_kicks_give_a_shorter_tour_and_the_same_one_each_time() {
    let kicked = |iterations| tour(&uniform(1000), Options { iterations, ..Options::default() }).unwrap();
    let [none, few, many, again] = [None, Some(50), Some(1000), Some(1000)].map(kicked);
    assert!(many.length < few.length && few.length < none.length);
    assert_eq!((many.order(), many.stop), (again.order(), Stop::Iterations));
}

#[test]
fn a_named_construction_is_kept_under_a_time_limit() {
    let hilbert = Options { tour: TourKind::Hilbert, bound: Some(BoundKind::None), ..Options::default() };
    let [plain, timed] = [None, Some(1e6)].map(|time_limit| tour(&uniform(500), Options { time_limit, ..hilbert }));
    assert_eq!(plain.unwrap().order(), timed.unwrap().order());
}

#[test]
fn progress_only_improves_and_can_stop_the_call() {
    let mut seen: Vec<Progress> = Vec::new();
    let mut watch = |progress: &Progress| {
        seen.extend(progress.cost.map(|_| *progress));
        if progress.iterations > 1500 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    };
    let options = Options { time_limit: Some(1e6), bound: Some(BoundKind::Fast), ..Options::default() };
    let mut solver = Solver::new();
    let found = solver.tour(&uniform(400), &options, Hooks { progress: Some(&mut watch), ..Hooks::default() }).unwrap();
    assert_eq!(found.stop, Stop::Callback);
    let lengths = seen.iter().map(|progress| progress.cost.unwrap()).chain([found.length]);
    assert!(lengths.is_sorted_by(|a, b| *b <= a * (1.0 + 1e-12)) && seen.len() > 3);
}

#[test]
fn a_cancelled_call_still_gives_a_tour() {
    let token = CancelToken::new();
    token.cancel();
    let mut solver = Solver::new();
    let hooks = Hooks { cancel: Some(&token), ..Hooks::default() };
    let found = solver.tour(&uniform(5000), &Options::default(), hooks).unwrap();
    assert_eq!((found.stop, found.tour, found.order().len()), (Stop::Cancelled, TourKind::Hilbert, 5000));
}

#[test]
fn what_a_tour_cannot_honour_is_refused_by_name() {
    let (usual, matrix) = (Options::default(), Problem::from_matrix(0, &[1.0; 25]).unwrap());
    for (options, name) in [
        (Options { threads: 2, ..usual }, "threads"),
        (Options { outer: Some(3), ..usual }, "outer"),
        (Options { iterations: Some(3), tour: TourKind::DoubleTree, ..usual }, "iterations"),
        (Options { tour: TourKind::Hilbert, ..usual }, "hilbert"),
        (Options { tour: TourKind::Radial, ..usual }, "radial"),
    ] {
        let error = tour(&matrix, options).unwrap_err();
        assert!(error.kind() == ErrorKind::Unsupported && error.to_string().contains(name), "{error}");
    }
}
