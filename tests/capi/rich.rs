//! Rich problems through C: arrays, profiles, plans, timetables, quotes, and the numbers in messages.

use tourcut::ffi::*;

use crate::handle::{Handle, Plan};
use crate::solver::square;

const START: i32 = TOURCUT_VISIT_START;
const CLIENT: i32 = TOURCUT_VISIT_CLIENT;
const RELOAD: i32 = TOURCUT_VISIT_RELOAD;
const BREAK: i32 = TOURCUT_VISIT_BREAK;
const END: i32 = TOURCUT_VISIT_END;

/// Clients at 2, 4 and 6 on a line. The second type's one vehicle must reload between the first two, and can't hold the
/// third. Its only plan is [`only_plan`].
fn day(base: i32) -> Handle {
    let (solver, second) = (Handle::new(), f64::from(base + 1));
    for status in [
        solver.int(TOURCUT_OPTION_INDEX_BASE, base),
        solver.int(TOURCUT_OPTION_ITERATIONS, 200),
        solver.int(TOURCUT_OPTION_ALLOW_UNSERVED, 1),
        solver.points(1, &[2.0, 4.0, 6.0], &[0.0]),
        solver.doubles(TOURCUT_ARRAY_DEMANDS, &[1.0, 1.0, 1.0]),
        solver.indexed(TOURCUT_ARRAY_DEMANDS, base + 1, &[3.0, 2.0, 9.0]),
        solver.doubles(TOURCUT_ARRAY_TIME_WINDOW, &[10.0, 10.0, 20.0, 20.0, 0.0, f64::INFINITY]),
        solver.indexed(TOURCUT_ARRAY_TYPE_SERVICE_TIME, base + 1, &[1.0, 2.0, 0.0]),
        solver.ints(TOURCUT_ARRAY_VEHICLE_COUNT, &[0, 1]),
        solver.ints(TOURCUT_ARRAY_VEHICLE_START, &[TOURCUT_ANY_DEPOT, base]),
        solver.doubles(TOURCUT_ARRAY_VEHICLE_CAPACITY, &[9.0, 9.0]),
        solver.indexed(TOURCUT_ARRAY_VEHICLE_CAPACITY, base + 1, &[9.0, 4.0]),
        solver.ints(TOURCUT_ARRAY_RELOAD_DEPOTS, &[base + 1, base]),
        solver.doubles(TOURCUT_ARRAY_BREAKS, &[second, 5.0]),
        solver.doubles(TOURCUT_ARRAY_BREAK_WINDOWS, &[second - 1.0, 23.0, 23.0]),
    ] {
        solver.ok(status);
    }
    solver
}

fn only_plan(base: i32) -> Plan {
    Plan {
        firsts: vec![base, base + 6],
        kinds: vec![START, CLIENT, RELOAD, CLIENT, BREAK, END],
        indices: [0, 0, 0, 1, 0, 0].map(|index| index + base).into(),
        starts: vec![8.0, 10.0, 13.0, 20.0, 23.0, 31.0],
        types: vec![base + 1],
        vehicles: vec![base],
        locked: vec![],
    }
}

#[test]
fn a_plan_comes_out_and_goes_back_in_either_base() {
    for base in [0, 1] {
        let solver = day(base);
        solver.ok(solver.solve());
        assert_eq!((solver.plan(), solver.cost()), (only_plan(base), 12.0));
        let visits = |key| solver.double_array(key, 6);
        assert_eq!(visits(TOURCUT_RESULT_VISIT_ARRIVALS), [8.0, 10.0, 13.0, 17.0, 23.0, 31.0]);
        assert_eq!(visits(TOURCUT_RESULT_VISIT_DEPARTURES), [8.0, 11.0, 13.0, 22.0, 28.0, 31.0]);
        assert_eq!(visits(TOURCUT_RESULT_VISIT_DISTANCES), [0.0, 2.0, 4.0, 8.0, 9.0, 12.0]);
        assert_eq!(solver.count(TOURCUT_RESULT_LOAD_DIMENSIONS), 2);
        assert_eq!(solver.double_array(TOURCUT_RESULT_VISIT_LOADS, 12)[..6], [1.0, 3.0, 0.0, 0.0, 1.0, 2.0]);
        let (client, reason, text) = solver.unserved(base).unwrap();
        assert_eq!(
            (client, reason, solver.unserved(base + 1)),
            (base + 2, TOURCUT_REASON_CAPACITY, Err(TOURCUT_BAD_VALUE))
        );
        assert!(text.contains(&format!("9 in dimension {}", base + 1)), "{text}");

        for plan in [only_plan(base), Plan { starts: vec![], vehicles: vec![], ..only_plan(base) }] {
            solver.ok(solver.set_plan(&plan));
            assert_eq!(
                (solver.check_plan(), solver.cost(), solver.plan().starts),
                (Ok(0), 12.0, only_plan(base).starts)
            );
        }
    }
}

