//! VROOM's JSON. What VROOM has no field for stands under a key of our own, so the format holds any problem.

mod fleet;
mod parts;
pub(crate) mod schema;
mod settings;
mod tasks;
mod travel;
mod vehicles;

use std::collections::{BTreeMap, HashMap, HashSet};

use parts::{Loads, Site};
use schema::{Document, Matrices};
use tasks::Task;
use vehicles::{End, Vehicle};

use crate::context::CarriedKind;
use crate::dataset::{DEFAULT_PROFILE, Dataset, UNLIMITED};
use crate::error::{Result, fail, quoted};
use crate::ids::Ids;
use crate::json::values::Name;
use crate::json::{self, fault};
use crate::lines::Lines;
use crate::origin::{NodeOrigin, Origin, TaskKind};
use crate::sort::Sort;
use tourcut::{Order, RouteEnds, VehicleType};

/// Any JSON object is taken for a problem, but for a routing engine's table.
pub(super) fn recognises(head: &str) -> bool {
    let is_problem = json::has_key(head, &["jobs", "shipments", "vehicles", "matrices", "matrix", "tourcut"]);
    let is_table = json::has_key(head, &["durations", "distances", "times", "sources", "sources_to_targets"]);
    head.trim_start().starts_with('{') && (is_problem || !is_table)
}

pub(super) fn read(lines: &mut Lines<'_>) -> Result<Dataset> {
    let mut top: Document<'static> = json::read(&mut lines.reader())?;
    refuse_other_requests(&top)?;
    let (mut data, mut origin, mut loads) = (Dataset::default(), Origin::default(), Loads::default());
    let dialect = settings::read(top.tourcut.as_mut(), &mut data)?;
    let own = top.tourcut.unwrap_or_default();
    let mut vehicles = vehicles::read(top.vehicles.unwrap_or_default(), &mut loads, dialect)?;
    let mut tasks = tasks::read(top.jobs.unwrap_or_default(), top.shipments.unwrap_or_default(), &mut loads)?;
    if dialect.is_for_vroom {
        meet_vrooms_demands(&vehicles, &tasks, &loads)?;
    }

    let old_form = top.matrix.map(|matrix| Matrices { durations: Some(matrix), ..Matrices::default() });
    let matrices = top.matrices.into_iter().flat_map(|entries| entries.0);
    let matrices = matrices.chain(old_form.map(|matrices| (DEFAULT_PROFILE.into(), matrices))).collect();
    let size = travel::set_matrices(matrices, own.periods.unwrap_or_default(), &vehicles, &mut data)?;
    if size.is_some() {
        travel::use_matrices(&mut vehicles, dialect, &mut data)?;
    } else {
        data.profiles.clear();
        vehicles.iter_mut().for_each(|vehicle| vehicle.kind.profile = data.profile_named(&vehicle.profile));
        if !dialect.has_metric {
            travel::use_globe(&mut vehicles, &mut data);
            origin.slowness = Some(Vec::new());
        }
    }
    for Vehicle { kind, own_costs, slowness, rounding, .. } in &mut vehicles {
        kind.distance_cost = own_costs[0].unwrap_or(kind.distance_cost);
        kind.travel_time_cost = own_costs[1].unwrap_or(kind.travel_time_cost);
        origin.cost_slack = origin.cost_slack.max(*rounding);
        if *slowness != 1.0 && origin.slowness.is_none() {
            kind.speed = Some(kind.speed.unwrap_or(data.rules.speed) / *slowness);
        }
    }

    if dialect.ends_anywhere && vehicles.iter().any(|vehicle| matches!(vehicle.ends[1], End::Any)) {
        data.rules.route_ends = RouteEnds::Any;
    }

    let listed = own.depots.unwrap_or_default();
    let site = |(at, depot): (usize, &schema::Depot)| {
        Site::new(format!("tourcut.depots[{at}].location"), depot.location, depot.location_index, depot.point.clone())
    };
    let mut depots = listed.iter().enumerate().map(site).collect::<Result<Vec<_>>>()?;
    fleet::place_ends(&mut vehicles, &mut depots, size.is_some())?;
    data.depots = (0..depots.len()).collect();
    data.ids = node_names(&listed, depots.len(), &tasks)?;
    data.labels.skills = number_skills(&mut vehicles, &mut tasks, own.skills.unwrap_or_default())?;
    (data.labels.cargo, data.labels.loads) = (tasks::number_cargo(&mut tasks), own.loads.unwrap_or_default());
    let numbers = fleet::merge(&vehicles, &mut tasks, &mut data, &mut origin)?;
    origin.steps = first_routes(&vehicles, &numbers, &tasks)?;
    tasks::set_relations(own.relations.unwrap_or_default(), &tasks, &mut data)?;
    set_orders(&listed, &mut tasks, if own.unit_demands == Some(true) { 0 } else { loads.dimensions() }, &mut data)?;

    let sites: Vec<_> = depots.iter().chain(tasks.iter().map(|task| &task.site)).collect();
    travel::set_points(&sites, size.is_none() || dialect.has_metric, &mut data)?;
    fleet::set_states(own.states.unwrap_or_default(), &numbers, size, &mut data)?;
    size.map_or(Ok(()), |size| travel::set_rows(&sites, size, &mut data))?;
    if data.types == [VehicleType::default()] && data.labels.types[0].name.is_empty() && !data.has_type_times() {
        // The rules alone describe this fleet.
        (data.types, data.labels.types) = Default::default();
    }
    settings::set_clock(own.clock.as_ref(), &mut data);
    keep_for_answer(depots, tasks, &mut data, &mut origin)?;
    data.vroom = Some(Box::new(origin));
    Ok(data)
}

