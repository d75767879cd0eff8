//! Scans one route for the places where a request may fit, by its summaries.

use std::hint::select_unpredictable;

use super::classes::ClassFacts;
use super::legs::{Leg, Legs};
use super::place_cache::{Limits, Warp};
use super::summary::Stop;
use crate::model::rich::{NOWHERE, later, sooner};
use crate::rng::Rng;
use crate::workspace::Buf;

#[derive(Clone, Copy, Debug)]
pub struct Place {
    /// No more than it adds to the cost.
    pub cost: f64,
    /// The stops after which the request's first and last client go.
    pub after: [u32; 2],
    /// The nodes of a new reload before the request and after it, or [`NOWHERE`].
    pub reloads: [u32; 2],
}

impl Place {
    #[inline(always)]
    fn new(cost: f64, first: usize, last: usize) -> Self {
        Self { cost, after: [first as u32, last as u32], reloads: [NOWHERE; 2] }
    }
}

pub struct Scan<'s, 'w> {
    pub facts: &'s ClassFacts<'w>,
    pub stops: &'s [Stop],
    /// The stops that the request may follow.
    pub range: std::ops::Range<usize>,
    /// What every place costs beside its legs, and what a place must cost less than.
    pub base: f64,
    pub limit: f64,
    /// How much the legs may grow.
    pub room: Leg,
    /// It counts for shipments alone.
    pub warp: Warp,
    /// Whether a place that the summaries allow is sure to be valid at its cost. Then only the cheapest is listed.
    pub is_certain: bool,
    /// How often a place is passed over.
    pub blink: f64,
    pub rng: &'s mut Rng,
    pub found: &'s mut Buf<'w, Place>,
}

#[inline(always)]
fn detour(inward: Leg, outward: Leg, direct: Leg) -> Leg {
    [inward[0] + outward[0] - direct[0], inward[1] + outward[1] - direct[1]]
}

impl Scan<'_, '_> {
    #[inline(always)]
    fn offer(&mut self, place: Place) {
        if self.rng.unit() < self.blink {
            return;
        } else if self.is_certain {
            self.limit = place.cost;
            self.found.clear();
        } else if self.found.len() == self.found.capacity() {
            // The dearer half goes, which would seldom be tried.
            let half = self.found.len() / 2;
            self.limit = self.found.select_nth_unstable_by(half, |a, b| a.cost.total_cmp(&b.cost)).1.cost;
            self.found.truncate(half);
        }
        self.found.push(place);
    }

    /// The first place that leaves the rest of the route time for a stop.
    #[inline(always)]
    fn first_in_time(&self, stop: &Stop) -> usize {
        let (done, range) = (stop.early + stop.work - self.warp.most, self.range.clone());
        range.start + self.stops[range.start + 1..range.end + 1].iter().take_while(|next| next.latest < done).count()
    }

    #[inline(always)]
    pub fn single<L: Legs>(&mut self, legs: L, stop: &Stop) {
        let (facts, pace, first) = (self.facts, self.facts.class.pace, self.first_in_time(stop));
        let stops = &self.stops[first..self.range.end + 1];
        if stops[0].ready > stop.late {
            return;
        }
        let mut inward = legs.leg(&stops[0].location, &stop.location);
        for (place, pair) in (first..).zip(stops.windows(2)) {
            let (before, after) = (&pair[0], &pair[1]);
            let outward = legs.leg(&stop.location, &after.location);
            let longer = detour(inward, outward, before.leg);
            let (cost, start) = (self.base + facts.cost(longer), later(before.ready + inward[1] * pace, stop.early));
            if (cost < self.limit)
                & (longer[0] <= self.room[0])
                & (longer[1] <= self.room[1])
                & (start <= stop.late)
                & (start + stop.work + outward[1] * pace <= after.latest)
            {
                self.offer(Place::new(cost, place, place));
            }
            if after.ready > stop.late {
                return;
            }
            inward = if L::SYMMETRIC { outward } else { legs.leg(&after.location, &stop.location) };
        }
    }

