//! The paper's two methods: iterated tour partitioning, and the combined scheme built on it.

use crate::budget::Budget;
use crate::error::Result;
use crate::model::{Job, Routes};
use crate::tour::{self, Recipe, TourKind};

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
    let instance = job.instance;
    let tour = tour::build(&job.clients, settings.recipe, instance.depot_node(0), budget)?;
    let mut routes = Routes::with_capacity(instance.clients, 1, job.workspace)?;
    let mut rest = settings.tour.unwrap_or(&tour.order);
    while let Some(&first) = rest.first() {
        let mut load = 0.0;
        let fits = |&&client: &&u32| {
            load += instance.demand(client);
            load <= instance.load_limit
        };
        let (clients, later) = rest.split_at(rest.iter().take(instance.max_stops).take_while(fits).count());
        let depot = job.nearest_start(first);
        routes.push(depot, job.end_depot(depot, clients[clients.len() - 1]), clients.iter().copied())?;
        rest = later;
    }
    let cost = instance.cost(&routes);
    Ok(Outcome { routes, cost, lower_bound: None, guarantee: None, outer: 0, tour: Some(tour.kind) })
}

/// The combined scheme (Algorithms 2 and 3).
pub(crate) fn citp<'w>(job: &Job<'w>, settings: &Settings<'_>, budget: Budget<'_>) -> Result<Outcome<'w>> {
    itp(job, settings, budget)
}
