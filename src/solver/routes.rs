//! One solve, from a validated instance to checked routes.

use super::options::{Method, Options};
use super::results::Solution;
use crate::bounds::{self, BoundKind, Goal};
use crate::budget::{Budget, Stop, certifies};
use crate::citp::{self, Outcome};
use crate::error::{Arg, Error, ErrorKind, Result};
use crate::model::{Incumbent, Instance, Job, Routes};
use crate::search;
use crate::tour::TourKind;
use crate::workspace::Workspace;

/// Up to this many clients, and from this many steps, a small share of a search's time buys a much higher bound.
const CHEAP_STRONG_BOUND: usize = 2000;
const LONG_SEARCH: u64 = 100_000;

/// Seconds for each client that are kept back from a time limit, to check the routes and hand them over.
const CLOSING_TIME: f64 = 1e-7;

/// The caller's tour and routes.
#[derive(Clone, Copy)]
pub(super) struct Given<'a> {
    pub tour: Option<&'a [u32]>,
    pub start: Option<&'a Routes<'a>>,
}

/// Fills in all of `out` but its time, and its stop if the budget cut a step short.
pub(super) fn run(
    instance: &Instance<'_>,
    options: &Options,
    given: Given<'_>,
    workspace: &Workspace,
    budget: Budget<'_>,
    out: &mut Solution,
) -> Result<()> {
    instance.require_routable()?;
    require_compatible(options, given)?;
    given.tour.map_or(Ok(()), |tour| instance.require_permutation(tour, workspace))?;
    given.start.map_or(Ok(()), |routes| instance.require_distinct(routes, workspace))?;
    let searching = options.method == Method::Search;
    let job = Job::new(instance, workspace)?;
    let budget = budget.less(CLOSING_TIME * instance.clients as f64);
    job.require_possible(budget.share(0.5))?;

    let built = build(&job, options, given, if searching { budget.share(0.8) } else { budget })?;
    let mut best = Incumbent::new();
    let invalid = best.offer(&job, built.routes, budget)?;
    let valid = invalid.is_none();
    let mut lower_bound = built.lower_bound;
    if let Some(bound) = lower_bound {
        instance.require_attainable(bound)?;
        budget.report(|progress| progress.lower_bound = Some(bound));
    }
    if let Some((share, effort)) =
        strong_share(instance, options, valid).filter(|_| !certifies(best.cost, lower_bound, options.epsilon))
    {
        let routes = invalid.as_ref().unwrap_or(&best.routes);
        let goal = Goal {
            routes,
            cost: instance.cost(routes),
            known: lower_bound,
            enough: best.cost / (1.0 + options.epsilon),
            effort,
        };
        lower_bound = bounds::strong(&job, &goal, budget.share(share))?;
        lower_bound.map_or(Ok(()), |bound| instance.require_attainable(bound))?;
    }

    (out.iterations, out.stop) = (0, Stop::Finished);
    if searching || !valid {
        // The paper's methods know no fleet, so where their routes break a constraint, the search mends them.
        let enough = if searching {
            lower_bound.map_or(0.0, |bound| highest_certified(bound, options.epsilon))
        } else {
            f64::MAX
        };
        let Options { iterations, seed, threads, .. } = *options;
        let settings = search::Settings { start: given.start, iterations, seed, threads, enough };
        (out.iterations, out.stop) = search::improve(&job, invalid, &mut best, &settings, budget)?;
    }
    if best.cost.is_infinite() {
        let text =
            "no routes that meet every constraint were found in {} steps; some may exist, so allow more time, or {}";
        let relief = match (instance.distances().forbidden().is_finite(), instance.fleet() < instance.clients) {
            (true, true) => "more arcs or vehicles",
            (true, false) => "more arcs",
            (false, true) => "more vehicles",
            (false, false) => "longer routes",
        };
        return Err(Error::new(ErrorKind::NoneFound, text, [Arg::Count(out.iterations as usize), Arg::Text(relief)]));
    }

    out.routes.assign(&best.routes)?;
    out.prices.assign(&best.prices)?;
    out.cost = best.cost;
    // Summing in another order can leave a bound that is met a last bit above the cost.
    out.lower_bound =
        lower_bound.map(|bound| if bound <= best.cost * (1.0 + 1e-12) { bound.min(best.cost) } else { bound });
    out.certified = certifies(out.cost, out.lower_bound, options.epsilon);
    if out.certified {
        out.stop = Stop::Proven;
    }
    (out.guarantee, out.tour, out.outer) = (built.guarantee.filter(|_| valid), built.tour, built.outer);
    Ok(())
}

fn require_compatible(options: &Options, given: Given<'_>) -> Result<()> {
    let searching = options.method == Method::Search;
    let builds_tour = options.tour != TourKind::default() || options.tour_epsilon.is_some();
    let conflicts = [
        (given.start.is_some() && !searching, "routes to start from need the method search"),
        (options.threads > 1 && !searching, "several threads need the method search"),
        (options.outer.is_some() && options.method == Method::Itp, "outer clients need the method citp or search"),
        (given.tour.is_some() && builds_tour, "a tour was given, so the options tour and tour-epsilon can't apply"),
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

/// The first routes, by one of the paper's methods.
fn build<'w>(job: &Job<'w>, options: &Options, given: Given<'_>, budget: Budget<'_>) -> Result<Outcome<'w>> {
    let Options { epsilon, outer, .. } = *options;
    let bound = options.bound != Some(BoundKind::None);
    let settings = citp::Settings { recipe: options.recipe(), tour: given.tour, epsilon, outer, bound };
    match options.method {
        Method::Itp => citp::itp(job, &settings, budget),
        Method::Citp | Method::Search => citp::citp(job, &settings, budget),
    }
}

/// If the strong bound runs: its share of the time left, and its effort where there is no time limit.
fn strong_share(instance: &Instance<'_>, options: &Options, valid: bool) -> Option<(f64, f64)> {
    let searching = options.method == Method::Search;
    let long_search = options.iterations.is_none_or(|steps| steps >= LONG_SEARCH);
    match options.bound {
        Some(BoundKind::Strong) => Some((if searching || !valid { 0.5 } else { 1.0 }, 1.0)),
        None if searching && options.epsilon > 0.0 => Some((0.25, 0.5)),
        None if searching && long_search && instance.clients <= CHEAP_STRONG_BOUND => Some((0.04, 0.1)),
        _ => None,
    }
}

/// The highest cost that a bound certifies, to the last bit.
fn highest_certified(lower_bound: f64, epsilon: f64) -> f64 {
    let mut cost = (lower_bound * (1.0 + epsilon)).min(f64::MAX);
    while cost > lower_bound && !certifies(cost, Some(lower_bound), epsilon) {
        cost = cost.next_down();
    }
    if lower_bound > 0.0 { cost } else { 0.0 }
}
