//! No bound is above the optimum, and that of a small day is proven unasked.
//!
//! The search gets no steps, so that routes as cheap as the optimum don't hide a false proof.

use tourcut::{BoundKind, Break, ErrorKind, Method, Options, Routes, Stop};

use crate::audit::{paths_of, served_by};
use crate::day::Day;
use crate::features::{self, FEATURES, Random};
use crate::optimum::{Live, Rank};
use crate::pairs::{Case, MIXTURES, PAIRS, SINGLES};
use crate::{Verdict, ensure, judge_all, search, seeds, solve};

fn tolerance(day: &Day) -> f64 {
    if day.is_inexact() { 1e-3 } else { 1e-9 }
}

fn has_fast_bound(case: &Case) -> Verdict<bool> {
    let mut options = search(0);
    options.bound = Some(BoundKind::Fast);
    let solution = match solve(&case.day, &options, None) {
        Ok(solution) => solution,
        Err(error) if error.kind() == ErrorKind::NoneFound => return Ok(false),
        Err(error) if error.kind() != ErrorKind::Internal && case.optimum.is_none() => return Ok(false),
        Err(error) => return Err(format!("the optimum is {:?}, yet {error:?}", case.optimum)),
    };
    let (rank, served) = (case.day.audit(&Live::default(), &solution)?, served_by(&paths_of(&solution.routes)));
    let (bound, best) = (solution.lower_bound.ok_or("there is no bound")?, case.optimum.unwrap_or(rank));
    let least = match solution.is_bound_partial {
        true => case.day.rank(served, case.cheapest[served]).unwrap_or(rank).2,
        false => best.2,
    };
    ensure!(bound <= least + tolerance(&case.day), "the bound {bound} is above {least}");
    ensure!(!solution.certified || rank <= best, "{rank:?} is certified, but the optimum is {best:?}");
    Ok(bound > 0.0)
}

#[test]
fn no_fast_bound_is_above_the_optimum() {
    judge_all(&PAIRS, 0.4, has_fast_bound);
}

/// Whether the pass may place a pause by a rule, so that it can't vouch for what it rejects.
fn has_many_pauses(day: &Day) -> bool {
    let has_rides = day.orders.iter().any(|order| order.max_ride_time.is_some());
    let timed = usize::from(has_rides) + usize::from(!day.periods.is_empty());
    // In traffic, each window of a break counts.
    let choices = |own: &Break| if day.periods.is_empty() { 1 } else { own.windows.len().max(1) };
    day.types.iter().any(|kind| match kind.rest {
        Some(_) => timed + kind.breaks.len() > 0,
        None => timed > 0 && timed + kind.breaks.iter().map(choices).sum::<usize>() > 2,
    })
}

fn judge(
    (day, live, optimum): (&Day, &Live, Option<Rank>),
    options: &Options,
    start: Option<&Routes<'_>>,
) -> Verdict<bool> {
    let solution = match solve(day, options, start) {
        Ok(solution) => solution,
        Err(error) => {
            // A live plan is refused if what it must keep breaks a rule.
            let is_excused = has_many_pauses(day) || optimum.is_none() && start.is_some();
            let is_refuted = matches!(error.kind(), ErrorKind::Infeasible | ErrorKind::DemandAboveCapacity);
            let is_right = is_refuted && optimum.is_none() || error.kind() == ErrorKind::NoneFound && is_excused;
            ensure!(is_right, "the optimum is {optimum:?}, yet {error:?}");
            return Ok(is_refuted);
        }
    };
    let (rank, bound) = (day.audit(live, &solution)?, solution.lower_bound.ok_or("there is no bound")?);
    let paths = paths_of(&solution.routes);
    ensure!(
        solution.certified || has_many_pauses(day),
        "{rank:?} is not proven by {bound}, for {optimum:?}: {paths:?}"
    );
    // The brute force tries no trip without a client and only some departures, so the product may beat it.
    let Some(best) = optimum.filter(|_| !solution.is_bound_partial) else { return Ok(false) };
    ensure!((rank.0, rank.1, bound - tolerance(day)) <= best, "{bound} is proven of {rank:?}, for {best:?}: {paths:?}");
    Ok(solution.certified)
}

