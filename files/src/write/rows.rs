//! Turns the library's routes and timetable into rows that name the input's nodes.

use std::cell::OnceCell;

use smallvec::{SmallVec, smallvec};

use super::cell::Loads;
use super::handovers::Handovers;
use super::itinerary::{Itinerary, Kind, Row};
use crate::Input;
use crate::labels::VehicleId;
use tourcut::{Order, Price, Problem, Routes, Timetable, Unserved, VehicleType, VisitKind};

pub(super) struct Rows<'a> {
    input: &'a Input,
    problem: &'a Problem<'a>,
    routes: &'a Routes<'a>,
    /// Empty for a plain problem, whose rows are sums along each route.
    pub timetable: &'a Timetable,
    pub handovers: Handovers,
    pub is_rich: bool,
    pub dimensions: usize,
    /// Both are empty for a plain problem.
    pub orders: Vec<Order>,
    pub types: Vec<VehicleType>,
    /// The other half of each order's shipment.
    partners: Vec<Option<u32>>,
    /// Each route's vehicle; empty unless the input tells vehicles apart.
    pub vehicles: Vec<Option<VehicleId>>,
    /// The distance and the time of each leg of each route of a plain problem.
    legs: OnceCell<Vec<Vec<[f64; 2]>>>,
}

impl<'a> Rows<'a> {
    pub fn new(input: &'a Input, problem: &'a Problem<'a>, routes: &'a Routes<'a>, timetable: &'a Timetable) -> Self {
        let is_rich = problem.is_rich() || !timetable.is_empty();
        let (mut orders, types) = if is_rich { (problem.orders(), problem.types()) } else { Default::default() };
        if orders.iter().all(|order| order.demand.is_empty() && order.pickup.is_empty()) {
            orders.iter_mut().for_each(|order| order.demand = vec![1.0]);
        }
        let mut partners = vec![None; orders.len()];
        for from in 0..orders.len() {
            if let Some(to) = orders[from].deliver_to {
                orders[to as usize].demand = orders[from].pickup.clone();
                // Either half may state the limit, which holds at the delivery.
                let limits = [orders[from].max_ride_time.take(), orders[to as usize].max_ride_time];
                orders[to as usize].max_ride_time = limits.into_iter().flatten().reduce(f64::min);
                (partners[from], partners[to as usize]) = (Some(to), Some(from as u32));
            }
        }
        let dimensions = timetable.dimensions().max(1);
        let labels = &input.labels().types;
        let are_named = labels.iter().any(|labels| !labels.name.is_empty() || !labels.vehicles.is_empty());
        let differ = are_named || labels.len() > 1 || !input.data.depot_fleet.is_empty();
        let vehicles = if differ { input.vehicle_names(routes) } else { Vec::new() };
        Self {
            input,
            problem,
            routes,
            timetable,
            handovers: Handovers::new(input, problem, routes, timetable),
            is_rich,
            dimensions,
            orders,
            types,
            partners,
            vehicles,
            legs: OnceCell::new(),
        }
    }

    pub fn itinerary(&self, index: usize, price: Price) -> Itinerary {
        let kind = self.types.get(self.routes.route(index).vehicle_type as usize);
        let usual = |dimension| if dimension == 0 { self.problem.rules.capacity } else { f64::INFINITY };
        let capacity = |at| kind.and_then(|kind| kind.capacity.get(at).copied()).unwrap_or(usual(at));
        Itinerary {
            number: index + 1,
            vehicle: self.vehicle(index),
            price,
            rows: if self.timetable.is_empty() { self.summed(index, price.load) } else { self.tabulated(index, kind) },
            capacity: (0..self.dimensions).map(capacity).collect(),
            shift: kind.and_then(|kind| kind.shift),
            is_out_of_service: self.handovers.out_of_service.contains(&index),
        }
    }

    pub fn vehicle(&self, route: usize) -> Option<String> {
        Some(self.vehicles.get(route)?.as_ref()?.to_string())
    }

    /// A route's places, with its depots.
    pub fn nodes(&self, route: usize) -> Vec<usize> {
        if self.timetable.is_empty() {
            return self.input.stops(self.routes.route(route)).collect();
        }
        self.timetable.route(route).iter().filter_map(|visit| self.handovers.place(self.input, route, visit)).collect()
    }

