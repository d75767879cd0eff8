//! A problem as plain data, with its own pricing.

use tourcut::{Problem, Rounding, RouteEnds, Routes, Rules};

use super::Random;

/// Which features a random problem has: one bit each, so `0..Features::COMBINATIONS` covers them all.
#[derive(Clone, Copy, Debug)]
pub struct Features(pub u32);

impl Features {
    pub const DEMANDS: u32 = 1;
    pub const STOPS: u32 = 1 << 1;
    pub const FIXED_COST: u32 = 1 << 2;
    /// With service times, and a speed unless there is a duration matrix.
    pub const DURATION: u32 = 1 << 3;
    pub const DURATION_MATRIX: u32 = 1 << 4;
    /// Costs with no triangle inequality, symmetric half the time.
    pub const MATRIX: u32 = 1 << 5;
    /// Forbidden arcs in a matrix, and rounding to the nearest for points.
    pub const FORBIDDEN_OR_ROUNDED: u32 = 1 << 6;
    pub const FLEET: u32 = 1 << 7;
    pub const DEPOT_FLEETS: u32 = 1 << 8;
    pub const DEPOTS: u32 = 1 << 9;
    pub const COMBINATIONS: u32 = 1 << 10;

    pub const ROUTE_ENDS: [RouteEnds; 3] = [RouteEnds::Own, RouteEnds::Any, RouteEnds::Open];

    fn has(self, feature: u32) -> bool {
        self.0 & feature != 0
    }
}

/// Nodes are numbered as in a matrix: the depots, then the clients. An empty array is unset.
#[derive(Clone, Debug, Default)]
pub struct Case {
    pub clients: usize,
    pub depots: usize,
    pub dim: usize,
    pub points: Vec<f64>,
    pub matrix: Vec<f64>,
    pub durations: Vec<f64>,
    pub demands: Vec<f64>,
    pub service_times: Vec<f64>,
    pub depot_vehicles: Vec<u32>,
    pub rules: Rules,
}

impl Case {
    /// Uniform points in the unit cube, the first depot in its middle, and `q` clients to a route.
    pub fn uniform(seed: u64, clients: usize, depots: usize, dim: usize, q: usize) -> Self {
        let mut random = Random(seed);
        let points = (0..(clients + depots) * dim).map(|i| if i < dim { 0.5 } else { random.unit() }).collect();
        let mut case = Self { clients, depots, dim, points, ..Self::default() };
        case.rules.capacity = q as f64;
        case
    }

    /// The paper's problem: Euclidean points, and at most `q` clients on a route.
    pub fn plain(random: &mut Random, clients: usize, depots: usize, dim: usize, q: usize) -> Self {
        let mut case = Self { clients, depots, dim, points: random.points(clients + depots, dim), ..Self::default() };
        case.rules.capacity = q as f64;
        case
    }

    /// Its limits often bind, and some leave no solution. No demand is above the capacity.
    pub fn random(random: &mut Random, clients: usize, features: Features, route_ends: RouteEnds) -> Self {
        let depots = if features.has(Features::DEPOTS) { random.between(2, 3) } else { 1 };
        let (dim, q) = (random.between(1, 5), random.between(1, clients + 1));
        let mut case = Self::plain(random, clients, depots, dim, q);
        case.rules.route_ends = route_ends;
        let nodes = clients + depots;
        if features.has(Features::DEMANDS) {
            let unit = if random.chance(0.5) { 1.0 } else { 0.1 };
            case.demands = (0..clients).map(|_| unit * random.between(0, 9) as f64).collect();
            case.rules.capacity = unit * random.between(9, 9 + 3 * clients) as f64;
        }
        if features.has(Features::STOPS) {
            case.rules.max_stops = Some(random.between(1, clients.max(1)));
        }
        if features.has(Features::FIXED_COST) {
            case.rules.fixed_cost = 150.0 * random.unit();
        }
        if features.has(Features::MATRIX) {
            let forbidden = if features.has(Features::FORBIDDEN_OR_ROUNDED) { 0.2 } else { 0.0 };
            case.matrix = matrix(random, nodes, forbidden);
            case.points.clear();
        } else if features.has(Features::FORBIDDEN_OR_ROUNDED) {
            // So small that rounding breaks the triangle inequality.
            case.points.iter_mut().for_each(|x| *x /= 20.0);
            case.rules.rounding = Rounding::Nearest;
        }
        if features.has(Features::DURATION_MATRIX) {
            case.durations = matrix(random, nodes, 0.0);
        }
        if features.has(Features::DURATION) {
            case.rules.speed = if case.durations.is_empty() { 0.5 + random.unit() } else { 1.0 };
            let trips = (depots..nodes).map(|node| case.time(0, node) + case.time(node, 0));
            let longest = trips.filter(|trip| trip.is_finite()).fold(1.0, f64::max);
            case.service_times = (0..clients).map(|_| 0.1 * longest * random.unit()).collect();
            case.rules.max_duration = longest * (0.7 + random.unit());
        }
        let load: f64 = (0..clients).map(|client| case.demand(client)).sum();
        let needed = ((load / case.rules.capacity).ceil() as usize).max(1);
        if features.has(Features::FLEET) {
            case.rules.vehicles = Some(needed + random.between(0, 2) / 2);
        }
        if features.has(Features::DEPOT_FLEETS) {
            case.depot_vehicles = vec![0; depots];
            (0..needed + random.between(0, 2)).for_each(|_| case.depot_vehicles[random.between(0, depots - 1)] += 1);
        }
        case
    }

