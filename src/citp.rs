//! The paper's two methods: iterated tour partitioning, and the combined scheme built on it.

use crate::bounds;
use crate::budget::{Budget, certifies};
use crate::error::{Arg, Error, ErrorKind, Result};
use crate::exact::{self, Exact, Ranking};
use crate::itp::{Cutting, DepotTours, worst_case_ratio};
use crate::model::{Job, Routes};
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
    /// Infinite if the exact part proved that no routes meet the constraints.
    pub lower_bound: Option<f64>,
    /// The worst-case ratio to the optimum that the method guarantees for such a problem.
    pub guarantee: Option<f64>,
    /// How many clients were routed exactly.
    pub outer: usize,
    /// The kind of tour that was cut; `None` for the caller's own.
    pub tour: Option<TourKind>,
    /// The factor of the shortest that it is known to be within.
    pub tour_ratio: Option<f64>,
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
    let instance = job.instance;
    if let Some(kappa) = settings.outer.filter(|&kappa| kappa > instance.clients) {
        let args = [Arg::Count(kappa), Arg::Count(instance.clients)];
        return Err(Error::new(ErrorKind::BadValue, "outer is {}, but there are only {} clients", args));
    }
    let tours = tours(job, settings, budget)?;
    let mut best = cut(job, &tours, Cutting::Thorough, budget)?;
    best.lower_bound = if settings.bound { bounds::fast(job, budget)? } else { None };

    let cost = instance.cost(&best.routes);
    let mut scheme = Scheme { job, settings, tours, budget, cost, feasible_cost: f64::INFINITY, best };
    match settings.outer {
        Some(kappa) => scheme.with_given_kappa(kappa)?,
        // Nobody asked for an exact part, so it gives way to a memory limit.
        None => scheme.until_certified().or_else(|error| if error.is_memory_limit() { Ok(()) } else { Err(error) })?,
    }
    let mut best = scheme.best;
    best.lower_bound = best.lower_bound.filter(|bound| settings.bound || bound.is_infinite());
    Ok(best)
}

/// The exact part is expected to cost no less than this share of a tour's cut through the same clients.
const HOPED_FOR: f64 = 0.85;

/// The best that the values of kappa so far have given.
struct Scheme<'a, 'w> {
    job: &'a Job<'w>,
    settings: &'a Settings<'a>,
    tours: DepotTours<'a>,
    budget: Budget<'a>,
    best: Outcome<'w>,
    /// The cost of the best routes.
    cost: f64,
    /// The same once they are known to meet every constraint; otherwise infinite.
    feasible_cost: f64,
}