    /// A shipment, within one trip. `to_delivery` is room for two legs at each stop. The time warp that a route has
    /// already may count again.
    pub fn pair<L: Legs>(&mut self, legs: L, [pickup, delivery]: [&Stop; 2], to_delivery: &mut Buf<'_, [Leg; 2]>) {
        let (facts, pace, stops, Warp { most, price }) = (self.facts, self.facts.class.pace, self.stops, self.warp);
        let (first, end) = (self.first_in_time(pickup), self.range.end);
        if first == end || stops[first].ready > pickup.late + most {
            return;
        }
        // The time warp at a stop that is reached at `arrival`, and when it is left.
        let visit = |stop: &Stop, arrival: f64| {
            let start = later(arrival, stop.early);
            (later(start - stop.late, 0.0), sooner(start, stop.late) + stop.work)
        };
        let deliver = |ready: f64, [there, onward]: [Leg; 2], next: &Stop| {
            let (warp, ready) = visit(delivery, ready + there[1] * pace);
            warp + later(ready + onward[1] * pace - next.latest, 0.0)
        };
        // The legs to and from the delivery, as far as it can be in time, and the least that it adds there.
        let mut least = f64::INFINITY;
        to_delivery.clear();
        let mut inward = legs.leg(&stops[first].location, &delivery.location);
        for pair in stops[first..end + 1].windows(2).take_while(|pair| pair[0].ready <= delivery.late + most) {
            let outward = legs.leg(&delivery.location, &pair[1].location);
            to_delivery.push([inward, outward]);
            let (cost, warp) =
                (facts.cost(detour(inward, outward, pair[0].leg)), deliver(pair[0].ready, [inward, outward], &pair[1]));
            least = sooner(least, select_unpredictable(warp <= most, cost, f64::INFINITY));
            inward = if L::SYMMETRIC { outward } else { legs.leg(&pair[1].location, &delivery.location) };
        }
        let (direct, last) = (legs.leg(&pickup.location, &delivery.location), first + to_delivery.len());
        let mut inward = legs.leg(&stops[first].location, &pickup.location);
        for place in (first..last).take_while(|&place| stops[place].ready <= pickup.late + most) {
            let (before, after) = (&stops[place], &stops[place + 1]);
            let outward = legs.leg(&pickup.location, &after.location);
            let (mut warp, ready) = visit(pickup, before.ready + inward[1] * pace);
            if warp <= most {
                let onward = to_delivery[place - first][1];
                let all = warp + deliver(ready, [direct, onward], after);
                let cost =
                    self.base + facts.cost(detour(inward, onward, before.leg)) + facts.cost(direct) + price * all;
                if (cost < self.limit) & (all <= most) {
                    self.offer(Place::new(cost, place, place));
                }
                let so_far = self.base + facts.cost(detour(inward, outward, before.leg));
                let mut arrival = ready + outward[1] * pace;
                for second in place + 1..last {
                    let (stop, [there, onward]) = (&stops[second], to_delivery[second - first]);
                    let sure = warp + later(arrival - stop.latest, 0.0);
                    if (so_far + least + price * sure >= self.limit) | (sure > most) | !stop.is_client() {
                        break;
                    }
                    let (own, ready) = visit(stop, arrival);
                    warp += own;
                    let all = warp + deliver(ready, [there, onward], &stops[second + 1]);
                    let cost = so_far + facts.cost(detour(there, onward, stop.leg)) + price * all;
                    if (cost < self.limit) & (all <= most) {
                        self.offer(Place::new(cost, place, second));
                    }
                    arrival = ready + stop.leg[1] * pace;
                }
            }
            inward = if L::SYMMETRIC { outward } else { legs.leg(&after.location, &pickup.location) };
        }
    }

