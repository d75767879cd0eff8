//! The tables that people read: the routes, a driver's stops, and the unserved orders.

use std::cell::LazyCell;

use super::cell::Cell;
use super::itinerary::{Itinerary, Kind, Row};
use super::numbers::Rounded;
use super::remarks;
use super::view::View;
use crate::CarriedKind;

/// What a column holds, which decides where and how it is shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Content {
    Time,
    Window,
    Amount,
    Id,
    Name,
    Address,
    Phone,
    /// Any other text of the input.
    Text,
    /// Sentences of ours.
    Remark,
}

/// A column of a table whose rows are `T`.
pub(super) struct Column<'v, T> {
    pub name: String,
    pub content: Content,
    pub cell: Box<dyn Fn(&T) -> Cell<'v> + 'v>,
}

fn column<'v, T>(name: &str, content: Content, cell: impl Fn(&T) -> Cell<'v> + 'v) -> Column<'v, T> {
    Column { name: name.into(), content, cell: Box::new(cell) }
}

/// Drops the columns that no row fills.
pub(super) fn filled<'v, T>(mut columns: Vec<Column<'v, T>>, rows: &[T]) -> Vec<Column<'v, T>> {
    columns.retain(|column| rows.iter().any(|row| (column.cell)(row) != Cell::Empty));
    columns
}

/// A row for each route.
pub(super) fn routes<'v>(view: &'v View<'_>) -> Vec<Column<'v, Itinerary>> {
    let (units, has_hours) = (&view.units, view.has_hours);
    let depot = move |route: &Itinerary| match route.rows.first() {
        Some(row) if row.kind == Kind::Start && view.input.depots() > 1 => Cell::text(view.label(row)),
        _ => Cell::Empty,
    };
    let costs_differ = view.prices.iter().any(|price| price.cost != price.distance);
    vec![
        column("Route", Content::Amount, |route: &Itinerary| Cell::count(route.number)),
        column("Vehicle", Content::Text, |route: &Itinerary| Cell::text(route.vehicle.clone().unwrap_or_default())),
        column("Depot", Content::Text, depot),
        column("Stops", Content::Amount, |route: &Itinerary| Cell::count(route.orders())),
        column("Start", Content::Amount, move |route: &Itinerary| Cell::Moment(route.hours()[0]).when(has_hours)),
        column("End", Content::Amount, move |route: &Itinerary| Cell::Moment(route.hours()[1]).when(has_hours)),
        column("Duration", Content::Amount, |route: &Itinerary| Cell::Span(route.price.duration).when(view.is_timed)),
        column("Distance", Content::Amount, |route: &Itinerary| units.distance(route.price.distance)),
        column("Load", Content::Amount, |route| Cell::text(load(view, route))),
        column("Full", Content::Amount, |route: &Itinerary| route.fullest().map_or(Cell::Empty, |x| Cell::Share(x.1))),
        column("Cost", Content::Amount, move |route: &Itinerary| Cell::Figure(route.price.cost, "").when(costs_differ)),
    ]
}

/// The peak load in the fullest dimension, such as "930 of 1000 kg". Orders with no loads count only against a capacity.
pub(super) fn load(view: &View<'_>, route: &Itinerary) -> String {
    let Some((dimension, _)) = route.fullest() else {
        return view.units.show(&view.units.loads(&peaks(route)).when(view.has_loads));
    };
    let (peak, capacity) = (Rounded(route.peak(dimension)), Rounded(route.capacity[dimension]));
    let suffix = if view.has_loads { view.units.load_suffix(dimension) } else { " orders".into() };
    format!("{peak} of {capacity}{suffix}")
}

fn peaks(route: &Itinerary) -> Vec<f64> {
    (0..route.capacity.len()).map(|dimension| route.peak(dimension)).collect()
}

/// A route in one line, for the head of its driver's sheet.
pub(super) fn facts(view: &View<'_>, route: &Itinerary) -> String {
    let units = &view.units;
    let (duration, load) = (units.show(&Cell::Span(route.price.duration)), load(view, route));
    let facts = [
        units.date().unwrap_or_default(),
        super::numbers::Counted(route.orders(), "stop").to_string(),
        if view.has_hours { units.windows(&[route.hours()], "–") } else { String::new() },
        named("duration", units.time.is_none(), duration).filter(|_| view.is_timed).unwrap_or_default(),
        named("distance", units.distance.is_none(), units.show(&units.distance(route.price.distance)))
            .unwrap_or_default(),
        if route.is_out_of_service { "out of service".into() } else { String::new() },
        named("load", true, load).filter(|_| view.has_loads).unwrap_or_default(),
    ];
    facts.into_iter().filter(|fact| !fact.is_empty()).collect::<Vec<_>>().join(" · ")
}

