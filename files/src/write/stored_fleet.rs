//! The vehicles of a problem that is stored in VROOM's JSON, and how its tasks refer to them.

use std::collections::{HashMap, HashSet};

use crate::json::object::Object;
use crate::json::values::Or;
use crate::origin::{Units, VehicleOrigin, slowness};
use crate::vroom::schema::{self, ANY, UNLIMITED};
use crate::{Input, Labels, VehicleId};
use tourcut::{Array, Problem, Terminal, VehicleType};

/// A list, unless it is empty.
pub(super) fn filled<T>(items: Vec<T>) -> Option<Vec<T>> {
    (!items.is_empty()).then_some(items)
}

pub(super) fn nonzero(amount: f64) -> Option<f64> {
    (amount != 0.0).then_some(amount)
}

pub(super) struct Fleet<'a> {
    input: &'a Input,
    problem: &'a Problem<'a>,
    types: Vec<VehicleType>,
    /// The ids of each type's entries: one for each vehicle that the input lists, or else one that has the count.
    pub ids: Vec<Vec<u64>>,
    /// The names that the file gives. Types that share one have the same service times.
    pub labels: Labels,
    /// Whether each depot's site means no earlier depot.
    is_first_there: Vec<bool>,
    /// The skills' names, if they are all numbers.
    pub skill_numbers: Option<Vec<u32>>,
    pub has_matrices: bool,
    dimensions: usize,
}

impl<'a> Fleet<'a> {
    pub fn new(input: &'a Input, problem: &'a Problem<'a>) -> Self {
        let mut types = problem.types();
        types.resize_with(types.len().max(1), VehicleType::default);
        let times = |kind| [Array::TypeServiceTime, Array::TypeSetupTime].map(|array| problem.array(array, kind));
        let (mut labels, mut firsts) = (Labels::default(), HashMap::new());
        for (kind, count) in types.iter().map(|kind| kind.count).enumerate() {
            let mut own = input.labels().types.get(kind).cloned().unwrap_or_default();
            let first = *firsts.entry(own.name.clone()).or_insert(kind);
            let usual = if own.name.is_empty() { [&[][..]; 2] } else { times(first) };
            if count != Some(own.vehicles.len() as u32) {
                own.vehicles.clear();
            }
            // Vehicles that are only counted are named after their type.
            if times(kind) != usual || first != kind && own.vehicles.is_empty() && !own.name.is_empty() {
                own.name = format!("{} type {}", own.name, kind + 1).trim().into();
            }
            labels.types.push(own);
        }
        let skills = &input.labels().skills;
        let numbers = skills
            .iter()
            .map(|name| name.parse().ok().filter(|number: &u32| *number < u32::MAX && number.to_string() == *name));
        let loads = [Array::Demand, Array::Pickup, Array::Capacity, Array::BreakMaxLoad];
        let mut fleet = Self {
            input,
            problem,
            ids: Vec::new(),
            labels,
            is_first_there: Vec::new(),
            skill_numbers: numbers.collect::<Option<Vec<_>>>().filter(|_| !skills.is_empty()),
            has_matrices: input.data.profiles.iter().flat_map(|profile| profile.each()).any(|own| !own.1.is_empty()),
            dimensions: loads.map(|array| problem.array_indices(array)).into_iter().max().unwrap_or(0),
            types,
        };
        fleet.ids = fleet.number_entries();
        let site = |depot| {
            (
                fleet.row(depot),
                fleet.location(input.point(depot)).filter(|_| !fleet.has_matrices).map(|both| both.map(f64::to_bits)),
            )
        };
        let mut seen = HashSet::from([(None, None)]);
        fleet.is_first_there = (0..input.depots()).map(|depot| seen.insert(site(depot))).collect();
        fleet
    }

    /// The names of a type's vehicles, if the input lists them all.
    fn listed(&self, kind: usize) -> Option<&[VehicleId]> {
        Some(&self.labels.types[kind].vehicles[..]).filter(|vehicles| !vehicles.is_empty())
    }

