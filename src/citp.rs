//! The paper's two methods: iterated tour partitioning, and the combined scheme built on it.

use crate::bounds;
use crate::budget::Budget;
use crate::error::Result;
use crate::itp::{Cutting, DepotTours};
use crate::model::{Instance, Job, RouteEnds, Routes};
use crate::tour::{Recipe, TourKind};

/// How to run a method.
#[derive(Clone, Copy)]
pub(crate) struct Settings<'a> {
    pub recipe: Recipe,
    /// The caller's tour, known to be a permutation of the clients. It takes the recipe's place.
    pub tour: Option<&'a [u32]>,
    pub epsilon: f64,
    /// The number of outer clients, if the caller set it.
    pub outer: Option<usize>,
    /// Whether to prove a lower bound.
    pub bound: bool,
}

/// A method's routes and what is known of them.
pub(crate) struct Outcome<'w> {
    /// They visit each client once and keep to the capacity and the stops. They may exceed the fleet, and break a
    /// duration or use a forbidden arc where no cut of the tour avoids it.
    pub routes: Routes<'w>,
    pub cost: f64,
    /// Infinite if the exact part proved that no routes meet the constraints.
    pub lower_bound: Option<f64>,
    /// The worst-case ratio to the optimum that the method guarantees for such a problem.
    pub guarantee: Option<f64>,
    /// How many clients were routed exactly.
    pub outer: usize,
    /// The kind of tour that was cut; `None` for the caller's own.
    pub tour: Option<TourKind>,
}

/// ITP for each nearest depot: Algorithm 1 where each client counts 1, and the optimal split otherwise.
pub(crate) fn itp<'w>(job: &Job<'w>, settings: &Settings<'_>, budget: Budget<'_>) -> Result<Outcome<'w>> {
    let tours = tours(job, settings, budget)?;
    let mut outcome = cut(job, &tours, Cutting::Plain, budget)?;
    drop(tours);
    outcome.lower_bound = if settings.bound { bounds::fast(job, budget)? } else { None };
    Ok(outcome)
}

/// The combined scheme (Algorithms 2 and 3).
pub(crate) fn citp<'w>(job: &Job<'w>, settings: &Settings<'_>, budget: Budget<'_>) -> Result<Outcome<'w>> {
    let tours = tours(job, settings, budget)?;
    let mut outcome = cut(job, &tours, Cutting::Thorough, budget)?;
    outcome.lower_bound = if settings.bound { bounds::fast(job, budget)? } else { None };
    Ok(outcome)
}

fn tours<'a, 'w: 'a>(job: &Job<'w>, settings: &Settings<'a>, budget: Budget<'_>) -> Result<DepotTours<'a>> {
    match settings.tour {
        Some(tour) => DepotTours::given(job, tour),
        // The rest of the time is for the cut and the bound.
        None => DepotTours::build(job, settings.recipe, budget.share(if settings.bound { 0.7 } else { 0.9 })),
    }
}

fn cut<'w>(job: &Job<'w>, tours: &DepotTours<'_>, cutting: Cutting, budget: Budget<'_>) -> Result<Outcome<'w>> {
    let routes = tours.cut(job, cutting, None, budget)?;
    let guarantee = tours.ratio.and_then(|rho| worst_case_ratio(job.instance, rho));
    Ok(Outcome { cost: job.instance.cost(&routes), routes, lower_bound: None, guarantee, outer: 0, tour: tours.kind })
}

/// What cutting a tour within `rho` of the shortest can cost at worst, as a multiple of the optimum.
fn worst_case_ratio(instance: &Instance<'_>, rho: f64) -> Option<f64> {
    let n = instance.clients;
    let plain = instance.depots == 1
        && instance.route_ends == RouteEnds::Own
        && instance.distances().is_metric()
        && instance.fixed_cost == 0.0
        && instance.duration_limit.is_infinite()
        && instance.fleet() >= n;
    match instance.q() {
        _ if !plain => None,
        _ if n == 0 => Some(1.0),
        // Lemma 2.1 over the two bounds of Lemma 2.2. It is below the paper's 1 + q/n + rho.
        Some(q) => Some((n.next_multiple_of(q) as f64 + (n - n.div_ceil(q)) as f64 * rho) / n as f64),
        None if instance.max_stops < n => None,
        None => {
            let vehicles = instance.demands.iter().sum::<f64>() / instance.load_limit;
            Some(if vehicles > 1.0 { 2.0 + 1.0 / vehicles + rho } else { 1.0 + rho })
        }
    }
}
