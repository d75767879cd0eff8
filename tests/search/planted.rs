//! Problems in shapes that real data has and benchmarks lack, each with the cost of routes that are known to exist.
//!
//! Each is made from a plain town, whose routes `solve` finds. The tests and `benches/search.rs` share them.

use tourcut::{Hooks, Options, Problem, Rounding, RouteEnds, Routes, Solution, Solver};

use crate::common::{Case, Random};

pub type Solve<'a> = &'a dyn Fn(&Case) -> Solution;

pub struct Planted {
    pub case: Case,
    pub cost: f64,
}

impl Planted {
    fn new(case: Case, routes: &Routes<'_>) -> Self {
        Self { cost: case.verified_cost(routes), case }
    }
}

/// Uniform clients in a square of side 100,000, with demands from 1 to 19 and about `stops` of them on a route.
fn town(seed: u64, clients: usize, stops: usize) -> Case {
    let (mut case, mut random) = (Case::uniform(seed, clients, 1, 2, 10 * stops), Random(!seed));
    case.points.iter_mut().for_each(|x| *x *= 1e5);
    case.demands = (0..clients).map(|_| random.between(1, 19) as f64).collect();
    case.rules.rounding = Rounding::Nearest;
    case
}

fn matrix_of(case: &Case) -> Vec<f64> {
    let nodes = case.clients + 1;
    (0..nodes * nodes).map(|entry| case.arc(entry / nodes, entry % nodes)).collect()
}

/// The arcs of a route from depot 0, between rows of the matrix.
fn arcs(clients: &[u32]) -> impl Iterator<Item = (usize, usize)> {
    let rows = || clients.iter().map(|&client| client as usize + 1);
    [0].into_iter().chain(rows()).zip(rows().chain([0]))
}

/// Each address has `orders` orders, at doors that lie `step` apart along a street.
pub fn shared_addresses(seed: u64, [addresses, orders]: [usize; 2], step: f64, solve: Solve<'_>) -> Planted {
    let merged = town(seed, addresses, 10);
    let mut case = Case { clients: addresses * orders, ..merged.clone() };
    let door = |client: usize| {
        let address = &merged.points[2 + client / orders * 2..];
        [address[0] + step * (client % orders) as f64, address[1]]
    };
    case.points.splice(2.., (0..case.clients).flat_map(door));
    case.demands = (0..case.clients).map(|client| merged.demands[client / orders]).collect();
    case.rules.capacity *= orders as f64;
    let (mut routes, orders) = (Routes::new(), orders as u32);
    for route in solve(&merged).routes.iter() {
        let doors: Vec<u32> =
            route.clients.iter().flat_map(|&address| address * orders..(address + 1) * orders).collect();
        routes.push(0, Some(0), doors).unwrap();
    }
    Planted::new(case, &routes)
}

/// Only the arcs of good routes and those to each node's `nearest` others exist; the rest cost `no_road`.
/// With `open_depot`, all the depot's arcs exist too.
pub fn sparse(seed: u64, [clients, nearest]: [usize; 2], no_road: f64, open_depot: bool, solve: Solve<'_>) -> Planted {
    let (mut case, nodes) = (town(seed, clients, 15), clients + 1);
    let (routes, full) = (solve(&case).routes, matrix_of(&case));
    let mut kept: Vec<(usize, usize)> = routes.iter().flat_map(|route| arcs(route.clients)).collect();
    for from in 0..nodes {
        let mut others: Vec<usize> = (0..nodes).collect();
        others.sort_by(|&a, &b| full[from * nodes + a].total_cmp(&full[from * nodes + b]));
        kept.extend(
            others.into_iter().take(if from == 0 && open_depot { nodes } else { nearest + 1 }).map(|to| (from, to)),
        );
    }
    (case.matrix, case.rules.rounding) = (vec![no_road; nodes * nodes], Rounding::None);
    for entry in kept.into_iter().flat_map(|(a, b)| [a * nodes + b, b * nodes + a]) {
        case.matrix[entry] = full[entry];
    }
    Planted::new(case, &routes)
}

