//! The forward pass over a route from one departure. Every stop starts as early as it can.

use smallvec::SmallVec;

use super::appointment::Appointment;
use super::compiled::Rich;
use super::dual::{Horizon, Time};
use super::itinerary::{Itinerary, Timing};
use super::tasks::Role;
use super::time::sooner;
use super::traffic::TimedLeg;
use super::travel::Leg;
use super::vehicles::{Class, Rest};
use crate::model::features::Feature;
use crate::model::limits;
use crate::model::routes::NO_DEPOT;
use crate::model::timetable::{Visit, VisitKind};

/// The most labels kept at a stop. Half are for soft windows and rests, where the earliest need not be the best.
pub(super) const LABELS: usize = 2 * (limits::BREAKS + 1);

pub(super) type Labels<T> = SmallVec<[Label<T>; LABELS]>;

/// One way to have come this far.
#[derive(Clone, Copy)]
pub(super) struct Label<T> {
    /// When the vehicle is free to go on.
    pub time: T,
    /// The time that was not spent waiting, at the usual travel times.
    pub busy: f64,
    /// The latest departure that meets the same windows, and is no later at a soft one, at the usual travel times.
    pub latest: f64,
    /// What its lateness, its breaks and its rests cost.
    pub cost: f64,
    /// The sum of the lateness that is not allowed. Unless the pass is lenient, only stated times can add to it.
    pub fault: f64,
    /// The route must end before this, as it would otherwise owe a break that it passed over.
    pub end_by: f64,
    /// In a dual pass: the driving since the last rest, and all driving.
    pub driven: T,
    pub driving: T,
    /// The rank of its next break, how many it has taken, and its rests.
    pub next_break: u8,
    pub breaks: u8,
    pub rests: u8,
    /// Its last event.
    pub event: u32,
}

/// A visit, and the event before it on the same way through the route.
#[derive(Clone, Copy)]
pub(super) struct Event {
    pub before: u32,
    pub leg: u32,
    /// With its times relative to the origin.
    pub visit: Visit,
    /// The slope of its start.
    pub slope: f64,
}

/// What comes before a route's first event.
pub(super) const NO_EVENT: u32 = u32::MAX;

/// Keeps an event, and returns its number.
pub(super) type Log<'l> = &'l mut dyn FnMut(Event) -> u32;

/// The sums over a route's legs and stops, at the usual travel times.
#[derive(Clone, Copy, Default)]
pub(super) struct Sums {
    pub legs: Leg,
    pub work: f64,
    pub stops: u32,
}

/// A route's totals.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Priced {
    pub cost: f64,
    pub distance: f64,
    pub travel_time: f64,
    pub duration: f64,
    pub departure: f64,
}

/// A leg with the stop at its end.
pub(super) struct Stage<'s> {
    pub index: usize,
    pub to: u32,
    /// The route's distance before it, and its own.
    pub distances: [f64; 2],
    /// Its usual time.
    pub travel: f64,
    /// What is left of it at its start: its usual time, or 1 where there is traffic.
    pub whole: f64,
    pub timed: Option<TimedLeg<'s>>,
    /// It can't be driven before this.
    pub leaves: f64,
    pub appointment: Appointment,
}

pub(super) struct Pass<'p> {
    pub rich: &'p Rich<'p>,
    pub itinerary: &'p Itinerary<'p>,
    pub timing: &'p Timing<'p>,
    pub class: &'p Class<'p>,
    pub breaks: &'p [Rest],
    pub departure: f64,
    /// Infinite where it takes no rests.
    pub rest_after: f64,
    pub horizon: Horizon,
    /// For the stop at the end of each leg, a time before which it doesn't start. It may be empty.
    pub floors: &'p [f64],
    /// The leg to the stop whose start moves. With none, the departure does.
    pub moving: Option<usize>,
    pub log: Option<Log<'p>>,
    /// How many more ways to take the breaks may be tried on this leg.
    pub choices: u32,
    pub is_any_passable: bool,
}

impl<'p> Pass<'p> {
    #[inline(always)]
    pub fn new(rich: &'p Rich<'p>, itinerary: &'p Itinerary<'p>, timing: &'p Timing<'p>, departure: f64) -> Self {
        let class = rich.class(itinerary.class);
        Self {
            rich,
            itinerary,
            timing,
            class,
            breaks: class.breaks.of(&rich.fleet.breaks),
            departure,
            rest_after: if timing.ignores.has(Feature::Rests) { f64::INFINITY } else { class.rest_after },
            horizon: Horizon::new(rich.origin),
            floors: &[],
            moving: None,
            log: None,
            choices: 0,
            is_any_passable: false,
        }
    }

