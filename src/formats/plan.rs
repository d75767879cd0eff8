//! Routes and tours from files, to check or to start from.

use serde_json::Value;

use super::error::{FileError, Result, fail, quoted};
use super::ids::{self, Index};
use super::input::Input;
use super::lines::Lines;
use super::{JSON_VERSION, number, sheet, vrplib};
use crate::{RouteEnds, Routes};

/// A solution as its file states it.
#[derive(Clone, Debug, Default)]
pub struct Plan {
    /// The routes, without the stops that are `unknown`.
    pub routes: Routes<'static>,
    /// A sentence for each client or depot that the problem does not have.
    pub unknown: Vec<String>,
    /// The stated cost, and how far off its digits allow it to be.
    cost: Option<(f64, f64)>,
    lower_bound: Option<f64>,
}

impl Plan {
    /// What the file states that the routes' true `cost` contradicts. Only `feasible` routes can refute a bound.
    pub fn false_claims(&self, cost: f64, feasible: bool) -> Vec<String> {
        let (mut claims, noise) = (Vec::new(), 1e-9 * cost);
        if let Some((stated, _)) = self.cost.filter(|(stated, slack)| (stated - cost).abs() > slack + noise) {
            claims.push(format!("the stated cost is {stated}, but the routes cost {cost}"));
        }
        if let Some(bound) = self.lower_bound.filter(|&bound| feasible && bound > cost + noise) {
            claims.push(format!("the stated lower bound {bound} is above the routes' cost {cost}"));
        }
        claims
    }
}

fn is_json(head: &str) -> bool {
    head.trim_start().starts_with(['{', '['])
}

/// What follows the colon, on a line such as `Route #1: 3 2`.
fn sol_route(line: &str) -> Option<&str> {
    let (label, clients) = line.trim_start().split_once(':')?;
    let number = label.get(5..).filter(|_| label[..5].eq_ignore_ascii_case("route"))?;
    number.chars().all(|c| c.is_ascii_digit() || c.is_whitespace() || c == '#').then_some(clients)
}

fn is_sol(head: &str) -> bool {
    let is_cost =
        |line| matches!(vrplib::keyword(line), (key, value) if key == "COST" && number::parse(value).is_some());
    head.lines().any(|line| sol_route(line).is_some()) || is_cost(head.trim_start().lines().next().unwrap_or_default())
}

pub(super) fn recognises(head: &str) -> bool {
    // A title such as "Route 1: Monday" may stand above a table.
    let are_clients =
        |words: &str| !words.trim().is_empty() && words.split_whitespace().all(|word| word.parse::<u64>().is_ok());
    head.trim_start().starts_with('{')
        || head.lines().filter(|line| line.contains('#')).filter_map(sol_route).any(are_clients)
}

/// Reads JSON, `.sol` or a CSV of stops, and tells which by the content.
pub fn read_plan(mut lines: Lines<'_>, input: &Input) -> Result<Plan> {
    let head = lines.head();
    if is_json(&head) {
        read_json(&parse_json(&mut lines)?, input)
    } else if is_sol(&head) {
        read_sol(&mut lines, input)
    } else {
        sheet::read_stops(lines, input)
    }
}

fn read_sol(lines: &mut Lines<'_>, input: &Input) -> Result<Plan> {
    if input.depots() > 1 {
        fail!(None, "a .sol file names no depots, and the problem has {}; use JSON or CSV", input.depots());
    }
    let mut plan = Plan::default();
    while let Some((line, text)) = lines.next()? {
        let (key, value) = vrplib::keyword(text);
        if let Some(words) = sol_route(text) {
            let mut clients = Vec::new();
            for word in words.split_whitespace() {
                match word.parse::<i128>() {
                    Ok(number) if (1..=input.clients() as i128).contains(&number) => clients.push(number as u32 - 1),
                    Ok(number) => plan.unknown.push(format!(
                        "route {} names the unknown client {number} on line {line}; .sol numbers the clients from 1 to {}",
                        plan.routes.len() + 1,
                        input.clients()
                    )),
                    Err(_) => fail!(line, "{} is not a client's number", quoted(word)),
                }
            }
            plan.routes.push(0, usual_end(input, 0), clients)?;
        } else if key == "COST" {
            plan.cost = Some((number::Range::Amount.read(value, "the cost", line)?, last_digit(value)));
        } else if key == "ROUTE" || key.starts_with(|c: char| c.is_ascii_digit()) {
            fail!(line, "{} is not of the form \"Route #1: 3 2\"", quoted(text));
        }
    }
    Ok(plan)
}

