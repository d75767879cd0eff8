//! Limits on the time on board.
//!
//! A ride that is too long starts later: its pickup, or the reload before it, waits. No stop starts sooner for that, so
//! raising those starts as little as is needed, again and again, finds the earliest schedule that keeps every limit.

use smallvec::SmallVec;

use super::{Blame, Checked, Rule, Sink};
use crate::error::{Arg, Message, Result};
use crate::model::arrays::Array;
use crate::model::features::Feature;
use crate::model::limits::{self, TOLERANCE};
use crate::model::rich::dual::{Dual, Horizon, Time};
use crate::model::rich::itinerary::{Itinerary, Stop, Timing};
use crate::model::rich::pass::{Event, Label, NO_EVENT, Pass, Priced, Sums};
use crate::model::rich::time::{is_lower, later, with_tolerance};
use crate::model::rich::{Rich, Role};
use crate::model::timetable::{Reason, Visit, VisitKind};
use crate::model::violation::ViolationKind;

/// The most placings of a route's breaks that are tried for the sake of its rides, for each of its legs.
const PLACINGS: usize = 8;

/// A route of up to this many stops needs no memory beside the stack.
const STOPS: usize = 128;

/// The leg of a break that is not to be taken.
const NEVER: u32 = u32::MAX;

/// Where a ride starts with the route's departure.
const DEPARTURE: usize = usize::MAX;

/// An order's time on board, from the end of one of a route's nodes to the start of another.
#[derive(Clone, Copy)]
pub(in crate::model::rich) struct Ride {
    pub from: usize,
    pub to: usize,
    pub limit: f64,
}

/// The start of a stop, and the event that came before it.
#[derive(Clone, Copy)]
struct Start {
    before: u32,
    /// [`NEVER`] for a break or a rest.
    leg: u32,
    time: Dual,
    work: f64,
    waits: bool,
}

/// The rides of one route, and the starts that keep them.
#[derive(Default)]
pub(in crate::model::rich) struct Rides {
    limited: SmallVec<[Ride; STOPS]>,
    floors: SmallVec<[f64; STOPS]>,
    /// The floors and the legs of the breaks in the best schedule.
    pub chosen: SmallVec<[f64; STOPS]>,
    pub break_legs: SmallVec<[u32; limits::BREAKS + 1]>,
}

pub(super) struct RideTimes;

impl Rule for RideTimes {
    fn compile(&self, rich: &mut Rich<'_>) -> Result<bool> {
        let limits = rich.problem.array(Array::MaxRideTime, 0);
        rich.orders.tasks.iter_mut().zip(limits).for_each(|(task, &limit)| task.max_ride = limit);
        for &[pickup, delivery] in rich.problem.rows(Array::Shipments) {
            let stated = std::mem::replace(&mut rich.orders.tasks[pickup as usize].max_ride, f64::INFINITY);
            rich.orders.tasks[delivery as usize].max_ride = stated.min(rich.task(delivery as u32).max_ride);
        }
        // A ride that began on a vehicle that is out of service has a deadline in the place of its limit.
        for (_, stand_in) in rich.collections().filter(|(_, it)| !it.is_return) {
            let task = &mut rich.orders.tasks[stand_in.client as usize];
            task.windows.close_by(stand_in.boarded + task.max_ride - rich.origin, &mut rich.windows);
            task.max_ride = f64::INFINITY;
        }
        Ok(rich.orders.tasks.iter().any(|task| task.max_ride.is_finite()))
    }

    fn check_route(&self, rich: &Rich<'_>, route: &Checked<'_>, report: Sink<'_>) -> Result<()> {
        let past = if route.timing.is_past { route.timing.starts.len() } else { 0 };
        for (visit, _) in route.stops.iter().filter(|(visit, leg)| visit.kind.is_client() && *leg >= past) {
            let (client, limit) = (Arg::Client(visit.index as usize), rich.task(visit.index).max_ride);
            if is_too_long(rich, visit, limit) {
                let text = "{} has the order of client {} on board for {}; its limit on the ride is {}";
                let args = [route.name, client, Arg::Duration(visit.ride_time), Arg::Duration(limit)];
                report(ViolationKind::RideTime, Message::new(text, args))?;
            }
        }
        Ok(())
    }

    fn overrun(&self, rich: &Rich<'_>, visit: &Visit) -> f64 {
        if visit.kind.is_client() { visit.ride_time - rich.task(visit.index).max_ride } else { f64::NEG_INFINITY }
    }

    fn widen(&self, rich: &mut Rich<'_>, visit: &Visit) {
        if self.overrun(rich, visit) > 0.0 {
            rich.orders.tasks[visit.index as usize].max_ride = visit.ride_time;
        }
    }