/// The default options, from a live plan too.
pub fn proves(case: (&Day, &Live, Option<Rank>), now: Option<f64>, start: Option<&Routes<'_>>) -> Verdict<bool> {
    let mut options = search(0);
    (options.bound, options.now) = (None, now);
    judge(case, &options, start)
}

#[test]
fn the_optimum_is_proven_unasked_with_each_pair_of_features() {
    judge_all(&PAIRS, 0.03, |case| proves((&case.day, &Live::default(), case.optimum), None, None));
}

#[test]
fn the_optimum_is_proven_unasked_with_six_features_at_once() {
    judge_all(&MIXTURES, 0.1, |case| proves((&case.day, &Live::default(), case.optimum), None, None));
}

#[test]
fn the_exact_method_refuses_no_feature() {
    let mut options = Options::default();
    options.method = Method::Exact;
    judge_all(&SINGLES, 0.03, |case| judge((&case.day, &Live::default(), case.optimum), &options, None));
}

/// Days with these features and each other one, after a change.
fn changed_days(names: &[&str], seeds: u64, change: fn(&mut Day, &mut Random)) -> Vec<Case> {
    let case = |other, seed| {
        let all = names.iter().map(|name| features::named(name)).chain([other]).collect::<Vec<_>>();
        let mut day = features::day(&all, seed);
        change(&mut day, &mut Random(seed));
        let cheapest = day.cheapest(&Live::default());
        Case { name: format!("{} seed {seed}", other.name), seed, optimum: day.optimum(&cheapest), day, cheapest }
    };
    FEATURES.iter().flat_map(|&other| (0..seeds).map(move |seed| case(other, seed))).collect()
}

/// The ascent takes such an order out, though without the triangle inequality the way through it may be the best.
#[test]
fn an_order_that_has_all_day_among_shipments_keeps_the_bound_true() {
    let cases = changed_days(&["asymmetry", "shipments"], 4 * seeds(), |day, random| {
        for order in &mut day.orders[..4] {
            order.windows = vec![[random.within(0, 8), random.within(35, 50)]];
        }
    });
    judge_all(&cases, 0.2, |case| proves((&case.day, &Live::default(), case.optimum), None, None));
}

/// Branching knows on which side of a break a stop lies, and that a fleet must have room for the loads.
#[test]
fn breaks_among_windows_and_small_vehicles_keep_the_proof_true() {
    let cases = changed_days(&["types", "dimensions", "windows", "breaks", "fixed_costs"], 2 * seeds(), |_, _| {});
    judge_all(&cases, 0.2, |case| proves((&case.day, &Live::default(), case.optimum), None, None));
}

/// So many types share the classes of the ascent. A bound that is false would then pass the optimum that branching finds.
#[test]
fn merged_vehicle_types_keep_the_bound_true() {
    judge_all(&MIXTURES[..16.min(MIXTURES.len())], 0.7, |case| {
        let (mut day, random) = (case.day.clone(), &mut Random(case.seed));
        if !day.last_service_times.is_empty() || has_many_pauses(&day) {
            return Ok(false);
        }
        for number in 0..130 {
            let mut kind = day.types[number % case.day.types.len()].clone();
            (kind.count, kind.speed) = (Some(1), Some(random.within(2, 5) / 4.0));
            (kind.fixed_cost, kind.duration_cost) =
                (Some(random.within(0, 3)), kind.duration_cost * random.within(1, 2));
            kind.shift = kind.shift.map(|shift| shift.map(|time| time + random.within(0, 6)));
            day.types.push(kind);
        }
        let Ok(known) = solve(&day, &search(100), None) else { return Ok(false) };
        let mut options = search(0);
        options.bound = None;
        let solution = solve(&day, &options, None).map_err(|error| error.to_string())?;
        let is_comparable = !solution.is_bound_partial && !known.is_bound_partial;
        let bound = solution.lower_bound.unwrap_or(0.0);
        ensure!(!is_comparable || bound <= known.cost + 1e-9, "{bound} is above {}", known.cost);
        Ok(is_comparable && solution.stop == Stop::Proven)
    });
}
