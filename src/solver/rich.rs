//! One solve of a rich problem, from a validated instance to checked routes.

use super::exact::{self, Proof, Solve, is_searching};
use super::options::{Method, Options};
use super::results::Solution;
use super::routes::Given;
use crate::bounds::{self, BoundKind};
use crate::budget::{Budget, Stop, certifies};
use crate::error::{Arg, Error, ErrorKind, Result};
use crate::model::rich::{Class, End, Rich, Steering};
use crate::model::{Balance, Instance, Job, Problem, Reason, Route, Routes, Terminal, Unserved, Violation};
use crate::tour::TourKind;
use crate::workspace::{Buf, Workspace};

const ADVICE: &str = "allow-unserved plans the rest";
const FAULT: &str = "the search's routes failed their check";

/// Seconds for each client that are kept back from a time limit, to check the routes and hand them over.
const CLOSING_TIME: f64 = 1e-6;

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

    let flags = exact::flags(rich, unservable, workspace)?;
    let mut proof = Proof::new(rich, &flags, options.epsilon, &mut out.timetable, workspace);
    let solve = Solve { job: &job, rich, options, start: given.start, unservable };
    let outcome = solve.run(&mut proof, budget).map_err(|error| match error.kind() {
        ErrorKind::Infeasible if !rich.allow_unserved => advised(error),
        _ => error,
    });
    let steered;
    (steered, (out.iterations, out.stop)) = outcome?;
    let (bound, is_partial) = proof.bound();
    let routes = steered.unwrap_or(proof.best.routes);
    rich.explain(&routes, &nearest, Some(unservable), &mut out.unserved)?;
    adopt(rich, &routes, workspace, out, unservable)?;
    out.lower_bound = bounds::checked_bound((options.bound != Some(BoundKind::None)).then_some(bound), out.cost)?;
    out.is_bound_partial = is_partial;
    out.certified = !is_partial && certifies(out.cost, out.lower_bound, options.epsilon);
    if out.certified {
        out.stop = Stop::Proven;
    }
    (out.guarantee, out.tour, out.tour_ratio, out.outer) = (None, None, None, 0);
    Ok(())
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

/// Makes routes the solution if they pass their check. `out` has the clients that they leave out. If an order
/// is missing that must be served, it fails and lists all such in `unservable`.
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
    let fatal =
        out.unserved.iter().filter(is_wanted).filter(|order| !rich.allow_unserved || rich.task(order.client).is_bound);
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
