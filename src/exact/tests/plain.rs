use super::common::{Case, Features, Random, close};
use super::{assert_proves, tuning};
use crate::budget::Budget;
use crate::exact::{Exact, Tuning, few, part};
use crate::model::{Instance, Job};
use crate::workspace::Workspace;

#[test]
fn combinations_of_features_equal_brute_force() {
    let mut random = Random(1);
    for _ in 0..250 {
        let bits = random.bits() as u32 % Features::COMBINATIONS;
        let (n, ends) = (random.between(1, 6), Features::ROUTE_ENDS[random.between(0, 2)]);
        let case = Case::random(&mut random, n, Features(bits), ends);
        let (problem, optimum) = (case.problem(), case.optimum());
        let epsilon = if random.chance(0.2) { 0.2 * random.unit() } else { 0.0 };
        assert_proves(&problem, optimum, (epsilon, tuning(&mut random, n)), &case);
    }
}

fn cost_by(case: &Case, solve: impl for<'w> Fn(&Job<'w>) -> Exact<'w>) -> Option<f64> {
    let (problem, workspace) = (case.problem(), Workspace::default());
    let instance = Instance::new(&problem, &workspace).unwrap();
    match solve(&Job::new(&instance, &workspace).unwrap()) {
        Exact::Optimal(routes) => Some(case.verified_cost(&routes)),
        Exact::NoneBelowCeiling => None,
        Exact::AtLeast(bound) => panic!("gave up at {bound} in {case:?}"),
    }
}

fn by_dynamic_program(case: &Case) -> Option<f64> {
    cost_by(case, |job| few::solve(job, job.clients.nodes(), f64::INFINITY, Budget::UNLIMITED).unwrap())
}

#[test]
fn larger_problems_equal_the_dynamic_program() {
    let mut random = Random(2);
    for round in 0..20 {
        let (n, bits) = (random.between(9, 13), (random.bits() & random.bits()) as u32 % Features::COMBINATIONS);
        let case = Case::random(&mut random, n, Features(bits | Features::DEMANDS), Features::ROUTE_ENDS[round % 3]);
        let optimum = by_dynamic_program(&case);
        assert_proves(&case.problem(), optimum, (0.0, tuning(&mut random, n)), &case);
        let guessed = cost_by(&case, |job| {
            part::solve(job, job.clients.nodes(), f64::INFINITY, Tuning::default(), Budget::UNLIMITED).unwrap()
        });
        assert!(guessed.zip(optimum).map_or(guessed == optimum, |(a, b)| close(a, b)), "{guessed:?} in {case:?}");
    }
}

#[test]
fn extreme_scales_keep_the_optimum() {
    let mut random = Random(3);
    for round in 0..60 {
        // From 9 clients on, the dynamic program prunes by duals.
        let n = if round % 3 == 0 { 9 } else { random.between(3, 6) };
        let mut case = Case::random(
            &mut random,
            n,
            Features(Features::MATRIX | Features::DEMANDS),
            Features::ROUTE_ENDS[round / 3 % 3],
        );
        match round % 5 {
            0 => case.matrix.iter_mut().for_each(|cost| *cost *= 1e-305),
            1 => case.matrix.iter_mut().for_each(|cost| *cost *= 1e97),
            2 => case.rules.fixed_cost = 1e9,
            3 => case.matrix.iter_mut().filter(|cost| **cost > 70.0).for_each(|cost| *cost = 1e30),
            _ => case.matrix.iter_mut().filter(|cost| **cost < 70.0).for_each(|cost| *cost = 0.0),
        }
        let (problem, optimum) = (case.problem(), by_dynamic_program(&case));
        assert_proves(&problem, optimum, (0.0, tuning(&mut random, n)), &case);
        assert!(n > 6 || optimum <= case.optimum().map(|cost| cost * (1.0 + 1e-12)), "{optimum:?} in {case:?}");
    }
}
