//! A plain forward pass over one route, from a given departure with its breaks in given places.

use crate::day::{Day, Set, Vehicle};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Step {
    Client(usize),
    Reload(usize),
    /// The vehicle's next break, on the way to the next stop.
    Break,
    /// Never in a list of steps: it follows the last.
    End(Option<usize>),
}

#[derive(Clone, Debug)]
pub struct Path {
    pub vehicle: Vehicle,
    pub start: Option<usize>,
    pub end: Option<usize>,
    pub steps: Vec<Step>,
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
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Totals {
    pub cost: f64,
    pub distance: f64,
    pub duration: f64,
    pub waiting: f64,
}

/// A step's arrival, start and departure.
pub type Times = [f64; 3];

fn require(holds: bool, rule: &'static str) -> Result<(), Fault> {
    if holds { Ok(()) } else { Err(Fault::Broken(rule)) }
}

/// The first moment from `time` on that lies in one of the windows.
fn opening(windows: &[[f64; 2]], time: f64) -> Option<f64> {
    let open = windows.iter().filter(|window| time <= window[1]).map(|window| time.max(window[0]));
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
        for trip in trips {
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
        let stops = steps.iter().filter(|&&step| step != Step::Break);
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
        require(departure >= self.earliest_departure(path, settled), "an early departure")?;
        require(departure <= self.hours(path.start)[1], "a late departure")?;
        require(settled.departure.map_or(departure >= settled.now, |left| left == departure), "the departure")?;
        require(steps.iter().take(past.len()).eq(past.iter().map(|(step, _)| step)), "the past")?;
        require(settled.on_board & !set_of(first_trip(&steps[past.len()..])) == 0, "goods on board")?;

        let (mut time, mut here, mut breaks) = (departure, path.start, kind.breaks.iter());
        let (mut sums, mut work, mut lateness_cost, mut driven) = ([0.0; 3], 0.0, 0.0, 0.0);
        let all = || steps.iter().copied().chain([Step::End(path.end)]);
        for (at, step) in all().enumerate() {
            if at == past.len() && settled.departure.is_some() {
                let target = all().skip(at).find(|&step| step != Step::Break);
                require(!settled.is_over || target == settled.heading, "a route that is over")?;
                // A depot is the same goal whether the vehicle ends or reloads there.
                let goal = |step| if let Step::Reload(depot) = step { Step::End(Some(depot)) } else { step };
                if target.map(goal) != settled.heading.map(goal) {
                    (time, driven) = (time.max(settled.now), 0.0);
                }
            }
            let ready = |time: f64| past.get(at).map_or(time.max(settled.now), |&(_, start)| start);
            let there = match step {
                Step::Client(client) => Some(self.depots + client),
                Step::Reload(depot) => Some(depot),
                Step::End(depot) => depot,
                Step::Break => {
                    let rest = breaks.next().ok_or(Fault::Broken("too many breaks"))?;
                    let start = opening(&rest.windows, ready(time)).ok_or(Fault::Broken("a break's window"))?;
                    let is_light = |(dimension, &most): (usize, &f64)| self.load(steps, at, dimension) <= most;
                    require(rest.max_load.iter().enumerate().all(is_light), "a break's load")?;
                    (driven, time, work) = (driven + start - time, start + rest.duration, work + rest.duration);
                    seen([f64::NAN, start, time]);
                    continue;
                }
            };
            let leg = self.leg(number, here, there);
            require(leg.iter().all(|amount| amount.is_finite()), "a forbidden arc")?;
            sums = [0, 1, 2].map(|part| sums[part] + leg[part]);
            let arrival = time + (leg[1] - driven).max(0.0);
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
                    require(at >= past.len() || ready(arrival) >= loaded, "goods for a trip that is loaded")?;
                    (opening(&[self.hours(there)], ready(arrival).max(loaded)), kind.reload_time)
                }
                _ => (opening(&[self.hours(there)], arrival), 0.0),
            };
            let start = start.ok_or(Fault::Broken("a window"))?;
            (time, here, work, driven) = (start + busy, there, work + busy, 0.0);
            seen([arrival, start, time]);
        }
        let ([distance, travel, charged], duration) = (sums, time - departure);
        let keeps = |amount: f64, limit: Option<f64>| limit.is_none_or(|limit| amount <= limit);
        require(breaks.next().is_none(), "a break that is not taken")?;
        require(keeps(time, kind.shift.map(|shift| shift[1])), "the shift")?;
        require(keeps(distance, kind.max_distance) && keeps(travel, kind.max_travel_time), "distance or travel time")?;
        require(keeps(travel + work, kind.max_duration), "the duration")?;
        if !keeps(duration, kind.max_duration) {
            return Err(Fault::TooLong);
        }
        let overtime = kind.regular_duration.map_or(0.0, |regular| (duration - regular).max(0.0));
        let driving = kind.distance_cost * charged + kind.travel_time_cost * travel;
        let wages = kind.duration_cost * duration + kind.overtime_cost * overtime + kind.service_time_cost * work;
        let cost = kind.fixed_cost.unwrap_or(0.0) + driving + wages + lateness_cost;
        Ok(Totals { cost, distance, duration, waiting: duration - travel - work })
    }
}
