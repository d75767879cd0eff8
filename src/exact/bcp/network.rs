//! The input of branch, cut and price: clients, classes of vehicles, and each class's arcs.

use crate::error::Result;
use crate::meter::Meter;
use crate::workspace::{Buf, Workspace};

/// Limits are widened by this share, so that no order of summing shuts out a route that the check accepts.
const SUMMING: f64 = 1e-12;

#[derive(Clone, Copy)]
pub struct Client {
    pub demand: f64,
    /// When service may start.
    pub window: [f64; 2],
    pub service: f64,
}

pub const ALWAYS: [f64; 2] = [f64::NEG_INFINITY, f64::INFINITY];

/// Vehicles that are alike.
#[derive(Clone, Copy)]
pub struct Class {
    /// The network's fleets that its routes count against, such as its type's and its depot's. They may be the same.
    pub fleets: [usize; 2],
    pub capacity: f64,
    pub max_stops: usize,
    pub fixed_cost: f64,
    /// It leaves and returns within this.
    pub shift: [f64; 2],
    /// It must leave by the first of these, and can't finish before the second.
    pub latest_start: f64,
    pub earliest_end: f64,
    pub max_duration: f64,
    /// For each unit of time spent waiting. Travel and service are paid for in the arcs.
    pub waiting_cost: f64,
    /// For each unit of time past the regular duration.
    pub overtime_cost: f64,
    pub regular_duration: f64,
}

impl Class {
    /// No limits and no costs.
    pub const FREE: Self = Self {
        fleets: [0; 2],
        capacity: f64::INFINITY,
        max_stops: usize::MAX,
        fixed_cost: 0.0,
        shift: [0.0, f64::INFINITY],
        latest_start: f64::INFINITY,
        earliest_end: f64::NEG_INFINITY,
        max_duration: f64::INFINITY,
        waiting_cost: 0.0,
        overtime_cost: 0.0,
        regular_duration: f64::INFINITY,
    };

    /// Whether a route may cost more than its arcs.
    pub fn pays_for_time(&self) -> bool {
        self.waiting_cost > 0.0 || self.overtime_cost > 0.0
    }
}

/// Client i is node i. Node `clients.len()` is the depot: a class's start in an arc from it, and its end in one to it.
pub struct Network<'w> {
    pub clients: Buf<'w, Client>,
    pub classes: Buf<'w, Class>,
    /// The most routes of each fleet, and in all.
    pub fleets: Buf<'w, usize>,
    pub vehicles: usize,
    /// A matrix for each class, infinite where it may not go. The arcs at the depot each hold half the fixed cost.
    costs: Buf<'w, f64>,
    /// Likewise; empty if time never matters.
    times: Buf<'w, f64>,
    /// Whether every route is as good backwards.
    pub symmetric: bool,
    /// Whether every route costs a whole number.
    pub whole: bool,
    pub windows: bool,
}

impl<'w> Network<'w> {
    /// The most arcs, over all classes.
    pub const MOST_ARCS: usize = 1 << 24;

    pub fn holds(clients: usize, classes: usize) -> bool {
        (clients + 1).saturating_mul(clients + 1).saturating_mul(classes) <= Self::MOST_ARCS
    }

