//! The method `exact` on a rich problem.

use super::{Planner, Turn, close_gap, stop};
use crate::bounds::{self, BoundKind, Share};
use crate::budget::{Budget, Stop};
use crate::error::Result;
use crate::exact::{BestRoutes, Source};
use crate::model::rich::Rich;
use crate::model::{Job, Routes, Timetable, no_routes_at_all};
use crate::search;
use crate::solver::options::Options;

struct RichPlanner<'a, 'w> {
    job: &'a Job<'w>,
    rich: &'a Rich<'a>,
    options: &'a Options,
    start: Option<&'a Routes<'a>>,
    timetable: &'a mut Timetable,
    /// They leave orders out while the cost is infinite.
    routes: Routes<'w>,
    cost: f64,
}

impl<'w> RichPlanner<'_, 'w> {
    /// Infinite if they break a rule.
    fn cost_of(&mut self, routes: &Routes<'_>) -> Result<f64> {
        let mut valid = true;
        let cost = self.rich.check((routes, true), self.job.workspace, self.timetable, &mut |_| {}, &mut |_| {
            valid = false;
            Ok(())
        })?;
        Ok(if valid { cost } else { f64::INFINITY })
    }
}

impl<'w> BestRoutes<'w> for RichPlanner<'_, 'w> {
    fn cost(&self) -> f64 {
        self.cost
    }

    fn routes(&self) -> &Routes<'w> {
        &self.routes
    }

    fn offer(&mut self, routes: Routes<'w>, budget: Budget<'_>) -> Result<()> {
        let cost = self.cost_of(&routes)?;
        if cost < self.cost {
            (self.cost, self.routes) = (cost, routes);
            budget.report(|progress| progress.cost = Some(cost));
        }
        Ok(())
    }
}

impl<'a, 'w> Planner<'a, 'w> for RichPlanner<'a, 'w> {
    fn source(&self) -> Source<'a, 'w> {
        Source::Rich(self.rich, self.job.workspace)
    }

    fn search(&mut self, Turn { steps, seed, enough }: Turn, budget: Budget<'_>) -> Result<u64> {
        let start = self.start.take().or(Some(&self.routes).filter(|routes| !routes.is_empty()));
        let settings = search::Settings { start, iterations: steps, seed, threads: self.options.threads, enough };
        let (routes, (made, _)) = search::plan_rich(self.job, self.rich, &[], &settings, budget)?;
        let cost = self.cost_of(&routes)?;
        if cost <= self.cost {
            (self.cost, self.routes) = (cost, routes);
        }
        Ok(made)
    }

    fn strong_bound(&self, known: Option<f64>, _: f64, budget: Budget<'_>) -> Result<Option<f64>> {
        if self.cost == f64::INFINITY {
            return Ok(known);
        }
        // Only the default share reads the stops and the steps.
        let share = Share::new(Some(BoundKind::Strong), self.rich.clients, 1.0, true, budget);
        let found = (&self.routes, self.cost, 0);
        let bound = bounds::rich(self.rich, found, self.options.epsilon, share, self.job.workspace, budget)?;
        Ok(if bound > known { bound } else { known })
    }
}

/// The best routes and the bound, then the steps of the search and why it stopped. The routes leave orders out if none
/// were found that serve all. No order may be unservable by itself. `timetable` is scratch.
pub(in crate::solver) fn plan_rich<'w>(
    (job, rich): (&Job<'w>, &Rich<'_>),
    options: &Options,
    start: Option<&Routes<'_>>,
    timetable: &mut Timetable,
    budget: Budget<'_>,
) -> Result<(Routes<'w>, f64, (u64, Stop))> {
    let mut planner = RichPlanner { job, rich, options, start, timetable, routes: Routes::new(), cost: f64::INFINITY };
    let mut bound = Some(0.0);
    let steps = close_gap(&mut planner, options, &mut bound, budget)?;
    let bound = bound.unwrap_or(0.0);
    if bound == f64::INFINITY && planner.cost == f64::INFINITY {
        return Err(no_routes_at_all());
    }
    Ok((planner.routes, bound, (steps, stop(options, steps, budget))))
}
