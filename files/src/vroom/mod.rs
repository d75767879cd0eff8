//! VROOM's JSON. What VROOM has no field for stands under a key of our own, so the format holds any problem.

mod fields;
mod fleet;
mod matrices;
mod settings;
mod tasks;
mod travel;
mod vehicles;

use std::collections::{BTreeSet, HashMap, HashSet};

use crate::origin::{Named, NodeOrigin, Origin, TaskKind};
use fields::Loads;
use settings::{Depot, Settings};
use tasks::Task;
use vehicles::{End, Vehicle};

use super::dataset::{Dataset, UNLIMITED};
use super::error::{Result, fail, quoted};
use super::ids::Ids;
use super::lines::Lines;
use super::tree::{self as json, Field, Object, Value, fault};
use crate::{CarriedKind, Clock, DistanceUnit, TimeUnit};
use tourcut::{Order, VehicleType};

/// Seconds from this many up are taken for timestamps.
const EPOCH_FROM: f64 = 1e8;

pub(super) fn recognises(head: &str) -> bool {
    let keys = ["jobs", "shipments", "vehicles", "matrices", "matrix", "tourcut"];
    head.trim_start().starts_with('{') && crate::json::has_key(head, &keys)
}

pub(super) fn read(lines: &mut Lines<'_>) -> Result<Dataset> {
    let mut top = Field { place: String::new(), value: json::parse(lines)? }.object()?;
    if top.has("routes") {
        fail!(None, "this is a solution, not a problem");
    }
    let (mut settings, mut loads) = (settings::read(&mut top)?, Loads::default());
    let mut vehicles = vehicles::read(&mut top, &mut loads, settings.units)?;
    let mut tasks = tasks::read(&mut top, &mut loads)?;
    let mut matrices = matrices::read(&mut top)?;
    refuse_options(&mut top)?;
    top.finish()?;
    if !settings.has_rules {
        meet_vrooms_demands(&vehicles, &tasks, &loads)?;
    }

    let mut data = Dataset { name: settings.name.take(), rules: settings.rules, ..Dataset::default() };
    let mut origin = Origin::default();
    let (mut depots, size) = (std::mem::take(&mut settings.depots), matrices.size.as_ref().map(|size| size.0));
    fleet::place_ends(&mut vehicles, &mut depots, size.is_some())?;
    data.depots = (0..depots.len()).collect();
    if size.is_some() {
        travel::use_matrices(&mut matrices, &mut vehicles, &settings, &mut data)?;
    } else if !settings.has_metric {
        travel::use_straight_lines(&mut vehicles, &mut data, &mut origin);
        settings.units.distance = Some(DistanceUnit::Kilometre);
    }
    for Vehicle { kind, own_costs, slowness, .. } in &mut vehicles {
        kind.distance_cost = own_costs[0].unwrap_or(kind.distance_cost);
        kind.travel_time_cost = own_costs[1].unwrap_or(kind.travel_time_cost);
        if *slowness != 1.0 && origin.slowness.is_none() {
            kind.speed = Some(kind.speed.unwrap_or(data.rules.speed) / *slowness);
        }
    }
    let sites: Vec<_> = depots.iter().map(|depot| &depot.site).chain(tasks.iter().map(|task| &task.site)).collect();
    size.map_or(Ok(()), |size| travel::set_rows(&sites, size, &mut data))?;
    travel::set_points(&sites, size.is_none() || settings.has_metric, &mut data)?;

    data.labels.skills = number_skills(&mut vehicles, &mut tasks, &settings.skills);
    let numbers = fleet::merge(&vehicles, &mut tasks, &mut data, &mut origin)?;
    origin.steps = first_routes(&vehicles, &numbers, &tasks)?;
    if data.types == [VehicleType::default()] && data.labels.types[0].name.is_empty() && !data.has_type_times() {
        // The rules alone describe this fleet.
        (data.types, data.labels.types) = Default::default();
    }
    data.ids = node_names(&depots, &tasks)?;
    set_nodes(depots, tasks, if settings.unit_demands { 0 } else { loads.dimensions() }, &mut data, &mut origin)?;
    set_units(&settings, &mut data);
    data.labels.loads = settings.loads;
    data.vroom = Some(Box::new(origin));
    Ok(data)
}

/// VROOM's web server takes switches here. One that is off asks for nothing.
fn refuse_options(top: &mut Object) -> Result<()> {
    match top.or_default("options", Field::object)?.entries().find(|(_, field)| field.value != Value::Bool(false)) {
        Some((_, field)) => {
            Err(fault(&field.place, "is an option of VROOM's server, which tourcut does not honour; remove it"))
        }
        None => Ok(()),
    }
}

/// Where VROOM refuses a file, the cause is more likely a slip than a wish.
fn meet_vrooms_demands(vehicles: &[Vehicle], tasks: &[Task], loads: &Loads) -> Result<()> {
    if tasks.is_empty() {
        fail!(None, "the file has no jobs and no shipments");
    }
    for vehicle in vehicles {
        if matches!(vehicle.ends, [End::None, End::None]) {
            return Err(fault(&vehicle.place, "has neither a start nor an end"));
        }
        if let Some((_, first)) = loads.first.as_ref().filter(|_| vehicle.kind.capacity.is_empty()) {
            return Err(fault(
                &format!("{}.capacity", vehicle.place),
                format_args!("is missing, though {first} is given"),
            ));
        }
    }
    Ok(())
}

