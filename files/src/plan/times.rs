//! From the times that a file states, which may be rounded or partly missing, to exact ones.

use super::resolver::Plan;
use tourcut::{HaltKind, Problem, Result, Route, Routes, Solver, Timetable, ViolationKind, Visit, VisitKind};

/// The share of the slack that rounding to the nearest explains. A time that is a whole unit off was typed so.
const NEAR: f64 = 0.6;

/// A route's times as in [`Route::times`], where some may be unknown.
type Partial = Vec<Option<f64>>;

impl Plan {
    /// The routes with the times that the file states, for a check. Changed routes keep only their departures.
    pub fn routes_to_check(&self, problem: &Problem<'_>, solver: &mut Solver) -> Result<Routes<'static>> {
        if !self.unknown.is_empty() || !problem.is_rich() {
            return self.retimed(|_| Vec::new());
        }
        let mut stated: Vec<_> = self.times.iter().map(|own| own.times.clone()).collect();
        for (times, _) in stated.iter_mut().zip(&self.times).filter(|(_, own)| own.is_stale) {
            times.iter_mut().skip(1).for_each(|time| *time = None);
        }
        self.exact_times(stated, problem, solver, false)
    }

    /// Makes the times fit to count as what has happened: fills in those that are missing, and undoes their rounding,
    /// which could break a limit. Times that the model can't explain stay as they are.
    pub fn restore_times(&mut self, problem: &Problem<'_>) -> Result<()> {
        let stated = self.times.iter().map(|own| without_inversions(&own.times)).collect();
        let restored = self.exact_times(stated, problem, &mut Solver::new(), true)?;
        let slack = self.claims.time_slack;
        self.routes =
            self.retimed(|index| with_later_times(restored.route(index).times, &self.times[index].times, slack))?;
        Ok(())
    }

    fn exact_times(
        &self,
        mut stated: Vec<Partial>,
        problem: &Problem<'_>,
        solver: &mut Solver,
        is_past: bool,
    ) -> Result<Routes<'static>> {
        stated.iter_mut().filter(|times| times.iter().all(Option::is_none)).for_each(Vec::clear);
        let slack = self.claims.time_slack;
        let is_settled = |times: &Partial| times.is_empty() || (slack == 0.0 && times.iter().all(Option::is_some));
        // Each route's times, and how good they are: from 0, as stated, to 2, keeping the rules and matching the file.
        let mut best: Vec<_> =
            stated.iter().map(|times| (2 * u8::from(is_settled(times)), bounds(times, 0.0, 0.0))).collect();
        let mut departures = vec![0.0; stated.len()];
        // As the model would choose; as stated; and as early or as late as rounding to the nearest allows.
        for shift in [None, Some(0.0), Some(-0.5 * slack), Some(0.5 * slack)] {
            if best.iter().all(|best| best.0 == 2) {
                break;
            }
            let tried =
                |index: usize| shift.map_or(Vec::new(), |shift| bounds(&stated[index], departures[index], shift));
            let (timetable, is_late) = schedule(problem, &self.retimed(tried)?, solver)?;
            for (index, route) in self.routes.iter().enumerate().take(timetable.len()) {
                let (visits, stated) = (timetable.route(index), &stated[index]);
                let mut times = times_of(route, visits);
                times.extend(stated.get(times.len()).copied().flatten());
                if best[index].0 == 2 {
                    continue;
                } else if shift.is_none() {
                    departures[index] = departure(route, visits, stated);
                    best[index].1 = bounds(stated, departures[index], 0.0);
                }
                let is_near =
                    |(time, own): (&f64, &Option<f64>)| own.is_none_or(|own| (time - own).abs() <= NEAR * slack);
                if times.len() != stated.len() {
                    continue;
                } else if !is_late[index] && times.iter().zip(stated).all(is_near) {
                    best[index] = (2, times);
                } else if is_past && shift == Some(0.0) {
                    best[index].1 = merged(stated, times);
                } else if let Some(shift) = shift.filter(|_| !is_past && !is_late[index] && best[index].0 == 0) {
                    best[index] = (1, bounds(stated, departures[index], shift));
                }
            }
        }
        self.retimed(|index| std::mem::take(&mut best[index].1))
    }

    fn retimed(&self, mut times: impl FnMut(usize) -> Vec<f64>) -> Result<Routes<'static>> {
        let mut routes = Routes::new();
        for (index, route) in self.routes.iter().enumerate() {
            routes.push_route(Route { times: &times(index), ..route })?;
        }
        Ok(routes)
    }
}

