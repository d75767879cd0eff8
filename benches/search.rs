//! How the search keeps to its limits, and how it does on shapes that published benchmarks lack.
//!
//! `cargo bench --bench search -- SECTION…`, where a section is
//! - `stopping`: the longest overrun of a time limit and the longest delay of a cancel, over moments from 2 ms to 1 s;
//! - `depots`: the same with 10,000 depots, in layouts that defeat a k-d tree;
//! - `shapes`: the cost at the default effort against planted routes, over three seeds;
//! - `costs`: steps a second with 1,000 clients on the globe and in a matrix, against the plane's;
//! - `million`: a million clients for 60 s, with the process's peak memory where Linux reports it.

#[path = "../tests/common/mod.rs"]
mod common;
#[path = "../tests/search/planted.rs"]
mod planted;

use std::time::{Duration, Instant};

use common::Case;
use planted::Planted;
use tourcut::{BoundKind, CancelToken, Hooks, Method, Metric, Options, Problem, RouteEnds, Solver, TourKind};

const MOMENTS: [f64; 8] = [0.002, 0.01, 0.03, 0.06, 0.12, 0.25, 0.5, 1.0];

fn uniform(clients: usize) -> Problem<'static> {
    Case::uniform(1, clients, 1, 2, 50).problem()
}

fn search() -> Options {
    let mut options = Options::default();
    options.method = Method::Search;
    options
}

fn overrun(problem: &Problem<'_>, options: &Options, seconds: f64) -> f64 {
    let mut options = *options;
    options.time_limit = Some(seconds);
    let started = Instant::now();
    Solver::new().solve(problem, &options).unwrap();
    started.elapsed().as_secs_f64() - seconds
}

fn cancel_delay(problem: &Problem<'_>, options: &Options, seconds: f64) -> f64 {
    let (mut options, token) = (*options, CancelToken::default());
    options.time_limit = Some(60.0);
    std::thread::scope(|scope| {
        let cancelled = scope.spawn(|| {
            std::thread::sleep(Duration::from_secs_f64(seconds));
            token.cancel();
            Instant::now()
        });
        let mut hooks = Hooks::default();
        hooks.cancel = Some(&token);
        Solver::new().solve_with(problem, &options, hooks).unwrap();
        Instant::now().saturating_duration_since(cancelled.join().unwrap()).as_secs_f64()
    })
}

fn stopping() {
    let [plain, mut threads, mut strong, mut christofides] = [(); 4].map(|()| search());
    (threads.threads, strong.bound, christofides.tour) = (2, Some(BoundKind::Strong), TourKind::Christofides);
    let kinds =
        [("defaults", plain), ("two threads", threads), ("strong bound", strong), ("Christofides", christofides)];
    println!("| clients | options | longest overrun | longest delay of a cancel |\n|---|---|---|---|");
    for clients in [1000, 100_000] {
        let problem = uniform(clients);
        for (name, options) in &kinds {
            let [late, delay] = [overrun, cancel_delay]
                .map(|measure| 1e3 * MOMENTS.iter().map(|&at| measure(&problem, options, at)).fold(0.0, f64::max));
            println!("| {clients} | {name} | {late:.1} ms | {delay:.1} ms |");
        }
    }
}

fn depots() {
    println!("| 10,000 depots and 50,000 clients | longest overrun | longest delay of a cancel |\n|---|---|---|");
    for (name, case) in planted::crowded_depots(50_000, 10_000) {
        let problem = case.problem();
        let [late, delay] = [overrun, cancel_delay]
            .map(|measure| 1e3 * MOMENTS.iter().map(|&at| measure(&problem, &search(), at)).fold(0.0, f64::max));
        println!("| {name} | {late:.1} ms | {delay:.1} ms |");
    }
}

