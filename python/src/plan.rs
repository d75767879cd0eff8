//! Routes, to and from Python.

use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use tourcut::{Array, Halt, HaltKind, NO_DEPOT, Price, Route, RouteEnds, Routes, Solver, Terminal, arrays};
use tourcut_files::{self as formats, Lines};

use crate::problem::Problem;
use crate::{errors, fleet, records};

/// After how many clients, the depot of a reload, the client of a transfer, and whether it is a position.
type HaltRow = (u32, Option<u32>, Option<u32>, bool, bool);
/// The clients, the two depots as [`fleet::terminal`] reads them, the type, the vehicle, the halts, times and lock.
type RouteRow = (Vec<u32>, f64, f64, u32, Option<u32>, Vec<HaltRow>, Vec<f64>, u32);

#[pyclass(frozen)]
#[derive(Default)]
pub struct Plan {
    pub routes: Routes<'static>,
    /// Empty until a solve or a check has priced the routes.
    pub prices: Vec<Price>,
    /// The file that they were read from, if they were.
    pub stated: Option<formats::Plan>,
}

impl From<formats::Plan> for Plan {
    fn from(stated: formats::Plan) -> Self {
        Self { routes: stated.routes.clone(), prices: Vec::new(), stated: Some(stated) }
    }
}

/// The depots of a route, where the caller left them to its vehicle type and the rules.
fn depots(model: &tourcut::Problem<'_>, kind: u32, given: [f64; 2]) -> Option<(u32, Option<u32>)> {
    let resolve = |array, given: f64| {
        let of_type = model.array(array, 0).get(kind as usize).copied();
        fleet::terminal(of_type.filter(|_| given == arrays::ANY).unwrap_or(given))
    };
    let only = (model.depots() == 1).then_some(0);
    let start = match resolve(Array::Start, given[0]) {
        Terminal::Depot(depot) => Some(depot),
        Terminal::None => None,
        _ => Some(only?),
    };
    let end = match resolve(Array::End, given[1]) {
        Terminal::Depot(depot) => Some(depot),
        Terminal::Any if model.rules.route_ends != RouteEnds::Open => Some(start.or(only)?),
        _ => None,
    };
    Some((start.unwrap_or(NO_DEPOT), end))
}

#[pymethods]
impl Plan {
    #[new]
    fn new(problem: &Problem, rows: Vec<RouteRow>) -> PyResult<Self> {
        let (model, mut routes) = (problem.model()?, Routes::new());
        for (index, (clients, start, end, kind, vehicle, halts, times, locked)) in rows.into_iter().enumerate() {
            let unsure = || errors::bad_input(format!("route {index} could use several depots; name them in a Route"));
            let (start, end) = depots(&model, kind, [start, end]).ok_or_else(unsure)?;
            let halt = |&(after, depot, client, is_position, is_delay): &HaltRow| {
                let report = is_position.then_some(HaltKind::Position).or(is_delay.then_some(HaltKind::Delay));
                let kind = depot.map(HaltKind::Reload).or(client.map(HaltKind::Transfer)).or(report);
                Halt::new(after, kind.unwrap_or(HaltKind::Break))
            };
            let halts: Vec<_> = halts.iter().map(halt).collect();
            let mut route = Route::new(start, end, &clients);
            (route.vehicle_type, route.vehicle, route.locked) = (kind, vehicle, locked);
            (route.halts, route.times) = (&halts, &times);
            routes.push_route(route).map_err(errors::unnamed)?;
        }
        Ok(Self { routes, ..Self::default() })
    }

    /// Reads the contents of a file of routes, which names things by the problem's ids.
    #[staticmethod]
    fn read(problem: &Problem, name: &str, contents: &[u8]) -> PyResult<Self> {
        let input = problem.input()?;
        let read = Lines::new(contents).and_then(|lines| formats::read_plan(lines, &input));
        let mut plan = read.map_err(|error| errors::bad_file(format!("{name}: {error}")))?;
        if problem.options.now.is_some() && plan.unknown.len() == plan.cancelled.len() {
            plan.restore_times(&*problem.model()?).map_err(|error| problem.error(error))?;
        }
        Ok(plan.into())
    }

    /// The routes to start from that the problem's own file states, if it does.
    #[staticmethod]
    fn within(problem: &Problem) -> PyResult<Option<Self>> {
        let stated = problem.file().map(formats::stated_start).transpose().map_err(errors::bad_file)?;
        Ok(stated.flatten().map(Self::from))
    }

    /// A message for each thing in a file that the problem does not have, and how many of those are clients.
    fn unknown(&self) -> (Vec<String>, usize) {
        self.stated.as_ref().map(|file| (file.unknown.clone(), file.cancelled.len())).unwrap_or_default()
    }

    fn __len__(&self) -> usize {
        self.routes.len()
    }

    /// A route, and its cost, distance, duration and load.
    fn route(&self, index: usize) -> (RouteRow, Option<[f64; 4]>) {
        let route = self.routes.route(index);
        let [start, end] = [route.start(), route.end_depot].map(|depot| depot.map_or(arrays::NONE, f64::from));
        let halt = |halt: &Halt| match halt.kind {
            HaltKind::Reload(depot) => (halt.position, Some(depot), None, false, false),
            HaltKind::Transfer(client) => (halt.position, None, Some(client), false, false),
            kind => (halt.position, None, None, kind == HaltKind::Position, kind == HaltKind::Delay),
        };
        let halts = route.halts.iter().map(halt).collect();
        let (clients, times) = (route.clients.to_vec(), route.times.to_vec());
        let row = (clients, start, end, route.vehicle_type, route.vehicle, halts, times, route.locked);
        (row, self.prices.get(index).map(records::price))
    }

    /// What written plans call each route's vehicle.
    fn vehicle_names(&self, problem: &Problem) -> PyResult<Vec<Option<String>>> {
        Ok(problem.input()?.vehicle_names(&self.routes).into_iter().map(|name| Some(name?.to_string())).collect())
    }

    fn order<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray1<i32>> {
        self.routes.order().iter().map(|&client| client as i32).collect::<Vec<_>>().into_pyarray(py)
    }

    fn route_starts<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray1<i32>> {
        let ends = self.routes.iter().scan(0, |end, route| {
            *end += route.clients.len() as i32;
            Some(*end)
        });
        std::iter::once(0).chain(ends).collect::<Vec<_>>().into_pyarray(py)
    }

    fn stops<'py>(&self, py: Python<'py>, problem: &Problem) -> PyResult<Bound<'py, PyDict>> {
        let (model, mut solver) = (problem.model()?, Solver::new());
        let timetable = py.detach(|| solver.timetable(&model, &self.routes));
        records::columns(py, timetable.map_err(|error| problem.error(error))?)
    }
}