    /// `arc` gives the cost and the time from one node to another for a class.
    pub fn new(
        (clients, mut classes): (Buf<'w, Client>, Buf<'w, Class>),
        (mut fleets, vehicles): (Buf<'w, usize>, usize),
        arc: impl Fn(usize, usize, usize) -> (f64, f64),
        workspace: &'w Workspace,
        meter: &mut Meter<'_>,
    ) -> Result<Self> {
        let (n, size) = (clients.len(), clients.len() + 1);
        let windows = clients.iter().any(|client| client.window != ALWAYS)
            || classes.iter().any(|class| class.latest_start < class.shift[1] || class.earliest_end > class.shift[0]);
        let is_limited =
            |class: &Class| class.max_duration.min(class.shift[1]).is_finite() || class.overtime_cost > 0.0;
        let timed = windows || classes.iter().any(is_limited);
        let mut costs = workspace.with_capacity(classes.len() * size * size)?;
        let mut times = workspace.with_capacity(if timed { costs.capacity() } else { 0 })?;
        let (mut whole, mut symmetric) = (true, !windows);
        for (index, class) in classes.iter_mut().enumerate() {
            class.capacity *= 1.0 + SUMMING;
            class.max_stops = class.max_stops.min(n);
            if !windows {
                // With no waiting, a shift is a duration and the reverse. Centred on 0, it is the same backwards.
                let half = 0.5 * class.max_duration.min(class.shift[1] - class.shift[0]) * (1.0 + SUMMING);
                (class.shift, class.max_duration, class.waiting_cost) = ([-half, half], f64::INFINITY, 0.0);
                (class.latest_start, class.earliest_end) = (f64::INFINITY, f64::NEG_INFINITY);
            }
            whole &= libm::floor(class.fixed_cost) == class.fixed_cost && !class.pays_for_time();
            let fits = |node: usize| node == n || clients[node].demand <= class.capacity;
            for from in 0..size {
                meter.spend(30 * size)?;
                for to in 0..size {
                    let open = from != to && fits(from) && fits(to);
                    let (cost, time) = if open { arc(index, from, to) } else { (f64::INFINITY, 0.0) };
                    let cost = if timed && time == f64::INFINITY { time } else { cost };
                    let time = if cost.is_finite() { time } else { 0.0 };
                    whole &= libm::floor(cost) == cost;
                    costs.push(if from == n || to == n { cost + 0.5 * class.fixed_cost } else { cost });
                    times.extend(timed.then_some(time));
                    if to < from {
                        let (here, mirror) = (costs.len() - 1, (index * size + to) * size + from);
                        symmetric &= costs[here] == costs[mirror] && times.get(here) == times.get(mirror);
                    }
                }
            }
        }
        fleets.iter_mut().for_each(|count| *count = (*count).min(n));
        let vehicles = vehicles.min(n).min(fleets.iter().sum());
        Ok(Self { clients, classes, fleets, vehicles, costs, times, symmetric, whole, windows })
    }

    #[inline]
    pub fn depot(&self) -> usize {
        self.clients.len()
    }

    /// The number of nodes.
    #[inline]
    pub fn size(&self) -> usize {
        self.clients.len() + 1
    }

    /// An arc's index among those of all classes.
    #[inline]
    pub fn arc(&self, class: usize, from: usize, to: usize) -> usize {
        (class * self.size() + from) * self.size() + to
    }

    #[inline]
    pub fn costs(&self) -> &[f64] {
        &self.costs
    }

    #[inline]
    pub fn time(&self, arc: usize) -> f64 {
        self.times[arc]
    }

    #[inline]
    pub fn is_timed(&self) -> bool {
        !self.times.is_empty()
    }

    /// No routes that meet the constraints cost more.
    pub fn dearest(&self) -> f64 {
        let (size, classes) = (self.size(), 0..self.classes.len());
        let dearest = |arcs: &mut dyn Iterator<Item = usize>| {
            arcs.map(|arc| self.costs[arc]).filter(|cost| cost.is_finite()).fold(0.0, f64::max)
        };
        let leaving = |from| dearest(&mut classes.clone().flat_map(|k| self.arc(k, from, 0)..self.arc(k, from, size)));
        let last_opening = self.clients.iter().map(|client| client.window[0]).fold(f64::MIN, f64::max);
        let longest = self.times.iter().copied().fold(0.0, f64::max);
        let busy = size as f64 * longest + self.clients.iter().map(|client| client.service).sum::<f64>();
        let time_cost = |class: &Class| {
            let wait =
                if self.windows { (last_opening.max(class.earliest_end) - class.shift[0]).max(0.0) } else { 0.0 };
            class.waiting_cost * wait + class.overtime_cost * (wait + busy)
        };
        let waiting = self.classes.iter().map(time_cost).fold(0.0, f64::max);
        (0..self.depot()).map(leaving).sum::<f64>() + self.vehicles as f64 * (leaving(self.depot()) + waiting)
    }

    /// The most routes of a class.
    pub fn count(&self, class: &Class) -> usize {
        self.fleets[class.fleets[0]].min(self.fleets[class.fleets[1]])
    }

    /// The largest capacity and the most stops of any class.
    pub fn largest(&self) -> (f64, f64) {
        let most = |of: fn(&Class) -> f64| self.classes.iter().map(of).fold(f64::MIN_POSITIVE, f64::max);
        (most(|class| class.capacity), most(|class| class.max_stops as f64).max(1.0))
    }

    /// No fewer routes can serve all the clients.
    pub fn fewest_routes(&self) -> f64 {
        fewest_routes(self.clients.iter().map(|client| client.demand).sum(), self.depot(), self.largest())
    }
}

/// No fewer routes can serve clients of this load and number. It rounds up, but not for a rounding error.
#[inline]
pub fn fewest_routes(load: f64, count: usize, (capacity, stops): (f64, f64)) -> f64 {
    let share = (load / capacity).max(count as f64 / stops);
    f64::from((share * (1.0 - 1e-11)).min(count as f64) as u32 + 1)
}

/// A set of small numbers, 32 to a word.
#[inline]
pub fn contains(set: &[u32], member: usize) -> bool {
    set[member / 32] >> (member % 32) & 1 == 1
}

#[inline]
pub fn insert(set: &mut [u32], member: usize) {
    set[member / 32] |= 1 << (member % 32);
}

#[inline]
pub fn remove(set: &mut [u32], member: usize) {
    set[member / 32] &= !(1 << (member % 32));
}
