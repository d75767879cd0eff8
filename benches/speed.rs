//! The speed and memory of large solves, in units of the time that `sort_unstable` takes on as many random `u64`.
//!
//! `cargo bench --bench speed -- [--clients N] [--runs N] [SECTION…]`, where a section is `plane`, `scale`, `shapes` or
//! `small`. With none named, all run. Each figure is the best of its runs, on a solver that has solved once before.

#[path = "../tests/common/mod.rs"]
mod common;

use std::alloc::{GlobalAlloc, Layout, System};
use std::hint::black_box;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Instant;

use common::Random;
use tourcut::{BoundKind, Hooks, Method, Metric, Options, Problem, Solver, TourKind};

struct Counting;

static LIVE: AtomicUsize = AtomicUsize::new(0);
static PEAK: AtomicUsize = AtomicUsize::new(0);

#[allow(unsafe_code, reason = "an allocator is the only way to count bytes")]
// SAFETY: each call goes to the system's allocator unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        PEAK.fetch_max(LIVE.fetch_add(layout.size(), Relaxed) + layout.size(), Relaxed);
        // SAFETY: the caller's promise is the same.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        LIVE.fetch_sub(layout.size(), Relaxed);
        // SAFETY: the caller's promise is the same.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

/// `clients` points from `draw`, a depot in the middle of the unit cube, and q = 50.
fn problem<const D: usize>(clients: usize, draw: impl Fn(&mut Random) -> [f64; D]) -> Problem<'static> {
    let mut random = Random(1);
    let coords: Vec<f64> = (0..clients).flat_map(|_| draw(&mut random)).collect();
    let mut problem = Problem::from_points(D, &coords, &[0.5; D]).unwrap();
    problem.rules.capacity = 50.0;
    problem
}

fn uniform<const D: usize>(clients: usize) -> Problem<'static> {
    problem(clients, |random| [(); D].map(|()| random.unit()))
}

fn options(method: Method, tour: TourKind, bound: BoundKind) -> Options {
    let mut options = Options::default();
    (options.method, options.tour, options.bound) = (method, tour, Some(bound));
    options
}

struct Bench {
    clients: usize,
    runs: usize,
}

impl Bench {
    fn best(&self, run: impl FnMut() -> f64) -> f64 {
        std::iter::repeat_with(run).take(self.runs + 1).skip(1).fold(f64::INFINITY, f64::min)
    }

    fn unit(&self) -> f64 {
        let mut random = Random(2);
        let sort = |_| {
            let mut numbers: Vec<u64> = (0..self.clients).map(|_| random.bits()).collect();
            let start = Instant::now();
            black_box(&mut numbers).sort_unstable();
            start.elapsed().as_secs_f64()
        };
        (0..9).map(sort).fold(f64::INFINITY, f64::min)
    }

    fn solve(&self, problem: &Problem<'_>, options: &Options, tour: Option<&[u32]>) -> f64 {
        let mut solver = Solver::new();
        self.best(|| {
            let mut hooks = Hooks::default();
            hooks.tour = tour;
            solver.solve_with(problem, options, hooks).unwrap().seconds
        })
    }

    /// The seconds of a Hilbert tour with ITP, and of the default tour with the split.
    fn both_tours(&self, problem: &Problem<'_>) -> [f64; 2] {
        [(Method::Itp, TourKind::Hilbert), (Method::Citp, TourKind::Greedy)]
            .map(|(method, tour)| self.solve(problem, &options(method, tour, BoundKind::None), None))
    }

    /// The seconds that the fast bound adds to a Hilbert tour, with which it shares no work.
    fn fast_bound(&self, problem: &Problem<'_>) -> f64 {
        let seconds = |bound| self.solve(problem, &options(Method::Itp, TourKind::Hilbert, bound), None);
        seconds(BoundKind::Fast) - seconds(BoundKind::None)
    }

