//! A day that goes wrong: delays, given places, breakdowns, and plans that are put off or stale.

use tourcut::{
    Break, ErrorKind, HaltKind, Hooks, Period, Problem, Reason, Relation, RelationKind, Routes, Solution, Solver,
    VehicleState, ViolationKind, Visit, VisitKind,
};

use crate::day::Day;
use crate::features::Random;
use crate::pairs::SINGLES;
use crate::{ensure, judge_all, search};

/// Vans that leave at 0 for clients on a line, each of whom gets 1.
fn vans(count: u32, clients: &[f64]) -> Day {
    let mut day = Day::on_a_line(clients);
    day.orders.iter_mut().for_each(|order| order.demand = vec![1.0]);
    (day.types[0].count, day.types[0].capacity) = (Some(count), vec![10.0]);
    day
}

/// Each list of clients is one van's, in order.
fn plan(day: &Day, lists: &[&[u32]]) -> Routes<'static> {
    let (mut bare, mut timed, mut solver) = (Routes::new(), Routes::new(), Solver::new());
    lists.iter().for_each(|list| bare.push(0, Some(0), list.iter().copied()).unwrap());
    let table = solver.timetable(&day.problem(), &bare).unwrap();
    for (index, mut route) in bare.iter().enumerate() {
        let visits = table.route(index).iter().filter(|visit| visit.kind == VisitKind::Start || visit.kind.is_client());
        let times: Vec<f64> = visits.map(|visit| visit.start).collect();
        (route.vehicle, route.times) = (Some(index as u32), &times);
        timed.push_route(route).unwrap();
    }
    timed
}

fn state(vehicle: u32, change: impl Fn(&mut VehicleState)) -> VehicleState {
    let mut state = VehicleState::new(0, vehicle);
    change(&mut state);
    state
}

fn with_states(day: &Day, states: &[VehicleState]) -> Problem<'static> {
    let mut problem = day.problem();
    problem.set_vehicle_states(states).unwrap();
    problem
}

fn replan(problem: &Problem<'_>, plan: &Routes<'_>, now: f64) -> tourcut::Result<Solution> {
    let (mut options, mut hooks) = (search(60), Hooks::default());
    (options.now, hooks.start) = (Some(now), Some(plan));
    Solver::new().solve_with(problem, &options, hooks).cloned()
}

/// Each stop after the start, as its kind, its index and its time.
fn stops(solution: &Solution, route: usize) -> Vec<(&'static str, u32, f64)> {
    solution.timetable().route(route)[1..].iter().map(|visit| (visit.kind.name(), visit.index, visit.start)).collect()
}

fn start_of(solution: &Solution, client: u32) -> f64 {
    solution.timetable().visits().iter().find(|visit| visit.kind.is_client() && visit.index == client).unwrap().start
}

fn lateness(solution: &Solution) -> Vec<(&'static str, f64)> {
    let late = solution.timetable().visits().iter().filter(|visit| visit.lateness > 0.0);
    late.map(|visit| (visit.kind.name(), visit.lateness)).collect()
}

#[test]
fn a_late_van_keeps_its_progress_and_arrives_later_by_its_delay() {
    let day = vans(1, &[10.0, 30.0]);
    let late = replan(&with_states(&day, &[state(0, |it| it.delay = 7.0)]), &plan(&day, &[&[0, 1]]), 15.0).unwrap();
    assert_eq!(stops(&late, 0), [("client", 0, 10.0), ("delay", 0, 22.0), ("client", 1, 37.0), ("end", 0, 67.0)]);
    // The new plan holds the delay, which is not stated again.
    assert_eq!(stops(&replan(&day.problem(), &late.routes, 15.0).unwrap(), 0), stops(&late, 0));
    for now in [20.0, 25.0, 33.0] {
        assert_eq!(start_of(&replan(&day.problem(), &late.routes, now).unwrap(), 1), 37.0, "{now}");
    }
    let reached = replan(&day.problem(), &late.routes, 38.0).unwrap();
    assert_eq!(stops(&reached, 0), [("client", 0, 10.0), ("client", 1, 37.0), ("end", 0, 67.0)]);
}

#[test]
fn a_further_delay_adds_to_the_first_and_a_place_replaces_it() {
    let day = vans(1, &[10.0, 30.0]);
    let late = replan(&with_states(&day, &[state(0, |it| it.delay = 7.0)]), &plan(&day, &[&[0, 1]]), 15.0).unwrap();
    let start = |state| start_of(&replan(&with_states(&day, &[state]), &late.routes, 20.0).unwrap(), 1);
    assert_eq!((start(state(0, |it| it.delay = 3.0)), start(state(0, |it| it.point = vec![29.0]))), (40.0, 21.0));
}

