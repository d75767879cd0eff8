//! Lower bounds on what a client adds before and after each of some nodes, four nodes at a time in single precision.

use super::Search;
use crate::model::rich::sooner;
use crate::search::lanes::{Lanes, Least};
use crate::search::penalties::{LOAD, STOPS, TIME};
use crate::search::resources::Stop;
use crate::search::summarised::facts::Facts;
use crate::search::summarised::legs::Columns;
use crate::search::summarised::routes::{Node, Route, Routes};

/// Times are cut by this share before they are compared, so that rounding errs toward allowing a place.
const SHORTER: f32 = 1.0 - 4e-7;

/// Stands for a hard weight.
const HARD: f64 = 1e30;

/// Where the legs come from: a table's charges may be its times too.
const CHART: u8 = 0;
const TABLE: u8 = 1;
const TIMED_TABLE: u8 = 2;
const MODEL: u8 = 3;

/// An array of four, written out so that nothing is left to the compiler's choice of what to inline.
macro_rules! four {
    (|$lane:ident| $body:expr) => {
        [four!($lane, 0, $body), four!($lane, 1, $body), four!($lane, 2, $body), four!($lane, 3, $body)]
    };
    ($lane:ident, $value:expr, $body:expr) => {{
        let $lane: usize = $value;
        $body
    }};
}

/// The charges and the times of the legs into the client from the node before and from the node itself, and out to that
/// and to the next.
type Legs = [[Lanes; 2]; 4];

/// Takes the bounds before and after four nodes.
#[inline(always)]
pub fn offer_sides(least: &mut Least, [before, after]: [Lanes; 2]) {
    least.offer(before.min(after), Lanes::splat(1.0).where_less(after, before));
}

#[inline(always)]
fn splat(value: f64) -> Lanes {
    Lanes::splat(value as f32)
}

/// What a unit of time warp costs on any route, and for each unit of its vehicle's cost.
#[inline(always)]
fn warp_prices(facts: &Facts<'_>, routes: &Routes<'_>) -> [Lanes; 2] {
    let (weight, per_time) = (routes.weights[if facts.may_warp { TIME } else { STOPS }], facts.tuning.per_time);
    [splat(sooner(weight * per_time, HARD)), splat(per_time * f64::from(facts.may_warp))]
}

impl Search<'_, '_> {
    /// Fills the inserter's bounds for its first `quads` fours of nodes. Returns the least, and its place there.
    #[inline(always)]
    pub fn bound_places(&mut self, client: u32, quads: usize) -> (f64, usize) {
        let legs = &self.facts.legs;
        let source = match () {
            _ if legs.chart.is_some() => CHART,
            _ if !legs.has_table() || self.facts.has_missing_arcs => MODEL,
            _ => TABLE + legs.offsets[1] as u8,
        };
        match (source, self.facts.is_plain) {
            (CHART, true) => self.bound_plainly::<CHART>(client, quads),
            (TABLE, true) => self.bound_plainly::<TABLE>(client, quads),
            (TIMED_TABLE, true) => self.bound_plainly::<TIMED_TABLE>(client, quads),
            (CHART, _) => self.bound_by::<CHART>(client, quads),
            (MODEL, _) => self.bound_by::<MODEL>(client, quads),
            _ => self.bound_by::<TIMED_TABLE>(client, quads),
        }
    }

