//! This evaluator's parameters, from the problem's features and the work that there is time for.

mod measure;

use super::addresses::Addresses;
use super::chart::Chart;
use super::classes::DIMENSIONS;
use super::legs::Leg;
use crate::ascent::decay;
use crate::model::Feature;
use crate::model::rich::Rich;
use crate::search::task::{Pacing, Tuner};
use crate::search::usage::Usage;

/// How far along the schedule the slow cooling ends, and a quench begins.
const QUENCH: f64 = 0.88;

/// How far along the schedule all the routes are within their capacity again, much of the time.
const FIRM: f64 = 0.82;

/// With fewer clients than this, steps are cheap and the optimum is in reach, so the search takes more chances.
const SMALL: usize = 30;

/// With this many requests missing, few of them will ever find a place.
pub const MANY_MISSING: usize = 12;

/// 1 for most of the cooling, and 0 from [`FIRM`] on.
fn until_firm(progress: f64) -> f64 {
    (5.0 * (FIRM - progress)).clamp(0.0, 1.0)
}

/// How many of each client's nearest others are candidates for its list of neighbours.
pub fn listed(rich: &Rich<'_>) -> usize {
    let is_by_distance = ![Feature::Windows, Feature::Skills].iter().any(|&feature| rich.has(feature));
    match rich.clients {
        ..=20_000 if is_by_distance => 40,
        ..=20_000 => 64,
        _ => 16,
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct SegmentTuning {
    /// The typical cost of reaching a client's fifth neighbour: the unit of temperature.
    pub scale: f64,
    /// The class by whose legs and rates nearness is measured.
    pub typical_class: u32,
    rates: [f64; 2],
    /// About what a unit of driving time costs.
    pub time_cost: f64,
    /// No route costs less than the first, plus the second times its client's radius.
    solo: [f64; 2],
    /// One over the mean demand in each dimension.
    pub per_demand: [f64; DIMENSIONS],
    /// The time that a client takes, with its leg.
    unit_time: f64,
    /// How many clients' worth of overload a unit of time over a limit on duration is, and a unit of time warp. The
    /// second is 0 where windows are hard.
    pub per_time: f64,
    pub per_warp: f64,
    mean_radius: f64,
    mean_stops: f64,
    fixed_cost: f64,
    pub addresses: Addresses,
    /// Where places can be priced in single precision.
    pub chart: Option<Chart>,
    /// The length of a client's list, and what a unit of lateness, a unit of waiting and other skills add to a leg there.
    pub width: usize,
    pub nearness: [f64; 3],
    pub has_windows: bool,
    /// Whether most orders have a prize.
    has_many_prizes: bool,
    /// Whether the orders of a group may differ in what leaving them out loses.
    pub has_ranked_groups: bool,
    /// Whether a route may be valid though a part of it is not.
    pub has_short_cuts: bool,
    /// Whether to pass over a route for a shipment because one half of it alone is too dear there.
    pub trusts_triangles: bool,
    may_overload: bool,
    has_time_limit: bool,
    has_shipments: bool,
    /// Whether windows are soft with the other limits. Where the duration is free and no shipment ties stops together,
    /// that gains nothing.
    may_warp: bool,
    /// Whether windows and skills make routes cross each other, so that they take their shape only at a high heat.
    is_layered: bool,
    /// Whether moves or imbalance count.
    pub is_steered: bool,
    /// Whether a route costs the same backward, and whether a run of stops within one does.
    pub is_reversible: bool,
    pub has_free_runs: bool,
    pub has_vehicle_choices: bool,
    /// Whether a route far away may have the vehicle that is wanted here.
    pub has_far_routes: bool,
    /// Whether a vehicle costs more than any detour to save it.
    pub has_dear_vehicles: bool,
    /// Whether some vehicles cost far more than others, to hire and to drive, so that the mix matters most.
    has_unlike_vehicles: bool,

    /// The first, the mild and the last temperature, in units of `scale`.
    temperatures: [f64; 3],
    /// The temperature while making room for missing requests.
    pub room_temperature: f64,
    /// The unit of the penalty for overload, its least multiples, and the share by which it adapts in a batch of steps.
    pub unit_weight: f64,
    least_weights: [f64; 2],
    pub adapt_rate: f64,
    /// The share of the routes that may be overloaded at first.
    overloaded_share: f64,

    /// A step removes a number of strings between these two, rounded down, each up to this long.
    pub strings: [f64; 2],
    pub longest_string: usize,
    /// How often it removes a whole route, and a string far away.
    pub route_rate: f64,
    pub far_rate: f64,
    /// How often it is seeded at a missing request, and how many times a seed on no route is drawn again.
    pub missing_focus: f64,
    pub redraws: usize,
    /// The mean number of changes to the routes' shape, and the share of what the ruin saved that each may spend.
    pub reshapes: f64,
    pub allowance: f64,
    /// How often that change is another vehicle, and how often the ruined routes get the cheapest that fit.
    pub vehicle_rate: f64,
    pub refit_rate: f64,
    /// How often the change is to split a route.
    pub split_rate: f64,
    /// In the first routes: the share of its driving that a new route counts, and how many times a prize does.
    pub opening_share: f64,
    pub first_boost: f64,
    /// How many times over the prizes count at the start of the cooling, and how far along it they count once.
    inflation: [f64; 2],
    /// What is kept back for each request that is still to be placed, in deciding to give a step up.
    pub reserve: f64,
    /// The most unserved requests that it tries near the seed, and missing ones anywhere.
    pub most_unserved: usize,
    pub most_missing: usize,
    /// How often the requests go back by load, the farthest first, the nearest first, the narrowest window first, by
    /// rising start, by falling end, and by prize. Otherwise they go at random.
    pub orders: [f64; 7],
    /// How often they go back along their strings instead, which keeps the orders of an address together.
    pub string_order: f64,
    /// How often the missing ones go first.
    pub need_rate: f64,
    /// How often the first gets a new route, and how often a group must be served by another of its requests.
    pub open_rate: f64,
    pub skip_rate: f64,
    /// The share of steps that are not given up early.
    pub patience: f64,
    /// How often prizes count up to `1 + boost` times on insertion, and how often much more.
    pub boost_rate: f64,
    pub boost: f64,
    pub leap_rate: f64,
    /// How often an insertion passes over a place.
    pub blink: f64,
    pub blinks_routes: bool,
    /// The most neighbours whose routes it tries. Unless `reach` is 0, their [`cost`](super::part::Near::cost) is at
    /// most that times the cost of its best place.
    pub tried: usize,
    pub reach: f64,
    /// The other routes that it tries, if its best place costs more than this share of the way to the last neighbour.
    pub passing: usize,
    pub far_enough: f64,
}

impl SegmentTuning {
    /// About what a leg costs.
    #[inline(always)]
    pub fn cost(&self, leg: Leg) -> f64 {
        self.rates[0] * leg[0] + self.rates[1] * leg[1]
    }

    pub fn solo_cost(&self, radius: f64) -> f64 {
        self.solo[0] + self.solo[1] * radius
    }

    /// Whether a vehicle is worth a long search to do without.
    pub fn is_dear(&self, fixed_cost: f64) -> bool {
        fixed_cost > 1.5 * (2.0 * self.mean_radius + 0.4 * self.scale * self.mean_stops)
    }

    pub fn temperature(&self, progress: f64) -> f64 {
        let [hot, mild, cold] = self.temperatures;
        self.scale
            * if progress < QUENCH {
                decay(hot, mild, progress / QUENCH)
            } else {
                decay(mild, cold, (progress - QUENCH) / (1.0 - QUENCH))
            }
    }

    /// While the routes are poor, few orders pay their way, and whole routes would wither that are hard to grow again.
    pub fn inflation(&self, progress: f64) -> f64 {
        let [first, end] = self.inflation;
        if self.has_many_prizes { decay(first, 1.0, (progress / end).min(1.0)) } else { 1.0 }
    }

    /// Heat favours plans with more routes, since more of them are valid, and the spare ones freeze in. So each route
    /// counts extra until late in the cooling.
    pub fn route_price(&self, progress: f64) -> f64 {
        let share = if self.is_layered { 0.5 } else { 0.0 };
        share * self.mean_radius * until_firm(progress)
    }

    /// While there is far too much work, service counts nearly as driving does until late in the cooling. Short requests
    /// then replace long ones, and leave time for more.
    pub fn work_price(&self, progress: f64, missing: usize) -> f64 {
        if missing >= MANY_MISSING { 0.7 * self.time_cost * until_firm(progress) } else { 0.0 }
    }

    /// The least penalty for a mean demand of overload.
    pub fn least_weight(&self, progress: f64) -> f64 {
        self.unit_weight * decay(self.least_weights[0], self.least_weights[1], progress)
    }

    /// How many of `routes` routes may be overloaded, on average.
    pub fn overloaded(&self, progress: f64, routes: usize) -> f64 {
        0.25 + self.overloaded_share * routes as f64 * (1.0 - progress / FIRM).max(0.0)
    }
}

impl Tuner for SegmentTuning {
    fn fit_to(&mut self, clients: usize, steps: f64, mean_stops: Option<f64>) -> Pacing {
        let (effort, is_small) = (steps / clients as f64, clients < SMALL);
        self.mean_stops = mean_stops.unwrap_or(self.mean_stops);
        let mean_cost = 0.4 * self.scale + (2.0 * self.mean_radius + self.fixed_cost) / self.mean_stops;
        self.unit_weight = mean_cost / self.mean_stops.sqrt();
        self.per_time = if is_small { 1.0 } else { 3.0 } / self.unit_time;
        self.per_warp = if self.may_warp { 1.0 / self.unit_time } else { 0.0 };
        self.least_weights = if self.has_time_limit && !is_small { [4.0, 10.0] } else { [2.3, 6.0] };
        self.overloaded_share = if self.has_time_limit && is_small { 0.4 } else { 0.2 };
        self.adapt_rate = (5000.0 / steps).clamp(0.005, 0.2);
        self.has_dear_vehicles =
            !self.has_unlike_vehicles && self.is_dear(self.fixed_cost) && (self.has_windows || self.has_time_limit);

        let sharing = self.addresses.clients.max(1.0);
        let (stops, effort) = (self.mean_stops / sharing, effort * sharing);
        // Long routes with windows change their shape only when hot.
        let heat = match self.has_windows {
            true => (if self.has_unlike_vehicles { 12.0 } else { 5.0 }) * libm::pow(stops.min(45.0) / 20.0, 1.2),
            false => 0.65 * stops.clamp(8.0, 50.0).sqrt(),
        };
        // A shipment takes two places at once, and so more heat.
        let heat = if self.has_shipments && self.has_windows && !is_small { heat.max(7.5) } else { heat };
        let (hot, mild) =
            ((heat * (effort / 1000.0).min(1.0).sqrt()).max(0.15), if self.has_windows { 0.12 } else { 0.2 });
        let (hot, mild) = if self.is_layered { (3.2 * hot, 1.8 * mild) } else { (hot, mild) };
        let (hot, mild) = if clients < 12 { (hot.max(3.0), 0.5) } else { (hot, hot.min(mild)) };
        self.temperatures = [hot, mild, if self.is_layered { 0.08 } else { 0.03 }];
        self.room_temperature = 1.0 * self.scale;

        let longest = stops.clamp(
            2.0,
            if self.has_many_prizes {
                10.0
            } else if self.has_windows {
                8.0
            } else {
                6.0
            },
        );
        let fewest = if is_small { 1.0 } else { 2.0 };
        self.strings =
            [fewest, fewest + ((if self.has_windows { 24.0 } else { 20.0 }) / (1.0 + longest) - 1.0).max(2.0)];
        self.longest_string = if is_small { 12 } else { (longest * sharing).min(40.0) as usize };
        let small_or = |small: f64, value: f64| if is_small { small } else { value };
        self.route_rate = small_or(0.1, 0.002);
        self.far_rate = small_or(0.3, 0.02);
        self.missing_focus = 0.2;
        self.reshapes = if self.has_windows { 1.5 } else { 1.2 };
        self.allowance = 0.3;
        self.vehicle_rate = small_or(0.4, 0.1);
        self.refit_rate = 0.5;
        self.split_rate = if self.has_windows { 0.1 } else { 0.3 };
        self.opening_share = if is_small || !self.has_windows || self.has_unlike_vehicles {
            1.0
        } else {
            if self.has_time_limit { 1.0 } else { 0.15 }
        };
        self.inflation = [2.2, 0.35];
        self.first_boost = 3.0;
        self.reserve = if is_small { 0.0 } else { 0.05 * self.scale };
        self.most_unserved = 9;
        self.most_missing = 6;
        let by_time = if self.has_windows { 0.2 } else { 0.0 };
        self.orders = [0.15, 0.2, 0.05, by_time, by_time / 2.0, by_time / 2.0, 0.0];
        self.orders[6] = if self.redraws > 0 { 0.1 } else { 0.0 };
        self.string_order = if sharing > 1.0 { 0.8 } else { 0.05 };
        self.need_rate = 0.4;
        self.open_rate = small_or(0.15, 0.01);
        self.skip_rate = small_or(0.2, 0.05);
        (self.boost_rate, self.boost, self.leap_rate) = (0.5, 4.0, small_or(0.2, 0.01));
        (self.blink, self.blinks_routes) = (small_or(0.15, 0.005), is_small);
        self.tried = if self.has_windows { 24 } else { 16 };
        let reach = if self.has_windows { 10.0 } else { 6.0 };
        self.reach = if is_small || self.is_steered { 0.0 } else { reach / self.scale };
        (self.passing, self.far_enough) = (small_or(30.0, 6.0) as usize, small_or(f64::NEG_INFINITY, 0.8));

        let needed = (120.0 * self.mean_stops.min(150.0)).max(1500.0) / effort;
        Pacing {
            opened: if self.has_many_prizes && !is_small { 0.0 } else { (12.0 / effort).clamp(0.01, 0.3) },
            cooled: if needed < 0.8 && !self.is_layered { needed.max(0.45) } else { 1.0 },
            soft: self.may_overload && effort >= 150.0 && !self.has_dear_vehicles,
            part_size: 1500,
            unit_weights: Usage { load: self.unit_weight, time: 1.0, stops: 1.0 },
            shrinks_fleet: self.has_dear_vehicles,
            trades_vehicles: self.has_unlike_vehicles,
            repairs_late: false,
            pool_unit: (self.mean_stops <= 20.0).then_some(2.0 * self.scale + 0.1 * mean_cost * self.mean_stops),
        }
    }
}
