//! The search of the complete graph, against the same program on a graph that lists every arc.

use super::*;
use crate::bounds::tests::{pick, random_costs};
use crate::budget::Budget;
use crate::model::{Instance, Job, Problem};
use crate::rng::Rng;
use crate::workspace::Workspace;

fn random_problem(rng: &mut Rng, clients: usize) -> Problem<'static> {
    let coords: Vec<f64> = (0..2 * clients + 4).map(|i| (i / 40 * 30) as f64 + 25.0 * rng.unit()).collect();
    let mut problem = Problem::from_points(2, &coords[4..], &coords[..4]).unwrap();
    problem.rules.rounding = pick(rng, &[crate::Rounding::None, crate::Rounding::Nearest, crate::Rounding::Down]);
    if rng.below(2) == 0 {
        problem = random_costs(rng, clients, 2);
    }
    problem.set_demands(&(0..clients).map(|_| 1.0 + rng.below(3) as f64).collect::<Vec<_>>()).unwrap();
    problem.set_service_times(&vec![20.0; clients]).unwrap();
    (problem.rules.capacity, problem.rules.max_duration) = (14.0, 250.0);
    problem
}

#[test]
fn complete_walks_equal_a_program_over_all_arcs() {
    let (workspace, meter) = (Workspace::default(), &mut Meter::capped(Budget::UNLIMITED, u64::MAX));
    let (mut compared, mut with_cuts) = (0, 0);
    for seed in 0..100 {
        let (mut rng, by_time) = (Rng::new(seed), seed % 2 == 0);
        let clients = 2 + rng.below(80);
        let problem = random_problem(&mut rng, clients);
        let instance = Instance::new(&problem, &workspace).unwrap();
        let job = Job::new(&instance, &workspace).unwrap();
        let relaxed = Relaxed::plain(&job, 0.0, seed % 3 == 0, Budget::UNLIMITED).unwrap();
        let mut duals = Duals::new(&relaxed, &[], 6.0, by_time || !relaxed.distances.is_symmetric(), meter).unwrap();
        duals.charge_trips(|_| 1.0 / 6.0);
        let mut pricing: Box<dyn Pricing> = if by_time {
            let Some(clock) = Clock::new(&relaxed, 20.0 * clients as f64, 1e6, meter).unwrap() else { continue };
            Box::new(ByTime::new(&duals.network, clock).unwrap())
        } else {
            Box::new(ByLoad::new(&duals.network, &Sizes::safe(&relaxed, 20, meter).unwrap().unwrap()).unwrap())
        };
        (0..30).for_each(|_| duals.step(&mut *pricing, 0.1, meter).unwrap());
        let network = &mut duals.network;
        network.cuts.apply();
        with_cuts += usize::from(network.cuts.families.iter().any(|family| family.list.len() > 1));
        let [found, expected] = [true, false].map(|complete| {
            pricing.fill(network, 0, complete, meter).unwrap();
            let rank = |site| pricing.best(network, site, true, meter).unwrap().map(|through| through.rank);
            let ranks: Vec<_> = (0..clients as u32).map(rank).collect();
            for (from, to) in
                (0..clients as u32).flat_map(|from| (0..from).flat_map(move |to| [(from, to), (to, from)]))
            {
                network.graph.take(from, to, 0.0).unwrap();
            }
            network.graph.end_round(network.distances).unwrap();
            network.place_arcs();
            ranks
        });
        assert_eq!(found, expected, "seed {seed}");
        compared += found.iter().flatten().count();
    }
    assert!(compared > 2000 && with_cuts > 40, "{compared} walks, {with_cuts} problems with cuts");
}
