//! Orders on several dates. A shift and a depot's hours in clock time hold on each of them, so each vehicle type
//! becomes one for each day.

use std::collections::HashMap;

use crate::clock::{self, Clock, DAY};
use crate::dataset::{Dataset, UNLIMITED};
use crate::error::{Result, fail};
use crate::labels::{TypeLabels, VehicleId};
use crate::sort::{Sort, distinct};
use tourcut::{Array, RouteEnds, Terminal, VehicleType, limits};

const ALWAYS: [f64; 2] = [0.0, f64::INFINITY];

/// What was written with no date, and so holds on each day.
pub(super) struct Daily {
    /// The depots whose hours do.
    pub depots: Vec<usize>,
    /// Whether the fleet's shifts and breaks do, if there are any.
    pub fleet: Option<bool>,
    /// Whether a column gives the orders' dates, so that a route keeps to one of them.
    pub by_date: bool,
}

pub(super) fn repeat(daily: &Daily, data: &mut Dataset) -> Result<()> {
    let Some(Clock { day: Some(first_day), unit, .. }) = data.sheet.clock else { return Ok(()) };
    if daily.depots.is_empty() && daily.fleet != Some(true) && !daily.by_date {
        return Ok(());
    }
    let (length, day_start) = (DAY as f64 / unit.seconds(), data.sheet.day_start / unit.seconds());
    let own_days = order_days(data, |time| libm::floor((time - day_start) / length) as i64);
    let days = distinct(own_days.values().flatten().copied());
    let (Some(&first), Some(&last)) = (days.first(), days.last()) else { return Ok(()) };
    if [first, last] == [0, 0] {
        return Ok(());
    }
    let hours: HashMap<_, _> = daily.depots.iter().map(|&depot| (depot as u32, data.window(depot))).collect();
    for (&depot, &[open, close]) in &hours {
        data.set_windows(depot as usize, &[[(open + first as f64 * length).max(0.0), close + last as f64 * length]]);
    }
    let (old_types, old_labels) = by_depot(&hours, data)?;
    // The new types of each old one, with their days.
    let mut made = HashMap::<u32, Vec<(u32, i64)>>::new();
    for (old, kind, labels) in old_types.into_iter().zip(old_labels).map(|((old, kind), labels)| (old, kind, labels)) {
        let open = hours_of(&kind, &hours, data);
        let own_day =
            kind.shift.filter(|_| daily.fleet == Some(false)).map(|shift| libm::floor(shift[0] / length) as i64);
        for day in own_day.map_or(days.clone(), |day| [day].into()) {
            let moved = |window: [f64; 2]| window.map(|time| time + day as f64 * length);
            let (mut kind, open) = (kind.clone(), moved(open));
            let shift =
                if own_day.is_some() { kind.shift.unwrap_or(ALWAYS) } else { moved(kind.shift.unwrap_or(ALWAYS)) };
            let shift = [shift[0].max(open[0]).max(0.0), shift[1].min(open[1])];
            if shift[1] < shift[0] {
                continue;
            }
            kind.shift = Some(shift);
            for rest in kind.breaks.iter_mut().filter(|_| own_day.is_none()) {
                rest.windows.iter_mut().for_each(|window| *window = moved(*window).map(|time| time.max(0.0)));
            }
            if data.types.len() == limits::VEHICLE_TYPES {
                fail!(None, "the orders have {} dates, which are too many for this fleet; plan them apart", days.len());
            }
            made.entry(old).or_default().push((data.types.len() as u32, day));
            data.types.push(kind);
            let date = (own_day.is_none() && days.len() > 1).then(|| clock::date(first_day + day));
            let dated = |name: &str| {
                date.map_or(name.into(), |date| format!("{date} {}", if name.is_empty() { "vehicle" } else { name }))
            };
            let vehicles = labels.vehicles.iter().map(|id| VehicleId::Text(dated(&id.text()))).collect();
            data.labels.types.push(TypeLabels { name: dated(&labels.name), vehicles });
        }
    }
    if data.types.is_empty() {
        fail!(None, "no shift lies within the hours of its depot");
    }
    if days.len() > 1 && daily.fleet != Some(false) {
        let dated = |&day: &i64| (day_start + day as f64 * length, clock::date(first_day + day).to_string());
        data.sheet.days = days.iter().map(dated).collect();
    }
    data.notes.push(format!("the shifts and the depots' hours hold on each of the orders' {} dates", days.len()));
    move_orders(&made, &own_days, daily.by_date, data)
}

/// The days on which each order's windows begin or end.
fn order_days(data: &Dataset, day_of: impl Fn(f64) -> i64) -> HashMap<usize, Vec<i64>> {
    let (is_depot, mut days) = (data.depot_marks(), HashMap::<_, Vec<_>>::new());
    let firsts = (0..data.ids.len()).map(|node| (node, data.window(node)));
    let others = data.array(Array::ClientWindows, 0).chunks_exact(3).map(|row| (row[0] as usize, [row[1], row[2]]));
    for (node, [start, end]) in firsts.chain(others).filter(|&(node, window)| !is_depot[node] && window != ALWAYS) {
        // A window that ends at midnight has none of the next day.
        let last = if end.is_finite() { day_of(end - 1e-6).max(day_of(start)) } else { day_of(start) };
        // Of a long window, the days between count too.
        let between = (day_of(start)..last).take(31).filter(|&day| start > 0.0 || day >= 0);
        days.entry(node).or_default().extend(between.chain([last]));
    }
    days
}

