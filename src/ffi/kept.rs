//! A plan that the solver keeps from one call to the next, while the caller adds and cancels orders.

use super::fault::{Fallible, Fault};
use super::identity::{Ids, Mark, first_replaced};
use super::status::*;
use crate::error::Arg;
use crate::workspace::Buf;
use crate::{Halt, HaltKind, Problem, Route, RouteEnds, Routes, Solution, VisitKind};

/// The problem as a call finds it.
#[derive(Clone, Copy)]
pub(super) struct Current<'a> {
    pub problem: &'a Problem<'a>,
    pub ids: &'a Ids,
    pub marks: &'a [Mark],
    pub now: Option<f64>,
}

/// Room to put one route together.
#[derive(Default)]
pub(super) struct RouteParts {
    pub clients: Buf<'static, u32>,
    pub halts: Buf<'static, Halt>,
    pub times: Buf<'static, f64>,
}

impl RouteParts {
    pub fn clear(&mut self) {
        self.clients.clear();
        self.halts.clear();
        self.times.clear();
    }

    /// `route`, with these in the place of its own.
    pub fn in_route(&self, route: Route<'_>) -> Route<'_> {
        let Route { start_depot, end_depot, vehicle_type, vehicle, locked, .. } = route;
        let bare = Route::new(start_depot, end_depot, &self.clients);
        Route { vehicle_type, vehicle, locked, halts: &self.halts, times: &self.times, ..bare }
    }
}

#[derive(Default)]
pub(super) struct KeptPlan {
    pub routes: Routes<'static>,
    /// The id that each client number in the routes stands for. Empty where they are the problem's own numbers.
    pub ids: Buf<'static, i64>,
    /// The marks of the clients that the routes were made for, or first used with. Empty until then.
    marks: Buf<'static, Mark>,
    /// Whether the caller left the depots to the problem, which may be set later.
    pub implies_depots: bool,
}

impl KeptPlan {
    pub fn clear(&mut self) {
        self.routes.clear();
        self.ids.clear();
        self.marks.clear();
        self.implies_depots = false;
    }

    /// Changes nothing if it fails.
    pub fn assign(&mut self, other: &Self) -> Fallible<()> {
        self.ids.ensure(other.ids.len())?;
        self.marks.ensure(other.marks.len())?;
        self.routes.assign(&other.routes)?;
        self.implies_depots = other.implies_depots;
        self.ids.assign(&other.ids)?;
        Ok(self.marks.assign(&other.marks)?)
    }

