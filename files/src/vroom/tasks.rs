//! Jobs and shipments.

use std::collections::HashMap;

use super::fields::{self, Loads, Site, extension};
use crate::error::Result;
use crate::origin::TaskKind;
use crate::tree::{Field, Object, fault};
use tourcut::Order;

const TOP_PRIORITY: u64 = 100;

/// A job, or one end of a shipment.
pub(super) struct Task {
    pub kind: TaskKind,
    pub id: u64,
    pub place: String,
    pub description: Option<String>,
    pub site: Site,
    /// Its skills are the file's numbers. Its links to vehicles and to its partner are not yet set.
    pub order: Order,
    /// The service and the set-up times that a vehicle's `type` changes.
    pub per_type: [Vec<(String, f64)>; 2],
    /// Which shipment it belongs to.
    pub shipment: Option<usize>,
    pub name: Option<String>,
    /// The ids of the vehicles that may serve it, each with its place.
    pub vehicles: Vec<(u64, String)>,
    /// The name of the one vehicle that may, and its place.
    pub pin: Option<(String, String)>,
    position: u64,
}

/// The jobs, then each shipment's two ends, unless they state their positions.
pub(super) fn read(top: &mut Object, loads: &mut Loads) -> Result<Vec<Task>> {
    let mut tasks = top.or_default("jobs", |jobs| jobs.each(|job| read_job(job.object()?, loads)))?;
    for (at, shipment) in top.optional("shipments", Field::items)?.into_iter().flatten().enumerate() {
        tasks.extend(read_shipment(shipment.object()?, loads)?.map(|task| Task { shipment: Some(at), ..task }));
    }
    let mut seen = HashMap::new();
    for task in &tasks {
        if let Some(first) = seen.insert((task.kind, task.id), &task.place) {
            return Err(fault(&task.place, format_args!("has the id {}, as {first} has", task.id)));
        }
    }
    tasks.sort_by_key(|task| task.position);
    Ok(tasks)
}

fn read_job(mut job: Object, loads: &mut Loads) -> Result<Task> {
    if job.has("amount") && (job.has("delivery") || job.has("pickup")) {
        return Err(fault(
            &job.place_of("amount"),
            "is the old name of delivery, and can't stand beside delivery or pickup",
        ));
    }
    let demand = job.or_default(if job.has("amount") { "amount" } else { "delivery" }, |field| loads.amounts(field))?;
    let pickup = job.or_default("pickup", |field| loads.amounts(field))?;
    let order = Order { demand, pickup, ..read_needs(&mut job)? };
    read_task(job, TaskKind::Job, order, loads)
}

fn read_shipment(mut shipment: Object, loads: &mut Loads) -> Result<[Task; 2]> {
    let (needs, amount) = (read_needs(&mut shipment)?, shipment.or_default("amount", |field| loads.amounts(field))?);
    let pickup = shipment.required("pickup", Field::object)?;
    let delivery = shipment.required("delivery", Field::object)?;
    shipment.finish()?;
    Ok([
        read_task(pickup, TaskKind::Pickup, Order { pickup: amount, ..needs.clone() }, loads)?,
        read_task(delivery, TaskKind::Delivery, needs, loads)?,
    ])
}

/// What a shipment states once for both its ends.
fn read_needs(object: &mut Object) -> Result<Order> {
    let skills = object.or_default("skills", |skills| skills.each(Field::count))?;
    let priority = object.or_default("priority", |field| field.whole(TOP_PRIORITY))? as u32;
    Ok(Order { skills, priority, ..Order::default() })
}

fn per_type(field: Field) -> Result<Vec<(String, f64)>> {
    field.object()?.entries().map(|(name, time)| Ok((name, time.amount()?))).collect()
}

fn read_task(mut object: Object, kind: TaskKind, mut order: Order, loads: &mut Loads) -> Result<Task> {
    let mut own = extension(&mut object)?;
    let id = object.required("id", Field::id)?;
    order.service_time = object.or_default("service", Field::amount)?;
    order.setup_time = object.or_default("setup", Field::amount)?;
    order.windows = object.or_default("time_windows", fields::windows)?;
    order.lateness_cost = own.optional("lateness_cost", Field::amount)?;
    order.release_time = own.or_default("release_time", Field::amount)?;
    order.prize = own.optional("prize", Field::amount)?;
    order.group = own.optional("group", Field::count)?;
    order.priority = own.optional("priority", Field::count)?.unwrap_or(order.priority);
    order.skills = own.optional("skills", |skills| skills.each(Field::count))?.unwrap_or(order.skills);
    if kind != TaskKind::Job {
        order.demand = own.or_default("delivery", |field| loads.amounts(field))?;
    }
    if kind == TaskKind::Delivery {
        order.pickup = own.or_default("pickup", |field| loads.amounts(field))?;
    }
    let placed_id = |field: Field| Ok((field.place.clone(), field.id()?)).map(|(place, id)| (id, place));
    let task = Task {
        kind,
        id,
        place: object.place.clone(),
        description: object.optional("description", Field::text)?,
        site: Site::read(&mut object, "location", &mut own)?,
        order,
        per_type: [object.or_default("service_per_type", per_type)?, object.or_default("setup_per_type", per_type)?],
        shipment: None,
        name: own.optional("name", fields::name)?,
        vehicles: own.or_default("vehicles", |ids| fields::some(ids, placed_id))?,
        pin: own.optional("pin", fields::name)?.map(|name| (name, own.place_of("pin"))),
        position: own.optional("position", Field::id)?.unwrap_or(u64::MAX),
    };
    object.finish()?;
    own.finish()?;
    Ok(task)
}
