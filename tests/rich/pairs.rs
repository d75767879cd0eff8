//! Every feature alone and every pair of features, on days that the brute force has solved.

use std::sync::LazyLock;

use tourcut::{ErrorKind, Options, Reason, Solver};

use crate::audit::{paths_of, routes_of, served_by};
use crate::day::{Day, members, snap};
use crate::features::{self, FEATURES, Feature, Random};
use crate::optimum::{Live, Rank};
use crate::pass::{Path, Settled, Step, set_of};
use crate::{MISSED, Verdict, ensure, judge_all, seeds, with_rising_effort};

pub struct Case {
    pub name: String,
    pub seed: u64,
    pub day: Day,
    /// The least cost of serving each set of clients.
    pub cheapest: Vec<f64>,
    pub optimum: Option<Rank>,
}

fn cases(kinds: impl Iterator<Item = Vec<Feature>>, seeds: u64) -> Vec<Case> {
    let chosen = std::env::var("TOURCUT_FEATURES").ok();
    let chosen = chosen.map(|names| names.split(',').map(features::named).collect::<Vec<_>>());
    let case = |features: &[Feature], seed| {
        let (day, names) = (features::day(features, seed), features.iter().map(|it| it.name).collect::<Vec<_>>());
        let cheapest = day.cheapest(&Live::default());
        Case { name: format!("{} seed {seed}", names.join(",")), seed, optimum: day.optimum(&cheapest), day, cheapest }
    };
    let among = std::env::var("TOURCUT_WITH").ok();
    let is_among =
        |feature: &Feature| among.as_ref().is_none_or(|names| names.split(',').any(|name| name == feature.name));
    let kinds =
        chosen.map_or(kinds.filter(|features| features.iter().any(is_among)).collect(), |features| vec![features]);
    kinds.iter().flat_map(|features| (0..seeds).map(|seed| case(features, seed))).collect()
}

pub static PAIRS: LazyLock<Vec<Case>> = LazyLock::new(|| {
    let pairs = (0..FEATURES.len()).flat_map(|a| (a + 1..FEATURES.len()).map(move |b| vec![FEATURES[a], FEATURES[b]]));
    cases(FEATURES.iter().map(|&feature| vec![feature]).chain(pairs), seeds())
});

/// Each feature alone, on several days.
pub static SINGLES: LazyLock<Vec<Case>> =
    LazyLock::new(|| cases(FEATURES.iter().map(|&feature| vec![feature]), 4 * seeds()));

/// Six features at a time.
pub static MIXTURES: LazyLock<Vec<Case>> = LazyLock::new(|| {
    let random = &mut Random(1);
    cases((0..150).map(|_| (0..6).map(|_| FEATURES[random.below(FEATURES.len())]).collect()), seeds())
});

/// Whether there is a plan, which must then be valid and of the best rank.
pub fn finds_optimum(case: &Case, options: &Options) -> Verdict<bool> {
    let (day, mut solver) = (&case.day, Solver::new());
    match solver.solve(&day.problem(), options).cloned() {
        Ok(solution) => {
            let (rank, paths) = (day.audit(&Live::default(), &solution)?, paths_of(&solution.routes));
            // The brute force tries no trip without a client, so the product may beat it by one.
            let is_idle = |trip: &[Step]| trip.iter().all(|&step| step == Step::Break);
            let has_idle_trip = |path: &Path| path.steps.split(|step| matches!(step, Step::Reload(_))).any(is_idle);
            let beats =
                (day.is_loose() || paths.iter().any(has_idle_trip)) && case.optimum.is_none_or(|best| rank < best);
            ensure!(case.optimum == Some(rank) || beats, "{MISSED} {:?} with {rank:?}: {paths:?}", case.optimum);
            day.audit_reasons(&case.cheapest, &paths, solution.unserved(), true).map(|()| true)
        }
        Err(error) => {
            ensure!(
                case.optimum.is_none() || error.kind() != ErrorKind::NoneFound,
                "{MISSED} {:?}: {error}",
                case.optimum
            );
            let kinds = [ErrorKind::Infeasible, ErrorKind::NoneFound, ErrorKind::DemandAboveCapacity];
            ensure!(
                case.optimum.is_none() && kinds.contains(&error.kind()),
                "the optimum is {:?}, yet {error:?}",
                case.optimum
            );
            for order in solver.unservable().iter().filter(|order| order.reason.is_proven()) {
                day.audit_proof(&case.cheapest, order)?;
            }
            let is_listed = |client: usize| solver.unservable().iter().any(|order| order.client as usize == client);
            let is_required = |&client: &usize| day.group_of(client).is_none() && !day.has_prize(client);
            let is_hopeless = |&client: &usize| day.obstacle(client).is_some_and(|reason| reason <= Reason::Capacity);
            let mut hopeless = members(day.everyone()).filter(is_required).filter(is_hopeless);
            ensure!(hopeless.all(is_listed), "{error}, but it lists only {:?}", solver.unservable());
            Ok(false)
        }
    }
}

