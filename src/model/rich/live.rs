//! Fixes what can no longer change in a plan that is under way or locked.

use super::compiled::{Rich, Steering};
use super::itinerary::Unpacked;
use super::tasks::{NOBODY, Role, Task};
use super::time::Span;
use super::vehicles::{End, Kept};
use crate::error::{Arg, Error, ErrorKind, Result};
use crate::model::arrays::Array;
use crate::model::features::Feature;
use crate::model::records::Terminal;
use crate::model::routes::{Route, Routes};
use crate::model::stand_in::Part;
use crate::model::timetable::{Visit, VisitKind};
use crate::workspace::{Buf, Workspace};

impl Rich<'_> {
    /// The plan must name known clients, depots and types, and no client twice.
    pub(in crate::model) fn freeze(&mut self, steering: &Steering<'_>, workspace: &Workspace) -> Result<()> {
        let now = steering.now.map_or(f64::NEG_INFINITY, |now| now - self.origin);
        let mut unpacked = Unpacked::new(workspace)?;
        let mut is_settled = workspace.filled(self.clients, false)?;
        let (none, mut planned) = (Routes::new(), workspace.filled(self.fleet.classes.len(), f64::NEG_INFINITY)?);
        let plan = steering.start.unwrap_or(&none);
        if let Some(stated) = steering.stated.filter(|_| steering.now.is_some()) {
            self.require_fresh(stated, now)?;
            self.put_off(stated, now)?;
        }
        for (index, route) in plan.iter().enumerate() {
            let class = self.start_classes[index];
            let visits = self.as_stated(route, class, &mut unpacked)?;
            route.clients.iter().for_each(|&client| self.orders.tasks[client as usize].home = class);
            if !route.clients.is_empty() {
                planned[class as usize] = visits[0].0.start;
                self.keep_route((index, route), &unpacked.nodes, &visits, now, &mut is_settled)?;
            } else if let Some(end) = route.stated_end().filter(|_| route.times[0] - self.origin < now) {
                // It has left for stops that are all cancelled.
                let shift = &mut self.fleet.classes[class as usize].shift;
                shift[0] = shift[0].max(end - self.origin);
            }
        }
        // Stranded goods rank above all other orders, and goods on board above those, as they can't make room by leaving.
        let is_stranded = |rich: &Self, client| rich.part_of(client) == Some(Part::Collection);
        let ranks: [fn(&Self, u32) -> bool; 2] = [is_stranded, |rich, client| rich.task(client).is_loaded];
        for has_rank in ranks.into_iter().take(if self.allow_unserved { 2 } else { 0 }) {
            let above_all = 1.0 + self.orders.tasks.iter().map(|task| task.priority).sum::<f64>();
            for client in 0..self.clients as u32 {
                if has_rank(self, client) {
                    self.orders.tasks[client as usize].priority += above_all;
                }
            }
        }
        for (client, &is_settled) in is_settled.iter().enumerate() {
            // Goods that are still at the depot can't be on a trip that has left.
            if self.has_goods(client as u32) && !is_settled {
                self.orders.tasks[client].release = self.orders.tasks[client].release.max(now);
            }
        }
        let is_underway = steering.now.is_some() || !self.kept_nodes.is_empty();
        self.features.add(Feature::Underway, is_underway);
        self.features.add(Feature::ReleaseTimes, steering.now.is_some());
        self.now = now;
        steering.now.map_or(Ok(()), |_| self.hold_up(plan, &planned))
    }

    /// Whether something must be loaded at a depot for a client. With no demands and no capacity, nothing is.
    pub(super) fn has_goods(&self, client: u32) -> bool {
        let is_counted = || self.fleet.capacities.iter().any(|capacity| capacity.is_finite());
        self.orders.delivered(client).iter().any(|&amount| amount > 0.0)
            && (self.problem.array_indices(Array::Demand) > 0 || is_counted())
    }

    /// Marks in `is_settled` the clients that are served or on board.
    fn keep_route(
        &mut self,
        (index, route): (usize, Route<'_>),
        nodes: &[u32],
        visits: &[(Visit, usize)],
        now: f64,
        is_settled: &mut [bool],
    ) -> Result<()> {
        let is_present = |visit: &Visit| {
            visit.kind.is_client() && self.part_of(visit.index).is_some_and(|part| part != Part::Collection)
        };
        let present = visits.iter().rposition(|(visit, _)| is_present(visit)).map_or(0, |place| place + 1);
        let past = &visits[..present.max(visits.iter().take_while(|(visit, _)| visit.start < now).count())];
        let of_kind = |test: fn(VisitKind) -> bool| past.iter().filter(move |(visit, _)| test(visit.kind));
        let stops = of_kind(|kind| kind.is_client() || kind == VisitKind::Reload);
        let breaks = of_kind(|kind| kind == VisitKind::Break);
        let started = stops.clone().count();
        // A route with no stop would vanish, and with it the break that its driver has taken.
        let locks = route.locked.max(u32::from(breaks.clone().count() > 0));
        let last_locked = (locks as usize).checked_sub(1).map(|rank| route.clients[rank]);
        let locked = nodes.iter().position(|&node| Some(node) == last_locked).map_or(0, |place| place + 1);
        let (class, fixed) = (self.start_classes[index], started.max(locked));
        // A vehicle that is away though the plan has it at home must have left in time to get there.
        let way = self.travel.leg(&self.class(class).profile, self.node_of(route.start()), nodes[0]).time
            * self.class(class).pace;
        let left = |time: f64| if time < now { time } else { (time - way).max(-self.origin) };
        let kept = Kept {
            nodes: append(&mut self.kept_nodes, nodes[..fixed].iter().copied())?,
            starts: append(&mut self.kept_times, stops.map(|(visit, _)| visit.start))?,
            break_legs: append(&mut self.kept_nodes, breaks.clone().map(|&(_, leg)| leg as u32))?,
            break_starts: append(&mut self.kept_times, breaks.map(|(visit, _)| visit.start))?,
            departure: past.first().map(|(visit, _)| left(visit.start)),
            next: nodes.get(started).copied().unwrap_or(self.node_of(route.end_depot)),
            is_over: past.len() == visits.len()
                && route.end_depot.is_some()
                && route.stated_end().is_none_or(|end| end - self.origin < now),
            ..self.class(class).kept
        };
        let own = &mut self.fleet.classes[class as usize];
        own.kept = kept;
        if own.is_out_of_service {
            (own.count, own.kept.is_over, own.end) = (1, true, route.end_depot.map_or(End::Open, End::Depot));
        }
        if let Some(depot) = route.start().filter(|_| own.start == Terminal::Any && (fixed > 0 || !past.is_empty())) {
            own.start = Terminal::Depot(depot);
        }

        let trip_end = started + nodes[started..].iter().take_while(|&&node| self.is_client(node)).count();
        for (place, &client) in nodes.iter().enumerate() {
            if !self.is_client(client) {
                continue;
            }
            let is_on_board = !past.is_empty() && place < trip_end && self.has_goods(client);
            if place < started || is_on_board {
                is_settled[client as usize] = true;
                self.orders.tasks[client as usize].release = f64::NEG_INFINITY;
            }
            if place < fixed || is_on_board {
                let task = self.task(client);
                let follows = |half: u32| nodes[..place].contains(&half);
                if task.role == Role::Delivery && !follows(task.partner) {
                    let args = [Arg::Route(index), Arg::Client(client as usize)];
                    let text = "{} has started or is locked as far as client {}, whose pickup does not come before";
                    return Err(Error::new(ErrorKind::BadRoutes, text, args));
                }
                self.bind(index, client, class, [place < fixed, place >= fixed])?;
                if self.task(client).role == Role::Pickup {
                    let delivery = self.task(client).partner;
                    self.bind(index, delivery, class, [true, place < started])?;
                    self.orders.tasks[delivery as usize].is_picked_up = true;
                }
                for rank in 0..if place < fixed { self.related(client).len() } else { 0 } {
                    self.bind(index, self.related(client)[rank], class, [true, false])?;
                }
            }
        }
        Ok(())
    }

    /// Ties a client to its vehicle.
    fn bind(&mut self, route: usize, client: u32, class: u32, [is_bound, is_loaded]: [bool; 2]) -> Result<()> {
        if !self.may_serve(class, client) {
            let text = match self.task(client).pin {
                Task::BARRED => "{} must keep client {}, but another order of its group is served already",
                pin if pin != NOBODY && pin != class => "{} must keep client {}, which is pinned to another vehicle",
                _ => "{} must keep client {}, which its vehicle may not serve",
            };
            return Err(Error::new(ErrorKind::BadRoutes, text, [Arg::Route(route), Arg::Client(client as usize)]));
        }
        let task = &mut self.orders.tasks[client as usize];
        (task.pin, task.is_optional) = (class, false);
        (task.is_bound, task.is_loaded) = (task.is_bound || is_bound, task.is_loaded || is_loaded);
        for rank in 0..self.orders.group_of(client).len() {
            let other = self.orders.group_of(client)[rank];
            if other != self.orders.head(client) {
                self.orders.request(other).for_each(|half| self.orders.tasks[half as usize].pin = Task::BARRED);
            }
        }
        Ok(())
    }
}

fn append<T: Copy>(buffer: &mut Buf<'_, T>, mut items: impl Iterator<Item = T>) -> Result<Span> {
    let first = buffer.len();
    items.try_for_each(|item| buffer.try_push(item))?;
    Ok(Span::between(first, buffer.len()))
}
