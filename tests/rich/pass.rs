//! A plain forward pass over one route, from a given departure with its breaks in given places.

use tourcut::RelationKind;

use crate::day::{Day, Set, Vehicle, snap};

/// What a time may be off by.
pub const NOISE: f64 = 1e-6;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Step {
    Client(usize),
    Reload(usize),
    /// The vehicle's next break, on the way to the next stop.
    Break,
    /// A rest on the way to the next stop, as late as it can be.
    Rest,
    /// Never in a list of steps: it follows the last.
    End(Option<usize>),
}

#[derive(Clone, Debug, Default)]
pub struct Path {
    pub vehicle: Vehicle,
    pub start: Option<usize>,
    pub end: Option<usize>,
    pub steps: Vec<Step>,
    /// The breaks that it does not take, by rank.
    pub skipped: Set,
    /// Empty, or for each step: when the vehicle stops driving for a pause, and before when the step doesn't start.
    pub waits: Vec<[f64; 2]>,
}

impl Step {
    pub fn is_pause(&self) -> bool {
        matches!(self, Self::Break | Self::Rest)
    }
}

pub fn clients(steps: &[Step]) -> impl Iterator<Item = usize> + Clone {
    steps.iter().filter_map(|step| if let Step::Client(client) = step { Some(*client) } else { None })
}

pub fn set_of(steps: &[Step]) -> Set {
    clients(steps).fold(0, |set, client| set | 1 << client)
}

/// The steps up to the first reload.
pub fn first_trip(steps: &[Step]) -> &[Step] {
    steps.split(|step| matches!(step, Step::Reload(_))).next().unwrap_or(&[])
}

