//! Limits on the time on board.
//!
//! A ride that is too long starts later: its pickup, or the reload before it, waits. No stop starts sooner for that, so
//! raising those starts as little as is needed, again and again, finds the earliest schedule that keeps every limit.

use smallvec::SmallVec;

use super::compiled::Rich;
use super::dual::{Dual, Horizon, Time};
use super::itinerary::{Itinerary, Timing};
use super::pass::{Event, Label, NO_EVENT, Pass, Sums};
use super::tasks::Role;
use super::time::later;
use crate::model::features::Feature;
use crate::model::limits;
use crate::model::timetable::VisitKind;

/// A route of up to this many stops needs no memory beside the stack.
const STOPS: usize = 128;

/// The leg of a break that is not to be taken.
pub(super) const NEVER: u32 = u32::MAX;

/// Where a ride starts with the route's departure.
pub(super) const DEPARTURE: usize = usize::MAX;

/// An order's time on board, from the end of one of a route's nodes to the start of another.
#[derive(Clone, Copy)]
pub(super) struct Ride {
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
pub(super) struct Rides {
    limited: SmallVec<[Ride; STOPS]>,
    floors: SmallVec<[f64; STOPS]>,
    /// The floors and the legs of the breaks in the best schedule.
    pub chosen: SmallVec<[f64; STOPS]>,
    pub break_legs: SmallVec<[u32; limits::BREAKS + 1]>,
}

impl Rich<'_> {
    /// The ride that ends at a client of a route. Without its pickup before it, a delivery rides from the depot.
    #[inline]
    pub(super) fn ride(&self, nodes: &[u32], to: usize) -> Ride {
        let task = self.task(nodes[to]);
        let is_boarding = |&node: &u32| !self.is_client(node) || task.role == Role::Delivery && node == task.partner;
        let is_from_depot = task.role != Role::Delivery && !self.has(Feature::Reloads);
        let from = if is_from_depot { None } else { nodes[..to].iter().rposition(is_boarding) };
        Ride { from: from.unwrap_or(DEPARTURE), to, limit: task.max_ride }
    }
}

impl Rides {
    /// Lists the limited rides of a route that have not ended. Returns whether it has any.
    pub fn find(&mut self, rich: &Rich<'_>, nodes: &[u32], timing: &Timing<'_>) -> bool {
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
                let leg = if matches!(visit.kind, VisitKind::Break | VisitKind::Rest) { NEVER } else { leg };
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