fn shapes() {
    let try_solve = |case: &Case| Solver::new().solve(&case.problem(), &search()).cloned();
    let (solve, none) = (&|case: &Case| try_solve(case).unwrap(), f64::INFINITY);
    let shapes: [(&str, &dyn Fn(u64) -> Planted); 12] = [
        ("100 addresses, 8 orders each", &|seed| planted::shared_addresses(seed, [100, 8], 0.0, solve)),
        ("100 addresses, 30 orders each", &|seed| planted::shared_addresses(seed, [100, 30], 0.0, solve)),
        ("100 blocks, 8 doors each", &|seed| planted::shared_addresses(seed, [100, 8], 40.0, solve)),
        ("300 clients, 5 arcs each, else 9999999", &|seed| planted::sparse(seed, [300, 4], 9_999_999.0, true, solve)),
        ("300 clients, 20 arcs each, else 2147483647", &|seed| {
            planted::sparse(seed, [300, 17], 2_147_483_647.0, true, solve)
        }),
        ("300 clients, one of them 1e9 away", &|seed| planted::island(seed, 300, solve)),
        ("100 clients, 10 arcs at each node", &|seed| planted::sparse(seed, [100, 8], none, false, solve)),
        ("300 clients, 10 arcs at each node", &|seed| planted::sparse(seed, [300, 8], none, false, solve)),
        ("1,000 clients, 30 arcs at each node", &|seed| planted::sparse(seed, [1000, 26], none, false, solve)),
        ("one route of 2,000", &|seed| planted::one_route(seed, 2000, RouteEnds::Own, 4000)),
        ("one open route of 2,000", &|seed| planted::one_route(seed, 2000, RouteEnds::Open, 4000)),
        ("200 clients, shifts with 2% of slack", &|seed| planted::tight_shift(seed, 200, 0.02, solve)),
    ];
    println!("| shape | above the planted routes, for each seed |\n|---|---|");
    for (name, plant) in shapes {
        let excess = |Planted { case, cost }| match try_solve(&case) {
            Ok(found) => format!("{:+.2}%", 100.0 * (case.verified_cost(&found.routes) / cost - 1.0)),
            Err(error) => format!("{:?}", error.kind()),
        };
        println!("| {name} | {} |", [1, 2, 3].map(plant).map(excess).join(", "));
    }
}

fn costs() {
    const TURNS: usize = 8;
    let plane = Case::uniform(1, 1000, 1, 2, 20);
    let [mut globe, mut matrix] = [plane.clone(), plane.clone()];
    globe.points.chunks_mut(2).for_each(|at| (at[0], at[1]) = (52.0 + at[0], 4.0 + 1.64 * at[1]));
    globe.rules.metric = Metric::GreatCircle;
    matrix.matrix = (0..1001 * 1001).map(|entry| plane.arc(entry / 1001, entry % 1001)).collect();
    let (mut asymmetric, mut random) = (matrix.clone(), common::Random(1));
    asymmetric.matrix.iter_mut().for_each(|cost| *cost *= 1.0 + 0.1 * random.unit());
    let mut options = search();
    (options.iterations, options.bound) = (Some(1_000_000), Some(BoundKind::None));
    let cases = [("plane", plane), ("lat/lon", globe), ("symmetric matrix", matrix), ("asymmetric matrix", asymmetric)];
    // In turns, as the machine's speed drifts.
    let mut seconds = [0.0; 4];
    for turn in 0..4 * TURNS {
        options.seed = turn as u64 / 4;
        seconds[turn % 4] += Solver::new().solve(&cases[turn % 4].1.problem(), &options).unwrap().seconds;
    }
    let speeds = [0, 1, 2, 3].map(|case| (cases[case].0, 1e6 * TURNS as f64 / seconds[case]));
    println!("| costs | steps a second | against the plane |\n|---|---|---|");
    speeds.iter().for_each(|(name, speed)| println!("| {name} | {speed:.0} | {:.2} |", speed / speeds[0].1));
}

fn million() {
    let (problem, mut options) = (uniform(1_000_000), search());
    let mut citp = options;
    citp.method = Method::Citp;
    let start = Solver::new().solve(&problem, &citp).unwrap().cost;
    options.time_limit = Some(60.0);
    let mut solver = Solver::new();
    let found = solver.solve(&problem, &options).unwrap();
    let (saved, gap) = (100.0 * (1.0 - found.cost / start), 100.0 * found.gap().unwrap());
    println!("{:.2} s, {} steps, {saved:.3}% below CITP, proven within {gap:.2}%", found.seconds, found.iterations);
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    status.lines().filter(|line| line.starts_with("VmHWM")).for_each(|peak| println!("{peak}"));
}

fn main() {
    for section in std::env::args().skip(1).filter(|argument| argument != "--bench") {
        match section.as_str() {
            "stopping" => stopping(),
            "depots" => depots(),
            "shapes" => shapes(),
            "costs" => costs(),
            "million" => million(),
            _ => panic!("no section is called {section}"),
        }
    }
}
