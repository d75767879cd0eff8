//! A single-precision copy of the stops, laid out to price four places on a route at once.
//!
//! It only chooses a place, and rules routes out. The summaries then price that place exactly.

use std::ops::Range;

use super::chart::Chart;
use super::summary::Stop;
use crate::error::Result;
use crate::search::lanes::Lanes;
use crate::workspace::{Buf, Workspace};

/// A stop to be placed, and what it costs on some class.
#[derive(Clone, Copy, Default)]
pub struct Query {
    point: [Lanes; 2],
    rounding: [Lanes; 2],
    early: Lanes,
    late: Lanes,
    work: Lanes,
    /// The cost and the time of a unit of the chart.
    rate: Lanes,
    pace: Lanes,
    time_error: f32,
    per_unit: f32,
}

impl Query {
    #[inline(always)]
    pub fn new(chart: &Chart, stop: &Stop, rate: f64, pace: f64) -> Self {
        let splat = |value: f64| Lanes::splat(value as f32);
        Self {
            point: [Lanes::splat(stop.point[0]), Lanes::splat(stop.point[1])],
            rounding: [Lanes::splat(chart.rounding[0]), Lanes::splat(chart.rounding[1])],
            early: splat(stop.early),
            late: splat(stop.late),
            work: splat(stop.work),
            rate: splat(rate * chart.unit),
            pace: splat(pace * chart.unit),
            time_error: chart.time_error as f32,
            per_unit: (1.0 / chart.unit) as f32,
        }
    }
}

/// What a place on one route must keep to.
#[derive(Clone)]
pub struct Limits {
    /// The stops that it may follow, and one that it must not.
    pub range: Range<usize>,
    pub skipped: usize,
    /// How much longer the route may get.
    pub room: f64,
    pub warp: Warp,
}

/// The most time warp that a place may add, and what a unit costs. Both are 0 where windows are hard.
#[derive(Clone, Copy, Default)]
pub struct Warp {
    pub most: f64,
    pub price: f64,
}

/// Four stops in a row. `leg` is in units of the chart.
#[derive(Clone, Copy, Default)]
#[repr(C, align(16))]
struct Quad {
    x: [f32; 4],
    y: [f32; 4],
    leg: [f32; 4],
    ready: [f32; 4],
    /// That of the next stop.
    latest: [f32; 4],
}

/// It has an entry for each stop of the store, whose blocks begin at multiples of four.
pub struct PlaceCache<'w> {
    quads: Buf<'w, Quad>,
    /// One over the chart's unit, or 0 with no chart.
    per_unit: f32,
    /// Whether it holds the times.
    is_timed: bool,
}

impl<'w> PlaceCache<'w> {
    pub fn new(workspace: &'w Workspace) -> Result<Self> {
        Ok(Self { quads: workspace.with_capacity(0)?, per_unit: 0.0, is_timed: false })
    }

    pub fn reset(&mut self, chart: Option<&Chart>, stops: usize, is_timed: bool) -> Result<()> {
        self.is_timed = is_timed;
        self.per_unit = chart.map_or(0.0, |chart| (1.0 / chart.unit) as f32);
        let len = if chart.is_some() { stops / 4 + 2 } else { 0 };
        if self.quads.len() < len { self.quads.refill(len, Quad::default()) } else { Ok(()) }
    }

    /// Copies the stops of the block that begins at `first`.
    #[inline(always)]
    pub fn renew(&mut self, first: usize, stops: &[Stop]) {
        if self.per_unit == 0.0 || stops.is_empty() {
            return;
        }
        let (per_unit, is_timed) = (Lanes::splat(self.per_unit), self.is_timed);
        let fill = |quad: &mut Quad, [a, b, c, d, e]: [&Stop; 5]| {
            let [x, y] = Lanes::pairs(&a.point, &b.point).unzip(Lanes::pairs(&c.point, &d.point));
            (quad.x, quad.y) = (x.values(), y.values());
            quad.leg = (Lanes::narrowed([a.leg[0], b.leg[0], c.leg[0], d.leg[0]]) * per_unit).values();
            if is_timed {
                quad.ready = Lanes::narrowed([a.ready, b.ready, c.ready, d.ready]).values();
                quad.latest = Lanes::narrowed([b.latest, c.latest, d.latest, e.latest]).values();
            }
        };
        let (mut quads, mut rest) = (self.quads[first / 4..][..stops.len().div_ceil(4)].iter_mut(), stops);
        while let [a, b, c, d, e, ..] = rest
            && let Some(quad) = quads.next()
        {
            fill(quad, [a, b, c, d, e]);
            rest = &rest[4..];
        }
        // The end fills the last lanes.
        let at = |lane: usize| &rest[lane.min(rest.len() - 1)];
        quads.for_each(|quad| fill(quad, [at(0), at(1), at(2), at(3), at(4)]));
    }

