//! The plan as the JSON that the page's scripts read.

use serde_json::{Value, json};

use super::super::cell::Cell;
use super::super::itinerary::{Itinerary, Row};
use super::super::numbers::Counted;
use super::super::projection::{COLOURS, Map};
use super::super::tables::{self, Column, Content};
use super::super::view::View;
use super::super::{links, notices, proof, remarks, summary};
use super::axis::axis;

/// The map's points are whole numbers up to this.
const GRID: f64 = 100_000.0;

pub(super) fn plan(view: &View<'_>, routes: &[Itinerary]) -> Value {
    let (stops, unserved, totals) = (tables::stop_details(view), tables::unserved(view), tables::routes(view));
    let mut plan = json!({
        "name": view.title(),
        "date": view.units.date(),
        "notice": notices::notices(view).join(" "),
        "now": view.now(),
        "periods": notices::slow_periods(view).into_iter().map(|slow| json!([slow.hours, slow.pace])).collect::<Value>(),
        "figures": figures(view),
        "faults": view.faults,
        "proof": proof(view),
        "axis": axis(view, routes),
        "stopColumns": headers(&stops),
        "routeColumns": headers(&totals),
        "unservedColumns": headers(&unserved),
    });
    let map = Map::new(view, GRID, (0.0, GRID));
    // The macro would copy these.
    plan["map"] = self::map(view, &map);
    plan["unserved"] = view.unserved.iter().map(|row| stop(view, &unserved, row)).collect();
    let with_stops = |itinerary: &Itinerary| {
        let mut route = route(view, &totals, itinerary);
        route["stops"] = itinerary.rows.iter().map(|row| stop(view, &stops, row)).collect();
        let placed = itinerary.rows.iter().enumerate().filter(|(_, row)| row.place.is_some());
        for (leg, (at, _)) in placed.skip(1).enumerate() {
            if let bends @ [_, ..] = map.bends(itinerary.number - 1, leg) {
                route["stops"][at]["bends"] = bends.iter().map(|point| json!(point.map(on_grid))).collect();
            }
        }
        route
    };
    plan["routes"] = routes.iter().map(with_stops).collect();
    plan
}

fn on_grid(x: f64) -> i64 {
    libm::round(x) as i64
}

/// An object without the fields that say nothing, which keeps a large plan's page small.
fn sparse(mut object: Value) -> Value {
    let is_empty = |value: &Value| value.is_null() || value == false || value == "" || *value == json!([]);
    object.as_object_mut().into_iter().for_each(|fields| fields.retain(|_, value| !is_empty(value)));
    object
}

fn headers<T>(columns: &[Column<'_, T>]) -> Value {
    let kind = |content| match content {
        Content::Time => "time",
        Content::Window => "window",
        Content::Amount => "amount",
        Content::Id => "id",
        Content::Name => "name",
        Content::Address => "address",
        Content::Phone => "phone",
        Content::Text => "text",
        Content::Remark => "remark",
    };
    columns.iter().map(|column| json!({"name": column.name, "kind": kind(column.content)})).collect()
}

fn cells<T>(view: &View<'_>, columns: &[Column<'_, T>], row: &T) -> Vec<String> {
    columns.iter().map(|column| view.units.show(&(column.cell)(row))).collect()
}

fn figures(view: &View<'_>) -> Value {
    let figure = |total: summary::Total| {
        let (section, alert) = match total.name {
            summary::UNSERVED if !view.unserved.is_empty() => (Some("unserved"), view.missed > 0),
            summary::LATE => (Some("late"), true),
            summary::CHANGED => (Some("changes"), false),
            summary::GAP => (Some("proof"), false),
            _ => (None, false),
        };
        let value = view.units.show(&total.value);
        json!({"name": total.name, "value": value, "remark": total.note, "alert": alert, "section": section})
    };
    summary::totals(view).into_iter().map(figure).collect()
}

