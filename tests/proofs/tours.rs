//! The ratio of the tour inside a solve.

use tourcut::{Method, Options, Solver};

use crate::common::Case;

#[test]
fn a_solve_says_whether_its_tours_met_their_epsilon() {
    for (depots, epsilon, is_met) in [(1, 0.05, true), (1, 1e-9, false), (2, 0.05, true), (2, 1e-9, false)] {
        let mut options = Options::default();
        (options.method, options.tour_epsilon) = (Method::Citp, Some(epsilon));
        let problem = Case::uniform(1, 300, depots, 2, 10).problem();
        let ratio = Solver::new().solve(&problem, &options).unwrap().tour_ratio.unwrap();
        assert!((1.0..1.05).contains(&ratio) && (ratio <= 1.0 + epsilon) == is_met, "{depots} depots: {ratio}");
    }
}