/// Published costs are rounded, and those with decimals are sometimes just cut short.
fn last_digit(cost: &str) -> f64 {
    let (digits, exponent) = cost.split_once(['e', 'E']).unwrap_or((cost, "0"));
    let decimals = digits.split_once('.').map_or(0, |(_, decimals)| decimals.len());
    libm::exp10(exponent.parse().unwrap_or(0.0) - decimals as f64).min(0.5)
}

/// Where a route ends if its file does not say.
pub(super) fn usual_end(input: &Input, start: u32) -> Option<u32> {
    (input.data.rules.route_ends != RouteEnds::Open).then_some(start)
}

/// Turns ids into the library's numbers, and records those that are unknown.
pub(super) struct Resolver<'a> {
    input: &'a Input,
    index: Index<'a>,
    pub plan: Plan,
}

impl<'a> Resolver<'a> {
    pub fn new(input: &'a Input) -> Self {
        Self { input, index: input.data.ids.index(), plan: Plan::default() }
    }

    fn record(&mut self, fault: String) {
        self.plan.unknown.push(format!("route {} {fault}", self.plan.routes.len() + 1));
    }

    pub fn client(&mut self, id: &str) -> Option<u32> {
        match self.index.find(id).map(|node| node.checked_sub(self.input.depots())) {
            Some(Some(client)) => return Some(client as u32),
            Some(None) => self.record(format!("names the depot {} as a client", quoted(id))),
            None => self.record(format!("names the unknown client {}", quoted(id))),
        }
        None
    }

    /// An id from a CSV, without the apostrophe that kept it from being a formula.
    pub fn without_guard<'i>(&self, id: &'i str) -> &'i str {
        id.strip_prefix('\'').filter(|inner| ids::needs_guard(inner) && self.index.find(inner).is_some()).unwrap_or(id)
    }

    pub fn known_depot(&self, id: &str) -> Option<u32> {
        self.index.find(id).filter(|&node| node < self.input.depots()).map(|node| node as u32)
    }

    /// The first depot stands in for an unknown one.
    fn depot(&mut self, id: &str) -> u32 {
        self.known_depot(id).unwrap_or_else(|| {
            self.record(format!("names the unknown depot {}", quoted(id)));
            0
        })
    }

    /// The start of a route that names none.
    pub fn only_depot(&self, line: Option<usize>) -> Result<u32> {
        if self.input.depots() > 1 {
            let (route, depots) = (self.plan.routes.len() + 1, self.input.depots());
            fail!(line, "route {route} does not say which of the {depots} depots it leaves");
        }
        Ok(0)
    }
}

fn parse_json(lines: &mut Lines<'_>) -> Result<Value> {
    let json: Value =
        serde_json::from_str(&lines.rest()?).map_err(|error| FileError::new(None, format!("bad JSON: {error}")))?;
    match json_number(&json, "version")? {
        Some(newer) if newer > f64::from(JSON_VERSION) => {
            fail!(None, "the format's version is {newer}, but this tourcut reads up to {JSON_VERSION}; upgrade it")
        }
        Some(version) if version < 1.0 => fail!(None, "the format's version is {version}; it must be 1 or more"),
        _ => Ok(json),
    }
}

