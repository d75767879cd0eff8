//! How plans rank: by what they leave unserved, and then by their cost with what steers the search.

use std::ops::{AddAssign, SubAssign};

use super::plan::FlatPlan;
use crate::error::Result;
use crate::model::rich::{Itinerary, Rich, Task};
use crate::model::{Balance, Instance};
use crate::workspace::{Buf, Workspace};

/// Lower is better, field by field. For a plain problem all but the cost are 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub struct Score {
    /// The stops left out that a live plan is bound to make.
    pub bound: f64,
    /// The priority and the stops left out.
    pub priority: f64,
    pub stops: f64,
    pub cost: f64,
}

impl Score {
    /// Of routes that break a rule.
    pub const NONE: Self = Self { bound: f64::INFINITY, priority: 0.0, stops: 0.0, cost: f64::INFINITY };

    pub fn of_cost(cost: f64) -> Self {
        if cost.is_finite() { Self { cost, ..Self::default() } } else { Self::NONE }
    }

    /// What a plan loses without a client.
    pub fn without(task: &Task) -> Self {
        Self {
            bound: u8::from(task.is_bound).into(),
            priority: task.priority,
            stops: task.stops().into(),
            cost: task.prize,
        }
    }

    pub fn is_some(self) -> bool {
        self.bound.is_finite()
    }
}

impl AddAssign for Score {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        (self.bound, self.priority) = (self.bound + other.bound, self.priority + other.priority);
        (self.stops, self.cost) = (self.stops + other.stops, self.cost + other.cost);
    }
}

impl SubAssign for Score {
    #[inline(always)]
    fn sub_assign(&mut self, Self { bound, priority, stops, cost }: Self) {
        *self += Self { bound: -bound, priority: -priority, stops: -stops, cost: -cost };
    }
}

/// What it counts that a route's stops or duration differ from the mean. The mean is fixed within a round.
#[derive(Clone, Copy, Debug, Default)]
pub struct Imbalance {
    /// For each unit of difference; 0 where nothing is evened out.
    pub unit: f64,
    mean: f64,
    is_by_stops: bool,
    /// The size of the fleet, where idle vehicles count as routes with nothing to do.
    fleet: Option<usize>,
}

impl Imbalance {
    #[inline(always)]
    fn size(&self, clients: u32, duration: f64) -> f64 {
        if self.is_by_stops { clients.into() } else { duration }
    }

    /// What a route adds, beyond what its vehicle would if it were idle.
    #[inline(always)]
    pub fn of(&self, clients: u32, duration: f64) -> f64 {
        if self.unit == 0.0 {
            return 0.0;
        }
        self.unit
            * ((self.size(clients, duration) - self.mean).abs() - if self.fleet.is_some() { self.mean } else { 0.0 })
    }

    /// The least that any route adds.
    pub fn least(&self) -> f64 {
        -self.unit * if self.fleet.is_some() { self.mean } else { 0.0 }
    }

    /// The least change when a route's clients grow from the first number to the second, and it takes up to `longer` more.
    #[inline(always)]
    pub fn least_change(&self, [before, after]: [u32; 2], duration: f64, longer: f64) -> f64 {
        self.of(after, self.mean.clamp(duration, duration + longer))
            - if before > 0 { self.of(before, duration) } else { 0.0 }
    }
}

pub struct Objective<'w> {
    instance: &'w Instance<'w>,
    pub imbalance: Imbalance,
    nodes: Buf<'w, u32>,
}

impl<'w> Objective<'w> {
    pub fn new(instance: &'w Instance<'w>, workspace: &'w Workspace) -> Result<Self> {
        let stops = instance.rich.as_ref().map_or(0, |rich| 2 * rich.clients + rich.kept_nodes.len());
        Ok(Self { instance, imbalance: Imbalance::default(), nodes: workspace.with_capacity(stops)? })
    }

    /// The cost and the size of a rich route, if it is valid.
    fn price(&mut self, rich: &Rich<'_>, plan: &FlatPlan<'_>, place: usize) -> Option<(f64, u32, f64)> {
        let head = plan.heads[place];
        self.nodes.clear();
        self.nodes.extend(plan.nodes(rich, place));
        let (start, end) = (rich.node_of(head.start()), rich.node_of(head.end_depot));
        let priced = rich.feasible_price(&Itinerary { class: head.class, start, end, nodes: &self.nodes })?;
        Some((priced.cost, head.len, priced.duration))
    }