    /// The best way through the route. The vehicle must leave by `latest`.
    #[inline]
    pub fn run<T: Time>(&mut self, latest: f64) -> Option<(Label<T>, Sums)> {
        let (time, zero) = (T::from(self.departure), T::from(0.0));
        let mut only = Label {
            time: if self.moving.is_none() { time.moving() } else { time },
            busy: 0.0,
            latest,
            cost: 0.0,
            fault: 0.0,
            end_by: f64::INFINITY,
            driven: zero,
            driving: zero,
            next_break: 0,
            breaks: 0,
            rests: 0,
            event: NO_EVENT,
        };
        let (mut sums, legs) = (Sums::default(), 0..=self.itinerary.nodes.len());
        if self.breaks.is_empty() && self.class.kept.delay == 0.0 && !(T::IS_DUAL && self.rest_after.is_finite()) {
            for index in legs {
                let stage = self.stage::<T>(index, &mut sums)?;
                only.time = only.time.later(stage.leaves.into(), &self.horizon);
                only = self.serve(&stage, self.drive_through(&stage, only, stage.whole.into()))?;
            }
            return Some((only, sums));
        }
        let mut buffers = [Labels::new(), Labels::new()];
        let [mut labels, mut reached] = buffers.each_mut();
        labels.push(only);
        self.is_any_passable = self.has_passable_break();
        for index in legs {
            let stage = self.stage::<T>(index, &mut sums)?;
            self.cross(&stage, labels, reached);
            std::mem::swap(&mut labels, &mut reached);
            labels.first()?;
        }
        self.best(labels).map(|label| (label, sums))
    }

