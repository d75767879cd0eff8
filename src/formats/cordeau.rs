//! Cordeau's files for several depots.

use std::collections::HashMap;

use super::dataset::{Dataset, UNLIMITED};
use super::error::{Result, fail};
use super::ids::Ids;
use super::lines::Lines;
use super::number::{self, Range};
use crate::limits;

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
            let mut words = text.split_whitespace();
            return read(line, &std::array::from_fn::<_, 5, _>(|_| words.next().unwrap_or_default()));
        }
    }
    fail!(lines.number(), "the file ends before {}; it may be cut off", expected());
}

pub(super) fn read(lines: &mut Lines<'_>) -> Result<Dataset> {
    let (vehicles, clients, depots) = with_row(lines, &|| "its first line".into(), read_header)?;
    let mut data = Dataset { dim: 2, ..Dataset::default() };
    let mut shared = None;
    for depot in 1..=depots {
        with_row(lines, &|| format!("the limits of depot {depot} of {depots}"), |line, words| {
            if !words[2].is_empty() {
                fail!(line, "expected the duration limit and capacity of depot {depot} of {depots}, and nothing more");
            }
            let duration = Range::Amount.read(words[0], "the duration limit", line)?;
            let capacity = Range::Limit.read(words[1], "the capacity", line)?;
            if *shared.get_or_insert((duration, capacity)) != (duration, capacity) {
                fail!(line, "the depots differ in capacity or duration limit, and mixed fleets are not supported");
            }
            data.rules.capacity = capacity;
            data.rules.max_duration = if duration == 0.0 { f64::INFINITY } else { duration };
            Ok(())
        })?;
    }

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
                "" if node >= clients => Ok(0.0),
                _ => Range::Amount.read(word, what, line),
            };
            data.service_times.push(amount(words[3], "the service time")?);
            data.demands.push(amount(words[4], "the demand")?);
            if node >= clients && data.demands[node] > 0.0 {
                fail!(line, "node {id} has a demand, but is a depot among {counts}");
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
    data.depots = (clients..clients + depots).collect();
    data.vehicles = vec![vehicles; clients + depots];
    Ok(data)
}

/// The vehicles at each depot, the clients and the depots.
fn read_header(line: usize, words: &[&str]) -> Result<(u32, usize, usize)> {
    let unsupported = match number::count(words[0], "the problem's type", line)? {
        2 => None,
        1 => Some("periodic visits are"),
        3 => Some("site-dependent mixed fleets are"),
        4..=7 => Some("time windows are"),
        _ => Some("that type is"),
    };
    if let Some(what) = unsupported {
        fail!(line, "this is a Cordeau file of type {}, and {what} not supported; type 2 is", words[0]);
    }
    let vehicles = number::count(words[1], "the number of vehicles", line)?;
    let clients = number::count(words[2], "the number of clients", line)?;
    let depots = number::count(words[3], "the number of depots", line)?;
    if vehicles == 0 || depots == 0 {
        fail!(line, "there are {depots} depots with {vehicles} vehicles each; both must be at least 1");
    }
    Ok((
        u32::try_from(vehicles).unwrap_or(UNLIMITED),
        number::at_most(clients, limits::CLIENTS, "clients", line)?,
        number::at_most(depots, limits::DEPOTS, "depots", line)?,
    ))
}
