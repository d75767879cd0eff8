//! The peak load of each trip, where deliveries, pickups and shipments mix or the vehicle reloads.

use super::{Context, Segment, Stop};
use crate::model::Feature;
use crate::model::rich::{Rich, later};

/// The dimensions in one summary. Two summaries cover four, and the forward pass any others.
pub const LANES: usize = 2;

/// For the dimensions from `FIRST` on.
#[derive(Clone, Copy)]
pub struct Load<const FIRST: usize>;

/// Of the trip at the end that is merged with others.
#[derive(Clone, Copy, Default)]
pub struct Summary {
    delivered: [f64; LANES],
    collected: [f64; LANES],
    peak: [f64; LANES],
    /// The overload of the other trips.
    closed: f64,
    is_reload: bool,
}

impl<const FIRST: usize> Load<FIRST> {
    #[inline(always)]
    fn overload(context: &Context<'_>, trip: &Summary) -> f64 {
        let over = |lane: usize| (trip.peak[lane] - context.limits[FIRST + lane]) * context.per_demand[FIRST + lane];
        later(over(0), over(1))
    }
}

impl<const FIRST: usize> Segment for Load<FIRST> {
    type Summary = Summary;

    #[inline(always)]
    fn of(self, context: &Context<'_>, stop: &Stop) -> Summary {
        let Some(amounts) = context.amounts.get(stop.client as usize) else {
            return Summary { is_reload: stop.is_reload, ..Summary::default() };
        };
        let [delivered, collected] = [0, 1].map(|way| [amounts[way][FIRST], amounts[way][FIRST + 1]]);
        let peak = [later(delivered[0], collected[0]), later(delivered[1], collected[1])];
        Summary { delivered, collected, peak, closed: 0.0, is_reload: false }
    }

    #[inline(always)]
    fn merge(self, context: &Context<'_>, before: &Summary, _: f64, after: &Summary) -> Summary {
        let closed = before.closed + after.closed;
        if before.is_reload || after.is_reload {
            let trip = if before.is_reload { after } else { before };
            return Summary { closed: closed + later(Self::overload(context, trip), 0.0), ..Summary::default() };
        }
        let lanes = |lane: &dyn Fn(usize) -> f64| [lane(0), lane(1)];
        Summary {
            delivered: lanes(&|at| before.delivered[at] + after.delivered[at]),
            collected: lanes(&|at| before.collected[at] + after.collected[at]),
            peak: lanes(&|at| later(before.peak[at] + after.delivered[at], before.collected[at] + after.peak[at])),
            closed,
            is_reload: false,
        }
    }

    #[inline(always)]
    fn excess(self, context: &Context<'_>, route: &Summary) -> f64 {
        let last = Self::overload(context, route);
        if route.closed > 0.0 { route.closed + later(last, 0.0) } else { last }
    }
}

/// Whether a route's total deliveries and total pickups tell if its load fits.
pub fn has_additive_loads(rich: &Rich<'_>) -> bool {
    let any = |amounts: &[f64]| amounts.iter().any(|&amount| amount > 0.0);
    let exchanges = |client: u32| any(rich.orders.delivered(client)) && any(rich.orders.collected(client));
    let is_mixed =
        rich.has(Feature::Pickups) && (!rich.has(Feature::Backhauls) || (0..rich.clients as u32).any(exchanges));
    rich.orders.dimensions <= LANES && !is_mixed && !rich.has(Feature::Shipments) && !rich.has(Feature::Reloads)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Array;
    use crate::search::resources::testing::{agree, draws};

    #[test]
    fn the_load_fits_just_where_the_forward_pass_says_so() {
        let state = |problem: &mut crate::Problem<'_>, rng: &mut _| {
            for (array, dimension) in [(Array::Demand, 0), (Array::Demand, 1), (Array::Pickup, 0), (Array::Pickup, 1)] {
                problem.set_array(array, dimension, &draws(rng, 6)).unwrap();
            }
            (0..2).for_each(|dimension| problem.set_array(Array::Capacity, dimension, &[14.0]).unwrap());
            problem.set_array(Array::ReloadDepots, 0, &[0.0, 0.0]).unwrap();
        };
        agree(Load::<0>, state, |rich, itinerary, excess| (rich.holds(itinerary), excess <= 0.0));
    }
}