    /// The first start and the last end, if there is a timetable.
    pub fn day(&self) -> Option<[f64; 2]> {
        let hours = self.timetable.visits().iter().map(|visit| [visit.start, visit.departure]);
        hours.reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])
    }

    pub fn unserved(&self, unserved: &Unserved) -> Row {
        let reason = (unserved.reason.name(), unserved.message.with_names(self.input).to_string());
        Row { kind: Kind::Unserved, reason: Some(Box::new(reason)), ..self.order(unserved.client) }
    }

    /// What a client asks for.
    fn order(&self, client: u32) -> Row {
        let node = Some(self.input.client_node(client));
        let at_node = Row { place: node, node, ..Row::default() };
        let Some(order) = self.orders.get(client as usize) else {
            let demand = self.problem.demands().get(client as usize).copied().unwrap_or(1.0);
            return Row { delivery: smallvec![demand], pickup: smallvec![0.0], ..at_node };
        };
        let all = |amounts: &[f64]| (0..self.dimensions).map(|at| amounts.get(at).copied().unwrap_or(0.0)).collect();
        let windows = self.windows(&order.windows);
        let partner = self.partners[client as usize].map(|partner| self.input.client_node(partner));
        let max_ride = order.max_ride_time;
        Row { delivery: all(&order.demand), pickup: all(&order.pickup), windows, partner, max_ride, ..at_node }
    }

    /// A window that opens at the first midnight is one with no start.
    fn windows(&self, windows: &[[f64; 2]]) -> SmallVec<[[f64; 2]; 1]> {
        let is_open = |from: f64, to: f64| from == 0.0 && (self.input.sheet().clock.is_some() || to.is_infinite());
        windows.iter().map(|&[from, to]| [if is_open(from, to) { f64::NEG_INFINITY } else { from }, to]).collect()
    }

    fn tabulated(&self, route: usize, vehicle_type: Option<&VehicleType>) -> Vec<Row> {
        let (mut number, mut delivered, mut distance) = (0, 0.0, 0.0);
        let row = |(stop, visit): (usize, &tourcut::Visit)| {
            let mut row = if visit.kind.is_client() { self.order(visit.index) } else { Row::default() };
            if visit.kind == VisitKind::Break {
                let rest = vehicle_type.and_then(|kind| kind.breaks.get(visit.index as usize));
                row.windows = rest.map(|rest| self.windows(&rest.windows)).unwrap_or_default();
            } else if !matches!(visit.kind, VisitKind::Rest | VisitKind::Delay) {
                let leg = visit.distance - std::mem::replace(&mut distance, visit.distance);
                // Past a forbidden arc, all distances are infinite.
                row.leg = if leg.is_nan() { f64::INFINITY } else { leg };
            }
            if visit.kind.is_client() {
                (number, delivered) = (number + 1, delivered + row.delivery[0]);
                row.number = number;
            }
            let place = self.handovers.place(self.input, route, visit);
            Row {
                kind: visit.kind.into(),
                place,
                node: place.filter(|&place| place < self.input.depots() + self.input.clients()),
                ride: visit.ride_time,
                handover: self.handovers.handover(visit).map(Box::new),
                arrival: visit.arrival,
                start: visit.start,
                departure: visit.departure,
                late: visit.lateness,
                distance,
                delivered,
                on_board: Loads::from_slice(self.timetable.load(route, stop)),
                ..row
            }
        };
        self.timetable.route(route).iter().enumerate().map(row).collect()
    }

    /// The library's timetable of a million plain clients would cost more than their routes did.
    fn summed(&self, index: usize, load: f64) -> Vec<Row> {
        let (route, legs) = (self.routes.route(index), self.legs.get_or_init(|| self.legs()).get(index));
        let legs = [[0.0; 2]].iter().chain(legs.into_iter().flatten());
        let (mut departure, mut distance, mut delivered) = (0.0, 0.0, 0.0);
        let row = |(stop, (node, &[leg, drive])): (usize, (usize, &[f64; 2]))| {
            let client = node.checked_sub(self.input.depots());
            let row = match client {
                Some(client) => Row { number: stop, ..self.order(client as u32) },
                None => {
                    let kind = if stop == 0 { Kind::Start } else { Kind::End };
                    Row { kind, place: Some(node), node: Some(node), ..Row::default() }
                }
            };
            let arrival = departure + drive;
            departure = arrival + client.and_then(|client| self.problem.service_times().get(client)).unwrap_or(&0.0);
            (distance, delivered) = (distance + leg, delivered + row.delivery.first().unwrap_or(&0.0));
            let on_board = smallvec![Some(load - delivered).filter(|&left| left > 1e-12 * load).unwrap_or(0.0)];
            Row { arrival, start: arrival, departure, leg, distance, delivered, on_board, ..row }
        };
        self.input.stops(route).zip(legs).enumerate().map(row).collect()
    }

    fn legs(&self) -> Vec<Vec<[f64; 2]>> {
        let mut legs = vec![Vec::new(); self.routes.len()];
        let add = |route: usize, distance, time| legs[route].push([distance, time]);
        // The solve or the check has accepted this problem and these routes before.
        tourcut::Solver::legs(self.problem, self.routes, add).map_or_else(|_| Vec::new(), |()| legs)
    }
}
