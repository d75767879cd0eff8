//! A plan in its input's terms. Every format that people read is written from this.

use std::cell::OnceCell;
use std::collections::HashMap;

use super::cell::{Cell, Units};
use super::changes::{self, Change, Vehicle};
use super::handovers::matrix_row;
use super::itinerary::{Itinerary, Kind, Row, route_name};
use super::rows::Rows;
use crate::CarriedKind;
use crate::Input;
use crate::error::Printable;
use crate::ids::Id;
use tourcut::{
    Array, MatrixKind, Options, Price, Problem, Reason, Report, Routes, Solution, Timetable, Unserved, VisitKind,
};

/// A larger gap says more of the bound than of the routes.
const LOOSE_GAP: f64 = 0.15;
/// An order whose time moves by less than this has not changed.
const NOTICEABLE_SECONDS: f64 = 300.0;

/// Routes that were found or checked, with all that is known of them.
pub struct View<'a> {
    pub(super) input: &'a Input,
    pub(super) problem: &'a Problem<'a>,
    rows: Rows<'a>,
    pub(super) routes: &'a Routes<'a>,
    pub(super) prices: &'a [Price],
    pub(super) cost: f64,
    /// `None` for routes that were only checked.
    pub(super) solution: Option<&'a Solution>,
    pub(super) faults: &'a [String],
    pub(super) options: Option<&'a Options>,
    /// How each client differs from the plan that this one started from; empty if there was none.
    pub(super) changes: Vec<Option<Change>>,
    route_of_vehicle: OnceCell<HashMap<Vehicle, usize>>,
    pub(super) units: Units,
    /// Those that had to be left out come first, and then those that were optional.
    pub(super) unserved: Vec<Row>,
    /// How many had to be left out.
    pub(super) missed: usize,
    pub(super) is_rich: bool,
    /// Whether the problem has a notion of time apart from distance.
    pub(super) is_timed: bool,
    /// Whether routes start and end at times of their own, and don't just last a while.
    pub(super) has_hours: bool,
    /// Whether orders have loads of their own, and don't just count 1.
    pub(super) has_loads: bool,
    pub(super) has_pickups: bool,
    pub(super) has_ride_limits: bool,
    /// The roads that the routes follow, where a server was asked for them.
    pub(super) shapes: crate::roads::Shapes,
}

impl<'a> View<'a> {
    /// What `solve` found with these options.
    pub fn solved(input: &'a Input, problem: &'a Problem<'a>, options: &'a Options, solution: &'a Solution) -> Self {
        let found = (solution.prices(), solution.timetable(), solution.unserved());
        let view = Self::new(input, problem, &solution.routes, found, solution.cost);
        Self { solution: Some(solution), options: Some(options), ..view }
    }

    /// Shows what has changed since the routes that the solve started from, if the plan tells vehicles apart.
    pub fn started_from(mut self, start: Option<&Routes<'_>>) -> Self {
        if let Some(start) = start.filter(|_| !self.rows.timetable.is_empty()) {
            let least = self.units.time.map_or(1.0, |unit| NOTICEABLE_SECONDS / unit.seconds());
            self.changes = changes::changes(self.input.clients(), start, (self.routes, self.rows.timetable), least);
        }
        self
    }

    /// What `check` found, with a sentence for each fault.
    pub fn checked(
        input: &'a Input,
        problem: &'a Problem<'a>,
        routes: &'a Routes<'a>,
        report: &'a Report,
        faults: &'a [String],
    ) -> Self {
        let found = (report.prices(), report.timetable(), report.unserved());
        Self { faults, ..Self::new(input, problem, routes, found, report.cost) }
    }

