//! The cheapest valid route for a vehicle's trips, by the model's forward pass. It chooses where to reload.

use super::vehicle::Vehicle;
use crate::error::Result;
use crate::meter::Meter;
use crate::model::Feature;
use crate::model::rich::{Class, Itinerary, NOBODY, Rich, Role};
use crate::workspace::{Buf, Workspace};

/// Stands between two trips.
pub(super) const RELOAD: u32 = NOBODY;

pub(super) struct Referee<'a, 'w> {
    rich: &'a Rich<'a>,
    /// The route that is tried, and the best so far, with its cost.
    nodes: Buf<'w, u32>,
    pub best: Buf<'w, u32>,
    pub cost: Option<f64>,
    /// Whether the pass may have missed a better schedule.
    is_unsure: bool,
}

/// Whether the pass finds this route's best schedule. One that drives too little for a rest is as if it had none.
fn is_pass_exact(rich: &Rich<'_>, itinerary: &Itinerary<'_>) -> bool {
    let class = rich.class(itinerary.class);
    let slowest = |leg: usize| {
        let (from, to) = itinerary.leg(leg);
        let timed = rich.timed_leg(class, from, to);
        (0..rich.traffic.periods()).map(|period| timed.time_in(period)).fold(0.0, f64::max)
    };
    rich.is_pass_exact(class)
        || (0..=itinerary.nodes.len()).map(slowest).sum::<f64>() <= class.rest_after
            && rich.is_pass_exact(&Class { rest_after: f64::INFINITY, ..*class })
}

impl<'a, 'w> Referee<'a, 'w> {
    pub fn new(rich: &'a Rich<'a>, workspace: &'w Workspace) -> Result<Self> {
        Ok(Self {
            rich,
            nodes: workspace.with_capacity(0)?,
            best: workspace.with_capacity(0)?,
            cost: None,
            is_unsure: false,
        })
    }

    /// `trips` has each client once, and starts with the vehicle's anchor if it has one. No valid route costs less than it
    /// returns, and there is none if it returns `None`.
    pub fn price(&mut self, vehicle: &Vehicle<'_>, trips: &[u32], meter: &mut Meter<'_>) -> Result<Option<f64>> {
        let rich = self.rich;
        (self.cost, self.is_unsure) = (None, false);
        self.nodes.assign(rich.kept(rich.class(vehicle.class)))?;
        let (mut rest, kept) = (trips, self.nodes.len());
        if vehicle.anchor != NOBODY {
            let Some(after) = trips.strip_prefix(&[vehicle.anchor]) else { return Ok(None) };
            rest = after;
        }
        self.nodes.reserve(rest.len())?;
        self.nodes.extend_from_slice(rest);
        let is_whole = self.is_whole(vehicle);
        self.nodes.truncate(kept);
        match (is_whole, vehicle.anchor) {
            (false, _) => meter.spend(10 * trips.len())?,
            (true, NOBODY) => self.reload(vehicle, rest, false, 0, meter)?,
            _ => self.drive(vehicle, rest, meter)?,
        }
        Ok(if self.is_unsure { Some(0.0) } else { self.cost })
    }

    /// Whether the route has all of each shipment and relation, which the forward pass takes for granted.
    fn is_whole(&self, vehicle: &Vehicle<'_>) -> bool {
        let (rich, nodes) = (self.rich, &*self.nodes);
        let is_whole = |trip: &[u32], place: usize| {
            let task = rich.task(trip[place]);
            let has_partner = match task.role {
                Role::Pickup => trip[place..].contains(&task.partner),
                Role::Delivery => trip[..place].contains(&task.partner),
                Role::Single | Role::Backhaul => true,
            };
            has_partner && rich.may_serve(vehicle.class, trip[place])
        };
        rich.has_whole_relations(nodes)
            && rich.trips(nodes).all(|trip| (0..trip.len()).all(|place| is_whole(trip, place)))
    }

    /// Appends the first of these trips, and goes on in every way.
    fn drive(&mut self, vehicle: &Vehicle<'_>, trips: &[u32], meter: &mut Meter<'_>) -> Result<()> {
        let (len, mut parts) = (self.nodes.len(), trips.splitn(2, |&node| node == RELOAD));
        let (trip, rest) = (parts.next().unwrap_or_default(), parts.next().unwrap_or_default());
        self.nodes.reserve(trip.len())?;
        self.nodes.extend_from_slice(trip);
        let must = !rest.is_empty() && self.nodes.last().is_some_and(|&node| self.rich.is_client(node));
        self.reload(vehicle, rest, must, 0, meter)?;
        self.nodes.truncate(len);
        Ok(())
    }

    /// Goes on with these trips or to the end, with and without another reload. `run` counts those just before.
    fn reload(
        &mut self,
        vehicle: &Vehicle<'_>,
        trips: &[u32],
        must: bool,
        run: usize,
        meter: &mut Meter<'_>,
    ) -> Result<()> {
        let (rich, &Vehicle { class, start, end, .. }) = (self.rich, vehicle);
        if !must && !trips.is_empty() {
            self.drive(vehicle, trips, meter)?;
        } else if !must && (run == 0 || self.may_help(vehicle, end)) {
            meter.spend((100 + 40 * rich.traffic.periods().min(8)) * self.nodes.len())?;
            let itinerary = Itinerary { class, start, end, nodes: &self.nodes };
            let priced = rich.feasible_price(&itinerary);
            self.is_unsure |=
                !is_pass_exact(rich, &itinerary) && rich.holds(&itinerary) && rich.is_in_order(&itinerary);
            if let Some(priced) = priced.filter(|priced| self.cost.is_none_or(|cost| priced.cost < cost)) {
                self.cost = Some(priced.cost);
                self.best.assign(&self.nodes)?;
            }
        }
        let reloads = self.nodes.iter().filter(|&&node| !rich.is_client(node)).count();
        if run > vehicle.reloads().count() || reloads + 1 >= rich.class(class).max_trips as usize {
            return Ok(());
        }
        for depot in vehicle.reloads() {
            let is_idle = self.nodes.is_empty() && depot == start && rich.class(class).kept.departure.is_none();
            if (run == 0 || self.may_help(vehicle, depot)) && !(is_idle && rich.fleet.break_loads.is_empty()) {
                self.nodes.try_push(depot)?;
                self.reload(vehicle, trips, false, run + 1, meter)?;
                self.nodes.pop();
            }
        }
        Ok(())
    }

    /// Whether a trip with no client, from the last reload to this depot, may be better than going there directly: as
    /// a shortcut, or for a break that needs an empty vehicle.
    fn may_help(&self, vehicle: &Vehicle<'_>, next: u32) -> bool {
        let (rich, mut last) = (self.rich, self.nodes.iter().copied().rev());
        let [depot, before] = [(); 2].map(|()| last.next().unwrap_or(vehicle.start));
        let leg = |from, to| rich.travel.leg(&rich.class(vehicle.class).profile, from, to);
        let (direct, there, on) = (leg(before, next), leg(before, depot), leg(depot, next));
        !rich.fleet.break_loads.is_empty()
            || depot != next && (rich.has(Feature::Traffic) || rich.has(Feature::Underway))
            || there.distance + on.distance < direct.distance
            || there.time + on.time < direct.time
            || there.charged + on.charged < direct.charged
    }
}
