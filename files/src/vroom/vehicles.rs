//! Vehicles, one by one.

use super::parts::{Loads, Site, named, require_unique, required};
use super::schema;
use super::settings::Dialect;
use crate::dataset::DEFAULT_PROFILE;
use crate::error::Result;
use crate::json::fault;
use crate::json::values::{Name, Or};
use crate::origin::{Named, TaskKind, VehicleOrigin, slowness};
use crate::sort::Sort;
use tourcut::{Break, Rest, VehicleType, limits};

const DEFAULT_PER_HOUR: f64 = 3600.0;

/// Where a vehicle starts or ends.
pub(super) enum End {
    Site(Site),
    /// A position in our own list of depots.
    Depot(u32),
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
    /// The share by which that was rounded.
    pub rounding: f64,
    /// Whether the entry stands for `kind.count` vehicles.
    pub is_counted: bool,
    pub name: Option<String>,
    /// The key of a cost that a matrix of costs would contradict.
    pub metered: Option<&'static str>,
    /// Our own costs for distance and travel time, which hold with a matrix of costs too.
    pub own_costs: [Option<f64>; 2],
    /// The tasks of its first route, each with its rank among the steps.
    pub steps: Vec<(TaskKind, u64, usize)>,
}

pub(super) fn read(vehicles: Vec<schema::Vehicle>, loads: &mut Loads, dialect: Dialect) -> Result<Vec<Vehicle>> {
    let vehicle = |(at, vehicle)| read_vehicle(vehicle, format!("vehicles[{at}]"), loads, dialect);
    let vehicles = vehicles.into_iter().enumerate().map(vehicle).collect::<Result<Vec<_>>>()?;
    require_unique(vehicles.iter().map(|vehicle| ((), vehicle.origin.own.id, vehicle.place.as_str())))?;
    Ok(vehicles)
}

fn read_vehicle(vehicle: schema::Vehicle, place: String, loads: &mut Loads, dialect: Dialect) -> Result<Vehicle> {
    let (own, costs, units) = (vehicle.tourcut.unwrap_or_default(), vehicle.costs.unwrap_or_default(), dialect.units);
    let (per_hour, per_km) = (costs.per_hour.unwrap_or(DEFAULT_PER_HOUR), costs.per_km.unwrap_or(0.0));
    let mut kind = VehicleType { count: own.count.map_or(Some(1), Or::value), ..VehicleType::default() };
    kind.capacity = loads.take(vehicle.capacity, &place, "capacity")?;
    (kind.shift, kind.skills, kind.speed) = (vehicle.time_window, vehicle.skills.unwrap_or_default(), own.speed);
    (kind.max_distance, kind.max_travel_time) = (vehicle.max_distance, vehicle.max_travel_time);
    kind.max_stops = vehicle.max_tasks.and_then(|most| most.try_into().ok()).filter(|&most| most < u32::MAX);
    kind.max_duration = own.max_duration.map(|most| most.value().unwrap_or(f64::INFINITY));
    (kind.fixed_cost, kind.duration_cost) = (costs.fixed, own.duration_cost.unwrap_or(0.0));
    (kind.travel_time_cost, kind.distance_cost) = (per_hour / units.in_an_hour(), per_km / units.in_a_kilometre());
    kind.service_time_cost = own.service_time_cost.unwrap_or(costs.per_task_hour.unwrap_or(0.0) / units.in_an_hour());
    (kind.regular_duration, kind.overtime_cost) = (own.regular_duration, own.overtime_cost.unwrap_or(0.0));
    (kind.reload_depots, kind.max_trips) = (own.reload_depots.unwrap_or_default(), own.max_trips);
    kind.reload_time = own.reload_time.unwrap_or(0.0);
    if let Some(rest) = own.rest {
        let after_driving = required(rest.after_driving, &place, "tourcut.rest.after_driving")?;
        kind.rest = Some(Rest::new(after_driving, required(rest.duration, &place, "tourcut.rest.duration")?));
    }
    let breaks;
    (breaks, kind.breaks) = read_breaks(vehicle.breaks.unwrap_or_default(), &place, loads, dialect)?;
    let end = |key: &str, location, index, own: Option<Or<u32>>| {
        let site = Site::new(format!("{place}.{key}"), location, index, None)?;
        Ok(match own.map(Or::value) {
            Some(_) if site.is_given() => {
                return Err(fault(&site.place, format_args!("can't stand beside tourcut.{key}")));
            }
            Some(depot) => depot.map_or(End::Any, End::Depot),
            None if site.is_given() => End::Site(site),
            None => End::None,
        })
    };
    let factor = vehicle.speed_factor.unwrap_or(1.0);
    Ok(Vehicle {
        origin: VehicleOrigin { own: named(vehicle.id, vehicle.description, &place)?, breaks },
        kind,
        ends: [
            end("start", vehicle.start, vehicle.start_index, own.start)?,
            end("end", vehicle.end, vehicle.end_index, own.end)?,
        ],
        profile: vehicle.profile.filter(|name| !name.is_empty()).unwrap_or_else(|| DEFAULT_PROFILE.into()),
        type_name: vehicle.r#type.unwrap_or_default(),
        slowness: slowness(factor),
        rounding: (1.0 / (factor * slowness(factor)) - 1.0).abs(),
        is_counted: own.count.is_some(),
        name: own.name.as_ref().map(Name::text),
        metered: (per_hour != DEFAULT_PER_HOUR).then_some("per_hour").or((per_km > 0.0).then_some("per_km")),
        own_costs: [own.distance_cost, own.travel_time_cost],
        steps: read_steps(vehicle.steps.unwrap_or_default(), &place)?,
        place,
    })
}

fn read_breaks(
    stated: Vec<schema::Break>,
    place: &str,
    loads: &mut Loads,
    dialect: Dialect,
) -> Result<(Vec<Named>, Vec<Break>)> {
    if stated.len() > limits::BREAKS {
        return Err(fault(place, format_args!("has {} breaks; the limit is {}", stated.len(), limits::BREAKS)));
    }
    let mut breaks = Vec::new();
    for (at, stated) in stated.into_iter().enumerate() {
        let (place, mut rest) = (format!("{place}.breaks[{at}]"), Break::default());
        (rest.duration, rest.windows) = (stated.service.unwrap_or(0.0), stated.time_windows.unwrap_or_default());
        rest.max_load = loads.take(stated.max_load, &place, "max_load")?;
        breaks.push((named(stated.id, stated.description, &place)?, rest, place));
    }
    require_unique(breaks.iter().map(|(named, _, place)| ((), named.id, place.as_str())))?;
    if dialect.is_for_vroom {
        // VROOM takes them in the order of their first windows. The bits of times are ordered as the times are.
        let first = |rest: &Break| rest.windows.iter().map(|window| window.map(f64::to_bits)).min();
        breaks.order_by_key(|(_, rest, _)| first(rest).unwrap_or([0, u64::MAX]));
    }
    Ok(breaks.into_iter().map(|(named, rest, _)| (named, rest)).unzip())
}

/// The steps that are tasks. The search places the others.
fn read_steps(steps: Vec<schema::Step>, place: &str) -> Result<Vec<(TaskKind, u64, usize)>> {
    let mut tasks = Vec::new();
    for (rank, step) in steps.into_iter().enumerate() {
        let place = format!("{place}.steps[{rank}]");
        if let Some(kind) = TaskKind::named(required(step.r#type, &place, "type")?) {
            tasks.push((kind, required(step.id, &place, "id")?, rank));
        }
    }
    Ok(tasks)
}
