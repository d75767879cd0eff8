//! The exact times behind those that a file has rounded.

use super::resolver::Plan;
use tourcut::{HaltKind, Problem, Result, Route, Routes, Solver, Visit, VisitKind};

/// The share of the slack that rounding to the nearest explains. A time that is a whole unit off was typed so.
const NEAR: f64 = 0.6;

impl Plan {
    /// The routes with no times.
    pub fn untimed_routes(&self) -> Result<Routes<'static>> {
        self.retimed(|_, _| Vec::new())
    }

    /// The routes with times that hold and lie within rounding of the stated ones. A route that has none such gets each
    /// time as early as its rounding allows.
    pub fn routes_to_check(&self, problem: &Problem<'_>, solver: &mut Solver) -> Result<Routes<'static>> {
        self.unrounded(problem, solver, self.claims.time_slack)
    }

    /// Undoes the rounding of the times, which would otherwise count as what happened, and could break a limit.
    /// Times that the model can't explain stay as they are.
    pub fn restore_times(&mut self, problem: &Problem<'_>) -> Result<()> {
        self.routes = self.unrounded(problem, &mut Solver::new(), 0.0)?;
        Ok(())
    }

    fn unrounded(&self, problem: &Problem<'_>, solver: &mut Solver, otherwise_earlier: f64) -> Result<Routes<'static>> {
        let (slack, mut exact) = (self.claims.time_slack, vec![None; self.routes.len()]);
        // As the model would choose; as stated; and with each as early as rounding to the nearest allows.
        for shift in [None, Some(0.0), Some(0.5 * slack)] {
            if slack == 0.0 || !self.has_times() || exact.iter().all(Option::is_some) {
                break;
            }
            let tried = self.retimed(|_, route| shift.map_or(Vec::new(), |shift| earlier(route.times, shift)))?;
            let report = solver.check(problem, &tried)?;
            let mut is_broken = vec![false; self.routes.len()];
            report.violations().iter().filter_map(|fault| fault.route).for_each(|route| is_broken[route] = true);
            for (index, route) in self.routes.iter().enumerate().take(report.timetable().len()) {
                if exact[index].is_none() && !is_broken[index] {
                    exact[index] = matching_times(route, report.timetable().route(index), NEAR * slack);
                }
            }
        }
        self.retimed(|index, route| exact[index].take().unwrap_or_else(|| earlier(route.times, otherwise_earlier)))
    }

    fn retimed(&self, mut times: impl FnMut(usize, Route<'_>) -> Vec<f64>) -> Result<Routes<'static>> {
        let mut routes = Routes::new();
        for (index, route) in self.routes.iter().enumerate() {
            routes.push_route(Route { times: &times(index, route), ..route })?;
        }
        Ok(routes)
    }
}

fn earlier(times: &[f64], shift: f64) -> Vec<f64> {
    times.iter().map(|time| (time - shift).max(0.0)).collect()
}

/// The times of a route's visits, if each is within `slack` of the one that the route states.
fn matching_times(route: Route<'_>, visits: &[Visit], slack: f64) -> Option<Vec<f64>> {
    let lists_breaks = route.halts.iter().any(|halt| halt.kind == HaltKind::Break);
    let is_listed = |visit: &&Visit| match visit.kind {
        VisitKind::Start | VisitKind::End => false,
        kind => kind != VisitKind::Break || lists_breaks,
    };
    let stops = visits.iter().filter(is_listed).map(|visit| visit.start);
    let times: Vec<f64> = [visits.first()?.arrival].into_iter().chain(stops).chain(route.stated_end()).collect();
    let is_near = |(time, stated): (&f64, &f64)| (time - stated).abs() <= slack;
    (times.len() == route.times.len() && times.iter().zip(route.times).all(is_near)).then_some(times)
}
