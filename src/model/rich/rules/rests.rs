//! Rests from driving. One is taken when the limit is reached, or sooner where the vehicle would otherwise wait.

use super::{Checked, Rule, Sink};
use crate::error::{Arg, Message, Result};
use crate::model::arrays::Array;
use crate::model::features::Feature;
use crate::model::limits;
use crate::model::rich::appointment::Appointment;
use crate::model::rich::dual::Time;
use crate::model::rich::itinerary::Timing;
use crate::model::rich::pass::{Label, Pass, Stage};
use crate::model::rich::{Rich, Windows, with_tolerance};
use crate::model::timetable::VisitKind;
use crate::model::violation::ViolationKind;

/// Stated times may have been rounded. They are held against a rest only if they cut it short by more than this share.
const ROUNDED_REST: f64 = 0.05;

pub(super) struct Rests;

impl Rule for Rests {
    fn compile(&self, rich: &mut Rich<'_>) -> Result<bool> {
        for class in rich.fleet.classes.iter_mut() {
            let own = rich.problem.rows(Array::Rest).get(class.vehicle_type as usize).filter(|rest| rest[1] > 0.0);
            [class.rest_after, class.rest_duration] = own.copied().unwrap_or([f64::INFINITY, 0.0]);
        }
        Ok(rich.fleet.classes.iter().any(|class| class.rest_after.is_finite()))
    }

    /// Blames the rests where a route would keep its stated times, its windows and its limits without them.
    fn check_route(&self, rich: &Rich<'_>, route: &Checked<'_>, report: Sink<'_>) -> Result<()> {
        let (itinerary, class) = (&route.itinerary, rich.class(route.itinerary.class));
        let rests = route.stops.iter().filter(|(visit, _)| visit.kind == VisitKind::Rest).count();
        if rests > limits::RESTS {
            let text = "{} needs more than the {} rests that a route may have";
            return report(ViolationKind::Rest, Message::new(text, [route.name, Arg::Count(limits::RESTS)]));
        } else if rests == 0 || route.timing.is_past {
            return Ok(());
        }
        let outcome = |is_ignored: bool| {
            let mut timing = Timing { is_lenient: false, ..route.timing };
            timing.ignores.add(Feature::Rests, is_ignored);
            let (_, stops) = rich.replay(itinerary, &timing)?;
            let served = stops.iter().filter(|(visit, _)| visit.kind.is_client());
            let slips = served.filter_map(|(visit, leg)| timing.starts.get(*leg).map(|stated| visit.start - stated));
            Ok((rich.price_with(itinerary, &timing).is_some(), slips.fold(0.0, f64::max)))
        };
        let (with, without) = (outcome(false)?, outcome(true)?);
        if without.0 && !with.0 || with.1 > without.1 + ROUNDED_REST * class.rest_duration {
            let text = "{} has no time for the rest of {} that it needs after driving for {}";
            let args = [route.name, Arg::Duration(class.rest_duration), Arg::Duration(class.rest_after)];
            report(ViolationKind::Rest, Message::new(text, args))?;
        }
        Ok(())
    }

    fn is_direct_best(&self) -> bool {
        true
    }
}

impl Pass<'_> {
    /// When a label must rest, if that is before its arrival.
    #[inline(always)]
    pub fn driving_limit<T: Time>(&self, label: &Label<T>, arrival: T) -> Option<T> {
        if !T::IS_DUAL || self.rest_after.is_infinite() || usize::from(label.rests) > limits::RESTS {
            return None;
        }
        let limit = label.time + (T::from(self.rest_after) - label.driven).later(0.0.into(), &self.horizon);
        arrival.exceeds(limit, &self.horizon).then_some(limit)
    }

    /// The label after a rest where it stands.
    pub fn rest<T: Time>(&mut self, stage: &Stage<'_>, label: Label<T>, left: T) -> Option<Label<T>> {
        let (windows, service, never) = (Windows::always(self.rich.origin), self.class.rest_duration, f64::INFINITY);
        let asked =
            Appointment { windows, not_before: -never, started: never, lateness_cost: never, setup: 0.0, service };
        let is_too_many = usize::from(label.rests) >= limits::RESTS;
        (!is_too_many || self.timing.is_lenient).then(|| Label {
            time: label.time + service.into(),
            busy: label.busy + service,
            cost: label.cost + self.class.service_time_cost * service,
            driven: T::from(0.0),
            rests: label.rests + 1,
            event: self.note(stage, (VisitKind::Rest, label.rests.into()), (&label, left.value()), label.time, &asked),
            ..label
        })
    }

    /// The label after a rest in the place of waiting for an appointment, if it has a use for one.
    #[inline(always)]
    pub fn rest_before<T: Time>(
        &mut self,
        stage: &Stage<'_>,
        label: Label<T>,
        left: T,
        asked: &Appointment,
    ) -> Option<Label<T>> {
        let time = label.time.value();
        if !T::IS_DUAL || self.rest_after.is_infinite() || usize::from(label.rests) >= limits::RESTS {
            return None;
        }
        let fits = time + self.class.rest_duration <= with_tolerance(asked.started, self.rich.origin);
        let waits = T::from(self.rich.begin(asked, time).0).is_above(label.time, &self.horizon);
        (fits && waits && label.driven.value() > 0.0).then(|| self.rest(stage, label, left))?
    }
}
