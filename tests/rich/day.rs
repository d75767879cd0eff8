//! A small problem as plain data, and its statement to the product. All its times are whole numbers.

use tourcut::{
    Array, MatrixKind, Metric, Order, Period, Problem, Relation, Rounding, RouteEnds, Terminal, VehicleType,
};

pub type Matrix = Vec<Vec<f64>>;

#[derive(Clone, Debug, Default)]
pub struct Profile {
    pub distances: Option<Matrix>,
    pub durations: Option<Matrix>,
    pub costs: Option<Matrix>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Geometry {
    #[default]
    Manhattan,
    /// Only the first coordinate counts.
    Line,
    /// The straight line to the nearest whole number, which breaks the triangle inequality.
    Rounded,
}

/// A place is a depot d, or a client c as `depots + c`.
#[derive(Clone, Debug, Default)]
pub struct Day {
    pub depots: usize,
    pub geometry: Geometry,
    pub points: Vec<[f64; 2]>,
    /// Each place's row in the matrices; empty if each has its own.
    pub locations: Vec<usize>,
    pub profiles: Vec<Profile>,
    pub orders: Vec<Order>,
    pub types: Vec<VehicleType>,
    /// For the last type, where they differ from the orders' own.
    pub last_service_times: Vec<f64>,
    pub last_setup_times: Vec<f64>,
    pub depot_windows: Vec<[f64; 2]>,
    pub depot_vehicles: Vec<u32>,
    pub vehicles: Option<usize>,
    pub route_ends: RouteEnds,
    pub backhauls: bool,
    pub allow_unserved: bool,
    pub breaks_always_owed: bool,
    /// Each period's start and slowdown, and perhaps the first profile's travel times in it.
    pub periods: Vec<(f64, f64, Option<Matrix>)>,
    pub relations: Vec<Relation>,
    /// Added to every time that the product is told.
    pub epoch: f64,
}

/// Rounds away what a departure just after a break's window, and fractions of a leg, leave in a time or a cost. Exact
/// amounts are binary fractions, so the tie is moved off those.
pub fn snap(amount: f64) -> f64 {
    (amount * 1024.0 + 0.001).round() / 1024.0
}

/// A type, and a number within it.
pub type Vehicle = (usize, u32);

/// A set of clients, one bit for each.
pub type Set = usize;

pub fn members(set: Set) -> impl Iterator<Item = usize> + Clone {
    (0..(Set::BITS - set.leading_zeros()) as usize).filter(move |client| set >> client & 1 == 1)
}

impl Day {
    /// Clients on a line with the depot at 0, and any number of vehicles that hold everything.
    pub fn on_a_line(clients: &[f64]) -> Self {
        Self {
            depots: 1,
            geometry: Geometry::Line,
            points: [0.0].iter().chain(clients).map(|&x| [x, 0.0]).collect(),
            profiles: vec![Profile::default()],
            orders: vec![Order::default(); clients.len()],
            types: vec![VehicleType::default()],
            ..Self::default()
        }
    }

    pub fn everyone(&self) -> Set {
        (1 << self.orders.len()) - 1
    }

    /// Every vehicle that a plan could need.
    pub fn fleet(&self) -> Vec<Vehicle> {
        let count = |kind: &VehicleType| kind.count.unwrap_or(self.orders.len() as u32);
        self.types.iter().enumerate().flat_map(|(t, kind)| (0..count(kind)).map(move |number| (t, number))).collect()
    }

    pub fn starts(&self, kind: usize) -> Vec<Option<usize>> {
        match self.types[kind].start {
            Terminal::Depot(depot) => vec![Some(depot as usize)],
            Terminal::None => vec![None],
            _ => (0..self.depots).map(Some).collect(),
        }
    }

    pub fn ends(&self, kind: usize, start: Option<usize>) -> Vec<Option<usize>> {
        match (self.types[kind].end, self.route_ends) {
            (Terminal::Depot(depot), _) => vec![Some(depot as usize)],
            (Terminal::Any, RouteEnds::Own) => vec![start],
            (Terminal::Any, RouteEnds::Any) => (0..self.depots).map(Some).collect(),
            _ => vec![None],
        }
    }

    pub fn pickup_of(&self, delivery: usize) -> Option<usize> {
        self.orders.iter().position(|order| order.deliver_to == Some(delivery as u32))
    }

    /// The client, with the other half of its shipment.
    pub fn request(&self, client: usize) -> Set {
        let partner = self.orders[client].deliver_to.map(|other| other as usize).or(self.pickup_of(client));
        1 << client | partner.map_or(0, |other| 1 << other)
    }

