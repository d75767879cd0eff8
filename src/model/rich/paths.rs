//! Whether a vehicle might serve an order by any way at all. The triangle inequality is not assumed.

use super::appointment::Appointment;
use super::compiled::Rich;
use super::time::{later, with_tolerance};
use super::travel::NOWHERE;
use super::vehicles::Class;
use crate::budget::Budget;
use crate::error::{Error, ErrorKind, Result};
use crate::model::features::Feature;
use crate::model::limits::TOLERANCE;
use crate::model::timetable::{Reason, Visit, VisitKind};
use crate::workspace::Buf;

/// What the shortest paths may take: the budget's time, and a number of legs to look at.
pub(super) struct Allowance<'b> {
    pub budget: Budget<'b>,
    pub legs: usize,
}

#[derive(Clone, Copy, PartialEq)]
enum Measure {
    Distance,
    Driving,
    /// The driving, and the work at the stops on the way.
    Time,
}

const MEASURES: [Measure; 3] = [Measure::Distance, Measure::Driving, Measure::Time];

/// For one class and each measure, the least from its start to each client, and from each to its end. They are empty
/// where they don't matter.
pub(super) struct Paths<'a> {
    class: u32,
    lengths: [[Buf<'a, f64>; 2]; 3],
}

impl<'a> Rich<'a> {
    /// A class's paths, which are right at least for the `targets`. Those in `known` stay if they serve it too.
    pub(super) fn paths<'p>(
        &self,
        number: u32,
        targets: &[bool],
        known: &'p mut Option<Paths<'a>>,
        allowance: &mut Allowance<'_>,
    ) -> Result<&'p Paths<'a>> {
        let key = |class: &Class<'_>| {
            let limits = [class.max_distance, class.max_travel_time].map(f64::is_finite);
            let drives = (
                class.profile.number,
                class.pace,
                class.service_times.as_ptr(),
                class.reload_depots,
                class.reload_time,
            );
            (drives, class.start, class.end, limits, self.last_started(class))
        };
        let class = self.class(number);
        if let Some(paths) = known.take().filter(|paths| key(self.class(paths.class)) == key(class)) {
            return Ok(known.insert(paths));
        }
        let mut lengths: [[Buf<'a, f64>; 2]; 3] = Default::default();
        for (measure, limit) in MEASURES.into_iter().zip([class.max_distance, class.max_travel_time, 0.0]) {
            if limit.is_finite() {
                let started = self.last_started(class);
                let starts = self.starts(class).filter(|_| started.is_none()).chain(started);
                let ends = self.starts(class).flat_map(|start| self.ends(class, start));
                let is_target = |node: u32| targets.get(node as usize) == Some(&true);
                lengths[measure as usize] = [
                    self.shortest_paths(class, (measure, true), starts, &is_target, allowance)?,
                    self.shortest_paths(class, (measure, false), ends, &is_target, allowance)?,
                ];
            }
        }
        Ok(known.insert(Paths { class: number, lengths }))
    }

    /// The last node at which a class has started.
    fn last_started(&self, class: &Class<'_>) -> Option<u32> {
        self.kept(class)[..class.kept.starts.len as usize].last().copied()
    }

    /// Dijkstra's method from the sources, or to them, until the targets are settled.
    fn shortest_paths(
        &self,
        class: &Class<'_>,
        (measure, is_outward): (Measure, bool),
        sources: impl Iterator<Item = u32> + Clone,
        is_target: &dyn Fn(u32) -> bool,
        allowance: &mut Allowance<'_>,
    ) -> Result<Buf<'a, f64>> {
        let nodes = (self.clients + self.depots) as u32;
        if sources.clone().any(|source| source == NOWHERE) {
            return self.workspace.filled(nodes as usize, 0.0);
        }
        let (mut lengths, mut open) =
            (self.workspace.filled(nodes as usize, f64::INFINITY)?, self.workspace.collect(0..nodes)?);
        // What it adds to go on from each node.
        let mut stays = self.workspace.filled(nodes as usize, f64::INFINITY)?;
        let stay = |time: f64| if measure == Measure::Time { time } else { 0.0 };
        (0..self.clients as u32).for_each(|client| stays[client as usize] = stay(class.service_time(client)));
        for &depot in class.reload_depots.of(&self.fleet.reload_depots) {
            stays[self.clients + depot as usize] = stay(class.reload_time);
        }
        sources.for_each(|source| (lengths[source as usize], stays[source as usize]) = (0.0, 0.0));
        let mut targets = (0..nodes).filter(|&node| is_target(node)).count();
        while let Some(node) = open.take_least(|node| lengths[node as usize]) {
            targets -= usize::from(is_target(node));
            if targets == 0 {
                break;
            }
            allowance.budget.check()?;
            allowance.legs =
                allowance.legs.checked_sub(open.len()).ok_or(Error::new(ErrorKind::Interrupted, "", []))?;
            let so_far = lengths[node as usize] + stays[node as usize];
            for &other in open.iter() {
                let (from, to) = if is_outward { (node, other) } else { (other, node) };
                let leg = self.travel.leg(&class.profile, from, to);
                let length = match measure {
                    _ if leg.is_forbidden() => continue,
                    Measure::Distance => leg.distance,
                    _ if self.has(Feature::Traffic) => self.timed_leg(class, from, to).fastest(),
                    _ => leg.time * class.pace,
                };
                lengths[other as usize] = lengths[other as usize].min(so_far + length);
            }
        }
        Ok(lengths)
    }

    /// What keeps a class from serving a client's request even by its shortest paths.
    pub(super) fn obstacle_by_any_way(
        &self,
        number: u32,
        client: u32,
        paths: &Paths<'_>,
        allowance: &mut Allowance<'_>,
    ) -> Result<Option<Reason>> {
        let (class, first) = (self.class(number), self.orders.head(client));
        let last = self.orders.request(client).last().unwrap_or(first);
        let least = |measure: Measure, back: bool, node: u32| {
            paths.lengths[measure as usize][usize::from(back)].get(node as usize).copied().unwrap_or(0.0)
        };
        let round = |measure| {
            [first, last]
                .map(|node| least(measure, false, node) + least(measure, true, node))
                .into_iter()
                .fold(0.0, later)
        };
        // Each stop of the request, with the least time from the end of the one before.
        let mut stops = [(first, least(Measure::Time, false, first)), (last, 0.0)];
        if last != first {
            let source = std::iter::once(first);
            stops[1].1 = self.shortest_paths(class, (Measure::Time, true), source, &|node| node == last, allowance)?
                [last as usize];
        }
        let (stops, back) = (&stops[..1 + usize::from(last != first)], least(Measure::Time, true, last));

        let opens = self.starts(class).map(|start| self.depot_window(start)[0]).fold(f64::INFINITY, f64::min);
        let ends = self.starts(class).flat_map(|start| self.ends(class, start));
        let closes = ends.map(|end| self.depot_window(end)[1]).fold(f64::NEG_INFINITY, f64::max).min(class.shift[1]);
        // What has happened may have been quicker than the model says, so the paths begin after it.
        let started = class.kept.starts.of(&self.kept_times).last().copied().or(class.kept.departure);
        let service = self.last_started(class).map_or(0.0, |node| class.service_time(node));
        let leaves = started.map_or(later(later(opens, class.shift[0]), self.now), |started| started + service);
        let fits = |amount: f64, limit: f64| amount.is_finite() && amount <= limit * (1.0 + 2.0 * TOLERANCE);
        let earlier = |time: f64| time - TOLERANCE * time.abs();
        let is_by = |time: f64, late: f64| earlier(time) <= with_tolerance(late, self.origin);
        let length = stops.iter().fold(back, |sum, &(client, way)| sum + way + class.service_time(client));
        if class.kept.is_over
            || !(fits(length, class.max_duration) && is_by(leaves + length, closes))
            || !(fits(round(Measure::Distance), class.max_distance)
                && fits(round(Measure::Driving), class.max_travel_time))
        {
            return Ok(Some(Reason::Reach));
        }
        let release = stops.iter().map(|&(client, _)| self.task(client).release).fold(f64::NEG_INFINITY, later);
        // Without a reload, the route itself must wait for the goods.
        let has_one_trip = class.reload_depots.len == 0;
        let mut is_missed = has_one_trip && class.kept.departure.is_some_and(|left| !is_by(release, left));
        let mut time = if has_one_trip && started.is_none() { later(leaves, release) } else { leaves };
        for &(client, way) in stops {
            let (task, never) = (self.task(client), f64::INFINITY);
            let not_before = later(release, self.now);
            let asked = Appointment {
                windows: task.windows,
                not_before,
                started: never,
                lateness_cost: never,
                setup: 0.0,
                service: 0.0,
            };
            let (start, _, lateness) = self.begin(&asked, earlier(time + way));
            is_missed |= lateness > 0.0 && task.lateness_cost.is_infinite();
            time = start + class.service_time(client);
        }
        let is_from_start = has_one_trip && started.is_none();
        let mut visit = Visit::at(VisitKind::Client, last, leaves);
        visit.ride_time = if last != first || is_from_start { stops[stops.len() - 1].1 } else { 0.0 };
        let is_past = |overrun: f64| !is_by(leaves, leaves - overrun + 2.0 * TOLERANCE * visit.ride_time);
        Ok(match is_missed || !is_by(time + back, closes) {
            true => Some(Reason::Window),
            false => {
                let passed = self.rules().find(|rule| is_past(rule.overrun(self, &visit)));
                passed.and_then(|rule| rule.blame(self, client)).map(|blame| blame.reason)
            }
        })
    }
}
