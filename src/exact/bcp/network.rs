//! The input of the proofs: clients, classes of vehicles, and each class's arcs.
//!
//! It may be a relaxation: every valid route is then a path in it, or one for each trip, at no higher cost.

use crate::error::Result;
use crate::meter::Meter;
use crate::workspace::{Buf, Workspace};

/// Limits are widened by this share, so that no order of summing shuts out a route that the check accepts.
const SUMMING: f64 = 1e-12;

/// How many load dimensions are followed from stop to stop.
pub const DIMENSIONS: usize = 2;
/// How many measures there are of what a plan leaves out.
pub const LOSSES: usize = 3;
/// No group, or no cargo.
pub const NONE: u32 = u32::MAX;

/// A bit for each link: a pair of clients that share a route.
pub type Links = u128;

/// In whole units, rounded down.
#[derive(Clone, Copy, Default)]
pub struct Amounts {
    /// On board from the start, and to the end.
    pub delivered: i32,
    pub collected: i32,
    /// What a linked shipment adds to the load, or takes off it.
    pub shipped: i32,
}

#[derive(Clone, Copy)]
pub struct Client {
    /// A route's demands add up to no more than its capacity.
    pub demand: f64,
    /// Whether it must come before a route's backhauls; and if it is one, its load, which adds up likewise.
    pub is_linehaul: bool,
    pub backhaul: Option<f64>,
    pub amounts: [Amounts; DIMENSIONS],
    /// Its links; and those of them in which it must come first, and second.
    pub links: Links,
    pub order: [Links; 2],
    /// Clients of different cargo share no route.
    pub cargo: u32,
    /// What leaving it out counts in each loss, and its group.
    pub losses: [f64; LOSSES],
    pub group: u32,
}

impl Client {
    pub const PLAIN: Self = Self {
        demand: 0.0,
        is_linehaul: false,
        backhaul: None,
        amounts: [Amounts { delivered: 0, collected: 0, shipped: 0 }; DIMENSIONS],
        links: 0,
        order: [0; 2],
        cargo: NONE,
        losses: [0.0; LOSSES],
        group: NONE,
    };
}

/// A client's times for one class.
#[derive(Clone, Copy)]
pub struct Stop {
    /// Service starts within the window, and not strictly inside the gap.
    pub window: [f64; 2],
    pub gap: [f64; 2],
    /// It also starts within one of these: before a break, or after it. No stop of the first kind follows one of the second.
    pub phases: [[f64; 2]; 2],
    pub service: f64,
    /// Each unit of time past `due` has this cost.
    pub due: f64,
    pub lateness_cost: f64,
}

pub const ALWAYS: [f64; 2] = [f64::NEG_INFINITY, f64::INFINITY];

impl Stop {
    pub const FREE: Self = Self {
        window: ALWAYS,
        gap: [0.0; 2],
        phases: [ALWAYS; 2],
        service: 0.0,
        due: f64::INFINITY,
        lateness_cost: 0.0,
    };
}

/// What a route pays for a break, if it can neither end before `opens` nor leave after `closes`.
#[derive(Clone, Copy)]
pub struct PaidBreak {
    pub opens: f64,
    pub closes: f64,
    pub cost: f64,
}

/// Vehicles that are alike.
#[derive(Clone, Copy)]
pub struct Class {
    /// The network's fleets that its routes count against: its type's, its depot's and the whole. They may be the same.
    pub fleets: [usize; 3],
    /// How many of its paths one vehicle may drive, one after another.
    pub trips: usize,
    pub capacity: f64,
    /// In the units of [`Amounts`].
    pub rooms: [i32; DIMENSIONS],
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
    pub paid_break: PaidBreak,
}

impl Class {
    /// No limits and no costs.
    pub const FREE: Self = Self {
        fleets: [0; 3],
        trips: 1,
        capacity: f64::INFINITY,
        rooms: [i32::MAX; DIMENSIONS],
        max_stops: usize::MAX,
        fixed_cost: 0.0,
        shift: [0.0, f64::INFINITY],
        latest_start: f64::INFINITY,
        earliest_end: f64::NEG_INFINITY,
        max_duration: f64::INFINITY,
        waiting_cost: 0.0,
        overtime_cost: 0.0,
        regular_duration: f64::INFINITY,
        paid_break: PaidBreak { opens: 0.0, closes: 0.0, cost: 0.0 },
    };

