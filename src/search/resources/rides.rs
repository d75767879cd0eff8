//! Whether some schedule keeps the limits on time on board. No summary of a fixed size tells that, so it reads the route.
//!
//! A ride that is too long starts later, until all fit or a window is missed. Breaks, rests and gaps in windows are left
//! to the forward pass.

use super::{Context, Stop};
use crate::model::TOLERANCE;
use crate::model::rich::{Role, later};
use crate::workspace::Buf;

#[derive(Clone, Copy)]
pub struct Visit {
    id: u32,
    /// The visit at which its ride begins, and the most waiting between both.
    from: u32,
    limit: f64,
    /// The time since the departure that is not waiting. It is taken off the start and the end of the window.
    busy: f64,
    start: f64,
    late: f64,
    work: f64,
}

pub struct Rides<'r, 'w> {
    context: Context<'r>,
    visits: &'r mut Buf<'w, Visit>,
    /// The last visit to a depot.
    loaded: usize,
}

impl<'r, 'w> Rides<'r, 'w> {
    /// `visits` needs room for a whole route.
    #[inline(always)]
    pub fn new(context: Context<'r>, visits: &'r mut Buf<'w, Visit>) -> Self {
        visits.clear();
        Self { context, visits, loaded: 0 }
    }

    /// Takes the route's next stop, from its start to its end.
    #[inline(always)]
    pub fn visit(&mut self, travel: f64, stop: &Stop) {
        let busy = self.visits.last().map_or(0.0, |last| last.busy + last.work + travel);
        let (mut from, mut limit) = (self.loaded, f64::INFINITY);
        if stop.is_client() {
            let task = self.context.rich.task(stop.id);
            if stop.role == Role::Delivery {
                from = self.visits.iter().rposition(|visit| visit.id == task.partner).unwrap_or(from);
            }
            let boarded = self.visits[from].busy + self.visits[from].work;
            limit = task.max_ride * (1.0 + TOLERANCE) - (busy - boarded) + TOLERANCE * busy;
        } else {
            self.loaded = self.visits.len();
        }
        let (start, late) = (stop.early - busy, stop.late - busy + TOLERANCE * busy);
        self.visits.push(Visit { id: stop.id, from: from as u32, limit, busy, start, late, work: stop.work });
    }

    /// A route that is not `is_in_time` is only held to its rides without their waiting.
    #[inline(always)]
    pub fn can_be_kept(self, is_in_time: bool) -> bool {
        let visits = &mut self.visits[..];
        if visits.iter().any(|visit| visit.limit < 0.0) {
            return false;
        } else if let (true, Some(end)) = (is_in_time, visits.last_mut()) {
            (end.from, end.limit) = (0, later(self.context.class.max_duration * (1.0 + TOLERANCE) - end.busy, 0.0));
        } else {
            return true;
        }
        // Each pass is exact for the chains that run its way, and a chain turns at most once for each ride.
        for _ in 0..visits.len() {
            let (mut start, mut is_late, mut is_settled) = (f64::NEG_INFINITY, false, true);
            for visit in visits.iter_mut() {
                start = later(start, visit.start);
                (visit.start, is_late) = (start, is_late | (start > visit.late));
            }
            for place in (0..visits.len()).rev() {
                let (least, from) = (visits[place].start - visits[place].limit, visits[place].from as usize);
                is_settled &= least <= visits[from].start;
                visits[from].start = later(visits[from].start, least);
            }
            if is_late || is_settled {
                return !is_late;
            }
        }
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Array;
    use crate::search::resources::testing::{draws, on_random_routes};

    #[test]
    fn the_rides_can_be_kept_just_where_the_forward_pass_says_so() {
        let state = |problem: &mut crate::Problem<'_>, rng: &mut _| {
            let mut limits: Vec<f64> = draws(rng, 60).iter().map(|limit| limit + 25.0).collect();
            limits[..2].fill(f64::INFINITY);
            let opens = draws(rng, 30).into_iter().zip(0..).map(|(opens, rank)| opens + 15.0 * f64::from(rank));
            let windows: Vec<f64> = opens.flat_map(|opens| [opens, opens + 30.0]).collect();
            problem.set_array(Array::Shipments, 0, &[0.0, 3.0, 1.0, 4.0]).unwrap();
            problem.set_array(Array::MaxRideTime, 0, &limits).unwrap();
            problem.set_array(Array::TimeWindow, 0, &windows).unwrap();
            problem.set_array(Array::MaxDuration, 0, &[110.0]).unwrap();
        };
        on_random_routes(state, |context, itinerary, stops, travel| {
            let mut visits = Buf::new();
            visits.ensure(stops.len()).unwrap();
            let mut rides = Rides::new(*context, &mut visits);
            stops.iter().zip([0.0].iter().chain(travel)).for_each(|(stop, &travel)| rides.visit(travel, stop));
            let is_short = rides.visits.last().is_some_and(|end| end.busy <= context.class.max_duration);
            vec![(context.rich.price(itinerary).is_some(), is_short && rides.can_be_kept(true))]
        });
    }
}
