//! The table for programs: a row for each stop of each route, and for each unserved order.
//!
//! Columns are only ever added at the end, and a plain problem gains none, so that scripts keep working.

use std::collections::HashSet;

use super::cell::Cell;
use super::itinerary::{Itinerary, Kind, Row};
use super::view::View;
use crate::Input;

/// A row, with its route and its place there unless it is unserved.
#[derive(Clone, Copy)]
struct Line<'r> {
    place: Option<(&'r Itinerary, usize)>,
    row: &'r Row,
}

type Getter<'v> = Box<dyn Fn(Line<'_>) -> Cell<'v> + 'v>;

pub(super) struct StopTable<'v> {
    view: &'v View<'v>,
    pub headers: Vec<String>,
    getters: Vec<Getter<'v>>,
}

impl<'v> StopTable<'v> {
    pub fn new(view: &'v View<'v>) -> Self {
        let mut table = Self { view, headers: Vec::new(), getters: Vec::new() };
        table.add_basics();
        if view.is_rich || view.units.time.is_some() {
            table.add_schedule();
            table.add_loads();
        }
        if !view.unserved.is_empty() {
            let reason = |line: Line<'_>| line.row.reason.as_deref().cloned().unwrap_or_default();
            table.add("reason", move |line| Cell::text(reason(line).0));
            table.add("message", move |line| Cell::text(reason(line).1));
        }
        if view.has_ride_limits {
            table.add_span("ride", |row| Some(row.ride).filter(|_| matches!(row.kind, Kind::Client | Kind::Delivery)));
        }
        table.add_carried();
        table
    }

