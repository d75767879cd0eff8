//! The solver's four calls: solve, tour, check and quote.

use std::path::PathBuf;

use numpy::{IntoPyArray, PyReadonlyArray1};
use pyo3::exceptions::PyBaseException;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict};
use tourcut::{Hooks, Routes, Solver, Stop, Violation};
use tourcut_files::write::format::{self, Solved};

use crate::hooks::{CancelToken, waiting, watched};
use crate::plan::Plan;
use crate::problem::Problem;
use crate::{errors, records};

/// A dictionary of the given names and values.
macro_rules! fields {
    ($py:ident, $($name:ident: $value:expr),+ $(,)?) => {{
        let fields = PyDict::new($py);
        $(fields.set_item(stringify!($name), $value)?;)+
        fields
    }};
}

fn stop_name(stop: Stop) -> String {
    format!("{stop:?}").to_lowercase()
}

#[pyclass(frozen)]
pub struct Solution {
    problem: Problem,
    solution: tourcut::Solution,
    start: Option<Routes<'static>>,
}

#[pymethods]
impl Solution {
    fn fields<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let solution = &self.solution;
        Ok(fields!(py,
            cost: solution.cost,
            lower_bound: solution.lower_bound,
            gap: solution.gap(),
            certified: solution.certified,
            bound_is_partial: solution.is_bound_partial,
            guarantee: solution.guarantee,
            stop: stop_name(solution.stop),
            tour: solution.tour.map(|kind| kind.name()),
            outer: solution.outer,
            moved: solution.moved,
            iterations: solution.iterations,
            seconds: solution.seconds,
        ))
    }

    fn unserved(&self) -> Vec<records::UnservedRow> {
        records::unserved(self.solution.unserved(), self.problem.names())
    }

    fn plan(&self) -> Plan {
        Plan { routes: self.solution.routes.clone(), prices: self.solution.prices().to_vec(), ..Plan::default() }
    }

    fn write<'py>(&self, py: Python<'py>, format: &str) -> PyResult<Bound<'py, PyBytes>> {
        let (input, model, mut bytes) = (self.problem.input()?, self.problem.model()?, Vec::new());
        let mut solved = Solved::new(&input, &model, &self.problem.options, &self.solution);
        solved.start = self.start.as_ref();
        if format::has_map(format) && !self.problem.roads.is_empty() {
            let warning;
            (solved.shapes, warning) =
                waiting(py, |watch| solved.view().shapes_or_warning(&self.problem.roads, watch))?;
            if let Some(text) = warning {
                py.import("warnings")?.call_method1("warn", (text, py.None(), 2))?;
            }
        }
        py.detach(|| solved.write_whole(&mut bytes, format)).map_err(|error| errors::bad_input(error.text))?;
        Ok(PyBytes::new(py, &bytes))
    }
}

/// The format that a file's name calls for.
#[pyfunction]
pub fn format_of(path: PathBuf) -> PyResult<&'static str> {
    format::format_of(&path).map_err(|error| errors::bad_input(error.text))
}

/// Also returns the exception that stopped the solve, if one did, so that the routes found by then are not lost.
#[pyfunction]
pub fn solve(
    py: Python<'_>,
    problem: &Problem,
    tour: Option<PyReadonlyArray1<'_, u32>>,
    start: Option<&Plan>,
    cancel: Option<&CancelToken>,
    progress: Option<Py<PyAny>>,
) -> PyResult<(Solution, Option<Py<PyBaseException>>)> {
    // Another thread may write to the array once the interpreter is released.
    let (model, tour) = (problem.model()?, tour.map(|tour| tour.as_array().to_vec()));
    let (result, raised) = watched(py, progress, |callback| {
        let (mut solver, mut hooks) = (Solver::new(), Hooks::default());
        (hooks.tour, hooks.start) = (tour.as_deref(), start.map(|plan| &plan.routes));
        (hooks.cancel, hooks.progress) = (cancel.map(|token| &token.0), Some(callback as _));
        let result = solver.solve_with(&model, &problem.options, hooks).cloned();
        result.map_err(|error| Box::new((error, solver.unservable().to_vec())))
    });
    let start = start.map(|plan| plan.routes.clone());
    match result {
        Ok(solution) => {
            Ok((Solution { problem: problem.clone(), solution, start }, raised.map(|error| error.into_value(py))))
        }
        Err(failure) => Err(raised.unwrap_or_else(|| errors::with_orders(failure.0, problem.names(), &failure.1))),
    }
}

#[pyfunction]
pub fn tour<'py>(
    py: Python<'py>,
    problem: &Problem,
    cancel: Option<&CancelToken>,
    progress: Option<Py<PyAny>>,
) -> PyResult<Bound<'py, PyDict>> {
    let model = problem.model()?;
    let (result, raised) = watched(py, progress, |callback| {
        let mut hooks = Hooks::default();
        (hooks.cancel, hooks.progress) = (cancel.map(|token| &token.0), Some(callback as _));
        Solver::new().tour(&model, &problem.options, hooks).cloned()
    });
    let tour = raised.map_or_else(|| result.map_err(|error| problem.error(error)), Err)?;
    Ok(fields!(py,
        order: tour.order().iter().map(|&node| node as i32).collect::<Vec<_>>().into_pyarray(py),
        length: tour.length,
        lower_bound: tour.lower_bound,
        gap: tour.gap(),
        certified: tour.certified,
        guarantee: tour.guarantee,
        stop: stop_name(tour.stop),
        tour: tour.tour.name(),
        seconds: tour.seconds,
    ))
}

#[pyfunction]
pub fn check<'py>(py: Python<'py>, problem: &Problem, plan: &Plan) -> PyResult<Bound<'py, PyDict>> {
    let (model, mut solver) = (problem.model()?, Solver::new());
    let routes = match &plan.stated {
        Some(file) => file.routes_to_check(&model, &mut solver).map_err(|error| problem.error(error))?,
        None => plan.routes.clone(),
    };
    let report = py.detach(|| solver.check(&model, &routes)).map_err(|error| problem.error(error))?;
    let row = |fault: &Violation| {
        let message = fault.message.with_names(problem.names()).to_string();
        (format!("{:?}", fault.kind), message, fault.route, fault.client(), fault.amount())
    };
    let false_claims = match &plan.stated {
        Some(file) => file.false_statements(&*problem.input()?, report),
        None => Vec::new(),
    };
    Ok(fields!(py,
        cost: report.cost,
        violations: report.violations().iter().map(row).collect::<Vec<_>>(),
        false_claims: false_claims,
        unserved: records::unserved(report.unserved(), problem.names()),
        plan: Plan { routes, prices: report.prices().to_vec(), stated: None },
    ))
}

#[pyfunction]
pub fn quote<'py>(py: Python<'py>, problem: &Problem, plan: &Plan, client: u32) -> PyResult<Bound<'py, PyDict>> {
    let model = problem.model()?;
    let quote = py.detach(|| Solver::new().quote(&model, &plan.routes, client, &problem.options));
    let quote = quote.map_err(|error| problem.error(error))?;
    Ok(fields!(py,
        refusal: records::unserved(quote.refusal.as_slice(), problem.names()).pop(),
        cost: quote.cost,
        route: quote.route,
        vehicle_type: quote.vehicle_type,
        vehicle: quote.vehicle,
        position: quote.position,
        times: quote.visit.map(records::times),
        delivery_times: quote.delivery.map(records::times),
    ))
}
