//! From the names in a plan's file to the library's routes.

use crate::error::{Result, fail, quoted};
use crate::ids::{self, Ids, Index};
use crate::input::Input;
use tourcut::{Array, Halt, HaltKind, NO_DEPOT, Route, RouteEnds, Routes, Terminal, VehicleState};

/// A solution as its file states it.
#[derive(Clone, Debug, Default)]
pub struct Plan {
    /// The routes, without the stops that are `unknown`.
    pub routes: Routes<'static>,
    /// A sentence for each client, depot or vehicle that the problem does not have.
    pub unknown: Vec<String>,
    /// The clients among those.
    pub cancelled: Vec<String>,
    /// How the file was read, where that is not plain.
    pub notes: Vec<String>,
    pub(super) claims: Claims,
    /// One for each route. `routes` has these times only where they are complete and not stale.
    pub(super) times: Vec<StatedTimes>,
}

/// The times that a file gives one route.
#[derive(Clone, Debug, Default)]
pub(super) struct StatedTimes {
    /// As in [`Route::times`]; empty if there are none.
    pub times: Vec<Option<f64>>,
    /// Whether its stops were changed since, so that only the departure holds for the future.
    pub is_stale: bool,
}

/// What a file says of its routes.
#[derive(Clone, Debug, Default)]
pub(super) struct Claims {
    /// The cost, and how far off its digits allow it to be.
    pub cost: Option<(f64, f64)>,
    /// Whether that may be in other units, as PyVRP's are.
    pub may_be_scaled: bool,
    pub lower_bound: Option<f64>,
    /// How far off the times may be from rounding.
    pub time_slack: f64,
    /// How many of its stops have the coordinates of their nodes, and how many have others.
    pub right_points: usize,
    pub wrong_points: usize,
    /// Faults that only its format knows.
    pub faults: Vec<String>,
}

/// One stop between a route's ends.
#[derive(Clone, Copy)]
pub(crate) enum PlanStop {
    Client(u32),
    Halt(HaltKind),
}

/// A route as its file states it.
#[derive(Default)]
pub(crate) struct Draft {
    pub line: Option<usize>,
    /// Its name in the input.
    pub vehicle: Option<String>,
    /// Each is `None` if the file does not say, and `Some(None)` if it says that there is none.
    pub start: Option<Option<u32>>,
    pub end: Option<Option<u32>>,
    pub departure: Option<f64>,
    /// Each with its start, in the problem's time.
    pub stops: Vec<(PlanStop, Option<f64>)>,
    /// When it was to reach its end.
    pub arrival: Option<f64>,
    pub locked: u32,
    /// The time of the last stop that the problem does not have.
    pub lost: Option<f64>,
    /// Whether someone has changed its stops since its times were worked out.
    pub is_edited: bool,
}

impl Draft {
    /// Adds a stop, or `None` for one that the problem does not have.
    pub fn add(&mut self, stop: Option<PlanStop>, time: Option<f64>) {
        match stop {
            Some(stop) => self.stops.push((stop, time)),
            None => self.lost = time.or(self.lost),
        }
    }
}

/// When a stop starts, by its arrival and its start. Someone may have edited only the first.
pub(super) fn start_of(times: [Option<f64>; 2]) -> Option<f64> {
    times.into_iter().flatten().reduce(f64::max)
}

/// Where a route ends if neither its file nor its vehicle says.
pub(crate) fn usual_end(input: &Input, start: u32) -> Option<u32> {
    (input.data.rules.route_ends != RouteEnds::Open && start != NO_DEPOT).then_some(start)
}

/// Turns ids into the library's numbers, and records those that are unknown.
pub(crate) struct Resolver<'a> {
    pub(super) input: &'a Input,
    pub(super) index: Index<'a>,
    pub plan: Plan,
    /// The listed vehicles of a fleet that the library only counts.
    used: Vec<u64>,
}