#[test]
fn a_van_that_is_held_up_can_not_be_sent_elsewhere_meanwhile() {
    let mut day = Day { allow_unserved: true, ..vans(1, &[10.0, 30.0, 11.0]) };
    (day.orders[2].demand, day.orders[2].windows) = (vec![0.0], vec![[0.0, 40.0]]);
    let held = |it: &mut VehicleState| it.delay = 50.0;
    let far = |it: &mut VehicleState| it.point = vec![90.0];
    for state in [state(0, held), state(0, far)] {
        let mut solution = replan(&with_states(&day, &[state]), &plan(&day, &[&[0, 1]]), 15.0).unwrap();
        for now in [16.0, 17.0] {
            solution = replan(&day.problem(), &solution.routes, now).unwrap();
            assert_eq!(solution.routes.order(), [0, 1]);
        }
    }
}

#[test]
fn a_delay_lasts_on_the_way_to_a_reload_or_home_and_does_not_grow_in_traffic() {
    let mut day = vans(1, &[10.0, 10.0]);
    (day.types[0].capacity, day.types[0].reload_depots) = (vec![1.0], vec![0]);
    for (now, slowdown) in [(12.0, 1.0), (32.0, 1.0), (12.0, 2.0), (32.0, 2.0)] {
        let (mut late, mut usual) = (with_states(&day, &[state(0, |it| it.delay = 30.0)]), day.problem());
        [&mut late, &mut usual]
            .into_iter()
            .for_each(|problem| problem.set_periods(&[Period::new(45.0, slowdown)]).unwrap());
        let morning = Solver::new().solve(&usual, &search(20)).unwrap().clone();
        let end = |solution: &Solution| stops(solution, 0).last().unwrap().2;
        let mut solution = replan(&late, &morning.routes, now).unwrap();
        let first = end(&solution);
        assert!(first >= end(&morning) + 30.0);
        for later in [1.0, 2.0, 12.0] {
            solution = replan(&usual, &solution.routes, now + later).unwrap();
            assert!((end(&solution) - first).abs() < 1e-6, "{now} {slowdown}: {:?}", stops(&solution, 0));
        }
    }
}

#[test]
fn a_later_time_for_a_break_or_a_reload_is_honoured() {
    let mut day = vans(1, &[10.0, 10.0, 10.0]);
    (day.types[0].capacity, day.types[0].reload_depots) = (vec![1.0], vec![0]);
    day.types[0].breaks = vec![Break { duration: 2.0, windows: vec![[12.0, 200.0]], ..Break::default() }];
    let morning = Solver::new().solve(&day.problem(), &search(20)).unwrap().routes.clone();
    let route = morning.route(0);
    for (rank, halt) in route.halts.iter().enumerate() {
        let (mut times, mut edited) = (route.times.to_vec(), Routes::new());
        times[1 + rank + halt.position as usize] = 100.0;
        edited.push_route(tourcut::Route { times: &times, ..route }).unwrap();
        let stops = stops(&replan(&day.problem(), &edited, 5.0).unwrap(), 0);
        let kind = if halt.kind == HaltKind::Break { "break" } else { "reload" };
        assert!(stops.contains(&(kind, 0, 100.0)), "{halt:?}: {stops:?}");
    }
}

#[test]
fn related_orders_that_no_one_shift_meets_are_proven_unservable() {
    let mut day = Day { allow_unserved: true, ..vans(1, &[10.0, 20.0]) };
    (day.orders[0].windows, day.orders[1].windows) = (vec![[0.0, 90.0]], vec![[110.0, 190.0]]);
    day.types.push(day.types[0].clone());
    (day.types[0].shift, day.types[1].shift) = (Some([0.0, 100.0]), Some([100.0, 200.0]));
    let mut problem = day.problem();
    problem.set_relations(&[Relation::new(RelationKind::SameVehicle, vec![0, 1])]).unwrap();
    let reasons: Vec<_> =
        Solver::new().solve(&problem, &search(20)).unwrap().unserved().iter().map(|it| it.reason).collect();
    assert_eq!(reasons, [Reason::Relation; 2]);
}

