//! Labels: what a partial route has used, and the rules to extend, compare and join them.
//!
//! A backward label is a forward one of the mirrored problem, in which arcs are reversed and times negated.

use super::ng::{Memory, Neighbourhoods};
use crate::exact::bcp::duals::{CutBits, Duals, NodeCuts, penalty};
use crate::exact::bcp::master::Master;
use crate::exact::bcp::network::{Class, Network};

pub const NO_PARENT: u32 = u32::MAX;

/// A cycle is left to the capacity or the shift to end, if they end it within this many times the clients.
const LONGEST_WALK: f64 = 50.0;

#[derive(Clone, Copy)]
pub struct Clock {
    /// The earliest that the last service can end.
    ready: f64,
    /// Travel and service, without waiting.
    busy: f64,
    /// The latest that the vehicle can leave its depot.
    latest: f64,
}

#[derive(Clone, Copy)]
pub struct Label {
    /// Reduced.
    pub cost: f64,
    /// The share of the main resource that is used. It never falls along a route.
    pub key: f64,
    /// The subset-row cuts that it has visited an odd number of times.
    pub cuts: CutBits,
    pub memory: Memory,
    pub node: u32,
    pub parent: u32,
    pub stops: u32,
    pub load: f64,
    pub clock: Clock,
}

#[derive(Clone, Copy, PartialEq)]
enum Main {
    Load,
    Stops,
    Time,
}

/// Which resources limit a class's routes.
#[derive(Clone, Copy)]
pub struct Limits {
    main: Main,
    /// One over the main resource's range.
    unit: f64,
    /// Infinite, or `u32::MAX`, where they are not tracked.
    capacity: f64,
    stops: u32,
    timed: bool,
    /// Whether the duration matters apart from the windows.
    spans: bool,
    /// Whether any but the main one is tracked.
    pub several: bool,
}

impl Limits {
    pub fn new(network: &Network<'_>, index: usize) -> Self {
        let (class, n) = (&network.classes[index], network.depot());
        let demands = network.clients.iter().map(|client| client.demand);
        let total: f64 = demands.clone().sum();
        let horizon = class.shift[1] - class.shift[0];
        let timed = network.windows || horizon.is_finite() || class.pays_for_time();
        let steps = (0..n).filter(|_| timed).map(|from| {
            let arcs = (network.arc(index, from, 0)..network.arc(index, from, n))
                .filter(|&arc| network.costs()[arc].is_finite());
            network.clients[from].service + arcs.map(|arc| network.time(arc)).fold(horizon, f64::min)
        });
        // About how many stops each resource allows.
        let by_load = if total > class.capacity { class.capacity / total * n as f64 } else { f64::INFINITY };
        let by_time = if horizon.is_finite() && horizon > 0.0 {
            0.5 * horizon / steps.clone().sum::<f64>() * n as f64
        } else {
            f64::INFINITY
        };
        let (main, range) = if by_time < LONGEST_WALK * n as f64
            && (network.windows || by_time < by_load.min(class.max_stops as f64))
        {
            (Main::Time, horizon)
        } else if by_load <= class.max_stops as f64 {
            (Main::Load, class.capacity)
        } else {
            (Main::Stops, class.max_stops as f64)
        };
        let ends = |range: f64, step: f64| range.is_finite() && range < LONGEST_WALK * n as f64 * step;
        let cycles_end =
            by_load.is_finite() && ends(class.capacity, second_least(demands)) || ends(horizon, second_least(steps));
        let counted = main == Main::Stops || class.max_stops < n || !cycles_end;
        Self {
            main,
            unit: 1.0 / range.max(f64::MIN_POSITIVE),
            capacity: if by_load.is_finite() { class.capacity } else { f64::INFINITY },
            stops: if counted { class.max_stops as u32 } else { u32::MAX },
            timed,
            spans: class.max_duration.is_finite() || class.pays_for_time(),
            several: timed || u8::from(counted) + u8::from(by_load.is_finite()) > 1,
        }
    }
}

/// Every cycle has a client with at least this much.
fn second_least(amounts: impl Iterator<Item = f64>) -> f64 {
    amounts.fold([f64::MAX; 2], |[a, b], amount| [a.min(amount), b.min(a.max(amount))])[1]
}

/// One class's pricing problem, in one direction.
#[derive(Clone, Copy)]
pub struct Direction<'a> {
    pub network: &'a Network<'a>,
    pub ng: &'a Neighbourhoods<'a>,
    pub duals: &'a Duals<'a>,
    pub index: usize,
    pub limits: Limits,
    pub backward: bool,
    /// With its costs for time scaled.
    pub class: Class,
}

