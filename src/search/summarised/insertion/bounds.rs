//! Lower bounds on what a client adds before and after each of some nodes, four nodes at a time in single precision.

use super::Search;
use crate::model::rich::sooner;
use crate::search::lanes::{Lanes, Least};
use crate::search::penalties::{LOAD, STOPS, TIME};
use crate::search::resources::Stop;
use crate::search::summarised::facts::Facts;
use crate::search::summarised::routes::{Node, Route, Routes};

/// Times are cut by this share before they are compared, so that rounding errs toward allowing a place.
const SHORTER: f32 = 1.0 - 4e-7;

/// Stands for a hard weight.
const HARD: f64 = 1e30;

/// Where the legs come from.
const CHART: u8 = 0;
const TABLE: u8 = 1;
const MODEL: u8 = 2;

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

impl Search<'_, '_> {
    /// Fills the inserter's bounds for its first `quads` fours of nodes. Returns the least, and its place there.
    #[inline(always)]
    pub fn bound_places(&mut self, client: u32, quads: usize) -> (f64, usize) {
        let (legs, has_table) = (&self.facts.legs, self.facts.legs.has_table() && !self.facts.has_missing_arcs);
        match (legs.chart.is_some(), has_table, self.facts.is_plain) {
            (true, _, true) => self.bound_by::<CHART, true>(client, quads),
            (true, _, false) => self.bound_by::<CHART, false>(client, quads),
            (_, true, true) => self.bound_by::<TABLE, true>(client, quads),
            (_, true, false) => self.bound_by::<TABLE, false>(client, quads),
            _ => self.bound_by::<MODEL, false>(client, quads),
        }
    }

