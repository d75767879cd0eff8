//! Reads bytes as a sequence of C calls, good and bad, and asserts what must hold of any such sequence.
//! The fuzzer runs this too.

use tourcut::ffi::*;
use tourcut::table::{ENTRIES, Kind};

use super::handle::{Handle, Routes, len};

const ODD: [f64; 10] = [f64::NAN, f64::INFINITY, -1.0, 1e100, 1e101, 1e-300, 1e9, 1e15, 0.1, -0.0];

struct Bytes<'a>(std::slice::Iter<'a, u8>);

impl Bytes<'_> {
    fn below(&mut self, bound: usize) -> usize {
        usize::from(self.0.next().copied().unwrap_or(0)) % bound
    }

    fn rarely(&mut self) -> bool {
        self.below(16) == 15
    }

    /// Small numbers that often tie, at one scale, and sometimes an odd one among them.
    fn numbers(&mut self, count: usize, span: usize) -> Vec<f64> {
        let scale = if self.rarely() { ODD[3 + self.below(6)] / 256.0 } else { [1.0, 1.0, 0.3][self.below(3)] };
        let mut numbers: Vec<f64> = (0..count).map(|_| self.below(span) as f64 * scale).collect();
        if count > 0 && self.rarely() {
            numbers[self.below(count)] = ODD[self.below(ODD.len())];
        }
        numbers
    }

    /// Mostly a permutation.
    fn order(&mut self, count: usize, base: i32) -> Vec<i32> {
        let mut order: Vec<i32> = (base..).take(count).collect();
        (1..count).for_each(|i| order.swap(i, self.below(i + 1)));
        if count > 0 && self.rarely() {
            order[self.below(count)] = [-1, 0, 1, 99, i32::MIN, i32::MAX][self.below(6)];
        }
        order
    }

    fn routes(&mut self, n: usize, m: usize, base: i32) -> Routes {
        let mut order = self.order(n, base);
        order.truncate(n.saturating_sub(self.below(3)));
        let mut starts = vec![base];
        while let Some(&last) = starts.last().filter(|&&last| last - base < len(&order) && starts.len() < 64) {
            starts.push((last + (self.below(6) as i32 + 1) % 6).min(len(&order) + base));
        }
        if self.rarely() {
            let place = self.below(starts.len());
            starts[place] = self.below(12) as i32 - 2;
        }
        let mut ends = || {
            let depot = base + self.below(m.max(1)) as i32;
            [depot, if self.rarely() { self.below(6) as i32 - 2 } else { depot }]
        };
        let depots = starts[1..].iter().flat_map(|_| ends()).collect();
        Routes { order, starts, depots }
    }
}

type Setter = Box<dyn Fn(&Handle) -> i32>;

