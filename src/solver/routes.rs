//! One solve, from a validated instance to checked routes.

use super::exact::{self, highest_certified};
use super::options::{Method, Options};
use super::results::Solution;
use crate::bounds::{self, BoundKind, Goal, Share, checked_bound, checked_ratio};
use crate::budget::{Budget, Stop, certifies};
use crate::citp::{self, Outcome};
use crate::error::{Arg, Error, ErrorKind, Result};
use crate::model::{Incumbent, Instance, Job, Routes};
use crate::search;
use crate::tour::TourKind;
use crate::workspace::Workspace;

/// Up to this many clients, the strong bound may prove routes optimal, and so end a search of this many steps early.
const MAY_MEET_THE_COST: usize = 60;
const LONG_SEARCH: u64 = 100_000;

/// Up to this many, it is also tried first where it is likely to prove that no routes are valid: where a bound of so
/// many times the cost of the first ones would.
const MAY_REFUTE: usize = 2000;
const HIGHEST_HOPED: f64 = 1.5;

/// Its share of the time and its effort in both cases.
const FIRST_TRY: (f64, f64) = (0.08, 0.15);

/// The work of a step of the search.
const STEP_WORK: f64 = 2000.0;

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
    let searching = matches!(options.method, Method::Search | Method::Exact);
    let budget = budget.less(CLOSING_TIME * instance.clients as f64);
    let job = Job::within(instance, workspace, budget.share(0.6))?;
    // Every proof rests on the nearest depots, so none is tried where time ran out before they were found.
    let method = if searching { Method::Search } else { options.method };
    let without_proofs = Options { method, bound: Some(BoundKind::None), outer: Some(0), ..*options };
    let options = if job.knows_nearest { options } else { &without_proofs };
    if job.knows_nearest {
        job.require_possible(budget.share(0.5))?;
    }

    let built = build(&job, options, given, if searching { budget.share(0.8) } else { budget })?;
    let mut best = Incumbent::new();
    let invalid = best.offer(&job, built.routes, budget)?;
    let valid = invalid.is_none();
    let mut lower_bound = built.lower_bound;
    if let Some(bound) = lower_bound {
        require_consistent(instance, bound, best.cost)?;
        budget.report(|progress| progress.lower_bound = Some(bound));
    }
    let routes = invalid.as_ref().unwrap_or(&best.routes);
    let early = early_share(instance, options, valid);
    if let Some((share, effort)) = early.or_else(|| refuting_share(instance, options, invalid.as_ref()?)) {
        lower_bound = raise(&job, routes, best.cost, lower_bound, options.epsilon, (budget.share(share), effort))?;
    }

    (out.iterations, out.stop) = (0, Stop::Finished);
    if options.method == Method::Exact {
        let mut planner = exact::Plain { job: &job, options, start: given.start, invalid, best: &mut best };
        out.iterations = exact::close_gap(&mut planner, options, &mut lower_bound, budget)?;
        out.stop = exact::stop(options, out.iterations, budget);
        lower_bound.map_or(Ok(()), |bound| require_consistent(instance, bound, best.cost))?;
    } else if searching || !valid {
        // The paper's methods know no fleet, so where their routes break a constraint, the search mends them.
        let enough = if searching {
            lower_bound.map_or(0.0, |bound| highest_certified(bound, options.epsilon))
        } else {
            f64::MAX
        };
        let late = if searching && early.is_none() { options.bound } else { Some(BoundKind::None) };
        let stops = instance.clients as f64 / routes.len().max(1) as f64;
        let share = Share::new(late, instance.clients, stops, true, budget).for_depots(&job, stops);
        // If the search finds no valid routes, the bound starts from the first ones, and may prove that there are none.
        let mut first = Routes::with_capacity(0, 0, workspace)?;
        invalid.as_ref().filter(|_| searching).map_or(Ok(()), |routes| first.assign(routes))?;
        let Options { iterations, seed, threads, .. } = *options;
        let settings = search::Settings { start: given.start, iterations, seed, threads, enough };
        (out.iterations, out.stop) = search::improve(&job, invalid, &mut best, &settings, share.search(budget))?;
        if let Some(allowance) = share.strong(STEP_WORK * out.iterations as f64, budget) {
            let routes = if best.cost.is_finite() { &best.routes } else { &first };
            lower_bound = raise(&job, routes, best.cost, lower_bound, options.epsilon, allowance)?;
        }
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
    out.lower_bound = checked_bound(lower_bound, best.cost)?;
    out.certified = certifies(out.cost, out.lower_bound, options.epsilon);
    if out.certified {
        out.stop = Stop::Proven;
    }
    (out.guarantee, out.tour, out.outer) =
        (checked_ratio(built.guarantee, best.cost).filter(|_| valid && job.knows_nearest), built.tour, built.outer);
    out.tour_ratio = checked_ratio(built.tour_ratio, best.cost);
    Ok(())
}

