//! Rich problems of our own making.
//!
//! `cargo bench --bench rich -- SECTION…`, where a section is
//! - `large`: 100,000 clients with windows: the time to valid routes, and the process's peak memory where Linux reports it;
//! - `quote`: the time of a quote on a plan of 400 stops;
//! - `balance`: what evening out the routes costs;
//! - `addresses`: eight orders at each address, against the same orders merged.

use std::ops::ControlFlow;
use std::time::Instant;

use tourcut::{Array, Balance, BoundKind, Break, Hooks, Options, Problem, Progress, Routes, Solver, VehicleType};

const DAY: f64 = 600.0;

/// Uniform numbers from 0 to 1.
fn draws(mut state: u64) -> impl FnMut() -> f64 {
    move || {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (state >> 11) as f64 / (1u64 << 53) as f64
    }
}

/// Addresses in a square around one depot, most with a window of one to three hours. Each has `orders` orders that
/// share `weight` times a demand of 1 to 9, and five minutes.
fn day(addresses: usize, orders: usize, weight: f64) -> Problem<'static> {
    let (mut draw, mut points, mut windows, mut demands) = (draws(1), Vec::new(), Vec::new(), Vec::new());
    for _ in 0..addresses {
        let (point, demand) = ([(); 2].map(|()| 100.0 * draw() - 50.0), weight * (1.0 + 9.0 * draw()).floor());
        let (opens, length) = (60.0 + 300.0 * draw(), 60.0 + 120.0 * draw());
        let window = if draw() < 0.7 { [opens, opens + length] } else { [0.0, DAY] };
        for _ in 0..orders {
            points.extend(point);
            windows.extend(window);
            demands.push(demand / orders as f64);
        }
    }
    let mut problem = Problem::from_points(2, &points, &[0.0, 0.0]).unwrap();
    problem.set_demands(&demands).unwrap();
    problem.set_service_times(&vec![5.0 / orders as f64; demands.len()]).unwrap();
    problem.set_array(Array::TimeWindow, 0, &windows).unwrap();
    problem.set_array(Array::DepotWindow, 0, &[0.0, DAY]).unwrap();
    problem.rules.capacity = 200.0;
    problem
}

fn options(iterations: Option<u64>) -> Options {
    let mut options = Options::default();
    (options.iterations, options.bound) = (iterations, Some(BoundKind::None));
    options
}

fn large() {
    let (problem, mut options, mut first) = (day(100_000, 1, 1.0), Options::default(), None);
    options.time_limit = Some(10.0);
    let mut note_first = |progress: &Progress| {
        first = first.or(progress.cost.map(|cost| (progress.seconds, cost)));
        ControlFlow::Continue(())
    };
    let (mut hooks, mut solver) = (Hooks::default(), Solver::new());
    hooks.progress = Some(&mut note_first);
    let solution = solver.solve_with(&problem, &options, hooks).unwrap();
    let ((seconds, cost), gain) = (first.unwrap(), 100.0 * (1.0 - solution.cost / first.unwrap().1));
    println!(
        "100,000 clients: valid routes of {cost:.0} in {seconds:.2} s, and {gain:.1}% cheaper in {:.2} s",
        solution.seconds
    );
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    if let Some(line) = status.lines().find_map(|line| line.strip_prefix("VmHWM:")) {
        let kibibytes: f64 = line.trim().trim_end_matches("kB").trim().parse().unwrap();
        println!("peak memory of the process: {:.0} bytes a client", kibibytes * 1024.0 / 100_000.0);
    }
}

fn quote() {
    let (mut problem, mut solver) = (day(401, 1, 1.0), Solver::new());
    let (mut van, mut lunch) = (VehicleType::default(), Break::default());
    (lunch.duration, lunch.windows) = (30.0, vec![[240.0, 360.0]]);
    for (name, breaks) in [("windows", vec![]), ("windows and a break", vec![lunch])] {
        van.breaks = breaks;
        problem.set_vehicle_types(std::slice::from_ref(&van)).unwrap();
        let full = solver.solve(&problem, &options(Some(20_000))).unwrap().routes.clone();
        let mut seconds = Vec::new();
        for client in 0..200 {
            let mut plan = Routes::new();
            for route in full.iter() {
                let others = route.clients.iter().copied().filter(|&other| other != client);
                plan.push(route.start_depot, route.end_depot, others).unwrap();
            }
            let started = Instant::now();
            assert!(solver.quote(&problem, &plan, client, &Options::default()).unwrap().refusal.is_none());
            seconds.push(started.elapsed().as_secs_f64());
        }
        seconds.sort_by(f64::total_cmp);
        println!(
            "a quote on 400 stops with {name}: {:.0} µs, and {:.0} µs at most",
            1e6 * seconds[100],
            1e6 * seconds[199]
        );
    }
}

fn balance() {
    let (mut problem, mut solver, mut free) = (day(120, 1, 1.0), Solver::new(), None);
    problem.rules.vehicles = Some(6);
    for (balance, weight) in [
        (Balance::None, 1.0),
        (Balance::Stops, 0.2),
        (Balance::Stops, 1.0),
        (Balance::Duration, 0.2),
        (Balance::Duration, 1.0),
    ] {
        let mut options = options(Some(30_000));
        (options.balance, options.balance_weight) = (balance, weight);
        let solution = solver.solve(&problem, &options).unwrap();
        let range = |values: Vec<f64>| {
            let [least, most] = [f64::min, f64::max].map(|pick| values.iter().copied().reduce(pick).unwrap());
            format!("{least:.0} to {most:.0}")
        };
        let stops = range(solution.routes.iter().map(|route| route.clients.len() as f64).collect());
        let minutes = range(solution.prices().iter().map(|price| price.duration).collect());
        let (routes, extra) =
            (solution.routes.len(), 100.0 * (solution.cost / *free.get_or_insert(solution.cost) - 1.0));
        println!(
            "{} at {weight}: {routes} routes of {stops} stops and {minutes} minutes, {extra:+.1}%",
            balance.name()
        );
    }
}

fn addresses() {
    let [merged, apart] =
        [1, 8].map(|orders| Solver::new().solve(&day(100, orders, 4.0), &options(None)).unwrap().cost);
    println!("8 orders at each of 100 addresses: {:+.2}% against the same merged", 100.0 * (apart / merged - 1.0));
}

fn main() {
    let sections: [(&str, fn()); 4] =
        [("large", large), ("quote", quote), ("balance", balance), ("addresses", addresses)];
    let asked: Vec<String> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    sections
        .iter()
        .filter(|(name, _)| asked.is_empty() || asked.iter().any(|word| word == name))
        .for_each(|(_, run)| run());
}
