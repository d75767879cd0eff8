//! A class's pricing problem with two resources in whole units: time, and whichever other limit is tightest.
//!
//! Every rounding widens a limit. Costs are scaled so that a route costs about 1.

use super::prices::Prices;
use super::shape::Shape;
use super::tuning::{BINDING, FULL, SHORT_ROUTE};
use crate::error::Result;
use crate::exact::bcp::network::{Class, Client, Network, PaidBreak, Stop};
use crate::workspace::{Buf, Workspace};

/// The units from a resource's start to its limit. Time may pass it where shifts are not limited, up to `FAR`.
pub const BITS: u32 = 18;
pub const SPAN: i32 = 1 << BITS;
pub const FAR: i32 = 1 << 29;

#[derive(Clone, Copy, PartialEq)]
enum Limit {
    Load,
    Stops,
    Usage,
    Duration,
}

#[derive(Clone, Copy)]
pub struct Arc {
    pub cost: f64,
    pub steps: [i32; 2],
    pub to: u32,
}

/// Where a path stands at a node.
#[derive(Clone, Copy)]
pub struct State {
    pub cost: f64,
    pub used: [i32; 2],
    /// The latest that it could be here at no cost, by leaving later.
    pub latest: i32,
}

/// What a node asks of the resources, in one direction.
#[derive(Clone, Copy)]
pub struct Spot {
    pub least: [i32; 2],
    pub most: [i32; 2],
    gap: [i32; 2],
    due: i32,
    /// It never helps to be able to be here later than this.
    latest: i32,
    /// For each unit of time.
    lateness_cost: f64,
    pub waiting_cost: f64,
}

impl Spot {
    const FREE: Self = Self {
        least: [-FAR, 0],
        most: [FAR, FAR],
        gap: [0; 2],
        due: FAR,
        latest: -FAR,
        lateness_cost: 0.0,
        waiting_cost: 0.0,
    };

    /// The state here, after an arc.
    #[inline(always)]
    pub fn reach(&self, state: State, arc: &Arc) -> Option<State> {
        let time = (state.used[0] + arc.steps[0]).min(FAR).max(self.least[0]);
        let other = (state.used[1] + arc.steps[1]).min(FAR).max(self.least[1]);
        if time > self.most[0] || other > self.most[1] {
            return None;
        }
        let time = if self.gap[0] < time && time < self.gap[1] { self.gap[1] } else { time };
        // The step was rounded down.
        let (mut cost, mut latest) = (state.cost + arc.cost, state.latest + arc.steps[0] + 1);
        if self.waiting_cost > 0.0 {
            let opens = if time == self.gap[1] && self.gap[0] < time { time } else { self.least[0] };
            (cost, latest) = (cost + self.waiting_cost * f64::from((opens - latest).max(0)), latest.max(opens));
        }
        if time > self.due {
            cost += self.lateness_cost * f64::from(time - self.due);
        }
        Some(State { cost, used: [time, other], latest: latest.min(self.latest) })
    }

    /// Whether it has one window, and time has no cost.
    pub fn is_simple(&self) -> bool {
        self.gap[0] >= self.gap[1] && self.lateness_cost == 0.0 && self.waiting_cost == 0.0
    }

    /// The most that a state may come to cost, beside one that can be here as late as any.
    #[inline]
    pub fn with_waiting(&self, state: State) -> f64 {
        state.cost + self.waiting_cost * f64::from(self.latest - state.latest)
    }

    /// Backwards, a resource is `SPAN` less the most that may be used here. Lateness is not known then.
    fn mirrored(&self) -> Self {
        let turn = |values: [i32; 2]| values.map(|value| SPAN - value);
        let (least, most, gap) = (turn(self.most), turn(self.least), turn([self.gap[1], self.gap[0]]));
        Self { least, most, gap, waiting_cost: self.waiting_cost, ..Self::FREE }
    }
}

/// Turns a class's times into units. The span is from about when its routes start to about when they end.
#[derive(Clone, Copy)]
struct Clock {
    first: f64,
    /// The units in a unit of time; 0 if time does not matter.
    rate: f64,
}

