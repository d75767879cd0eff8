//! Quick seeded versions of the fuzzers.

use crate::common::Random;
use crate::exercise;
use crate::support::ROOT;

const PIECES: &[&str] = &[
    "\n",
    "\r",
    " ",
    "\t",
    ",",
    ";",
    "\"",
    "'",
    ":",
    "-",
    ".",
    "0",
    "1",
    "9",
    "e99",
    "inf",
    "NaN",
    "2000000000",
    "é",
    "<",
    "=",
];

/// Tries mutations of a target's seeds. Every seed and some of the mutations must be accepted.
fn mutate(target: &str, accepts: fn(&[u8]) -> bool) {
    for seed in std::fs::read_dir(format!("{ROOT}/cli/tests/cli/seeds/{target}")).unwrap() {
        let (path, mut random) = (seed.unwrap().path(), Random(1));
        let mut below = |end: usize| random.between(0, end - 1);
        let seed = std::fs::read(&path).unwrap();
        assert!(accepts(&seed), "{path:?}");
        let mut accepted = 0;
        for _ in 0..1000 {
            let mut bytes = seed.clone();
            for _ in 0..=below(3) {
                let [(at, end), (from, to)] = [4, 30].map(|most| {
                    let start = below(bytes.len() + 1);
                    (start, bytes.len().min(start + below(most)))
                });
                let piece = match below(4) {
                    0 => vec![below(256) as u8],
                    1 => bytes[from..to].to_vec(),
                    _ => PIECES[below(PIECES.len())].into(),
                };
                bytes.splice(at..end, piece);
            }
            let outcome = std::panic::catch_unwind(|| accepts(&bytes));
            accepted += usize::from(outcome.unwrap_or_else(|_| panic!("on b\"{}\"", bytes.escape_ascii())));
        }
        assert!(accepted > 0, "{path:?}");
    }
}

#[test]
fn mutated_vrplib_files_are_refused_or_solved() {
    mutate("vrplib", exercise::problem);
}

#[test]
fn mutated_cordeau_files_are_refused_or_solved() {
    mutate("cordeau", exercise::problem);
}

#[test]
fn mutated_csv_files_are_refused_or_solved() {
    mutate("csv", exercise::problem);
}

#[test]
fn mutated_solutions_are_refused_or_checked() {
    mutate("solutions", exercise::solution);
}

#[test]
fn mutated_solomon_files_are_refused_or_solved() {
    mutate("solomon", exercise::problem);
}

#[test]
fn mutated_vroom_files_are_refused_or_solved() {
    mutate("vroom", exercise::problem);
}