    /// Whether a route's duration may cost more than its arcs.
    pub fn pays_for_time(&self) -> bool {
        self.waiting_cost > 0.0 || self.overtime_cost > 0.0 || self.paid_break.cost > 0.0
    }
}

#[derive(Clone, Copy)]
pub struct Leg {
    pub cost: f64,
    pub time: f64,
    /// Its share of one further limit, such as that on distance.
    pub usage: f64,
}

impl Leg {
    pub const FREE: Self = Self { cost: 0.0, time: 0.0, usage: 0.0 };
    pub const FORBIDDEN: Self = Self { cost: f64::INFINITY, time: f64::INFINITY, usage: f64::INFINITY };
}

/// The most paths of some classes, and the most vehicles, which are fewer where one drives several trips.
#[derive(Clone, Copy)]
pub struct Fleet {
    pub paths: usize,
    pub vehicles: usize,
}

/// A limit on the clients that are left out.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Quota {
    /// At most so much of this loss.
    Loss(u32),
    /// At least so many of this group.
    Group(u32),
}

impl Quota {
    #[inline]
    pub fn weight(self, client: &Client) -> f64 {
        match self {
            Self::Loss(loss) => client.losses[loss as usize],
            Self::Group(group) => f64::from(client.group == group),
        }
    }
}

/// The least that a class's route costs, given its paths' nodes with the depot between them; `None` if it is not valid.
pub type Referee<'a> = &'a dyn Fn(usize, &[u32], &mut Meter<'_>) -> Result<Option<f64>>;

/// Client i is node i. Node `clients.len()` is the depot: a class's start in an arc from it, and its end in one to it.
pub struct Network<'w> {
    pub clients: Buf<'w, Client>,
    pub classes: Buf<'w, Class>,
    /// By class and client.
    pub(super) stops: Buf<'w, Stop>,
    pub fleets: Buf<'w, Fleet>,
    /// The most paths in all.
    pub vehicles: usize,
    /// The class whose paths each stand for a client that is left out.
    pub unserved: Option<usize>,
    pub quotas: Buf<'w, (Quota, f64)>,
    /// Each link's two clients.
    pub linked: Buf<'w, [u32; 2]>,
    /// Each shipment's two clients.
    pub(super) shipments: Buf<'w, [u32; 2]>,
    /// A matrix for each class, infinite where it may not go. The arcs at the depot each hold half the fixed cost.
    pub(super) costs: Buf<'w, f64>,
    /// Likewise; each is empty if it never matters.
    pub(super) times: Buf<'w, f64>,
    usages: Buf<'w, f32>,
    /// The least time from the end of one service to the start of another, by any way; empty if it is not known.
    pub(super) quickest: Buf<'w, f64>,
    /// Whether every path is as good backwards.
    pub symmetric: bool,
    /// Whether every route costs a whole number.
    pub whole: bool,
    pub windows: bool,
    /// Whether any client has a cost for lateness.
    pub soft: bool,
    /// Whether any client has amounts, links or cargo.
    pub goods: bool,
}

impl<'w> Network<'w> {
    /// The most arcs, over all classes.
    pub const MOST_ARCS: usize = 1 << 24;

    pub fn holds(clients: usize, classes: usize) -> bool {
        (clients + 1).saturating_mul(clients + 1).saturating_mul(classes) <= Self::MOST_ARCS
    }