impl<'a> Resolver<'a> {
    pub fn new(input: &'a Input, ids: &'a Ids) -> Self {
        Self { input, index: ids.index(), plan: Plan::default(), used: Vec::new() }
    }

    pub(super) fn record(&mut self, fault: String) {
        self.plan.unknown.push(format!("route {} {fault}", self.plan.routes.len() + 1));
    }

    pub fn client(&mut self, id: &str) -> Option<u32> {
        match self.index.find(id).map(|node| node.checked_sub(self.input.depots())) {
            Some(Some(client)) => return Some(client as u32),
            Some(None) => self.record(format!("names the depot {} as a client", quoted(id))),
            None => self.unknown_client(id),
        }
        None
    }

    /// The handing over of a client's goods. If the order is gone, its own stop says so.
    pub fn transfer(&self, id: &str) -> Option<PlanStop> {
        let client = self.index.find(id)?.checked_sub(self.input.depots())?;
        Some(PlanStop::Halt(HaltKind::Transfer(client as u32)))
    }

    pub(super) fn unknown_client(&mut self, id: &str) {
        self.record(format!("names the unknown client {}", quoted(id)));
        self.plan.cancelled.push(quoted(id));
    }

    /// An id from a CSV, without the apostrophe that kept it from being a formula.
    pub fn without_guard<'i>(&self, id: &'i str) -> &'i str {
        id.strip_prefix('\'').filter(|inner| ids::needs_guard(inner) && self.index.find(inner).is_some()).unwrap_or(id)
    }

    pub fn known_depot(&self, id: &str) -> Option<u32> {
        self.index.find(id).filter(|&node| node < self.input.depots()).map(|node| node as u32)
    }

    /// The first depot stands in for an unknown one.
    pub fn depot(&mut self, id: &str) -> u32 {
        self.known_depot(id).unwrap_or_else(|| {
            self.record(format!("names the unknown depot {}", quoted(id)));
            0
        })
    }

    /// The start of a route that names none.
    pub fn only_depot(&self, line: Option<usize>) -> Result<u32> {
        if self.input.depots() > 1 {
            let (route, depots) = (self.plan.routes.len() + 1, self.input.depots());
            fail!(line, "route {route} does not say which of the {depots} depots it leaves");
        }
        Ok(0)
    }

    /// Adds a route. What the draft leaves open comes from its vehicle.
    pub fn push(&mut self, mut draft: Draft) -> Result<()> {
        let (vehicle_type, vehicle) = self.vehicle(&mut draft)?;
        let kind = self.input.data.types.get(vehicle_type as usize);
        let start = match (draft.start, kind.map_or(Terminal::Any, |kind| kind.start)) {
            (Some(Some(depot)), _) | (_, Terminal::Depot(depot)) => depot,
            (_, Terminal::None) => NO_DEPOT,
            _ => self.only_depot(draft.line)?,
        };
        let is_stranded = |state: &VehicleState| {
            state.is_out_of_service && (state.vehicle_type, Some(state.vehicle)) == (vehicle_type, vehicle)
        };
        let end = draft.end.unwrap_or(match kind.map_or(Terminal::Any, |kind| kind.end) {
            _ if self.input.data.states.iter().any(is_stranded) => None,
            Terminal::Depot(depot) => Some(depot),
            Terminal::None => None,
            _ => usual_end(self.input, start),
        });
        let (mut clients, mut halts) = (Vec::new(), Vec::new());
        for &(stop, _) in &draft.stops {
            match stop {
                PlanStop::Client(client) => clients.push(client),
                PlanStop::Halt(kind) => halts.push(Halt::new(clients.len() as u32, kind)),
            }
        }
        let starts = draft.stops.iter().map(|stop| stop.1);
        // Without its cancelled stops, a route may seem to have ended long before.
        let last = starts.clone().flatten().fold(0.0, f64::max);
        let is_reported = halts.iter().any(|halt| halt.kind.is_report() && halt.position as usize == clients.len());
        let end_time = draft.lost.map(|lost| draft.arrival.unwrap_or(lost).max(last));
        let end_time = end_time.or(draft.arrival.filter(|_| is_reported && end.is_some()));
        let stated: Vec<_> = [draft.departure].into_iter().chain(starts).chain(end_time.map(Some)).collect();
        let is_stale = draft.is_edited || !stated.iter().flatten().is_sorted();
        let times = stated.iter().copied().collect::<Option<Vec<_>>>().filter(|_| !is_stale).unwrap_or_default();
        let stated = if stated.iter().any(Option::is_some) { stated } else { Vec::new() };
        self.plan.times.push(StatedTimes { times: stated, is_stale });
        let (halts, times, locked) = (&halts[..], &times[..], draft.locked.min(clients.len() as u32));
        let route = Route { vehicle_type, vehicle, halts, times, locked, ..Route::new(start, end, &clients) };
        Ok(self.plan.routes.push_route(route)?)
    }

    /// The date of a route, if vehicles are named by theirs. Earlier releases had one vehicle for all the dates.
    fn date(&self, draft: &Draft) -> Option<&'a str> {
        let (data, days) = (&self.input.data, &self.input.data.sheet.days);
        let start = draft.stops.iter().filter(|_| !days.is_empty()).find_map(|stop| match *stop {
            (PlanStop::Client(client), time) => time.or_else(|| {
                data.array(Array::TimeWindow, 0).get(2 * client as usize).copied().filter(|&start| start > 0.0)
            }),
            _ => None,
        });
        Some(&days.iter().rfind(|day| Some(day.0) <= start).or(days.first())?.1)
    }

    /// The type and the number of a draft's vehicle.
    fn vehicle(&mut self, draft: &mut Draft) -> Result<(u32, Option<u32>)> {
        let (data, route) = (&self.input.data, self.plan.routes.len() + 1);
        let (date, mut name) = (self.date(draft), draft.vehicle.take());
        if let Some(date) = date.filter(|_| name.as_ref().is_some_and(|own| self.input.find_vehicle(own).is_none())) {
            name.take_if(|own| data.sheet.has_types_for_days_alone && own.parse::<u32>().is_ok());
            let dated = name.as_ref().map(|own| format!("{date} {own}"));
            name = dated.filter(|dated| self.input.find_vehicle(dated).is_some()).or(name);
        }
        let Some(name) = name else {
            let fits = |&at: &usize| match (data.types[at].start, draft.start) {
                _ if date.is_some_and(|date| !data.labels.types[at].name.starts_with(date)) => false,
                (Terminal::Depot(own), Some(Some(depot))) => own == depot,
                _ => true,
            };
            let mut types = (0..data.types.len()).filter(fits);
            return match (types.next(), types.next()) {
                (only, None) if only.is_some() || date.is_none() => Ok((only.unwrap_or(0) as u32, None)),
                _ => fail!(draft.line, "route {route} does not name its vehicle, and the vehicles differ"),
            };
        };
        if let Some(&(number, depot)) = data.depot_fleet.iter().find(|vehicle| Ok(vehicle.0) == name.parse()) {
            if *draft.start.get_or_insert(Some(depot as u32)) != Some(depot as u32) {
                self.plan
                    .claims
                    .faults
                    .push(format!("route {route} has vehicle {number}, which is at depot {}", self.input.id(depot)));
            } else if self.used.contains(&number) {
                self.plan.claims.faults.push(format!("route {route} has vehicle {number}, as an earlier route has"));
            }
            self.used.push(number);
            return Ok((0, None));
        }
        match self.input.find_vehicle(&name).filter(|_| data.depot_fleet.is_empty()) {
            Some((kind, number)) => return Ok((kind, Some(number))),
            // A problem that lists no vehicles has no use for their names.
            None if data.types.is_empty() && data.depot_fleet.is_empty() => {}
            None => self.record(format!("names the unknown vehicle {}", quoted(&name))),
        }
        Ok((0, None))
    }
}
