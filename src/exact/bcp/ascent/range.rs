//! The plans with some numbers of routes, in all and of each class.

use super::tuning::{LEAST_FRACTION, MOST_FOR_SPLIT};
use crate::exact::bcp::flows::fraction;
use crate::exact::bcp::network::{Class, Client, DIMENSIONS, Network};
use crate::exact::bcp::rows::Kind;

pub const MOST_LIMITS: usize = 10;

/// At least so many routes of a kind, or with a negative sign, at most.
#[derive(Clone, Copy)]
pub struct Limit {
    pub kind: Kind,
    pub sign: f64,
    pub routes: f64,
}

#[derive(Clone, Copy)]
pub struct Range {
    /// Infinite if it holds no plan.
    pub bound: f64,
    pub limits: [Option<Limit>; MOST_LIMITS],
    /// Where its good paths start and end in a list.
    pub paths: (usize, usize),
}

/// What counts every route that is driven.
fn all_routes(network: &Network<'_>) -> Kind {
    Kind::Fleet(network.classes[0].fleets[2] as u32)
}

/// The sums that no route exceeds its room in: the stops, the demand, and the loads at its start and at its end.
const MEASURES: usize = 2 + 2 * DIMENSIONS;

fn amount(client: &Client, measure: usize) -> f64 {
    match measure {
        0 => 1.0,
        1 => client.demand,
        _ if measure.is_multiple_of(2) => f64::from(client.amounts[measure / 2 - 1].delivered),
        _ => f64::from(client.amounts[measure / 2 - 1].collected),
    }
}

fn room(class: &Class, measure: usize) -> f64 {
    match measure {
        0 => class.max_stops as f64,
        1 => class.capacity.min(1e300),
        _ => f64::from(class.rooms[measure / 2 - 1]),
    }
}

impl Range {
    pub const ALL: Self = Self { bound: 0.0, limits: [None; MOST_LIMITS], paths: (0, 0) };

    /// The fewest and the most routes of a kind, of which there are no more than `most`.
    fn counts(&self, kind: Kind, most: usize) -> [f64; 2] {
        let limits = self.limits.iter().flatten().filter(|limit| limit.kind == kind);
        limits.fold([0.0, most as f64], |[fewest, most], it| match it.sign > 0.0 {
            true => [fewest.max(it.routes), most],
            false => [fewest, most.min(it.routes)],
        })
    }

    fn class_counts(&self, network: &Network<'_>, class: usize) -> [f64; 2] {
        self.counts(Kind::Class(class as u32), network.count(&network.classes[class]))
    }

    /// `None` if it has too many limits for one more.
    fn with(mut self, kind: Kind, sign: f64, routes: f64) -> Option<Self> {
        *self.limits.iter_mut().find(|limit| limit.is_none())? = Some(Limit { kind, sign, routes });
        Some(self)
    }

    /// Whether the largest vehicles that it allows, of the first `classes`, have room for all that must be served.
    fn has_room(&self, network: &Network<'_>, classes: usize) -> bool {
        let fewest = (0..classes).map(|class| self.class_counts(network, class)[0]).sum::<f64>();
        let spare = self.counts(all_routes(network), network.vehicles)[1] - fewest;
        let holds = |measure: usize| {
            let required = network.clients.iter().enumerate().filter(|it| network.penalty(it.0).is_infinite());
            let rank = |class: usize| (room(&network.classes[class], measure), class);
            let rooms = (0..classes).map(|class| {
                let larger = (0..classes).filter(|&other| rank(other) > rank(class));
                let taken = larger.map(|other| self.class_counts(network, other)).map(|it| it[1] - it[0]).sum::<f64>();
                let [fewest, most] = self.class_counts(network, class);
                rank(class).0 * most.min(fewest + (spare - taken).max(0.0))
            });
            required.map(|it| amount(it.1, measure)).sum::<f64>() * (1.0 - 1e-9) <= rooms.sum()
        };
        spare >= 0.0 && (0..MEASURES).all(holds)
    }

    /// The same plans, with a limit on each class of which one more route would leave too little room.
    fn narrowed(mut self, network: &Network<'_>, classes: usize) -> Self {
        if !self.has_room(network, classes) {
            return Self { bound: f64::INFINITY, ..self };
        }
        for (class, kind) in (0..classes).zip((0..).map(Kind::Class)) {
            let [fewest, most] = self.class_counts(network, class);
            if fewest < most && self.with(kind, 1.0, fewest + 1.0).is_some_and(|it| !it.has_room(network, classes)) {
                self = self.with(kind, -1.0, fewest).unwrap_or(self);
            }
        }
        self
    }

    /// Its plans with fewer and with more routes than a solution that has these of each class: in all if that is far
    /// from a whole number, and otherwise of the class that is farthest.
    pub fn split(&self, network: &Network<'_>, routes: &[f64]) -> Option<[Self; 2]> {
        let all = routes.iter().sum::<f64>();
        let is_open = |&(kind, routes): &(Kind, f64)| {
            let [fewest, most] = self.counts(kind, network.vehicles);
            fraction(routes) > LEAST_FRACTION && fewest < routes && routes < most && all < MOST_FOR_SPLIT
        };
        let classes = (0..).map(Kind::Class).zip(routes.iter().copied()).filter(is_open);
        let widest = classes.max_by(|a, b| fraction(a.1).total_cmp(&fraction(b.1)));
        let (kind, count) = Some((all_routes(network), all)).filter(is_open).or(widest)?;
        let halves = [self.with(kind, -1.0, libm::floor(count))?, self.with(kind, 1.0, libm::ceil(count))?];
        Some(halves.map(|half| half.narrowed(network, routes.len())))
    }
}