    /// Hands each row's cells to `write`.
    pub fn each_row<E>(&self, mut write: impl FnMut(&[Cell<'v>]) -> Result<(), E>) -> Result<(), E> {
        let mut cells = Vec::new();
        let mut emit = |line: Line<'_>| {
            cells.clear();
            cells.extend(self.getters.iter().map(|getter| getter(line)));
            write(&cells)
        };
        for route in self.view.itineraries() {
            route.rows.iter().enumerate().try_for_each(|(at, row)| emit(Line { place: Some((&route, at)), row }))?;
        }
        self.view.unserved.iter().try_for_each(|row| emit(Line { place: None, row }))
    }

    fn add(&mut self, header: impl Into<String>, getter: impl Fn(Line<'_>) -> Cell<'v> + 'v) {
        self.headers.push(header.into());
        self.getters.push(Box::new(getter));
    }

    /// Adds a column that is empty for an unserved order.
    fn add_served(&mut self, header: impl Into<String>, getter: impl Fn(&Row) -> Cell<'v> + 'v) {
        self.add(header, move |line| getter(line.row).when(line.place.is_some()));
    }

    /// Adds a length of time. Beside clock times, minutes are what people expect.
    fn add_span(&mut self, name: &str, time: fn(&Row) -> Option<f64>) {
        let (scale, unit) = match (self.view.units.clock, self.view.units.time) {
            (Some(clock), _) => (clock.unit.seconds() / 60.0, "min"),
            (None, unit) => (1.0, unit.map_or("", |unit| unit.symbol())),
        };
        let cell = move |row: &Row| time(row).map_or(Cell::Empty, |time| Cell::Figure(scale * time, unit));
        self.add_served(suffixed(name, unit), cell);
    }

    fn add_basics(&mut self) {
        let (view, input, units) = (self.view, self.view.input, &self.view.units);
        self.add("route", |line| line.place.map_or(Cell::Empty, |(route, _)| Cell::count(route.number)));
        self.add("stop", |line| line.place.map_or(Cell::Empty, |(_, at)| Cell::count(at)));
        self.add("id", move |line| view.id(line.row));
        self.add("type", |line| Cell::text(line.row.kind.name()));
        for (axis, name) in axis_names(input).into_iter().enumerate() {
            self.add(name, move |line| {
                line.row.place.map_or(Cell::Empty, |place| Cell::Exact(view.point(place)[axis], ""))
            });
        }
        let (load, distance) = (units.loads[0].1, units.distance.map_or("", |unit| unit.symbol()));
        self.add("demand", move |line| Cell::Exact(amount(&line.row.delivery, 0), load));
        self.add_served("load", move |row| Cell::Exact(without_noise(row.delivered), load));
        self.add_served("distance", move |row| Cell::Figure(row.distance, distance));
        if view.is_timed {
            self.add_served("arrival", |row| Cell::Moment(row.arrival));
        }
    }

    fn add_schedule(&mut self) {
        let (view, units) = (self.view, &self.view.units);
        if view.has_vehicles() {
            self.add("vehicle", |line| {
                Cell::text(line.place.and_then(|place| place.0.vehicle.clone()).unwrap_or_default())
            });
        }
        if view.is_timed {
            self.add_served("start", |row| Cell::Moment(row.start));
            self.add_served("departure", |row| Cell::Moment(row.departure));
            self.add("window", move |line| Cell::text(units.windows(&line.row.windows, "-")));
            self.add_span("wait", |row| Some(row.start - row.arrival));
            self.add_span("service", |row| Some(row.departure - row.start));
            self.add_span("late", |row| Some(row.late));
        }
        let unit = units.distance.map_or("", |unit| unit.symbol());
        self.add_served(suffixed("leg", unit), move |row| Cell::Figure(row.leg, unit));
    }

    fn add_loads(&mut self) {
        let (view, loads) = (self.view, &self.view.units.loads);
        for (dimension, (name, unit)) in loads.iter().enumerate().filter(|_| view.has_loads) {
            let (unit, number) = (*unit, (dimension + 1).to_string());
            let suffix = match (loads.len(), name.is_empty()) {
                (1, _) => unit,
                (_, true) => &number,
                (_, false) => name,
            };
            if loads.len() > 1 {
                self.add(suffixed("demand", suffix), move |line| {
                    Cell::Exact(amount(&line.row.delivery, dimension), unit)
                });
            }
            if view.has_pickups {
                self.add(suffixed("pickup", suffix), move |line| {
                    Cell::Exact(amount(&line.row.pickup, dimension), unit)
                });
            }
            let on_board = move |row: &Row| Cell::Exact(without_noise(amount(&row.on_board, dimension)), unit);
            self.add_served(suffixed("on_board", suffix), on_board);
        }
    }

    /// A header that is taken, or that would be read back as part of the plan, gets a prefix.
    fn add_carried(&mut self) {
        let carried = &self.view.input.sheet().carried;
        let reserved = ["vehicle", "arrival", "start", "departure"].into_iter();
        let mut taken: HashSet<_> = self.headers.iter().map(String::as_str).chain(reserved).map(plain).collect();
        for (index, (header, _)) in carried.columns.iter().enumerate() {
            let mut header = header.clone();
            while !taken.insert(plain(&header)) {
                header.insert_str(0, "input_");
            }
            let cell = move |row: &Row| row.subject().map_or(Cell::Empty, |node| Cell::text(carried.cell(node, index)));
            self.add(header, move |line| cell(line.row));
        }
    }
}

fn plain(header: &str) -> String {
    header.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

fn amount(amounts: &[f64], dimension: usize) -> f64 {
    amounts.get(dimension).copied().unwrap_or(0.0)
}

fn suffixed(name: &str, suffix: &str) -> String {
    if suffix.is_empty() { name.into() } else { format!("{name}_{suffix}") }
}

/// Fourteen digits of a sum, so that 0.1 + 0.2 shows as 0.3.
fn without_noise(sum: f64) -> f64 {
    if sum.fract() == 0.0 { sum } else { format!("{sum:.13e}").parse().unwrap_or(sum) }
}

fn axis_names(input: &Input) -> Vec<String> {
    match input.data.dim {
        2 if input.data.on_earth => vec!["lat".into(), "lon".into()],
        dim @ ..=3 => ["x", "y", "z"][..dim].iter().map(|&name| name.into()).collect(),
        dim => (1..=dim).map(|axis| format!("x{axis}")).collect(),
    }
}
