//! The times of long routes with traffic or limited rides, against methods that share nothing with the forward pass.

use tourcut::{Report, Routes, Solver, VisitKind};

use crate::day::Day;
use crate::features::Random;
use crate::pass::{Path, Settled, Step};

fn check_in_order(day: &Day) -> Report {
    let mut routes = Routes::new();
    routes.push(0, Some(0), 0..day.orders.len() as u32).unwrap();
    Solver::new().check(&day.problem(), &routes).unwrap().clone()
}

/// Clients on a line, to be served in their order, with windows about the times of a route that dawdles.
fn dawdling(clients: usize, random: &mut Random) -> (Day, Vec<f64>) {
    let mut day = Day::on_a_line(&(0..clients).map(|_| random.within(0, 9)).collect::<Vec<_>>());
    let (mut time, mut starts) = (random.within(0, 30), Vec::new());
    for client in 0..clients {
        time += day.between_points(client, client + 1) + random.within(0, 1) * random.within(0, 9);
        starts.push(time);
        let order = &mut day.orders[client];
        if random.below(3) == 0 {
            order.windows = vec![[(time - random.within(0, 6)).max(0.0), time + random.within(0, 25)]];
        }
        order.service_time = random.within(0, 2);
        time += order.service_time;
    }
    day.types[0].duration_cost = 1.0;
    (day, starts)
}

/// The least duration, from the constraints `start[b] - start[a] <= most` by the method of Floyd and Warshall.
fn least_duration(day: &Day) -> Option<f64> {
    let (end, zero) = (day.orders.len() + 1, day.orders.len() + 2);
    let mut most = vec![vec![f64::INFINITY; zero + 1]; zero + 1];
    let service = |stop: usize| stop.checked_sub(1).map_or(0.0, |client| day.orders[client].service_time);
    most[0][zero] = 0.0;
    most[0][end] = day.types[0].max_duration.unwrap_or(f64::INFINITY);
    for stop in 1..=end {
        most[stop][stop - 1] = -service(stop - 1) - day.between_points(stop - 1, stop % end);
        let Some(order) = day.orders.get(stop - 1) else { continue };
        order.windows.iter().for_each(|window| (most[stop][zero], most[zero][stop]) = (-window[0], window[1]));
        let from = day.pickup_of(stop - 1).map_or(0, |pickup| pickup + 1);
        order.max_ride_time.into_iter().for_each(|limit| most[from][stop] = limit + service(from));
    }
    for (via, a, b) in (0..=zero).flat_map(|via| (0..=zero).flat_map(move |a| (0..=zero).map(move |b| (via, a, b)))) {
        most[a][b] = most[a][b].min(most[a][via] + most[via][b]);
    }
    (0..=zero).all(|stop| most[stop][stop] >= 0.0).then(|| -most[end][0])
}

#[test]
fn limited_rides_are_kept_in_the_least_time_whenever_a_linear_program_can() {
    let mut valid = 0;
    for seed in 0..300 {
        let random = &mut Random(seed);
        let (mut day, starts) = dawdling(14, random);
        let mut waiting: Vec<usize> = Vec::new();
        for client in 0..starts.len() {
            if waiting.is_empty() || random.below(2) == 0 {
                waiting.push(client);
                continue;
            }
            let pickup = waiting.swap_remove(random.below(waiting.len()));
            day.orders[pickup].deliver_to = Some(client as u32);
            day.orders[client].max_ride_time = Some((starts[client] - starts[pickup] - random.within(0, 3)).max(0.0));
        }
        waiting.into_iter().for_each(|job| day.orders[job].max_ride_time = Some(starts[job]).filter(|_| seed % 2 == 0));
        day.types[0].max_duration = (seed % 3 == 0).then(|| starts[13] - starts[0] + random.within(0, 20));
        let report = check_in_order(&day);
        assert_eq!(
            report.violations().is_empty().then(|| report.prices()[0].duration),
            least_duration(&day),
            "seed {seed}"
        );
        valid += usize::from(report.violations().is_empty());
    }
    assert!((40..260).contains(&valid), "{valid}");
}

#[test]
fn in_traffic_no_departure_on_a_fine_grid_is_shorter_than_the_one_chosen() {
    let mut valid = 0;
    for seed in 0..60 {
        let random = &mut Random(seed);
        let (mut day, _) = dawdling(12, random);
        day.periods = (0..6)
            .map(|period| (f64::from(period) * 19.3 + random.within(0, 9), random.within(4, 20) / 10.0, None))
            .collect();
        let path = Path { start: Some(0), end: Some(0), steps: (0..12).map(Step::Client).collect(), ..Path::default() };
        let duration =
            |departure: f64| day.drive(&path, &Settled::default(), departure, &mut |_| ()).ok().map(|it| it.duration);
        let least = (0..1200).map_while(|step| duration(f64::from(step) / 10.0)).reduce(f64::min);
        let report = check_in_order(&day);
        assert_eq!(report.violations().is_empty(), least.is_some(), "seed {seed}");
        if let Some(least) = least {
            let (found, driven) = (report.prices()[0].duration, duration(report.timetable().route(0)[0].start));
            assert!(found <= least + 1e-3 && driven.is_some_and(|driven| (driven - found).abs() < 1e-3), "seed {seed}");
            valid += 1;
        }
    }
    assert!(valid >= 30, "{valid}");
}

#[test]
fn a_shipment_is_picked_up_late_rather_than_kept_waiting_on_board() {
    let mut day = Day::on_a_line(&[1.0, 2.0, 3.0, 4.0, 5.0]);
    (day.orders[0].windows, day.orders[4].windows) = (vec![[0.0, 1.0]], vec![[50.0, 60.0]]);
    (day.orders[1].deliver_to, day.orders[2].deliver_to) = (Some(3), Some(4));
    let starts =
        |day: &Day| check_in_order(day).timetable().route(0).iter().map(|visit| visit.start).collect::<Vec<_>>();
    assert_eq!(starts(&day), [0.0, 1.0, 47.0, 48.0, 49.0, 50.0, 55.0]);
    // The second pickup may not keep the first shipment on board for longer.
    day.orders[1].windows = vec![[0.0, 20.0]];
    assert_eq!(starts(&day), [0.0, 1.0, 20.0, 21.0, 22.0, 50.0, 55.0]);
    let report = check_in_order(&day);
    let rides = report.timetable().route(0).iter().filter(|visit| visit.kind == VisitKind::Delivery);
    assert_eq!(rides.map(|visit| visit.ride_time).collect::<Vec<_>>(), [2.0, 29.0]);
}