    fn new(
        input: &'a Input,
        problem: &'a Problem<'a>,
        routes: &'a Routes<'a>,
        (prices, timetable, unserved): (&'a [Price], &'a Timetable, &[Unserved]),
        cost: f64,
    ) -> Self {
        let rows = Rows::new(input, problem, routes, timetable);
        let units = Units::new(input, rows.dimensions, rows.day().map_or(0.0, |day| day[0]));
        let has_hours = units.clock.is_some()
            || rows.day().is_some_and(|day| day[0] != 0.0)
            || !problem.array(Array::Periods, 0).is_empty()
            || rows.orders.iter().any(|order| !order.windows.is_empty() || order.release_time > 0.0)
            || rows.types.iter().any(|kind| kind.shift.is_some() || !kind.breaks.is_empty());
        let takes_time = |price: &Price| (price.duration - price.distance).abs() > 1e-9 * price.distance;
        let is_optional = |order: &&Unserved| matches!(order.reason, Reason::Prize | Reason::Group);
        let (optional, missed): (Vec<_>, Vec<_>) = unserved.iter().partition(is_optional);
        Self {
            input,
            problem,
            routes,
            prices,
            cost,
            solution: None,
            faults: &[],
            options: None,
            changes: Vec::new(),
            route_of_vehicle: OnceCell::new(),
            unserved: missed.iter().chain(&optional).map(|order| rows.unserved(order)).collect(),
            missed: missed.len(),
            is_rich: rows.is_rich,
            is_timed: has_hours
                || input.is_timed()
                || units.is_distance_time
                || (rows.is_rich && (units.time.is_some() || prices.iter().any(takes_time))),
            has_hours,
            has_loads: [Array::Demand, Array::Pickup].iter().any(|&array| problem.array_indices(array) > 0),
            has_pickups: rows.orders.iter().flat_map(|order| &order.pickup).any(|&amount| amount > 0.0),
            has_ride_limits: rows.orders.iter().any(|order| order.max_ride_time.is_some()),
            units,
            rows,
            shapes: Default::default(),
        }
    }

    pub(super) fn itineraries(&self) -> impl Iterator<Item = Itinerary> {
        self.prices.iter().enumerate().map(|(index, &price)| self.rows.itinerary(index, price))
    }

    /// How many places there are. They are the nodes, and then the points that were given for vehicles.
    pub(super) fn places(&self) -> usize {
        self.input.depots() + self.input.clients() + self.rows.handovers.points.len()
    }

    fn own_point(&self, place: usize) -> Option<&[f64]> {
        Some(&self.rows.handovers.points[place.checked_sub(self.input.depots() + self.input.clients())?])
    }

    pub(super) fn point(&self, place: usize) -> &[f64] {
        self.own_point(place).unwrap_or_else(|| self.input.point(place))
    }

    /// The latitude and longitude of a place on the globe.
    pub(super) fn degrees(&self, place: usize) -> [f64; 2] {
        self.own_point(place).map_or_else(|| self.input.degrees(place), |point| [point[0], point[1]])
    }

    /// A route's places, with its depots.
    pub(super) fn nodes(&self, route: usize) -> Vec<usize> {
        self.rows.nodes(route)
    }

    pub(super) fn vehicle(&self, route: usize) -> Option<String> {
        self.rows.vehicle(route)
    }

    pub(super) fn route_name(&self, route: usize) -> String {
        route_name(self.vehicle(route).as_deref(), route + 1)
    }

    /// The name of its route, or else its own.
    pub(super) fn vehicle_name(&self, vehicle: Vehicle) -> String {
        match self.route_of_vehicle.get_or_init(|| changes::vehicles(self.routes).zip(0..).collect()).get(&vehicle) {
            Some(&route) => self.route_name(route),
            None => route_name(Some(&self.input.vehicle_name(vehicle.0, vehicle.1).to_string()), 0),
        }
    }

    pub(super) fn has_vehicles(&self) -> bool {
        !self.rows.vehicles.is_empty()
    }

    /// The first start and the last end.
    pub(super) fn day(&self) -> Option<[f64; 2]> {
        self.rows.day().filter(|_| self.has_hours)
    }

    pub(super) fn now(&self) -> Option<f64> {
        self.options?.now
    }

    /// Whether the vehicle had left it by the time of planning.
    pub(super) fn is_done(&self, row: &Row) -> bool {
        row.kind != Kind::Unserved && self.now().is_some_and(|now| row.start < now && row.departure <= now)
    }