    pub fn dimensions(&self) -> usize {
        self.orders.iter().map(|order| order.demand.len().max(order.pickup.len())).fold(1, usize::max)
    }

    /// What a client gets from the depot. Where no order has a load, each counts 1.
    pub fn demand(&self, client: usize, dimension: usize) -> f64 {
        let has_none = |order: &Order| order.demand.is_empty() && order.pickup.is_empty() && order.deliver_to.is_none();
        let unstated = || if dimension == 0 && self.orders.iter().all(has_none) { 1.0 } else { 0.0 };
        self.orders[client].demand.get(dimension).copied().unwrap_or_else(unstated)
    }

    pub fn pickup(&self, client: usize, dimension: usize) -> f64 {
        self.orders[client].pickup.get(dimension).copied().unwrap_or(0.0)
    }

    pub fn may_serve(&self, (kind, number): Vehicle, client: usize) -> bool {
        let order = &self.orders[client];
        order.skills.iter().all(|skill| self.types[kind].skills.contains(skill))
            && (order.allowed_types.is_empty() || order.allowed_types.contains(&(kind as u32)))
            && order.pin.is_none_or(|pin| pin == (kind as u32, number))
    }

    /// A client's set-up time and service time with this type.
    pub fn work(&self, kind: usize, client: usize) -> [f64; 2] {
        let own = |times: &[f64]| times.get(client).copied().filter(|_| kind + 1 == self.types.len());
        let order = &self.orders[client];
        [
            own(&self.last_setup_times).unwrap_or(order.setup_time),
            own(&self.last_service_times).unwrap_or(order.service_time),
        ]
    }

    fn row(&self, place: usize) -> usize {
        self.locations.get(place).copied().unwrap_or(place)
    }

    pub fn same_location(&self, a: usize, b: usize) -> bool {
        match self.profiles[0].distances {
            Some(_) => self.row(a) == self.row(b),
            None => self.between_points(a, b) == 0.0,
        }
    }

    pub fn between_points(&self, a: usize, b: usize) -> f64 {
        let [x, y] = [0, 1].map(|axis| (self.points[a][axis] - self.points[b][axis]).abs());
        match self.geometry {
            Geometry::Manhattan => x + y,
            Geometry::Line => x,
            Geometry::Rounded => x.hypot(y).round(),
        }
    }

    /// The distance, the time and what is charged for.
    pub fn leg(&self, kind: usize, from: Option<usize>, to: Option<usize>) -> [f64; 3] {
        let (Some(from), Some(to)) = (from, to) else { return [0.0; 3] };
        let profile = &self.profiles[self.types[kind].profile as usize];
        let entry = |matrix: &Option<Matrix>| matrix.as_ref().map(|rows| rows[self.row(from)][self.row(to)]);
        let distance = entry(&profile.distances).unwrap_or_else(|| self.between_points(from, to));
        let time = entry(&profile.durations).unwrap_or(distance) / self.types[kind].speed.unwrap_or(1.0);
        [distance, time, entry(&profile.costs).unwrap_or(distance)]
    }

    /// How long a leg would take at the pace of this moment, and until when that pace holds.
    pub fn pace(&self, kind: usize, [from, to]: [Option<usize>; 2], time: f64) -> (f64, f64) {
        let (usual, begun) = (self.leg(kind, from, to)[1], self.periods.iter().filter(|it| it.0 <= time).count());
        let until = self.periods.get(begun).map_or(f64::INFINITY, |next| next.0);
        let Some((_, slowdown, matrix)) = begun.checked_sub(1).map(|at| &self.periods[at]) else {
            return (usual, until);
        };
        let own = matrix.as_ref().filter(|_| self.types[kind].profile == 0).zip(from.zip(to));
        let speed = self.types[kind].speed.unwrap_or(1.0);
        (slowdown * own.map_or(usual, |(rows, (from, to))| rows[self.row(from)][self.row(to)] / speed), until)
    }

    /// Whether the best times may lie off the brute force's grid, or its pauses elsewhere than the brute force puts them.
    pub fn is_loose(&self) -> bool {
        !self.periods.is_empty() || self.types.iter().any(|kind| kind.rest.is_some())
    }

    /// Whether [`snap`] may change a cost.
    pub fn is_inexact(&self) -> bool {
        !self.periods.is_empty() || !self.breaks_always_owed && self.types.iter().any(|kind| !kind.breaks.is_empty())
    }

    pub fn problem(&self) -> Problem<'static> {
        let mut problem = Problem::new();
        self.state_places(&mut problem).and_then(|()| self.state_orders(&mut problem)).unwrap();
        self.state_fleet(&mut problem).unwrap();
        problem
    }