#[test]
fn a_van_that_has_not_left_leaves_later_by_its_delay() {
    let mut day = vans(1, &[10.0]);
    day.orders[0].windows = vec![[30.0, 60.0]];
    let late = replan(&with_states(&day, &[state(0, |it| it.delay = 7.0)]), &plan(&day, &[&[0]]), 5.0).unwrap();
    assert_eq!(stops(&late, 0)[0], ("client", 0, 37.0));
}

#[test]
fn goods_on_board_are_late_rather_than_dropped_and_the_van_comes_home_late() {
    for allow_unserved in [false, true] {
        let mut day = Day { allow_unserved, depot_windows: vec![[0.0, 62.0]], ..vans(2, &[10.0, 30.0]) };
        (day.orders[1].windows, day.types[0].max_duration) = (vec![[0.0, 5.0], [20.0, 32.0]], Some(60.0));
        let late = replan(&with_states(&day, &[state(0, |it| it.delay = 7.0)]), &plan(&day, &[&[0, 1]]), 15.0).unwrap();
        assert_eq!((lateness(&late), late.cost), (vec![("client", 5.0), ("end", 5.0)], 60.0));
    }
}

#[test]
fn goods_that_are_on_board_for_too_long_are_shown_as_late() {
    let mut day = vans(1, &[10.0, 30.0]);
    day.orders[1].max_ride_time = Some(32.0);
    let late = replan(&with_states(&day, &[state(0, |it| it.delay = 7.0)]), &plan(&day, &[&[0, 1]]), 15.0).unwrap();
    assert_eq!(lateness(&late), [("client", 5.0)]);
    assert_eq!(lateness(&replan(&day.problem(), &late.routes, 40.0).unwrap()), [("client", 5.0)]);
}

#[test]
fn a_late_van_still_reloads_for_goods_that_it_must_deliver() {
    let mut day = vans(1, &[10.0, 10.0]);
    (day.types[0].reload_depots, day.types[0].shift) = (vec![0], Some([0.0, 45.0]));
    day.orders[1].release_time = 11.0;
    day.orders[0].windows = vec![[0.0, 10.0]];
    let (mut usual, mut late) = (day.problem(), with_states(&day, &[state(0, |it| it.delay = 20.0)]));
    for problem in [&mut usual, &mut late] {
        problem.set_relations(&[Relation::new(RelationKind::SameVehicle, vec![0, 1])]).unwrap();
    }
    let morning = Solver::new().solve(&usual, &search(20)).unwrap().routes.clone();
    let stops = stops(&replan(&late, &morning, 12.0).unwrap(), 0);
    assert_eq!(stops[2..], [("reload", 0, 40.0), ("client", 1, 50.0), ("end", 0, 60.0)]);
}

#[test]
fn a_shipment_that_is_related_to_a_served_order_still_moves_as_a_whole() {
    let mut day = vans(2, &[10.0, 30.0, 20.0, 40.0, 25.0]);
    (day.orders[1].demand, day.orders[1].pickup, day.orders[1].deliver_to) = (vec![0.0], vec![1.0], Some(2));
    let mut problem = day.problem();
    problem.set_relations(&[Relation::new(RelationKind::SameVehicle, vec![0, 2])]).unwrap();
    let (mut options, mut hooks, morning) = (search(300), Hooks::default(), plan(&day, &[&[0, 4, 1, 3, 2]]));
    (options.now, options.bound, hooks.start) = (Some(12.0), Some(tourcut::BoundKind::None), Some(&morning));
    let later = Solver::new().solve_with(&problem, &options, hooks).unwrap().clone();
    assert_eq!((later.cost, later.routes.order().len()), (80.0, 5));
}

#[test]
fn an_order_that_comes_after_the_vans_have_left_or_are_back_is_told_so() {
    let day = Day { allow_unserved: true, ..vans(1, &[10.0, 20.0]) };
    let message = replan(&day.problem(), &plan(&day, &[&[0]]), 25.0).unwrap().unserved()[0].message.to_string();
    let early = replan(&day.problem(), &plan(&day, &[&[0]]), 5.0).unwrap().unserved()[0].message.to_string();
    assert_eq!(early, "every vehicle that may serve it has left its depot, and none may reload");
    assert!(message.ends_with("a vehicle that has ended its route is not sent out again"), "{message}");
}

#[test]
fn a_late_van_changes_its_order_before_it_makes_anyone_late() {
    let mut day = vans(1, &[10.0, 20.0, 30.0]);
    (day.orders[1].service_time, day.orders[2].windows) = (10.0, vec![[0.0, 42.0]]);
    let late = replan(&with_states(&day, &[state(0, |it| it.delay = 8.0)]), &plan(&day, &[&[0, 1, 2]]), 11.0).unwrap();
    assert_eq!((late.routes.order(), lateness(&late)), (&[0, 2, 1][..], vec![]));
}

