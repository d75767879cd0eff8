//! A problem whose parts are known to agree, in the form that the algorithms read.

use super::features::{Feature, Features};
use super::limits::TOLERANCE;
use super::problem::Problem;
use super::rich::{Rich, Steering};
use super::routes::Routes;
use super::rules::{Metric, RouteEnds};
use crate::budget::Budget;
use crate::error::{Arg, Error, ErrorKind, Result};
use crate::geometry::sphere::{self, EARTH_RADIUS, TSPLIB_RADIUS};
use crate::geometry::{Distances, Formula, Matrix, Points, Rounding};
use crate::workspace::{Buf, Workspace};

/// Client i is node i, and depot d is node `clients + d`.
///
/// Where `rich` is set, it alone is the whole problem: the other fields are then only the rules and the first profile.
pub(crate) struct Instance<'a> {
    pub clients: usize,
    pub depots: usize,
    pub route_ends: RouteEnds,
    pub fixed_cost: f64,
    /// As the caller gave it, for messages. It may be infinite.
    pub capacity: f64,
    /// The most that a route may load, with the tolerance. It may be infinite.
    pub load_limit: f64,
    /// Whether all sums of demands are exact.
    pub whole_loads: bool,
    /// Empty if each is 1.
    pub demands: &'a [f64],
    /// As the caller gave it, for messages. It may be infinite.
    pub max_duration: f64,
    /// The longest that a route may take, with the tolerance. It may be infinite.
    pub duration_limit: f64,
    /// Empty if each is 0.
    pub service_times: &'a [f64],
    pub speed: f64,
    /// Travel times, where they are not cost over speed.
    pub durations: Option<Distances<'a>>,
    /// `usize::MAX` if not limited.
    pub max_stops: usize,
    /// `usize::MAX` if not limited.
    pub vehicles: usize,
    /// Empty if not limited.
    pub depot_vehicles: &'a [u32],
    pub rich: Option<Rich<'a>>,
    given: Distances<'a>,
    /// The nodes in space, where they were given as latitudes and longitudes.
    globe: Buf<'a, f64>,
}

impl<'a> Instance<'a> {
    /// The rules must be within the ranges of the option table.
    pub fn new(problem: &'a Problem<'_>, workspace: &'a Workspace) -> Result<Self> {
        Self::steered(problem, &Steering::default(), false, workspace)
    }

    /// With what a call adds to the problem. `force_rich` compiles the rich form of a plain problem too.
    pub fn steered(
        problem: &'a Problem<'_>,
        steering: &Steering<'_>,
        force_rich: bool,
        workspace: &'a Workspace,
    ) -> Result<Self> {
        let rules = problem.rules;
        check_sizes(problem)?;
        let (clients, depots) = (problem.clients(), problem.depots());
        let (given, globe) = costs(problem, workspace)?;
        let demands = if problem.demands().iter().all(|&demand| demand == 1.0) { &[] } else { problem.demands() };
        let whole_loads = demands.iter().all(|&demand| Rounding::Nearest.apply(demand) == demand)
            && demands.iter().sum::<f64>() < (1u64 << 53) as f64;
        let duration_limit = rules.max_duration * (1.0 + TOLERANCE);
        let durations = problem.durations.view(depots, if duration_limit.is_finite() { duration_limit } else { 0.0 });
        if durations.is_some() && rules.speed != 1.0 {
            return Err(Error::new(ErrorKind::Unsupported, "give a speed or a duration matrix, not both", []));
        }
        let is_rich = force_rich
            || problem.is_rich()
            || steering.is_rich()
            || duration_limit.is_infinite() && durations.is_some_and(|durations| has_endless_arc(durations, given));
        let rich = is_rich.then(|| Rich::new(problem, steering, (given, &globe), workspace)).transpose()?;
        let mut instance = Self {
            clients,
            depots,
            route_ends: if depots == 1 && rules.route_ends == RouteEnds::Any {
                RouteEnds::Own
            } else {
                rules.route_ends
            },
            fixed_cost: rules.fixed_cost,
            capacity: rules.capacity,
            load_limit: if whole_loads { libm::floor(rules.capacity) } else { rules.capacity * (1.0 + TOLERANCE) },
            whole_loads,
            demands,
            max_duration: rules.max_duration,
            duration_limit,
            service_times: problem.service_times(),
            speed: rules.speed,
            durations: durations.filter(|_| !problem.has_locations()).map(Distances::Matrix),
            max_stops: rules.max_stops.unwrap_or(usize::MAX),
            vehicles: rules.vehicles.unwrap_or(usize::MAX),
            depot_vehicles: &problem.depot_vehicles,
            rich,
            given,
            globe,
        };
        if steering.is_live() {
            steering.start.map_or(Ok(()), |routes| instance.require_distinct(routes, workspace))?;
            instance.rich.as_mut().map_or(Ok(()), |rich| rich.freeze(steering, workspace))?;
        }
        Ok(instance)
    }