    /// Becomes the routes of a solution, with the times of their ends and the locks of the routes that it started from.
    pub fn record(
        &mut self,
        (solution, start): (&Solution, &Routes<'_>),
        current: Current<'_>,
        parts: &mut RouteParts,
    ) -> Fallible<()> {
        self.clear();
        let timetable = solution.timetable();
        if timetable.is_empty() {
            self.routes.assign(&solution.routes)?;
        } else {
            // A locked route is known by its first client.
            parts.clients.refill(current.marks.len(), 0)?;
            for route in start.iter().filter(|route| route.locked > 0) {
                parts.clients[route.clients[0] as usize] = route.locked;
            }
        }
        for (index, route) in solution.routes.iter().enumerate().take(timetable.len()) {
            let end = timetable.route(index).last().filter(|visit| visit.kind == VisitKind::End);
            parts.times.assign(route.times)?;
            end.filter(|_| route.stated_end().is_none()).map_or(Ok(()), |end| parts.times.try_push(end.start))?;
            let locked = route.clients.first().map_or(0, |&first| parts.clients[first as usize]);
            self.routes.push_route(Route { times: &parts.times, locked, ..route })?;
        }
        self.ids.assign(&current.ids.by_client)?;
        Ok(self.marks.assign(current.marks)?)
    }

    /// Becomes a copy of `other` with no locks.
    pub fn assign_unlocked(&mut self, other: &Self) -> Fallible<()> {
        self.assign(other)?;
        self.routes.clear();
        Ok(other.routes.iter().try_for_each(|route| self.routes.push_route(Route { locked: 0, ..route }))?)
    }

    /// Ties the client numbers of the routes to the orders that they now stand for, or refuses them as stale.
    ///
    /// `is_binding` says that the call takes the routes as fact. To a mere warm start, other orders do no harm.
    pub fn identify(&mut self, last: &Self, current: Current<'_>, is_binding: bool) -> Fallible<()> {
        let order = self.routes.order();
        if !self.ids.is_empty() || order.iter().any(|&client| client as usize >= current.marks.len()) {
            return Ok(());
        }
        let is_binding = is_binding || self.routes.iter().any(|route| route.locked > 0);
        // Routes that come back as the last solve gave them were made for its clients.
        let origin = if self.marks.is_empty() && order == last.routes.order() { last } else { &*self };
        let ids = &current.ids.by_client;
        let (stale, advice) = if origin.ids.is_empty() || ids.is_empty() {
            let has_points = current.problem.client_point(0).is_some();
            let replaced = first_replaced(order, [&origin.marks, current.marks], has_points);
            (replaced.filter(|_| is_binding), "give the clients ids before the first solve, or renumber the plan")
        } else {
            let replaced = order.iter().copied().find(|&at| origin.ids[at as usize] != ids[at as usize]);
            (replaced, "set the plan by id, or renumber it")
        };
        if let Some(client) = stale {
            let text = "the plan is stale: client {} is another order than when it was made; {}";
            return Err(Fault::new(TOURCUT_BAD_ROUTES, text, [Arg::Client(client as usize), Arg::Text(advice)]));
        } else if self.marks.is_empty() {
            self.marks.assign(current.marks)?;
        }
        Ok(self.ids.assign(ids)?)
    }

    /// Writes the routes in the problem's own numbers, without the orders that it no longer has.
    pub fn resolve(&self, current: Current<'_>, parts: &mut RouteParts, out: &mut Routes<'static>) -> Fallible<()> {
        let Current { problem, ids, .. } = current;
        if self.implies_depots && problem.depots() > 1 {
            let text = "route_depots is NULL, but there are {} depots";
            return Err(Fault::new(TOURCUT_NULL_POINTER, text, [Arg::Count(problem.depots())]));
        } else if !self.ids.is_empty() && ids.by_client.len() < problem.clients() {
            return Err(Fault::new(TOURCUT_BAD_ROUTES, "the plan goes by ids, but the clients have none", []));
        }
        let is_open = self.implies_depots && problem.rules.route_ends == RouteEnds::Open;
        out.clear();
        for (index, route) in self.routes.iter().enumerate() {
            let route = Route { end_depot: route.end_depot.filter(|_| !is_open), ..route };
            out.push_route(if self.ids.is_empty() { route } else { self.renumber(index, route, current, parts)? })?;
        }
        Ok(())
    }

    fn renumber<'p>(
        &self,
        index: usize,
        mut route: Route<'_>,
        current: Current<'_>,
        parts: &'p mut RouteParts,
    ) -> Fallible<Route<'p>> {
        let (mut times, mut halts) = (route.times.iter().copied(), route.halts.iter().peekable());
        let locked = route.locked as usize;
        parts.clear();
        parts.times.ensure(route.times.len())?;
        parts.times.extend(times.next());
        for position in 0..=route.clients.len() {
            while let Some(halt) = halts.next_if(|halt| halt.position as usize == position) {
                let (mut kind, start) = (halt.kind, times.next());
                if let HaltKind::Transfer(old) = kind {
                    let client = self.ids.get(old as usize).and_then(|&id| current.ids.client(id));
                    let Some(client) = client else { continue };
                    kind = HaltKind::Transfer(client);
                }
                parts.halts.try_push(Halt::new(parts.clients.len() as u32, kind))?;
                parts.times.extend(start);
            }
            let Some(&old) = route.clients.get(position) else { break };
            let (id, start) = (self.ids[old as usize], times.next());
            if let Some(client) = current.ids.client(id) {
                parts.clients.try_push(client)?;
                parts.times.extend(start);
            } else if start.zip(current.now).is_some_and(|(start, now)| start < now) {
                // Without the stop, the vehicle would seem to be somewhere else.
                let text = "route {} has served the order with the id {}, so the problem must still have it";
                return Err(Fault::new(TOURCUT_BAD_ROUTES, text, [Arg::Index(index), Arg::Integer(id)]));
            } else {
                route.locked -= u32::from(position < locked);
            }
        }
        parts.times.extend(times);
        Ok(parts.in_route(route))
    }
}
