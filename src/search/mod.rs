//! An anytime search that improves routes: annealing over ruin and recreate, in rounds. See `docs/search.md`.

mod anneal;
mod arcs;
#[cfg(debug_assertions)]
mod audit;
mod board;
mod crew;
mod flanks;
mod fleet;
mod lanes;
mod links;
mod pace;
mod part;
mod partition;
mod plan;
mod recombine;
mod reconnect;
mod record;
mod recreate;
mod rounds;
mod ruin;
mod savings;
mod schedule;
mod slab;
mod start;
mod tuning;

use crate::budget::{Budget, Stop};
use crate::error::{Error, ErrorKind, Result, unless_interrupted};
use crate::geometry::Neighbours;
use crate::model::{Incumbent, Job, Routes};
use board::Board;
use crew::Crew;
use rounds::Rounds;
use tuning::Tuning;

/// Above this many clients, savings takes much memory and a cut tour is the better start.
const MOST_FOR_SAVINGS: usize = 40_000;

#[derive(Clone, Copy)]
pub(crate) struct Settings<'a> {
    /// The caller's routes, which name known clients and depots and no client twice.
    pub start: Option<&'a Routes<'a>>,
    pub iterations: Option<u64>,
    pub seed: u64,
    pub threads: usize,
    /// A cost that is low enough to stop at.
    pub enough: f64,
}

/// Improves on `best`. Where that has no routes yet, `invalid` are some that break a constraint.
/// Returns the number of steps made, and why it stopped unless the budget ran out.
pub(crate) fn improve<'w>(
    job: &Job<'w>,
    invalid: Option<Routes<'w>>,
    best: &mut Incumbent<'w>,
    settings: &Settings<'_>,
    budget: Budget<'_>,
) -> Result<(u64, Stop)> {
    let idle = (0, Stop::Finished);
    let mut unfinished = None;
    // The caller's routes come last, so that they are the ones to finish where both fall short.
    for routes in [invalid.as_ref(), settings.start].into_iter().flatten() {
        if let Some(rejected) = best.offer(job, start::trim(job, routes)?, budget)? {
            unfinished = job.instance.feasible_cost(&rejected, job.workspace)?.is_none().then_some(rejected);
        } else {
            unfinished = None;
        }
    }
    drop(invalid);
    if best.cost <= settings.enough || job.instance.clients == 0 {
        return Ok(idle);
    }
    let Some((cost, routes, outcome)) = unless_interrupted(search(job, unfinished, best, settings, budget))? else {
        return Ok(idle);
    };
    if cost < best.cost && best.offer(job, routes, budget)?.is_some() {
        return Err(Error::new(ErrorKind::Internal, "the search's routes failed their check", []));
    }
    Ok(outcome)
}

/// Searches from `unfinished`, which leave clients out or break a constraint, or else from the best routes.
fn search<'w>(
    job: &Job<'w>,
    unfinished: Option<Routes<'w>>,
    best: &mut Incumbent<'w>,
    settings: &Settings<'_>,
    budget: Budget<'_>,
) -> Result<(f64, Routes<'w>, (u64, Stop))> {
    let instance = job.instance;
    budget.check()?;
    let neighbours =
        Neighbours::find(job.clients.sites(budget)?, tuning::listed(instance.clients), job.workspace, budget)?;
    if !arcs::is_rich(instance) && instance.clients <= MOST_FOR_SAVINGS {
        best.offer(job, savings::routes(job, &neighbours, budget)?, budget)?;
    }
    let unfinished = unfinished.filter(|routes| instance.cost(routes) < best.cost);
    let first = unfinished.as_ref().unwrap_or(&best.routes);
    let tuning = Tuning::new(job, first, &neighbours, budget)?;
    let crew = Crew::new(job.brief(), Board::new(job, first, tuning, &neighbours, budget)?);
    drop(unfinished);
    let mut rounds = Rounds::new(job, &crew, best, settings, budget)?;
    let outcome = crew.with_threads(settings.threads, budget.deadline(), || rounds.run())?;
    let (cost, plan) = rounds.into_best();
    drop(crew);
    Ok((cost, plan.to_routes(job.workspace)?, outcome))
}
