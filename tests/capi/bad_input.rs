//! Each mistake on a solver gets its status and its message, and changes nothing.

use std::ffi::CStr;
use std::ptr::{null, null_mut};

use tourcut::ffi::*;

use crate::handle::{Handle, Routes};
use crate::solver::{routes, square};

#[test]
fn a_refused_setter_names_the_fault_and_keeps_the_results() {
    let solver = square();
    solver.ok(solver.solve());
    let before = solver.routes();
    #[track_caller]
    fn refused(solver: &Handle, status: i32, expected: i32, text: &str) {
        assert_eq!(status, expected, "{}", solver.error());
        assert!(solver.error().contains(text), "{}", solver.error());
        assert_eq!(solver.cost(), 24.0);
    }
    let (s, origin) = (&solver, [0.0; 3]);
    let raw = |n, clients| unsafe { tourcut_set_points(s.0, 2, n, clients, 1, origin.as_ptr()) };
    refused(s, raw(1, null()), TOURCUT_NULL_POINTER, "clients is NULL");
    refused(s, raw(1, origin.as_ptr().wrapping_byte_add(1)), TOURCUT_MISALIGNED, "clients is not aligned");
    refused(s, raw(-3, origin.as_ptr()), TOURCUT_BAD_SIZE, "n is -3");
    refused(s, s.points(0, &[], &[]), TOURCUT_BAD_DIMENSION, "dim is 0");
    refused(s, s.points(1, &[1.0, f64::NAN], &[0.0]), TOURCUT_BAD_COORDINATE, "client 1 has NaN as coordinate 0");
    refused(s, s.points(2, &[], &[0.0, f64::INFINITY]), TOURCUT_BAD_COORDINATE, "depot 0 has inf as coordinate 1");
    refused(s, s.double(TOURCUT_OPTION_CAPACITY, 0.0), TOURCUT_BAD_CAPACITY, "capacity is 0");
    refused(s, s.double(TOURCUT_OPTION_EPSILON, -0.5), TOURCUT_BAD_EPSILON, "epsilon is -0.5");
    refused(s, s.double(TOURCUT_OPTION_EPSILON, f64::NAN), TOURCUT_BAD_EPSILON, "epsilon is NaN");
    refused(s, s.int(TOURCUT_OPTION_METHOD, 4), TOURCUT_BAD_VALUE, "method is 4");
    refused(s, s.int(TOURCUT_OPTION_METHOD, 1i64 << 32), TOURCUT_BAD_VALUE, "method is 4294967296");
    refused(s, s.int(TOURCUT_OPTION_VEHICLES, 0), TOURCUT_BAD_VALUE, "vehicles is 0");
    refused(s, s.int(TOURCUT_OPTION_INDEX_BASE, 2), TOURCUT_BAD_VALUE, "index-base is 2");
    refused(s, s.double(TOURCUT_OPTION_THREADS, 2.0), TOURCUT_BAD_KEY, "(threads) is not an option of type double");
    refused(s, s.int(TOURCUT_RESULT_COST, 1), TOURCUT_BAD_KEY, "key 1001 is not an option");
    refused(s, s.unset(0), TOURCUT_BAD_KEY, "key 0 is not an option");
    refused(s, s.doubles(TOURCUT_ARRAY_TOUR, &[0.0]), TOURCUT_BAD_KEY, "key 304");
    refused(s, s.matrix(TOURCUT_ARRAY_DEMANDS, 1, &[0.0]), TOURCUT_BAD_KEY, "key 301 is not a matrix");
    refused(s, s.doubles(TOURCUT_ARRAY_DEMANDS, &[1.0, -2.0]), TOURCUT_BAD_DEMAND, "client 1 has -2 in demand");
    refused(s, s.ints(TOURCUT_ARRAY_TOUR, &[0, 1, 1, 2]), TOURCUT_BAD_TOUR, "entry 2 of the tour is 1, which came");
    refused(s, s.ints(TOURCUT_ARRAY_TOUR, &[0, -1, 1, 2]), TOURCUT_BAD_TOUR, "entry 1 of the tour is -1, which is no");
    refused(s, s.ints(TOURCUT_ARRAY_DEPOT_VEHICLES, &[-1]), TOURCUT_BAD_VALUE, "depot 0 has -1 vehicles");
    refused(s, s.ints(TOURCUT_ARRAY_DEPOT_VEHICLES, &[0]), TOURCUT_BAD_VALUE, "0 vehicles");
    refused(s, s.matrix(TOURCUT_MATRIX_COSTS, 1, &[0.0, 1.0, -1.0, 0.0]), TOURCUT_BAD_MATRIX, "-1 in row 1, column 0");
    refused(s, s.start(&routes(&[0, 1], &[0, 3, 2])), TOURCUT_BAD_ROUTES, "entry 1 of route_start is 3");
    refused(s, s.start(&routes(&[0, 1], &[0, 1])), TOURCUT_BAD_ROUTES, "must rise from 0 to 2");
    refused(s, s.start(&routes(&[0, -4], &[0, 2])), TOURCUT_BAD_ROUTES, "entry 1 of order is -4");
    let no_start = Routes { depots: vec![-1, 0], ..routes(&[0], &[0, 1]) };
    refused(s, s.start(&no_start), TOURCUT_BAD_ROUTES, "entry 0 of route_depots is -1");

    solver.ok(solver.solve());
    assert_eq!(solver.routes(), before);
}

