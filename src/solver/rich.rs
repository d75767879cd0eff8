//! One solve of a rich problem, from a validated instance to checked routes.

use super::exact::{self, highest_certified};
use super::options::{Method, Options};
use super::results::Solution;
use super::routes::Given;
use crate::bounds::{self, BoundKind, Share};
use crate::budget::{Budget, Stop, certifies};
use crate::error::{Arg, Error, ErrorKind, Result};
use crate::model::rich::{Class, End, Rich, Steering};
use crate::model::{Balance, Instance, Job, Problem, Reason, Route, Routes, Terminal, Unserved, Violation};
use crate::search;
use crate::tour::TourKind;
use crate::workspace::{Buf, Workspace};

const ADVICE: &str = "allow-unserved plans the rest";
const FAULT: &str = "the search's routes failed their check";

/// Seconds for each client that are kept back from a time limit, to check the routes and hand them over.
const CLOSING_TIME: f64 = 1e-6;

/// About how many clients a route has, for deciding on the bound's share before there are any.
const USUAL_STOPS: f64 = 15.0;

/// With an epsilon: the steps for each client before the first bound, and the shares of the time for those and for it.
const FIRST_EFFORT: u64 = 40;
const FIRST_SHARE: f64 = 0.1;
const FIRST_BOUND_SHARE: f64 = 0.25;

/// The rich form of an instance that is known to have one.
pub(super) fn of<'i, 'a>(instance: &'i Instance<'a>) -> &'i Rich<'a> {
    instance.rich.as_ref().expect("a rich instance")
}

/// Fills in all of `out` but its time, and its stop if the budget cut a step short.
pub(super) fn run(
    instance: &Instance<'_>,
    options: &Options,
    given: Given<'_>,
    workspace: &Workspace,
    budget: Budget<'_>,
    out: &mut Solution,
    unservable: &mut Buf<'static, Unserved>,
) -> Result<()> {
    let rich = of(instance);
    require_compatible(rich, options, given)?;
    given.start.map_or(Ok(()), |routes| instance.require_distinct(routes, workspace))?;
    let budget = budget.less(CLOSING_TIME * rich.clients as f64);
    let job = Job::within(instance, workspace, budget.share(0.3))?;
    let nearest = |client| [job.nearest_start(client), job.nearest_end(client)];
    rich.find_unservable(&nearest, budget.share(0.3), unservable)
        .map_err(|error| if error.kind() == ErrorKind::Infeasible { advised(error) } else { error })?;
    if let Some(first) = unservable.first().filter(|_| !rich.allow_unserved) {
        return Err(advised(Rich::refusal(first, unservable.len())));
    }

    let Options { iterations, seed, threads, .. } = *options;
    let enough = if is_searching(options) { f64::NEG_INFINITY } else { f64::MAX };
    let settings = search::Settings { start: given.start, iterations, seed, threads, enough };
    let (first, known) = first_proof(&job, options, &settings, unservable, budget, out)?.unzip();
    let (earlier_steps, enough) = (
        if first.is_some() { out.iterations } else { 0 },
        known.map_or(enough, |known| highest_certified(known, options.epsilon)),
    );
    let iterations = iterations.map(|steps| steps - earlier_steps);
    let settings = search::Settings { start: first.as_ref().or(given.start), iterations, enough, ..settings };
    let kind = options.bound.or((!is_searching(options)).then_some(BoundKind::Fast));
    let share = Share::new(kind, rich.clients, USUAL_STOPS, false, budget);
    let (routes, proven);
    (routes, proven, (out.iterations, out.stop)) = if options.method == Method::Exact {
        let (routes, bound, end) = exact::plan_rich((&job, rich), options, given.start, &mut out.timetable, budget)?;
        (routes, Some(bound), end)
    } else {
        let (routes, end) = search::plan_rich(&job, rich, unservable, &settings, share.search(budget))?;
        (routes, None, end)
    };
    out.iterations += earlier_steps;
    rich.explain(&routes, &nearest, Some(unservable), &mut out.unserved)?;
    adopt(rich, &routes, workspace, out, unservable)?;

    let found = (&routes, out.cost, out.iterations);
    out.lower_bound = match proven {
        Some(_) => bounds::checked_bound(proven, out.cost)?,
        None if certifies(out.cost, known, options.epsilon) => bounds::checked_bound(known, out.cost)?,
        None => {
            let last = bounds::rich(rich, found, options.epsilon, share, workspace, budget)?;
            bounds::checked_bound(last.map(|last| last.max(known.unwrap_or(0.0))), out.cost)?
        }
    };
    out.certified = !out.is_bound_partial && certifies(out.cost, out.lower_bound, options.epsilon);
    if out.certified {
        out.stop = Stop::Proven;
    }
    (out.guarantee, out.tour, out.tour_ratio, out.outer) = (None, None, None, 0);
    Ok(())
}