impl<'a> Direction<'a> {
    pub fn forward(
        master: &'a Master<'a>,
        duals: &'a Duals<'a>,
        ng: &'a Neighbourhoods<'a>,
        index: usize,
        limits: Limits,
    ) -> Self {
        let (network, class) = (master.network, master.network.classes[index]);
        let [waiting_cost, overtime_cost] =
            [class.waiting_cost, class.overtime_cost].map(|cost| master.scale.down(cost));
        Self {
            network,
            ng,
            duals,
            index,
            limits,
            backward: false,
            class: Class { waiting_cost, overtime_cost, ..class },
        }
    }

    pub fn mirrored(&self) -> Self {
        let shift = [-self.class.shift[1], -self.class.shift[0]];
        let (latest_start, earliest_end) = (-self.class.earliest_end, -self.class.latest_start);
        Self { backward: !self.backward, class: Class { shift, latest_start, earliest_end, ..self.class }, ..*self }
    }

    #[inline]
    pub fn arc(&self, from: usize, to: usize) -> usize {
        if self.backward { self.network.arc(self.index, to, from) } else { self.network.arc(self.index, from, to) }
    }

    pub fn start(&self) -> Label {
        let clock = Clock { ready: self.class.shift[0], busy: 0.0, latest: self.class.latest_start };
        let node = self.network.depot() as u32;
        Label { cost: 0.0, key: 0.0, cuts: 0, memory: 0, node, parent: NO_PARENT, stops: 0, load: 0.0, clock }
    }

    /// The label after one more client, over an arc of this reduced cost, if that is feasible.
    #[inline(always)]
    pub fn extend(&self, label: &Label, parent: u32, to: usize, arc_cost: f64) -> Option<Label> {
        let (from, client, limits) = (label.node as usize, &self.network.clients[to], &self.limits);
        let (load, stops, mut clock) = (label.load + client.demand, label.stops + 1, label.clock);
        if self.ng.bars(label.memory, from, to) || load > limits.capacity || stops > limits.stops {
            return None;
        }
        if limits.timed {
            let ([opens, closes], service) = (client.window, client.service);
            let [opens, closes] = if self.backward { [-closes - service, -opens - service] } else { [opens, closes] };
            let travel = self.network.time(self.arc(from, to));
            let start = (clock.ready + travel).max(opens);
            let latest = clock.latest.min(closes - clock.busy - travel);
            clock = Clock { ready: start + service, busy: clock.busy + travel + service, latest };
            let duration = clock.busy.max(clock.ready - latest);
            if start > closes || clock.ready > self.class.shift[1] || duration > self.class.max_duration {
                return None;
            }
        }
        let used = match limits.main {
            Main::Load => load,
            Main::Stops => f64::from(stops),
            Main::Time => clock.ready - self.class.shift[0],
        };
        let NodeCuts { members, memory } = self.duals.cuts[to];
        Some(Label {
            cost: label.cost + arc_cost + penalty(label.cuts & members, &self.duals.penalties),
            key: used * limits.unit,
            cuts: (label.cuts & memory) ^ members,
            memory: self.ng.carry(label.memory, from, to) | 1,
            node: to as u32,
            parent,
            stops,
            load,
            clock,
        })
    }

    /// If `a` can go wherever `b` can: the most that it may pay for waiting beyond what `b` does, scaled.
    #[inline]
    pub fn handicap(&self, a: &Label, b: &Label) -> Option<f64> {
        let (limits, x, y) = (&self.limits, a.clock, b.clock);
        let covers = (a.load <= b.load || limits.capacity == f64::INFINITY)
            && (a.stops <= b.stops || limits.stops == u32::MAX)
            && x.ready <= y.ready
            && (!limits.spans || x.busy <= y.busy && x.latest >= y.latest);
        covers.then_some(self.class.waiting_cost * (y.busy - x.busy))
    }

    /// If a label and one of the other direction fit one route: its cost of waiting and overtime, scaled.
    #[inline]
    pub fn join(&self, a: &Label, b: &Label) -> Option<f64> {
        if a.load + b.load > self.limits.capacity || a.stops + b.stops > self.limits.stops {
            return None;
        }
        if !self.limits.timed {
            return Some(0.0);
        }
        let (x, y, travel) = (a.clock, b.clock, self.network.time(self.arc(a.node as usize, b.node as usize)));
        let busy = x.busy + travel + y.busy;
        let span = (x.ready + travel + y.busy).max(-y.latest) - x.latest.min(-y.ready - travel - x.busy);
        let duration = busy.max(span);
        let Class { waiting_cost, overtime_cost, regular_duration, max_duration, .. } = self.class;
        let cost = waiting_cost * (duration - busy) + overtime_cost * (duration - regular_duration).max(0.0);
        (x.ready + travel <= -y.ready && duration <= max_duration).then_some(cost)
    }
}
