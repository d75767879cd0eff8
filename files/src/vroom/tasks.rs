//! Jobs and shipments, and the relations among them.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::parts::{Loads, Site, named, require_unique, required};
use super::schema::{self, RELATIONS};
use crate::dataset::Dataset;
use crate::error::{Result, quoted};
use crate::json::fault;
use crate::json::values::Name;
use crate::origin::{Named, TaskKind};
use crate::sort::Sort;
use tourcut::{Array, Order};

/// A job, or one end of a shipment.
pub(super) struct Task {
    pub kind: TaskKind,
    pub named: Named,
    pub place: String,
    pub site: Site,
    /// Its skills are the file's numbers, and `deliver_to` is its shipment's. Its vehicles and cargo are not yet set.
    pub order: Order,
    /// The service and the set-up times that a vehicle's `type` changes.
    pub per_type: [BTreeMap<String, f64>; 2],
    /// What is left of our own fields.
    pub own: Option<Box<schema::OwnTask>>,
}

impl Task {
    /// One of our own fields.
    pub fn own<'a, T>(&'a self, field: impl Fn(&'a schema::OwnTask) -> &'a Option<T>) -> Option<&'a T> {
        field(self.own.as_deref()?).as_ref()
    }

    /// Its kind and its id, which no other task shares.
    pub fn full_id(&self) -> String {
        format!("{}-{}", self.kind.name(), self.named.id)
    }
}

/// The jobs, then each shipment's two ends, unless they state their positions.
pub(super) fn read(jobs: Vec<schema::Task>, shipments: Vec<schema::Shipment>, loads: &mut Loads) -> Result<Vec<Task>> {
    let mut tasks = Vec::new();
    tasks.try_reserve_exact(jobs.len() + 2 * shipments.len())?;
    for (at, job) in jobs.into_iter().enumerate() {
        tasks.push(read_task(job, TaskKind::Job, format!("jobs[{at}]"), loads)?);
    }
    for (at, shipment) in shipments.into_iter().enumerate() {
        let place = format!("shipments[{at}]");
        let amount = loads.take(shipment.amount, &place, "amount")?;
        for (kind, end) in [(TaskKind::Pickup, shipment.pickup), (TaskKind::Delivery, shipment.delivery)] {
            let (mut end, place) = (required(end, &place, kind.name())?, format!("{place}.{}", kind.name()));
            let has_load = end.amount.is_some() || end.delivery.is_some() || end.pickup.is_some();
            if has_load || end.skills.is_some() || end.priority.is_some() {
                return Err(fault(&place, "has a load, skills or a priority; state those for the whole shipment"));
            }
            (end.skills, end.priority) = (shipment.skills.clone(), shipment.priority);
            end.pickup = (kind == TaskKind::Pickup).then(|| amount.clone());
            let mut task = read_task(end, kind, place, loads)?;
            task.order.deliver_to = Some(at as u32);
            tasks.push(task);
        }
    }
    require_unique(tasks.iter().map(|task| (task.kind, task.named.id, task.place.as_str())))?;
    if tasks.iter().any(|task| task.own(|own| &own.position).is_some()) {
        tasks.order_by_key(|task| task.own(|own| &own.position).copied().unwrap_or(u64::MAX));
    }
    Ok(tasks)
}

