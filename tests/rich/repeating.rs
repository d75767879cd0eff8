//! Warm starts, threads, reused solvers and balancing, on days too large for the brute force but not for the audit.

use tourcut::{Balance, ErrorKind, Solution, Solver};

use crate::audit::routes_of;
use crate::day::Day;
use crate::features::{self, Random, named};
use crate::optimum::Live;
use crate::pairs::{SINGLES, random_paths};
use crate::{ensure, judge_all, search, solve};

#[test]
fn any_start_gives_a_valid_plan_and_a_valid_one_is_never_made_worse() {
    judge_all(&SINGLES, 0.25, |case| {
        let (day, live) = (&case.day, Live::default());
        let start = routes_of(&random_paths(day, &mut Random(case.seed)));
        let best = match solve(day, &search(40), Some(&start)) {
            Ok(best) => best,
            Err(error) if case.optimum.is_none() && error.kind() != ErrorKind::Internal => return Ok(false),
            Err(error) if error.kind() == ErrorKind::NoneFound => return Ok(false),
            Err(error) => return Err(format!("{error:?}")),
        };
        let rank = day.audit(&live, &best)?;
        let again = solve(day, &search(0), Some(&best.routes)).map_err(|error| format!("restarted: {error:?}"))?;
        ensure!(day.audit(&live, &again)? <= rank, "restarted, {rank:?} became {}", again.cost);
        Ok(true)
    });
}

/// Twelve small days' orders on one map, for the first day's fleet with more vehicles.
fn large_day(names: &[&str]) -> Day {
    joined_days(names, 12)
}

fn joined_days(names: &[&str], days: u32) -> Day {
    let features: Vec<_> = names.iter().copied().map(named).collect();
    let mut day = features::day(&features, 0);
    for seed in 1..days.into() {
        let (mut part, offset) = (features::day(&features, seed), day.orders.len() as u32);
        for order in &mut part.orders {
            order.deliver_to = order.deliver_to.map(|client| client + offset);
            order.group = order.group.map(|label| label + 10 * offset);
        }
        day.orders.append(&mut part.orders);
        day.points.extend(&part.points[part.depots..]);
    }
    day.types.iter_mut().for_each(|kind| kind.count = kind.count.map(|count| days * count));
    (day.vehicles, day.allow_unserved) = (day.vehicles.map(|count| days as usize / 2 * count), true);
    day
}

const LARGE: [&[&str]; 10] = [
    &["windows", "own_depots", "skills", "dimensions", "fixed_costs"],
    &["shipments", "windows", "max_duration", "any_end"],
    &["reloads", "releases", "shifts", "pickups"],
    &["breaks", "several_windows", "setups", "duration_costs"],
    &["prizes", "groups", "soft_windows", "no_start"],
    &["allow_unserved", "backhauls", "pins", "epoch"],
    &["traffic", "windows", "breaks", "types"],
    &["traffic", "windows", "shipments", "duration_costs"],
    &["rides", "shipments", "windows", "max_duration"],
    &["rides", "reloads", "releases", "traffic"],
];

/// With this many steps, limits and windows are soft, places are priced in single precision, and routes are pooled.
#[test]
fn a_long_search_gives_valid_plans_no_worse_than_a_short_one() {
    let kinds: [&[&str]; 5] = [
        &["rounded", "windows", "max_duration", "skills"],
        &["rounded", "shipments", "windows", "depot_fleets", "prizes"],
        &["rounded", "types", "fixed_costs", "backhauls", "epoch"],
        &["rounded", "traffic", "windows", "breaks"],
        &["rounded", "rides", "shipments", "windows"],
    ];
    let mut gains = 0;
    for (names, threads) in kinds.into_iter().zip([1, 2, 1]) {
        let (mut day, mut options) = (large_day(names), search(12_000));
        day.types.iter_mut().for_each(|kind| kind.count = kind.count.map(|count| 2 * count));
        day.depot_vehicles.iter_mut().for_each(|count| *count *= 20);
        // Orders that no vehicle can serve may be left out for a prize.
        for order in solve(&day, &search(300), None).unwrap().unserved() {
            day.orders[order.client as usize].prize.get_or_insert(1.0);
        }
        (day.allow_unserved, options.threads) = (false, threads);
        let [long, again, short] = [options, options, search(300)].map(|options| solve(&day, &options, None).unwrap());
        let rank = day.audit(&Live::default(), &long).unwrap_or_else(|fault| panic!("{names:?}: {fault}"));
        assert_eq!(long.routes, again.routes, "{names:?}");
        let short = day.audit(&Live::default(), &short).unwrap();
        assert!(rank <= short, "{names:?}: {rank:?} is worse than {short:?}");
        gains += usize::from(rank < short);
    }
    assert!(gains > 0);
}