#[test]
fn the_search_finds_the_optimum_with_each_pair_of_features() {
    judge_all(&PAIRS, 0.25, |case| with_rising_effort(|options| finds_optimum(case, &options)));
}

#[test]
fn the_search_finds_the_optimum_with_six_features_at_once() {
    judge_all(&MIXTURES, 0.6, |case| with_rising_effort(|options| finds_optimum(case, &options)));
}

/// Clients dealt out at random, mostly to vehicles that may serve them, with no breaks.
pub fn random_paths(day: &Day, random: &mut Random) -> Vec<Path> {
    let (fleet, mut paths) = (day.fleet(), Vec::<Path>::new());
    for client in members(day.everyone()).filter(|&client| day.pickup_of(client).is_none()) {
        let is_optional = day.allow_unserved || day.has_prize(client) || day.group_of(client).is_some();
        if random.below(if is_optional { 2 } else { 40 }) == 0 {
            continue;
        }
        let mut draws = [0; 4].map(|_| fleet[random.below(fleet.len())]);
        let related =
            day.relations.iter().filter(|it| it.clients.contains(&(client as u32))).flat_map(|it| &it.clients);
        let related: usize = related.fold(0, |set, &other| set | day.request(other as usize));
        if let Some(path) = paths.iter().find(|path| set_of(&path.steps) & related != 0 && random.below(8) > 0) {
            draws[0] = path.vehicle;
        }
        let vehicle = draws.into_iter().find(|&vehicle| day.may_serve(vehicle, client)).unwrap_or(draws[0]);
        if paths.iter().all(|path| path.vehicle != vehicle) {
            let starts = day.starts(vehicle.0);
            let start = starts[random.below(starts.len())];
            let ends = day.ends(vehicle.0, start);
            paths.push(Path { vehicle, start, end: ends[random.below(ends.len())], ..Path::default() });
        }
        let steps = &mut paths.iter_mut().find(|path| path.vehicle == vehicle).unwrap().steps;
        let mut place = random.below(steps.len() + 1);
        steps.insert(place, Step::Client(client));
        if let Some(delivery) = day.orders[client].deliver_to {
            place += usize::from(random.below(12) > 0);
            steps.insert(place + random.below(steps.len() + 1 - place), Step::Client(delivery as usize));
        }
        let reload = day.types[vehicle.0].reload_depots.first().filter(|_| place > 0 && random.below(2) == 0);
        reload.into_iter().for_each(|&depot| steps.insert(place, Step::Reload(depot as usize)));
    }
    paths
}

#[test]
fn a_check_agrees_with_the_forward_pass_on_random_plans() {
    let judge = |case: &Case| {
        let (day, problem, mut solver) = (&case.day, case.day.problem(), Solver::new());
        let (random, mut has_valid) = (&mut Random(case.seed), false);
        for _ in 0..24 {
            let mut paths = random_paths(day, random);
            let report = solver.check(&problem, &routes_of(&paths)).map_err(|error| error.to_string())?;
            let cost = paths.iter_mut().map(|path| day.price(path, &Settled::default())).sum();
            let expected = day.rank(served_by(&paths), cost).filter(|_| day.check_fleet(&paths).is_ok());
            let (expected, found) = (expected.map(|rank| rank.2), report.violations().first());
            // The brute force snaps each route's cost before it adds them.
            let snapped_off: f64 = report.prices().iter().map(|price| price.cost - snap(price.cost)).sum();
            let stated = found.is_none().then_some(snap(report.cost - snapped_off));
            let said = found.map_or(String::new(), |violation| violation.message.to_string());
            let beats = day.is_loose() && stated.is_some_and(|cost| expected.is_none_or(|best| cost < best));
            ensure!(stated == expected || beats, "{paths:?} costs {expected:?}, not {stated:?} {said}");
            for (route, (path, &price)) in paths.iter().zip(report.prices()).enumerate() {
                let table = report.timetable();
                if found.is_none() && !table.is_empty() {
                    let mut taken = day.as_timed(path, table.route(route));
                    taken.steps.retain(|&step| step != Step::Rest);
                    day.audit_route(&Live::default(), &taken, (table, route), price)
                        .map_err(|fault| format!("{fault} on {taken:?}"))?;
                }
            }
            if found.is_none() {
                // Proving a reason right is slow, and the next valid plan leaves out much the same.
                day.audit_reasons(&case.cheapest, &paths, if has_valid { &[] } else { report.unserved() }, false)?;
                has_valid = true;
            }
        }
        Ok(has_valid)
    };
    judge_all(&PAIRS, 0.35, judge);
    judge_all(&MIXTURES, 0.8, judge);
}