/// Any call that changes a solver. No option is set that would make a solve long or unrepeatable.
fn setter(bytes: &mut Bytes<'_>, (n, m): &mut (usize, usize), base: i32) -> Setter {
    let clients = *n + usize::from(bytes.rarely());
    match bytes.below(20) {
        0 => {
            *n = if bytes.rarely() { 24 + bytes.below(40) } else { bytes.below(11) };
            *m = [1, 1, 1, 2, 3, 2, 1, 0][bytes.below(8)];
            let dim = [2, 2, 3, 1, 2, 5, 2, 0][bytes.below(8)];
            let span = [3, 60, 256][bytes.below(3)];
            let (clients, depots) = (bytes.numbers(*n * dim, span), bytes.numbers(*m * dim, span));
            Box::new(move |solver| solver.clear().min(solver.points(dim as i32, &clients, &depots)))
        }
        1 => {
            let key = [TOURCUT_MATRIX_COSTS, TOURCUT_MATRIX_COSTS, TOURCUT_MATRIX_DURATIONS][bytes.below(3)];
            let (size, depots) = (clients + *m, *m as i32);
            let mut values = bytes.numbers(size * size, 64);
            let (forbidden_from, mirrored) = ([64.0, 56.0, 30.0][bytes.below(3)], bytes.below(2) == 0);
            for i in 0..values.len() {
                let value = values[if mirrored { i.min(i % size * size + i / size) } else { i }];
                values[i] = if (forbidden_from..64.0).contains(&value) { f64::INFINITY } else { value };
            }
            Box::new(move |solver| solver.matrix(key, depots, &values))
        }
        2 | 3 => {
            let (key, values) = (TOURCUT_ARRAY_DEMANDS + bytes.below(2) as i32, bytes.numbers(clients, 6));
            Box::new(move |solver| solver.doubles(key, &values))
        }
        4 => {
            let counts: Vec<i32> = (0..*m).map(|_| bytes.below(5) as i32 - i32::from(bytes.rarely())).collect();
            Box::new(move |solver| solver.ints(TOURCUT_ARRAY_DEPOT_VEHICLES, &counts))
        }
        5 => {
            let tour = bytes.order(clients, base);
            Box::new(move |solver| solver.ints(TOURCUT_ARRAY_TOUR, &tour))
        }
        6 => {
            let routes = if bytes.below(3) == 0 { Routes::untouched(0) } else { bytes.routes(clients, *m, base) };
            Box::new(move |solver| solver.int(TOURCUT_OPTION_METHOD, TOURCUT_METHOD_SEARCH) | solver.start(&routes))
        }
        7 => {
            let others = [TOURCUT_OPTION_INDEX_BASE, 301, 302, 303, 304, 401, 402, 1001, 0, -1];
            let keys: Vec<i32> = ENTRIES.iter().map(|entry| entry.key).chain(others).collect();
            let key = keys[bytes.below(keys.len())];
            Box::new(move |solver| if key == TOURCUT_OPTION_ITERATIONS { TOURCUT_OK } else { solver.unset(key) })
        }
        8 => {
            let base = bytes.below(3) as i32;
            Box::new(move |solver| solver.int(TOURCUT_OPTION_INDEX_BASE, base))
        }
        9 | 10 => {
            let method = bytes.below(3) as i32;
            Box::new(move |solver| solver.int(TOURCUT_OPTION_METHOD, method))
        }
        _ => option(bytes),
    }
}

fn option(bytes: &mut Bytes<'_>) -> Setter {
    let entry = &ENTRIES[bytes.below(ENTRIES.len())];
    let (key, small) = (entry.key, bytes.below(256) as i64);
    let int = match (key, entry.kind) {
        (TOURCUT_OPTION_TIME_LIMIT, _) => [-1, -1, -1, 0][small as usize % 4],
        (TOURCUT_OPTION_TOUR_EPSILON, _) => small % 2 * 2 - 1,
        (TOURCUT_OPTION_ITERATIONS, _) => small - 1,
        (TOURCUT_OPTION_THREADS, _) => small % 3,
        (TOURCUT_OPTION_MEMORY_LIMIT, _) => small * small * small,
        _ if bytes.rarely() => [-1, i64::MIN, i64::MAX, 1 << 32][small as usize % 4],
        (_, Kind::Choice(names)) => small % names.len() as i64,
        (_, Kind::Int(..)) => small % 9,
        _ => {
            let span = if key == TOURCUT_OPTION_MAX_DURATION { 256 } else { 16 };
            let real = bytes.numbers(1, span)[0] / if key == TOURCUT_OPTION_EPSILON { 32.0 } else { 1.0 };
            return Box::new(move |solver| solver.double(key, real));
        }
    };
    Box::new(move |solver| solver.int(key, int))
}

/// Returns how many solves succeeded.
pub fn run(data: &[u8]) -> usize {
    let bytes = &mut Bytes(data.iter());
    let solver = Handle::new();
    let mut sizes = (1 + bytes.below(9), 1 + bytes.below(2));
    let (clients, depots) = (bytes.numbers(2 * sizes.0, 60), bytes.numbers(2 * sizes.1, 60));
    let capacity = 2 + bytes.below(8) as i32;
    let mut history: Vec<Setter> = vec![Box::new(move |solver| {
        solver.int(TOURCUT_OPTION_ITERATIONS, 100)
            | solver.int(TOURCUT_OPTION_CAPACITY, capacity)
            | solver.points(2, &clients, &depots)
    })];
    history[0](&solver);

    let mut solved = 0;
    for _ in 0..64 {
        let base = solver.get_int(TOURCUT_OPTION_INDEX_BASE).unwrap() as i32;
        let status = match bytes.below(16) {
            _ if bytes.0.len() == 0 => break,
            0..3 => solve(&solver, &history).inspect(|_| solved += 1).unwrap_or_else(|status| status),
            3 => tour(&solver, base),
            4 => check(&solver, &bytes.routes(sizes.0, sizes.1, base), base),
            _ => {
                history.push(setter(bytes, &mut sizes, base));
                history[history.len() - 1](&solver)
            }
        };
        assert_ne!(status, TOURCUT_INTERNAL_ERROR, "{}", solver.error());
        assert!(status >= 0 || !solver.error().is_empty());
    }
    solved
}