    /// Adds a leg and its stop to the sums.
    #[inline(always)]
    fn stage<T: Time>(&self, index: usize, sums: &mut Sums) -> Option<Stage<'p>> {
        let Self { rich, itinerary, timing, class, .. } = *self;
        let (from, to) = itinerary.leg(index);
        let mut leg = rich.travel.leg(&class.profile, from, to);
        let mut has_traffic = T::IS_DUAL && rich.has(Feature::Traffic);
        if leg.is_forbidden() {
            leg = timing.is_lenient.then_some(Leg { distance: f64::INFINITY, time: 0.0, charged: 0.0 })?;
            has_traffic = false;
        }
        let (travel, mut appointment) = (leg.time * class.pace, rich.appointment(itinerary, timing, index));
        if appointment.started < appointment.not_before && !timing.is_lenient {
            return None;
        } else if T::IS_DUAL && index < self.floors.len() {
            appointment.not_before = appointment.not_before.max(self.floors[index]);
        }
        let distances = [sums.legs.distance, leg.distance];
        sums.legs.distance += leg.distance;
        sums.legs.charged += leg.charged;
        sums.legs.time += travel;
        sums.work += appointment.setup + appointment.service;
        sums.stops += u32::from(rich.is_client(to));
        Some(Stage {
            index,
            to,
            distances,
            travel,
            whole: if has_traffic { 1.0 } else { travel },
            timed: has_traffic
                .then(|| rich.traffic.leg(&rich.travel, &class.profile, class.pace, [from, to], leg.time)),
            leaves: if rich.is_diverted(itinerary, timing, index) { rich.now } else { f64::NEG_INFINITY },
            appointment,
        })
    }

    /// The label at the end of a leg, of which so much is left.
    #[inline(always)]
    pub fn drive_through<T: Time>(&self, stage: &Stage<'_>, label: Label<T>, left: T) -> Label<T> {
        match &stage.timed {
            Some(leg) if T::IS_DUAL => label.driven_until(leg.drive(label.time, left, None, &self.horizon).0),
            _ => label.driven_until(label.time + left),
        }
    }

    /// The label at the end of the leg or at `until`, whichever comes first, and what is then left of the leg.
    #[inline(always)]
    pub fn drive_until<T: Time>(&self, stage: &Stage<'_>, label: Label<T>, left: T, until: T) -> (Label<T>, T) {
        let (until, arrival) = (until.later(label.time, &self.horizon), label.time + left);
        let (time, left) = match &stage.timed {
            Some(leg) if T::IS_DUAL => leg.drive(label.time, left, Some(until), &self.horizon),
            _ if arrival.is_above(until, &self.horizon) => (until, arrival - until),
            _ => (arrival, T::from(0.0)),
        };
        (label.driven_until(time), left)
    }

    /// The label after the stop at the end of a leg, from that on arriving there.
    #[inline(always)]
    pub fn serve<T: Time>(&mut self, stage: &Stage<'_>, arrived: Label<T>) -> Option<Label<T>> {
        let (asked, arrived) = (&stage.appointment, Label { busy: arrived.busy + stage.travel, ..arrived });
        let (mut label, start) = self.keep(arrived, asked, T::IS_DUAL && self.moving == Some(stage.index))?;
        if T::IS_DUAL {
            // Where there are several ways to rest, the one that keeps the stated times wins.
            if let Some(&stated) = self.timing.starts.get(stage.index).filter(|_| self.rest_after.is_finite()) {
                label.fault += if start.exceeds(stated.into(), &self.horizon) { start.value() - stated } else { 0.0 };
            }
            if self.log.is_some() {
                label.event = self.note(stage, self.identify(stage), (&arrived, 0.0), start, asked);
            }
        }
        Some(label)
    }

    /// The label after an appointment, and its start.
    #[inline(always)]
    pub fn keep<T: Time>(&self, mut label: Label<T>, asked: &Appointment, moves: bool) -> Option<(Label<T>, T)> {
        let (begin, deadline, lateness) = self.rich.begin(asked, label.time.value());
        if lateness > 0.0 {
            if asked.lateness_cost.is_finite() {
                label.cost += asked.lateness_cost * lateness;
            } else if asked.started.is_infinite() {
                label.fault += self.timing.is_lenient.then_some(lateness)?;
            }
        }
        let mut start = T::from(begin);
        if T::IS_DUAL && asked.started.is_infinite() {
            if moves {
                start = start.moving();
            } else {
                start = if begin > label.time.value() { label.time.later(start, &self.horizon) } else { label.time };
            }
            if lateness == 0.0 {
                start.exceeds(deadline.into(), &self.horizon);
            }
        }
        let work = asked.setup + asked.service;
        label.latest = sooner(label.latest, deadline - label.busy);
        (label.time, label.busy) = (start + work.into(), label.busy + work);
        Some((label, start))
    }

    /// The kind and the index of the visit at the end of a leg.
    fn identify(&self, stage: &Stage<'_>) -> (VisitKind, u32) {
        if !self.rich.is_client(stage.to) {
            let kind = if stage.index == self.itinerary.nodes.len() { VisitKind::End } else { VisitKind::Reload };
            return (kind, self.rich.depot_at(stage.to).unwrap_or(NO_DEPOT));
        }
        match self.rich.task(stage.to).role {
            Role::Pickup => (VisitKind::Pickup, stage.to),
            Role::Delivery => (VisitKind::Delivery, stage.to),
            Role::Single | Role::Backhaul => (VisitKind::Client, stage.to),
        }
    }

    /// Logs a visit that a label came to with so much of the leg left. Returns the event's number.
    #[inline]
    pub fn note<T: Time>(
        &mut self,
        stage: &Stage<'_>,
        (kind, index): (VisitKind, u32),
        (arrived, left): (&Label<T>, f64),
        start: T,
        asked: &Appointment,
    ) -> u32 {
        let Some(log) = self.log.as_mut().filter(|_| T::IS_DUAL) else { return NO_EVENT };
        let share = if left > 0.0 { 1.0 - left / stage.whole } else { 1.0 };
        let visit = Visit {
            kind,
            index,
            arrival: sooner(arrived.time.value(), start.value()),
            start: start.value(),
            departure: start.value() + (asked.setup + asked.service),
            setup: asked.setup,
            lateness: self.rich.begin(asked, start.value()).2,
            distance: stage.distances[0] + share * stage.distances[1],
            travel_time: arrived.driving.value(),
            ride_time: 0.0,
        };
        log(Event { before: arrived.event, leg: stage.index as u32, visit, slope: start.slope() })
    }
}

impl<T: Time> Label<T> {
    #[inline(always)]
    fn driven_until(self, time: T) -> Self {
        let more = time - self.time;
        if T::IS_DUAL {
            Self { time, driven: self.driven + more, driving: self.driving + more, ..self }
        } else {
            Self { time, ..self }
        }
    }
}
