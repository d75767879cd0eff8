//! Every bound against the optimum, found by brute force.

use super::*;
use crate::geometry::{Rounding, Survey};
use crate::model::{Instance, Metric, Problem, RouteEnds, Routes};
use crate::rng::Rng;
use crate::tour::held_karp::{self, Effort};
use crate::workspace::Workspace;

pub(super) fn pick<T: Copy>(rng: &mut Rng, items: &[T]) -> T {
    items[rng.below(items.len())]
}

/// Points under any formula, or a matrix.
pub(super) fn random_costs(rng: &mut Rng, clients: usize, depots: usize) -> Problem<'static> {
    let nodes = clients + depots;
    if rng.below(4) == 0 {
        let (unit, forbidden, symmetric) = (pick(rng, &[1.0, 0.1]), pick(rng, &[0.0, 0.25]), rng.below(2) == 0);
        let mut costs = vec![f64::NAN; nodes * nodes];
        for (a, b) in (0..nodes).flat_map(|a| (0..nodes).map(move |b| (a, b))).filter(|(a, b)| a != b) {
            let cost = if rng.below(20) == 0 { -0.0 } else { unit * rng.below(7).pow(2) as f64 };
            let cost = if rng.unit() < forbidden { f64::INFINITY } else { cost };
            costs[a * nodes + b] = if symmetric && b < a { costs[b * nodes + a] } else { cost };
        }
        return Problem::from_matrix(depots, &costs).unwrap();
    }
    use Metric::*;
    let metric = pick(rng, &[Euclidean, Euclidean, Euclidean, Manhattan, Maximum, Att, GreatCircle, Geo]);
    let on_globe = matches!(metric, GreatCircle | Geo);
    let dim = if on_globe { 2 } else { 1 + rng.below(5) };
    let units: &[f64] = if on_globe { &[1e-3, 1.0, 22.5] } else { &[1e-120, 0.1, 0.4, 1.0, 1.0, 9.7, 1e9, 1e90] };
    let (unit, lattice, cluster) = (pick(rng, units), rng.below(2) == 0, pick(rng, &[1.0, 1.0, 0.05]));
    let coordinate = |i: usize| {
        let place = if lattice { rng.below(9) as f64 } else { 8.0 * rng.unit() };
        let place = if i < clients * dim { cluster * place } else { place };
        unit * (place - 4.0) * if on_globe && i % 2 == 1 { 2.0 } else { 1.0 }
    };
    let coords: Vec<f64> = (0..nodes * dim).map(coordinate).collect();
    let mut problem = Problem::from_points(dim, &coords[..clients * dim], &coords[clients * dim..]).unwrap();
    problem.rules.metric = metric;
    problem.rules.rounding = pick(rng, &[Rounding::None, Rounding::Nearest, Rounding::Up]);
    problem
}

fn random_problem(rng: &mut Rng) -> Problem<'static> {
    let (clients, depots) = (rng.below(9), pick(rng, &[1, 1, 2, 3]));
    let mut problem = random_costs(rng, clients, depots);
    problem.rules.route_ends = pick(rng, &[RouteEnds::Own, RouteEnds::Any, RouteEnds::Open]);
    problem.rules.capacity = pick(rng, &[1.0, 2.0, 3.0, 4.5, f64::INFINITY]);
    if rng.below(3) > 0 {
        let (unit, kinds) = (pick(rng, &[1.0, 0.1, 1e6 + 1.0, 0.37]), pick(rng, &[1, 3, 10, 1000]));
        let demands: Vec<f64> = (0..clients).map(|_| unit * rng.below(kinds) as f64).collect();
        // Often just what some clients need, to within the tolerance.
        let full = demands.iter().filter(|_| rng.below(3) == 0).sum::<f64>() * pick(rng, &[1.0, 1.0 - 9e-10, 1.3]);
        problem.rules.capacity = demands.iter().copied().fold(full, f64::max);
        problem.set_demands(&demands).unwrap();
    }
    problem.rules.max_stops = pick(rng, &[None, None, Some(1), Some(2), Some(4)]);
    problem.rules.vehicles = pick(rng, &[None, None, Some(2), Some(4)]);
    problem.rules.fixed_cost = pick(rng, &[0.0, 0.0, 3.0, 0.7]);
    if rng.below(3) == 0 {
        let staffed = rng.below(depots);
        let counts: Vec<u32> = (0..depots).map(|depot| if depot == staffed { 9 } else { pick(rng, &[0, 9]) }).collect();
        problem.set_depot_vehicles(&counts).unwrap();
    }
    problem
}

