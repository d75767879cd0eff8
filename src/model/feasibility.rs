//! Proofs that a problem has no routes, in the user's terms.

use super::features::{Feature, any_rich};
use super::instance::Instance;
use super::job::Job;
use super::limits::TOLERANCE;
use super::rules::RouteEnds;
use crate::ascent::{UNDERFLOW, secure};
use crate::budget::Budget;
use crate::error::{Arg, Error, ErrorKind, Result, unless_interrupted};
use crate::geometry::{Distances, Formula, Points, Rounding};
use crate::workspace::Buf;

/// Shortest paths take time quadratic in the clients, which a matrix has already cost but points have not.
const MOST_POINTS_FOR_PATHS: usize = 20_000;

fn infeasible<const N: usize>(template: &'static str, args: [Arg; N]) -> Result<()> {
    Err(Error::new(ErrorKind::Infeasible, template, args))
}

/// Whether the proofs here hold. Those for a rich problem are in `rich/reasons.rs`.
fn holds_under(feature: Feature) -> bool {
    use Feature::*;
    match feature {
        Demands | SeveralDepots | AnyEnd | OpenRoutes | Asymmetry | NonMetric | ForbiddenArcs | Fleet | FixedCost
        | MaxDuration | MaxStops => true,
        any_rich!() => false,
    }
}

/// For when an exact method has run to its end and found none.
pub(crate) fn no_routes_at_all() -> Error {
    let text = "no routes meet all the constraints together; every way to route the clients was tried";
    Error::new(ErrorKind::Infeasible, text, [])
}

impl Instance<'_> {
    fn can_be_refuted(&self) -> bool {
        self.rich.is_none() && self.features().iter().all(holds_under)
    }

    /// Fails if the fleet can't hold the clients.
    fn require_fleet(&self) -> Result<()> {
        let (fleet, given) = (self.fleet(), Arg::Count(self.fleet()));
        if fleet >= self.clients {
            return Ok(());
        }
        let demands = || (0..self.clients as u32).map(|client| self.demand(client));
        let demand: f64 = demands().sum();
        let summing_error = if self.whole_loads { 0.0 } else { self.clients as f64 * f64::EPSILON };
        let needed = libm::ceil(demand / self.load_limit * (1.0 - summing_error));
        if needed > fleet as f64 {
            let args = [Arg::Number(demand), Arg::Number(needed), Arg::Number(self.capacity), given];
            return infeasible("demand {} needs {} vehicles of {}; {} given", args);
        }
        let needed = self.clients.div_ceil(self.max_stops);
        if needed > fleet {
            let args = [Arg::Count(self.clients), Arg::Count(needed), Arg::Count(self.max_stops), given];
            return infeasible("{} clients need {} vehicles of {} stops; {} given", args);
        }
        for most in 1..=8 {
            let large =
                demands().filter(|&demand| demand * (most + 1) as f64 > self.load_limit * (1.0 + 1e-14)).count();
            if large.div_ceil(most) > fleet {
                let args = [Arg::Count(large), Arg::Count(most), Arg::Count(large.div_ceil(most)), given];
                return infeasible(
                    "{} clients are so large that a vehicle holds {} of them, and need {} vehicles; {} given",
                    args,
                );
            }
        }
        Ok(())
    }

    /// Fails if routes that cost at least `lower_bound` can't meet the constraints.
    pub fn require_attainable(&self, lower_bound: f64) -> Result<()> {
        if !self.can_be_refuted() {
            return Ok(());
        } else if lower_bound.is_infinite() {
            return Err(no_routes_at_all());
        } else if lower_bound >= self.distances().forbidden() {
            return infeasible("the clients can't all be visited without a forbidden arc", []);
        }
        let fleet = self.fleet().min(self.clients);
        // Beside a large fixed cost the distance keeps few digits, and an exact cost is right to only 12 of them.
        let distance = lower_bound * (1.0 - 1e-11) - self.fixed_cost * fleet as f64;
        let distance = secure(distance, lower_bound, self.clients, false);
        let travel = if self.durations.is_some() { 0.0 } else { distance / self.speed };
        let work = travel + self.service_times.iter().sum::<f64>();
        let needed = libm::ceil(work / self.duration_limit * (1.0 - TOLERANCE - self.clients as f64 * f64::EPSILON));
        if needed > fleet as f64 && fleet < self.clients {
            let args = [Arg::Number(work), Arg::Number(needed), Arg::Number(self.max_duration), Arg::Count(fleet)];
            return infeasible(
                "the work takes at least {}, which needs {} vehicles with a limit of {}; {} given",
                args,
            );
        }
        Ok(())
    }

    /// The time of an arc; infinite if it is forbidden.
    fn arc_time(&self, from: u32, to: u32) -> f64 {
        let (distances, cost) = (self.distances(), self.distances().between(from, to));
        let time = self.travel_time(from, to, cost);
        let endless = self.durations.is_some_and(|durations| time >= durations.forbidden());
        if cost >= distances.forbidden() || endless { f64::INFINITY } else { time }
    }
}

