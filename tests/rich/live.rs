//! Plans that are under way, locked or dear to change, and quotes on them, with each feature.

use tourcut::{BoundKind, ErrorKind, Options, Reason, Routes, Solver, VisitKind};

use crate::audit::{paths_of, routes_of, served_by};
use crate::day::{Day, Set, members};
use crate::features::Random;
use crate::optimum::{Live, Rank, path_with};
use crate::pairs::{Case, SINGLES, random_paths};
use crate::pass::{Path, Settled, Step, clients, first_trip, set_of};
use crate::{MISSED, Verdict, ensure, judge_all, solve, with_rising_effort};

/// A valid plan, seldom the best, that lacks the new order.
struct Morning {
    new: usize,
    paths: Vec<Path>,
    /// With their breaks and times.
    routes: Routes<'static>,
    ends: Vec<f64>,
    costs: Vec<f64>,
}

fn morning(case: &Case) -> Option<Morning> {
    let (day, random) = (&case.day, &mut Random(case.seed));
    let is_related = |client: usize| day.relations.iter().any(|relation| relation.clients.contains(&(client as u32)));
    let first = random.below(day.orders.len());
    let mut requests = (first..first + day.orders.len()).map(|client| day.request(client % day.orders.len()));
    let request = requests.find(|&request| !members(request).any(is_related))?;
    let new = members(request).find(|&half| day.pickup_of(half).is_none())?;
    let is_valid = |paths: &Vec<Path>| {
        let is_drivable = |path: &Path| day.price(&mut path.clone(), &Settled::default()).is_finite();
        let served = served_by(paths);
        let is_whole = [served, served | day.request(new)].iter().any(|&set| day.rank(set, 0.0).is_some());
        !paths.is_empty() && is_whole && day.check_fleet(paths).is_ok() && paths.iter().all(is_drivable)
    };
    let without_new = |_| {
        let mut paths = random_paths(day, random);
        for path in &mut paths {
            path.steps.retain(|step| set_of(&[*step]) & day.request(new) == 0);
        }
        paths.retain(|path| path.steps.split(|step| matches!(step, Step::Reload(_))).all(|trip| !trip.is_empty()));
        paths
    };
    let bare = routes_of(&(0..200).map(without_new).find(is_valid)?);
    let (mut solver, mut routes) = (Solver::new(), Routes::new());
    let report = solver.check(&day.problem(), &bare).unwrap().clone();
    let table = solver.timetable(&day.problem(), &bare).unwrap();
    let (mut paths, mut ends) = (paths_of(&bare), Vec::new());
    for (index, path) in paths.iter_mut().enumerate() {
        let visits = table.route(index);
        let halts = visits.iter().filter(|it| !matches!(it.kind, VisitKind::Start | VisitKind::End | VisitKind::Rest));
        let departure = visits[visits.len() - 1].departure - report.prices()[index].duration;
        let departure = if path.start.is_some() { visits[0].start } else { departure };
        let times: Vec<f64> = [departure].into_iter().chain(halts.map(|visit| visit.start)).collect();
        *path = day.as_timed(path, visits);
        path.steps.retain(|&step| step != Step::Rest);
        ends.push(visits[visits.len() - 1].start - day.epoch);
        let single = routes_of(std::slice::from_ref(path));
        let mut route = single.route(0);
        route.times = &times;
        routes.push_route(route).unwrap();
    }
    Some(Morning { new, paths, routes, ends, costs: report.prices().iter().map(|price| price.cost).collect() })
}

fn without_breaks(steps: &[Step]) -> Vec<Step> {
    steps.iter().copied().filter(|&step| step != Step::Break).collect()
}

/// What has happened by `now`, which counts from the day's own origin.
fn under_way(day: &Day, morning: &Morning, now: f64) -> Live {
    let (mut live, mut loaded) = (Live::default(), 0);
    for ((path, route), &end) in morning.paths.iter().zip(morning.routes.iter()).zip(&morning.ends) {
        let times: Vec<f64> = route.times.iter().map(|time| time - day.epoch).collect();
        if times[0] >= now {
            continue;
        }
        let past: Vec<(Step, f64)> =
            path.steps.iter().copied().zip(times[1..].to_vec()).filter(|it| it.1 < now).collect();
        let (behind, ahead) = path.steps.split_at(past.len());
        let has_goods = |&client: &usize| (0..day.dimensions()).any(|dimension| day.demand(client, dimension) > 0.0);
        let on_board: Set = clients(first_trip(ahead)).filter(has_goods).map(|client| 1 << client).sum();
        loaded |= on_board | set_of(behind);
        let settled = Settled {
            // A break that was taken ties the vehicle to its first stop.
            prefix: match without_breaks(behind) {
                stops if stops.is_empty() && !behind.is_empty() => without_breaks(ahead)[..1].to_vec(),
                stops => stops,
            },
            start: Some(path.start),
            departure: Some(times[0]),
            heading: without_breaks(ahead).first().copied().or(Some(Step::End(path.end))),
            is_over: path.end.is_some() && end < now,
            past,
            on_board,
            ..Settled::default()
        };
        live.settled.insert(path.vehicle, settled);
    }
    live.settled.values_mut().chain([&mut live.idle]).for_each(|settled| (settled.now, settled.loaded) = (now, loaded));
    live
}

