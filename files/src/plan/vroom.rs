//! Routes in VROOM's JSON: an answer, or the `steps` of a problem's vehicles.

use std::collections::HashMap;

use serde_json::Value;

use super::json::{at, id, locked, number, time};
use super::resolver::{Draft, Plan, PlanStop, Resolver};
use crate::error::{Result, fail, quoted};
use crate::input::Input;
use crate::origin::{TaskKind, Timeline};
use tourcut::HaltKind;

/// VROOM rounds each time, and each route's costs, to whole numbers.
const TIME_SLACK_SECONDS: f64 = 1.5;
const COST_SLACK_OF_A_ROUTE: f64 = 2.0;
const COST_SLACK_SHARE: f64 = 1e-4;

pub(super) fn recognises(json: &Value) -> bool {
    json["code"].is_number() || json["routes"][0]["steps"].is_array()
}

pub(super) fn read(json: &Value, input: &Input) -> Result<Plan> {
    if let Some(error) = json["error"].as_str() {
        fail!(None, "this answer has no routes, but the error {}", quoted(error));
    }
    let Some(routes) = json["routes"].as_array() else { fail!(None, "the JSON has no list \"routes\"") };
    let nodes = input.data.vroom.iter().flat_map(|origin| &origin.nodes).skip(input.depots());
    let tasks =
        nodes.zip(0..).filter_map(|(node, client)| node.task.as_ref().map(|(kind, task)| ((*kind, task.id), client)));
    let mut reader =
        Reader { resolver: Resolver::new(input), tasks: tasks.collect(), timeline: Timeline::of(input.sheet()) };
    for (index, route) in routes.iter().enumerate() {
        reader.route(route, index)?;
    }
    let (mut plan, summary) = (reader.resolver.plan, &json["summary"]);
    let slack = |cost: f64| COST_SLACK_OF_A_ROUTE * routes.len() as f64 + COST_SLACK_SHARE * cost;
    plan.claims.cost = number(summary, "cost")?.map(|cost| (cost, slack(cost)));
    plan.claims.lower_bound = number(summary, "lower_bound")?;
    plan.claims.time_slack = reader.timeline.seconds.map_or(0.0, |seconds| TIME_SLACK_SECONDS / seconds);
    Ok(plan)
}

struct Reader<'a> {
    resolver: Resolver<'a>,
    /// Empty unless the problem came from a VROOM file.
    tasks: HashMap<(TaskKind, u64), u32>,
    timeline: Timeline,
}

impl Reader<'_> {
    fn route(&mut self, route: &Value, index: usize) -> Result<()> {
        let Some(steps) = route["steps"].as_array() else { fail!(None, "routes[{index}] has no list \"steps\"") };
        let place = || format!("routes[{index}]");
        let mut draft = Draft { locked: locked(route).map_err(at(place()))?, ..Draft::default() };
        draft.vehicle = Some(self.vehicle(route).map_err(at(place() + ".vehicle"))?);
        for (rank, step) in steps.iter().enumerate() {
            self.step(step, rank, &mut draft).map_err(at(format_args!("routes[{index}].steps[{rank}]")))?;
        }
        let has_break = draft.stops.iter().any(|stop| matches!(stop.0, PlanStop::Halt(HaltKind::Break)));
        self.resolver.push(draft)?;
        let (plan, types) = (&mut self.resolver.plan, &self.resolver.input.data.types);
        // The library would place the breaks itself, but an answer must list them.
        if !has_break
            && types.get(plan.routes.route(index).vehicle_type as usize).is_some_and(|kind| !kind.breaks.is_empty())
        {
            plan.claims.faults.push(format!("route {} takes none of its vehicle's breaks", index + 1));
        }
        Ok(())
    }

    /// The vehicle's name in the input.
    fn vehicle(&self, route: &Value) -> Result<String> {
        let (own, input) = (id(route.get("vehicle_name").unwrap_or(&route["vehicle"]))?, self.resolver.input);
        let types =
            input.data.vroom.iter().filter(|_| route.get("vehicle_name").is_none()).flat_map(|origin| &origin.vehicles);
        let named = types.enumerate().find_map(|(kind, vehicles)| {
            input.labels().vehicle(kind, vehicles.iter().position(|vehicle| Ok(vehicle.own.id) == own.parse())?)
        });
        Ok(named.map_or(own, |name| name.text()))
    }

    fn step(&mut self, step: &Value, rank: usize, draft: &mut Draft) -> Result<()> {
        let (arrival, waiting) = (time(step, "arrival")?, time(step, "waiting_time")?.unwrap_or(0.0));
        let start = arrival.map(|arrival| self.timeline.moment_of(arrival + waiting));
        if rank == 0 {
            draft.departure = arrival.map(|arrival| self.timeline.moment_of(arrival));
        }
        let depot = step.get("depot").map(id).transpose()?.map(|name| self.resolver.depot(&name));
        let name = step["type"].as_str().unwrap_or_default();
        let stop = match (name, depot, TaskKind::named(name)) {
            ("start" | "end", ..) => {
                draft.arrival = start.filter(|_| name == "end");
                *(if name == "start" { &mut draft.start } else { &mut draft.end }) = depot.map(Some);
                None
            }
            ("break", ..) => Some(PlanStop::Halt(HaltKind::Break)),
            ("reload", Some(depot), _) => Some(PlanStop::Halt(HaltKind::Reload(depot))),
            (.., Some(kind)) => self.client(kind, &id(step.get("id").unwrap_or(&step["job"]))?).map(PlanStop::Client),
            _ => fail!(None, "the type is {}; it must be start, job, pickup, delivery, break or end", quoted(name)),
        };
        draft.stops.extend(stop.map(|stop| (stop, start)));
        Ok(())
    }

    fn client(&mut self, kind: TaskKind, id: &str) -> Option<u32> {
        if self.resolver.input.data.vroom.is_none() {
            return self.resolver.client(id);
        }
        let client = id.parse().ok().and_then(|id| self.tasks.get(&(kind, id)).copied());
        if client.is_none() {
            self.resolver.unknown_client(&format!("{} {id}", kind.name()));
        }
        client
    }
}

/// The routes that the vehicles of a VROOM problem start from, if any has `steps`.
pub fn stated_start(input: &Input) -> Result<Option<Plan>> {
    let Some(origin) = input.data.vroom.as_ref().filter(|origin| !origin.steps.is_empty()) else { return Ok(None) };
    let mut resolver = Resolver::new(input);
    for (kind, number, clients) in &origin.steps {
        let vehicle = input.labels().vehicle(*kind as usize, *number as usize).map(|name| name.text());
        let stops = clients.iter().map(|&client| (PlanStop::Client(client), None)).collect();
        resolver.push(Draft { vehicle, stops, ..Draft::default() })?;
    }
    Ok(Some(resolver.plan))
}