/// The cost of an arc, infinite if it is forbidden.
fn arc(instance: &Instance<'_>, from: usize, to: usize) -> f64 {
    let cost = instance.distances().between(from as u32, to as u32);
    if cost < instance.distances().forbidden() { cost } else { f64::INFINITY }
}

/// For each set of clients and each last one, the cheapest path from the node `start` through the set.
fn paths(instance: &Instance<'_>, start: usize) -> Vec<Vec<f64>> {
    let clients = instance.clients;
    let mut paths = vec![vec![f64::INFINITY; clients]; 1 << clients];
    for set in 1..1usize << clients {
        for last in (0..clients).filter(|last| set >> last & 1 == 1) {
            let rest = set ^ 1 << last;
            let ways = (0..clients).filter(|i| rest >> i & 1 == 1).map(|i| paths[rest][i] + arc(instance, i, last));
            paths[set][last] = ways.reduce(f64::min).unwrap_or_else(|| arc(instance, start, last));
        }
    }
    paths
}

/// Depots have no vehicles here, or enough.
fn optimum(instance: &Instance<'_>) -> f64 {
    let (clients, depots) = (instance.clients, instance.clients..instance.clients + instance.depots);
    let mut routes = vec![f64::INFINITY; 1 << clients];
    for start in depots.clone().filter(|start| instance.vehicles_at((start - clients) as u32) > 0) {
        for (set, paths) in paths(instance, start).iter().enumerate() {
            let members = (0..clients).filter(|i| set >> i & 1 == 1);
            let load: f64 = members.clone().map(|i| instance.demand(i as u32)).sum();
            for last in
                members.filter(|_| load <= instance.load_limit && set.count_ones() as usize <= instance.max_stops)
            {
                let home = match instance.route_ends {
                    RouteEnds::Own => arc(instance, last, start),
                    RouteEnds::Any => depots.clone().map(|end| arc(instance, last, end)).fold(f64::INFINITY, f64::min),
                    RouteEnds::Open => 0.0,
                };
                routes[set] = routes[set].min(paths[last] + home + instance.fixed_cost);
            }
        }
    }
    let mut best = vec![f64::INFINITY; 1 << clients];
    best[0] = 0.0;
    for _ in 0..instance.vehicles.min(clients) {
        for set in (1..best.len()).rev() {
            let parts = std::iter::successors(Some(set), |part| Some((part - 1) & set).filter(|&part| part > 0));
            best[set] = parts.map(|part| routes[part] + best[set ^ part]).fold(best[set], f64::min);
        }
    }
    best[best.len() - 1]
}

/// The optimum, the fast bound and the strong one.
fn bounds(problem: &Problem<'_>, effort: f64) -> [f64; 3] {
    let workspace = Workspace::default();
    let instance = Instance::new(problem, &workspace).unwrap();
    // Short lists leave most arcs for the proofs to find.
    let job = narrow_job(&instance, &workspace);
    let optimum = optimum(&instance);
    let known = fast(&job, Budget::UNLIMITED).unwrap();
    let goal = Goal { routes: &Routes::new(), cost: 1.1 * optimum, known, enough: f64::INFINITY, effort };
    [optimum, known.unwrap(), strong(&job, &goal, Budget::UNLIMITED).unwrap().unwrap()]
}

#[test]
fn no_bound_exceeds_the_optimum() {
    let (mut shares, mut count) = ([0.0; 2], 0.0);
    for seed in 0..4000 {
        let [optimum, fast, strong] = bounds(&random_problem(&mut Rng::new(seed)), 0.01);
        assert!(0.0 <= fast && fast <= strong && strong <= optimum, "seed {seed}: {fast}, {strong}, {optimum}");
        if optimum > 1e-100 && optimum.is_finite() {
            (shares, count) = ([shares[0] + fast / optimum, shares[1] + strong / optimum], count + 1.0);
        }
    }
    // Loose bounds would pass whatever their faults.
    assert!(count > 2000.0 && shares[0] > 0.6 * count && shares[1] > 0.93 * count, "{shares:?} of {count}");
}

