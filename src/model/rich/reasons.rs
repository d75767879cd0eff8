//! Why an order is left out. A reason is stated as a fact only where `unservable.rs` proves it.

use super::compiled::Rich;
use super::itinerary::Itinerary;
use super::obstacle::Nearest;
use crate::error::{Arg, Message, Result};
use crate::model::routes::Routes;
use crate::model::timetable::{Reason, Unserved};
use crate::workspace::Buf;

impl<'a> Rich<'a> {
    /// Lists the clients that the routes leave out, each with its reason.
    ///
    /// For a search's routes, `unservable` is what [`Self::find_unservable`] found before it. Without that, the routes
    /// are the caller's, and nothing is said of a search.
    pub fn explain(
        &self,
        routes: &Routes<'_>,
        nearest: Nearest<'_>,
        unservable: Option<&[Unserved]>,
        unserved: &mut Buf<'_, Unserved>,
    ) -> Result<()> {
        let mut is_served = self.workspace.filled(self.clients, false)?;
        routes.order().iter().for_each(|&client| is_served[client as usize] = true);
        let missing = || (0..self.clients as u32).filter(|&client| !is_served[client as usize]);
        let is_untried = |&client: &u32| {
            unservable.is_none() || self.task(client).is_optional || !self.orders.group_of(client).is_empty()
        };
        let proven = self.prove(&self.workspace.collect(missing().filter(is_untried))?, nearest, None)?;
        let (mut nodes, idle) = (self.workspace.with_capacity(0)?, self.idle_vehicles(routes)?);
        unserved.clear();
        for client in missing() {
            let find = |list: &[Unserved]| list.binary_search_by_key(&client, |it| it.client).ok().map(|at| list[at]);
            let chosen = self.orders.group_of(client).iter().find(|&&other| is_served[other as usize]);
            let (reason, message) = match (chosen, unservable.and_then(find).or(find(&proven))) {
                (Some(&other), _) => served_for_group(other),
                (_, Some(order)) => (order.reason, order.message),
                _ if unservable.is_none() => (Reason::Omitted, Message::new("the plan leaves it out", [])),
                _ => self.excuse(client, nearest, &idle, &mut nodes)?,
            };
            unserved.try_push(Unserved { client, reason, message })?;
        }
        Ok(())
    }

    /// What can be said of an order that a search left out, though it may be servable.
    fn excuse(
        &self,
        client: u32,
        nearest: Nearest<'_>,
        idle: &Idle<'_>,
        nodes: &mut Buf<'_, u32>,
    ) -> Result<(Reason, Message)> {
        let (reason, text) = match self.obstacle(client, nearest, nodes)? {
            Some(order) if order.0 <= Reason::Capacity => return Ok(order),
            Some((Reason::Reach, _)) => (
                Reason::NotFound,
                "no place was found for it; a route to it alone would pass a shift or a limit, or find no road",
            ),
            Some((reason, _)) => {
                let missed = "no place was found for it; a route to it alone would miss a window";
                (Reason::NotFound, self.blame(client, reason).map_or(missed, |blame| blame.suspected))
            }
            None if self.task(client).is_optional => {
                return Ok((Reason::Prize, Message::new("no place was found for it that is worth its prize", [])));
            }
            None => {
                let (mut is_possible, mut is_free) = (false, false);
                for class in 0..self.fleet.classes.len() as u32 {
                    is_free = is_free
                        || self.try_alone(class, client, true, nearest, nodes, &mut |itinerary| {
                            let is_idle = idle.has(self, itinerary);
                            let is_valid = (is_idle || !is_possible) && self.feasible_price(itinerary).is_some();
                            is_possible |= is_valid;
                            is_valid && is_idle
                        })?;
                }
                match (is_free, is_possible) {
                    (true, _) => (
                        Reason::Time,
                        "the search ended before it was placed; an idle vehicle could serve it, so allow more time",
                    ),
                    (_, true) => (
                        Reason::Fleet,
                        "no place was found for it, and every vehicle that could serve it alone is in use",
                    ),
                    _ if self.related(client).is_empty() => (Reason::NotFound, "no place was found for it"),
                    _ => (Reason::NotFound, "no place was found for it together with the orders related to it"),
                }
            }
        };
        Ok((reason, self.with_likely_cause(Message::new(text, []))))
    }

    pub(super) fn idle_vehicles(&self, routes: &Routes<'_>) -> Result<Idle<'a>> {
        let classes = self.workspace.filled(self.fleet.classes.len(), 0)?;
        let mut idle = Idle { classes, depots: self.workspace.filled(self.depots, 0)?, routes: 0 };
        for route in routes.iter().filter(|route| !route.clients.is_empty()) {
            idle.take(self.fleet.class_of(route.vehicle_type, route.vehicle), route.start());
        }
        Ok(idle)
    }
}

/// Counts the routes of each class and from each depot, to tell which vehicles are left.
pub(super) struct Idle<'w> {
    classes: Buf<'w, u32>,
    depots: Buf<'w, u32>,
    routes: usize,
}

impl Idle<'_> {
    pub fn take(&mut self, class: u32, start: Option<u32>) {
        self.classes[class as usize] += 1;
        start.into_iter().for_each(|depot| self.depots[depot as usize] += 1);
        self.routes += 1;
    }

    /// Whether a vehicle is left to drive this.
    pub fn has(&self, rich: &Rich<'_>, itinerary: &Itinerary<'_>) -> bool {
        let is_staffed =
            |depot: u32| rich.depot_vehicles.get(depot as usize).is_none_or(|&n| self.depots[depot as usize] < n);
        self.routes < rich.vehicles
            && self.classes[itinerary.class as usize] < rich.class(itinerary.class).count
            && rich.depot_at(itinerary.start).is_none_or(is_staffed)
    }
}

pub(super) fn served_for_group(other: u32) -> (Reason, Message) {
    (Reason::Group, Message::new("client {} is served for its group", [Arg::Client(other as usize)]))
}
