//! What a solver does with good input.

use std::ffi::{CStr, c_void};

use tourcut::ffi::*;

use crate::handle::{Handle, Routes, read};
use crate::uniform;

/// Four clients whose best routes are two triangles with sides of 3, 4 and 5.
pub fn square() -> Handle {
    let solver = Handle::new();
    solver.ok(solver.points(2, &[0.0, 3.0, 4.0, 3.0, -3.0, 0.0, -3.0, -4.0], &[0.0, 0.0]));
    solver.ok(solver.int(TOURCUT_OPTION_CAPACITY, 2));
    solver
}

/// Routes that leave their depot unsaid.
pub fn routes(order: &[i32], starts: &[i32]) -> Routes {
    Routes { order: order.into(), starts: starts.into(), depots: vec![] }
}

/// A search that no bound will end.
fn searching() -> Handle {
    let solver = Handle::new();
    solver.ok(solver.points(2, &uniform(1, 400), &[0.5, 0.5]));
    solver.ok(solver.int(TOURCUT_OPTION_CAPACITY, 9));
    solver.ok(solver.int(TOURCUT_OPTION_BOUND, TOURCUT_BOUND_FAST));
    solver.ok(solver.int(TOURCUT_OPTION_ITERATIONS, i64::MAX));
    solver
}

#[track_caller]
fn stops_with_valid_routes(solver: &Handle, stop: i32) {
    solver.ok(solver.solve());
    assert_eq!(solver.get_int(TOURCUT_RESULT_STOP), Ok(stop.into()));
    assert_eq!(solver.check(&solver.routes()), Ok(0));
}

#[test]
fn the_results_describe_the_routes() {
    let solver = square();
    solver.ok(solver.doubles(TOURCUT_ARRAY_SERVICE_TIMES, &[1.0; 4]));
    solver.ok(solver.double(TOURCUT_OPTION_SPEED, 2.0) | solver.double(TOURCUT_OPTION_FIXED_COST, 10.0));
    solver.ok(solver.solve());
    let doubles = [TOURCUT_RESULT_COST, TOURCUT_RESULT_LOWER_BOUND, TOURCUT_RESULT_GAP];
    assert_eq!(doubles.map(|key| solver.get_double(key).unwrap()), [44.0, 44.0, 0.0]);
    let ints = [TOURCUT_RESULT_CERTIFIED, TOURCUT_RESULT_STOP, TOURCUT_RESULT_ROUTE_COUNT, TOURCUT_RESULT_ORDER_LENGTH];
    assert_eq!(ints.map(|key| solver.get_int(key).unwrap()), [1, TOURCUT_STOP_PROVEN.into(), 2, 4]);
    let each_route = (TOURCUT_RESULT_ROUTE_COSTS..=TOURCUT_RESULT_ROUTE_DURATIONS).map(|key| solver.route_values(key));
    assert_eq!(each_route.collect::<Vec<_>>(), [[22.0; 2], [12.0; 2], [2.0; 2], [8.0; 2]]);
    assert_eq!(solver.order(), solver.routes().order);
}

#[test]
fn with_no_method_the_search_goes_on_from_whatever_steers_citp() {
    let steerings: [fn(&Handle) -> i32; 5] = [
        |_| TOURCUT_OK,
        |solver| solver.int(TOURCUT_OPTION_TOUR, TOURCUT_TOUR_HILBERT),
        |solver| solver.ints(TOURCUT_ARRAY_TOUR, &Vec::from_iter(0..200)),
        |solver| solver.int(TOURCUT_OPTION_OUTER, 4),
        |solver| solver.double(TOURCUT_OPTION_EPSILON, 0.01),
    ];
    for steer in steerings {
        let solver = searching();
        solver.ok(solver.int(TOURCUT_OPTION_ITERATIONS, 500) | steer(&solver));
        let solve = || (solver.solve(), solver.get_int(TOURCUT_RESULT_TOUR), solver.get_int(TOURCUT_RESULT_OUTER));
        let (searched, cost) = (solve(), solver.cost());
        assert_eq!(solver.count(TOURCUT_RESULT_ITERATIONS), 500);
        solver.ok(solver.int(TOURCUT_OPTION_METHOD, TOURCUT_METHOD_CITP));
        assert_eq!(solve(), searched);
        assert!(cost < solver.cost() && solver.count(TOURCUT_RESULT_ITERATIONS) == 0);
    }
}

