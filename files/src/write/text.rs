//! Text for people. The summary comes last, where a terminal leaves it in view.

use std::io::{self, Write};

use super::cell::Cell;
use super::itinerary::{Itinerary, Kind};
use super::numbers::{Counted, Percent, Rounded};
use super::tables::{self, Column, Content};
use super::view::View;
use super::{notices, proof, summary, tour_nodes};
use crate::Input;
use crate::error::Printable;
use tourcut::{Stop, TourSolution};

/// Short text lists the stops only if there are no more than this many,
const STOPS: usize = 250;
/// and no more than this many routes, unserved orders or faults.
const LINES: usize = 30;
/// It shows this many of a longer list.
const FIRST_LINES: usize = 15;
const INDENT: &str = "             ";

/// How much of a large plan is shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Length {
    /// What fits on a screen.
    Short,
    /// Every stop.
    Full,
}

impl Length {
    fn of(self, count: usize) -> usize {
        if self == Self::Full || count <= LINES { count } else { FIRST_LINES }
    }
}

/// What `solve` or `check` found.
pub fn plan(out: &mut dyn Write, view: &View<'_>, length: Length) -> io::Result<()> {
    let (count, served) = (view.routes.len(), view.routes.order().len());
    let routes: Vec<_> = view.itineraries().take(length.of(count)).collect();
    let lists_stops = length == Length::Full || (served <= STOPS && routes.len() == count);
    if count > 0 {
        if lists_stops {
            routes.iter().try_for_each(|route| stops(out, view, route))?;
            writeln!(out)?;
        }
        table(out, view, tables::routes(view), &routes)?;
        match count - routes.len() {
            _ if lists_stops => {}
            0 => writeln!(out, "--output FILE lists the stops")?,
            rest => writeln!(out, "and {rest} more routes; --output FILE lists them all, with their stops")?,
        }
        writeln!(out)?;
    }
    unserved(out, view, length)?;
    notices::notices(view).iter().try_for_each(|notice| writeln!(out, "Note         {}", Printable(notice)))?;
    writeln!(out, "Routes       {} for {}", Counted(count, "route"), Counted(served, "client"))?;
    if !view.unserved.is_empty() {
        writeln!(out, "Unserved     {} of {}", view.unserved.len(), Counted(view.input.clients(), "client"))?;
    }
    if view.late_orders() > 0 {
        writeln!(out, "Late         {}", Counted(view.late_orders(), "client"))?;
    }
    let extra = summary::extra_cost(view).map(|extra| format!(", of which {} is for lost prizes", Rounded(extra)));
    writeln!(out, "Cost         {}{}", summary::cost(view, view.cost), extra.unwrap_or_default())?;
    let Some(solution) = view.solution else { return verdict(out, view.faults) };
    if solution.moved > 0 {
        writeln!(out, "Moved        {} to another vehicle", Counted(solution.moved, "client"))?;
    }
    let bound = solution.lower_bound.map(|bound| summary::cost(view, bound));
    gap(out, bound, view.gap(), view.is_optimal())?;
    proof::meaning(view).iter().try_for_each(|line| writeln!(out, "{INDENT}{line}"))?;
    guarantee(out, solution.guarantee.filter(|_| !view.is_optimal()))?;
    time(out, solution.seconds, solution.stop)
}

/// A route's stops on one line, each with its time if there is a clock.
fn stops(out: &mut dyn Write, view: &View<'_>, route: &Itinerary) -> io::Result<()> {
    write!(out, "Route {}: ", route.number)?;
    for (index, row) in route.rows.iter().enumerate() {
        write!(out, "{}", if index == 0 { "" } else { " > " })?;
        match (row.subject().map(|node| view.input.id(node)), row.kind) {
            (Some(id), Kind::Reload) => write!(out, "reload at {id}")?,
            (Some(id), Kind::Transfer) => write!(out, "transfer of {id}")?,
            (Some(id), _) => write!(out, "{id}")?,
            (None, kind) => write!(out, "{}", kind.name())?,
        }
        if view.units.clock.is_some() {
            let late = if row.late > 0.0 { ", late" } else { "" };
            write!(out, " ({}{late})", view.units.show(&Cell::Moment(row.start)))?;
        }
    }
    writeln!(out)
}

