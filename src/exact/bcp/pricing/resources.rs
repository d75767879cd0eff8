//! Labels: what a partial route has used, and the rules to extend, compare and join them.
//!
//! A backward label is a forward one of the mirrored problem, in which arcs are reversed and times negated.

use super::ng::{Memory, Neighbourhoods};
use crate::exact::bcp::duals::{CutBits, Duals, NodeCuts, penalty};
use crate::exact::bcp::master::Master;
use crate::exact::bcp::network::{ALWAYS, Amounts, Class, DIMENSIONS, Links, NONE, Network, PaidBreak, Stop};

pub const NO_PARENT: u32 = u32::MAX;

/// A cycle is left to the capacity or the shift to end, if they end it within this many times the clients.
const LONGEST_WALK: f64 = 50.0;

#[derive(Clone, Copy)]
pub struct Clock {
    /// The earliest that the last service can end.
    ready: f64,
    /// The same if it is still in its first phase; infinite if it can't be.
    unrested: f64,
    /// Travel and service, without waiting.
    busy: f64,
    /// The latest that the vehicle can leave its depot.
    latest: f64,
}

/// A stretch's loads in one dimension.
#[derive(Clone, Copy, Default)]
struct Load {
    /// The most on board anywhere, not counting what is for later stops.
    peak: i32,
    /// On board at its end: what stays there, and the shipments.
    collected: i32,
    shipped: i32,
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
    /// The links of which it has one client.
    pub open: Links,
    loads: [Load; DIMENSIONS],
    cargo: u32,
    usage: f32,
}

/// Labels with different open links never meet, so a node keeps them in this many lists.
pub fn lists(network: &Network<'_>) -> usize {
    if network.linked.is_empty() { 1 } else { 32 }
}

/// The list for labels at a node with these open links.
#[inline]
pub fn list(node: usize, open: Links, lists: usize) -> usize {
    node * lists + (fingerprint(open) as usize & (lists - 1))
}

#[inline]
pub fn fingerprint(open: Links) -> u32 {
    ((open as u64 ^ ((open >> 64) as u64).rotate_left(29)).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 44) as u32
}

