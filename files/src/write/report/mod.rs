//! One HTML page that needs no other file. The plan is JSON inside it, from which its scripts build all that is seen.

mod axis;

use std::io::{self, Write};

use serde_json::{Value, json};

use super::cell::Cell;
use super::itinerary::{Itinerary, Row};
use super::numbers::Counted;
use super::projection::{COLOURS, Map};
use super::tables::{self, Column, Content};
use super::view::View;
use super::{summary, text};

/// The most clients for a report.
pub const REPORT_CLIENTS: usize = 100_000;
/// The map's points are whole numbers up to this.
const GRID: f64 = 100_000.0;

const STYLE: &str = include_str!("page.css");
const BODY: &str = include_str!("body.html");
const SCRIPTS: [&str; 5] = [
    include_str!("dom.js"),
    include_str!("map.js"),
    include_str!("viewport.js"),
    include_str!("timeline.js"),
    include_str!("page.js"),
];

/// The policy makes the browser refuse any request.
const HEAD: &str = r#"<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
"#;

/// The whole plan.
pub fn report(out: &mut dyn Write, view: &View<'_>) -> io::Result<()> {
    writeln!(out, "{HEAD}<title>{}</title>\n<style>\n{STYLE}</style>\n</head>\n<body>", escaped(&view.title()))?;
    // A mail program's preview runs no scripts.
    let mut plain = Vec::new();
    text::plan(&mut plain, view, text::Length::Short)?;
    writeln!(out, "<noscript><style>header, main {{ display: none }}</style>")?;
    writeln!(out, "<p>Open this file in a browser for the map, the timeline and the drivers' pages.</p>")?;
    writeln!(out, "<pre>{}</pre></noscript>\n{BODY}", escaped(&String::from_utf8_lossy(&plain)))?;
    // With no "<" in it, nothing can end the element early.
    let plan = plan(view).to_string().replace('<', "\\u003c");
    writeln!(out, "<script id=\"plan\" type=\"application/json\">{plan}</script>")?;
    writeln!(out, "<script>\n\"use strict\";\n{}</script>\n</body>\n</html>", SCRIPTS.join("\n"))
}

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

fn plan(view: &View<'_>) -> Value {
    let routes: Vec<_> = view.itineraries().collect();
    let (stops, unserved, totals) = (tables::stops(view), tables::unserved(view), tables::routes(view));
    let order = |row: &Row| json!({"node": row.node, "label": view.label(row), "cells": cells(view, &unserved, row)});
    let route = |route| self::route(view, route, &stops, cells(view, &totals, route));
    let mut plan = json!({
        "name": view.title(),
        "date": view.units.date().unwrap_or_default(),
        "figures": figures(view),
        "faults": view.faults,
        "proof": proof(view),
        "axis": axis::axis(view, &routes),
        "columns": headers(&stops),
        "routeColumns": headers(&totals),
        "unserved": {"columns": headers(&unserved), "orders": view.unserved.iter().map(order).collect::<Value>()},
    });
    // The macro would copy these.
    plan["map"] = map(view);
    plan["routes"] = routes.iter().map(route).collect();
    plan
}

fn headers<T>(columns: &[Column<'_, T>]) -> Value {
    let kind = |content| match content {
        Content::Text => "text",
        Content::Time => "time",
        Content::Amount => "amount",
    };
    columns.iter().map(|column| json!({"name": column.name, "kind": kind(column.content)})).collect()
}

fn cells<T>(view: &View<'_>, columns: &[Column<'_, T>], row: &T) -> Value {
    columns.iter().map(|column| view.units.show(&(column.cell)(row))).collect()
}

fn figures(view: &View<'_>) -> Value {
    let figure = |total: summary::Total| {
        let is_unserved = total.name == summary::UNSERVED && !view.unserved.is_empty();
        let alert = is_unserved && view.missed > 0;
        let section = if is_unserved { Some("unserved") } else { (total.name == summary::GAP).then_some("proof") };
        let value = view.units.show(&total.value);
        json!({"name": total.name, "value": value, "note": total.note, "alert": alert, "section": section})
    };
    summary::totals(view).into_iter().map(figure).collect()
}

fn proof(view: &View<'_>) -> Value {
    let bound = view.gap().and(view.solution).and_then(|solution| solution.lower_bound);
    json!({
        "title": if view.solution.is_some() { "How good is this plan?" } else { "Check" },
        "sentences": summary::proof(view),
        "share": bound.filter(|_| view.cost > 0.0).map(|bound| bound / view.cost),
        "bound": bound.map(|bound| summary::cost(view, bound)),
        "cost": summary::cost(view, view.cost),
    })
}

fn map(view: &View<'_>) -> Value {
    let input = view.input;
    let map = Map::new(view, GRID, (0.0, GRID));
    let note = match input.data.dim {
        _ if !input.has_points() => "A sketch from the matrix: the input has no coordinates.".into(),
        dim @ 3.. => format!("The first 2 of {dim} coordinates."),
        _ => "Straight lines show the order of the stops, not the roads.".to_owned(),
    };
    let is_miles = input.is_on_globe() && view.units.distance == Some(crate::DistanceUnit::Mile);
    json!({
        "points": map.points.iter().flatten().map(|&x| libm::round(x) as i64).collect::<Value>(),
        "depots": (0..input.depots()).map(|node| view.name(node)).collect::<Value>(),
        "step": if is_miles { map.pixel / 1.609_344 } else { map.pixel },
        "unit": if is_miles { "mi" } else if input.is_on_globe() { "km" } else { "" },
        "note": note,
    })
}

fn route(view: &View<'_>, route: &Itinerary, columns: &[Column<'_, Row>], totals: Value) -> Value {
    let units = &view.units;
    let visit = |row: &Row| {
        json!({
            "node": row.node,
            "kind": row.kind.name(),
            "number": row.number,
            "label": view.label(row),
            "time": units.show(&Cell::Moment(row.start).when(view.has_hours)),
            "arrival": row.arrival,
            "start": row.start,
            "departure": row.departure,
            "late": row.late > 0.0,
            "windows": &row.windows[..],
            "cells": cells(view, columns, row),
        })
    };
    let distance = units.show(&units.distance(route.price.distance));
    let distance = tables::named("distance", units.distance.is_none(), distance).unwrap_or_default();
    let hours = match view.has_hours {
        true => units.windows(&[route.hours()], "–"),
        false => units.show(&Cell::Span(route.price.duration).when(units.time.is_some())),
    };
    let fullness = route.fullest().map(|(_, share)| share);
    let mut value = json!({
        "name": route.name(),
        "colour": COLOURS[(route.number - 1) % COLOURS.len()],
        "brief": format!("{} · {distance}", Counted(route.orders(), "stop")),
        "facts": tables::facts(view, route),
        "hours": hours,
        "fullness": fullness,
        "percent": fullness.map(|share| units.show(&Cell::Share(share))),
        "load": tables::load(view, route),
        "shift": route.shift.as_slice(),
        "cells": totals,
    });
    value["visits"] = route.rows.iter().map(visit).collect();
    value
}
