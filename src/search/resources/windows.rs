//! Time windows, as the earliest time to leave each stop and the latest to reach it. Nearly every rich route has them, so
//! the store keeps both in its nodes.
//!
//! A stop that is late counts as if the vehicle went back in time to the end of its window. That *time warp* is the excess
//! (Nagata, Bräysy and Dullaert, 2010).

use super::{NEVER, Stop};
use crate::model::Feature;
use crate::model::rich::{NOBODY, Rich, Role, later, sooner, with_tolerance};
use crate::search::penalties::over;

/// The end of a window as the summaries keep it: safely within the tolerance of the forward pass.
#[inline(always)]
pub fn deadline(rich: &Rich<'_>, late: f64) -> f64 {
    if late < NEVER { 0.5 * (late + with_tolerance(late, rich.origin)) } else { NEVER }
}

/// The hull of a client's windows, narrowed by its release and by its shipment's ride.
pub fn hull(rich: &Rich<'_>, id: u32) -> [f64; 2] {
    let stated = |id: u32| {
        let task = rich.task(id);
        let late = if task.lateness_cost.is_finite() { NEVER } else { deadline(rich, task.windows.late) };
        [task.windows.early.max(rich.now).max(task.release), late]
    };
    let (task, [early, late]) = (rich.task(id), stated(id));
    if task.partner == NOBODY || task.is_bound || !rich.has(Feature::RideTimes) {
        return [early, late];
    }
    let (pickup, delivery) = if task.role == Role::Pickup { (id, task.partner) } else { (task.partner, id) };
    let work = rich.fleet.classes.iter().map(|class| class.service_time(pickup) + class.setup_time(pickup));
    let longest = (rich.task(delivery).max_ride + work.fold(0.0, f64::max)) * (1.0 + 1e-8);
    if id == pickup {
        [early.max(stated(delivery)[0] - longest).min(late), late]
    } else {
        [early, late.min(stated(pickup)[1] + longest).max(early)]
    }
}

/// When a stop that is reached at `arrival` is left, and the time warp there.
#[inline(always)]
pub fn merge_next(arrival: f64, stop: &Stop) -> (f64, f64) {
    let start = later(arrival, stop.early);
    (sooner(start, stop.late) + stop.work, over(start, stop.late))
}

/// The latest time to reach a stop that must be left by `leave_by`, with no more time warp than the route has.
#[inline(always)]
pub fn merge_previous(stop: &Stop, leave_by: f64) -> f64 {
    sooner(later(leave_by - stop.work, stop.early), stop.late)
}

/// The time warp that joining a route's start to its end adds to that of both.
#[inline(always)]
pub fn excess(arrival: f64, latest: f64) -> f64 {
    over(arrival, latest)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rng::Rng;

    #[test]
    fn a_later_arrival_adds_the_time_warp_that_the_latest_time_says() {
        let mut rng = Rng::new(1);
        for _ in 0..500 {
            let mut draw = |most: usize| rng.below(most) as f64;
            let mut stop =
                || Some(draw(60)).map(|early| Stop { early, late: early + draw(20), work: draw(5), ..Stop::default() });
            let stops = [(); 5].map(|()| stop().unwrap());
            let warp = |arrival: f64| {
                let visit =
                    |(time, sum): (f64, f64), stop| (merge_next(time, stop).0 + 7.0, sum + merge_next(time, stop).1);
                stops.iter().fold((arrival, 0.0), visit).1
            };
            let (latest, arrival) =
                (stops.iter().rfold(NEVER, |latest, stop| merge_previous(stop, latest - 7.0)), draw(70));
            assert_eq!(warp(arrival) - warp(f64::NEG_INFINITY), excess(arrival, latest));
        }
    }
}
