use tourcut::{ErrorKind, Hooks, Result, Routes, Solution};

use crate::common::{Case, Features, Random};
use crate::{search, solve, town, try_solve};

fn resume(case: &Case, start: &Routes<'_>, iterations: u64) -> Result<Solution> {
    let mut hooks = Hooks::default();
    hooks.start = Some(start);
    try_solve(case, &search(iterations), hooks)
}

fn routes<'a>(lists: impl IntoIterator<Item = &'a [u32]>) -> Routes<'static> {
    let mut routes = Routes::new();
    lists.into_iter().for_each(|clients| routes.push(0, Some(0), clients.iter().copied()).unwrap());
    routes
}

#[test]
fn good_routes_come_back_no_worse() {
    let case = town(9, 150, 1, 50);
    let good = solve(&case, &search(30_000));
    assert_eq!(resume(&case, &good.routes, 0).unwrap().routes, good.routes);
    assert!(resume(&case, &good.routes, 500).unwrap().cost <= good.cost);
}

#[test]
fn added_clients_join_the_old_routes() {
    let case = town(10, 300, 1, 100);
    let good = solve(&case, &search(50_000));
    let mut partial = Routes::new();
    for route in good.routes.iter() {
        partial.push(0, Some(0), route.clients.iter().copied().filter(|&client| client >= 4)).unwrap();
    }
    let (warm, cold) = (resume(&case, &partial, 200).unwrap(), solve(&case, &search(200)));
    assert!(warm.cost < 1.005 * good.cost && warm.cost < cold.cost, "{} {} {}", good.cost, warm.cost, cold.cost);
}

#[test]
fn routes_that_break_any_constraint_are_repaired() {
    let random = &mut Random(11);
    let mut repaired = 0;
    for round in 0..120 {
        let features = Features(random.bits() as u32 % Features::COMBINATIONS);
        let case = Case::random(random, 30, features, Features::ROUTE_ENDS[round % 3]);
        let (order, mut start) = (random.permutation(30), Routes::new());
        for clients in order[..random.between(0, 30)].chunks(random.between(1, 30)).chain([&[][..]]) {
            let [from, to] = [0; 2].map(|_| random.between(0, case.depots - 1) as u32);
            start.push(from, random.chance(0.8).then_some(to), clients.iter().copied()).unwrap();
        }
        if try_solve(&case, &search(0), Hooks::default()).is_ok() {
            resume(&case, &start, 1000).unwrap();
            repaired += 1;
        } else if let Err(error) = resume(&case, &start, 1000) {
            assert!(matches!(error.kind(), ErrorKind::Infeasible | ErrorKind::NoneFound), "{error}");
        }
    }
    assert!(repaired > 50);
}

#[test]
fn unknown_and_repeated_clients_are_named() {
    let case = town(12, 10, 1, 50);
    let faults = [
        (routes([&[0, 1][..], &[2, 10]]), "route 1 names the unknown client 10; there are 10"),
        (routes([&[0, 7][..], &[2], &[7]]), "route 2 repeats client 7, which is on route 0"),
    ];
    for (start, message) in faults {
        let error = resume(&case, &start, 10).unwrap_err();
        assert_eq!((error.kind(), error.to_string().as_str()), (ErrorKind::BadRoutes, message));
    }
}
