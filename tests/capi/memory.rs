//! What the library allocates, and what it does when it can't.

use std::ptr::null;

use tourcut::ffi::*;

use crate::allocator::{measure, refusing};
use crate::handle::{Handle, Plan, Routes};
use crate::one_shot::Call;
use crate::uniform;

/// Every call of one solve, on arrays made beforehand. It stops at the first failure.
type Script = Box<dyn Fn(&Handle, &mut Routes) -> Result<(), i32>>;

const N: usize = 48;

fn passed(status: i32) -> Result<(), i32> {
    if status < 0 { Err(status) } else { Ok(()) }
}

fn script(options: Vec<(i32, i32)>, problem: impl Fn(&Handle) -> Result<(), i32> + 'static) -> Script {
    Box::new(move |solver, out| {
        passed(solver.clear())?;
        passed(solver.int(TOURCUT_OPTION_CAPACITY, 7))?;
        passed(solver.int(TOURCUT_OPTION_METHOD, TOURCUT_METHOD_CITP))?;
        options.iter().try_for_each(|&(key, value)| passed(solver.int(key, value)))?;
        problem(solver)?;
        passed(solver.solve())?;
        solver.copy_routes(out).map(drop)
    })
}

fn points(dim: usize, n: usize, m: usize) -> impl Fn(&Handle) -> Result<(), i32> {
    let (clients, depots) = (uniform(1, dim * n), uniform(2, dim * m));
    move |solver| passed(solver.points(dim as i32, &clients, &depots))
}

fn search(iterations: i32) -> Vec<(i32, i32)> {
    let fast = (TOURCUT_OPTION_BOUND, TOURCUT_BOUND_FAST);
    vec![(TOURCUT_OPTION_METHOD, TOURCUT_METHOD_SEARCH), (TOURCUT_OPTION_ITERATIONS, iterations), fast]
}

/// Each method, tour and bound, and each kind of input.
fn scripts() -> Vec<Script> {
    let (method, tour, bound) = (TOURCUT_OPTION_METHOD, TOURCUT_OPTION_TOUR, TOURCUT_OPTION_BOUND);
    let mut all: Vec<Script> =
        (0..5).map(|kind| script(vec![(tour, kind), (bound, TOURCUT_BOUND_FAST)], points(2, N, 1))).collect();
    all.push(script(vec![(method, TOURCUT_METHOD_ITP), (bound, TOURCUT_BOUND_NONE)], points(5, N, 2)));
    all.push(script(vec![(TOURCUT_OPTION_OUTER, 3)], points(2, 14, 2)));
    let small = vec![(method, TOURCUT_METHOD_ITP), (bound, TOURCUT_BOUND_STRONG), (TOURCUT_OPTION_CAPACITY, 3)];
    all.push(script(small, points(2, 7, 1)));
    all.push(script(vec![(TOURCUT_OPTION_ROUTE_ENDS, TOURCUT_ROUTE_ENDS_ANY)], points(3, 9, 3)));
    all.push(script(vec![(TOURCUT_OPTION_TOUR_EPSILON, 1), (bound, TOURCUT_BOUND_FAST)], points(2, N, 1)));
    all.push(script(search(100), points(2, N, 1)));

    let (globe, own_tour) = (points(2, N, 1), Vec::from_iter(0..N as i32));
    let options = vec![(TOURCUT_OPTION_METRIC, TOURCUT_METRIC_GREAT_CIRCLE), (bound, TOURCUT_BOUND_FAST)];
    all.push(script(options, move |solver| {
        globe(solver)?;
        passed(solver.solve_tour())?;
        passed(solver.ints(TOURCUT_ARRAY_TOUR, &own_tour))
    }));

    let (costs, amounts) = (uniform(3, (N + 2) * (N + 2)), uniform(4, N));
    let start = Routes { order: vec![3, 1, 4], starts: vec![0, 2, 3], depots: vec![0, 0, 1, 1] };
    let options = search(100).into_iter().chain([(TOURCUT_OPTION_MAX_DURATION, 9), (TOURCUT_OPTION_FIXED_COST, 1)]);
    all.push(script(options.collect(), move |solver| {
        passed(solver.matrix(TOURCUT_MATRIX_COSTS, 2, &costs))?;
        passed(solver.matrix(TOURCUT_MATRIX_DURATIONS, 2, &costs))?;
        passed(solver.doubles(TOURCUT_ARRAY_DEMANDS, &amounts))?;
        passed(solver.doubles(TOURCUT_ARRAY_SERVICE_TIMES, &amounts))?;
        passed(solver.ints(TOURCUT_ARRAY_DEPOT_VEHICLES, &[4, 5]))?;
        passed(solver.start(&start))?;
        solver.check(&start).map(drop)
    }));
    all.extend([rich_script(None), rich_script(Some(0.5))]);
    all
}