#[test]
fn a_violation_gives_its_client_and_its_size_as_numbers() {
    for base in [0, 1] {
        let (solver, mut plan) = (day(base), only_plan(base));
        plan.starts[..2].copy_from_slice(&[9.5, 0.0]);
        solver.ok(solver.set_plan(&plan));
        assert_eq!(solver.check_plan(), Ok(1));
        let (kind, route, _) = solver.violation(base).unwrap();
        assert_eq!((kind, route), (TOURCUT_VIOLATION_WINDOW, base));
        let details = [TOURCUT_DETAIL_CLIENT, TOURCUT_DETAIL_EXCESS, TOURCUT_DETAIL_DEPOT, TOURCUT_RESULT_COST];
        let expected = [Ok(base.into()), Ok(1.5), Err(TOURCUT_NO_VALUE), Err(TOURCUT_BAD_KEY)];
        assert_eq!(details.map(|key| solver.violation_detail(base, key)), expected);
        assert_eq!(solver.double_array(TOURCUT_RESULT_VISIT_LATENESS, 6)[1], 1.5);
    }
}

#[test]
fn a_failed_solve_lists_the_orders_at_fault_and_nothing_else() {
    let solver = day(1);
    solver.ok(solver.unset(TOURCUT_OPTION_ALLOW_UNSERVED));
    solver.ok(solver.ints(TOURCUT_ARRAY_CLIENT_SKILLS, &[1, 0]));
    assert!(solver.solve() < 0 && solver.error().contains("allow-unserved"), "{}", solver.error());
    assert_eq!(solver.unserved(1), Ok((1, TOURCUT_REASON_SKILLS, "no vehicle has the skill 0".into())));
    assert_eq!((solver.count(TOURCUT_RESULT_UNSERVED_COUNT), solver.unserved(2).unwrap().0), (2, 3));
    assert_eq!([solver.get_int(TOURCUT_RESULT_VISIT_COUNT).unwrap_err(), solver.keep_plan()], [TOURCUT_NO_RESULT; 2]);
}

#[test]
fn a_quote_and_a_new_plan_honour_what_has_happened() {
    let solver = day(1);
    solver.ok(solver.solve());
    solver.ok(solver.keep_plan());
    solver.ok(solver.quote(3));
    assert_eq!((solver.cost(), solver.unserved(1).unwrap().1), (f64::INFINITY, TOURCUT_REASON_CAPACITY));
    assert_eq!(solver.get_int(TOURCUT_RESULT_QUOTE_ROUTE), Err(TOURCUT_NO_VALUE));
    assert_eq!(
        [0, 1, 4].map(|client| solver.quote(client)),
        [TOURCUT_BAD_VALUE, TOURCUT_BAD_ROUTES, TOURCUT_BAD_VALUE]
    );

    // Before the reload, the new goods can join the second trip. After it, they need a third.
    solver.ok(solver.indexed(TOURCUT_ARRAY_DEMANDS, 2, &[3.0, 2.0, 2.0]));
    for (now, added) in [(12.0, 4.0), (14.0, 12.0)] {
        solver.ok(solver.set_plan(&only_plan(1)) | solver.double(TOURCUT_OPTION_NOW, now));
        solver.ok(solver.quote(3));
        let place = [TOURCUT_RESULT_QUOTE_ROUTE, TOURCUT_RESULT_QUOTE_VEHICLE_TYPE, TOURCUT_RESULT_QUOTE_VEHICLE];
        assert_eq!((solver.cost(), place.map(|key| solver.count(key))), (added, [1, 2, 1]));
        assert_eq!(solver.int_array(TOURCUT_RESULT_VISIT_INDICES, solver.count(TOURCUT_RESULT_VISIT_COUNT)), [3]);
        solver.ok(solver.solve());
        assert_eq!((solver.cost(), &solver.plan().starts[..3]), (12.0 + added, &[8.0, 10.0, 13.0][..]));
    }
}

#[test]
fn a_locked_route_of_an_unknown_type_is_refused() {
    let solver = day(1);
    solver.ok(solver.set_plan(&Plan { types: vec![3], locked: vec![1], ..only_plan(1) }));
    assert_eq!([solver.solve(), solver.quote(3)], [TOURCUT_BAD_ROUTES; 2]);
    assert_eq!(solver.error(), "route 1 names the unknown vehicle type 3; there are 2");
}