type Types = (Vec<(u32, VehicleType)>, Vec<TypeLabels>);

/// Takes the types, each with its number. One that may start at depots that differ becomes one for each.
fn by_depot(hours: &HashMap<u32, [f64; 2]>, data: &mut Dataset) -> Result<Types> {
    let depots: Vec<_> = data.depots.iter().map(|&depot| depot as u32).collect();
    let has_counts = data.types.is_empty() && !data.vehicles.is_empty();
    let differ = has_counts || depots.iter().any(|depot| hours.get(depot) != hours.get(&depots[0]));
    let counts = if has_counts { std::mem::take(&mut data.vehicles) } else { Vec::new() };
    data.types.resize_with(data.types.len().max(1), VehicleType::default);
    data.labels.types.resize_with(data.types.len(), TypeLabels::default);
    let mut taken = Types::default();
    let old = std::mem::take(&mut data.types).into_iter().zip(std::mem::take(&mut data.labels.types));
    for ((kind, labels), number) in old.zip(0..) {
        if !differ || kind.start != Terminal::Any {
            taken.extend([((number, kind), labels)]);
            continue;
        } else if kind.count.is_some() {
            fail!(None, "the orders have several dates and the depots' hours differ, so each vehicle needs its start");
        }
        for &depot in &depots {
            let (mut kind, id) = (kind.clone(), data.ids.get(depot as usize));
            (kind.start, kind.count) =
                (Terminal::Depot(depot), counts.get(depot as usize).copied().filter(|&count| count != UNLIMITED));
            let name = format!("{id} {}", labels.name).trim_end().into();
            taken.extend([((number, kind), TypeLabels { name, vehicles: Vec::new() })]);
        }
    }
    Ok(taken)
}

/// When a type's depots let it leave and return, on the first day.
fn hours_of(kind: &VehicleType, hours: &HashMap<u32, [f64; 2]>, data: &Dataset) -> [f64; 2] {
    let at = |terminal| match terminal {
        Terminal::Depot(depot) => hours.get(&depot).copied().unwrap_or(ALWAYS),
        Terminal::Any => hours.get(&(data.depots[0] as u32)).copied().unwrap_or(ALWAYS),
        _ => ALWAYS,
    };
    let end = match (kind.end, data.rules.route_ends) {
        (Terminal::Any, RouteEnds::Open) => Terminal::None,
        (Terminal::Any, _) => kind.start,
        (end, _) => end,
    };
    [at(kind.start)[0], at(end)[1]]
}

/// Moves the pins and the allowed types to the new types. `by_date`, an order may have only those of its own days.
fn move_orders(
    made: &HashMap<u32, Vec<(u32, i64)>>,
    own_days: &HashMap<usize, Vec<i64>>,
    by_date: bool,
    data: &mut Dataset,
) -> Result<()> {
    let fitting = |node: usize, old: u32| {
        let fits = move |own: &&(u32, i64)| own_days.get(&node).is_none_or(|days| days.contains(&own.1));
        let all = made.get(&old).into_iter().flatten();
        // With no type on its days, an order keeps the others, and is found to be out of their reach.
        let is_any = all.clone().any(|own| fits(&own));
        all.filter(move |own| !is_any || fits(own)).map(|own| f64::from(own.0))
    };
    let mut allowed: Vec<_> =
        data.array(Array::AllowedTypes, 0).chunks_exact(2).map(|row| (row[0] as usize, row[1] as u32)).collect();
    // A shift with an end keeps a route to its day by itself.
    if by_date && data.types.iter().any(|kind| kind.shift.is_none_or(|shift| shift[1].is_infinite())) {
        let limited = distinct(allowed.iter().map(|row| row.0));
        let free = own_days.keys().filter(|node| limited.binary_search(node).is_err());
        allowed.extend(free.flat_map(|&node| made.keys().map(move |&old| (node, old))));
        allowed.order();
    }
    let mut pins = Vec::new();
    for &[node, old, number] in data.array(Array::Pins, 0).as_chunks().0 {
        match fitting(node as usize, old as u32).collect::<Vec<_>>()[..] {
            [only] => pins.extend([node, only, number]),
            [first, ..] if data.types[first as usize].count == Some(1) => {
                allowed.retain(|row| row.0 != node as usize);
                allowed.push((node as usize, old as u32));
            }
            _ => fail!(
                None,
                "{} is kept to one vehicle, so it needs one date on which that drives",
                data.ids.get(node as usize)
            ),
        }
    }
    let rows = allowed.into_iter().flat_map(|(node, old)| fitting(node, old).flat_map(move |kind| [node as f64, kind]));
    data.set_array(Array::AllowedTypes, 0, rows.collect());
    data.set_array(Array::Pins, 0, pins);
    Ok(())
}