    fn plane(&self) {
        let (unit, problem) = (self.unit(), uniform::<2>(self.clients));
        let row = |name: &str, seconds: f64| println!("{name:<44}{:>9.2} units{seconds:>9.3} s", seconds / unit);
        row("sort_unstable", unit);
        let hilbert = options(Method::Itp, TourKind::Hilbert, BoundKind::None);
        let given = Solver::new().solve(&problem, &hilbert).unwrap().routes.order().to_vec();
        let itp = options(Method::Itp, TourKind::default(), BoundKind::None);
        row("ITP on a given tour", self.solve(&problem, &itp, Some(&given)));
        let [fastest, default] = self.both_tours(&problem);
        row("Hilbert tour and ITP", fastest);
        row("default tour and split", default);
        row("fast bound", self.fast_bound(&problem));

        let before = LIVE.load(Relaxed);
        PEAK.store(before, Relaxed);
        let citp = options(Method::Citp, TourKind::Greedy, BoundKind::Fast);
        row("CITP, with its bound, new solver", Solver::new().solve(&problem, &citp).unwrap().seconds);
        let bytes = (PEAK.load(Relaxed) - before) / self.clients + size_of::<[f64; 2]>();
        println!("{:<44}{bytes:>9} bytes a client", "its peak memory, coordinates included");

        // The shortest tour of n uniform points in the unit square is close to 0.7124 (√n + 0.47).
        let shortest = 0.7124 * ((self.clients as f64).sqrt() + 0.47);
        let default = options(Method::Citp, TourKind::Greedy, BoundKind::None);
        let length = Solver::new().tour(&problem, &default, Hooks::default()).unwrap().length;
        println!("{:<44}{:>9.2} %", "default tour above the expected shortest", 100.0 * (length / shortest - 1.0));
    }

    fn scale(&self) {
        let [few, many] = [1, 10].map(|factor| self.both_tours(&uniform::<2>(factor * self.clients)));
        println!("time for each client at ten times the size");
        for (i, name) in ["Hilbert tour and ITP", "default tour and split"].into_iter().enumerate() {
            println!("  {name:<42}{:>9.2} ×{:>13.3} s", many[i] / 10.0 / few[i], many[i]);
        }
    }

    fn shapes(&self) {
        let (unit, clients) = (self.unit(), self.clients);
        println!("{:<24}{:>16}{:>16}{:>16}", "units", "Hilbert + ITP", "default + split", "fast bound");
        let row = |name: &str, problem: Problem<'_>| {
            let ([fastest, default], bound) = (self.both_tours(&problem), self.fast_bound(&problem));
            println!("{name:<24}{:>16.1}{:>16.1}{:>16.1}", fastest / unit, default / unit, bound / unit);
        };
        row("uniform, 2-D", uniform::<2>(clients));
        row("coincident", problem(clients, |_| [0.25, 0.75]));
        row("collinear", problem(clients, |random| [random.unit(); 2]));
        let clustered = |random: &mut Random| {
            let mut cluster = Random(random.bits() % 1000);
            [(); 2].map(|()| cluster.unit() + 1e-9 * random.unit())
        };
        row("1,000 tight clusters", problem(clients, clustered));
        let mut globe = problem(clients, |random| [40.0 + 15.0 * random.unit(), 20.0 * random.unit()]);
        globe.rules.metric = Metric::GreatCircle;
        row("great circle", globe);
        row("uniform, 3-D", uniform::<3>(clients));
        row("uniform, 8-D", uniform::<8>(clients));
    }

    fn small(&self) {
        let repeated = Self { clients: self.clients, runs: 20 * self.runs };
        for clients in [100, 1000, 10_000] {
            let [fastest, default] = repeated.both_tours(&uniform::<2>(clients)).map(|seconds| seconds * 1e6);
            println!(
                "{clients:>6} clients: Hilbert tour and ITP {fastest:.0} µs, default tour and split {default:.0} µs"
            );
        }
    }
}

fn main() {
    let mut bench = Bench { clients: 1_000_000, runs: 2 };
    let mut sections = Vec::new();
    let mut arguments = std::env::args().skip(1);
    while let Some(argument) = arguments.next() {
        let mut count = || arguments.next().and_then(|text| text.parse().ok()).filter(|&count| count > 0);
        match argument.as_str() {
            "--clients" => bench.clients = count().expect("a count after --clients"),
            "--runs" => bench.runs = count().expect("a count after --runs"),
            "--bench" => {}
            "plane" => sections.push(Bench::plane as fn(&Bench)),
            "scale" => sections.push(Bench::scale),
            "shapes" => sections.push(Bench::shapes),
            "small" => sections.push(Bench::small),
            unknown => panic!("{unknown} is no option or section"),
        }
    }
    if sections.is_empty() {
        sections = vec![Bench::plane, Bench::small, Bench::shapes, Bench::scale];
    }
    println!("{} clients, q = 50, one thread", bench.clients);
    sections.iter().for_each(|section| section(&bench));
}