#[test]
fn rounding_may_make_a_detour_cheaper() {
    let clients = [1.0, 1.0, 2.0, 2.0, 2.0, 2.0, 2.0, 2.0, 2.0, 2.0];
    let mut problem = Problem::from_points(2, &clients, &[0.0, 0.0]).unwrap();
    (problem.rules.capacity, problem.rules.rounding) = (5.0, Rounding::Nearest);
    let [optimum, fast, strong] = bounds(&problem, 1.0);
    assert!(optimum == 5.0 && fast <= 5.0 && strong == 5.0, "{fast}, {strong}");
}

#[test]
fn demands_that_add_up_to_just_over_the_capacity_take_one_vehicle() {
    let mut problem = Problem::from_points(1, &[10.0; 4], &[0.0]).unwrap();
    problem.set_demands(&[0.2, 0.4, 0.8, 0.1]).unwrap();
    problem.rules.capacity = 1.5;
    let [optimum, fast, strong] = bounds(&problem, 1.0);
    assert!(optimum == 20.0 && 19.999 < fast && strong <= 20.0, "{fast}, {strong}");
}

#[test]
fn no_tour_is_charged_between_depots() {
    let problem = Problem::from_points(1, &[1.0, 99.0], &[0.0, 100.0]).unwrap();
    let [optimum, _, strong] = bounds(&problem, 1.0);
    assert!(optimum == 4.0 && 3.99 < strong && strong <= 4.0, "{strong}");
}

#[test]
fn an_expired_budget_leaves_the_radial_bound() {
    let mut problem = Problem::from_points(1, &[9.0, -8.0, 7.0], &[0.0]).unwrap();
    problem.rules.capacity = 2.0;
    let (workspace, monitor) = (Workspace::default(), crate::budget::Monitor::new(Some(0.0), None, None));
    let instance = Instance::new(&problem, &workspace).unwrap();
    let bound = fast(&narrow_job(&instance, &workspace), monitor.budget()).unwrap().unwrap();
    assert!(31.999 < bound && bound <= 2.0 * (9.0 + 7.0), "{bound}");
}

#[test]
fn no_tour_bound_exceeds_the_shortest_tour() {
    let (workspace, mut share, mut count) = (Workspace::default(), 0.0, 0.0);
    for seed in 0..1500 {
        let mut rng = Rng::new(seed);
        let clients = 1 + rng.below(8);
        let problem = random_costs(&mut rng, clients, 1);
        let instance = Instance::new(&problem, &workspace).unwrap();
        let shortest = optimum(&Instance::new(&one_vehicle(&problem), &workspace).unwrap());
        let survey =
            Survey::new(instance.distances(), workspace.collect(0..clients as u32 + 1).unwrap(), 2, &workspace);
        let [plain, ascent] = [Effort::OneTree, Effort::Ascent].map(|effort| {
            held_karp::bound(&survey, effort, 1.05 * shortest, f64::INFINITY, Budget::UNLIMITED).unwrap().unwrap()
        });
        assert!(plain <= ascent && ascent <= shortest, "seed {seed}: {plain}, {ascent}, {shortest}");
        if shortest > 1e-100 && shortest.is_finite() && instance.distances().is_symmetric() {
            (share, count) = (share + ascent / shortest, count + 1.0);
        }
    }
    assert!(count > 700.0 && share > 0.98 * count, "{share} of {count}");
}

fn one_vehicle<'a>(problem: &Problem<'a>) -> Problem<'a> {
    let mut problem = problem.clone();
    problem.rules.vehicles = Some(1);
    problem
}

/// Short lists of neighbours leave out arcs that a proof must still cover.
fn narrow_job<'a>(instance: &'a Instance<'a>, workspace: &'a Workspace) -> Job<'a> {
    let mut job = Job::new(instance, workspace).unwrap();
    job.clients = Survey::new(instance.distances(), workspace.copied(job.clients.nodes()).unwrap(), 2, workspace);
    job
}
