//! A plan in its input's terms. Every format that people read is written from this.

use super::cell::{Cell, Units};
use super::itinerary::{Itinerary, Row};
use super::rows::Rows;
use crate::CarriedKind;
use crate::Input;
use crate::error::Printable;
use crate::ids::Id;
use tourcut::{
    Array, Balance, BoundKind, MatrixKind, Method, Options, Price, Problem, Reason, Report, Routes, Solution,
    Timetable, Unserved,
};

/// Routes that were found or checked, with all that is known of them.
pub struct View<'a> {
    pub(super) input: &'a Input,
    problem: &'a Problem<'a>,
    rows: Rows<'a>,
    pub(super) routes: &'a Routes<'a>,
    pub(super) prices: &'a [Price],
    pub(super) cost: f64,
    /// `None` for routes that were only checked.
    pub(super) solution: Option<&'a Solution>,
    pub(super) faults: &'a [String],
    /// What would narrow the proven gap.
    pub(super) remedies: Vec<&'static str>,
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
    /// The roads that the routes follow, where a server was asked for them.
    pub shapes: crate::roads::Shapes,
}

impl<'a> View<'a> {
    /// What `solve` found with these options.
    pub fn solved(input: &'a Input, problem: &'a Problem<'a>, options: &Options, solution: &'a Solution) -> Self {
        let found = (solution.prices(), solution.timetable(), solution.unserved());
        let view = Self::new(input, problem, &solution.routes, found, solution.cost);
        Self { solution: Some(solution), remedies: remedies(problem, options, solution), ..view }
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
            remedies: Vec::new(),
            unserved: missed.iter().chain(&optional).map(|order| rows.unserved(order)).collect(),
            missed: missed.len(),
            is_rich: rows.is_rich,
            is_timed: has_hours
                || input.is_timed()
                || (rows.is_rich && (units.time.is_some() || prices.iter().any(takes_time))),
            has_hours,
            has_loads: [Array::Demand, Array::Pickup].iter().any(|&array| problem.array_indices(array) > 0),
            has_pickups: rows.orders.iter().flat_map(|order| &order.pickup).any(|&amount| amount > 0.0),
            units,
            rows,
            shapes: Default::default(),
        }
    }

    pub(super) fn itineraries(&self) -> impl Iterator<Item = Itinerary> {
        self.prices.iter().enumerate().map(|(index, &price)| self.rows.itinerary(index, price))
    }

    /// A route's nodes, with its depots.
    pub(super) fn nodes(&self, route: usize) -> Vec<usize> {
        self.rows.nodes(route)
    }

    pub(super) fn vehicle(&self, route: usize) -> Option<String> {
        self.rows.vehicle(route)
    }

    pub(super) fn has_vehicles(&self) -> bool {
        !self.rows.vehicles.is_empty()
    }

    /// The first start and the last end.
    pub(super) fn day(&self) -> Option<[f64; 2]> {
        self.rows.day().filter(|_| self.has_hours)
    }

    pub(super) fn gap(&self) -> Option<f64> {
        self.solution?.gap()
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
        let (problem, depots) = (self.problem, self.input.depots());
        let kinds = [MatrixKind::Distance, MatrixKind::Duration, MatrixKind::Cost];
        let matrix = kinds.map(|kind| problem.matrix(0, kind)).into_iter().find(|matrix| !matrix.is_empty());
        let matrix = matrix.unwrap_or_default();
        let (size, locations) =
            (matrix.len().isqrt(), [Array::DepotLocation, Array::ClientLocation].map(|array| problem.array(array, 0)));
        let row = move |node: usize| {
            let location = node.checked_sub(depots).map_or(locations[0].get(node), |client| locations[1].get(client));
            location.map_or(node, |&location| location as usize)
        };
        move |from, to| match (row(from), row(to)) {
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

    pub(super) fn id(&self, row: &Row) -> Cell<'a> {
        match row.node.map(|node| self.input.id(node)) {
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
        row.node.map_or_else(|| "Break".into(), |node| self.name(node))
    }
}

/// The method `exact` is worth trying up to about this many clients.
const EXACT_CLIENTS: usize = 200;

fn remedies(problem: &Problem<'_>, options: &Options, solution: &Solution) -> Vec<&'static str> {
    if solution.certified && options.epsilon > 0.0 && options.method != Method::Itp && options.method != Method::Citp {
        return vec!["a smaller --epsilon"];
    }
    let (searches, is_exact) =
        (matches!(options.method, Method::Search | Method::Exact), options.method == Method::Exact);
    let suits_exact = problem.clients() <= EXACT_CLIENTS
        && (options.now, options.move_cost, options.balance) == (None, 0.0, Balance::default())
        && !problem.is_rich();
    let remedies = [
        (searches, "a longer --time-limit"),
        (!searches, "--method search"),
        (!is_exact && options.bound != Some(BoundKind::Strong), "--bound strong"),
        (!is_exact && suits_exact, "--method exact"),
    ];
    remedies.into_iter().filter_map(|(helps, remedy)| helps.then_some(remedy)).collect()
}