fn json_number(json: &Value, key: &str) -> Result<Option<f64>> {
    let value = &json[key];
    match value.as_f64().or_else(|| number::parse(value.as_str()?)).filter(|number| number.is_finite()) {
        None if !value.is_null() => fail!(None, "\"{key}\" is {}; it must be a number", quoted(&value.to_string())),
        number => Ok(number),
    }
}

fn json_id(value: &Value) -> Result<String> {
    match value {
        Value::String(text) => Ok(text.trim().into()),
        Value::Number(number) if number.is_f64() => Ok(number.as_f64().unwrap_or_default().to_string()),
        Value::Number(number) => Ok(number.to_string()),
        _ => fail!(None, "{} is no id, which must be a number or a string", quoted(&value.to_string())),
    }
}

fn read_json(json: &Value, input: &Input) -> Result<Plan> {
    let Some(routes) = json["routes"].as_array() else { fail!(None, "the JSON has no list \"routes\"") };
    let mut resolver = Resolver::new(input);
    for (index, route) in routes.iter().enumerate() {
        let Some(ids) = route.as_array().or(route["clients"].as_array()) else {
            fail!(None, "route {} has no list \"clients\"", index + 1)
        };
        let start = match &route["start_depot"] {
            Value::Null => resolver.only_depot(None)?,
            id => resolver.depot(&json_id(id)?),
        };
        let end = match route.get("end_depot") {
            None => usual_end(input, start),
            Some(Value::Null) => None,
            Some(id) if *id == route["start_depot"] => Some(start),
            Some(id) => Some(resolver.depot(&json_id(id)?)),
        };
        let mut clients = Vec::new();
        for id in ids {
            clients.extend(resolver.client(&json_id(id)?));
        }
        resolver.plan.routes.push(start, end, clients)?;
    }
    let stated = |key| json_number(json, key);
    Ok(Plan { cost: stated("cost")?.map(|cost| (cost, 1e-6)), lower_bound: stated("lower_bound")?, ..resolver.plan })
}

/// Reads an order of all the clients: the JSON of a tour, a TSPLIB tour, or a list of ids. Depots are skipped.
pub fn read_tour(mut lines: Lines<'_>, input: &Input) -> Result<Vec<u32>> {
    let index = input.data.ids.index();
    let (mut tour, mut seen) = (Vec::new(), vec![false; input.clients()]);
    let mut visit = |id: &str, line: Option<usize>| {
        let Some(node) = index.find(id) else { fail!(line, "the tour names the unknown node {}", quoted(id)) };
        if let Some(client) = node.checked_sub(input.depots()) {
            if std::mem::replace(&mut seen[client], true) {
                fail!(line, "the tour visits client {} twice", input.id(node));
            }
            tour.push(client as u32);
        }
        Ok(())
    };
    let head = lines.head();
    if is_json(&head) {
        let json = parse_json(&mut lines)?;
        let Some(ids) = json.as_array().or(json["order"].as_array()) else {
            fail!(None, "the JSON has no list \"order\"")
        };
        ids.iter().try_for_each(|id| visit(&json_id(id)?, None))?;
    } else {
        let opens = |line: &str| vrplib::keyword(line).0 == "TOUR_SECTION";
        let tsplib = head.lines().any(opens);
        while tsplib && lines.next()?.is_some_and(|(_, text)| !opens(text)) {}
        while let Some((line, text)) = lines.next()? {
            if index.find(text.trim()).is_some() {
                visit(text.trim(), Some(line))?;
            } else {
                let closes = |word: &str| tsplib && (word == "-1" || word == "EOF");
                let mut words = text.split([' ', '\t', ',', ';']).filter(|word| !word.is_empty() && !closes(word));
                words.try_for_each(|word| visit(word, Some(line)))?;
            }
        }
    }
    match seen.iter().position(|&seen| !seen) {
        Some(client) => fail!(None, "the tour leaves out client {}", input.id(input.client_node(client as u32))),
        None => Ok(tour),
    }
}
