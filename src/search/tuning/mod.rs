//! The search's parameters, from the problem's features and the work that there is time for.

mod sample;

use super::capacity::needs_general_variant;
use super::frame::Frame;
use super::usage::Usage;
use crate::ascent::decay;
use crate::budget::Budget;
use crate::error::Result;
use crate::geometry::Neighbours;
use crate::model::{Instance, Job, Routes};
use sample::Addresses;

/// How far along the schedule the slow cooling ends, and a quench begins.
const QUENCH: f64 = 0.85;

/// The temperatures there and at the end, in units of [`Tuning::scale`].
const MILD: f64 = 0.12;
const COLD: f64 = 0.03;

/// How far along the schedule all the routes are within their limits again, much of the time.
const FIRM: f64 = 0.82;

/// A matrix is sparse if this share of its arcs is missing, or more.
const SPARSE: f64 = 0.1;

/// How the search treats missing arcs.
#[derive(Clone, Copy, Debug, Default)]
pub struct Sparsity {
    /// A missing arc counts as this many times its length, so that each step that shortens it gains.
    pub stretch: f64,
    /// Its least penalty at first and at last, in units of [`Tuning::scale`].
    penalty: [f64; 2],
    /// The missing arcs that the routes may use at first, for each client.
    share: f64,
    /// Whether the depots lack as many of theirs.
    pub has_few_depot_arcs: bool,
}

/// Where a route can end anywhere, a missing arc is easy to get rid of. Otherwise it may have far to go.
const WITH_DEPOT_ARCS: Sparsity =
    Sparsity { stretch: 1.0, penalty: [0.2, 1.0], share: 0.03, has_few_depot_arcs: false };
const WITHOUT_DEPOT_ARCS: Sparsity =
    Sparsity { stretch: 2.0, penalty: [1.0, 5.0], share: 0.02, has_few_depot_arcs: true };

/// Where the depots lack arcs, routes find those that they have only at this many times the usual heat.
const FEW_DEPOT_ARCS_HEAT: f64 = 3.0;

/// The tour's moves work on routes of this many nodes, or this many in the rounds for the order within addresses.
const LONG_ROUTE: u32 = 100;
const LONG_ROUTE_OF_DOORS: u32 = 12;

/// They get this share of the cold rounds, and some of the others too if the mean route has this many stops.
const COLD_TOUR_SHARE: f64 = 0.5;
const MOSTLY_LONG: f64 = 130.0;

/// How far along the schedule whole addresses move, unless the arcs within one cost less than this share of an arc
/// between two.
const MERGED_UNTIL: f64 = 0.8;
const SLIGHT_INNER_COST: f64 = 0.002;

/// The cost of reaching a fifth neighbour, in units of the median arc of a short tour.
const SPACING_PER_ARC: f64 = 1.9;

/// How far along the schedule the penalty on load is smooth, and the shares of the capacity by which the loads then vary
/// at first and at last.
const SMOOTH_UNTIL: f64 = 0.7;
const LOAD_SPREADS: [f64; 2] = [0.045, 0.01];

/// Strings move as one above this temperature, in units of [`Tuning::scale`]. Each is up to so many times the
/// temperature long, and holds up to this share of a route's load.
const STRINGS_ABOVE: f64 = 0.15;
const STRING_LENGTH: f64 = 1.4;
const STRING_LOAD: f64 = 0.3;

/// Which clients that follow each other on a route move as one.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Merging {
    #[default]
    None,
    /// Those that are at most this cost apart.
    Addresses { within: f64 },
    /// Strings of random lengths up to this one, and of up to this load. The heat would only shuffle their clients.
    Strings { length: f64, load: f64 },
}

/// How many neighbours of each client the search lists.
pub fn listed(clients: usize) -> usize {
    match clients {
        0..=30_000 => 24,
        30_001..=200_000 => 16,
        _ => 10,
    }
}

/// The sizes of things, for clients or for whole addresses. [`Tuning`] describes each.
#[derive(Clone, Copy, Debug)]
pub struct Scales {
    pub scale: f64,
    mean_demand: f64,
    mean_stops: f64,
    mean_cost: f64,
    unit_weights: Usage,
    frame: Option<Frame>,
}

