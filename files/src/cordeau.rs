//! Cordeau's files: one depot or several, with or without time windows.

use std::collections::HashMap;

use super::dataset::{Dataset, UNLIMITED};
use super::error::{Result, fail};
use super::ids::Ids;
use super::labels::TypeLabels;
use super::lines::Lines;
use super::number::{self, Range};
use tourcut::{Array, Terminal, VehicleType, limits};

fn has_content(line: &str) -> bool {
    !line.trim().is_empty() && !line.trim_start().starts_with('#')
}

/// The first line is four whole numbers. A matrix of four nodes would have four on its second line too.
pub(super) fn recognises(head: &str) -> bool {
    let mut rows = head.lines().filter(|line| has_content(line)).map(str::split_whitespace);
    let is_header = |words: Vec<&str>| words.len() == 4 && words.iter().all(|word| number::parse(word).is_some());
    rows.next().is_some_and(|row| is_header(row.collect())) && rows.next().is_none_or(|row| row.count() != 4)
}

/// Passes the next line's words to `read`. If there is none, the error says what was `expected`.
fn with_row<T>(
    lines: &mut Lines<'_>,
    expected: &dyn Fn() -> String,
    read: impl FnOnce(usize, &[&str]) -> Result<T>,
) -> Result<T> {
    while let Some((line, text)) = lines.next()? {
        if has_content(text) {
            let mut words: Vec<_> = text.split_whitespace().collect();
            words.resize(words.len().max(5), "");
            return read(line, &words);
        }
    }
    fail!(lines.number(), "the file ends before {}; it may be cut off", expected());
}

/// What the first line says.
struct Header {
    /// At each depot.
    vehicles: u32,
    clients: usize,
    depots: usize,
    /// In the types with one depot, its row comes before the clients'.
    depot_first: bool,
    windows: bool,
}

/// A depot's duration limit and capacity.
fn read_limits(line: usize, words: &[&str], depot: usize, depots: usize) -> Result<(f64, f64)> {
    if !words[2].is_empty() {
        fail!(line, "expected the duration limit and capacity of depot {depot} of {depots}, and nothing more");
    }
    let duration = Range::Amount.read(words[0], "the duration limit", line)?;
    Ok((if duration == 0.0 { f64::INFINITY } else { duration }, Range::Limit.read(words[1], "the capacity", line)?))
}

/// The window ends a row, after the frequency and the counted list of visit patterns.
fn read_window(line: usize, words: &[&str], id: u64) -> Result<[f64; 2]> {
    let patterns = number::count(words.get(6).unwrap_or(&""), "the number of visit patterns", line)?;
    let Some(&[start, end]) = words.get(7 + patterns.min(words.len() as u64) as usize..) else {
        fail!(line, "the row of node {id} must end with its window, after {patterns} visit patterns")
    };
    number::window([Range::Amount.read(start, "a time", line)?, Range::End.read(end, "a time", line)?], id, line)
}

pub(super) fn read(lines: &mut Lines<'_>) -> Result<Dataset> {
    let header = with_row(lines, &|| "its first line".into(), read_header)?;
    let Header { clients, depots, .. } = header;
    let mut data = Dataset { dim: 2, ..Dataset::default() };
    let mut limits = Vec::new();
    for depot in 1..=depots {
        let expected = || format!("the limits of depot {depot} of {depots}");
        limits.push(with_row(lines, &expected, |line, words| read_limits(line, words, depot, depots))?);
    }
    let depot_nodes = if header.depot_first { 0..1 } else { clients..clients + depots };

    let (mut ids, mut seen) = (Vec::new(), HashMap::new());
    let counts = format!("the {clients} clients and {depots} depots that the first line counts");
    for node in 0..clients + depots {
        let whole = with_row(lines, &|| format!("row {} of {counts}", node + 1), |line, words| {
            let id = number::count(words[0], "the node's number", line)?;
            if let Some(first) = seen.insert(id, line) {
                fail!(line, "node {id} is repeated; it is on line {first} too");
            }
            ids.push(id);
            data.coords.push(Range::Coordinate.read(words[1], "x", line)?);
            data.coords.push(Range::Coordinate.read(words[2], "y", line)?);
            let amount = |word: &str, what| match word {
                "" if depot_nodes.contains(&node) => Ok(0.0),
                _ => Range::Amount.read(word, what, line),
            };
            data.extend_array(Array::ServiceTime, [amount(words[3], "the service time")?]);
            data.extend_array(Array::Demand, [amount(words[4], "the demand")?]);
            if depot_nodes.contains(&node) && data.value(Array::Demand, 0, node) > 0.0 {
                fail!(line, "node {id} has a demand, but is a depot among {counts}");
            }
            if header.windows {
                data.extend_array(Array::TimeWindow, read_window(line, words, id)?);
            }
            Ok(!words[3].is_empty())
        })?;
        if !whole && lines.unterminated() {
            fail!(lines.number(), "the file ends within this line; it may be cut off");
        }
    }
    while let Some((line, text)) = lines.next()? {
        if has_content(text) && !text.trim().eq_ignore_ascii_case("EOF") {
            fail!(line, "there are more rows than {counts}");
        }
    }
    data.ids = Ids::Numbers(ids);
    data.depots = depot_nodes.collect();
    set_fleet(&mut data, header.vehicles, &limits);
    Ok(data)
}

fn set_fleet(data: &mut Dataset, vehicles: u32, limits: &[(f64, f64)]) {
    if limits.iter().all(|&limit| limit == limits[0]) {
        (data.rules.max_duration, data.rules.capacity) = limits[0];
        data.vehicles = vec![vehicles; data.ids.len()];
        return;
    }
    for (&node, &(duration, capacity)) in data.depots.iter().zip(limits) {
        let (count, start) = ((vehicles != UNLIMITED).then_some(vehicles), Terminal::Depot(node as u32));
        data.types.push(VehicleType {
            count,
            start,
            capacity: vec![capacity],
            max_duration: Some(duration),
            ..VehicleType::default()
        });
        data.labels.types.push(TypeLabels { name: data.ids.get(node).to_string(), vehicles: Vec::new() });
    }
}

fn read_header(line: usize, words: &[&str]) -> Result<Header> {
    let kind = number::count(words[0], "the problem's type", line)?;
    let unsupported = match kind {
        0 | 2 | 4 | 6 => None,
        1 | 5 => Some("periodic visits are"),
        3 | 7 => Some("its site-dependent fleets are"),
        _ => Some("that type is"),
    };
    if let Some(what) = unsupported {
        fail!(line, "this is a Cordeau file of type {kind}, and {what} not supported; types 0, 2, 4 and 6 are");
    }
    let vehicles = number::count(words[1], "the number of vehicles", line)?;
    let clients = number::count(words[2], "the number of clients", line)?;
    let depots = number::count(words[3], "the number of depots", line)?;
    if vehicles == 0 || depots == 0 {
        fail!(line, "there are {depots} depots with {vehicles} vehicles each; both must be at least 1");
    }
    let depot_first = kind % 4 == 0;
    if depot_first && depots != 1 {
        fail!(line, "a file of type {kind} has 1 depot, not {depots}");
    }
    Ok(Header {
        vehicles: u32::try_from(vehicles).unwrap_or(UNLIMITED),
        clients: number::at_most(clients, limits::CLIENTS, "clients", line)?,
        depots: number::at_most(depots, limits::DEPOTS, "depots", line)?,
        depot_first,
        windows: kind >= 4,
    })
}
