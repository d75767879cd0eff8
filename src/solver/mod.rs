//! The safe API: a reusable solver and its options.

mod exact;
mod options;
mod results;
mod rich;
mod routes;
pub mod table;
mod tour;

pub use options::{Hooks, Method, Options};
pub use results::{Report, Solution, TourSolution};

use crate::budget::{Budget, Monitor, Stop};
use crate::error::{Arg, Error, ErrorKind, Result};
use crate::model::{Incident, Instance, Problem, Quote, Routes, Timetable, Unserved};
use crate::workspace::{Buf, Workspace};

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
    timetable: Timetable,
    unservable: Buf<'static, Unserved>,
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
    /// use tourcut::{Hooks, Options, Problem, Progress, Solver, Stop};
    ///
    /// let clients: Vec<f64> = (0..400).map(|i| f64::from(i * i % 101)).collect();
    /// let mut problem = Problem::from_points(2, &clients, &[50.0, 50.0])?;
    /// problem.rules.capacity = 10.0;
    ///
    /// let mut first_routes_will_do = |progress: &Progress| match progress.cost {
    ///     Some(_) => ControlFlow::Break(()),
    ///     None => ControlFlow::Continue(()),
    /// };
    /// let mut hooks = Hooks::default();
    /// hooks.progress = Some(&mut first_routes_will_do);
    /// let mut solver = Solver::new();
    /// let solution = solver.solve_with(&problem, &Options::default(), hooks)?;
    /// assert_eq!((solution.stop, solution.routes.order().len()), (Stop::Callback, 200));
    /// # Ok::<(), tourcut::Error>(())
    /// ```
    pub fn solve_with(&mut self, problem: &Problem<'_>, options: &Options, hooks: Hooks<'_>) -> Result<&Solution> {
        let (tour, out) = (hooks.tour, &mut self.solution);
        let unservable = &mut self.unservable;
        unservable.clear();
        out.timetable.clear();
        out.unserved.clear();
        (out.is_bound_partial, out.moved) = (false, 0);
        let (cut_short, seconds) = call(&mut self.workspace, problem, options, hooks, Task::Solve, |call| {
            let Call { instance, incident, workspace, budget, .. } = call;
            let given = routes::Given { tour, start: call.routes };
            if instance.rich.is_none() {
                let result = routes::run(instance, options, given, workspace, budget, out);
                return result.map_err(|error| rich::list_unservable(error, problem, workspace, budget, unservable));
            }
            let result = rich::run(instance, options, given, workspace, budget, out, unservable);
            let Some(incident) = incident else { return result };
            incident.restore_unserved(unservable);
            incident.restore_unserved(&mut out.unserved);
            incident.restore_timetable(&mut out.timetable);
            result.and_then(|()| incident.restore_routes(&mut out.routes, workspace))
        })?;
        (out.stop, out.seconds) = (final_stop(out.stop, cut_short), seconds);
        Ok(out)
    }

    /// After a solve that failed: every order that must be served and can't be, or that its best attempt left out.
    pub fn unservable(&self) -> &[Unserved] {
        &self.unservable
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
        if options.steering(None).is_rich() || options.anytime {
            let text = "now, move-cost, balance and anytime are for routes, not for a tour by itself";
            return Err(Error::new(ErrorKind::Unsupported, text, []));
        }
        let out = &mut self.tour;
        let (cut_short, seconds) = call(&mut self.workspace, problem, options, hooks, Task::Tour, |call| {
            tour::run(call.instance, options, call.workspace, call.budget, out)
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
        let Report { cost, prices, violations, timetable, unserved } = &mut self.report;
        call(&mut self.workspace, problem, &Options::default(), Hooks::default(), Task::Check(routes), |call| {
            let (instance, routes, workspace) = (call.instance, call.routes.unwrap_or(routes), call.workspace);
            instance.require_known(routes)?;
            prices.clear();
            violations.clear();
            timetable.clear();
            unserved.clear();
            prices.ensure(routes.len())?;
            let (priced, broken) = (&mut |price| prices.push(price), &mut |violation| violations.try_push(violation));
            let Some(rich) = &instance.rich else {
                return instance.check(routes, workspace, priced, broken).map(|total| *cost = total);
            };
            *cost = rich.check((routes, false), workspace, timetable, priced, broken)?;
            rich.explain(routes, &|_| [0; 2], None, unserved)?;
            if let Some(incident) = call.incident {
                incident.restore_violations(violations);
                incident.restore_unserved(unserved);
                incident.restore_timetable(timetable);
            }
            Ok(())
        })?;
        Ok(&self.report)
    }

    /// Each stop's times and loads, for any routes of any problem. The last solution and report stay as they are.
    pub fn timetable(&mut self, problem: &Problem<'_>, routes: &Routes<'_>) -> Result<&Timetable> {
        let timetable = &mut self.timetable;
        call(&mut self.workspace, problem, &Options::default(), Hooks::default(), Task::Timetable(routes), |call| {
            let routes = call.routes.unwrap_or(routes);
            call.instance.require_known(routes)?;
            rich::of(call.instance).timetable(routes, call.workspace, timetable)?;
            call.incident.into_iter().for_each(|incident| incident.restore_timetable(timetable));
            Ok(())
        })?;
        Ok(&self.timetable)
    }

    /// Tells `leg` the route, the distance and the travel time of each leg of a plain problem's routes, in order.
    /// Unlike a timetable, this needs no memory. A forbidden leg is infinitely long and takes no time.
    #[doc(hidden)]
    pub fn legs(problem: &Problem<'_>, routes: &Routes<'_>, mut leg: impl FnMut(usize, f64, f64)) -> Result<()> {
        let workspace = Workspace::default();
        let instance = Instance::new(problem, &workspace)?;
        instance.require_known(routes)?;
        let distances = instance.distances();
        for (index, route) in routes.iter().enumerate() {
            let [start, end] = [route.start(), route.end_depot].map(|at| at.map(|depot| instance.depot_node(depot)));
            let nodes = start.into_iter().chain(route.clients.iter().copied()).chain(end);
            for (from, to) in nodes.clone().zip(nodes.skip(1)) {
                match distances.between(from, to) {
                    _ if from == to => leg(index, 0.0, 0.0),
                    distance if distance >= distances.forbidden() => leg(index, f64::INFINITY, 0.0),
                    distance => leg(index, distance, instance.travel_time(from, to, distance)),
                }
            }
        }
        Ok(())
    }

    /// What one more order would add to a plan, and on which vehicle and when, or why it can't fit.
    ///
    /// The problem has the order as `client`, and the routes leave it out. Their stops keep their vehicles and their
    /// order. Of the options it reads `now`.
    ///
    /// ```
    /// use tourcut::{Options, Problem, Routes, Solver};
    ///
    /// let problem = Problem::from_points(1, &[1.0, 4.0], &[0.0])?;
    /// let mut plan = Routes::new();
    /// plan.push(0, Some(0), [0])?;
    /// let quote = Solver::new().quote(&problem, &plan, 1, &Options::default())?;
    /// assert_eq!((quote.cost, quote.route), (6.0, Some(0)));
    /// # Ok::<(), tourcut::Error>(())
    /// ```
    pub fn quote(
        &mut self,
        problem: &Problem<'_>,
        routes: &Routes<'_>,
        client: u32,
        options: &Options,
    ) -> Result<Quote> {
        let (hooks, mut quote) = (Hooks { start: Some(routes), ..Hooks::default() }, None);
        call(&mut self.workspace, problem, options, hooks, Task::Quote, |call| {
            if client as usize >= problem.clients() {
                let args = [Arg::Index(client as usize), Arg::Count(problem.clients())];
                return Err(Error::new(
                    ErrorKind::BadValue,
                    "the quote is for the unknown client {}; there are {}",
                    args,
                ));
            }
            let plan = call.routes.unwrap_or(routes);
            call.instance.require_distinct(plan, call.workspace)?;
            let found = quote.insert(rich::of(call.instance).quote(plan, client, &|_| [0; 2], call.workspace)?);
            call.incident.into_iter().for_each(|incident| incident.restore_quote(found, routes));
            Ok(())
        })?;
        Ok(quote.expect("a call that succeeds has made the quote"))
    }

    /// What the last call of each kind left. It means nothing unless that call succeeded.
    pub(crate) fn last_results(&self) -> (&Solution, &TourSolution, &Report) {
        (&self.solution, &self.tour, &self.report)
    }
}

/// What a call does with a problem.
#[derive(Clone, Copy)]
enum Task<'r> {
    Solve,
    Tour,
    Quote,
    Check(&'r Routes<'r>),
    Timetable(&'r Routes<'r>),
}

