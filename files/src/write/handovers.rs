//! Where vehicles stand at the time `now`, and where those that are out of service hand over their goods.
//!
//! A place is a node or, numbered after the nodes, a point that was given for a vehicle.

use std::collections::HashMap;

use super::changes::{Vehicle, vehicles};
use crate::Input;
use tourcut::{Array, Problem, Routes, Timetable, VehicleState, Visit, VisitKind};

/// One order's goods, as they change vehicles.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Handover {
    /// The order's node.
    pub order: usize,
    /// The routes that give and that take them. A plan that breaks the rules may lack one.
    pub from: Option<usize>,
    pub to: Option<usize>,
    pub place: Option<usize>,
}

#[derive(Default)]
pub(super) struct Handovers {
    /// The places that are no nodes.
    pub points: Vec<Vec<f64>>,
    /// The routes whose vehicles go no further.
    pub out_of_service: Vec<usize>,
    /// The place that was given for each route's vehicle.
    positions: HashMap<usize, usize>,
    by_client: HashMap<u32, Handover>,
}

impl Handovers {
    pub fn new(input: &Input, problem: &Problem<'_>, routes: &Routes<'_>, timetable: &Timetable) -> Self {
        let (mut all, states) = (Self::default(), problem.vehicle_states());
        let state_of = |vehicle: Vehicle| states.iter().find(|state| (state.vehicle_type, state.vehicle) == vehicle);
        for (route, vehicle) in vehicles(routes).enumerate().take(if states.is_empty() { 0 } else { timetable.len() }) {
            let state = state_of(vehicle);
            let position = state.and_then(|state| all.position(input, problem, state));
            all.positions.extend(position.map(|place| (route, place)));
            let is_out = state.is_some_and(|state| state.is_out_of_service);
            all.out_of_service.extend(is_out.then_some(route));
            let visits = timetable.route(route);
            let last_stop = visits.iter().rev().find_map(|visit| node(input, visit));
            for visit in visits.iter().filter(|visit| visit.kind == VisitKind::Transfer) {
                let handover = all.by_client.entry(visit.index).or_default();
                handover.order = input.client_node(visit.index);
                if is_out {
                    (handover.from, handover.place) = (Some(route), position.or(last_stop));
                } else {
                    handover.to = Some(route);
                }
            }
        }
        all
    }

    fn position(&mut self, input: &Input, problem: &Problem<'_>, state: &VehicleState) -> Option<usize> {
        let count = input.depots() + input.clients();
        if state.point.is_empty() || state.point.len() != input.data.dim {
            return (0..count).find(|&node| state.location == Some(matrix_row(input, problem, node) as u32));
        }
        (0..count).find(|&node| input.point(node) == state.point).or_else(|| {
            self.points.push(state.point.clone());
            Some(count + self.points.len() - 1)
        })
    }

    pub fn handover(&self, visit: &Visit) -> Option<Handover> {
        self.by_client.get(&visit.index).copied().filter(|_| visit.kind == VisitKind::Transfer)
    }

    /// Where a visit is. A break or a rest is somewhere on the way.
    pub fn place(&self, input: &Input, route: usize, visit: &Visit) -> Option<usize> {
        match visit.kind {
            VisitKind::Position => self.positions.get(&route).copied(),
            VisitKind::Transfer => self.handover(visit)?.place,
            _ => node(input, visit),
        }
    }
}

/// The client or the depot that a visit is for.
fn node(input: &Input, visit: &Visit) -> Option<usize> {
    match visit.kind {
        VisitKind::Start | VisitKind::Reload | VisitKind::End => Some(visit.index as usize),
        kind => kind.is_client().then(|| input.client_node(visit.index)),
    }
}

/// A node's row in the problem's matrices.
pub(super) fn matrix_row(input: &Input, problem: &Problem<'_>, node: usize) -> usize {
    let (array, index) = match node.checked_sub(input.depots()) {
        Some(client) => (Array::ClientLocation, client),
        None => (Array::DepotLocation, node),
    };
    problem.array(array, 0).get(index).map_or(node, |&row| row as usize)
}