    fn state_places(&self, problem: &mut Problem<'_>) -> tourcut::Result<()> {
        let dim = if self.geometry == Geometry::Line { 1 } else { 2 };
        if self.profiles[0].distances.is_none() {
            let coordinates: Vec<f64> = self.points.iter().flat_map(|point| point[..dim].to_vec()).collect();
            let (depots, clients) = coordinates.split_at(dim * self.depots);
            problem.set_points(dim, clients, depots)?;
            match self.geometry {
                Geometry::Manhattan => problem.rules.metric = Metric::Manhattan,
                Geometry::Rounded => problem.rules.rounding = Rounding::Nearest,
                Geometry::Line => {}
            }
        }
        for (number, Profile { distances, durations, costs }) in self.profiles.iter().enumerate() {
            let kinds = [MatrixKind::Distance, MatrixKind::Duration, MatrixKind::Cost];
            for (kind, matrix) in kinds.into_iter().zip([distances, durations, costs]) {
                let Some(values) = matrix.as_ref().map(|rows| rows.concat()) else { continue };
                match (number, kind) {
                    (0, MatrixKind::Distance) => problem.set_matrix(self.depots, &values)?,
                    _ => problem.set_profile_matrix(number, kind, &values)?,
                }
            }
        }
        if !self.locations.is_empty() {
            let rows: Vec<f64> = self.locations.iter().map(|&row| row as f64).collect();
            problem.set_array(Array::DepotLocation, 0, &rows[..self.depots])?;
            problem.set_array(Array::ClientLocation, 0, &rows[self.depots..])?;
        }
        problem.set_periods(&self.periods.iter().map(|it| Period::new(it.0 + self.epoch, it.1)).collect::<Vec<_>>())?;
        for (period, (.., matrix)) in self.periods.iter().enumerate() {
            problem.set_period_matrix(period, 0, &matrix.as_ref().map_or(Vec::new(), |rows| rows.concat()))?;
        }
        let windows: Vec<f64> = self.depot_windows.iter().flatten().map(|time| time + self.epoch).collect();
        problem.set_array(Array::DepotWindow, 0, &windows)
    }

    fn state_orders(&self, problem: &mut Problem<'_>) -> tourcut::Result<()> {
        let mut orders = self.orders.clone();
        for order in &mut orders {
            order.windows.iter_mut().flatten().for_each(|time| *time += self.epoch);
            order.release_time += if order.release_time > 0.0 { self.epoch } else { 0.0 };
        }
        (problem.rules.backhauls, problem.rules.allow_unserved) = (self.backhauls, self.allow_unserved);
        problem.rules.breaks_always_owed = self.breaks_always_owed;
        problem.set_relations(&self.relations)?;
        problem.set_orders(&orders)?;
        problem.set_array(Array::TypeServiceTime, self.types.len() - 1, &self.last_service_times)?;
        problem.set_array(Array::TypeSetupTime, self.types.len() - 1, &self.last_setup_times)
    }

    /// A fleet that the rules can describe is stated by them, as a caller with no vehicle types would.
    fn state_fleet(&self, problem: &mut Problem<'_>) -> tourcut::Result<()> {
        (problem.rules.vehicles, problem.rules.route_ends) = (self.vehicles, self.route_ends);
        problem.set_depot_vehicles(&self.depot_vehicles)?;
        let mut types = self.types.clone();
        for kind in types.iter_mut().filter(|_| self.epoch > 0.0) {
            kind.shift = Some(kind.shift.unwrap_or([0.0, f64::INFINITY]).map(|time| time + self.epoch));
            kind.breaks.iter_mut().flat_map(|rest| &mut rest.windows).flatten().for_each(|time| *time += self.epoch);
        }
        let mut rest = types[0].clone();
        let (capacity, fixed_cost) = (std::mem::take(&mut rest.capacity), rest.fixed_cost.take());
        let (max_duration, max_stops) = (rest.max_duration.take(), rest.max_stops.take());
        if types.len() > 1 || capacity.len() > 1 || rest != VehicleType::default() {
            return problem.set_vehicle_types(&types);
        }
        problem.rules.capacity = capacity.first().copied().unwrap_or(f64::INFINITY);
        problem.rules.fixed_cost = fixed_cost.unwrap_or(0.0);
        problem.rules.max_duration = max_duration.unwrap_or(f64::INFINITY);
        problem.rules.max_stops = max_stops.map(|stops| stops as usize);
        Ok(())
    }
}