#[test]
fn a_van_goes_on_from_its_given_place() {
    let day = vans(1, &[10.0, 30.0]);
    let problem = with_states(&day, &[state(0, |it| it.point = vec![-5.0])]);
    let moved = replan(&problem, &plan(&day, &[&[0, 1]]), 25.0).unwrap();
    assert_eq!(stops(&moved, 0), [("client", 0, 10.0), ("position", 0, 25.0), ("client", 1, 60.0), ("end", 0, 90.0)]);
    let mut solver = Solver::new();
    let report = solver.check(&problem, &moved.routes).unwrap();
    assert_eq!((report.cost, report.violations()), (90.0, &[][..]));
    assert_eq!(start_of(&replan(&day.problem(), &moved.routes, 40.0).unwrap(), 1), 60.0);
}

#[test]
fn others_collect_the_goods_of_a_van_that_is_out_of_service_where_it_stands() {
    let mut day = vans(2, &[10.0, 30.0, 40.0, -10.0]);
    (day.orders[0].pickup, day.orders[1].windows) = (vec![3.0], vec![[0.0, 35.0]]);
    let problem = with_states(&day, &[state(0, |it| (it.is_out_of_service, it.point) = (true, vec![12.0]))]);
    let saved = replan(&problem, &plan(&day, &[&[0, 1, 2], &[3]]), 12.0).unwrap();
    let transfers = [("transfer", 1, 12.0), ("transfer", 2, 12.0), ("transfer", 0, 12.0)];
    assert_eq!(stops(&saved, 0), [&[("client", 0, 10.0), ("position", 0, 12.0)][..], &transfers].concat());
    assert_eq!((saved.routes.route(0).end_depot, saved.prices()[0].cost), (None, 12.0));
    // The other van turns round at -10.
    let rescue = stops(&saved, 1);
    assert!(rescue.contains(&("transfer", 1, 34.0)) && rescue.contains(&("client", 1, 52.0)), "{rescue:?}");
    assert_eq!((rescue.iter().filter(|stop| stop.0 == "transfer").count(), saved.prices()[1].cost), (3, 100.0));
    assert_eq!((lateness(&saved), saved.timetable().loads().last()), (vec![("client", 17.0)], Some(&3.0)));

    let mut solver = Solver::new();
    let broken: Vec<_> = solver.check(&problem, &saved.routes).unwrap().violations().iter().map(|it| it.kind).collect();
    assert_eq!(broken, [ViolationKind::Window]);
    let error = solver.check(&day.problem(), &saved.routes).unwrap_err();
    assert!(error.to_string().contains("which vehicle is out of service"), "{error}");
    for now in [12.0, 40.0] {
        assert_eq!(replan(&problem, &saved.routes, now).unwrap().cost, saved.cost);
    }
}

#[test]
fn goods_change_vans_again_when_the_one_that_collected_them_breaks_down() {
    let (day, broken) = (vans(3, &[10.0, 50.0]), |vehicle| state(vehicle, |it| it.is_out_of_service = true));
    let first = replan(&with_states(&day, &[broken(0)]), &plan(&day, &[&[0, 1]]), 12.0).unwrap();
    assert_eq!(stops(&first, 1), [("transfer", 1, 22.0), ("client", 1, 62.0), ("end", 0, 112.0)]);
    let rescuer = first.routes.route(1).vehicle.unwrap();
    let second = replan(&with_states(&day, &[broken(0), broken(rescuer)]), &first.routes, 30.0).unwrap();
    assert_eq!(stops(&second, 1), [("transfer", 1, 22.0), ("transfer", 1, 30.0)]);
    assert_eq!(stops(&second, 2), [("transfer", 1, 40.0), ("client", 1, 80.0), ("end", 0, 130.0)]);
}

/// The first van breaks down at 12, after its first stop.
fn with_breakdown(day: &Day, lists: &[&[u32]], seed: u64) -> Solution {
    let (mut options, mut hooks, morning) = (search(300), Hooks::default(), plan(day, lists));
    (options.now, options.seed, hooks.start) = (Some(12.0), seed, Some(&morning));
    options.bound = Some(tourcut::BoundKind::None);
    Solver::new()
        .solve_with(&with_states(day, &[state(0, |it| it.is_out_of_service = true)]), &options, hooks)
        .unwrap()
        .clone()
}