#[test]
fn a_guarantee_and_a_bound_have_values_only_where_they_hold() {
    let solver = searching();
    solver.ok(solver.int(TOURCUT_OPTION_METHOD, TOURCUT_METHOD_ITP) | solver.unset(TOURCUT_OPTION_ITERATIONS));
    solver.ok(solver.int(TOURCUT_OPTION_TOUR, TOURCUT_TOUR_CHRISTOFIDES));
    solver.ok(solver.solve());
    assert!((2.0..=2.5).contains(&solver.get_double(TOURCUT_RESULT_GUARANTEE).unwrap()));
    assert_eq!(solver.get_int(TOURCUT_RESULT_TOUR), Ok(TOURCUT_TOUR_CHRISTOFIDES.into()));

    solver.ok(solver.unset(TOURCUT_OPTION_TOUR) | solver.ints(TOURCUT_ARRAY_TOUR, &Vec::from_iter(0..200)));
    solver.ok(solver.int(TOURCUT_OPTION_BOUND, TOURCUT_BOUND_NONE));
    solver.ok(solver.solve());
    let keys = [TOURCUT_RESULT_GUARANTEE, TOURCUT_RESULT_LOWER_BOUND, TOURCUT_RESULT_GAP];
    assert_eq!(keys.map(|key| solver.get_double(key)), [Err(TOURCUT_NO_VALUE); 3]);
}

#[test]
fn only_an_epsilon_that_was_set_can_be_missed() {
    let solver = searching();
    solver.ok(solver.int(TOURCUT_OPTION_ITERATIONS, 10));
    let solve = |set| (solver.ok(set), solver.solve(), solver.get_int(TOURCUT_RESULT_CERTIFIED).unwrap());
    assert_eq!(solve(TOURCUT_OK), ((), TOURCUT_OK, 0));
    assert_eq!(solve(solver.double(TOURCUT_OPTION_EPSILON, 0.0)), ((), TOURCUT_NOT_CERTIFIED, 0));
    assert_eq!(solve(solver.double(TOURCUT_OPTION_EPSILON, 1.0)), ((), TOURCUT_OK, 1));
    assert_eq!(solve(solver.unset(TOURCUT_OPTION_EPSILON)), ((), TOURCUT_OK, 0));
}

#[test]
fn a_change_drops_the_results() {
    let changes: [fn(&Handle) -> i32; 6] = [
        |solver| solver.points(1, &[1.0], &[0.0]),
        |solver| solver.int(TOURCUT_OPTION_CAPACITY, 1),
        |solver| solver.doubles(TOURCUT_ARRAY_DEMANDS, &[2.0; 4]),
        |solver| solver.matrix(TOURCUT_MATRIX_COSTS, 1, &[1.0; 25]),
        |solver| solver.unset(TOURCUT_ARRAY_DEMANDS),
        Handle::clear,
    ];
    for change in changes {
        let solver = square();
        solver.ok(solver.solve());
        solver.ok(change(&solver));
        assert_eq!(solver.get_double(TOURCUT_RESULT_COST), Err(TOURCUT_NO_RESULT));
        assert_eq!(solver.copy_routes(&mut Routes::untouched(4)), Err(TOURCUT_NO_RESULT));
    }
}

#[test]
fn real_and_zero_demands_fit_with_the_stated_tolerance() {
    let solver = square();
    for (demands, capacity) in [([0.1, 0.2, 0.4, 0.8], 1.5), ([0.0; 4], 0.5), ([3e9; 4], 12e9)] {
        solver.ok(solver.doubles(TOURCUT_ARRAY_DEMANDS, &demands) | solver.double(TOURCUT_OPTION_CAPACITY, capacity));
        solver.ok(solver.int(TOURCUT_OPTION_VEHICLES, 1));
        solver.ok(solver.solve());
        assert_eq!(solver.routes().starts, [0, 4]);
    }
}

#[test]
fn no_clients_need_no_routes() {
    let solver = square();
    solver.ok(solver.points(2, &[], &[1.0, 1.0]));
    for method in 0..3 {
        solver.ok(solver.int(TOURCUT_OPTION_METHOD, method));
        solver.ok(solver.solve());
        assert_eq!((solver.routes(), solver.cost()), (routes(&[], &[0]), 0.0));
    }
}