/// What can no longer change for one vehicle.
#[derive(Clone, Debug, Default)]
pub struct Settled {
    /// Nothing else starts before this, and goods that are not in `loaded` leave no depot before it.
    pub now: f64,
    /// The clients, of any vehicle, whose goods have left the depot.
    pub loaded: Set,
    /// The first stops, without breaks.
    pub prefix: Vec<Step>,
    /// Its start, once that is fixed.
    pub start: Option<Option<usize>>,
    pub departure: Option<f64>,
    /// What has started, and when.
    pub past: Vec<(Step, f64)>,
    /// Where the vehicle went from there.
    pub heading: Option<Step>,
    pub is_over: bool,
    /// The clients that its present trip must still serve.
    pub on_board: Set,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fault {
    /// A later departure can't mend it.
    Broken(&'static str),
    /// A later departure may.
    TooLong,
    /// A later start of this step may, which is now at this time.
    Ride(usize, f64),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Totals {
    pub cost: f64,
    pub distance: f64,
    pub duration: f64,
    pub waiting: f64,
    pub travel: f64,
}

/// A step's arrival, start and departure.
pub type Times = [f64; 3];

fn require(holds: bool, rule: &'static str) -> Result<(), Fault> {
    if holds { Ok(()) } else { Err(Fault::Broken(rule)) }
}

/// The first moment from `time` on that lies in one of the windows.
fn opening(windows: &[[f64; 2]], time: f64) -> Option<f64> {
    let open = windows.iter().filter(|window| time <= window[1] + NOISE).map(|window| time.max(window[0]));
    open.reduce(f64::min).or(windows.is_empty().then_some(time))
}

impl Day {
    /// What is on board in one dimension after the first `done` steps.
    pub fn load(&self, steps: &[Step], done: usize, dimension: usize) -> f64 {
        let first = steps[..done].iter().rposition(|step| matches!(step, Step::Reload(_))).map_or(0, |at| at + 1);
        let behind = set_of(&steps[first..done]);
        let carried = |client: usize| match (behind >> client & 1 == 1, self.orders[client].deliver_to) {
            (false, _) => self.demand(client, dimension),
            (true, Some(delivery)) if behind >> delivery & 1 == 1 => 0.0,
            (true, _) => self.pickup(client, dimension),
        };
        clients(first_trip(&steps[first..])).map(carried).sum()
    }

    /// The rules that don't depend on times or breaks.
    pub fn check_order(&self, path: &Path, settled: &Settled) -> Result<(), Fault> {
        let (kind, steps) = (&self.types[path.vehicle.0], &path.steps);
        require(clients(steps).all(|client| self.may_serve(path.vehicle, client)), "skills or pins")?;
        let count = clients(steps).count() as u32;
        require(count > 0 && kind.max_stops.is_none_or(|most| count <= most), "stops")?;
        let trips = steps.split(|step| matches!(step, Step::Reload(_)));
        require(kind.max_trips.is_none_or(|most| trips.clone().count() as u32 <= most), "trips")?;
        let may_reload = |step: &Step| !matches!(step, Step::Reload(at) if !kind.reload_depots.contains(&(*at as u32)));
        require(steps.iter().all(may_reload), "reload depots")?;
        for relation in &self.relations {
            let places: Vec<_> =
                relation.clients.iter().map(|&it| clients(steps).position(|c| c == it as usize)).collect();
            require(places.iter().all(|place| place.is_some() == places[0].is_some()), "part of a relation")?;
            require(relation.kind == RelationKind::SameVehicle || places.is_sorted(), "a sequence")?;
        }
        for trip in trips {
            let mut cargoes = clients(trip).filter_map(|client| self.orders[client].cargo);
            require(cargoes.next().is_none_or(|first| cargoes.all(|cargo| cargo == first)), "mixed cargo")?;
            let (mut awaited, mut has_delivered, mut has_collected): (Set, _, _) = (0, false, false);
            for client in clients(trip) {
                if let Some(delivery) = self.orders[client].deliver_to {
                    awaited |= 1 << delivery;
                } else if self.pickup_of(client).is_some() {
                    require(awaited >> client & 1 == 1, "a delivery before its pickup")?;
                    awaited ^= 1 << client;
                } else if self.backhauls {
                    let collects = self.orders[client].pickup.iter().any(|&amount| amount > 0.0);
                    require(if collects { has_delivered } else { !has_collected }, "backhauls")?;
                    (has_delivered, has_collected) = (has_delivered || !collects, has_collected || collects);
                }
            }
            require(awaited == 0, "half a shipment")?;
        }
        for (dimension, &capacity) in kind.capacity.iter().enumerate() {
            require((0..=steps.len()).all(|done| self.load(steps, done, dimension) <= capacity), "capacity")?;
        }
        let stops = steps.iter().filter(|step| !step.is_pause());
        require(stops.take(settled.prefix.len()).eq(&settled.prefix), "the fixed stops")?;
        require(settled.start.is_none_or(|start| start == path.start), "the fixed start")?;
        require(self.starts(path.vehicle.0).contains(&path.start), "the start")?;
        require(self.ends(path.vehicle.0, path.start).contains(&path.end), "the end")
    }

    /// When the goods of the trip that begins with these steps are ready.
    fn release(&self, steps: &[Step], settled: &Settled) -> f64 {
        let release = |client: usize| {
            let has_goods = (0..self.dimensions()).any(|dimension| self.demand(client, dimension) > 0.0);
            let is_waiting = settled.loaded >> client & 1 == 0 && has_goods;
            self.orders[client].release_time.max(if is_waiting { settled.now } else { 0.0 })
        };
        clients(first_trip(steps)).map(release).fold(0.0, f64::max)
    }

    fn hours(&self, depot: Option<usize>) -> [f64; 2] {
        depot.and_then(|depot| self.depot_windows.get(depot).copied()).unwrap_or([0.0, f64::INFINITY])
    }

    pub fn earliest_departure(&self, path: &Path, settled: &Settled) -> f64 {
        let shift = self.types[path.vehicle.0].shift.map_or(0.0, |shift| shift[0]);
        shift.max(self.hours(path.start)[0]).max(self.release(&path.steps, settled))
    }

    /// Drives what is left of a leg, but not past `until`. Returns for how long.
    fn advance(&self, kind: usize, leg: [Option<usize>; 2], time: &mut f64, left: &mut f64, until: f64) -> f64 {
        let from = *time;
        while *left > 0.0 && (*time < until || until.is_infinite()) {
            let (whole, changes) = self.pace(kind, leg, *time);
            let stop = changes.min(until);
            (*time, *left) = match *time + *left * whole {
                arrival if arrival <= stop + 1e-12 => (arrival, 0.0),
                _ => (stop, *left - (stop - *time) / whole),
            };
        }
        *time - from
    }

    /// Passes the times of each step, and then of the end, to `seen`.
    pub fn drive(
        &self,
        path: &Path,
        settled: &Settled,
        departure: f64,
        seen: &mut dyn FnMut(Times),
    ) -> Result<Totals, Fault> {
        let (number, steps, past) = (path.vehicle.0, &path.steps, &settled.past);
        let kind = &self.types[number];
        require(departure + NOISE >= self.earliest_departure(path, settled), "an early departure")?;
        require(departure <= self.hours(path.start)[1] + NOISE, "a late departure")?;
        let is_settled =
            settled.departure.map_or(departure + NOISE >= settled.now, |left| (left - departure).abs() < NOISE);
        require(is_settled, "the departure")?;
        let halts = || steps.iter().copied().filter(|&step| step != Step::Rest);
        require(halts().take(past.len()).eq(past.iter().map(|&(step, _)| step)), "the past")?;
        let trip = halts().skip(past.len()).take_while(|step| !matches!(step, Step::Reload(_)));
        require(settled.on_board & !trip.fold(0, |set, step| set | set_of(&[step])) == 0, "goods on board")?;

        let ranked = || kind.breaks.iter().enumerate();
        let mut breaks = ranked().filter(|(rank, _)| path.skipped >> rank & 1 == 0).map(|(_, rest)| rest);
        let (mut time, mut here, mut left, mut done) = (departure, path.start, 1.0, 0);
        let (mut distance, mut charged, mut travel, mut rested_at) = (0.0, 0.0, 0.0, 0.0);
        let (mut work, mut lateness_cost, mut ride_fault) = (0.0, 0.0, None);
        let [most_driving, rest_time] =
            kind.rest.map_or([f64::INFINITY; 2], |rest| [rest.after_driving, rest.duration]);
        // The start and the end of each step so far.
        let mut spans = [[0.0; 2]; 16];
        let all = || steps.iter().copied().chain([Step::End(path.end)]);
        for (at, step) in all().enumerate() {
            let target = all().skip(at).find(|step| !step.is_pause());
            if done == past.len() && settled.departure.is_some() && (at == 0 || steps[at - 1] != Step::Rest) {
                require(!settled.is_over || target == settled.heading, "a route that is over")?;
                // A depot is the same goal whether the vehicle ends or reloads there.
                let goal = |step| if let Step::Reload(depot) = step { Step::End(Some(depot)) } else { step };
                if target.map(goal) != settled.heading.map(goal) {
                    (time, left) = (time.max(settled.now), 1.0);
                }
            }
            let ([stops_at, floor], began) =
                (path.waits.get(at).copied().unwrap_or([f64::INFINITY, 0.0]), past.get(done));
            let ready = |time: f64| began.map_or(time.max(settled.now).max(floor), |&(_, start)| start);
            let there = match target {
                Some(Step::Client(client)) => Some(self.depots + client),
                Some(Step::Reload(depot)) => Some(depot),
                _ => path.end,
            };
            let leg = self.leg(number, here, there);
            require(leg.iter().all(|amount| amount.is_finite()), "a forbidden arc")?;
            done += usize::from(step != Step::Rest);
            if step.is_pause() {
                let rest =
                    (step == Step::Break).then(|| breaks.next().ok_or(Fault::Broken("too many breaks"))).transpose()?;
                let start =
                    rest.map(|rest| opening(&rest.windows, ready(time)).ok_or(Fault::Broken("a break's window")));
                let start = start.transpose()?;
                let until =
                    stops_at.min(start.unwrap_or(f64::INFINITY)).min(time + most_driving - (travel - rested_at));
                travel += self.advance(number, [here, there], &mut time, &mut left, until);
                let is_light = |(dimension, &most): (usize, &f64)| self.load(steps, at, dimension) <= most;
                require(rest.is_none_or(|rest| rest.max_load.iter().enumerate().all(is_light)), "a break's load")?;
                let (start, length) = (start.unwrap_or(time), rest.map_or(rest_time, |rest| rest.duration));
                require(start + NOISE >= time || kind.rest.is_none(), "a rest in the past")?;
                (time, work) = (start + length, work + length);
                rested_at = if length >= rest_time { travel } else { rested_at };
                seen([f64::NAN, start, time]);
                continue;
            }
            travel += self.advance(number, [here, there], &mut time, &mut left, f64::INFINITY);
            require(travel - rested_at <= most_driving + NOISE, "too much driving")?;
            let arrival = time;
            let (start, busy) = match step {
                Step::Client(client) => {
                    let (order, [setup, service]) = (&self.orders[client], self.work(number, client));
                    let start = opening(&order.windows, ready(arrival)).or_else(|| {
                        let closes = order.windows.iter().map(|window| window[1]).fold(0.0, f64::max);
                        lateness_cost += order.lateness_cost? * (ready(arrival) - closes);
                        Some(ready(arrival))
                    });
                    let has_come = !here.is_some_and(|here| self.same_location(here, self.depots + client));
                    (start, service + if has_come { setup } else { 0.0 })
                }
                Step::Reload(_) => {
                    let loaded = self.release(&steps[at + 1..], settled) - kind.reload_time;
                    require(began.is_none() || ready(arrival) >= loaded, "goods for a trip that is loaded")?;
                    (opening(&[self.hours(there)], ready(arrival).max(loaded)), kind.reload_time)
                }
                _ => (opening(&[self.hours(there)], arrival), 0.0),
            };
            let start = start.ok_or(Fault::Broken("a window"))?;
            require(start + NOISE >= arrival || kind.rest.is_none(), "a rest in the past")?;
            if let Step::Client(client) = step
                && let Some(limit) = self.orders[client].max_ride_time
            {
                let boards = |step: &Step| match self.pickup_of(client) {
                    Some(pickup) => *step == Step::Client(pickup),
                    None => matches!(step, Step::Reload(_)),
                };
                let from = steps[..at].iter().rposition(boards);
                if start - from.map_or(departure, |from| spans[from][1]) > limit + NOISE {
                    ride_fault =
                        ride_fault.or(Some(from.map_or(Fault::TooLong, |from| Fault::Ride(from, spans[from][0]))));
                }
            }
            (time, here, work, left) = (start + busy, there, work + busy, 1.0);
            (distance, charged, spans[at]) = (distance + leg[0], charged + leg[2], [start, time]);
            seen([arrival, start, time]);
        }
        let duration = time - departure;
        let keeps = |amount: f64, limit: Option<f64>| limit.is_none_or(|limit| amount <= limit + NOISE);
        require(breaks.next().is_none(), "a break that is not taken")?;
        for (_, rest) in ranked().filter(|(rank, _)| path.skipped >> rank & 1 == 1) {
            require(!self.breaks_always_owed && !rest.windows.is_empty(), "a break that is always owed")?;
            if rest.windows.iter().any(|window| window[0] <= time && departure <= window[1]) {
                return Err(Fault::Broken("a break that is owed"));
            }
        }
        require(
            keeps(time, kind.shift.map(|shift| shift[1])) && keeps(distance, kind.max_distance),
            "shift or distance",
        )?;
        ride_fault.map_or(Ok(()), Err)?;
        if !keeps(travel, kind.max_travel_time) || !keeps(duration, kind.max_duration) {
            let may_shorten = keeps(travel, kind.max_travel_time) && keeps(travel + work, kind.max_duration);
            return Err(if may_shorten || !self.periods.is_empty() {
                Fault::TooLong
            } else {
                Fault::Broken("a limit")
            });
        }
        let overtime = kind.regular_duration.map_or(0.0, |regular| (duration - regular).max(0.0));
        let driving = kind.distance_cost * charged + kind.travel_time_cost * travel;
        let wages = kind.duration_cost * duration + kind.overtime_cost * overtime + kind.service_time_cost * work;
        let cost = kind.fixed_cost.unwrap_or(0.0) + driving + wages + lateness_cost;
        let [cost, duration, waiting] = [cost, duration, duration - travel - work].map(snap);
        Ok(Totals { cost, distance, duration, waiting, travel })
    }
}