    fn lateness(&self, rich: &Rich<'_>, visit: &Visit) -> f64 {
        if !matches!(visit.kind, VisitKind::Client | VisitKind::Delivery) || rich.stand_in(visit.index).is_some() {
            return 0.0;
        }
        let halves = rich.orders.request(visit.index);
        let limits = halves.filter_map(|half| rich.problem.value(Array::MaxRideTime, 0, half as usize));
        let limit = limits.fold(f64::INFINITY, f64::min);
        if is_too_long(rich, visit, limit) { visit.ride_time - limit } else { 0.0 }
    }

    fn blame(&self, rich: &Rich<'_>, client: u32) -> Option<Blame> {
        let limit = rich.orders.request(client).map(|half| rich.task(half).max_ride).fold(f64::INFINITY, f64::min);
        let text = "no vehicle can deliver it within its limit on the ride, which is {}";
        let suspected = "no place was found for it; a route to it alone would pass its limit on the ride";
        Some(Blame { reason: Reason::Ride, proven: Message::new(text, [Arg::Duration(limit)]), suspected })
    }
}

fn is_too_long(rich: &Rich<'_>, visit: &Visit, limit: f64) -> bool {
    visit.start > with_tolerance(visit.start - visit.ride_time + limit * (1.0 + TOLERANCE), rich.origin)
}

impl Rich<'_> {
    /// As [`Self::schedule`], and leaves in `rides` the starts and the breaks that keep the limits on rides.
    pub(in crate::model::rich) fn schedule_rides(
        &self,
        itinerary: &Itinerary<'_>,
        timing: &Timing<'_>,
        rides: &mut Rides,
    ) -> Option<Priced> {
        rides.break_legs.extend_from_slice(timing.break_legs);
        if !rides.find(self, itinerary.nodes, timing) {
            return self.schedule(itinerary, timing, None);
        }
        let (breaks, legs) = (self.class(itinerary.class).breaks.len as usize, itinerary.nodes.len() as u32 + 1);
        let mut best = self.schedule(itinerary, timing, Some(rides));
        let given = timing.break_legs.len();
        if given >= breaks {
            return best;
        }
        // The pass puts breaks where they lose least time, and knows no rides. So each other placing is tried, depth
        // first, unless it is no better even without the rides.
        let (mut placed, mut floors) = (rides.break_legs.clone(), rides.chosen.clone());
        let first_free = if timing.is_past { timing.starts.len() as u32 } else { 0 };
        for _ in 0..PLACINGS * (legs as usize + 1) {
            let timing = Timing { break_legs: &placed, ..*timing };
            let is_better = |priced: &Priced| best.is_none_or(|best| is_lower(&[priced.cost], &[best.cost]));
            if self.schedule(itinerary, &timing, None).filter(is_better).is_some() {
                if placed.len() < breaks {
                    placed.push(placed.last().map_or(first_free, |&leg| leg.max(first_free)));
                    continue;
                } else if let Some(priced) = self.schedule(itinerary, &timing, Some(rides)).filter(is_better) {
                    (best, floors, rides.break_legs) = (Some(priced), rides.chosen.clone(), placed.clone());
                }
            }
            while placed.last() == Some(&NEVER) {
                placed.pop();
            }
            let Some(leg) = placed.get_mut(given..).and_then(<[u32]>::last_mut) else { break };
            *leg = if *leg + 1 < legs { *leg + 1 } else { NEVER };
        }
        rides.chosen = floors;
        best
    }

    /// Gives each client's visit its time on board.
    pub(in crate::model::rich) fn time_rides(&self, nodes: &[u32], stops: &mut [Stop]) -> Result<()> {
        let (mut ends, departure) = (self.workspace.with_capacity(nodes.len() + 1)?, stops[0].0.departure);
        for (visit, leg) in &mut stops[1..] {
            if matches!(visit.kind, VisitKind::Client | VisitKind::Delivery) {
                visit.ride_time = visit.start - ends.get(self.ride(nodes, *leg).from).unwrap_or(&departure);
            }
            ends.extend((!visit.kind.is_pause()).then_some(visit.departure));
        }
        Ok(())
    }

    /// The ride that ends at a client of a route. Without its pickup before it, a delivery rides from the depot.
    #[inline]
    pub(in crate::model::rich) fn ride(&self, nodes: &[u32], to: usize) -> Ride {
        let task = self.task(nodes[to]);
        let is_boarding = |&node: &u32| !self.is_client(node) || task.role == Role::Delivery && node == task.partner;
        let is_from_depot = task.role != Role::Delivery && !self.has(Feature::Reloads);
        let from = if is_from_depot { None } else { nodes[..to].iter().rposition(is_boarding) };
        Ride { from: from.unwrap_or(DEPARTURE), to, limit: task.max_ride }
    }
}