impl Job<'_> {
    /// Fails where a quick argument shows that no routes meet the constraints.
    pub fn require_possible(&self, budget: Budget<'_>) -> Result<()> {
        let instance = self.instance;
        if !instance.can_be_refuted() {
            return Ok(());
        }
        instance.require_fleet()?;
        if instance.duration_limit.is_finite() || instance.distances().forbidden().is_finite() {
            unless_interrupted(self.require_reachable(budget))?;
        }
        instance.require_attainable(0.0)
    }

    /// The time of a route to one client from its nearest depot, with each arc's time from `time`.
    fn solo_time(&self, client: u32, time: impl Fn(u32, u32) -> f64) -> f64 {
        let (instance, start) = (self.instance, self.nearest_start(client));
        let back = self.end_depot(start, client).map_or(0.0, |end| time(client, instance.depot_node(end)));
        time(instance.depot_node(start), client) + instance.service_time(client) + back
    }

    fn require_reachable(&self, budget: Budget<'_>) -> Result<()> {
        let (instance, distances) = (self.instance, self.instance.distances());
        // A route sums its times in another order, and an arc to the far side of the globe keeps half its digits.
        let on_globe = distances.points().is_some_and(|points| points.formula == Formula::GreatCircle);
        let error = if on_globe { 1e-6 } else { 1e-12 + 4.0 * instance.clients as f64 * f64::EPSILON };
        let limit = instance.duration_limit * (1.0 + error) + UNDERFLOW / instance.speed;
        let too_long = |time: f64| time.is_infinite() || time > limit;
        let direct = |client| self.solo_time(client, |from, to| instance.arc_time(from, to));
        let mut doubtful = (0..instance.clients as u32).filter(|&client| too_long(direct(client))).peekable();
        if doubtful.peek().is_none() {
            return Ok(());
        }
        // Without the triangle inequality, the way through other clients may be the quicker.
        let by_points = distances.points().filter(|_| instance.durations.is_none());
        let found = match by_points {
            Some(_) if distances.is_metric() => doubtful.next().map(|client| (client, direct(client))),
            Some(points) if instance.clients > MOST_POINTS_FOR_PATHS => {
                // Rounding saves only so much on each arc.
                let exact = Distances::Points(Points { rounding: Rounding::None, ..points });
                let lightest = instance.demands.iter().copied().reduce(f64::min).unwrap_or(1.0);
                let stops = (instance.load_limit / lightest + 1.0).min(instance.max_stops.min(instance.clients) as f64);
                let unrounded = |client| self.solo_time(client, |from, to| exact.between(from, to) / instance.speed);
                doubtful
                    .find(|&client| {
                        too_long(unrounded(client) - points.rounding.most_saved() * (stops + 1.0) / instance.speed)
                    })
                    .map(|client| (client, direct(client)))
            }
            _ => {
                let (there, back) = (self.quickest(true, budget)?, self.quickest(false, budget)?);
                let least =
                    |client: u32| there[client as usize] + instance.service_time(client) + back[client as usize];
                doubtful.map(|client| (client, least(client))).find(|&(_, time)| too_long(time))
            }
        };
        let Some((client, time)) = found else { return Ok(()) };
        let args = [Arg::Client(client as usize), Arg::Number(time), Arg::Number(instance.max_duration)];
        match (time.is_finite(), instance.route_ends) {
            (false, _) => infeasible("every route to client {} uses a forbidden arc", [args[0]]),
            (true, RouteEnds::Open) => infeasible("client {} takes {} to reach and serve; the limit is {}", args),
            (true, _) => infeasible("client {} takes {} there and back; the limit is {}", args),
        }
    }

    /// For each client, the least time from any depot to it (`outward`), or from it to a route's end, by Dijkstra's method.
    fn quickest(&self, outward: bool, budget: Budget<'_>) -> Result<Buf<'_, f64>> {
        let instance = self.instance;
        if !outward && instance.route_ends == RouteEnds::Open {
            return self.workspace.filled(instance.clients, 0.0);
        }
        let mut times = self.workspace.filled(instance.clients, f64::INFINITY)?;
        let mut open = self.workspace.collect(0..instance.clients as u32)?;
        let relax = |times: &mut [f64], open: &[u32], node: u32, so_far: f64| {
            for &client in open {
                let arc = if outward { instance.arc_time(node, client) } else { instance.arc_time(client, node) };
                times[client as usize] = times[client as usize].min(so_far + arc);
            }
            budget.check()
        };
        let any_end = !outward && instance.route_ends == RouteEnds::Any;
        for depot in (0..instance.depots as u32).filter(|&depot| any_end || instance.vehicles_at(depot) > 0) {
            relax(&mut times, &open, instance.depot_node(depot), 0.0)?;
        }
        while let Some(client) = open.take_least(|client| times[client as usize]) {
            let so_far = times[client as usize] + instance.service_time(client);
            relax(&mut times, &open, client, so_far)?;
        }
        Ok(times)
    }
}
