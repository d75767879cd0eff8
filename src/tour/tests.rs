use super::*;
use crate::budget::Monitor;
use crate::model::{Instance, Problem};
use crate::rng::Rng;
use crate::workspace::Workspace;

const GREEDY: Recipe = Recipe { kind: TourKind::Greedy, epsilon: None, seed: 0 };

/// The length and kind of a tour through all the nodes, which is checked to visit each once.
fn built(problem: &Problem<'_>, recipe: Recipe, budget: Budget<'_>) -> (f64, TourKind) {
    let workspace = Workspace::default();
    let instance = Instance::new(problem, &workspace).unwrap();
    let (distances, nodes) = (instance.distances(), 0..instance.clients as u32);
    let survey = Survey::new(distances, workspace.collect(nodes.clone()).unwrap(), Survey::WIDTH, &workspace);
    let mut tour = build(&survey, recipe, 0, budget).unwrap();
    let length = length(distances, &tour.order);
    tour.order.sort_unstable();
    assert!(tour.order.iter().copied().eq(nodes));
    (length, tour.kind)
}

fn greedy_length(problem: &Problem<'_>) -> f64 {
    built(problem, GREEDY, Budget::UNLIMITED).0
}

fn points(dim: usize, coords: impl Iterator<Item = f64>) -> Problem<'static> {
    Problem::from_points(dim, &coords.collect::<Vec<_>>(), &[]).unwrap()
}

fn matrix(size: usize, mut cost: impl FnMut(usize, usize) -> f64) -> Problem<'static> {
    Problem::from_matrix(0, &(0..size * size).map(|i| cost(i / size, i % size)).collect::<Vec<_>>()).unwrap()
}

#[test]
fn every_node_is_visited_once_whatever_the_input() {
    let mut rng = Rng::new(1);
    let out_of_time = Monitor::new(Some(0.0), None, None);
    for n in (0..20).chain([63, 400]) {
        let mut problems = vec![
            matrix(n, |_, _| rng.below(4) as f64),
            matrix(n, |_, _| if rng.below(2) == 0 { f64::INFINITY } else { rng.unit() }),
            matrix(n, |a, b| (a + b) as f64),
        ];
        for dim in [1, 2, 3, 5, 40] {
            problems.push(points(dim, (0..n * dim).map(|_| rng.unit() * 1e100)));
            problems.push(points(dim, (0..n * dim).map(|_| rng.below(3) as f64)));
            problems.push(points(dim, (0..n * dim).map(|_| 5.0)));
        }
        for problem in &problems {
            assert_eq!(built(problem, GREEDY, Budget::UNLIMITED).1, TourKind::Greedy);
            let fallback = if problem.has_matrix() || n <= 3 { TourKind::Greedy } else { TourKind::Hilbert };
            assert_eq!(built(problem, GREEDY, out_of_time.budget()).1, fallback);
        }
    }
}

#[test]
fn uniform_points_get_a_tour_near_the_known_constant() {
    // The shortest tour of n points in the unit square is close to 0.7124 √n (1 + 0.47 / √n).
    let mut rng = Rng::new(2);
    let shortest = 0.7124 * (100.0 + 0.47);
    let length = greedy_length(&points(2, (0..20_000).map(|_| rng.unit())));
    assert!((shortest * 0.99..shortest * 1.04).contains(&length), "{length}");
}

#[test]
fn a_line_is_walked_there_and_back() {
    let coords = (0..3000).map(|i| f64::from(i * 7 % 1000)).flat_map(|t| [3.0 * t, 4.0 * t]);
    assert_eq!(greedy_length(&points(2, coords)), 2.0 * 5.0 * 999.0);
}

#[test]
fn tight_clusters_on_a_circle_are_visited_in_turn() {
    let mut rng = Rng::new(3);
    let turn = std::f64::consts::TAU / 50.0;
    let centres = (0..2000).map(|i| turn * f64::from(i % 50)).flat_map(|angle| [angle.cos(), angle.sin()]);
    let length = greedy_length(&points(2, centres.map(|x| x + 1e-9 * rng.unit())));
    assert!((length - 100.0 * (turn / 2.0).sin()).abs() < 1e-5, "{length}");
}

#[test]
fn a_one_way_ring_is_followed_the_right_way() {
    for step in [1, 7, 29] {
        assert_eq!(greedy_length(&matrix(30, |a, b| if b == (a + step) % 30 { 1.0 } else { f64::INFINITY })), 30.0);
    }
}

#[test]
fn many_clients_at_each_address_do_not_lengthen_the_tour() {
    // The shortest tour of a 20 by 20 lattice is 400.
    let coords = (0..400 * 15).flat_map(|i| [f64::from(i % 20), f64::from(i / 20 % 20)]);
    let length = greedy_length(&points(2, coords));
    assert!(length < 400.0 * 1.03, "{length}");
}

#[test]
fn sparse_coordinates_in_many_dimensions_get_no_worse_than_the_curve() {
    let mut rng = Rng::new(4);
    let problem = points(100, (0..1500 * 100).map(|i| if i % 100 == i / 100 % 100 { 1.0 + rng.unit() } else { 0.0 }));
    let curve = built(&problem, Recipe { kind: TourKind::Hilbert, ..GREEDY }, Budget::UNLIMITED).0;
    assert!(greedy_length(&problem) <= curve);
}

#[test]
fn rounding_error_beside_a_far_outlier_is_no_gain() {
    let mut rng = Rng::new(5);
    for far in [1e15, 1e17, 1e100].repeat(40) {
        let near: Vec<f64> = (0..40).map(|_| rng.below(60) as f64).collect();
        let length = greedy_length(&points(2, near.into_iter().chain([far, 0.0])));
        assert!((length / far - 2.0).abs() < 1e-9);
    }
}
