//! Routes in tourcut's JSON.

use super::resolver::{Draft, Plan, PlanStop, Resolver, start_of};
use super::schema::{Document, Listed, Route, Stop};
use crate::error::Result;
use crate::json::fault;
use crate::json::values::Name;
use tourcut::HaltKind;

pub(super) fn read(document: &Document, mut resolver: Resolver<'_>) -> Result<Plan> {
    let routes = document.routes.as_ref().ok_or_else(|| fault("", "has no list \"routes\""))?;
    for (index, Listed(route)) in routes.iter().enumerate() {
        let draft = read_route(route, &format!("routes[{index}]"), &mut resolver)?;
        resolver.push(draft)?;
    }
    resolver.plan.claims.cost = document.cost.map(|cost| (cost, 1e-6));
    resolver.plan.claims.lower_bound = document.lower_bound;
    Ok(resolver.plan)
}

fn read_route(route: &Route, place: &str, resolver: &mut Resolver<'_>) -> Result<Draft> {
    let mut draft = Draft { locked: route.locked.unwrap_or(0), ..Draft::default() };
    draft.vehicle = route.vehicle.as_ref().map(Name::text);
    let start = route.start_depot.as_ref().and_then(Option::as_ref);
    draft.start = start.map(|depot| Some(resolver.depot(&depot.text())));
    draft.end = match route.end_depot.as_ref().map(Option::as_ref) {
        Some(end) if end.is_some() && end == start => draft.start,
        end => end.map(|end| end.map(|depot| resolver.depot(&depot.text()))),
    };
    let clients = route.clients.as_ref().map(|ids| ids.iter().map(Name::text).collect::<Vec<_>>());
    let Some(stops) = &route.stops else {
        let clients = clients.ok_or_else(|| fault(place, "has no list \"clients\""))?;
        clients.iter().for_each(|id| draft.add(resolver.client(id).map(PlanStop::Client), None));
        return Ok(draft);
    };
    let mut served = Vec::new();
    for (rank, &Stop { ref id, r#type, arrival, start, departure, .. }) in stops.iter().enumerate() {
        let (kind, name) = (r#type.unwrap_or("client"), id.as_ref().map(Name::text));
        let id = || name.as_deref().ok_or_else(|| fault(place, format_args!(".stops[{rank}].id is missing")));
        let start = start_of([arrival, start]).filter(|_| start.is_some());
        if rank == 0 {
            draft.departure = if kind == "start" { departure } else { arrival };
        }
        let stop = match kind {
            "start" | "end" => {
                draft.arrival = start.filter(|_| kind == "end");
                let end = if kind == "start" { &mut draft.start } else { &mut draft.end };
                *end = end.or_else(|| Some(Some(resolver.depot(name.as_deref()?))));
                continue;
            }
            "rest" => continue,
            "break" => Some(PlanStop::Halt(HaltKind::Break)),
            "position" => Some(PlanStop::Halt(HaltKind::Position)),
            "delay" => Some(PlanStop::Halt(HaltKind::Delay)),
            "reload" => Some(PlanStop::Halt(HaltKind::Reload(resolver.depot(id()?)))),
            "transfer" => resolver.transfer(id()?),
            _ => {
                served.push(id()?.to_owned());
                resolver.client(id()?).map(PlanStop::Client)
            }
        };
        draft.add(stop, start);
    }
    if clients.is_some_and(|clients| clients != served) {
        return Err(fault(place, "has other \"clients\" than its \"stops\"; remove the list that is out of date"));
    }
    Ok(draft)
}
