//! Small days with answers worked out on paper, each of a kind that has tripped other solvers.

use tourcut::{Break, ErrorKind, Method, Options, Reason, Routes, Solution, Solver, VehicleType, ViolationKind};

use crate::day::Day;
use crate::optimum::Live;
use crate::{search, solve};

const ITERATIONS: u64 = 600;

/// The plan, once the search and the brute force agree that it has this cost.
#[track_caller]
fn solved(day: &Day, cost: f64) -> Solution {
    let solution = solve(day, &search(ITERATIONS), None).unwrap();
    let rank = day.audit(&Live::default(), &solution).unwrap();
    assert_eq!((Some(rank), rank.2), (day.optimum(&day.cheapest(&Live::default())), cost));
    solution
}

#[track_caller]
fn assert_infeasible(day: &Day) {
    assert_eq!(day.optimum(&day.cheapest(&Live::default())), None);
    assert_eq!(solve(day, &search(ITERATIONS), None).unwrap_err().kind(), ErrorKind::Infeasible);
}

fn reasons(solution: &Solution) -> Vec<Reason> {
    solution.unserved().iter().map(|order| order.reason).collect()
}

fn rest(duration: f64, windows: &[[f64; 2]]) -> Break {
    let mut rest = Break::default();
    (rest.duration, rest.windows) = (duration, windows.to_vec());
    rest
}

#[test]
fn the_exact_method_proves_that_two_windows_clash() {
    let mut day = Day::on_a_line(&[5.0, -5.0]);
    day.orders.iter_mut().for_each(|order| order.windows = vec![[0.0, 6.0]]);
    day.types[0].count = Some(1);
    assert_eq!(day.optimum(&day.cheapest(&Live::default())), None);
    let mut options = Options::default();
    options.method = Method::Exact;
    assert_eq!(solve(&day, &options, None).unwrap_err().kind(), ErrorKind::Infeasible);
}

#[test]
fn a_window_of_no_width_is_met() {
    let mut day = Day::on_a_line(&[2.0]);
    (day.orders[0].windows, day.orders[0].service_time) = (vec![[10.0, 10.0]], 1.0);
    let starts: Vec<f64> = solved(&day, 4.0).timetable().route(0).iter().map(|visit| visit.start).collect();
    assert_eq!(starts, [8.0, 10.0, 13.0]);
}

fn two_windows_far_apart() -> Day {
    let mut day = Day::on_a_line(&[1.0, 2.0]);
    (day.orders[0].windows, day.orders[1].windows) = (vec![[0.0, 1.0]], vec![[50.0, 60.0]]);
    day.types[0].max_duration = Some(20.0);
    day
}

#[test]
fn waiting_counts_toward_the_duration() {
    assert_eq!(solved(&two_windows_far_apart(), 6.0).routes.len(), 2);
}

#[test]
fn epoch_times_give_the_same_routes_and_one_second_late_is_late() {
    let mut day = Day { epoch: 3.9e9, ..two_windows_far_apart() };
    assert_eq!(solved(&day, 6.0).routes.len(), 2);
    day.points[1][0] = 2.0;
    assert_infeasible(&day);

    // With no shift to say when the day begins.
    let mut day = Day::on_a_line(&[1.0, 3.0]);
    day.types[0].count = Some(1);
    day.orders[0].windows = vec![[3.9e9, 3.9e9]];
    for (start, is_valid) in [(2.0, true), (1.0, false)] {
        day.orders[1].windows = vec![[3.9e9 + start; 2]];
        assert_eq!(solve(&day, &search(ITERATIONS), None).is_ok(), is_valid);
    }
}

#[test]
fn a_depots_window_binds_its_vehicles() {
    let mut day = Day { depot_windows: vec![[100.0, 115.0]], ..Day::on_a_line(&[10.0]) };
    assert_infeasible(&day);
    day.depot_windows[0][1] = 120.0;
    solved(&day, 20.0);
}

#[test]
fn a_delay_carries_on_to_the_next_stop() {
    let (mut day, mut routes) = (Day::on_a_line(&[10.0, 12.0]), Routes::new());
    (day.orders[0].windows, day.orders[0].service_time) = (vec![[0.0, 5.0]], 5.0);
    day.orders[1].windows = vec![[0.0, 15.0]];
    routes.push(0, Some(0), [0, 1]).unwrap();
    let report = Solver::new().check(&day.problem(), &routes).unwrap().clone();
    let found: Vec<_> = report.violations().iter().map(|it| (it.kind, it.client(), it.amount())).collect();
    assert_eq!(found, [(ViolationKind::Window, Some(0), Some(5.0)), (ViolationKind::Window, Some(1), Some(2.0))]);
}

#[test]
fn the_order_of_vehicle_types_does_not_matter() {
    let mut day = Day { types: vec![VehicleType::default(); 2], ..Day::on_a_line(&[1.0]) };
    day.types[0].fixed_cost = Some(100.0);
    solved(&day, 2.0);
    day.types.reverse();
    solved(&day, 2.0);
}

