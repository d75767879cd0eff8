//! Which plan a call builds on, and what becomes of it when orders are added and cancelled.

use tourcut::ffi::*;

use crate::handle::{Handle, Plan};
use crate::solver::routes;

/// An order's id, its place on a line, and the one time at which it may be served.
type Order = (i64, f64, f64);

const A: Order = (i64::MAX, 2.0, 10.0);
const B: Order = (-7, 4.0, 20.0);
const C: Order = (1 << 53 | 1, 6.0, 30.0);
const NEW: Order = (5, 7.0, 40.0);

fn set_orders(solver: &Handle, orders: &[Order], has_ids: bool) {
    solver.ok(solver.points(1, &Vec::from_iter(orders.iter().map(|order| order.1)), &[0.0]));
    solver.ok(solver.doubles(TOURCUT_ARRAY_TIME_WINDOW, &Vec::from_iter(orders.iter().flat_map(|it| [it.2; 2]))));
    solver.ok(solver.ids(&Vec::from_iter(orders.iter().map(|order| order.0).filter(|_| has_ids))));
}

fn one_van() -> Handle {
    let solver = Handle::new();
    solver.ok(solver.int(TOURCUT_OPTION_ITERATIONS, 100) | solver.int(TOURCUT_OPTION_VEHICLES, 1));
    solver
}

/// The van has been planned to serve A, B and C.
fn morning(has_ids: bool) -> Handle {
    let solver = one_van();
    set_orders(&solver, &[A, B, C], has_ids);
    solver.ok(solver.solve());
    solver
}

#[test]
fn a_quote_takes_the_newest_plan_and_is_refused_with_none() {
    let solver = one_van();
    set_orders(&solver, &[NEW], false);
    assert_eq!((solver.quote(0), solver.cost()), (TOURCUT_OK, 14.0));
    set_orders(&solver, &[A, NEW], false);
    assert_eq!(solver.quote(1), TOURCUT_NO_RESULT);
    solver.ok(solver.start(&routes(&[], &[0])));
    assert_eq!((solver.quote(1), solver.cost()), (TOURCUT_OK, 14.0));

    let added = |orders: &[Order]| {
        set_orders(&solver, &[orders, &[NEW]].concat(), false);
        solver.ok(solver.quote(orders.len() as i32));
        solver.cost()
    };
    set_orders(&solver, &[A], false);
    solver.ok(solver.solve());
    assert_eq!(added(&[A]), 10.0);
    solver.ok(solver.keep_plan());
    set_orders(&solver, &[A, B], false);
    solver.ok(solver.solve());
    assert_eq!(added(&[A, B]), 6.0);

    // A solve that fails leaves the plan as it was.
    set_orders(&solver, &[A, B, (0, 50.0, 1.0)], false);
    assert_eq!((solver.solve(), added(&[A, B])), (TOURCUT_INFEASIBLE, 6.0));
    solver.ok(solver.start(&routes(&[0], &[0, 1])));
    assert_eq!(added(&[A, B]), 10.0);
    solver.ok(solver.clear());
    set_orders(&solver, &[A, NEW], false);
    assert_eq!([solver.quote(1), solver.keep_plan()], [TOURCUT_NO_RESULT; 2]);
}

#[test]
fn a_quote_after_a_solve_keeps_its_locks() {
    let solver = one_van();
    solver.ok(solver.int(TOURCUT_OPTION_ROUTE_ENDS, TOURCUT_ROUTE_ENDS_OPEN) | solver.points(1, &[5.0], &[0.0]));
    let kinds = vec![TOURCUT_VISIT_START, TOURCUT_VISIT_CLIENT];
    let plan = Plan { firsts: vec![0, 2], kinds, indices: vec![0, 0], locked: vec![1], ..Plan::default() };
    solver.ok(solver.set_plan(&plan) | solver.solve() | solver.points(1, &[5.0, 1.0], &[0.0]));
    assert_eq!((solver.quote(1), solver.cost()), (TOURCUT_OK, 4.0));
    assert_eq!((solver.keep_plan(), solver.quote(1), solver.cost()), (TOURCUT_OK, TOURCUT_OK, 0.0));
}