#[test]
fn locked_clients_stay_first() {
    let solver = Handle::new();
    solver.ok(solver.points(1, &[1.0, 2.0, 3.0], &[0.0]));
    solver.ok(solver.int(TOURCUT_OPTION_ROUTE_ENDS, TOURCUT_ROUTE_ENDS_OPEN));
    solver.ok(solver.int(TOURCUT_OPTION_METHOD, TOURCUT_METHOD_SEARCH));
    solver.ok(solver.int(TOURCUT_OPTION_ITERATIONS, 200));
    for (locked, cost) in [(0, 3.0), (1, 5.0), (2, 6.0)] {
        let (kinds, indices) = (vec![START, CLIENT, CLIENT, CLIENT], vec![0, 2, 0, 1]);
        solver.ok(solver.set_plan(&Plan {
            firsts: vec![0, 4],
            kinds,
            indices,
            locked: vec![locked],
            ..Plan::default()
        }));
        solver.ok(solver.solve());
        assert_eq!(solver.cost(), cost);
    }
}

#[test]
fn profiles_and_locations_count_from_the_base_and_can_be_unset() {
    let solver = Handle::new();
    solver.ok(solver.int(TOURCUT_OPTION_INDEX_BASE, 1));
    solver.ok(solver.int(TOURCUT_OPTION_ITERATIONS, 100));
    solver.ok(solver.ints(TOURCUT_ARRAY_CLIENT_LOCATION, &[2, 2, 2]));
    solver.ok(solver.ints(TOURCUT_ARRAY_DEPOT_LOCATION, &[1]));
    solver.ok(solver.ints(TOURCUT_ARRAY_VEHICLE_PROFILE, &[1, 2]));
    solver.ok(solver.matrix(TOURCUT_MATRIX_COSTS, 0, &[0.0, 5.0, 5.0, 0.0]));
    solver.ok(solver.matrix(TOURCUT_MATRIX_DURATIONS, 0, &[0.0, 1.0, 1.0, 0.0]));
    solver.ok(solver.profile(TOURCUT_MATRIX_COSTS, 2, 0, &[0.0, 6.0, 7.0, 0.0]));
    solver.ok(solver.profile(TOURCUT_MATRIX_CHARGES, 2, 0, &[0.0, 1.0, 2.0, 0.0]));
    let solved =
        || (solver.solve(), solver.cost(), solver.plan().types, solver.route_values(TOURCUT_RESULT_ROUTE_DURATIONS));
    assert_eq!(solved(), (TOURCUT_OK, 3.0, vec![2], vec![13.0]));
    solver.ok(solver.unset(TOURCUT_MATRIX_CHARGES));
    assert_eq!(solved(), (TOURCUT_OK, 10.0, vec![1], vec![2.0]));
}

#[test]
fn a_route_with_no_start_has_no_depot() {
    let solver = Handle::new();
    solver.ok(solver.int(TOURCUT_OPTION_INDEX_BASE, 1));
    solver.ok(solver.points(1, &[5.0], &[0.0]));
    solver.ok(solver.ints(TOURCUT_ARRAY_VEHICLE_START, &[TOURCUT_NO_INDEX]));
    solver.ok(solver.ints(TOURCUT_ARRAY_VEHICLE_END, &[1]));
    solver.ok(solver.doubles(TOURCUT_ARRAY_TIME_WINDOW, &[7.0, 9.0]));
    solver.ok(solver.solve());
    let plan = solver.plan();
    assert_eq!((solver.routes().depots, &plan.kinds[..]), (vec![TOURCUT_NO_INDEX, 1], &[CLIENT, END][..]));
    solver.ok(solver.set_plan(&plan));
    assert_eq!((solver.check_plan(), solver.plan()), (Ok(0), plan));
}

#[test]
fn a_plain_problem_has_visits_too_and_can_be_solved_exactly() {
    let solver = square();
    solver.ok(solver.int(TOURCUT_OPTION_METHOD, TOURCUT_METHOD_EXACT));
    solver.ok(solver.solve());
    let plan = solver.plan();
    assert_eq!(
        (solver.get_double(TOURCUT_RESULT_GAP), &plan.firsts[..], plan.starts[3]),
        (Ok(0.0), &[0, 4, 8][..], 12.0)
    );
    solver.ok(solver.set_plan(&plan));
    assert_eq!((solver.check_plan(), solver.cost(), solver.plan()), (Ok(0), 24.0, plan));
}

