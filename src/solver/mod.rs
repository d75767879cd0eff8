//! The safe API: a reusable solver and its options.

mod options;
mod results;
mod routes;
pub mod table;
mod tour;

pub use options::{Hooks, Method, Options};
pub use results::{Report, Solution, TourSolution};

use crate::budget::{Budget, Monitor, Stop};
use crate::error::{Error, ErrorKind, Result};
use crate::model::{Instance, Problem, Routes};
use crate::workspace::Workspace;

/// Solves problems, and keeps its memory from one call to the next.
///
/// A reused solver answers exactly as a new one does. On one thread, it allocates nothing to repeat an earlier solve.
/// Solvers share nothing, so each thread may have its own.
#[derive(Default)]
pub struct Solver {
    workspace: Workspace,
    solution: Solution,
    tour: TourSolution,
    report: Report,
}

impl Solver {
    /// A solver that holds no memory yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Finds routes that meet every constraint.
    pub fn solve(&mut self, problem: &Problem<'_>, options: &Options) -> Result<&Solution> {
        self.solve_with(problem, options, Hooks::default())
    }

    /// As [`Self::solve`], with the caller's tour, routes to start from, a cancel token or a progress callback.
    ///
    /// ```
    /// use std::ops::ControlFlow;
    /// use tourcut::{Hooks, Method, Options, Problem, Progress, Solver, Stop};
    ///
    /// let clients: Vec<f64> = (0..400).map(|i| f64::from(i * i % 101)).collect();
    /// let mut problem = Problem::from_points(2, &clients, &[50.0, 50.0])?;
    /// problem.rules.capacity = 10.0;
    /// let mut options = Options::default();
    /// options.method = Method::Search;
    ///
    /// let mut first_routes_will_do = |progress: &Progress| match progress.cost {
    ///     Some(_) => ControlFlow::Break(()),
    ///     None => ControlFlow::Continue(()),
    /// };
    /// let mut hooks = Hooks::default();
    /// hooks.progress = Some(&mut first_routes_will_do);
    /// let mut solver = Solver::new();
    /// let solution = solver.solve_with(&problem, &options, hooks)?;
    /// assert_eq!((solution.stop, solution.routes.order().len()), (Stop::Callback, 200));
    /// # Ok::<(), tourcut::Error>(())
    /// ```
    pub fn solve_with(&mut self, problem: &Problem<'_>, options: &Options, hooks: Hooks<'_>) -> Result<&Solution> {
        let (given, out) = (routes::Given { tour: hooks.tour, start: hooks.start }, &mut self.solution);
        let (cut_short, seconds) =
            call(&mut self.workspace, problem, options, hooks, |instance, workspace, budget| {
                routes::run(instance, options, given, workspace, budget, out)
            })?;
        (out.stop, out.seconds) = (final_stop(out.stop, cut_short), seconds);
        Ok(out)
    }

    /// Finds a closed tour through all the problem's nodes, clients and depots alike. It needs no depot, and reads
    /// only the costs. Under a time limit it keeps improving the tour and its bound.
    ///
    /// ```
    /// use tourcut::{Hooks, Options, Problem, Solver};
    ///
    /// let square = Problem::from_points(2, &[0.0, 0.0, 1.0, 1.0, 0.0, 1.0, 1.0, 0.0], &[])?;
    /// let mut solver = Solver::new();
    /// assert_eq!(solver.tour(&square, &Options::default(), Hooks::default())?.length, 4.0);
    /// # Ok::<(), tourcut::Error>(())
    /// ```
    pub fn tour(&mut self, problem: &Problem<'_>, options: &Options, hooks: Hooks<'_>) -> Result<&TourSolution> {
        if hooks.tour.is_some() || hooks.start.is_some() {
            return Err(Error::new(
                ErrorKind::Unsupported,
                "a tour by itself takes no tour or routes to start from",
                [],
            ));
        }
        let out = &mut self.tour;
        let (cut_short, seconds) =
            call(&mut self.workspace, problem, options, hooks, |instance, workspace, budget| {
                tour::run(instance, options, workspace, budget, out)
            })?;
        (out.stop, out.seconds) = (final_stop(out.stop, cut_short), seconds);
        Ok(out)
    }

    /// Prices any routes and names each constraint that they break. An unknown client or depot is an error.
    ///
    /// ```
    /// use tourcut::{Problem, Routes, Solver};
    ///
    /// let mut problem = Problem::from_points(1, &[1.0, 2.0], &[0.0])?;
    /// problem.rules.capacity = 1.0;
    /// let mut routes = Routes::new();
    /// routes.push(0, Some(0), [0, 1])?;
    ///
    /// let mut solver = Solver::new();
    /// let report = solver.check(&problem, &routes)?;
    /// assert_eq!(report.cost, 4.0);
    /// assert_eq!(report.violations()[0].message.to_string(), "route 0 loads 2; the capacity is 1");
    /// # Ok::<(), tourcut::Error>(())
    /// ```
    pub fn check(&mut self, problem: &Problem<'_>, routes: &Routes<'_>) -> Result<&Report> {
        let Report { cost, prices, violations } = &mut self.report;
        call(&mut self.workspace, problem, &Options::default(), Hooks::default(), |instance, workspace, _| {
            instance.require_known(routes)?;
            prices.clear();
            violations.clear();
            prices.ensure(routes.len())?;
            *cost =
                instance.check(routes, workspace, &mut |price| prices.push(price), &mut |v| violations.try_push(v))?;
            Ok(())
        })?;
        Ok(&self.report)
    }

    /// What the last call of each kind left. It means nothing unless that call succeeded.
    pub(crate) fn last_results(&self) -> (&Solution, &TourSolution, &Report) {
        (&self.solution, &self.tour, &self.report)
    }
}

/// Validates, then runs `work` under the call's limits. Returns why a step was cut short, if one was, and the time.
fn call(
    workspace: &mut Workspace,
    problem: &Problem<'_>,
    options: &Options,
    hooks: Hooks<'_>,
    work: impl FnOnce(&Instance<'_>, &Workspace, Budget<'_>) -> Result<()>,
) -> Result<(Option<Stop>, f64)> {
    table::validate(&problem.rules, options)?;
    let monitor = Monitor::new(options.time_limit, hooks.cancel, hooks.progress);
    workspace.set_limit(options.memory_limit);
    work(&Instance::new(problem, workspace)?, workspace, monitor.budget())?;
    workspace.settle()?;
    Ok((monitor.stop(), monitor.seconds()))
}

/// A proof or the last iteration outranks a limit that an earlier step met on the way.
fn final_stop(own: Stop, cut_short: Option<Stop>) -> Stop {
    if own != Stop::Finished { own } else { cut_short.unwrap_or(own) }
}