/// Most features at once. With `now`, the plan is then made again under way, and quoted on.
fn rich_script(now: Option<f64>) -> Script {
    const CLIENTS: usize = 12;
    let (nodes, amounts, times) = (points(2, CLIENTS, 2), uniform(4, CLIENTS), uniform(3, (CLIENTS + 2).pow(2)));
    let windows: Vec<f64> = amounts.iter().flat_map(|&early| [early, early + 3.0]).collect();
    let pickups: Vec<f64> = (0..CLIENTS).map(|client| if client == 0 { 0.0 } else { 0.5 }).collect();
    let (firsts, kinds) = (vec![1, 4], vec![TOURCUT_VISIT_START, TOURCUT_VISIT_CLIENT, TOURCUT_VISIT_END]);
    let plan = Plan { firsts, kinds, indices: vec![1, 3, 1], locked: vec![1], ..Plan::default() };
    let ids = Vec::from_iter(100..100 + CLIENTS as i64);
    let options = search(60).into_iter().chain([(TOURCUT_OPTION_INDEX_BASE, 1), (TOURCUT_OPTION_ALLOW_UNSERVED, 1)]);
    script(options.collect(), move |solver| {
        nodes(solver)?;
        passed(solver.unset(TOURCUT_OPTION_NOW))?;
        passed(solver.profile(TOURCUT_MATRIX_DURATIONS, 2, 2, &times))?;
        passed(solver.doubles(TOURCUT_ARRAY_TIME_WINDOW, &windows))?;
        passed(solver.doubles(TOURCUT_ARRAY_SETUP_TIME, &amounts))?;
        passed(solver.indexed(TOURCUT_ARRAY_PICKUP, 2, &pickups))?;
        passed(solver.doubles(TOURCUT_ARRAY_VEHICLE_CAPACITY, &[7.0, 7.0]))?;
        passed(solver.indexed(TOURCUT_ARRAY_VEHICLE_CAPACITY, 2, &[1.0, 2.0]))?;
        passed(solver.ints(TOURCUT_ARRAY_VEHICLE_COUNT, &[2, 2]))?;
        passed(solver.ints(TOURCUT_ARRAY_VEHICLE_PROFILE, &[1, 2]))?;
        passed(solver.ints(TOURCUT_ARRAY_SHIPMENTS, &[2, 1]))?;
        passed(solver.ints(TOURCUT_ARRAY_CLIENT_SKILLS, &[5, 9]))?;
        passed(solver.ints(TOURCUT_ARRAY_RELOAD_DEPOTS, &[1, 2]))?;
        passed(solver.doubles(TOURCUT_ARRAY_BREAKS, &[2.0, 0.25]))?;
        passed(solver.ids(&ids))?;
        passed(solver.set_plan(&plan))?;
        solver.check_plan()?;
        let Some(now) = now else { return Ok(()) };
        passed(solver.solve())?;
        passed(solver.keep_plan())?;
        passed(solver.double(TOURCUT_OPTION_NOW, now))?;
        passed(solver.quote(5))
    })
}

#[test]
fn a_warm_solve_allocates_nothing_setters_included() {
    for (index, script) in scripts().iter().enumerate() {
        let (solver, mut out) = (Handle::new(), Routes::untouched(N));
        let mut requests = || measure(|| assert_eq!(script(&solver, &mut out), Ok(()), "script {index}")).requests;
        assert!(requests() > 0);
        assert_eq!(requests(), 0, "script {index}");
    }
}

#[test]
fn a_solver_allocates_nothing_for_any_problem_that_it_has_held() {
    let scripts = [(2, N, 1), (3, 30, 3), (1, 7, 1)].map(|(dim, n, m)| script(search(100), points(dim, n, m)));
    let (solver, mut out) = (Handle::new(), Routes::untouched(N));
    let mut requests = || measure(|| scripts.iter().for_each(|script| script(&solver, &mut out).unwrap())).requests;
    assert!(requests() > 0);
    assert_eq!(requests(), 0);
}

#[test]
fn the_search_allocates_nothing_in_its_loop() {
    let requests = |iterations| {
        let (script, solver, mut out) =
            (script(search(iterations), points(2, N, 1)), Handle::new(), Routes::untouched(N));
        let usage = measure(|| script(&solver, &mut out).unwrap());
        assert_eq!(solver.get_int(TOURCUT_RESULT_ITERATIONS), Ok(iterations.into()));
        usage.requests
    };
    // The two may end with different numbers of routes, which take a few more or fewer doublings.
    let (short, long) = (requests(2000), requests(40_000));
    assert!(long <= short + 8, "{short} allocations became {long}");
}

