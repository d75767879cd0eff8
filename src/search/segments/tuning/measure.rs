//! Measures a problem's scales, and notes the features that its parameters depend on.

use super::{Addresses, Chart, SMALL, SegmentTuning};
use crate::budget::Budget;
use crate::error::Result;
use crate::geometry::Neighbours;
use crate::model::rich::{Class, End, Rich};
use crate::model::{Feature, Job, Terminal};
use crate::search::segments::classes;

/// The most clients that are sampled for a typical value.
const SAMPLE: usize = 2000;

impl SegmentTuning {
    pub fn new(
        job: &Job<'_>,
        rich: &Rich<'_>,
        (neighbours, addresses): (&Neighbours<'_>, Addresses),
        budget: Budget<'_>,
    ) -> Result<Self> {
        use Feature::*;
        let classes = || rich.fleet.classes.iter().zip(0..).filter(|(class, _)| class.count > 0);
        let most = classes().max_by_key(|&(class, number)| (class.count, !number));
        let typical_class = most.map_or(0, |(_, number)| number);
        let class = rich.class(typical_class);
        let time_rate = (class.travel_time_cost + class.duration_cost) * class.pace;
        let rates = if class.distance_cost + time_rate > 0.0 { [class.distance_cost, time_rate] } else { [1.0, 0.0] };
        let cost = |from: u32, to: u32| {
            let leg = rich.travel.leg(&class.profile, from, to);
            (rates[0] * leg.charged + rates[1] * leg.time, leg.time * class.pace)
        };
        let ids = job.clients.sites(budget)?.nodes();
        let sample = (0..ids.len()).step_by(ids.len().div_ceil(SAMPLE).max(1));
        let typical = |measure: &dyn Fn(usize) -> Option<f64>| -> Result<Option<f64>> {
            let known = sample.clone().filter_map(measure).filter(|value| *value > 0.0 && value.is_finite());
            Ok(capped_mean(&mut job.workspace.collect(known)?))
        };
        let fifth = |site: usize| {
            let legs = neighbours
                .of(site as u32)
                .iter()
                .skip(addresses.mates)
                .map(|&other| cost(ids[site], ids[other as usize]));
            legs.filter(|leg| leg.0 > 0.0 && leg.0.is_finite()).take(5).last()
        };
        let depot = |site: usize| {
            (rich.depots > 0).then(|| cost(rich.node_of(Some(job.nearest_start(ids[site]))), ids[site]).0)
        };
        let radius = typical(&depot)?;
        let scale = typical(&|site| fifth(site).map(|leg| leg.0))?.or(radius).unwrap_or(1.0);
        let time = typical(&|site| fifth(site).map(|leg| leg.1))?.unwrap_or(scale);
        let per_demand = std::array::from_fn(|dimension| {
            let amounts =
                |client: u32| rich.orders.delivered(client).iter().zip(rich.orders.collected(client)).nth(dimension);
            let sum: f64 = (0..rich.clients as u32).filter_map(amounts).map(|(down, up)| down.max(*up)).sum();
            if sum > 0.0 { rich.clients as f64 / sum } else { 1.0 }
        });

        let least =
            |value: &dyn Fn(u32) -> f64| classes().map(|(_, number)| value(number)).fold(f64::INFINITY, f64::min);
        let legs = |number: u32| {
            let own = rich.class(number);
            let share =
                (own.distance_cost / rates[0]).min((own.travel_time_cost + own.duration_cost) * own.pace / rates[1]);
            let legs = u8::from(own.start != Terminal::None) + u8::from(own.end != End::Open);
            if rich.has(Profiles) || rich.has(Balance) || share.is_nan() { 0.0 } else { 0.9 * share * f64::from(legs) }
        };
        let has = |features: &[Feature]| features.iter().any(|&feature| rich.has(feature));
        let has_windows = has(&[Windows, ReleaseTimes]);
        let has_free_runs = !has_windows && !has(&[Asymmetry, Shipments, Underway, ForbiddenArcs]);
        let has_classes = classes().count() > 1;
        let fixed_cost = least(&|number| rich.class(number).fixed_cost);
        let dearest = classes()
            .map(|(class, _)| class)
            .reduce(|a, b| if b.fixed_cost > a.fixed_cost { b } else { a })
            .unwrap_or(class);
        let driving = |class: &Class<'_>| (class.distance_cost, class.travel_time_cost, class.duration_cost);
        let is_unlike = |(other, _): (&Class<'_>, u32)| {
            2.0 * other.fixed_cost < dearest.fixed_cost && driving(other) != driving(dearest)
        };
        let is_small = rich.clients < SMALL;
        Ok(Self {
            has_unlike_vehicles: has_windows && !is_small && classes().any(is_unlike),
            scale,
            typical_class,
            rates,
            time_cost: scale / time,
            solo: [if rich.has(Balance) { f64::NEG_INFINITY } else { fixed_cost }, least(&legs)],
            per_demand,
            unit_time: (time + typical(&|site| Some(class.service_time(ids[site])))?.unwrap_or(0.0)),
            mean_radius: radius.unwrap_or(scale),
            mean_stops: (rich.load_limits(class)[0] * per_demand[0]).clamp(2.0, 15.0),
            fixed_cost: class.fixed_cost,
            addresses,
            chart: Chart::new(rich, [scale, radius.unwrap_or(scale)].map(|cost| cost / (rates[0] + rates[1])))
                .filter(|_| !is_small),
            width: 32,
            nearness: [1.0, 0.3, if has_windows { 1.0 } else { 0.0 }],
            has_windows,
            has_many_prizes: 2 * rich.orders.tasks.iter().filter(|task| task.is_optional).count() > rich.clients,
            has_ranked_groups: rich.has(AllowUnserved) && rich.has(Groups),
            has_short_cuts: rich.has(ForbiddenArcs) || rich.has(NonMetric) && is_small,
            trusts_triangles: !is_small && !has(&[ForbiddenArcs, MoveCost, Balance]),
            may_overload: (classes::has_additive_loads(rich) || has_windows && rich.has(Shipments))
                && !has(&[AllowUnserved, Underway, Breaks]),
            may_warp: has_windows && has(&[MaxDuration, Shipments]),
            is_layered: has_windows && rich.has(Skills) && !is_small && !rich.has(AllowUnserved),
            has_shipments: rich.has(Shipments),
            has_time_limit: rich.has(MaxDuration),
            is_steered: has(&[MoveCost, Balance]),
            is_reversible: has_free_runs && !has(&[Backhauls, Pickups, Reloads, OpenRoutes, NoStart]),
            has_free_runs,
            has_vehicle_choices: has_classes || rich.depots > 1,
            has_far_routes: has_classes || rich.clients < 50,
            patience: if rich.has(Balance) {
                1.0
            } else if is_small {
                0.3
            } else if rich.travel.size > 0 {
                0.02
            } else {
                0.0
            },
            redraws: if rich.has(Prizes) || rich.has(Groups) { 1 } else { 0 },
            ..Self::default()
        })
    }
}

/// The mean, with each value capped at a few times the median, so that no outlier sets it.
fn capped_mean(values: &mut [f64]) -> Option<f64> {
    let middle = (!values.is_empty()).then_some(values.len() / 2)?;
    values.sort_unstable_by(f64::total_cmp);
    let cap = 8.0 * values[middle];
    Some(values.iter().map(|value| value.min(cap)).sum::<f64>() / values.len() as f64)
}