    /// `leg` gives the way from one node to another for a class.
    pub fn new(
        (clients, mut classes, stops): (Buf<'w, Client>, Buf<'w, Class>, Buf<'w, Stop>),
        (mut fleets, vehicles): (Buf<'w, Fleet>, usize),
        (leg, has_usage): (impl Fn(usize, usize, usize) -> Leg, bool),
        workspace: &'w Workspace,
        meter: &mut Meter<'_>,
    ) -> Result<Self> {
        let (n, size) = (clients.len(), clients.len() + 1);
        let soft = stops.iter().any(|stop| stop.lateness_cost > 0.0);
        let minds_clock = |class: &Class| {
            class.latest_start < class.shift[1] || class.earliest_end > class.shift[0] || class.paid_break.cost > 0.0
        };
        let windows = soft || stops.iter().any(|stop| stop.window != ALWAYS) || classes.iter().any(minds_clock);
        let goods = clients.iter().any(|client| {
            let loads = |amounts: &Amounts| amounts.delivered != 0 || amounts.collected != 0;
            client.links != 0 || client.cargo != NONE || client.amounts.iter().any(loads)
        });
        let is_limited =
            |class: &Class| class.max_duration.min(class.shift[1]).is_finite() || class.overtime_cost > 0.0;
        let timed = windows || classes.iter().any(is_limited);
        let arcs = classes.len() * size * size;
        let mut costs = workspace.with_capacity(arcs)?;
        let mut times = workspace.with_capacity(if timed { arcs } else { 0 })?;
        let mut usages = workspace.with_capacity(if has_usage { arcs } else { 0 })?;
        let (mut whole, mut symmetric) = (!soft, !windows && !goods);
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
            let stops = &stops[index * n..][..n];
            let fits = |node: usize| node == n || clients[node].demand <= class.capacity;
            for from in 0..size {
                meter.spend(20 * size)?;
                let ready = stops.get(from).map_or(class.shift[0], |stop| stop.window[0] + stop.service);
                for to in 0..size {
                    let open = from != to && fits(from) && fits(to);
                    let Leg { cost, time, usage } = if open { leg(index, from, to) } else { Leg::FORBIDDEN };
                    let closes = stops.get(to).map_or(class.shift[1], |stop| stop.window[1]);
                    let is_late = timed && time == f64::INFINITY || windows && ready + time > closes;
                    let cost = if is_late { f64::INFINITY } else { cost };
                    whole = whole && libm::floor(cost) == cost;
                    costs.push(if from == n || to == n { cost + 0.5 * class.fixed_cost } else { cost });
                    times.extend(timed.then_some(if cost.is_finite() { time } else { 0.0 }));
                    usages.extend(has_usage.then_some((usage * (1.0 - 1e-6)) as f32));
                    if symmetric && to < from {
                        let (here, mirror) = (costs.len() - 1, (index * size + to) * size + from);
                        symmetric = costs[here] == costs[mirror]
                            && times.get(here) == times.get(mirror)
                            && usages.get(here) == usages.get(mirror);
                    }
                }
            }
        }
        fleets.iter_mut().for_each(|fleet| fleet.paths = fleet.paths.min(n));
        let vehicles = vehicles.min(n).min(fleets.iter().map(|fleet| fleet.paths).sum());
        let (unserved, quotas, linked, quickest) = (None, Buf::new(), Buf::new(), Buf::new());
        Ok(Self {
            clients,
            classes,
            stops,
            fleets,
            vehicles,
            unserved,
            quotas,
            linked,
            shipments: Buf::new(),
            costs,
            times,
            usages,
            quickest,
            symmetric,
            whole,
            windows,
            soft,
            goods,
        })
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
    pub fn usage(&self, arc: usize) -> f32 {
        self.usages.get(arc).copied().unwrap_or(0.0)
    }

    #[inline]
    pub fn stop(&self, class: usize, client: usize) -> &Stop {
        &self.stops[class * self.clients.len() + client]
    }

    #[inline]
    pub fn has_usage(&self) -> bool {
        !self.usages.is_empty()
    }

    #[inline]
    pub fn is_timed(&self) -> bool {
        !self.times.is_empty()
    }

    /// The cost of leaving a client out; infinite if it must be served.
    pub fn penalty(&self, client: usize) -> f64 {
        self.unserved.map_or(f64::INFINITY, |class| 2.0 * self.costs[self.arc(class, self.depot(), client)])
    }

    /// No paths that serve each client once cost more in their arcs.
    pub fn dearest(&self) -> f64 {
        let leaving = |from| {
            let arcs = (0..self.classes.len()).flat_map(|k| self.arc(k, from, 0)..self.arc(k, from, self.size()));
            arcs.map(|arc| self.costs[arc]).filter(|cost| cost.is_finite()).fold(0.0, f64::max)
        };
        (0..self.depot()).map(leaving).sum::<f64>() + self.vehicles as f64 * leaving(self.depot())
    }

    /// The most paths of a class.
    pub fn count(&self, class: &Class) -> usize {
        class.fleets.iter().fold(self.vehicles, |most, &fleet| most.min(self.fleets[fleet].paths))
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
