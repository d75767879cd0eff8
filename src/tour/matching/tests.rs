use super::*;
use crate::budget::Budget;
use crate::geometry::Rounding;
use crate::model::{Instance, Metric, Problem};
use crate::rng::Rng;

/// Points with ties, odd clusters and any formula, or a matrix with forbidden arcs.
fn random_problem(rng: &mut Rng, len: usize) -> Problem<'static> {
    let values = [2, 12, 100_000, 100_000][rng.below(4)];
    if rng.below(5) == 0 {
        let entry = |_| if rng.below(9) == 0 { f64::INFINITY } else { rng.below(values) as f64 };
        return Problem::from_matrix(0, &(0..len * len).map(entry).collect::<Vec<_>>()).unwrap();
    }
    let (dim, shift) = (1 + rng.below(5), [0.0, 3e5, 1e9][rng.below(3)]);
    let coords: Vec<f64> =
        (0..len * dim).map(|_| rng.below(values) as f64 * 0.7 + shift * rng.below(3) as f64).collect();
    let mut problem = Problem::from_points(dim, &coords, &[]).unwrap();
    problem.rules.metric = [Metric::Euclidean, Metric::Euclidean, Metric::Manhattan, Metric::Maximum][rng.below(4)];
    problem.rules.rounding = [Rounding::None, Rounding::Nearest, Rounding::Up][rng.below(3)];
    problem
}

fn assert_perfect(pairs: &[[u32; 2]], len: usize) {
    let mut ends = pairs.as_flattened().to_vec();
    ends.sort_unstable();
    assert!(ends.into_iter().eq(0..len as u32));
}

#[test]
fn the_matching_equals_a_dynamic_program_over_subsets() {
    let workspace = Workspace::default();
    for seed in 0..400 {
        let mut rng = Rng::new(seed);
        let len = if seed % 40 == 0 { 20 } else { 2 * (1 + rng.below(8)) };
        let problem = random_problem(&mut rng, len);
        let instance = Instance::new(&problem, &workspace).unwrap();
        let cost = |a: u32, b: u32| instance.distances().folded(Fold::Mean).between(a, b);
        let mut best = vec![0.0; 1 << len];
        for set in (1..1usize << len).filter(|set| set.count_ones() % 2 == 0) {
            let first = set.trailing_zeros();
            let others = (first + 1..len as u32).filter(|other| set >> other & 1 == 1);
            let costs = others.map(|other| cost(first, other) + best[set ^ (1 << first) ^ (1 << other)]);
            best[set] = costs.fold(f64::INFINITY, f64::min);
        }

        let (nodes, mut meter) = (Vec::from_iter(0..len as u32), Meter::capped(Budget::UNLIMITED, u64::MAX));
        let pairs = minimum(instance.distances(), &nodes, &workspace, &mut meter).unwrap();
        assert_perfect(&pairs, len);
        let (found, expected) = (pairs.iter().map(|&[a, b]| cost(a, b)).sum::<f64>(), best[(1 << len) - 1]);
        assert!((found - expected).abs() <= 1e-5 + 1e-14 * expected, "seed {seed}: {found} for {expected}");
    }
}

/// By weak duality: odd sets with duals that no pair's weight is below, and that sum to the matching's weight.
#[test]
fn a_dual_solution_proves_large_matchings_the_cheapest() {
    let workspace = Workspace::default();
    for seed in 0..120 {
        let mut rng = Rng::new(1000 + seed);
        let len = 2 * (10 + rng.below(240));
        let problem = random_problem(&mut rng, len);
        let instance = Instance::new(&problem, &workspace).unwrap();
        let survey = Survey::new(instance.distances(), workspace.collect(0..len as u32).unwrap(), WIDTH, &workspace);
        let weights = Weights::new(survey.sites(Budget::UNLIMITED).unwrap().distances(), 1e10 * len as f64);
        let mut meter = Meter::capped(Budget::UNLIMITED, u64::MAX);
        let blossoms = solve(&survey, weights, &mut meter).unwrap();

        // For each site, the sets around it from the outermost in, with their duals.
        let (mut around, mut total) = (vec![Vec::new(); len], 0);
        let mut sets: Vec<u32> = blossoms.tops().collect();
        while let Some(set) = sets.pop() {
            let (members, dual) = (Vec::from_iter(blossoms.members(set)), blossoms[set].dual);
            assert!(members.len() == 1 || (members.len() % 2 == 1 && dual >= 0), "seed {seed}");
            members.iter().for_each(|&site| around[site as usize].push((set, dual)));
            total += dual;
            if blossoms.is_blossom(set) {
                sets.extend(blossoms.cycle(blossoms[set].child));
            }
        }
        for (a, b) in (0..len).flat_map(|a| (0..a).map(move |b| (a, b))) {
            let both = around[a].iter().zip(&around[b]).take_while(|(a, b)| a == b).count();
            let crossed: i64 = around[a][both..].iter().chain(&around[b][both..]).map(|set| set.1).sum();
            assert!(crossed <= weights.between(a as u32, b as u32), "seed {seed}: pair {a}, {b}");
        }
        let pairs = blossoms.into_pairs(&workspace, &mut meter).unwrap();
        assert_perfect(&pairs, len);
        assert_eq!(pairs.iter().map(|&[a, b]| weights.between(a, b)).sum::<i64>(), total, "seed {seed}");
    }
}