/// Numbers the skills from 0, and returns their names.
fn number_skills(vehicles: &mut [Vehicle], tasks: &mut [Task], names: &[(u32, String)]) -> Vec<String> {
    let of_tasks = tasks.iter_mut().flat_map(|task| &mut task.order.skills);
    let skills: Vec<&mut u32> =
        vehicles.iter_mut().flat_map(|vehicle| &mut vehicle.kind.skills).chain(of_tasks).collect();
    let numbers = Vec::from_iter(skills.iter().map(|skill| **skill).collect::<BTreeSet<_>>());
    skills.into_iter().for_each(|skill| *skill = numbers.partition_point(|number| number < skill) as u32);
    vehicles.iter_mut().for_each(|vehicle| vehicle.kind.skills.sort_unstable());
    let names: HashMap<_, _> = names.iter().cloned().collect();
    numbers.iter().map(|number| names.get(number).cloned().unwrap_or_else(|| number.to_string())).collect()
}

fn first_routes(vehicles: &[Vehicle], numbers: &[(u32, u32)], tasks: &[Task]) -> Result<Vec<(u32, u32, Vec<u32>)>> {
    let mut clients: HashMap<_, u32> = tasks.iter().map(|task| (task.kind, task.id)).zip(0..).collect();
    let mut client = |(kind, id, place): &(TaskKind, u64, String)| {
        let text = || format!("names the {} {id}, which the file lacks or an earlier step has", kind.name());
        clients.remove(&(*kind, *id)).ok_or_else(|| fault(place, text()))
    };
    let with_steps = vehicles.iter().zip(numbers).filter(|(vehicle, _)| !vehicle.steps.is_empty());
    with_steps
        .map(|(vehicle, &(kind, number))| {
            Ok((kind, number, vehicle.steps.iter().map(&mut client).collect::<Result<_>>()?))
        })
        .collect()
}

/// A task is called by its id. Where kinds share an id, a shipment's end has its kind before that.
fn node_names(depots: &[Depot], tasks: &[Task]) -> Result<Ids> {
    let mut uses = HashMap::new();
    tasks.iter().filter(|task| task.name.is_none()).for_each(|task| *uses.entry(task.id).or_insert(0) += 1);
    let of_depots =
        depots.iter().enumerate().map(|(at, depot)| depot.name.clone().unwrap_or_else(|| format!("depot-{}", at + 1)));
    let of_tasks = tasks.iter().map(|task| match &task.name {
        Some(name) => name.clone(),
        None if task.kind != TaskKind::Job && uses[&task.id] > 1 => format!("{}-{}", task.kind.name(), task.id),
        None => task.id.to_string(),
    });
    let names: Vec<Box<str>> = of_depots.chain(of_tasks).map(Into::into).collect();
    let mut seen = HashSet::new();
    if let Some(name) = names.iter().find(|name| !seen.insert(*name)) {
        fail!(None, "two tasks or depots have the name {}", quoted(name));
    }
    Ok(Ids::Text(names))
}

fn set_nodes(
    depots: Vec<Depot>,
    tasks: Vec<Task>,
    dimensions: usize,
    data: &mut Dataset,
    origin: &mut Origin,
) -> Result<()> {
    if depots.iter().any(|depot| depot.vehicles != UNLIMITED) {
        data.vehicles = depots.iter().map(|depot| depot.vehicles).chain(tasks.iter().map(|_| UNLIMITED)).collect();
    }
    let deliveries = tasks.iter().zip(depots.len() as u32..).filter(|(task, _)| task.kind == TaskKind::Delivery);
    let deliveries: HashMap<_, _> = deliveries.map(|(task, node)| (task.shipment, node)).collect();
    let mut orders = Vec::new();
    for Depot { site, window, .. } in depots {
        orders.push(Order { windows: window.into_iter().collect(), ..Order::default() });
        origin.nodes.push(NodeOrigin { task: None, index: site.index, location: site.location });
    }
    for Task { kind, id, description, site, mut order, shipment, .. } in tasks {
        order.deliver_to = deliveries.get(&shipment).copied().filter(|_| kind == TaskKind::Pickup);
        // With no loads at all, each would count 1.
        order.demand.resize(dimensions.max(order.demand.len()), 0.0);
        orders.push(order);
        origin.nodes.push(NodeOrigin {
            task: Some((kind, Named { id, description })),
            index: site.index,
            location: site.location,
        });
    }
    data.set_orders(&orders)?;
    let descriptions =
        origin.nodes.iter().map(|node| node.task.as_ref().and_then(|task| task.1.description.as_deref()));
    if descriptions.clone().any(|description| description.is_some()) {
        data.sheet.carried.columns.push(("description".into(), CarriedKind::Name));
        descriptions
            .into_iter()
            .try_for_each(|description| data.sheet.carried.push(description.unwrap_or_default()))?;
    }
    Ok(())
}

fn set_units(settings: &Settings, data: &mut Dataset) {
    let timed_only = data.has_matrix() && data.durations().is_empty() && !settings.has_rules;
    (data.sheet.time_unit, data.sheet.distance_unit) =
        (settings.units.time, settings.units.distance.filter(|_| !timed_only));
    let latest_start = data.opening_times().reduce(f64::max).filter(|_| settings.units.time == Some(TimeUnit::Second));
    let day = settings.clock.unwrap_or(latest_start.map(|start| (start >= EPOCH_FROM).then_some(0)));
    data.sheet.clock = day.zip(settings.units.time).map(|(day, unit)| Clock { unit, day, utc_offset: None });
}