    fn origin(&self, kind: usize, number: usize) -> Option<&'a VehicleOrigin> {
        self.input.data.vroom.as_ref()?.vehicles.get(kind)?.get(number)
    }

    /// The input's own numbers if every entry has one, and otherwise numbers from 1.
    fn number_entries(&self) -> Vec<Vec<u64>> {
        let entries = |kind: usize| 0..self.listed(kind).map_or(1, <[_]>::len);
        let own = |kind: usize, number: usize| match (
            self.origin(kind, number),
            self.listed(kind).map(|names| &names[number]),
        ) {
            (Some(origin), _) => Some(origin.own.id),
            (None, Some(&VehicleId::Number(id))) => Some(id),
            _ => None,
        };
        let kinds = 0..self.types.len();
        let owns =
            kinds.clone().map(|kind| entries(kind).map(|number| own(kind, number)).collect()).collect::<Option<_>>();
        let mut next = 1..;
        owns.unwrap_or_else(|| kinds.map(|kind| entries(kind).filter_map(|_| next.next()).collect()).collect())
    }

    /// The first type of each name.
    pub fn distinct_names(&self) -> impl Iterator<Item = (usize, &str)> {
        let with_times = [Array::TypeServiceTime, Array::TypeSetupTime].map(|array| self.problem.array_indices(array));
        let mut seen = HashSet::new();
        self.labels
            .types
            .iter()
            .map(|own| own.name.as_str())
            .enumerate()
            .take(with_times[0].max(with_times[1]))
            .filter(move |(_, name)| seen.insert(*name))
    }

    pub fn skills(&self, skills: &[u32]) -> Vec<u32> {
        let number = |&skill: &u32| {
            self.skill_numbers.as_ref().and_then(|numbers| numbers.get(skill as usize).copied()).unwrap_or(skill)
        };
        skills.iter().map(number).collect()
    }

    /// A load in every dimension, unless it is empty.
    pub fn load(&self, load: &[f64], filler: f64) -> Option<Vec<f64>> {
        (!load.is_empty()).then(|| (0..self.dimensions).map(|at| load.get(at).copied().unwrap_or(filler)).collect())
    }

    /// A node's row of the matrices, if there are any.
    pub fn row(&self, node: usize) -> Option<u32> {
        let located = match node.checked_sub(self.input.depots()) {
            Some(client) => self.problem.array(Array::ClientLocation, 0).get(client),
            None => self.problem.array(Array::DepotLocation, 0).get(node),
        };
        self.has_matrices.then_some(located.map_or(node as u32, |&row| row as u32))
    }

    /// Coordinates as a longitude and a latitude, if they are on the globe.
    pub fn location(&self, point: &[f64]) -> Option<[f64; 2]> {
        (self.input.data.on_earth && point.len() == 2).then(|| [point[1], point[0]])
    }

    /// The same, if they are not.
    pub fn point(&self, point: &[f64]) -> Option<Vec<f64>> {
        (self.location(point).is_none() && !point.is_empty()).then(|| point.to_vec())
    }

    pub fn vehicles(&self) -> Vec<schema::Vehicle> {
        let entries = self.ids.iter().enumerate().flat_map(|(at, ids)| (0..ids.len()).map(move |number| (at, number)));
        entries.map(|(at, number)| self.vehicle(at, number)).collect()
    }

    fn vehicle(&self, at: usize, number: usize) -> schema::Vehicle {
        let (kind, origin, id) = (&self.types[at], self.origin(at, number), self.ids[at][number]);
        let rest = |(rank, rest): (usize, &tourcut::Break)| {
            let named = origin.and_then(|origin| origin.breaks.get(rank));
            schema::Break {
                id: Some(named.map_or(rank as u64 + 1, |named| named.id)),
                description: named.and_then(|named| named.description.clone()),
                service: nonzero(rest.duration),
                time_windows: filled(rest.windows.clone()),
                max_load: self.load(&rest.max_load, f64::INFINITY).filter(|most| most.iter().any(|x| x.is_finite())),
            }
        };
        let [(start, start_index, own_start), (end, end_index, own_end)] =
            [kind.start, kind.end].map(|end| self.end(end));
        let (speed_factor, speed) = self.speed(kind);
        let (costs, [distance_cost, travel_time_cost, service_time_cost]) = self.costs(kind);
        let own = schema::OwnVehicle {
            name: self.listed(at).map(|names| names[number].clone()).filter(|name| *name != VehicleId::Number(id)),
            count: self.listed(at).is_none().then_some(kind.count.map_or(Or::Word(UNLIMITED), Or::Is)),
            start: own_start,
            end: own_end,
            speed,
            distance_cost,
            travel_time_cost,
            service_time_cost,
            max_duration: kind
                .max_duration
                .map(|most| if most.is_finite() { Or::Is(most) } else { Or::Word(UNLIMITED) }),
            duration_cost: nonzero(kind.duration_cost),
            regular_duration: kind.regular_duration,
            overtime_cost: nonzero(kind.overtime_cost),
            reload_depots: filled(kind.reload_depots.clone()),
            max_trips: kind.max_trips,
            reload_time: nonzero(kind.reload_time),
            rest: kind
                .rest
                .map(|own| schema::Rest { after_driving: Some(own.after_driving), duration: Some(own.duration) }),
        };
        schema::Vehicle {
            id: Some(id),
            description: origin.and_then(|origin| origin.own.description.clone()),
            r#type: Some(self.labels.types[at].name.clone()).filter(|name| !name.is_empty()),
            profile: self.has_matrices.then(|| self.input.data.profiles[kind.profile as usize].name.clone()),
            start,
            start_index,
            end,
            end_index,
            capacity: self.load(&kind.capacity, f64::INFINITY),
            skills: filled(self.skills(&kind.skills)),
            time_window: kind.shift,
            max_tasks: kind.max_stops.map(u64::from),
            max_travel_time: kind.max_travel_time,
            max_distance: kind.max_distance,
            breaks: filled(kind.breaks.iter().enumerate().map(rest).collect()),
            speed_factor,
            costs: (!costs.is_empty()).then_some(costs),
            steps: None,
            tourcut: (!own.is_empty()).then_some(own),
        }
    }

    /// An end by its location and its row, where those can mean no other depot, or else in our own field.
    fn end(&self, end: Terminal) -> (Option<[f64; 2]>, Option<u32>, Option<Or<u32>>) {
        match end {
            Terminal::Depot(depot) if self.is_first_there[depot as usize] => {
                (self.location(self.input.point(depot as usize)), self.row(depot as usize), None)
            }
            Terminal::Depot(depot) => (None, None, Some(Or::Is(depot))),
            Terminal::Any => (None, None, Some(Or::Word(ANY))),
            _ => (None, None, None),
        }
    }

    /// A speed as VROOM's factor if that is exact, or else as it is.
    fn speed(&self, kind: &VehicleType) -> (Option<f64>, Option<f64>) {
        let usual = self.problem.rules.speed;
        let Some(speed) = kind.speed.filter(|&speed| speed != usual) else { return (None, None) };
        let factor = libm::round(100.0 * speed / usual) / 100.0;
        let fits = (0.01..=5.0).contains(&factor) && usual / slowness(factor) == speed;
        (fits.then_some(factor), (!fits).then_some(speed))
    }

    /// VROOM's costs are whole numbers. Where one can't be exact, our own overrides it: for distance, travel or service.
    fn costs(&self, kind: &VehicleType) -> (schema::Costs, [Option<f64>; 3]) {
        let (sheet, profile) = (self.input.sheet(), self.input.data.profiles.get(kind.profile as usize));
        let units = Units { time: sheet.time_unit, distance: sheet.distance_unit };
        let (hour, kilometre) = (units.in_an_hour(), units.in_a_kilometre());
        let whole = |rate: f64, units: f64| libm::round(rate * units).min(u32::MAX.into());
        let (per_hour, per_task_hour) = (whole(kind.travel_time_cost, hour), whole(kind.service_time_cost, hour));
        let per_km = if profile.is_some_and(|own| own.is_time) { 0.0 } else { whole(kind.distance_cost, kilometre) };
        let is_metered = profile.is_none_or(|own| own.costs.is_empty());
        let costs = schema::Costs {
            fixed: kind.fixed_cost,
            per_hour: is_metered.then_some(per_hour),
            per_task_hour: nonzero(per_task_hour),
            per_km: nonzero(per_km).filter(|_| is_metered),
        };
        let [distance, travel] = if is_metered { [per_km / kilometre, per_hour / hour] } else { [1.0, 0.0] };
        let pairs = [
            (kind.distance_cost, distance),
            (kind.travel_time_cost, travel),
            (kind.service_time_cost, per_task_hour / hour),
        ];
        (costs, pairs.map(|(cost, implied)| (cost != implied).then_some(cost)))
    }
}
