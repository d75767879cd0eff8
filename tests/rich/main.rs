//! Rich problems against a brute force that shares no code with the product.
//!
//! `TOURCUT_SEEDS=20` tries more days than the usual one of each kind. `TOURCUT_FEATURES=breaks,reloads` tries only
//! that pair, and prints each day that fails. `TOURCUT_WITH=traffic,rests` tries only the days that have one of those.

mod audit;
mod day;
mod features;
mod incidents;
mod live;
mod optimum;
mod pairs;
mod pass;
mod proofs;
mod repeating;
mod rules;
mod schedules;
mod small;

use std::panic::{AssertUnwindSafe, catch_unwind};

use tourcut::{BoundKind, Hooks, Method, Options, Routes, Solution, Solver};

use day::Day;

type Verdict<T = ()> = Result<T, String>;

/// Ends a verdict with this message unless the condition holds.
macro_rules! ensure {
    ($holds:expr, $($message:tt)+) => {
        match $holds {
            true => {}
            false => return Err(format!($($message)+)),
        }
    };
}
pub(crate) use ensure;

/// The search by itself: no bound or exact part can answer for it.
fn search(iterations: u64) -> Options {
    let mut options = Options::default();
    (options.method, options.bound, options.iterations) = (Method::Search, Some(BoundKind::None), Some(iterations));
    options
}

fn solve(day: &Day, options: &Options, start: Option<&Routes<'_>>) -> tourcut::Result<Solution> {
    let mut hooks = Hooks::default();
    hooks.start = start;
    Solver::new().solve_with(&day.problem(), options, hooks).cloned()
}

/// Begins the verdict on a valid answer that is not the best.
const MISSED: &str = "missed";

/// Judges a short search, and longer ones for as long as it only misses the optimum. Most days need few steps.
fn with_rising_effort<T>(judge: impl Fn(Options) -> Verdict<T>) -> Verdict<T> {
    let mut verdicts = [40, 400].into_iter().map(|iterations| judge(search(iterations)));
    let is_final = |verdict: &Verdict<T>| !verdict.as_ref().is_err_and(|fault| fault.starts_with(MISSED));
    verdicts.find(is_final).unwrap_or_else(|| judge(search(4000)))
}

fn seeds() -> u64 {
    std::env::var("TOURCUT_SEEDS").map_or(1, |count| count.parse().expect("TOURCUT_SEEDS is a count"))
}

/// Judges every case, and then fails with all the faults. A verdict of `false` means that the case tested nothing,
/// which at most the share `idle` of them may.
fn judge_all<'c>(cases: &'c [pairs::Case], idle: f64, judge: impl Fn(&'c pairs::Case) -> Verdict<bool>) {
    let (mut faults, mut tested) = (0, 0);
    let is_chosen = std::env::var_os("TOURCUT_FEATURES").is_some();
    for case in cases {
        match catch_unwind(AssertUnwindSafe(|| judge(case))).unwrap_or(Err("a panic".into())) {
            Ok(has_tested) => tested += usize::from(has_tested),
            Err(fault) => {
                faults += 1;
                println!("{}: {fault}", case.name);
                if is_chosen {
                    println!("{:?}", case.day);
                }
            }
        }
    }
    assert_eq!(faults, 0, "of {} cases", cases.len());
    println!("{tested} of {} cases tested something", cases.len());
    assert!(
        is_chosen || std::env::var_os("TOURCUT_WITH").is_some() || tested as f64 >= (1.0 - idle) * cases.len() as f64
    );
}