/// Valid routes outrank any proof: only without them can a bound show that there are none.
fn require_consistent(instance: &Instance<'_>, bound: f64, cost: f64) -> Result<()> {
    if cost.is_finite() { checked_bound(Some(bound), cost).map(drop) } else { instance.require_attainable(bound) }
}

fn require_compatible(options: &Options, given: Given<'_>) -> Result<()> {
    let searching = matches!(options.method, Method::Search | Method::Exact);
    let builds_tour = options.tour != TourKind::default() || options.tour_epsilon.is_some();
    let conflicts = [
        (options.method == Method::Exact && options.bound == Some(BoundKind::None), "the method exact needs a bound"),
        (given.start.is_some() && !searching, "routes to start from need the method search or exact"),
        (options.threads > 1 && !searching, "several threads need the method search or exact"),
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
        Method::Citp | Method::Search | Method::Exact => citp::citp(job, &settings, budget),
    }
}

/// If the strong bound runs before any search, where it can end that early: its share of the time left, and its effort
/// where there is no time limit. Otherwise it follows the search, and starts from the routes found.
fn early_share(instance: &Instance<'_>, options: &Options, valid: bool) -> Option<(f64, f64)> {
    let (searching, is_small) = (options.method == Method::Search, instance.clients <= MAY_MEET_THE_COST);
    match options.bound {
        _ if options.method == Method::Exact => None,
        Some(BoundKind::Strong) if !searching => Some((if valid { 1.0 } else { 0.5 }, 1.0)),
        Some(BoundKind::Strong) if options.epsilon > 0.0 || is_small => Some((0.5, 1.0)),
        None if searching && options.epsilon > 0.0 => Some((0.25, 0.5)),
        None if is_long_search(options) && is_small => Some(FIRST_TRY),
        _ => None,
    }
}

/// The same, where it runs before the search only to show that no routes are valid. It then follows the search too.
fn refuting_share(instance: &Instance<'_>, options: &Options, invalid: &Routes<'_>) -> Option<(f64, f64)> {
    let share = match options.bound {
        Some(BoundKind::Strong) if options.method == Method::Search => (0.25, 1.0),
        None if is_long_search(options) && instance.clients <= MAY_REFUTE => FIRST_TRY,
        _ => return None,
    };
    instance.require_attainable(HIGHEST_HOPED * instance.cost(invalid)).is_err().then_some(share)
}

fn is_long_search(options: &Options) -> bool {
    options.method == Method::Search && options.iterations.is_none_or(|steps| steps >= LONG_SEARCH)
}

/// The strong bound within a budget and an effort, unless `known` certifies already. `cost` is infinite if the routes
/// break a constraint.
fn raise(
    job: &Job<'_>,
    routes: &Routes<'_>,
    cost: f64,
    known: Option<f64>,
    epsilon: f64,
    (budget, effort): (Budget<'_>, f64),
) -> Result<Option<f64>> {
    if certifies(cost, known, epsilon) {
        return Ok(known);
    }
    let goal = Goal { routes, cost: job.instance.cost(routes), known, enough: cost / (1.0 + epsilon), effort };
    let bound = bounds::strong(job, &goal, budget)?;
    bound.map_or(Ok(()), |bound| require_consistent(job.instance, bound, cost))?;
    Ok(bound)
}