    /// With the time `now`: lets what must be late be late. Returns better routes to start from, if it `may_change` them.
    pub fn admit_lateness(
        &mut self,
        steering: &Steering<'_>,
        may_change: bool,
        budget: Budget<'_>,
    ) -> Result<Option<Routes<'a>>> {
        let live = self.rich.as_mut().zip(steering.start.filter(|_| steering.now.is_some()));
        live.map_or(Ok(None), |(rich, plan)| rich.admit_lateness(plan, may_change, budget))
    }

    /// Every feature that the problem has. A proof must hold under them all.
    pub fn features(&self) -> Features {
        let mut features = self.rich.as_ref().map_or(Features::default(), |rich| rich.features);
        features.add(Feature::SeveralDepots, self.depots > 1);
        features.add(
            Feature::Fleet,
            self.fleet() < self.clients || self.depot_vehicles.iter().any(|&count| (count as usize) < self.clients),
        );
        if self.rich.is_none() {
            let (distances, times) = (self.distances(), self.durations.unwrap_or(self.distances()));
            features.add(Feature::Demands, !self.demands.is_empty());
            features.add(Feature::AnyEnd, self.route_ends == RouteEnds::Any);
            features.add(Feature::OpenRoutes, self.route_ends == RouteEnds::Open);
            features.add(Feature::Asymmetry, !distances.is_symmetric() || !times.is_symmetric());
            features.add(Feature::NonMetric, !distances.is_metric());
            features.add(Feature::ForbiddenArcs, distances.forbidden().is_finite());
            features.add(Feature::FixedCost, self.fixed_cost > 0.0);
            features.add(Feature::MaxDuration, self.max_duration.is_finite());
            features.add(Feature::MaxStops, self.max_stops < self.clients);
        }
        features
    }

    /// Refuses a problem that has no depot, or a client that no vehicle can hold.
    pub fn require_routable(&self) -> Result<()> {
        if self.depots == 0 {
            return Err(Error::new(ErrorKind::BadSize, "the problem has no depot", []));
        }
        if self.demands.is_empty() && self.load_limit < 1.0 {
            let text = "the capacity is {}; it must be at least 1 where each client counts 1";
            return Err(Error::new(ErrorKind::BadCapacity, text, [Arg::Number(self.capacity)]));
        }
        let Some(client) = self.demands.iter().position(|&demand| demand > self.load_limit) else { return Ok(()) };
        let args = [Arg::Client(client), Arg::Number(self.demands[client]), Arg::Number(self.capacity)];
        Err(Error::new(ErrorKind::DemandAboveCapacity, "client {} has the demand {}, above the capacity {}", args))
    }

    /// The costs between nodes.
    #[inline]
    pub fn distances(&self) -> Distances<'_> {
        match self.given {
            Distances::Points(points) if !self.globe.is_empty() => {
                Distances::Points(Points { coords: &self.globe, dim: 3, ..points })
            }
            Distances::Matrix(matrix) => {
                Distances::Matrix(Matrix { rows: self.rich.as_ref().map(|rich| &*rich.travel.rows), ..matrix })
            }
            given => given,
        }
    }

    /// Whether the routes of a plain problem always cost a whole number, so that a bound may be rounded up.
    pub fn has_whole_costs(&self) -> bool {
        self.distances().is_whole() && libm::floor(self.fixed_cost) == self.fixed_cost
    }

    #[inline]
    pub fn depot_node(&self, depot: u32) -> u32 {
        self.clients as u32 + depot
    }

    #[inline]
    pub fn demand(&self, client: u32) -> f64 {
        self.demands.get(client as usize).copied().unwrap_or(1.0)
    }

    #[inline]
    pub fn service_time(&self, client: u32) -> f64 {
        self.service_times.get(client as usize).copied().unwrap_or(0.0)
    }

    /// The time that an arc of this cost takes.
    #[inline]
    pub fn travel_time(&self, from: u32, to: u32, cost: f64) -> f64 {
        self.durations.as_ref().map_or(cost / self.speed, |durations| durations.between(from, to))
    }

    /// The paper's q, where each client counts 1: the most clients on a route, and no more than there are.
    pub fn q(&self) -> Option<usize> {
        self.demands.is_empty().then(|| (self.load_limit as usize).min(self.max_stops).min(self.clients).max(1))
    }

    /// The most routes that may start at a depot.
    pub fn vehicles_at(&self, depot: u32) -> usize {
        self.depot_vehicles.get(depot as usize).map_or(usize::MAX, |&count| count as usize).min(self.vehicles)
    }

    /// The most routes in all, counting the depots' limits; `usize::MAX` if not limited.
    pub fn fleet(&self) -> usize {
        match self.depot_vehicles {
            [] => self.vehicles,
            counts => counts.iter().fold(0usize, |sum, &count| sum.saturating_add(count as usize)).min(self.vehicles),
        }
    }
}

