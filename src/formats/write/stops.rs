//! CSV with a row for each stop, depots included.

use std::io::{self, Write};

use super::Exact;
use crate::formats::Input;
use crate::formats::ids::{Id, needs_guard};
use crate::model::Instance;
use crate::workspace::Workspace;
use crate::{Problem, Routes};

/// An apostrophe keeps a spreadsheet from running an id as a formula.
fn guarded(id: Id<'_>) -> String {
    match id {
        Id::Number(number) => number.to_string(),
        Id::Text(text) if needs_guard(text) => format!("'{text}"),
        Id::Text(text) => text.into(),
    }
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

/// The load, the distance and the time of arrival each add up along a route.
pub fn csv(out: &mut dyn Write, input: &Input, problem: &Problem<'_>, routes: &Routes<'_>) -> io::Result<()> {
    let workspace = Workspace::default();
    let instance = Instance::new(problem, &workspace).map_err(io::Error::other)?;
    let (distances, timed) = (instance.distances(), input.is_timed());
    let mut header: Vec<_> = ["route", "stop", "id", "type"].map(String::from).into();
    header.extend(axis_names(input));
    header.extend(["demand", "load", "distance"].into_iter().chain(timed.then_some("arrival")).map(String::from));
    writeln!(out, "{}", header.join(","))?;

    for (index, route) in routes.iter().enumerate() {
        let (mut load, mut distance, mut time, mut previous) = (0.0, 0.0, 0.0, None);
        for (stop, node) in input.stops(route).enumerate() {
            let client = node.checked_sub(input.depots()).map(|client| client as u32);
            let here = client.unwrap_or_else(|| instance.depot_node(node as u32));
            if let Some(previous) = previous.replace(here) {
                let leg = distances.between(previous, here);
                distance += leg;
                time += instance.travel_time(previous, here, leg);
            }
            let demand = client.map_or(0.0, |client| instance.demand(client));
            load += demand;
            let (id, role) = (guarded(input.id(node)), if client.is_some() { "client" } else { "depot" });
            // Other delimiters are quoted too, or a spreadsheet that splits at them could find a formula.
            if id.contains([',', ';', '\t', '|', '"', '\n', '\r']) {
                write!(out, "{},{stop},\"{}\",{role}", index + 1, id.replace('"', "\"\""))?;
            } else {
                write!(out, "{},{stop},{id},{role}", index + 1)?;
            }
            let sums = [load, distance].into_iter().chain(timed.then_some(time)).map(without_noise);
            let mut values = input.point(node).iter().copied().chain([demand]).chain(sums);
            values.try_for_each(|value| write!(out, ",{}", Exact(value)))?;
            writeln!(out)?;
            time += client.map_or(0.0, |client| instance.service_time(client));
        }
    }
    Ok(())
}
