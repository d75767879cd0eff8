//! Builds the network of a rich problem from its vehicles and orders.

use super::aim::{Aim, COST, Losses};
use super::orders::Orders;
use super::shortcuts::shortcuts;
use super::vehicle::{Vehicle, least};
use crate::error::Result;
use crate::exact::bcp::{Class, Client, Fleet, Leg, MOST_CLASSES, Network, Quota, Stop};
use crate::meter::Meter;
use crate::model::rich::{NOBODY, Rich, Role};
use crate::model::{Feature, Routes};
use crate::sort::Sort;
use crate::workspace::{Buf, Workspace};

/// The most pairs of a way to use a vehicle and a client.
const MOST_STOPS: usize = 1 << 22;

/// How large a network may be.
#[derive(Clone, Copy)]
pub(in crate::exact) enum Size<'a> {
    /// Each way to use a vehicle has a class, so that paths can become routes.
    Full,
    /// Vehicles share classes, each with the best of them all, if they would have more arcs between clients than this.
    /// These good routes tell whether some orders are better passed over.
    Arcs(f64, &'a Routes<'a>),
}

/// Each class of vehicles with each of its starts and ends; `None` if they are too many.
pub(super) fn vehicles<'a, 'w>(rich: &'a Rich<'a>, workspace: &'w Workspace) -> Result<Option<Buf<'w, Vehicle<'a>>>> {
    let windows = rich.orders.tasks.iter().map(|task| [task.windows.early, task.windows.late]);
    let times =
        windows.chain(rich.fleet.classes.iter().map(|kind| kind.shift)).chain(rich.depot_windows.iter().copied());
    let day = times.flatten().chain([rich.now]).filter(|time| time.is_finite()).fold(0.0, f64::max);
    let mut vehicles = workspace.with_capacity(0)?;
    for (class, kind) in (0..).zip(rich.fleet.classes.iter()).filter(|(_, kind)| kind.count > 0) {
        for ends in rich.starts(kind).flat_map(|start| rich.ends(kind, start).map(move |end| [start, end])) {
            if vehicles.len() * rich.clients > MOST_STOPS {
                return Ok(None);
            }
            let vehicle = Vehicle::new(rich, class, ends, day);
            if vehicle.is_possible() {
                vehicles.try_push(vehicle)?;
            }
        }
    }
    Ok(Some(vehicles))
}

/// A class with the best of two.
fn merge(a: Class, b: Class) -> Class {
    Class {
        fleets: a.fleets,
        trips: a.trips.max(b.trips),
        capacity: a.capacity.max(b.capacity),
        rooms: std::array::from_fn(|rank| a.rooms[rank].max(b.rooms[rank])),
        max_stops: a.max_stops.max(b.max_stops),
        fixed_cost: a.fixed_cost.min(b.fixed_cost),
        shift: [a.shift[0].min(b.shift[0]), a.shift[1].max(b.shift[1])],
        max_duration: a.max_duration.max(b.max_duration),
        waiting_cost: a.waiting_cost.min(b.waiting_cost),
        ..Class::FREE
    }
}

fn merge_stops(a: Stop, b: Stop) -> Stop {
    let window = [a.window[0].min(b.window[0]), a.window[1].max(b.window[1])];
    let gap = [a.gap[0].max(b.gap[0]), a.gap[1].min(b.gap[1])];
    // A longer service is cut short at its end, which does not move its start.
    Stop { window, gap, phases: Stop::FREE.phases, service: a.service.min(b.service), due: a.due.max(b.due), ..a }
}

/// The vehicles of one class of the network.
fn members<'v, 'a>(vehicles: &'v [Vehicle<'a>], class: usize, classes: usize) -> &'v [Vehicle<'a>] {
    &vehicles[class * vehicles.len() / classes..(class + 1) * vehicles.len() / classes]
}