    /// About the least that a stop adds to the cost of the route whose block begins at `first`, and the stop that it
    /// then follows. It errs toward allowing a place.
    #[inline(always)]
    pub fn cheapest<const TIMED: bool>(&self, first: usize, query: &Query, limits: Limits) -> (f64, usize) {
        let Limits { range, skipped, room, warp } = limits;
        let splat = |value: f64| Lanes::splat(value as f32);
        let number = |place: usize| Lanes::splat(place as i32 as f32);
        let (zero, never) = (Lanes::splat(0.0), Lanes::splat(f32::INFINITY));
        let (most_warp, price) = (warp.most as f32 + query.time_error, splat(warp.price));
        let room = Lanes::splat(room as f32 * query.per_unit + query.time_error);
        let (begin, end, skipped) = (number(range.start), number(range.end - 1), number(skipped));
        let distances = |quad: &Quad| {
            let (x, y) = (Lanes::new(quad.x) - query.point[0], Lanes::new(quad.y) - query.point[1]);
            ((x * x + y * y).sqrt() + query.rounding[0] + query.rounding[1]) - query.rounding[1]
        };
        let (mut from, to) = (range.start / 4, (range.end - 1) / 4);
        let quads = &self.quads[first / 4..][..to + 2];
        let (is_long, latest_start) = (TIMED && to > from + 3, query.late.values()[0] + most_warp);
        if is_long {
            let done = (query.early + query.work).values()[0] - most_warp;
            from += quads[from..to].iter().take_while(|quad| quad.latest[3] < done).count();
        }
        let mut places = number(4 * from) + Lanes::new([0.0, 1.0, 2.0, 3.0]);
        let (mut least, mut chosen, mut inward) = (never, zero, distances(&quads[from]));
        for pair in quads[from..].windows(2) {
            let (quad, ahead) = (&pair[0], distances(&pair[1]));
            if is_long && quad.ready[0] > latest_start {
                break;
            }
            let (outward, leg) = (inward.shifted(ahead), Lanes::new(quad.leg));
            let detour = inward + outward - leg;
            let mut cost = detour * query.rate;
            let mut excess = (begin - places).max(places - end).max(detour - room);
            if TIMED {
                let (ready, latest) = (Lanes::new(quad.ready), Lanes::new(quad.latest));
                let start = (ready + inward * query.pace).max(query.early);
                let arrival = start.min(query.late) + query.work + outward * query.pace;
                let before = (ready + leg * query.pace - latest).max(zero);
                let added = (start - query.late).max(zero) + (arrival - latest).max(zero) - before;
                (cost, excess) = (cost + added * price, excess.max(added - Lanes::splat(most_warp)));
            }
            let apart = (places - skipped) * (places - skipped);
            // Lanes past the route's end hold old numbers, and `min` passes over any NaN among them.
            cost = cost + never.where_less(zero, excess.max(Lanes::splat(0.5) - apart));
            chosen = chosen.max(places.where_less(cost, least));
            least = cost.min(least);
            (places, inward) = (places + Lanes::splat(4.0), ahead);
        }
        let lowest = least.lowest();
        // Of the lanes that hold the lowest cost, the first place.
        let place = (chosen + never.where_less(lowest, least)).lowest();
        (lowest.values()[0].into(), place.values()[0] as usize)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::Rounding;
    use crate::model::{Array, Instance, Problem};
    use crate::rng::Rng;

    /// The length and the time warp of a route, which leaves at 0. It also fills in the stops' summaries.
    fn drive(stops: &mut [Stop], leg: impl Fn(&Stop, &Stop) -> f64) -> [f64; 2] {
        let (last, mut sums) = (stops.len() - 1, [0.0; 2]);
        for place in 0..last {
            let (time, next) = (leg(&stops[place], &stops[place + 1]), stops[place + 1]);
            let start = (stops[place].ready + time).max(next.early);
            (stops[place].leg, stops[place + 1].ready) = ([time; 2], start.min(next.late) + next.work);
            sums = [sums[0] + time, sums[1] + (start - next.late).max(0.0)];
        }
        stops[last].latest = stops[last].late;
        for place in (0..last).rev() {
            let (stop, next) = (stops[place], stops[place + 1]);
            stops[place].latest = stop.late.min(next.latest - stop.leg[1] - stop.work).max(stop.early);
        }
        sums
    }

    #[test]
    fn the_place_is_the_cheapest_of_all_routes_with_the_stop() {
        let workspace = Workspace::default();
        for seed in 0..400 {
            let mut rng = Rng::new(seed);
            let (count, coords) = (2 + rng.below(30), [(); 66].map(|()| 1e6 + 50.0 * rng.unit()));
            let mut problem = Problem::from_points(2, &coords[2..2 + 2 * count], &coords[..2]).unwrap();
            problem.rules.rounding = [Rounding::None, Rounding::Nearest, Rounding::Dimacs][rng.below(3)];
            problem.set_array(Array::TimeWindow, 0, &[0.0, 2000.0].repeat(count)).unwrap();
            let instance = Instance::new(&problem, &workspace).unwrap();
            let rich = instance.rich.as_ref().unwrap();
            let chart = Chart::new(rich, [5.0, 25.0]).unwrap();
            let leg = |a: &Stop, b: &Stop| instance.distances().between(a.client, b.client);
            let mut at = |node: usize, middle: f64, width: f64| {
                let (early, late) = (middle - width * rng.unit(), middle + width * rng.unit());
                Stop {
                    point: chart.project(rich, node as u32),
                    client: node as u32,
                    early,
                    late,
                    work: 3.0,
                    ..Stop::default()
                }
            };
            let depot = Stop { early: 0.0, late: 2000.0, work: 0.0, ..at(count, 0.0, 0.0) };
            let stop = at(0, 20.0 * count as f64, 200.0);
            let mut stops = vec![depot];
            stops.extend((1..count).map(|node| at(node, 35.0 * node as f64, 60.0)).chain([depot]));
            let before = drive(&mut stops, leg);

            let (first, skipped) = (rng.below(count), rng.below(2 * count));
            let (range, warp) = (first..first + 1 + rng.below(count - first), Warp { most: 40.0, price: 2.0 });
            let exact = |place: usize| {
                let mut longer = stops.clone();
                longer.insert(place + 1, stop);
                let after = drive(&mut longer, leg);
                let (added, is_allowed) = (after[1] - before[1], place != skipped && range.contains(&place));
                if is_allowed && added <= warp.most { after[0] - before[0] + warp.price * added } else { f64::INFINITY }
            };
            let least = (0..count).map(exact).fold(f64::INFINITY, f64::min);
            let mut cache = PlaceCache::new(&workspace).unwrap();
            cache.reset(Some(&chart), 48, true).unwrap();
            cache.renew(8, &stops);
            let limits = Limits { range: range.clone(), skipped, room: f64::INFINITY, warp };
            let (found, place) = cache.cheapest::<true>(8, &Query::new(&chart, &stop, 1.0, 1.0), limits);
            // On a route that is late already, it may pass over a place that its own lateness hides.
            assert!(
                found >= least - 0.01 && (before[1] > 0.0 || found <= least + 0.01),
                "seed {seed}: {found}, {least}"
            );
            assert!(found.is_infinite() || (exact(place) - found).abs() < 0.01, "seed {seed}");
        }
    }
}