/// Each arc but those of good routes is a big number by the toss of a coin, whatever the arc back is.
#[allow(dead_code, reason = "the benchmark shares this file")]
pub fn half_the_arcs(seed: u64, clients: usize, solve: Solve<'_>) -> Planted {
    let (mut case, nodes, mut random) = (town(seed, clients, 15), clients + 1, Random(seed));
    let (routes, full) = (solve(&case).routes, matrix_of(&case));
    let toss = |&cost: &f64| if cost > 0.0 && random.unit() < 0.5 { 999_999.0 } else { cost };
    (case.matrix, case.rules.rounding) = (full.iter().map(toss).collect(), Rounding::None);
    for (from, to) in routes.iter().flat_map(|route| arcs(route.clients)) {
        case.matrix[from * nodes + to] = full[from * nodes + to];
    }
    Planted::new(case, &routes)
}

/// Client 0 is 1e9 from every other client, so it needs a route of its own.
pub fn island(seed: u64, clients: usize, solve: Solve<'_>) -> Planted {
    let with_arcs_at = |cost: f64| {
        let (mut case, nodes) = (town(seed, clients, 10), clients + 1);
        (case.matrix, case.rules.rounding) = (matrix_of(&case), Rounding::None);
        (2..nodes).for_each(|other| (case.matrix[nodes + other], case.matrix[other * nodes + 1]) = (cost, cost));
        case
    };
    Planted::new(with_arcs_at(1e9), &solve(&with_arcs_at(f64::INFINITY)).routes)
}

/// One vehicle serves all. Its route is a tour with `kicks` kicks, or that tour without its last arc.
pub fn one_route(seed: u64, clients: usize, route_ends: RouteEnds, kicks: u64) -> Planted {
    let mut case = town(seed, clients, 2 * clients);
    (case.rules.vehicles, case.rules.route_ends) = (Some(1), route_ends);
    let mut options = Options::default();
    options.iterations = Some(kicks);
    let nodes = Problem::from_points(2, &case.points, &[]).unwrap();
    let mut order = Solver::new().tour(&nodes, &options, Hooks::default()).unwrap().order().to_vec();
    let depot = order.iter().position(|&node| node == 0).unwrap();
    order.rotate_left(depot);
    let mut routes = Routes::new();
    routes.push(0, (route_ends != RouteEnds::Open).then_some(0), order[1..].iter().map(|node| node - 1)).unwrap();
    Planted::new(case, &routes)
}

/// Service times make good routes all take the same time. There is no spare vehicle, and the shift has little `slack`.
pub fn tight_shift(seed: u64, clients: usize, slack: f64, solve: Solve<'_>) -> Planted {
    let mut case = town(seed, clients, 20);
    let routes = solve(&case).routes;
    let length = |clients: &[u32]| arcs(clients).map(|(from, to)| case.arc(from, to)).sum::<f64>();
    let shift = 1.5 * routes.iter().map(|route| length(route.clients)).fold(0.0, f64::max);
    let mut service_times = vec![0.0; clients];
    for route in routes.iter() {
        let each = (shift - length(route.clients)) / route.clients.len() as f64;
        route.clients.iter().for_each(|&client| service_times[client as usize] = each);
    }
    (case.service_times, case.rules.vehicles) = (service_times, Some(routes.len()));
    (case.rules.max_duration, case.rules.capacity) = (shift * (1.0 + slack), f64::INFINITY);
    Planted::new(case, &routes)
}

/// Layouts of many depots in which a k-d tree can't rule any out.
pub fn crowded_depots(clients: usize, depots: usize) -> [(&'static str, Case); 4] {
    let [mut ring, mut coincident, mut manhattan] = [(); 3].map(|()| Case::uniform(1, clients, depots, 2, 20));
    for depot in 0..depots {
        let angle = std::f64::consts::TAU * depot as f64 / depots as f64;
        ring.points[2 * depot..][..2].copy_from_slice(&[1e6 * angle.cos(), 1e6 * angle.sin()]);
        coincident.points[2 * depot..][..2].fill(0.3);
        manhattan.points[2 * depot] += 10.0;
    }
    manhattan.rules.metric = tourcut::Metric::Manhattan;
    let many = Case::uniform(1, clients, depots, 24, 20);
    [
        ("on a far ring", ring),
        ("coincident", coincident),
        ("under Manhattan distances", manhattan),
        ("in 24 dimensions", many),
    ]
}