#[test]
fn each_allocation_of_a_solve_may_fail() {
    for (index, script) in scripts().iter().enumerate() {
        let (solver, mut expected) = (Handle::new(), Routes::untouched(N));
        let requests = measure(|| script(&solver, &mut expected).unwrap()).requests;
        for failing in 0..requests {
            // Memory that stays short shows that the way out allocates nothing either.
            let refused = if failing % 2 == 0 { failing..failing + 1 } else { failing..usize::MAX };
            let usage = measure(|| {
                let (solver, mut out) = (Handle::new(), Routes::untouched(N));
                let result = refusing(refused, || script(&solver, &mut out));
                assert_eq!(result, Err(TOURCUT_OUT_OF_MEMORY), "script {index}, request {failing}");
                assert!(solver.error().contains("out of memory") && out.is_untouched());
                assert_eq!((script(&solver, &mut out), &out), (Ok(()), &expected));
            });
            assert_eq!(usage.live, 0, "script {index} leaks after request {failing}");
        }
    }
}

#[test]
fn each_allocation_of_a_one_shot_may_fail() {
    let call = Call::new(2, uniform(1, 2 * N), vec![0.5, 0.5], 7);
    let with_tour = Call { tour: Some((0..N as i32).collect()), ..call.clone() };
    for (call, run) in [(&call, Call::itp as fn(&Call, &mut _) -> i32), (&with_tour, Call::itp), (&call, Call::citp)] {
        let mut out = call.outputs();
        for failing in 0..measure(|| assert!(run(call, &mut out) >= 0)).requests {
            let mut out = call.outputs();
            let attempt = || assert_eq!(refusing(failing..failing + 1, || run(call, &mut out)), TOURCUT_OUT_OF_MEMORY);
            assert_eq!(measure(attempt).live, 0);
            assert_eq!(out, call.outputs());
        }
    }
}

#[test]
fn a_handle_is_null_when_there_is_no_memory() {
    assert!(refusing(0..1, || tourcut_solver_new().is_null()));
    assert!(refusing(0..1, || tourcut_token_new().is_null()));
}

#[test]
fn a_token_is_freed_with_its_last_owner() {
    let usage = measure(|| unsafe {
        let (first, second, token) = (Handle::new(), Handle::new(), tourcut_token_new());
        [&first, &second, &second].iter().for_each(|solver| solver.ok(tourcut_set_token(solver.0, token)));
        tourcut_token_free(token);
    });
    assert_eq!((usage.requests, usage.live), (3, 0));
}

#[test]
fn the_memory_limit_is_kept_and_can_be_lifted() {
    const LIMIT: i32 = 100_000;
    let solver = Handle::new();
    points(2, 10_000, 1)(&solver).unwrap();
    solver.ok(solver.int(TOURCUT_OPTION_CAPACITY, 50) | solver.int(TOURCUT_OPTION_METHOD, TOURCUT_METHOD_CITP));
    solver.ok(solver.int(TOURCUT_OPTION_BOUND, TOURCUT_BOUND_FAST));
    solver.ok(solver.int(TOURCUT_OPTION_MEMORY_LIMIT, LIMIT));
    let usage = measure(|| assert_eq!(solver.solve(), TOURCUT_OUT_OF_MEMORY));
    assert!(usage.peak <= LIMIT as isize + 1024, "{} bytes", usage.peak);
    assert!(solver.error().ends_with("the limit is 100000"), "{}", solver.error());
    solver.ok(solver.int(TOURCUT_OPTION_MEMORY_LIMIT, 100 * LIMIT));
    solver.ok(solver.solve());
}

#[test]
fn a_count_past_a_limit_is_refused_before_its_array_is_read() {
    let (solver, point) = (Handle::new(), [0.0; 2].as_ptr());
    let usage = measure(|| unsafe {
        let statuses = [
            tourcut_set_points(solver.0, 2, 100_000_001, point, 1, point),
            tourcut_set_points(solver.0, 4097, 1, point, 1, point),
            tourcut_set_points(solver.0, 2, 1, point, 1_000_001, point),
            tourcut_set_matrix(solver.0, TOURCUT_MATRIX_COSTS, 46_340, 1, point),
            tourcut_lend_matrix(solver.0, TOURCUT_MATRIX_DURATIONS, i32::MAX, i32::MAX, point),
            tourcut_set_int_array(solver.0, TOURCUT_ARRAY_TOUR, i32::MAX, point.cast()),
            tourcut_set_start_routes(solver.0, i32::MAX, 0, null(), point.cast(), null()),
            tourcut_set_double_array(solver.0, TOURCUT_ARRAY_DEMANDS, i32::MAX, point),
        ];
        assert_eq!(statuses, [TOURCUT_TOO_LARGE; 8]);
    });
    assert_eq!(usage.requests, 0);
    assert_eq!(solver.error(), "2147483647 clients are too many; the limit is 100000000");
}
