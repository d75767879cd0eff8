//! The ways to take breaks and rests along one leg.
//!
//! A break starts as soon as it can, and the vehicle drives on until then. Traffic or a limit on driving may make a later
//! start better, so those are tried too.

use super::appointment::Appointment;
use super::dual::Time;
use super::pass::{LABELS, Label, Labels, Pass, Stage};
use super::time::{is_lower, just_after, sooner, with_tolerance};
use super::vehicles::Rest;
use crate::model::limits::{self, TOLERANCE};
use crate::model::timetable::VisitKind;

/// The most ways to take the breaks that are tried on one leg, beside the plainest.
const CHOICES: u32 = 256;

/// A vehicle part of the way along a leg.
#[derive(Clone, Copy)]
struct Underway<T> {
    label: Label<T>,
    /// What is left of the leg.
    left: T,
    /// For how long it is yet to be held up.
    delay: f64,
}

impl Pass<'_> {
    /// Fills `reached` with the best ways to go on from these labels through the next stop.
    #[inline(always)]
    pub fn cross<T: Time>(&mut self, stage: &Stage<'_>, labels: &[Label<T>], reached: &mut Labels<T>) {
        let is_present = self.timing.is_past && stage.index == self.timing.starts.len();
        let delay = if is_present { self.class.kept.delay } else { 0.0 };
        reached.clear();
        self.choices = CHOICES;
        for &label in labels {
            match T::IS_DUAL || delay > 0.0 || self.is_any_passable {
                true => self.go_on(stage, Underway { label, left: stage.whole.into(), delay }, reached),
                false => self.go_on_plainly(stage, label, reached),
            }
        }
    }

    /// Whether a route could owe a break without owing one before it.
    #[inline(always)]
    pub fn has_passable_break(&self) -> bool {
        self.breaks.windows(2).any(|pair| self.opening(&pair[1]) < self.opening(&pair[0]))
    }

    /// The leg that is settled for a label's next break, if one is, and whether it may take that break on this leg.
    #[inline(always)]
    fn next_break<T>(&self, stage: &Stage<'_>, label: &Label<T>) -> (Option<usize>, bool) {
        let timing = self.timing;
        if usize::from(label.next_break) >= self.breaks.len() {
            return (None, false);
        } else if let Some(&leg) = timing.break_legs.get(usize::from(label.breaks)) {
            return (Some(leg as usize), leg as usize == stage.index);
        }
        // While a plan is read, before the clock is set, a break that it doesn't name may fall in its past.
        let is_open =
            stage.index >= timing.starts.len() || !timing.is_past || timing.is_lenient && self.rich.now.is_infinite();
        (None, is_open && !self.class.is_out_of_service)
    }

    /// As [`Self::go_on`], where each break has one best start. This is the search's inner loop, and twice as fast so.
    #[inline(always)]
    fn go_on_plainly<T: Time>(&mut self, stage: &Stage<'_>, mut label: Label<T>, reached: &mut Labels<T>) {
        let (mut left, zero) = (T::from(stage.travel), T::from(0.0));
        loop {
            label.time = label.time.later(stage.leaves.into(), &self.horizon);
            let (given, may_break) = self.next_break(stage, &label);
            if given.is_none_or(|leg| leg > stage.index) {
                self.arrive(stage, Label { time: label.time + left, ..label }, given.is_some(), reached);
            }
            let Some(rest) = self.breaks.get(usize::from(label.next_break)).filter(|_| may_break) else { return };
            let asked = self.rich.break_appointment(rest, self.timing, label.breaks.into());
            let Some((rested, start)) = self.keep(label, &asked, false) else { return };
            let Some(rested) = self.with_load(stage, rested, rest, &asked) else { return };
            left = (left - (start - label.time).later(zero, &self.horizon)).later(zero, &self.horizon);
            label = self.after_break(rested, rest.duration);
        }
    }

    /// The label, at fault if too much is on board for a break.
    #[inline(always)]
    fn with_load<T>(&self, stage: &Stage<'_>, label: Label<T>, rest: &Rest, asked: &Appointment) -> Option<Label<T>> {
        let is_free = self.rich.fleet.break_loads.is_empty() || asked.started.is_finite();
        match is_free || self.rich.may_rest(self.itinerary.nodes, stage.index, rest) {
            true => Some(label),
            false => self.timing.is_lenient.then_some(Label { fault: label.fault + 1.0, ..label }),
        }
    }

    #[inline(always)]
    fn after_break<T: Time>(&self, label: Label<T>, duration: f64) -> Label<T> {
        Label {
            next_break: label.next_break + 1,
            breaks: label.breaks + 1,
            cost: label.cost + self.class.service_time_cost * duration,
            driven: if T::IS_DUAL && duration >= self.class.rest_duration { T::from(0.0) } else { label.driven },
            ..label
        }
    }

    fn go_on<T: Time>(&mut self, stage: &Stage<'_>, mut at: Underway<T>, reached: &mut Labels<T>) {
        let (timing, taken) = (self.timing, usize::from(at.label.breaks));
        let (given, may_break) = self.next_break(stage, &at.label);
        let past_break = timing.break_starts.get(taken).copied().filter(|_| timing.is_past && may_break);
        at.label.time = at.label.time.later(stage.leaves.into(), &self.horizon);
        if at.delay > 0.0 && past_break.is_none() {
            let now = T::from(self.rich.now);
            (at.label, at.left) = self.drive_until(stage, at.label, at.left, now);
            (at.label.time, at.delay) = (at.label.time.later(now, &self.horizon) + at.delay.into(), 0.0);
        }
        for round in 0.. {
            let arrived = self.drive_through(stage, at.label, at.left);
            let limit = self.driving_limit(&at.label, arrived.time).filter(|limit| {
                // What has happened had a rest only if there was time for it.
                let [ready, started] =
                    past_break.map_or([arrived.time.value(), stage.appointment.started], |at| [limit.value(), at]);
                ready + self.class.rest_duration <= with_tolerance(started, self.rich.origin)
            });
            if limit.is_none() && given.is_none_or(|leg| leg > stage.index) {
                self.arrive(stage, arrived, given.is_some(), reached);
            }
            if may_break && (round == 0 || self.may_choose()) {
                self.take_next_break(stage, at, limit, reached);
            }
            let Some(limit) = limit else { return };
            (at.label, at.left) = self.drive_until(stage, at.label, at.left, limit);
            let Some(rested) = self.rest(stage, at.label, at.left) else { return };
            at.label = rested;
        }
    }

    fn may_choose(&mut self) -> bool {
        self.choices = self.choices.saturating_sub(1);
        self.choices > 0
    }

    /// Serves the stop at the end of the leg. `is_given` says that the leg of the next break is settled.
    #[inline(always)]
    fn arrive<T: Time>(&mut self, stage: &Stage<'_>, arrived: Label<T>, is_given: bool, reached: &mut Labels<T>) {
        self.serve_and_add(stage, arrived, is_given, reached);
        if stage.index < self.itinerary.nodes.len()
            && let Some(rested) = self.rest_before(stage, arrived, T::from(0.0), &stage.appointment)
        {
            self.serve_and_add(stage, rested, is_given, reached);
        }
    }

    #[inline(always)]
    fn serve_and_add<T: Time>(
        &mut self,
        stage: &Stage<'_>,
        arrived: Label<T>,
        is_given: bool,
        reached: &mut Labels<T>,
    ) {
        let Some(label) = self.serve(stage, arrived) else { return };
        let next = self.breaks.get(usize::from(label.next_break)).filter(|_| !is_given && !self.timing.is_lenient);
        let is_missed = |rest: &Rest| {
            label.time.exceeds(rest.windows.late.into(), &self.horizon) && self.opening(rest) < f64::INFINITY
        };
        if !next.is_some_and(is_missed) {
            self.add(reached, label);
        }
    }

    /// A route that lasts until this time owes the break: when the first window opens that had not closed as it left.
    #[inline]
    fn opening(&self, rest: &Rest) -> f64 {
        match self.rich.breaks_always_owed {
            _ if self.class.is_out_of_service => f64::INFINITY,
            true => f64::NEG_INFINITY,
            false => self.rich.window_from(&rest.windows, self.departure).map_or(f64::INFINITY, |window| window[0]),
        }
    }

    /// Takes the next break, or passes over it to one that the route may owe without owing this one.
    fn take_next_break<T: Time>(
        &mut self,
        stage: &Stage<'_>,
        mut at: Underway<T>,
        limit: Option<T>,
        reached: &mut Labels<T>,
    ) {
        for rank in usize::from(at.label.next_break)..self.breaks.len() {
            let (this, further) = (&self.breaks[rank], &self.breaks[rank + 1..]);
            let opening = self.opening(this);
            let is_passable = further.iter().any(|rest| self.opening(rest) < opening);
            if !is_passable || opening < f64::INFINITY {
                self.take_break(stage, at, limit, reached);
            }
            if !is_passable || !self.may_choose() {
                return;
            }
            (at.label.next_break, at.label.end_by) = (at.label.next_break + 1, sooner(at.label.end_by, opening));
        }
    }

    /// Tries each good start for the next break. The vehicle must stop driving at `limit`.
    #[inline(always)]
    fn take_break<T: Time>(&mut self, stage: &Stage<'_>, at: Underway<T>, limit: Option<T>, reached: &mut Labels<T>) {
        let (rest, taken) = (&self.breaks[usize::from(at.label.next_break)], usize::from(at.label.breaks));
        let asked = self.rich.break_appointment(rest, self.timing, taken);
        let Some((_, first)) = self.keep(at.label, &asked, false) else { return };
        let Some(at) = self.with_load(stage, at.label, rest, &asked).map(|label| Underway { label, ..at }) else {
            return;
        };
        let stop_at = |pass: &Self, time: T| {
            let until = limit.filter(|&limit| time.is_above(limit, &pass.horizon)).unwrap_or(time);
            let (label, left) = pass.drive_until(stage, at.label, at.left, until);
            Underway { label, left, ..at }
        };
        let stopped = stop_at(self, first);
        self.pause(stage, stopped, &asked, reached);
        if !T::IS_DUAL {
            return;
        }
        let is_rest = rest.duration >= self.class.rest_duration && self.rest_after.is_finite();
        if !is_rest && let Some(label) = self.rest_before(stage, stopped.label, stopped.left, &asked) {
            self.pause(stage, Underway { label, ..stopped }, &asked, reached);
        }
        if taken < self.timing.break_starts.len() || !(is_rest || stage.timed.is_some()) {
            return;
        }
        // What a break loses in traffic is linear between the starts at which it begins or ends as a period does.
        let last = stop_at(self, self.rich.begin(&asked, first.value()).1.into()).label.time;
        let ends = stage.timed.map_or(&[][..], |leg| &leg.ends[leg.period_at(first.value())..]);
        let ends = ends.iter().take_while(|&&end| end - rest.duration < last.value());
        for start in ends.flat_map(|&end| [end - rest.duration, end].map(T::from)).chain([last]) {
            if start.is_above(first, &self.horizon) && !start.is_above(last, &self.horizon) && self.may_choose() {
                self.pause(stage, stop_at(self, start), &asked, reached);
            }
        }
    }

    /// Takes the next break where the vehicle stands, and goes on.
    #[inline(always)]
    fn pause<T: Time>(&mut self, stage: &Stage<'_>, at: Underway<T>, asked: &Appointment, reached: &mut Labels<T>) {
        let Some((mut label, start)) = self.keep(at.label, asked, false) else { return };
        let rank = (VisitKind::Break, label.next_break.into());
        label.event = self.note(stage, rank, (&at.label, at.left.value()), start, asked);
        self.go_on(stage, Underway { label: self.after_break(label, asked.service), ..at }, reached);
    }

    #[inline(always)]
    fn dominates<T: Time>(&self, a: &Label<T>, b: &Label<T>) -> bool {
        let is_at_most = |a: T, b: T| !a.is_above(b, &self.horizon);
        (a.next_break, a.breaks) == (b.next_break, b.breaks)
            && a.cost <= b.cost
            && a.fault <= b.fault
            && a.end_by >= b.end_by
            && is_at_most(a.time, b.time)
            && (!T::IS_DUAL || self.rest_after.is_infinite() || is_at_most(a.driven, b.driven))
            && (!T::IS_DUAL || !self.rich.minds_driving(self.class) || is_at_most(a.driving, b.driving))
    }

    #[inline(always)]
    fn add<T: Time>(&self, labels: &mut Labels<T>, label: Label<T>) {
        if labels.iter().any(|other| self.dominates(other, &label)) {
            return;
        }
        labels.retain(|other| !self.dominates(&label, other));
        if labels.len() < LABELS / 2 || labels.iter().all(|other| other.next_break != label.next_break) {
            labels.push(label);
        }
    }

    /// The best label at the route's end, of those that owe no further break.
    #[inline]
    pub fn best<T: Time>(&self, labels: &[Label<T>]) -> Option<Label<T>> {
        let class = self.class;
        let completed = labels.iter().filter_map(|&label| {
            let left = &self.breaks[usize::from(label.next_break)..];
            let end_by = left.iter().fold(label.end_by, |end_by, rest| sooner(end_by, self.opening(rest)));
            let last = if end_by.is_finite() { 2.0 * end_by - just_after(end_by, self.rich.origin) } else { end_by };
            let owes = end_by == f64::NEG_INFINITY || label.time.exceeds((last - TOLERANCE).into(), &self.horizon);
            let fault = if owes { self.timing.is_lenient.then_some(limits::MAGNITUDE)? } else { 0.0 };
            Some(Label { fault: label.fault + fault, ..label })
        });
        let rank = |label: &Label<T>| {
            let (time, driving) = (label.time.value(), label.driving.value());
            let cost = label.cost + class.time_cost(time - self.departure) + class.travel_time_cost * driving;
            let is_long = T::IS_DUAL && driving > class.max_travel_time * (1.0 + TOLERANCE);
            [label.fault, f64::from(is_long), cost, time, label.rests.into()]
        };
        completed.reduce(|a, b| if is_lower(&rank(&b), &rank(&a)) { b } else { a })
    }
}
