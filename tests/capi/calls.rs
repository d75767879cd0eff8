//! Reads bytes as a sequence of C calls, good and bad, and asserts what must hold of any such sequence.
//! The fuzzer runs this too.

use tourcut::arrays::{self, Index};
use tourcut::ffi::*;
use tourcut::table::{ENTRIES, Kind};

use super::bytes::Bytes;
use super::handle::{Handle, Routes, len};

type Setter = Box<dyn Fn(&Handle) -> i32>;

/// Any call that changes a solver. No option is set that would make a solve long or unrepeatable.
fn setter(bytes: &mut Bytes<'_>, (n, m): &mut (usize, usize), base: i32, is_rich: bool) -> Setter {
    let clients = *n + usize::from(bytes.rarely());
    match bytes.below(if is_rich { 32 } else { 20 }) {
        0 => {
            *n = if bytes.rarely() { 24 + bytes.below(40) } else { bytes.below(11) };
            *m = [1, 1, 1, 2, 3, 2, 1, 0][bytes.below(8)];
            let dim = [2, 2, 3, 1, 2, 5, 2, 0][bytes.below(8)];
            let span = [3, 60, 256][bytes.below(3)];
            let (clients, depots) = (bytes.numbers(*n * dim, span), bytes.numbers(*m * dim, span));
            let is_large = *n >= 11;
            Box::new(move |solver| {
                if is_large && solver.get_int(TOURCUT_OPTION_METHOD) == Ok(TOURCUT_METHOD_EXACT.into()) {
                    solver.unset(TOURCUT_OPTION_METHOD);
                }
                solver.clear().min(solver.points(dim as i32, &clients, &depots))
            })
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
            let method = bytes.below(if *n < 11 { 4 } else { 3 }) as i32;
            Box::new(move |solver| solver.int(TOURCUT_OPTION_METHOD, method))
        }
        20 => {
            let plan = bytes.plan(clients, *m, base);
            Box::new(move |solver| solver.int(TOURCUT_OPTION_METHOD, TOURCUT_METHOD_SEARCH) | solver.set_plan(&plan))
        }
        21 => {
            let (key, profile) = (TOURCUT_MATRIX_COSTS + bytes.below(3) as i32, bytes.below(3) as i32);
            let (values, depots) = (bytes.numbers((clients + *m).pow(2), 64), *m as i32);
            Box::new(move |solver| solver.profile(key, profile, depots, &values))
        }
        22.. => {
            let entry = &arrays::ENTRIES[bytes.below(arrays::ENTRIES.len())];
            let (key, values) = (entry.array as i32, bytes.rows(entry, clients, *m, base));
            let index = base + i32::from(bytes.below(4) == 0);
            match (entry.index, bytes.rarely()) {
                (_, true) => Box::new(move |solver| solver.unset(key)),
                (Index::Unused, _) => Box::new(move |solver| solver.doubles(key, &values)),
                _ => Box::new(move |solver| solver.indexed(key, index, &values)),
            }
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
        (TOURCUT_OPTION_METHOD, _) => [0, 1, 2, -1, 4][small as usize % 5],
        (TOURCUT_OPTION_THREADS, _) => small % 3,
        (TOURCUT_OPTION_MEMORY_LIMIT, _) => small * small * small,
        _ if bytes.rarely() => [-1, i64::MIN, i64::MAX, 1 << 32][small as usize % 4],
        (_, Kind::Choice(names)) => small % names.len() as i64,
        (_, Kind::Int(..)) => small % 9,
        _ => {
            let span = if [TOURCUT_OPTION_MAX_DURATION, TOURCUT_OPTION_NOW].contains(&key) { 256 } else { 16 };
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

    let (mut solved, is_rich) = (0, bytes.below(2) == 0);
    for _ in 0..64 {
        let base = solver.get_int(TOURCUT_OPTION_INDEX_BASE).unwrap() as i32;
        let status = match bytes.below(16) {
            _ if bytes.0.len() == 0 => break,
            0..3 => solve(&solver, &history).inspect(|_| solved += 1).unwrap_or_else(|status| status),
            3 => tour(&solver, base),
            4 => check(&solver, &bytes.routes(sizes.0, sizes.1, base), base),
            5 if is_rich => quote(&solver, base + bytes.below(sizes.0 + 1) as i32, base),
            _ => {
                history.push(setter(bytes, &mut sizes, base, is_rich));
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
    assert_ne!(status, TOURCUT_INTERNAL_ERROR, "{}", solver.error());
    // How much memory several threads hold at once depends on their timing.
    let is_racing =
        solver.get_int(TOURCUT_OPTION_THREADS) != Ok(1) && solver.get_int(TOURCUT_OPTION_MEMORY_LIMIT).is_ok();
    // Only a solver that has used the routes to start from knows which orders they were for.
    if status == TOURCUT_BAD_ROUTES && solver.error().contains("stale") {
        return Err(status);
    }
    let (fresh, repeatable) = (replay(history), solver.get_double(TOURCUT_OPTION_TIME_LIMIT).is_err());
    if repeatable {
        let again = fresh.solve();
        if is_racing && again != status && [again, status].contains(&TOURCUT_OUT_OF_MEMORY) {
            return Err(TOURCUT_OUT_OF_MEMORY);
        }
        assert_eq!(again, status, "a reused solver differs from a new one: {}", solver.error());
    }
    if status < 0 {
        assert_eq!(solver.get_double(TOURCUT_RESULT_COST), Err(TOURCUT_NO_RESULT));
        if status == TOURCUT_INFEASIBLE {
            assert_eq!(second_opinion(history), None, "routes exist, yet: {}", solver.error());
        }
        return Err(status);
    }
    let (routes, plan, cost) = (solver.routes(), solver.plan(), solver.cost());
    assert!(!repeatable || fresh.plan() == plan, "a reused solver differs from a new one");
    let driving = solver.route_values(TOURCUT_RESULT_ROUTE_COSTS).iter().fold(0.0, |sum, cost| sum + cost);
    let is_complete = solver.count(TOURCUT_RESULT_UNSERVED_COUNT) == 0;
    assert!(if is_complete { driving == cost } else { driving <= cost }, "routes of {driving} in a plan of {cost}");
    if let Ok(bound) = solver.get_double(TOURCUT_RESULT_LOWER_BOUND) {
        assert!((0.0..=cost).contains(&bound), "the bound {bound} of the cost {cost}");
        let other = second_opinion(history).filter(|_| is_comparable(solver)).unwrap_or(cost);
        assert!(bound <= other * (1.0 + 1e-12), "the bound {bound} is above routes that cost {other}");
    }
    fresh.unset(TOURCUT_OPTION_MEMORY_LIMIT);
    // What has happened may break any rule, and times that add up to more than 1e100 can't be stated.
    if solver.get_double(TOURCUT_OPTION_NOW).is_err() && plan.starts.iter().all(|&start| start <= 1e100) {
        let names_vehicles = plan.vehicles.iter().any(|&vehicle| vehicle != TOURCUT_NO_INDEX);
        fresh.ok(fresh.set_plan(&plan));
        let found = if names_vehicles { fresh.check_plan() } else { fresh.check(&routes) };
        assert_eq!(found, Ok(0), "{}; {:?}", fresh.error(), fresh.violation(1).or(fresh.violation(0)));
        // The stated times are rounded once more.
        let noise = if names_vehicles { 1e-6 * cost } else { 0.0 };
        assert!((fresh.cost() - cost).abs() <= noise, "{cost} is checked as {}", fresh.cost());
    }
    Ok(status)
}

/// Whether the bound holds for every plan, and not only for those that serve the same orders.
fn is_comparable(solver: &Handle) -> bool {
    solver.get_int(TOURCUT_OPTION_ALLOW_UNSERVED) == Ok(0)
}

/// The cost that the search finds for the same problem, with none of the caller's ways to solve it. The routes to
/// start from stay, as they may be locked or under way.
fn second_opinion(history: &[Setter]) -> Option<f64> {
    let solver = replay(history);
    let how_to_solve = ENTRIES.iter().map(|entry| entry.key).filter(|&key| key < TOURCUT_OPTION_CAPACITY);
    let how_to_solve = how_to_solve.filter(|&key| key != TOURCUT_OPTION_NOW);
    how_to_solve.chain([TOURCUT_ARRAY_TOUR]).for_each(|key| solver.ok(solver.unset(key)));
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

fn quote(solver: &Handle, client: i32, base: i32) -> i32 {
    let status = solver.quote(client);
    if status == TOURCUT_OK {
        let fits = solver.count(TOURCUT_RESULT_VISIT_COUNT) > 0;
        assert!(fits == solver.cost().is_finite() && fits == solver.unserved(base).is_err());
    }
    solver.check_plan().err().unwrap_or(status).min(status)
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
