//! Delivers goods late rather than not at all, where a plan that is under way can't keep its times.
//!
//! Each vehicle's duties are put in the order that is least late, and the goods of a vehicle that is out of service go
//! where they are least late. Windows and limits are then widened just enough for that, so the search meets only hard
//! rules that its first routes keep, and can't make anything later to save cost.

use super::compiled::Rich;
use super::itinerary::{Itinerary, Stop, Timing};
use super::tasks::{NOBODY, Role};
use super::time::{Span, is_lower, later, with_tolerance};
use crate::budget::Budget;
use crate::error::Result;
use crate::model::limits::TOLERANCE;
use crate::model::routes::{HaltKind, NO_DEPOT, Route, Routes, Step};
use crate::model::timetable::{Visit, VisitKind};
use crate::workspace::Buf;

/// The most stops that are timed in putting one route in order.
const ORDERING_WORK: usize = 1_000_000;

/// On a route with more stops to come, goods are collected only next, last, or together with others.
const FEW_STOPS: usize = 12;

/// One vehicle's route, with its nodes in a shared buffer.
#[derive(Clone, Copy)]
struct Run {
    class: u32,
    start: u32,
    end: u32,
    nodes: Span,
    /// Whether it is cut down to its duties.
    is_changed: bool,
}

impl Run {
    fn with<'r>(&self, nodes: &'r [u32]) -> Itinerary<'r> {
        Itinerary { class: self.class, start: self.start, end: self.end, nodes }
    }

    fn change(&mut self, nodes: &[u32], pool: &mut Buf<'_, u32>) -> Result<()> {
        pool.reserve(nodes.len())?;
        pool.extend_from_slice(nodes);
        (self.nodes, self.is_changed) = (Span::between(pool.len() - nodes.len(), pool.len()), true);
        Ok(())
    }
}

/// How late a route is.
#[derive(Clone, Copy)]
struct Lateness {
    /// At the clients whose goods come from a vehicle that is out of service, and at all else.
    transferred: f64,
    own: f64,
    cost: f64,
}