impl Clock {
    fn new<'s>(class: &Class, stops: impl Iterator<Item = &'s Stop> + Clone, shape: &Shape) -> Self {
        let route = 2.0 * shape.stops * shape.time;
        let opening = |stop: &Stop| if stop.gap[0] < stop.gap[1] { stop.gap[1] } else { stop.window[0] };
        let last = stops.clone().map(opening).fold(class.earliest_end.max(class.shift[0]), f64::max) + route;
        let closings = stops.map(|stop| stop.window[1].min(stop.due)).chain([class.latest_start, class.shift[1]]);
        let first = closings.fold(last, f64::min) - route;
        let last = if class.shift[1] < last + 2.0 * route { class.shift[1] } else { last };
        let first = if class.shift[0] > first - 2.0 * route { class.shift[0] } else { first };
        let is_usable = (1e-100..1e300).contains(&(last - first));
        if is_usable { Self { first, rate: f64::from(SPAN) / (last - first) } } else { Self { first: 0.0, rate: 0.0 } }
    }

    fn units(&self, time: f64, more: f64) -> i32 {
        let units = if self.rate > 0.0 { libm::floor((time - self.first) * self.rate) + more } else { 0.0 };
        units.clamp(-f64::from(FAR), f64::from(FAR)) as i32
    }

    fn down(&self, time: f64) -> i32 {
        self.units(time, -1.0)
    }

    fn up(&self, time: f64) -> i32 {
        self.units(time, 2.0)
    }
}