#[test]
fn a_van_that_is_out_of_service_gets_no_further_stops() {
    let mut day = vans(2, &[10.0, 15.0, 23.0, -27.0, 35.0]);
    day.types[0].reload_depots = vec![0];
    day.orders[1..].iter_mut().for_each(|order| (order.demand, order.pickup) = (vec![0.0], vec![1.0]));
    for seed in 0..5 {
        let solution = with_breakdown(&day, &[&[0, 1], &[2, 3, 4]], seed);
        assert_eq!(solution.routes.iter().find(|route| route.vehicle == Some(0)).unwrap().clients, [0]);
    }
}

#[test]
fn goods_on_board_do_not_give_way_to_stranded_ones_which_may_get_a_trip_of_their_own() {
    let mut day = Day { allow_unserved: true, ..vans(2, &[10.0, 20.0, 21.0, -30.0]) };
    day.orders.iter_mut().zip([0, 0, 0, 1]).for_each(|(order, label)| order.cargo = Some(label));
    day.orders[1].windows = vec![[0.0, 25.0]];
    let left_out = |day: &Day| -> Vec<u32> {
        with_breakdown(day, &[&[0, 1, 2], &[3]], 0).unserved().iter().map(|order| order.client).collect()
    };
    assert_eq!(left_out(&day), [1, 2]);
    day.types[0].reload_depots = vec![0];
    assert_eq!(left_out(&day), []);
}

#[test]
fn a_late_rescue_can_be_planned_again_before_its_van_has_left() {
    let mut day = vans(2, &[10.0, 20.0]);
    day.orders[1].windows = vec![[20.0, 25.0]];
    let problem = with_states(&day, &[state(0, |it| it.is_out_of_service = true)]);
    let first = replan(&problem, &plan(&day, &[&[0, 1]]), 12.0).unwrap();
    assert_eq!(lateness(&replan(&problem, &first.routes, 12.0).unwrap()), [("client", 7.0)]);
}

#[test]
fn a_van_that_is_out_of_service_in_the_morning_stays_in() {
    let mut day = Day { allow_unserved: true, ..vans(2, &[10.0, 30.0]) };
    day.orders[0].pin = Some((0, 0));
    let mut solver = Solver::new();
    let solution =
        solver.solve(&with_states(&day, &[state(0, |it| it.is_out_of_service = true)]), &search(20)).unwrap();
    assert_eq!((solution.routes.route(0).vehicle, solution.routes.order()), (Some(1), &[1][..]));
    assert_eq!(solution.unserved()[0].message.to_string(), "the vehicle that it is pinned to is out of service");
    let error = solver.solve(&with_states(&day, &[state(0, |it| it.delay = 1.0)]), &search(20)).unwrap_err();
    assert!(error.to_string().contains("need the time now"), "{error}");
}

#[test]
fn a_later_time_for_a_stop_to_come_is_honoured() {
    let day = vans(1, &[10.0, 20.0, 30.0]);
    let (morning, mut edited) = (plan(&day, &[&[0, 1, 2]]), Routes::new());
    let mut route = morning.route(0);
    route.times = &[0.0, 10.0, 20.0, 45.0];
    edited.push_route(route).unwrap();
    let stops = stops(&replan(&day.problem(), &edited, 12.0).unwrap(), 0);
    assert!(stops.contains(&("client", 2, 45.0)), "{stops:?}");
}

#[test]
fn a_plan_whose_clients_were_renumbered_is_refused() {
    let places: Vec<f64> = (0..12).map(|client| f64::from(client % 2 * 2 - 1) * f64::from(100 + client)).collect();
    let morning = plan(&vans(2, &places), &[&[0, 2, 4, 6, 8], &[1, 3, 5, 7, 9]]);
    assert!(replan(&Day { allow_unserved: true, ..vans(2, &places) }.problem(), &morning, 50.0).is_ok());
    let mut shuffled = places.clone();
    shuffled.remove(2);
    shuffled.remove(5);
    let error = replan(&vans(2, &shuffled).problem(), &morning, 50.0).unwrap_err();
    assert!(error.kind() == ErrorKind::BadRoutes && error.to_string().contains("for other orders"), "{error}");
}