fn refuse_other_requests(top: &Document<'_>) -> Result<()> {
    if top.routes == Some(true) && top.vehicles.is_none() {
        fail!(None, "this is a solution, not a problem");
    } else if top.vehicles.as_ref().is_none_or(Vec::is_empty) {
        fail!(None, "a problem in JSON must have VROOM's \"vehicles\" and \"jobs\", and this has no vehicles");
    } else if top.options.as_ref().is_some_and(|options| options.c == Some(true)) {
        return Err(fault("options.c", "asks for VROOM's plan mode; use `tourcut check` to time given routes"));
    } else if top.matrix.is_some() && top.matrices.is_some() {
        return Err(fault("matrix", "is the old form of matrices.car.durations, and can't stand beside matrices"));
    }
    Ok(())
}

/// Where VROOM refuses a file, the cause is more likely a slip than a wish.
fn meet_vrooms_demands(vehicles: &[Vehicle], tasks: &[Task], loads: &Loads) -> Result<()> {
    if tasks.is_empty() {
        fail!(None, "the file has no jobs and no shipments");
    }
    for Vehicle { ends, kind, place, .. } in vehicles {
        if matches!(ends, [End::None, End::None]) {
            return Err(fault(place, "has neither a start nor an end"));
        } else if let Some((_, first)) = loads.first.as_ref().filter(|_| kind.capacity.is_empty()) {
            return Err(fault(place, format_args!(".capacity is missing, though {first} is given")));
        }
    }
    Ok(())
}

/// Numbers the skills from 0, and returns their names.
fn number_skills(
    vehicles: &mut [Vehicle],
    tasks: &mut [Task],
    mut names: BTreeMap<String, String>,
) -> Result<Vec<String>> {
    if let Some(key) = names.keys().find(|key| key.parse::<u32>().is_err()) {
        return Err(fault("tourcut.skills", format_args!("has the key {}, which is no skill's number", quoted(key))));
    }
    let of_tasks = tasks.iter_mut().flat_map(|task| &mut task.order.skills);
    let skills: Vec<&mut u32> =
        vehicles.iter_mut().flat_map(|vehicle| &mut vehicle.kind.skills).chain(of_tasks).collect();
    let numbers = crate::sort::distinct(skills.iter().map(|skill| **skill));
    skills.into_iter().for_each(|skill| *skill = numbers.partition_point(|number| number < skill) as u32);
    vehicles.iter_mut().for_each(|vehicle| vehicle.kind.skills.order());
    Ok(numbers.iter().map(u32::to_string).map(|number| names.remove(&number).unwrap_or(number)).collect())
}