/// What a call's work is given. Where a day has gone wrong, the instance and the routes are those of the `incident`.
struct Call<'c> {
    instance: &'c Instance<'c>,
    /// Those to start from, or to check.
    routes: Option<&'c Routes<'c>>,
    incident: Option<&'c Incident<'c>>,
    workspace: &'c Workspace,
    budget: Budget<'c>,
}

/// Validates, then runs `work` under the call's limits. Returns why a step was cut short, if one was, and the time.
fn call(
    workspace: &mut Workspace,
    problem: &Problem<'_>,
    options: &Options,
    hooks: Hooks<'_>,
    task: Task<'_>,
    work: impl FnOnce(Call<'_>) -> Result<()>,
) -> Result<(Option<Stop>, f64)> {
    table::validate(&problem.rules, options)?;
    let monitor = Monitor::new(options.time_limit, hooks.cancel, hooks.progress);
    workspace.set_limit(options.memory_limit);
    let mut budget = monitor.budget();
    budget.is_anytime = options.anytime;
    let mut steering = options.steering(hooks.start);
    let (incident, routes) = match task {
        Task::Tour => (None, None),
        Task::Solve | Task::Quote => (Incident::of_plan(problem, &steering, workspace)?, hooks.start),
        Task::Check(routes) | Task::Timetable(routes) => {
            (Incident::of_routes(problem, routes, workspace)?, Some(routes))
        }
    };
    let derived =
        incident.as_ref().map(|incident| &incident.routes).filter(|derived| routes.is_some() || !derived.is_empty());
    if matches!(task, Task::Solve | Task::Quote) && derived.is_some() {
        steering.start = derived;
    }
    let run = || {
        let problem = incident.as_ref().map_or(problem, |incident| &incident.problem);
        let mut instance =
            Instance::steered(problem, &steering, matches!(task, Task::Quote | Task::Timetable(_)), workspace)?;
        let repaired = instance.admit_lateness(&steering, matches!(task, Task::Solve), budget.share(0.2))?;
        let routes = repaired.as_ref().or(derived).or(routes);
        work(Call { instance: &instance, routes, incident: incident.as_ref(), workspace, budget })
    };
    run().map_err(|error| incident.as_ref().map_or(error, |incident| incident.restore_error(error)))?;
    drop(incident);
    workspace.settle()?;
    Ok((monitor.stop(), monitor.seconds()))
}

/// A proof or the last iteration outranks a limit that an earlier step met on the way.
fn final_stop(own: Stop, cut_short: Option<Stop>) -> Stop {
    if own != Stop::Finished { own } else { cut_short.unwrap_or(own) }
}
