//! Vehicles, one by one.

use std::collections::HashMap;

use super::fields::{self, Loads, Site, extension};
use crate::dataset::DEFAULT_PROFILE;
use crate::error::Result;
use crate::origin::{Named, TaskKind, Units, VehicleOrigin, slowness};
use crate::tree::{Field, Object, Value, fault};
use tourcut::{Break, VehicleType};

const DEFAULT_PER_HOUR: f64 = 3600.0;
const TOP_SPEED_FACTOR: f64 = 5.0;

/// Where a vehicle starts or ends.
pub(super) enum End {
    Site(Site),
    /// A position in our own list of depots, and its place.
    Depot(u32, String),
    Any,
    None,
}

pub(super) struct Vehicle {
    pub origin: VehicleOrigin,
    pub place: String,
    /// Its skills are the file's numbers. Its ends, its profile and its speed factor are not yet in it.
    pub kind: VehicleType,
    pub ends: [End; 2],
    pub profile: String,
    pub type_name: String,
    /// What its travel times are multiplied by.
    pub slowness: f64,
    /// Whether the entry stands for `kind.count` vehicles.
    pub is_counted: bool,
    pub name: Option<String>,
    /// The place of a cost that a matrix of costs would contradict.
    pub metered: Option<String>,
    /// Our own costs for distance and travel time, which hold with a matrix of costs too.
    pub own_costs: [Option<f64>; 2],
    /// The tasks of its first route, each with its place.
    pub steps: Vec<(TaskKind, u64, String)>,
}

pub(super) fn read(top: &mut Object, loads: &mut Loads, units: Units) -> Result<Vec<Vehicle>> {
    let vehicles =
        top.required("vehicles", |list| fields::some(list, |item| read_vehicle(item.object()?, loads, units)))?;
    let mut seen = HashMap::new();
    for vehicle in &vehicles {
        let id = vehicle.origin.own.id;
        if let Some(first) = seen.insert(id, &vehicle.place) {
            return Err(fault(&vehicle.place, format_args!("has the id {id}, as {first} has")));
        }
    }
    Ok(vehicles)
}

fn named(object: &mut Object) -> Result<Named> {
    Ok(Named { id: object.required("id", Field::id)?, description: object.optional("description", Field::text)? })
}

fn read_vehicle(mut object: Object, loads: &mut Loads, units: Units) -> Result<Vehicle> {
    let mut own = extension(&mut object)?;
    let mut origin = VehicleOrigin { own: named(&mut object)?, breaks: Vec::new() };
    let mut kind = VehicleType {
        count: Some(1),
        capacity: object.or_default("capacity", |field| loads.limits(field))?,
        shift: object.optional("time_window", fields::window)?,
        max_distance: object.optional("max_distance", Field::amount)?,
        max_travel_time: object.optional("max_travel_time", Field::amount)?,
        max_stops: object
            .optional("max_tasks", Field::id)?
            .and_then(|most| most.try_into().ok())
            .filter(|&most| most < u32::MAX),
        skills: object.or_default("skills", |skills| skills.each(Field::count))?,
        ..read_own(&mut own)?
    };
    for item in object.optional("breaks", Field::items)?.into_iter().flatten() {
        let mut rest = item.object()?;
        let name = named(&mut rest)?;
        if origin.breaks.len() == tourcut::limits::BREAKS {
            return Err(fault(
                &rest.place,
                format_args!("is one break too many; the limit is {}", origin.breaks.len()),
            ));
        } else if origin.breaks.iter().any(|other| other.id == name.id) {
            return Err(fault(&rest.place, format_args!("has the id {}, as an earlier break has", name.id)));
        }
        origin.breaks.push(name);
        kind.breaks.push(Break {
            duration: rest.or_default("service", Field::amount)?,
            windows: rest.or_default("time_windows", fields::windows)?,
            max_load: rest.or_default("max_load", |field| loads.limits(field))?,
        });
        rest.finish()?;
    }
    let metered = read_costs(object.or_default("costs", Field::object)?, units, &mut kind)?;
    kind.service_time_cost = own.optional("service_time_cost", Field::amount)?.unwrap_or(kind.service_time_cost);
    let count = own.optional("count", |field| unless_word(field, "unlimited", Field::count))?;
    kind.count = count.unwrap_or(kind.count);
    let factor = object.optional("speed_factor", |field| field.within(0.001, TOP_SPEED_FACTOR))?.unwrap_or(1.0);
    let vehicle = Vehicle {
        origin,
        place: object.place.clone(),
        kind,
        ends: [read_end(&mut object, &mut own, "start")?, read_end(&mut object, &mut own, "end")?],
        profile: object.optional("profile", Field::text)?.unwrap_or_else(|| DEFAULT_PROFILE.into()),
        type_name: object.or_default("type", Field::text)?,
        slowness: slowness(factor),
        is_counted: count.is_some(),
        name: own.optional("name", fields::name)?,
        metered,
        own_costs: [own.optional("distance_cost", Field::amount)?, own.optional("travel_time_cost", Field::amount)?],
        steps: object.or_default("steps", |steps| steps.each(read_step))?.into_iter().flatten().collect(),
    };
    object.finish()?;
    own.finish()?;
    Ok(vehicle)
}