pub struct Resources<'a> {
    pub network: &'a Network<'a>,
    pub class: usize,
    /// The resource that labels are ordered by, and whether they follow the other one too.
    pub key: usize,
    pub both: bool,
    /// The share of the other one's limit in a unit of it, or 0 if it has none. Unless it is followed, it has a price.
    share: f64,
    /// Forwards and backwards. The depot's forward spot is the end of a route.
    pub spots: [Buf<'a, Spot>; 2],
    pub starts: [Buf<'a, State>; 2],
    /// The clients that have an arc.
    pub clients: Buf<'a, u32>,
    /// Each node's service time, and its amount of the second resource.
    nodes: Buf<'a, (f64, i32)>,
    /// Units of each resource for a unit of time, and of the second for an arc's usage.
    rates: [f64; 3],
    longest_step: f64,
    /// Scales a cost.
    pub scale: f64,
    /// From which end a route pays for a break, and how much.
    paid_break: (i32, f64),
}

/// The limit beside time that allows a class the fewest stops, and about how many.
fn tightest(class: &Class, shape: &Shape) -> (Limit, f64) {
    let limits = [
        (Limit::Load, class.capacity / shape.demand),
        (Limit::Usage, 1.0 / shape.usage),
        (Limit::Duration, class.max_duration / shape.time),
    ];
    limits.into_iter().fold((Limit::Stops, class.max_stops as f64), |a, b| if b.1 < a.1 && b.1 > 0.0 { b } else { a })
}

impl<'a> Resources<'a> {
    /// With `both`, labels follow the second resource too if it is likely to bind. With `waiting`, they pay for that.
    pub fn new(
        network: &'a Network<'a>,
        index: usize,
        shape: &Shape,
        [both, waiting]: [bool; 2],
        workspace: &'a Workspace,
    ) -> Result<Self> {
        let (n, class, scale, span) = (network.depot(), &network.classes[index], 1.0 / shape.cost, f64::from(SPAN));
        let has_arc = |node: usize| (0..=n).any(|to| network.costs()[network.arc(index, node, to)].is_finite());
        let clients = workspace.collect((0..n as u32).filter(|&node| has_arc(node as usize)))?;
        let stops = clients.iter().map(|&node| network.stop(index, node as usize));
        let clock = Clock::new(class, stops.clone().filter(|_| network.is_timed()), shape);
        let clock = if network.is_timed() { clock } else { Clock { first: 0.0, rate: 0.0 } };
        let ((limit, by_limit), by_time) = (tightest(class, shape), span / clock.rate / shape.time);
        let width = |stop: &Stop| clock.up(stop.window[1].min(stop.due)).min(SPAN) - clock.down(stop.window[0]).max(0);
        let narrow = stops.clone().filter(|stop| width(stop) < SPAN / 4 * 3).count();
        let has_windows = network.windows && 8 * narrow > clients.len();
        // Where nothing ends the day, only the other resource ends a cycle.
        let is_endless = stops.filter(|stop| clock.up(stop.window[1].min(class.shift[1])) > 2 * SPAN).count() > 1;
        // Where the known routes are full and only one resource is followed, their load tells more than their time.
        let full = FULL[usize::from(network.unserved.is_some())] * shape.stops;
        let is_full = !both && limit == Limit::Load && shape.stops <= SHORT_ROUTE && by_limit < full;
        let key = usize::from(clock.rate == 0.0 || is_full || !has_windows && (is_endless || by_limit < by_time));
        let binds = match key {
            0 => by_limit < BINDING * shape.stops,
            _ => clock.rate > 0.0 && (network.windows && narrow > 0 || by_time < BINDING * by_limit),
        };
        let both = both && binds || key == 0 && is_endless;

        // Backhauls have the upper half of the load to themselves. Whole loads stay whole, so that equal ones tie.
        let has_halves = limit == Limit::Load && network.clients.iter().any(|client| client.backhaul.is_some());
        let room = if has_halves { 0.48 * span } else { 0.98 * span } / class.capacity;
        let load_unit = if room >= 16.0 { libm::floor(room) } else { room };
        // A client with no load gets a little, for which there is room besides, so that every cycle ends.
        let load = |client: &Client| (client.backhaul.unwrap_or(client.demand) * load_unit).min(2.0 * span) as i32;
        let little = SPAN / 64 / n as i32;
        let spare = little * network.clients.iter().filter(|client| load(client) == 0).count() as i32;
        let full = if limit == Limit::Load { (class.capacity * load_unit + 1e-6) as i32 + spare } else { SPAN };
        let most = if has_halves { 2 * full } else { full };
        let per_unit = |cost: f64| {
            if network.windows && clock.rate > 0.0 && (key == 0 || both) { scale * cost / clock.rate } else { 0.0 }
        };
        let (least, waiting_cost) =
            ([clock.down(class.earliest_end), 0], per_unit(if waiting { class.waiting_cost } else { 0.0 }));
        let end = Spot { least, most: [clock.up(class.shift[1]), most], waiting_cost, ..Spot::FREE };
        let (mut spots, mut nodes) = (workspace.filled(n + 1, end)?, workspace.filled(n + 1, (0.0, 0))?);
        for (node, client) in network.clients.iter().enumerate() {
            let stop = network.stop(index, node);
            let amount = match limit {
                Limit::Load => Some(load(client)).filter(|&load| load > 0).unwrap_or(little),
                Limit::Stops => SPAN / class.max_stops.max(1) as i32,
                Limit::Usage | Limit::Duration => 0,
            };
            let loads = match (has_halves, client.backhaul) {
                (true, Some(_)) => [full + amount, most],
                (true, None) if client.is_linehaul => [0, full],
                _ => [0, most],
            };
            nodes[node] = (stop.service, amount);
            spots[node] = Spot {
                least: [clock.down(stop.window[0].max(class.shift[0])), loads[0]],
                most: [clock.up(stop.window[1].min(class.shift[1] - stop.service)), loads[1]],
                gap: [clock.up(stop.gap[0]), clock.down(stop.gap[1])],
                due: clock.up(stop.due),
                lateness_cost: per_unit(stop.lateness_cost),
                ..end
            };
        }

        // A route that leaves after a break's window gets back what its end will pay for that break.
        let PaidBreak { opens, closes, cost } = class.paid_break;
        let (opens, closes, cost) = (clock.up(opens), clock.down(closes), per_unit(cost) * clock.rate);
        let (first, latest) = (clock.down(class.shift[0]), clock.up(class.latest_start));
        let state = |cost, used, latest| State { cost, used, latest };
        let late = (cost > 0.0 && latest > closes).then_some(state(-cost, [closes.max(first), 0], latest));
        let early = (cost > 0.0).then_some(state(0.0, [SPAN - opens.min(end.most[0]), SPAN - most], SPAN - least[0]));
        let mut starts = [
            workspace.collect([state(0.0, [first, 0], latest)].into_iter().chain(late))?,
            workspace
                .collect([state(cost, [SPAN - end.most[0], SPAN - most], SPAN - least[0])].into_iter().chain(early))?,
        ];
        let room = end.most[1 - key] - starts[0][0].used[1 - key];
        let share = if (1..=2 * SPAN).contains(&room) { 1.0 / f64::from(room) } else { 0.0 };
        if !both {
            starts.iter_mut().flat_map(|starts| starts.iter_mut()).for_each(|start| start.used[1 - key] = 0);
            for spot in spots.iter_mut() {
                (spot.least[1 - key], spot.most[1 - key]) = (0, SPAN);
                spot.gap = if key == 0 { spot.gap } else { [0; 2] };
            }
        }
        let mirrored = workspace.collect(spots.iter().map(Spot::mirrored))?;
        let mut spots = [spots, mirrored];
        for spots in spots.iter_mut().filter(|_| waiting_cost > 0.0) {
            let opening = |spot: &Spot| if spot.gap[0] < spot.gap[1] { spot.gap[1] } else { spot.least[0] };
            let last = clients.iter().map(|&node| opening(&spots[node as usize])).fold(opening(&spots[n]), i32::max);
            spots.iter_mut().for_each(|spot| spot.latest = spot.most[0].min(last));
        }
        let second = |own: Limit, rate: f64| if limit == own { rate } else { 0.0 };
        let rates = [clock.rate, second(Limit::Duration, span / class.max_duration), second(Limit::Usage, span)];
        Ok(Self {
            network,
            class: index,
            key,
            both,
            share,
            spots,
            starts,
            clients,
            nodes,
            rates: rates.map(|rate| rate * (1.0 - 1e-9)),
            // No route can then run from the earliest time that is held to the start of the span.
            longest_step: f64::from(FAR) / (2 * n + 4) as f64,
            scale,
            paid_break: (opens, cost),
        })
    }

    /// An arc at its cost, and the share that it uses of a resource that is not followed; `None` if it is forbidden.
    #[inline(always)]
    fn bare_arc(&self, from: usize, to: usize) -> Option<(Arc, f64)> {
        let (network, arc) = (self.network, self.network.arc(self.class, from, to));
        let mut cost = self.scale * Some(network.costs()[arc]).filter(|cost| cost.is_finite())?;
        let time = if network.is_timed() { self.nodes[from].0 + network.time(arc) } else { 0.0 };
        let (mut step, other) =
            (time * self.rates[0], time * self.rates[1] + f64::from(network.usage(arc)) * self.rates[2]);
        if step > self.longest_step {
            // What is cut off might be paid for again, as waiting.
            (cost, step) = (cost - self.spots[0][to].waiting_cost * (step - self.longest_step), self.longest_step);
        }
        let other = if other < self.longest_step { other } else { self.longest_step };
        let steps = [step as i32, other as i32 + self.nodes[to].1];
        let (steps, unseen) = match (self.both, self.key) {
            (true, _) => (steps, 0),
            (false, 0) => ([steps[0], 0], steps[1]),
            (false, _) => ([0, steps[1]], steps[0]),
        };
        Some((Arc { cost, steps, to: to as u32 }, self.share * f64::from(unseen)))
    }

    /// An arc at its reduced cost; `None` if it is forbidden.
    #[inline(always)]
    pub fn arc(&self, from: usize, to: usize, prices: &Prices<'_>) -> Option<Arc> {
        let (arc, usage) = self.bare_arc(from, to)?;
        let cost = arc.cost + prices.limits[self.class] * usage - prices.of(self.class, from, to);
        Some(Arc { cost, ..arc })
    }

    /// An arc that leaves a node in a direction: forwards on side 0, and backwards on side 1.
    #[inline(always)]
    pub fn leaving(&self, side: usize, node: usize, other: usize, prices: &Prices<'_>) -> Option<Arc> {
        let (from, to) = if side == 0 { (node, other) } else { (other, node) };
        self.arc(from, to, prices).map(|arc| Arc { to: other as u32, ..arc })
    }

    /// The cost of a route that ends with this arc to the depot.
    #[inline]
    pub fn close(&self, state: State, home: &Arc) -> Option<f64> {
        let end = self.spots[0][self.network.depot()].reach(state, home)?;
        Some(end.cost + if end.used[0] >= self.paid_break.0 { self.paid_break.1 } else { 0.0 })
    }

    /// The cost of a path from one of the starts and back, and the share that it uses of a resource that is not followed.
    pub fn cost(&self, start: usize, nodes: &[u32]) -> Option<(f64, f64)> {
        let (mut state, mut usage) = (self.starts[0][start], 0.0);
        for pair in nodes.windows(2) {
            let (arc, used) = self.bare_arc(pair[0] as usize, pair[1] as usize)?;
            usage += used;
            if pair[1] as usize == self.network.depot() {
                return self.close(state, &arc).map(|cost| (cost, usage));
            }
            state = self.spots[0][pair[1] as usize].reach(state, &arc)?;
        }
        None
    }
}
