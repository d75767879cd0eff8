//! Routes in VROOM's JSON: an answer, or the `steps` of a problem's vehicles.

use std::collections::HashMap;

use super::resolver::{Draft, Plan, PlanStop, Resolver};
use super::schema::{Document, Listed, Route, Step};
use crate::error::{Result, fail, quoted};
use crate::input::Input;
use crate::json::fault;
use crate::json::values::Name;
use crate::origin::{TaskKind, Timeline};
use tourcut::HaltKind;

/// VROOM cuts each time, and each route's costs, to whole numbers.
const TIME_SLACK_SECONDS: f64 = 2.0;
const COST_SLACK_OF_A_ROUTE: f64 = 2.0;
const COST_SLACK_SHARE: f64 = 1e-4;

pub(super) fn recognises(document: &Document) -> bool {
    document.code.is_some() || document.routes.iter().flatten().any(|route| route.0.steps.is_some())
}

pub(super) fn read(document: &Document, resolver: Resolver<'_>) -> Result<Plan> {
    let input = resolver.input;
    if let Some(error) = &document.error {
        fail!(None, "this answer has no routes, but the error {}", quoted(error));
    }
    let routes = document.routes.as_ref().ok_or_else(|| fault("", "has no list \"routes\""))?;
    let nodes = input.data.vroom.iter().flat_map(|origin| &origin.nodes).skip(input.depots());
    let tasks =
        nodes.zip(0..).filter_map(|(node, client)| node.task.as_ref().map(|(kind, task)| ((*kind, task.id), client)));
    let mut reader = Reader { resolver, tasks: tasks.collect(), timeline: Timeline::of(input.sheet()) };
    for (index, Listed(route)) in routes.iter().enumerate() {
        reader.route(route, index)?;
    }
    let (mut plan, summary) = (reader.resolver.plan, document.summary.as_ref());
    let share = COST_SLACK_SHARE + input.data.vroom.as_ref().map_or(0.0, |origin| origin.cost_slack);
    let slack = |cost: f64| COST_SLACK_OF_A_ROUTE * plan.routes.len() as f64 + share * cost;
    plan.claims.cost = summary.and_then(|own| own.cost).map(|cost| (cost, slack(cost)));
    plan.claims.lower_bound = summary.and_then(|own| own.lower_bound);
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
    fn route(&mut self, route: &Route, index: usize) -> Result<()> {
        let missing = |key: &str| fault(&format!("routes[{index}].{key}"), "is missing");
        let vehicle =
            route.vehicle_name.as_ref().map(Name::text).or_else(|| Some(self.vehicle(route.vehicle.clone()?)));
        let vehicle = Some(vehicle.ok_or_else(|| missing("vehicle"))?);
        let mut draft = Draft { vehicle, locked: route.locked.unwrap_or(0), ..Draft::default() };
        for (rank, step) in route.steps.as_ref().ok_or_else(|| missing("steps"))?.iter().enumerate() {
            self.step(step, rank, &mut draft).map_err(|key| missing(&format!("steps[{rank}].{key}")))?;
        }
        let has_break = draft.stops.iter().any(|stop| matches!(stop.0, PlanStop::Halt(HaltKind::Break)));
        self.resolver.push(draft)?;
        let (plan, input) = (&mut self.resolver.plan, self.resolver.input);
        let kind = input.data.types.get(plan.routes.route(index).vehicle_type as usize);
        // The library would place the breaks itself, but an answer must list them.
        let owes_break = input.data.rules.breaks_always_owed && kind.is_some_and(|kind| !kind.breaks.is_empty());
        if owes_break && !has_break && input.data.states.is_empty() {
            plan.claims.faults.push(format!("route {} takes none of its vehicle's breaks", index + 1));
        }
        Ok(())
    }

    /// The name in the input of the vehicle with this id.
    fn vehicle(&self, id: Name) -> String {
        let input = self.resolver.input;
        let named = input.data.vroom.iter().flat_map(|origin| &origin.vehicles).enumerate().find_map(|(kind, all)| {
            input.labels().vehicle(kind, all.iter().position(|vehicle| Name::Number(vehicle.own.id) == id)?)
        });
        named.unwrap_or(id).text()
    }

    /// Fails with the key of a field that is missing.
    fn step(&mut self, step: &Step, rank: usize, draft: &mut Draft) -> std::result::Result<(), &'static str> {
        let start = step.arrival.map(|arrival| self.timeline.moment_of(arrival + step.waiting_time.unwrap_or(0.0)));
        if rank == 0 {
            draft.departure = step.arrival.map(|arrival| self.timeline.moment_of(arrival));
        }
        let depot = step.depot.as_ref().map(|name| self.resolver.depot(&name.text()));
        let stop = match step.r#type.ok_or("type")? {
            kind @ ("start" | "end") => {
                draft.arrival = start.filter(|_| kind == "end");
                *(if kind == "start" { &mut draft.start } else { &mut draft.end }) = depot.map(Some);
                return Ok(());
            }
            "rest" => return Ok(()),
            "break" => Some(PlanStop::Halt(HaltKind::Break)),
            "position" => Some(PlanStop::Halt(HaltKind::Position)),
            "delay" => Some(PlanStop::Halt(HaltKind::Delay)),
            "reload" => Some(PlanStop::Halt(HaltKind::Reload(depot.ok_or("depot")?))),
            "transfer" => self.resolver.transfer(&step.task.as_ref().ok_or("task")?.text()),
            kind => {
                let (kind, id) =
                    (TaskKind::named(kind).ok_or("type")?, step.id.as_ref().or(step.job.as_ref()).ok_or("id")?);
                self.client(kind, &id.text()).map(PlanStop::Client)
            }
        };
        draft.add(stop, start);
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
    let mut resolver = Resolver::new(input, &input.data.ids);
    for (kind, number, clients) in &origin.steps {
        let vehicle = input.labels().vehicle(*kind as usize, *number as usize).map(|name| name.text());
        let stops = clients.iter().map(|&client| (PlanStop::Client(client), None)).collect();
        resolver.push(Draft { vehicle, stops, ..Draft::default() })?;
    }
    Ok(Some(resolver.plan))
}