#[test]
fn a_load_must_fit_in_each_dimension() {
    let mut day = Day::on_a_line(&[1.0, 1.0, 1.0]);
    day.types[0].capacity = vec![10.0, 10.0];
    let loads = [[6.0, 1.0], [1.0, 6.0], [3.0, 4.0]];
    day.orders.iter_mut().zip(loads).for_each(|(order, load)| order.demand = load.to_vec());
    assert_eq!(solved(&day, 4.0).routes.len(), 2);
}

#[test]
fn half_a_shipment_is_never_served() {
    let mut day = Day { allow_unserved: true, ..Day::on_a_line(&[5.0, 1.0]) };
    (day.orders[0].deliver_to, day.orders[0].windows) = (Some(1), vec![[0.0, 4.0]]);
    assert_eq!(reasons(&solved(&day, 0.0)), [Reason::Window; 2]);
}

/// Ten clients are too many for the brute force. Each full vehicle earns 5, and no other plan earns as much.
#[test]
fn prizes_that_pay_only_together_are_collected() {
    let mut day = Day::on_a_line(&[0.0; 10]);
    day.orders.iter_mut().for_each(|order| order.prize = Some(2.0));
    (day.types[0].count, day.types[0].capacity, day.types[0].fixed_cost) = (Some(2), vec![5.0], Some(5.0));
    let solution = solve(&day, &search(ITERATIONS), None).unwrap();
    assert_eq!((day.audit(&Live::default(), &solution), solution.routes.order().len()), (Ok((0, 0, 10.0)), 10));
}

#[test]
fn a_scarce_skill_is_kept_for_the_order_that_needs_it() {
    for (skilled, needy) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
        let mut day =
            Day { types: vec![VehicleType::default(); 2], allow_unserved: true, ..Day::on_a_line(&[1.0, 2.0]) };
        day.types.iter_mut().for_each(|kind| (kind.count, kind.capacity) = (Some(1), vec![1.0]));
        (day.types[skilled].skills, day.orders[needy].skills) = (vec![4], vec![4]);
        assert_eq!(reasons(&solved(&day, 6.0)), []);
    }
}

#[test]
fn a_missing_skill_is_not_blamed_on_the_capacity() {
    let mut day = Day { allow_unserved: true, ..Day::on_a_line(&[1.0, 2.0]) };
    (day.types[0].count, day.types[0].capacity, day.orders[1].skills) = (Some(1), vec![1.0], vec![4]);
    assert_eq!(reasons(&solved(&day, 2.0)), [Reason::Skills]);
}

#[test]
fn an_error_lists_every_order_that_cannot_be_served_and_names_the_way_out() {
    let (mut day, mut solver) = (Day::on_a_line(&[1.0, 2.0, 3.0, 60.0, 5.0]), Solver::new());
    (day.types[0].capacity, day.types[0].shift) = (vec![5.0], Some([0.0, 100.0]));
    (day.orders[1].skills, day.orders[2].demand, day.orders[4].windows) = (vec![4], vec![6.0], vec![[0.0, 4.0]]);
    let error = solver.solve(&day.problem(), &search(ITERATIONS)).unwrap_err();
    assert!(error.to_string().contains("allow-unserved"), "{error}");
    let listed: Vec<_> = solver.unservable().iter().map(|order| (order.client, order.reason)).collect();
    assert_eq!(listed, [(1, Reason::Skills), (2, Reason::Capacity), (3, Reason::Reach), (4, Reason::Window)]);
}

#[test]
fn a_break_with_no_window_is_taken() {
    let mut day = Day::on_a_line(&[5.0]);
    day.types[0].breaks = vec![rest(30.0, &[])];
    assert_eq!(solved(&day, 10.0).prices()[0].duration, 40.0);
}

#[test]
fn a_break_may_follow_the_last_stop() {
    let mut day = Day::on_a_line(&[1.0, 2.0]);
    (day.orders[0].deliver_to, day.orders[1].windows) = (Some(1), vec![[9.0, 10.0]]);
    day.types[0].breaks = vec![rest(5.0, &[[10.0, 20.0]])];
    assert_eq!(solved(&day, 4.0).routes.route(0).halts[0].position, 2);
}

#[test]
fn a_plan_with_a_reload_can_be_started_from() {
    let mut day = Day::on_a_line(&[1.0, 2.0]);
    (day.types[0].count, day.types[0].capacity, day.types[0].reload_depots) = (Some(1), vec![1.0], vec![0]);
    let first = solved(&day, 6.0);
    for iterations in [0, ITERATIONS] {
        let again = solve(&day, &search(iterations), Some(&first.routes)).unwrap();
        assert_eq!(day.audit(&Live::default(), &again), Ok((0, 0, 6.0)));
    }
}
