//! The solution files of the benchmark libraries: `.sol`, and a TSPLIB tour as one route.

use super::resolver::{Draft, Plan, PlanStop, Resolver};
use crate::error::{Result, fail, quoted};
use crate::input::Input;
use crate::lines::Lines;
use crate::{VehicleId, number, vrplib};
use tourcut::HaltKind;

/// Published costs were often summed in single precision, and then printed with more digits than that holds.
const SUMMING_NOISE: f64 = 1e-6;

/// The number, if there is one, and what follows the colon, on a line such as `Route #1: 3 2`.
pub(super) fn route(line: &str) -> Option<(Option<usize>, &str)> {
    let (label, clients) = line.trim_start().split_once(':')?;
    let number = label.get(5..).filter(|_| label[..5].eq_ignore_ascii_case("route"))?;
    let is_label = number.chars().all(|c| c.is_ascii_digit() || c.is_whitespace() || c == '#');
    is_label.then(|| (number.replace('#', "").trim().parse().ok(), clients))
}

pub(super) fn recognises(head: &str) -> bool {
    let is_cost =
        |line| matches!(vrplib::keyword(line), (key, value) if key == "COST" && number::parse(value).is_some());
    head.lines().any(|line| route(line).is_some()) || is_cost(head.trim_start().lines().next().unwrap_or_default())
}

struct Row {
    line: usize,
    number: usize,
    nodes: Vec<i128>,
}

pub(super) fn read(lines: &mut Lines<'_>, input: &Input) -> Result<Plan> {
    let mut fleet = input.numbered_vehicles();
    if input.depots() > 1 && fleet.is_empty() {
        fail!(None, "a .sol file names no depots, and the problem has {}; use JSON or CSV", input.depots());
    }
    let (mut resolver, mut rows) = (Resolver::new(input, &input.data.ids), Vec::new());
    while let Some((line, text)) = lines.next()? {
        let (key, value) = vrplib::keyword(text);
        if let Some((number, words)) = route(text) {
            let node = |word: &str| word.parse().or_else(|_| fail!(line, "{} is not a client's number", quoted(word)));
            let nodes = words.split_whitespace().map(node).collect::<Result<_>>()?;
            rows.push(Row { line, number: number.unwrap_or(rows.len() + 1), nodes });
        } else if key == "COST" {
            let cost = number::Range::Amount.read(value, "the cost", line)?;
            let noise = if cost.fract() == 0.0 { 0.0 } else { SUMMING_NOISE * cost };
            resolver.plan.claims.cost = Some((cost, last_digit(value).max(noise)));
        } else if key == "ROUTE" || key.starts_with(|c: char| c.is_ascii_digit()) {
            fail!(line, "{} is not of the form \"Route #1: 3 2\"", quoted(text));
        }
    }
    let (is_rich, reloads) = (input.data.is_rich(), input.data.types.iter().any(|kind| !kind.reload_depots.is_empty()));
    resolver.plan.claims.may_be_scaled = is_rich || !fleet.is_empty();
    if !reloads && from_lkh(&mut rows, input) {
        resolver.plan.notes.push("the routes number a node as its id less 1, as LKH does, and are read so".into());
    }
    // Earlier releases had one line for a vehicle, not one for each of its dates.
    if let Some((_, date)) = input.sheet().days.first().filter(|_| rows.len() * input.sheet().days.len() == fleet.len())
    {
        let undated = |name: &VehicleId| Some(VehicleId::Text(name.text().strip_prefix(date)?.trim_start().into()));
        fleet = fleet.iter().filter_map(undated).collect();
    }
    let (depots, nodes) = (input.depots() as i128, (input.depots() + input.clients()) as i128);
    // PyVRP writes a line for each idle vehicle too.
    for row in rows.into_iter().filter(|row| !row.nodes.is_empty() || !is_rich && fleet.is_empty()) {
        let name = || {
            row.number
                .checked_sub(1)
                .and_then(|at| fleet.get(at))
                .map_or_else(|| format!("#{}", row.number), VehicleId::text)
        };
        let mut draft = Draft { line: Some(row.line), vehicle: (!fleet.is_empty()).then(name), ..Draft::default() };
        for &node in &row.nodes {
            if (depots..nodes).contains(&node) {
                draft.stops.push((PlanStop::Client((node - depots) as u32), None));
            } else if (0..depots).contains(&node) && reloads {
                draft.stops.push((PlanStop::Halt(HaltKind::Reload(node as u32)), None));
            } else {
                let (line, last) = (row.line, nodes - 1);
                resolver.record(format!(
                    "names the unknown client {node} on line {line}; .sol numbers the clients from {depots} to {last}"
                ));
            }
        }
        resolver.push(draft)?;
    }
    Ok(resolver.plan)
}

/// LKH counts the nodes from 0 in the file's order. That differs from CVRPLIB only where the depot is not first, and
/// then the routes have a 0 and lack the depot's number. Such routes are renumbered.
fn from_lkh(rows: &mut [Row], input: &Input) -> bool {
    let depot = input.data.first_depot_row as i128;
    let has = |number| rows.iter().any(|row| row.nodes.contains(&number));
    let is_lkh = input.depots() == 1 && depot > 0 && has(0) && !has(depot);
    let earlier = rows.iter_mut().flat_map(|row| &mut row.nodes).filter(|node| is_lkh && (0..depot).contains(node));
    earlier.for_each(|node| *node += 1);
    is_lkh
}

/// Published costs are rounded, and those with decimals are sometimes just cut short.
fn last_digit(cost: &str) -> f64 {
    let (digits, exponent) = cost.split_once(['e', 'E']).unwrap_or((cost, "0"));
    let decimals = digits.split_once('.').map_or(0, |(_, decimals)| decimals.len());
    libm::exp10(exponent.parse().unwrap_or(0.0) - decimals as f64).min(0.5)
}

fn opens_tour(line: &str) -> bool {
    vrplib::keyword(line).0 == "TOUR_SECTION"
}

pub(super) fn is_tour(head: &str) -> bool {
    head.lines().any(opens_tour)
}

/// Passes over a TSPLIB tour's header.
pub(super) fn skip_to_tour(lines: &mut Lines<'_>) -> Result<()> {
    while lines.next()?.is_some_and(|(_, text)| !opens_tour(text)) {}
    Ok(())
}

/// A closed tour is a route from each depot on it to the next.
pub(super) fn read_tour(ids: &[String], mut resolver: Resolver<'_>) -> Result<Plan> {
    let Some(first) = ids.iter().position(|id| resolver.known_depot(id).is_some()) else {
        fail!(None, "the tour passes no depot")
    };
    let mut draft = Draft { start: Some(resolver.known_depot(&ids[first])), ..Draft::default() };
    for id in ids[first + 1..].iter().chain(&ids[..=first]) {
        match resolver.known_depot(id) {
            None => draft.stops.extend(resolver.client(id).map(|client| (PlanStop::Client(client), None))),
            depot => {
                let done = std::mem::replace(&mut draft, Draft { start: Some(depot), ..Draft::default() });
                if !done.stops.is_empty() {
                    resolver.push(Draft { end: (resolver.input.depots() > 1).then_some(depot), ..done })?;
                }
            }
        }
    }
    Ok(resolver.plan)
}
