//! The library's results as tuples and arrays.

use numpy::IntoPyArray;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use tourcut::{Names, Price, Timetable, Unserved, Visit};

use crate::names::client_id;

/// The client, its id, the reason and the message.
pub type UnservedRow = (u32, String, &'static str, String);

pub fn unserved(orders: &[Unserved], names: &dyn Names) -> Vec<UnservedRow> {
    let row = |order: &Unserved| {
        let message = order.message.with_names(names).to_string();
        (order.client, client_id(names, order.client as usize), order.reason.name(), message)
    };
    orders.iter().map(row).collect()
}

pub fn price(price: &Price) -> [f64; 4] {
    [price.cost, price.distance, price.duration, price.load]
}

pub fn times(visit: Visit) -> [f64; 3] {
    [visit.arrival, visit.start, visit.departure]
}

/// An array for each field of the stops. `kind` holds positions in the list `kinds`.
pub fn columns<'py>(py: Python<'py>, timetable: &Timetable) -> PyResult<Bound<'py, PyDict>> {
    let (columns, visits) = (PyDict::new(py), timetable.visits());
    let add = |name: &str, field: fn(&Visit) -> f64| {
        columns.set_item(name, visits.iter().map(field).collect::<Vec<_>>().into_pyarray(py))
    };
    add("arrival", |visit| visit.arrival)?;
    add("start", |visit| visit.start)?;
    add("departure", |visit| visit.departure)?;
    add("lateness", |visit| visit.lateness)?;
    add("ride_time", |visit| visit.ride_time)?;
    add("distance", |visit| visit.distance)?;

    let mut kinds = Vec::new();
    let position = |visit: &Visit| {
        kinds.iter().position(|&name| name == visit.kind.name()).unwrap_or_else(|| {
            kinds.push(visit.kind.name());
            kinds.len() - 1
        })
    };
    columns.set_item("kind", visits.iter().map(position).collect::<Vec<_>>().into_pyarray(py))?;
    columns.set_item("kinds", kinds)?;
    columns
        .set_item("index", visits.iter().map(|visit| i64::from(visit.index)).collect::<Vec<_>>().into_pyarray(py))?;
    let routes = (0..timetable.len()).flat_map(|route| timetable.span(route).map(move |_| route as i64));
    columns.set_item("route", routes.collect::<Vec<_>>().into_pyarray(py))?;
    columns.set_item("loads", timetable.loads().to_vec().into_pyarray(py))?;
    columns.set_item("dimensions", timetable.dimensions())?;
    Ok(columns)
}