impl Scales {
    /// For nodes that each stand for `clients` clients.
    fn new(
        instance: &Instance<'_>,
        [scale, radius]: [f64; 2],
        [mean_demand, mean_stops]: [f64; 2],
        clients: f64,
    ) -> Self {
        let (mean_demand, mean_stops) = (mean_demand * clients, (mean_stops / clients).max(1.0));
        let mean_cost = 0.4 * scale + (2.0 * radius + instance.fixed_cost) / mean_stops;
        let unit = mean_cost / mean_stops.sqrt();
        let time = unit * mean_stops / instance.duration_limit.min(1e100);
        let unit_weights = Usage { load: unit / mean_demand, time, stops: unit / clients };
        let frame = Frame::of(instance, [scale, radius], mean_demand);
        Self { scale, mean_demand, mean_stops, mean_cost, unit_weights, frame }
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Tuning {
    /// The mean cost of reaching a client's fifth neighbour: the unit of temperature.
    pub scale: f64,
    pub mean_demand: f64,
    pub frame: Option<Frame>,
    /// An arc that costs this much is forbidden, or stands for one that is.
    pub no_road: f64,
    /// Whether so many arcs are no road that the search must pass through routes that use them.
    pub is_sparse: bool,
    pub sparsity: Sparsity,
    /// Which clients move as one in the present round.
    pub merging: Merging,
    /// Where clients share addresses, how they do, and the scales for rounds on addresses.
    pub addresses: Option<(Addresses, Scales)>,
    /// A route with this many nodes is worth the tour's own moves.
    pub long_route: u32,
    /// The part of the schedule in which the temperature falls from first to last.
    cooling: [f64; 2],
    several_depots: bool,
    mean_stops: f64,
    /// About what the routes cost for each client.
    mean_cost: f64,
    /// The unit of each penalty's weight, set by the excess that one client makes.
    pub unit_weights: Usage,
    /// Whether an insertion can lower the cost, for want of the triangle inequality.
    pub has_short_cuts: bool,
    /// The neighbours that a part keeps for each client: a multiple of four.
    pub width: usize,
    /// How often an insertion passes over one of its likeliest places.
    pub blink: f64,
    /// In deciding to give a step up, each client that is still to be placed counts as this share of the way to its eighth
    /// neighbour.
    pub reserve: f64,
    /// About the share by which a penalty's weight changes in one batch of steps.
    pub adapt_rate: f64,
    /// How often the removed clients go back by falling demand.
    pub by_demand: f64,
    /// A step removes a number of strings between these two, rounded down, each up to this long.
    pub strings: [f64; 2],
    pub longest_string: usize,
    /// The first temperature, in units of `scale`.
    hot: f64,
    /// Whether routes may pass their limits on the way.
    pub soft: bool,
    /// Whether the problem allows a smooth penalty on load, and strings that move as one; and whether each is used.
    may_smooth: bool,
    may_merge: bool,
    smooths: bool,
    merges: bool,
    /// The share of the routes that may pass their limits at first.
    violating_share: f64,
    /// The fewest clients in a part. Larger parts outgrow the processor's cache.
    pub part_size: usize,
    /// The shares of the search at which the opening and the long cooling end.
    pub opened: f64,
    pub cooled: f64,
}

impl Tuning {
    pub fn new(job: &Job<'_>, routes: &Routes<'_>, neighbours: &Neighbours<'_>, budget: Budget<'_>) -> Result<Self> {
        let instance = job.instance;
        let clients = instance.clients as f64;
        let (no_road, [missing, missing_at_depots]) = sample::missing_arcs(job)?;
        let [scale, radius] = sample::spacing(job, neighbours, no_road, budget)?;
        let mean_demand = (0..instance.clients as u32).map(|client| instance.demand(client)).sum::<f64>() / clients;
        let mean_demand = if mean_demand > 0.0 { mean_demand } else { 1.0 };
        // The caller's routes may be few or none.
        let mean_stops = match 2 * routes.order().len() > instance.clients {
            true => routes.order().len() as f64 / routes.len() as f64,
            false => (instance.load_limit / mean_demand).clamp(1.0, clients).min(instance.max_stops as f64),
        };
        let scales =
            |scale: f64, clients: f64| Scales::new(instance, [scale, radius], [mean_demand, mean_stops], clients);
        let addresses = sample::addresses(job, routes, no_road)?;
        // An overload can always go to a new route. A short fleet or a long shift may have no such way back.
        let is_tight = instance.fleet() < instance.clients || instance.duration_limit.is_finite();
        let is_sparse = missing.max(missing_at_depots) >= SPARSE;
        let tuning = Self {
            no_road,
            reserve: if instance.clients < 30 || is_sparse { 0.0 } else { 0.03 },
            is_sparse,
            sparsity: if missing_at_depots >= SPARSE { WITHOUT_DEPOT_ARCS } else { WITH_DEPOT_ARCS },
            addresses: addresses.map(|found| (found, scales(SPACING_PER_ARC * found.apart, found.clients))),
            long_route: LONG_ROUTE,
            cooling: [0.0, 1.0],
            several_depots: instance.depots > 1,
            by_demand: if instance.depots > 1 || is_tight { 0.4 } else { 0.12 },
            has_short_cuts: instance.distances().points().is_none() || instance.durations.is_some(),
            width: neighbours.width().clamp(8, 20).next_multiple_of(4),
            blink: if instance.clients < 30 { 0.2 } else { 0.01 },
            may_smooth: !is_tight
                && !is_sparse
                && !needs_general_variant(instance)
                && instance.load_limit < 1.5 * mean_stops * mean_demand
                && clients >= 10.0 * mean_stops,
            // Each round then finds neighbours afresh, which only a k-d tree does quickly.
            may_merge: addresses.is_none()
                && clients > 2000.0
                && instance.distances().points().is_some_and(|points| points.dim <= 3),
            violating_share: if is_tight { 0.02 } else { 0.15 },
            ..Self::default()
        };
        Ok(tuning.with(scales(scale, 1.0)))
    }

    fn with(self, Scales { scale, mean_demand, mean_stops, mean_cost, unit_weights, frame }: Scales) -> Self {
        Self { scale, mean_demand, mean_stops, mean_cost, unit_weights, frame, ..self }
    }

    /// How far along the schedule the rounds work on addresses. The rest is for the order within them.
    fn merged_until(addresses: &Addresses) -> f64 {
        if addresses.inner_cost < SLIGHT_INNER_COST { 1.0 } else { MERGED_UNTIL }
    }

    /// The tuning for a round over this part of the schedule, for an evaluator that can move several clients as one.
    pub fn for_round(&self, [progress, end]: [f64; 2]) -> Self {
        if self.merges && self.temperature(end) > STRINGS_ABOVE * self.scale {
            let (length, load) = (STRING_LENGTH * self.temperature(progress), STRING_LOAD * self.route_load());
            return Self { merging: Merging::Strings { length, load }, ..*self };
        }
        let Some((addresses, scales)) = self.addresses else { return *self };
        let until = Self::merged_until(&addresses);
        if progress < until {
            Self {
                merging: Merging::Addresses { within: addresses.within },
                cooling: [0.0, until],
                ..self.with(scales)
            }
        } else {
            Self { cooling: [until.min(0.99), 1.0], long_route: LONG_ROUTE_OF_DOORS, ..*self }
        }
    }

    /// The share of a round's steps that goes to the tour's moves, if all its routes are long.
    pub fn tour_share(&self, [from, to]: [f64; 2]) -> f64 {
        let warm = if self.mean_stops < MOSTLY_LONG { 0.0 } else { (self.mean_stops / 1000.0).clamp(0.2, 0.8) };
        // Rounds for the order within addresses are all cold ones.
        let begin = if self.cooling[0] > 0.0 { 0.0 } else { QUENCH };
        let cold = if from >= begin { 1.0 } else { (to - begin).max(0.0) / (to - from).max(f64::EPSILON) };
        warm.max(COLD_TOUR_SHARE * cold)
    }

    /// The least penalty on a missing arc.
    pub fn least_missing_penalty(&self, progress: f64) -> f64 {
        self.scale * decay(self.sparsity.penalty[0], self.sparsity.penalty[1], progress)
    }

    /// How many missing arcs the routes of this many clients may use, on average.
    pub fn missing_arcs(&self, progress: f64, clients: usize) -> f64 {
        0.25 + self.sparsity.share * clients as f64 * (1.0 - progress / FIRM).max(0.0)
    }

    /// Fits the rest to the number of steps that the whole search will make.
    pub fn fit(&mut self, clients: usize, steps: f64) {
        let (nodes, Self { scale, mean_stops, mean_cost, .. }) = match self.addresses {
            Some((addresses, scales)) => (clients as f64 / addresses.clients, self.with(scales)),
            None => (clients as f64, *self),
        };
        let effort = steps / nodes;
        // Where nearly all the cost lies in getting there, the gain is in full routes, which large ruins find.
        self.soft = nodes <= 2000.0 || (effort >= 150.0 && mean_cost < 9.0 * scale);
        // One string alone mostly goes back where it was. It takes long ones to move a district to another depot.
        let (fewest, span, longest) = match (self.soft, self.several_depots) {
            (true, false) => (2.0, 18.0, 7.0),
            (true, true) => (1.6, 28.0, 12.0),
            (false, _) => (1.5, 52.0, 17.0),
        };
        let longest = mean_stops.clamp(2.0, longest);
        // Where routes are short, more strings make up for it.
        self.strings = [fewest, fewest + (span / (1.0 + longest) - 1.0).max(2.0)];
        self.longest_string = longest as usize;
        // Long routes change their shape only when hot, and take long to cool.
        let stops = mean_stops.min(150.0);
        // Very long ones would lose more of what the tour's moves gained than they could win back.
        let damping = (f64::from(LONG_ROUTE * LONG_ROUTE) / (mean_stops * mean_stops)).clamp(0.2, 1.0);
        self.hot = (0.38 * damping * (stops * (effort / 1000.0).min(1.0)).sqrt()).max(0.15);
        self.adapt_rate = (10_000.0 / steps).clamp(0.01, 0.25);
        self.opened = if self.soft { (12.0 / effort).clamp(0.01, 0.3) } else { 0.0 };
        let needed = (120.0 * stops).max(1500.0) / effort;
        // A district is heated and cooled in one round, which leaves no round for the order within addresses.
        let has_inner_order = self.addresses.is_some_and(|(addresses, _)| Self::merged_until(&addresses) < 1.0);
        self.cooled = if needed < 0.8 && !has_inner_order { needed.max(0.45) } else { 1.0 };
        // A smooth penalty and merged strings speed the cooling up, but gain nothing in one that has enough steps.
        let is_short_of_steps = needed >= if stops < 40.0 { 2.0 } else { 0.8 };
        // The cost of short routes lies in how their loads add up, which a smooth penalty blurs.
        self.smooths = self.may_smooth && is_short_of_steps && effort >= 150.0 && stops >= 15.0;
        self.merges = self.may_merge && self.smooths && self.soft;
        self.part_size = match (self.merges, self.soft) {
            (true, _) => 6000,
            (false, true) => 4000,
            (false, false) => 1800,
        };
    }

    /// The load of a route, or of a part of a very long one.
    fn route_load(&self) -> f64 {
        self.mean_stops.min(150.0) * self.mean_demand
    }

    /// About how far the routes' loads may stray from the capacity, while their penalty is smooth.
    pub fn load_spread(&self, progress: f64) -> Option<f64> {
        let share = progress / (SMOOTH_UNTIL * self.cooling[1]);
        let is_smooth = self.smooths && self.cooling[0] == 0.0 && share < 1.0;
        is_smooth.then(|| self.route_load() * decay(LOAD_SPREADS[0], LOAD_SPREADS[1], share))
    }

    pub fn temperature(&self, progress: f64) -> f64 {
        let progress = ((progress - self.cooling[0]) / (self.cooling[1] - self.cooling[0])).clamp(0.0, 1.0);
        let mild = if self.sparsity.has_few_depot_arcs { FEW_DEPOT_ARCS_HEAT * MILD } else { MILD };
        self.scale
            * match progress < QUENCH {
                true => decay(self.hot * (mild / MILD), mild, progress / QUENCH),
                false => decay(mild, COLD, (progress - QUENCH) / (1.0 - QUENCH)),
            }
    }

    /// The least weight of a soft limit's penalty, in its units.
    pub fn least_weight(&self, progress: f64) -> f64 {
        decay(2.3, 6.0, progress)
    }

    /// How many of `routes` routes may be over a soft limit, on average.
    pub fn violations(&self, progress: f64, routes: usize) -> f64 {
        0.25 + self.violating_share * routes as f64 * (1.0 - progress / FIRM).max(0.0)
    }
}