/// A fleet for each of the problem's classes, or of the network's if those are merged; then one for each depot that
/// has a limit, and the whole.
fn fleets<'w>(
    rich: &Rich<'_>,
    vehicles: &[Vehicle<'_>],
    classes: &mut [Class],
    workspace: &'w Workspace,
) -> Result<Buf<'w, Fleet>> {
    let most_trips = vehicles.iter().map(Vehicle::trips).max().unwrap_or(1);
    let fleet = |vehicles: usize, trips: usize| Fleet { paths: vehicles.saturating_mul(trips), vehicles };
    let (count, is_merged) = (classes.len(), classes.len() < vehicles.len());
    let mut fleets = workspace.filled(if is_merged { count } else { rich.fleet.classes.len() }, fleet(0, 0))?;
    let (own, whole) = (fleets.len(), fleets.len() + rich.depot_vehicles.len());
    rich.depot_vehicles.iter().try_for_each(|&count| fleets.try_push(fleet(count as usize, most_trips)))?;
    fleets.try_push(fleet(rich.vehicles, most_trips))?;
    for (index, class) in classes.iter_mut().enumerate() {
        let members = members(vehicles, index, count);
        let kinds = members.chunk_by(|a, b| a.class == b.class).map(|alike| rich.class(alike[0].class).count as usize);
        let first = if is_merged { index } else { members[0].class as usize };
        fleets[first] = fleet(kinds.fold(0, usize::saturating_add), class.trips);
        let depot = rich.depot_at(members[0].start).filter(|_| members.iter().all(|it| it.start == members[0].start));
        let depot = depot.filter(|_| own < whole).map_or(first, |depot| own + depot as usize);
        class.fleets = [first, depot, whole];
    }
    Ok(fleets)
}

type Quotas<'w> = Buf<'w, (Quota, f64)>;

/// What leaving each node out costs under an aim, which is infinite where it must be served; and the quotas on that.
fn penalties<'w>(
    rich: &Rich<'_>,
    aim: &Aim<'_>,
    orders: &Orders<'_>,
    workspace: &'w Workspace,
) -> Result<(Buf<'w, f64>, Quotas<'w>)> {
    let (least, earlier) = (Losses::least(rich, aim.excluded).0, 0..aim.level);
    let losses = |client: u32| Losses::of(rich, [client].into_iter()).0;
    let penalties =
        workspace.collect(orders.clients.iter().zip(orders.anchors.iter()).map(|(&client, &is_anchor)| {
            let (task, losses) = (rich.task(client), losses(client));
            let is_spare = aim.excluded[client as usize] || task.group != NOBODY;
            let may_go = is_spare || earlier.clone().all(|level| losses[level] <= aim.limits.0[level] - least[level]);
            if may_go && !is_anchor { losses.get(aim.level).copied().unwrap_or(task.prize) } else { f64::INFINITY }
        }))?;
    let optional = orders.clients.iter().zip(penalties.iter()).filter(|it| it.1.is_finite()).map(|it| *it.0);
    let (all, mut quotas) = (Losses::of(rich, optional.clone()).0, workspace.with_capacity(0)?);
    let mut binding = earlier.filter(|&level| all[level] > aim.limits.0[level]);
    binding.try_for_each(|level| quotas.try_push((Quota::Loss(level as u32), aim.limits.0[level])))?;
    let mut heads = workspace.filled(rich.orders.groups.len(), 0.0)?;
    let grouped = optional.map(|client| rich.task(client)).filter(|it| it.group != NOBODY && it.role != Role::Delivery);
    grouped.for_each(|task| heads[task.group as usize] += 1.0);
    let mut choices = (0..).zip(heads.iter()).filter(|group| *group.1 > 1.0);
    choices.try_for_each(|(group, heads)| quotas.try_push((Quota::Group(group), heads - 1.0)))?;
    Ok((penalties, quotas))
}