impl<'a> Rich<'a> {
    /// Widens what the frozen plan can't keep. Returns better routes to start from, if it `may_change` them and has any.
    pub(in crate::model) fn admit_lateness(
        &mut self,
        plan: &Routes<'_>,
        may_change: bool,
        budget: Budget<'_>,
    ) -> Result<Option<Routes<'a>>> {
        let (mut runs, mut pool) = (self.workspace.with_capacity(plan.len())?, self.workspace.with_capacity(0)?);
        for (route, &class) in plan.iter().zip(self.start_classes.iter()) {
            let (first, [start, end]) = (pool.len(), [route.start(), route.end_depot].map(|depot| self.node_of(depot)));
            self.append_nodes(route, &mut pool)?;
            let mut run = Run { class, start, end, nodes: Span::between(first, pool.len()), is_changed: false };
            let has_transfers = route.clients.iter().any(|&client| self.stand_in(client).is_some());
            if (self.class(class).kept.departure.is_some() || has_transfers)
                && self.price(&run.with(run.nodes.of(&pool))).is_none()
            {
                run.change(&self.duties(&run, &pool)?, &mut pool)?;
            }
            runs.push(run);
        }
        for client in self.collections().map(|(client, _)| client as u32) {
            if may_change && !plan.order().contains(&client) {
                self.collect(client, &mut runs, &mut pool)?;
            }
        }
        for run in runs.iter().filter(|run| run.is_changed) {
            let nodes = &mut pool[run.nodes.start as usize..][..run.nodes.len as usize];
            if may_change {
                self.put_in_order(run, nodes, budget)?;
            }
            if self.price(&run.with(nodes)).is_none() {
                self.widen(&run.with(nodes))?;
            }
        }
        if !may_change || runs.iter().all(|run| !run.is_changed) {
            return Ok(None);
        }
        let mut routes = Routes::with_capacity(pool.len(), runs.len(), self.workspace)?;
        self.start_classes.clear();
        for run in runs.iter() {
            let step = |&node: &u32| match self.is_client(node) {
                true => (Step::Client(node), None),
                false => (Step::Halt(HaltKind::Reload(node - self.clients as u32)), None),
            };
            let (class, steps) = (self.class(run.class), self.workspace.collect(run.nodes.of(&pool).iter().map(step))?);
            let route = Route::new(self.depot_at(run.start).unwrap_or(NO_DEPOT), self.depot_at(run.end), &[]);
            routes.push_steps(
                Route { vehicle_type: class.vehicle_type, vehicle: class.vehicle, ..route },
                &steps,
                self.workspace,
            )?;
            self.start_classes.try_push(run.class)?;
        }
        Ok(Some(routes))
    }

    /// What a route must keep or deliver, and what is related to that, with the reloads before those.
    fn duties(&self, run: &Run, pool: &[u32]) -> Result<Buf<'a, u32>> {
        let is_owed = |&client: &u32| {
            let task = self.task(client);
            task.is_bound || task.is_loaded || self.stand_in(self.orders.head(client)).is_some()
        };
        let (nodes, kept) = (run.nodes.of(pool), self.class(run.class).kept.nodes.len as usize);
        let is_duty = |&node: &u32| self.is_client(node) && (is_owed(&node) || self.related(node).iter().any(is_owed));
        let last = nodes.iter().rposition(is_duty).unwrap_or(0);
        let stays =
            |&(place, node): &(usize, &u32)| place < kept || is_duty(node) || !self.is_client(*node) && place < last;
        self.workspace.collect(nodes.iter().enumerate().filter(stays).map(|(_, &node)| node))
    }

    /// A route's stops, however late.
    fn late_stops(&self, itinerary: &Itinerary<'_>) -> Result<(f64, Buf<'a, Stop>)> {
        let timing = Timing { is_lenient: true, ..self.timing(self.class(itinerary.class)) };
        match timing.departure.map(|left| self.way(itinerary, &timing, left, &[])).transpose()?.flatten() {
            Some(([_, cost], stops)) => Ok((cost, stops)),
            None => self.replay(itinerary, &timing).map(|(priced, stops)| (priced.cost, stops)),
        }
    }

    /// Whether the trip that a vehicle is on left after all its goods were released. No lateness can mend that.
    fn has_goods_on_board(&self, itinerary: &Itinerary<'_>) -> bool {
        let (class, nodes) = (self.class(itinerary.class), itinerary.nodes);
        let starts = class.kept.starts.of(&self.kept_times);
        let reloaded = starts.iter().zip(nodes).rfind(|&(_, &node)| !self.is_client(node));
        let Some(left) = reloaded.map(|(start, _)| start + class.reload_time).or(class.kept.departure) else {
            return true;
        };
        let trip = self.trips(&nodes[starts.len()..]).next().unwrap_or(&[]);
        trip.iter().all(|&client| self.task(client).release <= with_tolerance(left, self.origin))
    }

    /// `None` if a route breaks a rule that is not about time.
    fn measure(&self, itinerary: &Itinerary<'_>) -> Result<Option<Lateness>> {
        let (class, nodes) = (self.class(itinerary.class), itinerary.nodes);
        let is_paired = |place: usize| {
            let task = self.is_client(nodes[place]).then(|| self.task(nodes[place]));
            task.is_none_or(|task| task.role != Role::Delivery || nodes[..place].contains(&task.partner))
        };
        let stops = nodes.iter().filter(|&&node| self.is_client(node)).count();
        if stops > class.max_stops as usize
            || nodes.len() - stops >= class.max_trips as usize
            || !self.has_goods_on_board(itinerary)
            || !self.holds(itinerary)
            || !self.is_in_order(itinerary)
            || !(0..nodes.len()).all(is_paired)
        {
            return Ok(None);
        }
        let (cost, stops) = self.late_stops(itinerary)?;
        let [(first, _), (last, _)] = [stops[0], stops[stops.len() - 1]];
        let excess = |amount: f64, limit: f64| later(amount - limit * (1.0 + TOLERANCE), 0.0);
        let own =
            excess(last.start - first.start, class.max_duration) + excess(last.travel_time, class.max_travel_time);
        let mut lateness = Lateness { transferred: 0.0, own, cost };
        for (visit, _) in stops.iter().filter(|stop| stop.1 >= class.kept.starts.len as usize) {
            let task = visit.kind.is_client().then(|| self.task(visit.index));
            let is_transferred = task.is_some() && self.stand_in(self.orders.head(visit.index)).is_some();
            let late = if task.is_some_and(|task| task.lateness_cost.is_finite()) { 0.0 } else { visit.lateness };
            *if is_transferred { &mut lateness.transferred } else { &mut lateness.own } +=
                late + later(self.overrun(visit) - TOLERANCE * visit.start.abs(), 0.0);
        }
        Ok(Some(lateness).filter(|_| cost.is_finite() && excess(last.distance, class.max_distance) == 0.0))
    }

    /// Gives stranded goods to the route or the idle vehicle that has them least late, and is no later itself for it.
    fn collect(&self, collection: u32, runs: &mut Buf<'_, Run>, pool: &mut Buf<'_, u32>) -> Result<()> {
        let (mut idle, mut candidates) = (self.idle_vehicles(&Routes::new())?, self.workspace.with_capacity(0)?);
        for (index, run) in runs.iter().enumerate().filter(|(_, run)| run.nodes.len > 0) {
            idle.take(run.class, self.depot_at(run.start));
            candidates.try_push((index, *run))?;
        }
        for (own, class) in self.fleet.classes.iter().zip(0..) {
            let ends = self.starts(own).filter_map(|start| Some((start, self.ends(own, start).next()?)));
            let mut unused =
                ends.map(|(start, end)| Run { class, start, end, nodes: Span::default(), is_changed: false });
            let place = runs.iter().position(|run| run.class == class && run.nodes.len == 0).unwrap_or(runs.len());
            unused
                .find(|run| idle.has(self, &run.with(&[])))
                .map_or(Ok(()), |run| candidates.try_push((place, run)))?;
        }
        let (delivery, mut best) = (self.task(collection).partner, None::<([f64; 2], usize, Run)>);
        let (mut trial, mut chosen) = (self.workspace.with_capacity(0)?, self.workspace.with_capacity(0)?);
        for &(index, run) in candidates.iter() {
            let (class, nodes) = (self.class(run.class), self.duties(&run, pool)?);
            let may_serve =
                !class.kept.is_over && self.orders.request(collection).all(|half| self.may_serve(run.class, half));
            let unused = Lateness { transferred: 0.0, own: 0.0, cost: 0.0 };
            let before = if nodes.is_empty() { Some(unused) } else { self.measure(&run.with(&nodes))? };
            let (Some(before), kept) = (before.filter(|_| may_serve), class.kept.nodes.len as usize) else { continue };
            let is_likely = |&first: &usize| {
                nodes.len() - kept <= FEW_STOPS
                    || first == kept
                    || first == nodes.len()
                    || self.stand_in(nodes[first - 1]).is_some()
            };
            let (end, reloads) = (nodes.len(), class.reload_depots.of(&self.fleet.reload_depots));
            let seconds = |first: usize| first..=if delivery == NOBODY { first } else { end };
            let within = (kept..=end)
                .filter(is_likely)
                .flat_map(|first| seconds(first).map(move |second| (NOBODY, first, second)));
            // Goods that can't join a trip may have one of their own.
            let after = reloads.iter().filter(|_| end > 0).map(|&depot| (self.node_of(Some(depot)), end, end));
            trial.ensure(end + 3)?;
            for (reload, first, second) in within.chain(after) {
                let pieces =
                    [&nodes[..first], &[reload, collection], &nodes[first..second], &[delivery], &nodes[second..]];
                trial.clear();
                trial.extend(pieces.into_iter().flatten().copied().filter(|&node| node != NOBODY));
                let Some(after) = self.measure(&run.with(&trial))?.filter(|it| !is_lower(&[before.own], &[it.own]))
                else {
                    continue;
                };
                let rank = [after.transferred - before.transferred, after.cost - before.cost];
                if best.is_none_or(|best| is_lower(&rank, &best.0)) {
                    best = Some((rank, index, run));
                    chosen.assign(&trial)?;
                }
            }
        }
        let Some((_, index, mut run)) = best else { return Ok(()) };
        run.change(&chosen, pool)?;
        if index < runs.len() {
            runs[index] = run
        } else {
            runs.try_push(run)?
        }
        Ok(())
    }

    /// Moves one stop at a time to where the route is least late. Transferred goods make no others late.
    fn put_in_order(&self, run: &Run, nodes: &mut [u32], budget: Budget<'_>) -> Result<()> {
        let rank = |nodes: &[u32]| {
            Ok(self.measure(&run.with(nodes))?.map_or([f64::INFINITY; 2], |it| [it.own, it.transferred]))
        };
        let shift = |nodes: &mut [u32], from: usize, to: usize| match from < to {
            true => nodes[from..=to].rotate_left(1),
            false => nodes[to..=from].rotate_right(1),
        };
        let (free, mut least, mut work) = (self.class(run.class).kept.nodes.len as usize..nodes.len(), rank(nodes)?, 0);
        let mut unimproved = 0;
        for from in free.clone().rev().cycle() {
            if least == [0.0; 2] || unimproved == free.len() || work > ORDERING_WORK || budget.expired() {
                break;
            }
            let mut best = from;
            for to in free.clone().filter(|&to| to != from) {
                shift(nodes, from, to);
                let late = rank(nodes)?;
                shift(nodes, to, from);
                (least, best) = if is_lower(&late, &least) { (late, to) } else { (least, best) };
            }
            shift(nodes, from, best);
            (unimproved, work) = (if best == from { unimproved + 1 } else { 0 }, work + free.len() * nodes.len());
        }
        Ok(())
    }

    /// Widens the windows and the limits on time that a route passes.
    fn widen(&mut self, itinerary: &Itinerary<'_>) -> Result<()> {
        let (_, stops) = self.late_stops(itinerary)?;
        self.note_due_times()?;
        let (number, first) = (itinerary.class as usize, self.own_breaks(itinerary.class)?);
        let (class, [(start, _), (end, _)]) = (&mut self.fleet.classes[number], [stops[0], stops[stops.len() - 1]]);
        class.max_duration = later(class.max_duration, end.start - start.start);
        class.max_travel_time = later(class.max_travel_time, end.travel_time);
        if end.lateness > 0.0 {
            (class.kept.due, class.kept.ends_by, class.shift[1]) =
                (end.start - end.lateness, end.start, later(class.shift[1], end.start));
            self.depot_windows
                .get_mut(end.index as usize)
                .into_iter()
                .for_each(|hours| hours[1] = later(hours[1], end.start));
        }
        let started = class.kept.starts.len as usize;
        for &(visit, _) in stops.iter().filter(|stop| stop.1 >= started) {
            self.rules().for_each(|rule| rule.widen(self, &visit));
            let windows = match visit.kind {
                VisitKind::Break => &mut self.fleet.breaks[first + visit.index as usize].windows,
                kind if kind.is_client() && self.task(visit.index).lateness_cost.is_infinite() => {
                    &mut self.orders.tasks[visit.index as usize].windows
                }
                _ => continue,
            };
            windows.set_late(later(windows.late, visit.start), &mut self.windows);
        }
        Ok(())
    }

    /// Gives a class breaks that no other shares, and returns the place of the first.
    pub(super) fn own_breaks(&mut self, class: u32) -> Result<usize> {
        let first = self.fleet.breaks.len();
        for rank in 0..self.class(class).breaks.len as usize {
            let mut rest = self.class(class).breaks.of(&self.fleet.breaks)[rank];
            let (shared, own) = (rest.windows.several, self.windows.len());
            for place in shared.start..shared.start + shared.len {
                let window = self.windows[place as usize];
                self.windows.try_push(window)?;
            }
            rest.windows.several = Span::between(own, self.windows.len());
            self.fleet.breaks.try_push(rest)?;
        }
        self.fleet.classes[class as usize].breaks = Span::between(first, self.fleet.breaks.len());
        Ok(first)
    }

    /// Remembers the ends of the clients' windows, before any is moved.
    pub(super) fn note_due_times(&mut self) -> Result<()> {
        if self.due_times.is_empty() {
            self.due_times = self.workspace.collect(self.orders.tasks.iter().map(|task| task.windows.late))?;
        }
        Ok(())
    }

    /// How late a visit is for the windows that the caller gave and, in a live plan, for the rules.
    pub(super) fn lateness(&self, itinerary: &Itinerary<'_>, visit: &Visit) -> f64 {
        let due = match visit.kind {
            VisitKind::End => Some(self.class(itinerary.class).kept.due),
            kind => self.due_times.get(visit.index as usize).copied().filter(|_| kind.is_client()),
        };
        let by_rules = self.rules().filter(|_| self.now.is_finite()).map(|rule| rule.lateness(self, visit));
        let due = due.filter(|&due| visit.start > with_tolerance(due, self.origin));
        by_rules.fold(due.map_or(visit.lateness, |due| visit.start - due), later)
    }
}