fn table<T>(out: &mut dyn Write, view: &View<'_>, columns: Vec<Column<'_, T>>, rows: &[T]) -> io::Result<()> {
    let columns = tables::filled(columns, rows);
    let shown =
        |row| columns.iter().map(|column| Printable(&view.units.show(&(column.cell)(row))).to_string()).collect();
    let mut lines: Vec<Vec<String>> = vec![columns.iter().map(|column| column.name.clone()).collect()];
    lines.extend(rows.iter().map(shown));
    let widest = |column: usize| lines.iter().map(|line| line[column].chars().count()).max().unwrap_or(0).min(60);
    let widths: Vec<_> = (0..columns.len()).map(widest).collect();
    for line in &lines {
        let padded = line.iter().zip(&widths).zip(&columns).map(|((cell, &width), column)| match column.content {
            Content::Amount => format!("{cell:>width$}"),
            _ => format!("{cell:width$}"),
        });
        writeln!(out, "{}", padded.collect::<Vec<_>>().join("  ").trim_end())?;
    }
    Ok(())
}

fn unserved(out: &mut dyn Write, view: &View<'_>, length: Length) -> io::Result<()> {
    if view.unserved.is_empty() {
        return Ok(());
    }
    writeln!(out, "Not served:")?;
    let (shown, rest) = view.unserved.split_at(length.of(view.unserved.len()));
    for (node, reason) in shown.iter().filter_map(|row| row.node.zip(row.reason.as_deref())) {
        let (id, name) = (view.input.id(node).to_string(), Printable(&view.name(node)).to_string());
        let name = if name == id { String::new() } else { format!(", {name}") };
        writeln!(out, "  {id}{name} ({}): {}", reason.0, reason.1)?;
    }
    if !rest.is_empty() {
        writeln!(out, "  and {} more ({}); --output FILE lists them all", rest.len(), summary::tally(rest))?;
    }
    writeln!(out)
}

/// Every fault is listed, as they are what was asked for.
fn verdict(out: &mut dyn Write, faults: &[String]) -> io::Result<()> {
    faults.iter().try_for_each(|fault| writeln!(out, "Fault        {fault}"))?;
    match faults.len() {
        0 => writeln!(out, "Result       valid"),
        faults => writeln!(out, "Result       {}", Counted(faults, "fault")),
    }
}

fn gap(out: &mut dyn Write, bound: Option<String>, gap: Option<f64>, is_optimal: bool) -> io::Result<()> {
    bound.map_or(Ok(()), |bound| writeln!(out, "Lower bound  {bound}"))?;
    match gap {
        Some(_) if is_optimal => writeln!(out, "Gap          0%: proven optimal"),
        Some(gap) if gap <= 0.0 => writeln!(out, "Gap          0% for these clients, proven"),
        Some(gap) => writeln!(out, "Gap          at most {} above optimal, proven", Percent(gap)),
        None => Ok(()),
    }
}

fn guarantee(out: &mut dyn Write, ratio: Option<f64>) -> io::Result<()> {
    ratio.map_or(Ok(()), |ratio| writeln!(out, "Guarantee    {} times optimal at worst", Rounded(ratio)))
}

fn time(out: &mut dyn Write, seconds: f64, stop: Stop) -> io::Result<()> {
    let why = match stop {
        Stop::Proven => ", stopped by the proof",
        Stop::Time => ", stopped by the time limit",
        Stop::Iterations => ", stopped by the iteration limit",
        Stop::Cancelled | Stop::Callback => ", interrupted",
        _ => "",
    };
    writeln!(out, "Time         {seconds:.3} s{why}")
}

/// What `tour` found.
pub fn tour(out: &mut dyn Write, input: &Input, tour: &TourSolution) -> io::Result<()> {
    write!(out, "Order: ")?;
    for (index, node) in tour_nodes(input, tour).enumerate() {
        write!(out, "{}{}", if index == 0 { "" } else { " > " }, input.id(node))?;
    }
    writeln!(out, "\n\nLength       {}", Rounded(tour.length))?;
    let is_optimal = tour.gap().is_some_and(|gap| gap <= 0.0);
    gap(out, tour.lower_bound.map(|bound| Rounded(bound).to_string()), tour.gap(), is_optimal)?;
    if let Some(gap) = tour.gap().filter(|_| !is_optimal) {
        writeln!(out, "{INDENT}The true gap lies between 0 and {}: this tour may already be the best.", Percent(gap))?;
    }
    guarantee(out, tour.guarantee.filter(|_| !is_optimal))?;
    time(out, tour.seconds, tour.stop)
}