/// How many classes the vehicles get; `None` if the network would be too large. It sorts those that are to share.
fn count_classes(rich: &Rich<'_>, orders: &Orders<'_>, vehicles: &mut [Vehicle<'_>], size: Size<'_>) -> Option<usize> {
    let n = orders.clients.len();
    let Size::Arcs(most, _) = size else { return Network::holds(n, vehicles.len() + 1).then_some(vehicles.len()) };
    let most = most.min(Network::MOST_ARCS as f64 - ((n + 1) * (n + 1)) as f64) / ((n + 1) * (n + 1)) as f64;
    // A vehicle that may serve few clients costs little beyond its matrix.
    let share = |vehicle: &Vehicle<'_>| orders.clients.iter().filter(|&&client| vehicle.may_serve(client)).count();
    let load = vehicles.iter().map(|vehicle| (share(vehicle) as f64 / n as f64).max(0.15)).sum::<f64>();
    if load <= most && vehicles.len() <= MOST_CLASSES && Network::holds(n, vehicles.len() + 1) {
        return Some(vehicles.len());
    }
    vehicles.order_by_key(|vehicle| {
        let kind = rich.class(vehicle.class);
        let sizes = [kind.fixed_cost, kind.distance_cost, rich.load_limits(kind)[0], kind.pace].map(f64::to_bits);
        (kind.profile.number, sizes, vehicle.class, vehicle.start, vehicle.end)
    });
    Network::holds(n, 2).then_some((most as usize).clamp(1, MOST_CLASSES).min(vehicles.len()))
}

/// No arc leads to a node that `is_passed`. The others have the best of the ways through such nodes.
pub(super) fn build<'w>(
    rich: &Rich<'_>,
    aim: &Aim<'_>,
    (orders, vehicles): (&Orders<'w>, &mut [Vehicle<'_>]),
    (size, is_passed): (Size<'_>, &[bool]),
    workspace: &'w Workspace,
    meter: &mut Meter<'_>,
) -> Result<Option<Network<'w>>> {
    let (n, is_priced) = (orders.clients.len(), aim.level == COST);
    let Some(count) = count_classes(rich, orders, vehicles, size).filter(|_| n > 0) else { return Ok(None) };
    let (vehicles, (mut clients, linked)) = (&*vehicles, orders.compile(rich, vehicles, workspace)?);
    let may_serve = |vehicle: &Vehicle<'_>, node: usize| {
        let client = orders.clients[node];
        !aim.excluded[client as usize]
            && vehicle.may_serve(client)
            && orders.anchors[node] == (client == vehicle.anchor)
    };
    let mut is_shared = workspace.filled(n, false)?;
    for (is_shared, &client) in
        is_shared.iter_mut().zip(orders.clients.iter()).filter(|_| rich.has(Feature::SetupTimes))
    {
        meter.spend(2 * rich.clients)?;
        let mut others = (0..(rich.clients + rich.depots) as u32).filter(|&other| other != client);
        *is_shared = others.any(|other| rich.travel.is_same_location(other, client));
    }

    // For each class and node: its times, and the legs from the depot and to it, if it may be served.
    let (mut classes, mut stops) = (workspace.with_capacity(count + 1)?, workspace.with_capacity((count + 1) * n)?);
    let (mut ends, mut drivers) = (workspace.filled(count * n, None)?, workspace.with_capacity(vehicles.len())?);
    for index in 0..count {
        let (members, first) = (members(vehicles, index, count), drivers.len());
        let limits = |vehicle: &Vehicle<'_>| {
            let mut class = vehicle.limits(members.len() == 1);
            orders.limit(rich.load_limits(rich.class(vehicle.class)), &mut class);
            class
        };
        let mut class = members[1..].iter().map(limits).fold(limits(&members[0]), merge);
        stops.resize((index + 1) * n, Stop::FREE);
        for vehicle in members {
            meter.spend(200 * n)?;
            let surplus = limits(vehicle).fixed_cost - class.fixed_cost;
            for (node, &client) in orders.clients.iter().enumerate().filter(|it| may_serve(vehicle, it.0)) {
                let (mut out, back) = (vehicle.first_leg(client, members.len() == 1), vehicle.last_leg(client));
                let place = index * n + node;
                out.cost += surplus;
                let (stop, known) = (vehicle.stop(client, is_shared[node]), ends[place]);
                stops[place] = known.map_or(stop, |_| merge_stops(stops[place], stop));
                ends[place] =
                    Some(known.map_or([out, back], |known: [Leg; 2]| [least(known[0], out), least(known[1], back)]));
            }
            // An anchor's own service is in its first leg, so its vehicle must be among them.
            if vehicle.anchor != NOBODY
                || !drivers[first..].iter().any(|it: &(usize, Vehicle<'_>)| it.1.drives_like(vehicle))
            {
                drivers.push((index, *vehicle));
            }
        }
        // A slower member pays for time in its arcs that the class would count as waiting.
        if !is_priced || members.iter().any(|vehicle| !vehicle.drives_like(&members[0])) {
            (class.waiting_cost, class.overtime_cost, class.paid_break.cost) = (0.0, 0.0, 0.0);
        }
        classes.push(Class { fixed_cost: if is_priced { class.fixed_cost } else { 0.0 }, ..class });
    }
    stops.iter_mut().filter(|_| !is_priced).for_each(|stop| stop.lateness_cost = 0.0);
    for (node, client) in clients.iter_mut().enumerate() {
        let fits = |class: usize| ends[class * n + node].is_some();
        client.demand = if (0..count).any(fits) { client.demand } else { 0.0 };
    }

    let (mut fleets, mut paths) = (fleets(rich, vehicles, &mut classes, workspace)?, usize::MAX);
    let (mut penalties, quotas) = penalties(rich, aim, orders, workspace)?;
    for node in (0..n).filter(|&node| is_passed[node]) {
        (penalties[node], clients[node].losses) = (0.0, Losses::default().0);
    }
    let unserved = penalties.iter().any(|penalty| penalty.is_finite()).then_some(count);
    if unserved.is_some() || count == 0 {
        let capacity = classes.iter().map(|class| class.capacity).fold(0.0, f64::max);
        classes.push(Class { fleets: [fleets.len(); 3], capacity, max_stops: 1, ..Class::FREE });
        fleets.try_push(Fleet { paths: n, vehicles: n })?;
        stops.resize((count + 1) * n, Stop::FREE);
    } else {
        paths = fleets[..fleets.len() - 1 - rich.depot_vehicles.len()]
            .iter()
            .fold(0, |sum, it| it.paths.saturating_add(sum));
        paths = paths.min(fleets[fleets.len() - 1].paths);
    }
    let firsts = workspace.collect((0..=count).map(|class| drivers.partition_point(|it| it.0 < class)))?;
    let drive = |class: usize, from: usize, to: usize| {
        let end = |node: usize| ends[class * n + node];
        if from == n || to == n {
            end(from.min(to)).map_or(Leg::FORBIDDEN, |legs| legs[usize::from(to == n)])
        } else if end(from).is_some() && end(to).is_some() && !orders.anchors[to] {
            let pair = [orders.clients[from], orders.clients[to]];
            let drivers = drivers[firsts[class]..firsts[class + 1]].iter().map(|it| &it.1);
            let drivers = drivers.filter(|vehicle| !orders.anchors[from] || vehicle.anchor == pair[0]);
            drivers.map(|vehicle| vehicle.leg(pair[0], pair[1])).fold(Leg::FORBIDDEN, least)
        } else {
            Leg::FORBIDDEN
        }
    };
    let shortcuts = shortcuts(&drive, (&classes[..count], &stops), is_passed, workspace, meter)?;
    let is_first =
        |client: &Client, role: Role| client.backhaul.is_none() && (client.order[1] == 0 || role != Role::Delivery);
    let may_start =
        workspace.collect(clients.iter().zip(orders.clients.iter()).map(|it| is_first(it.0, rich.task(*it.1).role)))?;
    let is_in_order =
        |class: usize, from: usize, to: usize| match [from, to].map(|node| orders.clients.get(node).copied()) {
            [Some(a), Some(b)] => {
                let mut limits =
                    members(vehicles, class, count).iter().map(|vehicle| rich.load_limits(rich.class(vehicle.class)));
                !is_passed[from] && !is_passed[to] && limits.any(|limits| Orders::may_follow(rich, [a, b], limits))
            }
            [Some(last), None] => !is_passed[from] && rich.task(last).role != Role::Pickup,
            [None, _] => !is_passed[to] && may_start[to],
        };
    let leg = |class: usize, from: usize, to: usize| {
        let leg = if class == count {
            let cost = if from.max(to) == n { 0.5 * penalties[from.min(to)] } else { f64::INFINITY };
            return Leg { cost, ..Leg::FREE };
        } else if is_in_order(class, from, to) {
            shortcuts.get((class * (n + 1) + from) * (n + 1) + to).copied().unwrap_or_else(|| drive(class, from, to))
        } else {
            Leg::FORBIDDEN
        };
        Leg { cost: if is_priced || leg.cost.is_infinite() { leg.cost } else { 0.0 }, ..leg }
    };
    meter.spend(5 * n * n * drivers.len())?;
    let legs = (leg, rich.has(Feature::MaxDistance));
    let mut network = Network::new((clients, classes, stops), (fleets, paths), legs, workspace, meter)?;
    (network.unserved, network.quotas, network.linked) = (unserved.or((count == 0).then_some(0)), quotas, linked);
    network.whole &= !is_priced || count == vehicles.len() && has_only_arc_costs(rich);

    let is_direct_quickest = rich.travel.is_metric() && !rich.has(Feature::Traffic);
    let direct = |class: usize, from: u32, to: u32| {
        let (members, [from, to]) =
            (&drivers[firsts[class]..firsts[class + 1]], [from, to].map(|node| orders.clients[node as usize]));
        let kinds = members.iter().filter(|_| is_direct_quickest).map(|it| rich.class(it.1.class));
        let time = kinds.map(|kind| rich.travel.leg(&kind.profile, from, to).time * kind.pace).reduce(f64::min);
        time.map_or(0.0, |time| time * (1.0 - 1e-6))
    };
    network.tighten(&orders.shipments, direct, workspace, meter)?;
    Ok(Some(network))
}

/// Whether a valid route costs just what its arcs in the network do.
fn has_only_arc_costs(rich: &Rich<'_>) -> bool {
    use Feature::*;
    let has_any = |features: &[Feature]| features.iter().any(|&feature| rich.has(feature));
    !(has_any(&[DurationCost, SoftWindows, Reloads, Underway])
        || rich.has(ServiceTimeCost) && has_any(&[Breaks, Rests])
        || rich.has(TravelTimeCost) && rich.has(Traffic))
}