/// With an epsilon, a short search and a bound from its routes tell the main search when to stop. `None` where the bound
/// could depend on what is served, or where the cheapest plan is not the aim. It leaves its steps in `out`.
fn first_proof<'w>(
    job: &Job<'w>,
    options: &Options,
    settings: &search::Settings<'_>,
    unservable: &[Unserved],
    budget: Budget<'_>,
    out: &mut Solution,
) -> Result<Option<(Routes<'w>, f64)>> {
    let (rich, workspace) = (of(job.instance), job.workspace);
    let is_by_cost = !rich.allow_unserved && rich.move_cost == 0.0 && rich.balance == Balance::None;
    if options.epsilon == 0.0 || options.method == Method::Exact || !is_searching(options) || !is_by_cost {
        return Ok(None);
    }
    let steps = (FIRST_EFFORT * rich.clients as u64).min(options.iterations.map_or(u64::MAX, |steps| steps / 4));
    let short = search::Settings { iterations: Some(steps), ..*settings };
    let (routes, (steps, _)) = search::plan_rich(job, rich, unservable, &short, budget.share(FIRST_SHARE))?;
    let mut is_valid = true;
    let broken = &mut |_| {
        is_valid = false;
        Ok(())
    };
    let cost = rich.check((&routes, true), workspace, &mut out.timetable, &mut |_| {}, broken)?;
    let budget = budget.share(FIRST_BOUND_SHARE);
    let share = Share::new(options.bound.or(Some(BoundKind::Strong)), rich.clients, USUAL_STOPS, false, budget);
    let bound = if is_valid {
        bounds::rich(rich, (&routes, cost, steps), options.epsilon, share, workspace, budget)?
    } else {
        None
    };
    out.iterations = steps;
    Ok(Some((routes, bound.unwrap_or(0.0))))
}

/// The paper's methods know none of the rich features. They get the search's first valid routes.
fn is_searching(options: &Options) -> bool {
    matches!(options.method, Method::Search | Method::Exact)
}

fn require_compatible(rich: &Rich<'_>, options: &Options, given: Given<'_>) -> Result<()> {
    let cuts_tour = given.tour.is_some() || options.tour != TourKind::default() || options.tour_epsilon.is_some();
    let needs_depot = |class: &Class<'_>| class.start == Terminal::Any || class.end == End::Any;
    let is_steered = given.start.is_some() || options.threads > 1 || options.balance != Balance::None;
    if rich.depots == 0 && rich.fleet.classes.iter().any(needs_depot) {
        return Err(Error::new(ErrorKind::BadSize, "the problem has no depot", []));
    }
    let conflicts = [
        (options.method == Method::Exact && options.bound == Some(BoundKind::None), "the method exact needs a bound"),
        (
            cuts_tour,
            "no tour is cut for a problem with windows, vehicle types or the like; leave out tour and tour-epsilon",
        ),
        (options.outer.is_some(), "outer clients are for problems without windows, vehicle types or the like"),
        (
            is_steered && !is_searching(options),
            "routes to start from, several threads and balance need the method search or exact",
        ),
        (options.move_cost > 0.0 && given.start.is_none(), "move-cost needs routes to start from"),
        (options.balance_weight != 1.0 && options.balance == Balance::None, "balance-weight needs balance"),
        (
            options.epsilon > 0.0 && options.bound == Some(BoundKind::None),
            "an epsilon can't be certified with no bound",
        ),
    ];
    conflicts
        .iter()
        .find(|conflict| conflict.0)
        .map_or(Ok(()), |conflict| Err(Error::new(ErrorKind::Unsupported, conflict.1, [])))
}

