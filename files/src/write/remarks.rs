//! What a driver's sheet says of a stop beyond its times and loads.

use super::cell::Cell;
use super::changes::Change;
use super::handovers::Handover;
use super::itinerary::{Kind, Row};
use super::view::View;

/// `partner` is the number of the stop at the other end of its shipment.
pub(super) fn remark(view: &View<'_>, row: &Row, partner: Option<usize>) -> String {
    let units = &view.units;
    let span = |time| units.show(&Cell::Span(time));
    let with_load = |verb: &str| match units.show(&units.loads(&row.on_board).when(view.has_loads)) {
        load if load.is_empty() => verb.to_owned(),
        load => format!("{verb} with {load}"),
    };
    let other_end = row.partner.map(|node| match partner {
        Some(number) => format!("stop {number}, {}", view.name(node)),
        None => view.name(node),
    });
    let (wait, start) = (row.start - row.arrival, units.show(&Cell::Moment(row.start)));
    // Clock times are shown to the minute, so less is not worth a driver's notice.
    let least = units.time.map_or(1e-9 * row.start.abs().min(1e6), |unit| 59.5 / unit.seconds());
    let limit = row.max_ride.map(|limit| format!(", of at most {}", span(limit)));
    let remarks = [
        match row.kind {
            Kind::Start => Some(with_load("Start")),
            Kind::Reload => Some(with_load("Reload, and leave")),
            Kind::Break => Some(format!("Break of {} from {start}", span(row.departure - row.start))),
            Kind::Rest => Some(format!("Rest of {} from {start}", span(row.departure - row.start))),
            Kind::Position => Some(format!("The vehicle is here at {start}")),
            Kind::Delay => Some(format!("Held up until {start}")),
            Kind::Transfer => row.handover.as_deref().map(|handover| transfer(view, handover)),
            Kind::End => Some("End".into()),
            Kind::Pickup => other_end.map(|end| format!("Collect for {end}")),
            Kind::Delivery => other_end.map(|end| format!("Deliver from {end}")),
            Kind::Client | Kind::Unserved => None,
        },
        (wait > least && !matches!(row.kind, Kind::Break | Kind::Rest | Kind::Position))
            .then(|| format!("Wait until {start}")),
        (row.late > 0.0).then(|| format!("Late by {}", span(row.late))),
        shows_ride(view, row).then(|| format!("On board for {}{}", span(row.ride), limit.unwrap_or_default())),
        change(view, row),
    ];
    remarks.into_iter().flatten().collect::<Vec<_>>().join(". ")
}

/// The time on board matters for a shipment, and where it is limited.
pub(super) fn shows_ride(view: &View<'_>, row: &Row) -> bool {
    row.kind != Kind::Unserved && (row.max_ride.is_some() || (row.kind == Kind::Delivery && view.is_timed))
}

/// It reads the same on both drivers' sheets.
fn transfer(view: &View<'_>, handover: &Handover) -> String {
    let (id, name) = (view.input.id(handover.order).to_string(), view.name(handover.order));
    let name = if name == id { String::new() } else { format!(", {name},") };
    let from = handover.from.map_or("another vehicle".into(), |route| view.route_name(route));
    match handover.to {
        Some(to) => format!("The goods of {id}{name} go from {from} to {}", view.route_name(to)),
        None => format!("The goods of {id}{name} stay with {from}, as nobody collects them"),
    }
}

/// How an order differs from the earlier plan.
pub(super) fn change(view: &View<'_>, row: &Row) -> Option<String> {
    let moment = |time| view.units.show(&Cell::Moment(time));
    let at = |word: &str, time: Option<f64>| time.map_or(String::new(), |time| format!("{word} {}", moment(time)));
    Some(match view.change(row)? {
        Change::New => "New in this plan".into(),
        Change::Moved { from, time } => format!("Moved from {}{}", view.vehicle_name(from), at(", was at", time)),
        Change::Retimed(time) => at("Was at", Some(time)),
        Change::Dropped { from, time } => format!("Was with {}{}", view.vehicle_name(from), at(" at", time)),
    })
}