/// Usages are summed in single precision.
const MOST_USAGE: f32 = 1.001;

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
    /// Whether any client has links or cargo; and whether the amounts may not fit, or any arc has a usage.
    links: bool,
    goods: bool,
    /// Whether any stop's window depends on a break.
    phases: bool,
    /// Whether the shift alone ends every cycle.
    is_short: bool,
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
            network.stop(index, from).service + arcs.map(|arc| network.time(arc)).fold(horizon, f64::min)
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
        let is_short = ends(horizon, second_least(steps));
        let cycles_end = is_short || by_load.is_finite() && ends(class.capacity, second_least(demands));
        let may_fill = |rank: usize| {
            let amounts = network.clients.iter().map(|client| client.amounts[rank]);
            let most = |it: Amounts| i64::from(it.delivered) + i64::from(it.collected) + i64::from(it.shipped.max(0));
            amounts.map(most).sum::<i64>() > i64::from(class.rooms[rank])
        };
        let is_driven = network.unserved != Some(index);
        let goods = is_driven && (network.has_usage() || network.goods && (0..DIMENSIONS).any(may_fill));
        let links = is_driven && network.clients.iter().any(|client| client.links != 0 || client.cargo != NONE);
        let counted = main == Main::Stops || class.max_stops < n || !cycles_end;
        Self {
            main,
            // Only forward labels know how late they are, so with that they go all the way.
            unit: if network.soft { 0.49 } else { 1.0 } / range.max(f64::MIN_POSITIVE),
            capacity: if by_load.is_finite() { class.capacity } else { f64::INFINITY },
            stops: if counted { class.max_stops as u32 } else { u32::MAX },
            timed,
            spans: class.max_duration.is_finite() || class.pays_for_time(),
            links,
            goods,
            phases: network.windows && (0..n).any(|client| network.stop(index, client).phases != Stop::FREE.phases),
            is_short,
            several: timed || goods || links || u8::from(counted) + u8::from(by_load.is_finite()) > 1,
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
    /// What scales a cost.
    scale: f64,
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
        let [waiting_cost, overtime_cost, cost] =
            [class.waiting_cost, class.overtime_cost, class.paid_break.cost].map(|cost| master.scale.down(cost));
        Self {
            network,
            ng,
            duals,
            index,
            limits,
            backward: false,
            class: Class { waiting_cost, overtime_cost, paid_break: PaidBreak { cost, ..class.paid_break }, ..class },
            scale: master.scale.down(1.0),
        }
    }

    pub fn mirrored(&self) -> Self {
        let shift = [-self.class.shift[1], -self.class.shift[0]];
        let (latest_start, earliest_end) = (-self.class.earliest_end, -self.class.latest_start);
        let PaidBreak { opens, closes, cost } = self.class.paid_break;
        let paid_break = PaidBreak { opens: -closes, closes: -opens, cost };
        let class = Class { shift, latest_start, earliest_end, paid_break, ..self.class };
        Self { backward: !self.backward, class, ..*self }
    }

    /// The relaxation that follows only the time and the links, if time is the main resource and there are others.
    pub fn unloaded(&self) -> Option<Self> {
        let own = self.limits;
        let stops = if own.is_short { u32::MAX } else { own.stops.min(self.class.max_stops as u32) };
        let several = own.links || own.spans || own.phases || !own.is_short;
        let limits = Limits { capacity: f64::INFINITY, stops, goods: false, several, ..own };
        let has_others = own.goods || own.capacity.is_finite() || own.stops < stops;
        (own.main == Main::Time && self.network.windows && has_others).then_some(Self { limits, ..*self })
    }

    /// The relaxation in which a route's duration is free, if it is not so already.
    pub fn unhurried(&self) -> Option<Self> {
        let Class { shift, latest_start, earliest_end, .. } = self.class;
        let class = Class { shift, latest_start, earliest_end, rooms: self.class.rooms, ..Class::FREE };
        let own = self.limits;
        let several = own.links || own.phases || own.goods || own.capacity.is_finite() || own.stops < u32::MAX;
        let limits = Limits { spans: false, several, ..own };
        (own.spans && own.main == Main::Time && self.network.windows).then_some(Self { class, limits, ..*self })
    }

    #[inline]
    pub fn arc(&self, from: usize, to: usize) -> usize {
        if self.backward { self.network.arc(self.index, to, from) } else { self.network.arc(self.index, from, to) }
    }

    pub fn start(&self) -> Label {
        let clock = Clock {
            ready: self.class.shift[0],
            unrested: self.class.shift[0],
            busy: 0.0,
            latest: self.class.latest_start,
        };
        Label {
            cost: 0.0,
            key: 0.0,
            cuts: 0,
            memory: 0,
            node: self.network.depot() as u32,
            parent: NO_PARENT,
            stops: 0,
            load: 0.0,
            clock,
            open: 0,
            loads: [Load::default(); DIMENSIONS],
            cargo: NONE,
            usage: 0.0,
        }
    }

    /// The start of the trip that follows a label's, where the route so far has this reduced cost.
    pub fn next_trip(&self, label: &Label, parent: u32, cost: f64) -> Label {
        let mut next = Label { cost, parent, ..self.start() };
        if self.limits.timed {
            next.clock.ready = label.clock.ready + self.network.time(self.arc(label.node as usize, next.node as usize));
            next.clock.unrested = next.clock.ready;
        }
        next
    }

    /// When a client's service may start, as this direction sees it.
    #[inline(always)]
    fn turn(&self, [opens, closes]: [f64; 2], service: f64) -> [f64; 2] {
        if self.backward { [-closes - service, -opens - service] } else { [opens, closes] }
    }

    /// The label after one more client, over an arc of this reduced cost, if that is feasible.
    #[inline(always)]
    pub fn extend(&self, label: &Label, parent: u32, to: usize, mut arc_cost: f64) -> Option<Label> {
        let (from, client, limits) = (label.node as usize, &self.network.clients[to], &self.limits);
        let (load, stops, mut clock) = (label.load + client.demand, label.stops + 1, label.clock);
        if self.ng.bars(label.memory, from, to) || load > limits.capacity || stops > limits.stops {
            return None;
        }
        if limits.timed {
            let (stop, travel) = (self.network.stop(self.index, to), self.network.time(self.arc(from, to)));
            let ([opens, closes], gap) = (self.turn(stop.window, stop.service), self.turn(stop.gap, stop.service));
            // A later departure could pass over a gap or a phase, which the clock can't tell.
            let start_within = |ready: f64, [first, last]: [f64; 2]| {
                let start = (ready + travel).max(opens).max(first);
                let start = if gap[0] < start && start < gap[1] && !limits.spans { gap[1] } else { start };
                if start <= last.min(closes) { start } else { f64::INFINITY }
            };
            let (mut start, mut unrested) = (start_within(clock.ready, ALWAYS), f64::NEG_INFINITY);
            if limits.phases && !limits.spans {
                let phase = |second: bool| self.turn(stop.phases[usize::from(second != self.backward)], stop.service);
                unrested = start_within(clock.unrested, phase(false));
                start = unrested.min(start_within(clock.ready, phase(true)));
            }
            let (busy, latest) = (clock.busy + travel + stop.service, clock.latest.min(closes - clock.busy - travel));
            clock = Clock { ready: start + stop.service, unrested: unrested.max(start) + stop.service, busy, latest };
            let duration = clock.busy.max(clock.ready - latest);
            if start == f64::INFINITY || clock.ready > self.class.shift[1] || duration > self.class.max_duration {
                return None;
            } else if start > stop.due && !self.backward {
                arc_cost += self.scale * stop.lateness_cost * (start - stop.due);
            }
        }
        let used = match limits.main {
            Main::Load => load,
            Main::Stops => f64::from(stops),
            Main::Time => clock.ready - self.class.shift[0],
        };
        let NodeCuts { members, memory } = self.duals.cuts[to];
        let mut next = Label {
            cost: label.cost + arc_cost + penalty(label.cuts & members, &self.duals.penalties),
            key: used * limits.unit,
            cuts: (label.cuts & memory) ^ members,
            memory: self.ng.carry(label.memory, from, to) | 1,
            node: to as u32,
            parent,
            stops,
            load,
            clock,
            ..*label
        };
        ((!limits.goods || self.load(&mut next, from)) && (!limits.links || self.link(&mut next))).then_some(next)
    }

    /// Gives a label the goods of its last client, and returns whether it can go on with them.
    fn load(&self, label: &mut Label, from: usize) -> bool {
        let (network, to) = (self.network, label.node as usize);
        let client = &network.clients[to];
        label.usage += network.usage(self.arc(from, to));
        for ((load, amounts), room) in label.loads.iter_mut().zip(client.amounts).zip(self.class.rooms) {
            let Amounts { delivered, collected, shipped } = amounts;
            let [off, on, shipped] =
                if self.backward { [collected, delivered, -shipped] } else { [delivered, collected, shipped] };
            // A path with cycles may have more than all the goods.
            (load.collected, load.shipped) = (load.collected.saturating_add(on), load.shipped + shipped);
            load.peak = load.peak.saturating_add(off).max(load.collected.saturating_add(load.shipped));
            if load.peak > room {
                return false;
            }
        }
        label.usage <= MOST_USAGE
    }

    /// Likewise for the client's links and cargo.
    fn link(&self, label: &mut Label) -> bool {
        let (network, to, side) = (self.network, label.node as usize, usize::from(self.backward));
        let client = &network.clients[to];
        if label.open & (client.order[0] | client.order[1]) != client.order[1 - side] || !mix(label.cargo, client.cargo)
        {
            return false;
        }
        (label.open, label.cargo) = (label.open ^ client.links, label.cargo.min(client.cargo));
        let mut open = if self.limits.timed { label.open } else { 0 };
        while open != 0 {
            let (link, other) = (open & open.wrapping_neg(), network.linked[open.trailing_zeros() as usize][1 - side]);
            let (stop, is_ahead) =
                (network.stop(self.index, other as usize), network.clients[other as usize].order[1 - side]);
            let way = network.quickest.get(self.arc(to, other as usize)).copied().unwrap_or(0.0);
            if is_ahead & link != 0 && label.clock.ready + way > self.turn(stop.window, stop.service)[1] {
                return false;
            }
            open ^= link;
        }
        true
    }

    /// If `a` can go wherever `b` can: the most that it may pay for its duration beyond what `b` does, scaled.
    #[inline]
    pub fn handicap(&self, a: &Label, b: &Label) -> Option<f64> {
        let (limits, class, x, y) = (&self.limits, &self.class, a.clock, b.clock);
        let is_lighter = |(a, b): (&Load, &Load)| a.peak <= b.peak && a.collected <= b.collected;
        let covers = (a.load <= b.load || limits.capacity == f64::INFINITY)
            && (a.stops <= b.stops || limits.stops == u32::MAX)
            && x.ready <= y.ready
            && x.unrested <= y.unrested
            && (!limits.links || a.open == b.open && (a.cargo == NONE || a.cargo == b.cargo))
            && (!limits.goods || a.usage <= b.usage && a.loads.iter().zip(&b.loads).all(is_lighter));
        if !covers || !limits.spans {
            return covers.then_some(0.0);
        }
        // The most that its route can last longer. Where both times are infinite, `max` passes over their difference.
        let longer = (x.busy - y.busy).max(y.latest - x.latest).max(x.ready - y.ready);
        let waiting = class.waiting_cost * (longer + (y.busy - x.busy));
        if longer <= 0.0 {
            return Some(waiting);
        }
        let paid = if y.latest > class.paid_break.closes { class.paid_break.cost } else { 0.0 };
        (class.max_duration == f64::INFINITY && longer.is_finite())
            .then_some(waiting + class.overtime_cost * longer + paid)
    }

    /// If a label and one of the other direction fit one route: its cost of waiting, overtime and its break, scaled.
    #[inline]
    pub fn join(&self, a: &Label, b: &Label) -> Option<f64> {
        let arc = self.arc(a.node as usize, b.node as usize);
        let fits = |((a, b), room): ((&Load, &Load), i32)| {
            a.peak.saturating_add(b.collected).max(b.peak.saturating_add(a.collected)) <= room
        };
        let holds = || {
            a.usage + self.network.usage(arc) + b.usage <= MOST_USAGE
                && a.loads.iter().zip(&b.loads).zip(self.class.rooms).all(fits)
        };
        if a.load + b.load > self.limits.capacity
            || a.stops + b.stops > self.limits.stops
            || self.limits.links && (a.open != b.open || !mix(a.cargo, b.cargo))
            || self.limits.goods && !holds()
        {
            return None;
        }
        if !self.limits.timed {
            return Some(0.0);
        }
        let (x, y, travel) = (a.clock, b.clock, self.network.time(arc));
        let busy = x.busy + travel + y.busy;
        let (first_end, last_start) =
            ((x.ready + travel + y.busy).max(-y.latest), x.latest.min(-y.ready - travel - x.busy));
        let duration = if self.limits.spans { busy.max(first_end - last_start) } else { busy };
        let Class { waiting_cost, overtime_cost, regular_duration, max_duration, paid_break, .. } = self.class;
        let is_owed = first_end >= paid_break.opens && last_start <= paid_break.closes;
        let cost = waiting_cost * (duration - busy)
            + overtime_cost * (duration - regular_duration).max(0.0)
            + if is_owed { paid_break.cost } else { 0.0 };
        let meet = x.unrested + travel <= -y.ready || x.ready + travel <= -y.unrested;
        (meet && duration <= max_duration).then_some(cost)
    }
}

/// Whether two kinds of cargo may share a route.
#[inline]
fn mix(a: u32, b: u32) -> bool {
    a == b || a.max(b) == NONE
}