    pub(super) fn change(&self, row: &Row) -> Option<Change> {
        *self.changes.get(row.node.filter(|_| row.kind.is_order())? - self.input.depots())?
    }

    /// How many orders start after their windows.
    pub(super) fn late_orders(&self) -> usize {
        self.rows.timetable.visits().iter().filter(|visit| visit.kind.is_client() && visit.lateness > 0.0).count()
    }

    /// The routes that end after their shift or their depot closes, and by how long.
    pub(super) fn late_returns(&self) -> impl Iterator<Item = (usize, f64)> {
        let end = |route| self.rows.timetable.route(route).last().filter(|visit| visit.kind == VisitKind::End);
        (0..self.rows.timetable.len())
            .filter_map(move |route| Some((route, end(route)?.lateness)))
            .filter(|end| end.1 > 0.0)
    }

    pub(super) fn gap(&self) -> Option<f64> {
        self.solution?.gap()
    }

    /// The proven gap, unless the bound is too loose for a result to lead with it.
    pub(super) fn close_gap(&self) -> Option<f64> {
        self.gap().filter(|&gap| gap <= LOOSE_GAP)
    }

    /// Whether the bound holds only for the orders that are served.
    pub(super) fn is_bound_partial(&self) -> bool {
        self.solution.is_some_and(|solution| solution.is_bound_partial)
    }

    pub(super) fn is_optimal(&self) -> bool {
        self.gap().is_some_and(|gap| gap <= 0.0) && !self.is_bound_partial()
    }

    /// The cost between two nodes, by the first matrix that the problem has.
    pub(super) fn matrix(&self) -> impl Fn(usize, usize) -> f64 {
        let kinds = [MatrixKind::Distance, MatrixKind::Duration, MatrixKind::Cost];
        let matrix = kinds.map(|kind| self.problem.matrix(0, kind)).into_iter().find(|matrix| !matrix.is_empty());
        let matrix = matrix.unwrap_or_default();
        let size = matrix.len().isqrt();
        let rows: Vec<_> = (0..self.places()).map(|node| matrix_row(self.input, self.problem, node)).collect();
        move |from, to| match (rows[from], rows[to]) {
            (from, to) if from == to => 0.0,
            (from, to) => matrix.get(from * size + to).copied().unwrap_or(f64::INFINITY),
        }
    }

    pub(super) fn title(&self) -> String {
        match self.input.name() {
            "" | "-" => "Routes".into(),
            name => format!("Routes for {}", Printable(name)),
        }
    }

    /// A transfer has the id of the order whose goods change vehicles.
    pub(super) fn id(&self, row: &Row) -> Cell<'a> {
        match row.subject().map(|node| self.input.id(node)) {
            None => Cell::Empty,
            Some(Id::Text(text)) => Cell::text(text),
            // A spreadsheet keeps fifteen digits.
            Some(Id::Number(number)) if number < 1e15 as u64 => Cell::Exact(number as f64, ""),
            Some(Id::Number(number)) => Cell::text(number.to_string()),
        }
    }

    /// What people call a node: its name if the input has a column of them, or else its id.
    pub(super) fn name(&self, node: usize) -> String {
        let carried = &self.input.sheet().carried;
        let names = carried.columns.iter().enumerate().filter(|(_, column)| column.1 == CarriedKind::Name);
        match (names.map(|(column, _)| carried.cell(node, column)).find(|name| !name.is_empty()), self.input.id(node)) {
            (Some(name), _) => name.split_whitespace().collect::<Vec<_>>().join(" "),
            (None, Id::Number(number)) if node < self.input.depots() => format!("Depot {number}"),
            (None, id) => id.to_string(),
        }
    }

    pub(super) fn label(&self, row: &Row) -> String {
        match (row.node, row.kind) {
            (Some(node), _) => self.name(node),
            (None, Kind::Rest) => "Rest".into(),
            (None, Kind::Position) => "On the road".into(),
            (None, Kind::Delay) => "Delay".into(),
            (None, Kind::Transfer) => "Handover".into(),
            (None, _) => "Break".into(),
        }
    }
}
