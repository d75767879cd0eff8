use tourcut::{ErrorKind, Hooks};

use crate::common::{Case, Random};
use crate::{search, solve, try_solve};

/// Clients on a line at 1, 2, 3 and so on, with the depot at 0.
fn line(clients: usize, capacity: usize) -> Case {
    let mut case = Case::plain(&mut Random(0), clients, 1, 1, capacity);
    case.points = (0..=clients).map(|x| x as f64).collect();
    case
}

fn proof(case: &Case) -> String {
    let error = try_solve(case, &search(1000), Hooks::default()).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Infeasible, "{error}");
    error.to_string().strip_suffix("; allow-unserved plans the rest").expect("advice").into()
}

#[test]
fn a_fleet_that_is_too_small_is_explained() {
    let mut case = line(30, 160);
    (case.demands, case.rules.vehicles) = (vec![25.9; 30], Some(2));
    assert_eq!(proof(&case), "demand 777 needs 5 vehicles of 160; 2 given");
    (case.demands, case.rules.max_stops) = (vec![], Some(7));
    assert_eq!(proof(&case), "30 clients need 5 vehicles of 7 stops; 2 given");
    (case.demands, case.rules.vehicles) = (vec![55.0; 30], Some(14));
    assert_eq!(proof(&case), "30 clients are so large that a vehicle holds 2 of them, and need 15 vehicles; 14 given");
}

#[test]
fn fractions_that_just_fill_the_fleet_are_no_proof() {
    let mut case = line(4, 1);
    (case.demands, case.rules.capacity, case.rules.vehicles) = (vec![0.2, 0.4, 0.8, 0.1], 1.5, Some(1));
    assert_eq!(solve(&case, &search(100)).routes.len(), 1);
}

#[test]
fn a_client_out_of_reach_is_named() {
    let mut case = line(30, 5);
    (case.points[18], case.service_times, case.rules.max_duration) = (101.0, vec![10.0; 30], 200.0);
    assert_eq!(proof(&case), "client 17 takes 212 there and back; the limit is 200");
}

#[test]
fn too_much_work_for_the_shifts_is_explained() {
    let mut case = line(30, 30);
    (case.service_times, case.rules.max_duration, case.rules.vehicles) = (vec![10.0; 30], 100.0, Some(2));
    assert_eq!(proof(&case), "the work takes at least 300, which needs 3 vehicles with a limit of 100; 2 given");
}

#[test]
fn a_detour_that_beats_the_direct_arc_is_found() {
    let mut case = line(3, 3);
    let no = f64::INFINITY;
    case.points.clear();
    case.matrix = vec![0.0, 1.0, 500.0, no, no, 0.0, 1.0, no, 500.0, no, 0.0, 1.0, 1.0, no, no, 0.0];
    case.rules.max_duration = 10.0;
    assert_eq!(solve(&case, &search(500)).cost, 4.0);
    case.matrix[11] = no;
    assert_eq!(proof(&case), "client 0 takes 502 there and back; the limit is 10");
    case.matrix[8] = no;
    assert_eq!(proof(&case), "every route to client 0 uses a forbidden arc");
}

#[test]
fn none_found_is_kept_apart_from_proven_infeasible() {
    // Even demands can't fill an odd capacity, which none of the quick arguments sees.
    let mut case = line(55, 11);
    (case.demands, case.rules.vehicles) = ([2.0, 2.0, 4.0, 6.0, 8.0].repeat(11), Some(22));
    assert_eq!(try_solve(&case, &search(1000), Hooks::default()).unwrap_err().kind(), ErrorKind::NoneFound);
}