/// `None` for the `word`, and otherwise what `read` gives.
fn unless_word<T>(field: Field, word: &str, read: impl FnOnce(Field) -> Result<T>) -> Result<Option<T>> {
    match &field.value {
        Value::Text(text) if text == word => Ok(None),
        Value::Text(_) => field.refuse(format_args!("a number, or \"{word}\"")),
        _ => read(field).map(Some),
    }
}

/// What VROOM has no field for.
fn read_own(own: &mut Object) -> Result<VehicleType> {
    let limit = |field| Ok(unless_word(field, "unlimited", Field::amount)?.unwrap_or(f64::INFINITY));
    Ok(VehicleType {
        max_duration: own.optional("max_duration", limit)?,
        duration_cost: own.or_default("duration_cost", Field::amount)?,
        regular_duration: own.optional("regular_duration", Field::amount)?,
        overtime_cost: own.or_default("overtime_cost", Field::amount)?,
        speed: own.optional("speed", |field| field.within(1e-100, 1e100))?,
        reload_depots: own.or_default("reload_depots", |depots| depots.each(Field::count))?,
        max_trips: own.optional("max_trips", Field::count)?,
        reload_time: own.or_default("reload_time", Field::amount)?,
        ..VehicleType::default()
    })
}

/// Returns the place of a cost for travel that is not the default.
fn read_costs(mut costs: Object, units: Units, kind: &mut VehicleType) -> Result<Option<String>> {
    let per_hour = costs.optional("per_hour", Field::amount)?.unwrap_or(DEFAULT_PER_HOUR);
    let per_km = costs.or_default("per_km", Field::amount)?;
    kind.fixed_cost = costs.optional("fixed", Field::amount)?;
    kind.travel_time_cost = per_hour / units.in_an_hour();
    kind.service_time_cost = costs.or_default("per_task_hour", Field::amount)? / units.in_an_hour();
    kind.distance_cost = per_km / units.in_a_kilometre();
    let metered =
        [("per_hour", per_hour != DEFAULT_PER_HOUR), ("per_km", per_km > 0.0)].into_iter().find(|cost| cost.1);
    let place = metered.map(|(key, _)| costs.place_of(key));
    costs.finish().map(|()| place)
}

fn read_end(object: &mut Object, own: &mut Object, key: &str) -> Result<End> {
    let site = Site::read(object, key, &mut Object::default())?;
    Ok(match own.optional(key, |field| unless_word(field, "any", Field::count))? {
        Some(_) if site.is_given() => {
            return Err(fault(&own.place_of(key), format_args!("can't stand beside {}", site.place)));
        }
        Some(Some(depot)) => End::Depot(depot, own.place_of(key)),
        Some(None) => End::Any,
        None if site.is_given() => End::Site(site),
        None => End::None,
    })
}

/// The task of a step, if it is one. The search places the rest.
fn read_step(field: Field) -> Result<Option<(TaskKind, u64, String)>> {
    let mut step = field.object()?;
    if let Some(key) = ["service_at", "service_after", "service_before"].into_iter().find(|key| step.has(key)) {
        return Err(fault(
            &step.place_of(key),
            "belongs to VROOM's plan mode, and is not honoured; give the task a window",
        ));
    }
    let kind = step.required("type", |field| match &field.value {
        Value::Text(name) if ["start", "break", "end"].contains(&name.as_str()) => Ok(None),
        Value::Text(name) if TaskKind::named(name).is_some() => Ok(TaskKind::named(name)),
        _ => field.refuse("start, job, pickup, delivery, break or end"),
    })?;
    let id = if kind.is_some() { step.required("id", Field::id)? } else { step.or_default("id", Field::id)? };
    let place = step.place.clone();
    step.finish()?;
    Ok(kind.map(|kind| (kind, id, place)))
}