fn check_sizes(problem: &Problem<'_>) -> Result<()> {
    let (clients, depots) = (problem.clients(), problem.depots());
    let lengths = [
        (problem.point_count(), "points", clients + depots, "nodes in the matrix"),
        (problem.point_depots, "depot points", depots, "depots in the matrix"),
        (
            if problem.has_locations() { 0 } else { problem.durations.size() },
            "rows of durations",
            clients + depots,
            "nodes",
        ),
        (problem.demands().len(), "demands", clients, "clients"),
        (problem.service_times().len(), "service times", clients, "clients"),
        (problem.depot_vehicles.len(), "vehicle counts", depots, "depots"),
    ];
    let Some(&(len, array, needed, owner)) = lengths.iter().find(|entry| entry.0 != 0 && entry.0 != entry.2) else {
        return Ok(());
    };
    let args = [Arg::Count(len), Arg::Text(array), Arg::Count(needed), Arg::Text(owner)];
    Err(Error::new(ErrorKind::BadSize, "there are {} {} for {} {}", args))
}

fn costs<'a>(problem: &'a Problem<'_>, workspace: &'a Workspace) -> Result<(Distances<'a>, Buf<'a, f64>)> {
    let rules = problem.rules;
    if let Some(mut matrix) = problem.cost_matrix().view(problem.depots(), rules.fixed_cost) {
        if problem.has_locations() {
            // More nodes than rows have more arcs, and the rows no longer start with the depots.
            matrix.forbidden *= (problem.clients() + problem.depots()).div_ceil(matrix.size).max(1) as f64;
            matrix.depots = 0;
        }
        if rules.rounding != Rounding::None && !matrix.whole {
            let text = "rounding applies to distances from coordinates; round the matrix before passing it";
            return Err(Error::new(ErrorKind::Unsupported, text, []));
        }
        return Ok((Distances::Matrix(matrix), Buf::new()));
    }
    let (formula, globe) = match rules.metric {
        Metric::Euclidean => (Formula::Euclidean, Buf::new()),
        Metric::Manhattan => (Formula::Manhattan, Buf::new()),
        Metric::Maximum => (Formula::Maximum, Buf::new()),
        Metric::Att => (Formula::Att, Buf::new()),
        Metric::GreatCircle => (Formula::GreatCircle, embed(problem, f64::to_radians, EARTH_RADIUS, workspace)?),
        Metric::Geo => (Formula::Geo, embed(problem, sphere::tsplib_radians, TSPLIB_RADIUS, workspace)?),
    };
    let points = Points { coords: &problem.coords, dim: problem.dim.max(1), formula, rounding: rules.rounding };
    Ok((Distances::Points(points), globe))
}

fn embed<'w>(
    problem: &Problem<'_>,
    radians: fn(f64) -> f64,
    radius: f64,
    workspace: &'w Workspace,
) -> Result<Buf<'w, f64>> {
    if problem.dim != 2 && problem.point_count() > 0 {
        let text = "dim is {}; a point on the globe is 2 numbers, latitude and longitude";
        return Err(Error::new(ErrorKind::BadDimension, text, [Arg::Count(problem.dim)]));
    }
    let mut globe = workspace.with_capacity(3 * problem.point_count())?;
    for (node, &[latitude, longitude]) in problem.coords.as_chunks().0.iter().enumerate() {
        if latitude.abs() > 90.0 || longitude.abs() > 360.0 {
            let (role, name) = Arg::node(node, problem.clients());
            let text = "{} {} is at latitude {}, longitude {}; they must be within 90 and 360 of 0";
            let args = [role, name, Arg::Number(latitude), Arg::Number(longitude)];
            return Err(Error::new(ErrorKind::BadCoordinate, text, args));
        }
        globe.extend(sphere::embed(radians(latitude), radians(longitude), radius));
    }
    Ok(globe)
}

/// Whether an arc that has a cost takes for ever. Without a limit on duration, only a rich problem's routes keep off it.
fn has_endless_arc(durations: Matrix<'_>, costs: Distances<'_>) -> bool {
    let nodes = 0..if durations.forbidden.is_finite() { durations.size as u32 } else { 0 };
    nodes.clone().flat_map(|from| nodes.clone().map(move |to| (from, to))).any(|(from, to)| {
        let is_endless = from != to && durations.entry(durations.row(from), durations.row(to)) >= durations.forbidden;
        is_endless && costs.between(from, to) < costs.forbidden()
    })
}
