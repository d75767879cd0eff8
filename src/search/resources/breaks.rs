//! Whether a route has time for its breaks, and meets windows that have gaps.
//!
//! The summary holds a time for each number of breaks taken so far: from the start of the route, the earliest to leave a
//! stop, and from its end, the latest to reach it.

use super::{Context, Resource, Stop, windows};
use crate::model::rich::{Rest, Windows, later, sooner};

/// A class with more breaks is left to the forward pass.
pub const MOST: u32 = 3;

pub type Summary = [f64; MOST as usize + 1];

#[derive(Clone, Copy)]
pub struct Breaks<const COUNT: usize>;

#[inline(always)]
fn breaks<'c, const COUNT: usize>(context: &Context<'c>) -> &'c [Rest] {
    &context.rich.fleet.breaks[context.class.breaks.start as usize..][..COUNT]
}

/// The first time from `time` on that lies in one of the windows, which end at `late`.
#[inline(always)]
fn first_start(context: &Context<'_>, windows: Option<&Windows>, [early, late]: [f64; 2], time: f64) -> f64 {
    let several = windows.map_or(&[][..], |windows| windows.several.of(&context.rich.windows));
    let open = several.iter().find(|window| time <= windows::deadline(context.rich, window[1]));
    if time <= late { later(time, open.map_or(early, |window| later(early, window[0]))) } else { f64::INFINITY }
}

/// The last time up to `time` that does.
#[inline(always)]
fn last_start(context: &Context<'_>, windows: Option<&Windows>, [early, late]: [f64; 2], time: f64) -> f64 {
    let several = windows.map_or(&[][..], |windows| windows.several.of(&context.rich.windows));
    let gap = several.windows(2).find(|pair| time < pair[1][0]).map(|pair| windows::deadline(context.rich, pair[0][1]));
    if time >= early { sooner(time, gap.unwrap_or(late)) } else { f64::NEG_INFINITY }
}

#[inline(always)]
fn of_stop<'c>(context: &Context<'c>, stop: &Stop) -> Option<&'c Windows> {
    stop.has_gaps.then(|| &context.rich.task(stop.id).windows)
}

#[inline(always)]
fn of_break(own: &Rest) -> (Option<&Windows>, [f64; 2]) {
    ((own.windows.several.len > 0).then_some(&own.windows), [own.windows.early, own.windows.late])
}

impl<const COUNT: usize> Breaks<COUNT> {
    /// The earliest arrivals after a leg, with any breaks on the way. The vehicle drives on while it waits for one.
    #[inline(always)]
    fn drive(context: &Context<'_>, ready: &Summary, travel: f64) -> Summary {
        let mut arrivals = ready.map(|ready| ready + travel);
        for (taken, &ready) in ready.iter().enumerate().take(COUNT) {
            let (mut free, mut driven) = (ready, ready + travel);
            for (rank, own) in breaks::<COUNT>(context).iter().enumerate().skip(taken) {
                let (several, hull) = of_break(own);
                (free, driven) = (first_start(context, several, hull, free) + own.duration, driven + own.duration);
                arrivals[rank + 1] = sooner(arrivals[rank + 1], later(free, driven));
            }
        }
        arrivals
    }
}

impl<const COUNT: usize> Resource for Breaks<COUNT> {
    type Summary = Summary;

    /// A route that starts after a break's window owes neither it nor those before it.
    fn start(self, context: &Context<'_>, stop: &Stop) -> Summary {
        let mut ready = [f64::INFINITY; MOST as usize + 1];
        ready[0] = stop.early;
        for (rank, own) in breaks::<COUNT>(context).iter().enumerate().filter(|_| !context.rich.breaks_always_owed) {
            ready[rank + 1] = later(ready[rank], own.windows.late.next_up());
        }
        ready
    }

    /// Nor does one that ends before it owe it.
    fn end(self, context: &Context<'_>, stop: &Stop) -> Summary {
        let mut latest = [f64::NEG_INFINITY; MOST as usize + 1];
        latest[COUNT] = stop.late;
        for (rank, own) in
            breaks::<COUNT>(context).iter().enumerate().rev().filter(|_| !context.rich.breaks_always_owed)
        {
            latest[rank] = sooner(latest[rank + 1], own.windows.early.next_down());
        }
        latest
    }

    #[inline(always)]
    fn merge_next(self, context: &Context<'_>, before: &Summary, travel: f64, stop: &Stop) -> Summary {
        let (mut ready, several) = (Self::drive(context, before, travel), of_stop(context, stop));
        for time in &mut ready[..=COUNT] {
            *time = first_start(context, several, [stop.early, stop.late], *time) + stop.work;
        }
        ready
    }

    #[inline(always)]
    fn merge_previous(self, context: &Context<'_>, stop: &Stop, travel: f64, after: &Summary) -> Summary {
        let (mut leave_by, several) = (after.map(|latest| latest - travel), of_stop(context, stop));
        for (taken, &latest) in after.iter().enumerate().take(COUNT + 1).skip(1) {
            let (mut free, mut driven) = (latest, latest - travel);
            for (rank, own) in breaks::<COUNT>(context)[..taken].iter().enumerate().rev() {
                let (several, hull) = of_break(own);
                (free, driven) = (last_start(context, several, hull, free - own.duration), driven - own.duration);
                leave_by[rank] = later(leave_by[rank], sooner(free, driven));
            }
        }
        for time in &mut leave_by[..=COUNT] {
            *time = last_start(context, several, [stop.early, stop.late], *time - stop.work);
        }
        leave_by
    }

    #[inline(always)]
    fn excess(self, context: &Context<'_>, before: &Summary, travel: f64, after: &Summary) -> f64 {
        let arrivals = Self::drive(context, before, travel);
        f64::from(!(0..=COUNT).fold(false, |fits, taken| fits | (arrivals[taken] <= after[taken])))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Array;
    use crate::rng::Rng;
    use crate::search::resources::testing::{agree, draws};

    #[test]
    fn breaks_and_windows_with_gaps_fit_just_where_the_forward_pass_says_so() {
        let state = |problem: &mut crate::Problem<'_>, rng: &mut Rng| {
            let both =
                |(opens, client): (f64, u8)| [0.0, 45.0].map(|gap| [client.into(), opens + gap, opens + gap + 30.0]);
            let windows: Vec<f64> = draws(rng, 60).into_iter().zip(0..).flat_map(both).flatten().collect();
            problem.set_array(Array::ClientWindows, 0, &windows).unwrap();
            problem.set_array(Array::Breaks, 0, &[0.0, 8.0, 0.0, 12.0]).unwrap();
            problem.set_array(Array::BreakWindows, 0, &[0.0, 20.0, 30.0, 1.0, 70.0, 75.0]).unwrap();
            problem.rules.breaks_always_owed = rng.below(2) == 0;
        };
        agree(Breaks::<2>, state, |rich, itinerary, excess| (rich.price(itinerary).is_some(), excess == 0.0));
    }
}
