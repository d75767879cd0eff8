//! What a plan changes in the one that it started from.

use std::collections::{HashMap, HashSet};

use tourcut::{Route, Routes, Timetable};

/// A vehicle's type, and its number within the type.
pub(super) type Vehicle = (u32, u32);

/// How an order differs from the earlier plan. A time is when it was to start, if that plan says.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Change {
    New,
    Moved { from: Vehicle, time: Option<f64> },
    Retimed(f64),
    Dropped { from: Vehicle, time: Option<f64> },
}

/// Each client's change. A time that differs by less than `least` has not changed.
pub(super) fn changes(
    clients: usize,
    earlier: &Routes<'_>,
    (routes, timetable): (&Routes<'_>, &Timetable),
    least: f64,
) -> Vec<Option<Change>> {
    let mut changes = vec![None; clients];
    for (route, from) in earlier.iter().zip(vehicles(earlier)) {
        for (place, &client) in route.clients.iter().enumerate() {
            changes[client as usize] = Some(Change::Dropped { from, time: start(route, place) });
        }
    }
    for (index, vehicle) in vehicles(routes).enumerate() {
        for visit in timetable.route(index).iter().filter(|visit| visit.kind.is_client()) {
            let change = &mut changes[visit.index as usize];
            *change = match *change {
                Some(Change::Dropped { from, time }) if from != vehicle => Some(Change::Moved { from, time }),
                Some(Change::Dropped { time, .. }) => {
                    time.filter(|time| (time - visit.start).abs() >= least).map(Change::Retimed)
                }
                _ => Some(Change::New),
            };
        }
    }
    changes
}

/// As in the library, routes that name no vehicle take their type's free ones in turn.
pub(super) fn vehicles<'r>(routes: &'r Routes<'_>) -> impl Iterator<Item = Vehicle> + 'r {
    let named = routes.iter().filter_map(|route| Some((route.vehicle_type, route.vehicle?)));
    let (named, mut next) = (named.collect::<HashSet<_>>(), HashMap::new());
    routes.iter().map(move |route| {
        let kind = route.vehicle_type;
        let free = || next.entry(kind).or_insert(0..u32::MAX).find(|&number| !named.contains(&(kind, number)));
        (kind, route.vehicle.or_else(free).unwrap_or_default())
    })
}

/// When a route says that the client at a place starts.
fn start(route: Route<'_>, place: usize) -> Option<f64> {
    let halts = route.halts.iter().filter(|halt| halt.position as usize <= place).count();
    route.times.get(1 + place + halts).copied()
}