    /// Where all classes serve and drive alike, and only one load and the windows bind.
    #[inline(never)]
    fn bound_plainly<const SOURCE: u8>(&mut self, client: u32, quads: usize) -> (f64, usize) {
        let (facts, routes, own) = (self.facts, &*self.routes, self.facts.client(client));
        let (stop, typical, zero) = (&own.stop, facts.class(facts.tuning.typical_class), Lanes::splat(0.0));
        let ([per_charge, per_travel, pace, _], [fee, service, ..]) = (typical.rates, *facts.serving(client, 0));
        let per_charge = Lanes::splat(if SOURCE == TIMED_TABLE { per_charge } else { per_charge + per_travel * pace });
        let (curvature, error) = (routes.curvature[1], facts.legs.time_error);
        let load_weight = splat(if curvature == 0.0 { sooner(routes.weights[LOAD], HARD) } else { 0.0 });
        let demand = splat((own.load[0] + self.following[0]) * facts.per_demand[0]);
        let (fee, work) = (fee + routes.prices.work as f32 * service, service * SHORTER - error as f32);
        let (early, late, pace) =
            (Lanes::splat(stop.early as f32 * SHORTER), splat(stop.late + error), Lanes::splat(pace * SHORTER));
        let warp_prices = warp_prices(facts, routes);
        let row = if SOURCE == CHART { Default::default() } else { facts.legs.columns(typical.class, stop) };
        let (mut least, inserter) = (Least::new(2), &mut *self.inserter);
        for (numbers, bounds) in inserter.nodes.as_chunks::<4>().0.iter().zip(&mut inserter.bounds).take(quads) {
            let nodes: [&Node; 4] = four!(|lane| &routes.nodes[numbers[lane]]);
            let [room, slope, vehicle_cost, base] =
                Lanes::transposed(four!(|lane| &routes.slots[nodes[lane].route].terms[0]));
            let excess = (demand - room).max(zero);
            let base = base + Lanes::splat(fee) + (load_weight + slope + splat(curvature) * excess) * excess;
            let legs =
                if SOURCE == CHART { on_chart(facts, nodes, stop) } else { in_table::<SOURCE>(nodes, [&row; 4]) };
            let arcs = Lanes::transposed(four!(|lane| &nodes[lane].quick.arcs));
            let mut sides = [zero; 2];
            for side in 0..2 {
                let ([inward, there], [outward, onward]) = (legs[side], legs[2 + side]);
                let mut cost = (inward + outward - arcs[side]) * per_charge + base;
                if SOURCE == TIMED_TABLE {
                    cost = cost + ((there + onward) * pace - arcs[2 + side]) * Lanes::splat(per_travel);
                }
                sides[side] = cost.min(Lanes::splat(f32::INFINITY));
            }
            if facts.is_timed {
                let times = Lanes::transposed(four!(|lane| &nodes[lane].quick.times));
                let warp_price = warp_prices[0] + warp_prices[1] * vehicle_cost;
                for side in 0..2 {
                    let (ready, latest) = (times[side] * Lanes::splat(SHORTER), times[2 + side]);
                    let start = (ready + legs[side][1] * pace).max(early);
                    let leave_by = latest - (legs[2 + side][1] * pace + Lanes::splat(work));
                    let warp = (start - late).max(zero) + (start.min(late) - leave_by).max(zero)
                        - (ready + arcs[2 + side] * Lanes::splat(SHORTER) - latest).max(zero);
                    sides[side] = sides[side] + warp_price * warp;
                }
            }
            offer_sides(&mut least, sides);
            *bounds = [sides[0].values(), sides[1].values()];
        }
        least.get()
    }

    #[inline(never)]
    fn bound_by<const SOURCE: u8>(&mut self, client: u32, quads: usize) -> (f64, usize) {
        let (facts, routes, own) = (self.facts, &*self.routes, self.facts.client(client));
        let (stop, zero) = (&own.stop, Lanes::splat(0.0));
        let (typical, curvature) = (facts.class(facts.tuning.typical_class), routes.curvature[1]);
        let (early, late, shorter, error) =
            (splat(stop.early), splat(stop.late), Lanes::splat(SHORTER), splat(facts.legs.time_error));
        let weight = |limit: usize, factor: f64| splat(sooner(routes.weights[limit] * factor, HARD));
        let (load_weight, overrun_price) =
            (weight(LOAD, f64::from(curvature == 0.0)), weight(TIME, facts.tuning.per_overrun));
        let warp_prices = warp_prices(facts, routes);
        let demands = four!(|lane| splat((own.load[lane] + self.following[lane]) * facts.per_demand[lane % 2]));
        let row = if SOURCE == TIMED_TABLE { facts.legs.columns(typical.class, stop) } else { Default::default() };
        let (work_price, mut least) = (splat(routes.prices.work), Least::new(2));
        let (common_rates, common_service) = (four!(|at| Lanes::splat(typical.rates[at])), facts.serving(client, 0));
        let inserter = &mut *self.inserter;
        for (numbers, bounds) in inserter.nodes.as_chunks::<4>().0.iter().zip(&mut inserter.bounds).take(quads) {
            let nodes: [&Node; 4] = four!(|lane| &routes.nodes[numbers[lane]]);
            let slots: [&Route; 4] = four!(|lane| &routes.slots[nodes[lane].route]);
            let [room, slope, vehicle_cost, base] = Lanes::transposed(four!(|lane| &slots[lane].terms[0]));
            let (mut excess, mut most) = ((demands[0] - room).max(zero), Lanes::splat(f32::INFINITY));
            if facts.has_lanes {
                let [second, third, fourth, upgrade] = Lanes::transposed(four!(|lane| &slots[lane].terms[1]));
                (excess, most) =
                    (excess.max(demands[1] - second).max((demands[2] - third).max(demands[3] - fourth)), upgrade);
            }
            let [per_charge, per_travel, pace, _] = match facts.is_uniform {
                true => common_rates,
                false => Lanes::transposed(four!(|lane| &facts.class(slots[lane].vehicle.class).rates)),
            };
            let [fee, service, setup, _] = match facts.serving_stride == 1 {
                true => four!(|at| Lanes::splat(common_service[at])),
                false => Lanes::transposed(four!(|lane| facts.serving(client, slots[lane].vehicle.class))),
            };
            let base = base
                + fee
                + work_price * service
                + ((load_weight + slope + splat(curvature) * excess) * excess).min(most);

            let mut penalties = [zero; 2];
            let legs = match SOURCE {
                CHART => on_chart(facts, nodes, stop),
                MODEL => of_model(facts, routes, nodes, stop, &mut penalties),
                _ if facts.rich.travel.profiles.len() == 1 => in_table::<SOURCE>(nodes, [&row; 4]),
                _ => {
                    let rows = four!(|lane| facts.legs.columns(facts.class(slots[lane].vehicle.class).class, stop));
                    in_table::<SOURCE>(nodes, four!(|lane| &rows[lane]))
                }
            };
            let arcs = Lanes::transposed(four!(|lane| &nodes[lane].quick.arcs));
            let times = Lanes::transposed(four!(|lane| &nodes[lane].quick.times));
            macro_rules! bound {
                ($side:expr) => {{
                    let ([inward, there], [outward, onward]) = (legs[$side], legs[2 + $side]);
                    let (there, onward) = (there * pace, onward * pace);
                    let (old_charge, old_travel, ready, latest) =
                        (arcs[$side], arcs[2 + $side], times[$side], times[2 + $side]);
                    let mut travel = there + onward;
                    if facts.has_traffic {
                        travel = travel * Lanes::new(four!(|lane| nodes[lane].quick.slowdowns[$side]));
                    }
                    // Beside another order at its location, one of them is spared the set-up.
                    let work = service + setup.where_less(zero, there * onward);
                    let mut cost =
                        base + ((inward + outward - old_charge) * per_charge + (travel - old_travel) * per_travel);
                    if SOURCE == MODEL {
                        cost = cost + penalties[$side];
                    }
                    if facts.minds_duration {
                        let [idle, room, per_duration, _] = Lanes::transposed(four!(|lane| &slots[lane].terms[2]));
                        let longer = travel + work - old_travel;
                        cost = cost
                            + per_duration * (longer - idle).max(zero)
                            + overrun_price * (longer * shorter - room).max(zero);
                    }
                    if facts.is_timed {
                        let (start, latest) = ((ready + there).max(early), latest + error);
                        let mut warp = (start * shorter - (late + error)).max(zero)
                            + ((start.min(late) + work + onward) * shorter - latest).max(zero);
                        if !facts.has_traffic {
                            warp = warp - ((ready + old_travel) * shorter - latest).max(zero);
                        }
                        cost = cost + (warp_prices[0] + warp_prices[1] * vehicle_cost) * warp;
                    }
                    cost.min(Lanes::splat(f32::INFINITY))
                }};
            }
            let sides = [bound!(0), bound!(1)];
            offer_sides(&mut least, sides);
            *bounds = [sides[0].values(), sides[1].values()];
        }
        least.get()
    }
}

