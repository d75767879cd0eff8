//! What the evaluator works out once about each class of vehicles.

use super::legs::{Kernel, Leg};
use crate::error::Result;
use crate::model::rich::{Class, Rich};
use crate::model::{Balance, Feature, TOLERANCE};
use crate::workspace::{Buf, Workspace};

/// The dimensions whose totals a route keeps. Any others are left to the forward pass.
pub const DIMENSIONS: usize = 2;

/// Deliveries in those dimensions, then pickups.
pub type Load = [f64; 2 * DIMENSIONS];

#[inline(always)]
pub fn sum(a: &Load, b: &Load) -> Load {
    [a[0] + b[0], a[1] + b[1], a[2] + b[2], a[3] + b[3]]
}

#[inline(always)]
pub fn difference(a: &Load, b: &Load) -> Load {
    [a[0] - b[0], a[1] - b[1], a[2] - b[2], a[3] - b[3]]
}

/// Up to this many classes, a set of them is one word.
pub const MASKED: usize = 64;

#[derive(Clone, Copy)]
pub struct ClassFacts<'a> {
    pub class: &'a Class<'a>,
    pub kernel: Kernel<'a>,
    /// What a unit of each part of a [`Leg`] costs.
    pub rates: [f64; 2],
    pub limits: Load,
    /// One over its pace.
    pub speed: f64,
    /// Whether the summaries alone tell a route's times and cost. Otherwise they only rule places out.
    pub is_summarised: bool,
    /// Whether a summarised route has a limit or a cost that the scan for places does not look at.
    pub has_totals: bool,
    /// The most that the legs of a route may add up to, and the most time that it may be busy beside its breaks.
    pub most_legs: Leg,
    pub most_busy: f64,
    /// The other classes that could drive its routes on the same legs at the same times.
    pub peers: u64,
    /// Those of them that hold more, in some dimension.
    pub larger_peers: u64,
    /// The first class on which a stop takes the same time and its legs cost the same, of those that a set can hold.
    pub twin: u32,
}

impl ClassFacts<'_> {
    #[inline(always)]
    pub fn cost(&self, leg: Leg) -> f64 {
        self.rates[0] * leg[0] + self.rates[1] * leg[1]
    }
}

/// Whether a route's total deliveries and total pickups tell if its load fits.
pub fn has_additive_loads(rich: &Rich<'_>) -> bool {
    let is_mixed = rich.has(Feature::Pickups) && !rich.has(Feature::Backhauls) || has_exchanges(rich);
    rich.orders.dimensions <= DIMENSIONS && !is_mixed && !rich.has(Feature::Shipments) && !rich.has(Feature::Reloads)
}

/// Whether some client both gets and hands over goods.
fn has_exchanges(rich: &Rich<'_>) -> bool {
    let any = |amounts: &[f64]| amounts.iter().any(|&amount| amount > 0.0);
    (0..rich.clients as u32).any(|client| any(rich.orders.delivered(client)) && any(rich.orders.collected(client)))
}

/// Whether summaries of a route's prefixes and suffixes can tell its times under a feature.
fn is_summarised(rich: &Rich<'_>, feature: Feature) -> bool {
    use Feature::*;
    match feature {
        SeveralWindows | SoftWindows | ReleaseTimes | SetupTimes | Underway | Traffic | RideTimes | Cargo
        | Relations | Rests => false,
        Balance => rich.balance == self::Balance::Stops,
        Backhauls => !rich.has(Shipments),
        // These two are told by class.
        Breaks | Reloads => true,
        Demands | SeveralDepots | AnyEnd | OpenRoutes | Asymmetry | NonMetric | ForbiddenArcs | Fleet | FixedCost
        | MaxDuration | MaxStops | Locations | Windows | TypeServiceTimes | VehicleTypes | NoStart | Profiles
        | TravelTimeCost | DurationCost | ServiceTimeCost | MaxDistance | Skills | Pins | LoadDimensions | Pickups
        | Shipments | Prizes | Groups | AllowUnserved | MoveCost => true,
    }
}