    pub fn problem(&self) -> Problem<'static> {
        let mut problem = if self.matrix.is_empty() {
            let (depots, clients) = self.points.split_at(self.depots * self.dim);
            Problem::from_points(self.dim, clients, depots).unwrap()
        } else {
            Problem::from_matrix(self.depots, &self.matrix).unwrap()
        };
        problem.set_duration_matrix(&self.durations).unwrap();
        problem.set_demands(&self.demands).unwrap();
        problem.set_service_times(&self.service_times).unwrap();
        problem.set_depot_vehicles(&self.depot_vehicles).unwrap();
        problem.rules = self.rules;
        problem
    }

    /// The cost from one node to another.
    pub fn arc(&self, from: usize, to: usize) -> f64 {
        if !self.matrix.is_empty() {
            return self.matrix[from * (self.clients + self.depots) + to];
        }
        let side = |axis| self.points[from * self.dim + axis] - self.points[to * self.dim + axis];
        let distance = (0..self.dim).map(|axis| side(axis) * side(axis)).sum::<f64>().sqrt();
        if self.rules.rounding == Rounding::Nearest { (distance + 0.5).floor() } else { distance }
    }

    fn time(&self, from: usize, to: usize) -> f64 {
        let given = self.durations.get(from * (self.clients + self.depots) + to);
        given.copied().unwrap_or_else(|| self.arc(from, to) / self.rules.speed)
    }

    pub fn demand(&self, client: usize) -> f64 {
        self.demands.get(client).copied().unwrap_or(1.0)
    }

    /// The depots at which a route from `start` may end.
    pub fn ends(&self, start: usize) -> Vec<Option<usize>> {
        match self.rules.route_ends {
            RouteEnds::Own => vec![Some(start)],
            RouteEnds::Any => (0..self.depots).map(Some).collect(),
            _ => vec![None],
        }
    }

    /// A route's cost; infinite if it breaks a constraint.
    pub fn route_cost(&self, start: usize, clients: &[u32], end: Option<usize>) -> f64 {
        let (mut cost, mut time, mut load, mut at) = (self.rules.fixed_cost, 0.0, 0.0, start);
        for node in clients.iter().map(|&client| self.depots + client as usize).chain(end) {
            (cost, time, at) = (cost + self.arc(at, node), time + self.time(at, node), node);
        }
        for &client in clients {
            load += self.demand(client as usize);
            time += self.service_times.get(client as usize).unwrap_or(&0.0);
        }
        let fits = load <= self.rules.capacity * (1.0 + 1e-9)
            && time <= self.rules.max_duration * (1.0 + 1e-9)
            && self.rules.max_stops.is_none_or(|stops| clients.len() <= stops);
        if fits { cost } else { f64::INFINITY }
    }

    /// Whether there are enough vehicles for this many routes from each depot.
    pub fn fleet_allows(&self, leaving: &[usize]) -> bool {
        self.rules.vehicles.is_none_or(|fleet| leaving.iter().sum::<usize>() <= fleet)
            && leaving.iter().zip(&self.depot_vehicles).all(|(&used, &fleet)| used <= fleet as usize)
    }

    /// The routes' cost. Panics if they break any constraint.
    pub fn verified_cost(&self, routes: &Routes<'_>) -> f64 {
        let mut visited = routes.order().to_vec();
        visited.sort_unstable();
        assert!(visited.iter().copied().eq(0..self.clients as u32), "{routes:?} in {self:?}");
        let (mut leaving, mut cost) = (vec![0; self.depots], 0.0);
        for route in routes.iter() {
            let (start, end) = (route.start_depot as usize, route.end_depot.map(|end| end as usize));
            assert!(!route.clients.is_empty() && self.ends(start).contains(&end), "{route:?} in {self:?}");
            leaving[start] += 1;
            cost += self.route_cost(start, route.clients, end);
        }
        assert!(cost.is_finite() && self.fleet_allows(&leaving), "{routes:?} in {self:?}");
        cost
    }
}

fn matrix(random: &mut Random, nodes: usize, forbidden: f64) -> Vec<f64> {
    let (symmetric, whole) = (random.chance(0.5), random.chance(0.5));
    let mut entries = vec![0.0; nodes * nodes];
    for (from, to) in (0..nodes * nodes).map(|entry| (entry / nodes, entry % nodes)).filter(|(from, to)| from != to) {
        entries[from * nodes + to] = match 100.0 * random.unit() {
            _ if symmetric && to < from => entries[to * nodes + from],
            _ if random.chance(forbidden) => f64::INFINITY,
            entry if whole => entry.floor(),
            entry => entry,
        };
    }
    entries
}