fn advised(error: Error) -> Error {
    error.with_message(error.message().with_advice(&ADVICE))
}

/// Makes routes the solution if they pass their check. `out` has the clients that they leave out, and `unservable` those
/// that are proven to be so. If an order is missing that must be served, it fails and lists all such in `unservable`.
fn adopt(
    rich: &Rich<'_>,
    routes: &Routes<'_>,
    workspace: &Workspace,
    out: &mut Solution,
    unservable: &mut Buf<'static, Unserved>,
) -> Result<()> {
    let is_wanted = |order: &&Unserved| {
        let task = rich.task(order.client);
        order.reason != Reason::Group && (!task.is_optional || task.priority > 0.0)
    };
    let missing = out.unserved.iter().filter(is_wanted);
    let fatal = missing.clone().filter(|order| !rich.allow_unserved || rich.task(order.client).is_bound);
    // An order of a group may have been passed over for one of a lower priority.
    let is_outranked = |order: &Unserved| {
        let priority = |head: &u32| rich.orders.request(*head).map(|half| rich.task(half).priority).sum::<f64>();
        order.reason == Reason::Group
            && order.message.client().is_some_and(|served| priority(&order.client) > priority(&(served as u32)))
    };
    out.is_bound_partial = missing.count() > unservable.len() || out.unserved.iter().any(is_outranked);
    unservable.clear();
    fatal.copied().try_for_each(|order| unservable.try_push(order))?;
    if let Some(first) = unservable.first() {
        let text = "no plan that serves every order was found in {} steps; one may exist, so allow more time or vehicles. \
                    The best attempt left out {} of {}, such as client {}";
        let counts = [out.iterations as usize, unservable.len(), rich.clients].map(Arg::Count);
        let error = Error::new(
            ErrorKind::NoneFound,
            text,
            [counts[0], counts[1], counts[2], Arg::Client(first.client as usize)],
        );
        return Err(if rich.allow_unserved { error } else { advised(error) });
    }

    out.prices.clear();
    out.prices.ensure(routes.len())?;
    let fault = &mut |violation: Violation| {
        Err(Error::new(ErrorKind::Internal, "", []).with_message(violation.message.with_advice(&FAULT)))
    };
    out.cost = rich.check((routes, true), workspace, &mut out.timetable, &mut |price| out.prices.push(price), fault)?;
    out.routes.assign(routes)?;
    let moved = |route: Route<'_>| {
        let class = rich.fleet.class_of(route.vehicle_type, route.vehicle);
        route.clients.iter().filter(|&&client| rich.is_moved(class, client)).count()
    };
    out.moved = routes.iter().map(moved).sum();
    Ok(())
}

/// Where a plain problem failed for an order that can't be served, lists every such order, and names the way out.
pub(super) fn list_unservable(
    error: Error,
    problem: &Problem<'_>,
    workspace: &Workspace,
    budget: Budget<'_>,
    unservable: &mut Buf<'static, Unserved>,
) -> Error {
    if !matches!(error.kind(), ErrorKind::DemandAboveCapacity | ErrorKind::Infeasible | ErrorKind::NoneFound) {
        return error;
    }
    // The error stands even if there is no memory or time to add to it.
    if error.message().client().is_some()
        && let Ok(instance) = Instance::steered(problem, &Steering::default(), true, workspace)
        && of(&instance).find_unservable(&|_| [0; 2], budget, unservable).is_err()
    {
        unservable.clear();
    }
    advised(error)
}