pub fn facts<'a>(rich: &'a Rich<'a>, workspace: &'a Workspace) -> Result<Buf<'a, ClassFacts<'a>>> {
    let classes = &rich.fleet.classes;
    let all_summarised = rich.features.iter().all(|feature| is_summarised(rich, feature));
    workspace.collect(classes.iter().enumerate().map(|(number, class)| {
        let limit = |place: usize| rich.load_limits(class).get(place % DIMENSIONS).copied().unwrap_or(f64::INFINITY);
        let others = classes.iter().enumerate().take(if classes.len() <= MASKED { MASKED } else { 0 });
        let peers = others.filter(|&(other, peer)| other != number && peer.count > 0 && are_peers(class, peer));
        let holds_more =
            |peer: &Class<'_>| rich.load_limits(peer).iter().zip(rich.load_limits(class)).any(|(a, b)| a > b);
        let rests: f64 = class.breaks.of(&rich.fleet.breaks).iter().map(|rest| rest.duration).sum();
        // What has happened may have been quicker than the model says.
        let longest = if class.kept.departure.is_some() {
            f64::INFINITY
        } else {
            class.max_duration.min(class.shift[1] - class.shift[0])
        };
        let most_distance = if class.profile.costs.is_some() { f64::INFINITY } else { class.max_distance };
        ClassFacts {
            most_legs: [most_distance, class.max_travel_time / class.pace].map(|most| most * (1.0 + TOLERANCE)),
            most_busy: longest * (1.0 + TOLERANCE) - rests,
            class,
            kernel: Kernel::new(rich, class),
            rates: [class.distance_cost, class.travel_time_cost * class.pace],
            speed: 1.0 / class.pace,
            limits: std::array::from_fn(limit),
            is_summarised: all_summarised
                && class.breaks.len == 0
                && class.reload_depots.len == 0
                && class.profile.costs.is_none(),
            has_totals: class.minds_duration() || class.max_distance.min(class.max_travel_time).is_finite(),
            twin: classes.iter().take(MASKED).position(|other| are_twins(class, other)).unwrap_or(number) as u32,
            larger_peers: peers
                .clone()
                .filter(|(_, peer)| holds_more(peer))
                .fold(0, |peers, (other, _)| peers | 1 << other),
            peers: peers.fold(0, |peers, (other, _)| peers | 1 << other),
        }
    }))
}

fn are_twins(a: &Class<'_>, b: &Class<'_>) -> bool {
    (a.pace, a.distance_cost, a.travel_time_cost) == (b.pace, b.distance_cost, b.travel_time_cost)
        && std::ptr::eq(a.service_times, b.service_times)
        && std::ptr::eq(a.setup_times, b.setup_times)
}

fn are_peers(a: &Class<'_>, b: &Class<'_>) -> bool {
    let matrices = |class: &Class<'_>| {
        let profile = class.profile;
        [profile.distances, profile.durations, profile.costs].map(|matrix| matrix.map(<[f64]>::as_ptr))
    };
    let is_free =
        |class: &Class<'_>| class.kept.nodes.len == 0 && class.kept.departure.is_none() && class.reload_depots.len == 0;
    (a.start, a.end, a.shift, a.pace, a.breaks.len, matrices(a))
        == (b.start, b.end, b.shift, b.pace, b.breaks.len, matrices(b))
        && std::ptr::eq(a.service_times, b.service_times)
        && std::ptr::eq(a.setup_times, b.setup_times)
        && is_free(a)
        && is_free(b)
}

/// The classes in a set.
#[inline(always)]
pub fn members(mut set: u64) -> impl Iterator<Item = u32> {
    std::iter::from_fn(move || {
        let class = (set != 0).then(|| set.trailing_zeros())?;
        set &= set - 1;
        Some(class)
    })
}