    /// With `PLAIN`, all classes serve and drive alike, and only one load and the windows bind.
    #[inline(never)]
    fn bound_by<const SOURCE: u8, const PLAIN: bool>(&mut self, client: u32, quads: usize) -> (f64, usize) {
        let (facts, routes, own) = (self.facts, &*self.routes, self.facts.client(client));
        let (stop, zero, splat) = (&own.stop, Lanes::splat(0.0), |value: f64| Lanes::splat(value as f32));
        let (typical, [curvature, per_time]) =
            (facts.class(facts.tuning.typical_class), [routes.curvature[1], facts.tuning.per_time]);
        let (early, late, shorter, error) =
            (splat(stop.early), splat(stop.late), Lanes::splat(SHORTER), splat(facts.legs.time_error));
        let weight = |limit: usize, factor: f64| splat(sooner(routes.weights[limit] * factor, HARD));
        let (load_weight, overrun_price) =
            (weight(LOAD, f64::from(curvature == 0.0)), weight(TIME, facts.tuning.per_overrun));
        let warp_prices =
            [weight(if facts.may_warp { TIME } else { STOPS }, per_time), splat(per_time * f64::from(facts.may_warp))];
        let demands = four!(|lane| splat((own.load[lane] + self.following[lane]) * facts.per_demand[lane % 2]));
        let (row, work_price, mut least) =
            (facts.legs.row(typical.class, stop), splat(routes.prices.work), Least::new(1));
        let (common_rates, common_service) = (four!(|at| Lanes::splat(typical.rates[at])), facts.serving(client, 0));
        let inserter = &mut *self.inserter;
        for (numbers, bounds) in inserter.nodes.as_chunks::<4>().0.iter().zip(&mut inserter.bounds).take(quads) {
            let nodes: [&Node; 4] = four!(|lane| &routes.nodes[numbers[lane]]);
            let slots: [&Route; 4] = four!(|lane| &routes.slots[nodes[lane].route]);
            let [room, slope, vehicle_cost, base] = Lanes::transposed(four!(|lane| &slots[lane].terms[0]));
            let (mut excess, mut most) = ((demands[0] - room).max(zero), Lanes::splat(f32::INFINITY));
            if !PLAIN && facts.has_lanes {
                let [second, third, fourth, upgrade] = Lanes::transposed(four!(|lane| &slots[lane].terms[1]));
                (excess, most) =
                    (excess.max(demands[1] - second).max((demands[2] - third).max(demands[3] - fourth)), upgrade);
            }
            let [per_charge, per_travel, pace, _] = match PLAIN || facts.is_uniform {
                true => common_rates,
                false => Lanes::transposed(four!(|lane| &facts.class(slots[lane].vehicle.class).rates)),
            };
            let [fee, service, setup, _] = match PLAIN || facts.serving_stride == 1 {
                true => four!(|at| Lanes::splat(common_service[at])),
                false => Lanes::transposed(four!(|lane| facts.serving(client, slots[lane].vehicle.class))),
            };
            let base = base
                + fee
                + work_price * service
                + ((load_weight + slope + splat(curvature) * excess) * excess).min(most);

            // The legs into the client from the node before and from the node itself, and out to that and to the next.
            let mut penalties = [zero; 2];
            let legs: [[Lanes; 2]; 4] = match (SOURCE, &facts.legs.chart) {
                (CHART, Some(chart)) => {
                    let before = chart.lengths(&stop.place, four!(|lane| &nodes[lane].quick.places[0]));
                    let middle = chart.lengths(&stop.place, four!(|lane| &nodes[lane].quick.places[1]));
                    let after = chart.lengths(&stop.place, four!(|lane| &nodes[lane].quick.places[2]));
                    [[before; 2], [middle; 2], [middle; 2], [after; 2]]
                }
                (TABLE, _) => {
                    let has_profiles = !PLAIN && facts.rich.travel.profiles.len() > 1;
                    let rows = four!(|lane| match has_profiles {
                        true => facts.legs.row(facts.class(slots[lane].vehicle.class).class, stop).values,
                        false => row.values,
                    });
                    four!(|leg| {
                        let columns = four!(|lane| nodes[lane].quick.places[leg.div_ceil(2)][0].to_bits() as usize);
                        let (offsets, way) = (&facts.legs.offsets, if leg < 2 { 2 } else { 0 });
                        let charges = Lanes::new(four!(|lane| rows[lane][columns[lane] + offsets[way] as usize]));
                        let has_times = offsets[1] > 0;
                        [
                            charges,
                            if has_times {
                                Lanes::new(four!(|lane| rows[lane][columns[lane] + offsets[way + 1] as usize]))
                            } else {
                                charges
                            },
                        ]
                    })
                }
                _ => legs_of_model(facts, routes, nodes, stop, &mut penalties),
            };

            let arcs = Lanes::transposed(four!(|lane| &nodes[lane].quick.arcs));
            let times = Lanes::transposed(four!(|lane| &nodes[lane].quick.times));
            macro_rules! bound {
                ($side:expr) => {{
                    let ([inward, there], [outward, onward]) = (legs[$side], legs[2 + $side]);
                    let (there, onward) = (there * pace, onward * pace);
                    let (old_cost, old_travel, ready, latest) =
                        (arcs[$side], arcs[2 + $side], times[$side], times[2 + $side]);
                    let (mut travel, mut work, mut cost) = (there + onward, service, base);
                    if !PLAIN {
                        travel = if facts.has_traffic {
                            travel * Lanes::new(four!(|lane| nodes[lane].quick.slowdowns[$side]))
                        } else {
                            travel
                        };
                        // Beside another order at its location, one of them is spared the set-up.
                        (work, cost) = (service + setup.where_less(zero, there * onward), base + penalties[$side]);
                    }
                    cost = cost + (((inward + outward) * per_charge + travel * per_travel) - old_cost);
                    if !PLAIN && facts.minds_duration {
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
                        if PLAIN || !facts.has_traffic {
                            warp = warp - ((ready + old_travel) * shorter - latest).max(zero);
                        }
                        cost = cost + (warp_prices[0] + warp_prices[1] * vehicle_cost) * warp;
                    }
                    cost = cost.min(Lanes::splat(f32::INFINITY));
                    least.offer(cost, zero);
                    cost.values()
                }};
            }
            *bounds = [bound!(0), bound!(1)];
        }
        least.get()
    }
}

/// The same legs one by one. A missing one has a stand-in, and `penalties` gets what the missing ones add on each side.
#[inline(never)]
fn legs_of_model(
    facts: &Facts<'_>,
    routes: &Routes<'_>,
    nodes: [&Node; 4],
    stop: &Stop,
    penalties: &mut [Lanes; 2],
) -> [[Lanes; 2]; 4] {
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