#[test]
fn a_plan_follows_its_ids_whether_kept_or_stored() {
    let (kept, stored) = (morning(true), one_van());
    let (plan, ids) = (kept.plan(), kept.visit_ids().unwrap());
    assert_eq!(ids, [0, A.0, B.0, C.0, 0]);
    stored.ok(stored.set_plan_by_id(&plan, &ids));
    for (solver, is_kept) in [(&kept, true), (&stored, false)] {
        set_orders(solver, &[NEW, C, A], true);
        solver.ok(solver.double(TOURCUT_OPTION_NOW, 15.0));
        assert_eq!((solver.quote(0), solver.cost(), solver.visit_ids()), (TOURCUT_OK, 2.0, Ok(vec![NEW.0])));
        solver.ok(if is_kept { solver.keep_plan() } else { TOURCUT_OK });
        solver.ok(solver.solve());
        assert_eq!(solver.visit_ids(), Ok(vec![0, A.0, C.0, NEW.0, 0]));
        assert_eq!(solver.plan().starts, [8.0, 10.0, 30.0, 40.0, 47.0]);

        set_orders(solver, &[C], true);
        assert!(solver.solve() == TOURCUT_BAD_ROUTES && solver.error().contains(&format!("id {}", A.0)));
        solver.ok(solver.unset(TOURCUT_ARRAY_CLIENT_IDS));
        assert!(solver.solve() == TOURCUT_BAD_ROUTES && solver.error().contains("goes by ids"));
    }
}

#[test]
fn a_van_whose_last_orders_are_cancelled_is_still_out() {
    let solver = morning(true);
    set_orders(&solver, &[A, NEW], true);
    solver.ok(solver.keep_plan() | solver.double(TOURCUT_OPTION_NOW, 15.0));
    solver.ok(solver.solve());
    assert_eq!(solver.visit_ids(), Ok(vec![0, A.0, NEW.0, 0]));
}

#[test]
fn stale_indices_are_refused_where_the_plan_is_taken_as_fact() {
    for (has_ids, is_kept) in [(false, true), (false, false), (true, false)] {
        let solver = morning(has_ids);
        let plan = solver.plan();
        set_orders(&solver, &[A, C, NEW], has_ids);
        solver.ok(if is_kept { solver.keep_plan() } else { solver.set_plan(&plan) });
        solver.ok(solver.double(TOURCUT_OPTION_NOW, 15.0));
        assert_eq!([solver.solve(), solver.quote(2)], [TOURCUT_BAD_ROUTES; 2]);
        assert!(solver.error().contains("stale") && solver.error_detail(TOURCUT_DETAIL_CLIENT) == Ok(1.0));
        solver.ok(solver.unset(TOURCUT_OPTION_NOW));
        assert_eq!(solver.solve(), if has_ids { TOURCUT_BAD_ROUTES } else { TOURCUT_OK });
    }
}

#[test]
fn a_corrected_address_an_amended_order_and_new_travel_times_are_not_stale() {
    let solver = morning(false);
    set_orders(&solver, &[A, (B.0, 5.0, B.2), (C.0, C.1, 33.0), NEW], false);
    solver.ok(solver.keep_plan() | solver.double(TOURCUT_OPTION_NOW, 15.0));
    solver.ok(solver.solve());

    let solver = one_van();
    let set = |places: [f64; 3], demands: [f64; 2]| {
        let matrix = Vec::from_iter(places.iter().flat_map(|from| places.map(|to| (from - to).abs())));
        solver.ok(solver.matrix(TOURCUT_MATRIX_COSTS, 1, &matrix) | solver.doubles(TOURCUT_ARRAY_DEMANDS, &demands));
        solver.solve()
    };
    solver.ok(set([0.0, 2.0, 4.0], [1.0, 2.0]) | solver.keep_plan() | solver.double(TOURCUT_OPTION_NOW, 1.0));
    assert_eq!([set([0.0, 3.0, 6.0], [1.0, 2.0]), set([0.0, 4.0, 9.0], [2.0, 3.0])], [TOURCUT_OK, TOURCUT_BAD_ROUTES]);
}

#[test]
fn ids_are_one_for_each_client_and_all_different() {
    let solver = morning(false);
    assert_eq!((solver.visit_ids(), solver.ids(&[4, 9, 4])), (Err(TOURCUT_NO_VALUE), TOURCUT_BAD_VALUE));
    assert_eq!(solver.error(), "client 2 has the id 4, and so has client 0");
    solver.ok(solver.ids(&[4, 9]));
    assert_eq!((solver.solve(), solver.error().as_str()), (TOURCUT_BAD_SIZE, "there are 2 ids for 3 clients"));
}

#[test]
fn routes_with_no_depots_take_them_from_a_problem_that_is_set_later() {
    let solver = Handle::new();
    solver.ok(solver.start(&routes(&[0], &[0, 1])) | solver.points(1, &[3.0], &[0.0]));
    solver.ok(solver.int(TOURCUT_OPTION_ROUTE_ENDS, TOURCUT_ROUTE_ENDS_OPEN));
    assert_eq!((solver.check_plan(), solver.cost()), (Ok(0), 3.0));
    solver.ok(solver.points(1, &[3.0], &[0.0, 1.0]));
    assert_eq!(solver.check_plan(), Err(TOURCUT_NULL_POINTER));
}
