//! The least duration of a route over its departures, waiting included.

use super::{Context, Segment, Stop};
use crate::model::rich::{later, sooner};

#[derive(Clone, Copy)]
pub struct Duration;

#[derive(Clone, Copy, Default)]
pub struct Summary {
    /// The time that is not waiting.
    busy: f64,
    /// The latest start that meets the windows, and the earliest end that they allow.
    start_by: f64,
    end_after: f64,
}

impl Segment for Duration {
    type Summary = Summary;

    #[inline(always)]
    fn of(self, _: &Context<'_>, stop: &Stop) -> Summary {
        Summary { busy: stop.work, start_by: stop.late, end_after: stop.early + stop.work }
    }

    #[inline(always)]
    fn merge(self, _: &Context<'_>, before: &Summary, travel: f64, after: &Summary) -> Summary {
        Summary {
            busy: before.busy + (travel + after.busy),
            start_by: sooner(before.start_by, after.start_by - (before.busy + travel)),
            end_after: later(before.end_after + (travel + after.busy), after.end_after),
        }
    }

    /// The duration itself, which has a cost as well as a limit.
    #[inline(always)]
    fn excess(self, _: &Context<'_>, route: &Summary) -> f64 {
        later(route.busy, route.end_after - route.start_by)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Array;
    use crate::search::resources::testing::{agree, draws};

    #[test]
    fn the_duration_is_that_of_the_forward_pass() {
        let state = |problem: &mut crate::Problem<'_>, rng: &mut _| {
            let windows: Vec<f64> = draws(rng, 80).into_iter().flat_map(|opens| [opens, opens + 50.0]).collect();
            problem.set_array(Array::TimeWindow, 0, &windows).unwrap();
            problem.set_array(Array::DurationCost, 0, &[1.0]).unwrap();
        };
        agree(Duration, state, |rich, itinerary, duration| {
            let priced = rich.price(itinerary);
            (priced.is_some(), priced.is_some_and(|priced| (priced.duration - duration).abs() < 1e-6))
        });
    }
}