#[test]
fn the_index_base_shifts_inputs_outputs_and_messages() {
    let solver = square();
    solver.ok(solver.int(TOURCUT_OPTION_ROUTE_ENDS, TOURCUT_ROUTE_ENDS_OPEN));
    solver.ok(solver.solve());
    let from_0 = solver.routes();
    solver.ok(solver.int(TOURCUT_OPTION_INDEX_BASE, 1));
    let shift = |values: &[i32]| values.iter().map(|&value| if value < 0 { value } else { value + 1 }).collect();
    let from_1 = Routes { order: shift(&from_0.order), starts: shift(&from_0.starts), depots: shift(&from_0.depots) };
    assert_eq!((solver.routes(), &from_1.depots[..2]), (from_1.clone(), &[1, TOURCUT_NO_INDEX][..]));
    assert_eq!(solver.check(&from_1), Ok(0));

    assert_eq!(solver.check(&from_0), Err(TOURCUT_BAD_ROUTES));
    assert_eq!(solver.check(&routes(&[1, 2, 3, 4], &[1, 2, 5])), Ok(1));
    assert_eq!(solver.violation(1), Ok((TOURCUT_VIOLATION_CAPACITY, 2, "route 2 loads 3; the capacity is 2".into())));
    assert_eq!(solver.ints(TOURCUT_ARRAY_TOUR, &[3, 2, 1, 0]), TOURCUT_BAD_TOUR);
    assert_eq!(solver.error(), "entry 4 of the tour is 0, which is no client");
    solver.ok(solver.ints(TOURCUT_ARRAY_TOUR, &[4, 3, 2, 1]));
    solver.ok(solver.solve());
}

#[test]
fn a_matrix_has_its_depots_first_whether_copied_or_lent() {
    // The one cheap way round is depot, client 1, client 0.
    let mut costs = [0.0, 9.0, 1.0, 2.0, 0.0, f64::INFINITY, 9.0, 4.0, 0.0];
    let (copied, lent) = (Handle::new(), Handle::new());
    copied.ok(copied.matrix(TOURCUT_MATRIX_COSTS, 1, &costs));
    lent.ok(unsafe { tourcut_lend_matrix(lent.0, TOURCUT_MATRIX_COSTS, 2, 1, costs.as_ptr()) });
    lent.ok(lent.solve());
    assert_eq!((lent.order(), lent.cost()), (vec![1, 0], 7.0));
    drop(lent);
    costs.fill(0.0);
    copied.ok(copied.solve());
    assert_eq!((copied.order(), copied.cost()), (vec![1, 0], 7.0));
}

#[test]
fn a_check_prices_any_routes_and_names_each_violation() {
    let solver = square();
    assert_eq!(solver.check(&routes(&[0, 1, 0], &[0, 3, 3])), Ok(5));
    assert_eq!((solver.cost(), solver.route_values(TOURCUT_RESULT_ROUTE_LOADS)), (14.0, vec![3.0, 0.0]));
    let expected = [
        (TOURCUT_VIOLATION_REPEATED_CLIENT, 0, "route 0 visits client 0 again"),
        (TOURCUT_VIOLATION_CAPACITY, 0, "route 0 loads 3; the capacity is 2"),
        (TOURCUT_VIOLATION_EMPTY_ROUTE, 1, "route 1 is empty"),
        (TOURCUT_VIOLATION_MISSING_CLIENT, TOURCUT_NO_INDEX, "no route visits client 2"),
    ];
    for (index, (kind, route, text)) in (0..).zip(expected) {
        assert_eq!(solver.violation(index), Ok((kind, route, text.into())));
    }
    assert_eq!(solver.check(&routes(&[4], &[0, 1])), Err(TOURCUT_BAD_ROUTES));
    assert_eq!(solver.error(), "route 0 names the unknown client 4; there are 4");
}

#[test]
fn a_tour_by_itself_takes_in_the_depots_after_the_clients() {
    let solver = Handle::new();
    solver.ok(solver.points(2, &[0.0, 0.0, 3.0, 0.0, 3.0, 4.0], &[0.0, 4.0]));
    solver.ok(solver.solve_tour());
    let order = solver.order();
    let opposite = order[(order.iter().position(|&node| node == 3).unwrap() + 2) % 4];
    assert_eq!((opposite, solver.cost()), (1, 14.0));
    assert!((11.0..=14.0).contains(&solver.get_double(TOURCUT_RESULT_LOWER_BOUND).unwrap()));
    assert_eq!(solver.copy_routes(&mut Routes::untouched(4)), Err(TOURCUT_NO_VALUE));
}