#[test]
fn settings_that_disagree_fail_the_solve_and_can_be_mended() {
    let solver = square();
    let refused = |key, set, status, text: &str| {
        solver.ok(set);
        assert_eq!(solver.solve(), status);
        assert!(solver.error().contains(text), "{}", solver.error());
        assert_eq!(solver.get_double(TOURCUT_RESULT_COST), Err(TOURCUT_NO_RESULT));
        solver.ok(solver.unset(key));
        solver.ok(solver.int(TOURCUT_OPTION_CAPACITY, 2));
        solver.ok(solver.solve());
        assert_eq!(solver.cost(), 24.0);
    };
    let key = TOURCUT_ARRAY_DEMANDS;
    let text = "client 2 has the demand 2.5, above the capacity 2";
    refused(key, solver.doubles(key, &[1.0, 1.0, 2.5, 1.0]), TOURCUT_DEMAND_ABOVE_CAPACITY, text);
    refused(key, solver.doubles(key, &[1.0; 3]), TOURCUT_BAD_SIZE, "3 demands for 4 clients");
    let key = TOURCUT_ARRAY_TOUR;
    refused(key, solver.ints(key, &[1, 0]), TOURCUT_BAD_TOUR, "2 entries for 4 clients");
    let key = TOURCUT_MATRIX_DURATIONS;
    refused(key, solver.matrix(key, 2, &[1.0; 25]), TOURCUT_BAD_SIZE, "the duration matrix has 2 depots");
    let key = TOURCUT_OPTION_CAPACITY;
    refused(key, solver.double(key, 0.5), TOURCUT_BAD_CAPACITY, "the capacity is 0.5");
    let key = TOURCUT_OPTION_VEHICLES;
    refused(key, solver.int(key, 1), TOURCUT_INFEASIBLE, "2 vehicles");

    solver.ok(solver.clear());
    assert_eq!((solver.solve(), solver.error().as_str()), (TOURCUT_BAD_SIZE, "the problem has no depot"));
}

#[test]
fn a_getter_that_fails_writes_nothing() {
    let solver = square();
    let mut out = Routes::untouched(4);
    assert_eq!(solver.copy_routes(&mut out), Err(TOURCUT_NO_RESULT));
    solver.ok(solver.solve());
    assert_eq!(solver.get_int(TOURCUT_RESULT_COST), Err(TOURCUT_BAD_KEY));
    assert_eq!(solver.get_int(TOURCUT_OPTION_CAPACITY), Err(TOURCUT_BAD_KEY));
    assert_eq!(solver.get_double(TOURCUT_OPTION_SEED), Err(TOURCUT_BAD_KEY));
    assert_eq!(solver.get_double(TOURCUT_OPTION_TIME_LIMIT), Err(TOURCUT_NO_VALUE));
    assert_eq!(solver.get_int(TOURCUT_RESULT_VIOLATION_COUNT), Err(TOURCUT_NO_VALUE));
    assert_eq!(solver.violation(0), Err(TOURCUT_NO_VALUE));

    out.depots.truncate(3);
    let short = out.clone();
    assert_eq!((solver.copy_routes(&mut out), out), (Err(TOURCUT_ARRAY_TOO_SHORT), short));
    assert_eq!(solver.error(), "route_depots has the length 3; it needs 4");
    let mut load = -1.0;
    let mut loads =
        |length| unsafe { tourcut_get_double_array(solver.0, TOURCUT_RESULT_ROUTE_LOADS, length, &mut load) };
    assert_eq!(([loads(1), loads(-1)], load), ([TOURCUT_ARRAY_TOO_SHORT, TOURCUT_BAD_SIZE], -1.0));
    assert_eq!(unsafe { tourcut_get_double(solver.0, TOURCUT_RESULT_COST, null_mut()) }, TOURCUT_NULL_POINTER);
}

#[test]
fn a_null_handle_is_a_status() {
    let solver = Handle(null_mut());
    let statuses = unsafe {
        [
            solver.points(1, &[1.0], &[0.0]),
            solver.int(TOURCUT_OPTION_SEED, 1),
            solver.solve(),
            solver.get_int(TOURCUT_OPTION_SEED).unwrap_err(),
            tourcut_token_cancel(null_mut()),
            tourcut_progress_get_int(null(), TOURCUT_RESULT_ITERATIONS, &mut 0),
        ]
    };
    assert_eq!((statuses, solver.error().as_str()), ([TOURCUT_NULL_POINTER; 6], "a pointer is NULL"));
    unsafe { tourcut_token_free(null_mut()) };
}

#[test]
fn each_status_has_a_text_of_its_own() {
    let text = |status| unsafe { CStr::from_ptr(tourcut_status_text(status)) };
    let statuses = TOURCUT_INTERNAL_ERROR..=TOURCUT_NOT_CERTIFIED + 1;
    let texts: std::collections::BTreeSet<_> = statuses.clone().map(text).collect();
    assert_eq!((texts.len(), text(i32::MIN)), (statuses.count(), c"unknown status"));
}