fn proof(view: &View<'_>) -> Value {
    let bound = view.close_gap().and(view.solution).and_then(|solution| solution.lower_bound);
    json!({
        "title": if view.solution.is_some() { "How good is this plan?" } else { "Check" },
        "sentences": proof::sentences(view),
        "share": bound.filter(|_| view.cost > 0.0).map(|bound| bound / view.cost),
        "bound": bound.map(|bound| summary::cost(view, bound)),
        "cost": summary::cost(view, view.cost),
    })
}

fn map(view: &View<'_>, map: &Map) -> Value {
    let input = view.input;
    let note = match input.data.dim {
        _ if !input.has_points() => "A sketch from the matrix: the input has no coordinates.".into(),
        dim @ 3.. => format!("The first 2 of {dim} coordinates."),
        _ => "Straight lines show the order of the stops, not the roads.".to_owned(),
    };
    let is_miles = input.is_on_globe() && view.units.distance == Some(crate::DistanceUnit::Mile);
    json!({
        "points": map.points.iter().flatten().map(|&x| on_grid(x)).collect::<Value>(),
        "depots": (0..input.depots()).map(|node| view.name(node)).collect::<Value>(),
        "step": if is_miles { map.pixel / 1.609_344 } else { map.pixel },
        "unit": if is_miles { "mi" } else if input.is_on_globe() { "km" } else { "" },
        "note": map.credit.map_or(note, String::from),
        "credit": map.credit,
    })
}

fn route(view: &View<'_>, columns: &[Column<'_, Itinerary>], route: &Itinerary) -> Value {
    let units = &view.units;
    let distance = units.show(&units.distance(route.price.distance));
    let brief = [
        route.is_out_of_service.then(|| "Out of service".into()),
        Some(Counted(route.orders(), "stop").to_string()),
        tables::named("distance", units.distance.is_none(), distance),
    ];
    let hours = match view.has_hours {
        true => units.windows(&[route.hours()], "–"),
        false => units.show(&Cell::Span(route.price.duration).when(units.time.is_some())),
    };
    let fullness = route.fullest().map(|(_, share)| share);
    sparse(json!({
        "number": route.number,
        "name": route.name(),
        "colour": COLOURS[(route.number - 1) % COLOURS.len()],
        "brief": brief.into_iter().flatten().collect::<Vec<_>>().join(" · "),
        "facts": tables::facts(view, route),
        "hours": hours,
        "fullness": fullness,
        "percent": fullness.map(|share| units.show(&Cell::Share(share))),
        "load": tables::load(view, route),
        "shift": route.shift.as_slice(),
        "cells": cells(view, columns, route),
    }))
}

fn stop(view: &View<'_>, columns: &[Column<'_, Row>], row: &Row) -> Value {
    let cells = cells(view, columns, row);
    let calls = columns.iter().zip(&cells).flat_map(|(column, text)| {
        links::calls(text, column.content).into_iter().map(|(range, link)| json!([text[range], link]))
    });
    let is_served = row.reason.is_none();
    let time = |time: f64| (is_served && view.is_timed).then_some(time);
    sparse(json!({
        "place": row.place,
        "partnerPlace": row.partner,
        "kind": row.kind.name(),
        "number": (row.number > 0).then_some(row.number),
        "label": view.label(row),
        "time": view.units.show(&Cell::Moment(row.start).when(is_served && view.has_hours)),
        "arrival": time(row.arrival),
        "start": time(row.start),
        "departure": time(row.departure),
        "late": view.units.show(&Cell::Span(row.late).when(row.late > 0.0)),
        "boarded": time(row.start - row.ride).filter(|_| remarks::shows_ride(view, row)),
        "done": view.is_done(row),
        "change": remarks::change(view, row),
        "windows": &row.windows[..],
        "link": links::navigation(view, row),
        "calls": calls.collect::<Value>(),
        "cells": cells,
    }))
}
