//! Turns the positions and transfers in routes into clients.

use crate::error::{Arg, Error, ErrorKind, Result};
use crate::model::arrays::Array;
use crate::model::problem::Problem;
use crate::model::rich::planned_vehicles;
use crate::model::routes::{HaltKind, Route, Routes, Step};
use crate::model::stand_in::{Part, StandIn};
use crate::sort::Sort;
use crate::workspace::{Buf, Workspace};

/// A position or a transfer.
#[derive(Clone, Copy)]
struct Found {
    route: usize,
    step: usize,
    stand_in: StandIn,
}

/// The further clients, and the routes with them. A position stays a halt where the problem no longer gives the place.
pub(super) fn with_stand_ins<'w>(
    problem: &Problem<'_>,
    routes: &Routes<'_>,
    workspace: &'w Workspace,
) -> Result<(Buf<'w, StandIn>, Routes<'w>)> {
    let (vehicles, mut found) = (planned_vehicles(problem, routes, workspace)?, workspace.with_capacity(0)?);
    for (index, (route, &vehicle)) in routes.iter().zip(vehicles.iter()).enumerate() {
        find(problem, (index, route), vehicle.into(), &mut found)?;
    }
    // The same goods may change vehicles again, and each collection answers the handover of its rank.
    found.order_by(|Found { stand_in: a, .. }, Found { stand_in: b, .. }| {
        (a.client, a.part as u8)
            .cmp(&(b.client, b.part as u8))
            .then(a.time.total_cmp(&b.time))
            .then(a.vehicle.cmp(&b.vehicle))
    });
    let (mut stand_ins, mut numbers) =
        (workspace.with_capacity(2 * found.len())?, workspace.with_capacity(found.len())?);
    for same in found.chunk_by(|a, b| a.stand_in.client == b.stand_in.client) {
        let (first, mut collections) = (stand_ins.len(), 0);
        for &Found { route, step, stand_in } in same {
            let mut number = stand_ins.len();
            match stand_in.part {
                Part::Position => stand_ins.push(stand_in),
                Part::Handover => {
                    let StandIn { is_return, boarded, .. } = same[0].stand_in;
                    stand_ins.extend([Part::Handover, Part::Collection].map(|part| StandIn {
                        part,
                        is_return,
                        boarded,
                        ..stand_in
                    }));
                }
                Part::Collection => (number, collections) = (first + 2 * collections + 1, collections + 1),
            }
            if number >= stand_ins.len() {
                let text = "{} has a transfer of the goods of client {}, which no vehicle hands over; state which vehicle is out of service";
                return Err(Error::new(
                    ErrorKind::BadRoutes,
                    text,
                    [Arg::Route(route), Arg::Client(stand_in.client as usize)],
                ));
            }
            numbers.push(((route, step), (problem.clients() + number) as u32));
        }
    }
    numbers.order();
    let mut extended = Routes::with_capacity(routes.order().len() + numbers.len(), routes.len(), workspace)?;
    for (index, (route, &(_, vehicle))) in routes.iter().zip(vehicles.iter()).enumerate() {
        let mut steps = workspace.with_capacity(route.clients.len() + route.halts.len())?;
        for (place, (step, time)) in route.steps().enumerate() {
            match numbers.binary_search_by_key(&(index, place), |number| number.0) {
                Ok(at) => steps.push((Step::Client(numbers[at].1), time)),
                Err(_) => steps.push((step, time)),
            }
        }
        let mut last_collection = None;
        let is_stop = |step: Step| matches!(step, Step::Client(_) | Step::Halt(HaltKind::Reload(_)));
        for &(step, _) in steps.iter().filter(|step| is_stop(step.0)) {
            let number =
                if let Step::Client(client) = step { (client as usize).checked_sub(problem.clients()) } else { None };
            match number.filter(|&number| stand_ins[number].part == Part::Handover) {
                Some(number) => {
                    stand_ins[number..number + 2].iter_mut().for_each(|it| it.last_collection = last_collection)
                }
                None => last_collection = number,
            }
        }
        extended.push_steps(Route { vehicle: Some(vehicle), ..route }, &steps, workspace)?;
    }
    Ok((stand_ins, extended))
}

/// Lists one route's positions and transfers.
fn find(
    problem: &Problem<'_>,
    (index, route): (usize, Route<'_>),
    vehicle: [u32; 2],
    found: &mut Buf<'_, Found>,
) -> Result<()> {
    let is_stranded = problem.is_out_of_service(vehicle) && route.end_depot.is_none();
    let depot_node = |depot: u32| problem.clients() as u32 + depot;
    let (mut node, mut loaded) = (route.start().map(depot_node), route.times.first().copied());
    for (place, (step, time)) in route.steps().enumerate() {
        let (part, client) = match step {
            Step::Halt(HaltKind::Position) if problem.has_place(vehicle) => (Part::Position, u32::MAX),
            Step::Halt(HaltKind::Transfer(client)) => {
                let is_earlier =
                    |(later, _)| matches!(later, Step::Client(_) | Step::Halt(HaltKind::Reload(_))) || later == step;
                let is_handover = is_stranded && !route.steps().skip(place + 1).any(is_earlier);
                (if is_handover { Part::Handover } else { Part::Collection }, client)
            }
            Step::Halt(HaltKind::Reload(depot)) => {
                let reload_time = problem.value(Array::ReloadTime, 0, vehicle[0] as usize).unwrap_or(0.0);
                (node, loaded) = (Some(depot_node(depot)), time.map(|time| time + reload_time));
                continue;
            }
            Step::Client(client) => {
                node = Some(client);
                continue;
            }
            Step::Halt(_) => continue,
        };
        let pickup = problem
            .rows::<2>(Array::Shipments)
            .iter()
            .find(|pair| pair[1] == f64::from(client))
            .map(|pair| pair[0] as u32);
        let picked_up = |pickup: u32| {
            let service = problem.value(Array::TypeServiceTime, vehicle[0] as usize, pickup as usize);
            let service = service.or(problem.value(Array::ServiceTime, 0, pickup as usize)).unwrap_or(0.0);
            route.steps().find(|step| step.0 == Step::Client(pickup))?.1.map(|start| start + service)
        };
        let stand_in = StandIn {
            part,
            client,
            is_return: route.clients.contains(&client),
            vehicle,
            node: node.unwrap_or(client),
            last_collection: None,
            boarded: pickup.map_or(loaded, picked_up).unwrap_or(f64::INFINITY),
            time: time.unwrap_or(0.0),
        };
        found.try_push(Found { route: index, step: place, stand_in })?;
    }
    Ok(())
}