/// A value, behind its name if it has no unit to say what it is. `None` if it is empty.
pub(super) fn named(name: &str, needs_name: bool, value: String) -> Option<String> {
    (!value.is_empty()).then(|| if needs_name { format!("{name} {value}") } else { value })
}

/// A row for each stop of one route.
pub(super) fn stops<'v>(view: &'v View<'_>) -> Vec<Column<'v, Row>> {
    let number = column("Stop", Content::Amount, |row: &Row| Cell::count(row.number).when(row.number > 0));
    [number].into_iter().chain(stop_details(view)).collect()
}

/// The same without the stop's number.
pub(super) fn stop_details<'v>(view: &'v View<'_>) -> Vec<Column<'v, Row>> {
    let (units, timed) = (&view.units, view.is_timed);
    let arrive = move |row: &Row| Cell::Moment(row.arrival).when(timed && row.kind != Kind::Start);
    let leave = move |row: &Row| Cell::Moment(row.departure).when(timed && row.kind != Kind::End);
    let leg = move |row: &Row| {
        units.distance(row.leg).when(!matches!(row.kind, Kind::Start | Kind::Break | Kind::Rest | Kind::Delay))
    };
    let mut columns = vec![column("Arrive", Content::Time, arrive), column("Leave", Content::Time, leave)];
    columns.extend(order(view));
    columns.push(column("Drive", Content::Amount, leg));
    let numbers = LazyCell::new(|| stop_numbers(view));
    columns.push(column("Remark", Content::Remark, move |row| {
        Cell::text(remarks::remark(view, row, row.partner.and_then(|node| numbers[node])))
    }));
    columns
}

/// Each node's number among the orders of its route.
fn stop_numbers(view: &View<'_>) -> Vec<Option<usize>> {
    let mut numbers = vec![None; view.input.depots() + view.input.clients()];
    for route in 0..view.routes.len() {
        for (&client, number) in view.routes.route(route).clients.iter().zip(1..) {
            numbers[view.input.client_node(client)] = Some(number);
        }
    }
    numbers
}

/// A row for each order that is left out.
pub(super) fn unserved<'v>(view: &'v View<'_>) -> Vec<Column<'v, Row>> {
    let mut columns = order(view);
    columns.rotate_left(1);
    let reason = |row: &Row| Cell::text(row.reason.as_ref().map(|reason| reason.1.clone()).unwrap_or_default());
    columns.insert(1, column("Reason", Content::Remark, reason));
    columns
        .insert(2, column("Change", Content::Remark, |row| Cell::text(remarks::change(view, row).unwrap_or_default())));
    columns
}

/// The window, the id, the input's other columns with names and addresses first, and the loads.
fn order<'v>(view: &'v View<'_>) -> Vec<Column<'v, Row>> {
    let (input, units, carried) = (view.input, &view.units, &view.input.sheet().carried);
    let mut columns = vec![
        column("Window", Content::Window, |row: &Row| Cell::text(units.windows(&row.windows, "–"))),
        column("Id", Content::Id, |row| view.id(row)),
    ];
    let kinds = [
        (CarriedKind::Name, Content::Name),
        (CarriedKind::Address, Content::Address),
        (CarriedKind::Phone, Content::Phone),
        (CarriedKind::Other, Content::Text),
    ];
    for (wanted, content) in kinds {
        for (index, (name, _)) in carried.columns.iter().enumerate().filter(|(_, column)| column.1 == wanted) {
            let cell = move |row: &Row| row.node.map_or(Cell::Empty, |node| Cell::text(carried.cell(node, index)));
            columns.push(column(name, content, cell));
        }
    }
    // With no address, this is what a driver can navigate by.
    if input.is_on_globe() {
        let has_addresses = carried.columns.iter().any(|column| column.1 == CarriedKind::Address);
        let position = |[latitude, longitude]: [f64; 2]| Cell::text(format!("{latitude:.5}, {longitude:.5}"));
        let place = move |row: &Row| row.place.filter(|_| !has_addresses || row.node.is_none());
        let cell = move |row: &Row| place(row).map_or(Cell::Empty, |place| position(view.degrees(place)));
        columns.push(column("Position", Content::Address, cell));
    }
    let has_loads = view.has_loads;
    columns.push(column("Deliver", Content::Amount, move |row: &Row| units.loads(&row.delivery).when(has_loads)));
    columns.push(column("Collect", Content::Amount, |row: &Row| units.loads(&row.pickup)));
    columns
}