fn read_task(task: schema::Task, kind: TaskKind, place: String, loads: &mut Loads) -> Result<Task> {
    let (mut kept, mut none) = (task.tourcut, schema::OwnTask::default());
    let own = kept.as_deref_mut().unwrap_or(&mut none);
    let demands = [("delivery", task.delivery), ("amount", task.amount), ("tourcut.delivery", own.delivery.take())];
    let pickups = [("pickup", task.pickup), ("tourcut.pickup", own.pickup.take())];
    if demands[1].1.is_some() && demands[0].1.is_none() && pickups[0].1.is_some() {
        return Err(fault(&format!("{place}.amount"), "is the old name of delivery, and can't stand beside pickup"));
    }
    let mut load = |stated: &mut dyn Iterator<Item = (&str, Option<Vec<f64>>)>| {
        let mut stated = stated.filter(|(_, load)| load.is_some());
        let (key, load) = stated.next().unwrap_or_default();
        match stated.find(|other| other.1 != load) {
            Some((other, _)) => Err(fault(&format!("{place}.{other}"), format_args!("contradicts the task's {key}"))),
            None => loads.take(load, &place, key),
        }
    };
    let mut order = Order::default();
    (order.demand, order.pickup) = (load(&mut demands.into_iter())?, load(&mut pickups.into_iter())?);
    (order.service_time, order.setup_time) = (task.service.unwrap_or(0.0), task.setup.unwrap_or(0.0));
    (order.windows, order.lateness_cost) = (task.time_windows.unwrap_or_default(), own.lateness_cost);
    (order.release_time, order.max_ride_time) = (own.release_time.unwrap_or(0.0), own.max_ride_time);
    (order.prize, order.group, order.priority) = (own.prize, own.group, own.priority.or(task.priority).unwrap_or(0));
    order.skills = own.skills.take().or(task.skills).unwrap_or_default();
    Ok(Task {
        kind,
        named: named(task.id, task.description, &place)?,
        site: Site::new(format!("{place}.location"), task.location, task.location_index, own.point.take())?,
        place,
        order,
        per_type: [task.service_per_type, task.setup_per_type].map(Option::unwrap_or_default),
        own: kept,
    })
}

/// Numbers the kinds of cargo from 0, and returns their names.
pub(super) fn number_cargo(tasks: &mut [Task]) -> Vec<String> {
    let label = |task: &Task| task.own(|own| &own.cargo).map(Name::text);
    let mut names = Vec::from_iter(tasks.iter().filter_map(label).collect::<HashSet<_>>());
    names.order();
    tasks
        .iter_mut()
        .for_each(|task| task.order.cargo = label(task).and_then(|own| Some(names.binary_search(&own).ok()? as u32)));
    names
}

/// Sets the relations. A number is a task's id; a string is its name, or its kind and id, as in "pickup-17".
pub(super) fn set_relations(relations: Vec<schema::Relation>, tasks: &[Task], data: &mut Dataset) -> Result<()> {
    let (mut nodes, first) = (HashMap::new(), data.depots.len());
    for (task, node) in tasks.iter().zip(first..).filter(|_| !relations.is_empty()) {
        nodes.entry(Name::Number(task.named.id)).and_modify(|only| *only = None).or_insert(Some(node));
        nodes.insert(Name::Text(task.full_id()), Some(node));
    }
    for (task, node) in tasks.iter().zip(first..).filter(|_| !relations.is_empty()) {
        let name = task.own(|own| &own.name).map_or_else(|| task.named.id.to_string(), Name::text);
        let by_id = nodes[&Name::Number(task.named.id)];
        nodes.entry(Name::Text(name)).or_insert(task.own(|own| &own.name).map_or(by_id, |_| Some(node)));
    }
    for (at, relation) in relations.into_iter().enumerate() {
        let (place, mut seen) = (format!("tourcut.relations[{at}]"), HashSet::new());
        let is_ordered = required(relation.r#type, &place, "type")? == RELATIONS[1];
        for (rank, name) in required(relation.tasks, &place, "tasks")?.iter().enumerate() {
            let cause = match nodes.get(name) {
                Some(&Some(node)) if seen.insert(node) => {
                    let array = if is_ordered { Array::InOrder } else { Array::SameVehicle };
                    data.extend_array(array, [at as f64, node as f64]);
                    continue;
                }
                Some(Some(_)) => "the relation has already".into(),
                Some(None) => format!("several tasks have as their id; write its kind too, as in \"pickup-{name}\""),
                None => "is no task's id or name".into(),
            };
            let name = if let Name::Text(text) = name { quoted(text) } else { name.text() };
            return Err(fault(&format!("{place}.tasks[{rank}]"), format_args!("is {name}, which {cause}")));
        }
    }
    Ok(())
}
