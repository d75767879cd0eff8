//! The paper's methods on uniform points with a depot in the middle.
//!
//! `cargo bench --bench paper -- SECTION…`, where a section is
//! - `exact`: the time of an exact solve, by size and constraints;
//! - `christofides`: the time of the tour on 100,000 points of several shapes;
//! - `depots`: the time of CITP on 100,000 clients, by the number of depots;
//! - `gaps`: the proven gap by size, q and dimension, as the CSV that `gaps.py` draws.

#[path = "../tests/common/mod.rs"]
mod common;

use common::{Case, Random};
use tourcut::{BoundKind, Hooks, Method, Options, Problem, Solver, TourKind};

fn citp(bound: BoundKind) -> Options {
    let mut options = Options::default();
    (options.method, options.bound) = (Method::Citp, Some(bound));
    options
}

fn exact() {
    const SEEDS: u64 = 3;
    type Kind = (&'static str, fn(u64, usize) -> Case);
    let kinds: [Kind; 7] = [
        ("q = 3", |seed, n| Case::uniform(seed, n, 1, 2, 3)),
        ("q = n / 2", |seed, n| Case::uniform(seed, n, 1, 2, n / 2)),
        ("q = n", |seed, n| Case::uniform(seed, n, 1, 2, n)),
        ("q = 5, 3 depots", |seed, n| Case::uniform(seed, n, 3, 2, 5)),
        ("q = 5, 3 depots with fleets", |seed, n| Case {
            depot_vehicles: vec![1, 2, 2],
            ..Case::uniform(seed, n, 3, 2, 5)
        }),
        ("demands that fill 4 vehicles", |seed, n| {
            let (mut case, mut random) = (Case::uniform(seed, n, 1, 2, 1), Random(!seed));
            case.demands = (0..n).map(|_| random.between(20, 40) as f64).collect();
            case.rules.capacity = (case.demands.iter().sum::<f64>() / 4.0).ceil() + 40.0 / n as f64;
            case.rules.vehicles = Some(4);
            case
        }),
        ("q = 6, a duration matrix", |seed, n| {
            let (mut case, mut random) = (Case::uniform(seed, n, 1, 2, 6), Random(!seed));
            case.durations = (0..(n + 1) * (n + 1)).map(|_| random.unit()).collect();
            case.rules.max_duration = 2.0;
            case
        }),
    ];
    println!("mean milliseconds at 8, 12, 16 and 20 clients; * where not every solve ended in a proof");
    let mut solver = Solver::new();
    for (name, make) in kinds {
        print!("{name:<32}");
        for clients in [8, 12, 16, 20] {
            let (mut seconds, mut proven) = (0.0, true);
            for seed in 0..SEEDS {
                let (problem, start) = (make(seed, clients).problem(), std::time::Instant::now());
                let result = solver.solve(&problem, &citp(BoundKind::Fast));
                proven &= result.map_or_else(|error| error.kind() == tourcut::ErrorKind::Infeasible, |s| s.certified);
                seconds += start.elapsed().as_secs_f64();
            }
            print!("{:>10.2}{}", 1e3 * seconds / SEEDS as f64, if proven { ' ' } else { '*' });
        }
        println!();
    }
}

fn christofides() {
    type Shape = (&'static str, usize, fn(&mut Random) -> [f64; 3]);
    let shapes: [Shape; 6] = [
        ("uniform, 2-D", 2, |random| [(); 3].map(|()| random.unit())),
        ("uniform, 3-D", 3, |random| [(); 3].map(|()| random.unit())),
        ("coincident", 2, |_| [0.25; 3]),
        ("collinear", 2, |random| [random.unit(); 3]),
        ("a grid, with repeats", 2, |random| [(); 3].map(|()| random.between(0, 99) as f64)),
        ("100 tight clusters", 2, |random| {
            let mut cluster = Random(random.bits() % 100);
            [(); 3].map(|()| cluster.unit() + 1e-6 * random.unit())
        }),
    ];
    let mut options = citp(BoundKind::None);
    options.tour = TourKind::Christofides;
    for (name, dim, draw) in shapes {
        let mut random = Random(1);
        let coords: Vec<f64> = (0..100_000).flat_map(|_| draw(&mut random).into_iter().take(dim)).collect();
        let problem = Problem::from_points(dim, &coords, &[]).unwrap();
        println!("{name:<32}{:>10.3} s", Solver::new().tour(&problem, &options, Hooks::default()).unwrap().seconds);
    }
}

fn depots() {
    for depots in [1, 100, 10_000] {
        let problem = Case::uniform(1, 100_000, depots, 2, 10).problem();
        println!(
            "{depots:>6} depots{:>10.3} s",
            Solver::new().solve(&problem, &citp(BoundKind::None)).unwrap().seconds
        );
    }
}

fn gaps() {
    println!("dim,clients,q,gap");
    let mut solver = Solver::new();
    for dim in [2, 3, 5] {
        for clients in [100, 1000, 10_000, 100_000, 1_000_000] {
            let mut problem = Case::uniform(1, clients, 1, dim, 1).problem();
            for q in [3, 10, 30, 100] {
                problem.rules.capacity = f64::from(q);
                let gap = solver.solve(&problem, &citp(BoundKind::Fast)).unwrap().gap().unwrap();
                println!("{dim},{clients},{q},{gap}");
            }
        }
    }
}

fn main() {
    let mut sections: Vec<String> = std::env::args().skip(1).filter(|argument| argument != "--bench").collect();
    if sections.is_empty() {
        sections = ["exact", "christofides", "depots"].map(String::from).to_vec();
    }
    for section in sections {
        match section.as_str() {
            "exact" => exact(),
            "christofides" => christofides(),
            "depots" => depots(),
            "gaps" => gaps(),
            unknown => panic!("{unknown} is no section"),
        }
    }
}