#[inline(always)]
fn on_chart(facts: &Facts<'_>, nodes: [&Node; 4], stop: &Stop) -> Legs {
    let Some(chart) = &facts.legs.chart else { return Legs::default() };
    let before = chart.lengths(&stop.place, four!(|lane| &nodes[lane].quick.places[0]));
    let middle = chart.lengths(&stop.place, four!(|lane| &nodes[lane].quick.places[1]));
    let after = chart.lengths(&stop.place, four!(|lane| &nodes[lane].quick.places[2]));
    [[before; 2], [middle; 2], [middle; 2], [after; 2]]
}

#[inline(always)]
fn in_table<const SOURCE: u8>(nodes: [&Node; 4], rows: [&Columns<'_>; 4]) -> Legs {
    four!(|leg| {
        let way = if leg < 2 { 2 } else { 0 };
        let charges = Lanes::new(four!(|lane| rows[lane].get(way, &nodes[lane].quick.places[leg.div_ceil(2)])));
        match SOURCE {
            TABLE => [charges; 2],
            _ => {
                [charges, Lanes::new(four!(|lane| rows[lane].get(way + 1, &nodes[lane].quick.places[leg.div_ceil(2)])))]
            }
        }
    })
}

/// One by one. A missing leg has a stand-in, and `penalties` gets what the missing ones add on each side.
#[inline(never)]
fn of_model(
    facts: &Facts<'_>,
    routes: &Routes<'_>,
    nodes: [&Node; 4],
    stop: &Stop,
    penalties: &mut [Lanes; 2],
) -> Legs {
    let (mut legs, mut missing) = ([[[0.0; 4]; 2]; 4], [[0.0; 4]; 2]);
    for (lane, node) in nodes.into_iter().enumerate() {
        let (before, after) = (&routes.nodes[node.prev], &routes.nodes[node.next]);
        let row = facts.legs.row(facts.class(routes.slots[node.route].vehicle.class).class, stop);
        for (index, other) in [before, node, node, after].into_iter().map(|node| &node.stop).enumerate() {
            let mut leg = if index < 2 { row.from(other) } else { row.to(other) };
            if facts.has_missing_arcs && facts.legs.is_missing(leg) {
                (leg, missing[index % 2][lane]) = (facts.legs.stand_in(other, stop), missing[index % 2][lane] + 1.0);
            }
            (legs[index][0][lane], legs[index][1][lane]) = (leg[0] as f32, leg[1] as f32);
        }
        missing[0][lane] -= f32::from(before.arc.is_missing);
        missing[1][lane] -= f32::from(node.arc.is_missing);
    }
    *penalties = missing.map(|count| Lanes::new(count) * Lanes::splat(routes.missing_price(facts) as f32));
    legs.map(|leg| leg.map(Lanes::new))
}