/// A time by which some of the plan has happened.
fn midday(case: &Case, morning: &Morning) -> f64 {
    let times: Vec<f64> = morning.routes.iter().flat_map(|route| route.times.to_vec()).collect();
    times[Random(case.seed).below(times.len())] - case.day.epoch + (case.seed % 2) as f64
}

fn replans_best(day: &Day, live: &Live, now: Option<f64>, start: &Routes<'_>) -> Verdict<bool> {
    let optimum = day.optimum(&day.cheapest(live));
    if live.move_cost == 0.0 {
        crate::proofs::proves((day, live, optimum), now, Some(start))?;
    }
    with_rising_effort(|mut options| {
        (options.now, options.move_cost, options.bound) = (now, live.move_cost, Some(BoundKind::Fast));
        replans((day, live, optimum), &options, start)
    })
}

fn replans((day, live, optimum): (&Day, &Live, Option<Rank>), options: &Options, start: &Routes<'_>) -> Verdict<bool> {
    let from = || format!("from {:?} at {:?}", start.iter().collect::<Vec<_>>(), options.now);
    let solution = match solve(day, options, Some(start)) {
        Ok(solution) => solution,
        Err(error) if optimum.is_none() && matches!(error.kind(), ErrorKind::Infeasible | ErrorKind::NoneFound) => {
            return Ok(false);
        }
        Err(error) if error.kind() == ErrorKind::NoneFound => {
            return Err(format!("{MISSED} {optimum:?}: {error}, {}", from()));
        }
        Err(error) => return Err(format!("the optimum is {optimum:?}, yet {error:?}, {}", from())),
    };
    let rank = day.audit(live, &solution).map_err(|fault| format!("{fault}, {}", from()))?;
    let paths = paths_of(&solution.routes);
    ensure!(optimum.is_none_or(|best| rank <= best), "{MISSED} {optimum:?} with {rank:?}: {paths:?}, {}", from());
    let (bound, least) = (solution.lower_bound.unwrap_or(0.0), solution.cost);
    ensure!(bound <= least, "the bound {bound} is above {least}, {}", from());
    Ok(true)
}

#[test]
fn what_has_happened_stays_and_the_rest_is_planned_at_its_best() {
    judge_all(&SINGLES, 0.5, |case| {
        let Some(morning) = morning(case) else { return Ok(false) };
        let now = midday(case, &morning);
        replans_best(&case.day, &under_way(&case.day, &morning, now), Some(now + case.day.epoch), &morning.routes)
    });
}

#[test]
fn locked_stops_stay_and_the_rest_is_planned_at_its_best() {
    judge_all(&SINGLES, 0.4, |case| {
        let Some(morning) = morning(case) else { return Ok(false) };
        let (mut live, mut start, random) = (Live::default(), Routes::new(), &mut Random(case.seed));
        for (index, (path, mut route)) in morning.paths.iter().zip(morning.routes.iter()).enumerate() {
            route.locked = (random.below(route.clients.len() + 1) as u32).max(u32::from(index == 0));
            let mut prefix = without_breaks(&path.steps);
            while clients(&prefix).count() > route.locked as usize || matches!(prefix.last(), Some(Step::Reload(_))) {
                prefix.pop();
            }
            let first = (route.locked > 0).then_some(path.start);
            live.settled.insert(path.vehicle, Settled { prefix, start: first, ..Settled::default() });
            start.push_route(route).unwrap();
        }
        replans_best(&case.day, &live, None, &start)
    });
}

#[test]
fn an_order_changes_its_vehicle_only_to_save_more_than_the_move_cost() {
    judge_all(&SINGLES, 0.4, |case| {
        let Some(morning) = morning(case) else { return Ok(false) };
        let mut live = Live { move_cost: [3.0, 1000.0][case.seed as usize % 2], ..Live::default() };
        for path in &morning.paths {
            live.settled.insert(path.vehicle, Settled::default());
            let orders = clients(&path.steps).filter(|&client| case.day.pickup_of(client).is_none());
            live.homes.extend(orders.map(|client| (client, path.vehicle)));
        }
        replans_best(&case.day, &live, None, &morning.routes)
    });
}