impl<'w> Scheme<'_, 'w> {
    fn with_given_kappa(&mut self, kappa: usize) -> Result<()> {
        if kappa == self.job.instance.clients {
            return self.route_all();
        }
        if kappa > 0 {
            let mut ranking = Ranking::new(self.job, kappa)?;
            ranking.sort();
            self.route_outer(&ranking, kappa, self.cut_inner(ranking.outer(kappa))?)?;
        }
        Ok(())
    }

    /// Tries each kappa that could prove epsilon, and last the whole problem if it is within the cap.
    fn until_certified(&mut self) -> Result<()> {
        let (job, n, epsilon) = (self.job, self.job.instance.clients, self.settings.epsilon);
        let could_certify = self.settings.bound && epsilon > 0.0;
        if n > exact::MOST && (!could_certify || certifies(self.cost, self.best.lower_bound, epsilon)) {
            return Ok(());
        }
        let cap = exact::cap(job.instance);
        if could_certify && n > 1 && !self.budget.expired() {
            let most = cap.min(n - 1);
            let mut ranking = Ranking::new(job, most)?;
            // The outer clients move neither the cost nor the bound by more than their own trips.
            let (sway, bound) = (ranking.outer_trips(most), self.best.lower_bound.unwrap_or(0.0));
            if self.cost - sway <= (1.0 + epsilon) * (bound + sway) {
                ranking.sort();
                self.verify()?;
                for kappa in 1..=most {
                    if self.is_settled() || self.budget.expired() {
                        break;
                    }
                    let inner = self.cut_inner(ranking.outer(kappa))?;
                    if self.is_promising(&ranking, kappa, job.instance.cost(&inner))? {
                        self.route_outer(&ranking, kappa, inner)?;
                    }
                }
            }
        }
        if n == cap {
            self.verify()?;
            if epsilon == 0.0 || !self.is_settled() {
                self.route_all()?;
            }
        }
        Ok(())
    }

    /// Whether the exact part for this kappa could prove epsilon, at either end of what it may cost.
    fn is_promising(&self, ranking: &Ranking<'_>, kappa: usize, inner_cost: f64) -> Result<bool> {
        let (job, outer) = (self.job, ranking.outer(kappa));
        let keep = |client| outer.contains(&client);
        let high = job.instance.cost(&self.tours.cut(job, Cutting::Thorough, Some(&keep), self.budget)?);
        Ok([HOPED_FOR * high, high].into_iter().any(|exact| {
            let bound = higher(self.best.lower_bound, ranking.bound(job, kappa, exact));
            certifies(self.feasible_cost.min(exact + inner_cost), bound, self.settings.epsilon)
        }))
    }

    /// ITP for each nearest depot, over the clients that are not outer.
    fn cut_inner(&self, outer: &[u32]) -> Result<Routes<'w>> {
        self.tours.cut(self.job, Cutting::Thorough, Some(&|client| !outer.contains(&client)), self.budget)
    }

    /// The paper's step for one kappa: the outer clients' optimum, beside the routes of the inner ones.
    fn route_outer(&mut self, ranking: &Ranking<'_>, kappa: usize, mut routes: Routes<'w>) -> Result<()> {
        let (job, instance) = (self.job, self.job.instance);
        let outer_bound =
            match exact::solve(job, ranking.outer(kappa), f64::INFINITY, self.settings.outer.is_some(), self.budget)? {
                Exact::Optimal(outer) => {
                    routes.append(&outer)?;
                    let feasible_cost = instance.feasible_cost(&routes, job.workspace)?.unwrap_or(f64::INFINITY);
                    if feasible_cost < self.feasible_cost || self.settings.outer.is_some() {
                        // Routes that beat a cut tour keep its guarantee.
                        self.best.guarantee = self.best.guarantee.filter(|_| feasible_cost <= self.cost);
                        (self.cost, self.best.routes, self.best.outer) = (instance.cost(&routes), routes, kappa);
                        self.feasible_cost = feasible_cost;
                    }
                    instance.cost(&outer)
                }
                Exact::NoneBelowCeiling => f64::INFINITY,
                Exact::AtLeast(bound) => self.unfinished(bound)?,
            };
        self.best.lower_bound = higher(self.best.lower_bound, ranking.bound(job, kappa, outer_bound));
        Ok(())
    }

    /// With kappa = n, the cost is itself the bound.
    fn route_all(&mut self) -> Result<()> {
        let (job, clients) = (self.job, self.job.clients.nodes());
        match exact::solve(job, clients, self.feasible_cost, self.settings.outer.is_some(), self.budget)? {
            Exact::Optimal(routes) => (self.cost, self.best.routes) = (job.instance.cost(&routes), routes),
            Exact::NoneBelowCeiling if self.feasible_cost.is_finite() => {}
            Exact::NoneBelowCeiling => {
                self.best.lower_bound = Some(f64::INFINITY);
                return Ok(());
            }
            Exact::AtLeast(bound) => {
                let bound = Some(self.unfinished(bound)?).filter(|&bound| bound > 0.0);
                self.best.lower_bound = higher(self.best.lower_bound, bound);
                return Ok(());
            }
        }
        (self.best.lower_bound, self.best.guarantee, self.best.outer) = (Some(self.cost), Some(1.0), clients.len());
        Ok(())
    }

    /// The bound of an exact part that gave up. The caller's own kappa is refused, unless it was the budget that ended.
    fn unfinished(&self, bound: f64) -> Result<f64> {
        let Some(kappa) = self.settings.outer.filter(|_| !self.budget.expired()) else { return Ok(bound) };
        let text = "outer is {}; so many clients of this problem can't be routed exactly";
        Err(Error::new(ErrorKind::BadValue, text, [Arg::Count(kappa)]))
    }

    fn verify(&mut self) -> Result<()> {
        let cost = self.job.instance.feasible_cost(&self.best.routes, self.job.workspace)?;
        self.feasible_cost = cost.unwrap_or(f64::INFINITY);
        Ok(())
    }

    /// Whether epsilon is proven, or that there are no routes.
    fn is_settled(&self) -> bool {
        let bound = self.best.lower_bound;
        bound.is_some_and(f64::is_infinite) || certifies(self.feasible_cost, bound, self.settings.epsilon)
    }
}

fn higher(a: Option<f64>, b: Option<f64>) -> Option<f64> {
    a.into_iter().chain(b).reduce(f64::max)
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
    Ok(Outcome { routes, lower_bound: None, guarantee, outer: 0, tour: tours.kind, tour_ratio: tours.ratio })
}
