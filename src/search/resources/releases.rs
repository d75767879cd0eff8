//! A trip leaves its depot only once all its orders are released.

use super::{Context, Resource, Stop};
use crate::model::rich::{later, sooner};

#[derive(Clone, Copy)]
pub struct Releases;

/// Of the stops on the trip at the end that is merged with others.
#[derive(Clone, Copy, Default)]
pub struct Summary {
    /// The earliest that the trip can leave, and the latest: from its depot, or else to reach the first of the stops.
    leave_after: f64,
    leave_by: f64,
    /// From the start of the route only: the time that is not waiting, and the earliest end that the windows allow.
    busy: f64,
    end_after: f64,
}

#[inline(always)]
fn release(context: &Context<'_>, stop: &Stop) -> f64 {
    context.rich.task(stop.id).release
}

impl Summary {
    #[inline(always)]
    fn leaving(leave_after: f64) -> Self {
        Self { leave_after, leave_by: f64::INFINITY, busy: 0.0, end_after: f64::NEG_INFINITY }
    }

    /// When the last stop is left, if the trip waits for this release too. Infinite if a window is then missed.
    #[inline(always)]
    fn ready(&self, release: f64) -> f64 {
        let leaves = later(self.leave_after, release);
        if leaves <= self.leave_by { later(leaves + self.busy, self.end_after) } else { f64::INFINITY }
    }
}

impl Resource for Releases {
    type Summary = Summary;

    fn start(self, _: &Context<'_>, stop: &Stop) -> Summary {
        Summary::leaving(stop.early)
    }

    fn end(self, _: &Context<'_>, stop: &Stop) -> Summary {
        Summary { leave_by: stop.late, ..Summary::leaving(f64::NEG_INFINITY) }
    }

    #[inline(always)]
    fn merge_next(self, context: &Context<'_>, before: &Summary, travel: f64, stop: &Stop) -> Summary {
        if !stop.is_client() {
            return Summary::leaving(later(before.ready(f64::NEG_INFINITY) + travel, stop.early) + stop.work);
        }
        Summary {
            leave_after: later(before.leave_after, release(context, stop)),
            leave_by: sooner(before.leave_by, stop.late - (before.busy + travel)),
            busy: before.busy + travel + stop.work,
            end_after: later(before.end_after + travel, stop.early) + stop.work,
        }
    }

    #[inline(always)]
    fn merge_previous(self, context: &Context<'_>, stop: &Stop, travel: f64, after: &Summary) -> Summary {
        let leave_by = sooner(after.leave_by - travel - stop.work, stop.late);
        match stop.is_client() {
            true => Summary { leave_by, ..Summary::leaving(later(after.leave_after, release(context, stop))) },
            false if after.leave_after + travel > after.leave_by => {
                Summary { leave_by: f64::NEG_INFINITY, ..Summary::leaving(f64::NEG_INFINITY) }
            }
            false => Summary { leave_by, ..Summary::leaving(f64::NEG_INFINITY) },
        }
    }

    #[inline(always)]
    fn excess(self, _: &Context<'_>, before: &Summary, travel: f64, after: &Summary) -> f64 {
        f64::from(before.ready(after.leave_after) + travel > after.leave_by)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Array;
    use crate::search::resources::testing::{agree, draws};

    #[test]
    fn releases_delay_a_route_as_in_the_forward_pass() {
        let state = |problem: &mut crate::Problem<'_>, rng: &mut _| {
            let windows: Vec<f64> = draws(rng, 80).into_iter().flat_map(|extra| [0.0, 70.0 + extra]).collect();
            problem.set_array(Array::TimeWindow, 0, &windows).unwrap();
            problem.set_array(Array::ReleaseTime, 0, &draws(rng, 70)).unwrap();
            problem.set_array(Array::ReloadDepots, 0, &[0.0, 0.0]).unwrap();
        };
        agree(Releases, state, |rich, itinerary, excess| (rich.price(itinerary).is_some(), excess == 0.0));
    }
}