/// The least that a request adds to a path, with or without a new reload just before or after it.
fn cheapest_insertion(day: &Day, path: &Path, settled: &Settled, morning: &Morning) -> f64 {
    let new = morning.new;
    let path = &mut Path { steps: without_breaks(&path.steps), waits: Vec::new(), ..path.clone() };
    let (count, delivery) = (path.steps.len(), day.orders[new].deliver_to.map(|client| Step::Client(client as usize)));
    let before = if count == 0 { 0.0 } else { day.price(path, settled) };
    // The product may know a better time for the route as it stands.
    let known = morning.paths.iter().position(|it| it.vehicle == path.vehicle).filter(|_| day.is_loose());
    let before = known.map_or(before, |route| before.min(morning.costs[route]));
    let depots = day.types[path.vehicle.0].reload_depots.iter().filter(|_| count > 0);
    let reloads: Vec<Step> = depots.map(|&depot| Step::Reload(depot as usize)).collect();
    let mut least = f64::INFINITY;
    let mut try_around = |path: &mut Path, first: usize, last: usize| {
        least = least.min(day.price(path, settled));
        for (&reload, place) in reloads.iter().flat_map(|reload| [(reload, first), (reload, last + 1)]) {
            least = least.min(path_with(path, place, reload, |path| day.price(path, settled)));
        }
    };
    for first in 0..=count {
        path_with(path, first, Step::Client(new), |path| match delivery {
            None => try_around(path, first, first),
            Some(step) => {
                (first + 1..=count + 1).for_each(|at| path_with(path, at, step, |it| try_around(it, first, at)))
            }
        });
    }
    least - before
}

#[test]
fn a_quote_is_the_cheapest_insertion_before_and_during_the_day() {
    let judge = |case: &Case, is_under_way: bool| {
        let Some(morning) = morning(case) else { return Ok(false) };
        let (day, new, now, mut options) = (&case.day, morning.new, midday(case, &morning), Options::default());
        options.now = is_under_way.then_some(now + day.epoch);
        let live = if is_under_way { under_way(day, &morning, now) } else { Live::default() };
        let mut candidates = morning.paths.clone();
        for vehicle in day.fleet() {
            for start in day.starts(vehicle.0) {
                let idle =
                    day.ends(vehicle.0, start).into_iter().map(|end| Path { vehicle, start, end, ..Path::default() });
                let is_free =
                    |path: &Path| day.check_fleet(&[&morning.paths[..], std::slice::from_ref(path)].concat()).is_ok();
                candidates.extend(idle.filter(is_free));
            }
        }
        let adds = |path: &Path| cheapest_insertion(day, path, live.of(path.vehicle), &morning);
        let group = day.group_of(new);
        let has_rival = group.is_some() && members(served_by(&morning.paths)).any(|other| day.group_of(other) == group);
        let least = candidates.iter().map(adds).filter(|_| !has_rival).fold(f64::INFINITY, f64::min);

        let quote = Solver::new().quote(&day.problem(), &morning.routes, new as u32, &options);
        let quote = quote.map_err(|error| error.to_string())?;
        let from = || format!("{quote:?} on {:?} at {:?}", morning.routes.iter().collect::<Vec<_>>(), options.now);
        let is_least = (quote.cost - least).abs() < 3e-3 || quote.cost == least;
        ensure!(
            (is_least || day.is_loose() && quote.cost < least) && quote.refusal.is_some() == quote.cost.is_infinite(),
            "not {least}: {}",
            from()
        );
        if let Some(refusal) = quote.refusal.filter(|_| !is_under_way) {
            let reason = if has_rival { Reason::Group } else { Reason::Fleet };
            ensure!(refusal.reason == reason || !has_rival && refusal.reason.is_proven(), "not {reason:?}: {}", from());
            if !has_rival {
                day.audit_proof(&case.cheapest, &refusal)?;
            }
        } else if quote.refusal.is_none() {
            let vehicle = (quote.vehicle_type as usize, quote.vehicle);
            let has_it = candidates.iter().any(|path| path.vehicle == vehicle && adds(path) == least);
            let route = morning.paths.iter().position(|path| path.vehicle == vehicle);
            let start =
                quote.visit.map(|visit| visit.start).filter(|&start| options.now.is_none_or(|now| start >= now));
            ensure!((has_it || !is_least) && quote.route == route && start.is_some(), "the wrong place: {}", from());
        }
        Ok(least.is_finite())
    };
    judge_all(&SINGLES, 0.4, |case| judge(case, false));
    judge_all(&SINGLES, 0.6, |case| judge(case, true));
}
