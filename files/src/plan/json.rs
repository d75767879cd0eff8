//! Routes in tourcut's JSON.

use serde_json::Value;

use super::resolver::{Draft, Plan, PlanStop, Resolver};
use crate::error::{FileError, Result, fail, quoted};
use crate::input::Input;
use crate::lines::Lines;
use crate::{JSON_VERSION, number};
use tourcut::HaltKind;

pub(super) fn parse(lines: &mut Lines<'_>) -> Result<Value> {
    let json: Value =
        serde_json::from_str(&lines.rest()?).map_err(|error| FileError::new(None, format!("bad JSON: {error}")))?;
    match number(&json, "version")? {
        Some(newer) if newer > f64::from(JSON_VERSION) => {
            fail!(None, "the format's version is {newer}, but this tourcut reads up to {JSON_VERSION}; upgrade it")
        }
        Some(version) if version < 1.0 => fail!(None, "the format's version is {version}; it must be 1 or more"),
        _ => Ok(json),
    }
}

pub(super) fn number(json: &Value, key: &str) -> Result<Option<f64>> {
    let value = &json[key];
    match value.as_f64().or_else(|| number::parse(value.as_str()?)).filter(|number| number.is_finite()) {
        None if !value.is_null() => fail!(None, "\"{key}\" is {}; it must be a number", quoted(&value.to_string())),
        number => Ok(number),
    }
}

/// A moment or a length of time.
pub(super) fn time(json: &Value, key: &str) -> Result<Option<f64>> {
    match number(json, key)? {
        Some(time) if !(0.0..=tourcut::limits::MAGNITUDE).contains(&time) => {
            fail!(None, "\"{key}\" is {time:?}; it must be from 0 to 1e100")
        }
        time => Ok(time),
    }
}

/// How many of a route's first clients must stay.
pub(super) fn locked(route: &Value) -> Result<u32> {
    match number(route, "locked")?.unwrap_or(0.0) {
        count if count >= 0.0 && count.fract() == 0.0 => Ok(count as u32),
        count => fail!(None, "\"locked\" is {count:?}; it must be a whole number, 0 or more"),
    }
}

pub(super) fn id(value: &Value) -> Result<String> {
    match value {
        Value::String(text) => Ok(text.trim().into()),
        Value::Number(number) if number.is_f64() => Ok(number.as_f64().unwrap_or_default().to_string()),
        Value::Number(number) => Ok(number.to_string()),
        _ => fail!(None, "{} is no id, which must be a number or a string", quoted(&value.to_string())),
    }
}

/// Puts a place before a fault's text.
pub(super) fn at(place: impl std::fmt::Display) -> impl FnOnce(FileError) -> FileError {
    move |error| FileError::new(error.line, format!("{place}: {}", error.text))
}

pub(super) fn read(json: &Value, input: &Input) -> Result<Plan> {
    let Some(routes) = json["routes"].as_array() else { fail!(None, "the JSON has no list \"routes\"") };
    let mut resolver = Resolver::new(input);
    for (index, route) in routes.iter().enumerate() {
        let mut draft = Draft { locked: locked(route)?, ..Draft::default() };
        draft.vehicle = route.get("vehicle").filter(|name| !name.is_null()).map(id).transpose()?;
        draft.start = match &route["start_depot"] {
            Value::Null => None,
            start => Some(Some(resolver.depot(&id(start)?))),
        };
        draft.end = match route.get("end_depot") {
            None => None,
            Some(Value::Null) => Some(None),
            Some(end) if *end == route["start_depot"] => draft.start,
            Some(end) => Some(Some(resolver.depot(&id(end)?))),
        };
        let clients = route.as_array().or(route["clients"].as_array());
        let clients = clients.map(|ids| ids.iter().map(id).collect::<Result<Vec<_>>>()).transpose()?;
        match (route["stops"].as_array(), clients) {
            (Some(stops), clients) => {
                let served = read_stops(stops, index, &mut resolver, &mut draft)?;
                if clients.is_some_and(|clients| clients != served) {
                    fail!(
                        None,
                        "route {} has other \"clients\" than its \"stops\"; remove the list that is out of date",
                        index + 1
                    );
                }
            }
            (None, Some(clients)) => {
                draft
                    .stops
                    .extend(clients.iter().filter_map(|id| Some((PlanStop::Client(resolver.client(id)?), None))));
            }
            (None, None) => fail!(None, "route {} has no list \"clients\"", index + 1),
        }
        resolver.push(draft)?;
    }
    resolver.plan.claims.cost = number(json, "cost")?.map(|cost| (cost, 1e-6));
    resolver.plan.claims.lower_bound = number(json, "lower_bound")?;
    Ok(resolver.plan)
}

/// Returns the ids of the clients among them.
fn read_stops(stops: &[Value], route: usize, resolver: &mut Resolver<'_>, draft: &mut Draft) -> Result<Vec<String>> {
    let mut served = Vec::new();
    let mut read = |rank: usize, stop: &Value| {
        let (kind, start) = (stop["type"].as_str().unwrap_or("client"), time(stop, "start")?);
        if rank == 0 {
            draft.departure = time(stop, if kind == "start" { "departure" } else { "arrival" })?;
        }
        let found = match kind {
            "start" | "end" => {
                draft.arrival = start.filter(|_| kind == "end");
                let end = if kind == "start" { &mut draft.start } else { &mut draft.end };
                if end.is_none() && !stop["id"].is_null() {
                    *end = Some(Some(resolver.depot(&id(&stop["id"])?)));
                }
                None
            }
            "client" | "pickup" | "delivery" => {
                served.push(id(&stop["id"])?);
                served.last().and_then(|id| resolver.client(id)).map(PlanStop::Client)
            }
            "reload" => Some(PlanStop::Halt(HaltKind::Reload(resolver.depot(&id(&stop["id"])?)))),
            "break" => Some(PlanStop::Halt(HaltKind::Break)),
            _ => fail!(None, "{} is no type of stop", quoted(kind)),
        };
        draft.stops.extend(found.map(|stop| (stop, start)));
        Ok(())
    };
    for (rank, stop) in stops.iter().enumerate() {
        read(rank, stop).map_err(at(format_args!("routes[{route}].stops[{rank}]")))?;
    }
    Ok(served)
}