/// With this many steps for each client there is a population, whose children must keep every kind of order whole.
#[test]
fn a_population_gives_valid_plans_and_the_same_each_time() {
    let others: [&[&str]; 2] = [&["groups", "shipments", "windows"], &["depot_fleets", "cargo", "types", "windows"]];
    for (names, threads) in LARGE.into_iter().step_by(2).chain(others).zip([1, 3].into_iter().cycle()) {
        let (day, mut options) = (joined_days(names, 7), search(40_000));
        options.threads = threads;
        let [long, short] = [options, search(300)].map(|options| solve(&day, &options, None).unwrap());
        let rank = day.audit(&Live::default(), &long).unwrap_or_else(|fault| panic!("{names:?}: {fault}"));
        assert!(rank <= day.audit(&Live::default(), &short).unwrap(), "{names:?}");
        assert!(threads == 1 || solve(&day, &options, None).unwrap().routes == long.routes, "{names:?}");
    }
}

#[test]
fn the_pool_of_routes_gives_way_to_a_memory_limit() {
    let (day, mut options) = (large_day(&["rounded", "windows"]), search(10));
    let fits = |options: &tourcut::Options| solve(&day, options, None).is_ok();
    let least = (1..).map(|units| units * 50_000).find(|&bytes| {
        options.memory_limit = Some(bytes);
        fits(&options)
    });
    for extra in [100_000, 250_000, 400_000] {
        (options.iterations, options.memory_limit) = (Some(3000), least.map(|bytes| bytes + extra));
        assert!(fits(&options), "{extra} bytes more");
    }
}

#[test]
fn threads_give_valid_plans_and_the_same_each_time() {
    let mut reused = Solver::new();
    for (names, threads) in LARGE.into_iter().flat_map(|names| [(names, 1), (names, 3)]) {
        let (day, mut options) = (large_day(names), search(1500));
        options.threads = threads;
        let first = solve(&day, &options, None).unwrap();
        let rank = day.audit(&Live::default(), &first).unwrap_or_else(|fault| panic!("{names:?}, {threads}: {fault}"));
        assert_eq!(reused.solve(&day.problem(), &options).unwrap().routes, first.routes, "{names:?}, {threads}");
        let unimproved = day.audit(&Live::default(), &solve(&day, &search(0), None).unwrap()).unwrap();
        assert!(rank < unimproved, "{names:?}, {threads}: {rank:?} is no better than {unimproved:?}");
    }
}

#[test]
fn balancing_evens_out_the_routes_and_leaves_the_cost_true() {
    let mut day = Day::on_a_line(&[1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0]);
    (day.types[0].count, day.types[0].capacity) = (Some(2), vec![7.0]);
    day.orders.iter_mut().for_each(|order| order.service_time = 10.0);
    let stops = |solution: &Solution| solution.routes.iter().map(|route| route.clients.len()).max().unwrap();
    assert_eq!(stops(&solve(&day, &search(600), None).unwrap()), 7);
    for balance in [Balance::Stops, Balance::Duration] {
        let mut options = search(600);
        (options.balance, options.balance_weight) = (balance, 100.0);
        let solution = solve(&day, &options, None).unwrap();
        day.audit(&Live::default(), &solution).unwrap();
        assert_eq!(stops(&solution), 4, "{balance:?}");
    }
}