    /// A request in one piece, with a new reload just before it or just after it, on the trip of the stops in range.
    /// `run` is its one or two stops. `fits` tells if it has room on the part of the trip after a place, or up to it.
    #[inline(always)]
    pub fn with_reload<L: Legs>(
        &mut self,
        legs: L,
        run: &[Stop],
        reload: &Stop,
        release: f64,
        fits: impl Fn(usize, bool) -> bool,
    ) {
        let (facts, pace, node) = (self.facts, self.facts.class.pace, reload.location.id);
        let (first, last) = (&run[0], &run[run.len() - 1]);
        let inner = if run.len() > 1 { legs.leg(&first.location, &last.location) } else { [0.0; 2] };
        let (fetch, home) = (legs.leg(&reload.location, &first.location), legs.leg(&last.location, &reload.location));
        let leave = |stop: &Stop, arrival: f64| {
            if arrival <= stop.late { later(arrival, stop.early) + stop.work } else { f64::INFINITY }
        };
        let serve = |arrival: f64| {
            run[1..].iter().fold(leave(first, arrival), |ready, stop| leave(stop, ready + inner[1] * pace))
        };
        for place in self.first_in_time(first)..self.range.end {
            let (before, after) = (&self.stops[place], &self.stops[place + 1]);
            if before.ready > first.late {
                return;
            }
            let base = self.base + facts.cost(inner) - facts.cost(before.leg);
            // No trip is left empty, but for the first of a vehicle that has left or must load elsewhere.
            if before.is_client() || place == 0 && (before.location.id != node || facts.class.kept.departure.is_some())
            {
                let (inward, outward) =
                    (legs.leg(&before.location, &reload.location), legs.leg(&last.location, &after.location));
                let cost = base + facts.cost(inward) + facts.cost(fetch) + facts.cost(outward);
                let loaded = || later(leave(reload, before.ready + inward[1] * pace), release);
                if cost < self.limit
                    && serve(loaded() + fetch[1] * pace) + outward[1] * pace <= after.latest
                    && fits(place, true)
                {
                    self.offer(Place { reloads: [node, NOWHERE], ..Place::new(cost, place, place) });
                }
            }
            if after.is_client() {
                let (inward, outward) =
                    (legs.leg(&before.location, &first.location), legs.leg(&reload.location, &after.location));
                let cost = base + facts.cost(inward) + facts.cost(home) + facts.cost(outward);
                let loaded = || leave(reload, serve(before.ready + inward[1] * pace) + home[1] * pace);
                if cost < self.limit && loaded() + outward[1] * pace <= after.latest && fits(place, false) {
                    self.offer(Place { reloads: [NOWHERE, node], ..Place::new(cost, place, place) });
                }
            }
        }
    }
}

/// The cheapest place for one stop that the summaries allow, and what it adds to the legs' cost and for time warp.
/// This is the common case of [`Scan::single`], with no branch on the costs.
#[inline(always)]
pub fn cheapest<L: Legs, const TIMED: bool>(
    legs: L,
    facts: &ClassFacts<'_>,
    stops: &[Stop],
    stop: &Stop,
    Limits { range, skipped, room, warp }: Limits,
) -> (f64, usize) {
    let (pace, done, late) = (facts.class.pace, stop.early + stop.work - warp.most, stop.late + warp.most);
    let mut place =
        range.start + stops[range.start + 1..range.end].iter().take_while(|next| next.latest < done).count();
    let (mut least, mut chosen, mut before) = (f64::INFINITY, 0, &stops[place]);
    let mut inward = legs.leg(&before.location, &stop.location);
    for after in &stops[place + 1..=range.end] {
        if TIMED && before.ready > late {
            break;
        }
        let outward = legs.leg(&stop.location, &after.location);
        let (longer, start) = (detour(inward, outward, before.leg), later(before.ready + inward[1] * pace, stop.early));
        let arrival = sooner(start, stop.late) + stop.work + outward[1] * pace;
        let added = later(start - stop.late, 0.0) + later(arrival - after.latest, 0.0)
            - later(before.ready + before.leg[1] * pace - after.latest, 0.0);
        let added = if TIMED { added } else { 0.0 };
        let cost = facts.cost(longer) + warp.price * added;
        let is_better = (cost < least) & (added <= warp.most) & (longer[1] <= room) & (place != skipped);
        chosen = select_unpredictable(is_better, place, chosen);
        least = f64::from_bits(select_unpredictable(is_better, cost.to_bits(), least.to_bits()));
        inward = if L::SYMMETRIC { outward } else { legs.leg(&after.location, &stop.location) };
        (before, place) = (after, place + 1);
    }
    (least, chosen)
}
