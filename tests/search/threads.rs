use crate::{search, solve, town};

#[test]
fn a_seed_and_a_thread_count_fix_the_routes() {
    // Rivals on the whole problem, one part each, and more parts than threads.
    for (clients, threads) in [(60, 1), (60, 4), (900, 2), (900, 3), (24_000, 2)] {
        let (case, mut options) = (town(7, clients, 2, 50), search(12_000));
        options.threads = threads;
        let first = solve(&case, &options);
        assert_eq!(first.iterations, 12_000);
        assert_eq!(solve(&case, &options).routes, first.routes, "{clients} clients on {threads} threads");
        options.seed = 1;
        assert!(clients < 100 || solve(&case, &options).routes != first.routes);
    }
}

#[test]
fn parts_share_the_idle_vehicles_without_exceeding_the_fleet() {
    let (mut case, mut options) = (town(8, 1500, 3, 50), search(30_000));
    let needed = (case.demands.iter().sum::<f64>() / 50.0).ceil() as u32;
    case.depot_vehicles = vec![needed / 2, needed / 4 + 2, needed / 4 + 3];
    case.rules.vehicles = Some(needed as usize + 2);
    options.threads = 4;
    assert!(solve(&case, &options).routes.len() <= needed as usize + 2);
}
