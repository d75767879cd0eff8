//! The network of a rich problem, and the features that it can express.

use super::vehicles::{Encoding, Place, Source, Vehicle};
use crate::error::{Arg, Error, ErrorKind, Result};
use crate::exact::bcp::{ALWAYS, Class, Client, Network};
use crate::meter::Meter;
use crate::model::rich::{Rich, with_tolerance};
use crate::model::{Feature, Features, TOLERANCE};
use crate::workspace::Workspace;

/// Limits on time are widened by this share of the day, since labels sum times in another order than the check.
const SUMMING: f64 = 1e-13;

fn is_supported(feature: Feature) -> bool {
    use Feature::*;
    match feature {
        Demands | SeveralDepots | AnyEnd | OpenRoutes | Asymmetry | NonMetric | ForbiddenArcs | Fleet | FixedCost
        | MaxDuration | MaxStops | Locations | Windows | TypeServiceTimes | VehicleTypes | NoStart | Profiles
        | TravelTimeCost | DurationCost | ServiceTimeCost | Skills | Pins => true,
        SeveralWindows | SoftWindows | ReleaseTimes | SetupTimes | MaxDistance | LoadDimensions | Pickups
        | Backhauls | Shipments | Reloads | Breaks | Prizes | Groups | AllowUnserved | Underway | MoveCost
        | Balance | Traffic | RideTimes | Cargo | Relations | Rests => false,
    }
}

/// Refuses a problem with a feature that the method `exact` does not cover.
pub(crate) fn require_supported(features: Features) -> Result<()> {
    let Some(feature) = features.iter().find(|&feature| !is_supported(feature)) else { return Ok(()) };
    let text = match feature {
        Feature::AllowUnserved => "the method exact can't plan with {}; turn that off, or use the method search",
        _ => "the method exact can't plan with {}; use the method search",
    };
    Err(Error::new(ErrorKind::Unsupported, text, [Arg::Text(feature.name())]))
}

/// `None` if the network would be too large. The problem must have only supported features.
pub(in crate::exact) fn rich<'a, 'w>(
    rich: &'a Rich<'a>,
    workspace: &'w Workspace,
    meter: &mut Meter<'_>,
) -> Result<Option<Encoding<'a, 'w>>> {
    let (n, kinds) = (rich.clients, &rich.fleet.classes);
    let windows = rich.orders.tasks.iter().map(|task| [task.windows.early, task.windows.late]);
    let times = windows.chain(kinds.iter().map(|kind| kind.shift)).chain(rich.depot_windows.iter().copied());
    let day = times.flatten().filter(|time| time.is_finite()).fold(0.0, f64::max);
    let widen = |latest: f64| with_tolerance(latest, rich.origin) + SUMMING * day;

    // A fleet for each of the problem's classes, then one for each depot that has a limit.
    let counts = kinds.iter().map(|kind| kind.count).chain(rich.depot_vehicles.iter().copied());
    let fleets = workspace.collect(counts.map(|count| count as usize))?;
    let (mut vehicles, mut classes) = (workspace.with_capacity(0)?, workspace.with_capacity(0)?);
    for (index, kind) in kinds.iter().enumerate().filter(|kind| kind.1.count > 0) {
        for (start, end) in rich.starts(kind).flat_map(|start| rich.ends(kind, start).map(move |end| (start, end))) {
            let (first, last, depot) = (rich.depot_window(start), rich.depot_window(end), rich.depot_at(start));
            let shift = [kind.shift[0].max(first[0]), widen(kind.shift[1].min(last[1]))];
            if shift[0] > widen(first[1]) || shift[0].max(last[0]) > shift[1] {
                continue;
            } else if !Network::holds(n, classes.len() + 1) {
                return Ok(None);
            }
            let depot_fleet =
                depot.filter(|_| !rich.depot_vehicles.is_empty()).map(|depot| kinds.len() + depot as usize);
            vehicles.try_push(Vehicle {
                start: Place::At(depot),
                end: Place::At(rich.depot_at(end)),
                class: index as u32,
            })?;
            classes.try_push(Class {
                fleets: [index, depot_fleet.unwrap_or(index)],
                capacity: rich.load_limits(kind)[0],
                max_stops: kind.max_stops as usize,
                fixed_cost: kind.fixed_cost,
                shift,
                latest_start: widen(first[1]),
                earliest_end: last[0],
                max_duration: kind.max_duration * (1.0 + TOLERANCE) + SUMMING * day,
                waiting_cost: kind.duration_cost,
                overtime_cost: if kind.regular_duration.is_finite() { kind.overtime_cost } else { 0.0 },
                regular_duration: kind.regular_duration,
            })?;
        }
    }
    let clients = workspace.collect((0..n as u32).map(|client| {
        let windows = rich.task(client).windows;
        let always = windows.early <= -rich.origin && windows.late == f64::INFINITY;
        Client {
            demand: rich.orders.delivered(client)[0],
            window: if always { ALWAYS } else { [windows.early, widen(windows.late)] },
            service: kinds.iter().map(|kind| kind.service_time(client)).fold(f64::INFINITY, f64::min),
        }
    }))?;
    let leg = |class: usize, from: usize, to: usize| {
        let Vehicle { start, end, class } = vehicles[class];
        let node = |node: usize, place: Place| if node < n { node as u32 } else { rich.node_of(place.depot(|| 0)) };
        let (kind, tail, head) = (rich.class(class), node(from, start), node(to, end));
        let leg = rich.travel.leg(&kind.profile, tail, head);
        if leg.is_forbidden() || [from, to].iter().any(|&client| client < n && !rich.may_serve(class, client as u32)) {
            return (f64::INFINITY, 0.0);
        }
        // Each arc pays for half the service at each end, which keeps symmetric costs so.
        let service = |node: usize| if node < n { kind.service_time(node as u32) } else { 0.0 };
        let travel = leg.time * kind.pace;
        let cost = kind.distance_cost * leg.charged
            + (kind.travel_time_cost + kind.duration_cost) * travel
            + (kind.service_time_cost + kind.duration_cost) * (0.5 * (service(from) + service(to)));
        // A class that is slower than others at a client makes up for it on the way out.
        (cost, travel + clients.get(from).map_or(0.0, |client| service(from) - client.service))
    };
    let network = Network::new((workspace.copied(&clients)?, classes), (fleets, rich.vehicles), leg, workspace, meter)?;
    Ok(Some(Encoding {
        source: Source::Rich(rich, workspace),
        clients: workspace.collect(0..n as u32)?,
        vehicles,
        network,
    }))
}