fn first_routes(vehicles: &[Vehicle], numbers: &fleet::Numbers, tasks: &[Task]) -> Result<Vec<(u32, u32, Vec<u32>)>> {
    let mut clients: HashMap<_, u32> = tasks.iter().map(|task| (task.kind, task.named.id)).zip(0..).collect();
    let route = |vehicle: &Vehicle| {
        let client = |&(kind, id, rank): &(TaskKind, u64, usize)| {
            let text = || {
                format!(".steps[{rank}] names the {} {id}, which the file lacks or an earlier step has", kind.name())
            };
            clients.remove(&(kind, id)).ok_or_else(|| fault(&vehicle.place, text()))
        };
        let (kind, number) = numbers[&vehicle.origin.own.id];
        Ok((kind, number, vehicle.steps.iter().map(client).collect::<Result<_>>()?))
    };
    vehicles.iter().filter(|vehicle| !vehicle.steps.is_empty()).map(route).collect()
}

/// A task is called by its id. Where kinds share an id, a shipment's end has its kind before that.
fn node_names(listed: &[schema::Depot], depots: usize, tasks: &[Task]) -> Result<Ids> {
    let (mut uses, name) = (HashMap::new(), |task: &Task| task.own(|own| &own.name).map(Name::text));
    tasks.iter().filter(|task| name(task).is_none()).for_each(|task| *uses.entry(task.named.id).or_insert(0) += 1);
    let of_depot = |at: usize| match listed.get(at).and_then(|depot| depot.name.as_ref()) {
        Some(name) => name.text(),
        None => format!("depot-{}", at + 1),
    };
    let of_task = |task: &Task| match name(task) {
        Some(name) => name,
        None if task.kind != TaskKind::Job && uses[&task.named.id] > 1 => task.full_id(),
        None => task.named.id.to_string(),
    };
    let names: Ids = (0..depots).map(of_depot).chain(tasks.iter().map(of_task)).collect();
    let mut seen = HashSet::new();
    if let Some(name) = (0..names.len()).map(|node| names.text(node)).find(|name| !seen.insert(*name)) {
        fail!(None, "two tasks or depots have the name {}", quoted(name));
    }
    Ok(names)
}

/// Moves the tasks' orders into the dataset, after those of the depots.
fn set_orders(listed: &[schema::Depot], tasks: &mut [Task], dimensions: usize, data: &mut Dataset) -> Result<()> {
    let mut orders = vec![Order::default(); data.depots.len()];
    orders.iter_mut().zip(listed).for_each(|(order, depot)| order.windows.extend(depot.time_window));
    if listed.iter().any(|depot| depot.vehicles.is_some()) {
        data.vehicles = listed.iter().map(|depot| depot.vehicles.unwrap_or(UNLIMITED)).collect();
        data.vehicles.resize(data.ids.len(), UNLIMITED);
    }
    let deliveries = tasks.iter().zip(orders.len() as u32..).filter(|(task, _)| task.kind == TaskKind::Delivery);
    let deliveries: HashMap<_, _> = deliveries.map(|(task, node)| (task.order.deliver_to, node)).collect();
    orders.try_reserve_exact(tasks.len())?;
    for task in tasks {
        let mut order = std::mem::take(&mut task.order);
        order.deliver_to = (task.kind == TaskKind::Pickup).then(|| deliveries[&order.deliver_to]);
        // With no loads at all, each would count 1.
        order.demand.resize(dimensions.max(order.demand.len()), 0.0);
        orders.push(order);
    }
    data.set_orders(&orders)
}

/// Keeps what an answer repeats of each node. The descriptions go into the other formats too, as names.
fn keep_for_answer(depots: Vec<Site>, tasks: Vec<Task>, data: &mut Dataset, origin: &mut Origin) -> Result<()> {
    let nodes = depots.into_iter().map(|site| (None, site));
    let nodes = nodes.chain(tasks.into_iter().map(|task| (Some((task.kind, task.named)), task.site)));
    origin.nodes = nodes.map(|(task, site)| NodeOrigin { task, index: site.index, location: site.location }).collect();
    let mut descriptions = origin.nodes.iter().map(|node| node.task.as_ref()?.1.description.as_deref());
    if descriptions.clone().any(|description| description.is_some()) {
        data.sheet.carried.columns.push(("description".into(), CarriedKind::Name));
        descriptions.try_for_each(|description| data.sheet.carried.push(description.unwrap_or_default()))?;
    }
    Ok(())
}