/// The routes' timetable, and whether each breaks a rule of time.
fn schedule(problem: &Problem<'_>, routes: &Routes<'_>, solver: &mut Solver) -> Result<(Timetable, Vec<bool>)> {
    use ViolationKind::*;
    let (report, mut is_late) = (solver.check(problem, routes)?, vec![false; routes.len()]);
    let of_time = |kind| matches!(kind, Window | Shift | Duration | TravelTime | Break | RideTime | Rest);
    let faults = report.violations().iter().filter(|fault| of_time(fault.kind));
    faults.filter_map(|fault| fault.route).for_each(|route| is_late[route] = true);
    let timetable = if problem.is_rich() { report.timetable() } else { solver.timetable(problem, routes)? };
    Ok((timetable.clone(), is_late))
}

/// The visits that have a place in a route's times, after its departure.
pub(super) fn listed<'a>(route: Route<'_>, visits: &'a [Visit]) -> impl Iterator<Item = &'a Visit> + use<'a> {
    let lists_breaks = route.halts.iter().any(|halt| halt.kind == HaltKind::Break);
    visits.iter().filter(move |visit| match visit.kind {
        VisitKind::Start | VisitKind::End | VisitKind::Rest => false,
        kind => kind != VisitKind::Break || lists_breaks,
    })
}

fn times_of(route: Route<'_>, visits: &[Visit]) -> Vec<f64> {
    let departure = visits.first().map_or(0.0, |visit| visit.arrival);
    [departure].into_iter().chain(listed(route, visits).map(|visit| visit.start)).collect()
}

/// When a route must leave to meet the first time that is stated, by its `visits` at the model's own times.
fn departure(route: Route<'_>, visits: &[Visit], stated: &Partial) -> f64 {
    let Some((rank, time)) = stated.iter().enumerate().find_map(|(rank, time)| Some((rank, (*time)?))) else {
        return 0.0;
    };
    let reached = rank.checked_sub(1).and_then(|rank| listed(route, visits).nth(rank)).or(visits.last());
    let way = visits.first().zip(reached).map_or(0.0, |(first, reached)| reached.arrival - first.arrival);
    (time - way).max(0.0)
}

/// The times that nothing may start before: each stated one, shifted, and in each gap the one before it.
fn bounds(stated: &Partial, departure: f64, shift: f64) -> Vec<f64> {
    let bound = |last: &mut f64, time: &Option<f64>| {
        *last = time.unwrap_or(*last);
        Some((*last + shift).max(0.0))
    };
    stated.iter().scan(departure, bound).collect()
}

/// The stated times, with the model's in the gaps as far as they fit there.
fn merged(stated: &Partial, mut times: Vec<f64>) -> Vec<f64> {
    let mut next = f64::INFINITY;
    for (time, own) in times.iter_mut().zip(stated).rev() {
        *time = own.unwrap_or(time.min(next));
        next = *time;
    }
    times
}

/// Rows that were moved leave some stop before the vehicle can be there. Where none is, the times go backwards because
/// someone has put a stop off, and that holds.
fn with_later_times(restored: &[f64], stated: &Partial, slack: f64) -> Vec<f64> {
    let gaps = || restored.iter().zip(stated).map(|(&time, own)| own.map_or(0.0, |own| own - time));
    let least = slack + 1e-9 * restored.iter().fold(0.0, |last: f64, &time| last.max(time)).min(1e6);
    if restored.len() != stated.len() || gaps().any(|gap| gap < -least) {
        return restored.to_vec();
    }
    gaps()
        .zip(restored.iter().zip(stated))
        .map(|(gap, (&time, own))| own.filter(|_| gap > least).unwrap_or(time))
        .collect()
}

/// Leaves out the times that go backwards. The departure always holds.
fn without_inversions(times: &Partial) -> Partial {
    let (mut kept, mut latest, mut earliest) = (times.clone(), f64::NEG_INFINITY, f64::INFINITY);
    for (kept, time) in kept.iter_mut().zip(times).filter_map(|(kept, time)| Some((kept, (*time)?))) {
        latest = latest.max(time);
        kept.take_if(|_| time < latest);
    }
    for (kept, time) in kept.iter_mut().zip(times).skip(1).rev().filter_map(|(kept, time)| Some((kept, (*time)?))) {
        earliest = earliest.min(time);
        kept.take_if(|_| time > earliest);
    }
    kept
}
