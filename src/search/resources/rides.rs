//! The time on board of goods from a depot, waiting left out. The scan for a shipment's places keeps its own ride.

use super::{Context, NEVER, Segment, Stop};
use crate::model::TOLERANCE;
use crate::model::rich::{Rich, Role, sooner};

#[derive(Clone, Copy)]
pub struct Rides;

/// Of the trip at the end that is merged with others.
#[derive(Clone, Copy, Default)]
pub struct Summary {
    busy: f64,
    /// How long after leaving the depot the stretch may begin.
    slack: f64,
    /// Whether another trip has too long a ride.
    is_broken: bool,
    is_reload: bool,
}

impl Segment for Rides {
    type Summary = Summary;

    #[inline(always)]
    fn of(self, context: &Context<'_>, stop: &Stop) -> Summary {
        let is_limited = stop.is_client() && stop.role != Role::Delivery;
        let slack = if is_limited { context.rich.task(stop.id).max_ride * (1.0 + TOLERANCE) } else { NEVER };
        Summary {
            busy: if stop.is_reload { 0.0 } else { stop.work },
            slack,
            is_broken: false,
            is_reload: stop.is_reload,
        }
    }

    #[inline(always)]
    fn merge(self, _: &Context<'_>, before: &Summary, travel: f64, after: &Summary) -> Summary {
        let (slack, is_broken) =
            (sooner(before.slack, after.slack - before.busy - travel), before.is_broken || after.is_broken);
        if before.is_reload || after.is_reload {
            return Summary { busy: 0.0, slack: NEVER, is_broken: is_broken || slack < 0.0, is_reload: false };
        }
        Summary { busy: before.busy + travel + after.busy, slack, is_broken, is_reload: false }
    }

    #[inline(always)]
    fn excess(self, _: &Context<'_>, route: &Summary) -> f64 {
        f64::from(route.is_broken || route.slack < 0.0)
    }
}

pub fn has_rides_from_depots(rich: &Rich<'_>) -> bool {
    rich.orders.tasks.iter().any(|task| task.max_ride.is_finite() && task.role != Role::Delivery)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Array;
    use crate::search::resources::testing::{agree, draws};

    #[test]
    fn with_no_waiting_a_ride_is_too_long_just_where_the_forward_pass_says_so() {
        let state = |problem: &mut crate::Problem<'_>, rng: &mut _| {
            let limits: Vec<f64> = draws(rng, 90).iter().map(|limit| limit + 20.0).collect();
            problem.set_array(Array::MaxRideTime, 0, &limits).unwrap();
            problem.set_array(Array::ReloadDepots, 0, &[0.0, 0.0]).unwrap();
        };
        agree(Rides, state, |rich, itinerary, excess| (rich.price(itinerary).is_some(), excess == 0.0));
    }
}
