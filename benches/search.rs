//! How the search keeps to its limits, on uniform points in the plane with q = 50.
//!
//! `cargo bench --bench search -- SECTION…`, where a section is
//! - `stopping`: the longest overrun of a time limit and the longest delay of a cancel, over moments from 2 ms to 1 s;
//! - `million`: a million clients for 60 s, with the process's peak memory where Linux reports it.

#[path = "../tests/common/mod.rs"]
mod common;

use std::time::{Duration, Instant};

use common::Case;
use tourcut::{BoundKind, CancelToken, Hooks, Method, Options, Problem, Solver, TourKind};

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

fn million() {
    let (problem, mut options) = (uniform(1_000_000), search());
    let start = Solver::new().solve(&problem, &Options::default()).unwrap().cost;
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
            "million" => million(),
            _ => panic!("no section is called {section}"),
        }
    }
}