impl Rides {
    /// Lists the limited rides of a route that have not ended. Returns whether it has any.
    fn find(&mut self, rich: &Rich<'_>, nodes: &[u32], timing: &Timing<'_>) -> bool {
        let open = if timing.is_past { timing.starts.len() } else { 0 }..nodes.len();
        let limited = open.filter(|&to| rich.is_client(nodes[to]) && rich.task(nodes[to]).max_ride.is_finite());
        self.limited.clear();
        self.limited.extend(limited.map(|to| rich.ride(nodes, to)));
        self.floors.resize(nodes.len(), f64::NEG_INFINITY);
        !self.limited.is_empty()
    }

    /// Floors hold for every later departure that owes the same breaks, but not for any other.
    pub fn restart(&mut self) {
        self.floors.fill(f64::NEG_INFINITY);
    }

    pub fn choose(&mut self) {
        self.chosen.clear();
        self.chosen.extend_from_slice(&self.floors);
    }

    /// The earliest way from a departure that keeps the rides which begin later, its horizon, and the departure that
    /// those which begin with it need at least.
    pub fn settle(
        &mut self,
        rich: &Rich<'_>,
        itinerary: &Itinerary<'_>,
        timing: &Timing<'_>,
        departure: f64,
    ) -> Option<(Label<Dual>, Sums, Horizon, f64)> {
        let class = rich.class(itinerary.class);
        let is_rigid = !rich.has(Feature::Traffic) && class.breaks.len == 0 && class.rest_after.is_infinite();
        let (mut starts, mut moving) = (SmallVec::<[Start; STOPS]>::new(), None);
        for round in 0..16 * (itinerary.nodes.len() + 8) * rich.traffic.periods() {
            starts.clear();
            let log = &mut |Event { before, leg, visit, slope }: Event| {
                let leg = if visit.kind.is_pause() { NEVER } else { leg };
                let (time, work) = (Dual { value: visit.start, slope }, visit.departure - visit.start);
                starts.push(Start { before, leg, time, work, waits: visit.start > visit.arrival });
                starts.len() as u32 - 1
            };
            let mut pass =
                Pass { floors: &self.floors, moving, log: Some(log), ..Pass::new(rich, itinerary, timing, departure) };
            let (label, sums) = pass.run::<Dual>(f64::INFINITY)?;
            let horizon = pass.horizon;
            keep_way(&mut starts, label.event, itinerary.nodes.len() + 1);

            let left = if moving.is_none() { Dual::from(departure).moving() } else { Dual::from(departure) };
            let (mut needed, mut next, mut is_kept) = (f64::NEG_INFINITY, None, true);
            for &Ride { from, to, limit } in &self.limited {
                let boards = starts.get(from).map_or(left, |start| start.time + start.work.into());
                if !starts[to].time.exceeds(boards + limit.into(), &horizon) {
                    continue;
                }
                let (excess, first) = (starts[to].time.value - boards.value - limit, from.wrapping_add(1));
                let waits = starts[first..=to].iter().any(|start| start.waits);
                if is_rigid && !waits || first > 0 && first <= timing.starts.len() {
                    return None;
                } else if from == DEPARTURE {
                    needed = later(needed, departure + excess);
                    continue;
                }
                self.floors[from] = later(self.floors[from], starts[from].time.value + excess);
                is_kept = false;
                // Where the ride does not shorten as fast as its start moves, small steps would never end.
                if moving == Some(from) || !is_rigid && round > 0 && next.is_none() {
                    next = Some(from);
                }
            }
            if let Some(from) = moving.filter(|_| next == moving) {
                let reach = Some(horizon.reach()).filter(|reach| reach.is_finite())?;
                self.floors[from] = later(self.floors[from], starts[from].time.value + reach);
            } else if is_kept && moving.is_none() {
                return Some((label, sums, horizon, needed));
            }
            moving = next;
        }
        None
    }
}

/// Leaves only the starts of the `stops` on the way to an event, in order.
fn keep_way(starts: &mut SmallVec<[Start; STOPS]>, mut event: u32, stops: usize) {
    if starts.len() == stops {
        return;
    }
    // An event comes after those before it, so the way can gather at the end of the list.
    let mut first = starts.len();
    while event != NO_EVENT {
        let start = starts[event as usize];
        if start.leg != NEVER {
            first -= 1;
            starts[first] = start;
        }
        event = start.before;
    }
    starts.drain(..first);
}