fn replay(history: &[Setter]) -> Handle {
    let fresh = Handle::new();
    history.iter().for_each(|setter| _ = setter(&fresh));
    fresh
}

fn solve(solver: &Handle, history: &[Setter]) -> Result<i32, i32> {
    let status = solver.solve();
    let (fresh, repeatable) = (replay(history), solver.get_double(TOURCUT_OPTION_TIME_LIMIT).is_err());
    if repeatable {
        assert_eq!(fresh.solve(), status, "a reused solver differs from a new one: {}", solver.error());
    }
    if status < 0 {
        assert_eq!(solver.get_double(TOURCUT_RESULT_COST), Err(TOURCUT_NO_RESULT));
        if status == TOURCUT_INFEASIBLE {
            assert_eq!(second_opinion(history), None, "routes exist, yet: {}", solver.error());
        }
        return Err(status);
    }
    let (routes, cost) = (solver.routes(), solver.cost());
    assert!(!repeatable || fresh.routes() == routes, "a reused solver differs from a new one");
    assert_eq!(solver.route_values(TOURCUT_RESULT_ROUTE_COSTS).iter().fold(0.0, |sum, cost| sum + cost), cost);
    if let Ok(bound) = solver.get_double(TOURCUT_RESULT_LOWER_BOUND) {
        assert!((0.0..=cost).contains(&bound), "the bound {bound} of the cost {cost}");
        let other = second_opinion(history).unwrap_or(cost);
        assert!(bound <= other * (1.0 + 1e-12), "the bound {bound} is above routes that cost {other}");
    }
    fresh.unset(TOURCUT_OPTION_MEMORY_LIMIT);
    assert_eq!(fresh.check(&routes), Ok(0), "{:?}", fresh.violation(1).or(fresh.violation(0)));
    assert_eq!(fresh.cost(), cost);
    Ok(status)
}

/// The cost that the search finds for the same problem, with none of the caller's ways to solve it.
fn second_opinion(history: &[Setter]) -> Option<f64> {
    let solver = replay(history);
    let how_to_solve = ENTRIES.iter().map(|entry| entry.key).filter(|&key| key < TOURCUT_OPTION_CAPACITY);
    how_to_solve.chain([TOURCUT_ARRAY_TOUR]).for_each(|key| solver.ok(solver.unset(key)));
    solver.ok(solver.start(&Routes::untouched(0)));
    solver.ok(solver.int(TOURCUT_OPTION_METHOD, TOURCUT_METHOD_SEARCH));
    solver.ok(solver.int(TOURCUT_OPTION_BOUND, TOURCUT_BOUND_NONE));
    solver.ok(solver.int(TOURCUT_OPTION_ITERATIONS, 200));
    let status = solver.solve();
    assert_ne!(status, TOURCUT_INTERNAL_ERROR, "{}", solver.error());
    (status >= 0).then(|| solver.cost())
}

fn tour(solver: &Handle, base: i32) -> i32 {
    let status = solver.solve_tour();
    if status >= 0 {
        let mut order = solver.order();
        order.sort_unstable();
        assert!(order.iter().copied().eq(base..base + len(&order)), "a tour is no permutation");
        let (length, bound) = (solver.cost(), solver.get_double(TOURCUT_RESULT_LOWER_BOUND).unwrap_or(0.0));
        assert!((0.0..=length).contains(&bound), "the bound {bound} of the length {length}");
    }
    status
}

fn check(solver: &Handle, routes: &Routes, base: i32) -> i32 {
    solver.check(routes).map_or_else(
        |status| status,
        |count| {
            assert!((base..base + count).all(|index| !solver.violation(index).unwrap().2.is_empty()));
            assert_eq!(solver.violation(base + count), Err(TOURCUT_BAD_VALUE));
            TOURCUT_OK
        },
    )
}