    /// The score of what begins at a place: a route, or a request that is unserved.
    pub fn route(&mut self, plan: &FlatPlan<'_>, place: usize) -> Score {
        let (route, head) = (plan.route_at(place), plan.heads[place]);
        let Some(rich) = &self.instance.rich else {
            return self.instance.feasible_price(route).map_or(Score::NONE, |price| Score::of_cost(price.cost));
        };
        let mut score = Score::default();
        if !head.is_served() {
            route.clients.iter().for_each(|&client| score += Score::without(rich.task(client)));
            return score;
        }
        let Some((cost, clients, duration)) = self.price(rich, plan, place) else { return Score::NONE };
        let moves: f64 = route.clients.iter().map(|&client| rich.cost_of_move(head.class, client)).sum();
        Score::of_cost(cost + moves + self.imbalance.of(clients, duration))
    }

    /// The score, if every client has its place and every route is valid. The search keeps to the fleet.
    pub fn plan(&mut self, plan: &FlatPlan<'_>) -> Option<Score> {
        let mut score = (plan.routed == self.instance.clients).then(Score::default)?;
        let fixed = self.imbalance;
        if fixed.unit > 0.0 {
            self.centre_on(plan);
            score.cost = self.imbalance.unit * self.imbalance.mean * fixed.fleet.unwrap_or(0) as f64;
        }
        for (place, _) in plan.routes_in(0..plan.routed) {
            score += self.route(plan, place);
            if !score.is_some() {
                break;
            }
        }
        self.imbalance = fixed;
        Some(score).filter(|score| score.is_some())
    }

    /// The sums of the costs and the sizes of a rich plan's valid routes, and their number.
    fn totals(&mut self, rich: &Rich<'_>, plan: &FlatPlan<'_>) -> (f64, f64, usize) {
        let (imbalance, served) = (self.imbalance, plan.served());
        let priced = served.filter_map(|(place, _)| self.price(rich, plan, place));
        priced.fold((0.0, 0.0, 0), |sum, (cost, clients, duration)| {
            (sum.0 + cost, sum.1 + imbalance.size(clients, duration), sum.2 + 1)
        })
    }

    /// A plan's cost as the caller will see it.
    pub fn cost(&mut self, plan: &FlatPlan<'_>, score: Score) -> f64 {
        let Some(rich) = self.instance.rich.as_ref().filter(|rich| rich.move_cost > 0.0 || self.imbalance.unit > 0.0)
        else {
            return score.cost;
        };
        let unserved = plan.routes_in(0..plan.routed).filter(|&(place, _)| !plan.heads[place].is_served());
        let prizes: f64 = unserved.flat_map(|(_, route)| route.clients).map(|&client| rich.task(client).prize).sum();
        self.totals(rich, plan).0 + prizes
    }

    /// Makes the mean of this plan the one that routes are measured against.
    pub fn centre_on(&mut self, plan: &FlatPlan<'_>) {
        if let Some(rich) = self.instance.rich.as_ref().filter(|_| self.imbalance.unit > 0.0) {
            let (_, size, routes) = self.totals(rich, plan);
            self.imbalance.mean = size / self.imbalance.fleet.unwrap_or(routes).max(1) as f64;
        }
    }

    /// Starts to count imbalance, at what a stop or a unit of time costs in these first routes.
    pub fn begin_balancing(&mut self, plan: &FlatPlan<'_>) {
        let Some(rich) = self.instance.rich.as_ref().filter(|rich| rich.balance != Balance::None) else { return };
        let classes = || rich.fleet.classes.iter().filter(|class| class.count > 0);
        let vehicles =
            classes().fold(0usize, |sum, class| sum.saturating_add(class.count as usize)).min(self.instance.fleet());
        let is_hired = vehicles <= rich.clients && classes().all(|class| class.fixed_cost == 0.0);
        self.imbalance = Imbalance {
            is_by_stops: rich.balance == Balance::Stops,
            fleet: is_hired.then_some(vehicles),
            ..self.imbalance
        };
        let (cost, size, _) = self.totals(rich, plan);
        self.imbalance.unit = rich.balance_weight * if cost > 0.0 && size > 0.0 { cost / size } else { 1.0 };
    }
}
