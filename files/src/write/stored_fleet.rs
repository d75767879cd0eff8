//! The vehicles of a problem that is stored in VROOM's JSON, and how its tasks refer to them.

use std::collections::{HashMap, HashSet};

use super::record::{Json, Record};
use crate::dataset::DEFAULT_PROFILE;
use crate::origin::{KEY, Units, VehicleOrigin, slowness};
use crate::{Input, Labels, VehicleId};
use tourcut::{Array, MatrixKind, Problem, Terminal, VehicleType};

pub(super) struct Fleet<'a> {
    pub input: &'a Input,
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
    pub profiles: usize,
    dimensions: usize,
}

pub(super) fn profile_name(input: &Input, profile: usize) -> String {
    let own = input.data.profiles.get(profile).map(|own| own.name.clone());
    own.unwrap_or_else(|| if profile == 0 { DEFAULT_PROFILE.into() } else { format!("profile-{}", profile + 1) })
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
        let kinds = [MatrixKind::Distance, MatrixKind::Duration, MatrixKind::Cost];
        let loads = [Array::Demand, Array::Pickup, Array::Capacity, Array::BreakMaxLoad];
        let mut fleet = Self {
            input,
            problem,
            ids: Vec::new(),
            labels,
            is_first_there: Vec::new(),
            skill_numbers: numbers.collect::<Option<Vec<_>>>().filter(|_| !skills.is_empty()),
            has_matrices: problem.profiles() > 1 || kinds.iter().any(|&kind| !problem.matrix(0, kind).is_empty()),
            profiles: types.iter().map(|kind| kind.profile as usize + 1).fold(problem.profiles(), usize::max),
            dimensions: loads.map(|array| problem.array_indices(array)).into_iter().max().unwrap_or(0),
            types,
        };
        fleet.ids = fleet.number_entries();
        let site = |depot| {
            (fleet.row(depot), fleet.location(depot).filter(|_| !fleet.has_matrices).map(|both| both.map(f64::to_bits)))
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

    pub fn is_timed_only(&self, profile: usize) -> bool {
        self.input.data.profiles.get(profile).is_some_and(|own| own.is_time && own.durations.is_empty())
    }

    pub fn skills(&self, skills: &[u32]) -> Vec<u32> {
        let number = |&skill: &u32| {
            self.skill_numbers.as_ref().and_then(|numbers| numbers.get(skill as usize).copied()).unwrap_or(skill)
        };
        skills.iter().map(number).collect()
    }

    /// A load in every dimension, unless it is empty.
    pub fn load(&self, load: &[f64], filler: f64) -> Vec<Json<f64>> {
        (0..if load.is_empty() { 0 } else { self.dimensions })
            .map(|at| Json(load.get(at).copied().unwrap_or(filler)))
            .collect()
    }

    fn row(&self, node: usize) -> Option<usize> {
        let located = match node.checked_sub(self.input.depots()) {
            Some(client) => self.problem.array(Array::ClientLocation, 0).get(client),
            None => self.problem.array(Array::DepotLocation, 0).get(node),
        };
        self.has_matrices.then_some(located.map_or(node, |&row| row as usize))
    }

    fn location(&self, node: usize) -> Option<[f64; 2]> {
        let point = self.input.point(node);
        (self.input.data.on_earth && point.len() == 2).then(|| [point[1], point[0]])
    }

    /// Writes a node's row and its place on the globe. Returns its coordinates if they are not that.
    pub fn site(&self, node: usize, key: &str, record: &mut Record) -> Option<&'a [f64]> {
        let location = self.location(node);
        record.some(key, location.as_ref().map(|both| Json(&both[..]))).some(&format!("{key}_index"), self.row(node));
        Some(self.input.point(node)).filter(|point| location.is_none() && !point.is_empty())
    }

    pub fn vehicles(&self) -> impl Iterator<Item = Record> {
        self.ids.iter().enumerate().flat_map(move |(kind, ids)| {
            ids.iter().enumerate().map(move |(number, &id)| self.vehicle(kind, number, id))
        })
    }

    fn vehicle(&self, at: usize, number: usize, id: u64) -> Record {
        let (kind, origin, rules) = (&self.types[at], self.origin(at, number), self.problem.rules);
        let (mut record, mut own) = (Record::default(), Record::default());
        record.put("id", id).some("description", origin.and_then(|origin| origin.own.description.as_deref()).map(Json));
        match self.listed(at) {
            Some(names) => own.some("name", (names[number] != VehicleId::Number(id)).then_some(Json(&names[number]))),
            None => own.put("count", kind.count.map_or_else(|| "\"unlimited\"".into(), |count| count.to_string())),
        };
        record.some("type", Some(self.labels.types[at].name.as_str()).filter(|name| !name.is_empty()).map(Json));
        record.some(
            "profile",
            self.has_matrices.then(|| profile_name(self.input, kind.profile as usize)).as_deref().map(Json),
        );
        self.put_end("start", kind.start, &mut record, &mut own);
        self.put_end("end", kind.end, &mut record, &mut own);
        record.items("capacity", self.load(&kind.capacity, f64::INFINITY)).items("skills", self.skills(&kind.skills));
        record.some("time_window", kind.shift.as_ref().map(|shift| Json(&shift[..]))).some("max_tasks", kind.max_stops);
        record
            .some("max_travel_time", kind.max_travel_time.map(Json))
            .some("max_distance", kind.max_distance.map(Json));
        record.items(
            "breaks",
            kind.breaks.iter().enumerate().map(|(rank, rest)| {
                let (mut record, named) = (Record::default(), origin.and_then(|origin| origin.breaks.get(rank)));
                record.put("id", named.map_or(rank as u64 + 1, |named| named.id));
                record.some("description", named.and_then(|named| named.description.as_deref()).map(Json));
                record
                    .amount("service", rest.duration)
                    .items("time_windows", rest.windows.iter().map(|window| Json(&window[..])));
                let is_limited = rest.max_load.iter().any(|most| most.is_finite());
                record.items("max_load", self.load(if is_limited { &rest.max_load } else { &[] }, f64::INFINITY));
                record
            }),
        );
        if let Some(speed) = kind.speed.filter(|&speed| speed != rules.speed) {
            let factor = libm::round(100.0 * speed / rules.speed) / 100.0;
            let fits = (0.01..=5.0).contains(&factor) && rules.speed / slowness(factor) == speed;
            if fits {
                record.put("speed_factor", Json(factor))
            } else {
                own.put("speed", Json(speed))
            };
        }
        self.put_costs(kind, &mut record, &mut own);
        own.some(
            "max_duration",
            kind.max_duration
                .map(|most| if most.is_finite() { Json(most).to_string() } else { "\"unlimited\"".into() }),
        );
        own.amount("duration_cost", kind.duration_cost).some("regular_duration", kind.regular_duration.map(Json));
        own.amount("overtime_cost", kind.overtime_cost).items("reload_depots", &kind.reload_depots);
        record.nested(KEY, own.some("max_trips", kind.max_trips).amount("reload_time", kind.reload_time));
        record
    }

    /// By its site where that can mean no other depot, and otherwise by its position among the depots.
    fn put_end(&self, key: &str, end: Terminal, record: &mut Record, own: &mut Record) {
        match end {
            Terminal::Depot(depot) if self.is_first_there[depot as usize] => _ = self.site(depot as usize, key, record),
            Terminal::Depot(depot) => _ = own.put(key, depot),
            Terminal::Any => _ = own.put(key, Json("any")),
            Terminal::None => {}
        }
    }

    /// VROOM's costs are whole numbers. Where one can't be exact, our own field overrides it.
    fn put_costs(&self, kind: &VehicleType, record: &mut Record, own: &mut Record) {
        let (sheet, profile, mut costs) = (self.input.sheet(), kind.profile as usize, Record::default());
        let units = Units { time: sheet.time_unit, distance: sheet.distance_unit };
        let (hour, kilometre) = (units.in_an_hour(), units.in_a_kilometre());
        let whole = |rate: f64, units: f64| libm::round(rate * units).min(u32::MAX.into());
        let (per_hour, per_task_hour) = (whole(kind.travel_time_cost, hour), whole(kind.service_time_cost, hour));
        let per_km = if self.is_timed_only(profile) { 0.0 } else { whole(kind.distance_cost, kilometre) };
        costs.some("fixed", kind.fixed_cost.map(Json)).amount("per_task_hour", per_task_hour);
        let mut implied = [1.0, 0.0];
        if self.problem.matrix(profile, MatrixKind::Cost).is_empty() {
            costs.put("per_hour", Json(per_hour)).amount("per_km", per_km);
            implied = [per_km / kilometre, per_hour / hour];
        }
        record.nested("costs", &costs);
        for (key, cost, implied) in [
            ("distance_cost", kind.distance_cost, implied[0]),
            ("travel_time_cost", kind.travel_time_cost, implied[1]),
            ("service_time_cost", kind.service_time_cost, per_task_hour / hour),
        ] {
            own.some(key, (cost != implied).then_some(Json(cost)));
        }
    }
}