#[test]
fn a_break_that_was_taken_stays_in_the_plan() {
    let mut day = Day::on_a_line(&[10.0, 11.0]);
    let mut lunch = Break::default();
    (lunch.duration, lunch.windows) = (2.0, vec![[1.0, 1.0]]);
    (day.types[0].breaks, day.types[0].count, day.breaks_always_owed) = (vec![lunch], Some(2), true);
    let mut morning = Routes::new();
    (0..2).for_each(|client| morning.push(0, Some(0), [client]).unwrap());
    let later = replan(&day.problem(), &morning, 4.0).unwrap();
    assert_eq!(later.timetable().visits().iter().filter(|visit| visit.kind == VisitKind::Break).count(), 2);
}

/// The stops that started before `now`, with their vehicles.
fn past(solution: &Solution, table: &tourcut::Timetable, now: f64) -> Vec<(u32, Option<u32>, u32, f64)> {
    let of_route = |(index, route): (usize, tourcut::Route<'_>)| {
        let (kind, vehicle, done) =
            (route.vehicle_type, route.vehicle, move |visit: &&Visit| visit.kind.is_client() && visit.start < now);
        table.route(index).iter().filter(done).map(move |visit| (kind, vehicle, visit.index, visit.start))
    };
    let mut past: Vec<_> = solution.routes.iter().enumerate().flat_map(of_route).collect();
    past.sort_by_key(|stop| stop.2);
    past
}

/// Lateness is all that a check may then find, and it must be shown.
#[test]
fn with_each_feature_a_mishap_keeps_the_past_and_breaks_no_rule_but_those_on_time() {
    judge_all(&SINGLES, 0.3, |case| {
        let (mut day, mut solver, random) = (case.day.clone(), Solver::new(), &mut Random(case.seed));
        day.allow_unserved = true;
        let morning = solver.solve(&day.problem(), &search(20)).map_err(|error| error.to_string())?.clone();
        let Some(route) = morning.routes.iter().max_by_key(|route| route.clients.len()) else { return Ok(false) };
        let now = route.times[random.below(route.times.len())] + 0.5;
        let mut state = VehicleState::new(route.vehicle_type, route.vehicle.unwrap());
        (state.is_out_of_service, state.delay) = (case.seed % 2 == 0, (case.seed % 2 * 9) as f64);
        if case.seed % 4 >= 2 {
            let place = random.below(day.points.len());
            state.point = day.points[place][..day.problem().depot_point(0).map_or(0, <[f64]>::len)].to_vec();
            let has_rows =
                day.profiles.iter().any(|it| it.distances.is_some() || it.durations.is_some() || it.costs.is_some());
            state.location = has_rows.then(|| day.locations.get(place).copied().unwrap_or(place) as u32);
        }
        let (problem, from) = (with_states(&day, &[state.clone()]), format!("{state:?} at {now} on {route:?}"));
        let has_hard_limits =
            ["forbidden_arcs", "max_distance", "break_loads"].iter().any(|name| case.name.contains(name));
        let later = match replan(&problem, &morning.routes, now) {
            Err(error) if error.kind() == ErrorKind::NoneFound && has_hard_limits => return Ok(false),
            later => later.map_err(|error| format!("{error}: {from}"))?,
        };
        ensure!(
            past(&later, later.timetable(), now) == past(&morning, morning.timetable(), now),
            "the past changed: {from}"
        );
        let own = later.routes.iter().find(|it| (it.vehicle_type, it.vehicle) == (route.vehicle_type, route.vehicle));
        if let Some(own) = own.filter(|_| state.is_out_of_service) {
            let is_transfer = |kind| matches!(kind, HaltKind::Transfer(_) | HaltKind::Position);
            let to_come = own.times.iter().filter(|&&time| time >= now).count();
            ensure!(
                to_come == own.halts.iter().filter(|halt| is_transfer(halt.kind)).count(),
                "it goes on: {own:?}, {from}"
            );
        }
        let report = solver.check(&problem, &later.routes).map_err(|error| format!("{error}: {from}"))?;
        use ViolationKind::*;
        for violation in report.violations() {
            let is_of_time = [Window, Shift, Break, Duration, TravelTime, RideTime, Rest].contains(&violation.kind);
            // A given place may be farther than the vehicle could have come by now, which only a check minds.
            let is_shown =
                !matches!(violation.kind, Window | Shift) || !lateness(&later).is_empty() || case.seed % 4 >= 2;
            ensure!(is_of_time && is_shown, "{}: {from}", violation.message);
        }
        replan(&problem, &later.routes, now + 3.0).map(|_| true).or_else(|error| match error.kind() {
            ErrorKind::NoneFound if has_hard_limits => Ok(false),
            _ => Err(format!("once more, {error}: {from}")),
        })
    });
}