#[test]
fn the_search_returns_nothing_worse_than_its_start() {
    let solver = searching();
    solver.ok(solver.int(TOURCUT_OPTION_ITERATIONS, 3000));
    solver.ok(solver.solve());
    let (good, cost) = (solver.routes(), solver.cost());
    solver.ok(solver.int(TOURCUT_OPTION_ITERATIONS, 0));
    solver.ok(solver.solve());
    assert!(solver.cost() > cost);
    solver.ok(solver.start(&good));
    solver.ok(solver.solve());
    assert!(solver.cost() <= cost);
}

#[test]
fn each_limit_ends_a_solve_with_its_reason() {
    let solver = searching();
    solver.ok(solver.double(TOURCUT_OPTION_TIME_LIMIT, 0.01));
    stops_with_valid_routes(&solver, TOURCUT_STOP_TIME);
    solver.ok(solver.unset(TOURCUT_OPTION_TIME_LIMIT) | solver.int(TOURCUT_OPTION_ITERATIONS, 50));
    stops_with_valid_routes(&solver, TOURCUT_STOP_ITERATIONS);
}

#[test]
fn a_token_cancels_from_another_thread_until_it_is_reset() {
    let (solver, token) = (searching(), tourcut_token_new());
    solver.ok(unsafe { tourcut_set_token(solver.0, token) });
    let shared = std::sync::atomic::AtomicPtr::new(token);
    let canceller = std::thread::spawn(move || {
        std::thread::sleep(std::time::Duration::from_millis(30));
        unsafe { tourcut_token_cancel(shared.into_inner()) }
    });
    stops_with_valid_routes(&solver, TOURCUT_STOP_CANCELLED);
    solver.ok(canceller.join().unwrap() | solver.int(TOURCUT_OPTION_ITERATIONS, 50));
    stops_with_valid_routes(&solver, TOURCUT_STOP_CANCELLED);
    unsafe {
        solver.ok(tourcut_token_reset(token));
        tourcut_token_free(token);
    }
    stops_with_valid_routes(&solver, TOURCUT_STOP_ITERATIONS);
}

#[test]
fn the_callback_sees_progress_can_stop_and_cannot_reenter() {
    struct Seen {
        solver: *mut SolverHandle,
        cost_and_gap: (Result<f64, i32>, Result<f64, i32>),
        reentries: [i32; 3],
    }
    unsafe extern "C" fn callback(user: *mut c_void, view: *const ProgressView) -> i32 {
        unsafe {
            let seen = &mut *user.cast::<Seen>();
            let get = |key| read(|out| tourcut_progress_get_double(view, key, out));
            seen.cost_and_gap = (get(TOURCUT_RESULT_COST), get(TOURCUT_RESULT_GAP));
            seen.reentries = [tourcut_solve(seen.solver), tourcut_clear(seen.solver), tourcut_solver_free(seen.solver)];
            i32::from(read(|out| tourcut_progress_get_int(view, TOURCUT_RESULT_ITERATIONS, out)) != Ok(0))
        }
    }
    let solver = searching();
    let mut seen = Seen { solver: solver.0, cost_and_gap: (Err(0), Err(0)), reentries: [0; 3] };
    solver.ok(unsafe { tourcut_set_progress_callback(solver.0, Some(callback), (&raw mut seen).cast()) });
    stops_with_valid_routes(&solver, TOURCUT_STOP_CALLBACK);
    assert!(seen.cost_and_gap.0.unwrap() >= solver.cost() - 1e-9 && seen.cost_and_gap.1.unwrap() > 0.0);
    assert_eq!(seen.reentries, [TOURCUT_BUSY; 3]);
}

#[test]
fn the_version_is_the_crates() {
    let version = unsafe { CStr::from_ptr(tourcut_version()) }.to_str().unwrap();
    let number = version.split('.').fold(0, |number, part| 1000 * number + part.parse::<i32>().unwrap());
    assert_eq!((version, number), (env!("CARGO_PKG_VERSION"), tourcut_version_number()));
}