#[test]
fn a_refused_setter_names_the_place_and_the_value_and_changes_nothing() {
    let s = &day(1);
    s.ok(s.solve());
    let refused = |status: i32, expected: i32, text: &str, details: &[(i32, f64)]| {
        assert!(status == expected && s.error().contains(text), "{status}: {}", s.error());
        details.iter().for_each(|&(key, value)| assert_eq!(s.error_detail(key), Ok(value), "{}", s.error()));
        assert_eq!(s.error_detail(TOURCUT_DETAIL_EXCESS), Err(TOURCUT_NO_VALUE));
        assert!(s.error().contains(text) && s.plan() == only_plan(1));
    };
    let (client, place, value) = (TOURCUT_DETAIL_CLIENT, TOURCUT_DETAIL_PLACE, TOURCUT_DETAIL_VALUE);
    let (bad, window) = (TOURCUT_BAD_VALUE, |values: &[f64]| s.doubles(TOURCUT_ARRAY_TIME_WINDOW, values));
    refused(window(&[0.0, 1.0, 9.0, 8.0]), bad, "ends at 8, before it starts at 9", &[(client, 2.0), (value, 8.0)]);
    refused(window(&[f64::NAN, 1.0]), bad, "client 1 has NaN in time-window", &[(client, 1.0)]);
    refused(window(&[0.0, 1.0, 2.0]), TOURCUT_BAD_SIZE, "3 numbers", &[]);
    refused(
        s.indexed(TOURCUT_ARRAY_PICKUP, 2, &[0.0, -3.0]),
        TOURCUT_BAD_DEMAND,
        "-3",
        &[(client, 2.0), (value, -3.0)],
    );
    refused(s.indexed(TOURCUT_ARRAY_DEMANDS, 0, &[1.0]), bad, "index is 0; indices start at 1", &[(value, 0.0)]);
    refused(s.indexed(TOURCUT_ARRAY_DEMANDS, 33, &[1.0]), bad, "the index 33; the last is 32", &[]);
    refused(s.indexed(TOURCUT_ARRAY_PRIZE, 1, &[1.0]), TOURCUT_BAD_KEY, "not an array that has an index", &[]);
    refused(s.ints(TOURCUT_ARRAY_SHIPMENTS, &[1, 0]), bad, "entry 2 of shipments is 0", &[(place, 2.0), (value, 0.0)]);
    refused(s.doubles(TOURCUT_ARRAY_SHIPMENTS, &[1.0, 2.5]), bad, "row 1 has 2.5", &[(value, 2.5)]);
    refused(s.ints(TOURCUT_ARRAY_VEHICLE_COUNT, &[1, -1]), bad, "-1", &[(TOURCUT_DETAIL_VEHICLE_TYPE, 2.0)]);
    refused(s.profile(TOURCUT_MATRIX_COSTS, 0, 1, &[0.0]), bad, "profile is 0", &[]);
    refused(s.profile(TOURCUT_MATRIX_COSTS, 257, 1, &[0.0]), TOURCUT_TOO_LARGE, "profiles", &[]);
    let wrong = |change: fn(&mut Plan), text| {
        let mut plan = only_plan(1);
        change(&mut plan);
        refused(s.set_plan(&plan), TOURCUT_BAD_ROUTES, text, &[]);
    };
    wrong(|plan| plan.kinds[2] = START, "entry 3 of kinds is 0");
    wrong(|plan| plan.kinds[1] = 99, "entry 2 of kinds is 99");
    wrong(|plan| plan.indices[1] = 0, "entry 2 of indices is 0");
    wrong(|plan| plan.starts[3] = f64::NAN, "entry 4 of starts is NaN");
    wrong(|plan| plan.firsts[1] = 9, "entry 2 of route_visits is 9");
    wrong(|plan| plan.types[0] = 0, "entry 1 of vehicle_types is 0");
    wrong(|plan| plan.locked = vec![-1], "entry 1 of locked is -1");
}

#[test]
fn arrays_that_disagree_fail_the_solve_and_can_be_mended() {
    let s = &day(1);
    for (key, values, status, text) in [
        (TOURCUT_ARRAY_PICKUP, &[1, 1][..], TOURCUT_BAD_SIZE, "pickup has 2 rows for 3 clients"),
        (TOURCUT_ARRAY_ALLOWED_TYPES, &[1, 3], TOURCUT_BAD_VALUE, "unknown vehicle type 3"),
        (TOURCUT_ARRAY_VEHICLE_PROFILE, &[1, 2], TOURCUT_BAD_VALUE, "vehicle type 2 names the unknown profile 2"),
        (TOURCUT_ARRAY_PINS, &[1, 2, 2], TOURCUT_BAD_VALUE, "unknown vehicle 2"),
        (TOURCUT_ARRAY_SHIPMENTS, &[1, 4], TOURCUT_BAD_VALUE, "unknown client 4"),
    ] {
        s.ok(s.ints(key, values));
        assert!(s.solve() == status && s.error().contains(text), "{}", s.error());
        s.ok(s.unset(key));
        s.ok(s.solve());
        assert_eq!(s.plan(), only_plan(1));
    }
}
